"""Numbers that are probably not measurements: codes, slips of the keyboard, and classes."""

from __future__ import annotations

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr

_CODES = (-99, -99.9, -99.99, -999, -999.9, -999.25, -999.99, -9999, -99999, -999999, -32767, -32768)
_HIGH_CODES = (999, 9999, 32767, 65535, 99999, 999999)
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


def warn_of_suspects(values: np.ndarray, name: str, feedback: Feedback) -> None:
    """Warn of samples whose values are probably codes or slips."""
    values = values[np.isfinite(values)]
    codes = likely_codes(values)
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
