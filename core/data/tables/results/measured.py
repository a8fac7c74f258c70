"""Bringing one substance's readings to one unit, with a limit for every non-detect.

*Readings* are what the rows report, each in its own unit, and a non-detect among them may be a bare `ND`. A simulation
needs numbers that can be compared. So the rows are converted, and a missing limit is filled in, with a warning wherever
that takes an assumption.

A value's *side* is `BELOW` or `ABOVE` if the true value is only known to lie below or above it, and 0 if it is
measured. A column's *companions* are the columns of its flags, units and limits. A `name` is what messages call the
substance.

Of the `Readings`, `reported` marks the rows with a value or a non-detect, and `limits` has what other columns or the
header give as each row's limit. Their `units` and `cells` store each distinct cell once, and `per_row(f)` gives an
array of `f(cell)` for each row. `conversion_factor` is `None` between units that measure different things.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..coded import CodedCells
from ..columns import (
    Column,
    Rules,
    mixed_units,
    parse_cells,
    quote_commonest,
    require_numbers,
    substitute_limits,
    warn_of_dropped,
)
from ..laboratory import BELOW, is_trace
from ..units import Unit, conversion_factor, read_unit
from .readings import Readings, read_rows, with_qualifiers
from .roles import role_by_name

# So many values are too many to equal their limit by chance. Both are judgements.
_SHARE_AT_LIMIT = 0.1
_FEWEST_AT_LIMIT = 3

_MOST_DECIMALS = 12  # that are looked for in a value; a judgement
_ROUNDING_TOLERANCE = 1e-9  # relative; a value so near a rounded number is that number; a judgement


@dataclass(frozen=True, eq=False)
class Measured:
    """One substance's values in one unit. Each array has an item for each row.

    Attributes
    ----------
    values
        The measured value or the limit, or NaN for what is missing.
    sides
        `BELOW` or `ABOVE` where the value is a limit, and else 0.
    unit
        The unit of the values, or empty text if none is stated.
    factors
        What each row's number was multiplied by to be in that unit; NaN where it cannot be converted.
    spans
        How far beyond its limit a value can lie, or NaN where that is open. It is `None` if it is open for all.
    """

    values: np.ndarray
    sides: np.ndarray
    unit: str
    factors: np.ndarray
    spans: np.ndarray | None = None


def read_measured(column: Column, rules: Rules, feedback: Feedback, qualifiers: Column | None = None) -> Measured:
    """Read a column of measurements with its companions, and convert it to one unit.

    `qualifiers` is a column of flags that the user has named. Limits stay limits if `rules.below_limit` is "interval",
    and else become plain numbers. Raise `InputError` if the column holds only text, or units that cannot be converted.
    """
    name = column.name
    if qualifiers is not None:
        # The name tells what yes and no mean. It may have the substance in front, as `Cd_detected` has.
        after_first_word = re.split(r"[\W_]+", qualifiers.name, maxsplit=1)[-1]
        role = role_by_name(qualifiers.name) or role_by_name(after_first_word)
        column = with_qualifiers(column, qualifiers, role)
    readings = read_rows(column, rules, feedback)
    require_numbers(column, np.where(readings.reported, 0, np.nan), readings.unreadable)  # a bare ND counts as one
    unit = _common_unit(count_texts(readings.units, readings.reported), column.unit, name)
    warn_of_lost(readings, name, feedback)

    measured = in_unit(readings, unit, name, rules, feedback)
    unitless_count = np.count_nonzero(readings.reported & np.isnan(measured.factors))
    if unitless_count:
        warn_of_unitless(name, unitless_count, feedback)
    converted_count = np.count_nonzero(np.isfinite(measured.values) & (measured.factors != 1))
    if converted_count:
        text = tr("'{name}' mixes units, so {count} values are converted to {unit}. Give any THRESHOLD in that unit.")
        feedback.warn(text.format(name=name, count=converted_count, unit=unit))
    if unit:
        feedback.note(tr("'{name}' is in {unit}, and so are its results.").format(name=name, unit=unit))

    if rules.below_limit == "interval":
        return _with_intervals(measured, column, feedback)
    values = substitute_limits(measured.values, measured.sides, name, rules.below_limit, feedback)
    return replace(measured, values=values, sides=0 * measured.sides)


def _common_unit(unit_counts: Counter[str], header_unit: str, name: str) -> str:
    """Return the unit to convert all rows to, or raise `InputError` if some cannot be converted to it.

    `unit_counts` counts the rows' units. If they are all one unit, that is kept. Several are converted to the header's
    unit if they all can be, and else to the commonest.
    """
    is_single_unit = len({read_unit(unit) for unit in unit_counts}) == 1
    header_fits = all(conversion_factor(unit, header_unit) for unit in unit_counts)
    target = header_unit if header_fits and not is_single_unit else commonest_unit(unit_counts)
    for unit in unit_counts:
        if conversion_factor(unit, target) is None:
            raise mixed_units(name, target, unit)
    return target


def count_texts(cells: CodedCells, rows: np.ndarray) -> Counter[str]:
    """Count how often each cell, as text, stands in the `rows` that a boolean array marks. Empty ones do not count."""
    codes, counts = np.unique(cells.codes[rows], return_counts=True)
    text_counts = Counter[str]()
    for code, count in zip(codes.tolist(), counts.tolist()):
        if cells.distinct[code] not in (None, ""):
            text_counts[str(cells.distinct[code])] += count
    return text_counts


def commonest_unit(units: Counter[str]) -> str:
    """Return the commonest spelling of the commonest unit among some counted spellings, or empty text for none.

    In a tie the larger unit wins, and then the later spelling in sorted order, so that the order of rows has no say.
    """
    totals = Counter[Unit]()  # spellings such as ppm and mg/kg give one `Unit`
    for spelling, count in units.items():
        totals[read_unit(spelling)] += count

    def preference(spelling: str) -> tuple[int, float, int, str]:
        unit = read_unit(spelling)
        return totals[unit], unit.size, units[spelling], spelling

    return max(units, key=preference, default="")


def in_unit(readings: Readings, unit: str, name: str, rules: Rules, feedback: Feedback) -> Measured:
    """Convert the readings to `unit`, and give a limit to each non-detect that states none.

    A row whose unit cannot be converted becomes NaN. So does a row without a unit if the others have several, unless it
    is zero or a non-detect without a limit. Raise `NoLimit` if a limit is needed and nothing suggests one.
    """
    unitless_factor = _unitless_factor(readings, unit)
    factors = readings.units.per_row(
        lambda row_unit: conversion_factor(row_unit, unit) if row_unit else unitless_factor, float
    )

    # Some laboratories write a zero beside the flag, where the limit should be. Among negative values it is a limit.
    is_zero = (readings.values == 0) & ~np.any(readings.values < 0)
    lacks_limit = (readings.sides == BELOW) & (np.isnan(readings.values) | is_zero)
    factors[(lacks_limit | is_zero) & ~readings.units.per_row(bool, bool)] = 1.0
    lacks_limit &= np.isfinite(factors)

    values = readings.values * factors
    _round_in_place(values, factors != 1)
    sides = readings.sides.copy()
    detected_values = values[(sides == 0) & (values > 0)]

    # A cell that says "trace" lies below the last decimal place of the detected values.
    if lacks_limit.any() and len(detected_values) and rules.detection_limit is None:
        is_trace_among_them = readings.cells.take(lacks_limit).per_row(is_trace, bool)
        trace_rows = np.flatnonzero(lacks_limit)[is_trace_among_them]
        values[trace_rows] = _resolution(detected_values)
        lacks_limit[trace_rows] = False
        if len(trace_rows):
            text = tr("'{name}': {count} traces lie below {limit:g}, the least that its numbers can show.")
            feedback.note(text.format(name=name, count=len(trace_rows), limit=values[trace_rows[0]]))
    if lacks_limit.any():
        first_cell = readings.cells[int(lacks_limit.argmax())]
        example = str(first_cell or "").strip() or "ND"
        values[lacks_limit] = _default_limit(detected_values, name, example, int(lacks_limit.sum()), rules, feedback)

    sides[np.isnan(values)] = 0
    return Measured(values, sides, unit, factors)


def _unitless_factor(readings: Readings, unit: str) -> float | None:
    """Return the factor to `unit` for rows that state no unit.

    It is that of the other rows if they all have the same, and `None` if they differ. If no row has a unit, it is 1.
    """
    factors = {conversion_factor(row_unit, unit) for row_unit in count_texts(readings.units, readings.reported)}
    if not factors:
        return 1.0
    return factors.pop() if len(factors) == 1 else None


def _resolution(values: np.ndarray) -> float:
    """Return one in the last decimal place that any of the positive `values` has, such as 0.1 for 3 and 12.5.

    It is at most 1, and at most the lowest value.
    """
    for decimals in range(_MOST_DECIMALS + 1):
        if np.allclose(values, np.round(values, decimals), rtol=_ROUNDING_TOLERANCE, atol=0):
            break
    return min(10.0**-decimals, float(values.min()))


def _round_in_place(values: np.ndarray, rows: np.ndarray) -> None:
    """Round the `rows` that a boolean array marks to 14 digits, so that 400 µg/kg is the very number 0.4 mg/kg is."""
    distinct, codes = np.unique(values[rows], return_inverse=True)
    values[rows] = np.array([float(f"{value:.14g}") for value in distinct.tolist()])[codes]


def _default_limit(
    detected_values: np.ndarray, name: str, example: str, count: int, rules: Rules, feedback: Feedback
) -> float:
    """Return the limit for `count` non-detects that state none, such as the cell `example`.

    It is DETECTION_LIMIT, or else the lowest detected value, with a warning. Raise `NoLimit` if there is neither.
    """
    if rules.detection_limit is not None:
        feedback.used("DETECTION_LIMIT")  # so that it draws no warning of having had no effect
        return rules.detection_limit
    if not len(detected_values):
        text = tr("'{name}' has non-detects without a limit, and no detected value. Give DETECTION_LIMIT.")
        raise NoLimit(text.format(name=name))
    text = tr(
        "'{name}': {count} non-detects such as '{text}' state no limit, and are taken to lie below the lowest detected "
        "value, {limit:g}. Give DETECTION_LIMIT; or if they mean 'no data', name them in MISSING_CODES."
    )
    feedback.warn(text.format(name=name, count=count, text=example, limit=detected_values.min()))
    return float(detected_values.min())


class NoLimit(InputError):
    """The error that nothing says how low a substance's non-detects are."""


