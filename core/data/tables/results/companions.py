"""Which columns of flags, units and limits belong to which column of values.

A companion may carry its value's name, as `Cd_flag` does, or stand in a table whose values are named as results. Any
other must earn its place. Flags belong to the value that they fit, since non-detects are empty or low; a letter may
well be a class of soil, and ND a substance that was never detected. Where the rows cannot tell, a companion belongs to
its neighbour. Flags that remain in doubt are reported, since they may hide non-detects.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from ..laboratory import BELOW, read_entry
from ..names import label
from ..numerals import number
from ..units import is_ratio, unit_of
from .flags import answer, are_answers, is_operator, meaning
from .layout import Layout, are_flags
from .roles import SHAPEFILE_NAME, bare, named_roles
from .shared_units import SHARED_UNIT
from .vocabulary import is_common_substance

_MARKING = ("flag", "detected", "undetected")
COMPANION_ROLES = ("text", "unit", *_MARKING, "limit", "detection limit", "limit unit", "at least", "at most")
_OTHER_NUMBERS = ("top", "bottom", "depth", "ground")
_NOT_MEASURED = re.compile(
    r"(object|feature|o|f|g|ogcf|row|record|reading|run)?(id|no|nr|num|number|index)|field[0-9]+|"
)
_FEWEST_ALIKE = 3  # flagged rows, to show which values a flag belongs to


class _Fit(IntEnum):
    """How much some flagged rows look like a column's non-detects."""

    NOT = 0  # they are values like any other
    UNTOLD = 1  # too few are flagged to tell
    LOW = 2
    WELL = 3  # they are empty, or a few low numbers again and again


@dataclass(frozen=True, eq=False)
class Companions:
    """For each column of values, its companions by role. `doubtful` are flags that may or may not be its own."""

    owned: dict[int, dict[str, list[int]]] = field(default_factory=dict)
    doubtful: dict[int, list[int]] = field(default_factory=dict)

    def give(self, value: int, role: str, column: int) -> None:
        self.owned[value].setdefault(role, []).append(column)

    def doubt(self, values: Sequence[int], column: int) -> None:
        for value in values:
            self.doubtful.setdefault(value, []).append(column)


def companions(layout: Layout, asked: Collection[int] = ()) -> Companions:
    """Those of all columns that hold measurements, and of the `asked` ones whatever they hold."""
    columns = range(len(layout.table.names))
    others = [index for index in columns if index not in asked and index not in layout.places]
    candidates = [index for index in columns if index in asked or _is_measured(layout, index)]
    # A depth or a height may have flags or a unit of its own, which are then no value's.
    owners = [*candidates, *(index for index, role in layout.roles.items() if role in _OTHER_NUMBERS)]
    by_name = {index: owner for index in others if (owner := _named_owner(layout, index, owners))}
    suspects = [index for index in others if index not in by_name and _may_be_flags(layout, index, candidates)]
    values = [index for index in candidates if index not in by_name and index not in suspects]
    result = Companions({value: {} for value in values})
    for index, (value, role) in by_name.items():
        if value in values and role != "error":
            _give_surely(result, layout, value, role, index)
    # In a long table, the numbers beside the result are dilutions, weights and the like.
    results = [value for value in values if layout.roles.get(value) == "value"]
    for role in COMPANION_ROLES:
        unnamed = [index for index in _of_role(layout, role) if index not in by_name and index not in values]
        for index in unnamed:
            if role == "unit":
                _give_unit(result, layout, index, unnamed, values, results)
            elif results:
                for value in results:
                    _give_surely(result, layout, value, role, index)
            else:
                _give_unnamed(result, layout, role, index, unnamed, values)
    for index in suspects:
        if not _give_suspect(result, layout, index, results or values) and index in candidates:
            result.owned[index] = {}
    for value, owned in result.owned.items():
        if owned.get("unit") and value in results:
            owned["unit"].sort(key=lambda index: index not in by_name and index != layout.first("unit", like=value))
            _drop_other_families(layout, owned)
    return Companions(dict(sorted(result.owned.items())), result.doubtful)


