"""How well a variogram explains samples: restricted likelihood, and the errors of cross-validation."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from ..base.linear import cholesky
from ..base.parallel import slices
from ..data.search import Search, build_tree, nearest
from .covariance import Covariance
from .model import Variogram

_EXACT_UP_TO = 600
_TARGETS = 1600
_NEIGHBOURS = 20


@dataclass(frozen=True, eq=False)
class Evidence:
    """Samples arranged as `(sets, size)`, for judging models.

    A few hundred samples are one set, and the likelihood is exact. Of more, a fixed selection is
    each predicted from its nearest predecessors in a random order (Vecchia, 1988). The selection
    favours early samples, whose neighbours are far, so that long lags count as well as short.
    """

    points: np.ndarray
    values: np.ndarray
    error_variances: np.ndarray

    @classmethod
    def of(cls, coordinates: np.ndarray, values: np.ndarray, error_variances: np.ndarray) -> Evidence:
        count = len(values)
        if count <= _EXACT_UP_TO:
            return cls(coordinates[None] - coordinates.mean(axis=0), values[None], error_variances[None])
        order = np.random.default_rng(0).permutation(count)
        ranks = np.arange(_NEIGHBOURS, count)
        if len(ranks) > _TARGETS:
            ranks = np.unique(np.round(np.linspace(np.cbrt(_NEIGHBOURS), np.cbrt(count - 1), _TARGETS) ** 3)).astype(
                int
            )
        sets = []
        for stretch in np.split(ranks, np.flatnonzero(np.diff(np.log2(ranks).astype(int))) + 1):
            tree = build_tree(coordinates[order[: stretch[-1] + 1]])
            earlier = nearest(tree, tree.data[stretch, None], stretch, Search(_NEIGHBOURS))
            sets.append(order[np.column_stack([earlier, stretch])])
        chosen = np.concatenate(sets)
        return cls(coordinates[chosen] - coordinates[chosen[:, -1:]], values[chosen], error_variances[chosen])

    @property
    def terms(self) -> int:
        """How many predictions the likelihood is made of."""
        return self.values.shape[1] if len(self.values) == 1 else len(self.values)

    def _factor(self, model: Variogram, sets: slice) -> np.ndarray:
        covariance = Covariance.of(model, self.points.shape[-1])
        return cholesky(covariance.among(self.points[sets], model.nugget + self.error_variances[sets]))

    def _whitened(self, model: Variogram) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each prediction: its standard deviation, and the standardized errors of the values and of ones."""
        right = np.stack([self.values, np.ones_like(self.values)], axis=-1)
        if len(right) == 1:
            factor = self._factor(model, slice(None))[0]
            solved = solve_triangular(factor.T, right[0], trans="T", check_finite=False)
            return np.diag(factor), solved[:, 0], solved[:, 1]
        factor = np.concatenate([self._factor(model, sets) for sets in slices(len(right), 200)])
        for row in range(right.shape[1]):
            right[:, row] -= (factor[:, row, None, :row] @ right[:, :row])[:, 0]
            right[:, row] /= factor[:, row, row, None]
        return factor[:, -1, -1], right[:, -1, 0], right[:, -1, 1]

    def restricted_terms(self, model: Variogram) -> tuple[float, float]:
        """The log-determinant and the sum of squares in -2 log(restricted likelihood), for an unknown mean."""
        deviations, values, ones = self._whitened(model)
        precision = float(ones @ ones)
        squares = float(np.sum((values - ones * (ones @ values) / precision) ** 2))
        return float(2 * np.log(deviations).sum() + np.log(precision)), squares

    def held_out(self, model: Variogram) -> tuple[np.ndarray, np.ndarray]:
        """The errors and standard deviations of simple kriging at samples that it did not see."""
        if len(self.values) > 1:
            deviations, values, _ = self._whitened(model)
            return values * deviations, deviations
        factor = self._factor(model, slice(None))[0]
        inverse = solve_triangular(factor, np.eye(len(factor)), lower=True, check_finite=False)
        precision = np.sum(inverse**2, axis=0)
        return inverse.T @ (inverse @ self.values[0]) / precision, precision**-0.5
