"""Which columns of flags, units and limits belong to which column of values.

A companion may carry its value's name, as `Cd_flag` does. One that does not belongs to the only value there is.
Among several values, a flag belongs to the one that it fits: non-detects are empty or low. Failing that, a companion
belongs to its neighbour. Flags that remain without an owner are reported, since they may hide non-detects.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..laboratory import BELOW, read_entry
from ..names import label
from ..numerals import number
from ..units import unit_of
from .flags import answer, are_answers, is_operator, meaning
from .layout import Layout, are_flags
from .roles import bare, named_roles, role_by_name

COMPANION_ROLES = (
    "text",
    "unit",
    "flag",
    "detected",
    "undetected",
    "limit",
    "detection limit",
    "limit unit",
    "at least",
    "at most",
)
_SHAPEFILE_NAME = 10  # bytes, to which a shapefile cuts the names of its fields
_NOT_MEASURED = re.compile(r"(object|feature|o|f|g|ogcf|row|record)?(id|no|nr|num|number|index)|field[0-9]+|")
_FEWEST_ALIKE = 3  # flagged rows, to show which values a flag belongs to


@dataclass(frozen=True, eq=False)
class Companions:
    """For each column of values, its companions by role. `doubtful` are flags that may or may not be its own."""

    owned: dict[int, dict[str, list[int]]] = field(default_factory=dict)
    doubtful: dict[int, list[int]] = field(default_factory=dict)

    def give(self, value: int, role: str, column: int) -> None:
        self.owned[value].setdefault(role, []).append(column)


def companions(layout: Layout, asked: Collection[int] = ()) -> Companions:
    """Those of all columns that hold measurements, and of the `asked` ones whatever they hold."""
    candidates = [index for index in range(len(layout.table.names)) if index in asked or _is_measured(layout, index)]
    by_name = {
        index: owner
        for index in range(len(layout.table.names))
        if index not in asked and index not in layout.places and (owner := _named_owner(layout, index, candidates))
    }
    values = [index for index in candidates if index not in by_name]
    result = Companions({value: {} for value in values})
    for index, (value, role) in by_name.items():
        if value in values:
            _give(result, layout, [value], role, index)
    # In a long table, the numbers beside the result are dilutions, weights and the like.
    results = [value for value in values if layout.roles.get(value) == "value"]
    for role in COMPANION_ROLES:
        unnamed = [index for index in _of_role(layout, role) if index not in by_name and index not in values]
        for index in unnamed:
            if results:
                for value in results:
                    _give(result, layout, [value], role, index)
            else:
                _give(result, layout, _owners(layout, index, role, unnamed, values), role, index)
    for value, owned in result.owned.items():
        if len(owned.get("unit", ())) > 1:
            owned["unit"].sort(key=lambda index: index not in by_name and index != layout.first("unit", like=value))
    return result


def _of_role(layout: Layout, role: str) -> list[int]:
    """Also the repeats of a name, which QGIS and R tell apart by a number: `Q`, `Q_1`, `Q.2`."""
    names = layout.table.names
    repeats = [
        index
        for index, name in enumerate(names)
        if index not in layout.roles and _unnumbered(name) != name and role_by_name(_unnumbered(name)) == role
    ]
    return [*layout.all(role), *repeats]


def _unnumbered(name: str) -> str:
    return re.sub(r"[_. ]*[0-9]+$", "", name)


def _is_measured(layout: Layout, index: int) -> bool:
    if index in layout.places or layout.roles.get(index, "value") != "value":
        return False
    if index in layout.roles:
        return True
    name = layout.table.names[index]
    if _NOT_MEASURED.fullmatch(bare(name)) or role_by_name(_unnumbered(name)) in COMPANION_ROLES:
        return False
    return layout.holds_numbers(index) or not layout.cells(index)


def stem(name: str) -> str:
    """The name without its unit: `Zn` for `Zn (mg/kg)` and `Zn_ppm`."""
    for pattern in (
        r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]",
        r"(.+?)[_ ,]+([^_ ]+(?:_[a-zA-Z]{1,2})?)",
        r"(.+?)[ ,]+(\S+/.+)",
    ):
        parts = re.fullmatch(pattern, name)
        if parts and len(unit := unit_of(parts[2].replace("_", "/"))) > 0 and unit not in ("t", "g"):
            return parts[1]
    return name


def _named_owner(layout: Layout, index: int, values: Sequence[int]) -> tuple[int, str] | None:
    """The value whose name this column carries, and the role that the rest of its name gives it."""
    names = layout.table.names
    if layout.roles.get(index) == "none":
        return None
    name = names[index].casefold()
    options = []
    for value in values:
        whole = names[value].casefold()
        for part in {whole, stem(whole), re.sub(r"[_ ](result|value|conc|va)$", "", whole)}:
            if value == index or not part or part not in name:
                continue
            for text in (name, stem(name)):
                rest = re.fullmatch(rf"{re.escape(part)}[\W_]+(.*)|(.+?)[\W_]+{re.escape(part)}", text)
                if rest and (role := _role_of_rest(layout, index, rest[1] or rest[2] or "")):
                    options.append((len(part), part == whole, -abs(value - index), value, role))
    return max(options)[3:] if options else None


def _role_of_rest(layout: Layout, index: int, rest: str) -> str | None:
    if index in layout.stated:
        return layout.roles[index] if layout.roles[index] in COMPANION_ROLES else None
    for role, _, doubtful in named_roles(rest):
        if role in COMPANION_ROLES and not doubtful:
            return role
    if layout.roles.get(index) in ("flag", "unit"):
        return layout.roles[index]
    if rest and len(layout.table.names[index].encode()) == _SHAPEFILE_NAME:
        cut_short = ("at least", "at most") if len(rest) > 3 and rest.startswith("at_") else ("flag", "unit")
        if len(rest) > 3 or not layout.holds_numbers(index):
            return next((role for role in cut_short if role.startswith(rest.replace("_", " "))), None)
    return None


def _owners(layout: Layout, index: int, role: str, alike: Sequence[int], values: Sequence[int]) -> list[int]:
    """The values that a companion without a value's name may belong to. `alike` are all such columns of its role."""
    values = [value for value in values if layout.cells(value)] or list(values)
    before = [value for value in values if value < index][-1:]
    after = [value for value in values if value > index][:1]
    if len(values) < 2:
        return list(values)
    if role in ("flag", "detected", "undetected"):
        fitting = [value for value in values if _fits(layout, _flagged(layout, index, role), value)]
        if len(fitting) == 1:
            return fitting
        values = fitting or values
    if len(alike) > 1:  # the pattern repeats, and its ends show on which side the companions stand
        leading, trailing = min(alike) < min(values), max(alike) > max(values)
        if leading != trailing:
            return (after if leading else before) or list(values)
    touching = [value for value in (*before, *after) if value in values and _touch(layout, index, value)]
    if len(touching) == 2:  # a sign is written before its number, and anything else after it
        return after if any(map(is_operator, layout.cells(index))) else before
    return touching or list(values)


