"""Nested lattices, and the coloured blocks in which each one's new nodes are drawn.

Everything here counts in array indices: (row, column), or (level, row, column).
"""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .grid import Grid


@dataclass(frozen=True, eq=False)
class Level:
    """The lattice of every `stride`-th node. Nodes even along all `refined` axes belong to coarser levels."""

    stride: np.ndarray
    shape: np.ndarray
    refined: np.ndarray
    spacing: np.ndarray  # between its nodes along each axis, in the search metric

    def is_new(self, indices: np.ndarray) -> np.ndarray:
        """Whether lattice indices `(..., dimensions)` first appear on this level."""
        if not self.refined.any():
            return np.ones(indices.shape[:-1], dtype=bool)
        return (indices[..., self.refined] & 1).any(axis=-1)

    def block(self, group_size: int) -> np.ndarray:
        """The largest compact block of this lattice that holds at most `group_size` new nodes."""
        block, growing = np.ones_like(self.shape), self.shape > 1
        while group_size > 1 and growing.any():
            axis = min(
                np.flatnonzero(growing)[::-1], key=lambda a: round(block[a] * self.spacing[a] / self.spacing.max(), 6)
            )
            larger = block.copy()
            larger[axis] += 2 if self.refined[axis] and block[axis] > 1 else 1
            old = math.prod(np.where(self.refined, larger // 2, larger).tolist()) if self.refined.any() else 0
            if math.prod(larger.tolist()) - old > group_size:
                break
            block = larger
            growing[axis] = block[axis] < self.shape[axis]
        return block

    def colours(self, block: np.ndarray, gap: int) -> np.ndarray:
        """The turn of each colour of block, laid out as one period of the colouring.

        Blocks of one colour have at least `gap` lattice nodes between them, an odd number.
        """
        counts = np.minimum(1 + -(-gap // block), -(-self.shape // block))
        return _turns(tuple(counts.tolist()), tuple((self.refined & (block == 1)).tolist()))


def levels(grid: Grid, metric: np.ndarray, coarsest: int) -> list[Level]:
    """Lattices from one of at most `coarsest` nodes down to the grid.

    Each halves the spacing only along the axes where it is widest in `metric`, which keeps the
    lattices near isotropic however fine the grid is along one axis.
    """
    shape = np.array(grid.shape)
    unit = cell_lengths(grid, metric)
    stride, found = np.ones_like(shape), list[Level]()
    while True:
        counts, spacing = -(-shape // stride), unit * stride
        if math.prod(counts.tolist()) <= coarsest:
            return [Level(stride, counts, np.zeros(len(shape), dtype=bool), spacing), *found[::-1]]
        refined = (counts > 1) & (spacing <= 1.9 * spacing[counts > 1].min())
        found.append(Level(stride, counts, refined, spacing))
        stride = np.where(refined, 2 * stride, stride)


def cell_lengths(grid: Grid, metric: np.ndarray) -> np.ndarray:
    """The length in `metric` of one cell along each array axis."""
    return np.linalg.norm(grid.offsets(np.eye(grid.dimensions)) @ metric, axis=1)


def all_indices(shape: np.ndarray) -> np.ndarray:
    """Every index of an array of `shape`, in C order: `(size, dimensions)`."""
    return np.indices(tuple(shape)).reshape(len(shape), -1).T


@lru_cache(maxsize=256)
def _turns(counts: tuple[int, ...], single: tuple[bool, ...]) -> np.ndarray:
    """Order colours as the midpoint path does: centres before edges, and each far from those before it."""
    cells = np.array(list(itertools.product(*map(range, counts))))
    centrality = (cells[:, list(single)] & 1).sum(axis=1)
    gaps = np.abs(cells[:, None] - cells)
    distances = (np.minimum(gaps, counts - gaps) ** 2).sum(axis=2)
    turns, nearest = np.full(len(cells), -1), np.full(len(cells), distances.max())
    for turn in range(len(cells)):
        chosen = max(np.flatnonzero(turns < 0), key=lambda cell: (centrality[cell], nearest[cell]))
        turns[chosen] = turn
        nearest = np.minimum(nearest, distances[chosen])
    return turns.reshape(counts)
