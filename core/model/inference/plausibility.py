"""Guards on an inferred distribution: against a variogram that does not suit the samples, and doubtful tails.

An inferred transform takes its scale mostly from the differences between neighbours. If the variogram is
too smooth, it squeezes the scores together, and realizations would vary far more than the samples do.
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
from ...latent.noise import Noise
from ...latent.posterior import Posterior
from ...transform.moments import back_transformed
from ..variable import Variable
from .scores import even_deviates

_JUDGED_SAMPLES = 500
_NOISY, _MOST_NOISY = 0.5, 0.1  # an error's variance over the field's, and the share of such samples that is judged
_CHANCE = 0.005  # on each side
_HARMLESS = 1.5  # times the variance, more or less
_HEAVY_TAIL = 0.2  # of the mean's height above the lowest value
_MANY_NEGATIVE = 0.02  # of the values, where no sample is negative


def plausible_stretch(posterior: Posterior, prior: Prior, feedback: Feedback) -> float:
    """The factor on the typical scores that gives them a variance about their trend which the `prior` allows.

    It is 1 while chance explains their variance (Satterthwaite, 1946). Beyond that, it brings them back the
    more the further out they are, and from twice as far it gives exactly the variance that is expected.
    """
    count = len(posterior.variances)
    rows = np.random.default_rng(0).permutation(count)[:_JUDGED_SAMPLES]
    covariance, noise = prior.field.covariance(rows), (posterior.variances / prior.scale**2)[rows]
    clear = noise < _NOISY * np.diag(covariance)
    if clear.mean() < 1 - _MOST_NOISY:
        return 1.0
    rows, covariance = rows[clear], (covariance + np.diag(noise))[np.ix_(clear, clear)]
    values, basis = ((posterior.central()[1] - prior.mean) / prior.scale)[rows], orth(prior.design[rows])
    residual = np.eye(len(values)) - basis @ basis.T
    spread = product(product(residual, covariance), residual)
    expected, observed = float(np.trace(spread)), float(np.sum((residual @ values) ** 2))
    if min(expected, observed) <= 1e-12:
        return 1.0
    freedom, ratio = expected**2 / float(np.sum(spread**2)), observed / expected
    low, high = chdtri(freedom, [1 - _CHANCE, _CHANCE]) / freedom
    edge = math.log(min(low, 1 / _HARMLESS) if ratio < 1 else max(high, _HARMLESS))
    excess = math.log(ratio) / edge
    if excess <= 1:
        return 1.0
    text = (
        tr("Neighbouring samples differ more than the variogram allows, so the results are too sure near them.")
        if ratio < 1
        else tr("Neighbouring samples are more alike than the variogram expects, so the maps are too rough.")
    )
    cure = tr("Check VARIOGRAM, or leave it out. If it was fitted, model a trend or rock types.")
    feedback.warn(f"{text} {cure}")
    return math.exp((edge * max(2 - excess, 0) - math.log(ratio)) / 2)


def warn_of_noise(posterior: Posterior, prior: Prior, name: str, feedback: Feedback) -> None:
    """Warn if the stated errors leave no room for the true values to differ."""
    candidate = posterior.states[0].candidate
    if isinstance(candidate, WarpCandidate) and candidate.belief.precision and Noise.of(candidate, prior).drowned:
        text = tr(
            "The errors of '{name}' are large enough to explain nearly all differences between the samples. So the "
            "maps are nearly flat, and how much the true values vary is a rough guess. Check that RELATIVE_ERROR or "
            "ERROR_FIELD is one standard deviation, and not a wider bound."
        )
        feedback.warn(text.format(name=name))


def warn_of_tails(posterior: Posterior, variable: Variable, feedback: Feedback) -> None:
    """Warn if much of the mean lies beyond the largest sample, or many values below zero, of which no sample tells."""
    observations, name = variable.observations, variable.samples.name
    bottom, top = observations.readings.min(), observations.readings[np.isfinite(observations.low)].max()
    transforms, scores = posterior.draw(even_deviates(posterior.deviates)[:, ::4])
    clear = posterior.variances < _NOISY  # a weak stand-in lies far out, so its reading is taken
    scores = np.where(clear[:, None], scores, posterior.central(as_read=True)[1][:, None])
    deviates = np.linspace(-5, 5, 41)
    weights = np.exp(-(deviates**2) / 2) / np.exp(-(deviates**2) / 2).sum()
    values = np.array(
        [back_transformed(one, own.mean() + own.std() * deviates) for one, own in zip(transforms, scores.T)]
    )
    beyond_top, beyond_bottom = (np.mean(np.maximum(values - end, 0) @ weights) for end in (top, bottom))
    if beyond_top > _HEAVY_TAIL * beyond_bottom:
        text = tr(
            "About {share:.0%} of the mean of '{name}' comes from beyond the largest sample, {top:.4g}, where the "
            "tail is extrapolated. Means and totals are less sure than quantiles and probabilities. Give a MAXIMUM "
            "if you know one."
        )
        feedback.warn(text.format(share=beyond_top / beyond_bottom, name=name, top=top))
    negative = np.mean((values < 0) @ weights)
    if variable.support.floor.evidence == "none" and bottom >= 0 and negative > _MANY_NEGATIVE:
        text = tr(
            "About {share:.0%} of the values of '{name}' come out negative, since nothing shows that they cannot be. "
            "If they cannot, set MINIMUM=0."
        )
        feedback.warn(text.format(share=negative, name=name))
