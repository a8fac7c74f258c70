"""Fitting a linear model of coregionalization that is positive semi-definite by construction.

In that model several variables share some structures, and the nugget and each structure have a matrix of sills between
the variables. Sills that are fitted one by one need not form a valid covariance. So each matrix is written as F Fᵀ,
and the entries of all the factors F are fitted together, by restricted likelihood.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
from scipy.optimize import minimize
from scipy.spatial import cKDTree

from ...base.feedback import Feedback
from ...base.linear import DualSystem
from ..covariance import Covariance
from ..model import Coregionalization, Structure, Variogram, unit_variograms
from .family import round_significant

# All these numbers are judgements.
_MOST_STRUCTURES = 3
_DISTINCT_RANGES = 1.8  # the ratio of ranges above which two structures count as different
_MOST_VALUES = 1000  # of all variables together, since each step of the fit inverts their covariance matrix
_PLACES_PER_PICK = 1.5  # a picked place brings its neighbour, but some of those are picked themselves or come twice
_FEWEST_PICKS = 10  # for each variable
_SILL_PRIOR = 16.0  # samples' worth of belief in each variable's stated variance
_LEAST_NUGGET = 1e-3  # of each variable's variance, which keeps the covariance matrix invertible
_SEARCH_OPTIONS = {"maxiter": 60, "ftol": 1e-5}  # the sills are rounded to three digits, so a rough optimum will do
_SHRINK_STEP = 0.998  # the factor on the cross sills, each time that their rounding is not valid


def basic_structures(models: Sequence[Variogram]) -> list[Structure]:
    """Choose a few structures for the variables to share, from their own `models`, and give each a sill of 1.

    Earlier models have the first pick, and a structure is passed over if its range is like that of one already chosen.
    The result has the shortest major range first.
    """
    chosen: list[Structure] = []
    for model in models:
        for structure in model.structures:
            is_distinct = all(_range_ratio(structure, other) > _DISTINCT_RANGES for other in chosen)
            if is_distinct and len(chosen) < _MOST_STRUCTURES:
                chosen.append(replace(structure, sill=1.0))
    return sorted(chosen, key=lambda structure: structure.ranges[0])


def _range_ratio(first: Structure, second: Structure) -> float:
    """Return the ratio, 1 or more, between the geometric means of two structures' ranges."""
    return np.exp(abs(np.log(first.ranges).mean() - np.log(second.ranges).mean()))


