"""What noisy readings say of how much the true values vary.

An inferred transform gives Gaussian scores that are piecewise linear in the values, or in their logarithms. The steeper
its slopes, the less the values vary for a given field of scores.

Where errors explain all the scatter of the readings, no variation at all is as likely as a little. The slopes then have
no likeliest value, and would grow without end. So they get a prior, which counts as far as the samples are noisy: the
true values vary about as the readings do less their errors, and not less than that estimate's own error.

A `WarpCandidate` holds the samples and such a transform, with a first guess at its slopes. A `Prior` says that the true
scores are mean + scale · (design @ unknown coefficients + field), so dividing by its scale gives the field's units.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..variogram.residuals import signal_variance
from .candidates import WarpCandidate
from .law import Prior, detrended
from .slopes import SlopePrior

_PRIOR_STD = 0.25  # of the mean log slope, if the samples are all noise; a judgement
_MOST_JUDGED = 200  # samples whose covariance tells how much the field varies among all; a judgement


@dataclass(frozen=True)
class SignalEstimate:
    """How the scatter of the readings divides into true variation, the signal, and measurement errors.

    Attributes
    ----------
    variance
        That of the true scores about their trend, under the candidate's first slopes and in the units of the field.
    noise_share
        The mean over the samples of error variance / (error variance + `variance`), from 0 to 1.
    drowned
        Whether the signal is smaller than its own standard error, so that the readings do not show any.
    """

    variance: float
    noise_share: float
    drowned: bool

    @classmethod
    def of(cls, candidate: WarpCandidate, prior: Prior) -> SignalEstimate:
        """Estimate the signal among the candidate's samples, about a constant and the trend of the `prior`.

        The samples are taken to be independent. With the error variances e, the maximum-likelihood estimate v has the
        standard error √(2 / Σ (v + e)⁻²). The variance is the larger of the two, but at most that of the readings.
        """
        slopes = np.exp(candidate.first_log_slopes)
        _, score_error_variances = candidate.transform(slopes).errors_in_scores(candidate.observations)
        error_variances = score_error_variances / prior.scale**2
        design = np.column_stack([1 / prior.scale, prior.design])
        residuals = detrended(candidate.scores(slopes) / prior.scale, design)

        variance_of_readings = max(float(np.mean(residuals**2)), 1e-12)
        estimate = max(signal_variance(residuals, error_variances), 1e-12)
        standard_error = math.sqrt(2 / np.sum((estimate + error_variances) ** -2.0))
        variance = min(max(estimate, standard_error), variance_of_readings)
        noise_share = float(np.mean(error_variances / (error_variances + variance)))
        return cls(variance, noise_share, drowned=estimate < standard_error)


def with_slope_prior(candidate: WarpCandidate, prior: Prior) -> WarpCandidate:
    """Return the candidate with a prior on its slopes; or as it is, if no sample has an error.

    The prior is centred on the slopes under which the signal varies as much as the field of `prior` is expected to
    among these samples. Its standard deviation is `_PRIOR_STD` over the errors' share of the variance, so it is weak
    for precise samples.
    """
    if not candidate.observations.errors.any():
        return candidate
    signal = SignalEstimate.of(candidate, prior)
    count = len(prior.scale)
    covariance = prior.field.covariance(np.arange(0, count, 1 + count // _MOST_JUDGED))
    expected_variance = max(float(np.diag(covariance).mean() - covariance.mean()), 1e-12)  # about the samples' mean
    # Multiplying the slopes by f multiplies the variance of the scores by f².
    centre = float(candidate.first_log_slopes.mean()) + math.log(expected_variance / signal.variance) / 2
    precision = (signal.noise_share / _PRIOR_STD) ** 2
    return replace(candidate, slope_prior=SlopePrior(centre, precision))
