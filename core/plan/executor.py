"""Running a plan: forward to simulate, backward to apply its transpose."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_matrix

from ..base.blas import product
from ..base.feedback import Feedback
from ..base.parallel import slices
from .steps import Plan

_GATHERED_VALUES = 1_000_000  # per chunk, by measurement: fewer keep the threads waiting for each other


def forward(plan: Plan, state: np.ndarray, feedback: Feedback) -> None:
    """Turn the noise in `state`, a C-ordered `(rows, realizations)`, into the field, in place."""
    width = state.shape[1]
    whole_row = np.dtype((np.void, width * state.itemsize))  # copies a row at a time, three times faster
    state_rows = state.view(whole_row).ravel()
    for step in plan.steps:
        size, length = step.matrix.shape[-2:]
        for groups in slices(len(step), _GATHERED_VALUES // (length * width)):
            feedback.check()
            rows, matrix = step.take(groups)
            if matrix.ndim == 2:
                drawn = product(matrix, state.take(rows, axis=0, mode="clip").reshape(length, -1))
                targets = rows[-size:]
            else:
                drawn = product(matrix, state.take(rows.T, axis=0, mode="clip"))
                targets = rows[-size:].T
            state_rows.put(targets, drawn.reshape(-1).view(whole_row), mode="clip")


def backward(plan: Plan, state: np.ndarray, feedback: Feedback) -> None:
    """Multiply `state` by the transpose of what `forward` applies, in place.

    Groups whose targets are all zero are skipped, which makes a few unit vectors very cheap.
    """
    width = state.shape[1]
    touched = state.any(axis=1)
    for step in reversed(plan.steps):
        size, length = step.matrix.shape[-2:]
        active = np.flatnonzero(touched[step.targets()].any(axis=1))
        for chunk in slices(len(active), 4 * _GATHERED_VALUES // (length * width)):
            feedback.check()
            rows, matrix = step.take(active[chunk])
            if matrix.ndim == 2:
                targets = rows[-size:]
                shares = product(matrix.T, state[targets].reshape(size, -1))
            else:
                rows, targets = rows.T, rows[-size:].T
                shares = product(np.swapaxes(matrix, 1, 2), state[targets])
            state[targets] = 0
            distinct, places = np.unique(rows.ravel(), return_inverse=True)
            adder = csr_matrix((np.ones(rows.size, state.dtype), places, np.arange(rows.size + 1))).T
            state[distinct] += adder @ shares.reshape(-1, width)
            touched[distinct] = True