def _drop_other_families(layout: Layout, owned: dict[str, list[int]]) -> None:
    """A table may give each result twice, in two units. The text and the limit in the other unit are not this one's."""
    own = layout.family(owned["unit"][0])
    foreign = set(map(layout.family, layout.all("unit"))) - {own}
    for role in ("text", "limit"):
        owned[role] = [index for index in owned.get(role, ()) if layout.family(index) not in foreign]
    if owned.get("limit unit"):  # a limit of the value's family is in the value's unit, and not in that one
        apart = {own} - set(map(layout.family, owned["limit unit"]))
        owned["limit"] = [index for index in owned["limit"] if layout.family(index) not in apart] or owned["limit"]


def stem(name: str) -> str:
    """The name without its unit: `Zn` for `Zn (mg/kg)` and `Zn_ppm`."""
    patterns = (r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]", r"(.+?)[_ ,]+([^_ ]+(?:_[a-zA-Z]{1,2})?)", r"(.+?)[ ,]+(\S+/.+)")
    for pattern in patterns:
        parts = re.fullmatch(pattern, name)
        if parts and unit_of(parts[2].replace("_", "/")) not in ("", "t", "g"):
            return parts[1]
    return name


def _of_role(layout: Layout, role: str) -> list[int]:
    """Also the repeats of a name, which QGIS and R tell apart by a number: `Q`, `Q_1`, `Q.2`."""
    repeats = [
        index
        for index, name in enumerate(layout.table.names)
        if index not in layout.roles and _repeated_role(layout, index) == role
    ]
    return [*layout.all(role), *repeats]


def _repeated_role(layout: Layout, index: int) -> str | None:
    name = layout.table.names[index]
    first = re.sub(r"[_. ]*[0-9]+$", "", name)
    same = [other for other, other_name in enumerate(layout.table.names) if other_name == first != name]
    return layout.roles.get(same[0]) if same else None


def _is_measured(layout: Layout, index: int) -> bool:
    if index in layout.places or layout.roles.get(index, "value") != "value":
        return False
    if index in layout.roles:
        return True
    if _NOT_MEASURED.fullmatch(bare(layout.table.names[index])) or _repeated_role(layout, index) in COMPANION_ROLES:
        return False
    return layout.holds_numbers(index) or not layout.cells(index)


def _may_be_flags(layout: Layout, index: int, values: Sequence[int]) -> bool:
    """Whether a column without a role holds letters such as U, or yes and no under the name of a value."""
    if index in layout.roles or _repeated_role(layout, index):
        return False
    cells = layout.cells(index)
    return are_flags(cells) or (are_answers(cells) and bool(_named_in(layout, index, values)))


def _named_in(layout: Layout, index: int, values: Sequence[int]) -> list[int]:
    """The values whose name is a word of this column's."""
    words = re.split(r"[\W_]+", layout.table.names[index].casefold())
    return [value for value in values if value != index and stem(layout.table.names[value]).casefold() in words]


def _named_owner(layout: Layout, index: int, values: Sequence[int]) -> tuple[int, str] | None:
    """The value whose name this column carries, and the role that the rest of its name gives it."""
    if layout.roles.get(index) == "none":
        return None
    name, options = layout.table.names[index].casefold(), []
    for value in values:
        whole = layout.table.names[value].casefold()
        for part in {whole, stem(whole), re.sub(r"[_ ](result|value|conc|va)$", "", whole)}:
            if value == index or not part or part not in name:
                continue
            for text in (name, stem(name)):
                rest = re.fullmatch(rf"{re.escape(part)}(?:[\W_]+(.*)|(cens?))|(.+?)[\W_]+{re.escape(part)}", text)
                if rest and (role := _role_of_rest(layout, index, rest[1] or rest[2] or rest[3] or "")):
                    options.append((len(part), part == whole, -abs(value - index), value, role))
    return max(options)[3:] if options else None


