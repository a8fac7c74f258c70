"""Nested lattices, and the coloured blocks in which each one's new nodes are drawn.

Sequential simulation reproduces long ranges best if it starts with nodes far apart. So a grid is drawn as a series of
lattices, from coarse to fine. Each is a *level* (which here is no layer of a 3D grid), and halves the spacing of the
one before along some axes, its *refined* ones. A level's *new* nodes are those that no coarser level has.

A level is cut into equal *blocks*, whose new nodes are drawn together. The blocks are *coloured* periodically, as a
chessboard is. The colours take turns, and the blocks of one colour lie far enough apart to be drawn at the same time.

Everything here counts in array indices: (row, column), or (layer, row, column). A `metric` is a matrix
`(dimensions, dimensions)` such that `offset @ metric`, for an offset in x, y and z, is as long as that offset counts
in the search for neighbours. It undoes the variogram's anisotropy.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..base.parallel import divide_up
from .grid import Grid

# All of these are judgements.
COLOUR_GAP = 3  # lattice nodes between two blocks of one colour, on the midpoint path
_ALIKE_SPACING = 1.9  # axes are halved together unless one's spacing is about twice the other's, or more
_TIE_DIGITS = 6  # sides of a block that agree to so many decimals, in units of the widest spacing, are equally long


@dataclass(frozen=True, eq=False)
class Level:
    """One of the nested lattices. Each field is an array with an entry for each axis of the grid.

    Attributes
    ----------
    stride
        The lattice holds every `stride`-th node of the grid, from the first.
    shape
        The number of its nodes.
    refined
        Whether it is twice as fine as the level before. A node whose lattice indices are even along all refined axes
        belongs to coarser levels. The coarsest level refines no axis, and all its nodes are new.
    spacing
        The distance between its nodes, in the search metric.
    """

    stride: np.ndarray
    shape: np.ndarray
    refined: np.ndarray
    spacing: np.ndarray

    def is_new(self, indices: np.ndarray) -> np.ndarray:
        """Return whether the nodes at the lattice `indices` `(..., dimensions)` first appear on this level."""
        if not self.refined.any():
            return np.ones(indices.shape[:-1], dtype=bool)
        return (indices[..., self.refined] & 1).any(axis=-1)

    def block(self, group_size: int) -> np.ndarray:
        """Return the shape, in lattice nodes, of the largest compact block with at most `group_size` new nodes.

        It grows from one node, always along its shortest side in the search metric, until the next step would hold too
        many or it covers the lattice.
        """
        block = np.ones_like(self.shape)
        can_grow = self.shape > 1
        while group_size > 1 and can_grow.any():
            sides = block * self.spacing / self.spacing.max()
            axes = np.flatnonzero(can_grow)[::-1]  # reversed, so that a tie goes to the last axis
            shortest = min(axes, key=lambda axis: round(sides[axis], _TIE_DIGITS))
            larger = block.copy()
            # A refined side stays even, so that all blocks have their new nodes in the same places.
            larger[shortest] += 2 if self.refined[shortest] and block[shortest] > 1 else 1
            if self._most_new_nodes(larger) > group_size:
                break
            block = larger
            can_grow[shortest] = block[shortest] < self.shape[shortest]
        return block

    def _most_new_nodes(self, block: np.ndarray) -> int:
        """Return the most new nodes that a block of the shape `block` can hold, wherever it lies on this level."""
        node_count = math.prod(block.tolist())
        if not self.refined.any():
            return node_count
        fewest_coarser = np.where(self.refined, block // 2, block)  # along each axis
        return node_count - math.prod(fewest_coarser.tolist())

    def block_counts(self, block: np.ndarray) -> np.ndarray:
        """Return how many blocks of the shape `block` cover the lattice along each axis."""
        return divide_up(self.shape, block)

    def colours(self, block: np.ndarray, gap: int) -> np.ndarray:
        """Return one period of the colouring of blocks of the shape `block`, with each colour's turn, from 0.

        The block with the indices i has the turn `result[i % result.shape]`. Blocks of one colour have at least `gap`
        lattice nodes between them, which must be an odd number. The result is cached, so do not change it.
        """
        period = np.minimum(1 + divide_up(gap, block), self.block_counts(block))
        alternates = self.refined & (block == 1)
        return _turns(tuple(period.tolist()), tuple(alternates.tolist()))


def nested_lattices(grid: Grid, metric: np.ndarray, coarsest: int) -> list[Level]:
    """Return the nested lattices of `grid`, from one of at most `coarsest` nodes down to the grid itself.

    They are built from the grid upward, each time by doubling the spacing along the axes where it is narrowest in
    `metric`. That keeps the lattices near isotropic, however fine the grid is along one axis.
    """
    grid_shape = np.array(grid.shape)
    grid_spacing = cell_lengths(grid, metric)
    stride = np.ones_like(grid_shape)
    fine_to_coarse = []
    while True:
        shape = divide_up(grid_shape, stride)
        spacing = grid_spacing * stride
        if math.prod(shape.tolist()) <= coarsest:
            fine_to_coarse.append(Level(stride, shape, refined=np.zeros(len(shape), dtype=bool), spacing=spacing))
            return fine_to_coarse[::-1]
        can_thin = shape > 1
        refined = can_thin & (spacing <= _ALIKE_SPACING * spacing[can_thin].min())
        fine_to_coarse.append(Level(stride, shape, refined, spacing))
        stride = np.where(refined, 2 * stride, stride)


def cell_lengths(grid: Grid, metric: np.ndarray) -> np.ndarray:
    """Return the length in `metric` of one cell along each array axis."""
    return np.linalg.norm(_cell_axes(grid, metric), axis=1)


def steps_per_length(grid: Grid, metric: np.ndarray) -> np.ndarray:
    """Return how many cells, along each array axis, a sphere of radius 1 in `metric` reaches from its centre.

    On the grid that sphere is an ellipsoid, which may be turned. These are the half-sides of its bounding box.
    """
    return np.linalg.norm(np.linalg.inv(_cell_axes(grid, metric)), axis=0)


def _cell_axes(grid: Grid, metric: np.ndarray) -> np.ndarray:
    """Return the matrix whose row i is the displacement, in `metric`, of one step along the array axis i.

    `grid.offsets` turns steps of array indices into displacements in x, y and z.
    """
    return grid.offsets(np.eye(grid.dimensions)) @ metric


def all_indices(shape: np.ndarray) -> np.ndarray:
    """Return every index of an array of `shape`, in C order, as `(size, dimensions)`."""
    return np.indices(tuple(shape)).reshape(len(shape), -1).T


@lru_cache(maxsize=256)
def _turns(period: tuple[int, ...], alternates: tuple[bool, ...]) -> np.ndarray:
    """Return an array of the shape `period` with the turn, from 0, of each colour of a periodic colouring.

    The order is the midpoint path's: the centres of the coarser level's squares come before the middles of their
    edges, and among equals the colour that is farthest from all earlier ones comes next. `alternates` marks the refined
    axes along which a block is one node wide, so that every other block lies between the coarser level's nodes.
    """
    colours = np.array(list(itertools.product(*map(range, period))))  # the indices of each within the period
    # A node odd along two axes is the centre of a coarser square, and one odd along one is the middle of an edge.
    centrality = (colours[:, list(alternates)] & 1).sum(axis=1)
    gaps = np.abs(colours[:, None] - colours)
    squared_distances = (np.minimum(gaps, period - gaps) ** 2).sum(axis=2)  # wrapping around the period

    turns = np.full(len(colours), -1)
    from_earlier = np.full(len(colours), squared_distances.max())
    for turn in range(len(colours)):
        waiting = np.flatnonzero(turns < 0)
        chosen = max(waiting, key=lambda colour: (centrality[colour], from_earlier[colour]))
        turns[chosen] = turn
        from_earlier = np.minimum(from_earlier, squared_distances[chosen])
    return turns.reshape(period)
