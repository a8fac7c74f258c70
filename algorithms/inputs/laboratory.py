"""Reading what a laboratory delivers, from files or from layers, and the user's choices of what to make of it.

"Prepare samples" takes a table of results, INPUT, and perhaps a table of where they were sampled, LOCATIONS. Either may
be a file with several sheets, or a layer. Here they all become the core's `Table`, and a layer's points become its
columns x and y. The core then finds the coordinates in those tables, as `Places`. It knows no CRS, so `positions_of`
gives them theirs. An argument called `name` is the id of a table's parameter, and an invalid CRS stands for none.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsFields, QgsProcessingFeatureSource, QgsWkbTypes
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ...core.api.preparing.function import day_of
from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.preparing.choices import DATE_ORDERS, REPEATS, Choices
from ...core.data.settings import unpaired_error
from ...core.data.tables.columns import Rules
from ...core.data.tables.coordinates.degrees import could_be_degrees, look_like_degrees, refuse_swapped, warn_of_degrees
from ...core.data.tables.formats.batches import Row
from ...core.data.tables.formats.files import read_tables
from ...core.data.tables.names import coordinate_columns, matching_columns
from ...core.data.tables.places import Places
from ...core.data.tables.table import Table
from .layers import all_features, cells_of
from .paths import is_table, table_file
from .points import in_table_crs, points_of, require_features
from .projection import crs_if_defined, crs_title, project
from .values import Values


@dataclass(frozen=True, eq=False)
class Positions:
    """Places on a map: their `coordinates` `(points, 2)` in `crs`. `source` is the CRS in which they were given."""

    coordinates: np.ndarray
    crs: QgsCoordinateReferenceSystem
    source: QgsCoordinateReferenceSystem

    @property
    def in_degrees(self) -> bool:
        return self.crs.isGeographic()


@dataclass(frozen=True, eq=False)
class Delivery:
    """The tables of INPUT, as `results`, and of any LOCATIONS, as `locations`, each by the name of its sheet.

    `layer_crs` is the CRS of the layer whose geometries are the places, or `None` if those come from columns.
    """

    results: dict[str, Table]
    locations: dict[str, Table] | None
    layer_crs: QgsCoordinateReferenceSystem | None

    def positions(self, places: Places, values: Values, boundary_crs: Any = None) -> Positions:
        """Return the `places` that were found in these tables with their CRS, as `positions_of` does."""
        name = "INPUT" if self.locations is None else "LOCATIONS"
        return positions_of(places, self.layer_crs, name, values, boundary_crs)


def positions_of(places: Places, layer_crs: Any, name: str, values: Values, boundary_crs: Any = None) -> Positions:
    """Find out which CRS a table's `places` are in, and return them projected to the parameter CRS if that is given.

    Their CRS is the first that is known of: `layer_crs`, which is that of the geometries that they came from; the one
    that the table shows; the parameter CRS; and `boundary_crs`, which is that of MASK. Without any, the run warns.
    Raise `InputError` if it is geographic and the coordinates are no degrees.
    """
    stated_crs = values.stated_crs()
    if layer_crs is not None and layer_crs.isValid():
        coordinates, source = places.coordinates, layer_crs
    else:
        coordinates, source = in_table_crs(places, values)  # the CRS is invalid unless the table tells it
    if not source.isValid() and stated_crs.isValid():
        source = stated_crs
    if not source.isValid() and boundary_crs is not None and boundary_crs.isValid():
        source = boundary_crs
        text = tr("The coordinates of {name} state no CRS, and are taken to be in that of MASK, {crs}.")
        values.feedback.note(text.format(name=name, crs=crs_title(source)))

    if source.isGeographic():
        _require_degrees(coordinates, source, name)
    elif source.isValid() and look_like_degrees(coordinates[:, :2]):
        warn_of_degrees(name, values.feedback)
    if not source.isValid():
        text = tr("The coordinates of {name} have no CRS, so the samples may not lie on other maps. Give CRS.")
        values.feedback.warn(text.format(name=name))

    if source.isValid() and stated_crs.isValid() and source != stated_crs:
        coordinates = project_and_note(coordinates, source, stated_crs, name, values)
    crs = stated_crs if stated_crs.isValid() else source
    return Positions(coordinates[:, :2], crs=crs, source=source)


def project_and_note(
    coordinates: np.ndarray,
    source: QgsCoordinateReferenceSystem,
    target: QgsCoordinateReferenceSystem,
    name: str,
    values: Values,
) -> np.ndarray:
    """Return the `coordinates` moved from the CRS `source` to `target`, and say so in the log."""
    text = tr("The places are projected from {source} to {target}.")
    values.feedback.note(text.format(source=crs_title(source), target=crs_title(target)))
    return project(coordinates, source, target, values.context.transformContext(), name)


def _require_degrees(coordinates: np.ndarray, crs: QgsCoordinateReferenceSystem, name: str) -> None:
    """Raise `InputError` unless the `coordinates` can be longitudes and latitudes, as their geographic `crs` says."""
    refuse_swapped(coordinates, name)
    if not could_be_degrees(coordinates):
        text = tr("The coordinates of {name} are too large for the degrees of {crs}. Give their projected CRS.")
        raise InputError(text.format(crs=crs_title(crs), name=name))


def read_choices(values: Values) -> Choices:
    """Return the parameters of "Prepare samples" that say which results are taken, and how they are read."""
    axes = values.named_fields(("X_FIELD", "Y_FIELD"))
    if len(axes) == 1:
        raise unpaired_error("X_FIELD", "Y_FIELD")
    first_day = _read_day(values, "DATE_FROM")
    last_day = _read_day(values, "DATE_TO")
    return Choices(
        substances=[name.strip() for name in values.names("SUBSTANCES")],
        matrix=values.text("MATRIX"),
        date_from=first_day,
        date_to=last_day,
        repeats=values.choice("REPEATS", REPEATS),
        unit=values.text("UNIT"),
        date_order=values.choice("DATE_ORDER", DATE_ORDERS),
        columns=read_column_roles(values),
        axes=axes,
        rules=read_result_rules(values),
    )


def _read_day(values: Values, parameter: str) -> date | None:
    """Return the day that a parameter gives, as Qt's or Python's date or as ISO text; or `None` if it is left out."""
    value = values.raw(parameter)
    if isinstance(value, (QDate, QDateTime, QTime)):
        value = value.toString(Qt.DateFormat.ISODate)  # the core knows no Qt
    return day_of(parameter, value)


def read_result_rules(values: Values) -> Rules:
    """Return the rules for reading a laboratory's results. Unlike a simulation's, they always keep non-detects."""
    return Rules(
        missing=values.words("MISSING_CODES"),
        detection_limit=values.number("DETECTION_LIMIT"),
        negative_limits=values.flag("NEGATIVE_LIMITS"),
    )


def read_column_roles(values: Values) -> dict[str, str]:
    """Return the roles that COLUMNS gives to columns, as in `Befund=value`: in lower case, by the column's name."""
    roles = {}
    for entry in values.names("COLUMNS"):
        column, _, role = map(str.strip, entry.rpartition("="))
        if not column or not role:
            text = tr("COLUMNS has '{text}'. Give each column's name and its role, as in 'Befund=value;Notes=none'.")
            raise InputError(text.format(text=entry))
        roles[column] = role.lower()
    return roles


