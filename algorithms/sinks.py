"""Writing vector results."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from qgis.core import (
    Qgis,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingOutputLayerDefinition,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

from ..core.errors import OutputError
from ..core.language import tr

if TYPE_CHECKING:
    from .inputs.values import Values


def _number_field(name: str, whole: bool) -> QgsField:
    kinds = QMetaType.Type if Qgis.QGIS_VERSION_INT >= 33800 else QVariant
    return QgsField(name, kinds.Int if whole else kinds.Double)


def check_sink(values: Values, name: str) -> None:
    """Refuse, before the work, a vector output that would replace an input."""
    target = values.parameters.get(name)
    target = target.sink.staticValue() if isinstance(target, QgsProcessingOutputLayerDefinition) else target
    if isinstance(target, str) and os.path.isfile(target):
        values.destinations[name] = target
    values.protect_inputs()


def write_features(
    values: Values,
    name: str,
    features: Iterable[tuple[QgsGeometry, list[Any]]],
    own_fields: QgsFields,
    columns: Mapping[str, Sequence[float]],
    kind: Any,
    crs: Any,
) -> dict[str, str]:
    """Write each geometry with its own attributes and its row of `columns`; returns the names that those got."""
    fields, names = QgsFields(own_fields), {}
    for column, cells in columns.items():
        names[column] = next(
            option for option in (column, *(f"{column}_{n}" for n in range(2, 99))) if fields.lookupField(option) < 0
        )
        fields.append(_number_field(names[column], isinstance(cells[0], int)))
    sink, values.destinations[name] = values.read("Sink", name, fields, kind, crs)
    for (geometry, attributes), row in zip(features, zip(*columns.values())):
        feature = QgsFeature(fields)
        feature.setGeometry(geometry)
        feature.setAttributes(attributes + [None if math.isnan(cell) else cell for cell in row])
        if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
            raise OutputError(
                tr("{name} could not be written ({reason}). Choose another file or format.").format(
                    name=name, reason=sink.lastError()
                )
            )
    return names
