"""The coregionalization and the means that full cokriging uses."""

from __future__ import annotations

import math

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.samples import Samples
from ...kriging.two_step import Parts
from ...transform.analytic import Analytic
from ...variogram.fitting.automatic import fit_model
from ...variogram.fitting.coregionalization import basic_structures, fit_coregionalization
from ...variogram.fitting.optimizer import STANDARD_SILLS
from ...variogram.model import Coregionalization, Variogram
from ...variogram.residuals import Residuals
from ...variogram.shapes import is_smooth
from ..job import Job
from ..variable import Variable
from ..variograms import checked_variogram
from .dependence import with_stand_ins
from .regression import FEWEST_PAIRS, SAME_CORRELATION, regress
from .table import Joint

_RASTER_CELLS_FOR_FIT = 200


def simple_mean(joint: Joint, index: int, job: Job, feedback: Feedback) -> float:
    """The declustered mean; or what regression implies, where better-known variables show the samples untypical."""
    variable, rows = joint.variables[index], joint.rows[index]
    if not (job.settings.ordinary and len(rows)):
        feedback.used("MEAN")
    fuller = [
        (joint.scores(k) - v.mean) / math.sqrt(v.variance)
        for k, v in enumerate(joint.variables)
        if len(v.samples) > len(rows)
    ]
    columns = fuller + [surface.samples for surface in joint.secondaries]
    if not columns or job.settings.mean is not None:
        return variable.mean
    predictors = np.column_stack(columns)[rows]
    if np.isfinite(predictors).all(axis=1).sum() < 4 * FEWEST_PAIRS + len(columns):
        return variable.mean
    found = regress(predictors, variable)
    if found.typical:
        return variable.mean
    feedback.note(
        tr(
            "'{name}' was sampled where the other variables are untypical, so its mean score is set to {mean:.3g} by "
            "regression."
        ).format(name=variable.samples.name, mean=found.intercept)
    )
    return found.intercept


def choose_coregionalization(
    joint: Joint, correlation: float | None, job: Job, feedback: Feedback
) -> Coregionalization:
    """The given model, checked; or one made from a single variogram and the correlations; or a fitted one."""
    names = [*joint.names, *(relation.name for relation in joint.relations if relation.layer is None)]
    variances = np.array([variable.variance for variable in joint.variables] + [1.0] * len(joint.secondaries))
    given, main = job.given.leading, joint.variables[0]
    if isinstance(given, Coregionalization) and given.variables > 1:
        feedback.used("VARIOGRAM")
        model = _checked(given, joint, variances, names, feedback)
    elif (single := job.given.main(feedback)) is not None:
        feedback.used("CORRELATION")
        single = checked_variogram(single, main.variance if main.standard else None, feedback)
        model = _intrinsic(
            with_stand_ins(joint, single if main.standard else None, job, feedback)[0], single, variances, correlation
        )
    else:
        model = _fitted(*with_stand_ins(joint, None, job, feedback), variances, job, feedback)
    feedback.note(tr("Coregionalization of {names}: {model}").format(names=", ".join(names), model=model))
    return model


def _times(model: Coregionalization, factors: np.ndarray) -> Coregionalization:
    nugget, *sills = (
        tuple(map(tuple, (np.array(matrix) * factors).tolist())) for matrix in (model.nugget, *model.sills)
    )
    return Coregionalization(nugget, tuple(sills), model.structures)


def _checked(
    model: Coregionalization, joint: Joint, variances: np.ndarray, names: list[str], feedback: Feedback
) -> Coregionalization:
    if model.variables != len(names) or not np.all(np.diag(model.sill) > 0):
        raise InputError(
            tr(
                "VARIOGRAM must have {count} rows in each matrix, for {names} in that order, and a sill above zero "
                "for each."
            ).format(count=len(names), names=", ".join(names))
        )
    standard = [variable.standard for variable in joint.variables] + [True] * len(joint.secondaries)
    sills = np.diag(model.sill)
    wrong = np.array(standard) & ((sills < STANDARD_SILLS[0] * variances) | (sills > STANDARD_SILLS[1]))
    for name in np.array(names)[wrong]:
        feedback.warn(
            tr(
                "The total sill of '{name}' in VARIOGRAM does not suit a standardized variable. It was scaled to 1."
            ).format(name=name)
        )
    scale = np.where(wrong, sills**-0.5, 1.0)
    return _times(model, np.outer(scale, scale))


