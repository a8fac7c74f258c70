"""Values that stand for an interval: zeros, counts and other common ties."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

# A tie is an interval if it holds this share of the samples. Rarer ones are too narrow to matter.
_COMMON, _COMMON_AMONG_COUNTS, _FEWEST = 0.05, 0.02, 4
_SMALL = 60  # whole numbers that start or span no higher are counts or scores, not rounded measurements


def are_counts(values: np.ndarray, censored: np.ndarray | None) -> bool:
    """Whether results should be whole. Not beside a limit such as `<1`, below which all would be rounded to 0."""
    known = np.isfinite(values)
    distinct = np.unique(values[known])
    if (censored is not None and np.any(censored[known] < 0)) or np.any(distinct != np.round(distinct)):
        return False
    repeated = len(distinct) < known.sum()
    return bool(
        repeated and (4 * len(distinct) <= known.sum() or 0 <= distinct[0] <= _SMALL or np.ptp(distinct) <= _SMALL)
    )


@dataclass(frozen=True, eq=False)
class Ties:
    """An underlying value between `low[k]` and `high[k]` is observed as `values[k]`; if `whole`, any other is rounded.

    The lowest tie may take all below it, as zero rain does, and the highest all above it.
    """

    values: np.ndarray
    low: np.ndarray
    high: np.ndarray
    whole: bool

    @classmethod
    def among(
        cls, values: np.ndarray, censored: np.ndarray, floor: float | None, ceiling: float | None, whole: bool
    ) -> Ties:
        """Among the values that are not `censored`. Even one at the `floor` or the `ceiling` makes a tie."""
        distinct, counts = np.unique(values[censored == 0], return_counts=True)
        if len(distinct) < 2:
            return cls(distinct[:0], distinct[:0], distinct[:0], False)
        tied = counts >= max(_FEWEST, (_COMMON_AMONG_COUNTS if whole else _COMMON) * len(values))
        tied &= (distinct == np.round(distinct)) | (not whole)  # the mean of two counts at one place is none
        at_floor, at_ceiling = distinct[0] == floor, distinct[-1] == ceiling
        tied[0], tied[-1] = tied[0] or at_floor, tied[-1] or at_ceiling
        if whole:
            low, high = distinct - 0.5, distinct + 0.5
        else:
            edges = np.concatenate([[-math.inf], (distinct[1:] + distinct[:-1]) / 2, [math.inf]])
            low, high = edges[:-1].copy(), edges[1:].copy()
            # Beside a tie at the end, a continuous variable starts at that very value.
            high[0], low[-1] = high[0] if tied[:2].all() else distinct[0], low[-1] if tied[-2:].all() else distinct[-1]
        # Counts go on past the extremes that were seen, unless those are bounds or hold a large share.
        low[0] = -math.inf if at_floor or counts[0] > 2 * _COMMON * len(values) else low[0]
        high[-1] = math.inf if at_ceiling or counts[-1] > 2 * _COMMON * len(values) else high[-1]
        # Where censored values lie beyond an end, its tie is like those between.
        if np.any(censored < 0) and not at_floor:
            low[0] = max(
                distinct[0] - (distinct[1] - distinct[0]) / 2,
                distinct[0] if floor is None else (floor + distinct[0]) / 2,
            )
        if np.any(censored > 0):
            high[-1] = distinct[-1] + (0.5 if whole else (distinct[-1] - distinct[-2]) / 2)
        return cls(distinct[tied], low[tied], high[tied], whole)

    def intervals(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The ends of the interval that each value stands for; both are the value itself unless it is a tie."""
        low, high = values.copy(), values.copy()
        for value, start, end in zip(self.values, self.low, self.high):
            low[values == value], high[values == value] = start, end
        return low, high

    def observe(self, values: np.ndarray) -> None:
        """Turn underlying values into observed ones, in place."""
        if self.whole:
            np.rint(values, out=values)
        for value, low, high in zip(self.values.tolist(), self.low.tolist(), self.high.tolist()):
            if low == -math.inf and high == value:  # as zeros are; this is several times as fast
                np.maximum(values, value, out=values)
            elif not self.whole or math.isinf(high - low):
                np.copyto(values, value, where=(values >= low) & (values <= high))

    def threshold(self, value: float) -> float:
        """The underlying value above which observed ones exceed `value`."""
        for tie, low, high in zip(self.values, self.low, self.high):
            if low <= value <= high:
                return float(high if value >= tie else low)
        return math.floor(value) + 0.5 if self.whole else value