def warn_of_lost(readings: Readings, name: str, feedback: Feedback) -> None:
    """Warn of rows that are left out as unreadable or rejected, and of rows that may be unrecognized non-detects."""
    warn_of_dropped(name, count_texts(readings.cells, readings.unreadable), feedback)
    if readings.rejected.any():
        text = tr(
            "'{name}': {count} values are flagged 'R' for rejected, and are left out. To use one, remove its flag."
        )
        feedback.warn(text.format(name=name, count=readings.rejected.sum()))

    is_detected = np.isfinite(readings.values) & (readings.sides == 0)
    unknown_flags = count_texts(readings.unknown_flags, is_detected)
    if unknown_flags:
        text = tr(
            "'{name}': {count} flags are not known, and their values count as measured: {texts}. Mark each non-detect "
            "with U or <."
        )
        feedback.warn(text.format(name=name, count=sum(unknown_flags.values()), texts=quote_commonest(unknown_flags)))

    # A table that marks any non-detect is trusted to mark them all.
    if not np.any(readings.sides == BELOW):
        _warn_of_unmarked(readings, is_detected, name, feedback)


def _warn_of_unmarked(readings: Readings, is_detected: np.ndarray, name: str, feedback: Feedback) -> None:
    """Warn of rows that may be non-detects without a flag: empty ones with a limit, and many that equal their limit.

    The boolean array `is_detected` marks the rows that count as measured.
    """
    has_only_limit = ~readings.reported & ~readings.unreadable & ~readings.rejected & np.isfinite(readings.limits)
    if has_only_limit.any():
        text = tr(
            "'{name}': {count} rows have a detection limit, but neither a value nor a flag, and are left out. If they "
            "are non-detects, that makes the map too high: write ND in their cells."
        )
        feedback.warn(text.format(name=name, count=has_only_limit.sum()))

    count_at_limit = np.count_nonzero(is_detected & (readings.values == readings.limits))
    if count_at_limit >= max(_FEWEST_AT_LIMIT, _SHARE_AT_LIMIT * is_detected.sum()):
        text = tr(
            "'{name}': {count} values equal their detection limit but have no flag, and count as measured. If they are "
            "non-detects, mark them with U or <."
        )
        feedback.warn(text.format(name=name, count=count_at_limit))


