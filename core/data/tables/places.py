"""Where a table's rows lie: which columns say so, and what their cells mean."""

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
from .columns import Column, Rules, quoted
from .coordinates.angles import unpacked
from .coordinates.axes import Coordinate, read_coordinate
from .coordinates.degrees import beyond_degrees, listed_places, mostly_degrees, refuse_swapped
from .coordinates.layout import chosen_pair, companion_role, companions, point_column
from .coordinates.positions import Places
from .coordinates.systems import codes_fit, read_codes, read_zones
from .coordinates.wkt import Point, read_point
from .names import axis_of, bare, matches
from .table import Table

HEIGHT = "z"
"""The name under which the points' Z is a field, unless the table or the layer has one of that name."""

_RECEIVERS_LONGITUDE = re.compile(r"[0-9]{5}[.,][0-9]{3,} ?[EWew]")  # dddmm.mmm, as in an NMEA sentence
_RECEIVERS_LATITUDE = re.compile(r"[0-9]{4}[.,][0-9]{3,} ?[NSns]")


def place_columns(table: Table, axes: Sequence[tuple[str, str]], feedback: Feedback) -> list[int]:
    """The columns that `read_places` needs; none if there are none. `axes` are X_FIELD and Y_FIELD, if given.

    They are x and y, followed by any columns of zones, minutes and the like; or else one column of points as text.
    """
    pair = [table.index(name, parameter, feedback) for parameter, name in axes]
    if pair:
        _warn_of_crossed(table.names[pair[0]], table.names[pair[1]], feedback)
    else:
        pair = chosen_pair(table, feedback)
        is_empty = not any(row[index] not in (None, "") for row in table.head for index in pair if index < len(row))
        if is_empty and (points := point_column(table)):
            return points
    return [*pair, *companions(table, pair)] if pair else []


def _warn_of_crossed(x: str, y: str, feedback: Feedback) -> None:
    """The names x and y alone prove nothing, since many national grids call the northing X."""
    axis = axis_of(x)
    if axis and axis.is_north and (axis.rank > 0 or "x" in bare(x)):
        text = tr(
            "X_FIELD is '{x}', which is named as a northing, so the map may be mirrored. X_FIELD is the easting or "
            "longitude: swap it with Y_FIELD, '{y}'."
        )
        feedback.warn(text.format(x=x, y=y))


def without_places(table: Table) -> InputError:
    text = tr(
        "{name} has no geometry, and no fields named as coordinates are, such as x and y. Give X_FIELD and Y_FIELD "
        "from among: {names}."
    )
    return InputError(text.format(name=table.title, names=table.listed))


def has_heights(table: Table) -> bool:
    """Whether the table has a column of points as text, and those have a Z."""
    cells = (row[index] for index in point_column(table) for row in table.head if index < len(row))
    return any(point and np.isfinite(point.z) for point in map(read_point, cells))


def split_heights(
    fields: Sequence[tuple[str, str]], table: Table, indices: Sequence[int]
) -> tuple[list[tuple[str, str]], list[str]]:
    """The `fields` that name columns, and the names of those that mean the Z of the points in the columns `indices`."""
    if len(indices) != 1 or matches(table.names, HEIGHT) or not has_heights(table):
        return list(fields), []
    heights = [name for _, name in fields if matches([HEIGHT], name)]
    return [field for field in fields if field[1] not in heights], heights


def rows_with_values(fields: Sequence[tuple[str, str]], columns: Sequence[Column], rules: Rules) -> np.ndarray | None:
    """Which rows say anything in the first of the `fields`; `None` unless that is a field of values."""
    if not fields or fields[0][0] not in ("FIELD", "TEST_FIELD"):
        return None
    missing = {class_label(code).casefold() for code in rules.missing} | {""}

    def is_value(cell: object) -> bool:
        text = class_label(cell).casefold()
        return text not in missing and not FOR_MISSING.fullmatch(text)

    # A non-detect may have nothing but its flag.
    flags = [
        flag for role in ("flag", "text", "detected", "undetected") for flag in columns[0].companions.get(role, ())
    ]
    return np.any([column.coded().each(is_value, bool) for column in (columns[0], *flags)], axis=0)


def read_places(
    columns: Sequence[Column], title: str, rules: Rules, feedback: Feedback, used: np.ndarray | None = None
) -> Places:
    """From the `place_columns` of the table that has this `title`.

    Only the `used` rows, by default all, decide what the numbers mean.
    """
    if used is None or not used.any():
        used = np.ones(len(columns[0].cells), dtype=bool)
    if len(columns) == 1:
        return replace(_from_points(columns[0], title, feedback), used=used)
    x, y, *others = columns
    text = tr("{name} has no geometry, so its fields '{x}' and '{y}' are the coordinates.")
    feedback.note(text.format(name=title, x=x.name, y=y.name))
    by_role = {companion_role(column.name) or "": column for column in others}

    def coordinate(column: Column, direction: str) -> Coordinate:
        parts = {role.split()[1]: part for role, part in by_role.items() if role.startswith(direction)}
        return read_coordinate(column, parts, used, rules, feedback)

    east, north = coordinate(x, "east"), coordinate(y, "north")
    if east.letters and north.letters and east.letters <= {"n", "s"} and north.letters <= {"e", "w"}:
        (x, east), (y, north) = (y, north), (x, east)
    places = Places(np.column_stack([east.numbers, north.numbers]), unit=x.unit, used=used)
    if east.is_angle or north.is_angle or _named_as_degrees(x.name, y.name) or _from_receiver(x, y):
        return _as_degrees(places, x.name, y.name, bool(east.letters and north.letters), title, feedback)
    return _with_systems(places, by_role, feedback)


