"""Reading points and their fields, from a layer's geometries or from the columns of a table.

Samples come as a point layer, as a layer without geometry, or as the path of a text file or a workbook. Each is turned
into the core's `Table`, so that its cells are read by the same rules. Where QGIS has misread a table's file, the file
is read anew.

An argument called `layer` is the id of the parameter that gives the points, such as INPUT. `Fields` are pairs of a
parameter's id and the name of the field that it asks for. An invalid CRS stands for none.
"""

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
from ...core.data.settings import unpaired_error
from ...core.data.suitability.suspects import warn_of_suspects
from ...core.data.tables.columns import BELOW_LIMIT, Rules, require_same_unit
from ...core.data.tables.coordinates.systems import in_one_system
from ...core.data.tables.formats.batches import Row, numbered_batches
from ...core.data.tables.formats.excuses import screen_rows
from ...core.data.tables.formats.files import read_table
from ...core.data.tables.formats.header import find_table, header_likeness, look_like_measurements
from ...core.data.tables.names import matching_columns
from ...core.data.tables.places import HEIGHT, Places, has_heights
from ...core.data.tables.points import Fields, Points, read_fields, table_points
from ...core.data.tables.results.measured import read_measured
from ...core.data.tables.table import Table
from ...core.raster.backend import backend
from .layers import all_features, attribute_table, cells_of
from .paths import WORKBOOK_SUFFIXES, is_table, table_file
from .projection import crs_if_defined, crs_text
from .values import Values

_AXES = ("X_FIELD", "Y_FIELD")


@dataclass(frozen=True, eq=False)
class LayerPoints:
    """What was read from a layer or a table.

    `points` has the coordinates `(n, 3)`, in the layer's own `crs` and with NaN where unknown, and the columns that
    were asked for. `names` are those of all the layer's fields, whether they were read or not.
    """

    points: Points
    crs: QgsCoordinateReferenceSystem
    names: Sequence[str] = ()

    @property
    def has_z(self) -> bool:
        """Whether any of the points has a third coordinate."""
        return bool(np.isfinite(self.points.coordinates[:, 2]).any())

    @property
    def plan_unit(self) -> str:
        """The unit that a table's header states for x and y, or empty text."""
        return self.points.places.unit if self.points.places else ""


def read_rules(values: Values) -> Rules:
    """Return the user's rules for reading measured values: the codes for missing ones, and what non-detects become."""
    nodata_value = values.number("NODATA_VALUE")
    missing_codes: list[float | str] = [*values.words("MISSING_CODES")]
    if nodata_value is not None:
        missing_codes.append(nodata_value)
    return Rules(
        missing=tuple(missing_codes),
        below_limit=values.choice("BELOW_LIMIT", BELOW_LIMIT),
        detection_limit=values.number("DETECTION_LIMIT"),
        negative_limits=values.flag("NEGATIVE_LIMITS"),
    )


def open_table(values: Values, layer: str, field_names: Sequence[str], needs_coordinates: bool = True) -> Table | None:
    """Return the table of a file or of a layer without geometry, or `None` for a layer that has geometries.

    The header is known by the `field_names` that the caller wants, and with `needs_coordinates` by names such as x and
    y. Raise `InputError` if the parameter is left out.
    """
    if file := table_file(values.raw(layer), values.context):
        path, sheet = file
        values.note_input(path)
        table = read_table(path, layer, field_names, values.feedback, sheet)
        if not matching_columns(table.names, "wkt"):  # a column of geometries, which is left to QGIS
            return table
    source = values.source(layer)
    if source is None:
        raise InputError(tr("{name} is missing. Give a point layer.").format(name=layer))
    if QgsWkbTypes.geometryType(source.wkbType()) != QgsWkbTypes.GeometryType.NullGeometry:
        _warn_of_lost_row(source.fields().names(), layer, values)
        return None
    attributes = attribute_table(source, layer, values)
    return _soundest_table(values, layer, attributes, field_names, needs_coordinates)


