"""A column's cells as numbers: the one place where text becomes values."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..settings import require_choice, require_positive
from .laboratory import ABOVE, BELOW, REJECTED, Entry, read_entry, side_of, unit_of
from .numerals import decimal_marks, number, tidy

BELOW_LIMIT = ("half", "limit", "zero", "omit", "interval")  # numbered as the Processing choice
_SHARES_OF_LIMIT = {"half": 0.5, "limit": 1.0, "zero": 0.0, "omit": math.nan, "interval": 1.0}
YES_OR_NO = {"y", "n", "yes", "no", "t", "f", "true", "false", "0", "1"}
_QUOTED = 5


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` are text, numbers or `None`. `unit` is the header's, and `marks` the table's decimal marks."""

    name: str
    cells: Sequence[object]
    unit: str = ""
    marks: str = ""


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
class Measured:
    """`values` with NaN for what is missing. Where `sides` is `BELOW` or `ABOVE`, the value is a limit."""

    values: np.ndarray
    sides: np.ndarray
    unit: str


def read_numbers(column: Column, feedback: Feedback, rules: Rules | None = None) -> np.ndarray:
    """A column that cannot hold intervals, such as errors or heights. There, `<2` is by default half the limit."""
    rules = replace(rules or Rules(), negative_limits=False, detection_limit=None)
    found = _parsed(column, rules.missing, feedback)
    unstated = (found.sides == BELOW) & np.isnan(found.values)
    warn_of_dropped(column.name, Counter(str(column.cells[row]) for row in np.flatnonzero(unstated)), feedback)
    found.sides[unstated] = 0
    return _under_rule(found, column.name, rules.below_limit.replace("interval", "half"), feedback).values


def read_measured(column: Column, rules: Rules, feedback: Feedback, qualifiers: Column | None = None) -> Measured:
    """A column of measurements, with any column of their flags."""
    found, name = _parsed(column, rules.missing, feedback), column.name
    values, sides = found.values, found.sides
    if qualifiers is not None:
        _qualify(found, qualifiers, feedback)
    if rules.negative_limits and np.any(negative := values < 0):
        feedback.used("NEGATIVE_LIMITS")
        values[negative], sides[negative] = -values[negative], BELOW
        text = tr("'{name}': {count} negative values stand for values below a limit.")
        feedback.note(text.format(name=name, count=negative.sum()))
    # Some laboratories write a zero beside the flag, where the limit should be.
    unstated = (sides == BELOW) & (np.isnan(values) | ((values == 0) & ~np.any(values < 0)))
    if unstated.any():
        example = str(column.cells[int(unstated.argmax())] or "").strip() or "ND"
        values[unstated] = _default_limit(found, name, example, int(unstated.sum()), rules, feedback)
    sides[np.isnan(values)] = 0
    if found.unit:
        feedback.note(tr("'{name}' is in {unit}, and so are its results.").format(name=name, unit=found.unit))
    return _under_rule(found, name, rules.below_limit, feedback)


def _parsed(column: Column, missing: Sequence[float | str], feedback: Feedback) -> Measured:
    words = {tidy(code) for code in missing if isinstance(code, str)}
    values = plain_numbers(column)
    found = _from_text(column, words, feedback) if values is None else Measured(values, np.zeros(len(values)), "")
    entries = [read_entry(code) if isinstance(code, str) else Entry(repr(float(code))) for code in missing]
    for code in (number(entry.numeral, ",.") for entry in entries if entry and not entry.side):
        if code is not None and np.any(coded := np.isclose(found.values, code, rtol=1e-6, atol=0)):
            found.values[coded], found.sides[coded] = np.nan, 0
            text = tr("'{name}': {count} values are the code {code:g} for missing.")
            feedback.note(text.format(name=column.name, count=coded.sum(), code=code))
    overflowed = np.isinf(found.values)
    warn_of_dropped(column.name, Counter(str(column.cells[row]) for row in np.flatnonzero(overflowed)), feedback)
    found.values[overflowed], found.sides[overflowed] = np.nan, 0
    return replace(found, unit=found.unit or column.unit)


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


def _from_text(column: Column, missing: Collection[str], feedback: Feedback) -> Measured:
    column = replace(column, cells=[str(cell) if isinstance(cell, date) else cell for cell in column.cells])
    name, counts = column.name, Counter(cell for cell in column.cells if isinstance(cell, str))
    entries, dropped = {}, Counter[str]()
    for index, (cell, count) in enumerate(counts.items()):
        if index % 10_000 == 0:
            feedback.check()
        if not cell.strip() or (missing and tidy(cell) in missing):
            continue
        if entry := read_entry(cell):
            entries[cell] = entry
        else:
            dropped[cell] = count
    marks = decimal_marks((entry.numeral for entry in entries.values()), name, column.marks)
    read: dict[str, tuple[float, int]] = dict.fromkeys(counts, (math.nan, 0))
    for cell, entry in entries.items():
        value = number(entry.numeral, marks) if entry.numeral else math.nan
        if value is None:
            dropped[cell] = counts[cell]
        else:
            read[cell] = value, entry.side
    try:
        pairs = [read[cell] if isinstance(cell, str) else (cell, 0) for cell in column.cells]
        values, sides = np.array(pairs, dtype=float).reshape(-1, 2).T.copy()
    except (TypeError, ValueError):
        raise InputError(tr("The field '{name}' does not hold numbers. Choose another.").format(name=name)) from None
    if dropped and not np.isfinite(values).any():
        text = tr("The field '{name}' holds text such as {texts}, not numbers. Choose another.")
        raise InputError(text.format(name=name, texts=quoted(dropped)))
    if "," in marks:
        feedback.note(tr("'{name}' is read with decimal commas.").format(name=name))
    warn_of_dropped(name, dropped, feedback)
    return Measured(values, sides, _common_unit(column, entries, values, sides))


