"""Reading what each row reports, from a column of values together with its flags, units and limits.

One non-detect may be `<0.5` in the cell, 0.5 beside a flag U, or an empty cell beside "detected: no" and a limit in a
third column. All of these become the same *reading*: the value 0.5 with the side `BELOW`. A *side* is `BELOW` or
`ABOVE` if the true value is only known to lie below or above the number, and 0 if the number is measured.

The other columns are the value's *companions*, each under its role. "text" is the result as the laboratory worded it.
"detected" and "undetected" hold yes and no. "limit" is the limit of reporting, and "detection limit" the lower one of
detection. Arrays have an item for each row. `Parsed` is what the cells of one column say by themselves.

`CodedCells` keep a column as its `distinct` cells and each row's index into those, its `codes`. `per_row(f)` gives an
array of `f(cell)` for each row, and `mapped(f)` such a column again.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..coded import CodedCells
from ..columns import Column, Parsed, Rules, parse_cells, quote_commonest, require_stated_units
from ..laboratory import ABOVE, BELOW
from ..names import cell_text
from ..units import conversion_factor
from .flags import (
    REJECT,
    UNKNOWN_FLAG,
    are_answers,
    flag_meaning,
    flag_texts,
    is_operator,
    names_lower_limit,
    yes_or_no,
)
from .shared_units import with_shared_unit
from .vocabulary import none_if_placeholder

_SAME = 1e-9  # the relative difference below which a value is its limit; a judgement, to allow for conversions
_FEWEST_AT_LIMIT = 3  # values, to show what a flag means; a judgement
_NON_DETECT_ANSWERS = {"detected": -1, "undetected": 1}  # no and yes, as `yes_or_no` gives them


@dataclass(frozen=True, eq=False)
class Readings:
    """What each row reports, in the row's own unit.

    Attributes
    ----------
    values
        The measured value or the limit. It is NaN if the row has no value, or is a non-detect that states no limit.
    sides
        `BELOW` or `ABOVE` where the value is a limit, and else 0.
    units
        The row's unit, or empty text if none is stated.
    limits
        The limit that the table's columns or its header give for the row, even if it is detected; or NaN.
    unreadable
        True where the cell is text that is no value.
    rejected
        True where a flag withdraws the value.
    unknown_flags
        The row's flag, in capitals, if it is not a known one, and else empty text.
    cells
        The cells as the table has them, to quote in messages.
    """

    values: np.ndarray
    sides: np.ndarray
    units: CodedCells
    limits: np.ndarray
    unreadable: np.ndarray
    rejected: np.ndarray
    unknown_flags: CodedCells
    cells: CodedCells

    @property
    def reported(self) -> np.ndarray:
        """A boolean array of the rows that hold a value or a non-detect."""
        return np.isfinite(self.values) | (self.sides == BELOW)


def read_rows(column: Column, rules: Rules, feedback: Feedback) -> Readings:
    """Read a column of values together with its companions.

    The cells come first, then the flags, then the columns of yes and no; none overrules a side that an earlier one
    gave. No value is converted yet. Warning of rows that are left out is for the caller, who knows which rows count.
    """
    parsed = parse_cells(column, rules.missing, feedback)
    # A column of units that may be another value's becomes this one's "unit" if the numbers bear that out.
    column = with_shared_unit(column, parsed.values)
    companions = column.companions
    cells = column.coded()
    if not companions.get("unit"):
        require_stated_units(column, parsed)
    is_worded_as_number = np.zeros(len(cells), dtype=bool)
    if companions.get("text"):
        parsed, cells, is_worded_as_number = _with_text(parsed, cells, companions["text"][0], rules, feedback)
    units = first_stated([parsed.units, *_unit_cells(column, "unit")], column.unit)
    flag_columns = [flags.coded() for flags in companions.get("flag", ())]
    limits, all_limits, units = _read_limits(column, units, [cells, *flag_columns], rules, feedback)

    # Find each row's side.
    values, sides = parsed.values, parsed.sides
    states_limit = sides != 0  # the number is the limit, whatever any column of limits says
    rejected = np.zeros(len(values), dtype=bool)
    for flags in flag_columns:
        meanings = _flag_meanings(flags, values, sides, limits, column.name, feedback)
        sides = np.where((sides == 0) & np.isin(meanings, (BELOW, ABOVE)), meanings, sides)
        states_limit |= flags.per_row(is_operator, bool)  # a sign such as <
        rejected |= meanings == REJECT
    for role, non_detect_answer in _NON_DETECT_ANSWERS.items():
        for answers in companions.get(role, ()):
            undetected = _undetected_rows(answers, non_detect_answer, values, sides, limits, feedback)
            plainly_measured = is_worded_as_number & (values > limits)
            sides = np.where((sides == 0) & undetected & ~plainly_measured, BELOW, sides)
    if rules.negative_limits and np.any(negative := values < 0):
        feedback.used("NEGATIVE_LIMITS")  # so that it draws no warning of having had no effect
        values[negative] = -values[negative]
        sides[negative] = BELOW
        states_limit[negative] = True
        text = tr("'{name}': {count} negative values stand for values below a limit.")
        feedback.note(text.format(name=column.name, count=negative.sum()))
    # Nobody can measure a zero below a limit.
    sides = np.where((values == 0) & (limits > 0) & (sides == 0), BELOW, sides)

    values = _fill_in_limits(values, sides, states_limit, limits, all_limits)

    # Blank the rows that report nothing. Unreadable text beside the flag of a non-detect still reports that.
    above_unknown_limit = (sides == ABOVE) & np.isnan(values)
    # `parsed.missing` marks the user's codes for missing, and not empty cells.
    is_void = rejected | parsed.missing | (parsed.unreadable & (sides == 0)) | above_unknown_limit
    rejected &= np.isfinite(values) | (sides != 0)
    values[is_void] = np.nan
    sides[is_void] = 0
    return Readings(
        values=values,
        sides=sides,
        units=units,
        limits=limits,
        unreadable=parsed.unreadable & is_void & ~rejected,
        rejected=rejected,
        unknown_flags=_unknown_flags(flag_columns, len(values)),
        cells=cells,
    )


def _unit_cells(column: Column, role: str) -> list[CodedCells]:
    """Return a list of the cells of the column's first companion in a `role` of units, or an empty list.

    Words for nothing, such as NA, become `None`.
    """
    return [units.coded().mapped(none_if_placeholder) for units in column.companions.get(role, ())[:1]]


def _fill_in_limits(
    values: np.ndarray, sides: np.ndarray, states_limit: np.ndarray, limits: np.ndarray, all_limits: list[np.ndarray]
) -> np.ndarray:
    """Return the values, with the row's limit from `limits` wherever a non-detect's own number is not its limit.

    Beside the flag a laboratory may write nothing, zero, or half the limit. A positive number below the row's limit
    stands only if `states_limit` marks it, as for `<0.2`, or if it equals the row's entry in any of `all_limits`.
    A row above a limit takes that limit if it has no number.
    """
    is_a_limit = states_limit.copy()
    for column_limits in all_limits:
        is_a_limit |= np.isclose(values, column_limits, rtol=_SAME, atol=0)
    is_placeholder = np.isnan(values) | ((values == 0) & (limits > 0)) | (~is_a_limit & (values < limits))
    takes_limit = ((sides == BELOW) & is_placeholder) | ((sides == ABOVE) & np.isnan(values))
    return np.where(takes_limit, limits, values)


def _unknown_flags(flag_columns: Sequence[CodedCells], row_count: int) -> CodedCells:
    """Return each row's first flag that is not a known one, in capitals, or empty text."""

    def if_unknown(cell: object) -> str:
        return cell_text(cell).upper() if flag_meaning(cell) == UNKNOWN_FLAG else ""

    return first_stated([flags.mapped(if_unknown) for flags in flag_columns] or [constant_cells("", row_count)])


