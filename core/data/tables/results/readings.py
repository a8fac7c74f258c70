"""What each row reports: a column of values, read together with its flags, units and limits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..coded import CodedCells
from ..columns import Column, Parsed, Rules, parse, quoted, require_stated_units
from ..laboratory import ABOVE, BELOW
from ..names import label
from ..units import conversion
from .flags import REJECT, UNKNOWN_FLAG, answer, are_answers, flag_texts, is_operator, meaning, names_lower_limit
from .shared_units import with_shared_unit
from .vocabulary import stated

_SAME = 1e-9  # the relative difference below which a value is its limit
_FEWEST_AT_LIMIT = 3  # values, to show what a flag means


@dataclass(frozen=True, eq=False)
class Readings:
    """Each row's value in its own unit, which is empty text if none is stated.

    Where `sides` is `BELOW` or `ABOVE` the value is a limit; it is NaN for a non-detect that states none. `limits`
    are those of the table's columns, for detected values too. `unreadable` marks text that is no value, and
    `rejected` the values that a flag withdraws. `odd_flags` are those that are not known, and else empty text.
    """

    values: np.ndarray
    sides: np.ndarray
    units: CodedCells
    limits: np.ndarray
    unreadable: np.ndarray
    rejected: np.ndarray
    odd_flags: CodedCells
    cells: CodedCells

    @property
    def reported(self) -> np.ndarray:
        """The rows that hold a value or a non-detect."""
        return np.isfinite(self.values) | (self.sides == BELOW)


def read_rows(column: Column, rules: Rules, feedback: Feedback) -> Readings:
    """Read a column with its `companions`. Nothing is converted yet, and nothing said of rows that may not count."""
    parsed = parse(column, rules.missing, feedback)
    column = with_shared_unit(column, parsed.values)
    companions, cells = column.companions, column.coded()
    if not companions.get("unit"):
        require_stated_units(column, parsed)
    in_words = np.zeros(len(cells), dtype=bool)  # the rows whose result the laboratory also gave as a plain number
    for worded in companions.get("text", ())[:1]:
        parsed, cells, in_words = _with_text(parsed, cells, worded, rules, feedback)
    units = first_stated(
        [parsed.units, *(unit.coded().mapped(stated) for unit in companions.get("unit", ())[:1])], column.unit
    )
    flags = [flag.coded() for flag in companions.get("flag", ())]
    limits, known_limits, units = _limits(column, units, [cells, *flags], rules, feedback)

    values, sides = parsed.values, parsed.sides
    outright = sides != 0  # the number is the limit, whatever any column of limits says
    rejected, odd = np.zeros(len(values), dtype=bool), []
    for flag in flags:
        meanings = _meanings(flag, values, sides, limits, column.name, feedback)
        sides = np.where((sides == 0) & np.isin(meanings, (BELOW, ABOVE)), meanings, sides)
        outright |= flag.each(is_operator, bool)
        rejected |= meanings == REJECT
        odd.append(flag.mapped(lambda cell: label(cell).upper() if meaning(cell) == UNKNOWN_FLAG else ""))
    for role, level in (("detected", -1), ("undetected", 1)):
        for answers in companions.get(role, ()):
            undetected = _undetected(answers, level, values, sides, limits, feedback)
            sides = np.where((sides == 0) & undetected & ~(in_words & (values > limits)), BELOW, sides)
    if rules.negative_limits and np.any(negative := values < 0):
        feedback.used("NEGATIVE_LIMITS")
        values[negative], sides[negative], outright[negative] = -values[negative], BELOW, True
        text = tr("'{name}': {count} negative values stand for values below a limit.")
        feedback.note(text.format(name=column.name, count=negative.sum()))

    # Beside the flag a laboratory may write nothing, zero, or half the limit. Nobody can measure a zero below a limit.
    sides = np.where((values == 0) & (limits > 0) & (sides == 0), BELOW, sides)
    is_a_limit = outright.copy()
    for known in known_limits:
        is_a_limit |= np.isclose(values, known, rtol=_SAME, atol=0)
    unstated = np.isnan(values) | ((values == 0) & (limits > 0)) | (~is_a_limit & (values < limits))
    values = np.where(((sides == BELOW) & unstated) | ((sides == ABOVE) & np.isnan(values)), limits, values)

    void = rejected | parsed.missing | (parsed.unreadable & (sides == 0)) | ((sides == ABOVE) & np.isnan(values))
    rejected &= np.isfinite(values) | (sides != 0)
    values[void], sides[void] = np.nan, 0
    odd_flags = first_stated(odd or [constant("", len(values))])
    return Readings(values, sides, units, limits, parsed.unreadable & void & ~rejected, rejected, odd_flags, cells)


def _meanings(
    flags: CodedCells, values: np.ndarray, sides: np.ndarray, limits: np.ndarray, name: str, feedback: Feedback
) -> np.ndarray:
    """What each row's flag says. Agencies differ on some letters, and there the values decide.

    N is "not detected" in geochemistry, and a poor recovery to the US EPA. Such a flag, or one that is not known,
    marks non-detects if all its values are limits: those of other non-detects or of their row, or the lowest value.
    """
    meanings = flags.each(meaning, int)
    words = flags.mapped(
        lambda cell: label(cell) if meaning(cell) == UNKNOWN_FLAG or label(cell).upper() == "N" else ""
    )
    numbered = np.isfinite(values) & words.each(bool, bool)
    if not numbered.any():
        return meanings
    at_limit = np.isin(values, [*np.unique(values[(sides == BELOW) | (meanings == BELOW)]), np.nanmin(values)])
    counts, others = (np.bincount(words.codes, rows) for rows in (numbered, numbered & ~at_limit & (values != limits)))
    for code in np.flatnonzero((counts >= _FEWEST_AT_LIMIT) & (others == 0)).tolist():
        meanings[words.codes == code] = BELOW
        text = tr(
            "'{name}': the {count} values that are flagged '{flag}' all stand at a limit or at the lowest value, so "
            "they count as non-detects. If they were measured, remove the flag."
        )
        feedback.warn(text.format(name=name, count=int(counts[code]), flag=words.distinct[code]))
    return meanings


def constant(cell: object, count: int) -> CodedCells:
    return CodedCells([cell], np.zeros(count, dtype=np.int32))


def first_stated(columns: Sequence[CodedCells], otherwise: str = "") -> CodedCells:
    """In each row the text of the first of the `columns` that has any."""
    result = columns[0].mapped(label)
    for column in (*columns[1:], constant(otherwise, len(result))):
        result = chosen(result.each(bool, bool), result, column.mapped(label))
    return result


def chosen(rows: np.ndarray, first: CodedCells, second: CodedCells) -> CodedCells:
    """The cells of the `first` in the `rows` that a boolean array marks, and elsewhere those of the `second`."""
    both = CodedCells.of([*first.distinct, *second.distinct])
    return CodedCells(both.distinct, both.codes[np.where(rows, first.codes, second.codes + len(first.distinct))])


def _with_text(
    parsed: Parsed, cells: CodedCells, text: Column, rules: Rules, feedback: Feedback
) -> tuple[Parsed, CodedCells, np.ndarray]:
    """Take the result as the laboratory worded it, where that is a limit or the column of numbers is empty."""
    worded = parse(text, rules.missing, feedback)
    rows = (worded.sides != 0) | (np.isnan(parsed.values) & (parsed.sides == 0) & text.coded().each(bool, bool))
    merged = Parsed(
        np.where(rows & np.isfinite(worded.values), worded.values, parsed.values),
        np.where(rows, worded.sides, parsed.sides),
        chosen(rows, worded.units, parsed.units),
        np.where(rows, worded.unreadable, parsed.unreadable),
        np.where(rows, worded.missing, parsed.missing),
    )
    return merged, chosen(rows, text.coded(), cells), np.isfinite(worded.values) & (worded.sides == 0)


def _limits(
    column: Column, units: CodedCells, words: Sequence[CodedCells], rules: Rules, feedback: Feedback
) -> tuple[np.ndarray, list[np.ndarray], CodedCells]:
    """Each row's limit; those of each column of limits; and the `units`, with the limit's where a row has no other.

    The limit of reporting comes first, unless the row's `words` name that of detection.
    """
    stated_units = [unit.coded().mapped(stated) for unit in column.companions.get("limit unit", ())[:1]]
    by_role: dict[str, list[np.ndarray]] = {"limit": [], "detection limit": []}
    for role, known in by_role.items():
        for limit in column.companions.get(role, ()):
            parsed = parse(limit, rules.missing, feedback.muted())
            own_units = first_stated([parsed.units, *stated_units], limit.unit)
            if not column.companions.get("unit"):
                own_units = first_stated([own_units, units])
            units = first_stated([units, own_units])
            known.append(np.where(parsed.values > 0, parsed.values, np.nan) * factors(own_units, units))
    if column.limit is not None:
        in_header = parse(Column(column.name, [column.limit], marks=column.marks), rules.missing, feedback.muted())
        own_units = constant(in_header.units[0] or column.unit, len(units))
        by_role["detection limit"].append(
            np.where(in_header.values > 0, in_header.values, np.nan) * factors(own_units, units)
        )
    limits = np.full(len(units), np.nan)
    for known_limit in (*by_role["limit"], *by_role["detection limit"]):
        limits = np.where(np.isnan(limits), known_limit, limits)
    if by_role["limit"] and by_role["detection limit"]:
        lower = np.any([cells.each(names_lower_limit, bool) for cells in words], axis=0)
        limits = np.where(lower & np.isfinite(by_role["detection limit"][0]), by_role["detection limit"][0], limits)
    return limits, [*by_role["limit"], *by_role["detection limit"]], units


def factors(sources: CodedCells, targets: CodedCells) -> np.ndarray:
    """What converts each row from one unit to another: 1 if either is not stated, and NaN if they differ in kind."""
    width = len(targets.distinct)
    pairs, rows = np.unique(sources.codes.astype(np.int64) * width + targets.codes, return_inverse=True)
    units = [(sources.distinct[pair // width], targets.distinct[pair % width]) for pair in pairs.tolist()]
    return np.array([conversion(*pair) if all(pair) else 1.0 for pair in units], dtype=float)[rows]


def _undetected(
    answers: Column, level: int, values: np.ndarray, sides: np.ndarray, limits: np.ndarray, feedback: Feedback
) -> np.ndarray:
    """The rows that a column of yes and no marks as non-detects, by the `level` that means so. It may hold flags too.

    Some programs fill such a column with one answer. It then says nothing, if the values are plainly measured.
    """
    cells = answers.coded()
    said = cells.each(answer, int)
    undetected = (said == level) | ((said == 0) & (cells.each(meaning, int) == BELOW))
    plain = np.isfinite(values) & (sides == 0)
    if np.any(plain & ~undetected) or np.any(said == -level) or not plain.any():
        return undetected
    if np.isfinite(limits[plain]).any():
        measured = np.any(values[plain] > limits[plain] * (1 + _SAME))
    else:
        measured = np.any(sides == BELOW) or 2 * len(np.unique(values[plain])) > plain.sum()
    if not measured:
        return undetected
    text = tr("'{name}' calls every result a non-detect, also those that are plainly measured, so it is not used.")
    feedback.note(text.format(name=answers.name))
    return undetected & ~plain


def with_qualifiers(column: Column, qualifiers: Column, role: str | None) -> Column:
    """The column with the flags that the user has named in place of any others. `role` is that of their name."""
    if role not in ("detected", "undetected"):
        if are_answers(qualifiers.cells):
            text = tr(
                "QUALIFIER_FIELD holds only {texts}, which does not say whether that means detected or not. Mark each "
                "non-detect with U or <."
            )
            raise InputError(text.format(texts=quoted(Counter(map(str.lower, flag_texts(qualifiers.cells))))))
        role = "flag"
    return replace(column, companions={**column.companions, role: [qualifiers]})
