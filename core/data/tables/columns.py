"""Turning a column's cells into numbers.

A cell may hold a number, a limit such as `<0,5 mg/kg`, a code for missing, or a remark. `parse_cells` reads what each
cell says by itself, under the decimal mark that the whole column shows. `read_numbers` goes on to one plain number a
row. Measurements, which keep their limits, go on through `results/` instead.

A value's *side* is `BELOW` or `ABOVE` if the true value is only known to lie below or above it, and 0 if it is
measured. A *numeral* is a number that is still text. `CodedCells` keep a column as its `distinct` cells and each row's
index into those, its `codes`; `per_row(bool, bool)` marks the rows that are not empty.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..settings import require_choice, require_positive
from .coded import CodedCells
from .laboratory import ABOVE, BELOW, Entry, read_entry
from .numerals import decimal_marks, numeral_value, tidy_text
from .units import conversion_factor

BELOW_LIMIT = ("half", "limit", "zero", "omit", "interval")
"""The rules for a value below a detection limit, in the order of the Processing choice."""

_SHARES_OF_LIMIT = {"half": 0.5, "limit": 1.0, "zero": 0.0, "omit": math.nan}
_CODE_TOLERANCE = 1e-6  # relative; a code for missing still matches after rounding to the seven digits of Float32
_CELLS_BETWEEN_CHECKS = 10_000  # of whether the user has cancelled; a judgement
_QUOTED_TEXTS = 5  # the most that a message quotes; a judgement
_QUOTED_LENGTH = 40  # characters of each; a judgement


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table, as it stands in the file.

    Attributes
    ----------
    name
        The name in the header.
    cells
        Text, a number, a date or `None` for each row.
    unit
        The unit that the header states, or empty text.
    marks
        The decimal marks that the table as a whole shows: ".", ",", both or none.
    companions
        The columns that belong to this one, such as its flags, units and limits, by their role.
    limit
        The header's cell that gives a detection limit for the whole column, or `None`.
    """

    name: str
    cells: Sequence[object]
    unit: str = ""
    marks: str = ""
    companions: Mapping[str, Sequence[Column]] = field(default_factory=dict)
    limit: object = None

    def coded(self) -> CodedCells:
        """Return the cells as `CodedCells`. Raise `InputError` if they cannot be hashed, as lists cannot."""
        try:
            return CodedCells.of(self.cells)
        except TypeError:
            text = tr("The field '{name}' does not hold numbers. Choose another.")
            raise InputError(text.format(name=self.name)) from None

    def blanked(self, rows: np.ndarray) -> Column:
        """Return the column with `None` in the `rows` that a boolean array marks, in its companions too."""
        if not rows.any():
            return self
        cells = [None if blank else cell for cell, blank in zip(self.cells, rows.tolist())]
        companions = {}
        for role, columns in self.companions.items():
            companions[role] = [companion.blanked(rows) for companion in columns]
        return replace(self, cells=cells, companions=companions)


@dataclass(frozen=True)
class Rules:
    """The user's choices of how to read values. Each stands for a Processing parameter.

    Attributes
    ----------
    missing
        The codes that mean that nothing was measured, as numbers or as text.
    below_limit
        What a non-detect becomes: `half` its limit, the `limit`, `zero`, nothing (`omit`), or an unknown value in the
        `interval` below its limit.
    detection_limit
        The limit of non-detects that state none, in the values' unit. With `None` it is the lowest detected value.
    negative_limits
        Whether -15 means "below 15".
    """

    missing: Sequence[float | str] = ()
    below_limit: str = "interval"
    detection_limit: float | None = None
    negative_limits: bool = False

    def __post_init__(self) -> None:
        require_choice("BELOW_LIMIT", self.below_limit, BELOW_LIMIT)
        require_positive("DETECTION_LIMIT", self.detection_limit)


@dataclass(frozen=True, eq=False)
class Parsed:
    """What each cell of a column says by itself. Every field has one item for each row.

    Attributes
    ----------
    values
        The cell's number, or NaN if it has none.
    sides
        `BELOW` or `ABOVE` where the value is a limit, and else 0. A bare `ND` is `BELOW` with a value of NaN.
    units
        The unit that the cell states, or empty text.
    unreadable
        True where the cell is filled with something that is no value.
    missing
        True where the cell is one of the user's codes for missing.
    """

    values: np.ndarray
    sides: np.ndarray
    units: CodedCells
    unreadable: np.ndarray
    missing: np.ndarray


