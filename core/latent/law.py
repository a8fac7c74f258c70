"""The joint Gaussian distribution, or *law*, of the samples' scores, which are their values after the transform.

    scores = mean + scale · (X β + field) + noise

The mean and the scale are known. The *design* X holds the terms of a trend, whose coefficients β are unknown and have a
flat prior. The field has a known covariance, and the noise is independent from sample to sample.

Let K be the covariance of field + noise / scale. Its `Factor` applies a matrix W with W'W = K⁻¹: `whiten` multiplies by
W, and `unwhiten` by W'. For few samples W is the inverse of Cholesky's factor. For many it is sparse, since each sample
is predicted from its nearest predecessors alone (Vecchia, 1988). *Contrasts* are whitened scores less their fitted
trend. They do not depend on β, and their likelihood is the restricted likelihood.
"""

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

DENSE_SAMPLES = 250  # of more, a sparse factor is about as good and much faster; a judgement
_ROWS_AT_ONCE = 4000  # of a sparse factor, whose products then stay in the cache; a judgement


@dataclass(frozen=True, eq=False)
class SampleField:
    """A field at the samples, whose covariance comes from a variogram.

    Attributes
    ----------
    variogram
        The model of the field.
    places
        The samples' coordinates, and error variances that count as part of the field.
    frames
        Where anisotropy varies, the matrices `(places, d, d)` that turn the offsets from each place into those for
        which the variogram holds; otherwise None.
    dense_up_to
        The most places for which the factor is dense, and so exact.
    threads
        How many threads may compute a sparse factor; None leaves that to the machine.
    """

    variogram: Variogram
    places: Sites
    frames: np.ndarray | None = None
    dense_up_to: int = DENSE_SAMPLES
    threads: int | None = 1

    @property
    def is_sparse(self) -> bool:
        """Whether the factor predicts each sample from its nearest predecessors alone."""
        return self.frames is not None or len(self.places.coordinates) > self.dense_up_to

    def covariance(self, rows: np.ndarray) -> np.ndarray:
        """Return the dense covariance matrix of the places with the indices `rows`. It ignores any `frames`."""
        points = self.places.coordinates[rows]
        nuggets = self.variogram.nugget + self.places.error_variances[rows]
        return Covariance.of(self.variogram, points.shape[1]).among(points, nuggets)

    def factor(self, noise: np.ndarray) -> Factor:
        """Return the factor of the covariance of the field plus independent noise, with the variances `noise`."""
        if noise.any():
            return self._factor_with_noise(noise)
        return self._evidence.factor(self.variogram, self.threads)

    def neighbourhoods(self, rows: np.ndarray) -> Callable[[np.ndarray], Factor]:
        """Return a function that serves to krige each of the samples `rows` from its nearest other samples.

        It takes the variances of the noise at all places, and returns a sparse factor whose first rows are those
        predictions. The neighbours are searched once, however often the noise changes.
        """
        places = self.places
        evidence = Evidence.around(places.coordinates, places.error_variances, rows, self._search_metric, self.frames)
        return evidence.with_any_noise(self.variogram, self.threads)

    @cached_property
    def _factor_with_noise(self) -> Callable[[np.ndarray], Factor]:
        """A function from the variances of noise to the factor. It keeps the covariances between its calls."""
        return self._evidence.with_any_noise(self.variogram, self.threads)

    @property
    def _search_metric(self) -> np.ndarray:
        """The matrix that turns offsets into those whose length tells which samples are nearest."""
        return Covariance.of(self.variogram, self.places.coordinates.shape[1]).search_metric

    @cached_property
    def _evidence(self) -> Evidence:
        """The places arranged for a factor: all in one set if it is dense, or else each with its predecessors."""
        points, error_variances = self.places.coordinates, self.places.error_variances
        if not self.is_sparse:
            return Evidence.of(points, error_variances)
        every_rank = np.arange(len(points))
        return Evidence.of(points, error_variances, every_rank, self._search_metric, self.frames, self.threads)


