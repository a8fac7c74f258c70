"""The kriging systems of groups of targets, solved in batches.

A group is ν targets that are drawn together from the same neighbours. Let the covariance matrix of the neighbours and
then the targets have the Cholesky factor [[A, 0], [B, D]]. Then B A⁻¹ holds the simple kriging weights, and D is the
Cholesky factor of the kriging errors' covariance. So [B A⁻¹, D] times the neighbours' values and independent noise
draws the targets.
"""

from __future__ import annotations

import numpy as np

from ..base.blas import divide_by_triangular, product
from ..base.feedback import Feedback
from ..base.linear import cholesky

MATRIX_ENTRIES_PER_BATCH = 150_000  # of all the groups' covariance matrices; a judgement of what stays in the cache
# When a call of BLAS for each group beats a loop over the neighbours that serves all groups. Both are judgements.
_MOST_WEIGHTS_IN_LOOP = 300  # of one group
_NEIGHBOURS_PER_GROUP_IN_LOOP = 4


def weights_and_error_factors(
    covariances: np.ndarray, used: np.ndarray, known: int, ordinary: bool = False, feedback: Feedback | None = None
) -> np.ndarray:
    """Return each group's `[kriging weights, Cholesky factor of the errors]`, as Float32 `(groups, ν, known + ν)`.

    Parameters
    ----------
    covariances
        `(groups, known + ν, known + ν)`, with the neighbours first. It is overwritten.
    used
        `(groups, known + ν)`. A neighbour that is not used gets no weight, and such a target a row of zeros.
    known
        The number of places for neighbours.
    ordinary
        Whether the mean is unknown, so that each target's weights add up to 1. Otherwise it is zero.
    feedback
        Can cancel a very large factorization.
    """
    if not used.all():
        # An unused place is made independent of the others, so that all groups keep one size.
        groups, places = np.nonzero(~used)
        covariances[groups, places, :] = 0
        covariances[groups, :, places] = 0
        covariances[groups, places, places] = 1
    factor = cholesky(covariances, feedback)
    neighbours_factor = factor[:, :known, :known]
    matrices = factor[:, known:].copy()
    matrices[:, :, :known] = _divide(factor[:, known:, :known], neighbours_factor)
    if ordinary and known:
        _make_ordinary(matrices, neighbours_factor, used)
    return np.multiply(matrices, used[:, known:, None], dtype=np.float32)


def _divide(right: np.ndarray, lower: np.ndarray) -> np.ndarray:
    """Return `right @ inverse(lower)` for each group, from `(groups, ν, n)` and the triangular `(groups, n, n)`.

    BLAS takes a call for each group. For many small groups it is faster to back-substitute in all of them at once.
    """
    groups, targets, neighbours = right.shape
    are_large = targets * neighbours > _MOST_WEIGHTS_IN_LOOP
    are_few = groups < neighbours // _NEIGHBOURS_PER_GROUP_IN_LOOP
    if are_large or are_few:
        return divide_by_triangular(right, lower)
    quotient = right.copy()
    for column in reversed(range(neighbours)):
        from_later = np.einsum("gvk,gk->gv", quotient[:, :, column + 1 :], lower[:, column + 1 :, column])
        quotient[:, :, column] = (quotient[:, :, column] - from_later) / lower[:, column, column, None]
    return quotient


def _make_ordinary(matrices: np.ndarray, lower: np.ndarray, used: np.ndarray) -> None:
    """Turn the simple kriging `matrices` of `weights_and_error_factors` into those of ordinary kriging, in place.

    `lower` is the Cholesky factor of the neighbours' covariance C, and `used` is as there. The best estimate of the
    mean has the variance v = 1 / (1ᵀ C⁻¹ 1) and the weights v C⁻¹ 1. Simple kriging leaves each target a weight m for
    the mean, which is 1 less the sum of its weights. That goes to the estimate, and adds v m mᵀ to the errors'
    covariance. A group without neighbours stays as it is.
    """
    neighbours = lower.shape[1]
    weights = matrices[:, :, :neighbours]
    error_factor = matrices[:, :, neighbours:]

    whitened_ones = divide_by_triangular(used[:, None, :neighbours], lower, transposed=True)
    mean_precision = np.sum(whitened_ones**2, axis=2, keepdims=True)
    mean_variance = np.divide(1, mean_precision, out=np.zeros_like(mean_precision), where=mean_precision > 0)
    mean_weight = (1 - weights.sum(axis=2, keepdims=True)) * used[:, neighbours:, None]

    weights += mean_weight * mean_variance * _divide(whitened_ones, lower)
    simple_covariance = product(error_factor, error_factor.swapaxes(1, 2))
    error_factor[...] = cholesky(simple_covariance + mean_variance * mean_weight * mean_weight.swapaxes(1, 2))
