"""Simulation of a job's whole model at scattered points, by decomposing the covariance matrix (Myers, 1989).

Values at points should follow the same model as those on a grid, with its transforms, trend and non-detects. So each
realization first draws its own transform and its own *data*, which are the Gaussian fields' values at the *sites* (the
places of the samples). The fields at the *targets* (the points to simulate) are then the cokriging of those data, plus
noise with the covariance of the cokriging errors. Adding the mean gives the *scores*, which are transformed back to
the data's units.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..base.blas import product
from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.linear import DualSystem
from ..data.samples import label_places
from ..kriging.two_step import Observations, Parts, observation_matrix
from ..model.joint.full import MOST_OBSERVATIONS, FullModel
from ..model.placement import Restoration
from ..model.single import FieldModel
from ..model.variable import Variable
from ..plan.noise import Noise
from ..transform.protocol import Transform
from .points import can_vary, correlate, eigenvalue_bound, require_matrix_memory

# The polynomial root may miss the variance in any direction by this share of the mean variance, unless that takes a
# higher degree than the second. Both are judgements.
_POLYNOMIAL_ERROR = 0.002
_HIGHEST_DEGREE = 3000
# The independent branches of the noise: for the cokriging errors, and for the transforms, the trend and the data.
_ERROR_STREAM = 0
_MODEL_STREAM = 1


@dataclass(frozen=True, eq=False)
class _ModelDraws:
    """What each realization draws of the model itself. Where all would draw the same, one draw may serve for all.

    `data` is `(observations, draws)`. For each variable, `means` holds what is added to its field to give its scores,
    as a number or `(targets, draws)`, and `transforms` holds the transform of each draw.
    """

    data: np.ndarray
    means: list[np.ndarray]
    transforms: list[list[Transform]]


@dataclass(frozen=True, eq=False)
class TargetDistribution:
    """The Gaussian distribution of the fields at the targets, given the data.

    It has a value for each variable at each distinct place among the targets, variable after variable.

    Attributes
    ----------
    weights
        `(values, observations)`. The mean is these times the data.
    covariance
        `(values, values)`, that of the cokriging errors.
    is_free
        Which values can vary. The others are fixed by a sample at their place.
    target_places
        The number of each target's place, among the distinct places of the targets and the sites.
    site_places
        The number of each site's place, among the same.
    """

    weights: np.ndarray
    covariance: np.ndarray
    is_free: np.ndarray
    target_places: np.ndarray
    site_places: np.ndarray

    @classmethod
    def of(
        cls,
        parts: Parts,
        sites: np.ndarray,
        observations: Observations,
        targets: np.ndarray,
        ordinary: bool,
        feedback: Feedback,
    ) -> TargetDistribution:
        """Cokrige all variables at the coordinates `targets`, from the `observations` at the coordinates `sites`.

        `parts` is the covariance, as pairs of a variogram and a matrix of sills between the variables. If `ordinary`,
        each variable's mean is unknown. Raises `InputError` if there are too many observations or targets.
        """
        points = np.concatenate([targets, sites])
        places = label_places(points)  # a number from 0 for each point, which points at one place share
        target_places, site_places = np.split(places, [len(targets)])
        _, first_at_place = np.unique(places, return_index=True)
        simulated_places = np.unique(target_places)
        variable_count = len(parts[0][1])
        value_count = variable_count * len(simulated_places)
        if len(observations.sites) > MOST_OBSERVATIONS:
            text = tr(
                "Simulation at points takes at most {most:,} measured values. Select the samples nearby, or use a grid."
            )
            raise InputError(text.format(most=MOST_OBSERVATIONS))
        require_matrix_memory(value_count + len(observations.sites))

        # The prior covariance has a row for each value: first those to simulate, and then the observations.
        simulated_variables = np.repeat(np.arange(variable_count), len(simulated_places))
        row_variables = np.concatenate([simulated_variables, observations.variables])
        row_places = np.concatenate([np.tile(simulated_places, variable_count), site_places[observations.sites]])
        rows = Observations(row_places, row_variables, np.pad(observations.extra_variances, (value_count, 0)))
        prior = observation_matrix(parts, points[first_at_place], rows, feedback)
        simulated, observed = slice(value_count), slice(value_count, None)

        # A column for each unknown mean, which is 1 in the rows of its variable.
        unknown_means = np.arange(variable_count if ordinary else 0)
        drift = (row_variables[:, None] == unknown_means).astype(float)
        system = DualSystem.of(prior[observed, observed].copy(), drift[observed], feedback)
        weights, multipliers = system.solve(prior[observed, simulated], drift[simulated].T)
        covariance = (
            prior[simulated, simulated]
            - product(prior[simulated, observed], weights)
            - product(drift[simulated], multipliers)
        )
        return cls(
            weights=weights.T,
            covariance=covariance,
            is_free=can_vary(covariance, prior[simulated, simulated]),
            target_places=target_places,
            site_places=site_places,
        )


def draw_at_targets(
    model: FieldModel | FullModel, targets: np.ndarray, noise: Noise, decomposition: str, feedback: Feedback
) -> np.ndarray:
    """Return realizations in the data's units, as a Float32 `(variables, realizations, targets)`.

    The `model`, of one variable or of several, must have been built for the coordinates `targets`. `decomposition`
    names the root of the covariance, as in `points.DECOMPOSITIONS`. Targets at one place get one value, and a target
    at an exact sample gets the sample's.
    """
    variables: tuple[Variable, ...]
    if isinstance(model, FullModel):
        variables = model.joint.variables
        sites = model.observed.sites
        sample_sites = model.joint.rows  # for each variable, the site of each of its samples
        parts = model.parts
        observations = model.observed.observations
        draws = _draw_full_model(model, noise.branch(_MODEL_STREAM), feedback)
    else:
        variables = (model.variable,)
        sites = model.sites
        every_site = np.arange(len(sites))
        sample_sites = (every_site,)
        parts = [(model.variogram, np.ones((1, 1)))]
        observations = Observations(every_site, np.zeros_like(every_site), sites.error_variances)
        draws = _draw_field_model(model, len(targets), noise.branch(_MODEL_STREAM), feedback)

    ordinary = model.job.settings.ordinary
    distribution = TargetDistribution.of(parts, sites.coordinates, observations, targets, ordinary, feedback)
    fields = product(distribution.weights, draws.data)
    fields = fields + _draw_errors(distribution, noise.branch(_ERROR_STREAM), decomposition, feedback)
    simulated_places, row_of_target = np.unique(distribution.target_places, return_inverse=True)
    fields = fields.reshape(len(variables), len(simulated_places), -1)

    values = np.empty((len(variables), len(noise), len(targets)), dtype=np.float32)
    for layer, (variable, field) in enumerate(zip(variables, fields)):
        values[layer] = (field[row_of_target] + draws.means[layer]).T
        sample_at_place = np.full(len(targets) + len(sites), -1)
        sample_at_place[distribution.site_places[sample_sites[layer]]] = np.arange(len(variable.samples))
        sample_at_target = sample_at_place[distribution.target_places]
        sampled_targets = np.flatnonzero(sample_at_target >= 0)
        # This transforms the scores back, and keeps rounding from changing the samples' values.
        restoration = Restoration.of(variable.observations.take(sample_at_target[sampled_targets]), sampled_targets)
        restoration.apply(values[layer], feedback, draws.transforms[layer])
    return values


def _draw_full_model(model: FullModel, noise: Noise, feedback: Feedback) -> _ModelDraws:
    """Draw each realization's data and transforms for several variables, whose means are constant."""
    data, transforms = model.realize(lambda layer, count: noise.branch(layer).columns(count, feedback))
    return _ModelDraws(data, list(model.means), transforms)


