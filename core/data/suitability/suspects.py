"""Numbers that are probably not measurements: codes, slips of the keyboard, and classes."""

from __future__ import annotations

import re
from itertools import product

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr

_CODES = (-99, -99.9, -99.99, -999, -999.9, -999.25, -999.99, -9999, -99999, -999999, -32767, -32768)
_HIGH_CODES = (999, 9999, 32767, 65535, 99999, 999999)
# Nines, eights or sevens, as surveys code "missing", "not applicable" and "refused".
_CODE_DIGITS = re.compile(r"(9{3,}|8{3,}|7{3,})(\.(9+|8+|7+))?|9{3,}[78]|99\.9+")
_REPEATED = 3  # times; two equal values may be a sample and its duplicate
_MOST_PLACEHOLDERS = 3  # different ones at one end
_NEIGHBOURS = 5  # different values on either side, which show how often values repeat by chance
_FILL = 1e20  # no measurement is as large, and many fill values are
_APART = 10.0  # times the range of the others; the top of 100 lognormal values with σ = 1.5 is so once in 200
_FEWEST_TO_JUDGE = 10
_FEW_CLASSES, _MOST_CLASSES = 12, 64


def likely_codes(values: np.ndarray) -> list[float]:
    """The values at either end that are common codes for "missing", and stand apart from all others."""
    distinct = np.unique(values[np.isfinite(values)])
    coded = (np.abs(distinct) >= _FILL) | np.isclose(distinct[:, None], _CODES + _HIGH_CODES, 1e-6, 0).any(axis=1)
    rest, suspects = distinct[~coded], distinct[coded]
    if not len(rest):
        return []
    gaps = np.maximum(rest[0] - suspects, suspects - rest[-1])
    return suspects[(gaps > np.ptp(rest)) | ((suspects < 0) & (rest[0] >= 0))].tolist()


def placeholders(values: np.ndarray) -> list[float]:
    """Values that probably stand for an empty cell, though they are not among the common codes.

    They repeat exactly, and are further from all the others than those range, as zeros among heights of 90 m are.
    The zeros of rain are not, since other values come close to them. A number such as 999.9 is suspect even among
    the others, if it repeats far more often than they do.
    """
    distinct, counts = np.unique(values, return_counts=True)
    if len(distinct) <= _FEWEST_TO_JUDGE:
        return []
    has_code_digits = np.zeros(len(distinct), dtype=bool)
    suspect = np.zeros(len(distinct), dtype=bool)
    ends = [0, len(distinct) - 1]
    for index in {*ends, *np.flatnonzero(counts > 1).tolist()}:
        has_code_digits[index] = bool(_CODE_DIGITS.fullmatch(f"{abs(distinct[index]):.7g}"))
    for index in np.flatnonzero(has_code_digits & (counts >= _REPEATED) & (np.abs(distinct) > 100)):
        around = np.r_[max(index - _NEIGHBOURS, 0) : min(index + _NEIGHBOURS + 1, len(distinct))]
        usual = counts[around[~has_code_digits[around]]].max(initial=1)
        suspect[index] = counts[index] > _REPEATED * usual

    # Take as many as can be from both ends at once, since a code at one end would hide one at the other.
    possible = (counts >= _REPEATED) | has_code_digits | (distinct == 0)
    most_low, most_high = (int(np.cumprod(end[:_MOST_PLACEHOLDERS]).sum()) for end in (possible, possible[::-1]))
    for low, high in product(range(most_low + 1), range(most_high + 1)):
        last = len(distinct) - 1 - high
        spread = distinct[last] - distinct[low]
        apart_below = low == 0 or distinct[low] - distinct[low - 1] > spread
        apart_above = high == 0 or distinct[last + 1] - distinct[last] > spread
        if apart_below and apart_above:
            suspect[:low] = suspect[last + 1 :] = True
    return distinct[suspect].tolist()


