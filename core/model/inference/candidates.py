"""The warps that a variable may have: a spline on each of a few scales, with the samples laid out on it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from ...transform.censoring import among_measured, shares_within_ties
from ...transform.ties import Ties
from ...transform.warp import Scale, Spline
from ..variable import Variable

FREEDOMS = (0.05, 0.12, 0.25, 0.5, 1.0)
"""The standard deviations of the change in log slope from one segment to the next, among which the samples choose."""

_SAMPLES_PER_SEGMENT, _SEGMENTS = 6, (4, 20)
_IN_A_TAIL = 5  # samples in an end segment, or the root of their number over two if that is more


@dataclass(frozen=True, eq=False)
class Candidate:
    """The samples' `positions` on a `spline`, and log slopes to `start` from.

    The samples `loose` are only known to lie between the positions `low` and `high`, and start at a
    guess. `jacobian` is ln(dt / dz) at each, which makes the evidence of scales comparable.
    """

    spline: Spline
    positions: np.ndarray
    loose: np.ndarray
    low: np.ndarray
    high: np.ndarray
    start: np.ndarray
    jacobian: np.ndarray


def censored_intervals(variable: Variable, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The intervals from `low` to `high`, with those of censored samples in their place."""
    values, sides = variable.samples.values, variable.censored
    return np.select([sides < 0, sides > 0], [-math.inf, values], low), np.select(
        [sides < 0, sides > 0], [values, math.inf], high
    )


def candidates(variable: Variable) -> list[Candidate]:
    values, sides, (minimum, maximum) = variable.samples.values, variable.censored, variable.bounds
    if minimum is None and values.min() >= 0 and np.all(values[sides < 0] > 0):
        minimum = 0.0
    ties = Ties.among(values, sides, minimum, maximum, variable.whole)
    low, high = censored_intervals(variable, *ties.intervals(values))
    loose = np.flatnonzero(high > low)
    shares = shares_within_ties(values, variable.scores)[loose]
    # A limit far beyond all measured values says nothing of how far they go.
    measured = values[sides == 0]
    seen = np.concatenate([measured, values[sides > 0], high[(sides == 0) & np.isfinite(high)]])
    extremes = float(values[sides <= 0].min()), float(seen.max())
    values, weak = np.where(sides < 0, np.minimum(values, extremes[1]), values), among_measured(values, sides)
    found = []
    for scale in _scales(values, minimum):
        ends = scale.position(low), scale.position(high)
        guesses = scale.position(variable.guesses).clip(*ends)
        starts, stops = (np.where(weak, guesses, end) for end in ends)
        positions = np.where(weak, guesses, _first_positions(starts, stops, loose, shares))
        spline = Spline(scale, _knots(positions, ends[0][loose], ends[1][loose]), *extremes, ties, minimum, maximum)
        jacobian = np.log(
            scale.slope(np.where(np.isfinite(low), np.where(np.isfinite(high), (low + high) / 2, low), high))
        )
        start = np.full(len(spline.knots) + 1, -math.log(positions.std()))
        found.append(Candidate(spline, positions, loose, ends[0][loose], ends[1][loose], start, jacobian))
    return found


def _scales(values: np.ndarray, minimum: float | None) -> list[Scale]:
    """From logarithmic to all but linear. Each nears a `minimum` as a logarithm does, so nothing piles up on it."""
    above = np.empty(0) if minimum is None else values[values > minimum] - minimum
    if minimum is None or not len(above):
        return [Scale()]
    small, large = np.quantile(above, [0.1, 0.75])
    # Where samples lie at the minimum, the scale goes on below it, and all that falls there is observed as it.
    origin = minimum - small if values.min() == minimum else minimum
    return [Scale(origin), Scale(origin, float(large)), Scale(origin, float(small) / 2)]


def _first_positions(low: np.ndarray, high: np.ndarray, loose: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Loose samples are spread over their intervals by their `shares`; over an open one, as in a normal tail."""
    positions = np.where(np.isfinite(high), high, low)
    ordered, count = np.sort(positions), len(positions)
    edges, start, end = positions[loose], low[loose], high[loose]
    below = np.searchsorted(ordered, edges, "right").clip(0.5, count - 0.5) / count
    above = 1 - np.searchsorted(ordered, edges, "left").clip(0.5, count - 0.5) / count
    per_score = np.unique(positions).std()
    with np.errstate(invalid="ignore"):  # an open interval has no width, but does not take the last choice
        downward = edges + per_score * (ndtri(shares * below) - ndtri(below))
        upward = edges - per_score * (ndtri((1 - shares) * above) - ndtri(above))
        positions[loose] = np.select(
            [np.isinf(start), np.isinf(end)], [downward, upward], start + shares * (end - start)
        )
    return positions


def _knots(positions: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """At quantiles that are evenly spaced as normal scores, so that the tails have their share of the segments."""
    count = len(positions)
    segments = int(np.clip(count // _SAMPLES_PER_SEGMENT, *_SEGMENTS))
    reach = -ndtri(min(max(_IN_A_TAIL, math.sqrt(count) / 2) / count, 1 / segments))
    knots = np.quantile(positions, ndtr(np.linspace(-reach, reach, segments - 1)))
    # Nothing is known of the shape within an interval that holds no other samples, so a knot there moves to an end.
    intervals, members = np.unique(np.column_stack([low, high]), axis=0, return_counts=True)
    for (start, end), own in zip(intervals, members):
        within = (knots > start) & (knots < end)
        if within.any() and np.count_nonzero((positions > start) & (positions < end)) - own < _IN_A_TAIL:
            knots[within] = np.where(knots[within] - start < end - knots[within], start, end)
    knots = np.unique(knots)
    return knots[np.diff(knots, prepend=-np.inf) > 1e-6 * np.ptp(positions)]
