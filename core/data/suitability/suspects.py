"""Numbers that are probably not measurements: codes, slips of the keyboard, and classes.

One -9999 that is read as a value spoils a whole map. But only the user can know that it is a code, so nothing is
removed here: the numbers are found by how they stand apart from the others, and are warned of. A *code* is one of the
numbers that are commonly written for "missing", and a *placeholder* is any other number that seems to be used so.
"""

from __future__ import annotations

import re
from itertools import product

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr

# By convention: runs of nines, the -999.25 of well logs, and the ends of the range of 16-bit integers.
_LOW_CODES = (-99, -99.9, -99.99, -999, -999.9, -999.25, -999.99, -9999, -99999, -999999, -32767, -32768)
_HIGH_CODES = (999, 9999, 32767, 65535, 99999, 999999)
# Nines, eights or sevens, as surveys code "missing", "not applicable" and "refused".
_CODE_DIGITS = re.compile(r"(9{3,}|8{3,}|7{3,})(\.(9+|8+|7+))?|9{3,}[78]|99\.9+")
_CODE_TOLERANCE = 1e-6  # relative; a code still matches after rounding to the seven digits of Float32
_APART = 10.0  # times the range of the others; the top of 100 lognormal values with σ = 1.5 is so once in 200

# The others are judgements.
_FILL = 1e20  # no measurement is as large, and many fill values are
_REPEATED = 3  # times; two equal values may be a sample and its duplicate
_HIGHEST_PERCENTAGE = 100  # up to this, a number such as 99.9 may well repeat as a measurement
_MOST_PLACEHOLDERS = 3  # different ones at one end
_NEIGHBOURS = 5  # different values on either side, which show how often values repeat by chance
_FEWEST_TO_JUDGE = 10  # different values
_LOWEST_STEPS = 5  # between the lowest positive values, whose median shows how densely they lie
_STEPS_IN_A_GAP = 4  # of those steps
_VALUES_PER_OUTLIER = 50  # an end may have one outlier, and one more for so many values
_FEW_CLASSES = 12  # a raster of no more whole numbers is taken for classes, however they lie
_MOST_CLASSES = 64


def likely_codes(values: np.ndarray) -> list[float]:
    """Return the distinct values that are common codes for "missing", or huge, and stand apart from all others.

    To stand apart, one must lie farther beyond the others than those range, or be negative where none of them is.
    """
    distinct = np.unique(values[np.isfinite(values)])
    matches = np.isclose(distinct[:, None], _LOW_CODES + _HIGH_CODES, rtol=_CODE_TOLERANCE, atol=0)
    is_code = matches.any(axis=1) | (np.abs(distinct) >= _FILL)
    codes = distinct[is_code]
    measurements = distinct[~is_code]
    if not len(measurements):
        return []
    gaps = np.maximum(measurements[0] - codes, codes - measurements[-1])
    is_only_negative = (codes < 0) & (measurements[0] >= 0)
    return codes[(gaps > np.ptp(measurements)) | is_only_negative].tolist()


def placeholders(values: np.ndarray) -> list[float]:
    """Return those of the finite `values` that probably stand for an empty cell, though they are no common codes.

    They are farther from all the others than those range, as zeros among heights of 90 m are. The zeros of rain are
    not, since other values come close to them. They must also repeat, be zero, or have a code's digits, as 888 has.
    A number with such digits is suspect even among the others, if it repeats far more often than they do.
    """
    distinct, counts = np.unique(values, return_counts=True)
    if len(distinct) <= _FEWEST_TO_JUDGE:
        return []
    # Matching text is slow, so only the two extremes and the values that repeat are tried.
    has_code_digits = np.zeros(len(distinct), dtype=bool)
    for index in {0, len(distinct) - 1, *np.flatnonzero(counts > 1).tolist()}:
        has_code_digits[index] = bool(_CODE_DIGITS.fullmatch(f"{abs(distinct[index]):.7g}"))

    is_suspect = _repeat_too_often(distinct, counts, has_code_digits)
    could_be_placeholder = (counts >= _REPEATED) | has_code_digits | (distinct == 0)
    is_suspect |= _stand_apart(distinct, could_be_placeholder)
    return distinct[is_suspect].tolist()


def _repeat_too_often(distinct: np.ndarray, counts: np.ndarray, has_code_digits: np.ndarray) -> np.ndarray:
    """Return which of the sorted `distinct` values have a code's digits, and repeat far more than those around them.

    `counts` says how often each occurs.
    """
    is_too_frequent = np.zeros(len(distinct), dtype=bool)
    is_candidate = has_code_digits & (counts >= _REPEATED) & (np.abs(distinct) > _HIGHEST_PERCENTAGE)
    for index in np.flatnonzero(is_candidate):
        around = slice(max(index - _NEIGHBOURS, 0), index + _NEIGHBOURS + 1)
        usual_count = counts[around][~has_code_digits[around]].max(initial=1)
        is_too_frequent[index] = counts[index] > _REPEATED * usual_count
    return is_too_frequent


def _stand_apart(distinct: np.ndarray, is_candidate: np.ndarray) -> np.ndarray:
    """Return which candidates at the ends of the sorted `distinct` values lie farther from the rest than those range.

    Every number of candidates at the low end is tried with every number at the high end, since a placeholder at one
    end widens the range, and would hide one at the other.
    """
    # The cumulative product stays 1 for as long as the values from that end are all candidates.
    most_low = int(np.cumprod(is_candidate[:_MOST_PLACEHOLDERS]).sum())
    most_high = int(np.cumprod(is_candidate[::-1][:_MOST_PLACEHOLDERS]).sum())
    is_apart = np.zeros(len(distinct), dtype=bool)
    for low_count, high_count in product(range(most_low + 1), range(most_high + 1)):
        # These index the lowest and the highest of the values that would be left.
        lowest = low_count
        highest = len(distinct) - 1 - high_count
        spread = distinct[highest] - distinct[lowest]
        apart_below = low_count == 0 or distinct[lowest] - distinct[lowest - 1] > spread
        apart_above = high_count == 0 or distinct[highest + 1] - distinct[highest] > spread
        if apart_below and apart_above:
            is_apart[:lowest] = True
            is_apart[highest + 1 :] = True
    return is_apart


