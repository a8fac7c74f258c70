"""The posteriors of coregionalized variables, each given the rasters and the better-known variables.

A variable's *scores* are its transformed values. They are *uncertain* if its transform is inferred, or if a sample is
only an interval, as a non-detect is, or has an error that is not Gaussian in the scores. Its *posterior* is then the
distribution of its transform and its scores, given the samples.

A variable may be sampled only where another is high. Its own samples then say little of its histogram, and only its
relation to the other shows where they lie in it. So the variables are taken in turn, the best known first, and each is
inferred under the Gaussian distribution that the rasters and the earlier variables leave it.

1. `with_stand_ins` makes scores that a coregionalization can be fitted to. A *stand-in* is the Gaussian measurement
   that tells the field the same as an uncertain sample.
2. `infer_in_turn` finds the posteriors under that coregionalization.
3. `draw_in_turn` draws from them for each realization.

`Joint` lists the distinct *places* of all samples, and its `rows` give the place of each sample of each variable. A
`Drift` holds the scores' known mean, and the `columns` of a trend whose coefficients are unknown. A posterior's
`central()` gives a typical transform and typical scores, and its `variances` are those of the scores' errors.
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

# All of these are judgements.
_LEAST_COVERAGE = 0.9  # the share of the samples that a raster must have, to serve as their trend
_MOST_DEPENDENT = 2000  # samples of one variable; more are inferred alone, since each round factors their covariance
_NEARLY_ALL_PLACES = 0.9  # a variable that has this share of them was not sampled only where others are high


def _best_known_first(joint: Joint) -> list[int]:
    """Return the variables' numbers by falling count of samples, and among equals by that of samples not censored."""

    def counts(index: int) -> tuple[int, int]:
        variable = joint.variables[index]
        return len(variable.samples), int(np.count_nonzero(~variable.observations.limits))

    return sorted(range(len(joint.variables)), key=counts, reverse=True)


def _is_uncertain(variable: Variable) -> bool:
    """Return whether the variable's transform is inferred, or some of its scores are only first guesses."""
    return variable.inferred or bool(variable.loose.any())


def _sample_surface(values: np.ndarray) -> Surface:
    """Return a surface that has `values` at the samples and is never read elsewhere. It counts as one that varies."""
    return replace(Surface.constant(0.0), nodes=np.zeros(1), samples=values)


def with_stand_ins(
    joint: Joint, given_variogram: Variogram | None, job: Job, feedback: Feedback
) -> tuple[Joint, dict[int, Variogram]]:
    """Return the joint with scores that a coregionalization can be fitted to, and the variograms that gave them.

    Each uncertain variable is modelled alone, with the rasters and the variables before it as a trend. Its residual has
    the `given_variogram`, or else a fitted one, and those are returned by the variable's number. A variable stays as it
    is if it is not uncertain, or has too few samples for the fit.
    """
    job = replace(job.with_settings(snap=False, kriging="simple"), left_out=False)
    feedback = feedback.muted()
    variables = list(joint.variables)
    variograms = {}
    columns = [raster.samples for raster in joint.secondaries]  # what a trend can use so far, each `(places,)`
    for index in _best_known_first(joint):
        variable = variables[index]
        rows = joint.rows[index]
        if _is_uncertain(variable) and (given_variogram is not None or len(rows) >= FEWEST_SAMPLES):
            predictors = _usable_predictors(columns, rows)
            terms = (Surface.constant(1.0), *(_sample_surface(predictor[rows]) for predictor in predictors))
            drift = replace(Drift.constant(0.0 if predictors else variable.mean), columns=terms)
            variograms[index] = residual_variogram(given_variogram, variable, drift, job, feedback)
            model = FieldModel.of(variable, drift, variograms[index], job, feedback)
            variable = _with_typical_scores(model, predictors)
            variables[index] = variable
        if len(rows):
            columns.append(_scores_at_all_places(joint, variable, rows, variograms.get(index), job, feedback))
    return replace(joint, variables=tuple(variables)), variograms


def _usable_predictors(columns: list[np.ndarray], rows: np.ndarray) -> list[np.ndarray]:
    """Return those standardized `columns` `(places,)` that have a value at nearly all `rows`, with 0 in their gaps.

    The list is empty unless there are over two rows for each thing to estimate: the slopes, the mean and the variance.
    """
    predictors = [np.nan_to_num(column) for column in columns if np.isfinite(column[rows]).mean() >= _LEAST_COVERAGE]
    return predictors if len(rows) > 2 * (len(predictors) + 2) else []


