"""The normal-score transform, with bounded tails."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from ..observations.observations import Observations
from .lookup import Lookup

_LIMIT = 6.0  # scores beyond this map to the bounds
_INTERVALS = 1 << 15
_TAIL_VALUES = 5


@dataclass(frozen=True, eq=False)
class NormalScores:
    """A table of rising `values` and their cumulative `probabilities`, from 0 at one bound to 1 at the other.

    A value that several samples share stands twice, at both ends of its range of probabilities.
    """

    values: np.ndarray
    probabilities: np.ndarray
    lookup: Lookup

    @classmethod
    def of(cls, values: np.ndarray, weights: np.ndarray, bounds: tuple[float, float]) -> NormalScores:
        order = np.argsort(values, kind="stable")
        values, weights = values[order], weights[order] / weights.sum()
        ends = np.concatenate([[True], values[1:] != values[:-1], [True]])
        keep = ends[:-1] | ends[1:]
        table = np.concatenate([bounds[:1], values[keep], bounds[1:]])
        probabilities = np.concatenate([[0], (np.cumsum(weights) - weights / 2)[keep], [1]])
        lookup = Lookup.of(lambda scores: np.interp(ndtr(scores), probabilities, table), _LIMIT, _INTERVALS)
        return cls(table, probabilities, lookup)

    def interval(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The lowest and highest cumulative probability of each value; they differ at a tie."""
        table, probabilities = self.values[1:-1], self.probabilities[1:-1]
        order = np.argsort(values, axis=None)  # many values are looked up far faster in rising order
        rising, back = np.ravel(values)[order], np.empty(np.shape(values), dtype=int)
        back.flat[order] = np.arange(len(order))
        first, after = (np.searchsorted(table, rising, side)[back] for side in ("left", "right"))
        between = np.interp(rising, self.values, self.probabilities)[back]
        between = np.clip(between, probabilities[0] / 4, 1 - (1 - probabilities[-1]) / 4)
        listed = after > first
        return (
            np.where(listed, probabilities[np.minimum(first, len(table) - 1)], between),
            np.where(listed, probabilities[after - 1], between),
        )

    def forward(self, values: np.ndarray) -> np.ndarray:
        """The scores of values; a tie gets the middle of its range."""
        return ndtri(sum(self.interval(values)) / 2)

    def underlying(self, scores: np.ndarray) -> np.ndarray:
        return np.interp(ndtr(scores), self.probabilities, self.values)

    def errors_in_scores(self, observations: Observations) -> tuple[np.ndarray, np.ndarray]:
        readings, errors = observations.readings, observations.errors
        if not errors.any():
            return np.zeros(len(errors)), np.zeros(len(errors))
        across = (self.forward(readings + errors) - self.forward(readings - errors)) / 2
        past_the_bounds = 2 * errors / np.ptp(self.values)
        return np.zeros(len(errors)), np.maximum(across, past_the_bounds) ** 2

    def straightens(self, observations: Observations) -> np.ndarray:
        """The table is that of the readings, so their errors can only be allowed for in the scores."""
        return np.ones(len(observations), dtype=bool)

    def threshold(self, value: float) -> float:
        return float(ndtri(np.interp(value, self.values, self.probabilities, left=0, right=1)))

    def backward(self, scores: np.ndarray) -> None:
        self.lookup.apply(scores)


def default_bounds(values: np.ndarray) -> tuple[float, float]:
    """A little past the extremes: twice the spacing of the outermost values, and not below 0 if none is."""
    ordered = np.sort(values)
    count = min(_TAIL_VALUES, len(ordered) - 1)
    most = 0.25 * (ordered[-1] - ordered[0])
    low = ordered[0] - min(2 * (ordered[count] - ordered[0]) / count, most)
    high = ordered[-1] + min(2 * (ordered[-1] - ordered[-1 - count]) / count, most)
    return float(max(low, 0.0) if ordered[0] >= 0 else low), float(high)


def spread_ties(table: NormalScores, values: np.ndarray, weights: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """The samples' scores, with equal values spread over their range of probabilities in the order of `keys`."""
    order = np.lexsort((keys, values))
    middles = np.cumsum(weights[order]) - weights[order] / 2
    _, first, tie, counts = np.unique(values[order], return_index=True, return_inverse=True, return_counts=True)
    start, length = middles[first][tie], (middles[first + counts - 1] - middles[first])[tie]
    share = np.empty(len(values))
    share[order] = np.divide(middles - start, length, out=np.full(len(values), 0.5), where=length > 0)
    low, high = table.interval(values)
    return ndtri(low + share * (high - low))
