"""Stand-ins: for each loose sample, the Gaussian measurement of its score that tells the field the same.

A *score* is a value after the transform to a Gaussian variable. A sample is *loose* if it is an interval, or has an
error that is not Gaussian in the scores. Kriging cannot take such a sample, but it can take its stand-in, which the
literature of expectation propagation calls a site approximation (Minka, 2001). It is found in three steps:

1. The *cavity* is the normal distribution that all other samples give the score, with the mean m and the variance v.
2. The sample's likelihood is taken as a *staircase* over the scores. An interval is a single stair. Cavity times
   staircase is the *tilted* distribution, which has the mass Z, the mean m + δ √v and the variance r v.
3. The stand-in is the measurement that would turn the cavity into a normal distribution with that mean and variance.
   With p = 1 / r - 1, it has the value m + δ √v (1 + 1 / p) and the error variance v / p.

An inferred transform has unknown slopes, one for each segment of a spline. The score of a fixed value is then
runs @ slopes, where its *runs* say how much of each segment lies between the first knot and that value. So the edges of
the stairs move with the slopes. The stand-in moves with the edges' weighted mean, and what their spreading apart adds
to the likelihood is counted as a share of a sample in each segment. That keeps the gradient of the likelihood by the
slopes, and a narrow interval or a small error ends up as an exact value.

An observation is *wide* if its interval has a width, and its `errors` are standard deviations in the data's units.
`candidate.summed_runs(scores, weights, slopes)` gives the weighted sum of the runs of each row of scores.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ..base.normal import FARTHEST
from ..observations.observations import Observations
from ..transform.protocol import Transform, interval_scores
from .candidates import Candidate

# The edges of an error's staircase, in its own standard deviations and in the cavity's. With them, the variance is
# right to a few percent, whichever of the two is the narrower.
_ERROR_EDGES = np.linspace(-5, 5, 21)
_CAVITY_EDGES = np.array([-FARTHEST, *np.linspace(-3.5, 3.5, 11), FARTHEST])

# The other numbers are judgements.
_LARGEST_GAP = FARTHEST - 10  # standard deviations from a cavity to its staircase; 10 more are left for the stairs
_LEAST_PRECISION = 1e-4  # of a stand-in, over that of its cavity
_FARTHEST_OFF = 3.0  # about so many of its own standard deviations, at most, a weak stand-in lies from its cavity
_SMALL_ERROR = 0.05  # an interval's error variance over its stand-in's, below which it is drawn within its ends
_DAMPING = 0.7  # the share of each update that is taken, since all samples are updated at once


@dataclass(frozen=True, eq=False)
class StandIns:
    """The Gaussian measurements that replace the loose samples. Each array has a row for each loose sample.

    Attributes
    ----------
    runs, offsets
        The measured score is `runs @ slopes + offsets`. The runs are `(loose, segments)`.
    variances
        The error variance of that measurement.
    remaining_variances
        For a sample that realizations draw within its interval, the variance of its measurement error in the scores,
        which may be 0. For any other, the same as `variances`.
    gradients
        The derivative of the stand-in's log likelihood at the score's posterior mean. That mean is thus the measured
        score less `gradients * variances`.
    posterior_variances
        The variance of the true score about that mean, given all samples.
    counts
        As what share of an exact sample each counts in each segment, `(loose, segments)`.
    deviance
        What must be added to -2 ln(likelihood) of the stand-ins to give that of the observations.
    """

    runs: np.ndarray
    offsets: np.ndarray
    variances: np.ndarray
    remaining_variances: np.ndarray
    gradients: np.ndarray
    posterior_variances: np.ndarray
    counts: np.ndarray
    deviance: float = 0.0

    @classmethod
    def of(
        cls,
        candidate: Candidate,
        slopes: np.ndarray,
        cavity_means: np.ndarray,
        cavity_variances: np.ndarray,
        earlier: StandIns | None = None,
    ) -> StandIns:
        """Return the stand-ins of the candidate's loose samples, under its transform with these `slopes`.

        With the `earlier` stand-ins of the last round, the update is damped: the precision, and the precision times
        the measured score, go only part of the way from those.
        """
        transform = candidate.transform(slopes)
        observations = candidate.observations.take(candidate.loose)
        tilted = _tilt(candidate, slopes, transform, observations, cavity_means, cavity_variances)

        # A sample that hardly narrows its cavity could only shift it from very far off. So p has a lower limit. Where
        # that applies, the stand-in still gives the tilted mean, but a smaller variance.
        least_precisions = np.clip((tilted.shifts / _FARTHEST_OFF) ** 2, _LEAST_PRECISION, 1)
        relative_precisions = np.maximum(1 / tilted.variance_ratios - 1, least_precisions)
        measured = cavity_means + np.sqrt(cavity_variances) * tilted.shifts * (1 + 1 / relative_precisions)
        variances = cavity_variances / relative_precisions
        if earlier is not None:
            new_weights = _DAMPING / variances
            old_weights = (1 - _DAMPING) / earlier.variances
            measured = (new_weights * measured + old_weights * earlier.scores(slopes)) / (new_weights + old_weights)
            variances = 1 / (new_weights + old_weights)

        # Given its cavity, an observation has the likelihood Z, and its stand-in has a normal density. The correction
        # trades the one for the other, and cancels the Jacobian that the counts add in the fit of the slopes.
        misses = measured - cavity_means
        miss_variances = cavity_variances + variances
        normal_deviances = np.log(miss_variances) + misses**2 / miss_variances
        correction = -np.sum(2 * tilted.log_masses + normal_deviances + np.log(2 * np.pi))
        jacobian = 2 * tilted.counts.sum(axis=0) @ np.log(slopes)
        return cls(
            runs=tilted.runs,
            offsets=measured - tilted.runs @ slopes,
            variances=variances,
            remaining_variances=_remaining_variances(transform, observations, variances),
            gradients=misses / miss_variances,
            posterior_variances=cavity_variances * variances / miss_variances,
            counts=tilted.counts,
            deviance=float(correction + jacobian),
        )

    @property
    def drawn(self) -> np.ndarray:
        """A mask of the loose samples that a realization draws within their intervals. The others keep stand-ins."""
        return self.remaining_variances < self.variances

    def scores(self, slopes: np.ndarray) -> np.ndarray:
        """Return the measured scores under a transform with these `slopes`."""
        return self.runs @ slopes + self.offsets

    def with_variances(self, variances: np.ndarray) -> StandIns:
        """Return stand-ins with other error `variances`, moved so that they give the same posterior means."""
        offsets = self.offsets + self.gradients * (variances - self.variances)
        return replace(self, offsets=offsets, variances=variances)


class _Tilted(NamedTuple):
    """For each loose sample, ln Z, δ and r of the module's docstring, and its stand-in's `runs` and `counts`."""

    log_masses: np.ndarray
    shifts: np.ndarray
    variance_ratios: np.ndarray
    runs: np.ndarray
    counts: np.ndarray


def _tilt(
    candidate: Candidate,
    slopes: np.ndarray,
    transform: Transform,
    observations: Observations,
    cavity_means: np.ndarray,
    cavity_variances: np.ndarray,
) -> _Tilted:
    """Return the tilted distributions of the loose `observations`, and how they depend on the `slopes`.

    `transform` is the candidate's under those slopes a. Let a staircase's edge j have the runs R[j], and let f[j] be
    the derivative of ln Z by that edge's score. Then the stand-in has

        runs = Σ |f[j]| R[j] / Σ |f[j]|    and    counts[k] = a[k] Σ f[j] (R[j, k] - runs[k]), but at least 0.

    The counts are the part of the derivative of ln Z by ln a[k] that the stand-in's own move does not give.
    """
    count = len(observations)
    log_masses, shifts, variance_ratios = np.zeros((3, count))
    runs, counts = np.zeros((2, count, len(slopes)))

    has_error = observations.errors > 0
    for rows, with_errors in ((~has_error, False), (has_error, True)):
        if not rows.any():
            continue
        means = cavity_means[rows, None]
        stds = np.sqrt(cavity_variances[rows, None])
        if with_errors:
            edges, heights = _error_staircases(transform, observations.take(rows), means, stds)
        else:  # one stair, between the ends of the interval
            edges = interval_scores(transform, observations.take(rows)).T
            heights = np.ones((len(edges), 1))
        log_masses[rows], shifts[rows], variance_ratios[rows], edge_gradients = _staircase_moments(
            (edges - means) / stds, heights
        )

        edge_gradients = edge_gradients / stds  # by the score, not by the standardized score
        edges = np.where(np.isfinite(edges), edges, means)  # an open end has next to no weight, but needs finite runs
        has_stairs = heights.max(axis=1, keepdims=True) > 0
        weights = np.abs(edge_gradients) + 1e-200 * has_stairs  # equal, if all gradients have underflowed
        runs[rows] = candidate.summed_runs(edges, weights / weights.sum(axis=1, keepdims=True), slopes)
        slope_gradients = candidate.summed_runs(edges, edge_gradients, slopes)
        from_moving = edge_gradients.sum(axis=1, keepdims=True) * runs[rows]
        counts[rows] = slopes * np.maximum(slope_gradients - from_moving, 0)
    return _Tilted(log_masses, shifts, variance_ratios, runs, counts)


def _remaining_variances(transform: Transform, observations: Observations, variances: np.ndarray) -> np.ndarray:
    """Return the error variance that each loose sample has in a realization, given its stand-in's in `variances`.

    An interval with no measurement error, or one that is small beside the stand-in's, is drawn within its ends. It
    keeps only that error, in the scores. Any other sample keeps its stand-in, and so that variance.
    """
    with_error = observations.wide & (observations.errors > 0)
    # The error in the scores is the rise of the score from the true value at a deviate of 0 to that at 1.
    values = observations.take(with_error).true_values(np.array([0.0, 1.0]))
    central, raised = transform.forward(values.ravel()).reshape(-1, 2).T
    error_stds = np.subtract(raised, central, out=np.full(len(raised), np.inf), where=np.isfinite(central))

    error_variances = np.zeros(len(variances))
    error_variances[with_error] = error_stds**2
    is_drawn = observations.wide & (error_variances < _SMALL_ERROR * variances)
    return np.where(is_drawn, error_variances, variances)


def _error_staircases(
    transform: Transform, observations: Observations, means: np.ndarray, stds: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return staircases that follow the likelihood of observations with errors, as a function of the true score.

    `means` and `stds` `(samples, 1)` are those of the cavities. The result is the rising edges `(samples, n + 1)`, as
    scores, and the heights `(samples, n)`, which are the likelihoods in the middle of the stairs. Edges are laid both
    across the error, about each end of an interval, and across the cavity, so the narrower of the two is resolved.
    """
    ends = observations.ends() if observations.wide.any() else (observations,)  # each end as a measured value
    # The true values `(samples, edges)` that the readings would have, were their errors so many standard deviations.
    values = np.hstack([end.true_values(_ERROR_EDGES) for end in ends])
    error_edges = np.sort(transform.forward(values.ravel()).reshape(values.shape), axis=1)
    cavity_edges = means + stds * _CAVITY_EDGES
    # A value below the variable's floor has the score -∞. Such edges are raised to a finite score below the others.
    lowest_edges = np.minimum(cavity_edges[:, :1], error_edges[:, -1:] - stds)
    edges = np.sort(np.hstack([np.maximum(error_edges, lowest_edges), cavity_edges]), axis=1)

    middle_scores = (edges[:, 1:] + edges[:, :-1]) / 2
    middle_values = transform.underlying(middle_scores.ravel()).reshape(len(edges), -1)
    heights = observations.likelihoods(middle_values)
    # A stair beyond the error's outermost edge is so wide that its middle does not stand for it. It counts as empty.
    least_height = np.exp(-(_ERROR_EDGES[-1] ** 2) / 2)
    return edges, heights * (heights > least_height)


