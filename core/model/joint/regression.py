"""Weighted regression of one variable on others at the same places."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...base.language import tr
from ..variable import Variable

SAME_CORRELATION = 5.01e-4  # as far as the log shows one
FEWEST_PAIRS = 5
_MOST_ERROR = 0.8  # of a variable's variance; correcting for more would blow the slopes up
_STRONGEST = 0.999


@dataclass(frozen=True, eq=False)
class Regression:
    """A regression on predictors with a mean of 0 and a variance of 1 over the whole area.

    `correlation` is the multiple one, signed if there is one predictor, and `variance` is that of the
    variable where it has all predictors. The samples are `typical` if they show each predictor's mean
    and variance within chance.
    """

    intercept: float
    slopes: np.ndarray
    correlation: float
    variance: float
    typical: bool


def regress(predictors: np.ndarray, variable: Variable, predictor_errors: np.ndarray | float = 0.0) -> Regression:
    """Regress the scores on `predictors` `(samples, predictors)`, over the samples that have them all.

    Measurement errors would weaken the relation, so their variances are taken out first.
    """
    both = np.isfinite(predictors).all(axis=1)
    if both.sum() < FEWEST_PAIRS + predictors.shape[1] - 1:
        raise InputError(
            tr(
                "Only {count} samples of '{name}' have the other variables too, which is too few to relate them. "
                "Check the overlap, or give CORRELATION or a VARIOGRAM with matrices."
            ).format(count=both.sum(), name=variable.samples.name)
        )
    table, weights = np.column_stack([predictors, variable.scores])[both], variable.weights[both]
    errors = np.column_stack([np.broadcast_to(predictor_errors, predictors.shape), variable.error_variances])[both]
    means, covariance = np.average(table, axis=0, weights=weights), np.cov(table.T, aweights=weights, ddof=0)
    covariance -= np.diag(np.minimum(np.average(errors, axis=0, weights=weights), _MOST_ERROR * np.diag(covariance)))
    slopes, variance = np.linalg.lstsq(covariance[:-1, :-1], covariance[:-1, -1], rcond=1e-8)[0], covariance[-1, -1]
    explained = slopes @ covariance[:-1, -1] / variance if variance > 0 else 0.0
    # Errors' variances are only estimates, so some of the variance is left unexplained whatever they say.
    strongest = np.sqrt(1 - min(errors[:, -1].mean() / (variance or 1) / np.sqrt(both.sum()), 0.5))
    correlation = min(np.sqrt(max(explained, 0)), strongest, _STRONGEST) * (
        np.sign(slopes[0]) if len(slopes) == 1 else 1
    )
    chance = 3 * np.sqrt(np.sum(weights**2)) / weights.sum()
    typical = np.all(np.abs(means[:-1]) < chance) and np.all(np.abs(np.diag(covariance)[:-1] - 1) < np.sqrt(2) * chance)
    return Regression(
        float(means[-1] - means[:-1] @ slopes), slopes, float(correlation), float(variance), bool(typical)
    )


def covered_share(found: Regression, variable: Variable) -> float:
    """The variance that a regression on some of the variable's samples leaves, as a share of that of all."""
    return (1 - found.correlation**2) * found.variance / variable.variance
