"""Finding the pit of the greatest gain: the sum of its cells' gains, less the cost of its walls.

A *pit* is a set of cells to dig, in which each cell comes with all those above it. A cell's *gain* is what digging it
saves, less what digging it costs, and may be negative. A *wall* stands between a dug cell and each undug one beside it,
and along the edge of the grid. Arrays are `(levels, rows, columns)`, with level 0 at the top; a map has one level.

The best pit is a minimum cut of a graph of the cells (Picard, 1976). Most cells lie in ground that clearly pays or
clearly does not. Those are *settled* as dug or left by simple tests, and only the others go into the graph.
"""

from __future__ import annotations

import math

import numpy as np

from ...base.feedback import Feedback
from .flow import LARGEST_CAPACITY, Network, best_choice

Walls = tuple[float, float]
"""The cost of one cell's wall between two rows, and between two columns, in the units of the gains."""

# By timing: wider squares, and more passes over single cells, settle too few cells to pay.
_SQUARE_SIDES = (2, 4, 8, 16, 32)
_PASSES = 2


def best_pit(
    gains: np.ndarray, walls: Walls, inner_pit: np.ndarray, outer_pit: np.ndarray, feedback: Feedback
) -> np.ndarray:
    """Return the pit of the greatest gain among those that contain `inner_pit` and lie within `outer_pit`.

    Pits are boolean arrays in the shape of `gains`. Of equally good pits, the smallest is returned. No argument is
    changed.
    """
    # A cell that gains more than any whole column and its walls can cost is dug, so no gain need be larger than that.
    worst_column_loss = float(np.maximum(-gains, 0).sum(axis=0).max())
    decisive_gain = worst_column_loss + 2 * sum(walls) * len(gains) + 1

    # The maximum flow needs whole numbers. Taking 1 from each gain decides a tie against digging.
    scale = 2.0 ** math.floor(math.log2(LARGEST_CAPACITY / decisive_gain))
    scaled_gains = np.rint(np.minimum(gains, decisive_gain) * scale) - 1
    scaled_walls = round(walls[0] * scale), round(walls[1] * scale)

    dug, left = _settle(scaled_gains, scaled_walls, inner_pit, ~outer_pit, feedback)
    unsettled = ~(dug | left)

    # Digging a cell removes its walls towards the dug cells, and raises walls towards the left ones.
    net_gains = scaled_gains + walls_towards(dug, scaled_walls) - walls_towards(left, scaled_walls, grid_edge=True)
    network = _build_network(net_gains, scaled_walls, unsettled, math.ceil(decisive_gain * scale))
    del scaled_gains, net_gains
    dug[unsettled] = best_choice(network, len(dug), feedback)
    return dug


def _settle(
    gains: np.ndarray, walls: Walls, dug: np.ndarray, left: np.ndarray, feedback: Feedback
) -> tuple[np.ndarray, np.ndarray]:
    """Return copies of `dug` and `left`, enlarged by the cells whose fate does not depend on the unsettled ones.

    `dug` and `left` mark the cells that are known to lie in the best pit, and outside it. There are two tests:

    - Digging or leaving the rest of a square of side k adds at most 1/k of a cell's four walls for each cell that
      changes. So a square in which each cell gains more than that is dug, and one in which each loses as much is left.
    - A single cell is dug if that pays even should all its unsettled neighbours be left. It is left if digging does not
      pay even should they all be dug.
    """
    four_walls = 2 * sum(walls)
    gains = np.where(left, -np.inf, gains)
    gains[dug] = np.inf
    dug, left = dug.copy(), left.copy()

    for side in _SQUARE_SIDES:
        feedback.check()
        dug |= _keep_whole_squares(_pays_to_dig(gains - four_walls / side), side)
        left |= _keep_whole_squares(_pays_to_leave(gains + four_walls / side), side)

    for _ in range(_PASSES):
        feedback.check()
        dug = _add_cells_above(dug)
        left = _add_cells_below(left)
        gains[dug] = np.inf
        gains[left] = -np.inf
        # A wall towards a settled neighbour counts twice: once to undo what was assumed of it, and once as it is.
        dug |= _pays_to_dig(gains - four_walls + 2 * walls_towards(dug, walls))
        left |= _pays_to_leave(gains + four_walls - 2 * walls_towards(left, walls, grid_edge=True))
    return _add_cells_above(dug), _add_cells_below(left)


