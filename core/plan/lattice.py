"""The lattice planner: the midpoint path with a stationary model.

All blocks of one colour see the same pattern of known nodes, so one kriging system serves them all.
Blocks near the edges fall into a few more patterns.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.feedback import Feedback
from ..base.parallel import ordered_map, slices
from ..data.grid import Grid
from ..data.lattices import Level, all_indices, levels
from ..data.search import Search, pack, squared_distances
from ..kriging.systems import MATRIX_ENTRIES_PER_BATCH, draw_matrices
from ..variogram.covariance import Covariance
from .dense import dense_step
from .steps import IndividualStep, SharedStep, Step

_DENSE_NODES = 700
_FEW_TARGETS = 48  # a pattern of small groups with fewer targets is not worth a step of its own


@dataclass(frozen=True, eq=False)
class _Layout:
    """One level's blocks, and the lattice offsets around a block's first node, nearest first."""

    level: Level
    block: np.ndarray
    turns: np.ndarray
    surroundings: np.ndarray


def plan_lattice(
    grid: Grid, covariance: Covariance, search: Search, group_size: int, threads: int | None, feedback: Feedback
) -> list[Step]:
    """Steps that draw every node of `grid`, masked or not, without conditioning."""
    coarsest = group_size
    if search.radius == np.inf:  # SGS keeps to its neighbourhood; groups start from a few hundred nodes drawn exactly
        coarsest = search.count + 1 if group_size == 1 else max(group_size, min(4 * search.count, _DENSE_NODES))
    first, *finer = levels(grid, covariance.search_metric, coarsest)
    layouts = [_lay_out(level, grid, covariance, search, group_size) for level in finer]
    colours = [(layout, colour) for layout in layouts for colour in np.argsort(layout.turns, axis=None)]

    def plan_colour(item: tuple[_Layout, int]) -> list[Step]:
        feedback.check()
        return _plan_colour(*item, grid, covariance, search, feedback)

    indices = all_indices(first.shape) * first.stride
    steps = [dense_step(covariance, grid.offsets(indices), indices @ _row_steps(grid), len(indices), feedback)]
    return steps + [step for found in ordered_map(plan_colour, colours, threads) for step in found]


def _row_steps(grid: Grid) -> np.ndarray:
    """The change in node number along each axis."""
    return np.cumprod((1, *grid.shape[:0:-1]), dtype=np.int64)[::-1]


def _lay_out(level: Level, grid: Grid, covariance: Covariance, search: Search, group_size: int) -> _Layout:
    block = level.block(group_size)
    # Nodes of one colour are drawn as if independent, so many neighbours only pay with wider gaps.
    wide = grid.dimensions == 2 and group_size <= 3 and search.count > 48
    turns = level.colours(block, gap=7 if wide else 3)
    axes = grid.offsets(np.diag(level.stride)) @ covariance.search_metric
    members = all_indices(block) @ axes
    wanted = max(3 * search.count, search.candidates) * 2 ** int(level.refined.sum()) + len(members)
    per_unit = np.linalg.norm(np.linalg.inv(axes), axis=0)
    radius = float(level.spacing[level.shape > 1].min())
    while True:
        half = np.minimum(np.floor(radius * per_unit), level.shape - 1).astype(int)
        whole = bool(np.all(half == level.shape - 1)) or radius >= search.radius
        if whole or np.prod(2 * half + block) >= wanted:
            offsets = all_indices(2 * half + block) - half
            points = offsets @ axes
            lengths = np.sqrt(
                np.concatenate(
                    [
                        squared_distances(members, points[part]).min(axis=0)
                        for part in slices(len(points), 10**6 // len(members))
                    ]
                )
            )
            if whole or np.count_nonzero(lengths <= radius) >= wanted:
                break
        radius *= 1.3
    from_centre = np.linalg.norm(points - members.mean(axis=0), axis=1)
    order = np.lexsort((np.round(from_centre / radius, 6), np.round(lengths / radius, 6)))[:wanted]
    return _Layout(level, block, turns, offsets[order[lengths[order] <= search.radius * (1 + 1e-9)]])


def _plan_colour(
    layout: _Layout, colour: int, grid: Grid, covariance: Covariance, search: Search, feedback: Feedback
) -> list[Step]:
    level, block, turns = layout.level, layout.block, layout.turns
    first = np.array(np.unravel_index(colour, turns.shape)) * block
    members = all_indices(block)
    members = members[level.is_new(first + members)]
    if not len(members):
        return []
    around = first + layout.surroundings
    known = ~level.is_new(around) | (turns[tuple((around // block % turns.shape).T)] < turns.flat[colour])
    candidates = layout.surroundings[known][: max(3 * search.count, search.candidates)]
    offsets = np.concatenate([candidates, members])
    points = grid.offsets(offsets * level.stride)

    starts = [np.arange(*limits) for limits in zip(first, level.shape, block * turns.shape)]
    inside, situation = _situations(starts, offsets, level.shape)
    directions = (points[: len(candidates)] - points[len(candidates) :].mean(axis=0)) @ covariance.search_metric
    inside[:, : len(candidates)] = search.choose(inside[:, : len(candidates)], directions)
    packed = np.packbits(inside, axis=1)
    examples, pattern = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_inverse=True)[
        1:
    ]
    patterns, pattern = inside[examples], pattern.astype(np.min_scalar_type(len(examples)))[situation]

    count = int(patterns[:, : len(candidates)].sum(axis=1).max())
    places = np.hstack(
        [
            pack(patterns[:, : len(candidates)], np.arange(len(candidates)), count),
            np.where(patterns[:, len(candidates) :], np.arange(len(candidates), len(offsets)), -1),
        ]
    )
    matrices = np.empty((len(places), len(members), places.shape[1]), dtype=np.float32)
    for part in slices(len(places), MATRIX_ENTRIES_PER_BATCH // places.shape[1] ** 2):
        feedback.check()
        covariances = covariance.among(points[places[part]], covariance.variogram.nugget)
        matrices[part] = draw_matrices(covariances, places[part] >= 0, count, feedback=feedback)
    row_steps = _row_steps(grid) * level.stride
    origins = sum(np.ix_(*(start * step for start, step in zip(starts, row_steps))))
    return _steps(np.ravel(origins), pattern, offsets @ row_steps, places, matrices, grid.size)


def _situations(starts: list[np.ndarray], offsets: np.ndarray, shape: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which offsets stay on the lattice in each distinct situation, and each block's situation."""
    inside, situation = np.ones((1, len(offsets)), dtype=bool), np.zeros(1, dtype=np.int32)
    for start, along, length in zip(starts, offsets.T, shape):
        room = np.minimum(start, -along.min()) * (length + 1) + np.minimum(length - 1 - start, along.max())
        examples, kinds = np.unique(room, return_index=True, return_inverse=True)[1:]
        reached = start[examples, None] + along
        inside = (inside[:, None] & (reached >= 0) & (reached < length)).reshape(-1, len(offsets))
        situation = (situation[:, None] * len(examples) + kinds.astype(np.int32)).ravel()
    return inside, situation


