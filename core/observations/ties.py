"""Ties: values on which a variable piles up, such as the zeros of rainfall, or whole counts.

No continuous transform of a Gaussian field gives one value in many cells. So the variable is taken to be a continuous
*underlying* one, of which a whole interval is *observed* as the tied value. A sample at a tie only tells that interval,
and a realization is drawn as underlying values and then turned into observed ones.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from .observations import Observations

# A tie matters if it holds this share of the samples, and this many. Rarer ones are too narrow. Both are judgements.
_COMMON_SHARE = 0.05
_FEWEST_IN_TIE = 4
_PILE = 2.0  # times the next value's count, from which rounding no longer explains the tie at an end; a judgement


def is_common(counts: np.ndarray, sample_count: int) -> np.ndarray:
    """Return which `counts` of equal values are large enough to matter among `sample_count` samples."""
    return counts >= max(_FEWEST_IN_TIE, _COMMON_SHARE * sample_count)


@dataclass(frozen=True, eq=False)
class Ties:
    """The rule by which underlying values are observed: one between `low[k]` and `high[k]` shows as `values[k]`.

    The lowest tie may take all below it, as zero rain does, and the highest all above it; that end is then infinite.
    If `whole`, the variable is a count, and every other value shows as the nearest whole number.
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
        """Find the ties among the measured readings.

        The lowest and the highest reading are ties if they lie on a bound, even once, or if samples pile up on them.
        Such a tie takes all underlying values beyond it.

        Parameters
        ----------
        observations
            The samples. Those that are `wide`, being intervals from `low` to `high` already, form no ties.
        bounds
            The variable's floor and ceiling, each None if it has none.
        step
            The step to which the readings are rounded, or 0. A tie reaches half a step to each side, or without a step
            halfway to the next readings.
        whole
            Whether the readings are counts.
        inner_ties
            Whether any other common value is a tie too. With a step none is, since rounding explains it.
        """
        sample_count = len(observations)
        distinct, counts = np.unique(observations.readings[~observations.wide], return_counts=True)
        if len(distinct) < 2:
            return cls()

        is_tie = np.zeros(len(distinct), dtype=bool)
        if inner_ties and step == 0:
            is_tie = is_common(counts, sample_count)
        if step:
            low, high = distinct - step / 2, distinct + step / 2
        else:
            midpoints = (distinct[1:] + distinct[:-1]) / 2
            low = np.concatenate([distinct[:1], midpoints])
            high = np.concatenate([midpoints, distinct[-1:]])

        # If a limit shows that values go on beyond an end, a pile at that end cannot take all that lies beyond it.
        goes_beyond = np.any(observations.low < distinct[0]), np.any(observations.high > distinct[-1])
        lower_end = (0, 1, low, high, -math.inf)
        upper_end = (-1, -2, high, low, math.inf)
        for end, next_to_end, outer_edges, inner_edges, infinity in (lower_end, upper_end):
            on_bound = distinct[end] == bounds[end]
            is_pile = is_common(counts[end], sample_count) and counts[end] > _PILE * counts[next_to_end]
            if on_bound or (is_pile and not goes_beyond[end]):
                is_tie[end] = True
                outer_edges[end] = infinity
                if not (whole or is_common(counts[next_to_end], sample_count)):
                    inner_edges[end] = distinct[end]  # a continuous variable starts at that very value
        return cls(values=distinct[is_tie], low=low[is_tie], high=high[is_tie], whole=whole)

    def observe(self, values: np.ndarray) -> None:
        """Turn underlying `values` into observed ones, in place."""
        if self.whole:
            np.rint(values, out=values)
        for tie, low, high in zip(self.values.tolist(), self.low.tolist(), self.high.tolist()):
            if low == -math.inf and high == tie:  # as for zeros; this is several times as fast as the general way
                np.maximum(values, tie, out=values)
            else:
                np.copyto(values, tie, where=(values >= low) & (values <= high))

    def threshold(self, value: float) -> float:
        """Return the underlying value above which the observed value exceeds `value`."""
        for tie, low, high in zip(self.values, self.low, self.high):
            if low <= value <= high:
                return float(high if value >= tie else low)
        return math.floor(value) + 0.5 if self.whole else value