def read_delivery(values: Values) -> Delivery:
    """Return the tables of INPUT and of any LOCATIONS.

    The places come from LOCATIONS if it is given, and otherwise from INPUT. They are that layer's geometries, unless it
    has none or X_FIELD names a column.
    """
    by_geometry = not values.given("X_FIELD")
    if not values.given("LOCATIONS"):
        results, layer_crs = tables_of(values, "INPUT", by_geometry)
        return Delivery(results, locations=None, layer_crs=layer_crs)
    results, _ = tables_of(values, "INPUT", by_geometry=False)
    locations, layer_crs = tables_of(values, "LOCATIONS", by_geometry)
    return Delivery(results, locations, layer_crs)


def tables_of(values: Values, name: str, by_geometry: bool) -> tuple[dict[str, Table], Any]:
    """Return the tables of the parameter `name` by their sheet, and the CRS of its points, or `None`.

    A layer gives one table, under an empty name. With `by_geometry`, any points that it has become columns of that
    table, and only then is there a CRS. Raise `InputError` if the parameter is left out.
    """
    if file := table_file(values.raw(name), values.context):
        path, sheet = file
        values.note_input(path)
        return read_tables(path, name, values.feedback, sheet), None
    source = values.source(name)
    if source is None:
        raise InputError(tr("{name} is missing. Give a file or a layer.").format(name=name))

    if by_geometry and source.wkbType() != QgsWkbTypes.Type.NoGeometry:
        return {"": _layer_table(source, name, values, with_points=True)}, crs_if_defined(source.sourceCrs())
    if _shows_just_its_file(values, name):
        # The file is the better source, since QGIS makes the number 7 of a name such as 007.
        address = values.address(name)
        sheet = address.get("layerName") or None
        return read_tables(address["path"], name, values.feedback, sheet), None
    return {"": _layer_table(source, name, values, with_points=False)}, None


