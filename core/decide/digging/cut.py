"""The pit of the greatest gain: the sum of its cells' gains, less the cost of its walls.

Arrays are `(levels, rows, columns)`, with level 0 at the top, and a cell can be dug only with those above it. The best
pit is a minimum cut (Picard 1976). Most cells lie in ground that clearly pays or clearly does not, and are settled
before the graph is built.
"""

from __future__ import annotations

import math

import numpy as np

from ...base.feedback import Feedback
from .flow import LARGEST_CAPACITY, Network, best_choice

Walls = tuple[float, float]
"""The cost of a wall between two rows, and between two columns."""

# By timing: wider squares, and more passes over single cells, settle too few cells to pay.
_SQUARE_SIDES = (2, 4, 8, 16, 32)
_PASSES = 2


def best_pit(gains: np.ndarray, walls: Walls, least: np.ndarray, most: np.ndarray, feedback: Feedback) -> np.ndarray:
    """Return the best pit that holds the pit `least` and lies within the pit `most`; of equal ones, the smallest.

    A wall stands between a dug cell and each undug one beside it, and along the edge of the grid.
    """
    # A cell that gains more than its whole column and its walls can cost is dug, so no capacity need be larger.
    decisive = float(np.maximum(-gains, 0).sum(axis=0).max()) + 2 * sum(walls) * len(gains) + 1
    scale = 2.0 ** math.floor(math.log2(LARGEST_CAPACITY / decisive))
    gains = np.rint(np.minimum(gains, decisive) * scale) - 1  # the least step, which decides a tie against digging
    walls = round(walls[0] * scale), round(walls[1] * scale)
    dug, left = _settle(gains, walls, least, ~most, feedback)
    unsettled = ~(dug | left)
    net_gains = gains + walls_towards(dug, walls) - walls_towards(left, walls, beyond=True)
    network = _network(net_gains, walls, unsettled, math.ceil(decisive * scale))
    del gains, net_gains
    dug[unsettled] = best_choice(network, len(dug), feedback)
    return dug


def _settle(
    gains: np.ndarray, walls: Walls, dug: np.ndarray, left: np.ndarray, feedback: Feedback
) -> tuple[np.ndarray, np.ndarray]:
    """Add to `dug` and `left` the cells whose fate does not hang on the unsettled ones.

    Digging or leaving the rest of a square of side k adds at most 1/k of a cell's four walls for each cell that
    changes. So a square in which each cell gains more than that is dug, and one in which each loses as much is left.
    """
    all_walls = 2 * sum(walls)
    gains = np.where(dug, np.inf, np.where(left, -np.inf, gains))
    dug, left = dug.copy(), left.copy()
    for side in _SQUARE_SIDES:
        feedback.check()
        dug |= _in_squares(_pays_to_dig(gains - all_walls / side), side)
        left |= _in_squares(_pays_to_leave(gains + all_walls / side), side)
    for _ in range(_PASSES):
        feedback.check()
        dug, left = _with_cells_above(dug), _with_cells_below(left)
        gains[dug], gains[left] = np.inf, -np.inf
        dug |= _pays_to_dig(gains - all_walls + 2 * walls_towards(dug, walls))
        left |= _pays_to_leave(gains + all_walls - 2 * walls_towards(left, walls, beyond=True))
    return _with_cells_above(dug), _with_cells_below(left)


def _pays_to_dig(gains: np.ndarray) -> np.ndarray:
    """Whether deepening a column to each cell gains, from whatever depth it had. This changes `gains`."""
    for level in range(1, len(gains)):
        gains[level] += np.minimum(gains[level - 1], 0)
    return gains > 0


def _pays_to_leave(gains: np.ndarray) -> np.ndarray:
    """Whether going on from the top of each cell gains nothing, to whatever depth. This changes `gains`."""
    for level in reversed(range(len(gains) - 1)):
        gains[level] += np.maximum(gains[level + 1], 0)
    return gains <= 0


def _with_cells_above(cells: np.ndarray) -> np.ndarray:
    return _with_cells_below(cells[::-1])[::-1]


def _with_cells_below(cells: np.ndarray) -> np.ndarray:
    for level in range(1, len(cells)):
        cells[level] |= cells[level - 1]
    return cells


def _in_squares(cells: np.ndarray, side: int) -> np.ndarray:
    """Those of the `cells` that lie in a level square of them, whose `side` is a power of two."""
    steps = [1 << power for power in range(side.bit_length() - 1)]
    for step in steps:  # shrink each square to its first corner
        cells[:, :-step] &= cells[:, step:]
        cells[:, -step:] = False
        cells[:, :, :-step] &= cells[:, :, step:]
        cells[:, :, -step:] = False
    for step in steps:  # and grow it back
        cells[:, step:] |= cells[:, :-step]
        cells[:, :, step:] |= cells[:, :, :-step]
    return cells


def walls_towards(cells: np.ndarray, walls: Walls, beyond: bool = False) -> np.ndarray:
    """The cost of each cell's walls towards those of the `cells` beside it, and if asked towards the grid's edge."""
    framed = np.pad(cells, ((0, 0), (1, 1), (1, 1)), constant_values=beyond).view(np.uint8)
    between_rows = framed[:, :-2, 1:-1] + framed[:, 2:, 1:-1]
    between_columns = framed[:, 1:-1, :-2] + framed[:, 1:-1, 2:]
    return between_rows * np.float64(walls[0]) + between_columns * np.float64(walls[1])


def _network(gains: np.ndarray, walls: Walls, cells: np.ndarray, decisive: int) -> Network:
    """The graph of the unsettled `cells`. Digging one without the cell above it costs a `decisive` amount."""
    numbers = (np.cumsum(cells, dtype=np.int32) - 1).reshape(cells.shape)
    tails, heads = [], []
    for axis in range(3):
        later = (slice(None),) * axis + (slice(1, None),)
        earlier = (slice(None),) * axis + (slice(None, -1),)
        pairs = cells[later] & cells[earlier]
        tails.append(numbers[later][pairs])
        heads.append(numbers[earlier][pairs])
    counts = [len(along_axis) for along_axis in tails]
    forward = np.repeat(np.array([decisive, *walls], dtype=np.int32), counts)
    backward = np.repeat(np.array([0, *walls], dtype=np.int32), counts)
    places = np.array(np.nonzero(cells)[1:], dtype=np.int32)
    ends = np.concatenate(tails), np.concatenate(heads)
    return Network(gains[cells].astype(np.int32), places, *ends, forward, backward)