def _draw_field_model(model: FieldModel, target_count: int, noise: Noise, feedback: Feedback) -> _ModelDraws:
    """Draw each realization's data, transform and trend for one variable, and evaluate that trend at the targets."""
    realized = model.realize(lambda count: noise.columns(count, feedback))
    # The drift's `mean` has the trend's best estimate, and `columns` are the trend's terms. `realized.errors` `(terms,
    # draws)` are the departures of their coefficients. The drift's local scale is not applied.
    every_target = np.arange(target_count)
    means = model.drift.mean.at_places(every_target, model.job)[:, None]
    for term, coefficient_errors in zip(model.drift.columns, realized.errors):
        means = means + np.outer(term.at_places(every_target, model.job), coefficient_errors)
    return _ModelDraws(realized.data, [means], [realized.transforms])


def _draw_errors(distribution: TargetDistribution, noise: Noise, decomposition: str, feedback: Feedback) -> np.ndarray:
    """Return departures `(values, realizations)` from the cokriged mean, which are 0 where a sample fixes the value."""
    is_free = distribution.is_free
    deviates = noise.columns(len(is_free), feedback).astype(float)
    errors = np.zeros(deviates.shape)
    covariance = distribution.covariance[np.ix_(is_free, is_free)]
    if not len(covariance):
        return errors

    # The square of a polynomial root misses an eigenvalue by at most about the largest one over the degree squared.
    tolerated_error = _POLYNOMIAL_ERROR * np.diag(covariance).mean()
    degree = min(math.ceil(math.sqrt(eigenvalue_bound(covariance) / tolerated_error)), _HIGHEST_DEGREE)
    errors[is_free], error_bound = correlate(covariance, deviates[is_free], decomposition, degree)
    if decomposition == "polynomial":
        text = tr("The polynomial has degree {degree}. The relative error of the covariance is at most {bound:.2g}.")
        feedback.note(text.format(degree=degree, bound=error_bound / np.linalg.norm(covariance)))
    return errors
