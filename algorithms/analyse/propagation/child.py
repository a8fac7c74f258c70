"""The algorithm that is run on each realization: finding it, its parameters, and which inputs and outputs count.

The user names any Processing algorithm or model as ALGORITHM, and writes its parameters as text, which QGIS does not
check. Here that text is parsed and checked against the algorithm's definitions. Each stack, a raster file of
realizations, is then matched with one of the algorithm's raster inputs, and one output is chosen to be summarized.
"""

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

RASTER, POLYGONS, NUMBER = "raster", "polygons", "number"  # the kinds of output that can be summarized
_MAY_BE_POLYGONS = (QgsProcessing.SourceType.TypeVectorPolygon, QgsProcessing.SourceType.TypeVectorAnyGeometry)
_MAY_BE_RASTERS = (QgsProcessing.SourceType.TypeRaster, QgsProcessing.SourceType.TypeMapLayer)
_YES = ("true", "yes", "on", "1")
_NO = ("false", "no", "off", "0")
_SUGGESTIONS = 3  # similar ids that are offered for an unknown one; a judgement


def find_algorithm(name: str) -> QgsProcessingAlgorithm:
    """Return a new instance of the algorithm whose id is `name`, or the model whose file has that path.

    Raise `InputError` if there is none, with the most similar ids.
    """
    if name.lower().endswith(".model3") or os.path.isfile(name):
        return _load_model(name)
    registry = QgsApplication.processingRegistry()
    if registry.algorithmById(name) is not None:
        return registry.createAlgorithmById(name)
    all_ids = [algorithm.id() for algorithm in registry.algorithms()]
    similar_ids = difflib.get_close_matches(name.lower(), all_ids, n=_SUGGESTIONS, cutoff=0)
    text = tr("There is no algorithm '{name}' among the enabled providers. The nearest are: {names}.")
    raise InputError(text.format(name=name, names=", ".join(similar_ids)))


def _load_model(path: str) -> QgsProcessingModelAlgorithm:
    """Return the model in a file. Raise `InputError` if it cannot be read, or uses an algorithm that QGIS lacks."""
    model = QgsProcessingModelAlgorithm()
    if not os.path.isfile(path) or not model.fromFile(path):
        text = tr("ALGORITHM is '{path}', which QGIS cannot open as a model. Check the path.")
        raise InputError(text.format(path=path))
    missing_ids = [step.algorithmId() for step in model.childAlgorithms().values() if step.algorithm() is None]
    if missing_ids:
        text = tr("The model needs {names}. Install or enable their provider.")
        raise InputError(text.format(names=", ".join(missing_ids)))
    return model


def _step_algorithms(algorithm: QgsProcessingAlgorithm) -> dict[str, QgsProcessingAlgorithm]:
    """Return the algorithms of a model's active steps, by the step's id. Any other `algorithm` has none."""
    if not isinstance(algorithm, QgsProcessingModelAlgorithm):
        return {}
    algorithms = {}
    for step_id, step in algorithm.childAlgorithms().items():
        if not step.isActive():
            continue
        # A step is a copy whose algorithm would be deleted with it, so the registry's is taken instead.
        step_algorithm = QgsApplication.processingRegistry().algorithmById(step.algorithmId())
        if step_algorithm is not None:
            algorithms[step_id] = step_algorithm
    return algorithms


def needs_main_thread(algorithm: QgsProcessingAlgorithm) -> bool:
    """Return whether the algorithm, or any step of it if it is a model, may not run on a worker thread."""
    if algorithm.flags() & QgsProcessingAlgorithm.Flag.FlagNoThreading:
        return True
    return any(map(needs_main_thread, _step_algorithms(algorithm).values()))


