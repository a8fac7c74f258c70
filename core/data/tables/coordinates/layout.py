"""Choosing the columns that say where a table's rows lie.

A table may have several pairs of coordinates, of which some are empty or give only the place of the whole site. Their
names set an order of preference, and the table's *head*, its first rows, shows which are filled and whether they agree.
A *pair* is the indices of the columns of x and y. Its *companions* are the columns that complete it, each in a *role*:
minutes, seconds, a hemisphere (its "side"), a UTM zone or an EPSG code.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..formats.batches import column_of
from ..names import axis_of, bare_name, coordinate_pairs
from ..numerals import LONGEST, NUMERAL, numeral_value, tidy_text
from ..table import Table
from .angles import HEMISPHERES, parse_angle
from .wkt import read_point

_EAST = "(?:loca)?(?:longitude|longitud|long|lon|lng)"
_NORTH = "(?:loca)?(?:latitude|latitud|lat)"
_HEMISPHERE = "(?:hem|hemi|hemisphere|dir|direction|ref)"
_ZONE = "(?:zone|zona|huso|fuseau|fuso)"
COMPANIONS = {
    "east minutes": f"{_EAST}(?:m|min|mins|minutes?)",
    "north minutes": f"{_NORTH}(?:m|min|mins|minutes?)",
    "east seconds": f"{_EAST}(?:s|sec|secs|seconds?)",
    "north seconds": f"{_NORTH}(?:s|sec|secs|seconds?)",
    "east side": f"(?:gps)?{_EAST}(?:{_HEMISPHERE}|ew)|ew",
    "north side": f"(?:gps)?{_NORTH}(?:{_HEMISPHERE}|ns)|ns",
    "UTM zone": f"(?:utm|mga|amg){_ZONE}(?:number|no)?|{_ZONE}utm|huso|fuseau|fuso",
    "any zone": f"(?:grid|map)?{_ZONE}",
    "EPSG code": "(?:crs)?epsg(?:code)?|srid|crs",
}
"""The roles of companions, with patterns for their bare names: letters and digits alone, in lower case."""

ZONE = re.compile(r"(?:utm ?|zone ?){0,2}(?P<number>0?[1-9]|[1-5][0-9]|60)(?:\.0)? ?(?P<band>[c-hj-np-x]|north|south)?")
"""Matches a cell in lower case that states a UTM zone, perhaps with its latitude band or hemisphere."""

CODE = re.compile(r"(?:epsg:? ?)?(?P<code>[0-9]{4,5})(?:\.0)?")
"""Matches a cell in lower case that states an EPSG code."""

_FEWEST_TO_COMPARE = 10  # places; a judgement
_SAME_AXIS = 0.95  # a rank correlation of coordinates; a judgement, which allows for a few degrees of rotation
_SAME_LAYOUT = 0.5  # a rank correlation of distances; a judgement, as one layout in two projections gives nearly 1


def companion_role(name: str) -> str | None:
    """Return the first role in `COMPANIONS` that a column's name fits, or `None`."""
    return next((role for role, pattern in COMPANIONS.items() if re.fullmatch(pattern, bare_name(name))), None)


def text_of(cell: object) -> str:
    """Return any cell as short `tidy_text` text, in lower case with single spaces. `None` gives empty text."""
    return "" if cell is None else tidy_text(str(cell)[:LONGEST])


