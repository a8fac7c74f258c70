"""How well a variogram explains samples: their covariance factored, its likelihood, and cross-validation.

A Gaussian likelihood is a product of predictions, of each sample from those before it. With few samples every earlier
one is used, which is the Cholesky factorization of their covariance matrix, and exact. With many, each sample is
predicted only from its nearest predecessors in a fixed random order (Vecchia, 1988), which gives a sparse inverse
factor. A sample and the neighbours that predict it form a set, and its place in the order is its rank.

`Evidence` holds the sets, which serve every model that a fit tries. `Factor` holds the predictions under one model.
"""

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

# The numbers here are judgements.
# A fit tries hundreds of models, so it takes a selection; one model can afford all samples.
_EXACT_IN_A_FIT = 600  # the most samples whose likelihood is exact
_TARGETS_IN_A_FIT = 1600  # the most samples that are predicted
_NEIGHBOURS = 20  # from which a sample is predicted
_BYTES_AT_ONCE = 2_880_000  # of the sets' matrices, which then stay in the cache
_ROWS_AT_ONCE = 128  # of a dense matrix, likewise
_REMEMBERED_SETS = 50_000  # the most whose covariances are kept, which takes 84 MB
# A nugget of this share of the sill keeps Float32's error in a weight near 1e-5, far below that of the sparse factor.
_STEADYING_NUGGET = 0.02
_SETS_IN_FLOAT64 = 5000  # so few are fast enough in Float64, whatever the nugget
_LEAST_PIVOT_IN_FLOAT32 = 2e-3  # the smallest variance of a prediction's error, over the largest