def _flag_meanings(
    flags: CodedCells, values: np.ndarray, sides: np.ndarray, limits: np.ndarray, name: str, feedback: Feedback
) -> np.ndarray:
    """Return what each row's flag says of its value in the column `name`: a side, `REJECT` or `UNKNOWN_FLAG`.

    Agencies differ on some letters, and there the values decide. N is "not detected" in geochemistry, and a poor
    recovery to the US EPA. Such a flag, or one that is not known, marks non-detects if it has several values and all
    are limits: that of another non-detect, the row's own in `limits`, or the lowest value. That draws a warning.
    """

    def if_ambiguous(cell: object) -> str:
        return cell_text(cell) if flag_meaning(cell) == UNKNOWN_FLAG or cell_text(cell).upper() == "N" else ""

    meanings = flags.per_row(flag_meaning, int)
    ambiguous_flags = flags.mapped(if_ambiguous)
    rows_in_doubt = np.isfinite(values) & ambiguous_flags.per_row(bool, bool)
    if not rows_in_doubt.any():
        return meanings

    non_detect_limits = np.unique(values[(sides == BELOW) | (meanings == BELOW)])
    at_limit = np.isin(values, [*non_detect_limits, np.nanmin(values)]) | (values == limits)
    # Both counts have an item for each distinct flag.
    value_counts = np.bincount(ambiguous_flags.codes, weights=rows_in_doubt)
    counts_off_limit = np.bincount(ambiguous_flags.codes, weights=rows_in_doubt & ~at_limit)
    for code in np.flatnonzero((value_counts >= _FEWEST_AT_LIMIT) & (counts_off_limit == 0)).tolist():
        meanings[ambiguous_flags.codes == code] = BELOW
        text = tr(
            "'{name}': the {count} values that are flagged '{flag}' all stand at a limit or at the lowest value, so "
            "they count as non-detects. If they were measured, remove the flag."
        )
        feedback.warn(text.format(name=name, count=int(value_counts[code]), flag=ambiguous_flags.distinct[code]))
    return meanings


