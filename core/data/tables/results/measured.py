"""One substance's readings as values in one unit, with a limit for every non-detect."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..coded import CodedCells
from ..columns import Column, Rules, mixed_units, parse, quoted, require_numbers, under_rule, warn_of_dropped
from ..laboratory import BELOW, is_trace
from ..units import Unit, conversion, read_unit
from .readings import Readings, read_rows, with_qualifiers
from .roles import role_by_name

_MANY_AT_LIMIT = 0.1  # of the values, and at least three, are too many to equal their limit by chance


@dataclass(frozen=True, eq=False)
class Measured:
    """`values` with NaN for what is missing. Where `sides` is `BELOW` or `ABOVE`, the value is a limit.

    `factors` turned each row into the `unit`. `spans` say how far beyond its limit a value can lie, if any is known.
    """

    values: np.ndarray
    sides: np.ndarray
    unit: str
    factors: np.ndarray
    spans: np.ndarray | None = None


def read_measured(column: Column, rules: Rules, feedback: Feedback, qualifiers: Column | None = None) -> Measured:
    """A column of measurements with its companions, and with any column of flags that the user has named."""
    if qualifiers is not None:
        role = role_by_name(qualifiers.name) or role_by_name(re.split(r"[\W_]+", qualifiers.name, maxsplit=1)[-1])
        column = with_qualifiers(column, qualifiers, role)
    readings, name = read_rows(column, rules, feedback), column.name
    require_numbers(column, np.where(readings.reported, 0, np.nan), readings.unreadable)
    units = counted(readings.units, readings.reported)
    unit = column.unit if all(conversion(other, column.unit) for other in units) else commonest_unit(units)
    if len({read_unit(other) for other in units}) == 1:
        unit = commonest_unit(units)
    for other in units:
        if conversion(other, unit) is None:
            raise mixed_units(name, unit, other)
    warn_of_lost(readings, name, feedback)
    measured = in_unit(readings, unit, name, rules, feedback)
    if unplaced := np.count_nonzero(readings.reported & np.isnan(measured.factors)):
        warn_of_unitless(name, unplaced, feedback)
    if converted := np.count_nonzero(np.isfinite(measured.values) & (measured.factors != 1)):
        text = tr("'{name}' mixes units, so {count} values are converted to {unit}. Give any THRESHOLD in that unit.")
        feedback.warn(text.format(name=name, count=converted, unit=unit))
    if unit:
        feedback.note(tr("'{name}' is in {unit}, and so are its results.").format(name=name, unit=unit))
    if rules.below_limit == "interval":
        return _within_bounds(measured, column, feedback)
    values = under_rule(measured.values, measured.sides, name, rules.below_limit, feedback)
    return replace(measured, values=values, sides=0 * measured.sides)


def counted(cells: CodedCells, rows: np.ndarray) -> Counter[str]:
    """How often each cell stands in the `rows` that a boolean array marks. Empty ones do not count."""
    codes, counts = np.unique(cells.codes[rows], return_counts=True)
    result = Counter[str]()
    for code, count in zip(codes.tolist(), counts.tolist()):
        if cells.distinct[code] not in (None, ""):
            result[str(cells.distinct[code])] += count
    return result


def commonest_unit(units: Counter[str]) -> str:
    """The commonest spelling of the commonest unit. In a tie it is the larger unit, so that row order has no say."""
    totals = Counter[Unit]()
    for text, count in units.items():
        totals[read_unit(text)] += count
    return max(units, key=lambda text: (totals[read_unit(text)], read_unit(text).size, units[text], text), default="")


def in_unit(readings: Readings, unit: str, name: str, rules: Rules, feedback: Feedback) -> Measured:
    """The values in `unit`. A row of another kind of unit gets NaN as its factor, as does one of none among several."""
    sizes = {conversion(other, unit) for other in counted(readings.units, readings.reported)}
    unstated = (next(iter(sizes)) if len(sizes) == 1 else None) if sizes else 1.0
    factors = readings.units.each(lambda other: conversion(other, unit) if other else unstated, float)
    # Some laboratories write a zero beside the flag, where the limit should be.
    zeros = (readings.values == 0) & ~np.any(readings.values < 0)
    unlimited = (readings.sides == BELOW) & (np.isnan(readings.values) | zeros)
    factors[(unlimited | zeros) & ~readings.units.each(bool, bool)] = 1.0
    unlimited &= np.isfinite(factors)
    values, sides = _rounded(readings.values * factors, factors != 1), readings.sides.copy()
    detected = values[(sides == 0) & (values > 0)]
    if unlimited.any() and len(detected) and rules.detection_limit is None:
        traces = np.flatnonzero(unlimited)[readings.cells.taken(unlimited).each(is_trace, bool)]
        values[traces], unlimited[traces] = _last_digit(detected), False
        if len(traces):
            text = tr("'{name}': {count} traces lie below {limit:g}, the least that its numbers can show.")
            feedback.note(text.format(name=name, count=len(traces), limit=values[traces[0]]))
    if unlimited.any():
        example = str(readings.cells[int(unlimited.argmax())] or "").strip() or "ND"
        values[unlimited] = _default_limit(detected, name, example, int(unlimited.sum()), rules, feedback)
    sides[np.isnan(values)] = 0
    return Measured(values, sides, unit, factors)


def _last_digit(values: np.ndarray) -> float:
    """One in the last decimal place that any of the `values` has."""
    places = (places for places in range(12) if np.allclose(values, np.round(values, places), rtol=1e-9, atol=0))
    return min(10.0 ** -next(places, 12), float(values.min()))


def _rounded(values: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """With 14 digits in the `rows`, so that 400 µg/kg is the very number that 0.4 mg/kg is."""
    distinct, codes = np.unique(values[rows], return_inverse=True)
    values[rows] = np.array([float(f"{value:.14g}") for value in distinct.tolist()])[codes]
    return values


def _default_limit(
    detected: np.ndarray, name: str, example: str, count: int, rules: Rules, feedback: Feedback
) -> float:
    if rules.detection_limit is not None:
        feedback.used("DETECTION_LIMIT")
        return rules.detection_limit
    if not len(detected):
        text = tr("'{name}' has non-detects without a limit, and no detected value. Give DETECTION_LIMIT.")
        raise NoLimit(text.format(name=name))
    text = tr(
        "'{name}': {count} non-detects such as '{text}' state no limit, and are taken to lie below the lowest detected "
        "value, {limit:g}. Give DETECTION_LIMIT; or if they mean 'no data', name them in MISSING_CODES."
    )
    feedback.warn(text.format(name=name, count=count, text=example, limit=detected.min()))
    return float(detected.min())


class NoLimit(InputError):
    """Nothing says how low a substance's non-detects are."""