def _with_typical_scores(model: FieldModel, predictors: list[np.ndarray]) -> Variable:
    """Return the model's variable with its posterior's typical scores, which are stand-ins for uncertain samples.

    An inferred transform leaves their level and scale open, so they are given a mean of 0 and a variance of 1 over the
    whole area. `predictors` are the standardized terms of the model's trend, each `(places,)`. With those, the area's
    mean is the trend's intercept, and its variance is b' R b plus the residual's sill, for the slopes b and the
    predictors' correlations R. Without, the scores are only centred.
    """
    variable = model.variable
    _, scores = model.posterior.central()
    error_variances = model.posterior.variances
    if not variable.inferred:
        return replace(variable, scores=scores, error_variances=error_variances)
    if predictors:
        mean, *slopes = model.drift.estimator @ scores  # the trend's coefficients, by generalized least squares
        trend_variance = float(np.sum(np.outer(slopes, slopes) * np.corrcoef(predictors)))
        std = np.sqrt(trend_variance + model.variogram.sill)
    else:
        mean = np.average(variable.scores, weights=variable.weights)
        std = 1.0
    return replace(variable, scores=(scores - mean) / std, error_variances=error_variances / std**2)


def _scores_at_all_places(
    joint: Joint, variable: Variable, rows: np.ndarray, variogram: Variogram | None, job: Job, feedback: Feedback
) -> np.ndarray:
    """Return the variable's standardized scores as `(places,)`, without gaps. Its samples are at the places `rows`.

    Where it has no sample, or only a noisy one, the score is kriged with the shape of `variogram`. Without a variogram,
    a noisy score stays as it is, and a missing one is 0.
    """
    std = np.sqrt(variable.variance)
    scores = (variable.scores - variable.mean) / std
    errors = variable.error_variances / std**2
    column = np.zeros(len(joint.places))
    column[rows] = scores
    inexact_places = np.setdiff1d(np.arange(len(column)), rows[errors == 0])
    if len(inexact_places) and variogram is not None:
        sites = Sites.off_nodes(joint.places[rows], errors)
        # This is simple kriging, about a mean of zero.
        kriging = PointKriging(variogram.scaled(1 / variogram.sill), sites, False, job.settings.threads)
        estimates, _ = kriging.krige_at(joint.places[inexact_places], scores[:, None], feedback)
        column[inexact_places] = estimates[:, 0]
    return column


@dataclass(frozen=True, eq=False)
class DependentPosterior:
    """One variable's posterior, and how it moves with the draws of the variables before it.

    Attributes
    ----------
    index
        The variable's number.
    posterior
        That of its transform and scores, given the typical scores of the earlier variables.
    earlier_indices
        The numbers of the variables that it depends on, in rising order.
    weights
        `(its samples, their samples)`. The expected value of its scores moves by these times the departures of their
        scores from the typical ones. The columns run variable after variable, and within each by place.
    typical_scores
        Its own typical scores, one for each sample.
    """

    index: int
    posterior: Posterior
    earlier_indices: tuple[int, ...]
    weights: np.ndarray
    typical_scores: np.ndarray


def infer_in_turn(
    joint: Joint, model: Coregionalization, parts: Parts, job: Job, feedback: Feedback
) -> tuple[Joint, tuple[DependentPosterior, ...]]:
    """Return the joint under typical transforms, and each variable's posterior in the order in which they are drawn.

    `parts` is the `model` as pairs of a variogram and a matrix of sills. The prior of an uncertain variable's scores is
    their cokriging from the rasters and the earlier variables. With nothing before it, or too many samples, the prior
    comes from its own mean and variogram alone.
    """
    variables = list(joint.variables)
    variable_count = len(variables)
    # What is known so far, `(places, variables + rasters)`, about the means. At first that is only the rasters.
    known_scores = joint.table()
    known_scores[:, :variable_count] = np.nan
    known_errors = np.zeros((len(joint.places), model.variables))

    posteriors: list[DependentPosterior] = []
    for index in _best_known_first(joint):
        variable = variables[index]
        rows = joint.rows[index]
        variable_feedback = joint.feedback_about(index, feedback)
        is_known = np.isfinite(known_scores)

        # The prior of the scores is a mean, the drift, plus a Gaussian field.
        field: SampleField | DenseField
        if _is_uncertain(variable) and is_known.any() and _check_few_enough(joint, index, variable_feedback):
            # The others may explain a skew that would otherwise be taken for a floor at zero.
            variable = variable.with_floor_beside(np.nan_to_num(known_scores[rows][:, is_known.any(axis=0)]))
            weights, field = _cokrige_from_others(joint, index, known_scores, known_errors, parts, feedback)
            cokriged = product(weights, known_scores.T[is_known.T][:, None])[:, 0]
            drift = Drift(_sample_surface(variable.mean + cokriged))
            weights = weights[:, : is_known[:, :variable_count].sum()]  # the rasters are the same in every draw
        else:
            field = SampleField(model.direct(index), Sites.off_nodes(joint.places[rows], np.zeros(len(rows))))
            drift = Drift.constant(variable.mean)
            weights = np.zeros((len(rows), 0))
        if variable.inferred or variable.observations.limits.any() or job.settings.ordinary:
            drift = drift.with_unknown_level()

        variable, posterior = infer(variable, drift.prior(field, len(rows)), variable_feedback, draws=not job.left_out)
        _, scores = posterior.central()
        law = posterior.drawn_law  # the scores' factored Gaussian distribution, or `None` if nothing is uncertain
        if law is not None and drift.columns and job.settings.mean is None:
            # The unknown level, by generalized least squares, corrects the variable's mean.
            level = drift.estimated(scores, law.factor).estimator @ drift.standardized(scores)
            variable = replace(variable, mean=variable.mean + float(level[0]))

        earlier_indices = sorted(earlier.index for earlier in posteriors) if weights.size else []
        posteriors.append(
            DependentPosterior(
                index=index,
                posterior=posterior,
                earlier_indices=tuple(earlier_indices),
                weights=weights,
                typical_scores=scores,
            )
        )
        known_scores[rows, index] = scores - variable.mean
        known_errors[rows, index] = posterior.variances
        variables[index] = variable
    return replace(joint, variables=tuple(variables)), tuple(posteriors)


