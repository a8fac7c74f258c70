"""Running a plan: forward to simulate, and backward to apply its transpose.

A plan is a linear map A from independent noise to a Gaussian field. It acts in place on a *state*, an array with a row
for each point. Each of its steps holds groups that do not read each other. A group reads some rows, multiplies them by
a matrix, and writes the product into the last of those rows, its *targets*.

The field's covariance is A Aᵀ. So running a unit vector backward and then forward gives one column of the exact
covariance of the realizations, without drawing any.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_matrix

from ..base.blas import product
from ..base.feedback import Feedback
from ..base.parallel import slices
from .steps import Plan

_GATHERED_VALUES = 1_000_000  # per chunk of groups, by measurement: fewer keep the threads waiting for each other
_GATHERED_VALUES_BACKWARD = 4 * _GATHERED_VALUES  # a judgement; each chunk there also builds a sparse matrix


def apply_plan(plan: Plan, state: np.ndarray, feedback: Feedback) -> None:
    """Turn the noise in `state`, a C-ordered `(rows, realizations)`, into the field, in place.

    A point's realizations lie side by side in memory, so that fetching a neighbour fetches it for all of them.
    """
    realizations = state.shape[1]
    # Seen as one item, a row is copied at a stroke, which is three times faster.
    whole_row = np.dtype((np.void, realizations * state.itemsize))
    state_rows = state.view(whole_row).ravel()
    for step in plan.steps:
        group_size, system_size = step.matrix.shape[-2:]
        for groups in slices(len(step), _GATHERED_VALUES // (system_size * realizations)):
            feedback.check()
            rows, matrix = step.take(groups)  # the rows are (system_size, groups)
            # All rows exist, so "clip" changes none; it only spares NumPy its check. The gathered values are large,
            # and have no name so that they are freed at once.
            if matrix.ndim == 2:  # the groups share it, so one product draws all groups in all realizations
                drawn = product(matrix, state.take(rows, axis=0, mode="clip").reshape(system_size, -1))
                targets = rows[-group_size:]
            else:  # a stack of products, one for each group
                drawn = product(matrix, state.take(rows.T, axis=0, mode="clip"))
                targets = rows[-group_size:].T
            state_rows.put(targets, drawn.reshape(-1).view(whole_row), mode="clip")


def apply_plan_transposed(plan: Plan, state: np.ndarray, feedback: Feedback) -> None:
    """Multiply `state` `(rows, vectors)` by the transpose of the map that `apply_plan` applies, in place.

    The steps run in reverse. Each group empties its targets, and adds `matrix.T @ targets` to all the rows that it
    reads. Groups whose targets are all still zero are skipped, which makes a few unit vectors very cheap.
    """
    vectors = state.shape[1]
    may_be_nonzero = state.any(axis=1)
    for step in reversed(plan.steps):
        group_size, system_size = step.matrix.shape[-2:]
        active_groups = np.flatnonzero(may_be_nonzero[step.targets()].any(axis=1))
        for chunk in slices(len(active_groups), _GATHERED_VALUES_BACKWARD // (system_size * vectors)):
            feedback.check()
            rows, matrix = step.take(active_groups[chunk])
            if matrix.ndim == 2:  # the groups share it
                targets = rows[-group_size:]
                contributions = product(matrix.T, state[targets].reshape(group_size, -1))
            else:
                targets = rows[-group_size:].T
                rows = rows.T  # group by group, as the contributions come
                contributions = product(np.swapaxes(matrix, 1, 2), state[targets])
            state[targets] = 0

            # Groups share neighbours, and `+=` would count a repeated row once. So a sparse matrix of ones sums each
            # row's contributions first, which is faster than `np.add.at`.
            distinct_rows, receivers = np.unique(rows.ravel(), return_inverse=True)
            summing = csr_matrix((np.ones(rows.size, state.dtype), receivers, np.arange(rows.size + 1))).T
            state[distinct_rows] += summing @ contributions.reshape(-1, vectors)
            may_be_nonzero[distinct_rows] = True
