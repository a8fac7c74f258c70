"""The order in which the general planner visits a grid's nodes, and their groups."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base.errors import InputError
from ..base.language import tr
from ..data.grid import Grid
from ..data.lattices import Level, all_indices, levels

_SAMPLES_PER_GROUP = 8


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
    positions = np.floor(grid.positions(samples) + 0.5).astype(np.int64)
    nodes, firsts = [], []
    for level in levels(grid, metric, group_size if nested else grid.size):
        indices = all_indices(level.shape)
        numbers = np.ravel_multi_index(tuple((indices * level.stride).T), grid.shape)
        keep = level.is_new(indices) & wanted[numbers]
        indices, numbers = indices[keep], numbers[keep]
        too_coarse = single_beyond is not None and level.stride.max() > single_beyond
        block = level.block(1 if too_coarse else group_size)
        counts = -(-level.shape // block)
        blocks = np.ravel_multi_index(tuple((indices // block).T), tuple(counts))
        order = np.argsort(_keys(name, level, block, counts, grid, samples, generator)[blocks], kind="stable")
        first = np.diff(blocks[order], prepend=-1) != 0
        if single_beyond is not None and len(numbers) < np.count_nonzero(wanted) and block.max() > 1:
            first |= _crowded(positions // (block * level.stride), counts)[blocks[order]]
        nodes.append(numbers[order])
        firsts.append(first)
    return Path(np.concatenate(nodes), np.flatnonzero(np.concatenate([*firsts, [True]])))


def _crowded(sample_blocks: np.ndarray, counts: np.ndarray) -> np.ndarray:
    inside = sample_blocks[np.all((sample_blocks >= 0) & (sample_blocks < counts), axis=1)]
    return (
        np.bincount(np.ravel_multi_index(tuple(inside.T), tuple(counts)), minlength=counts.prod()) > _SAMPLES_PER_GROUP
    )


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
    if name == "midpoint":
        turns = level.colours(block, gap=3)
        return turns[tuple((blocks % turns.shape).T)] + shuffled
    if name == "spiral":
        centred = blocks - (counts - 1) / 2
        # Square rings, each starting just past a corner, where the one before it ended.
        angle = (np.arctan2(centred[:, -2], centred[:, -1]) / (2 * np.pi) - 1 / 8 - 1e-9) % 1
        order = np.lexsort((angle, np.abs(centred).max(axis=1)))
    else:
        if not len(samples):
            raise InputError(tr("The path outward from the samples needs samples. Give INPUT, or choose another PATH."))
        centres = grid.corner + grid.offsets((blocks + 0.5) * block)
        order = np.lexsort((shuffled, np.round(cKDTree(samples).query(centres)[0] / grid.cell_size, 6)))
    return np.argsort(order)
