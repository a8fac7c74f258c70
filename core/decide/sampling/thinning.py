"""Drawing a few places that stand for many.

A large map has too many cells to work on them all. A plain random draw would leave clumps and gaps, so these draws are
spread evenly. Each place's chance of being drawn is known, so that sums over all places are estimated without bias.
"""

from __future__ import annotations

import math

import numpy as np

from ...data.search import build_tree

# The range of a systematic draw's random start. A judgement: it keeps clear of 0 and 1, where the rounding of a sum
# could add a place or lose one.
_START_RANGE = (0.001, 0.999)


def spread_sample(
    places: np.ndarray, importance: np.ndarray, count: int, generator: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Draw at most `count` of the `places` `(n, dimensions)`, evenly spread, with chances that follow `importance`.

    Return the rising numbers of the places drawn, and how many places each stands for, which is one over its chance. If
    `count` allows, all with an importance above zero are drawn.

    This is systematic sampling (Madow, 1949). The chances are added up from a random start, and a place is drawn where
    the sum passes a whole number. The order is that of a k-d tree, which keeps neighbours together.
    """
    chances = _inclusion_chances(importance, count)
    order = build_tree(places).indices if len(places) > count else np.arange(len(places))
    drawn_so_far = np.floor(np.cumsum(chances[order]) + generator.uniform(*_START_RANGE))
    is_drawn = np.diff(drawn_so_far, prepend=0) > 0
    rows = np.sort(order[is_drawn])
    return rows, 1 / chances[rows]


def _inclusion_chances(importance: np.ndarray, count: int) -> np.ndarray:
    """Return each place's chance of being among `count` that are drawn: min(1, factor · `importance`).

    The factor makes the chances add up to `count`. If no more places than that have any importance, those get 1.
    """
    if np.count_nonzero(importance) <= count:
        return (importance > 0).astype(float)
    falling = np.sort(importance)[::-1]
    # If the k most important places are certain, the others share count - k draws. The least k that fits is right.
    sums_of_others = np.cumsum(falling[::-1])[::-1][:count]
    factors = (count - np.arange(count)) / sums_of_others
    certain_count = np.argmax(factors * falling[:count] <= 1)
    return np.minimum(importance * factors[certain_count], 1)


def stratified_nodes(active: np.ndarray, most: int, generator: np.random.Generator) -> np.ndarray:
    """Return the rising numbers of up to about `most` of the nodes that are marked in `active`, or of all if so few.

    `active` has the grid's shape, and nodes are numbered in its flat order. The grid is cut into equal blocks, and one
    node is drawn from each, and kept if it is active. So every node has the same chance. A plain lattice could fall in
    step with samples that lie on a grid.
    """
    nodes_per_draw = np.count_nonzero(active) / most
    if nodes_per_draw <= 1:
        return np.flatnonzero(active)

    # The sides of a block grow as the square roots of those of the grid, so that it is thin along a short axis.
    block_shape = np.ones(active.ndim, dtype=np.int64)
    while math.prod(block_shape.tolist()) < nodes_per_draw:
        block_shape[np.argmax(active.shape / block_shape**2)] += 1

    block_starts = [np.arange(0, size, step) for size, step in zip(active.shape, block_shape)]
    indices = np.stack(np.meshgrid(*block_starts, indexing="ij"), axis=-1).reshape(-1, active.ndim)
    indices += generator.integers(0, block_shape, indices.shape)

    is_on_grid = np.all(indices < active.shape, axis=1)  # the last blocks may reach beyond it
    indices_by_axis = tuple(indices[is_on_grid].T)
    nodes = np.ravel_multi_index(indices_by_axis, active.shape)
    return np.sort(nodes[active[indices_by_axis]])
