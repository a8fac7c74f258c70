"""Guards on an inferred distribution: against a variogram that does not suit the samples, and doubtful tails.

An inferred transform, from values to Gaussian *scores*, takes its scale mostly from the differences between neighbours.
If the variogram is too smooth, it squeezes the scores together, and realizations would vary far more than the samples
do. If it is too rough, it stretches them. And the transform's tails go on where no sample can check them.

Throughout, the `posterior` holds the inferred transform and the samples' scores, and the `prior` is the distribution
that the variogram and the trend give those scores. The posterior's `central()` gives a typical transform and typical
scores, and its `variances` are those of the scores' errors.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.linalg import orth
from scipy.special import chdtri

from ...base.blas import product
from ...base.feedback import Feedback
from ...base.language import tr
from ...latent.candidates import WarpCandidate
from ...latent.law import Prior
from ...latent.noise import SignalEstimate
from ...latent.posterior import Posterior
from ...transform.moments import back_transformed
from ..variable import Variable
from .scores import even_deviates

# All of these numbers are judgements.
_MOST_JUDGED = 500  # samples whose variance is judged, which bounds the time
_NOISY = 0.5  # an error's variance over the field's, from which a sample counts as noisy
_MOST_NOISY = 0.1  # the share of noisy samples beyond which the variance is not judged
_SIGNIFICANCE = 0.005  # how rarely chance may give a variance that is corrected, on each side
_HARMLESS_RATIO = 1.5  # a variance within this factor of the expected one is never corrected
_DRAW_STRIDE = 4  # the tails are judged on one in so many of the evenly spread draws of the transform
_TAIL_DEVIATES = np.linspace(-5, 5, 41)  # standard deviations of the scores, at which each draw is integrated
_HEAVY_TAIL = 0.2  # the share of the mean's height above the lowest reading that may come from beyond the highest
_MANY_NEGATIVE = 0.02  # the share of the values that may come out negative, where no sample is


def plausible_stretch(posterior: Posterior, prior: Prior, feedback: Feedback) -> float:
    """Return the factor on the typical scores that gives them a variance which the `prior` allows. Warn if it is not 1.

    The ratio of the scores' variance to the expected one is about χ² / ν, for ν degrees of freedom. The factor is 1
    while chance explains that ratio, or it is harmless. Beyond that edge, the factor brings the ratio back the more the
    further out it is: from the edge itself, to exactly 1 where its logarithm is twice the edge's.
    """
    comparison = _variance_ratio(posterior, prior)
    if comparison is None:
        return 1.0
    ratio, degrees_of_freedom = comparison
    low, high = chdtri(degrees_of_freedom, [1 - _SIGNIFICANCE, _SIGNIFICANCE]) / degrees_of_freedom
    edge = min(low, 1 / _HARMLESS_RATIO) if ratio < 1 else max(high, _HARMLESS_RATIO)
    log_edge = math.log(edge)
    times_the_edge = math.log(ratio) / log_edge
    if times_the_edge <= 1:
        return 1.0

    if ratio < 1:
        text = tr("Neighbouring samples differ more than the variogram allows, so the results are too sure near them.")
    else:
        text = tr("Neighbouring samples are more alike than the variogram expects, so the maps are too rough.")
    cure = tr(
        "Check VARIOGRAM, or leave it out. If it was fitted, look for outliers, or give a trend or rock types where "
        "the algorithm has them."
    )
    feedback.warn(f"{text} {cure}")
    log_target_ratio = log_edge * max(2 - times_the_edge, 0)
    return math.exp((log_target_ratio - math.log(ratio)) / 2)


def _variance_ratio(posterior: Posterior, prior: Prior) -> tuple[float, float] | None:
    """Return the typical scores' sum of squares about their trend over the expected one, and its degrees of freedom.

    If the detrended scores have the covariance C under the `prior`, the expected sum is trace(C), and the degrees of
    freedom are trace(C)² / trace(C²) (Satterthwaite, 1946). The samples are a fixed random selection, without the noisy
    ones. Return None if too many are noisy, or if nothing is left to vary.
    """
    count = len(posterior.variances)
    rows = np.random.default_rng(0).permutation(count)[:_MOST_JUDGED]
    covariance = prior.field.covariance(rows)
    noise = (posterior.variances / prior.scale**2)[rows]
    precise = noise < _NOISY * np.diag(covariance)
    if precise.mean() < 1 - _MOST_NOISY:
        return None
    rows = rows[precise]
    covariance = (covariance + np.diag(noise))[np.ix_(precise, precise)]

    _, scores = posterior.central()
    field = ((scores - prior.mean) / prior.scale)[rows]
    trend_basis = orth(prior.design[rows])
    detrending = np.eye(len(field)) - trend_basis @ trend_basis.T
    detrended_covariance = product(product(detrending, covariance), detrending)
    expected_squares = float(np.trace(detrended_covariance))
    observed_squares = float(np.sum((detrending @ field) ** 2))
    if min(expected_squares, observed_squares) <= 1e-12:
        return None
    degrees_of_freedom = expected_squares**2 / float(np.sum(detrended_covariance**2))
    return observed_squares / expected_squares, degrees_of_freedom


def warn_of_noise(posterior: Posterior, prior: Prior, name: str, feedback: Feedback) -> None:
    """Warn if the stated errors of the variable `name` leave no room for its true values to differ."""
    candidate = posterior.states[0].candidate  # the likeliest form of the transform; a warp is an inferred one
    # Only samples with errors give the slopes a prior.
    if not isinstance(candidate, WarpCandidate) or not candidate.slope_prior.precision:
        return
    if SignalEstimate.of(candidate, prior).drowned:  # the true values' variance is below its own standard error
        text = tr(
            "The errors of '{name}' are large enough to explain nearly all differences between the samples. So the "
            "maps are nearly flat, and how much the true values vary is a rough guess. Check that RELATIVE_ERROR or "
            "ERROR_FIELD is one standard deviation, and not a wider bound."
        )
        feedback.warn(text.format(name=name))


def warn_of_tails(posterior: Posterior, variable: Variable, feedback: Feedback) -> None:
    """Warn if much of the mean comes from beyond the largest sample, and if many values but no samples are negative.

    For values z, the share from beyond the largest sample is E[max(z - largest, 0)] / E[max(z - lowest, 0)]. Negative
    values draw a warning only if nothing told whether the variable can be negative.
    """
    observations, name = variable.observations, variable.samples.name
    lowest = observations.readings.min()
    largest = observations.readings[np.isfinite(observations.low)].max()  # the limit of a non-detect is no sample
    values, weights = _inferred_histograms(posterior)

    excess_over_largest = np.mean(np.maximum(values - largest, 0) @ weights)
    excess_over_lowest = np.mean(np.maximum(values - lowest, 0) @ weights)
    if excess_over_largest > _HEAVY_TAIL * excess_over_lowest:
        text = tr(
            "About {share:.0%} of the mean of '{name}' comes from beyond the largest sample, {top:.4g}, where the "
            "tail is extrapolated. Means and totals are less sure than quantiles and probabilities. Give a MAXIMUM "
            "if you know one."
        )
        feedback.warn(text.format(share=excess_over_largest / excess_over_lowest, name=name, top=largest))

    negative_share = np.mean((values < 0) @ weights)
    if variable.support.floor.evidence == "none" and lowest >= 0 and negative_share > _MANY_NEGATIVE:
        text = tr(
            "About {share:.0%} of the values of '{name}' come out negative, since nothing shows that they cannot be. "
            "If they cannot, set MINIMUM=0."
        )
        feedback.warn(text.format(share=negative_share, name=name))


def _inferred_histograms(posterior: Posterior) -> tuple[np.ndarray, np.ndarray]:
    """Return values `(draws, n)` and their weights `(n,)`, which stand for the histogram under some draws of it.

    In each draw the scores are taken to be normal, with the mean and the standard deviation of the samples' scores. The
    values are the back-transforms of evenly spaced scores, and the weights, which sum to 1, follow their density.
    """
    transforms, scores = posterior.draw(even_deviates(posterior.deviate_count)[:, ::_DRAW_STRIDE])
    # The Gaussian measurement that replaces a noisy sample can lie far out, so the score of its reading is taken.
    precise = posterior.variances < _NOISY
    _, scores_as_read = posterior.central(as_read=True)
    scores = np.where(precise[:, None], scores, scores_as_read[:, None])

    values = []
    for transform, draw_scores in zip(transforms, scores.T):
        values.append(back_transformed(transform, draw_scores.mean() + draw_scores.std() * _TAIL_DEVIATES))
    densities = np.exp(-(_TAIL_DEVIATES**2) / 2)
    return np.array(values), densities / densities.sum()
