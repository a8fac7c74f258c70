"""The transforms that a variable may have: its known one, or a spline on each of a few scales."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from ...base.normal import truncated_moments
from ...latent.candidates import Candidate, KnownCandidate, WarpCandidate
from ...observations.observations import Observations
from ...transform.censoring import spread_over_intervals
from ...transform.warp import Scale, Spline
from ..variable import Variable

_SAMPLES_PER_SEGMENT, _SEGMENTS = 6, (4, 20)
_IN_A_TAIL = 5  # samples in an end segment, or the root of their number over two if that is more
# Without a floor, the deviance that each scale must gain over the one before it. Few samples hardly tell the scales
# apart, and such variables are seldom very skewed. It was set on the exhaustive fields of the benchmarks.
_DOUBT_OF_SKEW = 5.0


def candidates(variable: Variable, warps: bool = True) -> list[Candidate]:
    """Those of an inferred variable are `warps`, unless its first guess at the transform is to count as known."""
    if variable.inferred and warps:
        step = _DOUBT_OF_SKEW if variable.support.floor.value is None else 0.0
        return [replace(_on_scale(scale, variable), doubt=rank * step) for rank, scale in enumerate(scales(variable))]
    # The table of a known transform has the ties in it, so tied samples keep their scores.
    loose = np.flatnonzero(variable.loose & ~variable.observations.tied)
    return [KnownCandidate(variable.observations, loose, variable.error_variances, variable.transform, variable.scores)]


def _on_scale(scale: Scale, variable: Variable) -> WarpCandidate:
    observations, support = variable.observations, variable.support
    readings = _beyond_floor(observations, support.floor.value)
    ends = observations.low, np.maximum(observations.high, readings)
    low, high = map(scale.position, np.where(observations.wide, ends, readings))
    positions = spread_over_intervals(low, high, variable.scores)
    values = scale.value(positions)
    # Values over range go further than their limit, but how much further is too unsure to follow to the last.
    over_range = np.isposinf(high)
    top = max(values[~over_range].max(), np.median(values[over_range]) if over_range.any() else -math.inf)
    knots = _knots(positions, low[observations.wide], high[observations.wide])
    spline = Spline(scale, knots, float(values.min()), float(top), support.ties, support.floor.value, support.ceiling)
    start = np.full(len(knots) + 1, -math.log(positions.std()))
    loose, variances = np.flatnonzero(variable.loose), np.zeros(len(positions))
    return WarpCandidate(observations, loose, variances, spline, positions, start, np.log(scale.slope(values)))


def scales(variable: Variable) -> list[Scale]:
    """From logarithmic to linear with a floor, and the other way without one.

    With a floor, each nears it as a logarithm does, so nothing piles up on it. Without one, they follow from the
    differences between the samples alone, so that adding a constant to all of them changes nothing.
    """
    floor, observations = variable.support.floor.value, variable.observations
    values = _beyond_floor(observations, floor)
    if floor is None:
        bottom = float(values.min())
        small, middle = np.quantile(values[values > bottom] - bottom, [0.1, 0.5]).tolist()
        return [Scale(), *(Scale(bottom - gap, toe=bottom - gap / 2) for gap in (2 * middle, 2 * small))]
    small, large = np.quantile(values[values > floor] - floor, [0.1, 0.75]).tolist()
    # Where samples lie on the floor, the scale goes on below it, and all that falls there is observed as it.
    origin = floor - small if np.any(observations.readings[observations.tied] == floor) else floor
    return [Scale(origin), Scale(origin, large), Scale(origin, small / 2)]


def _beyond_floor(observations: Observations, floor: float | None) -> np.ndarray:
    """The readings. One that its error may have taken to the floor is replaced by the mean of what it allows."""
    readings, errors = observations.readings.copy(), observations.errors
    if floor is not None:
        noisy = (errors > 0) & (~observations.wide | (observations.high <= floor) & ~observations.tied)
        readings[noisy] = truncated_moments(readings[noisy], errors[noisy], np.array(floor), np.array(np.inf))[0]
    return readings


def _knots(positions: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """At quantiles that are evenly spaced as normal scores, so that the tails have their share of the segments."""
    count = len(positions)
    segments = int(np.clip(count // _SAMPLES_PER_SEGMENT, *_SEGMENTS))
    reach = -ndtri(min(max(_IN_A_TAIL, math.sqrt(count) / 2) / count, 1 / segments))
    knots = np.quantile(positions, ndtr(np.linspace(-reach, reach, segments - 1)))
    # Nothing is known of the shape within an interval that holds no other samples, so a knot there moves to an end.
    intervals, members = np.unique(np.column_stack([low, high]), axis=0, return_counts=True)
    for (start, end), sharing in zip(intervals, members):
        within = (knots > start) & (knots < end)
        if within.any() and np.count_nonzero((positions > start) & (positions < end)) - sharing < _IN_A_TAIL:
            knots[within] = np.where(knots[within] - start < end - knots[within], start, end)
    knots = np.unique(knots)
    return knots[np.diff(knots, prepend=-np.inf) > 1e-6 * np.ptp(positions)]
