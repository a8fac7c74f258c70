"""Checks of a run's parameters that QGIS leaves out, or words in a way that misleads."""

from __future__ import annotations

import difflib
import os
from typing import Any, Callable

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsVectorLayer

from ...core.base.errors import InputError
from ...core.base.feedback import Feedback
from ...core.base.language import tr
from ..inputs.paths import raster_layer, table_file
from ..parameters.kinds import LINES, POLYGONS
from .wording import DialogWording, sibling_with


def check_keys(algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], feedback: Feedback) -> None:
    """Refuse a key that names no parameter. QGIS ignores it, so a misspelt one would silently change the result.

    A key of another of condsim's algorithms only draws a warning, since scripts pass one set of parameters to several.
    """
    names = [definition.name() for definition in algorithm.parameterDefinitions()]
    for key in parameters:
        if key in names:
            continue
        if sibling_with(algorithm, key) is None:
            closest = difflib.get_close_matches(key.upper(), names, n=1, cutoff=0)[0]
            text = tr("There is no parameter {name}. Did you mean {closest}?")
            raise InputError(text.format(name=key, closest=closest))
        feedback.expect([key])  # nothing will use it, so the run ends by warning that it had no effect


def check_values(
    algorithm: QgsProcessingAlgorithm,
    check_in_qgis: Callable[..., tuple[bool, str]],
    parameters: dict[str, Any],
    context: QgsProcessingContext,
) -> tuple[bool, str]:
    """Return whether the `parameters` can be run, and if not, why.

    `check_in_qgis` is QGIS's own check, which says "not found" of any file that QGIS cannot open. So the files that
    condsim reads by itself are let through, and the others get a true reason.
    """
    wording = DialogWording(algorithm)
    try:
        openable = {name: _for_qgis(algorithm, name, value, context) for name, value in parameters.items()}
    except InputError as error:
        return False, wording.with_labels(str(error))
    accepted, reason = check_in_qgis(openable, context)
    if accepted:
        return True, reason
    for name, value in openable.items():
        is_refused_file = isinstance(value, str) and value in reason and os.path.isfile(value)
        if is_refused_file and _kind_of(algorithm, name) == "source":
            text = tr("{name} is '{path}', which QGIS cannot open as a vector layer.")
            return False, wording.with_labels(text.format(name=name, path=value))
    return False, reason


def _for_qgis(algorithm: QgsProcessingAlgorithm, name: str, value: Any, context: QgsProcessingContext) -> Any:
    """Return a value as QGIS's check is to see it: a table's file as an empty layer, and a raster's path opened."""
    kind = _kind_of(algorithm, name)
    if kind == "source":
        needs_shapes = algorithm.parameterDefinition(name).dataTypes() in ([LINES], [POLYGONS])
        if not needs_shapes and table_file(value, context):  # a path that condsim reads by itself
            return QgsVectorLayer("None", name, "memory")
    elif kind in ("raster", "multilayer"):
        if isinstance(value, (list, tuple)):
            return [_opened_raster(source, name, context) for source in value]
        return _opened_raster(value, name, context)
    return value


def _opened_raster(source: Any, name: str, context: QgsProcessingContext) -> Any:
    """Return the layer of a raster that is given by its path, and anything else as it is."""
    layer = raster_layer(source, name, context) if isinstance(source, str) else None
    return layer or source


def _kind_of(algorithm: QgsProcessingAlgorithm, name: str) -> str:
    """Return Processing's name for the type of a parameter, which is empty if the algorithm has no such parameter."""
    definition = algorithm.parameterDefinition(name)
    return definition.type() if definition else ""
