"""The transforms that a variable may have: its known one, or a warp on each of a few scales.

A *warp* gives each value a *position* on a fixed scale, and its Gaussian score is piecewise linear in that position,
with slopes that are inferred. A few straight segments can only fit if the scale is roughly right. So there is a
*candidate* for each of three scales, from logarithmic to linear, and the samples choose among them.

A *floor* is a value, usually zero, below which the variable cannot lie. A sample is *loose* if its score is not
measured directly, because it is an interval or has an error that the transform skews. Among the observations, `wide`
marks the intervals, and `tied` those that stand for a value on which the variable piles up, such as zero or a count.

A `Scale` is the logarithm of the distance from its `origin`, or without one the identity. It turns linear beyond the
distance `bend`, and below the value `toe`.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.special import ndtr, ndtri

from ...base.normal import truncated_moments
from ...latent.candidates import Candidate, KnownCandidate, WarpCandidate
from ...observations.observations import Observations
from ...transform.censoring import spread_over_intervals
from ...transform.warp import Scale, Spline
from ..variable import Variable

# Without a floor, the deviance, -2 ln(likelihood), that each scale must gain over the one before it. Few samples hardly
# tell the scales apart, and such variables are seldom very skewed. It was set on the exhaustive fields of the
# benchmarks.
_PENALTY_OF_SKEW = 5.0

# The other numbers are judgements.
_SAMPLES_PER_SEGMENT = 6  # on average, within the next two limits
_FEWEST_SEGMENTS = 4
_MOST_SEGMENTS = 20
_FEWEST_FOR_SLOPE = 5  # samples that can tell the slope of an end segment, or a bend within an interval
_LEAST_KNOT_GAP = 1e-6  # of the range of the positions; knots that are closer count as one
# The quantiles of the readings' heights above their floor, or above the least reading, at which the scales bend.
_SMALL_QUANTILE = 0.1
_LARGE_QUANTILE = 0.75


def candidate_transforms(variable: Variable, warps: bool = True) -> list[Candidate]:
    """Return a warp on each scale if the variable's distribution is inferred, and otherwise its known transform alone.

    With `warps` off, an inferred variable's first guess at its transform counts as known too.
    """
    if variable.inferred and warps:
        penalty = _PENALTY_OF_SKEW if variable.support.floor.value is None else 0.0
        return [_warp_candidate(scale, variable, rank * penalty) for rank, scale in enumerate(scales(variable))]
    # The table of a known transform has the ties, such as zeros, in it. So tied samples keep their scores.
    loose = np.flatnonzero(variable.loose & ~variable.observations.tied)
    known_candidate = KnownCandidate(
        observations=variable.observations,
        loose=loose,
        variances=variable.error_variances,
        known_transform=variable.transform,
        first_scores=variable.scores,
    )
    return [known_candidate]


def _warp_candidate(scale: Scale, variable: Variable, prior_deviance: float) -> WarpCandidate:
    """Return the candidate on one `scale`, whose -2 ln(prior probability) is `prior_deviance`.

    Each interval gets a first guess at its position, and the knots follow from all positions. The search starts from
    equal slopes, which give the scores a variance of 1.
    """
    observations, support = variable.observations, variable.support
    wide = observations.wide
    readings = _readings_above_floor(observations, support.floor.value)
    low = scale.position(np.where(wide, observations.low, readings))
    high = scale.position(np.where(wide, np.maximum(observations.high, readings), readings))
    # Samples that share an interval are spread over it, in the order of their present scores.
    positions = spread_over_intervals(low, high, order=variable.scores)
    values = scale.value(positions)

    # Values over range go further than their limit, but how much further is too unsure to follow to the last.
    over_range = np.isposinf(high)
    top = values[~over_range].max()
    if over_range.any():
        top = max(top, np.median(values[over_range]))

    spline = Spline(
        scale=scale,
        knots=_knots(positions, low[wide], high[wide]),
        bottom=float(values.min()),
        top=float(top),
        ties=support.ties,
        minimum=support.floor.value,
        maximum=support.ceiling,
    )
    return WarpCandidate(
        observations=observations,
        loose=np.flatnonzero(variable.loose),
        variances=np.zeros(len(positions)),  # under a warp, every sample with an error is loose
        spline=spline,
        positions=positions,
        first_log_slopes=np.full(len(spline.knots) + 1, -math.log(positions.std())),
        log_jacobians=np.log(scale.slope(values)),
        prior_deviance=prior_deviance,
    )


def scales(variable: Variable) -> list[Scale]:
    """Return the three scales on which the variable's warp may be piecewise linear.

    With a floor, they are the logarithm, one that turns linear among the large values, and one that does so among the
    smallest. Each nears the floor as a logarithm does, so nothing piles up on it.

    Without a floor, they are the identity, a mild logarithm and a strong one, which run on straight below the samples.
    They follow from the differences between the samples alone, so that adding a constant to all changes nothing.
    """
    floor, observations = variable.support.floor.value, variable.observations
    values = _readings_above_floor(observations, floor)
    if floor is None:
        bottom = float(values.min())
        small, median = np.quantile(values[values > bottom] - bottom, [_SMALL_QUANTILE, 0.5]).tolist()
        mild_logarithm = Scale(origin=bottom - 2 * median, toe=bottom - median)
        strong_logarithm = Scale(origin=bottom - 2 * small, toe=bottom - small)
        return [Scale(), mild_logarithm, strong_logarithm]

    small, large = np.quantile(values[values > floor] - floor, [_SMALL_QUANTILE, _LARGE_QUANTILE]).tolist()
    # Where samples lie on the floor, the scale goes on below it, and all that falls there is observed as the floor.
    has_tie_on_floor = np.any(observations.readings[observations.tied] == floor)
    origin = floor - small if has_tie_on_floor else floor
    return [Scale(origin), Scale(origin, bend=large), Scale(origin, bend=small / 2)]


def _readings_above_floor(observations: Observations, floor: float | None) -> np.ndarray:
    """Return a copy of the readings, in which those with an error lie above the `floor`, if there is one.

    An error can take a reading to the floor or below, where it has no position. So each measured value with an error is
    replaced by the mean of its normal distribution above the floor, which changes those far above it very little. So is
    a reading with an error whose whole interval lies at or below the floor, unless it is a tie such as zero.
    """
    readings = observations.readings.copy()
    errors = observations.errors
    if floor is None:
        return readings
    interval_below_floor = (observations.high <= floor) & ~observations.tied
    replaced = (errors > 0) & (~observations.wide | interval_below_floor)
    readings[replaced] = truncated_moments(readings[replaced], errors[replaced], np.array(floor), np.array(np.inf))[0]
    return readings


def _knots(positions: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Return the rising positions at which a warp may bend, given all samples' `positions`.

    They are quantiles that are evenly spaced as normal scores, so that the tails have their share of the segments.
    `low` and `high` are the positions of the ends of those samples that are intervals.
    """
    count = len(positions)
    segment_count = int(np.clip(count // _SAMPLES_PER_SEGMENT, _FEWEST_SEGMENTS, _MOST_SEGMENTS))
    samples_in_tail = max(_FEWEST_FOR_SLOPE, math.sqrt(count) / 2)
    tail_share = min(samples_in_tail / count, 1 / segment_count)
    outermost_score = -ndtri(tail_share)
    knot_scores = np.linspace(-outermost_score, outermost_score, segment_count - 1)
    knots = np.quantile(positions, ndtr(knot_scores))

    # Nothing is known of the shape within an interval that holds few other samples, so a knot there moves to an end.
    intervals, member_counts = np.unique(np.column_stack([low, high]), axis=0, return_counts=True)
    for (start, end), member_count in zip(intervals, member_counts):
        within = (knots > start) & (knots < end)
        if not within.any():
            continue
        other_samples = np.count_nonzero((positions > start) & (positions < end)) - member_count
        if other_samples < _FEWEST_FOR_SLOPE:
            nearer_to_start = knots[within] - start < end - knots[within]
            knots[within] = np.where(nearer_to_start, start, end)

    knots = np.unique(knots)
    gaps = np.diff(knots, prepend=-np.inf)
    return knots[gaps > _LEAST_KNOT_GAP * np.ptp(positions)]
