"""Solving the samples' kriging system by conjugate gradients, where it is too large to factor.

That method (Hestenes and Stiefel, 1952) needs only products with the covariance matrix C. An approximate factor
preconditions it: a whitening matrix W with Wᵀ W near C⁻¹, such as Vecchia's (1988). A few steps then suffice. The
products take nearly all the time, so none is spent on a column that is already solved.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

import numpy as np
from scipy.sparse import csr_matrix

from ..base.errors import CondsimError
from ..base.feedback import Feedback
from ..base.language import tr
from ..variogram.likelihood import Factor

# The multiples of the tolerance that the whitened residual and the plain one must reach; a judgement.
_TOLERANCE_MULTIPLES = np.array([[1.0], [2.5]])
# The least share of a squared residual that a step is trusted to leave. Surveys reach about that.
_FASTEST_SHRINKING = 0.125


class NotConverged(CondsimError):
    """The samples' system was not solved within the allowed number of steps."""


def conjugate_gradients(
    times: Callable[[np.ndarray], np.ndarray],
    factor: Factor,
    right: np.ndarray,
    tolerance: float,
    most_steps: int,
    feedback: Feedback,
) -> np.ndarray:
    """Solve C x = `right` `(samples, columns)`, where `times(x)` is C x and `factor` is an approximate factor of C.

    Each column stops by itself, so its solution does not depend on the other columns. The length of its whitened
    residual W r must shrink by the factor `tolerance`, and that of the plain residual r nearly so: the first hardly
    sees an error that is smooth and wide. All but the sums work in the precision of `right`.

    Raises `NotConverged` if a column needs more than `most_steps`.
    """
    factor = _in_precision(factor, right.dtype)
    solution = np.zeros_like(right, order="C")
    active = np.arange(right.shape[1])  # the unsolved columns; the next four arrays hold only those
    residual = right.copy()
    direction = np.zeros_like(residual)
    step_length = np.zeros(len(active), right.dtype)
    previous_squares = np.ones(len(active))
    limits = None
    for _ in range(most_steps + 1):
        feedback.check()
        preconditioned = factor.unwhiten(factor.whiten(residual))  # Wᵀ W r; the second does not undo the first
        whitened_squares = _column_products(residual, preconditioned)
        both_squares = np.array([whitened_squares, _column_products(residual, residual)])
        if limits is None:
            limits = (tolerance * _TOLERANCE_MULTIPLES) ** 2 * both_squares
        shrinking = whitened_squares / previous_squares
        direction *= shrinking.astype(right.dtype)
        direction += preconditioned

        # A column that its next step should settle takes it at the last one's length, which saves a product.
        next_shrinking = np.clip(shrinking, _FASTEST_SHRINKING, 1) if step_length.any() else 1
        is_settled = np.all(both_squares * next_shrinking <= limits[:, active], axis=0)
        if is_settled.any():
            solution[:, active[is_settled]] += (step_length * direction)[:, is_settled]
            if is_settled.all():
                return solution
            active = active[~is_settled]
            whitened_squares = whitened_squares[~is_settled]
            residual = residual.compress(~is_settled, axis=1)  # which, unlike a mask, keeps the rows contiguous
            direction = direction.compress(~is_settled, axis=1)

        image = times(direction)
        step_length = (whitened_squares / _column_products(direction, image)).astype(right.dtype)
        columns = active if len(active) < right.shape[1] else slice(None)  # a slice spares a copy
        solution[:, columns] += step_length * direction
        residual -= step_length * image
        previous_squares = whitened_squares
    raise NotConverged(tr("Two-step conditioning did not converge. Set CONDITIONING to direct, or add a small nugget."))


def _in_precision(factor: Factor, dtype: np.dtype) -> Factor:
    """Return a sparse `factor` with its weights as `dtype`, and a dense one as it is."""
    sparse = factor.sparse
    if sparse is None:
        return factor
    # The matrix's own `astype` would sort it in place, while other threads use it.
    weights = sparse.data.astype(dtype, copy=False)
    return replace(factor, sparse=csr_matrix((weights, sparse.indices, sparse.indptr), sparse.shape))


def _column_products(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return the dot product of each column of `first` with that of `second`, summed in Float64."""
    return np.einsum("ij,ij->j", first, second, dtype=float)