def _soundest_table(
    values: Values, layer: str, attributes: Table, field_names: Sequence[str], needs_coordinates: bool
) -> Table:
    """Return the table of a layer without geometry, whose fields and rows as QGIS shows them are `attributes`.

    QGIS may have taken a title or a sample for the header, and it ignores a workbook's formats. Then the layer's file
    is read instead, unless the layer is filtered or edited. Failing that, a missed header is sought among the rows.
    The header is complete if it has the `field_names`, and with `needs_coordinates` also names such as x and y.
    """
    address = values.address(layer)
    path = address.get("path") or ""
    has_coordinates, matched_count, _ = header_likeness(attributes, field_names)
    is_complete = matched_count == len(field_names) and (has_coordinates or not needs_coordinates)
    is_workbook = path.lower().endswith(WORKBOOK_SUFFIXES)
    may_be_misread = is_workbook or not is_complete or look_like_measurements(attributes.names)

    if may_be_misread and is_table(path):
        if values.is_whole(layer):
            file_table = read_table(path, layer, field_names, values.feedback, address.get("layerName") or None)
            # The layer may have joined or computed fields, which the file has not.
            if not is_complete or all(map(file_table.find, field_names)):
                return file_table
        elif not is_complete and all(name.lower().startswith("field") for name in attributes.names):
            text = tr(
                "QGIS has missed the header of {name}, which a filter or a selection leaves out. Clear the filter or "
                "the selection."
            )
            raise InputError(text.format(name=layer))
        if is_workbook:
            text = tr(
                "{name} is filtered, edited or joined, so it is read without its cells' formats. One that shows <0.5 "
                "or 50% by its format alone counts as 0.5, and hidden rows count too. To avoid that, give the file."
            )
            values.feedback.warn(text.format(name=layer))

    if is_complete:
        _warn_of_lost_row(attributes.names, layer, values)
        return screen_rows(attributes)  # without totals and other rows that hold no data
    all_rows = numbered_batches(lambda: chain([attributes.names], attributes.rows()))
    return find_table(layer, all_rows, field_names)


def _warn_of_lost_row(names: Sequence[str], layer: str, values: Values) -> None:
    """Warn if the `names` of a layer's fields look like measurements, as when its first sample became the header."""
    if look_like_measurements(names):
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
    """Return the points of a layer or a table, in its own CRS. Each part of a multipoint is a point.

    The `fields` are read, and must exist. Those in `if_present` are read if they exist. `usual` is a function that is
    given the names of all fields, and picks further ones to read.
    """
    # Only peek, since the two have no effect on a layer with geometries, and the run should then say so.
    stated_axes = [(parameter, str(name)) for parameter in _AXES if (name := values.peek(parameter))]
    if len(stated_axes) == 1:
        raise unpaired_error(*_AXES)
    required_axes = stated_axes if layer == "INPUT" else []
    required_names = [name for _, name in (*fields, *required_axes)]
    table = open_table(values, layer, required_names, needs_coordinates=not required_axes)
    if table is not None:
        return _from_table(table, layer, _fields_to_read(table.names, fields, if_present, usual), required_axes, values)

    source = values.source(layer)
    names = source.fields().names() if source else []
    points = _from_geometries(source, layer, _fields_to_read(names, fields, if_present, usual), values)
    return replace(points, names=names)


def _fields_to_read(
    names: Sequence[str], required: Fields, if_present: Fields, usual: Callable[[Sequence[str]], Fields] | None
) -> Fields:
    """Return the `required` fields, those of `if_present` that are among a layer's `names`, and the `usual` ones."""
    fields = list(required)
    fields += [(parameter, name) for parameter, name in if_present if matching_columns(names, name)]
    if usual:
        listed_names = [name for _, name in fields]
        fields += [(parameter, name) for parameter, name in usual(names) if name not in listed_names]
    return fields


def _from_table(table: Table, layer: str, fields: Fields, required_axes: Fields, values: Values) -> LayerPoints:
    """Read the points of a table, with their `fields`.

    The coordinates are the columns `required_axes`. If that is empty, they are those of X_FIELD and Y_FIELD if the
    table has both, and are otherwise found by their names.
    """
    # `HEIGHT` is "z", the name under which the Z of points is asked for. A column of that name would hide it.
    if values.flag("Z_AS_VALUE") and (matching_columns(table.names, HEIGHT) or not has_heights(table)):
        raise _no_heights_error(layer)
    stated_axes = values.named_fields(_AXES)
    axes = required_axes
    if not axes and all(matching_columns(table.names, name) for _, name in stated_axes):
        axes = stated_axes

    points = table_points(table, fields, axes, read_rules(values), values.feedback)
    plan, crs = in_table_crs(points.places or Places(points.coordinates[:, :2]), values)
    coordinates = np.column_stack([plan, points.coordinates[:, 2]])
    return LayerPoints(replace(points, coordinates=coordinates), crs, table.names)


