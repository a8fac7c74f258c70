"""What a variogram is fitted to: the samples' values once the known part of their mean and scale is taken out."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

# All three are judgements.
_LEAST_SIGNAL = 0.02  # the share of the values' variance that is left, however large the errors are said to be
_SIGNAL_ROUNDS = 30  # of the iteration for that variance
_COLLINEAR = 1e-6  # of the largest singular value; a combination of columns with less only repeats the others


@dataclass(frozen=True, eq=False)
class Residuals:
    """The values of a stationary field at the samples, about a mean near zero.

    Attributes
    ----------
    coordinates
        `(samples, d)`, in the grid's units.
    values
        `(samples,)`.
    error_variances
        `(samples,)`, the variances of the values' errors, which are no part of the variogram.
    trend
        `(samples, k)`, columns of which any multiple may still be in the values; or None.
    frames
        Where anisotropy varies, matrices `(samples, d, d)` that turn offsets so that each sample's major axis points
        north; otherwise None.
    stretched
        Whether the frames also stretch offsets, so that the field is isotropic in plan.
    """

    coordinates: np.ndarray
    values: np.ndarray
    error_variances: np.ndarray
    trend: np.ndarray | None = None
    frames: np.ndarray | None = None
    stretched: bool = False

    def unknown_means(self) -> np.ndarray:
        """Return independent columns `(samples, rank)` that span a constant and the trend."""
        ones = np.ones((len(self.values), 1))
        if self.trend is None:
            return ones
        columns = np.hstack([ones, self.trend])
        return columns @ independent_combinations(columns)


def independent_combinations(columns: np.ndarray) -> np.ndarray:
    """Return the matrix T `(k, rank)` for which `columns @ T` is orthonormal and spans the `columns` `(samples, k)`.

    It comes from the singular value decomposition of the columns at unit length, so their units do not matter.
    """
    lengths = np.maximum(np.linalg.norm(columns, axis=0), 1e-300)  # a column may be all zeros
    _, singular_values, axes = np.linalg.svd(columns / lengths, full_matrices=False)
    is_independent = singular_values > _COLLINEAR * singular_values[0]
    axes = axes[is_independent]
    axes = axes * leading_signs(axes)[:, None]
    return axes.T / singular_values[is_independent] / lengths[:, None]


def leading_signs(vectors: np.ndarray) -> np.ndarray:
    """Return the sign of the entry of largest size in each row of the unit `vectors`.

    LAPACK's choice of a vector's sign varies between computers, and multiplying by this one undoes it. Entries that
    differ only by rounding count as equal, and the first of them leads.
    """
    leading = np.abs(vectors).round(9).argmax(axis=1)
    return np.sign(vectors[np.arange(len(vectors)), leading])


def signal_variance(values: np.ndarray, error_variances: np.ndarray, weights: np.ndarray | None = None) -> float:
    """Estimate the variance s of `values` about zero, without their errors, by maximum likelihood.

    The values z count as independent, with variances s + e, where e are the `error_variances`. Then s is the mean of
    z² - e with the weights w / (s + e)², so exact values count most, and it is found by iteration. The w are the
    samples' `weights`, which are equal by default.
    """
    weights = np.ones(len(values)) if weights is None else weights
    mean_square = float(np.average(values**2, weights=weights))
    if not mean_square or not error_variances.any():
        return mean_square
    variance = mean_square
    for _ in range(_SIGNAL_ROUNDS):
        precisions = weights / (variance + error_variances) ** 2
        variance = float(np.average(values**2 - error_variances, weights=precisions))
        variance = max(variance, _LEAST_SIGNAL * mean_square)
    return variance