def parse_parameters(text: str | None, algorithm: QgsProcessingAlgorithm) -> dict[str, Any]:
    """Return the parameters of `algorithm` that the `text` of ALGORITHM_PARAMETERS sets, by their ids.

    The text is JSON, a Python dictionary as Processing's history has it, or pairs such as `LEVEL=500; METHOD=0`. Raise
    `InputError` if it is none of these, names an unknown parameter, or has a word where a number belongs.
    """
    text = (text or "").strip()
    names = [definition.name() for definition in algorithm.parameterDefinitions()]
    parameters: Any = None
    if text.startswith("{"):
        for parse in (ast.literal_eval, json.loads):  # if both can read it, JSON's reading stands
            with suppress(ValueError, SyntaxError, TypeError):
                parameters = parse(text)
    elif not text or re.match(r"[\w:]+\s*=", text):
        parameters = _parse_pairs(text, algorithm, names)
    if not isinstance(parameters, dict):
        raise InputError(tr("ALGORITHM_PARAMETERS cannot be read. Write it as 'NAME=value; OTHER=value', or as JSON."))

    for name in parameters:
        if name not in names:
            message = tr("{algorithm} has no parameter {name}. It has: {names}.")
            raise InputError(message.format(algorithm=algorithm.displayName(), name=name, names=", ".join(names)))
    return {name: _convert_text(value, algorithm.parameterDefinition(name)) for name, value in parameters.items()}


def _parse_pairs(text: str, algorithm: QgsProcessingAlgorithm, names: Sequence[str]) -> dict[str, Any]:
    """Return the values that a `text` of `NAME=value` pairs gives, by name. A name that repeats gets a list.

    A value may itself hold separators, as a formula does. So a semicolon or a line break ends it only before a word and
    a single `=`. A space, a comma or a bar ends it only if that word is also one of the algorithm's parameter `names`.
    """
    known_name = "|".join(map(re.escape, names))
    before_any_name = r"\s*[;\n]\s*(?=[\w:]+\s*=(?!=))"
    before_known_name = rf"[\s,|]+(?=(?:{known_name})\s*=(?!=))"
    pairs = re.split(f"{before_any_name}|{before_known_name}", text.rstrip(";"))

    parameters: dict[str, Any] = {}
    for pair in filter(None, pairs):
        name, value_text = map(str.strip, pair.split("=", 1))
        value = _parse_value(value_text, algorithm.parameterDefinition(name))
        if name in parameters:
            value = [*_as_list(parameters[name]), value]
        parameters[name] = value
    return parameters


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, (list, tuple)) else [value]


def _parse_value(text: str, definition: Any) -> Any:
    """Return the `text` of a pair's value without its quotes, or as a list if it is one and the parameter takes one.

    `definition` is the parameter's, or `None` if it is unknown. An expression keeps its quotes, which mean a field or a
    string there.
    """
    parameter_type = None if definition is None else definition.type()
    is_quoted = len(text) > 1 and text[0] in "'\"" and text[-1] == text[0] and text.count(text[0]) == 2
    if is_quoted and parameter_type != "expression":
        text = text[1:-1]
    if parameter_type in ("matrix", "range", "multilayer") and text.startswith("["):
        with suppress(ValueError, SyntaxError):
            return ast.literal_eval(text)
    return text


def _convert_text(value: Any, definition: Any) -> Any:
    """Return text as the truth value or the number that its parameter's `definition` takes, and all else as it is.

    Text that is neither raises `InputError`. QGIS would read `no` as true, and a mistyped number as the default.
    """
    if not isinstance(value, str):
        return value
    if definition.type() == "boolean" and value.lower() in _YES + _NO:
        return value.lower() in _YES
    if definition.type() in ("boolean", "number", "distance", "band"):
        is_whole = value.lstrip("-").isdecimal()
        try:
            return int(value) if is_whole else float(value)
        except ValueError:
            text = tr("{name} is '{text}'. Give a number, with a decimal point.")
            raise InputError(text.format(name=definition.name(), text=value)) from None
    return value


def raster_inputs(algorithm: QgsProcessingAlgorithm) -> list[str]:
    """Return the ids of the algorithm's parameters that can take a raster, alone or in a list of layers."""
    names = []
    for definition in algorithm.parameterDefinitions():
        takes_raster_list = definition.type() == "multilayer" and definition.layerType() in _MAY_BE_RASTERS
        if definition.type() in ("raster", "layer") or takes_raster_list:
            names.append(definition.name())
    return names


def takes_several_layers(algorithm: QgsProcessingAlgorithm, name: str) -> bool:
    return algorithm.parameterDefinition(name).type() == "multilayer"


