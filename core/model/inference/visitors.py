"""Samples of other rock types, which condition a field across a soft boundary but tell nothing of its model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.feedback import Feedback
from ...latent.candidates import KnownCandidate
from ...latent.law import Prior
from ...latent.posterior import Posterior
from ...latent.propagation import first_state, propagate
from ...transform.protocol import Transform
from ...transform.warp import Warp
from ..variable import Variable


def visiting_scores(values: np.ndarray, transform: Transform) -> np.ndarray:
    """The scores of another type's `values`. An open tail would carry a far richer one deep into this type."""
    return transform.forward(np.clip(values, *_seen(transform)))


def _seen(transform: Transform) -> tuple[float, float]:
    return (transform.spline.bottom, transform.spline.top) if isinstance(transform, Warp) else (-np.inf, np.inf)


@dataclass(frozen=True, eq=False)
class Visitors:
    """Their stand-ins: the scores of the `readings` plus `offsets`, with errors of these `variances`."""

    readings: np.ndarray
    offsets: np.ndarray
    variances: np.ndarray

    @classmethod
    def of(cls, variable: Variable, posterior: Posterior, prior: Prior, feedback: Feedback) -> Visitors:
        """Of the samples after those of the `posterior`. Any that the `prior` leaves out count as exact."""
        (transform, host_scores), count = posterior.central(), len(prior.mean)
        hosts, guests = (
            variable.first(len(host_scores)),
            variable.take(np.arange(len(host_scores), len(variable.samples))),
        )
        observations = guests.observations.clipped(*_seen(transform))
        readings = transform.forward(observations.readings)
        biases, variances = transform.errors_in_scores(observations)
        scores, variances = np.append(host_scores, readings + biases), np.append(posterior.variances, variances)
        loose = len(host_scores) + np.flatnonzero(guests.loose & (observations.wide | (observations.errors > 0)))
        if len(loose):
            everyone = hosts.observations.joined(observations)
            candidate = KnownCandidate(everyone, loose, variances[:count], transform, scores[:count])
            state = propagate([first_state(candidate)], prior, feedback)[0][0]
            scores[:count], variances[:count] = state.scores(np.empty(0)), state.variances
        return cls(observations.readings, scores[len(host_scores) :] - readings, variances[len(host_scores) :])

    def scores(self, transforms: list[Transform]) -> np.ndarray:
        """`(visitors, transforms)`."""
        if not len(self.readings):
            return np.zeros((0, len(transforms)))
        return np.transpose([visiting_scores(self.readings, transform) + self.offsets for transform in transforms])