def negative_limits(values: np.ndarray) -> list[float]:
    """A few negative values, set apart from positive ones, as when -15 stands for "below 15"."""
    (negative, counts), positive = np.unique(values[values < 0], return_counts=True), np.unique(values[values >= 0])
    if not len(negative) or len(positive) < _FEWEST_TO_JUDGE // 2:
        return []
    # The true values are dense just above a limit, so its negative lies across a gap of many of their steps.
    step = float(np.median(np.diff(positive[:6])))
    repeated = len(negative) == 1 or counts.sum() >= 2 * len(negative)
    return negative.tolist() if repeated and positive[0] > 0 and positive[0] - negative[-1] > 4 * step else []


def outliers(values: np.ndarray) -> np.ndarray:
    """The one or few values at either end that lie many times further out than all the others range."""
    ordered = np.sort(values)
    if len(np.unique(ordered)) < _FEWEST_TO_JUDGE:
        return ordered[:0]
    most = 1 + len(ordered) // 50
    core = ordered[most:-most]
    ends = [ordered[most::-1], ordered[-most - 1 :]]  # each from the inside out
    for end, far in zip(ends, (core[-1], core[0])):
        jumps = np.flatnonzero((np.abs(np.diff(end)) > _APART * np.abs(end[:-1] - far)) & (end[:-1] != far))
        if len(jumps):
            return end[jumps[0] + 1 :]
    return ordered[:0]


def warn_of_suspects(values: np.ndarray, name: str, feedback: Feedback, censored: np.ndarray | None = None) -> None:
    """Warn of samples whose values are probably codes or slips. Those that are `censored` have a reason to repeat."""
    limits_of_detection = values[:0] if censored is None else values[censored != 0]
    values = values[np.isfinite(values)]
    codes = likely_codes(values)
    others = values[~np.isin(values, codes)]
    explained = {*limits_of_detection.tolist(), *negative_limits(others)}
    codes += [value for value in placeholders(others) if value not in explained]
    for code in codes:
        text = tr(
            "'{name}': {count} values are {code:g}, which looks like a code for missing. If it is, set NODATA_VALUE, "
            "or MISSING_CODES for several."
        )
        feedback.warn(text.format(name=name, count=np.count_nonzero(values == code), code=code))
    values = values[~np.isin(values, codes)]
    if limits := negative_limits(values):
        text = tr(
            "'{name}': {count} values such as {code:g} are negative, apart from all others, and count as measured. If "
            "that means 'below {limit:g}', set NEGATIVE_LIMITS; if it means missing, set MISSING_CODES."
        )
        feedback.warn(text.format(name=name, count=np.count_nonzero(values < 0), code=limits[-1], limit=-limits[-1]))
    elif len(far := outliers(values)):
        rest = values[~np.isin(values, far)]
        text = tr(
            "'{name}': {count} values such as {value:g} lie far from all others, which run from {low:g} to {high:g}. "
            "They weigh heavily in means and totals. Check them for a wrong unit or a slip."
        )
        feedback.warn(text.format(name=name, count=len(far), value=far[-1], low=rest.min(), high=rest.max()))


def look_like_classes(pixels: np.ndarray) -> bool:
    """Whether a raster's `(rows, columns)` hold a few whole numbers, or more that jump about as measurements do not.

    Two classes are as good as numbers.
    """
    known = np.isfinite(pixels)
    distinct = np.unique(pixels[known])
    if not 2 < len(distinct) <= _MOST_CLASSES or np.any(distinct != np.round(distinct)):
        return False
    steps = np.abs(np.diff(np.searchsorted(distinct, pixels), axis=1))[known[:, 1:] & known[:, :-1]]
    patchy = np.count_nonzero(steps) < len(steps) / 2 and np.count_nonzero(steps > 1) > np.count_nonzero(steps == 1)
    return len(distinct) <= _FEW_CLASSES or patchy
