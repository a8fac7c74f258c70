"""η, the relative error of the covariance matrix of a simulation's realizations.

A sequential simulation draws each node from a few neighbours only, so the covariance S of its realizations differs
from the covariance C of its model. η = |S - C| / |C| in the Frobenius norm (Emery and Peláez, 2011, Eq. 26).

`Moments` computes any row of S (`simulated`) and of C (`prescribed`) exactly, with no random draws. A *survey* compares
all rows on a small grid. On a large grid it compares a sample of the rows, and η then has a standard error. Only the
*kept* nodes count, which are those that the mask and the ground leave in.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.feedback import Feedback
from ...base.parallel import ordered_map, slices
from ...data.grid import Grid
from ...fields.moments import Moments

EXACT_NODES = 5000  # the most nodes whose whole covariance matrix is quick to compute; a judgement
# These three bound the memory and the work of one step, and are judgements.
_VALUES_PER_BATCH = 16_000_000  # 64 MB in Float32
_ROWS_PER_BATCH = 720
_NODES_PER_SUM = 4096
# A cross covariance whose sum of squares is below this share of the main variable's is only rounding; a judgement.
_NEGLIGIBLE_CROSS_COVARIANCE = 1e-8


@dataclass(frozen=True, eq=False)
class Survey:
    """The outcome of comparing rows of the simulated covariance with the model's.

    `eta` is η of the main variable, and `error` is its standard error, which is 0 if all rows were compared.
    `eta_cross` is η of the cross covariances with the other variables, or `None` if there are none. `nodes` are the
    numbers of the nodes whose rows were compared. `variances` and `model_variances` are the main variable's simulated
    and model variances at those nodes.
    """

    eta: float
    error: float
    eta_cross: float | None
    nodes: np.ndarray
    variances: np.ndarray
    model_variances: np.ndarray


def measure_eta(moments: Moments, rows: int | None, feedback: Feedback) -> Survey:
    """Compute η from so many `rows` of the covariance matrix, or from all rows if that is `None`."""
    grid = moments.grid
    is_kept = moments.counted_nodes
    nodes = _choose_nodes(is_kept, rows)
    left_out = np.flatnonzero(~is_kept)

    def compare(batch: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the sums of squares of S - C and of C, and the variances in S and in C, for a batch of nodes.

        The sums are `(2, kinds, batch)`, where the first kind is the main variable's covariance and any others are
        cross covariances. The variances are `(2, batch)`.
        """
        # Both are `(kinds, nodes of the grid, batch)`.
        simulated = moments.simulated(batch, feedback)
        model = moments.prescribed(batch, feedback)
        variances = np.array([matrix[0, batch, np.arange(len(batch))] for matrix in (simulated, model)])

        difference = np.subtract(simulated, model, out=simulated)
        squares = np.zeros((2, len(model), len(batch)))
        for total, matrix in zip(squares, (difference, model)):
            matrix[:, left_out] = 0
            for run in slices(grid.size, _NODES_PER_SUM):
                total += np.einsum("kij,kij->kj", matrix[:, run], matrix[:, run], dtype=float)
        return squares, variances

    batches = row_batches(grid, nodes)
    batch_squares, batch_variances = [], []
    for squares, variances in ordered_map(compare, batches, moments.engine.design.settings.threads):
        batch_squares.append(squares)
        batch_variances.append(variances)
        feedback.progress(len(batch_squares) / len(batches))
    error_squares, model_squares = np.concatenate(batch_squares, axis=-1)
    simulated_variances, model_variances = np.concatenate(batch_variances, axis=-1)

    eta = _eta(error_squares[0], model_squares[0])
    unseen_share = 1 - len(nodes) / (grid.size - len(left_out))
    standard_error = 0.0
    if unseen_share > 0 and eta > 0:
        # η² is a ratio of two means over a sample of a finite number of rows. An error of η² is 2η times that of η.
        spread = np.std(error_squares[0] - eta**2 * model_squares[0], ddof=1) / model_squares[0].mean()
        standard_error = float(spread * np.sqrt(unseen_share / len(nodes)) / (2 * eta))

    eta_cross = None
    if len(error_squares) > 1:
        cross_squares = np.maximum(model_squares[1:], _NEGLIGIBLE_CROSS_COVARIANCE * model_squares[0])
        eta_cross = _eta(error_squares[1:], cross_squares)
    return Survey(eta, standard_error, eta_cross, nodes, simulated_variances, model_variances)


def row_batches(grid: Grid, nodes: np.ndarray) -> list[np.ndarray]:
    """Split `nodes` into batches whose rows of the covariance, each as long as the grid, fit in memory."""
    batch_size = min(_VALUES_PER_BATCH // grid.size, _ROWS_PER_BATCH)
    return [nodes[batch] for batch in slices(len(nodes), batch_size)]


def _choose_nodes(is_kept: np.ndarray, count: int | None) -> np.ndarray:
    """Return the numbers of `count` kept nodes, one drawn with a fixed seed from each of `count` equal runs of them.

    All kept nodes are returned if `count` is `None`, or if there are no more than that.
    """
    kept_nodes = np.flatnonzero(is_kept)
    if count is None or count >= len(kept_nodes):
        return kept_nodes
    places_in_runs = np.arange(count) + np.random.default_rng(0).random(count)
    return kept_nodes[(places_in_runs * len(kept_nodes) / count).astype(int)]


def _eta(error_squares: np.ndarray, model_squares: np.ndarray) -> float:
    """Return η from each row's sums of squares of S - C and of C; or 0 if the model has no covariance."""
    if model_squares.sum() > 0:
        return float(np.sqrt(error_squares.sum() / model_squares.sum()))
    return 0.0
