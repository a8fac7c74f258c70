"""Finding where the rows of a table without geometry lie.

A table may give its places as x and y, as longitudes and latitudes in many notations, with a UTM zone or an EPSG code
for each row, or as points in well-known text, such as `POINT (1 2)`. `place_columns` chooses the columns, and
`read_places` decides what their cells mean. Only the *telling* rows have a say in that: those that have both a place
and a value. A table's *head* is its first rows, and `filled_cells` gives only those of the head.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Callable

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..samples import class_label
from .classes import FOR_MISSING
from .columns import Column, Rules, quote_commonest
from .coordinates.angles import degrees_from_packed_digits
from .coordinates.axes import Coordinate, read_coordinate
from .coordinates.degrees import beyond_degrees, listed_places, mostly_degrees, refuse_swapped
from .coordinates.layout import chosen_pair, companion_role, companions, filled_cells, point_column
from .coordinates.positions import Places
from .coordinates.systems import codes_fit, read_codes, read_zones
from .coordinates.wkt import Point, read_point
from .names import axis_of, bare_name, matching_columns
from .table import Table

HEIGHT = "z"
"""The name under which the points' Z is a field, unless the table or the layer has one of that name."""

_RECEIVERS_LONGITUDE = re.compile(r"[0-9]{5}[.,][0-9]{3,} ?[EWew]")  # dddmm.mmm, as in an NMEA sentence
_RECEIVERS_LATITUDE = re.compile(r"[0-9]{4}[.,][0-9]{3,} ?[NSns]")  # ddmm.mmm


def place_columns(table: Table, axes: Sequence[tuple[str, str]], feedback: Feedback) -> list[int]:
    """Return the indices of the columns that `read_places` needs, or an empty list if the table gives no places.

    They are x and y, followed by any columns of zones, minutes and the like; or else one column of points as text.
    `axes` are the pairs (parameter, name of the field) for X_FIELD and Y_FIELD, or empty to go by the columns' names.
    """
    if axes:
        pair = [table.index(name, parameter, feedback) for parameter, name in axes]
        _warn_of_crossed(table.names[pair[0]], table.names[pair[1]], feedback)
    else:
        pair = chosen_pair(table, feedback)
        is_filled = any(filled_cells(table, index) for index in pair)
        if not is_filled:
            point_indices = point_column(table)
            if point_indices:
                return point_indices
    return [*pair, *companions(table, pair)] if pair else []


def _warn_of_crossed(x_name: str, y_name: str, feedback: Feedback) -> None:
    """Warn if the field that the user gave as X_FIELD is named as a northing or a latitude.

    A plain `Y` draws no warning, since many national grids call the easting Y. `X (northing)` does.
    """
    axis = axis_of(x_name)
    if axis and axis.is_north and (axis.rank > 0 or "x" in bare_name(x_name)):  # rank 0 is that of the names x and y
        text = tr(
            "X_FIELD is '{x}', which is named as a northing, so the map may be mirrored. X_FIELD is the easting or "
            "longitude: swap it with Y_FIELD, '{y}'."
        )
        feedback.warn(text.format(x=x_name, y=y_name))


def without_places(table: Table) -> InputError:
    """Return the error for a table in which no coordinates are found."""
    text = tr(
        "{name} has no geometry, and no fields named as coordinates are, such as x and y. Give X_FIELD and Y_FIELD "
        "from among: {names}."
    )
    return InputError(text.format(name=table.title, names=table.listed))


def has_heights(table: Table) -> bool:
    """Return whether the table has a column of points as text, and any point in its first rows has a Z."""
    for index in point_column(table):
        points = map(read_point, filled_cells(table, index))
        if any(point and np.isfinite(point.z) for point in points):
            return True
    return False


def split_heights(
    fields: Sequence[tuple[str, str]], table: Table, indices: Sequence[int]
) -> tuple[list[tuple[str, str]], list[str]]:
    """Return those `fields` that name columns, and the names of the others, which mean the points' Z.

    `fields` are pairs (parameter, name of the field), and `indices` are the table's `place_columns`. The name `HEIGHT`
    means the Z only if the places are points as text that have one, and no column has that name.
    """
    are_points = len(indices) == 1
    if not are_points or matching_columns(table.names, HEIGHT) or not has_heights(table):
        return list(fields), []
    height_names = [name for _, name in fields if matching_columns([HEIGHT], name)]
    column_fields = [(parameter, name) for parameter, name in fields if name not in height_names]
    return column_fields, height_names


