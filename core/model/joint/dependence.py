"""The posteriors of coregionalized variables, each given the rasters and the better-known variables.

A variable may be sampled only where another is high. Its own samples then say little of its histogram, and only its
relation to the other shows where they lie in it. So its transform, and its values within intervals, are inferred
under the law that the others leave it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ...base.blas import product
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.linear import DualSystem
from ...data.sites import Sites
from ...kriging.points import PointKriging
from ...kriging.two_step import Observations, Parts, observation_matrix
from ...latent.law import DenseField, SampleField
from ...latent.posterior import Posterior
from ...transform.protocol import Transform
from ...variogram.fitting.automatic import FEWEST_SAMPLES
from ...variogram.model import Coregionalization, Variogram
from ..drift import Drift
from ..inference.infer import infer
from ..job import Job
from ..single import FieldModel, residual_variogram
from ..surface import Surface
from ..variable import Variable
from .table import Joint

_COVERED = 0.9  # the share of the samples that a raster must have, to serve as their trend
_MOST_DEPENDENT = 2000  # samples of one variable; more are inferred alone, since each round factors their covariance


def in_order(joint: Joint) -> list[int]:
    """The variables by their number of samples, and then by that of their exact ones."""
    sizes = [(len(variable.samples), np.count_nonzero(~variable.observations.limits)) for variable in joint.variables]
    return sorted(range(len(sizes)), key=lambda index: (-sizes[index][0], -sizes[index][1]))


def _uncertain(joint: Joint, index: int) -> bool:
    return joint.variables[index].inferred or bool(joint.variables[index].loose.any())


def _about(joint: Joint, index: int, feedback: Feedback) -> Feedback:
    return feedback.about(joint.names[index]) if len(joint.variables) > 1 else feedback


def _at_samples(values: np.ndarray) -> Surface:
    return replace(Surface.constant(0.0), nodes=np.zeros(1), samples=values)


def with_stand_ins(
    joint: Joint, given: Variogram | None, job: Job, feedback: Feedback
) -> tuple[Joint, dict[int, Variogram]]:
    """The variables with scores that a coregionalization can be fitted to, and the variograms that gave them.

    Each uncertain variable is modelled with those before it as a trend. Its normal scores are scaled to a variance
    of 1 over the whole area, as that trend shows it.
    """
    job, quiet = replace(job.with_settings(snap=False, kriging="simple"), left_out=False), feedback.muted()
    variables, variograms = list(joint.variables), {}
    columns = [surface.samples for surface in joint.secondaries]
    for index in in_order(joint):
        variable, rows = variables[index], joint.rows[index]
        if _uncertain(joint, index) and (given is not None or len(rows) >= FEWEST_SAMPLES):
            known = [np.nan_to_num(column) for column in columns if np.isfinite(column[rows]).mean() >= _COVERED]
            known = known if len(rows) > 2 * (len(known) + 2) else []
            drift = Drift.constant(0.0 if known else variable.mean)
            drift = replace(drift, columns=(Surface.constant(1.0), *(_at_samples(column[rows]) for column in known)))
            variograms[index] = residual_variogram(given, variable, drift, job, quiet)
            model = FieldModel.of(variable, drift, variograms[index], job, quiet)
            variables[index] = variable = _standardized(model, known)
        if len(rows):
            columns.append(_everywhere(joint, variable, rows, variograms.get(index), job, quiet))
    return replace(joint, variables=tuple(variables)), variograms


def _standardized(model: FieldModel, predictors: list[np.ndarray]) -> Variable:
    """The model's variable with typical draws, or stand-ins, for scores."""
    variable, scores, variances = model.variable, model.posterior.central()[1], model.posterior.variances
    level, *slopes = model.drift.estimator @ scores
    if not variable.inferred:
        return replace(variable, scores=scores, error_variances=variances)
    explained = float(np.sum(np.outer(slopes, slopes) * np.corrcoef(predictors))) if predictors else 0.0
    size = np.sqrt(explained + model.variogram.sill) if predictors else 1.0
    centre = level if predictors else np.average(variable.scores, weights=variable.weights)
    return replace(variable, scores=(scores - centre) / size, error_variances=variances / size**2)


def _everywhere(
    joint: Joint, variable: Variable, rows: np.ndarray, variogram: Variogram | None, job: Job, feedback: Feedback
) -> np.ndarray:
    """The variable's standardized scores at all places: kriged where it has no sample, or only a noisy one."""
    spread = np.sqrt(variable.variance)
    values, errors = (variable.scores - variable.mean) / spread, variable.error_variances / spread**2
    column = np.zeros(len(joint.places))
    column[rows] = values
    wanted = np.setdiff1d(np.arange(len(column)), rows[errors == 0])
    if len(wanted) and variogram is not None:
        sites = Sites(joint.places[rows], np.full(len(rows), -1), errors)
        kriging = PointKriging(variogram.scaled(1 / variogram.sill), sites, False, job.settings.threads)
        column[wanted] = kriging.at(joint.places[wanted], values[:, None], feedback)[0][:, 0]
    return column


