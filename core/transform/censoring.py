"""A first guess at values that are only known to lie in intervals, by regression on order statistics.

The guesses give the histogram and the declustered mean a start. A model replaces them by stand-ins and draws.
"""

from __future__ import annotations

import numpy as np

from ..base.feedback import Feedback
from ..base.normal import truncated_quantiles
from ..observations.observations import Observations
from ..observations.tobit import Tobit
from .despiking import despike
from .normal_scores import NormalScores, default_bounds
from .warp import Scale

_USUAL_LOG_STD = 1.0  # of amounts in the ground, which mostly have from 0.5 to 1.5


def spread_over_intervals(
    low: np.ndarray, high: np.ndarray, order: np.ndarray | None, usual_std: float | None = None
) -> np.ndarray:
    """A value between each two ends, from the one normal distribution that suits all of them best.

    Samples that share an interval get evenly spaced quantiles of it, rising with their `order`, or else its median.
    `usual_std` is assumed where too few values are measured to show their own.
    """
    wide, values = np.flatnonzero(high > low), low.copy()
    if not len(wide):
        return values
    shares = np.full(len(wide), 0.5)
    if order is not None:
        ranked = np.lexsort((order[wide], high[wide], low[wide]))
        ends = np.column_stack([low[wide], high[wide]])[ranked]
        starts = np.flatnonzero(np.concatenate([[True], np.any(ends[1:] != ends[:-1], axis=1)]))
        sizes = np.diff(starts, append=len(wide))
        shares[ranked] = (np.arange(len(wide)) - np.repeat(starts, sizes) + 0.5) / np.repeat(sizes, sizes)
    bounded = np.isfinite(low) | np.isfinite(high)
    normal = Tobit.of(low[bounded], high[bounded], usual_std=usual_std)
    values[wide] = truncated_quantiles(normal.means[0], normal.std, low[wide], high[wide], shares)
    return values


def completed(observations: Observations, floor: float | None, ceiling: float | None, feedback: Feedback) -> np.ndarray:
    """The readings, with limits replaced by values beyond them in the order that their surroundings suggest."""
    readings, limits = observations.readings, observations.limits
    if not limits.any():
        return readings
    scale = Scale() if floor is None else Scale(floor)
    low, high = np.where(limits, [observations.low, observations.high], readings)
    if floor is not None:  # a reading on the floor has no logarithm, and is some value below the others
        high = np.where(high > floor, high, high[high > floor].min(initial=floor + 1))
    ends = scale.position(low), scale.position(high)

    def guesses(order: np.ndarray | None) -> np.ndarray:
        positions = spread_over_intervals(*ends, order, None if floor is None else _USUAL_LOG_STD)
        values = np.clip(scale.value(positions), low, high)
        return np.where(limits, values if ceiling is None else np.minimum(values, ceiling), readings)

    medians, weights = guesses(None), np.ones(len(readings))
    if np.ptp(medians) == 0:
        return medians
    table = NormalScores.of(medians, weights, default_bounds(medians))
    return guesses(despike(table, observations.coordinates, medians, weights, feedback))