def _intrinsic(joint: Joint, variogram: Variogram, variances: np.ndarray, given: float | None) -> Coregionalization:
    """One variogram for all variables. Correlations that are not `given` are estimated pair by pair."""
    table, errors, count = joint.table(), joint.error_table(), len(variances)
    correlations = np.eye(count)

    def estimate(row: int, column: int) -> float:
        """From the regression of the less sampled on the other, which holds wherever it was sampled."""
        sparse, full = sorted((row, column), key=lambda index: np.isfinite(table[:, index]).sum())
        known, spread = np.isfinite(table[:, sparse]), np.sqrt(variances[full])
        samples = Samples(joint.places[known], table[known, sparse], name=joint.names[0])
        variable = Variable.known(samples, Analytic(), samples.values, errors[known, sparse])
        predictor = (table[:, full] - np.nanmean(table[:, full])) / spread
        found = regress(predictor[known, None], variable, errors[known, full, None] / spread**2)
        if found.typical or (full < len(joint.variables) and known.sum() == len(joint.rows[full])):
            return found.correlation
        return found.slopes[0] / math.sqrt(found.slopes[0] ** 2 + (1 - found.correlation**2) * found.variance)

    # What a run returns, given back, means what it did in that run.
    paired = np.isfinite(table[:, :2]).all(axis=1).sum() >= FEWEST_PAIRS
    if given is not None and count > 2 and paired and abs(given - estimate(0, 1)) <= SAME_CORRELATION:
        given = None
    for row, column in zip(*np.triu_indices(count, 1)):
        value = given if row == 0 and given is not None else estimate(row, column)
        correlations[row, column] = correlations[column, row] = value
    lowest = np.linalg.eigvalsh(correlations)[0]
    if lowest < 1e-4:
        correlations = (correlations + (1e-4 - lowest) * np.eye(count)) / (1 + 1e-4 - lowest)
    spreads = np.sqrt([1.0, *(variances[1:] / variogram.sill)])
    unit = Coregionalization(
        ((variogram.nugget,) * count,) * count,
        tuple(((part.sill,) * count,) * count for part in variogram.structures),
        variogram.structures,
    )
    return _times(unit, correlations * np.outer(spreads, spreads))


def _fitted(
    joint: Joint, known: dict[int, Variogram], variances: np.ndarray, job: Job, feedback: Feedback
) -> Coregionalization:
    coordinates, table, errors = joint.places, joint.table(), joint.error_table()
    if joint.secondaries:
        nodes = np.setdiff1d(np.flatnonzero(job.box.active()), job.box.locate(joint.places))
        nodes = np.random.default_rng(0).permutation(nodes)[:_RASTER_CELLS_FOR_FIT]
        columns = [np.full(len(nodes), np.nan)] * len(joint.variables) + [s.nodes[nodes] for s in joint.secondaries]
        coordinates = np.vstack([coordinates, job.box.coordinates(nodes)])
        table, errors = np.vstack([table, np.column_stack(columns)]), np.pad(errors, ((0, len(nodes)), (0, 0)))
    models = []
    for index, (column, error, variance) in enumerate(zip(table.T, errors.T, variances)):
        rows = np.isfinite(column)
        values = column[rows] - column[rows].mean() if rows.any() else column[rows]
        residuals = Residuals(coordinates[rows], values, error[rows])
        models.append(known.get(index) or fit_model(residuals, variance, job.settings.threads, feedback).model)
    return fit_coregionalization(coordinates, table, errors, variances, basic_structures(models), feedback)


def split(model: Coregionalization, feedback: Feedback) -> Parts:
    """The model as unit variograms times matrices. A smooth structure keeps a little nugget inside its plan."""
    nugget, parts = np.array(model.nugget), []
    for sills, structure in zip(map(np.array, model.sills), model.structures):
        inside = 0.0
        if is_smooth(structure.kind, structure.smoothness):
            inside = 0.01
            if np.linalg.eigvalsh(nugget - inside * sills)[0] >= 0:
                nugget = nugget - inside * sills
            else:
                inside = 0.001
                feedback.note(
                    tr(
                        "Regularized the variogram with a nugget of {nugget:g}: so smooth a structure is unstable "
                        "without one."
                    ).format(nugget=inside)
                )
        parts.append((Variogram(inside, (structure,)), sills))
    return [part for part in [*parts, (Variogram(1.0), nugget)] if part[1].any()]
