"""The Gaussian law of the samples' scores: a mean, an unknown trend, and a field with a known covariance."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Callable

import numpy as np
from scipy.sparse import csr_matrix

from ..base.blas import product
from ..base.linear import cholesky
from ..base.parallel import slices
from ..data.sites import Sites
from ..variogram.covariance import Covariance
from ..variogram.likelihood import Evidence, Factor
from ..variogram.model import Variogram
from ..variogram.residuals import independent_combinations

DENSE_SAMPLES = 250  # of more, a sparse factor is about as good and much faster
_ROWS_AT_ONCE = 4000  # of a sparse factor, whose products then stay in the cache


@dataclass(frozen=True, eq=False)
class SampleField:
    """A field with a `variogram` at some `places`, whose error variances are part of it.

    Where anisotropy varies, `frames` `(places, d, d)` turn the offsets from each place.
    """

    variogram: Variogram
    places: Sites
    frames: np.ndarray | None = None
    dense_up_to: int = DENSE_SAMPLES
    threads: int | None = 1

    def covariance(self, rows: np.ndarray) -> np.ndarray:
        points, nuggets = self.places.coordinates[rows], self.variogram.nugget + self.places.error_variances[rows]
        return Covariance.of(self.variogram, points.shape[1]).among(points, nuggets)

    def factor(self, noise: np.ndarray) -> Factor:
        """Of the covariance of the field plus independent `noise` with these variances."""
        return self._with_noise(noise) if noise.any() else self._in_order.factor(self.variogram, self.threads)

    def neighbourhoods(self, rows: np.ndarray) -> Callable[[np.ndarray], Factor]:
        """From the variances of noise, to the prediction of each of `rows` from its nearest other samples."""
        places = self.places
        around = Evidence.around(places.coordinates, places.error_variances, rows, self._metric, self.frames)
        return around.with_any_noise(self.variogram, self.threads)

    @cached_property
    def _with_noise(self) -> Callable[[np.ndarray], Factor]:
        return self._in_order.with_any_noise(self.variogram, self.threads)

    @property
    def _metric(self) -> np.ndarray:
        return Covariance.of(self.variogram, self.places.coordinates.shape[1]).search_metric

    @property
    def is_sparse(self) -> bool:
        """Whether each sample is predicted from its nearest predecessors alone."""
        return self.frames is not None or len(self.places.coordinates) > self.dense_up_to

    @cached_property
    def _in_order(self) -> Evidence:
        points, errors, frames = self.places.coordinates, self.places.error_variances, self.frames
        if not self.is_sparse:
            return Evidence.of(points, errors)
        return Evidence.of(points, errors, np.arange(len(points)), self._metric, frames, self.threads)


@dataclass(frozen=True, eq=False)
class DenseField:
    """A field with any covariance `matrix`, such as what other variables leave of one."""

    matrix: np.ndarray

    def covariance(self, rows: np.ndarray) -> np.ndarray:
        return self.matrix[np.ix_(rows, rows)]

    def factor(self, noise: np.ndarray) -> Factor:
        lower = cholesky(self.matrix + np.diag(noise))
        return Factor(np.diag(lower), lower)


@dataclass(frozen=True, eq=False)
class Prior:
    """The samples' scores are `mean + scale * (design @ unknown coefficients + field)`."""

    mean: np.ndarray
    scale: np.ndarray
    design: np.ndarray
    field: SampleField | DenseField


