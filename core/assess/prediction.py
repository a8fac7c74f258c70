"""The distribution that a simulation would give at points, worked out without simulating."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..base.feedback import Feedback
from ..base.linear import DualSystem
from ..base.parallel import slices
from ..fields.coregionalized import split
from ..kriging.points import LOCAL_SAMPLES, TWO_STEP_SAMPLES, krige_points
from ..kriging.systems import draw_matrices
from ..kriging.two_step import Observations, observation_matrix
from ..methods.cosimulation.full import require_few_observations
from ..methods.options import Cosimulation
from ..model.drift import Drift
from ..model.job import Job
from ..model.joint.collocation import Collocation, score_spread
from ..model.joint.coregionalization import choose_coregionalization, simple_mean
from ..model.joint.table import Joint
from ..model.variable import Residuals, choose_variogram
from ..transform.distribution import Transform
from ..variogram.covariance import Covariance
from ..variogram.model import Coregionalization, Variogram
from ..variogram.text import as_variogram


@dataclass(frozen=True, eq=False)
class Prediction:
    """The Gaussian `mean` and `std` of the score at each point, and the way back to values."""

    mean: np.ndarray
    std: np.ndarray
    transform: Transform
    variogram: str


def predict(joint: Joint, given: Variogram | Coregionalization | None, job: Job, feedback: Feedback) -> Prediction:
    """At the joint's targets; or if it has none, at each sample of the main variable from all the others.

    Extra variables enter by full cokriging, and rasters alone by multi-collocated cokriging.
    """
    if len(joint.variables) > 1 or (isinstance(given, Coregionalization) and given.variables > 1):
        return _cokriged(joint, given, job, feedback)
    variable, rows, secondary = joint.variables[0], joint.rows[0], joint.merged_secondary(0)
    model, targets = None if given is None else as_variogram(given), rows if joint.targets is None else joint.targets
    at_samples = at_targets = Drift.constant(variable.mean)
    unknown = np.zeros(len(joint.places))
    if secondary:
        relation = Collocation.of(joint, 0, secondary, score_spread(variable, model), Cosimulation(), job, feedback)
        at_samples, at_targets, unknown = (
            relation.drift(secondary, rows),
            relation.drift(secondary, targets),
            relation.unknown(secondary),
        )
    noisy = replace(variable, error_variances=variable.error_variances + unknown[rows])
    residuals = Residuals.of(noisy, at_samples.sample_mean, at_samples.sample_scale)
    model, settings = choose_variogram(model, variable, residuals, job.settings, feedback), job.settings
    if joint.targets is None:
        mean, variance = _left_out(model, residuals, settings.ordinary, feedback)
    else:
        mean, variance = krige_points(
            model,
            residuals.coordinates,
            residuals.values,
            residuals.error_variances,
            joint.places[targets],
            settings.ordinary,
            settings.threads,
            feedback,
        )
        variance += unknown[targets] / at_targets.sample_scale**2
    return Prediction(
        at_targets.sample_mean + at_targets.sample_scale * mean,
        at_targets.sample_scale * np.sqrt(variance),
        variable.transform,
        str(model),
    )


def _left_out(
    model: Variogram, residuals: Residuals, ordinary: bool, feedback: Feedback
) -> tuple[np.ndarray, np.ndarray]:
    coordinates, values, nuggets = residuals.coordinates, residuals.values, model.nugget + residuals.error_variances
    covariance = Covariance.of(model, coordinates.shape[1])
    if len(values) <= TWO_STEP_SAMPLES:
        return DualSystem.of(
            covariance.among(coordinates, nuggets), np.ones((len(values), int(ordinary)))
        ).leave_one_out(values)
    tree, found = cKDTree((coordinates - coordinates[0]) @ covariance.search_metric), []
    for part in slices(len(values), 128):
        near = tree.query(tree.data[part], LOCAL_SAMPLES + 1)[1][:, ::-1]  # the sample itself comes last
        rows = draw_matrices(covariance.among(coordinates[near], nuggets[near]), near >= 0, LOCAL_SAMPLES, ordinary)[
            :, 0
        ]
        found.append([np.sum(rows[:, :-1] * values[near[:, :-1]], axis=1), rows[:, -1] ** 2])
        feedback.progress(part.stop / len(values))
    mean, variance = np.concatenate(found, axis=1)
    return mean, variance


def _cokriged(joint: Joint, given: Variogram | Coregionalization | None, job: Job, feedback: Feedback) -> Prediction:
    require_few_observations(joint)
    model, table = choose_coregionalization(joint, given, Cosimulation(), job, feedback), joint.table()
    means = np.pad(
        [simple_mean(joint, k, job, feedback) for k in range(len(joint.variables))], (0, len(joint.secondaries))
    )
    errors = np.zeros(table.shape)
    for index, variable in enumerate(joint.variables):
        errors[joint.rows[index], index] = variable.error_variances
    variables, sites = np.nonzero(np.isfinite(table.T))
    count, targets = len(sites), np.empty(0, dtype=int) if joint.targets is None else joint.targets
    everything = Observations(
        np.concatenate([sites, targets]),
        np.pad(variables, (0, len(targets))),
        np.pad(errors[sites, variables], (0, len(targets))),
    )
    matrix = observation_matrix(split(model, feedback), joint.places, everything, feedback)
    drift = (everything.variables[:, None] == np.arange(table.shape[1] * job.settings.ordinary)).astype(float)
    system, values = DualSystem.of(matrix[:count, :count].copy(), drift[:count]), (table - means)[sites, variables]
    if joint.targets is None:
        mean, variance = (
            part[np.searchsorted(sites[variables == 0], joint.rows[0])] for part in system.leave_one_out(values)
        )
    else:
        weights, multipliers = system.solve(matrix[:count, count:], drift[count:].T)
        mean = values @ weights
        variance = (
            np.diag(matrix)[count:] - np.sum(weights * matrix[:count, count:], axis=0) - multipliers[:1].sum(axis=0)
        )
    return Prediction(means[0] + mean, np.sqrt(np.maximum(variance, 0)), joint.variables[0].transform, str(model))