def read_numbers(column: Column, feedback: Feedback, rules: Rules | None = None) -> np.ndarray:
    """Return the numbers of `read_quantities` alone, for a column whose unit does not matter or is read elsewhere."""
    return read_quantities(column, feedback, rules)[0]


def read_quantities(column: Column, feedback: Feedback, rules: Rules | None = None) -> tuple[np.ndarray, str]:
    """Return a number or NaN for each row of a column that holds no intervals, such as errors, and their unit.

    That is the header's unit, or else the first that a cell states, or else empty text. A limit such as `<2` follows
    `rules.below_limit`, with half the limit in place of an interval. Raise `InputError` if the column holds only text,
    or units that cannot be converted.
    """
    rules = rules or Rules()
    parsed = parse_cells(column, rules.missing, feedback)
    require_numbers(column, parsed.values, parsed.unreadable)
    without_limit = (parsed.sides == BELOW) & np.isnan(parsed.values)
    warn_of_dropped(column.name, texts_in(column, parsed.unreadable | without_limit), feedback)

    require_stated_units(column, parsed)
    stated_units = [unit for unit in parsed.units.distinct if unit]
    target_unit = column.unit or next(iter(stated_units), "")
    for unit in stated_units:
        if conversion_factor(unit, target_unit) is None:  # they measure different things
            raise mixed_units(column.name, unit, target_unit)
    values = parsed.values * parsed.units.per_row(
        lambda unit: conversion_factor(unit or target_unit, target_unit), float
    )

    rule = "half" if rules.below_limit == "interval" else rules.below_limit
    sides = np.where(without_limit, 0, parsed.sides)
    return substitute_limits(values, sides, column.name, rule, feedback), target_unit


def parse_cells(column: Column, missing: Sequence[float | str], feedback: Feedback) -> Parsed:
    """Read what each cell says by itself. `missing` are the user's codes for missing, as numbers or as text.

    Cells that cannot be read are only marked. Warning of them is left to the caller, who knows which rows count.
    Raise `InputError` if the column's decimal mark is ambiguous.
    """
    # Coded cells are read faster through their few distinct texts.
    values = None if isinstance(column.cells, CodedCells) else plain_numbers(column)
    if values is None:
        missing_words = {tidy_text(code) for code in missing if isinstance(code, str)}
        parsed = _parse_text(column, missing_words, feedback)
    else:
        row_count = len(values)
        parsed = Parsed(
            values=values,
            sides=np.zeros(row_count),
            units=CodedCells([""], np.zeros(row_count, dtype=np.int32)),
            unreadable=np.zeros(row_count, dtype=bool),
            missing=np.zeros(row_count, dtype=bool),
        )

    for code in _numeric_codes(missing):
        is_code = np.isclose(parsed.values, code, rtol=_CODE_TOLERANCE, atol=0)
        if is_code.any():
            parsed.missing[is_code] = True
            text = tr("'{name}': {count} values are the code {code:g} for missing.")
            feedback.note(text.format(name=column.name, count=is_code.sum(), code=code))

    parsed.unreadable[np.isinf(parsed.values)] = True
    without_value = parsed.unreadable | parsed.missing
    parsed.values[without_value] = np.nan
    parsed.sides[without_value] = 0
    return parsed


def _numeric_codes(missing: Sequence[float | str]) -> list[float]:
    """Return those codes for missing that are numbers, such as -9999 and "-99,9", but not "lost" or "<1"."""
    numbers = []
    for code in missing:
        entry = read_entry(code) if isinstance(code, str) else Entry(repr(float(code)))
        if entry and not entry.side:
            value = numeral_value(entry.numeral, ",.")  # either mark may be the decimal one
            if value is not None:
                numbers.append(value)
    return numbers