def _pays_to_dig(gains: np.ndarray) -> np.ndarray:
    """Return whether deepening its column to take in each cell gains, whatever depth the column had before.

    `gains` is overwritten: each cell gets the least sum of any vertical run of cells that ends with it.
    """
    for level in range(1, len(gains)):
        gains[level] += np.minimum(gains[level - 1], 0)
    return gains > 0


def _pays_to_leave(gains: np.ndarray) -> np.ndarray:
    """Return whether digging on from the top of each cell gains nothing, to whatever depth it goes.

    `gains` is overwritten: each cell gets the greatest sum of any vertical run of cells that starts with it.
    """
    for level in reversed(range(len(gains) - 1)):
        gains[level] += np.maximum(gains[level + 1], 0)
    return gains <= 0


def _add_cells_above(cells: np.ndarray) -> np.ndarray:
    """Mark every cell above a marked one of the boolean `cells`, in place, and return them."""
    return _add_cells_below(cells[::-1])[::-1]


def _add_cells_below(cells: np.ndarray) -> np.ndarray:
    """Mark every cell below a marked one of the boolean `cells`, in place, and return them."""
    for level in range(1, len(cells)):
        cells[level] |= cells[level - 1]
    return cells


def _keep_whole_squares(cells: np.ndarray, side: int) -> np.ndarray:
    """Unmark, in place, those of the boolean `cells` that lie in no wholly marked horizontal square, and return them.

    The squares are `side` cells wide, which must be a power of two. This is a morphological opening, done by shifts of
    1, 2, 4, ... cells.
    """
    shifts = [1 << power for power in range(side.bit_length() - 1)]
    for shift in shifts:  # shrink each square to its first corner
        cells[:, :-shift] &= cells[:, shift:]
        cells[:, -shift:] = False
        cells[:, :, :-shift] &= cells[:, :, shift:]
        cells[:, :, -shift:] = False
    for shift in shifts:  # and grow it back
        cells[:, shift:] |= cells[:, :-shift]
        cells[:, :, shift:] |= cells[:, :, :-shift]
    return cells


def walls_towards(cells: np.ndarray, walls: Walls, grid_edge: bool = False) -> np.ndarray:
    """Return, for every cell, the cost of its walls towards those of its four neighbours that are marked in `cells`.

    With `grid_edge`, the ground beyond the edge of the grid counts as marked too.
    """
    padded = np.pad(cells, ((0, 0), (1, 1), (1, 1)), constant_values=grid_edge).view(np.uint8)
    between_rows = padded[:, :-2, 1:-1] + padded[:, 2:, 1:-1]
    between_columns = padded[:, 1:-1, :-2] + padded[:, 1:-1, 2:]
    return between_rows * np.float64(walls[0]) + between_columns * np.float64(walls[1])


def _build_network(gains: np.ndarray, walls: Walls, unsettled: np.ndarray, decisive_gain: int) -> Network:
    """Return the graph of the `unsettled` cells, numbered in the array's order, with an edge between neighbours.

    `gains` and `walls` are whole numbers. Digging only one of two cells side by side costs their wall. Digging a cell
    without the one above it costs `decisive_gain`, which no cell's gain can outweigh; the reverse costs nothing.
    """
    cell_numbers = (np.cumsum(unsettled, dtype=np.int32) - 1).reshape(unsettled.shape)
    tails, heads = [], []
    for axis in range(3):
        # An edge runs from a cell to the one before it along the axis, which on axis 0 is the cell above.
        later = (slice(None),) * axis + (slice(1, None),)
        earlier = (slice(None),) * axis + (slice(None, -1),)
        both_unsettled = unsettled[later] & unsettled[earlier]
        tails.append(cell_numbers[later][both_unsettled])
        heads.append(cell_numbers[earlier][both_unsettled])

    edges_per_axis = [len(along_axis) for along_axis in tails]
    return Network(
        gains=gains[unsettled].astype(np.int32),
        places=np.array(np.nonzero(unsettled)[1:], dtype=np.int32),
        tails=np.concatenate(tails),
        heads=np.concatenate(heads),
        forward=np.repeat(np.array([decisive_gain, *walls], dtype=np.int32), edges_per_axis),
        backward=np.repeat(np.array([0, *walls], dtype=np.int32), edges_per_axis),
    )
