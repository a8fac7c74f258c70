"""The normal-score transform, with bounded tails.

The normal score of a value z is Φ⁻¹(F(z)), where F is the cumulative distribution of the weighted samples and Φ is the
standard normal one. So the scores are standard normal, whatever the histogram. F is linear between the samples, and
from the outermost ones to a bound on each side. A *tie* is a value that several samples share, at which F jumps.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from ..observations.observations import Observations
from .lookup import Lookup

_LOOKUP_LIMIT = 6.0  # scores beyond this map to the bounds; each such tail holds a probability of 1e-9
_LOOKUP_INTERVALS = 1 << 15  # of the table for the back-transform; a judgement
_TAIL_GAPS = 5  # gaps between the outermost values, whose mean is their spacing; a judgement
_LONGEST_TAIL = 0.25  # of the values' range, by which a default bound may lie beyond them; a judgement
# A value on a bound would have an infinite score. So at least this share of the outermost sample's tail probability is
# left beyond any value; a judgement.
_LEAST_TAIL_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class NormalScores:
    """A table of rising `values` and their cumulative `probabilities`, from 0 at one bound to 1 at the other.

    A value that several samples share stands twice, at both ends of its range of probabilities. `lookup` is the same
    table at evenly spaced scores, for a fast back-transform.
    """

    values: np.ndarray
    probabilities: np.ndarray
    lookup: Lookup

    @classmethod
    def of(cls, values: np.ndarray, weights: np.ndarray, bounds: tuple[float, float]) -> NormalScores:
        """Build the table of `values` with positive `weights`, between the lower and upper `bounds` that enclose them.

        A sample's cumulative probability is the weight of those before it plus half of its own, over the total.
        """
        order = np.argsort(values, kind="stable")
        values = values[order]
        weights = weights[order] / weights.sum()
        changes = np.concatenate([[True], values[1:] != values[:-1], [True]])
        first_or_last = changes[:-1] | changes[1:]  # of the samples that share a value
        cumulative = np.cumsum(weights) - weights / 2

        table_values = np.concatenate([bounds[:1], values[first_or_last], bounds[1:]])
        probabilities = np.concatenate([[0], cumulative[first_or_last], [1]])

        def back_transform(scores: np.ndarray) -> np.ndarray:
            return np.interp(ndtr(scores), probabilities, table_values)

        return cls(table_values, probabilities, Lookup.of(back_transform, _LOOKUP_LIMIT, _LOOKUP_INTERVALS))

    def interval(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the lowest and the highest cumulative probability of each value. They differ only at a tie.

        Both lie strictly between 0 and 1, also for a value on or beyond a bound.
        """
        sample_values, probabilities = self.values[1:-1], self.probabilities[1:-1]

        # Many values are looked up far faster in rising order. Their ranks put the results back in the given order.
        order = np.argsort(values, axis=None)
        rising_values = np.ravel(values)[order]
        ranks = np.empty(np.shape(values), dtype=int)
        ranks.flat[order] = np.arange(len(order))
        first_equal = np.searchsorted(sample_values, rising_values, "left")[ranks]
        first_greater = np.searchsorted(sample_values, rising_values, "right")[ranks]
        interpolated = np.interp(rising_values, self.values, self.probabilities)[ranks]

        least = probabilities[0] * _LEAST_TAIL_SHARE
        greatest = 1 - (1 - probabilities[-1]) * _LEAST_TAIL_SHARE
        interpolated = np.clip(interpolated, least, greatest)
        in_table = first_greater > first_equal
        low = np.where(in_table, probabilities[np.minimum(first_equal, len(sample_values) - 1)], interpolated)
        high = np.where(in_table, probabilities[first_greater - 1], interpolated)
        return low, high

    def forward(self, values: np.ndarray) -> np.ndarray:
        """Return the normal scores of the values. A tie gets that of the middle of its range of probabilities."""
        low, high = self.interval(values)
        return ndtri((low + high) / 2)

    def underlying(self, scores: np.ndarray) -> np.ndarray:
        """Return the values that have these normal scores, in double precision."""
        return np.interp(ndtr(scores), self.probabilities, self.values)

    def errors_in_scores(self, observations: Observations) -> tuple[np.ndarray, np.ndarray]:
        """Return the mean, which is 0, and the variance of each true score less the score of its reading.

        The standard deviation is half the difference between the scores of the reading plus and minus its error.
        """
        readings, errors = observations.readings, observations.errors
        if not errors.any():
            return np.zeros(len(errors)), np.zeros(len(errors))
        stds = (self.forward(readings + errors) - self.forward(readings - errors)) / 2
        # Scores level off beyond the bounds, but an error that reaches past them must still count as large.
        least_stds = 2 * errors / np.ptp(self.values)
        return np.zeros(len(errors)), np.maximum(stds, least_stds) ** 2

    def has_gaussian_errors(self, observations: Observations) -> np.ndarray:
        """Return a mask of the errors that count as Gaussian in the scores, which here are all.

        The table is that of the readings, so their errors can only be allowed for in the scores.
        """
        return np.ones(len(observations), dtype=bool)

    def threshold(self, value: float) -> float:
        """Return the score above which back-transformed values exceed `value`. It is infinite beyond the bounds."""
        return float(ndtri(np.interp(value, self.values, self.probabilities, left=0, right=1)))

    def backward(self, scores: np.ndarray) -> None:
        """Replace the scores in a contiguous Float32 array by values."""
        self.lookup.apply(scores)


def default_bounds(values: np.ndarray) -> tuple[float, float]:
    """Return a lower and an upper bound a little beyond the extremes of two or more values.

    Each lies twice the spacing of the outermost values beyond them, but at most a quarter of their range. The lower
    bound is not negative unless a value is.
    """
    ordered = np.sort(values)
    gaps = min(_TAIL_GAPS, len(ordered) - 1)
    longest_tail = _LONGEST_TAIL * (ordered[-1] - ordered[0])
    lower_tail = 2 * (ordered[gaps] - ordered[0]) / gaps
    upper_tail = 2 * (ordered[-1] - ordered[-1 - gaps]) / gaps
    low = ordered[0] - min(lower_tail, longest_tail)
    high = ordered[-1] + min(upper_tail, longest_tail)
    if ordered[0] >= 0:
        low = max(low, 0.0)
    return float(low), float(high)


def spread_ties(table: NormalScores, values: np.ndarray, weights: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Return the samples' normal scores, with equal values spread over their range of probabilities in the `table`.

    The samples of a tie rise in the order of their `keys`, and are spaced by their `weights`.
    """
    order = np.lexsort((keys, values))
    cumulative = np.cumsum(weights[order]) - weights[order] / 2
    _, tie_starts, tie_index, tie_sizes = np.unique(
        values[order], return_index=True, return_inverse=True, return_counts=True
    )
    cumulative_at_start = cumulative[tie_starts][tie_index]
    tie_lengths = (cumulative[tie_starts + tie_sizes - 1] - cumulative[tie_starts])[tie_index]

    # How far along its tie each sample lies, from 0 to 1. A sample that is alone lies halfway.
    fractions = np.empty(len(values))
    halfway = np.full(len(values), 0.5)
    fractions[order] = np.divide(cumulative - cumulative_at_start, tie_lengths, out=halfway, where=tie_lengths > 0)
    low, high = table.interval(values)
    return ndtri(low + fractions * (high - low))
