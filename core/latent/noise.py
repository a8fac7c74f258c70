"""What noisy readings say of how much the true values vary.

Where errors explain all the scatter of the readings, no variation at all is as likely as a little. The slopes of a warp
then have no likeliest value, and would grow without end. So they get a prior, which counts as far as the samples are
noisy: the true values vary about as the readings do less their errors, and not less than that estimate's own error.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..variogram.residuals import signal_variance
from .candidates import WarpCandidate
from .law import Prior
from .slopes import Belief

# The prior's standard deviation for the mean log slope, if the samples are all noise. It is a judgement.
_DOUBT = 0.25
_JUDGED_SAMPLES = 200


@dataclass(frozen=True)
class Noise:
    """`signal` is the variance of the true values about their trend, in the field's units under the first slopes.

    `share` is the errors' part in a typical sample. `drowned` says that the readings do not show any signal.
    """

    signal: float
    share: float
    drowned: bool

    @classmethod
    def of(cls, candidate: WarpCandidate, prior: Prior) -> Noise:
        slopes = np.exp(candidate.start)
        errors = candidate.transform(slopes).errors_in_scores(candidate.observations)[1] / prior.scale**2
        scores, design = candidate.scores(slopes) / prior.scale, np.column_stack([1 / prior.scale, prior.design])
        residuals = scores - design @ np.linalg.lstsq(design, scores, rcond=None)[0]
        scatter = max(float(np.mean(residuals**2)), 1e-12)
        estimate = max(signal_variance(residuals, errors), 1e-12)
        standard_error = math.sqrt(2 / np.sum((estimate + errors) ** -2.0))
        signal = min(max(estimate, standard_error), scatter)
        return cls(signal, float(np.mean(errors / (errors + signal))), estimate < standard_error)


def with_belief(candidate: WarpCandidate, prior: Prior) -> WarpCandidate:
    """The candidate with the prior on its slopes. Samples without errors need none."""
    if not candidate.observations.errors.any():
        return candidate
    noise, count = Noise.of(candidate, prior), len(prior.scale)
    covariance = prior.field.covariance(np.arange(0, count, 1 + count // _JUDGED_SAMPLES))
    expected = max(float(np.diag(covariance).mean() - covariance.mean()), 1e-12)
    centre = float(candidate.start.mean()) + math.log(expected / noise.signal) / 2
    return replace(candidate, belief=Belief(centre, (noise.share / _DOUBT) ** 2))