def _named_as_degrees(x: str, y: str) -> bool:
    """A long name needs its partner, since `long_section` is no longitude."""
    east, north = axis_of(x), axis_of(y)
    return bool(east and east.in_degrees and (not east.is_long or (north and north.in_degrees)))


def _from_points(column: Column, title: str, feedback: Feedback) -> Places:
    text = tr("{name} has no geometry, so its field '{field}' gives the points.")
    feedback.note(text.format(name=title, field=column.name))
    points = [read_point(cell) for cell in column.cells]
    unread = Counter(str(cell) for cell, point in zip(column.cells, points) if point is None and class_label(cell))
    if unread:
        text = tr("'{name}': {count} cells are not single points, and their rows are left out: {texts}. Correct them.")
        feedback.warn(text.format(name=column.name, count=sum(unread.values()), texts=quoted(unread)))
    numbers = np.array([point or Point() for point in points], dtype=float).reshape(-1, 4)
    codes = numbers[:, 3].astype(np.int64)
    return Places(numbers[:, :2], heights=numbers[:, 2], systems=codes if codes.any() else None)


def _from_receiver(x: Column, y: Column) -> bool:
    """Whether the first place is written as a GPS receiver writes it. A mine's grid has letters too, as in 1050E."""
    pairs = ((str(east).strip(), str(north).strip()) for east, north in zip(x.cells, y.cells) if east and north)
    east, north = next(pairs, ("", ""))
    return bool(_RECEIVERS_LONGITUDE.fullmatch(east) and _RECEIVERS_LATITUDE.fullmatch(north))


def _as_degrees(places: Places, x: str, y: str, has_letters: bool, title: str, feedback: Feedback) -> Places:
    """For places that are named or written as degrees. Most rows decide whether they are, and the rest is left out."""
    points, telling = places.coordinates, places.telling
    if not mostly_degrees(points[telling]):
        sound_if_swapped = telling & ~beyond_degrees(points[:, ::-1])
        if 2 * sound_if_swapped.sum() > telling.sum():
            refuse_swapped(points[sound_if_swapped], title)
        degrees = _unpacked(points, telling, x, y, feedback.note if has_letters else feedback.warn)
        if degrees is None:
            text = tr("'{x}' and '{y}' hold numbers too large for degrees, so they count as projected coordinates.")
            feedback.warn(text.format(x=x, y=y))
            return places
        points = degrees
    impossible = beyond_degrees(points)
    if np.any(lost := impossible & telling):
        text = tr(
            "{count} rows of {name} have no possible longitude and latitude, and are left out: {places}. Check whether "
            "the two are swapped there, or have lost a decimal point."
        )
        feedback.warn(text.format(count=lost.sum(), name=title, places=listed_places(points[lost])))
    return replace(places, coordinates=np.where(impossible[:, None], np.nan, points), in_degrees=True)


def _unpacked(points: np.ndarray, telling: np.ndarray, x: str, y: str, say: Callable[[str], None]) -> np.ndarray | None:
    """Decimal degrees, if all `telling` rows can be degrees and minutes in one number, perhaps with seconds."""
    for parts, form in ((2, "ddmm.mm"), (3, "ddmmss")):
        degrees = np.column_stack([unpacked(numbers, parts) for numbers in points.T])
        if np.all(np.abs(degrees[telling]) <= (180, 90)):
            text = tr(
                "'{x}' and '{y}' are read as {form}, so {number:.10g} is {degrees:.6f}°. If they are projected "
                "coordinates, rename them to x and y."
            )
            first = telling.argmax()
            say(text.format(x=x, y=y, form=form, number=points[first, 1], degrees=degrees[first, 1]))
            return degrees
    return None


def _with_systems(places: Places, by_role: dict[str, Column], feedback: Feedback) -> Places:
    """With the EPSG codes or else the zones that the columns of these roles state."""
    if "EPSG code" in by_role:
        codes = read_codes(by_role["EPSG code"])
        if codes_fit(codes[places.telling], places.coordinates[places.telling]):
            return replace(places, systems=codes)
    for role in ("UTM zone", "any zone"):
        if role in by_role:
            zones = read_zones(by_role[role], places.coordinates, places.telling, role == "UTM zone", feedback)
            if zones is not None:
                return replace(places, systems=zones, zoned=True)
    return places