def _steps(
    origins: np.ndarray, pattern: np.ndarray, offsets: np.ndarray, places: np.ndarray, matrices: np.ndarray, nodes: int
) -> list[Step]:
    """A shared step for each common pattern, and one step for all the rare ones."""
    size = matrices.shape[1]
    counts = np.bincount(pattern)
    rare = (counts * size < _FEW_TARGETS) & (size <= 3) & (places[:, -size:] >= 0).all(axis=1)
    origins = origins.astype(np.int32 if nodes < 2**31 else np.int64)
    by_pattern = np.split(origins[np.argsort(pattern, kind="stable")], np.cumsum(counts)[:-1])
    steps: list[Step] = []
    for index in np.flatnonzero(~rare & (places[:, -size:] >= 0).any(axis=1)):
        used = places[index] >= 0
        matrix = np.ascontiguousarray(matrices[index][used[-size:]][:, used])
        steps.append(SharedStep(by_pattern[index], offsets[places[index][used]], matrix))
    if rare.any():
        blocks = np.flatnonzero(rare[pattern])
        chosen = places[pattern[blocks]]
        # An unused place has no weight, so any row will do: here, the last target.
        rows = origins[blocks, None] + offsets[np.where(chosen >= 0, chosen, chosen[:, -1:])]
        steps.append(IndividualStep(rows, matrices[pattern[blocks]]))
    return steps