@dataclass(frozen=True, eq=False)
class DenseField:
    """A field at the samples with any covariance `matrix`, such as what cokriging from other variables leaves open."""

    matrix: np.ndarray

    def covariance(self, rows: np.ndarray) -> np.ndarray:
        """Return the covariance matrix of the samples with the indices `rows`."""
        return self.matrix[np.ix_(rows, rows)]

    def factor(self, noise: np.ndarray) -> Factor:
        """Return the factor of the covariance of the field plus independent noise, with the variances `noise`."""
        lower = cholesky(self.matrix + np.diag(noise))
        return Factor(np.diag(lower), lower)


@dataclass(frozen=True, eq=False)
class Prior:
    """The distribution of the samples' true scores, `mean + scale * (design @ unknown coefficients + field)`.

    `mean` and `scale` are `(samples,)`. `design` is `(samples, terms)`, and has no columns if the mean is known.
    """

    mean: np.ndarray
    scale: np.ndarray
    design: np.ndarray
    field: SampleField | DenseField


@dataclass(frozen=True, eq=False)
class Law:
    """The distribution of scores that follow a `Prior` and are measured with noise, factored for use.

    Attributes
    ----------
    mean, scale
        Those of the prior, as columns `(samples, 1)`.
    variances
        Those of the noise, `(samples,)`, in the units of the scores.
    factor
        That of K, the covariance of the field and the noise together, in the units of the field. Its `deviations` are
        1 over the diagonal of W, and its `sparse` is W as a CSR matrix, unless it is dense.
    design
        Columns X `(samples, terms)` that span the prior's trend, combined such that X'K⁻¹X is the identity.
    whitened_design
        W X, whose columns are therefore orthonormal.
    log_information
        ln det(B'K⁻¹B), for orthonormal columns B that span the trend.
    """

    mean: np.ndarray
    scale: np.ndarray
    variances: np.ndarray
    factor: Factor
    design: np.ndarray
    whitened_design: np.ndarray
    log_information: float

    @classmethod
    def of(cls, prior: Prior, variances: np.ndarray) -> Law:
        """Return the law of scores that follow the `prior`, and are measured with noise of these `variances`."""
        factor = prior.field.factor(variances / prior.scale**2)
        design = whitened_design = prior.design
        log_information = 0.0
        if design.size:
            basis = design @ independent_combinations(design)  # orthonormal, without redundant columns
            whitened_basis = factor.whiten(basis)
            root = np.linalg.cholesky(product(whitened_basis.T, whitened_basis))
            normalizer = np.linalg.inv(root).T
            design = product(basis, normalizer)
            whitened_design = product(whitened_basis, normalizer)
            log_information = 2 * float(np.log(np.diag(root)).sum())
        return cls(
            mean=prior.mean[:, None],
            scale=prior.scale[:, None],
            variances=variances,
            factor=factor,
            design=design,
            whitened_design=whitened_design,
            log_information=log_information,
        )

    @property
    def log_determinant(self) -> float:
        """ln det K + `log_information`: the part of -2 ln(restricted likelihood) that the scores do not enter."""
        return 2 * float(np.log(self.factor.deviations).sum()) + self.log_information

    @cached_property
    def trend_weights(self) -> np.ndarray:
        """X'K⁻¹, `(terms, samples)`. Times (scores - mean) / scale, it estimates β by generalized least squares."""
        if not self.design.size:
            return self.design.T
        return self.factor.unwhiten(self.whitened_design).T

    def contrasts(self, columns: np.ndarray) -> np.ndarray:
        """Return the contrasts (I - H H') W (columns / scale) of `columns` `(samples, k)`, with H = `whitened_design`.

        The mean is not subtracted here. For scores less their mean, the sum of the squared contrasts is the part of
        -2 ln(restricted likelihood) that the scores enter.
        """
        whitened = self.factor.whiten(columns / self.scale)
        coefficients = product(self.whitened_design.T, whitened)
        return whitened - product(self.whitened_design, coefficients)

    def gram_of_runs(self, segments: np.ndarray, beyond_start: np.ndarray, runs_to_starts: np.ndarray) -> np.ndarray:
        """Return C'C, where C is `contrasts` of the columns [runs, mean]. The factor must be sparse.

        The runs `(samples, segments)` are the design of a piecewise linear transform, whose scores are runs @ slopes. A
        sample's runs are the row of `runs_to_starts` `(segments, segments)` for its entry in `segments`, plus its entry
        in `beyond_start` within that segment. So it is enough to sum the factor's weights by segment, and the runs of
        very many samples are never formed. The result is `(segments + 1, segments + 1)`.
        """
        segment_count = len(runs_to_starts)
        sparse, scale = self.factor.sparse, self.scale[:, 0]
        segments = segments.astype(np.int32)
        inverse_scale = 1 / scale
        scaled_beyond_start = beyond_start / scale
        mean_and_design = np.hstack([self.factor.whiten(self.mean / self.scale), self.whitened_design])

        # First the products of the whitened columns [runs, mean, design], for a block of the factor's rows at a time.
        size = segment_count + mean_and_design.shape[1]
        gram = np.zeros((size, size))
        for rows in slices(len(mean_and_design), _ROWS_AT_ONCE):
            row_starts = sparse.indptr[rows.start : rows.stop + 1]
            entries = slice(row_starts[0], row_starts[-1])
            weights = sparse.data[entries]
            samples = sparse.indices[entries].astype(np.intp)
            # With each sample's segment as its column, a row's entries in one segment add up as it is made dense.
            layout = (segments.take(samples), row_starts - row_starts[0])
            shape = (len(row_starts) - 1, segment_count)
            summed_weights = csr_matrix((weights * inverse_scale.take(samples), *layout), shape).toarray()
            summed_beyond = csr_matrix((weights * scaled_beyond_start.take(samples), *layout), shape).toarray()
            whitened_runs = product(summed_weights, runs_to_starts) + summed_beyond
            whitened = np.hstack([whitened_runs, mean_and_design[rows]])
            gram += product(whitened.T, whitened)

        # Then the trend is taken out. The whitened design is orthonormal, so that needs no system to be solved.
        design_start = segment_count + 1
        coefficients = gram[design_start:, :design_start]
        return gram[:design_start, :design_start] - coefficients.T @ coefficients

    def precision(self, rows: np.ndarray) -> np.ndarray:
        """Return the dense inverse covariance of the scores at `rows`, given all others and with the trend unknown.

        It is that block of P = K⁻¹ - K⁻¹X X'K⁻¹, divided by the scales of its rows and columns.
        """
        block = self.factor.precision()[rows][:, rows]
        if not isinstance(block, np.ndarray):
            block = block.toarray()
        trend_weights = self.trend_weights.T[rows]
        return (block - product(trend_weights, trend_weights.T)) / (self.scale[rows] * self.scale[rows].T)

    def left_out(self, scores: np.ndarray, rows: np.ndarray, nearby: Factor | None) -> tuple[np.ndarray, np.ndarray]:
        """Return the mean and the variance of the true score at each of `rows`, given all other samples' `scores`.

        This is leave-one-out kriging. With the precision P of all scores, a measured score misses its prediction by
        (P (scores - mean))[i] / P[i, i], with the variance 1 / P[i, i] (Dubrule, 1983). The sample's own noise is then
        taken from that variance.

        `nearby` is None, or a factor from `SampleField.neighbourhoods` for the same rows. In that case each sample is
        kriged from its nearest neighbours alone, and the estimated trend counts as known.
        """
        departures = scores[:, None] - self.mean
        scale = self.scale[rows, 0]
        if nearby is None:
            variances = 1 / np.maximum(np.diag(self.precision(rows)), 1e-12)
            weighted_departures = self.factor.unwhiten(self.contrasts(departures))[rows, 0] / scale
            misses = weighted_departures * variances
        else:
            field = departures / self.scale
            field -= product(self.design, product(self.trend_weights, field))
            # Each miss is a value less its estimate. The factor has one spare prediction after those of the `rows`.
            field_misses, field_stds = nearby.held_out(field[:, 0])
            misses = field_misses[: len(rows)] * scale
            variances = (field_stds[: len(rows)] * scale) ** 2
        return scores[rows] - misses, np.maximum(variances - self.variances[rows], 1e-9 * variances)


def detrended(values: np.ndarray, design: np.ndarray) -> np.ndarray:
    """Return `values` `(samples,)` or `(samples, k)` less their least-squares fit by the columns of `design`."""
    return values - design @ np.linalg.lstsq(design, values, rcond=None)[0]