def constant_cells(cell: object, count: int) -> CodedCells:
    """Return a column of `count` rows that all hold the same `cell`."""
    return CodedCells([cell], np.zeros(count, dtype=np.int32))


def first_stated(columns: Sequence[CodedCells], otherwise: str = "") -> CodedCells:
    """Return for each row the text of the first of the `columns` that has any there, or else `otherwise`."""
    texts = columns[0].mapped(cell_text)
    for column in (*columns[1:], constant_cells(otherwise, len(texts))):
        texts = cells_where(texts.per_row(bool, bool), texts, column.mapped(cell_text))
    return texts


def cells_where(rows: np.ndarray, first: CodedCells, second: CodedCells) -> CodedCells:
    """Return the cells of the `first` column in the `rows` that a boolean array marks, and elsewhere the `second`'s."""
    # Coding the two lists of distinct cells, end to end, gives the new code of each old one.
    merged = CodedCells.of([*first.distinct, *second.distinct])
    positions = np.where(rows, first.codes, second.codes + len(first.distinct))
    return CodedCells(merged.distinct, merged.codes[positions])


def _with_text(
    parsed: Parsed, cells: CodedCells, text_column: Column, rules: Rules, feedback: Feedback
) -> tuple[Parsed, CodedCells, np.ndarray]:
    """Merge a column of numbers, `parsed` from its `cells`, with the results as the laboratory worded them.

    The wording is taken where it is a limit, or where the column of numbers gives nothing. Return the merged values,
    the merged cells, and a boolean array of the rows whose wording is a plain number.
    """
    worded = parse_cells(text_column, rules.missing, feedback)
    lacks_number = np.isnan(parsed.values) & (parsed.sides == 0)
    takes_wording = (worded.sides != 0) | (lacks_number & text_column.coded().per_row(bool, bool))
    merged = Parsed(
        values=np.where(takes_wording & np.isfinite(worded.values), worded.values, parsed.values),
        sides=np.where(takes_wording, worded.sides, parsed.sides),
        units=cells_where(takes_wording, worded.units, parsed.units),
        unreadable=np.where(takes_wording, worded.unreadable, parsed.unreadable),
        missing=np.where(takes_wording, worded.missing, parsed.missing),
    )
    is_plain_number = np.isfinite(worded.values) & (worded.sides == 0)
    return merged, cells_where(takes_wording, text_column.coded(), cells), is_plain_number


