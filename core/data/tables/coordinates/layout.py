"""Which columns of a table say where its rows lie, by their names and their first cells."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..names import axis_of, bare, coordinate_pairs
from ..numerals import LONGEST, NUMERAL, number, tidy
from ..table import Table
from .angles import HEMISPHERES, angle
from .wkt import read_point

_EAST, _NORTH = "(?:loca)?(?:longitude|longitud|long|lon|lng)", "(?:loca)?(?:latitude|latitud|lat)"
_HEMISPHERE, _ZONE = "(?:hem|hemi|hemisphere|dir|direction|ref)", "(?:zone|zona|huso|fuseau|fuso)"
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
"""The columns that may complete a pair of coordinates, with patterns for their `bare` names."""

ZONE = re.compile(r"(?:utm ?|zone ?){0,2}(?P<number>0?[1-9]|[1-5][0-9]|60)(?:\.0)? ?(?P<band>[c-hj-np-x]|north|south)?")
CODE = re.compile(r"(?:epsg:? ?)?(?P<code>[0-9]{4,5})(?:\.0)?")
_FEWEST_TO_COMPARE = 10  # places; a judgement
_SAME_AXIS = 0.95  # a rank correlation of coordinates; a judgement, which allows for a few degrees of rotation
_SAME_LAYOUT = 0.5  # a rank correlation of distances; one layout in two projections gives nearly 1


def companion_role(name: str) -> str | None:
    return next((role for role, pattern in COMPANIONS.items() if re.fullmatch(pattern, bare(name))), None)


def text_of(cell: object) -> str:
    """Any cell as `tidy` text."""
    return "" if cell is None else tidy(str(cell)[:LONGEST])


def chosen_pair(table: Table, feedback: Feedback) -> list[int]:
    """The preferred columns of x and y that are filled; none if no columns have such names."""
    pairs = [pair for pair in coordinate_pairs(table.names) if not _is_minutes(table, pair)]
    if len(pairs) < 2:
        return list(pairs[0]) if pairs else []
    places = {pair: np.column_stack([_rough_numbers(table, index) for index in pair]) for pair in pairs}
    filled = {pair: np.isfinite(points).all(axis=1) & points.any(axis=1) for pair, points in places.items()}
    sure = [pair for pair in pairs if not _is_doubtful(table, pair) and filled[pair].any()]
    most = max(filled[pair].sum() for pair in sure or pairs)
    chosen = next(pair for pair in sure or pairs if 2 * filled[pair].sum() >= most)
    for other in sure:
        if other == chosen:
            continue
        names = {"used": _pair_names(table, chosen), "other": _pair_names(table, other), "name": table.title}
        both = filled[chosen] & filled[other]
        if _layouts_differ(places[chosen][both], places[other][both]):
            text = tr(
                "{name} has two pairs of coordinates that lay its rows out differently: {used}, and {other}. Choose "
                "one with X_FIELD and Y_FIELD."
            )
            raise InputError(text.format(**names))
        if np.any(filled[other] & ~filled[chosen]):
            text = tr(
                "Some rows of {name} have a place only in {other}. They are left out, since the coordinates are "
                "{used}. Fill those in, or choose the others with X_FIELD and Y_FIELD."
            )
            feedback.warn(text.format(**names))
    return list(chosen)


def point_column(table: Table) -> list[int]:
    """The first column that holds mostly points as well-known text, if there is one."""
    for index in range(len(table.names)):
        cells = _filled_cells(table, index)
        if 2 * sum(read_point(cell) is not None for cell in cells) > len(cells):
            return [index]
    return []


def companions(table: Table, pair: Sequence[int]) -> list[int]:
    """The columns that complete the `pair`: of minutes, seconds and hemispheres, or of zones or EPSG codes."""
    axes = [axis_of(table.names[index]) for index in pair]
    in_degrees = any(axis and axis.in_degrees for axis in axes)
    by_role: dict[str, int] = {}
    for index, name in enumerate(table.names):
        role = None if index in pair else companion_role(name)
        if role is None or role.startswith(("east", "north")) != in_degrees:
            continue
        texts = [text_of(cell) for cell in _filled_cells(table, index)]
        if 2 * sum(_fits(role, text) for text in texts) > len(texts):
            by_role.setdefault(role, index)
    if not all(_is_whole(table, index) for index in pair):  # so `lat_min` is the least latitude
        by_role = {role: index for role, index in by_role.items() if not role.endswith(("minutes", "seconds"))}
    return list(by_role.values())


def _fits(role: str, text: str) -> bool:
    if role.endswith("side"):
        return text in HEMISPHERES
    return bool(re.fullmatch(ZONE if role.endswith("zone") else CODE if role == "EPSG code" else NUMERAL, text))


def _filled_cells(table: Table, index: int) -> list[object]:
    return [row[index] for row in table.head if index < len(row) and row[index] not in (None, "")]


def _rough_numbers(table: Table, index: int) -> np.ndarray:
    """The first cells of a coordinate as numbers, or NaN. That is enough to compare columns by."""
    numbers = np.full(len(table.head), np.nan)
    for at, row in enumerate(table.head):
        text = text_of(row[index]) if index < len(row) else ""
        if degrees := angle(text):
            numbers[at] = degrees[0]
        elif (numeral := re.match(NUMERAL, text)) and (value := number(numeral[0], ",.")) is not None:
            numbers[at] = value
    return numbers


def _is_whole(table: Table, index: int) -> bool:
    return not np.any(_rough_numbers(table, index) % 1 > 0)


def _is_minutes(table: Table, pair: Sequence[int]) -> bool:
    """Whether the pair is `lon_m` and `lat_m`, beside columns of the degrees."""
    are_minutes = all((companion_role(table.names[index]) or "").endswith("minutes") for index in pair)
    return are_minutes and not np.any(_rough_numbers(table, pair[0]) >= 60)


def _is_doubtful(table: Table, pair: Sequence[int]) -> bool:
    axis = axis_of(table.names[pair[0]])
    return axis is None or axis.doubtful


def _pair_names(table: Table, pair: Sequence[int]) -> str:
    return ", ".join(f"'{table.names[index]}'" for index in pair)


def _layouts_differ(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether rows that are near each other in one pair `(n, 2)` are not so in the other.

    A pair that gives many rows the same place, such as that of their site, is not compared. Nor are eastings that
    jump from zone to zone, so it is enough that one axis agrees.
    """
    distinct = np.unique(first, axis=0, return_index=True)[1]
    first, second = first[np.sort(distinct)], second[np.sort(distinct)]
    if len(first) < _FEWEST_TO_COMPARE or 2 * len(np.unique(second, axis=0)) < len(first):
        return False
    if _are_crossed(first, second):
        return True
    rows, others = np.triu_indices(len(first), 1)
    steps = [np.abs(points[rows] - points[others]) for points in (first, second)]
    distances = [one for step in steps for one in (*step.T, np.hypot(*step.T))]
    if not all(np.ptp(one) for one in distances):
        return False
    return bool(_rank_correlations(distances)[:3, 3:].max() < _SAME_LAYOUT)


def _are_crossed(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether the x of one pair is the y of the other, as where a national grid calls the northing X."""
    if not (np.ptp(first, axis=0).all() and np.ptp(second, axis=0).all()):
        return False
    (x_with_x, x_with_y), (y_with_x, y_with_y) = _rank_correlations([*first.T, *second.T])[:2, 2:]
    return bool(min(x_with_y, y_with_x) > _SAME_AXIS > max(x_with_x, y_with_y))


def _rank_correlations(columns: Sequence[np.ndarray]) -> np.ndarray:
    return np.corrcoef([np.searchsorted(np.sort(column), column) for column in columns])
