"""Reading what a laboratory delivers, from files or from layers, and the choices of what to make of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsFields, QgsProcessingFeatureSource, QgsWkbTypes
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ...core.api.preparing.function import day_of
from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.preparing.choices import DATE_ORDERS, REPEATS, Choices
from ...core.data.settings import unpaired
from ...core.data.tables.columns import Rules
from ...core.data.tables.coordinates.degrees import could_be_degrees, look_like_degrees, refuse_swapped, warn_of_degrees
from ...core.data.tables.formats.batches import Row
from ...core.data.tables.formats.files import read_tables
from ...core.data.tables.names import coordinate_columns, matches
from ...core.data.tables.places import Places
from ...core.data.tables.table import Table
from .layers import cells_of, features
from .paths import is_table, table_file
from .points import located, points_of
from .projection import defined, describe, project
from .values import Values


@dataclass(frozen=True, eq=False)
class Positions:
    """The `coordinates` `(points, 2)` in `crs`, which is invalid if it is unknown. They came in `source`."""

    coordinates: np.ndarray
    crs: QgsCoordinateReferenceSystem
    source: QgsCoordinateReferenceSystem

    @property
    def in_degrees(self) -> bool:
        return self.crs.isGeographic()


@dataclass(frozen=True, eq=False)
class Delivery:
    """The tables of INPUT and of any LOCATIONS. `layer_crs` is given if the places are a layer's geometries."""

    results: dict[str, Table]
    locations: dict[str, Table] | None
    layer_crs: QgsCoordinateReferenceSystem | None

    def positions(self, places: Places, values: Values, boundary_crs: Any = None) -> Positions:
        name = "INPUT" if self.locations is None else "LOCATIONS"
        return positions_of(places, self.layer_crs, name, values, boundary_crs)


def positions_of(places: Places, layer_crs: Any, name: str, values: Values, boundary_crs: Any = None) -> Positions:
    """The `places` of the parameter `name` in the parameter CRS, or else in their own, or else in the boundary's."""
    stated = values.read("Crs", "CRS") if values.given("CRS") else QgsCoordinateReferenceSystem()
    if layer_crs is not None and layer_crs.isValid():
        coordinates, source = places.coordinates, layer_crs
    else:
        coordinates, source = located(places, values)
    if not source.isValid() and boundary_crs is not None and boundary_crs.isValid():
        source = boundary_crs
        text = tr("The coordinates of {name} state no CRS, and are taken to be in that of MASK, {crs}.")
        values.feedback.note(text.format(name=name, crs=describe(source)))
    if source.isGeographic():
        _require_degrees(coordinates, source, name)
    elif source.isValid() and look_like_degrees(coordinates[:, :2]):
        warn_of_degrees(name, values.feedback)
    if not source.isValid():
        text = tr("The coordinates of {name} have no CRS, so the samples may not lie on other maps. Give CRS.")
        values.feedback.warn(text.format(name=name))
    if source.isValid() and stated.isValid() and source != stated:
        text = tr("The places are projected from {source} to {target}.")
        values.feedback.note(text.format(source=describe(source), target=describe(stated)))
        coordinates = project(coordinates, source, stated, values.context.transformContext(), name)
    return Positions(coordinates[:, :2], stated if stated.isValid() else source, source)


def _require_degrees(coordinates: np.ndarray, crs: QgsCoordinateReferenceSystem, name: str) -> None:
    refuse_swapped(coordinates, name)
    if not could_be_degrees(coordinates):
        text = tr("The coordinates of {name} are too large for the degrees of {crs}. Give their projected CRS.")
        raise InputError(text.format(crs=describe(crs), name=name))


def read_choices(values: Values) -> Choices:
    axes = [(parameter, name) for parameter in ("X_FIELD", "Y_FIELD") if (name := values.text(parameter))]
    if len(axes) == 1:
        raise unpaired("X_FIELD", "Y_FIELD")
    first_day, last_day = (day_of(name, _plain(values.raw(name))) for name in ("DATE_FROM", "DATE_TO"))
    return Choices(
        substances=[name.strip() for name in values.names("SUBSTANCES")],
        matrix=values.text("MATRIX"),
        date_from=first_day,
        date_to=last_day,
        repeats=values.choice("REPEATS", REPEATS),
        unit=values.text("UNIT"),
        date_order=values.choice("DATE_ORDER", DATE_ORDERS),
        columns=dict(map(column_and_role, values.names("COLUMNS"))),
        axes=axes,
        rules=read_rules(values),
    )