def plain_numbers(column: Column) -> np.ndarray | None:
    """Return the values if `float` reads every cell rightly, and else `None`. Empty cells give NaN.

    This is many times as fast as a close look at each cell. A point could also mark thousands, as in 1.234, so some
    cell must prove it to be the decimal mark.
    """
    text = "\n".join(cell for cell in column.cells if isinstance(cell, str))
    if re.search(r"[^-+0-9.eE\n]", text):
        return None
    # The proof is other than three digits after a point, four digits before it, or a lone zero before it.
    if "." in text and not re.search(r"\.(?![0-9]{3}$)|[0-9]{4}\.|^-?0\.", text, re.MULTILINE):
        return None
    try:
        return np.array([math.nan if cell is None or cell == "" else float(cell) for cell in column.cells])  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return None


def _parse_text(column: Column, missing_words: Collection[str], feedback: Feedback) -> Parsed:
    """Read each distinct cell once, and spread the results over the rows.

    `missing_words` are the codes for missing as `tidy_text` text, which is in lower case with single spaces.
    """
    cells = column.coded()
    distinct_count = len(cells.distinct)
    values = np.full(distinct_count, np.nan)
    sides = np.zeros(distinct_count)
    units = [""] * distinct_count
    unreadable = np.zeros(distinct_count, dtype=bool)
    missing = np.zeros(distinct_count, dtype=bool)
    numerals: dict[int, str] = {}
    for code, cell in enumerate(cells.distinct):
        if code % _CELLS_BETWEEN_CHECKS == 0:
            feedback.check()
        if not isinstance(cell, str):
            if isinstance(cell, (int, float, np.number)):
                values[code] = cell
            else:
                unreadable[code] = cell is not None
        elif missing_words and tidy_text(cell) in missing_words:
            missing[code] = True
        elif entry := read_entry(cell):
            numerals[code], sides[code], units[code] = entry
        else:
            unreadable[code] = bool(cell.strip())
    _warn_of_brackets(column.name, [cells.distinct[code] for code in numerals], feedback)

    # The numerals are read together, since only all of them show the decimal mark. A bare ND has none.
    numerals = {code: numeral for code, numeral in numerals.items() if numeral}
    numbers = _read_numerals(list(numerals.values()), column, feedback)
    values[list(numerals)] = numbers
    unreadable[list(numerals)] = np.isnan(numbers)

    coded_units = CodedCells.of(units)
    return Parsed(
        values=values[cells.codes],
        sides=sides[cells.codes],
        units=CodedCells(coded_units.distinct, coded_units.codes[cells.codes]),
        unreadable=unreadable[cells.codes],
        missing=missing[cells.codes],
    )


def _warn_of_brackets(name: str, cells: list[str], feedback: Feedback) -> None:
    """Warn if a cell of the column `name` is like `(0.5)`, which some write for a negative number or for a limit."""
    if bracketed := re.search(r"^ *\([0-9., ]+\) *$", "\n".join(cells), re.MULTILINE):
        text = tr(
            "'{name}' has numbers in brackets, such as '{text}', which count as measured and positive. If they are "
            "negative, write them with a minus sign; if they are detection limits, with <."
        )
        feedback.warn(text.format(name=name, text=bracketed[0].strip()))


def _read_numerals(numerals: list[str], column: Column, feedback: Feedback) -> np.ndarray:
    """Return the values of a column's numerals under its decimal mark, with NaN for any that make no sense under it."""
    values = plain_numbers(replace(column, cells=numerals))
    if values is not None:
        return values

    # Which mark a numeral proves depends on its shape alone, and a million numerals have few shapes.
    # The shape of 20,75 is 10,11.
    shapes = "\n".join(numerals).translate(str.maketrans("23456789", "1" * 8)).split("\n")
    example_by_shape = dict(zip(shapes, numerals))
    marks = decimal_marks(example_by_shape.values(), column.name, column.marks)
    if "," in marks:
        feedback.note(tr("'{name}' is read with decimal commas.").format(name=column.name))
    return np.array([numeral_value(numeral, marks) for numeral in numerals], dtype=float)


