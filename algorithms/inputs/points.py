"""Reading points, from a layer's geometries or from a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, Callable

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFields,
    QgsGeometry,
    QgsPoint,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.samples import class_label
from ...core.data.settings import unpaired
from ...core.data.suitability.suspects import warn_of_suspects
from ...core.data.tables.columns import BELOW_LIMIT, Rules, require_same_unit
from ...core.data.tables.coordinates.systems import in_one_system
from ...core.data.tables.formats.batches import Row, counted
from ...core.data.tables.formats.excuses import screened
from ...core.data.tables.formats.files import read_table
from ...core.data.tables.formats.header import are_values, find_table, fit
from ...core.data.tables.names import matches
from ...core.data.tables.places import HEIGHT, Places, has_heights
from ...core.data.tables.points import Fields, Points, read_fields, table_points
from ...core.data.tables.results.measured import read_measured
from ...core.data.tables.table import Table
from ...core.raster.backend import backend
from .layers import attribute_table, cells_of, features
from .paths import WORKBOOK_SUFFIXES, is_table, table_file
from .projection import defined, wkt
from .values import Values


@dataclass(frozen=True, eq=False)
class LayerPoints:
    points: Points
    crs: QgsCoordinateReferenceSystem
    names: Sequence[str] = ()  # of all the layer's fields, read or not


def read_rules(values: Values) -> Rules:
    code = values.number("NODATA_VALUE")
    return Rules(
        (*values.words("MISSING_CODES"), *([] if code is None else [code])),
        values.choice("BELOW_LIMIT", BELOW_LIMIT),
        values.number("DETECTION_LIMIT"),
        values.flag("NEGATIVE_LIMITS"),
    )


def open_table(values: Values, layer: str, wanted: Sequence[str], located: bool = True) -> Table | None:
    """The rows of a file, or of a layer without geometry; `None` if the layer has geometries.

    A layer is read as QGIS shows it, unless QGIS has missed its header or a workbook's formats.
    """
    if file := table_file(values.raw(layer), values.context):
        values.note_input(file[0])
        table = read_table(file[0], layer, wanted, values.feedback, file[1])
        if not matches(table.names, "wkt"):  # a column of geometries, which QGIS reads
            return table
    source = values.source(layer)
    if source is None:
        raise InputError(tr("{name} is missing. Give a point layer.").format(name=layer))
    if QgsWkbTypes.geometryType(source.wkbType()) != QgsWkbTypes.GeometryType.NullGeometry:
        _warn_of_lost_row(source.fields().names(), layer, values)
        return None
    return _layer_table(values, layer, attribute_table(source, layer, values), wanted, located)


def _layer_table(values: Values, layer: str, table: Table, wanted: Sequence[str], located: bool) -> Table:
    """The `table` of a layer's attributes, or that of its file where QGIS has misread the file."""
    address = values.address(layer)
    path = address.get("path") or ""
    placed, named, _ = fit(table, wanted)
    is_complete = named == len(wanted) and (placed or not located)
    is_workbook = path.lower().endswith(WORKBOOK_SUFFIXES)
    if (is_workbook or not is_complete or are_values(table.names)) and is_table(path):
        if values.is_whole(layer):
            in_file = read_table(path, layer, wanted, values.feedback, address.get("layerName") or None)
            # The layer may have joined or computed fields, which the file has not.
            if not is_complete or all(map(in_file.find, wanted)):
                return in_file
        elif not is_complete and all(name.lower().startswith("field") for name in table.names):
            text = tr("QGIS has missed the header of {name}, which a filter or a selection leaves out. Clear that.")
            raise InputError(text.format(name=layer))
        if is_workbook:
            text = tr(
                "{name} is filtered, edited or joined, so it is read without its cells' formats. One that shows <0.5 "
                "or 50% by its format alone counts as 0.5, and hidden rows count too. To avoid that, give the file."
            )
            values.feedback.warn(text.format(name=layer))
    if is_complete:
        _warn_of_lost_row(table.names, layer, values)
        return screened(table)
    return find_table(layer, counted(lambda: chain([table.names], table.rows())), wanted)


