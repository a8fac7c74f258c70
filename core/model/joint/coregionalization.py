"""The coregionalization and the means that full cokriging uses.

Full cokriging needs the covariance between any two variables at any two places. A *linear model of coregionalization*
gives it: a nugget and a few structures, each with a matrix of sills. The matrices have a row for each variable, the
main one first, and then one for each secondary raster. The user may give the whole model, or one variogram for all
variables, which is the *intrinsic* model, or nothing, and then it is fitted.

The model is that of the *scores*, which are the transformed values. `Joint` holds them in a table, with a row for each
place and NaN where a variable was not sampled. Its `rows` give the place of each sample of each variable, and its
`secondaries` are the standardized rasters, whose `samples` are their values at the places. A variable is `standard` if
its scores are normal scores.

A regression is `typical` if its samples show each predictor's mean of 0 and variance of 1, within chance.
`feedback.used` keeps a given parameter from drawing the warning that it had no effect.
"""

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

# All of these are judgements.
_FEWEST_TO_CORRECT_MEAN = 4 * FEWEST_PAIRS  # samples that have all predictors, and one more for each predictor
_LEAST_EIGENVALUE = 1e-4  # of a matrix of correlations, which keeps it positive definite
_RASTER_CELLS_FOR_FIT = 200  # besides the samples' cells
# A smooth structure's kriging systems need a nugget, as a share of its sill. The first is moved out of the model's own
# nugget. If that is too small, the second is added, which changes the model.
_MOVED_NUGGET = 0.01
_ADDED_NUGGET = 0.001


def simple_mean(joint: Joint, index: int, job: Job, feedback: Feedback) -> float:
    """Return the mean score of variable `index`, for simple cokriging.

    It is the user's mean, or else the declustered one. But a variable may be sampled only where another is high. So if
    the rasters and the better-sampled variables are untypical at its samples, it is their regression's intercept. That
    takes enough samples, and is done for no variable if the user gives a mean.
    """
    variable = joint.variables[index]
    rows = joint.rows[index]
    if not (job.settings.ordinary and len(rows)):
        feedback.used("MEAN")

    columns = []
    for other_index, other in enumerate(joint.variables):
        if len(other.samples) > len(rows):
            columns.append((joint.scores(other_index) - other.mean) / math.sqrt(other.variance))
    columns.extend(raster.samples for raster in joint.secondaries)
    if not columns or job.settings.mean is not None:
        return variable.mean
    predictors = np.column_stack(columns)[rows]
    if np.isfinite(predictors).all(axis=1).sum() < _FEWEST_TO_CORRECT_MEAN + len(columns):
        return variable.mean
    regression = regress(predictors, variable)
    if regression.typical:
        return variable.mean
    text = tr(
        "'{name}' was sampled where the other variables are untypical, so its mean score is set to {mean:.3g} by "
        "regression."
    )
    feedback.note(text.format(name=variable.samples.name, mean=regression.intercept))
    return regression.intercept


def choose_coregionalization(
    joint: Joint, correlation: float | None, job: Job, feedback: Feedback
) -> Coregionalization:
    """Return the coregionalization of the variables and rasters in `joint`, and state it in the log.

    It is the job's own, checked; or the intrinsic model, if the job gives one variogram; or else a fitted one.
    `correlation` is the user's, between the main variable and each other, and counts only in the intrinsic model.
    """
    # There is a relation for each extra variable and each raster, and only those of variables have a layer.
    raster_names = [relation.name for relation in joint.relations if relation.layer is None]
    names = [*joint.names, *raster_names]
    variances = np.array([variable.variance for variable in joint.variables] + [1.0] * len(joint.secondaries))
    given_model = job.given_variograms.leading
    main = joint.variables[0]

    # Non-detects and inferred transforms leave the scores uncertain. `with_stand_ins` gives ones that a fit can use.
    if isinstance(given_model, Coregionalization) and given_model.variables > 1:
        feedback.used("VARIOGRAM")
        model = _check_given_model(given_model, joint, variances, names, feedback)
    elif (variogram := job.given_variograms.main(feedback)) is not None:
        feedback.used("CORRELATION")
        variogram = checked_variogram(variogram, main.variance if main.standard else None, feedback)
        # Only under normal scores does the main variable's variogram suit the others as it is.
        joint, _ = with_stand_ins(joint, variogram if main.standard else None, job, feedback)
        model = _intrinsic_model(joint, variogram, variances, correlation)
    else:
        joint, fitted_variograms = with_stand_ins(joint, None, job, feedback)
        model = _fit_joint_model(joint, fitted_variograms, variances, job, feedback)
    feedback.note(tr("Coregionalization of {names}: {model}").format(names=", ".join(names), model=model))
    return model