def warn_of_lost(readings: Readings, name: str, feedback: Feedback) -> None:
    """Warn of the rows that are left out, or that may not mean what they are taken for."""
    warn_of_dropped(name, counted(readings.cells, readings.unreadable), feedback)
    if readings.rejected.any():
        text = tr("'{name}': {count} values are flagged 'R' for rejected, and are left out.")
        feedback.warn(text.format(name=name, count=readings.rejected.sum()))
    detected = np.isfinite(readings.values) & (readings.sides == 0)
    if unknown := counted(readings.odd_flags, detected):
        text = tr(
            "'{name}': {count} flags are not known, and their values count as measured: {texts}. Mark each non-detect "
            "with U or <."
        )
        feedback.warn(text.format(name=name, count=sum(unknown.values()), texts=quoted(unknown)))
    if np.any(readings.sides == BELOW):
        return
    empty = ~readings.reported & ~readings.unreadable & ~readings.rejected & np.isfinite(readings.limits)
    if empty.any():
        text = tr(
            "'{name}': {count} rows have a detection limit, but neither a value nor a flag, and are left out. If they "
            "are non-detects, that makes the map too high: write ND in their cells."
        )
        feedback.warn(text.format(name=name, count=empty.sum()))
    at_limit = np.count_nonzero(detected & (readings.values == readings.limits))
    if at_limit >= max(3, _MANY_AT_LIMIT * detected.sum()):
        text = tr(
            "'{name}': {count} values equal their detection limit but have no flag, and count as measured. If they are "
            "non-detects, mark them with U or <."
        )
        feedback.warn(text.format(name=name, count=at_limit))


def warn_of_unitless(name: str, count: int, feedback: Feedback) -> None:
    text = tr("'{name}' has several units, so {count} values that state none are left out. Fill in their unit.")
    feedback.warn(text.format(name=name, count=count))


def _within_bounds(measured: Measured, column: Column, feedback: Feedback) -> Measured:
    """Where companions say that a value is only known to lie in an interval, it is that interval."""
    ends = [column.companions.get(role) for role in ("at least", "at most")]
    if not all(ends):
        return measured
    low, high = (parse(end[0], (), feedback).values * measured.factors for end in ends if end)
    # A value outside its interval has been edited since, and stands.
    bounded = (low < high) & (low <= measured.values) & (measured.values <= high) & (measured.sides == 0)
    if not bounded.any():
        return measured
    values, sides = np.where(bounded, high, measured.values), np.where(bounded, BELOW, measured.sides)
    return replace(measured, values=values, sides=sides, spans=np.where(bounded, high - low, np.nan))