def _warn_of_lost_row(names: Sequence[str], layer: str, values: Values) -> None:
    if are_values(names):
        text = tr(
            "The fields of {name} have names such as '{example}'. If QGIS took the first sample for the header, that "
            "sample is left out. Give the file itself, or add it again without a header."
        )
        values.feedback.warn(text.format(name=layer, example=names[1]))


def read_points(
    values: Values,
    layer: str,
    fields: Fields,
    if_present: Fields = (),
    usual: Callable[[Sequence[str]], Fields] | None = None,
) -> LayerPoints:
    """Each part of a multipoint is a point. `fields` are parameters and the field names that they give.

    `usual` picks further fields from the names of all.
    """
    axes = [(parameter, name) for parameter in ("X_FIELD", "Y_FIELD") if (name := values.peek(parameter))]
    if len(axes) == 1:
        raise unpaired("X_FIELD", "Y_FIELD")
    axes = [(parameter, str(name)) for parameter, name in axes if layer == "INPUT"]
    table = open_table(values, layer, [name for _, name in (*fields, *axes)], located=not axes)
    source = values.source(layer) if table is None else None
    names = table.names if table else source.fields().names() if source else []
    fields = [*fields, *(field for field in if_present if matches(names, field[1]))]
    fields += [field for field in (usual(names) if usual else ()) if field[1] not in [name for _, name in fields]]
    if table is None:
        return replace(_from_geometries(source, layer, fields, values), names=names)
    if values.flag("Z_AS_VALUE") and (matches(names, HEIGHT) or not has_heights(table)):
        raise _without_heights(layer)
    own = [(parameter, name) for parameter in ("X_FIELD", "Y_FIELD") if (name := values.text(parameter))]
    axes = axes or (own if all(matches(names, name) for _, name in own) else [])
    points = table_points(table, fields, axes, read_rules(values), values.feedback)
    plan, crs = _in_own_crs(points.places or Places(points.coordinates[:, :2]), values)
    return LayerPoints(replace(points, coordinates=np.column_stack([plan, points.coordinates[:, 2]])), crs, names)


def located(places: Places, values: Values) -> tuple[np.ndarray, QgsCoordinateReferenceSystem]:
    """A table's x and y `(n, 2)` in one CRS, and that CRS: the one that the table shows, or else the parameter CRS.

    It may be geographic, and it is invalid if neither tells.
    """
    plan, crs = _in_own_crs(places, values)
    return plan, crs if crs.isValid() else _stated_crs(values)


def _stated_crs(values: Values) -> QgsCoordinateReferenceSystem:
    return values.read("Crs", "CRS") if values.given("CRS") else QgsCoordinateReferenceSystem()


def _in_own_crs(places: Places, values: Values) -> tuple[np.ndarray, QgsCoordinateReferenceSystem]:
    """The CRS is invalid unless the table itself tells it."""
    stated = _stated_crs(values)
    if places.in_degrees:
        return places.coordinates, stated if stated.isGeographic() else QgsCoordinateReferenceSystem("EPSG:4326")
    if places.systems is None:
        return places.coordinates, QgsCoordinateReferenceSystem()
    plan, crs = in_one_system(places, wkt(stated), backend().reproject, values.feedback)
    return plan, stated if crs == wkt(stated) else QgsCoordinateReferenceSystem(crs or "")


def point_features(values: Values, layer: str, places: np.ndarray, crs: Any) -> tuple[Any, list[Any], Any, Any]:
    """The fields, the geometry and attributes of each point that `read_points` gave, their type and their CRS.

    A table's rows stand at `places`, in `crs`.
    """
    from ..results.sinks import field_like

    table, source = open_table(values, layer, []), None
    if table is None and (source := values.source(layer)):
        found = [
            (QgsGeometry() if part.isEmpty() else part, feature.attributes())
            for feature in features(source, values)
            for part in feature.geometry().asGeometryCollection() or [QgsGeometry()]
        ]
        kind = QgsWkbTypes.singleType(_geometry_type(source, values))
        return source.fields(), found, kind, defined(source.sourceCrs())
    fields, columns = QgsFields(), table.columns(range(len(table.names)), values.feedback) if table else []
    columns = [column for column in columns if column.name and fields.append(field_like(column.name, ""))]
    rows = zip(places.tolist(), *(column.cells for column in columns))
    found = [
        (QgsGeometry(QgsPoint(*place)) if np.isfinite(place).all() else QgsGeometry(), list(map(class_label, cells)))
        for place, *cells in rows
    ]
    return fields, found, QgsWkbTypes.Type.Point if places.shape[1] == 2 else QgsWkbTypes.Type.PointZ, crs


