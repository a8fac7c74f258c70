"""Vector simulation (Myers, 1989) of a job's model at its targets, with its transforms."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..base.blas import product
from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.linear import DualSystem
from ..base.memory import require_memory
from ..data.samples import label_places
from ..kriging.two_step import Observations, Parts, observation_matrix
from ..model.joint.full import MOST_OBSERVATIONS, FullModel
from ..model.placement import Restoration
from ..model.single import FieldModel
from ..model.variable import Variable
from ..plan.noise import Noise
from ..transform.protocol import Transform
from .points import correlate

_FIXED = 1e-9  # of its prior variance: a value with less left is that of a sample
_POLYNOMIAL_ERROR, _MOST_DEGREE = 0.002, 3000  # of the mean variance, in any direction


@dataclass(frozen=True, eq=False)
class _Realized:
    """Each realization's `data` `(observations, draws)`, what its scores add to the field, and its transforms."""

    data: np.ndarray
    means: list[np.ndarray]
    transforms: list[list[Transform]]


@dataclass(frozen=True, eq=False)
class TargetLaw:
    """The fields at distinct places, variable after variable: `weights` times the data, with a `covariance`.

    `places` and `sites` number the targets, and the model's sites, among all distinct places.
    """

    weights: np.ndarray
    covariance: np.ndarray
    free: np.ndarray
    places: np.ndarray
    sites: np.ndarray

    @classmethod
    def of(
        cls,
        parts: Parts,
        sites: np.ndarray,
        seen: Observations,
        targets: np.ndarray,
        ordinary: bool,
        feedback: Feedback,
    ) -> TargetLaw:
        everything = np.concatenate([targets, sites])
        labels, count = label_places(everything), len(parts[0][1])
        coordinates, wanted = everything[np.unique(labels, return_index=True)[1]], np.unique(labels[: len(targets)])
        size, known = count * len(wanted), len(seen.sites)
        if known > MOST_OBSERVATIONS:
            text = tr(
                "Simulation at points takes at most {most:,} measured values. Select the samples nearby, or use a grid."
            )
            raise InputError(text.format(most=MOST_OBSERVATIONS))
        require_memory(48 * (size + known) ** 2, tr("Use fewer targets, or simulate on a grid."))
        variables = np.concatenate([np.repeat(np.arange(count), len(wanted)), seen.variables])
        rows = np.concatenate([np.tile(wanted, count), labels[len(targets) :][seen.sites]])
        whole = observation_matrix(
            parts, coordinates, Observations(rows, variables, np.pad(seen.extra, (size, 0))), feedback
        )
        drift = (variables[:, None] == np.arange(count * ordinary)).astype(float)
        system = DualSystem.of(whole[size:, size:].copy(), drift[size:], feedback)
        weights, multipliers = system.solve(whole[size:, :size], drift[:size].T)
        covariance = whole[:size, :size] - product(whole[:size, size:], weights) - product(drift[:size], multipliers)
        free = np.diag(covariance) > _FIXED * np.diag(whole)[:size]
        return cls(weights.T, covariance, free, labels[: len(targets)], labels[len(targets) :])


def draw_at_targets(
    model: FieldModel | FullModel, targets: np.ndarray, noise: Noise, decomposition: str, feedback: Feedback
) -> np.ndarray:
    """Float32 `(variables, realizations, targets)`. The model must have been built for these `targets`."""
    variables: tuple[Variable, ...]
    if isinstance(model, FullModel):
        variables, rows, sites = model.joint.variables, model.joint.rows, model.observed.sites
        parts, seen = model.parts, model.observed.observations
        data, transforms = model.realize(lambda layer, count: noise.branch(1).branch(layer).columns(count, feedback))
        own = _Realized(data, list(model.means), transforms)
    else:
        variables, rows, sites = (model.variable,), (np.arange(len(model.sites)),), model.sites
        parts, seen = [(model.variogram, np.ones((1, 1)))], Observations(rows[0], 0 * rows[0], sites.error_variances)
        own = _with_drift(model, len(targets), noise, feedback)
    law = TargetLaw.of(parts, sites.coordinates, seen, targets, model.job.settings.ordinary, feedback)
    fields = product(law.weights, own.data) + _departures(law, noise, decomposition, feedback)
    distinct, among = np.unique(law.places, return_inverse=True)
    result = np.empty((len(variables), len(noise), len(targets)), dtype=np.float32)
    for layer, (variable, field) in enumerate(zip(variables, fields.reshape(len(variables), len(distinct), -1))):
        result[layer] = (field[among] + own.means[layer]).T
        sample_at = np.full(len(targets) + len(sites), -1)
        sample_at[law.sites[rows[layer]]] = np.arange(len(variable.samples))
        held = np.flatnonzero(sample_at[law.places] >= 0)
        restoration = Restoration.of(variable.observations.take(sample_at[law.places[held]]), held)
        restoration.apply(result[layer], feedback, own.transforms[layer])
    return result


def _with_drift(model: FieldModel, targets: int, noise: Noise, feedback: Feedback) -> _Realized:
    own, places = model.realize(lambda count: noise.branch(1).columns(count, feedback)), np.arange(targets)
    means = model.drift.mean.at(places, model.job)[:, None]
    for column, errors in zip(model.drift.columns, own.errors):
        means = means + np.outer(column.at(places, model.job), errors)
    return _Realized(own.data, [means], [own.transforms])


def _departures(law: TargetLaw, noise: Noise, decomposition: str, feedback: Feedback) -> np.ndarray:
    deviates = noise.branch(0).columns(len(law.free), feedback).astype(float)
    result, covariance = np.zeros(deviates.shape), law.covariance[np.ix_(law.free, law.free)]
    if not len(covariance):
        return result
    # The square of the polynomial misses an eigenvalue by at most about the largest over the degree squared.
    largest = min(np.abs(covariance).sum(axis=1).max(), np.linalg.norm(covariance))
    degree = math.ceil(math.sqrt(largest / (_POLYNOMIAL_ERROR * np.diag(covariance).mean())))
    result[law.free], bound = correlate(covariance, deviates[law.free], decomposition, min(degree, _MOST_DEGREE))
    if decomposition == "polynomial":
        text = tr("The polynomial has degree {degree}. The relative error of the covariance is at most {bound:.2g}.")
        feedback.note(text.format(degree=min(degree, _MOST_DEGREE), bound=bound / np.linalg.norm(covariance)))
    return result
