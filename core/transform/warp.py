"""A transform with open tails and a few parameters, which can be inferred: a warp (Snelson and others, 2004).

A table of normal scores takes the samples' histogram as known, and ends near the largest sample. A warp has so few
parameters that their uncertainty can be worked out, and it goes on beyond the samples. It takes two steps:

1. A fixed `Scale`, between logarithmic and linear, gives a value z its *position* t.
2. The Gaussian *score* is piecewise linear in t. The *knots* of a `Spline` part the positions into *segments*, and each
   segment k has a positive slope a[k]. These slopes are the parameters.

So score = Σ a[k] r[k](t), where the *run* r[k](t) is how much of segment k lies between the first knot and t, counted
as negative below that knot. The score is linear in the slopes, which is what makes them easy to infer. A `Warp` is a
spline with one set of slopes.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..observations.observations import Observations
from ..observations.ties import Ties
from .lookup import Lookup

# The table for the back-transform covers the scores within this limit, whose standard deviation is about 1, in so many
# intervals. Both are judgements.
_LOOKUP_LIMIT = 16.0
_LOOKUP_INTERVALS = 1 << 13
# The fastest that values may start to grow beyond the samples: times the samples' range, for each unit of score. It is
# what a lognormal variable with σ = 1.5 has at its top.
_STEEPEST_TAIL = 1.5
# From about so many positions, comparing all with each knot is faster than a search for each; a judgement.
_MANY_POSITIONS = 5000
_LARGEST_LOG = 80  # its exponential still fits in a Float32


@dataclass(frozen=True)
class Scale:
    """A fixed rising map from a value z to a position t = ln(exp((z - origin) / bend) - 1).

    Attributes
    ----------
    origin
        The value near which the scale is logarithmic. With None, the position is the value itself.
    bend
        The distance from the origin beyond which the scale becomes linear. If it is infinite, t = ln(z - origin).
    toe
        A value above the origin, below which the scale runs on along its tangent, so that the origin is no bound. With
        -∞ there is no toe.
    """

    origin: float | None = None
    bend: float = math.inf
    toe: float = -math.inf

    @property
    def bounded(self) -> bool:
        """Whether the origin is a lower bound of the values."""
        return self.origin is not None and math.isinf(self.toe)

    def position(self, values: np.ndarray) -> np.ndarray:
        """Return the positions of the values. If the scale is `bounded`, those at the origin or below get -∞."""
        values = np.asarray(values, dtype=float)
        if self.origin is None:
            return values.copy()
        heights = np.maximum(np.maximum(values, self.toe) - self.origin, 0)
        with np.errstate(divide="ignore"):
            if math.isinf(self.bend):
                positions = np.log(heights)
            else:  # ln(exp(x) - 1) = x + ln(1 - exp(-x)), which cannot overflow
                positions = heights / self.bend + np.log(-np.expm1(-heights / self.bend))
        if self.bounded:
            return positions
        return positions + np.minimum(values - self.toe, 0) * self.slope(np.array(self.toe))

    def slope(self, values: np.ndarray) -> np.ndarray:
        """Return the derivative dt / dz of the position at each value."""
        if self.origin is None:
            return np.ones(np.shape(values))
        heights = np.maximum(np.maximum(values, self.toe) - self.origin, 1e-300)
        if math.isinf(self.bend):
            return 1 / heights
        return -1 / (self.bend * np.expm1(-heights / self.bend))

    def value(self, positions: np.ndarray) -> np.ndarray:
        """Return the values at the positions: the inverse of `position`, z = origin + bend · ln(1 + exp(t))."""
        if self.origin is None:
            return positions
        below_toe: np.ndarray | float = 0.0
        if not self.bounded:
            toe_position = self.position(np.array(self.toe))
            below_toe = np.minimum(positions - toe_position, 0) / self.slope(np.array(self.toe))
            positions = np.maximum(positions, toe_position)
        if math.isinf(self.bend):
            heights = np.exp(np.minimum(positions, _LARGEST_LOG))
        else:
            heights = self.bend * np.logaddexp(0, positions)
        return self.origin + heights + below_toe


@dataclass(frozen=True, eq=False)
class Spline:
    """All of a warp but its slopes: the scale, the segments and the bounds.

    Attributes
    ----------
    scale
        The map from values to positions, up to `top`.
    knots
        The rising positions that part the segments. There is one more segment than knots, and the first and the last
        run on as tails. The score is 0 at the first knot.
    bottom, top
        The least and the greatest value that the samples show. Above `top`, values grow no faster than the square of
        the position, since one exponential tail would ruin a map of the mean.
    ties
        The values on which the variable piles up, such as zero, and whether it is a count.
    minimum, maximum
        The bounds to which back-transformed values are clipped, or None.
    """

    scale: Scale
    knots: np.ndarray
    bottom: float
    top: float
    ties: Ties
    minimum: float | None
    maximum: float | None

    @property
    def starts(self) -> np.ndarray:
        """The knot from which each segment is measured: its lower end, but for the first segment its upper end."""
        return np.concatenate([self.knots[:1], self.knots])

    def runs(self, positions: np.ndarray) -> np.ndarray:
        """Return how far the way from the first knot to each position runs through each segment.

        The result is `(positions, segments)`, and times the slopes it gives the scores. Runs through the first segment,
        which lies below the first knot, are negative.
        """
        lower_ends = np.concatenate([[-np.inf], self.knots])
        upper_ends = np.concatenate([self.knots, [np.inf]])
        return np.minimum(np.maximum(positions[:, None], lower_ends), upper_ends) - self.starts

    def segments(self, positions: np.ndarray) -> np.ndarray:
        """Return the index of the segment in which each position lies.

        A position on a knot belongs to the segment below, except on the first knot. Rounded values may pile up there,
        and counted in the tail they would make it ever steeper.
        """
        if positions.size < _MANY_POSITIONS:
            return np.searchsorted(self.knots, positions) + (positions == self.knots[0])
        knots_passed = (positions >= self.knots[0]).astype(np.uint8)
        for knot in self.knots[1:]:
            knots_passed += positions > knot
        return knots_passed.astype(np.intp)

    def located(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the segment of each position, and how far beyond that segment's start the position lies."""
        segments = self.segments(positions)
        return segments, positions - self.starts[segments]

    def scores(self, positions: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """Return the scores `runs(positions) @ slopes`, without forming the runs. Positions may be infinite."""
        segments, beyond_start = self.located(positions)
        return self.scores_at(segments, beyond_start, slopes)

    def scores_at(self, segments: np.ndarray, beyond_start: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """Return the scores of positions that are given as `located` returns them."""
        start_scores = np.concatenate([[0], self._knot_scores(slopes)])
        return start_scores[segments] + slopes[segments] * beyond_start

    def positions(self, scores: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """Return the positions that have these scores under the `slopes`: the inverse of `scores`."""
        knot_scores = self._knot_scores(slopes)
        segments = np.searchsorted(knot_scores, scores)
        start_knots = np.maximum(segments - 1, 0)
        return self.knots[start_knots] + (scores - knot_scores[start_knots]) / slopes[segments]

    def _knot_scores(self, slopes: np.ndarray) -> np.ndarray:
        """Return the score at each knot."""
        rises = slopes[1:-1] * (self.knots[1:] - self.knots[:-1])
        return np.concatenate([[0], rises.cumsum()])

    @cached_property
    def _upper_tail(self) -> tuple[float, float, float]:
        """The position of `top`, and there the first and second derivatives of the value by the position."""
        top = np.array(self.top)
        top_position = float(self.scale.position(top))
        rate = 1 / float(self.scale.slope(top))
        curvature = 0.0 if self.scale.origin is None else rate * (1 - rate / self.scale.bend)
        return top_position, rate, curvature

    def value(self, positions: np.ndarray) -> np.ndarray:
        """Return the values at the positions: by the scale up to `top`, and beyond by its Taylor parabola there."""
        top_position, rate, curvature = self._upper_tail
        beyond_top = np.maximum(positions - top_position, 0)
        return self.scale.value(np.minimum(positions, top_position)) + beyond_top * (rate + curvature * beyond_top / 2)

    def position(self, values: np.ndarray) -> np.ndarray:
        """Return the positions of the values: the inverse of `value`."""
        _, rate, curvature = self._upper_tail
        values = np.asarray(values, dtype=float)
        excess = np.clip(values - self.top, 0, 1e100)
        # The root x of excess = rate · x + curvature · x² / 2, in the form that also holds without curvature.
        beyond_top = 2 * excess / (rate + np.sqrt(rate**2 + 2 * curvature * excess))
        beyond_top = np.where(np.isposinf(values), np.inf, beyond_top)
        return self.scale.position(np.minimum(values, self.top)) + beyond_top


@dataclass(frozen=True, eq=False)
class Warp:
    """One transform: a `spline` with `slopes`, one for each segment, whose scores are shifted down by `centre`.

    Few samples or none tell the slope at an end, so one draw of it in a hundred could outweigh all others in a mean.
    Therefore the tails, beyond the spline's bottom and top, are compressed if values would grow too fast there.
    """

    spline: Spline
    slopes: np.ndarray
    centre: float

    @cached_property
    def _tails(self) -> tuple[np.ndarray, np.ndarray]:
        """The positions at which the lower and the upper tail start, and the factor, up to 1, that compresses each."""
        spline = self.spline
        end_values = np.array([spline.bottom, spline.top])
        end_positions = spline.scale.position(end_values)
        if spline.scale.bounded:  # the origin bounds the lower tail, so it is left as it is
            end_positions[0] = -np.inf
            end_values[0] = spline.top  # any value with a finite slope, since this tail's factor has no effect
        value_per_score = 1 / (spline.scale.slope(end_values) * self.slopes[[0, -1]])
        factors = np.minimum(_STEEPEST_TAIL * (spline.top - spline.bottom) / value_per_score, 1)
        return end_positions, factors

    def _rescale_tails(self, positions: np.ndarray, power: int) -> np.ndarray:
        """Return the positions with their distances into the tails compressed (`power` 1), or that undone (-1)."""
        end_positions, factors = self._tails
        within_ends = np.clip(positions, *end_positions)
        # The mask spares -∞ minus -∞, for a value on the origin of a bounded scale.
        into_tail = np.subtract(positions, within_ends, out=np.zeros(positions.shape), where=positions != within_ends)
        return within_ends + into_tail * np.where(into_tail > 0, factors[1], factors[0]) ** power

    def forward(self, values: np.ndarray) -> np.ndarray:
        """Return the scores of the values."""
        positions = self._rescale_tails(self.spline.position(values), power=-1)
        return self.spline.scores(positions, self.slopes) - self.centre

    def underlying(self, scores: np.ndarray) -> np.ndarray:
        """Return the values that have these scores, in double precision and before ties and bounds are applied."""
        return self.spline.value(self._positions(scores))

    def _positions(self, scores: np.ndarray) -> np.ndarray:
        """Return the positions that have these scores, with the tails compressed."""
        return self._rescale_tails(self.spline.positions(scores + self.centre, self.slopes), power=1)

    def errors_in_scores(self, observations: Observations) -> tuple[np.ndarray, np.ndarray]:
        """Return the mean, taken as 0, and roughly the variance of each true score less the score of its reading.

        The standard deviation is the rise of the score over one error above the reading. The side below is not used,
        since a floor may be near. For the same reason a reading counts as at least half an error above the minimum.
        """
        errors = observations.errors
        lowest = -math.inf if self.spline.minimum is None else self.spline.minimum + errors / 2
        readings = np.maximum(observations.readings, lowest)
        has_error = errors > 0
        stds = self.forward((readings + errors)[has_error]) - self.forward(readings[has_error])
        variances = np.zeros(len(readings))
        variances[has_error] = stds**2
        return np.zeros(len(readings)), variances

    def has_gaussian_errors(self, observations: Observations) -> np.ndarray:
        """Return a mask of the samples without an error, since no error is Gaussian in the scores of a warp."""
        return observations.errors == 0

    def threshold(self, value: float) -> float:
        """Return the score above which back-transformed values exceed `value`: ∞ if none can, and -∞ if all do."""
        spline = self.spline
        if spline.maximum is not None and value >= spline.maximum:
            return math.inf
        if spline.minimum is not None and value < spline.minimum:
            return -math.inf
        underlying_value = spline.ties.threshold(value)  # the edge of the tie or the count that holds it, if any
        return float(self.forward(np.array([underlying_value]))[0])

    @cached_property
    def _lookup(self) -> Lookup:
        """The table of `underlying` at evenly spaced scores.

        The position is linear in the score except at the knots and where the tails start. So it is worked out at those
        corners alone, and interpolated between them.
        """
        spline = self.spline
        end_positions, _ = self._tails
        corners = np.concatenate([spline.knots, end_positions[np.isfinite(end_positions)]])
        corner_scores = spline.scores(corners, self.slopes) - self.centre
        corner_scores = np.unique(np.concatenate([corner_scores, [-_LOOKUP_LIMIT, _LOOKUP_LIMIT]]))
        corner_positions = self._positions(corner_scores)

        def back_transform(scores: np.ndarray) -> np.ndarray:
            return spline.value(np.interp(scores, corner_scores, corner_positions))

        return Lookup.of(back_transform, _LOOKUP_LIMIT, _LOOKUP_INTERVALS)

    def backward(self, scores: np.ndarray) -> None:
        """Replace the scores in a contiguous Float32 array by values, with their ties and within their bounds."""
        spline = self.spline
        self._lookup.apply(scores)
        spline.ties.observe(scores)  # moves the values within a tie onto it, and rounds counts
        # This pass is spared if the table keeps the minimum by itself, unless rounding to counts may break it.
        if spline.minimum is not None and (spline.ties.whole or self._lookup.values[0] < spline.minimum):
            np.maximum(scores, spline.minimum, out=scores)
        if spline.maximum is not None:
            np.minimum(scores, spline.maximum, out=scores)