def rows_with_values(fields: Sequence[tuple[str, str]], columns: Sequence[Column], rules: Rules) -> np.ndarray | None:
    """Mark the rows in which the first field, or one of its flags, holds anything but a code for missing.

    `fields` are pairs (parameter, name of the field), and `columns` are theirs. Return `None` unless the first is
    FIELD or TEST_FIELD.
    """
    if not fields or fields[0][0] not in ("FIELD", "TEST_FIELD"):
        return None
    missing_labels = {class_label(code).casefold() for code in rules.missing} | {""}

    def is_value(cell: object) -> bool:
        text = class_label(cell).casefold()
        return text not in missing_labels and not FOR_MISSING.fullmatch(text)

    # A non-detect may have nothing but its flag, the laboratory's wording, or a yes or no in another column.
    value_and_flags = [columns[0]]
    for role in ("flag", "text", "detected", "undetected"):
        value_and_flags.extend(columns[0].companions.get(role, ()))
    return np.any([column.coded().per_row(is_value, bool) for column in value_and_flags], axis=0)


def read_places(
    columns: Sequence[Column], title: str, rules: Rules, feedback: Feedback, used: np.ndarray | None = None
) -> Places:
    """Read each row's place from the columns that `place_columns` chose. `title` names the table in messages.

    Only the rows that the boolean array `used` marks decide what the numbers mean. If it is `None` or marks no row,
    all do. Nothing is projected yet.
    """
    if used is None or not used.any():
        used = np.ones(len(columns[0].cells), dtype=bool)
    if len(columns) == 1:
        return replace(_read_points(columns[0], title, feedback), used=used)

    x_column, y_column, *other_columns = columns
    text = tr("{name} has no geometry, so its fields '{x}' and '{y}' are the coordinates.")
    feedback.note(text.format(name=title, x=x_column.name, y=y_column.name))
    by_role = {companion_role(column.name) or "": column for column in other_columns}

    def read_axis(column: Column, direction: str) -> Coordinate:
        # The role "east minutes" is the part "minutes" of the direction "east".
        parts = {role.split()[1]: part for role, part in by_role.items() if role.startswith(direction)}
        return read_coordinate(column, parts, used, rules, feedback)

    east = read_axis(x_column, "east")
    north = read_axis(y_column, "north")
    has_letters = bool(east.letters and north.letters)
    # The cells' own letters, as in 51°N, overrule the order of the columns.
    if has_letters and east.letters <= {"n", "s"} and north.letters <= {"e", "w"}:
        x_column, y_column = y_column, x_column
        east, north = north, east

    places = Places(np.column_stack([east.numbers, north.numbers]), unit=x_column.unit, used=used)
    if (
        east.is_angle  # most of its text is written as 51°27' is
        or north.is_angle
        or _are_named_as_degrees(x_column.name, y_column.name)
        or _are_from_receiver(x_column, y_column)
    ):
        return _as_degrees(places, x_column.name, y_column.name, has_letters, title, feedback)
    return _with_systems(places, by_role, feedback)


def _are_named_as_degrees(x_name: str, y_name: str) -> bool:
    """Return whether x is named as a longitude or latitude.

    If that word stands among unknown ones, y must be named so too, since `long_section` is no longitude.
    """
    east, north = axis_of(x_name), axis_of(y_name)
    if not (east and east.in_degrees):
        return False
    # `is_long` says that the name has unknown words beside that for the axis.
    return not east.is_long or bool(north and north.in_degrees)


def _read_points(column: Column, title: str, feedback: Feedback) -> Places:
    """Read the places in a column of well-known text, with NaN for each cell that is no single point."""
    text = tr("{name} has no geometry, so its field '{field}' gives the points.")
    feedback.note(text.format(name=title, field=column.name))
    points = [read_point(cell) for cell in column.cells]
    unreadable = Counter(str(cell) for cell, point in zip(column.cells, points) if point is None and class_label(cell))
    if unreadable:
        text = tr("'{name}': {count} cells are not single points, and their rows are left out: {texts}. Correct them.")
        feedback.warn(text.format(name=column.name, count=sum(unreadable.values()), texts=quote_commonest(unreadable)))

    numbers = np.array([point or Point() for point in points], dtype=float).reshape(-1, 4)  # x, y, z and EPSG code
    codes = numbers[:, 3].astype(np.int64)  # 0 where none is stated
    return Places(numbers[:, :2], heights=numbers[:, 2], systems=codes if codes.any() else None)


