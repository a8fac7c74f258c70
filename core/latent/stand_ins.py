"""Stand-ins: for each loose sample, the Gaussian measurement of its score that tells the field the same.

A sample is loose if it is an interval, or has an error that is not Gaussian in the scores. Its likelihood is taken as
a staircase over the scores. Multiplied by what all other samples say of that score (the cavity), the staircase gives
a mean and a variance, and the stand-in is the measurement that would give those too (Minka, 2001).

Under a warp, the edges of the stairs move with the slopes. The stand-in moves with the edges' weighted mean, and what
their spreading apart adds to the likelihood is counted as a share of a sample in each segment. So the gradient of the
evidence is kept, and a narrow interval or a small error ends up as an exact value.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ..base.normal import FARTHEST
from ..observations.observations import Observations
from ..transform.protocol import Transform, interval_scores
from .candidates import Candidate

# The edges of an error's staircase, in its own standard deviations and in the cavity's. With them, the variance is
# right to a few percent, whichever of the two is the narrower.
_ERROR_EDGES, _CAVITY_EDGES = np.linspace(-5, 5, 21), np.array([-FARTHEST, *np.linspace(-3.5, 3.5, 11), FARTHEST])
_WEAKEST = 1e-4  # the least precision of a stand-in, over the cavity's
_FARTHEST_OFF = 3.0  # standard deviations, by which a stand-in that says little may lie from the cavity
_SHARP = 0.05  # an interval's error over its stand-in's, in variance, up to which it is drawn within its ends
_DAMPING = 0.7  # the share of each update that is taken, since all samples are updated at once


@dataclass(frozen=True, eq=False)
class StandIns:
    """Each loose sample's score is measured as `runs @ slopes + offsets`, with errors of these `variances`.

    Of that variance, `blurs` remain if the sample is drawn within its interval. `pulls` are the slopes of the log
    likelihoods at the posterior means, about which the scores have the variances `spreads`. `counts`
    `(samples, segments)` say how far each sample tells the slopes. `deviance` turns -2 log(likelihood) of the
    stand-ins into that of the observations.
    """

    runs: np.ndarray
    offsets: np.ndarray
    variances: np.ndarray
    blurs: np.ndarray
    pulls: np.ndarray
    spreads: np.ndarray
    counts: np.ndarray
    deviance: float = 0.0

    @classmethod
    def of(
        cls,
        candidate: Candidate,
        slopes: np.ndarray,
        cavity: tuple[np.ndarray, np.ndarray],
        earlier: StandIns | None = None,
    ) -> StandIns:
        """Under these `slopes`, for the `cavity`'s means and variances; part of the way from any `earlier` ones."""
        transform, observations = candidate.transform(slopes), candidate.observations.take(candidate.loose)
        (means, variances), erring = cavity, observations.errors > 0
        log_mass, shifts, ratios = np.zeros((3, len(means)))
        runs, counts = np.zeros((2, len(means), len(slopes)))
        for rows, staircase in ((~erring, _of_intervals), (erring, _of_errors)):
            if rows.any():
                centres, stds = means[rows, None], np.sqrt(variances[rows, None])
                edges, heights = staircase(transform, observations.take(rows), centres, stds)
                log_mass[rows], shifts[rows], ratios[rows], forces = _tilted((edges - centres) / stds, heights)
                edges, forces = np.where(np.isfinite(edges), edges, centres), forces / stds
                sizes = np.abs(forces) + 1e-200 * (heights.max(axis=1, keepdims=True) > 0)
                runs[rows] = candidate.summed_runs(edges, sizes / sizes.sum(axis=1, keepdims=True), slopes)
                pushed = candidate.summed_runs(edges, forces, slopes)
                counts[rows] = slopes * np.maximum(pushed - forces.sum(axis=1, keepdims=True) * runs[rows], 0)
        # In the cavity's units: the precision, and the measurement, that give the tilted mean and variance.
        precisions = np.maximum(1 / ratios - 1, np.clip((shifts / _FARTHEST_OFF) ** 2, _WEAKEST, 1))
        measured = means + np.sqrt(variances) * shifts * (1 + 1 / precisions)
        total = variances / precisions
        if earlier is not None:
            new, old = _DAMPING / total, (1 - _DAMPING) / earlier.variances
            measured = (new * measured + old * earlier.scores(slopes)) / (new + old)
            total = 1 / (new + old)
        spread = variances + total
        own_deviance = np.log(spread) + (measured - means) ** 2 / spread
        deviance = -np.sum(2 * log_mass + own_deviance + np.log(2 * np.pi)) + 2 * counts.sum(axis=0) @ np.log(slopes)
        offsets, pulls = measured - runs @ slopes, (measured - means) / spread
        return cls(
            runs,
            offsets,
            total,
            _blurs(transform, observations, total),
            pulls,
            variances * total / spread,
            counts,
            float(deviance),
        )

    @property
    def drawn(self) -> np.ndarray:
        """Which samples a realization draws within their intervals."""
        return self.blurs < self.variances

    def scores(self, slopes: np.ndarray) -> np.ndarray:
        return self.runs @ slopes + self.offsets

    def with_variances(self, variances: np.ndarray) -> StandIns:
        """Stand-ins with other `variances` that give the same posterior means."""
        return replace(self, offsets=self.offsets + self.pulls * (variances - self.variances), variances=variances)


