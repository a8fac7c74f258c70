"""Reading the polygons and the fields of vector layers into values that the core takes, since it knows no QGIS.

A polygon becomes a list of rings `(vertices, 2)`: first its outline, and then its holes. A field becomes a `Column` of
Python's own values. An argument named `layer` is the id of the parameter that gives the layer, such as MASK.
"""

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
    QgsPointXY,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, QTime

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.settings import unpaired_error
from ...core.data.tables.columns import Column
from ...core.data.tables.table import Table
from .values import Values, is_null


def all_features(source: QgsProcessingFeatureSource, values: Values) -> Iterator[QgsFeature]:
    """Yield all features of a layer, even those with invalid geometries, which QGIS would stop at or skip."""
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for feature in source.getFeatures(QgsFeatureRequest(), unchecked):
        values.feedback.check()
        yield feature


def cells_of(feature: QgsFeature) -> list[Any]:
    """Return a feature's attributes as Python's own values, which can be hashed. NULL becomes `None`."""
    return [cell if isinstance(cell, (str, int, float)) else _python_value(cell) for cell in feature.attributes()]


def _python_value(cell: object) -> object:
    """Convert an attribute that is neither text nor a number: to `None` if it is empty, to a date, or else to text."""
    if is_null(cell):
        return None
    if isinstance(cell, (QDate, QDateTime, QTime)) and not cell.isValid():
        return None
    if isinstance(cell, QDateTime):
        return cell.toPyDateTime()
    if isinstance(cell, QDate):
        return cell.toPyDate()
    if isinstance(cell, QTime):
        return cell.toString()
    return str(cell)


def attribute_table(source: QgsProcessingFeatureSource, layer: str, values: Values) -> Table:
    """Return a layer's attributes as a table with a row for each feature. The rows are read only when asked for."""
    return Table.named(layer, source.fields().names(), lambda: map(cells_of, all_features(source, values)))


def read_column(values: Values, layer: str, parameter: str) -> Column:
    """Return the field of `layer` that `parameter` names, in the order of the features.

    Raise `InputError` if either parameter is left out, or if the layer has no such field.
    """
    source = values.source(layer)
    field_name = values.text(parameter)
    if source is None or field_name is None:
        raise unpaired_error(layer, parameter)
    table = attribute_table(source, layer, values)
    index = table.index(field_name, parameter, values.feedback)
    return table.columns([index], values.feedback)[0]


@dataclass(frozen=True, eq=False)
class Shapes:
    """The polygons of a layer, in the layer's own `crs`.

    `features` has a list of polygons for each feature, which is empty if the feature has none.
    """

    features: list[list[list[np.ndarray]]]
    crs: QgsCoordinateReferenceSystem

    @property
    def vertices(self) -> np.ndarray:
        """The vertices `(n, 2)` of all outlines, without those of the holes."""
        return np.concatenate([polygon[0] for polygons in self.features for polygon in polygons])


def read_shapes(values: Values, layer: str) -> Shapes | None:
    """Return the polygons of `layer`, or `None` if it is left out. Raise `InputError` if it has no polygon."""
    source = values.source(layer)
    if source is None:
        return None
    polygons_by_feature = [polygons_of(feature.geometry()) for feature in all_features(source, values)]
    if not any(polygons_by_feature):
        text = tr("{name} has no polygons. Give a polygon layer, and check its filter and selection.")
        raise InputError(text.format(name=layer))
    return Shapes(polygons_by_feature, source.sourceCrs())


def polygons_of(geometry: QgsGeometry) -> list[list[np.ndarray]]:
    """Return a geometry's polygons as lists of rings. Curves become straight segments, and other parts are skipped."""
    if geometry.isNull() or geometry.isEmpty():
        return []
    straightened = QgsGeometry(geometry.constGet().segmentize())
    polygons = []
    for part in straightened.asGeometryCollection():
        if part.type() != QgsWkbTypes.GeometryType.PolygonGeometry:
            continue
        rings = part.asPolygon()
        if rings and rings[0]:
            polygons.append([_vertices_of(ring) for ring in rings if ring])
    return polygons


def _vertices_of(ring: list[QgsPointXY]) -> np.ndarray:
    return np.array([(point.x(), point.y()) for point in ring])


def polygon_geometry(rings: list[np.ndarray]) -> QgsGeometry:
    """Return QGIS's geometry of the polygon that has these `rings`. It need not be valid."""
    point_rings = []
    for ring in rings:
        point_rings.append([QgsPointXY(x, y) for x, y in ring.tolist()])
    return QgsGeometry.fromPolygonXY(point_rings)