def _are_from_receiver(x_column: Column, y_column: Column) -> bool:
    """Return whether the first place is written as a GPS receiver writes it, such as 00300.441E and 5127.085N.

    The letters alone would not show that, since a mine's grid has them too, as in 1050E.
    """
    for x_cell, y_cell in zip(x_column.cells, y_column.cells):
        if x_cell and y_cell:
            is_longitude = _RECEIVERS_LONGITUDE.fullmatch(str(x_cell).strip())
            is_latitude = _RECEIVERS_LATITUDE.fullmatch(str(y_cell).strip())
            return bool(is_longitude and is_latitude)
    return False


def _as_degrees(places: Places, x_name: str, y_name: str, has_letters: bool, title: str, feedback: Feedback) -> Places:
    """Return places that are named or written as degrees in decimal degrees, with NaN for any that are impossible.

    If most telling rows are too large for degrees, there are three cases. If x and y are swapped, `InputError` is
    raised. If degrees and minutes run together, they are unpacked; that draws a warning unless `has_letters` says that
    both columns state hemispheres. Otherwise the places are returned as they are, as projected coordinates.
    """
    points = places.coordinates
    telling = places.telling
    if not mostly_degrees(points[telling]):
        sound_if_swapped = telling & ~beyond_degrees(points[:, ::-1])
        if 2 * sound_if_swapped.sum() > telling.sum():
            refuse_swapped(points[sound_if_swapped], title)  # raises, unless these are also sound as they stand
        say = feedback.note if has_letters else feedback.warn
        degrees = _unpack_degrees(points, telling, x_name, y_name, say)
        if degrees is None:
            text = tr(
                "'{x}' and '{y}' hold numbers too large for degrees, so they count as projected coordinates. Check "
                "that CRS is theirs, or the samples will lie in the wrong place."
            )
            feedback.warn(text.format(x=x_name, y=y_name))
            return places
        points = degrees

    impossible = beyond_degrees(points)
    lost_rows = impossible & telling
    if lost_rows.any():
        text = tr(
            "{count} rows of {name} have no possible longitude and latitude, and are left out: {places}. Check whether "
            "the two are swapped there, or have lost a decimal point."
        )
        feedback.warn(text.format(count=lost_rows.sum(), name=title, places=listed_places(points[lost_rows])))
    return replace(places, coordinates=np.where(impossible[:, None], np.nan, points), in_degrees=True)


def _unpack_degrees(
    points: np.ndarray, telling: np.ndarray, x_name: str, y_name: str, say: Callable[[str], None]
) -> np.ndarray | None:
    """Return the `points` `(n, 2)` in decimal degrees, reading them as ddmm.mm or else as ddmmss.

    A form must give possible degrees in all the rows that the boolean array `telling` marks. `say` is told which one
    does. If neither does, return `None`.
    """
    for part_count, form in ((2, "ddmm.mm"), (3, "ddmmss")):
        degrees = np.column_stack([degrees_from_packed_digits(numbers, part_count) for numbers in points.T])
        if np.all(np.abs(degrees[telling]) <= (180, 90)):
            text = tr(
                "'{x}' and '{y}' are read as {form}, so {number:.10g} is {degrees:.6f}°. If they are projected "
                "coordinates, rename them to x and y."
            )
            example = telling.argmax()
            say(text.format(x=x_name, y=y_name, form=form, number=points[example, 1], degrees=degrees[example, 1]))
            return degrees
    return None


def _with_systems(places: Places, by_role: dict[str, Column], feedback: Feedback) -> Places:
    """Return the places with each row's EPSG code, or else its UTM zone, if a column states them and they fit.

    `by_role` has the columns beside x and y, under roles such as "EPSG code" and "UTM zone". "any zone" is a column
    that is named just "zone", which counts only if the eastings bear it out.
    """
    if "EPSG code" in by_role:
        codes = read_codes(by_role["EPSG code"])
        if codes_fit(codes[places.telling], places.coordinates[places.telling]):
            return replace(places, systems=codes)
    for role in ("UTM zone", "any zone"):
        if role in by_role:
            is_named_utm = role == "UTM zone"
            zones = read_zones(by_role[role], places.coordinates, places.telling, is_named_utm, feedback)
            if zones is not None:
                return replace(places, systems=zones, zoned=True)
    return places
