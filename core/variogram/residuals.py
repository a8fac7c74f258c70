"""What a variogram is fitted to."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

_LEAST_SIGNAL = 0.02  # of the values' variance, however large the errors are said to be
_COLLINEAR = 1e-6


@dataclass(frozen=True, eq=False)
class Residuals:
    """Values of a stationary field at `coordinates`, about a mean near zero, and the variances of their errors.

    Any multiple of the `trend` columns `(samples, k)` may still be in the values. Where anisotropy
    varies, `frames` `(samples, d, d)` turn offsets so that each sample's major axis points north; they
    are `stretched` if they also make the field isotropic in plan.
    """

    coordinates: np.ndarray
    values: np.ndarray
    error_variances: np.ndarray
    trend: np.ndarray | None = None
    frames: np.ndarray | None = None
    stretched: bool = False

    def unknown_means(self) -> np.ndarray:
        """Independent columns that span the trend and a constant."""
        ones = np.ones((len(self.values), 1))
        if self.trend is None:
            return ones
        columns = np.hstack([ones, self.trend])
        return columns @ independent_combinations(columns)


def independent_combinations(columns: np.ndarray) -> np.ndarray:
    """The matrix `(k, rank)` that turns `columns` `(samples, k)` into orthonormal ones, less what they repeat."""
    lengths = np.maximum(np.linalg.norm(columns, axis=0), 1e-300)
    _, sizes, axes = np.linalg.svd(columns / lengths, full_matrices=False)
    kept = sizes > _COLLINEAR * sizes[0]
    axes = axes[kept] * np.sign(axes[kept, np.abs(axes[kept]).round(9).argmax(axis=1)])[:, None]  # LAPACK's sign varies
    return axes.T / sizes[kept] / lengths[:, None]


def signal_variance(values: np.ndarray, error_variances: np.ndarray, weights: np.ndarray | None = None) -> float:
    """The variance of `values` about zero without their errors, by maximum likelihood: exact values count most."""
    weights = np.ones(len(values)) if weights is None else weights
    variance = total = float(np.average(values**2, weights=weights))
    for _ in range(30 if total and error_variances.any() else 0):
        precisions = weights / (variance + error_variances) ** 2
        variance = max(float(np.average(values**2 - error_variances, weights=precisions)), _LEAST_SIGNAL * total)
    return variance
