"""η, the relative error of the covariance matrix: from all its rows, or estimated from some."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.feedback import Feedback
from ...base.parallel import ordered_map, slices
from ...data.grid import Grid
from ...fields.moments import Moments

EXACT_NODES = 5000
_VALUES_PER_PASS = 16_000_000
_COLUMNS_PER_PASS = 720
_NO_COVARIANCE = 1e-8  # of the squares of the direct one; a cross covariance so small is rounding


@dataclass(frozen=True, eq=False)
class Survey:
    """η of Emery and Peláez's Eq. 26 with its standard error, and the variances at the `nodes` looked at."""

    eta: float
    error: float
    eta_cross: float | None
    nodes: np.ndarray
    variances: np.ndarray
    model_variances: np.ndarray


def choose_rows(kept: np.ndarray, count: int | None) -> np.ndarray:
    """All kept nodes, or one drawn from each of `count` equal runs of them."""
    active = np.flatnonzero(kept)
    if count is None or count >= len(active):
        return active
    return active[((np.arange(count) + np.random.default_rng(0).random(count)) * len(active) / count).astype(int)]


def passes(grid: Grid, nodes: np.ndarray) -> list[np.ndarray]:
    """`nodes` in batches whose rows of the covariance fit in memory."""
    return [nodes[part] for part in slices(len(nodes), min(_VALUES_PER_PASS // grid.size, _COLUMNS_PER_PASS))]


def survey(moments: Moments, rows: int | None, feedback: Feedback) -> Survey:
    """Compare `rows` exact rows of the covariance with the model's, or all of them."""
    grid, kept = moments.grid, moments.kept
    nodes, left_out = choose_rows(kept, rows), np.flatnonzero(~kept)

    def compare(batch: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        simulated, wanted = moments.simulated(batch, feedback), moments.wanted(batch, feedback)
        variances = np.array([matrix[0, batch, np.arange(len(batch))] for matrix in (simulated, wanted)])
        simulated -= wanted
        squares = np.zeros((2, len(wanted), len(batch)))
        for total, matrix in zip(squares, (simulated, wanted)):
            matrix[:, left_out] = 0
            for part in slices(grid.size, 4096):
                total += np.einsum("kij,kij->kj", matrix[:, part], matrix[:, part], dtype=float)
        return squares, variances

    batches, found = passes(grid, nodes), []
    for result in ordered_map(compare, batches, moments.engine.design.settings.threads):
        found.append(result)
        feedback.progress(len(found) / len(batches))
    (errors, norms), variances = (np.concatenate(parts, axis=-1) for parts in zip(*found))
    eta, unseen = _ratio(errors[0], norms[0]), 1 - len(nodes) / (grid.size - len(left_out))
    error = 0.0
    if unseen > 0 and eta > 0:  # the standard error of a ratio of means, carried through the square root
        spread = np.std(errors[0] - eta**2 * norms[0], ddof=1) / norms[0].mean()
        error = float(spread * np.sqrt(unseen / len(nodes)) / (2 * eta))
    cross = _ratio(errors[1:], np.maximum(norms[1:], _NO_COVARIANCE * norms[0])) if len(errors) > 1 else None
    return Survey(eta, error, cross, nodes, *variances)


def _ratio(errors: np.ndarray, norms: np.ndarray) -> float:
    return float(np.sqrt(errors.sum() / norms.sum())) if norms.sum() > 0 else 0.0