def chosen_pair(table: Table, feedback: Feedback) -> list[int]:
    """Return the indices of the columns of x and y, or an empty list if no columns are named so.

    Of several pairs, the preferred one is taken that has at least half as many places in the head as the fullest. Pairs
    with doubtful names, such as E and N, count only if no other is filled. Raise `InputError` if another pair with
    sure names lays the rows out differently.
    """
    # The pairs come in their order of preference.
    pairs = [pair for pair in coordinate_pairs(table.names) if not _is_minutes(table, pair)]
    if len(pairs) < 2:
        return list(pairs[0]) if pairs else []

    places = {}
    has_place = {}
    for pair in pairs:
        points = np.column_stack([_rough_numbers(table, index) for index in pair])
        places[pair] = points
        has_place[pair] = np.isfinite(points).all(axis=1) & points.any(axis=1)  # 0, 0 is no place
    sure_pairs = [pair for pair in pairs if not _is_doubtful(table, pair) and has_place[pair].any()]
    candidates = sure_pairs or pairs
    most_places = max(has_place[pair].sum() for pair in candidates)
    chosen = next(pair for pair in candidates if 2 * has_place[pair].sum() >= most_places)

    for rival in sure_pairs:
        if rival == chosen:
            continue
        names = {"used": _pair_names(table, chosen), "other": _pair_names(table, rival), "name": table.title}
        shared_rows = has_place[chosen] & has_place[rival]
        if _layouts_differ(places[chosen][shared_rows], places[rival][shared_rows]):
            text = tr(
                "{name} has two pairs of coordinates that lay its rows out differently: {used}, and {other}. Choose "
                "one with X_FIELD and Y_FIELD."
            )
            raise InputError(text.format(**names))
        if np.any(has_place[rival] & ~has_place[chosen]):
            text = tr(
                "Some rows of {name} have a place only in {other}. They are left out, since the coordinates are "
                "{used}. Fill those in, or choose the others with X_FIELD and Y_FIELD."
            )
            feedback.warn(text.format(**names))
    return list(chosen)


def point_column(table: Table) -> list[int]:
    """Return a list of the index of the first column that holds mostly points as well-known text, or an empty list."""
    for index in range(len(table.names)):
        cells = filled_cells(table, index)
        point_count = sum(read_point(cell) is not None for cell in cells)
        if 2 * point_count > len(cells):
            return [index]
    return []


def companions(table: Table, pair: Sequence[int]) -> list[int]:
    """Return the indices of the columns that complete the `pair`, at most one for each role.

    A pair that is named as degrees may have minutes, seconds and hemispheres, and any other may have zones or EPSG
    codes. A companion must be named for its role, and most of its cells in the head must fit that role.
    """
    axes = [axis_of(table.names[index]) for index in pair]
    in_degrees = any(axis and axis.in_degrees for axis in axes)
    by_role: dict[str, int] = {}
    for index, name in enumerate(table.names):
        role = companion_role(name)
        if role is None or index in pair:
            continue
        completes_degrees = role.startswith(("east", "north"))
        if completes_degrees != in_degrees:
            continue
        texts = [text_of(cell) for cell in filled_cells(table, index)]
        if 2 * sum(_fits_role(role, text) for text in texts) > len(texts):
            by_role.setdefault(role, index)

    # Beside degrees with decimals, `lat_min` is the least latitude and not its minutes.
    if not all(_holds_whole_numbers(table, index) for index in pair):
        by_role = {role: index for role, index in by_role.items() if not role.endswith(("minutes", "seconds"))}
    return list(by_role.values())


def _fits_role(role: str, text: str) -> bool:
    """Return whether a cell, as `text_of` gives it, is what a companion of that role should hold."""
    if role.endswith("side"):
        return text in HEMISPHERES
    if role.endswith("zone"):
        return bool(ZONE.fullmatch(text))
    if role == "EPSG code":
        return bool(CODE.fullmatch(text))
    return bool(re.fullmatch(NUMERAL, text))


def filled_cells(table: Table, index: int) -> list[object]:
    """Return the cells of a column in the table's head, less the empty ones."""
    return [cell for cell in column_of(table.head, index) if cell not in (None, "")]