def _as_rows(matrix: np.ndarray) -> tuple[tuple[float, ...], ...]:
    """Return the matrix as nested tuples, which is how a `Coregionalization` holds it."""
    return tuple(tuple(row) for row in matrix.tolist())


def _check_given_model(
    model: Coregionalization, joint: Joint, variances: np.ndarray, names: list[str], feedback: Feedback
) -> Coregionalization:
    """Return the user's `model`, scaled to a total sill of 1 for each standardized variable whose sill is far from it.

    Normal scores and rasters are standardized, and the scaling keeps their correlations. `variances` and `names` have
    an entry for each variable and raster. Raises `InputError` unless the model has a row with a sill for each.
    """
    if model.variables != len(names) or not np.all(np.diag(model.sill) > 0):
        text = tr(
            "VARIOGRAM must have {count} rows in each matrix, for {names} in that order, and a sill above zero "
            "for each."
        )
        raise InputError(text.format(count=len(names), names=", ".join(names)))
    is_standardized = np.array([variable.standard for variable in joint.variables] + [True] * len(joint.secondaries))
    total_sills = np.diag(model.sill)
    lowest_sill, highest_sill = STANDARD_SILLS
    is_unsuited = is_standardized & ((total_sills < lowest_sill * variances) | (total_sills > highest_sill))
    for name in np.array(names)[is_unsuited]:
        text = tr(
            "The total sill (variance) of '{name}' in VARIOGRAM does not suit its values, which are rescaled to a "
            "variance of 1. It was scaled to 1, which keeps the correlations. Give sills that add up to about 1, or "
            "leave VARIOGRAM out."
        )
        feedback.warn(text.format(name=name))
    scales = np.where(is_unsuited, total_sills**-0.5, 1.0)
    factors = np.outer(scales, scales)
    nugget = _as_rows(np.array(model.nugget) * factors)
    sills = tuple(_as_rows(np.array(matrix) * factors) for matrix in model.sills)
    return Coregionalization(nugget, sills, model.structures)


def _intrinsic_model(
    joint: Joint, variogram: Variogram, variances: np.ndarray, correlation: float | None
) -> Coregionalization:
    """Return the model in which every direct and cross variogram is a multiple of the main variable's `variogram`.

    The other variables and the rasters get their `variances` as total sills. `correlation`, if given, is that between
    the main variable and each of them. All other correlations are estimated pair by pair.
    """
    table = joint.table()
    errors = joint.error_table()
    count = len(variances)

    # A run reports the correlation of the first pair. Given back, it must not be forced on the other pairs.
    is_first_pair_known = np.isfinite(table[:, :2]).all(axis=1).sum() >= FEWEST_PAIRS
    if correlation is not None and count > 2 and is_first_pair_known:
        estimate = _estimate_correlation(joint, table, errors, variances, (0, 1))
        if abs(correlation - estimate) <= SAME_CORRELATION:
            correlation = None

    correlations = np.eye(count)
    for row, column in zip(*np.triu_indices(count, 1)):
        if row == 0 and correlation is not None:
            correlations[row, column] = correlation
        else:
            correlations[row, column] = _estimate_correlation(joint, table, errors, variances, (row, column))
        correlations[column, row] = correlations[row, column]

    # Correlations from different samples may contradict each other. They are then all weakened alike.
    lowest_eigenvalue = np.linalg.eigvalsh(correlations)[0]
    if lowest_eigenvalue < _LEAST_EIGENVALUE:
        raised = correlations + (_LEAST_EIGENVALUE - lowest_eigenvalue) * np.eye(count)
        correlations = raised / (1 + _LEAST_EIGENVALUE - lowest_eigenvalue)

    relative_stds = np.sqrt([1.0, *(variances[1:] / variogram.sill)])
    factors = correlations * np.outer(relative_stds, relative_stds)
    sills = tuple(_as_rows(structure.sill * factors) for structure in variogram.structures)
    return Coregionalization(_as_rows(variogram.nugget * factors), sills, variogram.structures)