def _touch(layout: Layout, first: int, second: int) -> bool:
    """Whether only other companions stand between two columns."""
    between = range(min(first, second) + 1, max(first, second))
    return all(layout.roles.get(index) in COMPANION_ROLES for index in between)


def _give(result: Companions, layout: Layout, owners: Sequence[int], role: str, index: int) -> None:
    """Give a companion to its only owner, or note the doubt."""
    name, cells = layout.table.names[index], layout.cells(index)
    if role == "unit":
        # It may be a unit of rock or of soil.
        measures = not cells or index in layout.stated or any(unit_of(label(cell)) for cell in cells)
        for owner in owners:
            if (measures or layout.roles.get(owner) == "value") and (len(owners) == 1 or not layout.table.units[owner]):
                result.give(owner, role, index)
        return
    if role == "flag" and are_answers(cells) and set(cells) != {"N"}:
        # Yes may mean detected or not, or something else altogether.
        levels = [[answer(cell) == level for cell in _head(layout, index)] for level in (1, -1)]
        doubted = [owner for owner in owners if any(_fits(layout, rows, owner, _FEWEST_ALIKE) for rows in levels)]
    elif role == "flag" and not _is_surely_flags(layout, index, name):
        # The letters may be classes, such as U for silt.
        flagged = _flagged(layout, index, role)
        fitting = [owner for owner in owners if _fits(layout, flagged, owner, _FEWEST_ALIKE)]
        doubted = [] if len(fitting) == 1 else list(owners)
        if len(fitting) == 1:
            result.give(fitting[0], role, index)
    elif len(owners) == 1:
        result.give(owners[0], role, index)
        doubted = []
    else:
        doubted = list(owners) if role in ("detected", "undetected") or (role == "flag" and are_flags(cells)) else []
    for owner in doubted:
        result.doubtful.setdefault(owner, []).append(index)


def _is_surely_flags(layout: Layout, index: int, name: str) -> bool:
    parts = [name, _unnumbered(name), *re.split(r"[\W_]+", name)]
    cells = layout.cells(index)
    spelled_out = any(is_operator(cell) or (meaning(cell) == BELOW and len(label(cell)) > 1) for cell in cells)
    return index in layout.stated or not cells or spelled_out or any(role_by_name(part) == "flag" for part in parts)


def _head(layout: Layout, index: int) -> list[object]:
    return [row[index] if index < len(row) else None for row in layout.table.head]


def _flagged(layout: Layout, index: int, role: str) -> list[bool]:
    """Which of the first rows the column marks as non-detects."""
    level = {"detected": -1, "undetected": 1}.get(role)
    return [meaning(cell) == BELOW if level is None else answer(cell) == level for cell in _head(layout, index)]


def _fits(layout: Layout, flagged: Sequence[bool], value: int, fewest: int = 1) -> bool:
    """Whether the `flagged` rows look like this column's non-detects: empty, or a few low numbers again and again."""
    numbers, marked = np.array([_number(cell) for cell in _head(layout, value)]), np.array(flagged, dtype=bool)
    limits, others = numbers[marked & np.isfinite(numbers)], numbers[~marked & np.isfinite(numbers)]
    if marked.sum() < fewest or not len(others):
        return False
    if not len(limits):
        return True
    if layout.roles.get(value) == "value" and layout.all("substance"):  # limits of all sizes stand among the results
        return 2 * len(np.unique(limits)) <= len(limits)
    repeated = len(np.unique(limits)) <= (len(limits) + 1) // 2
    return bool(repeated and np.median(limits) <= np.quantile(others, 0.25) and np.ptp(others) > 0)


def _number(cell: object) -> float:
    if isinstance(cell, (int, float)):
        return float(cell)
    entry = read_entry(cell) if isinstance(cell, str) else None
    value = number(entry.numeral, ",.") if entry and entry.numeral else None
    return np.nan if value is None else value
