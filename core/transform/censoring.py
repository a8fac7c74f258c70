"""A first guess at values that are only known to lie in intervals, by regression on order statistics.

A histogram and a declustered mean need a number for every sample, but a non-detect has only a limit. So one normal
distribution is fitted to all samples, or to their logarithms if they have a floor, and the samples that share an
interval get evenly spaced quantiles of it. These guesses are only a start: most models go on to infer the values.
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

# The standard deviation of the logarithms of amounts in the ground, which is mostly from 0.5 to 1.5; a judgement.
_USUAL_LOG_STD = 1.0


def spread_over_intervals(
    low: np.ndarray, high: np.ndarray, order: np.ndarray | None, usual_std: float | None = None
) -> np.ndarray:
    """Return a value between `low` and `high` for each sample, from the normal distribution that suits all best.

    A sample whose ends are equal keeps that value. Samples that share an interval get evenly spaced quantiles of the
    distribution within it, which rise with their keys in `order`. If `order` is None, they all get the median.
    `usual_std` is assumed where too few values are measured to show their own standard deviation.
    """
    values = low.copy()
    wide = np.flatnonzero(high > low)
    if not len(wide):
        return values
    probabilities = np.full(len(wide), 0.5)
    if order is not None:
        probabilities = _plotting_positions(low[wide], high[wide], order[wide])
    has_end = np.isfinite(low) | np.isfinite(high)
    normal = Tobit.of(low[has_end], high[has_end], usual_std=usual_std)
    # Without predictors, all fitted means are the same.
    values[wide] = truncated_quantiles(normal.means[0], normal.std, low[wide], high[wide], probabilities)
    return values


def _plotting_positions(low: np.ndarray, high: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Return (k + 0.5) / n for each sample: n samples share its interval, and k of them come before it by `keys`."""
    order = np.lexsort((keys, high, low))
    intervals = np.column_stack([low, high])[order]
    differs_from_previous = np.any(intervals[1:] != intervals[:-1], axis=1)
    group_starts = np.flatnonzero(np.concatenate([[True], differs_from_previous]))
    group_sizes = np.diff(group_starts, append=len(order))
    ranks = np.arange(len(order)) - np.repeat(group_starts, group_sizes)
    probabilities = np.empty(len(order))
    probabilities[order] = (ranks + 0.5) / np.repeat(group_sizes, group_sizes)
    return probabilities


def readings_with_guesses(
    observations: Observations, floor: float | None, ceiling: float | None, feedback: Feedback
) -> np.ndarray:
    """Return the readings, with each limit, such as `<0.5`, replaced by a guess at the value beyond it.

    Among samples that share a limit, those with higher neighbours tend to get the higher guesses. With a `floor`, the
    distribution is lognormal above it, and otherwise normal. No guess exceeds the `ceiling`. None means no such bound.
    """
    readings, is_limit = observations.readings, observations.limits
    if not is_limit.any():
        return readings

    low = np.where(is_limit, observations.low, readings)
    high = np.where(is_limit, observations.high, readings)
    scale = Scale(origin=floor)  # the logarithm of the height above the floor, or without one the identity
    usual_std = None
    if floor is not None:
        usual_std = _USUAL_LOG_STD
        # A reading on the floor has no logarithm, and is taken for some value below the others.
        least_above_floor = high[high > floor].min(initial=floor + 1)
        high = np.where(high > floor, high, least_above_floor)
    scaled_low = scale.position(low)
    scaled_high = scale.position(high)

    def with_guesses(order: np.ndarray | None) -> np.ndarray:
        """Return the readings with guesses that rise with `order` within each interval; for None, with its median."""
        positions = spread_over_intervals(scaled_low, scaled_high, order, usual_std)
        guesses = np.clip(scale.value(positions), low, high)
        if ceiling is not None:
            guesses = np.minimum(guesses, ceiling)
        return np.where(is_limit, guesses, readings)

    # With the medians, the samples that share a limit are tied. Despiking orders such ties by their surroundings.
    with_medians = with_guesses(None)
    if np.ptp(with_medians) == 0:
        return with_medians
    weights = np.ones(len(readings))
    table = NormalScores.of(with_medians, weights, default_bounds(with_medians))
    despiked_scores = despike(table, observations.coordinates, with_medians, weights, feedback)
    return with_guesses(despiked_scores)