def _shows_just_its_file(values: Values, name: str) -> bool:
    """Return whether a layer comes from a table's file, with all its rows and with no joined or computed field."""
    layer = values.layer(name)
    path = values.address(name).get("path") or ""
    if layer is None or not is_table(path) or not values.is_whole(name):
        return False
    fields = layer.fields()
    return all(fields.fieldOrigin(index) == QgsFields.FieldOrigin.OriginProvider for index in range(len(fields)))


def _layer_table(source: QgsProcessingFeatureSource, name: str, values: Values, with_points: bool) -> Table:
    """Return a table with a row for each feature of a layer. Raise `InputError` if it has no features.

    `with_points` adds each feature's point as the columns x and y, in place of any fields of coordinates. Its Z becomes
    the column z, unless the layer has a field of that name.
    """
    field_names = source.fields().names()
    field_indices = _fields_to_keep(field_names, drop_coordinates=with_points)
    axes = []
    if with_points:
        adds_heights = QgsWkbTypes.hasZ(source.wkbType()) and not matching_columns(field_names, "z")
        axes = ["x", "y", "z"] if adds_heights else ["x", "y"]

    def rows() -> Iterator[Row]:
        """Yield each feature's cells, followed by its coordinates on the `axes`."""
        for feature in all_features(source, values):
            cells = cells_of(feature)
            row = [cells[index] for index in field_indices]
            if with_points:
                row += _only_point(feature.geometry(), name)[: len(axes)]
            yield row

    column_names = [field_names[index] for index in field_indices] + axes
    table = Table.named(name, column_names, rows)
    require_features(table, name)
    return table


def _fields_to_keep(field_names: list[str], drop_coordinates: bool) -> list[int]:
    """Return the indices of a layer's fields, less its key, and with `drop_coordinates` less every pair of x and y."""
    indices = [index for index, field in enumerate(field_names) if field.lower() not in ("fid", "ogc_fid")]
    while drop_coordinates:
        pair = coordinate_columns([field_names[index] for index in indices])  # their positions in that list
        if not pair:
            break
        indices = [index for position, index in enumerate(indices) if position not in pair]
    return indices


def _only_point(geometry: Any, name: str) -> Sequence[float | None]:
    """Return the x, y and z of a feature's point, with `None` where unknown. Several points raise `InputError`."""
    point, *further_points = points_of(geometry, name)  # an empty geometry gives one point, of NaN
    if further_points:
        text = tr("{name} has features of several points, so their place is unclear. Give one point for each.")
        raise InputError(text.format(name=name))
    return [None if np.isnan(coordinate) else coordinate for coordinate in point]