def _role_of_rest(layout: Layout, index: int, rest: str) -> str | None:
    if index in layout.stated:
        return layout.roles[index] if layout.roles[index] in COMPANION_ROLES else None
    if rest == "d" and are_answers(layout.cells(index)):  # as the US EPA's ProUCL has it
        return "detected"
    holds_numbers = layout.holds_numbers(index) and not are_flags(layout.cells(index))
    for role, _, doubtful in named_roles(rest):
        is_text = role in ("flag", "unit") and holds_numbers and not are_answers(layout.cells(index))
        if role in (*COMPANION_ROLES, "error") and not is_text and (not doubtful or role.endswith("limit")):
            return role
    if layout.roles.get(index) in ("flag", "unit"):
        return layout.roles[index]
    if rest and len(layout.table.names[index].encode()) == SHAPEFILE_NAME and (len(rest) > 3 or not holds_numbers):
        cut_short = ("at least", "at most") if len(rest) > 3 and rest.startswith("at_") else ("flag", "unit")
        return next((role for role in cut_short if role.startswith(rest.replace("_", " "))), None)
    return None


def _give_surely(result: Companions, layout: Layout, value: int, role: str, index: int) -> None:
    """Give a companion to its known owner. Flags of yes and no could mean anything, so those are only doubted."""
    cells = layout.cells(index)
    if role == "flag" and are_answers(cells):
        if _best_fit(layout, index, role, value) == _Fit.WELL:
            result.doubt([value], index)
    else:
        result.give(value, role, index)


def _give_unit(
    result: Companions, layout: Layout, index: int, alike: Sequence[int], values: Sequence[int], results: Sequence[int]
) -> None:
    """A column of units is surely that of a value which has no other claim on it. Otherwise the values will tell."""
    texts = set(map(label, layout.cells(index)))
    owners = list(results or values)
    if len(alike) > 1 and not results:
        owners = _neighbours(layout, index, alike, values)
    is_long = bool(results and layout.all("substance"))
    of_analyses = is_long or not texts or any(map(is_ratio, texts))
    substances = [owner for owner in owners if is_common_substance(layout.table.names[owner]) and of_analyses]
    for owner in owners:
        has_unit = bool(layout.table.units[owner])
        if is_long:
            unrivalled = len(values) == 1 or not has_unit
        else:
            unrivalled = len(owners) == 1 and not has_unit and (len(values) == 1 or len(alike) > 1)
        meant = owner in (results or substances) if results or substances else _touch(layout, index, owner)
        labels_it = len(texts) == 1 and meant and not has_unit and all(map(unit_of, texts))
        if index in layout.stated or (of_analyses and unrivalled) or labels_it:
            result.give(owner, "unit", index)
        else:
            result.give(owner, SHARED_UNIT, index)


def _give_unnamed(
    result: Companions, layout: Layout, role: str, index: int, alike: Sequence[int], values: Sequence[int]
) -> None:
    """Place a companion in a wide table. `alike` are all columns of its role that carry no value's name."""
    owners = [value for value in values if layout.cells(value)] or list(values)
    if role in _MARKING and index not in layout.stated:
        fits = {value: _best_fit(layout, index, role, value) for value in owners}
        best = max(fits.values(), default=_Fit.NOT)
        if best == _Fit.NOT and not (role == "flag" and are_answers(layout.cells(index))):
            result.doubt(_neighbours(layout, index, alike, owners), index)
        owners = [value for value in owners if fits[value] == best != _Fit.NOT]
    owners = _neighbours(layout, index, alike, owners)
    if len(owners) == 1:
        _give_surely(result, layout, owners[0], role, index)
    elif role in _MARKING and any(_flagged(layout, index, role)[0]):
        result.doubt(owners, index)