def read_rules(values: Values) -> Rules:
    return Rules(
        values.words("MISSING_CODES"),
        detection_limit=values.number("DETECTION_LIMIT"),
        negative_limits=values.flag("NEGATIVE_LIMITS"),
    )


def column_and_role(entry: str) -> tuple[str, str]:
    column, _, role = (part.strip() for part in entry.rpartition("="))
    if not column or not role:
        text = tr("COLUMNS has '{text}'. Give each column's name and its role, as in 'Befund=value;Notes=none'.")
        raise InputError(text.format(text=entry))
    return column, role.lower()


def read_delivery(values: Values) -> Delivery:
    """Geometries count as places unless LOCATIONS, or X_FIELD and Y_FIELD, say where else those are."""
    by_geometry = not values.given("X_FIELD")
    if not values.given("LOCATIONS"):
        results, crs = tables_of(values, "INPUT", by_geometry)
        return Delivery(results, None, crs)
    results, _ = tables_of(values, "INPUT", by_geometry=False)
    return Delivery(results, *tables_of(values, "LOCATIONS", by_geometry))


def tables_of(values: Values, name: str, by_geometry: bool) -> tuple[dict[str, Table], Any]:
    """The tables of the parameter `name`, and the CRS of its geometries if they are the places."""
    if file := table_file(values.raw(name), values.context):
        values.note_input(file[0])
        return read_tables(file[0], name, values.feedback, file[1]), None
    source = values.source(name)
    if source is None:
        raise InputError(tr("{name} is missing. Give a file or a layer.").format(name=name))
    is_placed = by_geometry and source.wkbType() != QgsWkbTypes.Type.NoGeometry
    if not is_placed and _is_its_file(values, name):
        address = values.address(name)
        return read_tables(address["path"], name, values.feedback, address.get("layerName") or None), None
    return {"": _layer_table(source, name, is_placed, values)}, defined(source.sourceCrs()) if is_placed else None


def _is_its_file(values: Values, name: str) -> bool:
    """Whether a layer shows just what a table's file has. Then the file is read, since QGIS makes 7 of `007`."""
    layer, path = values.layer(name), values.address(name).get("path") or ""
    if layer is None or not is_table(path) or not values.is_whole(name):
        return False
    fields = layer.fields()
    return all(fields.fieldOrigin(index) == QgsFields.FieldOrigin.OriginProvider for index in range(len(fields)))


def _layer_table(source: QgsProcessingFeatureSource, name: str, is_placed: bool, values: Values) -> Table:
    """A row for each feature. If it `is_placed`, its point is the columns x and y, in place of any such fields."""
    names = source.fields().names()
    kept = [index for index, field in enumerate(names) if field.lower() not in ("fid", "ogc_fid")]
    while is_placed and (pair := coordinate_columns([names[index] for index in kept])):
        kept = [index for position, index in enumerate(kept) if position not in pair]
    has_heights = QgsWkbTypes.hasZ(source.wkbType()) and not matches(names, "z")
    axes = ["x", "y", "z"][: 3 if has_heights else 2] if is_placed else []

    def rows() -> Iterator[Row]:
        for feature in features(source, values):
            cells = cells_of(feature)
            point = _only_point(feature.geometry(), name)[: len(axes)] if is_placed else []
            yield [*(_plain(cells[index]) for index in kept), *point]

    table = Table.named(name, [*(names[index] for index in kept), *axes], rows)
    if not table.head:
        raise InputError(tr("{name} has no features. Check its filter and selection.").format(name=name))
    return table


def _only_point(geometry: Any, name: str) -> Sequence[float | None]:
    point, *others = points_of(geometry, name)
    if others:
        text = tr("{name} has features of several points, so their place is unclear. Give one point for each.")
        raise InputError(text.format(name=name))
    return [None if np.isnan(coordinate) else coordinate for coordinate in point]


def _plain(cell: Any) -> Any:
    """Qt's dates as text, since the core knows no Qt."""
    return cell.toString(Qt.DateFormat.ISODate) if isinstance(cell, (QDate, QDateTime, QTime)) else cell
