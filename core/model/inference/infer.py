"""From a variable and the law of its field to its posterior, with the guards and the notes that go with that."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...latent.law import Prior
from ...latent.posterior import Posterior
from ..variable import Variable
from .candidates import candidates
from .plausibility import plausible_stretch, warn_of_noise, warn_of_tails


def infer(variable: Variable, prior: Prior, feedback: Feedback, draws: bool = True) -> tuple[Variable, Posterior]:
    """The variable under a typical transform, with typical scores; and its posterior, as `Posterior.of` gives it."""
    posterior = Posterior.of(candidates(variable), prior, feedback, draws)
    if variable.inferred:
        text = tr(
            "The distribution is inferred, and each realization has its own draw of it, with open tails. "
            "FIXED_DISTRIBUTION takes the samples' histogram as known instead."
        )
        feedback.note(text)
        variable.support.floor.describe(feedback)
        posterior = replace(posterior, stretch=posterior.stretch * plausible_stretch(posterior, prior, feedback))
        warn_of_noise(posterior, prior, variable.samples.name, feedback)
        warn_of_tails(posterior, variable, feedback)
    variable.support.describe(variable.observations, feedback)
    observations = variable.observations
    if np.any(observations.growths * observations.errors) and (variable.inferred or not variable.standard):
        feedback.note(tr("The errors rise with the values, and are taken as a share of the true value."))
    transform, scores = posterior.central(as_read=True)
    variances = transform.errors_in_scores(variable.observations)[1] if variable.inferred else variable.error_variances
    return replace(variable, transform=transform, scores=scores, error_variances=variances), posterior
