"""Values that many underlying ones show as: zeros, counts and other common ties."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from .observations import Observations

# A tie matters if it holds this share of the samples, and this many. Rarer ones are too narrow (a judgement).
_COMMON, _FEWEST = 0.05, 4
_PILE = 2.0  # times the next value's count, from which rounding no longer explains the tie at an end


def common(counts: np.ndarray, samples: int) -> np.ndarray:
    """Which `counts` of equal values matter among so many `samples`."""
    return counts >= max(_FEWEST, _COMMON * samples)


@dataclass(frozen=True, eq=False)
class Ties:
    """An underlying value between `low[k]` and `high[k]` is observed as `values[k]`; if `whole`, any other is rounded.

    The lowest tie may take all below it, as zero rain does, and the highest all above it.
    """

    values: np.ndarray = field(default_factory=lambda: np.empty(0))
    low: np.ndarray = field(default_factory=lambda: np.empty(0))
    high: np.ndarray = field(default_factory=lambda: np.empty(0))
    whole: bool = False

    @classmethod
    def among(
        cls,
        observations: Observations,
        bounds: tuple[float | None, float | None],
        step: float,
        whole: bool,
        inner_ties: bool,
    ) -> Ties:
        """The ties of readings that are rounded to a `step`, or to none if that is 0.

        Without a step, common values are ties if there may be `inner_ties`. Otherwise only a pile at an end is. Even
        one reading on one of the `bounds` makes a tie.
        """
        distinct, counts = np.unique(observations.readings[~observations.wide], return_counts=True)
        if len(distinct) < 2:
            return cls()
        tied = common(counts, len(observations)) & (step == 0 and inner_ties)
        edges = np.concatenate([distinct[:1], (distinct[1:] + distinct[:-1]) / 2, distinct[-1:]])
        low, high = (distinct - step / 2, distinct + step / 2) if step else (edges[:-1].copy(), edges[1:].copy())
        limited = np.any(observations.low < distinct[0]), np.any(observations.high > distinct[-1])
        for end, inner, outward, inward, far in ((0, 1, low, high, -math.inf), (-1, -2, high, low, math.inf)):
            on_bound = distinct[end] == bounds[end]
            piled = common(counts[end], len(observations)) and counts[end] > _PILE * counts[inner]
            if on_bound or (piled and not limited[end]):
                tied[end], outward[end] = True, far
                if not (whole or common(counts[inner], len(observations))):
                    inward[end] = distinct[end]  # a continuous variable starts at that very value
        return cls(distinct[tied], low[tied], high[tied], whole)

    def observe(self, values: np.ndarray) -> None:
        """Turn underlying values into observed ones, in place."""
        if self.whole:
            np.rint(values, out=values)
        for value, low, high in zip(self.values.tolist(), self.low.tolist(), self.high.tolist()):
            if low == -math.inf and high == value:  # as zeros are; this is several times as fast
                np.maximum(values, value, out=values)
            else:
                np.copyto(values, value, where=(values >= low) & (values <= high))

    def threshold(self, value: float) -> float:
        """The underlying value above which observed ones exceed `value`."""
        for tie, low, high in zip(self.values, self.low, self.high):
            if low <= value <= high:
                return float(high if value >= tie else low)
        return math.floor(value) + 0.5 if self.whole else value