def _read_limits(
    column: Column, units: CodedCells, cells_and_flags: Sequence[CodedCells], rules: Rules, feedback: Feedback
) -> tuple[np.ndarray, list[np.ndarray], CodedCells]:
    """Read the limits that the column's companions and its header give, converted to the rows' `units`.

    Return three things: each row's limit, or NaN; a list of the limits of each source; and the `units`, filled in with
    the limit's where a row has none. The limit of reporting comes first, unless the row's own cell or flag, in
    `cells_and_flags`, names that of detection, as `<LOD` does.
    """
    limit_unit_cells = _unit_cells(column, "limit unit")
    reporting_limits: list[np.ndarray] = []
    detection_limits: list[np.ndarray] = []
    for role, limits_of_role in (("limit", reporting_limits), ("detection limit", detection_limits)):
        for limit_column in column.companions.get(role, ()):
            parsed = parse_cells(limit_column, rules.missing, feedback.muted())
            limit_units = first_stated([parsed.units, *limit_unit_cells], limit_column.unit)
            if not column.companions.get("unit"):
                limit_units = first_stated([limit_units, units])
            units = first_stated([units, limit_units])
            limits_of_role.append(_converted_limits(parsed.values, limit_units, units))
    if column.limit is not None:
        header_cell = Column(column.name, [column.limit], marks=column.marks)
        parsed = parse_cells(header_cell, rules.missing, feedback.muted())
        limit_units = constant_cells(parsed.units[0] or column.unit, len(units))
        detection_limits.append(_converted_limits(parsed.values, limit_units, units))

    all_limits = [*reporting_limits, *detection_limits]
    limits = np.full(len(units), np.nan)
    for source_limits in all_limits:
        limits = np.where(np.isnan(limits), source_limits, limits)
    if reporting_limits and detection_limits:
        names_detection = np.any([cells.per_row(names_lower_limit, bool) for cells in cells_and_flags], axis=0)
        limits = np.where(names_detection & np.isfinite(detection_limits[0]), detection_limits[0], limits)
    return limits, all_limits, units


def _converted_limits(limits: np.ndarray, source_units: CodedCells, target_units: CodedCells) -> np.ndarray:
    """Convert the `limits`, one for each row or one for all, from each row's source unit to its target unit.

    A limit stays as it is if either unit is not stated. It becomes NaN if it is not positive, or cannot be converted.
    """
    # Each distinct pair of units is converted once.
    target_count = len(target_units.distinct)
    pair_codes = source_units.codes.astype(np.int64) * target_count + target_units.codes
    distinct_pairs, pair_of_row = np.unique(pair_codes, return_inverse=True)
    factors = []
    for pair in distinct_pairs.tolist():
        source = source_units.distinct[pair // target_count]
        target = target_units.distinct[pair % target_count]
        factors.append(conversion_factor(source, target) if source and target else 1.0)
    return np.where(limits > 0, limits, np.nan) * np.array(factors, dtype=float)[pair_of_row]


def _undetected_rows(
    answers: Column,
    non_detect_answer: int,
    values: np.ndarray,
    sides: np.ndarray,
    limits: np.ndarray,
    feedback: Feedback,
) -> np.ndarray:
    """Mark the rows that a column of yes and no calls non-detects. It may hold flags such as U too.

    `non_detect_answer` is 1 if yes means a non-detect, and -1 if no does. Some programs fill such a column with one
    answer. If it calls every plain number a non-detect, and those look measured, it does not count for them.
    """
    cells = answers.coded()
    replies = cells.per_row(yes_or_no, int)
    undetected = (replies == non_detect_answer) | ((replies == 0) & (cells.per_row(flag_meaning, int) == BELOW))
    is_plain = np.isfinite(values) & (sides == 0)
    tells_rows_apart = np.any(is_plain & ~undetected) or np.any(replies == -non_detect_answer)
    if tells_rows_apart or not is_plain.any():
        return undetected

    if np.isfinite(limits[is_plain]).any():
        look_measured = np.any(values[is_plain] > limits[is_plain] * (1 + _SAME))
    else:  # they do if non-detects are marked in another way, or if the numbers seldom repeat, unlike limits
        look_measured = np.any(sides == BELOW) or 2 * len(np.unique(values[is_plain])) > is_plain.sum()
    if not look_measured:
        return undetected
    text = tr("'{name}' calls every result a non-detect, also those that are plainly measured, so it is not used.")
    feedback.note(text.format(name=answers.name))
    return undetected & ~is_plain


def with_qualifiers(column: Column, qualifiers: Column, role: str | None) -> Column:
    """Return the column with the `qualifiers` that the user has named, in place of its companions of the same role.

    `role` is the one that their name suggests. Unless it is "detected" or "undetected", they are taken as flags, and
    `InputError` is raised if they hold only yes and no, which could mean either.
    """
    if role not in ("detected", "undetected"):
        if are_answers(qualifiers.cells):
            text = tr(
                "QUALIFIER_FIELD holds only {texts}, which does not say whether that means detected or not. Mark each "
                "non-detect with U or <."
            )
            answers = Counter(map(str.lower, flag_texts(qualifiers.cells)))
            raise InputError(text.format(texts=quote_commonest(answers)))
        role = "flag"
    return replace(column, companions={**column.companions, role: [qualifiers]})
