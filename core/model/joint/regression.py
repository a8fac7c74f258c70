"""Weighted regression of one variable on others at the same places.

Cosimulation must know how strongly a variable follows the rasters and the other variables. Clustered samples would
bias that, and measurement errors would weaken it. So the regression uses the declustering weights, and takes the
errors' variances out. What is regressed are the variable's *scores*, its transformed values.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...base.language import tr
from ..variable import Variable

SAME_CORRELATION = 5.01e-4  # the log shows three decimals, so one copied from it is off by no more than this

# All of these are judgements.
FEWEST_PAIRS = 5  # samples that have a predictor too; each further predictor needs one more
_MOST_ERROR = 0.8  # of a variable's variance; correcting for more would blow the slopes up
_STRONGEST = 0.999  # of a correlation, so that a residual always remains
_MOST_RESERVED = 0.5  # of the variance, which counts as unexplained because the errors' size is uncertain
_CHANCE = 3  # standard errors, within which the samples are typical
_COLLINEAR = 1e-8  # of the largest singular value; weaker combinations of the predictors are left out


@dataclass(frozen=True, eq=False)
class Regression:
    """A regression of scores on predictors that have a mean of 0 and a variance of 1 over the whole area.

    Attributes
    ----------
    intercept
        The score where all predictors are 0, which is the mean over the whole area.
    slopes
        One for each predictor.
    correlation
        The multiple correlation. With one predictor it has the sign of the slope.
    variance
        That of the scores, without their errors, among the samples that have all predictors.
    typical
        Whether those samples show each predictor's mean of 0 and variance of 1, within chance.
    """

    intercept: float
    slopes: np.ndarray
    correlation: float
    variance: float
    typical: bool


def regress(predictors: np.ndarray, variable: Variable, predictor_errors: np.ndarray | float = 0.0) -> Regression:
    """Regress the variable's scores on `predictors` `(samples, predictors)`, over the samples where none is NaN.

    The slopes solve Cxx b = Cxy, for the weighted covariances less the mean variance of each column's errors.
    `predictor_errors` are the variances of the predictors' errors, in the same shape or one for all. Raises
    `InputError` if too few samples have all predictors.
    """
    is_complete = np.isfinite(predictors).all(axis=1)
    count = is_complete.sum()
    if count < FEWEST_PAIRS + predictors.shape[1] - 1:
        text = tr(
            "Only {count} samples of '{name}' have the other variables too, which is too few to relate them. "
            "Check the overlap, or give CORRELATION or a VARIOGRAM with matrices."
        )
        raise InputError(text.format(count=count, name=variable.samples.name))

    # Both tables have a column for each predictor, and a last one for the variable.
    table = np.column_stack([predictors, variable.scores])[is_complete]
    predictor_errors = np.broadcast_to(predictor_errors, predictors.shape)
    errors = np.column_stack([predictor_errors, variable.error_variances])[is_complete]
    weights = variable.weights[is_complete]
    means = np.average(table, axis=0, weights=weights)
    covariance = np.cov(table.T, aweights=weights, ddof=0)
    mean_errors = np.average(errors, axis=0, weights=weights)
    covariance -= np.diag(np.minimum(mean_errors, _MOST_ERROR * np.diag(covariance)))
    slopes = np.linalg.lstsq(covariance[:-1, :-1], covariance[:-1, -1], rcond=_COLLINEAR)[0]

    variance = covariance[-1, -1]
    explained_share = slopes @ covariance[:-1, -1] / variance if variance > 0 else 0.0
    # The errors' variances are only estimates, so some of the variance is left unexplained whatever they say.
    reserved_share = min(errors[:, -1].mean() / (variance or 1) / np.sqrt(count), _MOST_RESERVED)
    correlation = min(np.sqrt(max(explained_share, 0)), np.sqrt(1 - reserved_share), _STRONGEST)
    if len(slopes) == 1:
        correlation = correlation * np.sign(slopes[0])

    # A weighted mean of standard values has the standard error √Σw² / Σw, and their variance has √2 times that.
    tolerance = _CHANCE * np.sqrt(np.sum(weights**2)) / weights.sum()
    has_typical_means = np.all(np.abs(means[:-1]) < tolerance)
    has_typical_variances = np.all(np.abs(np.diag(covariance)[:-1] - 1) < np.sqrt(2) * tolerance)
    return Regression(
        intercept=float(means[-1] - means[:-1] @ slopes),
        slopes=slopes,
        correlation=float(correlation),
        variance=float(variance),
        typical=bool(has_typical_means and has_typical_variances),
    )


def unexplained_share(regression: Regression, variable: Variable) -> float:
    """Return the variance that a `regression` on some of the variable's samples leaves, as a share of that of all.

    It differs from 1 - ρ² if those samples vary less than the whole, as where a raster covers only the rich ground.
    """
    return (1 - regression.correlation**2) * regression.variance / variable.variance