def in_table_crs(places: Places, values: Values) -> tuple[np.ndarray, QgsCoordinateReferenceSystem]:
    """Return the x and y `(n, 2)` of a table's `places` in one CRS, and that CRS.

    The CRS is invalid unless the table itself tells it, by degrees or by a column of UTM zones or EPSG codes. Degrees
    are on WGS 84, unless the parameter CRS is geographic.
    """
    stated_crs = values.stated_crs()
    if places.in_degrees:
        crs = stated_crs if stated_crs.isGeographic() else QgsCoordinateReferenceSystem("EPSG:4326")
        return places.coordinates, crs
    if places.systems is None:  # no row states an EPSG code or a UTM zone
        return places.coordinates, QgsCoordinateReferenceSystem()
    plan, common_system = in_one_system(places, crs_text(stated_crs), backend().reproject, values.feedback)
    crs = stated_crs if common_system == crs_text(stated_crs) else QgsCoordinateReferenceSystem(common_system or "")
    return plan, crs


def _from_geometries(source: QgsProcessingFeatureSource, layer: str, fields: Fields, values: Values) -> LayerPoints:
    """Read the points of a layer's geometries, with their `fields`.

    They pass through a table that has a row for each point: the feature's attributes, and then x, y and z. The last
    column is named `HEIGHT`, so that the Z can be asked for like a field. A real field of that name comes first, unless
    Z_AS_VALUE is on.
    """
    names = source.fields().names()
    has_z = QgsWkbTypes.hasZ(_geometry_type(source, values))
    if values.flag("Z_AS_VALUE"):
        if not has_z:
            raise _no_heights_error(layer)
        names = ["" if matching_columns([name], HEIGHT) else name for name in names]
    z_name = HEIGHT if has_z and not matching_columns(names, HEIGHT) else ""
    multipoint_numbers: set[int] = set()  # a set, since the rows are read more than once

    def rows() -> Iterator[Row]:
        """Yield a row for each point, and record which features have several."""
        for number, feature in enumerate(all_features(source, values)):
            feature_points = points_of(feature.geometry(), layer)
            cells = cells_of(feature)
            if len(feature_points) > 1:
                multipoint_numbers.add(number)
            for point in feature_points:
                yield [*cells, *point]

    table = Table.named(layer, [*names, "", "", z_name], rows)
    require_features(table, layer)
    coordinate_indices = range(len(names), len(names) + 3)
    *columns, x, y, z = read_fields(table, fields, values.feedback, coordinate_indices)
    if multipoint_numbers:
        text = tr("{count} features have several points, and each point takes the feature's value.")
        values.feedback.note(text.format(count=len(multipoint_numbers)))

    columns_by_name = {name: replace(column, name=name) for (_, name), column in zip(fields, columns)}
    points = Points(np.transpose([x.cells, y.cells, z.cells]), columns_by_name)
    return LayerPoints(points, crs_if_defined(source.sourceCrs()))


def require_features(table: Table, layer: str) -> None:
    """Raise `InputError` if the `table` that was made of a layer's features has no rows."""
    if not table.head:  # its first rows
        raise InputError(tr("{name} has no features. Check its filter and selection.").format(name=layer))


def _no_heights_error(layer: str) -> InputError:
    return InputError(tr("The points of {name} have no Z. Turn Z_AS_VALUE off, and give FIELD.").format(name=layer))


def _geometry_type(source: QgsProcessingFeatureSource, values: Values) -> Any:
    """Return the layer's WKB type; or if it declares none, as text with a column of WKT does, its first geometry's."""
    if QgsWkbTypes.flatType(source.wkbType()) != QgsWkbTypes.Type.Unknown:
        return source.wkbType()
    types = (feature.geometry().wkbType() for feature in all_features(source, values) if feature.hasGeometry())
    return next(types, source.wkbType())


