"""Writing vector results."""

from __future__ import annotations

import math
import os
import re
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    Qgis,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QMetaType, QVariant

from ..core.base.language import tr
from ..core.raster.staging import writing

if TYPE_CHECKING:
    from .inputs.values import Values


def _number_field(name: str, whole: bool) -> QgsField:
    kinds = QMetaType.Type if Qgis.QGIS_VERSION_INT >= 33800 else QVariant
    return QgsField(name, kinds.Int if whole else kinds.Double)


def _file_of(values: Values, name: str) -> str | None:
    """The file that a vector output names; `None` for a temporary layer or a database table."""
    target = values.parameters.get(name)
    target = target.sink.staticValue() if isinstance(target, QgsProcessingOutputLayerDefinition) else target
    plain = isinstance(target, str) and os.path.splitext(target)[1] and not re.search(r"^\w\w+:|\|", target)
    return target if plain else None


def check_sink(values: Values, name: str) -> None:
    """Refuse, before the work, a vector output that would replace an input."""
    if _file_of(values, name):
        values.destinations[name] = values.read("OutputLayer", name)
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
    fields, names, made = QgsFields(own_fields), {}, []
    for column, cells in columns.items():
        options = (column, *(f"{column}_{n}" for n in range(2, 99)))
        names[column] = next(option for option in options if fields.lookupField(option) < 0)
        fields.append(_number_field(names[column], isinstance(cells[0], int)))
    for (geometry, attributes), row in zip(features, zip(*columns.values())):
        made.append(QgsFeature(fields))
        made[-1].setGeometry(geometry)
        made[-1].setAttributes(attributes + [None if math.isnan(cell) else cell for cell in row])
    if _file_of(values, name):
        _write_file(Path(values.destinations[name]), made, fields, kind, crs, values)
    else:
        sink, values.destinations[name] = values.read("Sink", name, fields, kind, crs)
        with writing(values.destinations[name]):
            _fill(sink, made)
    return names


def _fill(sink: Any, features: list[QgsFeature]) -> None:
    if not sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert):
        raise OSError(sink.lastError())


def _reads_back(path: str, features: list[QgsFeature]) -> bool:
    """A file that was cut short may still open, and give features whose attributes are all NULL."""
    layer = QgsVectorLayer(path, "", "ogr")
    filled = [
        feature
        for feature in layer.getFeatures()
        if any(isinstance(cell, (float, str)) for cell in feature.attributes())
    ]
    return len(filled) == len(features)


def _write_file(
    final: Path, features: list[QgsFeature], fields: QgsFields, kind: Any, crs: Any, values: Values
) -> None:
    """Write into a folder beside `final`, and move the files into place once they read back whole."""
    with writing(final):
        final.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(".partial", f"{final.name}.", final.parent) as folder:
            path = os.path.join(folder, final.name)
            sink = QgsProcessingUtils.createFeatureSink(path, values.context, fields, kind, crs)[0]
            _fill(sink, features)
            sip.delete(sink)  # closes the file
            if not _reads_back(path, features):
                raise OSError(tr("the disk is full"))
            for file in Path(folder).iterdir():
                os.replace(file, final.with_name(file.name))