def _rough_numbers(table: Table, index: int) -> np.ndarray:
    """Return a coordinate's number for each row of the head, or NaN.

    A cell gives its angle or else the number that it starts with, and the decimal mark is guessed for each cell. That
    is enough to compare columns by.
    """
    numbers = np.full(len(table.head), np.nan)
    for row, cell in enumerate(column_of(table.head, index)):
        text = text_of(cell)
        if degrees_and_letter := parse_angle(text):
            numbers[row] = degrees_and_letter[0]
        elif numeral := re.match(NUMERAL, text):
            value = numeral_value(numeral[0], ",.")  # the last mark is the decimal one
            if value is not None:
                numbers[row] = value
    return numbers


def _holds_whole_numbers(table: Table, index: int) -> bool:
    """Return whether no number in the head of a column has a fraction."""
    numbers = _rough_numbers(table, index)
    return not np.any(numbers > np.floor(numbers))  # NumPy 1.20 would warn of the remainder of NaN


def _is_minutes(table: Table, pair: Sequence[int]) -> bool:
    """Return whether a pair such as `lon_m` and `lat_m` holds minutes and not metres: whether its x stays below 60."""
    roles = [companion_role(table.names[index]) or "" for index in pair]
    if not all(role.endswith("minutes") for role in roles):
        return False
    return not np.any(_rough_numbers(table, pair[0]) >= 60)


def _is_doubtful(table: Table, pair: Sequence[int]) -> bool:
    """Return whether the pair's names may well mean something else, as N may be nitrogen."""
    axis = axis_of(table.names[pair[0]])
    return axis is None or axis.doubtful


def _pair_names(table: Table, pair: Sequence[int]) -> str:
    """Return the names of the pair's columns in quotes, for a message."""
    return ", ".join(f"'{table.names[index]}'" for index in pair)


def _layouts_differ(points: np.ndarray, rival_points: np.ndarray) -> bool:
    """Return whether two sets of coordinates `(n, 2)` of the same rows cannot be the same places in two systems.

    They cannot if x and y are crossed, or if rows that are near each other in one set are not so in the other. For
    that, the separations of every two rows in x, in y and in the plane are compared by their rank correlation. Eastings
    may jump from zone to zone, so it is enough that any one separation agrees with any of the rival's.

    The answer is False if there are too few places to tell, or if the rival gives many rows the same place, such as
    that of their site.
    """
    distinct_rows = np.sort(np.unique(points, axis=0, return_index=True)[1])
    points, rival_points = points[distinct_rows], rival_points[distinct_rows]
    if len(points) < _FEWEST_TO_COMPARE or 2 * len(np.unique(rival_points, axis=0)) < len(points):
        return False
    if _are_crossed(points, rival_points):
        return True

    separations = [*_separations(points), *_separations(rival_points)]
    if not all(np.ptp(separation) for separation in separations):  # a constant has no correlation
        return False
    between_sets = _rank_correlations(separations)[:3, 3:]
    return bool(between_sets.max() < _SAME_LAYOUT)


def _separations(points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the distances in x, in y and in the plane between every two of the points `(n, 2)`."""
    rows, later_rows = np.triu_indices(len(points), 1)
    in_x, in_y = np.abs(points[rows] - points[later_rows]).T
    return in_x, in_y, np.hypot(in_x, in_y)


def _are_crossed(points: np.ndarray, rival_points: np.ndarray) -> bool:
    """Return whether the x of each set `(n, 2)` follows the y of the other, as where a grid calls the northing X."""
    if not (np.ptp(points, axis=0).all() and np.ptp(rival_points, axis=0).all()):
        return False
    between_sets = _rank_correlations([*points.T, *rival_points.T])[:2, 2:]
    (x_with_x, x_with_y), (y_with_x, y_with_y) = between_sets
    return bool(min(x_with_y, y_with_x) > _SAME_AXIS > max(x_with_x, y_with_y))


def _rank_correlations(columns: Sequence[np.ndarray]) -> np.ndarray:
    """Return the matrix of Spearman's correlations between the columns. Tied values share the lowest of their ranks."""
    return np.corrcoef([np.searchsorted(np.sort(column), column) for column in columns])
