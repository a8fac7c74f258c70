"""Factoring covariance matrices, and solving kriging systems with them.

Kriging with unknown means solves [[C, F], [F', 0]] [a, b] = [r, s]. C is the samples' covariance matrix. F is the
*drift*, which has a column for each unknown mean or coefficient of a trend: none for simple kriging, and a column of
ones for ordinary kriging. The whole matrix is not positive definite, but C is. So C is factored once by Cholesky's
method, and b is eliminated through the small matrix F' C⁻¹ F.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve
from scipy.linalg.lapack import dpotri

from .blas import divide_by_triangular, lower_factors, product
from .errors import InputError
from .feedback import Feedback
from .language import tr
from .parallel import slices

# All of these are judgements.
_PANEL = 256  # columns that are factored between two checks of whether the user has cancelled
_LEAST_SIZE_FOR_PANELS = 8 * _PANEL  # a smaller matrix is factored too soon to need cancelling
LEAST_JITTER = 1e-11  # the share by which every variance is raised, so that rounding cannot make a matrix singular
_JITTERS = (LEAST_JITTER, 1e-8, 1e-6, 1e-4)  # tried in turn; the last is still a nugget too small to matter
_LEAST_PIVOT_FOR_FLOAT32 = 2e-3  # as a share of the largest
_LEAST_PRECISION = 1e-12  # of a left-out sample's estimate, as a share of its precision with known means


def cholesky(matrices: np.ndarray, feedback: Feedback | None = None) -> np.ndarray:
    """Return the lower Cholesky factors of the covariance `matrices` `(..., n, n)`.

    Their diagonals are raised in place by a tiny share, the jitter, which grows until all can be factored. If the
    largest jitter fails too, `InputError` is raised. With `feedback`, a very large factorization can be cancelled.
    """
    diagonal = np.einsum("...ii->...i", matrices)  # a view that can be written to
    for jitter in _JITTERS:
        diagonal *= 1 + jitter
        try:
            if feedback is None or matrices.shape[-1] < _LEAST_SIZE_FOR_PANELS:
                return lower_factors(matrices)
            return _factor_by_panels(matrices, feedback)
        except np.linalg.LinAlgError:
            continue
    raise InputError(
        tr("The kriging equations cannot be solved, since close points are too alike. Add a small nugget to VARIOGRAM.")
    )


def _factor_by_panels(matrices: np.ndarray, feedback: Feedback) -> np.ndarray:
    """Return the lower Cholesky factors of `(..., n, n)`, a panel of columns at a time, so that the user can cancel.

    This is the left-looking block algorithm. Each panel loses what the finished columns explain. Its square on the
    diagonal is then factored, and the rows below are divided by the transpose of that factor.
    """
    lower = np.zeros_like(matrices)
    for panel in slices(matrices.shape[-1], _PANEL):
        feedback.check()
        width = panel.stop - panel.start
        finished = lower[..., panel.start :, : panel.start]
        columns = matrices[..., panel.start :, panel] - product(finished, finished[..., :width, :].swapaxes(-1, -2))
        lower[..., panel, panel] = lower_factors(columns[..., :width, :])
        lower[..., panel.stop :, panel] = divide_by_triangular(
            columns[..., width:, :], lower[..., panel, panel], transposed=True
        )
    return lower


@dataclass(frozen=True, eq=False)
class DualSystem:
    """The kriging system of all samples, factored. In its dual form it is solved for the data, not for each target.

    Attributes
    ----------
    factor
        The lower Cholesky factor of the samples' covariance matrix C, `(samples, samples)`.
    drift
        F, `(samples, unknown means)`. It has no columns in simple kriging.
    solved_drift
        C⁻¹ F, in the same shape.
    mean_covariance
        (F' C⁻¹ F)⁻¹, which is the covariance of the generalized least-squares estimates of the means.
    """

    factor: np.ndarray
    drift: np.ndarray
    solved_drift: np.ndarray
    mean_covariance: np.ndarray

    @classmethod
    def of(cls, matrix: np.ndarray, drift: np.ndarray, feedback: Feedback | None = None) -> DualSystem:
        """Factor the system with C = `matrix` and F = `drift`. The diagonal of `matrix` gets its jitter in place."""
        factor = cholesky(matrix, feedback)
        if not drift.size:
            return cls(factor, drift, solved_drift=drift, mean_covariance=np.zeros((0, 0)))
        solved_drift = _solve_with_factor(factor, drift)
        return cls(factor, drift, solved_drift, mean_covariance=np.linalg.inv(drift.T @ solved_drift))

    @property
    def precision_needed(self) -> type:
        """The type of float in which the dual coefficients can be summed.

        It is Float32, unless near-redundant samples make the coefficients so large that they would cancel badly. Such
        a sample has a small pivot, which is its variance given the samples before it.
        """
        pivots = np.diag(self.factor) ** 2
        return np.float32 if pivots.min() > _LEAST_PIVOT_FOR_FLOAT32 * pivots.max() else np.float64

    def solve(
        self, right: np.ndarray, right_drift: np.ndarray | float = 0.0, feedback: Feedback | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the `a` and `b` that solve `[[C, F], [F', 0]] @ [a, b] = [right, right_drift]`.

        `right` and `a` are `(samples, columns)`. `b` is `(unknown means, columns)`, as is `right_drift` unless it is
        one number. Given the data and 0, `a` holds the dual coefficients and `b` the estimated means, and the estimate
        at a target is `covariances @ a + drift @ b`. Given targets' covariances and their drift, `a` holds their
        kriging weights and `b` the Lagrange multipliers. Only iterative solvers with this signature need `feedback`.
        """
        solved = _solve_with_factor(self.factor, right)
        means = self.mean_covariance @ (self.drift.T @ solved - right_drift)
        return solved - self.solved_drift @ means, means

    def inverse(self) -> np.ndarray:
        """Return C⁻¹, the inverse of the samples' covariance matrix."""
        upper = np.triu(dpotri(self.factor.T)[0])  # LAPACK fills one triangle
        return upper + np.triu(upper, 1).T

    def leave_one_out(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Krige each row of `values` `(samples, columns)` from the other rows, all with this one system.

        Return the estimates, in the same shape, and their kriging variances `(samples,)`. Let P be the samples' block
        of the whole system's inverse. The error at sample i is then (P values)ᵢ / Pᵢᵢ, and its variance is 1 / Pᵢᵢ
        (Dubrule, 1983).
        """
        lost_to_means = np.sum(self.solved_drift @ self.mean_covariance * self.solved_drift, axis=1)
        simple_precision = np.diag(self.inverse())
        # The difference is zero for a sample that is all that tells of a mean.
        precision = np.maximum(simple_precision - lost_to_means, _LEAST_PRECISION * simple_precision)
        coefficients, _ = self.solve(values)
        return values - coefficients / precision[:, None], 1 / precision

    def variances(self, sill: float, covariances: np.ndarray, near: np.ndarray, inverse: np.ndarray) -> np.ndarray:
        """Return the simple or ordinary kriging variances `(targets,)` of targets whose own variance is `sill`.

        `covariances` `(targets, len(near))` are those with the samples that `near` numbers. Those with all other
        samples must be zero. `inverse` is the result of `inverse()`, which the caller keeps between calls.

        For a target with the covariances c, the variance is sill - c' C⁻¹ c + u' (F' C⁻¹ F)⁻¹ u, with u = 1 - F' C⁻¹ c.
        """
        weight_of_mean = 1 - covariances @ self.solved_drift[near]
        explained = np.einsum("ij,ij->i", product(covariances, inverse[np.ix_(near, near)]), covariances)
        from_unknown_mean = np.sum(weight_of_mean @ self.mean_covariance * weight_of_mean, axis=1)
        return np.maximum(sill - explained + from_unknown_mean, 0)


def _solve_with_factor(lower: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Return C⁻¹ `right`, given the C-ordered `lower` Cholesky factor of C."""
    # The transpose is the upper factor in Fortran's order, which LAPACK reads without a copy.
    return cho_solve((lower.T, False), right, check_finite=False)
