"""The order in which the general planner visits a grid's nodes, and the groups in which it draws them.

The midpoint and multigrid paths go from coarse to fine, so that the far-reaching structure is laid down first. Each of
their *levels* is the lattice of every `stride`-th node, and visits its *new* nodes, which no coarser level has. The
other paths have one level, the whole grid. A level is cut into compact *blocks*, the new nodes of a block are a
*group*, and the paths differ in the order of the blocks.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base.errors import InputError
from ..base.language import tr
from ..data.grid import Grid
from ..data.lattices import COLOUR_GAP, Level, all_indices, nested_lattices

_SAMPLES_PER_GROUP = 8  # a judgement: under direct conditioning, a block that holds more is drawn node by node


@dataclass(frozen=True, eq=False)
class Path:
    """Node numbers in visiting order. Group g is `nodes[starts[g]:starts[g + 1]]`, so the last start is their count."""

    nodes: np.ndarray
    starts: np.ndarray


def trace_path(
    name: str,
    grid: Grid,
    is_visited: np.ndarray,
    metric: np.ndarray,
    group_size: int,
    seed: int,
    samples: np.ndarray,
    largest_grouped_stride: float | None = None,
) -> Path:
    """Return a path through the grid's nodes, in compact groups of at most `group_size`.

    Parameters
    ----------
    name
        "midpoint", "multigrid", "random", "rowwise", "spiral" or "outward".
    grid
        The grid whose nodes are numbered.
    is_visited
        `(grid.size,)`, true for the nodes that the path takes in.
    metric
        The matrix that turns offsets into ones whose lengths follow the anisotropy. Blocks are compact in it.
    group_size
        The most nodes of a group.
    seed
        Decides the random orders and ties. The midpoint path is the same for every seed.
    samples
        The samples' coordinates `(n, dimensions)`.
    largest_grouped_stride
        `None` keeps every block whole. A number, which may be infinite, is for direct conditioning. The levels with a
        larger stride are then drawn node by node. So is a block that holds more samples than its one neighbourhood
        could honour, unless its level is the whole path.
    """
    is_nested = name in ("midpoint", "multigrid")
    coarsest_nodes = group_size if is_nested else grid.size
    generator = np.random.default_rng(0 if name == "midpoint" else [seed, 1])
    # `positions` are fractional array indices, with the nodes on whole numbers.
    sample_cells = np.floor(grid.positions(samples) + 0.5).astype(np.int64)
    path_length = np.count_nonzero(is_visited)

    nodes_by_level, group_starts_by_level = [], []
    for level in nested_lattices(grid, metric, coarsest_nodes):
        indices, nodes = _new_nodes(level, grid, is_visited)
        is_too_coarse = largest_grouped_stride is not None and level.stride.max() > largest_grouped_stride
        block_shape = level.block(1 if is_too_coarse else group_size)
        block_counts = level.block_counts(block_shape)
        block_of_node = np.ravel_multi_index(tuple((indices // block_shape).T), tuple(block_counts))

        keys = _block_keys(name, level, block_shape, block_counts, grid, samples, generator)
        order = np.argsort(keys[block_of_node], kind="stable")
        blocks_along_path = block_of_node[order]
        starts_group = np.diff(blocks_along_path, prepend=-1) != 0
        if largest_grouped_stride is not None and len(nodes) < path_length and block_shape.max() > 1:
            sample_blocks = sample_cells // (block_shape * level.stride)
            starts_group |= _is_crowded(sample_blocks, block_counts)[blocks_along_path]
        nodes_by_level.append(nodes[order])
        group_starts_by_level.append(starts_group)

    end_of_path = [True]
    starts = np.flatnonzero(np.concatenate([*group_starts_by_level, end_of_path]))
    return Path(np.concatenate(nodes_by_level), starts)


def _new_nodes(level: Level, grid: Grid, is_visited: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the visited nodes that first appear on `level`: their indices on its lattice, and their grid numbers."""
    indices = all_indices(level.shape)
    nodes = np.ravel_multi_index(tuple((indices * level.stride).T), grid.shape)
    is_kept = level.is_new(indices) & is_visited[nodes]
    return indices[is_kept], nodes[is_kept]


def _is_crowded(sample_blocks: np.ndarray, block_counts: np.ndarray) -> np.ndarray:
    """Return whether each block, in C order, holds too many samples to be one group.

    `sample_blocks` `(samples, dimensions)` are the indices of each sample's block, which may lie off the grid.
    `block_counts` is the number of blocks along each axis.
    """
    is_on_grid = np.all((sample_blocks >= 0) & (sample_blocks < block_counts), axis=1)
    block_numbers = np.ravel_multi_index(tuple(sample_blocks[is_on_grid].T), tuple(block_counts))
    return np.bincount(block_numbers, minlength=block_counts.prod()) > _SAMPLES_PER_GROUP


def _block_keys(
    name: str,
    level: Level,
    block_shape: np.ndarray,
    block_counts: np.ndarray,
    grid: Grid,
    samples: np.ndarray,
    generator: np.random.Generator,
) -> np.ndarray:
    """Return a different number for each block of `level`, in C order. The path `name` visits them as the numbers rise.

    Along each axis, a block has `block_shape` lattice nodes, and the level has `block_counts` blocks. The outward path
    goes by the distance from the nearest of the `samples` `(n, dimensions)`, and raises `InputError` if there are none.
    """
    if name == "rowwise":
        return np.arange(block_counts.prod())
    random_keys = generator.random(block_counts.prod())
    if name in ("random", "multigrid"):
        return random_keys

    block_indices = all_indices(block_counts)
    if name == "midpoint":
        # The blocks are coloured periodically, so that those of one colour lie apart. The colours take turns, which
        # are whole numbers, and the random fraction orders the blocks within a colour.
        turns = level.colours(block_shape, gap=COLOUR_GAP)
        colours = block_indices % turns.shape
        return turns[tuple(colours.T)] + random_keys

    if name == "spiral":
        order = _spiral_order(block_indices - (block_counts - 1) / 2)
    else:
        if not len(samples):
            raise InputError(tr("The path outward from the samples needs samples. Give INPUT, or choose another PATH."))
        centres = grid.corner + grid.offsets((block_indices + 0.5) * block_shape)
        distances, _ = cKDTree(samples).query(centres)
        # Distances equal to a millionth of a cell are ties, which are broken at random.
        order = np.lexsort((random_keys, np.round(distances / grid.cell_size, 6)))
    return np.argsort(order)  # each block's rank in that order


def _spiral_order(centred_indices: np.ndarray) -> np.ndarray:
    """Return the order that sorts blocks into a square spiral, given their indices `(n, dimensions)` from the centre.

    It goes outward ring by ring. Each ring starts just past a corner, where the one before it ended.
    """
    ring = np.abs(centred_indices).max(axis=1)
    rows, columns = centred_indices[:, -2], centred_indices[:, -1]
    angle = np.arctan2(rows, columns) / (2 * np.pi)  # in whole turns, so a corner lies at 1/8
    past_corner = (angle - 1 / 8 - 1e-9) % 1  # the tiny shift puts the corner itself last, whatever the rounding
    return np.lexsort((past_corner, ring))