def require_numbers(column: Column, values: np.ndarray, unreadable: np.ndarray) -> None:
    """Raise `InputError` if none of the column's `values` is finite, and the boolean array `unreadable` marks text."""
    if unreadable.any() and not np.isfinite(values).any():
        text = tr("The field '{name}' holds text such as {texts}, not numbers. Choose another.")
        raise InputError(text.format(name=column.name, texts=quote_commonest(texts_in(column, unreadable))))


def require_stated_units(column: Column, parsed: Parsed) -> None:
    """Raise `InputError` if some cells state a unit and others are bare numbers, unless the header gives a unit.

    A zero or a limit without a unit is allowed.
    """
    has_unit = parsed.units.per_row(bool, bool)
    is_bare = ~has_unit & np.isfinite(parsed.values) & (parsed.values != 0) & (parsed.sides == 0)
    if has_unit.any() and is_bare.any() and not column.unit:
        cell_with_unit = column.cells[int(has_unit.argmax())]
        bare_cell = column.cells[int(is_bare.argmax())]
        raise mixed_units(column.name, str(cell_with_unit), str(bare_cell))


def mixed_units(name: str, first: str, second: str) -> InputError:
    """Return the error for the column `name`, quoting two of its units or cells that do not go together."""
    text = tr("The field '{name}' mixes units: '{first}' and '{second}'. Convert all its values to one unit.")
    return InputError(text.format(name=name, first=first.strip(), second=second.strip()))


def require_same_unit(name: str, unit: str, main: str) -> None:
    """Raise `InputError` if the input `name` is in a `unit` other than `main`, the unit of FIELD.

    Two spellings of one unit pass, and so does empty text on either side, which means that no unit is stated.
    """
    if unit and main and conversion_factor(unit, main) != 1:
        text = tr("{name} is in {own}, but FIELD is in {main}. Convert one of them.")
        raise InputError(text.format(name=name, own=unit, main=main))


def texts_in(column: Column, rows: np.ndarray) -> Counter[str]:
    """Count how often each cell, as text, stands in the `rows` that a boolean array marks."""
    return Counter(str(column.cells[row]) for row in np.flatnonzero(rows).tolist())


def quote_commonest(texts: Counter[str]) -> str:
    """Return the commonest few texts as a list for a message, each shortened and in quotes."""
    items = []
    for text, _ in texts.most_common(_QUOTED_TEXTS):
        shortened = " ".join(text[:_QUOTED_LENGTH].split())
        items.append(f"'{shortened}'")
    if len(texts) > _QUOTED_TEXTS:
        items.append("…")
    return ", ".join(items)


def warn_of_dropped(name: str, dropped: Counter[str], feedback: Feedback) -> None:
    """Warn of any cells of the column `name` that are left out as unreadable. `dropped` counts them by their text."""
    if dropped:
        text = tr(
            "'{name}': {count} cells are not numbers, and are left out, which may bias the map: {texts}. Correct them, "
            "or name them in MISSING_CODES if they mean that nothing was measured."
        )
        feedback.warn(text.format(name=name, count=sum(dropped.values()), texts=quote_commonest(dropped)))


def substitute_limits(values: np.ndarray, sides: np.ndarray, name: str, rule: str, feedback: Feedback) -> np.ndarray:
    """Return the values of the column `name` with a plain number in place of each limit.

    Below a limit, the `rule` gives `half` of it, the `limit`, `zero`, or NaN for `omit`. Above a limit, the value is
    always that limit.
    """
    below = sides == BELOW
    if below.any():
        treatments = {
            "half": tr("count as half the limit"),
            "limit": tr("count as the limit"),
            "zero": tr("count as zero"),
            "omit": tr("are left out"),
        }
        text = tr(
            "'{name}': {count} values below a detection limit {rule}, which can bias the maps. BELOW_LIMIT changes "
            "this."
        )
        say = feedback.warn if rule == "omit" else feedback.note
        say(text.format(name=name, count=below.sum(), rule=treatments[rule]))

    above = sides == ABOVE
    if above.any():
        text = tr(
            "'{name}': {count} values above a limit count as that limit, so they are too low. Put in the measured "
            "values if you have them."
        )
        feedback.warn(text.format(name=name, count=above.sum()))
    return np.where(below, values * _SHARES_OF_LIMIT[rule], values)
