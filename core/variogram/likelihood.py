"""How well a variogram explains samples: their covariance factored, its likelihood, and cross-validation."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Callable

import numpy as np
from scipy.linalg import solve_triangular
from scipy.sparse import csr_matrix

from ..base.blas import factor_in_place, product
from ..base.linear import LEAST_JITTER, cholesky
from ..base.parallel import ordered_map, slices
from ..data.search import build_tree, nearest_earlier
from .covariance import Covariance
from .model import Variogram
from .pairs import PointPairs

# A fit tries hundreds of models, so it takes a selection; one model can afford all samples.
_EXACT_IN_A_FIT, _TARGETS_IN_A_FIT = 600, 1600
_NEIGHBOURS = 20
_BYTES_AT_ONCE = 2_880_000  # of the sets' matrices, which then stay in the cache
_ROWS_AT_ONCE = 128  # of a dense matrix, likewise
_REMEMBERED_SETS = 50_000  # whose covariances take 84 MB
# A nugget of this share of the sill keeps float32's error in a weight near 1e-5, far below that of the sparse factor.
_STEADYING_NUGGET, _SETS_IN_FLOAT64 = 0.02, 5000


@dataclass(frozen=True, eq=False)
class Factor:
    """Each of some samples predicted from those before it, with the standard `deviations` of the errors.

    It holds the Cholesky factor of the samples' covariance, or else the `sparse` inverse of one.
    """

    deviations: np.ndarray
    lower: np.ndarray | None = None
    sparse: Any = None

    @property
    def precision_needed(self) -> type:
        """Float32, unless near-redundant samples make the coefficients so large that they would cancel badly."""
        pivots = self.deviations**2
        return np.float32 if pivots.min() > 2e-3 * pivots.max() else np.float64

    def whiten(self, columns: np.ndarray) -> np.ndarray:
        """The standardized errors `(predictions, k)` of `columns` `(samples, k)`, which are independent."""
        if self.lower is None:
            return self.sparse @ columns
        return solve_triangular(self.lower.T, columns, trans="T", check_finite=False)

    def unwhiten(self, columns: np.ndarray) -> np.ndarray:
        """The transpose of `whiten`, so that one after the other divides by the covariance."""
        if self.lower is None:
            return self.sparse.T @ columns
        return solve_triangular(self.lower.T, columns, check_finite=False)

    def precision(self) -> Any:
        """The inverse of the covariance, dense or sparse."""
        if self.lower is None:
            return (self.sparse.T @ self.sparse).tocsr()
        return self.unwhiten(self.whiten(np.eye(len(self.lower))))

    def contrasts(self, values: np.ndarray, trend: np.ndarray) -> tuple[float, np.ndarray]:
        """The log-determinant in -2 log(restricted likelihood), and the whitened `values` less their fitted `trend`."""
        trend, values = (self.whiten(part.reshape(len(part), -1)) if part.size else part for part in (trend, values))
        information = trend.T @ trend
        rest = values - product(trend, np.linalg.solve(information, product(trend.T, values)))
        return float(2 * np.log(self.deviations).sum() + np.linalg.slogdet(information)[1]), rest

    def held_out(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The errors and standard deviations of simple kriging at samples that it did not see."""
        if self.lower is None:
            return self.sparse @ values * self.deviations, self.deviations
        inverse = solve_triangular(self.lower, np.eye(len(values)), lower=True, check_finite=False)
        precision = np.sum(inverse**2, axis=0)
        return inverse.T @ (inverse @ values) / precision, precision**-0.5