@dataclass(frozen=True, eq=False)
class Factor:
    """The predictions of samples from those before them, as a factor of their covariance matrix C.

    Either `lower` or `sparse` is set. Both give a whitening matrix W, with Wᵀ W = C⁻¹, exactly or nearly.

    Attributes
    ----------
    deviations
        `(predictions,)`, the standard deviation of each prediction's error.
    lower
        The Cholesky factor `(samples, samples)` of C, whose inverse is W.
    sparse
        W itself, a sparse matrix `(predictions, samples)`. It may predict only some of the samples.
    """

    deviations: np.ndarray
    lower: np.ndarray | None = None
    sparse: Any = None

    @property
    def precision_needed(self) -> type:
        """Float32, unless near-redundant samples make kriging's coefficients so large that they would cancel badly."""
        pivots = self.deviations**2
        return np.float32 if pivots.min() > _LEAST_PIVOT_IN_FLOAT32 * pivots.max() else np.float64

    def whiten(self, columns: np.ndarray) -> np.ndarray:
        """Return W times `columns` `(samples, k)`: the predictions' standardized errors, which are independent."""
        if self.lower is None:
            return self.sparse @ columns
        # The transpose is in Fortran's order, so LAPACK takes it without a copy.
        return solve_triangular(self.lower.T, columns, trans="T", check_finite=False)

    def unwhiten(self, columns: np.ndarray) -> np.ndarray:
        """Return Wᵀ times `columns` `(predictions, k)`. That does not undo `whiten`: after it, it gives C⁻¹."""
        if self.lower is None:
            return self.sparse.T @ columns
        return solve_triangular(self.lower.T, columns, check_finite=False)

    def precision(self) -> Any:
        """Return C⁻¹, which is sparse if the factor is."""
        if self.lower is None:
            return (self.sparse.T @ self.sparse).tocsr()
        return self.unwhiten(self.whiten(np.eye(len(self.lower))))

    def contrasts(self, values: np.ndarray, trend: np.ndarray) -> tuple[float, np.ndarray]:
        """Return the two parts of -2 log(restricted likelihood) of `values`, `(samples,)` or `(samples, k)`.

        Their mean is an unknown combination of the columns X of `trend`. The first part is log |C| + log |Xᵀ C⁻¹ X|.
        The second is `(predictions, k)`: the whitened values less their trend, which is fitted by generalized least
        squares. A column's sum of squares, added to the first part, gives the whole up to a constant.
        """
        if trend.size:
            trend = self.whiten(trend.reshape(len(trend), -1))
        if values.size:
            values = self.whiten(values.reshape(len(values), -1))
        information = trend.T @ trend
        coefficients = np.linalg.solve(information, product(trend.T, values))
        log_determinant = 2 * np.log(self.deviations).sum() + np.linalg.slogdet(information)[1]
        return float(log_determinant), values - product(trend, coefficients)

    def held_out(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the errors (value less estimate) and standard deviations of simple kriging of `values` `(samples,)`.

        A dense factor predicts each sample from all others (Dubrule, 1983). A sparse one gives its own predictions.
        """
        if self.lower is None:
            return self.sparse @ values * self.deviations, self.deviations
        whitening = solve_triangular(self.lower, np.eye(len(values)), lower=True, check_finite=False)
        precisions = np.sum(whitening**2, axis=0)  # the diagonal of C⁻¹
        return whitening.T @ (whitening @ values) / precisions, precisions**-0.5


@dataclass(frozen=True, eq=False)
class Evidence:
    """The samples' places and errors, arranged in sets for judging models.

    A single set holds all samples, and gives a dense factor. Of several sets, each predicts its last sample from its
    others, and they give a sparse factor.

    Attributes
    ----------
    sets
        `(sets, size)`, the numbers of the samples in each set, with -1 for an unused place.
    points
        `(sets, size, d)`, their coordinates, from an origin within the set.
    error_variances
        `(samples,)`, each sample's variance beyond the model.
    """

    sets: np.ndarray
    points: np.ndarray
    error_variances: np.ndarray

    @classmethod
    def for_fit(
        cls, coordinates: np.ndarray, error_variances: np.ndarray, metric: np.ndarray | None, frames: np.ndarray | None
    ) -> Evidence:
        """Arrange the samples for a fit: exactly if they are few and have no frames, and else in sets.

        Of very many samples, only a fixed selection is predicted. It favours early ranks, whose neighbours are far
        away, so that long lags count. `metric` and `frames` are as in `of`.
        """
        count = len(coordinates)
        if count <= _EXACT_IN_A_FIT:
            ranks = None if frames is None else np.arange(count)
        elif count - _NEIGHBOURS <= _TARGETS_IN_A_FIT:
            ranks = np.arange(_NEIGHBOURS, count)
        else:
            cube_roots = np.linspace(np.cbrt(_NEIGHBOURS), np.cbrt(count - 1), _TARGETS_IN_A_FIT)
            ranks = np.unique(np.round(cube_roots**3)).astype(int)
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
        """Make a set for the sample at each of the rising `ranks`, or one set of all samples if that is None.

        A sample's set holds its nearest earlier `neighbours`. Offsets are multiplied by `metric` `(d, d)`, if there is
        one, to judge what is near. Where anisotropy varies, `frames` `(samples, d, d)` turn the offsets in each set
        into the frame of the sample that it predicts. The sets are in the order of the ranks, but if every sample has
        one they are in the samples' own order.
        """
        count = len(coordinates)
        if ranks is None:
            return cls(np.arange(count)[None], coordinates[None] - coordinates.mean(axis=0), error_variances)
        order = sample_order(count)
        scaled = coordinates if metric is None else (coordinates - coordinates[0]) @ metric
        # `(ranks, neighbours)`, padded with -1 where too few samples are earlier.
        earlier_ranks = nearest_earlier(scaled[order], ranks, neighbours, threads)
        sample_at_rank = np.append(order, -1).astype(np.int32)  # the rank -1, of an unused place, stays -1
        sets = sample_at_rank[np.column_stack([earlier_ranks, ranks])]
        if len(ranks) == count:  # in the samples' own order, neighbours lie close together in memory
            sets = sets.take(np.argsort(order), axis=0)
        points = coordinates.take(sets, axis=0)
        points -= points[:, -1:].copy()
        if frames is not None:
            points = points @ frames[sets[:, -1]]
        return cls(sets, points, error_variances)

    @classmethod
    def around(
        cls,
        coordinates: np.ndarray,
        error_variances: np.ndarray,
        rows: np.ndarray,
        metric: np.ndarray,
        frames: np.ndarray | None,
    ) -> Evidence:
        """Make a set for each of the samples `rows` with its nearest other samples, earlier or not, to cross-validate.

        The first set is repeated at the end, since a single set would be taken for a dense one. The caller drops that
        last prediction. `metric` and `frames` are as in `of`.
        """
        rows = np.append(rows, rows[0])
        scaled = (coordinates - coordinates[0]) @ metric
        _, nearest = build_tree(scaled).query(scaled[rows], min(_NEIGHBOURS + 1, len(scaled)))
        nearest = nearest.reshape(len(rows), -1)
        others = np.where(nearest == rows[:, None], -1, nearest)
        sets = np.column_stack([others, rows])
        points = coordinates[sets] - coordinates[rows, None]
        if frames is not None:
            points = points @ frames[rows]
        return cls(sets, points, error_variances)

    def narrowed(self) -> tuple[np.ndarray, Evidence]:
        """Return the numbers of the samples that stand in any set, and this evidence renumbered to those alone."""
        rows = np.unique(self.sets[self.sets >= 0])
        sets = np.where(self.sets < 0, -1, np.searchsorted(rows, self.sets)).astype(self.sets.dtype)
        return rows, Evidence(sets, self.points, self.error_variances[rows])

    @property
    def is_selection(self) -> bool:
        """Whether some samples, besides the first few of the order, are not predicted."""
        return len(self.predicted) + _NEIGHBOURS < len(self.error_variances)

    @property
    def predicted(self) -> np.ndarray:
        """The numbers of the samples that are predicted, in the order of a factor's predictions."""
        return self.sets[0] if len(self.sets) == 1 else self.sets[:, -1]

    def factor(self, model: Variogram, threads: int | None = 1) -> Factor:
        """Factor the samples' covariance under `model`, with their error variances added to its diagonal."""
        covariance = Covariance.of(model, self.points.shape[-1])
        if len(self.sets) > 1:
            dtype = self._dtype(model)
            return self._sparse_factor(model, lambda batch: covariance.in_pairs(self.points[batch], dtype), threads)
        variances = model.sill + self.error_variances[self.sets[0]]
        # The jitter is a tiny share by which variances are raised, lest rounding make the matrix singular.
        lower = self._lower_half(covariance, variances * (1 + LEAST_JITTER))
        if not factor_in_place(lower):
            # The failure has spoilt the matrix. `cholesky` is slower, but raises the diagonal until it succeeds.
            lower = cholesky(self._lower_half(covariance, variances))
        return Factor(np.diag(lower), lower)

    @cached_property
    def _point_pairs(self) -> PointPairs:
        return PointPairs.of(self.points[0])

    def _lower_half(self, covariance: Covariance, variances: np.ndarray) -> np.ndarray:
        """Return the single set's covariance matrix with `variances` on the diagonal, and with zeros above it.

        A Cholesky factorization reads no more. A set that is small enough for a fit keeps its pairs' offsets for the
        next model. A larger one is computed in strips of rows, each only as far as the diagonal.
        """
        count = len(variances)
        if count <= _EXACT_IN_A_FIT:
            return self._point_pairs.lower_half(covariance, variances)
        points = self.points[0]
        matrix = np.zeros((count, count))
        for rows in slices(count, _ROWS_AT_ONCE):
            matrix[rows, : rows.stop] = np.tril(covariance.between(points[rows], points[: rows.stop]), rows.start)
        np.fill_diagonal(matrix, variances)
        return matrix

    def with_any_noise(self, model: Variogram, threads: int | None) -> Callable[[np.ndarray], Factor]:
        """Return a function that gives the factor under `model` for any further error variances `(samples,)`.

        Errors change only the diagonal, so the covariances within the sets are computed once, if there is room.
        """
        covariance = Covariance.of(model, self.points.shape[-1])
        remembered: dict[int, np.ndarray] = {}

        def pair_covariances(batch: slice) -> np.ndarray:
            if batch.start not in remembered:
                remembered[batch.start] = covariance.in_pairs(self.points[batch], self._dtype(model))
            return remembered[batch.start]

        def factor_with(noise: np.ndarray) -> Factor:
            """Return the factor with the variances `noise` added to those of the samples' errors."""
            noisy = replace(self, error_variances=self.error_variances + noise)
            if 1 < len(self.sets) <= _REMEMBERED_SETS:
                return noisy._sparse_factor(model, pair_covariances, threads)
            return noisy.factor(model, threads)

        return factor_with

    def _dtype(self, model: Variogram) -> type:
        """Return the type in which the sets are factored: Float32 if they are many and a nugget makes that safe."""
        is_steady = model.nugget >= _STEADYING_NUGGET * model.sill
        return np.float32 if is_steady and len(self.sets) > _SETS_IN_FLOAT64 else np.float64

    def _sparse_factor(
        self, model: Variogram, pair_covariances: Callable[[slice], np.ndarray], threads: int | None
    ) -> Factor:
        """Return the sparse factor. `pair_covariances` gives the covariances `(pairs, sets)` in a slice of the sets.

        A set's row of W is the last row of the inverse of its own Cholesky factor: minus the kriging weights and
        then 1, all over the standard deviation of the error.
        """
        count, size = self.sets.shape
        weights = np.empty((count, size))
        dtype: np.dtype[Any] = np.dtype(self._dtype(model))
        variances = ((model.sill + self.error_variances) * (1 + LEAST_JITTER)).astype(dtype)

        def fill_weights(batch: slice) -> None:
            samples = self.sets[batch].T
            lower = _lower_factors(pair_covariances(batch), variances[samples], is_unused=samples < 0)
            weights[batch] = _last_rows_of_inverses(lower)

        batches = slices(count, _BYTES_AT_ONCE // (dtype.itemsize * size**2))
        list(ordered_map(fill_weights, batches, threads))
        columns = np.maximum(self.sets, 0).ravel()  # an unused place has a weight of 0, so any column will do
        row_starts = np.arange(count + 1) * size
        whitening = csr_matrix((weights.ravel(), columns, row_starts), shape=(count, len(self.error_variances)))
        return Factor(1 / weights[:, -1], sparse=whitening)


def sample_order(count: int) -> np.ndarray:
    """Return the fixed random order in which a sparse factor predicts each of `count` samples from earlier ones."""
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
    """Return a factor that predicts every sample under `model`.

    It is dense if there are at most `dense_up_to` samples and no `frames`, which are as in `Evidence.of`. Otherwise
    each sample is predicted from its nearest earlier `neighbours`, as the model's anisotropy measures distance.
    """
    count, dimensions = coordinates.shape
    if frames is None and count <= dense_up_to:
        return Evidence.of(coordinates, error_variances).factor(model)
    metric = Covariance.of(model, dimensions).search_metric
    evidence = Evidence.of(coordinates, error_variances, np.arange(count), metric, frames, threads, neighbours)
    return evidence.factor(model, threads)


def _lower_factors(pair_covariances: np.ndarray, variances: np.ndarray, is_unused: np.ndarray) -> np.ndarray:
    """Return the Cholesky factors `(size, size, sets)` of many small matrices. Their upper halves are not set.

    `variances` `(size, sets)` are the diagonals, and `pair_covariances` `(pairs, sets)` the entries below them, column
    after column. Those of a place that `is_unused` `(size, sets)` are set to zero, in place.

    With the sets last, each step serves all of them, which is three times as fast as LAPACK on one at a time.
    """
    size = len(variances)
    if is_unused.any():
        earlier, later = np.triu_indices(size, 1)
        pair_covariances[is_unused[earlier] | is_unused[later]] = 0
    lower = np.empty((size, *variances.shape), variances.dtype)
    start = 0
    for column in range(size):
        # What the earlier columns already account for, on the diagonal and below it.
        explained = np.einsum("ikn,kn->in", lower[column:, :column], lower[column, :column])
        pivots = np.maximum(variances[column] - explained[0], LEAST_JITTER * variances[column])
        lower[column, column] = np.sqrt(pivots)
        below = pair_covariances[start : start + size - column - 1]
        np.divide(below - explained[1:], lower[column, column], out=lower[column + 1 :, column])
        start += len(below)
    return lower


def _last_rows_of_inverses(lower: np.ndarray) -> np.ndarray:
    """Return the last rows `(sets, size)` of the inverses of `lower` `(size, size, sets)`, by back-substitution."""
    rows = np.zeros(lower.shape[1:], lower.dtype)
    rows[-1] = 1
    for column in reversed(range(len(lower))):
        rows[column] /= lower[column, column]
        rows[:column] -= rows[column] * lower[column, :column]
    return rows.T