def negative_limits(values: np.ndarray) -> list[float]:
    """Return the distinct negative values, rising, if they seem to be detection limits, as -15 for "below 15" is.

    They do if there is only one or they repeat, and if a gap without zeros parts them from the positive values.
    Otherwise the list is empty.
    """
    negatives, counts = np.unique(values[values < 0], return_counts=True)
    positives = np.unique(values[values >= 0])
    if not len(negatives) or len(positives) < _FEWEST_TO_JUDGE // 2:
        return []
    are_repeated = len(negatives) == 1 or counts.sum() >= 2 * len(negatives)
    # The true values are dense just above a limit, so its negative lies across a gap of many of their steps.
    step = float(np.median(np.diff(positives[: _LOWEST_STEPS + 1])))
    are_set_apart = positives[0] > 0 and positives[0] - negatives[-1] > _STEPS_IN_A_GAP * step
    return negatives.tolist() if are_repeated and are_set_apart else []


def outliers(values: np.ndarray) -> np.ndarray:
    """Return the one or few of the finite `values` at one end that lie many times farther out than the others range.

    The most extreme comes last. The low end is tried first, and the high end only if that has none. The result is
    empty if neither has any, or if there are too few different values to tell.
    """
    ordered = np.sort(values)
    if len(np.unique(ordered)) < _FEWEST_TO_JUDGE:
        return ordered[:0]
    most_outliers = 1 + len(ordered) // _VALUES_PER_OUTLIER
    bulk = ordered[most_outliers:-most_outliers]
    # Each tail starts at its own end of the bulk, and runs outward.
    low_tail = ordered[most_outliers::-1]
    high_tail = ordered[-most_outliers - 1 :]
    for tail, opposite_end in ((low_tail, bulk[-1]), (high_tail, bulk[0])):
        range_so_far = np.abs(tail[:-1] - opposite_end)
        jumps = np.flatnonzero((np.abs(np.diff(tail)) > _APART * range_so_far) & (range_so_far > 0))
        if len(jumps):
            return tail[jumps[0] + 1 :]
    return ordered[:0]


def warn_of_suspects(values: np.ndarray, name: str, feedback: Feedback, censored: np.ndarray | None = None) -> None:
    """Warn of those `values` `(n,)` of the field `name` that are probably codes, negated detection limits or slips.

    `censored` `(n,)` is not 0 where a value is a known limit. Those have a reason to repeat, and are no placeholders.
    """
    known_limits = values[:0] if censored is None else values[censored != 0]
    values = values[np.isfinite(values)]
    codes = likely_codes(values)
    uncoded_values = values[~np.isin(values, codes)]
    explained_repeats = {*known_limits.tolist(), *negative_limits(uncoded_values)}
    codes += [value for value in placeholders(uncoded_values) if value not in explained_repeats]
    for code in codes:
        text = tr(
            "'{name}': {count} values are {code:g}, which looks like a code for missing, but they count as measured "
            "and distort the results. If it is a code, add it to MISSING_CODES."
        )
        feedback.warn(text.format(name=name, count=np.count_nonzero(values == code), code=code))

    values = values[~np.isin(values, codes)]
    if limits := negative_limits(values):
        text = tr(
            "'{name}': {count} values such as {code:g} are negative, apart from all others, and count as measured. If "
            "that means 'below {limit:g}', set NEGATIVE_LIMITS; if it means missing, set MISSING_CODES."
        )
        feedback.warn(text.format(name=name, count=np.count_nonzero(values < 0), code=limits[-1], limit=-limits[-1]))
        return

    extremes = outliers(values)
    if len(extremes):
        bulk = values[~np.isin(values, extremes)]
        text = tr(
            "'{name}': {count} values such as {value:g} lie far from all others, which run from {low:g} to {high:g}. "
            "They weigh heavily in means and totals. Check them for a wrong unit or a slip."
        )
        feedback.warn(text.format(name=name, count=len(extremes), value=extremes[-1], low=bulk.min(), high=bulk.max()))


def look_like_classes(pixels: np.ndarray) -> bool:
    """Return whether a raster's `pixels` `(rows, columns)`, with NaN for NoData, seem to be codes of classes.

    They do if they are a few whole numbers. Some more count too if they lie in patches, between which they mostly skip
    values, where rounded measurements would pass through the next. Two classes are as good as numbers, so they do not.
    """
    has_data = np.isfinite(pixels)
    distinct = np.unique(pixels[has_data])
    if not 2 < len(distinct) <= _MOST_CLASSES or np.any(distinct != np.round(distinct)):
        return False
    if len(distinct) <= _FEW_CLASSES:
        return True
    # A step is the change in rank among the distinct values, from one pixel to the next in its row.
    both_have_data = has_data[:, 1:] & has_data[:, :-1]
    steps = np.abs(np.diff(np.searchsorted(distinct, pixels), axis=1))[both_have_data]
    lie_in_patches = np.count_nonzero(steps) < len(steps) / 2
    mostly_skip = np.count_nonzero(steps > 1) > np.count_nonzero(steps == 1)
    return lie_in_patches and mostly_skip
