"""Reading the points, polygons and fields of vector layers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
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

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.columns import has_decimal_comma, read_numbers
from ...core.data.settings import unpaired
from .text_files import refuse_misread_table
from .values import Values, is_null

_ROWS_SNIFFED = 200
_COORDINATE_FIELDS = (("x", "y"), ("easting", "northing"), ("longitude", "latitude"), ("lon", "lat"), ("long", "lat"))


def features(source: QgsProcessingFeatureSource, values: Values) -> Iterator[QgsFeature]:
    """All features, invalid geometries included: QGIS would stop at those, or skip them."""
    for feature in source.getFeatures(
        QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    ):
        values.feedback.check()
        yield feature


def field_index(source: QgsProcessingFeatureSource, name: str, parameter: str, layer: str, values: Values) -> int:
    names = [own.lstrip("\ufeff").strip() for own in source.fields().names()]
    matches = [index for index, own in enumerate(names) if own == name.strip()]
    matches = matches or [index for index, own in enumerate(names) if own.casefold() == name.strip().casefold()]
    if matches:
        return matches[0]
    refuse_misread_table(values.path(layer), source.fields().names(), layer)
    raise InputError(
        tr("{parameter} is '{name}', which {layer} does not have. Choose one of: {names}.").format(
            parameter=parameter, name=name, layer=layer, names=", ".join(names[:40])
        )
    )


def _cell(value: object) -> object:
    return None if is_null(value) else value


def read_column(values: Values, layer: str, parameter: str) -> list[object]:
    """The cells of the field that `parameter` names, in the order of the layer's features."""
    source, name = values.source(layer), values.text(parameter)
    if source is None or name is None:
        raise unpaired(layer, parameter)
    index = field_index(source, name, parameter, layer, values)
    return [_cell(feature[index]) for feature in features(source, values)]


@dataclass(frozen=True, eq=False)
class Points:
    """x, y and z `(n, 3)` in `crs`, NaN where unknown, and the cells of some fields for each point."""

    coordinates: np.ndarray
    crs: QgsCoordinateReferenceSystem
    columns: dict[str, list[object]]
    decimal_commas: bool  # whether any field of the layer shows them


def read_points(values: Values, layer: str, fields: Sequence[tuple[str, str]]) -> Points:
    """Each part of a multipoint is a point. `fields` are parameters and the field names that they give."""
    source = values.source(layer)
    if source is None:
        raise InputError(tr("{name} is missing. Give a point layer.").format(name=layer))
    indices = {name: field_index(source, name, parameter, layer, values) for parameter, name in fields}
    kind, crs = QgsWkbTypes.geometryType(source.wkbType()), source.sourceCrs()
    table = kind == QgsWkbTypes.GeometryType.NullGeometry
    axes = _coordinate_fields(source, layer, values) if table else ()
    coordinates, rows, multiple, commas = [], list[list[object]](), 0, False
    for feature in features(source, values):
        parts = _points_of(feature.geometry(), layer)
        attributes = feature.attributes()
        commas = commas or (len(rows) < _ROWS_SNIFFED and any(map(has_decimal_comma, attributes)))
        coordinates += parts
        rows += [[_cell(attributes[index]) for index in (*indices.values(), *axes)]] * len(parts)
        multiple += len(parts) > 1
    if not rows:
        raise InputError(
            tr("{name} has no features. Check its filter and selection, or how the file was read.").format(name=layer)
        )
    if multiple:
        values.feedback.note(
            tr("{count} features have several points, and each point takes the feature's value.").format(count=multiple)
        )
    located, columns = np.array(coordinates, dtype=float), [list(column) for column in zip(*rows)]
    for axis, index in enumerate(axes):
        located[:, axis] = read_numbers(
            columns[len(indices) + axis], source.fields()[index].name(), values.feedback, decimal_commas=commas
        )
    if axes and source.fields()[axes[0]].name().lower().startswith("lon"):
        crs = QgsCoordinateReferenceSystem("EPSG:4326")
    return Points(located, crs, dict(zip(indices, columns)), commas)


def _points_of(geometry: QgsGeometry, layer: str) -> list[tuple[float, float, float]]:
    if geometry.isNull() or geometry.isEmpty():
        return [(np.nan, np.nan, np.nan)]
    if geometry.type() != QgsWkbTypes.GeometryType.PointGeometry:
        raise InputError(
            tr("{name} holds lines or polygons. Give a point layer, such as their centroids.").format(name=layer)
        )
    parts: Any = geometry.vertices() if geometry.isMultipart() else [geometry.constGet()]
    return [(point.x(), point.y(), point.z()) for point in parts]


def _coordinate_fields(source: QgsProcessingFeatureSource, layer: str, values: Values) -> tuple[int, ...]:
    """A table without geometry, such as a CSV file given by its path, may have its coordinates in well-named fields."""
    names = [name.lstrip("\ufeff").strip().lower() for name in source.fields().names()]
    for x, y in _COORDINATE_FIELDS:
        if x in names and y in names:
            values.feedback.note(
                tr("{name} has no geometry, so its fields '{x}' and '{y}' are the coordinates.").format(
                    name=layer, x=x, y=y
                )
            )
            return names.index(x), names.index(y)
    refuse_misread_table(values.path(layer), source.fields().names(), layer)
    raise InputError(
        tr(
            "{name} has no geometry, and no fields named x and y. Add it to QGIS as a delimited text layer with point "
            "coordinates."
        ).format(name=layer)
    )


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
    found = [_polygons_of(feature.geometry()) for feature in features(source, values)]
    if not any(found):
        raise InputError(
            tr("{name} has no polygons. Give a polygon layer, and check its filter and selection.").format(name=layer)
        )
    return Shapes(found, source.sourceCrs())


def _polygons_of(geometry: QgsGeometry) -> list[list[np.ndarray]]:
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