def points_of(geometry: QgsGeometry, layer: str) -> list[tuple[float, float, float]]:
    """Return the x, y and z of each point of a geometry, with NaN for a missing Z.

    An empty geometry gives one point that is all NaN. Lines and polygons raise `InputError`.
    """
    if geometry.isNull() or geometry.isEmpty():
        return [(np.nan, np.nan, np.nan)]
    if geometry.type() != QgsWkbTypes.GeometryType.PointGeometry:
        text = tr("{name} holds lines or polygons. Give a point layer, such as their centroids.")
        raise InputError(text.format(name=layer))
    points: Any = geometry.vertices() if geometry.isMultipart() else [geometry.constGet()]
    return [(point.x(), point.y(), point.z()) for point in points]


def point_features(values: Values, layer: str, places: np.ndarray, crs: Any) -> tuple[Any, list[Any], Any, Any]:
    """Return what an output needs to copy the points that `read_points` gave, in the same order.

    That is the `QgsFields`; a pair of a geometry and its attributes for each point; the geometries' WKB type; and
    their CRS. A layer keeps its own geometries and CRS. A table has none, so its rows are put at `places`
    `(n, 2 or 3)`, in `crs`.
    """
    table = open_table(values, layer, [])
    if table is not None:
        fields, table_features = _features_of_rows(table, places, values)
        geometry_type = QgsWkbTypes.Type.Point if places.shape[1] == 2 else QgsWkbTypes.Type.PointZ
        return fields, table_features, geometry_type, crs

    source: Any = values.source(layer)  # `open_table` has refused a missing one
    single_points = []
    for feature in all_features(source, values):
        parts = feature.geometry().asGeometryCollection() or [QgsGeometry()]
        for point in parts:
            geometry = QgsGeometry() if point.isEmpty() else point
            single_points.append((geometry, feature.attributes()))
    geometry_type = QgsWkbTypes.singleType(_geometry_type(source, values))
    return source.fields(), single_points, geometry_type, crs_if_defined(source.sourceCrs())


def _features_of_rows(table: Table, places: np.ndarray, values: Values) -> tuple[QgsFields, list[Any]]:
    """Return a table's columns as fields of text, and for each row a point at its one of the `places`, with its cells.

    A column is left out if its name is empty or taken. A row without a place gets a null geometry.
    """
    from ..results.sinks import field_like

    fields = QgsFields()
    cells_by_column = []
    for column in table.columns(range(len(table.names)), values.feedback):
        if not column.name:
            continue
        was_added = fields.append(field_like(column.name, ""))
        if was_added:
            cells_by_column.append(column.cells)

    row_features = []
    for place, *cells in zip(places.tolist(), *cells_by_column):
        geometry = QgsGeometry(QgsPoint(*place)) if np.isfinite(place).all() else QgsGeometry()
        row_features.append((geometry, list(map(class_label, cells))))  # as text, with 3.0 as "3" and NaN as ""
    return fields, row_features


def read_reference(values: Values) -> np.ndarray:
    """Return the values of REFERENCE_FIELD in REFERENCE, whose histogram the run takes in place of the samples'.

    They need no places. A non-detect counts as half its limit, and QUALIFIER_FIELD applies if the table has that field.
    Raise `InputError` unless both parameters are given, or if the values state another unit than the samples.
    """
    name = values.text("REFERENCE_FIELD")
    if name is None or not values.given("REFERENCE"):
        raise unpaired_error("REFERENCE", "REFERENCE_FIELD")
    table = open_table(values, "REFERENCE", [name], needs_coordinates=False)
    if table is None:
        table = attribute_table(values.source("REFERENCE"), "REFERENCE", values)

    fields = [("REFERENCE_FIELD", name)]
    for flags_name in values.names("QUALIFIER_FIELD"):
        if matching_columns(table.names, flags_name):
            fields.append(("QUALIFIER_FIELD", flags_name))
    column, *flag_columns = read_fields(table, fields, values.feedback)
    rules = replace(read_rules(values), below_limit="half")
    measured = read_measured(column, rules, values.feedback, *flag_columns)
    require_same_unit("REFERENCE", measured.unit, values.value_unit)
    warn_of_suspects(measured.values, name, values.feedback)  # values that look like codes or slips
    return measured.values