@dataclass(frozen=True, eq=False)
class Law:
    """A `Prior` for scores that are measured with noise. `factor` is that of the field and the noise together.

    `mean` and `scale` are columns `(samples, 1)`. `variances` are those of the noise, in the scores' units. The
    `design` is such that it is orthonormal once `whitened`, which took a factor of exp(-`log_information` / 2).
    """

    mean: np.ndarray
    scale: np.ndarray
    variances: np.ndarray
    factor: Factor
    design: np.ndarray
    whitened: np.ndarray
    log_information: float

    @classmethod
    def of(cls, prior: Prior, variances: np.ndarray) -> Law:
        mean, scale, design = prior.mean, prior.scale, prior.design
        factor = prior.field.factor(variances / scale**2)
        whitened, log_information = design, 0.0
        if design.size:
            design = design @ independent_combinations(design)
            whitened = factor.whiten(design)
            root = np.linalg.cholesky(product(whitened.T, whitened))
            design, whitened = (product(part, np.linalg.inv(root).T) for part in (design, whitened))
            log_information = 2 * float(np.log(np.diag(root)).sum())
        return cls(mean[:, None], scale[:, None], variances, factor, design, whitened, log_information)

    @property
    def log_determinant(self) -> float:
        """The part of -2 log(restricted likelihood) that the scores do not enter."""
        return 2 * float(np.log(self.factor.deviations).sum()) + self.log_information

    @cached_property
    def trend_weights(self) -> np.ndarray:
        """`(coefficients, samples)`. Times the field, they estimate the coefficients of the `design`."""
        return self.factor.unwhiten(self.whitened).T if self.design.size else self.design.T

    def contrasts(self, columns: np.ndarray) -> np.ndarray:
        """`columns` `(samples, k)` of scores, whitened and less their fitted trend."""
        whitened = self.factor.whiten(columns / self.scale)
        return whitened - product(self.whitened, product(self.whitened.T, whitened))

    def gram_of_runs(self, segments: np.ndarray, beyond: np.ndarray, to_starts: np.ndarray) -> np.ndarray:
        """The products of the `contrasts` of the samples' runs and of the mean, under a sparse factor.

        A sample's runs are the row of `to_starts` for its segment, and `beyond` more in that segment. So it is enough
        to sum the factor's weights by segment, and the runs themselves are never formed.
        """
        count, scale, sparse = len(to_starts), self.scale[:, 0], self.factor.sparse
        others = np.hstack([self.factor.whiten(self.mean / self.scale), self.whitened])
        segments, amounts = segments.astype(np.int32), (1 / scale, beyond / scale)
        gram = np.zeros((count + others.shape[1],) * 2)
        for rows in slices(len(others), _ROWS_AT_ONCE):
            ends = sparse.indptr[rows.start : rows.stop + 1]
            weights, samples = sparse.data[ends[0] : ends[-1]], sparse.indices[ends[0] : ends[-1]].astype(np.intp)
            layout, shape = (segments.take(samples), ends - ends[0]), (len(ends) - 1, count)
            in_segments, beyond_starts = (
                csr_matrix((weights * amount.take(samples), *layout), shape).toarray() for amount in amounts
            )
            whitened = np.hstack([product(in_segments, to_starts) + beyond_starts, others[rows]])
            gram += product(whitened.T, whitened)
        with_trend = gram[count + 1 :, : count + 1]
        return gram[: count + 1, : count + 1] - with_trend.T @ with_trend

    def precision(self, rows: np.ndarray) -> np.ndarray:
        """The dense inverse covariance of the scores at `rows` given all others, with the trend unknown."""
        precision, trend = self.factor.precision(), self.trend_weights.T[rows]
        block = precision[rows][:, rows]
        block = block if isinstance(block, np.ndarray) else block.toarray()
        return (block - product(trend, trend.T)) / (self.scale[rows] * self.scale[rows].T)

    def left_out(self, scores: np.ndarray, rows: np.ndarray, nearby: Factor | None) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the variance of the score at each of `rows`, without its noise, given the other `scores`.

        With the predictions from `nearby` samples, those alone count, and the trend is taken as known.
        """
        departures, scale = scores[:, None] - self.mean, self.scale[rows, 0]
        if nearby is None:
            variances = 1 / np.maximum(np.diag(self.precision(rows)), 1e-12)
            misses = self.factor.unwhiten(self.contrasts(departures))[rows, 0] / scale * variances
        else:
            field = departures / self.scale
            field -= product(self.design, product(self.trend_weights, field))
            misses, deviations = (part[: len(rows)] * scale for part in nearby.held_out(field[:, 0]))
            variances = deviations**2
        return scores[rows] - misses, np.maximum(variances - self.variances[rows], 1e-9 * variances)