def _check_few_enough(joint: Joint, index: int, feedback: Feedback) -> bool:
    """Return whether variable `index` has few enough samples to be inferred given the others.

    If it has too many, warn of a possible bias, unless it was sampled at nearly all places.
    """
    sample_count = len(joint.rows[index])
    if sample_count <= _MOST_DEPENDENT:
        return True
    if sample_count < _NEARLY_ALL_PLACES * len(joint.places):
        text = tr(
            "With over {most:,} samples, the histogram of the area is estimated without the other variables. If those "
            "guided where you sampled, the maps are biased; then set TRANSFORM to logarithm or none."
        )
        feedback.warn(text.format(most=_MOST_DEPENDENT))
    return False


def _cokrige_from_others(
    joint: Joint, index: int, known_scores: np.ndarray, known_errors: np.ndarray, parts: Parts, feedback: Feedback
) -> tuple[np.ndarray, DenseField]:
    """Return the weights of simple cokriging of the samples of variable `index`, and the field of its errors.

    It is cokriged from the entries of `known_scores` `(places, variables + rasters)` that are not NaN, whose errors
    have the variances `known_errors`, under the covariance `parts`. The weights W are `(samples, entries)`, with the
    entries column after column. The errors' covariance is C(samples, samples) - W C(entries, samples).
    """
    rows = joint.rows[index]
    known_columns, known_places = np.nonzero(np.isfinite(known_scores.T))
    known_count = len(known_places)
    # The covariance matrix has the known entries first, and then the variable's samples.
    observations = Observations(
        np.append(known_places, rows),
        np.append(known_columns, np.full(len(rows), index)),
        np.pad(known_errors[known_places, known_columns], (0, len(rows))),
    )
    covariance = observation_matrix(parts, joint.places, observations, feedback)
    entries, samples = slice(known_count), slice(known_count, None)
    no_unknown_means = np.zeros((known_count, 0))
    system = DualSystem.of(covariance[entries, entries].copy(), no_unknown_means, feedback)
    weights = system.solve(covariance[entries, samples])[0].T  # the second result is for unknown means
    return weights, DenseField(covariance[samples, samples] - product(weights, covariance[entries, samples]))


def draw_in_turn(
    posteriors: tuple[DependentPosterior, ...], joint: Joint, deviates: Callable[[int, int], np.ndarray]
) -> list[tuple[list[Transform], np.ndarray]]:
    """Draw from each of the `posteriors`, given the draws of those before it.

    `deviates(index, count)` must give standard normal deviates `(count, draws)` for the variable with that number. The
    result has a pair for each variable, by number: a transform for each draw, and the scores `(samples, draws)`. A
    variable that is not uncertain has one draw, which serves for all.
    """
    draws: dict[int, tuple[list[Transform], np.ndarray]] = {}
    departures: dict[int, np.ndarray] = {}  # from the typical scores, in the order of the places
    for dependent in posteriors:
        index = dependent.index
        deviate_count = dependent.posterior.deviate_count
        variable_deviates = deviates(index, deviate_count).astype(float) if deviate_count else np.zeros((0, 1))
        mean_shifts = None
        if dependent.earlier_indices and deviate_count:
            every_draw = np.zeros(variable_deviates.shape[1])  # adding it repeats a single draw for all
            earlier_departures = [departures[earlier] + every_draw for earlier in dependent.earlier_indices]
            mean_shifts = product(dependent.weights, np.vstack(earlier_departures))
        transforms, scores = dependent.posterior.draw(variable_deviates, mean_shifts)
        draws[index] = transforms, scores
        departures[index] = (scores - dependent.typical_scores[:, None])[np.argsort(joint.rows[index])]
    return [draws[index] for index in sorted(draws)]