def _estimate_correlation(
    joint: Joint, table: np.ndarray, errors: np.ndarray, variances: np.ndarray, pair: tuple[int, int]
) -> float:
    """Estimate the correlation over the whole area between a `pair` of columns of the joint's `table`.

    `errors` is its table of error variances, and `variances` has the variance of each column. The less sampled column
    is regressed on the other, which is standardized. If its samples lie where the other is untypical, their correlation
    misleads, but the slope b and the residual variance s² still hold. The correlation is then b / √(b² + s²).
    """
    sparse_column, dense_column = sorted(pair, key=lambda column: np.isfinite(table[:, column]).sum())
    is_sampled = np.isfinite(table[:, sparse_column])
    samples = Samples(joint.places[is_sampled], table[is_sampled, sparse_column], name=joint.names[0])
    variable = Variable.of_known_scores(samples, Analytic(), samples.values, errors[is_sampled, sparse_column])
    dense_std = np.sqrt(variances[dense_column])
    predictor = (table[:, dense_column] - np.nanmean(table[:, dense_column])) / dense_std
    predictor_errors = errors[is_sampled, dense_column, None] / dense_std**2
    regression = regress(predictor[is_sampled, None], variable, predictor_errors)

    is_raster = dense_column >= len(joint.variables)
    is_sampled_as_often = not is_raster and is_sampled.sum() == len(joint.rows[dense_column])
    if regression.typical or is_sampled_as_often:
        return regression.correlation
    slope = regression.slopes[0]
    residual_variance = (1 - regression.correlation**2) * regression.variance
    return slope / math.sqrt(slope**2 + residual_variance)


def _fit_joint_model(
    joint: Joint, fitted_variograms: dict[int, Variogram], variances: np.ndarray, job: Job, feedback: Feedback
) -> Coregionalization:
    """Fit a coregionalization to the joint's table, with structures that come from each column's own variogram.

    `fitted_variograms` holds those that are at hand already, by column, and the others are fitted here. `variances` has
    the variance of each column.
    """
    coordinates = joint.places
    table = joint.table()
    errors = joint.error_table()
    if joint.secondaries:
        # The rasters are known between the samples too. A fixed random selection of those cells joins the table.
        unsampled_nodes = np.setdiff1d(np.flatnonzero(job.box.active()), job.box.locate(joint.places))
        nodes = np.random.default_rng(0).permutation(unsampled_nodes)[:_RASTER_CELLS_FOR_FIT]
        no_values = np.full((len(nodes), len(joint.variables)), np.nan)
        cell_rows = np.column_stack([no_values, *(raster.nodes[nodes] for raster in joint.secondaries)])
        coordinates = np.vstack([coordinates, job.box.coordinates(nodes)])
        table = np.vstack([table, cell_rows])
        errors = np.pad(errors, ((0, len(nodes)), (0, 0)))

    variograms = []
    for index, (column, column_errors, variance) in enumerate(zip(table.T, errors.T, variances)):
        if index in fitted_variograms:
            variograms.append(fitted_variograms[index])
            continue
        has_value = np.isfinite(column)
        values = column[has_value]
        if len(values):
            values = values - values.mean()
        residuals = Residuals(coordinates[has_value], values, column_errors[has_value])
        variograms.append(fit_model(residuals, variance, job.settings.threads, feedback).model)
    return fit_coregionalization(coordinates, table, errors, variances, basic_structures(variograms), feedback)


def split_into_parts(model: Coregionalization, feedback: Feedback) -> Parts:
    """Return the model as pairs of a variogram and a matrix of sills, whose products add up to it.

    There is a pair for each structure, whose own sill is 1, and a last one for the nugget. A pair whose sills are all 0
    is left out. Each is simulated by itself, and a smooth structure's kriging systems are unstable without a nugget. So
    its variogram takes a little of the model's nugget, or gets an added one, which the log states.
    """
    nugget = np.array(model.nugget)
    parts = []
    for sill_rows, structure in zip(model.sills, model.structures):
        sills = np.array(sill_rows)
        if not is_smooth(structure.kind, structure.smoothness):
            nugget_share = 0.0
        elif np.linalg.eigvalsh(nugget - _MOVED_NUGGET * sills)[0] >= 0:  # what remains is still a valid nugget
            nugget_share = _MOVED_NUGGET
            nugget = nugget - _MOVED_NUGGET * sills
        else:
            nugget_share = _ADDED_NUGGET
            text = tr(
                "Regularized the variogram with a nugget of {nugget:g}: so smooth a structure is unstable without one."
            )
            feedback.note(text.format(nugget=nugget_share))
        parts.append((Variogram(nugget_share, (structure,)), sills))
    parts.append((Variogram(1.0), nugget))
    return [(variogram, sills) for variogram, sills in parts if sills.any()]
