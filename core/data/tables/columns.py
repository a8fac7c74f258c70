"""A column's cells as numbers: the one place where text becomes values."""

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
from .numerals import decimal_marks, number, tidy
from .units import conversion

BELOW_LIMIT = ("half", "limit", "zero", "omit", "interval")  # numbered as the Processing choice
_SHARES_OF_LIMIT = {"half": 0.5, "limit": 1.0, "zero": 0.0, "omit": math.nan}
_QUOTED = 5


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` are text, numbers or `None`. `unit` is the header's, and `marks` the table's decimal marks.

    `companions` are the columns that belong to this one, such as its flags, by their role. `limit` is the one
    that the header gives for all its non-detects.
    """

    name: str
    cells: Sequence[object]
    unit: str = ""
    marks: str = ""
    companions: Mapping[str, Sequence[Column]] = field(default_factory=dict)
    limit: object = None

    def coded(self) -> CodedCells:
        try:
            return CodedCells.of(self.cells)
        except TypeError:
            raise _not_numbers(self) from None

    def blanked(self, rows: np.ndarray) -> Column:
        """With nothing in the `rows` that a boolean array marks, nor in those of the companions."""
        if not rows.any():
            return self
        cells = [None if blank else cell for cell, blank in zip(self.cells, rows.tolist())]
        companions = {role: [one.blanked(rows) for one in columns] for role, columns in self.companions.items()}
        return replace(self, cells=cells, companions=companions)


@dataclass(frozen=True)
class Rules:
    """How to read values; each is a Processing parameter. `missing` are codes, as numbers or as text."""

    missing: Sequence[float | str] = ()
    below_limit: str = "interval"
    detection_limit: float | None = None
    negative_limits: bool = False

    def __post_init__(self) -> None:
        require_choice("BELOW_LIMIT", self.below_limit, BELOW_LIMIT)
        require_positive("DETECTION_LIMIT", self.detection_limit)


@dataclass(frozen=True, eq=False)
class Parsed:
    """What each cell says by itself.

    `values` are NaN where there is no number. Where `sides` is `BELOW` or `ABOVE`, the value is a limit. `units` are
    those that the cells state, or empty text. `unreadable` marks text that is no value, and `missing` the codes.
    """

    values: np.ndarray
    sides: np.ndarray
    units: CodedCells
    unreadable: np.ndarray
    missing: np.ndarray


def read_numbers(column: Column, feedback: Feedback, rules: Rules | None = None) -> np.ndarray:
    """A column that cannot hold intervals, such as errors or heights. There, `<2` is by default half the limit."""
    rules = rules or Rules()
    parsed = parse(column, rules.missing, feedback)
    require_numbers(column, parsed.values, parsed.unreadable)
    unstated = (parsed.sides == BELOW) & np.isnan(parsed.values)
    warn_of_dropped(column.name, texts_in(column, parsed.unreadable | unstated), feedback)
    require_stated_units(column, parsed)
    stated = [unit for unit in parsed.units.distinct if unit]
    target = column.unit or "".join(stated[:1])
    for unit in stated:
        if conversion(unit, target) is None:
            raise mixed_units(column.name, unit, target)
    values = parsed.values * parsed.units.each(lambda unit: conversion(unit or target, target), float)
    rule = rules.below_limit.replace("interval", "half")
    return under_rule(values, np.where(unstated, 0, parsed.sides), column.name, rule, feedback)


def parse(column: Column, missing: Sequence[float | str], feedback: Feedback) -> Parsed:
    """Read each cell. What to say of those that cannot be read is left to the caller, who knows which rows count."""
    values, count = None if isinstance(column.cells, CodedCells) else plain_numbers(column), len(column.cells)
    if values is None:
        parsed = _from_text(column, {tidy(code) for code in missing if isinstance(code, str)}, feedback)
    else:
        no_units = CodedCells([""], np.zeros(count, dtype=np.int32))
        parsed = Parsed(values, np.zeros(count), no_units, np.zeros(count, dtype=bool), np.zeros(count, dtype=bool))
    entries = [read_entry(code) if isinstance(code, str) else Entry(repr(float(code))) for code in missing]
    for code in (number(entry.numeral, ",.") for entry in entries if entry and not entry.side):
        if code is not None and np.any(coded := np.isclose(parsed.values, code, rtol=1e-6, atol=0)):
            parsed.missing[coded] = True
            text = tr("'{name}': {count} values are the code {code:g} for missing.")
            feedback.note(text.format(name=column.name, count=coded.sum(), code=code))
    parsed.unreadable[np.isinf(parsed.values)] = True
    void = parsed.unreadable | parsed.missing
    parsed.values[void], parsed.sides[void] = np.nan, 0
    return parsed


def plain_numbers(column: Column) -> np.ndarray | None:
    """The values, if no cell needs a closer look. That is many times as fast."""
    text = "\n".join(cell for cell in column.cells if isinstance(cell, str))
    proves_a_point = "." not in text or re.search(r"\.(?![0-9]{3}$)|[0-9]{4}\.|^-?0\.", text, re.MULTILINE)
    if re.search(r"[^-+0-9.eE\n]", text) or not proves_a_point:
        return None
    try:
        return np.array([math.nan if cell is None or cell == "" else float(cell) for cell in column.cells])  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return None


def _from_text(column: Column, missing_words: Collection[str], feedback: Feedback) -> Parsed:
    """Each distinct cell is read once."""
    cells = column.coded()
    count = len(cells.distinct)
    values, sides, units = np.full(count, np.nan), np.zeros(count), [""] * count
    unreadable, missing = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool)
    numerals: dict[int, str] = {}
    for code, cell in enumerate(cells.distinct):
        if code % 10_000 == 0:
            feedback.check()
        if not isinstance(cell, str):
            if isinstance(cell, (int, float, np.number)):
                values[code] = cell
            else:
                unreadable[code] = cell is not None
        elif missing_words and tidy(cell) in missing_words:
            missing[code] = True
        elif entry := read_entry(cell):
            numerals[code], sides[code], units[code] = entry
        else:
            unreadable[code] = bool(cell.strip())
    _warn_of_brackets(column.name, [cells.distinct[code] for code in numerals], feedback)
    numerals = {code: numeral for code, numeral in numerals.items() if numeral}
    numbers = _numbers(list(numerals.values()), column, feedback)
    values[list(numerals)] = numbers
    unreadable[list(numerals)] = np.isnan(numbers)
    stated, rows = CodedCells.of(units), cells.codes
    return Parsed(
        values[rows], sides[rows], CodedCells(stated.distinct, stated.codes[rows]), unreadable[rows], missing[rows]
    )


def _warn_of_brackets(name: str, cells: list[str], feedback: Feedback) -> None:
    if bracketed := re.search(r"^ *\([0-9., ]+\) *$", "\n".join(cells), re.MULTILINE):
        text = tr(
            "'{name}' has numbers in brackets, such as '{text}', which count as measured and positive. If they are "
            "negative, write them with a minus sign; if they are detection limits, with <."
        )
        feedback.warn(text.format(name=name, text=bracketed[0].strip()))


def _numbers(numerals: list[str], column: Column, feedback: Feedback) -> np.ndarray:
    """The values under the column's decimal mark; NaN for a numeral that makes no sense under it."""
    plain = plain_numbers(replace(column, cells=numerals))
    if plain is not None:
        return plain
    # Which mark a numeral proves depends on its shape alone, and a million numerals have few shapes.
    shapes = "\n".join(numerals).translate(str.maketrans("23456789", "1" * 8)).split("\n")
    marks = decimal_marks(dict(zip(shapes, numerals)).values(), column.name, column.marks)
    if "," in marks:
        feedback.note(tr("'{name}' is read with decimal commas.").format(name=column.name))
    return np.array([number(numeral, marks) for numeral in numerals], dtype=float)


def _not_numbers(column: Column) -> InputError:
    return InputError(tr("The field '{name}' does not hold numbers. Choose another.").format(name=column.name))


def require_numbers(column: Column, values: np.ndarray, unreadable: np.ndarray) -> None:
    """Refuse a column that has text, and no number at all."""
    if unreadable.any() and not np.isfinite(values).any():
        text = tr("The field '{name}' holds text such as {texts}, not numbers. Choose another.")
        raise InputError(text.format(name=column.name, texts=quoted(texts_in(column, unreadable))))


def require_stated_units(column: Column, parsed: Parsed) -> None:
    """Refuse bare numbers beside cells with a unit, unless the header gives theirs. A bare zero or limit has any."""
    stated = parsed.units.each(bool, bool)
    without = ~stated & np.isfinite(parsed.values) & (parsed.values != 0) & (parsed.sides == 0)
    if stated.any() and without.any() and not column.unit:
        raise mixed_units(column.name, *(str(column.cells[int(rows.argmax())]) for rows in (stated, without)))


def mixed_units(name: str, first: str, second: str) -> InputError:
    text = tr("The field '{name}' mixes units: '{first}' and '{second}'. Convert all its values to one unit.")
    return InputError(text.format(name=name, first=first.strip(), second=second.strip()))


def require_same_unit(name: str, unit: str, main: str) -> None:
    """Refuse values in another stated `unit` than the `main` field's."""
    if unit and main and conversion(unit, main) != 1:
        text = tr("{name} is in {own}, but FIELD is in {main}. Convert one of them.")
        raise InputError(text.format(name=name, own=unit, main=main))


def texts_in(column: Column, rows: np.ndarray) -> Counter[str]:
    """How often each cell stands in the `rows` that a boolean array marks."""
    return Counter(str(column.cells[row]) for row in np.flatnonzero(rows).tolist())


def quoted(texts: Counter[str]) -> str:
    """The commonest few, in quotes."""
    shown = [f"'{' '.join(text[:40].split())}'" for text, _ in texts.most_common(_QUOTED)]
    return ", ".join(shown + ["…"] * (len(texts) > _QUOTED))


def warn_of_dropped(name: str, dropped: Counter[str], feedback: Feedback) -> None:
    if dropped:
        text = tr(
            "'{name}': {count} cells are not numbers, and are left out, which may bias the map: {texts}. Correct them, "
            "or name them in MISSING_CODES if they mean that nothing was measured."
        )
        feedback.warn(text.format(name=name, count=sum(dropped.values()), texts=quoted(dropped)))


def under_rule(values: np.ndarray, sides: np.ndarray, name: str, rule: str, feedback: Feedback) -> np.ndarray:
    """The values, with a number in place of each limit, as a `rule` of BELOW_LIMIT other than `interval` says."""
    below, above = sides == BELOW, sides == ABOVE
    if below.any():
        texts = tr("count as half the limit"), tr("count as the limit"), tr("count as zero"), tr("are left out")
        text = tr("'{name}': {count} values below a detection limit {rule}. BELOW_LIMIT changes this.")
        say = feedback.warn if rule == "omit" else feedback.note
        say(text.format(name=name, count=below.sum(), rule=texts[BELOW_LIMIT.index(rule)]))
    if above.any():
        text = tr("'{name}': {count} values above a limit count as that limit.")
        feedback.warn(text.format(name=name, count=above.sum()))
    return np.where(below, values * _SHARES_OF_LIMIT[rule], values)
