"""The step that draws one large group from one dense system."""

from __future__ import annotations

import numpy as np

from ..base.feedback import Feedback
from ..base.parallel import slices
from ..kriging.systems import MATRIX_ENTRIES_PER_BATCH, draw_matrices
from ..variogram.covariance import Covariance
from .steps import SharedStep, Step


def dense_step(covariance: Covariance, points: np.ndarray, rows: np.ndarray, size: int, feedback: Feedback) -> Step:
    """The step that draws the last `size` of `points`, which stand in `rows`, together and from all the others."""
    matrix = np.empty((1, len(points), len(points)))
    for part in slices(len(points), 10 * MATRIX_ENTRIES_PER_BATCH // len(points)):
        feedback.check()
        matrix[0, part] = covariance.between(points[part], points)
    np.fill_diagonal(matrix[0], covariance.variogram.sill)
    drawing = draw_matrices(matrix, np.ones((1, len(points)), dtype=bool), len(points) - size, feedback=feedback)
    return SharedStep(np.zeros(1, dtype=np.int64), rows, drawing[0])
