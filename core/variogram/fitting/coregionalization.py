"""Fitting a linear model of coregionalization that is positive semi-definite by construction."""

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
from ..model import Coregionalization, Structure, Variogram
from .family import significant

_MOST_VALUES = 1000
_MOST_STRUCTURES = 3
_DISTINCT_RANGES = 1.8
_SILL_PRIOR = 16.0  # samples' worth of belief in each variable's stated variance


def basic_structures(models: Sequence[Variogram]) -> list[Structure]:
    """The structures of the variables' own models, the first's before the others, less those of like range."""
    chosen: list[Structure] = []
    for part in (part for model in models for part in model.structures):
        ratios = [np.exp(abs(np.log(part.ranges).mean() - np.log(other.ranges).mean())) for other in chosen]
        if len(chosen) < _MOST_STRUCTURES and min(ratios, default=np.inf) > _DISTINCT_RANGES:
            chosen.append(replace(part, sill=1.0))
    return sorted(chosen, key=lambda part: part.ranges[0])


def fit_coregionalization(
    coordinates: np.ndarray,
    table: np.ndarray,
    error_variances: np.ndarray,
    variances: np.ndarray,
    structures: Sequence[Structure],
    feedback: Feedback,
) -> Coregionalization:
    """The sills of `structures` and a nugget, by restricted likelihood; `table` is `(places, variables)`.

    Each matrix is fitted as its own factor times its transpose. The variables need not share places: NaN is a gap.
    `error_variances` are laid out as `table`, and are no part of the model.
    """
    count = table.shape[1]
    chosen = _some_places(coordinates, np.isfinite(table))
    sites, variables = np.nonzero(np.isfinite(table[chosen]))
    values = (table[chosen] / np.sqrt(variances))[sites, variables]
    errors = np.diag((error_variances[chosen] / variances)[sites, variables])
    drift = (variables[:, None] == np.arange(count)).astype(float)
    parts = [Variogram(1.0), *(Variogram(0.0, (part,)) for part in structures)]
    shapes = [
        Covariance.of(part, coordinates.shape[1]).among(coordinates[chosen], part.nugget)[np.ix_(sites, sites)]
        for part in parts
    ]

    def sills_of(vector: np.ndarray) -> np.ndarray:
        factors = vector.reshape(len(parts), count, count)
        sills = factors @ factors.swapaxes(1, 2)
        sills[0] += 1e-3 * np.eye(count)
        return sills

    def deviance(vector: np.ndarray) -> tuple[float, np.ndarray]:
        feedback.check()
        sills = sills_of(vector)
        terms = (shape * (drift @ matrix @ drift.T) for shape, matrix in zip(shapes, sills))
        system = DualSystem.of(reduce(np.add, terms, errors), drift)
        solved = system.solve(values[:, None])[0]
        slope = (
            system.inverse() - system.solved_drift @ system.mean_covariance @ system.solved_drift.T - solved @ solved.T
        )
        total = np.einsum("sii->i", sills)
        value = (
            2 * np.log(np.diag(system.factor)).sum()
            - np.linalg.slogdet(system.mean_covariance)[1]
            + values @ solved[:, 0]
        )
        value += _SILL_PRIOR * np.sum(np.log(total) + 1 / total)
        slopes = np.array([drift.T @ (slope * shape) @ drift for shape in shapes]) + _SILL_PRIOR * np.diag(
            1 / total - total**-2.0
        )
        return float(value) / len(values), 2 * (slopes @ vector.reshape(sills.shape)).ravel() / len(values)

    start = np.tile(np.eye(count), (len(parts), 1, 1)) / np.sqrt(len(parts))
    found = minimize(deviance, start.ravel(), jac=True, method="L-BFGS-B", options={"maxiter": 60, "ftol": 1e-5})
    nugget, *sills = (_rounded(matrix * np.sqrt(np.outer(variances, variances))) for matrix in sills_of(found.x))
    return Coregionalization(nugget, tuple(sills), tuple(structures))


def _some_places(coordinates: np.ndarray, known: np.ndarray) -> np.ndarray:
    """All places, or for each variable some at random, each with its nearest neighbour."""
    if known.sum() <= _MOST_VALUES:
        return np.arange(len(known))
    generator, chosen = np.random.default_rng(0), []
    count = max(int(_MOST_VALUES / known.sum(axis=1).mean() / known.shape[1] / 1.5), 10)
    for column in known.T:
        places = generator.permutation(np.flatnonzero(column))
        chosen.append(places[cKDTree(coordinates[places]).query(coordinates[places[:count]], 2)[1]].ravel())
    return np.unique(np.concatenate(chosen))


def _rounded(matrix: np.ndarray) -> tuple[tuple[float, ...], ...]:
    """Three significant digits, with the cross sills shrunk as far as the rounding needs."""
    diagonal, shrink = np.diag(np.diag(matrix)), 1.0
    while True:
        result = np.vectorize(significant)(diagonal + shrink * ((matrix + matrix.T) / 2 - diagonal))
        scale = np.sqrt(np.diag(result)) + 1e-300
        if np.linalg.eigvalsh(result / scale / scale[:, None])[0] >= 0:
            return tuple(map(tuple, result.tolist()))
        shrink *= 0.998
