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

COLOUR_GAP = 3  # lattice nodes between two blocks of one colour, on the midpoint path
_ALIKE_SPACING = 1.9  # axes are halved together unless one's spacing is about twice the other's, or more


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
            # The shortest side grows. Lengths equal to six digits are ties, which go to the last axis.
            sides = block * self.spacing / self.spacing.max()
            axis = min(np.flatnonzero(growing)[::-1], key=lambda axis: round(sides[axis], 6))
            larger = block.copy()
            # A refined side stays even, so that all blocks have their new nodes in the same places.
            larger[axis] += 2 if self.refined[axis] and block[axis] > 1 else 1
            if self._new_nodes(larger) > group_size:
                break
            block = larger
            growing[axis] = block[axis] < self.shape[axis]
        return block

    def _new_nodes(self, block: np.ndarray) -> int:
        """The most nodes of such a block that first appear on this level."""
        coarser = math.prod(np.where(self.refined, block // 2, block).tolist()) if self.refined.any() else 0
        return math.prod(block.tolist()) - coarser

    def block_counts(self, block: np.ndarray) -> np.ndarray:
        """How many blocks cover the lattice along each axis."""
        return _divide_up(self.shape, block)

    def colours(self, block: np.ndarray, gap: int) -> np.ndarray:
        """The turn of each colour of block, laid out as one period of the colouring.

        Blocks of one colour have at least `gap` lattice nodes between them, an odd number.
        """
        counts = np.minimum(1 + _divide_up(gap, block), self.block_counts(block))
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
        counts, spacing = _divide_up(shape, stride), unit * stride
        if math.prod(counts.tolist()) <= coarsest:
            return [Level(stride, counts, np.zeros(len(shape), dtype=bool), spacing), *found[::-1]]
        refined = (counts > 1) & (spacing <= _ALIKE_SPACING * spacing[counts > 1].min())
        found.append(Level(stride, counts, refined, spacing))
        stride = np.where(refined, 2 * stride, stride)


def cell_lengths(grid: Grid, metric: np.ndarray) -> np.ndarray:
    """The length in `metric` of one cell along each array axis."""
    return np.linalg.norm(grid.offsets(np.eye(grid.dimensions)) @ metric, axis=1)


def all_indices(shape: np.ndarray) -> np.ndarray:
    """Every index of an array of `shape`, in C order: `(size, dimensions)`."""
    return np.indices(tuple(shape)).reshape(len(shape), -1).T


def _divide_up(numerator: np.ndarray | int, denominator: np.ndarray) -> np.ndarray:
    """Whole division, rounded up."""
    return -(-numerator // denominator)


@lru_cache(maxsize=256)
def _turns(counts: tuple[int, ...], single: tuple[bool, ...]) -> np.ndarray:
    """Order colours as the midpoint path does: centres before edges, and each far from those before it.

    There are `counts` colours along each axis. Along the `single` axes, which are refined, a block is one node wide.
    """
    cells = np.array(list(itertools.product(*map(range, counts))))
    # A node odd along two axes is the centre of a coarser square, and one odd along one is the middle of an edge.
    centrality = (cells[:, list(single)] & 1).sum(axis=1)
    gaps = np.abs(cells[:, None] - cells)
    distances = (np.minimum(gaps, counts - gaps) ** 2).sum(axis=2)  # squared, and wrapping around the period
    turns, from_earlier = np.full(len(cells), -1), np.full(len(cells), distances.max())
    for turn in range(len(cells)):
        chosen = max(np.flatnonzero(turns < 0), key=lambda cell: (centrality[cell], from_earlier[cell]))
        turns[chosen] = turn
        from_earlier = np.minimum(from_earlier, distances[chosen])
    return turns.reshape(counts)


def steps_per_length(grid: Grid, metric: np.ndarray) -> np.ndarray:
    """How many nodes a unit sphere of the `metric` reaches along each of the grid's axes."""
    axes = grid.offsets(np.eye(grid.dimensions)) @ metric
    return np.linalg.norm(np.linalg.inv(axes), axis=0)
