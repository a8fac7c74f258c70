"""A transform with open tails and a few parameters, which can be inferred: a warp (Snelson and others, 2004).

A value z has a position t on a fixed `Scale`, and its score is piecewise linear in t.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..observations.observations import Observations
from ..observations.ties import Ties
from .lookup import Lookup

_LIMIT, _INTERVALS = 16.0, 1 << 13  # of the table of scores, whose standard deviation is about 1
# Times the samples' range, for each unit of score. It is what a lognormal variable with σ = 1.5 has at its top.
_STEEPEST_TAIL = 1.5
_MANY_POSITIONS = 5000  # from about so many, comparing all with each knot is faster than a search for each


@dataclass(frozen=True)
class Scale:
    """t = ln(exp((z - origin) / bend) - 1), which is logarithmic near the `origin` and linear far beyond the `bend`.

    With an infinite bend it is the logarithm, and without an origin it is z itself. Below a `toe` it runs on
    straight, so that the origin is no bound.
    """

    origin: float | None = None
    bend: float = math.inf
    toe: float = -math.inf

    def position(self, values: np.ndarray) -> np.ndarray:
        """-inf for values at the origin or below, unless there is a toe."""
        values = np.asarray(values, dtype=float)
        if self.origin is None:
            return values.copy()
        above = np.maximum(np.maximum(values, self.toe) - self.origin, 0)
        with np.errstate(divide="ignore"):
            bent = np.log(above) if math.isinf(self.bend) else above / self.bend + np.log(-np.expm1(-above / self.bend))
        return bent if self.bounded else bent + np.minimum(values - self.toe, 0) * self.slope(np.array(self.toe))

    @property
    def bounded(self) -> bool:
        """Whether the origin is a lower bound."""
        return self.origin is not None and math.isinf(self.toe)

    def slope(self, values: np.ndarray) -> np.ndarray:
        """dt / dz."""
        if self.origin is None:
            return np.ones(np.shape(values))
        above = np.maximum(np.maximum(values, self.toe) - self.origin, 1e-300)
        return 1 / above if math.isinf(self.bend) else -1 / (self.bend * np.expm1(-above / self.bend))

    def value(self, positions: np.ndarray) -> np.ndarray:
        if self.origin is None:
            return positions
        straight: np.ndarray | float = 0.0
        if not self.bounded:
            start = self.position(np.array(self.toe))
            straight = np.minimum(positions - start, 0) / self.slope(np.array(self.toe))
            positions = np.maximum(positions, start)
        above = np.exp(np.minimum(positions, 80)) if math.isinf(self.bend) else self.bend * np.logaddexp(0, positions)
        return self.origin + above + straight


@dataclass(frozen=True, eq=False)
class Spline:
    """Segments of a `scale`, split at `knots`. The first and the last run on as tails.

    The values seen run from `bottom` to `top`. Above that, they grow no faster than the square of the score:
    one exponential tail would ruin a map of the mean. What they are observed as follows `ties` and the bounds.
    """

    scale: Scale
    knots: np.ndarray
    bottom: float
    top: float
    ties: Ties
    minimum: float | None
    maximum: float | None

    def runs(self, positions: np.ndarray) -> np.ndarray:
        """How far each position has run through each segment, from the first knot: `(positions, segments)`."""
        starts, ends = np.concatenate([[-np.inf], self.knots]), np.concatenate([self.knots, [np.inf]])
        return np.minimum(np.maximum(positions[:, None], starts), ends) - self.starts

    def segments(self, positions: np.ndarray) -> np.ndarray:
        """Rounded values may pile up on the first knot. Counted in the tail, they would make it ever steeper."""
        if positions.size < _MANY_POSITIONS:
            return np.searchsorted(self.knots, positions) + (positions == self.knots[0])
        passed = (positions >= self.knots[0]).astype(np.uint8)
        for knot in self.knots[1:]:
            passed += positions > knot
        return passed.astype(np.intp)

    def _rises(self, slopes: np.ndarray) -> np.ndarray:
        return np.concatenate([[0], (slopes[1:-1] * (self.knots[1:] - self.knots[:-1])).cumsum()])

    @property
    def starts(self) -> np.ndarray:
        """The knot from which each segment is measured."""
        return np.concatenate([self.knots[:1], self.knots])

    def located(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The segment of each position, and how far beyond its start it lies."""
        segments = self.segments(positions)
        return segments, positions - self.starts[segments]

    def scores(self, positions: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """`runs(positions) @ slopes`, for positions that may be infinite."""
        return self.scores_at(*self.located(positions), slopes)

    def scores_at(self, segments: np.ndarray, beyond: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """As `scores`, for positions that are `located`."""
        return np.concatenate([[0], self._rises(slopes)])[segments] + slopes[segments] * beyond

    def positions(self, scores: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """The inverse of `scores`."""
        rises = self._rises(slopes)
        segments = np.searchsorted(rises, scores)
        before = np.maximum(segments - 1, 0)
        return self.knots[before] + (scores - rises[before]) / slopes[segments]

    @cached_property
    def _tail(self) -> tuple[float, float, float]:
        """The position of `top`, and there the first and second derivatives of the value."""
        start, rate = float(self.scale.position(np.array(self.top))), 1 / float(self.scale.slope(np.array(self.top)))
        return start, rate, 0.0 if self.scale.origin is None else rate * (1 - rate / self.scale.bend)

    def value(self, positions: np.ndarray) -> np.ndarray:
        start, rate, curvature = self._tail
        beyond = np.maximum(positions - start, 0)
        return self.scale.value(np.minimum(positions, start)) + beyond * (rate + curvature * beyond / 2)

    def position(self, values: np.ndarray) -> np.ndarray:
        """The inverse of `value`."""
        _, rate, curvature = self._tail
        values = np.asarray(values, dtype=float)
        excess = np.clip(values - self.top, 0, 1e100)
        beyond = np.where(np.isposinf(values), np.inf, 2 * excess / (rate + np.sqrt(rate**2 + 2 * curvature * excess)))
        return self.scale.position(np.minimum(values, self.top)) + beyond


@dataclass(frozen=True, eq=False)
class Warp:
    """One transform: a `spline` with its `slopes`, whose scores are shifted down by `centre`."""

    spline: Spline
    slopes: np.ndarray
    centre: float

    @cached_property
    def _tails(self) -> tuple[np.ndarray, np.ndarray]:
        """The positions of the spline's bottom and top, and how much positions beyond each are drawn in.

        Few samples or none tell an end's slope, so one draw in a hundred could else outweigh all others in a mean.
        """
        spline, seen = self.spline, np.array([self.spline.bottom, self.spline.top])
        ends = spline.scale.position(seen)
        if spline.scale.bounded:
            seen[0], ends[0] = seen[1], -np.inf
        growth = 1 / (spline.scale.slope(seen) * self.slopes[[0, -1]])
        return ends, np.minimum(_STEEPEST_TAIL * (spline.top - spline.bottom) / growth, 1)

    def _beyond_ends(self, positions: np.ndarray, power: int) -> np.ndarray:
        ends, factors = self._tails
        within = np.clip(positions, *ends)
        beyond = np.subtract(positions, within, out=np.zeros(positions.shape), where=positions != within)
        return within + beyond * factors[1 * (beyond > 0)] ** power

    def forward(self, values: np.ndarray) -> np.ndarray:
        return self.spline.scores(self._beyond_ends(self.spline.position(values), -1), self.slopes) - self.centre

    def underlying(self, scores: np.ndarray) -> np.ndarray:
        return self.spline.value(self._positions(scores))

    def _positions(self, scores: np.ndarray) -> np.ndarray:
        return self._beyond_ends(self.spline.positions(scores + self.centre, self.slopes), 1)

    def errors_in_scores(self, observations: Observations) -> tuple[np.ndarray, np.ndarray]:
        """From the slope above each reading, since a floor may be near below it."""
        lowest = -math.inf if self.spline.minimum is None else self.spline.minimum + observations.errors / 2
        readings = np.maximum(observations.readings, lowest)
        erring = observations.errors > 0
        variances = np.zeros(len(readings))
        variances[erring] = (
            self.forward((readings + observations.errors)[erring]) - self.forward(readings[erring])
        ) ** 2
        return np.zeros(len(readings)), variances

    def straightens(self, observations: Observations) -> np.ndarray:
        return observations.errors == 0

    def threshold(self, value: float) -> float:
        spline = self.spline
        if spline.maximum is not None and value >= spline.maximum:
            return math.inf
        if spline.minimum is not None and value < spline.minimum:
            return -math.inf
        return float(self.forward(np.array([spline.ties.threshold(value)]))[0])

    @cached_property
    def _lookup(self) -> Lookup:
        """Positions are straight in the score between the knots and the ends, so only those are worked out."""
        spline, ends = self.spline, self._tails[0]
        bends = spline.scores(np.concatenate([spline.knots, ends[np.isfinite(ends)]]), self.slopes) - self.centre
        bends = np.unique(np.concatenate([bends, [-_LIMIT, _LIMIT]]))
        positions = self._positions(bends)
        return Lookup.of(lambda scores: spline.value(np.interp(scores, bends, positions)), _LIMIT, _INTERVALS)

    def backward(self, scores: np.ndarray) -> None:
        spline = self.spline
        self._lookup.apply(scores)
        spline.ties.observe(scores)
        if spline.minimum is not None and (spline.ties.whole or self._lookup.values[0] < spline.minimum):
            np.maximum(scores, spline.minimum, out=scores)
        if spline.maximum is not None:
            np.minimum(scores, spline.maximum, out=scores)
