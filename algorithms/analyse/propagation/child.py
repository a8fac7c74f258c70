"""The algorithm that is propagated: finding it, its parameters, and which of its inputs and outputs count."""

from __future__ import annotations

import ast
import difflib
import json
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from qgis.core import QgsApplication, QgsProcessing, QgsProcessingAlgorithm, QgsProcessingModelAlgorithm

from ....core.base.errors import InputError
from ....core.base.language import tr

RASTER, POLYGONS, NUMBER = "raster", "polygons", "number"
_MAY_BE_POLYGONS = (QgsProcessing.SourceType.TypeVectorPolygon, QgsProcessing.SourceType.TypeVectorAnyGeometry)


def find_algorithm(name: str) -> QgsProcessingAlgorithm:
    """By its id, or the path of a model's file."""
    registry = QgsApplication.processingRegistry()
    if name.lower().endswith(".model3") or os.path.isfile(name):
        model = QgsProcessingModelAlgorithm()
        if not os.path.isfile(name) or not model.fromFile(name):
            raise InputError(
                tr("ALGORITHM is '{path}', which QGIS cannot open as a model. Check the path.").format(path=name)
            )
        if missing := [step.algorithmId() for step in model.childAlgorithms().values() if step.algorithm() is None]:
            raise InputError(
                tr("The model needs {names}. Install or enable their provider.").format(names=", ".join(missing))
            )
        return model
    if registry.algorithmById(name) is not None:
        return registry.createAlgorithmById(name)
    closest = difflib.get_close_matches(name.lower(), [one.id() for one in registry.algorithms()], 3, 0)
    text = tr("There is no algorithm '{name}' among the enabled providers. The nearest are: {names}.")
    raise InputError(text.format(name=name, names=", ".join(closest)))


def _steps(algorithm: QgsProcessingAlgorithm) -> dict[str, QgsProcessingAlgorithm]:
    steps = algorithm.childAlgorithms() if isinstance(algorithm, QgsProcessingModelAlgorithm) else {}
    # A step is a copy that owns its algorithm, so the registry's is taken instead.
    found = {
        name: QgsApplication.processingRegistry().algorithmById(step.algorithmId())
        for name, step in steps.items()
        if step.isActive()
    }
    return {name: one for name, one in found.items() if one is not None}


def needs_main_thread(algorithm: QgsProcessingAlgorithm) -> bool:
    own = bool(algorithm.flags() & QgsProcessingAlgorithm.Flag.FlagNoThreading)
    return own or any(map(needs_main_thread, _steps(algorithm).values()))


def parse_parameters(text: str | None, algorithm: QgsProcessingAlgorithm) -> dict[str, Any]:
    """From JSON, a Python dictionary as Processing's history has it, or `NAME=value` parted by `;`, `|` or lines."""
    text, names = (text or "").strip(), [one.name() for one in algorithm.parameterDefinitions()]
    found: Any = None
    if text.startswith("{"):
        for read in (ast.literal_eval, json.loads):
            with suppress(ValueError, SyntaxError, TypeError):
                found = read(text)
    elif not text or re.match(r"[\w:]+\s*=", text):
        # Spaces and commas part two parameters only before a name that the algorithm has.
        known = "|".join(map(re.escape, names))
        found = {}
        for pair in filter(
            None, re.split(rf"\s*[;\n]\s*(?=[\w:]+\s*=(?!=))|[\s,|]+(?=(?:{known})\s*=(?!=))", text.rstrip(";"))
        ):
            name, value = (part.strip() for part in pair.split("=", 1))
            typed = _typed(value, algorithm.parameterDefinition(name), name)
            found[name] = [*_as_list(found[name]), typed] if name in found else typed
    if not isinstance(found, dict):
        raise InputError(tr("ALGORITHM_PARAMETERS cannot be read. Write it as 'NAME=value; OTHER=value', or as JSON."))
    for name in (name for name in found if name not in names):
        text = tr("{algorithm} has no parameter {name}. It has: {names}.")
        raise InputError(text.format(algorithm=algorithm.displayName(), name=name, names=", ".join(names)))
    return {name: _checked(value, algorithm.parameterDefinition(name)) for name, value in found.items()}


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, (list, tuple)) else [value]


def _typed(text: str, definition: Any, name: str) -> Any:
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" and text.count(text[0]) == 2:
        text = text[1:-1] if definition is None or definition.type() != "expression" else text
    if definition is not None and definition.type() in ("matrix", "range", "multilayer") and text.startswith("["):
        with suppress(ValueError, SyntaxError):
            return ast.literal_eval(text)
    return text