def fit_coregionalization(
    coordinates: np.ndarray,
    table: np.ndarray,
    error_variances: np.ndarray,
    variances: np.ndarray,
    structures: Sequence[Structure],
    feedback: Feedback,
) -> Coregionalization:
    """Fit the matrices of sills of a nugget and of some structures, and round them.

    Parameters
    ----------
    coordinates
        `(places, dimensions)`.
    table
        `(places, variables)`, the values, with NaN for a gap. The variables need not share places, and each has an
        unknown mean.
    error_variances
        Those of the values, laid out as `table`. They are no part of the model.
    variances
        `(variables,)`, toward which a weak prior pulls the total sills.
    structures
        The shapes and ranges, which stay as they are. Each has a sill of 1.
    feedback
        Can cancel.
    """
    # The known values stand in one vector, each in units of its variable's standard deviation.
    variable_count = table.shape[1]
    places = _places_to_fit(coordinates, np.isfinite(table))
    place_of_value, variable_of_value = np.nonzero(np.isfinite(table[places]))
    values = (table[places] / np.sqrt(variances))[place_of_value, variable_of_value]
    error_matrix = np.diag((error_variances[places] / variances)[place_of_value, variable_of_value])
    indicators = (variable_of_value[:, None] == np.arange(variable_count)).astype(float)  # (values, variables)

    correlations = []  # between the values' places, under the nugget and under each structure
    for unit in unit_variograms(structures):
        covariance = Covariance.of(unit, coordinates.shape[1])
        correlations.append(covariance.among(coordinates[places], unit.nugget)[np.ix_(place_of_value, place_of_value)])
    factors_shape = (len(correlations), variable_count, variable_count)

    def sills_of(vector: np.ndarray) -> np.ndarray:
        """Return the matrices F Fᵀ, the nugget's first, from the `vector` of all entries of their factors."""
        factors = vector.reshape(factors_shape)
        sills = factors @ factors.swapaxes(1, 2)
        sills[0] += _LEAST_NUGGET * np.eye(variable_count)
        return sills

    def deviance_and_gradient(vector: np.ndarray) -> tuple[float, np.ndarray]:
        """Return -2 log(restricted likelihood) plus the prior, and its gradient in `vector`, both for each value.

        For the values z, their covariance matrix C and the indicators X, the first is log |C| + log |Xᵀ C⁻¹ X| +
        zᵀ P z, where P = C⁻¹ - C⁻¹ X (Xᵀ C⁻¹ X)⁻¹ Xᵀ C⁻¹. Its derivative in C is P - P z zᵀ P.
        """
        feedback.check()
        sills = sills_of(vector)
        terms = (correlation * (indicators @ matrix @ indicators.T) for correlation, matrix in zip(correlations, sills))
        # Its `factor` is Cholesky's of C, its `solved_drift` is C⁻¹ X, and its `mean_covariance` is (Xᵀ C⁻¹ X)⁻¹.
        system = DualSystem.of(reduce(np.add, terms, error_matrix), indicators)
        solved = system.solve(values[:, None])[0]  # P z
        total_sills = np.einsum("sii->i", sills)

        log_determinant = 2 * np.log(np.diag(system.factor)).sum() - np.linalg.slogdet(system.mean_covariance)[1]
        deviance = log_determinant + values @ solved[:, 0]
        deviance += _SILL_PRIOR * np.sum(np.log(total_sills) + 1 / total_sills)

        # The chain rule leads from C to each matrix of sills, and from that to its factor.
        by_covariance = (
            system.inverse() - system.solved_drift @ system.mean_covariance @ system.solved_drift.T - solved @ solved.T
        )
        by_sills = np.array([indicators.T @ (by_covariance * correlation) @ indicators for correlation in correlations])
        by_sills += _SILL_PRIOR * np.diag(1 / total_sills - total_sills**-2.0)
        by_factors = 2 * (by_sills @ vector.reshape(factors_shape))
        return float(deviance) / len(values), by_factors.ravel() / len(values)

    # At the start the variables are independent, and the nugget and the structures have equal shares.
    start = np.tile(np.eye(variable_count), (len(correlations), 1, 1)) / np.sqrt(len(correlations))
    solution = minimize(deviance_and_gradient, start.ravel(), jac=True, method="L-BFGS-B", options=_SEARCH_OPTIONS)
    scales = np.sqrt(np.outer(variances, variances))
    nugget, *sills = (_round_sills(matrix * scales) for matrix in sills_of(solution.x))
    return Coregionalization(nugget, tuple(sills), tuple(structures))


def _places_to_fit(coordinates: np.ndarray, has_value: np.ndarray) -> np.ndarray:
    """Return the numbers of the places that the fit uses, given which `has_value` `(places, variables)`.

    If there are too many values, each variable picks some of its places at random, with a fixed seed. Each pick brings
    its nearest neighbour with that variable, since close pairs are what tells the nugget.
    """
    place_count, variable_count = has_value.shape
    if has_value.sum() <= _MOST_VALUES:
        return np.arange(place_count)
    affordable_places = _MOST_VALUES / has_value.sum(axis=1).mean()
    picks = max(int(affordable_places / variable_count / _PLACES_PER_PICK), _FEWEST_PICKS)
    generator = np.random.default_rng(0)
    by_variable = []
    for has_variable in has_value.T:
        shuffled = generator.permutation(np.flatnonzero(has_variable))
        _, pick_and_neighbour = cKDTree(coordinates[shuffled]).query(coordinates[shuffled[:picks]], 2)
        by_variable.append(shuffled[pick_and_neighbour].ravel())
    return np.unique(np.concatenate(by_variable))


def _round_sills(matrix: np.ndarray) -> tuple[tuple[float, ...], ...]:
    """Round a matrix of sills to three significant digits. Its cross sills shrink until it is still semi-definite."""
    diagonal = np.diag(np.diag(matrix))
    cross_sills = (matrix + matrix.T) / 2 - diagonal
    shrink = 1.0
    while True:
        rounded = np.vectorize(round_significant)(diagonal + shrink * cross_sills)
        scale = np.sqrt(np.diag(rounded)) + 1e-300  # a sill may be 0
        if np.linalg.eigvalsh(rounded / scale / scale[:, None])[0] >= 0:
            return tuple(map(tuple, rounded.tolist()))
        shrink *= _SHRINK_STEP
