"""Choosing samples one after another, each where it lowers the expected loss most.

What a sample will tell of the errors elsewhere does not depend on its value. So each choice updates the covariances
as if the sample had been taken, and the next is made given all before it. A candidate is a set of points: one in
2D, and the samples down a hole in 3D.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.blas import product
from ...base.feedback import Feedback
from ...base.parallel import slices
from .covariances import Covariances
from .losses import Loss

_TABLE_STEPS = 64  # of r, at which each cell's loss is tabulated
_SHORTLIST = 12  # candidates that the table ranks best, whose loss is then computed exactly
_ENTRIES_AT_ONCE = 100_000  # so that the work stays in the processor's cache
_JITTER = 1e-5  # of the mean variance; it is about the rounding of Float32, and keeps a spent candidate harmless
_TIE = 1e-6  # of the loss; gains that differ by less are equal


@dataclass(eq=False)
class Campaign:
    """What is left to learn, which `take` changes in place.

    Attributes:
        among_points: The covariances of the candidates' points, `(candidates · size, candidates · size)`.
        with_cells: Their covariances with the cells, each cell's error scaled to a variance of 1 before any new
            sample: `(candidates, size, cells)`.
        explained: The share of each cell's variance that the samples taken so far explain.
        jitter: A variance that is added to each point's.
    """

    among_points: np.ndarray
    with_cells: np.ndarray
    explained: np.ndarray
    jitter: float

    @classmethod
    def of(cls, covariances: Covariances, size: int) -> Campaign:
        """Take over the arrays of `covariances`, in which each candidate has `size` points in a row."""
        among_points, with_cells = covariances.among_points, covariances.with_cells
        cell_variances = covariances.cell_variances
        spread = np.sqrt(np.where(cell_variances > 0, cell_variances, np.inf)).astype(np.float32)
        with_cells /= spread
        jitter = _JITTER * (float(np.diag(among_points).mean()) or 1.0)
        return cls(among_points, with_cells.reshape(-1, size, len(spread)), np.zeros(len(spread)), jitter)

    def whitening(self, candidates: np.ndarray) -> np.ndarray:
        """For each of some candidates, the matrix `(size, size)` that makes its points independent and standard."""
        count, size, _ = self.with_cells.shape
        blocks = self.among_points.reshape(count, size, count, size)[candidates, :, candidates].astype(float)
        variances, axes = np.linalg.eigh(blocks)
        spreads = np.sqrt(np.maximum(variances, 0) + self.jitter)
        return (axes.swapaxes(1, 2) / spreads[:, :, None]).astype(np.float32)

    def explained_with(self, candidates: slice | np.ndarray, whitening: np.ndarray) -> np.ndarray:
        """The share of each cell's variance that would be explained with each of some candidates too."""
        covariances, matrices = self.with_cells[candidates], whitening[candidates]
        whitened = covariances * matrices if matrices.shape[1] == 1 else product(matrices, covariances)
        shares = np.einsum("cpn,cpn->cn", whitened, whitened)
        shares += self.explained.astype(np.float32)
        return np.minimum(shares, 1, out=shares)

    def take(self, candidate: int) -> None:
        """Condition everything on the points of one candidate."""
        (whitening,) = self.whitening(np.array([candidate]))
        _, size, cells = self.with_cells.shape
        on_points = product(whitening, self.among_points[candidate * size : (candidate + 1) * size])
        on_cells = product(whitening, self.with_cells[candidate])
        self.explained = np.minimum(self.explained + np.sum(on_cells**2, axis=0), 1)
        for matrix, loadings in ((self.among_points, on_points), (self.with_cells.reshape(-1, cells), on_cells)):
            for rows in slices(len(matrix), _ENTRIES_AT_ONCE // matrix.shape[1]):
                matrix[rows] -= product(on_points[:, rows].T, loadings)


class _LossTable:
    """Each cell's weighted loss at even steps of r, to be read by linear interpolation."""

    def __init__(self, loss: Loss, weights: np.ndarray) -> None:
        steps = np.linspace(0, 1, _TABLE_STEPS + 1)
        table = (loss.after(steps[:, None] ** 2) * weights).T
        table /= table[:, 0].sum() or 1
        self._values = table.astype(np.float32).ravel()
        self._slopes = np.diff(table, append=table[:, -1:]).astype(np.float32).ravel()
        self._starts = np.arange(len(weights)) * len(steps)

    def totals(self, explained: np.ndarray) -> np.ndarray:
        """The loss over all cells, as a share of today's, for each row of `explained`, which is overwritten."""
        positions = np.sqrt(explained, out=explained)
        positions *= _TABLE_STEPS
        below = np.floor(positions)
        positions -= below
        entries = below.astype(np.intp) + self._starts
        positions *= self._slopes.take(entries)
        positions += self._values.take(entries)
        return positions.sum(axis=1)


def choose(
    campaign: Campaign,
    loss: Loss,
    weights: np.ndarray,
    places: np.ndarray,
    room: np.ndarray,
    count: int,
    feedback: Feedback,
) -> np.ndarray:
    """The numbers of the `count` best candidates, in order.

    `weights` say how much ground each cell stands for. Of equally good candidates, the one with the most `room` is
    taken: the distance from its place in plan, in `places`, to the nearest sample.
    """
    table = _LossTable(loss, weights)
    chosen: list[int] = []
    tie = _TIE * float(loss.after(np.zeros(1)) @ weights)
    parts = slices(len(places), _ENTRIES_AT_ONCE // campaign.with_cells[0].size)
    for done in range(count):
        whitening = campaign.whitening(np.arange(len(places)))
        rough = np.concatenate([table.totals(campaign.explained_with(part, whitening)) for part in parts])
        rough[chosen] = np.inf
        ranked = np.lexsort((-room, np.maximum(rough, rough.min() + _TIE)))
        shortlist = ranked[: min(_SHORTLIST, len(places) - done)]
        exact = loss.after(campaign.explained_with(shortlist, whitening).astype(float)) @ weights
        equals = shortlist[exact <= exact.min() + tie]
        best = int(equals[np.argmax(room[equals])])

        chosen.append(best)
        campaign.take(best)
        room = np.minimum(room, np.linalg.norm(places - places[best], axis=1))
        feedback.progress((done + 1) / count)
    return np.array(chosen)


def losses_in_turn(campaign: Campaign, loss: Loss, weights: np.ndarray, feedback: Feedback) -> np.ndarray:
    """The weighted loss before any of the campaign's candidates is taken, and after each in turn."""
    totals = [loss.after(campaign.explained) @ weights]
    for candidate in range(len(campaign.with_cells)):
        feedback.check()
        campaign.take(candidate)
        totals.append(loss.after(campaign.explained) @ weights)
    return np.array(totals)
