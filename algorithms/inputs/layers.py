"""Reading the polygons and fields of vector layers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, QTime

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.settings import unpaired
from ...core.data.tables.columns import Column
from ...core.data.tables.table import Table
from .values import Values, is_null


def features(source: QgsProcessingFeatureSource, values: Values) -> Iterator[QgsFeature]:
    """All features, invalid geometries included: QGIS would stop at those, or skip them."""
    for feature in source.getFeatures(
        QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    ):
        values.feedback.check()
        yield feature


def cells_of(feature: QgsFeature) -> list[Any]:
    """The attributes as Python's own values, which can be hashed."""
    return [cell if isinstance(cell, (str, int, float)) else _plain(cell) for cell in feature.attributes()]


def _plain(cell: object) -> object:
    if is_null(cell) or (isinstance(cell, (QDate, QDateTime, QTime)) and not cell.isValid()):
        return None
    if isinstance(cell, QDateTime):
        return cell.toPyDateTime()
    if isinstance(cell, QDate):
        return cell.toPyDate()
    return cell.toString() if isinstance(cell, QTime) else str(cell)


def attribute_table(source: QgsProcessingFeatureSource, layer: str, values: Values) -> Table:
    """A row for each feature."""
    return Table.named(layer, source.fields().names(), lambda: map(cells_of, features(source, values)))


def read_column(values: Values, layer: str, parameter: str) -> Column:
    """The field that `parameter` names, in the order of the layer's features."""
    source, name = values.source(layer), values.text(parameter)
    if source is None or name is None:
        raise unpaired(layer, parameter)
    table = attribute_table(source, layer, values)
    return table.columns([table.index(name, parameter, values.feedback)], values.feedback)[0]


@dataclass(frozen=True, eq=False)
class Shapes:
    """For each feature its polygons, each a list of rings `(vertices, 2)`, in `crs`."""

    features: list[list[list[np.ndarray]]]
    crs: QgsCoordinateReferenceSystem

    @property
    def vertices(self) -> np.ndarray:
        return np.concatenate([polygon[0] for polygons in self.features for polygon in polygons])


def read_shapes(values: Values, layer: str) -> Shapes | None:
    source = values.source(layer)
    if source is None:
        return None
    found = [polygons_of(feature.geometry()) for feature in features(source, values)]
    if not any(found):
        raise InputError(
            tr("{name} has no polygons. Give a polygon layer, and check its filter and selection.").format(name=layer)
        )
    return Shapes(found, source.sourceCrs())


def polygons_of(geometry: QgsGeometry) -> list[list[np.ndarray]]:
    if geometry.isNull() or geometry.isEmpty():
        return []
    straight = QgsGeometry(geometry.constGet().segmentize())
    parts = [
        part.asPolygon()
        for part in straight.asGeometryCollection()
        if part.type() == QgsWkbTypes.GeometryType.PolygonGeometry
    ]
    return [
        [np.array([(point.x(), point.y()) for point in ring]) for ring in rings if ring]
        for rings in parts
        if rings and rings[0]
    ]
