"""The kriging systems of groups of targets, solved in batches."""

from __future__ import annotations

import numpy as np

from ..base.blas import divided, product
from ..base.feedback import Feedback
from ..base.linear import cholesky

MATRIX_ENTRIES_PER_BATCH = 150_000


def draw_matrices(
    covariances: np.ndarray, used: np.ndarray, known: int, ordinary: bool = False, feedback: Feedback | None = None
) -> np.ndarray:
    """For each group, `[kriging weights, Cholesky factor of the error]` as Float32 `(groups, ν, known + ν)`.

    `covariances` is `(groups, known + ν, known + ν)`, neighbours first, and is overwritten. Places
    where `used` `(groups, known + ν)` is false get no weight, and as targets are set to zero.
    """
    if not used.all():
        groups, places = np.nonzero(~used)
        covariances[groups, places, :] = 0
        covariances[groups, :, places] = 0
        covariances[groups, places, places] = 1
    factor = cholesky(covariances, feedback)
    result = factor[:, known:].copy()
    result[:, :, :known] = _divide(factor[:, known:, :known], factor[:, :known, :known])
    if ordinary and known:
        _constrain(result, factor[:, :known, :known], used)
    return np.multiply(result, used[:, known:, None], dtype=np.float32)


def _divide(right: np.ndarray, lower: np.ndarray) -> np.ndarray:
    """`right @ inverse(lower)` for each group."""
    groups, size, known = right.shape
    if known and (size * known > 300 or groups < known // 4):
        return divided(right, lower)
    result = right.copy()
    for column in reversed(range(known)):
        later = np.einsum("gvk,gk->gv", result[:, :, column + 1 :], lower[:, column + 1 :, column])
        result[:, :, column] = (result[:, :, column] - later) / lower[:, column, column, None]
    return result


def _constrain(result: np.ndarray, lower: np.ndarray, used: np.ndarray) -> None:
    """Turn simple into ordinary kriging: give the weight of the mean to its estimate, and add its variance."""
    known = lower.shape[1]
    whitened = divided(used[:, None, :known], lower, transposed=True)
    precision = np.sum(whitened**2, axis=2, keepdims=True)
    variance = np.divide(1, precision, out=np.zeros_like(precision), where=precision > 0)
    remainder = (1 - result[:, :, :known].sum(axis=2, keepdims=True)) * used[:, known:, None]
    result[:, :, :known] += remainder * variance * _divide(whitened, lower)
    factor = result[:, :, known:]
    result[:, :, known:] = cholesky(
        product(factor, factor.swapaxes(1, 2)) + variance * remainder * remainder.swapaxes(1, 2)
    )