@dataclass(frozen=True, eq=False)
class Dependent:
    """The `posterior` of the variable `index`. Its law's mean moves by `weights` times the departures of the scores
    of the `earlier` variables from their `typical` ones."""

    index: int
    posterior: Posterior
    earlier: tuple[int, ...]
    weights: np.ndarray
    typical: np.ndarray


def infer_in_turn(
    joint: Joint, model: Coregionalization, parts: Parts, job: Job, feedback: Feedback
) -> tuple[Joint, tuple[Dependent, ...]]:
    """The variables under their typical transforms, and their posteriors in the order in which they are drawn."""
    variables, count = list(joint.variables), len(joint.variables)
    known, errors = joint.table(), np.zeros((len(joint.places), model.variables))
    known[:, :count] = np.nan
    dependents: list[Dependent] = []
    for index in in_order(joint):
        variable, rows, about = variables[index], joint.rows[index], _about(joint, index, feedback)
        drift, weights = Drift.constant(variable.mean), np.zeros((len(rows), 0))
        field: SampleField | DenseField
        field = SampleField(model.direct(index), Sites(joint.places[rows], np.full(len(rows), -1), np.zeros(len(rows))))
        if _uncertain(joint, index) and np.isfinite(known).any() and _few_enough(joint, index, about):
            variable = variable.beside(np.nan_to_num(known[rows][:, np.isfinite(known).any(axis=0)]))
            weights, field = _given_others(joint, index, known, errors, parts, feedback)
            others = known.T[np.isfinite(known.T)]
            drift = Drift(_at_samples(variable.mean + product(weights, others[:, None])[:, 0]))
            weights = weights[:, : np.isfinite(known[:, :count]).sum()]  # the rasters are the same in every draw
        if variable.inferred or variable.observations.limits.any() or job.settings.ordinary:
            drift = drift.with_unknown_level()
        variable, posterior = infer(variable, drift.prior(field, len(rows)), about, draws=not job.left_out)
        scores, law = posterior.central()[1], posterior.drawn_law
        if law is not None and drift.columns and job.settings.mean is None:
            level = drift.estimated(scores, law.factor).estimator @ drift.standardized(scores)
            variable = replace(variable, mean=variable.mean + float(level[0]))
        earlier = tuple(sorted(one.index for one in dependents)) if weights.size else ()
        dependents.append(Dependent(index, posterior, earlier, weights, scores))
        known[rows, index], errors[rows, index] = scores - variable.mean, posterior.variances
        variables[index] = variable
    return replace(joint, variables=tuple(variables)), tuple(dependents)


def _few_enough(joint: Joint, index: int, feedback: Feedback) -> bool:
    count = len(joint.rows[index])
    if _MOST_DEPENDENT < count < 0.9 * len(joint.places):
        text = tr(
            "With over {most:,} samples, the distribution is inferred without the other variables. If they decided "
            "where to sample, the maps are biased; then set TRANSFORM to logarithm or none."
        )
        feedback.warn(text.format(most=_MOST_DEPENDENT))
    return count <= _MOST_DEPENDENT


def _given_others(
    joint: Joint, index: int, known: np.ndarray, errors: np.ndarray, parts: Parts, feedback: Feedback
) -> tuple[np.ndarray, DenseField]:
    """The weights of cokriging the variable's samples from the values `known` `(places, variables)`, variable after
    variable; and the field that this leaves."""
    rows, (others, places) = joint.rows[index], np.nonzero(np.isfinite(known.T))
    count, variables = len(places), np.append(others, np.full(len(rows), index))
    seen = Observations(np.append(places, rows), variables, np.pad(errors[places, others], (0, len(rows))))
    matrix = observation_matrix(parts, joint.places, seen, feedback)
    system = DualSystem.of(matrix[:count, :count].copy(), np.zeros((count, 0)), feedback)
    weights = system.solve(matrix[:count, count:])[0].T
    return weights, DenseField(matrix[count:, count:] - product(weights, matrix[:count, count:]))


def draw_in_turn(
    dependents: tuple[Dependent, ...], joint: Joint, deviates: Callable[[int, int], np.ndarray]
) -> list[tuple[list[Transform], np.ndarray]]:
    """For each variable, the draws of its posterior, from `deviates(variable, count)`."""
    drawn: dict[int, tuple[list[Transform], np.ndarray]] = {}
    departures: dict[int, np.ndarray] = {}
    for one in dependents:
        rows, shifts = one.posterior.deviates, None
        numbers = deviates(one.index, rows).astype(float) if rows else np.zeros((0, 1))
        if one.earlier and rows:
            every_draw = np.zeros(numbers.shape[1])  # a certain posterior has one draw for all
            stacked = [departures[other] + every_draw for other in one.earlier]
            shifts = product(one.weights, np.vstack(stacked))
        drawn[one.index] = one.posterior.draw(numbers, shifts)
        departures[one.index] = (drawn[one.index][1] - one.typical[:, None])[np.argsort(joint.rows[one.index])]
    return [drawn[index] for index in sorted(drawn)]