def choose_inputs(
    algorithm: QgsProcessingAlgorithm, stated: Sequence[str], given: Sequence[str], count: int
) -> list[str]:
    """Return the id of the algorithm's parameter that takes each of `count` stacks.

    The first are those `stated` in ALGORITHM_INPUT. The other stacks take the free raster inputs in their order, and a
    list of layers takes all that remain. `given` are the ids that ALGORITHM_PARAMETERS sets, which are not free unless
    they are such lists. Raise `InputError` unless every stack gets a place of its own.
    """
    raster_names = raster_inputs(algorithm)
    if not raster_names:
        text = tr("{algorithm} takes no raster. Choose another ALGORITHM.")
        raise InputError(text.format(algorithm=algorithm.displayName()))
    list_names = [name for name in raster_names if takes_several_layers(algorithm, name)]

    chosen = list(stated)
    while len(chosen) < count:
        free_names = [name for name in raster_names if name in list_names or name not in (*given, *chosen)]
        if chosen and chosen[-1] in list_names:
            chosen.append(chosen[-1])
        elif free_names:
            chosen.append(free_names[0])
        else:
            break

    claims = [*chosen, *given]
    has_clash = any(claims.count(name) > 1 for name in chosen if name not in list_names)
    if len(chosen) != count or has_clash or not set(chosen) <= set(raster_names):
        text = tr(
            "Each of the {count} stacks needs a raster input of its own, which ALGORITHM_PARAMETERS does not set. Name "
            "them in ALGORITHM_INPUT, from among: {names}."
        )
        raise InputError(text.format(count=count, names=", ".join(raster_names)))
    return chosen


def usable_outputs(algorithm: QgsProcessingAlgorithm) -> dict[str, str]:
    """Return the kind of each output that can be summarized, by its id: `RASTER`, `POLYGONS` or `NUMBER`.

    A yes or a no counts as a number. The numbers of a model's steps count too, and are named `step:NAME`.
    """
    kinds = {}
    for output in algorithm.outputDefinitions():
        if output.type() == "outputRaster":
            kinds[output.name()] = RASTER
        elif output.type() == "outputVector" and output.dataType() in _MAY_BE_POLYGONS:
            kinds[output.name()] = POLYGONS
        elif output.type() in ("outputNumber", "outputBoolean"):
            kinds[output.name()] = NUMBER
    for step_id, step_algorithm in _step_algorithms(algorithm).items():
        for name, kind in usable_outputs(step_algorithm).items():
            if kind == NUMBER:
                kinds[f"{step_id}:{name}"] = NUMBER
    return kinds


def choose_output(algorithm: QgsProcessingAlgorithm, stated: str | None) -> str:
    """Return the id of the output to summarize: the one `stated` in ALGORITHM_OUTPUT, or else the first usable one.

    Letter case and the name of a model's step may be left aside, if only one output then matches. Raise `InputError`
    if there is no such output, or if the algorithm changes one of its input layers.
    """
    kinds = usable_outputs(algorithm)
    for definition in algorithm.parameterDefinitions():
        # An algorithm that edits a layer in place returns it under the id of its input.
        if not definition.isDestination() and kinds.get(definition.name()) == POLYGONS:
            text = tr(
                "{algorithm} writes into its input {name}, and would do so for every realization. For figures by zone, "
                "use 'Risk by zone' (condsim:zonalrisk)."
            )
            raise InputError(text.format(algorithm=algorithm.displayName(), name=definition.name()))
    if not kinds:
        text = tr("{algorithm} gives no raster, polygons or number. Choose another ALGORITHM.")
        raise InputError(text.format(algorithm=algorithm.displayName()))
    if stated is None:
        return next(iter(kinds))
    if stated in kinds:
        return stated

    matching_names = []
    for name in kinds:
        name_without_step = name.rpartition(":")[2]
        if stated.casefold() in (name.casefold(), name_without_step.casefold()):
            matching_names.append(name)
    if len(matching_names) != 1:
        text = tr("{name} cannot be '{value}'. Choose one of: {choices}.")
        raise InputError(text.format(name="ALGORITHM_OUTPUT", value=stated, choices=", ".join(kinds)))
    return matching_names[0]