def _checked(value: Any, definition: Any) -> Any:
    """QGIS would read `no` as true, and a number that it cannot parse as the default."""
    if not isinstance(value, str):
        return value
    if definition.type() == "boolean" and value.lower() in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        return value.lower() in ("true", "yes", "on", "1")
    if definition.type() in ("boolean", "number", "distance", "band"):
        try:
            return float(value) if not value.lstrip("-").isdecimal() else int(value)
        except ValueError:
            text = tr("{name} is '{text}'. Give a number, with a decimal point.")
            raise InputError(text.format(name=definition.name(), text=value)) from None
    return value


def raster_inputs(algorithm: QgsProcessingAlgorithm) -> list[str]:
    """The parameters that can take a raster."""
    general = (QgsProcessing.SourceType.TypeRaster, QgsProcessing.SourceType.TypeMapLayer)
    return [
        one.name()
        for one in algorithm.parameterDefinitions()
        if one.type() in ("raster", "layer") or (one.type() == "multilayer" and one.layerType() in general)
    ]


def choose_inputs(
    algorithm: QgsProcessingAlgorithm, stated: Sequence[str], given: Sequence[str], count: int
) -> list[str]:
    """The parameter for each of `count` stacks: those `stated`, and then its raster inputs that are not `given`."""
    rasters, chosen = raster_inputs(algorithm), list(stated)
    if not rasters:
        raise InputError(
            tr("{algorithm} takes no raster. Choose another ALGORITHM.").format(algorithm=algorithm.displayName())
        )

    def takes_several(name: str) -> bool:
        return algorithm.parameterDefinition(name).type() == "multilayer"

    while len(chosen) < count and set(chosen) <= set(rasters):
        free = [name for name in rasters if takes_several(name) or name not in (*given, *chosen)]
        chosen.append(chosen[-1] if chosen and takes_several(chosen[-1]) else next(iter(free), ""))
    twice = [
        name for name in chosen if name in rasters and not takes_several(name) and [*chosen, *given].count(name) > 1
    ]
    if len(chosen) != count or twice or not set(chosen) <= set(rasters):
        text = tr(
            "Each of the {count} stacks needs a raster input of its own, which ALGORITHM_PARAMETERS does not set. Name "
            "them in ALGORITHM_INPUT, from among: {names}."
        )
        raise InputError(text.format(count=count, names=", ".join(rasters)))
    return chosen


def usable_outputs(algorithm: QgsProcessingAlgorithm) -> dict[str, str]:
    """The kind of each output that can be summarized. The numbers of a model's steps are named `step:NAME`."""
    found = {}
    for output in algorithm.outputDefinitions():
        if output.type() == "outputRaster":
            found[output.name()] = RASTER
        elif output.type() == "outputVector" and output.dataType() in _MAY_BE_POLYGONS:
            found[output.name()] = POLYGONS
        elif output.type() in ("outputNumber", "outputBoolean"):
            found[output.name()] = NUMBER
    for step, own in _steps(algorithm).items():
        found.update({f"{step}:{name}": kind for name, kind in usable_outputs(own).items() if kind == NUMBER})
    return found


def choose_output(algorithm: QgsProcessingAlgorithm, stated: str | None) -> str:
    """The `stated` one, whose step need not be named; or else the first."""
    usable = usable_outputs(algorithm)
    inputs = [one.name() for one in algorithm.parameterDefinitions() if not one.isDestination()]
    if changed := [name for name in inputs if usable.get(name) == POLYGONS]:
        text = tr(
            "{algorithm} writes into its input {name}, and would do so for every realization. For figures by zone, "
            "use 'Risk by zone' (condsim:zonalrisk)."
        )
        raise InputError(text.format(algorithm=algorithm.displayName(), name=changed[0]))
    if not usable:
        text = tr("{algorithm} gives no raster, polygons or number. Choose another ALGORITHM.")
        raise InputError(text.format(algorithm=algorithm.displayName()))
    if stated is None or stated in usable:
        return stated or next(iter(usable))
    alike = [name for name in usable if stated.casefold() in (name.casefold(), name.rpartition(":")[2].casefold())]
    if len(alike) != 1:
        text = tr("{name} cannot be '{value}'. Choose one of: {choices}.")
        raise InputError(text.format(name="ALGORITHM_OUTPUT", value=stated, choices=", ".join(usable)))
    return alike[0]
