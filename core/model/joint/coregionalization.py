"""The coregionalization and the means that full cokriging uses."""

from __future__ import annotations

import math

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...methods.options import Cosimulation
from ...variogram.coregionalization import basic_structures, fit_coregionalization
from ...variogram.fit import STANDARD_SILLS, fit_candidates
from ...variogram.model import Coregionalization, Variogram
from ..job import Job
from ..variable import checked_variogram
from .table import FEWEST_PAIRS, Joint, regress

_RASTER_CELLS_FOR_FIT = 200


def simple_mean(joint: Joint, index: int, job: Job, feedback: Feedback) -> float:
    """The declustered mean; or what regression implies, where better-known variables show the samples untypical."""
    variable, rows = joint.variables[index], joint.rows[index]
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
    found = regress(predictors, variable.scores, variable.weights, variable.samples.name)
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
    joint: Joint, given: Variogram | Coregionalization | None, method: Cosimulation, job: Job, feedback: Feedback
) -> Coregionalization:
    """The given model, checked; or one made from a single variogram and the correlations; or a fitted one."""
    names = [*joint.names, *(relation.name for relation in joint.relations if relation.layer is None)]
    variances = np.array([variable.variance for variable in joint.variables] + [1.0] * len(joint.secondaries))
    if isinstance(given, Variogram):
        model = _intrinsic(
            joint, checked_variogram(given, 1.0 if joint.variables[0].standard else None, feedback), variances, method
        )
    else:
        if method.correlation is not None:
            feedback.ignored("CORRELATION", tr("a coregionalization"))
        model = _fitted(joint, variances, job, feedback) if given is None else _checked(given, joint, names, feedback)
    feedback.note(tr("Coregionalization of {names}: {model}").format(names=", ".join(names), model=model))
    return model


def _times(model: Coregionalization, factors: np.ndarray) -> Coregionalization:
    nugget, *sills = (
        tuple(map(tuple, (np.array(matrix) * factors).tolist())) for matrix in (model.nugget, *model.sills)
    )
    return Coregionalization(nugget, tuple(sills), model.structures)


def _checked(model: Coregionalization, joint: Joint, names: list[str], feedback: Feedback) -> Coregionalization:
    if model.variables != len(names) or not np.all(np.diag(model.sill) > 0):
        raise InputError(
            tr(
                "VARIOGRAM must have {count} rows in each matrix, for {names} in that order, and a sill above zero "
                "for each."
            ).format(count=len(names), names=", ".join(names))
        )
    standard = [variable.standard for variable in joint.variables] + [True] * len(joint.secondaries)
    sills = np.diag(model.sill)
    wrong = np.array(standard) & ((sills < STANDARD_SILLS[0]) | (sills > STANDARD_SILLS[1]))
    for name in np.array(names)[wrong]:
        feedback.warn(
            tr(
                "The total sill of '{name}' in VARIOGRAM does not suit a standardized variable. It was scaled to 1."
            ).format(name=name)
        )
    scale = np.where(wrong, sills**-0.5, 1.0)
    return _times(model, np.outer(scale, scale))


def _intrinsic(joint: Joint, variogram: Variogram, variances: np.ndarray, method: Cosimulation) -> Coregionalization:
    """One variogram for all variables, with their correlations estimated pair by pair."""
    table, count = joint.table(), len(variances)
    correlations = np.eye(count)
    for row, column in zip(*np.triu_indices(count, 1)):
        known = np.isfinite(table[:, row])
        correlations[row, column] = correlations[column, row] = (
            method.correlation
            if row == 0 and method.correlation is not None
            else regress(
                table[known, column, None], table[known, row], np.ones(known.sum()), joint.names[0]
            ).correlation
        )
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


def _fitted(joint: Joint, variances: np.ndarray, job: Job, feedback: Feedback) -> Coregionalization:
    coordinates, table = joint.places, joint.table()
    if joint.secondaries:
        nodes = np.setdiff1d(np.flatnonzero(job.box.active()), job.box.locate(joint.places))
        nodes = np.random.default_rng(0).permutation(nodes)[:_RASTER_CELLS_FOR_FIT]
        columns = [np.full(len(nodes), np.nan)] * len(joint.variables) + [s.nodes[nodes] for s in joint.secondaries]
        coordinates, table = (
            np.vstack([coordinates, job.box.coordinates(nodes)]),
            np.vstack([table, np.column_stack(columns)]),
        )
    models = []
    for column, variance in zip(table.T, variances):
        known = np.isfinite(column)
        values = column[known] - column[known].mean() if known.any() else column[known]
        models.append(
            fit_candidates(coordinates[known], values, np.zeros(len(values)), variance, job.settings.threads, feedback)[
                0
            ].model
        )
    return fit_coregionalization(coordinates, table, variances, basic_structures(models), feedback)