def _blurs(transform: Transform, observations: Observations, variances: np.ndarray) -> np.ndarray:
    """What remains of the stand-ins' `variances` once the intervals with small errors, or none, are drawn within."""
    blurs, erring = np.zeros(len(variances)), observations.wide & (observations.errors > 0)
    values = observations.take(erring).true_values(np.array([0.0, 1.0]))
    start, end = transform.forward(values.ravel()).reshape(-1, 2).T
    blurs[erring] = np.subtract(end, start, out=np.full(len(end), np.inf), where=np.isfinite(start)) ** 2
    return np.where(observations.wide & (blurs < _SHARP * variances), blurs, variances)


def _of_intervals(
    transform: Transform, observations: Observations, means: np.ndarray, stds: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The edges `(samples, 2)` of one stair for each, and its height."""
    return interval_scores(transform, observations).T, np.ones((len(observations), 1))


def _of_errors(
    transform: Transform, observations: Observations, means: np.ndarray, stds: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The edges `(samples, n)` of stairs that follow each reading's likelihood, and their heights."""
    ends = observations.ends() if observations.wide.any() else (observations,)
    values = np.hstack([end.true_values(_ERROR_EDGES) for end in ends])
    of_error = np.sort(transform.forward(values.ravel()).reshape(values.shape), axis=1)
    of_cavity = means + stds * _CAVITY_EDGES
    lowest = np.minimum(of_cavity[:, :1], of_error[:, -1:] - stds)  # a floor leaves the lower edges infinite
    edges = np.sort(np.hstack([np.maximum(of_error, lowest), of_cavity]), axis=1)
    middles = transform.underlying(((edges[:, 1:] + edges[:, :-1]) / 2).ravel()).reshape(len(edges), -1)
    heights = observations.likelihoods(middles)
    return edges, heights * (heights > np.exp(-(_ERROR_EDGES[-1] ** 2) / 2))  # an end stair is too wide to count


def _tilted(edges: np.ndarray, heights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Of a standard normal times each row's staircase: the log mass, the mean, the variance, and for each edge the
    slope of the log mass as that edge moves."""
    lowest = np.where(heights > 0, edges[:, :-1], np.inf).min(axis=1, keepdims=True)
    highest = np.where(heights > 0, edges[:, 1:], -np.inf).max(axis=1, keepdims=True)
    # Stairs too far out for their mass to be a number are brought nearer, and those above zero are mirrored below it.
    gap = np.nan_to_num(np.maximum(lowest, 0) + np.minimum(highest, 0), posinf=0, neginf=0)
    moved = gap - np.clip(gap, 10 - FARTHEST, FARTHEST - 10)
    edges, side = np.clip(edges - moved, -FARTHEST, FARTHEST), np.where(gap > 0, -1.0, 1.0)
    jumps = -np.diff(heights, axis=1, prepend=0, append=0)
    mass = np.maximum(np.sum(heights * side * np.diff(ndtr(side * edges), axis=1), axis=1), 1e-300)
    forces = jumps * np.exp(-(edges**2) / 2) / (np.sqrt(2 * np.pi) * mass[:, None])
    mean = -forces.sum(axis=1)
    variance = np.maximum(1 - np.sum(forces * (edges - mean[:, None]), axis=1), 1e-10)
    return np.log(mass) - (moved * (gap - moved / 2))[:, 0], mean + moved[:, 0], variance, forces