def _staircase_moments(edges: np.ndarray, heights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Return the moments of a standard normal density φ times each row's staircase.

    Stair j has the height h[j], from `heights` `(rows, n)`, between e[j] and e[j+1], from `edges` `(rows, n + 1)`.
    Beyond the edges the height is 0. With the normal distribution Φ, the product has

        the mass        Z = Σ h[j] (Φ(e[j+1]) - Φ(e[j])),
        the gradients   f[j] = d ln Z / d e[j] = (h[j-1] - h[j]) φ(e[j]) / Z,
        the mean        μ = -Σ f[j],
        the variance    1 - Σ f[j] (e[j] - μ).

    The result is ln Z, the mean and the variance, each `(rows,)`, and the gradients `(rows, n + 1)`.
    """
    # The gap is the signed distance from zero to the nearest stair with a height; 0 if there are some on both sides.
    lowest = np.where(heights > 0, edges[:, :-1], np.inf).min(axis=1, keepdims=True)
    highest = np.where(heights > 0, edges[:, 1:], -np.inf).max(axis=1, keepdims=True)
    gap = np.nan_to_num(np.maximum(lowest, 0) + np.minimum(highest, 0), posinf=0, neginf=0)
    # A staircase so far out that its mass would underflow is moved nearer.
    move = gap - np.clip(gap, -_LARGEST_GAP, _LARGEST_GAP)
    edges = np.clip(edges - move, -FARTHEST, FARTHEST)

    # A staircase above zero is mirrored below it, where probabilities keep their digits.
    sign = np.where(gap > 0, -1.0, 1.0)
    stair_masses = heights * sign * np.diff(ndtr(sign * edges), axis=1)
    mass = np.maximum(np.sum(stair_masses, axis=1), 1e-300)
    drops = -np.diff(heights, axis=1, prepend=0, append=0)
    gradients = drops * np.exp(-(edges**2) / 2) / (np.sqrt(2 * np.pi) * mass[:, None])
    mean = -gradients.sum(axis=1)
    variance = np.maximum(1 - np.sum(gradients * (edges - mean[:, None]), axis=1), 1e-10)

    # Undo the move. It raised ln φ at the nearest stair by (gap² - (gap - move)²) / 2.
    log_gain = move * (gap - move / 2)
    return np.log(mass) - log_gain[:, 0], mean + move[:, 0], variance, gradients
