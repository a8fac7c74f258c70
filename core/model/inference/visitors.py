"""Samples of other rock types, which condition a field across a soft boundary but tell nothing of its model.

Each rock type has its own transform from values to Gaussian *scores*, which is inferred from its own samples, the
*hosts*. Across a soft boundary, the samples of other types inform its field too. These *visitors* must get their scores
from the hosts' transform, which was not made for their values, and which differs from one realization to the next.

A visitor that is *loose*, an interval or a reading with a skewed error, is replaced by a *stand-in*: the Gaussian
measurement that tells the field the same.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.feedback import Feedback
from ...latent.candidates import KnownCandidate
from ...latent.law import Prior
from ...latent.posterior import Posterior
from ...latent.propagation import expectation_propagation, first_state
from ...transform.protocol import Transform
from ...transform.warp import Warp
from ..variable import Variable


def visiting_scores(values: np.ndarray, transform: Transform) -> np.ndarray:
    """Return the scores of another rock type's `values` under the hosts' `transform`.

    Under an inferred transform they are first clipped to the range of the hosts. Its open tail would give the values of
    a far richer type such high scores that they would reach deep into this one.
    """
    return transform.forward(np.clip(values, *_range_of_hosts(transform)))


def _range_of_hosts(transform: Transform) -> tuple[float, float]:
    """Return the least and the greatest value behind an inferred transform; for any other, -∞ and ∞."""
    if isinstance(transform, Warp):  # the class of inferred transforms
        return transform.spline.bottom, transform.spline.top
    return -np.inf, np.inf


@dataclass(frozen=True, eq=False)
class Visitors:
    """The visitors as Gaussian measurements of the hosts' scores. Each array is `(visitors,)`.

    Attributes
    ----------
    readings
        Their values, clipped to the range of the hosts if the transform is inferred.
    offsets
        What is added to the score of each reading, under any draw of the transform. It is 0 for an exact one.
    variances
        The error variances of those scores.
    """

    readings: np.ndarray
    offsets: np.ndarray
    variances: np.ndarray

    @classmethod
    def of(cls, variable: Variable, posterior: Posterior, prior: Prior, feedback: Feedback) -> Visitors:
        """Return the visitors among the samples of `variable`, under the typical transform of the hosts' `posterior`.

        The hosts are the variable's first samples, and the visitors are all others. `prior` is the joint distribution
        of their scores, under which expectation propagation finds the stand-ins. It may leave out the last visitors,
        which must then be exact.
        """
        transform, host_scores = posterior.central()
        host_count = len(host_scores)
        visitors = variable.take(np.arange(host_count, len(variable.samples)))
        observations = visitors.observations.clipped(*_range_of_hosts(transform))
        reading_scores = transform.forward(observations.readings)
        biases, error_variances = transform.errors_in_scores(observations)
        scores = np.append(host_scores, reading_scores + biases)
        variances = np.append(posterior.variances, error_variances)

        # Clipping can turn an interval into an exact value, which needs no stand-in.
        is_loose = visitors.loose & (observations.wide | (observations.errors > 0))
        if is_loose.any():
            in_prior = slice(len(prior.mean))
            # The transform is held fixed, so there are no slopes to infer, and one state results. Its scores and
            # variances are those given here, with stand-ins for the samples `loose`.
            candidate = KnownCandidate(
                observations=variable.first(host_count).observations.joined(observations),
                loose=host_count + np.flatnonzero(is_loose),
                variances=variances[in_prior],
                known_transform=transform,
                first_scores=scores[in_prior],
            )
            states, _ = expectation_propagation([first_state(candidate)], prior, feedback)
            scores[in_prior] = states[0].scores(slopes=np.empty(0))
            variances[in_prior] = states[0].variances
        offsets = scores[host_count:] - reading_scores
        return cls(observations.readings, offsets, variances[host_count:])

    def scores(self, transforms: list[Transform]) -> np.ndarray:
        """Return the visitors' measured scores under each of the `transforms`, as `(visitors, transforms)`."""
        if not len(self.readings):
            return np.zeros((0, len(transforms)))
        return np.transpose([visiting_scores(self.readings, transform) + self.offsets for transform in transforms])