@dataclass(frozen=True, eq=False)
class Evidence:
    """Samples arranged in `sets` `(sets, size)` of their numbers, padded with -1, for judging models.

    Few samples are one set, and the likelihood is exact. Of more, each is predicted from its nearest
    predecessors in a random order (Vecchia, 1988), and stands last in a set with them.
    """

    sets: np.ndarray
    points: np.ndarray
    error_variances: np.ndarray

    @classmethod
    def for_fit(
        cls, coordinates: np.ndarray, error_variances: np.ndarray, metric: np.ndarray | None, frames: np.ndarray | None
    ) -> Evidence:
        """Of many samples, a fixed selection. It favours early ones, whose neighbours are far, so long lags count."""
        count = len(coordinates)
        if count <= _EXACT_IN_A_FIT:
            return cls.of(coordinates, error_variances, None if frames is None else np.arange(count), metric, frames)
        ranks = np.arange(_NEIGHBOURS, count)
        if len(ranks) > _TARGETS_IN_A_FIT:
            cubes = np.linspace(np.cbrt(_NEIGHBOURS), np.cbrt(count - 1), _TARGETS_IN_A_FIT) ** 3
            ranks = np.unique(np.round(cubes)).astype(int)
        return cls.of(coordinates, error_variances, ranks, metric, frames)

    @classmethod
    def of(
        cls,
        coordinates: np.ndarray,
        error_variances: np.ndarray,
        ranks: np.ndarray | None = None,
        metric: np.ndarray | None = None,
        frames: np.ndarray | None = None,
        threads: int | None = 1,
        neighbours: int = _NEIGHBOURS,
    ) -> Evidence:
        """One set; or one for the samples at `ranks` of the order, whose neighbours are the nearest in `metric`.

        `frames` `(samples, d, d)` turn the offsets in each sample's set into that sample's own frame.
        """
        if ranks is None:
            return cls(np.arange(len(coordinates))[None], coordinates[None] - coordinates.mean(axis=0), error_variances)
        order = sample_order(len(coordinates))
        scaled = coordinates if metric is None else (coordinates - coordinates[0]) @ metric
        earlier = nearest_earlier(scaled[order], ranks, neighbours, threads)
        chosen = np.append(order, -1).astype(np.int32)[np.column_stack([earlier, ranks])]
        if len(ranks) == len(coordinates):  # in the samples' own order, neighbours lie close together in memory
            chosen = chosen.take(np.argsort(order), axis=0)
        points = coordinates.take(chosen, axis=0)
        points -= points[:, -1:].copy()
        return cls(chosen, points if frames is None else points @ frames[chosen[:, -1]], error_variances)

    @classmethod
    def around(
        cls,
        coordinates: np.ndarray,
        error_variances: np.ndarray,
        rows: np.ndarray,
        metric: np.ndarray,
        frames: np.ndarray | None,
    ) -> Evidence:
        """A set for each of `rows`, with its nearest other samples. The first comes again last, as one set is dense."""
        scaled, rows = (coordinates - coordinates[0]) @ metric, np.append(rows, rows[0])
        near = build_tree(scaled).query(scaled[rows], min(_NEIGHBOURS + 1, len(scaled)))[1].reshape(len(rows), -1)
        chosen = np.column_stack([np.where(near == rows[:, None], -1, near), rows])
        points = coordinates[chosen] - coordinates[rows, None]
        return cls(chosen, points if frames is None else points @ frames[rows], error_variances)

    def narrowed(self) -> tuple[np.ndarray, Evidence]:
        """The samples that stand in any set, and this evidence as if there were no others."""
        rows = np.unique(self.sets[self.sets >= 0])
        sets = np.where(self.sets < 0, -1, np.searchsorted(rows, self.sets)).astype(self.sets.dtype)
        return rows, Evidence(sets, self.points, self.error_variances[rows])

    @property
    def is_selection(self) -> bool:
        """Whether some samples, besides the first few, are not predicted."""
        return len(self.predicted) + _NEIGHBOURS < len(self.error_variances)

    @property
    def predicted(self) -> np.ndarray:
        """The samples whose predictions the likelihood is made of, in their order."""
        return self.sets[0] if len(self.sets) == 1 else self.sets[:, -1]

    def factor(self, model: Variogram, threads: int | None = 1) -> Factor:
        covariance = Covariance.of(model, self.points.shape[-1])
        if len(self.sets) == 1:
            variances = model.sill + self.error_variances[self.sets[0]]
            lower = self._lower_half(covariance, variances * (1 + LEAST_JITTER))
            if not factor_in_place(lower):
                lower = cholesky(self._lower_half(covariance, variances))
            return Factor(np.diag(lower), lower)
        precision = self._precision(model)
        return self._sparse_factor(model, lambda part: covariance.in_pairs(self.points[part], precision), threads)

    @cached_property
    def _pairs(self) -> PointPairs:
        return PointPairs.of(self.points[0])

    def _lower_half(self, covariance: Covariance, variances: np.ndarray) -> np.ndarray:
        """The one set's covariance matrix up to its diagonal, which is all that a Cholesky factorization reads."""
        if len(variances) <= _EXACT_IN_A_FIT:
            return self._pairs.lower_half(covariance, variances)
        points, matrix = self.points[0], np.zeros((len(variances), len(variances)))
        for rows in slices(len(points), _ROWS_AT_ONCE):
            matrix[rows, : rows.stop] = np.tril(covariance.between(points[rows], points[: rows.stop]), rows.start)
        np.fill_diagonal(matrix, variances)
        return matrix

    def with_any_noise(self, model: Variogram, threads: int | None) -> Callable[[np.ndarray], Factor]:
        """From the variances of further errors, to the factor. The covariances are computed once, if they fit."""
        covariance, remembered = Covariance.of(model, self.points.shape[-1]), {}

        def pairs(part: slice) -> np.ndarray:
            if part.start not in remembered:
                remembered[part.start] = covariance.in_pairs(self.points[part], self._precision(model))
            return remembered[part.start]

        def factor(noise: np.ndarray) -> Factor:
            noisy = replace(self, error_variances=self.error_variances + noise)
            if 1 < len(self.sets) <= _REMEMBERED_SETS:
                return noisy._sparse_factor(model, pairs, threads)
            return noisy.factor(model, threads)

        return factor

    def _precision(self, model: Variogram) -> type:
        """That in which the sets are factored."""
        is_steady = model.nugget >= _STEADYING_NUGGET * model.sill
        return np.float32 if is_steady and len(self.sets) > _SETS_IN_FLOAT64 else np.float64

    def _sparse_factor(self, model: Variogram, pairs: Callable[[slice], np.ndarray], threads: int | None) -> Factor:
        """`pairs` gives the covariances within some of the sets."""
        count, size = self.sets.shape
        weights = np.empty((count, size))
        precision: np.dtype[Any] = np.dtype(self._precision(model))
        variances = ((model.sill + self.error_variances) * (1 + LEAST_JITTER)).astype(precision)

        def weigh(part: slice) -> None:
            sets = self.sets[part].T
            weights[part] = _last_rows_of_inverses(_lower_factors(pairs(part), variances[sets], sets < 0))

        list(ordered_map(weigh, slices(count, _BYTES_AT_ONCE // (precision.itemsize * size**2)), threads))
        layout = weights.ravel(), np.maximum(self.sets, 0).ravel(), np.arange(count + 1) * size
        return Factor(1 / weights[:, -1], sparse=csr_matrix(layout, shape=(count, len(self.error_variances))))


def sample_order(count: int) -> np.ndarray:
    """The random order in which a sparse factor predicts each sample from earlier ones."""
    return np.random.default_rng(0).permutation(count)


def sample_factor(
    model: Variogram,
    coordinates: np.ndarray,
    error_variances: np.ndarray,
    frames: np.ndarray | None,
    dense_up_to: int,
    threads: int | None = 1,
    neighbours: int = _NEIGHBOURS,
) -> Factor:
    """The factor for all samples: dense, if they are few and share one frame."""
    if frames is None and len(coordinates) <= dense_up_to:
        return Evidence.of(coordinates, error_variances).factor(model)
    metric = Covariance.of(model, coordinates.shape[1]).search_metric
    return Evidence.of(
        coordinates, error_variances, np.arange(len(coordinates)), metric, frames, threads, neighbours
    ).factor(model, threads)


def _lower_factors(pairs: np.ndarray, variances: np.ndarray, padding: np.ndarray) -> np.ndarray:
    """Cholesky factors `(size, size, sets)`, whose upper halves are not set. `padding` is independent of the rest.

    With the sets last, each step serves all of them, which is three times as fast as LAPACK on one at a time.
    """
    size, start = len(variances), 0
    if padding.any():
        earlier, later = np.triu_indices(size, 1)
        pairs[padding[earlier] | padding[later]] = 0
    lower = np.empty((size, *variances.shape), variances.dtype)
    for column in range(size):
        known = np.einsum("ikn,kn->in", lower[column:, :column], lower[column, :column])
        lower[column, column] = np.sqrt(np.maximum(variances[column] - known[0], LEAST_JITTER * variances[column]))
        below = pairs[start : start + size - column - 1]
        np.divide(below - known[1:], lower[column, column], out=lower[column + 1 :, column])
        start += len(below)
    return lower


def _last_rows_of_inverses(lower: np.ndarray) -> np.ndarray:
    """`(sets, size)` by back-substitution, for triangular matrices `(size, size, sets)`."""
    rows = np.zeros(lower.shape[1:], lower.dtype)
    rows[-1] = 1
    for column in reversed(range(len(lower))):
        rows[column] /= lower[column, column]
        rows[:column] -= rows[column] * lower[column, :column]
    return rows.T
