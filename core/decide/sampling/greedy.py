"""Choosing samples one after another, each where it lowers the expected loss most.

A *candidate* is a set of *points* that would be sampled together: one in 2D, and those down a hole in 3D. A cell's
*loss* is what is still wrong with the map there. It falls with the share r² of the variance of the cell's error that
new samples *explain*. `loss.after(r²)` gives it, and so gives today's loss at `NOTHING_EXPLAINED`. A cell's *weight*
says how much ground it stands for.

What a sample will tell of the errors elsewhere does not depend on its value. So each choice updates the covariances
as if the sample had been taken, and the next is made given all before it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.blas import product
from ...base.feedback import Feedback
from ...base.parallel import slices
from .covariances import Covariances
from .losses import NOTHING_EXPLAINED, Loss

# All of these numbers are judgements.
_TABLE_STEPS = 64  # the steps of r from 0 to 1, at which each cell's loss is tabulated
_SHORTLIST = 12  # the candidates that the table ranks best, whose loss is then computed exactly
_ENTRIES_AT_ONCE = 100_000  # of a matrix, so that the work stays in the processor's cache
# The share of the points' mean variance that is added to each. It is about the rounding that builds up in Float32, and
# keeps a candidate that has no variance left from seeming to tell anything.
_JITTER = 1e-5
_TIE = 1e-6  # candidates are equally good if their gains differ by less than this share of today's loss


@dataclass(eq=False)
class Campaign:
    """What is left to learn as candidates are sampled in turn. `take` changes it in place.

    Attributes
    ----------
    among_points
        The covariances of the errors at all the candidates' points, given the candidates taken so far:
        `(candidates · points, candidates · points)`.
    with_cells
        Their covariances with the cells, `(candidates, points, cells)`. Each cell's error is scaled to a variance of 1
        before any new sample.
    explained
        `(cells,)`, the share of each cell's variance that the candidates taken so far explain.
    jitter
        A small variance that is added to each point's before dividing by it.
    """

    among_points: np.ndarray
    with_cells: np.ndarray
    explained: np.ndarray
    jitter: float

    @classmethod
    def of(cls, covariances: Covariances, points_per_candidate: int) -> Campaign:
        """Return a campaign in which nothing has been sampled yet.

        The points of each candidate follow each other in `covariances`. Its two matrices are taken over without a copy,
        and are overwritten.
        """
        variances = covariances.cell_variances
        cell_stds = np.sqrt(np.where(variances > 0, variances, np.inf)).astype(np.float32)
        with_cells = covariances.with_cells
        with_cells /= cell_stds
        mean_point_variance = float(np.diag(covariances.among_points).mean())
        return cls(
            among_points=covariances.among_points,
            with_cells=with_cells.reshape(-1, points_per_candidate, len(cell_stds)),
            explained=np.zeros(len(cell_stds)),
            jitter=_JITTER * (mean_point_variance or 1.0),
        )

    def whitening(self, candidates: np.ndarray) -> np.ndarray:
        """Return for each of the numbered `candidates` the matrix W that makes its points independent, of variance 1.

        If the covariance of its points has the eigenvalues Λ and the eigenvectors V, then W = (Λ + jitter)^(-1/2) Vᵀ.
        The result is Float32 `(candidates, points, points)`.
        """
        candidate_count, point_count, _ = self.with_cells.shape
        by_candidate = self.among_points.reshape(candidate_count, point_count, candidate_count, point_count)
        diagonal_blocks = by_candidate[candidates, :, candidates].astype(float)
        eigenvalues, eigenvectors = np.linalg.eigh(diagonal_blocks)
        stds = np.sqrt(np.maximum(eigenvalues, 0) + self.jitter)
        return (eigenvectors.swapaxes(1, 2) / stds[:, :, None]).astype(np.float32)

    def explained_with(self, candidates: slice | np.ndarray, whitening: np.ndarray) -> np.ndarray:
        """Return the share of each cell's variance that would be explained if one more candidate were taken.

        The result is `(candidates, cells)`, with a row for each of those `candidates`. `whitening` holds the matrices
        W of all candidates. One whose points have the covariances c with a cell adds |W c|² to that cell's share.
        """
        covariances = self.with_cells[candidates]
        matrices = whitening[candidates]
        has_one_point = matrices.shape[1] == 1  # then a plain multiplication does the same, and faster
        whitened = covariances * matrices if has_one_point else product(matrices, covariances)
        shares = np.einsum("cpn,cpn->cn", whitened, whitened)
        shares += self.explained.astype(np.float32)
        return np.minimum(shares, 1, out=shares)

    def take(self, candidate: int) -> None:
        """Update the covariances and the explained shares, in place, as if the numbered `candidate` had been sampled.

        If its whitened points have the covariances a with one place and b with another, then the covariance of those
        two places falls by a · b.
        """
        whitening = self.whitening(np.array([candidate]))[0]
        _, point_count, cell_count = self.with_cells.shape
        candidate_rows = slice(candidate * point_count, (candidate + 1) * point_count)
        point_loadings = product(whitening, self.among_points[candidate_rows])
        cell_loadings = product(whitening, self.with_cells[candidate])

        self.explained = np.minimum(self.explained + np.sum(cell_loadings**2, axis=0), 1)
        _subtract_product(self.among_points, point_loadings, point_loadings)
        _subtract_product(self.with_cells.reshape(-1, cell_count), point_loadings, cell_loadings)


def _subtract_product(matrix: np.ndarray, row_loadings: np.ndarray, column_loadings: np.ndarray) -> None:
    """Subtract `row_loadings.T @ column_loadings` from the `matrix` in place, a few rows at a time."""
    for rows in slices(len(matrix), _ENTRIES_AT_ONCE // matrix.shape[1]):
        matrix[rows] -= product(row_loadings[:, rows].T, column_loadings)


class _LossTable:
    """Each cell's `loss` times its weight, at even steps of r, as a share of today's total over all cells.

    Interpolating in it is much faster than computing the loss, and good enough to draw up a shortlist.
    """

    def __init__(self, loss: Loss, weights: np.ndarray) -> None:
        correlations = np.linspace(0, 1, _TABLE_STEPS + 1)
        table = (loss.after(correlations[:, None] ** 2) * weights).T  # a row for each cell
        table /= table[:, 0].sum() or 1
        # The rows are laid end to end, so that one index finds an entry.
        self._values = table.astype(np.float32).ravel()
        self._slopes = np.diff(table, append=table[:, -1:]).astype(np.float32).ravel()
        self._row_starts = np.arange(len(weights)) * len(correlations)

    def totals(self, explained: np.ndarray) -> np.ndarray:
        """Return the loss over all cells, as a share of today's, for each row of `explained` `(candidates, cells)`.

        `explained` holds r². For speed it is overwritten, and serves for each stage of the linear interpolation.
        """
        positions = np.sqrt(explained, out=explained)
        positions *= _TABLE_STEPS
        steps_below = np.floor(positions)
        entries = steps_below.astype(np.intp) + self._row_starts

        fractions = np.subtract(positions, steps_below, out=positions)
        losses = np.multiply(fractions, self._slopes.take(entries), out=fractions)
        losses += self._values.take(entries)
        return losses.sum(axis=1)


def choose_greedily(
    campaign: Campaign,
    loss: Loss,
    weights: np.ndarray,
    places: np.ndarray,
    clearances: np.ndarray,
    count: int,
    feedback: Feedback,
) -> np.ndarray:
    """Return the numbers of the `count` best candidates, best first, and take each in the `campaign`.

    `loss` and `weights` are those of the campaign's cells. `places` `(candidates, 2)` are the candidates' x and y, and
    `clearances` their distances in plan from the nearest present sample. For each pick, all candidates are ranked
    roughly by a table of the loss, and the best few are compared exactly. Of equally good candidates, that is taken
    which lies farthest from any sample or earlier pick.
    """
    table = _LossTable(loss, weights)
    tie_margin = _TIE * float(loss.after(NOTHING_EXPLAINED) @ weights)
    batches = slices(len(places), _ENTRIES_AT_ONCE // campaign.with_cells[0].size)

    picks: list[int] = []
    while len(picks) < count:
        whitening = campaign.whitening(np.arange(len(places)))
        rough_losses = np.concatenate([table.totals(campaign.explained_with(batch, whitening)) for batch in batches])
        rough_losses[picks] = np.inf
        # All that tie with the best are given the same loss, so that their clearance orders them.
        levelled_losses = np.maximum(rough_losses, rough_losses.min() + _TIE)
        ranking = np.lexsort((-clearances, levelled_losses))
        shortlist = ranking[: min(_SHORTLIST, len(places) - len(picks))]

        exact_losses = loss.after(campaign.explained_with(shortlist, whitening).astype(float)) @ weights
        equally_good = shortlist[exact_losses <= exact_losses.min() + tie_margin]
        best = int(equally_good[np.argmax(clearances[equally_good])])

        picks.append(best)
        campaign.take(best)
        clearances = np.minimum(clearances, np.linalg.norm(places - places[best], axis=1))
        feedback.progress(len(picks) / count)
    return np.array(picks)


def losses_in_turn(campaign: Campaign, loss: Loss, weights: np.ndarray, feedback: Feedback) -> np.ndarray:
    """Take all the candidates of the `campaign` in their order, and return the loss before the first and after each.

    The result is `(candidates + 1,)`. Each entry is the sum over the cells of the `loss` times the `weights`.
    """
    totals = [loss.after(campaign.explained) @ weights]
    for candidate in range(len(campaign.with_cells)):
        feedback.check()
        campaign.take(candidate)
        totals.append(loss.after(campaign.explained) @ weights)
    return np.array(totals)
