"""Solving the samples' system by conjugate gradients, where it is too large to factor."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

import numpy as np
from scipy.sparse import csr_matrix

from ..base.errors import CondsimError
from ..base.feedback import Feedback
from ..base.language import tr
from ..variogram.likelihood import Factor

_ALLOWED = np.array([[1.0], [2.5]])  # times the tolerance: of the whitened residual, and of the plain one
_FASTEST = 0.125  # the least share of a squared residual that a step is trusted to leave; surveys reach about that


class NotConverged(CondsimError):
    """The samples' system was not solved within the allowed number of steps."""


def conjugate_gradients(
    times: Callable[[np.ndarray], np.ndarray],
    factor: Factor,
    right: np.ndarray,
    tolerance: float,
    most: int,
    feedback: Feedback,
) -> np.ndarray:
    """Solve `times(x) = right` for `(samples, columns)`, preconditioned by an approximate `factor` of the matrix.

    Each column stops by itself, so its solution does not depend on the other columns. Its whitened residual must
    shrink to `tolerance`, and its plain one nearly so: the first hardly sees an error that is smooth and wide.
    All but the sums work in the precision of `right`.
    """
    result, rest, active = np.zeros_like(right, order="C"), right.copy(), np.arange(right.shape[1])
    direction, before, wanted = np.zeros_like(rest), np.ones(len(active)), None
    step = np.zeros(len(active), right.dtype)
    if (sparse := factor.sparse) is not None:  # `astype` would sort the shared matrix under other threads
        layout = sparse.data.astype(right.dtype, copy=False), sparse.indices, sparse.indptr
        factor = replace(factor, sparse=csr_matrix(layout, sparse.shape))
    for _ in range(most + 1):
        feedback.check()
        guess = factor.unwhiten(factor.whiten(rest))
        size = _column_products(rest, guess)
        sizes = np.array([size, _column_products(rest, rest)])
        wanted = (tolerance * _ALLOWED) ** 2 * sizes if wanted is None else wanted
        direction *= (size / before).astype(right.dtype)
        direction += guess
        # A column that its next step should settle takes it at the last one's length, which saves a product.
        shrinking = np.clip(size / before, _FASTEST, 1) if step.any() else 1
        going = ~np.all(sizes * shrinking <= wanted[:, active], axis=0)
        if not going.all():
            result[:, active[~going]] += (step * direction)[:, ~going]
            if not going.any():
                return result
            active, size = active[going], size[going]
            rest, direction = rest.compress(going, axis=1), direction.compress(going, axis=1)
        image = times(direction)
        step = (size / _column_products(direction, image)).astype(right.dtype)
        result[:, active if len(active) < result.shape[1] else slice(None)] += step * direction
        rest -= step * image
        before = size
    raise NotConverged(tr("Two-step conditioning did not converge. Set CONDITIONING to direct, or add a small nugget."))


def _column_products(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->j", first, second, dtype=float)
