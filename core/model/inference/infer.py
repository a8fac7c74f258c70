"""From a variable and the distribution of its field to its posterior, with the guards and notes that go with that.

The *posterior* is what the samples say of the transform to Gaussian *scores*, if that is inferred, and of the scores of
samples that are intervals or have errors. Realizations draw from it. Plots and checks need one transform and one score
for each sample, so they get typical ones.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...latent.law import Prior
from ...latent.posterior import Posterior
from ..variable import Variable
from .candidates import candidate_transforms
from .plausibility import plausible_stretch, warn_of_noise, warn_of_tails


def infer(variable: Variable, prior: Prior, feedback: Feedback, draws: bool = True) -> tuple[Variable, Posterior]:
    """Return the variable with a typical transform and typical scores, and its posterior.

    `prior` is the Gaussian distribution of the samples' scores: their mean, trend and covariance. Without `draws`,
    intervals are not drawn within their ends but replaced by Gaussian measurements, as leave-one-out validation needs.
    An inferred transform is rescaled, through the posterior's `stretch`, if the variogram does not suit the samples.
    The log says what was assumed.
    """
    observations = variable.observations
    posterior = Posterior.of(candidate_transforms(variable), prior, feedback, draws)
    if variable.inferred:
        text = tr(
            "The distribution is inferred, and each realization has its own draw of it, with open tails. "
            "FIXED_DISTRIBUTION takes the samples' histogram as known instead."
        )
        feedback.note(text)
        variable.support.floor.describe(feedback)
        stretch = posterior.stretch * plausible_stretch(posterior, prior, feedback)
        posterior = replace(posterior, stretch=stretch)
        warn_of_noise(posterior, prior, variable.samples.name, feedback)
        warn_of_tails(posterior, variable, feedback)

    variable.support.describe(observations, feedback)
    # A growth is how much a sample's error rises for each unit of its true value.
    errors_grow = np.any(observations.growths * observations.errors)
    has_known_histogram = variable.standard and not variable.inferred  # which takes the errors at their word
    if errors_grow and not has_known_histogram:
        feedback.note(tr("The errors rise with the values, and are taken as a share of the true value."))

    # `as_read` keeps the score of a noisy sample's reading, since the Gaussian measurement for it can lie far out.
    transform, scores = posterior.central(as_read=True)
    error_variances = variable.error_variances
    if variable.inferred:
        _, error_variances = transform.errors_in_scores(observations)
    return replace(variable, transform=transform, scores=scores, error_variances=error_variances), posterior
