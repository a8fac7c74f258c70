"""Factoring covariance matrices, and solving kriging systems with them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve
from scipy.linalg.lapack import dpotri

from .blas import divided, lower_factors, product
from .errors import InputError
from .feedback import Feedback
from .language import tr
from .parallel import slices

_PANEL = 256
LEAST_JITTER = 1e-11  # of a variance, against rounding
_JITTERS = (LEAST_JITTER, 1e-8, 1e-6, 1e-4)


def cholesky(matrices: np.ndarray, feedback: Feedback | None = None) -> np.ndarray:
    """Lower factors of `(..., n, n)`, whose diagonals are raised in place by the least that rounding needs.

    With `feedback`, a very large factorization can be cancelled.
    """
    diagonal = np.einsum("...ii->...i", matrices)
    for jitter in _JITTERS:
        diagonal *= 1 + jitter
        try:
            if feedback is None or matrices.shape[-1] < 8 * _PANEL:
                return lower_factors(matrices)
            return _by_panels(matrices, feedback)
        except np.linalg.LinAlgError:
            continue
    raise InputError(tr("A kriging system is singular. Add a small nugget to VARIOGRAM."))


def _by_panels(matrices: np.ndarray, feedback: Feedback) -> np.ndarray:
    lower = np.zeros_like(matrices)
    for panel in slices(matrices.shape[-1], _PANEL):
        feedback.check()
        done, width = lower[..., panel.start :, : panel.start], panel.stop - panel.start
        columns = matrices[..., panel.start :, panel] - product(done, done[..., :width, :].swapaxes(-1, -2))
        lower[..., panel, panel] = lower_factors(columns[..., :width, :])
        lower[..., panel.stop :, panel] = divided(columns[..., width:, :], lower[..., panel, panel], transposed=True)
    return lower


@dataclass(frozen=True, eq=False)
class DualSystem:
    """The samples' covariance matrix, factored, with a column of `drift` for each unknown mean."""

    factor: np.ndarray
    drift: np.ndarray  # (samples, unknown means)
    solved_drift: np.ndarray
    mean_covariance: np.ndarray  # of the estimates of the means

    @classmethod
    def of(cls, matrix: np.ndarray, drift: np.ndarray, feedback: Feedback | None = None) -> DualSystem:
        factor = cholesky(matrix, feedback)
        solved = cho_solve((factor.T, False), drift, check_finite=False) if drift.size else drift
        return cls(factor, drift, solved, np.linalg.inv(drift.T @ solved) if drift.size else np.zeros((0, 0)))

    @property
    def precision_needed(self) -> type:
        """Float32, unless near-redundant samples make the coefficients so large that they would cancel badly."""
        pivots = np.diag(self.factor) ** 2
        return np.float32 if pivots.min() > 2e-3 * pivots.max() else np.float64

    def solve(
        self, right: np.ndarray, right_drift: np.ndarray | float = 0.0, feedback: Feedback | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """The solution of `[[C, F], [F', 0]] @ [a, b] = [right, right_drift]`, for `right` `(samples, columns)`.

        Given the data, the estimate at a target is `covariances @ a + b`. Given a target's
        covariances and 1, `a` holds its kriging weights.
        """
        solved = cho_solve((self.factor.T, False), right, check_finite=False)
        means = self.mean_covariance @ (self.drift.T @ solved - right_drift)
        return solved - self.solved_drift @ means, means

    def inverse(self) -> np.ndarray:
        """The inverse of the covariance matrix."""
        upper = np.triu(dpotri(self.factor.T)[0])
        return upper + np.triu(upper, 1).T

    def leave_one_out(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each row of `values` `(samples, columns)` kriged from the others, and its variance (Dubrule, 1983)."""
        for_the_means = np.sum(self.solved_drift @ self.mean_covariance * self.solved_drift, axis=1)
        alone = np.diag(self.inverse())
        precision = np.maximum(alone - for_the_means, 1e-12 * alone)  # a sample may be all that tells of a mean
        return values - self.solve(values)[0] / precision[:, None], 1 / precision

    def variances(self, sill: float, covariances: np.ndarray, near: np.ndarray, inverse: np.ndarray) -> np.ndarray:
        """The kriging variance of targets whose `covariances` `(targets, near)` with all other samples are zero."""
        remainder = 1 - covariances @ self.solved_drift[near]
        explained = np.einsum("ij,ij->i", product(covariances, inverse[np.ix_(near, near)]), covariances)
        return np.maximum(sill - explained + np.sum(remainder @ self.mean_covariance * remainder, axis=1), 0)