def warn_of_unitless(name: str, count: int, feedback: Feedback) -> None:
    """Warn that `count` values are left out because they state no unit, while the others state several."""
    text = tr("'{name}' has several units, so {count} values that state none are left out. Fill in their unit.")
    feedback.warn(text.format(name=name, count=count))


def _with_intervals(measured: Measured, column: Column, feedback: Feedback) -> Measured:
    """Return the values with an interval wherever the column's companions "at least" and "at most" give one.

    "Prepare samples" writes those for the mean of a detection and a non-detect. Such a row becomes a limit at the
    interval's upper end, with the side `BELOW` and the interval's width as its span.
    """
    at_least = column.companions.get("at least")
    at_most = column.companions.get("at most")
    if not (at_least and at_most):
        return measured
    low = parse_cells(at_least[0], (), feedback).values * measured.factors
    high = parse_cells(at_most[0], (), feedback).values * measured.factors

    # A value outside its interval has been edited since, and stands.
    is_interval = (low < high) & (low <= measured.values) & (measured.values <= high) & (measured.sides == 0)
    if not is_interval.any():
        return measured
    return replace(
        measured,
        values=np.where(is_interval, high, measured.values),
        sides=np.where(is_interval, BELOW, measured.sides),
        spans=np.where(is_interval, high - low, np.nan),
    )