def _common_unit(column: Column, entries: dict[str, Entry], values: np.ndarray, sides: np.ndarray) -> str:
    """The unit that the cells state. A bare number has the header's, and a bare zero or limit any."""
    examples = {entry.unit: cell.strip() for cell, entry in entries.items() if entry.unit}
    if not examples:
        return ""
    for row in np.flatnonzero(np.isfinite(values) & (values != 0) & (sides == 0)):
        cell = column.cells[row]
        if not (isinstance(cell, str) and entries[cell].unit):
            examples.setdefault(unit_of(column.unit), f"{cell} {column.unit}".strip())
            break
    if len(examples) > 1:
        text = tr("The field '{name}' mixes units: '{first}' and '{second}'. Convert all its values to one unit.")
        first, second, *_ = examples.values()
        raise InputError(text.format(name=column.name, first=first, second=second))
    return next(iter(examples))


def require_same_unit(name: str, unit: str, main: str) -> None:
    """Refuse values in another stated `unit` than the `main` field's."""
    if unit and main and unit_of(unit) != unit_of(main):
        text = tr("{name} is in {own}, but FIELD is in {main}. Convert one of them.")
        raise InputError(text.format(name=name, own=unit, main=main))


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


def _qualify(found: Measured, qualifiers: Column, feedback: Feedback) -> None:
    """Apply a column of flags, in place."""
    flags = np.array(["" if cell is None else tidy(str(cell)).removesuffix(".0") for cell in qualifiers.cells], object)
    counts = Counter(flags[flags != ""])
    if counts and set(counts) <= YES_OR_NO:
        text = tr(
            "QUALIFIER_FIELD holds only {texts}, which does not say whether that means detected or not. Mark each "
            "non-detect with U or <."
        )
        raise InputError(text.format(texts=quoted(counts)))
    unknown = Counter[str]()
    for flag, count in counts.items():
        sides = {side_of(flag)} - {None} or {side_of(part) for part in re.split(r"[ ,;]+", flag)}
        if flag in REJECTED:
            found.values[flags == flag], found.sides[flags == flag] = np.nan, 0
            text = tr("{count} values are flagged '{flag}' for rejected, and are left out.")
            feedback.warn(text.format(count=count, flag=flag.upper()))
        elif BELOW in sides or ABOVE in sides:
            found.sides[flags == flag] = BELOW if BELOW in sides else ABOVE
        elif None in sides:
            unknown[flag.upper()] = count
    if unknown:
        text = tr(
            "{count} flags in QUALIFIER_FIELD are not known, and their values count as measured: {texts}. Mark each "
            "non-detect with U or <."
        )
        feedback.warn(text.format(count=sum(unknown.values()), texts=quoted(unknown)))


def _default_limit(found: Measured, name: str, example: str, count: int, rules: Rules, feedback: Feedback) -> float:
    if rules.detection_limit is not None:
        feedback.used("DETECTION_LIMIT")
        return rules.detection_limit
    detected = found.values[(found.sides == 0) & (found.values > 0)]
    if not len(detected):
        text = tr("'{name}' has non-detects without a limit, and no detected value. Give DETECTION_LIMIT.")
        raise InputError(text.format(name=name))
    text = tr(
        "'{name}': {count} non-detects such as '{text}' state no limit, and are taken to lie below the lowest detected "
        "value, {limit:g}. Give DETECTION_LIMIT; or if they mean 'no data', name them in MISSING_CODES."
    )
    feedback.warn(text.format(name=name, count=count, text=example, limit=detected.min()))
    return float(detected.min())


def _under_rule(found: Measured, name: str, rule: str, feedback: Feedback) -> Measured:
    below, above = found.sides == BELOW, found.sides == ABOVE
    if rule == "interval":
        return found
    if below.any():
        texts = tr("count as half the limit"), tr("count as the limit"), tr("count as zero"), tr("are left out")
        text = tr("'{name}': {count} values below a detection limit {rule}. BELOW_LIMIT changes this.")
        say = feedback.warn if rule == "omit" else feedback.note
        say(text.format(name=name, count=below.sum(), rule=texts[BELOW_LIMIT.index(rule)]))
    if above.any():
        text = tr("'{name}': {count} values above a limit count as that limit.")
        feedback.warn(text.format(name=name, count=above.sum()))
    return Measured(np.where(below, found.values * _SHARES_OF_LIMIT[rule], found.values), 0 * found.sides, found.unit)
