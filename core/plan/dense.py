"""The step of a plan that draws one large group of points exactly, from one dense kriging system (LU simulation)."""

from __future__ import annotations

import numpy as np

from ..base.feedback import Feedback
from ..base.parallel import slices
from ..kriging.systems import MATRIX_ENTRIES_PER_BATCH, weights_and_error_factors
from ..variogram.covariance import Covariance
from .steps import SharedStep, Step

_ENTRIES_AT_ONCE = 10 * MATRIX_ENTRIES_PER_BATCH  # a judgement, which bounds the temporaries and the wait for a cancel


def dense_step(covariance: Covariance, points: np.ndarray, rows: np.ndarray, size: int, feedback: Feedback) -> Step:
    """Return the step that draws the last `size` of `points` together, given all the points before them.

    `points` are coordinates `(n, dimensions)`, and `rows` `(n,)` says in which row of the plan's state each has its
    value. If `size` is n, nothing is given, and the step multiplies the noise by the covariance's Cholesky factor.
    """
    count = len(points)
    covariances = np.empty((1, count, count))  # a stack of one system
    for chunk in slices(count, _ENTRIES_AT_ONCE // count):
        feedback.check()
        covariances[0, chunk] = covariance.between(points[chunk], points)
    np.fill_diagonal(covariances[0], covariance.variogram.sill)  # which includes the nugget
    all_used = np.ones((1, count), dtype=bool)
    matrices = weights_and_error_factors(covariances, all_used, count - size, feedback=feedback)
    return SharedStep(origins=np.zeros(1, dtype=np.int64), offsets=rows, matrix=matrices[0])
