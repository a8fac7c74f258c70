"""Deciding which columns of flags, units and limits belong to which column of values.

Such a column is a *companion*, the column of values is its *owner*, and its *role* is what it holds, such as "flag".
A wrong owner turns measurements into non-detects, or the reverse. In a *long* table each row is one result of the
substance that it names, in a column named like `Result`; a *wide* table has a column for each substance.

A companion may carry its owner's name, as `Cd_flag` does, or stand beside a column that is named as results are. Any
other needs evidence from the table's first rows. Flags belong to the value that they fit, since non-detects are empty
or low; a letter may well be a class of soil, and ND a substance that was never detected. Where the rows cannot tell, a
companion belongs to its neighbour. Flags that remain in doubt are reported, since they may hide non-detects.

Columns are passed as their indices. So here a `value` is the index of a column of values, and not a number in it.

The `Layout` has the `roles` that the columns have by themselves, by index. Its `stated` columns have theirs from the
user, the role "none" means to pass a column over, and its `places` are coordinates and other columns that are spoken
for. `layout.cells(index)` are the filled cells of the first rows, and `layout.all(role)` lists a role's columns.
*Answers* are cells of yes and no.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from ..formats.batches import column_of
from ..laboratory import BELOW, read_entry
from ..names import cell_text, letters_and_digits
from ..numerals import numeral_value
from ..units import is_ratio, unit_of
from .flags import are_answers, flag_meaning, is_operator, yes_or_no
from .layout import Layout, are_flags
from .roles import SHAPEFILE_NAME, named_roles
from .shared_units import SHARED_UNIT
from .vocabulary import is_common_substance

_MARKING_ROLES = ("flag", "detected", "undetected")  # those that mark non-detects; the last two by yes and no
# "text" is the result as the laboratory worded it. "at least" and "at most" are the ends of an interval.
COMPANION_ROLES = ("text", "unit", *_MARKING_ROLES, "limit", "detection limit", "limit unit", "at least", "at most")
_VERTICAL_ROLES = ("top", "bottom", "depth", "ground")
# The bare names of columns of numbers that are no measurements: identifiers, counters, and columns without a name.
_NOT_MEASURED = re.compile(
    r"(object|feature|o|f|g|ogcf|row|record|reading|run)?(id|no|nr|num|number|index)|field[0-9]+|"
)

# All of these are judgements.
_FEWEST_FLAGGED = 3  # rows, to show which values a flag belongs to
_LOW_QUANTILE = 0.25  # limits count as low if they lie below this quantile of the unflagged values
_MOST_OF_THE_LIMITS = 0.75  # the share of limits that must be low, unless they repeat
_SHORTEST_SURE_STUB = 4  # letters; fewer, left of a name that was cut short, may be the start of any word


class _Fit(IntEnum):
    """How much the rows that some flags mark look like the non-detects of a column of values. Higher is better."""

    NOT = 0  # they are values like any other
    UNTOLD = 1  # too few rows are flagged, or too few are not, to tell
    LOW = 2  # they are lower than most others
    WELL = 3  # they are empty, or a few low numbers again and again


@dataclass(frozen=True, eq=False)
class Companions:
    """The companions of a table's columns of values.

    `owned[value][role]` lists the companions of the column `value` in that role. Every column of values has an entry.
    `doubtful[value]` lists the columns of flags that may or may not be its own. They are not used, but warned of.
    """

    owned: dict[int, dict[str, list[int]]] = field(default_factory=dict)
    doubtful: dict[int, list[int]] = field(default_factory=dict)

    def give(self, value: int, role: str, column: int) -> None:
        """Record the `column` as a companion of the column `value`."""
        self.owned[value].setdefault(role, []).append(column)

    def doubt(self, values: Sequence[int], column: int) -> None:
        """Record the `column` as flags that may belong to any of the columns `values`."""
        for value in values:
            self.doubtful.setdefault(value, []).append(column)


def companions(layout: Layout, asked: Collection[int] = ()) -> Companions:
    """Find the companions of all columns that hold measurements, and of the `asked` columns whatever they hold.

    Companions that carry their owner's name are placed first, then those that have a role but no such name, and last
    the *suspects*: columns without a role whose cells look like flags.
    """
    columns = range(len(layout.table.names))
    candidates = [index for index in columns if index in asked or _holds_measurements(layout, index)]
    possible_companions = [index for index in columns if index not in asked and index not in layout.places]
    by_name = _owners_by_name(layout, possible_companions, candidates)
    suspects = [
        index for index in possible_companions if index not in by_name and _may_be_flags(layout, index, candidates)
    ]
    values = [index for index in candidates if index not in by_name and index not in suspects]
    # Where some columns are named as results, the other numbers are dilutions, weights and the like.
    results = [value for value in values if layout.roles.get(value) == "value"]

    belonging = Companions({value: {} for value in values})
    for index, (value, role) in by_name.items():
        if value in values and role != "error":
            _give_to_owner(belonging, layout, value, role, index)

    for role in COMPANION_ROLES:
        unnamed = [index for index in _columns_of_role(layout, role) if index not in by_name and index not in values]
        for index in unnamed:
            if role == "unit":
                _give_unit(belonging, layout, index, unnamed, values, results)
            elif results:
                for value in results:
                    _give_to_owner(belonging, layout, value, role, index)
            else:
                _give_unnamed(belonging, layout, role, index, unnamed, values)

    for index in suspects:
        may_be_flags = _give_suspect(belonging, layout, index, results or values)
        if not may_be_flags and index in candidates:
            belonging.owned[index] = {}  # it is a column of values after all

    for value in results:
        owned = belonging.owned[value]
        if owned.get("unit"):
            # Only the first column of units is read, so the best one is put first.
            preferred = {*by_name, layout.first("unit", like=value)}
            preferred_units = [index for index in owned["unit"] if index in preferred]
            other_units = [index for index in owned["unit"] if index not in preferred]
            owned["unit"] = preferred_units + other_units
            _drop_other_families(layout, owned)
    return Companions(dict(sorted(belonging.owned.items())), belonging.doubtful)


def _drop_other_families(layout: Layout, owned: dict[str, list[int]]) -> None:
    """Remove from one value's `owned` companions, in place, the texts and limits that are in another unit than it.

    A table may give each result twice, in two units. The columns that go together are then a *family*: their names
    start with the same word, as REPORT_RESULT_VALUE and REPORT_RESULT_UNIT do.
    """
    family = layout.family(owned["unit"][0])
    other_families = set(map(layout.family, layout.all("unit"))) - {family}
    for role in ("text", "limit"):
        owned[role] = [index for index in owned.get(role, ()) if layout.family(index) not in other_families]

    # A limit of the value's family is in the value's unit, so another family's column of the limits' units would
    # misread it. Such a limit is dropped if any other remains.
    limit_unit_families = set(map(layout.family, owned.get("limit unit", ())))
    if limit_unit_families and family not in limit_unit_families:
        other_limits = [index for index in owned["limit"] if layout.family(index) != family]
        owned["limit"] = other_limits or owned["limit"]


def name_without_unit(name: str) -> str:
    """Return a column's name without its unit.

    >>> [name_without_unit(name) for name in ("Zn (mg/kg)", "Zn_mg_kg", "Zn, mg/kg dry", "Zn_total")]
    ['Zn', 'Zn', 'Zn', 'Zn_total']
    """
    in_brackets = r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]"
    as_last_word = r"(.+?)[_ ,]+([^_ ]+(?:_[a-zA-Z]{1,2})?)"
    with_slash = r"(.+?)[ ,]+(\S+/.+)"
    for pattern in (in_brackets, as_last_word, with_slash):
        parts = re.fullmatch(pattern, name)
        # A lone t or g is too common a suffix to be taken for tonnes or grams.
        if parts and unit_of(parts[2].replace("_", "/")) not in ("", "t", "g"):
            return parts[1]
    return name


def _columns_of_role(layout: Layout, role: str) -> list[int]:
    """Return the columns that have the `role`, and then those that repeat the name of such a column with a number."""
    columns = range(len(layout.table.names))
    repeats = [index for index in columns if index not in layout.roles and _repeated_role(layout, index) == role]
    return [*layout.all(role), *repeats]


def _repeated_role(layout: Layout, index: int) -> str | None:
    """Return the role of the column whose name this one repeats with a number, or `None`.

    QGIS and R tell columns of the same name apart in that way: `Q`, `Q_1`, `Q.2`.
    """
    names = layout.table.names
    original_name = re.sub(r"[_. ]*[0-9]+$", "", names[index])
    if original_name == names[index] or original_name not in names:
        return None
    return layout.roles.get(names.index(original_name))


def _holds_measurements(layout: Layout, index: int) -> bool:
    """Return whether a column may hold measurements.

    It does if its role is "value". Without a role it must hold numbers or be empty in the first rows, and must not be
    named as an identifier or as the repeat of a companion.
    """
    if index in layout.places:
        return False
    if index in layout.roles:
        return layout.roles[index] == "value"
    if (
        _NOT_MEASURED.fullmatch(letters_and_digits(layout.table.names[index]))
        or _repeated_role(layout, index) in COMPANION_ROLES
    ):
        return False
    return layout.holds_numbers(index) or not layout.cells(index)


def _may_be_flags(layout: Layout, index: int, values: Sequence[int]) -> bool:
    """Return whether a column has no role, and holds letters such as U, or yes and no under the name of a value."""
    if index in layout.roles or _repeated_role(layout, index):
        return False
    cells = layout.cells(index)
    return are_flags(cells) or (are_answers(cells) and bool(_values_named_in(layout, index, values)))


def _values_named_in(layout: Layout, index: int, values: Sequence[int]) -> list[int]:
    """Return those `values` whose name, without its unit, is a word in the name of the column `index`."""
    words = re.split(r"[\W_]+", layout.table.names[index].casefold())
    return [
        value for value in values if value != index and name_without_unit(layout.table.names[value]).casefold() in words
    ]


def _owners_by_name(layout: Layout, columns: Sequence[int], values: Sequence[int]) -> dict[int, tuple[int, str]]:
    """Return the owner and the role of each of the `columns` that carries the name of a value, a depth or a height.

    A depth or a height may have flags or a unit of its own, which must not go to any of the `values`.
    """
    vertical_columns = [index for index, role in layout.roles.items() if role in _VERTICAL_ROLES]
    owners = [*values, *vertical_columns]
    return {index: owner_and_role for index in columns if (owner_and_role := _named_owner(layout, index, owners))}


def _named_owner(layout: Layout, index: int, owners: Sequence[int]) -> tuple[int, str] | None:
    """Return the one of the `owners` whose name this column carries, and the role that the rest of its name gives it.

    `Cd_flag` carries the name of `Cd`, of `Cd (ppm)` and of `Cd_result`. Among several owners the longest match wins,
    then a match of the whole name, and then the nearest column. Return `None` if there is no match.
    """
    if layout.roles.get(index) == "none":
        return None
    name = layout.table.names[index].casefold()
    options = []
    for owner in owners:
        if owner == index:
            continue
        whole_name = layout.table.names[owner].casefold()
        spellings = {whole_name, name_without_unit(whole_name), re.sub(r"[_ ](result|value|conc|va)$", "", whole_name)}
        for spelling in spellings:
            if not spelling or spelling not in name:
                continue
            for text in (name, name_without_unit(name)):
                affix = _affix_beside(spelling, text)
                role = None if affix is None else _role_of_affix(layout, index, affix)
                if role:
                    preference = (len(spelling), spelling == whole_name, -abs(owner - index))
                    options.append((preference, (owner, role)))
    return max(options)[1] if options else None


def _affix_beside(owner_name: str, name: str) -> str | None:
    """Return what a `name` has after or before an owner's name, or `None` if it does not start or end with that.

    Beside `cd`, both `cd_flag` and `flag.cd` give `flag`. Only `cen` and `cens`, for censored, need no separator.
    """
    escaped = re.escape(owner_name)
    match = re.fullmatch(rf"{escaped}(?:[\W_]+(.*)|(cens?))|(.+?)[\W_]+{escaped}", name)
    if not match:
        return None
    return match[1] or match[2] or match[3] or ""


def _role_of_affix(layout: Layout, index: int, affix: str) -> str | None:
    """Return the role of a column whose name is its owner's with this `affix`, or `None` if it is no companion.

    A role that the user has stated comes first. Then the affix is read as a name, such as `flag` or `lod`. Failing
    that, a column that is known to hold flags or units keeps that role. The role "error" is returned too.
    """
    present_role = layout.roles.get(index)
    if index in layout.stated:
        return present_role if present_role in COMPANION_ROLES else None
    cells = layout.cells(index)
    if affix == "d" and are_answers(cells):  # as the US EPA's ProUCL has it
        return "detected"

    holds_numbers = layout.holds_numbers(index) and not are_flags(cells)
    for role, _, doubtful in named_roles(affix):
        if role not in (*COMPANION_ROLES, "error"):
            continue
        if role in ("flag", "unit") and holds_numbers and not are_answers(cells):  # flags and units are text
            continue
        if not doubtful or role.endswith("limit"):  # a doubtful name, such as `code`, is too common to be believed
            return role
    if present_role in ("flag", "unit"):
        return present_role

    may_be_cut_short = len(layout.table.names[index].encode()) == SHAPEFILE_NAME  # a shapefile's longest name
    return _role_of_stub(affix, holds_numbers) if affix and may_be_cut_short else None


def _role_of_stub(stub: str, holds_numbers: bool) -> str | None:
    """Return the role whose name starts with the `stub` that a shapefile has left, as `fl` in `Cadmium_fl`; or `None`.

    A very short stub counts only if the column does not hold numbers.
    """
    is_short = len(stub) < _SHORTEST_SURE_STUB
    if is_short and holds_numbers:
        return None
    roles = ("at least", "at most") if stub.startswith("at_") and not is_short else ("flag", "unit")
    return next((role for role in roles if role.startswith(stub.replace("_", " "))), None)


def _give_to_owner(belonging: Companions, layout: Layout, value: int, role: str, index: int) -> None:
    """Record the column `index` in `belonging` as a companion of its known owner, `value`.

    Flags of yes and no could mean anything, so they are never used. They are doubted if they fit the values well.
    """
    if role == "flag" and are_answers(layout.cells(index)):
        if _best_fit(layout, index, role, value) == _Fit.WELL:
            belonging.doubt([value], index)
    else:
        belonging.give(value, role, index)


def _give_unit(
    belonging: Companions,
    layout: Layout,
    index: int,
    unit_columns: Sequence[int],
    values: Sequence[int],
    results: Sequence[int],
) -> None:
    """Record in `belonging` whom the column of units `index` serves, which carries no value's name.

    `unit_columns` are all such columns, and `results` are those `values` that are named as results. The column becomes
    an owner's "unit" if the user says so, if nothing else competes for either of them, or if it only labels the owner
    with a single unit. Otherwise it becomes a `SHARED_UNIT`, and the numbers will tell once they are read.
    """
    if len(unit_columns) > 1 and not results:
        owners = _neighbours(layout, index, unit_columns, values)
    else:
        owners = list(results or values)
    texts = set(map(cell_text, layout.cells(index)))
    is_single_unit = len(texts) == 1 and all(map(unit_of, texts))
    is_long = bool(results and layout.all("substance"))
    # Units such as m, unlike ratios such as mg/kg and %, could as well be those of a depth, or the codes of rocks.
    is_of_analyses = is_long or not texts or any(map(is_ratio, texts))
    substances = [owner for owner in owners if is_of_analyses and is_common_substance(layout.table.names[owner])]
    likely_owners = results or substances

    for owner in owners:
        has_header_unit = bool(layout.table.units[owner])
        if is_long:
            is_unrivalled = len(values) == 1 or not has_header_unit
        else:
            is_unrivalled = len(owners) == 1 and not has_header_unit and (len(values) == 1 or len(unit_columns) > 1)
        is_likely = owner in likely_owners if likely_owners else _are_adjacent(layout, index, owner)
        labels_owner = is_single_unit and is_likely and not has_header_unit
        is_sure = index in layout.stated or (is_of_analyses and is_unrivalled) or labels_owner
        belonging.give(owner, "unit" if is_sure else SHARED_UNIT, index)


def _give_unnamed(
    belonging: Companions, layout: Layout, role: str, index: int, same_role: Sequence[int], values: Sequence[int]
) -> None:
    """Record in `belonging` the owner of a companion in a wide table, the column `index`, that carries no value's name.

    `same_role` are all such columns of its `role`. Marks of non-detects first narrow the `values` to those that they
    fit best. The position then decides. If several owners remain, marks are doubted and any other role is not used.
    """
    owners = [value for value in values if layout.cells(value)] or list(values)
    if role in _MARKING_ROLES and index not in layout.stated:
        fits = {value: _best_fit(layout, index, role, value) for value in owners}
        best_fit = max(fits.values(), default=_Fit.NOT)
        if best_fit == _Fit.NOT:
            # Yes and no that fit no value are about something else.
            if not (role == "flag" and are_answers(layout.cells(index))):
                belonging.doubt(_neighbours(layout, index, same_role, owners), index)
            return
        owners = [value for value in owners if fits[value] == best_fit]

    owners = _neighbours(layout, index, same_role, owners)
    if len(owners) == 1:
        _give_to_owner(belonging, layout, owners[0], role, index)
    elif role in _MARKING_ROLES and any(_flagged_rows(layout, index, role)[0]):
        belonging.doubt(owners, index)


def _give_suspect(belonging: Companions, layout: Layout, index: int, values: Sequence[int]) -> bool:
    """Place a column that looks like flags but is not named so, and return whether it may be the flags of any value.

    If it fits exactly one of the `values` well, and is not just yes and no, it is recorded in `belonging` as that one's
    flags. Otherwise it is doubted for all that it fits.
    """
    cells = layout.cells(index)
    holds_answers = are_answers(cells)
    owners = _values_named_in(layout, index, values) or values
    fits = {value: _best_fit(layout, index, "flag", value) for value in owners}
    fitting = [value for value in owners if fits[value] == _Fit.WELL]
    if len(fitting) == 1 and not holds_answers:
        belonging.give(fitting[0], "flag", index)
        return True

    # Low values are evidence only for letters. A column of ND is a substance in its own right, and is low where the
    # others are.
    holds_nd = any("nd" in letters_and_digits(cell_text(cell)) for cell in cells)
    if not holds_nd and not holds_answers:
        fitting = [value for value in owners if fits[value] >= _Fit.LOW]
    belonging.doubt(fitting, index)
    return bool(fitting)


def _neighbours(layout: Layout, index: int, same_role: Sequence[int], values: Sequence[int]) -> list[int]:
    """Return a list of the one of the `values` that the position of the companion `index` points to, or else of all.

    `same_role` are all columns of the companion's role that carry no value's name. `values` are in ascending order.
    """
    if len(values) < 2:
        return list(values)
    # Each of these holds one column or none.
    nearest_before = [value for value in values if value < index][-1:]
    nearest_after = [value for value in values if value > index][:1]

    if len(same_role) > 1:  # the pattern repeats, and its ends show on which side the companions stand
        companions_lead = min(same_role) < min(values)
        companions_trail = max(same_role) > max(values)
        if companions_lead != companions_trail:
            nearest = nearest_after if companions_lead else nearest_before
            return nearest or list(values)

    adjacent = [value for value in (*nearest_before, *nearest_after) if _are_adjacent(layout, index, value)]
    if len(adjacent) == 2:  # a sign such as < is written before its number, and anything else after it
        return nearest_after if any(map(is_operator, layout.cells(index))) else nearest_before
    return adjacent or list(values)


def _are_adjacent(layout: Layout, column: int, other_column: int) -> bool:
    """Return whether nothing but companions stands between two columns."""
    between = range(min(column, other_column) + 1, max(column, other_column))
    return all(layout.roles.get(index) in COMPANION_ROLES for index in between)


def _flagged_rows(layout: Layout, index: int, role: str) -> list[list[bool]]:
    """Return, for each way to read the column `index` in that `role`, which of the first rows it marks as non-detects.

    There is one way, except for flags of yes and no. Those are read twice: with yes for a non-detect, and then with no.
    """
    cells = column_of(layout.table.head, index)
    if role == "flag" and not are_answers(cells):
        return [[flag_meaning(cell) == BELOW for cell in cells]]
    answers = [yes_or_no(cell) for cell in cells]
    says_yes = [reply == 1 for reply in answers]
    says_no = [reply == -1 for reply in answers]
    if role == "detected":
        return [says_no]
    if role == "undetected":
        return [says_yes]
    return [says_yes, says_no]


def _best_fit(layout: Layout, index: int, role: str, value: int) -> _Fit:
    """Return how well the marks in the column `index` fit the column `value`, under the best way to read them."""
    numbers = np.array([_rough_number(cell) for cell in column_of(layout.table.head, value)])
    is_long = layout.roles.get(value) == "value" and bool(layout.all("substance"))
    return max(_fit(numbers, np.array(flagged, dtype=bool), is_long) for flagged in _flagged_rows(layout, index, role))


def _fit(numbers: np.ndarray, flagged: np.ndarray, is_long: bool) -> _Fit:
    """Return how much the `numbers` in the rows that the boolean array `flagged` marks look like non-detects.

    `numbers` are NaN for empty cells. Non-detects are empty, or hold their limits, which are low and repeat. In a table
    that `is_long` the limits of all substances stand in one column, so they need only repeat.
    """
    limits = numbers[flagged & np.isfinite(numbers)]
    unflagged = numbers[~flagged & np.isfinite(numbers)]
    if flagged.any() and not len(limits) and len(unflagged):
        return _Fit.WELL
    if flagged.sum() < _FEWEST_FLAGGED:
        return _Fit.UNTOLD
    # No limit is negative, and a zero marks nothing if unflagged rows have it too.
    if not len(limits) or limits.min() < 0 or (limits.min() == 0 and np.any(unflagged == 0)):
        return _Fit.NOT

    limits_repeat = len(np.unique(limits)) <= (len(limits) + 1) // 2
    if not len(unflagged):
        return _Fit.UNTOLD if limits_repeat else _Fit.NOT
    low_value = np.quantile(unflagged, _LOW_QUANTILE)
    if limits_repeat and (is_long or (np.median(limits) <= low_value and np.ptp(unflagged) > 0)):
        return _Fit.WELL
    return _Fit.LOW if np.quantile(limits, _MOST_OF_THE_LIMITS) <= low_value else _Fit.NOT


def _rough_number(cell: object) -> float:
    """Return the number in a cell, or NaN. Any flag or unit is ignored, and the decimal mark is guessed."""
    if isinstance(cell, (int, float)):
        return float(cell)
    entry = read_entry(cell) if isinstance(cell, str) else None
    if not (entry and entry.numeral):
        return np.nan
    parsed = numeral_value(entry.numeral, ",.")
    return np.nan if parsed is None else parsed