def read_reference(values: Values) -> np.ndarray:
    name = values.text("REFERENCE_FIELD")
    if name is None or not values.given("REFERENCE"):
        raise unpaired("REFERENCE", "REFERENCE_FIELD")
    table = open_table(values, "REFERENCE", [name], located=False)
    table = table or attribute_table(values.source("REFERENCE"), "REFERENCE", values)
    flags = [("QUALIFIER_FIELD", own) for own in values.names("QUALIFIER_FIELD") if matches(table.names, own)]
    column, *qualifiers = read_fields(table, [("REFERENCE_FIELD", name), *flags], values.feedback)
    found = read_measured(column, replace(read_rules(values), below_limit="half"), values.feedback, *qualifiers)
    require_same_unit("REFERENCE", found.unit, values.value_unit)
    warn_of_suspects(found.values, name, values.feedback)
    return found.values


def _without_heights(layer: str) -> InputError:
    return InputError(tr("The points of {name} have no Z. Turn Z_AS_VALUE off, and give FIELD.").format(name=layer))


def _from_geometries(source: QgsProcessingFeatureSource, layer: str, fields: Fields, values: Values) -> LayerPoints:
    names, several = source.fields().names(), set[int]()
    with_z = QgsWkbTypes.hasZ(_geometry_type(source, values))
    if values.flag("Z_AS_VALUE"):
        if not with_z:
            raise _without_heights(layer)
        names = ["" if matches([name], HEIGHT) else name for name in names]

    def rows() -> Iterator[Row]:
        for number, feature in enumerate(features(source, values)):
            parts, cells = points_of(feature.geometry(), layer), cells_of(feature)
            several.update([number] * (len(parts) > 1))
            yield from ([*cells, *part] for part in parts)

    table = Table.named(layer, [*names, "", "", HEIGHT * (with_z and not matches(names, HEIGHT))], rows)
    if not table.head:
        raise InputError(tr("{name} has no features. Check its filter and selection.").format(name=layer))
    *columns, x, y, z = read_fields(table, fields, values.feedback, range(len(names), len(names) + 3))
    if several:
        text = tr("{count} features have several points, and each point takes the feature's value.")
        values.feedback.note(text.format(count=len(several)))
    named = {name: replace(column, name=name) for (_, name), column in zip(fields, columns)}
    return LayerPoints(Points(np.transpose([x.cells, y.cells, z.cells]), named), defined(source.sourceCrs()))


def _geometry_type(source: QgsProcessingFeatureSource, values: Values) -> Any:
    """The layer's; or if it declares none, as a text file with a column of geometries does, its first feature's."""
    if QgsWkbTypes.flatType(source.wkbType()) != QgsWkbTypes.Type.Unknown:
        return source.wkbType()
    types = (feature.geometry().wkbType() for feature in features(source, values) if feature.hasGeometry())
    return next(types, source.wkbType())


def points_of(geometry: QgsGeometry, layer: str) -> list[tuple[float, float, float]]:
    if geometry.isNull() or geometry.isEmpty():
        return [(np.nan, np.nan, np.nan)]
    if geometry.type() != QgsWkbTypes.GeometryType.PointGeometry:
        raise InputError(
            tr("{name} holds lines or polygons. Give a point layer, such as their centroids.").format(name=layer)
        )
    parts: Any = geometry.vertices() if geometry.isMultipart() else [geometry.constGet()]
    return [(point.x(), point.y(), point.z()) for point in parts]