def _give_suspect(result: Companions, layout: Layout, index: int, values: Sequence[int]) -> bool:
    """Give a column that is not named as flags to the one value that it fits well. Say whether it may be flags."""
    owners = _named_in(layout, index, values) or values
    fits = {value: _best_fit(layout, index, "flag", value) for value in owners}
    fitting = [value for value in owners if fits[value] == _Fit.WELL]
    if len(fitting) == 1 and not are_answers(layout.cells(index)):
        result.give(fitting[0], "flag", index)
        return True
    # A column of ND is a substance in its own right, and is low where the others are.
    if not any("nd" in bare(label(cell)) for cell in layout.cells(index)) and not are_answers(layout.cells(index)):
        fitting = [value for value in owners if fits[value] >= _Fit.LOW]
    result.doubt(fitting, index)
    return bool(fitting)


def _neighbours(layout: Layout, index: int, alike: Sequence[int], values: Sequence[int]) -> list[int]:
    """The one of the `values` that a companion's position points to, or else all."""
    before = [value for value in values if value < index][-1:]
    after = [value for value in values if value > index][:1]
    if len(values) < 2:
        return list(values)
    if len(alike) > 1:  # the pattern repeats, and its ends show on which side the companions stand
        leading, trailing = min(alike) < min(values), max(alike) > max(values)
        if leading != trailing:
            return (after if leading else before) or list(values)
    touching = [value for value in (*before, *after) if _touch(layout, index, value)]
    if len(touching) == 2:  # a sign is written before its number, and anything else after it
        return after if any(map(is_operator, layout.cells(index))) else before
    return touching or list(values)


def _touch(layout: Layout, first: int, second: int) -> bool:
    """Whether only other companions stand between two columns."""
    between = range(min(first, second) + 1, max(first, second))
    return all(layout.roles.get(index) in COMPANION_ROLES for index in between)


def _head(layout: Layout, index: int) -> list[object]:
    return [row[index] if index < len(row) else None for row in layout.table.head]


def _flagged(layout: Layout, index: int, role: str) -> list[list[bool]]:
    """Which of the first rows the column marks as non-detects. Yes and no without a meaning are read both ways."""
    cells, levels = _head(layout, index), {"detected": [-1], "undetected": [1]}.get(role, [1, -1])
    if role == "flag" and not are_answers(cells):
        return [[meaning(cell) == BELOW for cell in cells]]
    return [[answer(cell) == level for cell in cells] for level in levels]


def _best_fit(layout: Layout, index: int, role: str, value: int) -> _Fit:
    numbers = np.array([_number(cell) for cell in _head(layout, value)])
    is_long = layout.roles.get(value) == "value" and bool(layout.all("substance"))
    return max(_fit(numbers, np.array(flagged, dtype=bool), is_long) for flagged in _flagged(layout, index, role))


def _fit(numbers: np.ndarray, flagged: np.ndarray, is_long: bool) -> _Fit:
    """In a table that `is_long`, limits of all sizes stand among the results."""
    limits, others = numbers[flagged & np.isfinite(numbers)], numbers[~flagged & np.isfinite(numbers)]
    if flagged.any() and not len(limits) and len(others):
        return _Fit.WELL
    if flagged.sum() < _FEWEST_ALIKE:
        return _Fit.UNTOLD
    if not len(limits) or limits.min() < 0 or (limits.min() == 0 and np.any(others == 0)):
        return _Fit.NOT
    repeated = len(np.unique(limits)) <= (len(limits) + 1) // 2
    if not len(others):
        return _Fit.UNTOLD if repeated else _Fit.NOT
    if repeated and (is_long or (np.median(limits) <= np.quantile(others, 0.25) and np.ptp(others) > 0)):
        return _Fit.WELL
    return _Fit.LOW if np.quantile(limits, 0.75) <= np.quantile(others, 0.25) else _Fit.NOT


def _number(cell: object) -> float:
    if isinstance(cell, (int, float)):
        return float(cell)
    entry = read_entry(cell) if isinstance(cell, str) else None
    value = number(entry.numeral, ",.") if entry and entry.numeral else None
    return np.nan if value is None else value
