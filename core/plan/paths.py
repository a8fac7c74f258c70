"""The order in which the general planner visits a grid's nodes, and their groups."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base.errors import InputError
from ..base.language import tr
from ..data.grid import Grid
from ..data.lattices import COLOUR_GAP, Level, all_indices, levels

_SAMPLES_PER_GROUP = 8  # under direct conditioning, a block that holds more is drawn node by node


@dataclass(frozen=True, eq=False)
class Path:
    """Node numbers in visiting order; group g is `nodes[starts[g]:starts[g + 1]]`."""

    nodes: np.ndarray
    starts: np.ndarray


def trace_path(
    name: str,
    grid: Grid,
    wanted: np.ndarray,
    metric: np.ndarray,
    group_size: int,
    seed: int,
    samples: np.ndarray,
    single_beyond: float | None = None,
) -> Path:
    """Visit the nodes where `wanted` `(grid.size,)` is true, in compact groups of at most `group_size`.

    With `single_beyond`, groups are kept small enough to be conditioned directly: a block is drawn
    node by node if it holds more `samples` than a neighbourhood can, or its level's stride is larger.
    """
    nested = name in ("midpoint", "multigrid")
    generator = np.random.default_rng(0 if name == "midpoint" else [seed, 1])
    sample_cells = np.floor(grid.positions(samples) + 0.5).astype(np.int64)
    nodes, group_starts = [], []
    for level in levels(grid, metric, group_size if nested else grid.size):
        indices = all_indices(level.shape)
        numbers = np.ravel_multi_index(tuple((indices * level.stride).T), grid.shape)
        keep = level.is_new(indices) & wanted[numbers]
        indices, numbers = indices[keep], numbers[keep]
        too_coarse = single_beyond is not None and level.stride.max() > single_beyond
        block = level.block(1 if too_coarse else group_size)
        counts = level.block_counts(block)
        block_of_node = np.ravel_multi_index(tuple((indices // block).T), tuple(counts))
        keys = _keys(name, level, block, counts, grid, samples, generator)
        order = np.argsort(keys[block_of_node], kind="stable")
        blocks = block_of_node[order]
        starts_group = np.diff(blocks, prepend=-1) != 0
        if single_beyond is not None and len(numbers) < np.count_nonzero(wanted) and block.max() > 1:
            starts_group |= _crowded(sample_cells // (block * level.stride), counts)[blocks]
        nodes.append(numbers[order])
        group_starts.append(starts_group)
    end_of_path = [True]
    return Path(np.concatenate(nodes), np.flatnonzero(np.concatenate([*group_starts, end_of_path])))


def _crowded(sample_blocks: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Whether each block holds too many samples to be one group, given the block indices of each sample."""
    inside = sample_blocks[np.all((sample_blocks >= 0) & (sample_blocks < counts), axis=1)]
    numbers = np.ravel_multi_index(tuple(inside.T), tuple(counts))
    return np.bincount(numbers, minlength=counts.prod()) > _SAMPLES_PER_GROUP


def _keys(
    name: str,
    level: Level,
    block: np.ndarray,
    counts: np.ndarray,
    grid: Grid,
    samples: np.ndarray,
    generator: np.random.Generator,
) -> np.ndarray:
    """A different number for each block of the level, which rises along the path."""
    if name == "rowwise":
        return np.arange(counts.prod())
    shuffled = generator.random(counts.prod())
    if name in ("random", "multigrid"):
        return shuffled
    blocks = all_indices(counts)
    if name == "midpoint":  # colour by colour, and at random within a colour
        turns = level.colours(block, gap=COLOUR_GAP)
        return turns[tuple((blocks % turns.shape).T)] + shuffled
    if name == "spiral":
        order = _spiral_order(blocks - (counts - 1) / 2)
    else:
        if not len(samples):
            raise InputError(tr("The path outward from the samples needs samples. Give INPUT, or choose another PATH."))
        centres = grid.corner + grid.offsets((blocks + 0.5) * block)
        distances, _ = cKDTree(samples).query(centres)
        # Distances equal to a millionth of a cell are ties, which are broken at random.
        order = np.lexsort((shuffled, np.round(distances / grid.cell_size, 6)))
    return np.argsort(order)  # each block's place in that order


def _spiral_order(centred: np.ndarray) -> np.ndarray:
    """Square rings around the origin, each starting just past a corner, where the one before it ended."""
    ring = np.abs(centred).max(axis=1)
    angle = np.arctan2(centred[:, -2], centred[:, -1]) / (2 * np.pi)  # in whole turns, so a corner lies at 1/8
    past_corner = (angle - 1 / 8 - 1e-9) % 1
    return np.lexsort((past_corner, ring))
