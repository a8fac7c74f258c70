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
from ..data.lattices import COLOUR_GAP, Level, all_indices, levels
from ..data.search import ROUNDING, Search, pack, squared_distances
from ..variogram.covariance import Covariance
from .dense import dense_step
from .patterns import solve_patterns
from .steps import IndividualStep, SharedStep, Step

# These numbers are empirical. "The engine's accuracy" in docs/benchmarks.md has the η that they give.
_DENSE_NODES_PER_NEIGHBOUR, _DENSE_NODES = 4, 700  # two bounds on the coarsest level, which is drawn exactly
_CANDIDATES_PER_NEIGHBOUR = 3  # the spare ones stand in for those that fall off the lattice
_SMALL_GROUP = 3  # nodes: the new ones of a block of 2 x 2
_MANY_NEIGHBOURS, _WIDE_COLOUR_GAP = 48, 7  # small groups with more neighbours keep this gap in 2D

_RADIUS_GROWTH = 1.3  # from one try at a block's surroundings to the next
_DISTANCES_AT_ONCE = 10**6
_FEW_TARGETS = 48  # a pattern of small groups with fewer targets is not worth a step of its own


@dataclass(frozen=True, eq=False)
class _Layout:
    """One level's blocks, and the lattice offsets around a block's first node, nearest first."""

    level: Level
    block: np.ndarray
    turns: np.ndarray
    surroundings: np.ndarray

    def is_known(self, indices: np.ndarray, colour: int) -> np.ndarray:
        """Whether the nodes at lattice `indices` are drawn before `colour`: on a coarser level, or an earlier turn."""
        colours = indices // self.block % self.turns.shape
        return ~self.level.is_new(indices) | (self.turns[tuple(colours.T)] < self.turns.flat[colour])


def plan_lattice(
    grid: Grid, covariance: Covariance, search: Search, group_size: int, threads: int | None, feedback: Feedback
) -> list[Step]:
    """Steps that draw every node of `grid`, masked or not, without conditioning."""
    first, *finer = levels(grid, covariance.search_metric, _coarsest_nodes(search, group_size))
    layouts = [_lay_out(level, grid, covariance, search, group_size) for level in finer]
    colours = [(layout, colour) for layout in layouts for colour in np.argsort(layout.turns, axis=None)]

    def plan_colour(item: tuple[_Layout, int]) -> list[Step]:
        feedback.check()
        return _plan_colour(*item, grid, covariance, search, feedback)

    indices = all_indices(first.shape) * first.stride
    steps = [dense_step(covariance, grid.offsets(indices), indices @ _row_steps(grid), len(indices), feedback)]
    return steps + [step for found in ordered_map(plan_colour, colours, threads) for step in found]


def _coarsest_nodes(search: Search, group_size: int) -> int:
    """The most nodes of the first level, which are drawn together and exactly."""
    if search.radius != np.inf:  # any more could reach past the radius
        return group_size
    if group_size == 1:  # SGS keeps to its neighbourhood
        return search.count + 1
    return max(group_size, min(_DENSE_NODES_PER_NEIGHBOUR * search.count, _DENSE_NODES))


def _row_steps(grid: Grid) -> np.ndarray:
    """The change in node number along each axis."""
    return np.cumprod((1, *grid.shape[:0:-1]), dtype=np.int64)[::-1]


def _candidate_count(search: Search) -> int:
    """How many known nodes a block chooses its neighbours from."""
    return max(_CANDIDATES_PER_NEIGHBOUR * search.count, search.candidates)


def _lay_out(level: Level, grid: Grid, covariance: Covariance, search: Search, group_size: int) -> _Layout:
    block = level.block(group_size)
    # Nodes of one colour are drawn as if independent, so many neighbours only pay with wider gaps.
    wide = grid.dimensions == 2 and group_size <= _SMALL_GROUP and search.count > _MANY_NEIGHBOURS
    turns = level.colours(block, gap=_WIDE_COLOUR_GAP if wide else COLOUR_GAP)
    # The first colour knows the coarser levels alone, which hold every other node along each refined axis.
    nodes_per_known = 2 ** int(level.refined.sum())
    wanted = _candidate_count(search) * nodes_per_known + int(block.prod())
    axes = grid.offsets(np.diag(level.stride)) @ covariance.search_metric
    return _Layout(level, block, turns, _surroundings(level, block, axes, wanted, search.radius))


def _surroundings(level: Level, block: np.ndarray, axes: np.ndarray, wanted: int, limit: float) -> np.ndarray:
    """The `wanted` lattice offsets nearest to any node of a block and within `limit` of one, nearest first.

    Row i of `axes` is one step along the lattice's axis i, in the search metric. A box around the block
    grows until the radius that it is sure to cover holds enough offsets.
    """
    members = all_indices(block) @ axes
    steps_per_length = np.linalg.norm(np.linalg.inv(axes), axis=0)  # how far a unit sphere reaches along each axis
    radius = float(level.spacing[level.shape > 1].min())
    while True:
        margin = np.minimum(np.floor(radius * steps_per_length), level.shape - 1).astype(int)
        box = block + 2 * margin
        cannot_grow = bool(np.all(margin == level.shape - 1)) or radius >= limit
        if cannot_grow or box.prod() >= wanted:
            offsets = all_indices(box) - margin
            points = offsets @ axes
            from_block = _distances_to_nearest(members, points)
            if cannot_grow or np.count_nonzero(from_block <= radius) >= wanted:
                break
        radius *= _RADIUS_GROWTH
    # Distances equal to six digits are ties, which go to the offset nearer the block's centre.
    from_centre = np.linalg.norm(points - members.mean(axis=0), axis=1)
    order = np.lexsort((np.round(from_centre / radius, 6), np.round(from_block / radius, 6)))[:wanted]
    return offsets[order[from_block[order] <= limit * (1 + ROUNDING)]]


def _distances_to_nearest(members: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The distance from each of `points` to the nearest of `members`."""
    parts = slices(len(points), _DISTANCES_AT_ONCE // len(members))
    return np.sqrt(np.concatenate([squared_distances(members, points[part]).min(axis=0) for part in parts]))


def _plan_colour(
    layout: _Layout, colour: int, grid: Grid, covariance: Covariance, search: Search, feedback: Feedback
) -> list[Step]:
    """The steps that draw all blocks of one colour.

    The blocks share a list of offsets: candidate neighbours, and then the members to be drawn. A block's
    *situation* is which of these stay on the lattice, and its *pattern* is which of them its system holds.
    """
    level, block, turns = layout.level, layout.block, layout.turns
    first = np.array(np.unravel_index(colour, turns.shape)) * block  # the first node of the colour's first block
    members = all_indices(block)
    members = members[level.is_new(first + members)]
    if not len(members):
        return []
    known = layout.is_known(first + layout.surroundings, colour)
    candidates = layout.surroundings[known][: _candidate_count(search)]
    offsets, split = np.concatenate([candidates, members]), len(candidates)
    points = grid.offsets(offsets * level.stride)

    period = block * turns.shape
    starts = [np.arange(start, length, step) for start, length, step in zip(first, level.shape, period)]
    usable, situation_of_block = _situations(starts, offsets, level.shape)
    directions = (points[:split] - points[split:].mean(axis=0)) @ covariance.search_metric
    usable[:, :split] = search.choose(usable[:, :split], directions)
    patterns, pattern_of_situation = _distinct_rows(usable)

    places = _places(patterns, split)
    matrices = solve_patterns(offsets, grid.offsets(np.diag(level.stride)), places, len(members), covariance, feedback)
    row_steps = _row_steps(grid) * level.stride
    # The node number of each block's first node: an outer sum of what each axis adds to it.
    origins = np.ravel(sum(np.ix_(*(start * step for start, step in zip(starts, row_steps)))))
    return _steps(origins, pattern_of_situation[situation_of_block], offsets @ row_steps, places, matrices, grid.size)


def _situations(starts: list[np.ndarray], offsets: np.ndarray, shape: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which offsets stay on the lattice in each distinct situation `(situations, offsets)`, and each block's situation.

    Blocks start at every combination of `starts`, which has an array for each axis, and come in C order. An offset
    stays on the lattice if it does so along every axis, so the situations are the combinations of each axis's own.
    """
    inside, situation = np.ones((1, len(offsets)), dtype=bool), np.zeros(1, dtype=np.int32)
    for start, along, length in zip(starts, offsets.T, shape):
        inside_axis, situation_on_axis = _situations_on_axis(start, along, length)
        inside = (inside[:, None] & inside_axis).reshape(-1, len(offsets))
        situation = (situation[:, None] * len(inside_axis) + situation_on_axis).ravel()
    return inside, situation


def _situations_on_axis(starts: np.ndarray, offsets: np.ndarray, length: int) -> tuple[np.ndarray, np.ndarray]:
    """Blocks are alike along an axis if they have the same room on both sides, as far as the offsets reach."""
    room_before = np.minimum(starts, -offsets.min())
    room_after = np.minimum(length - 1 - starts, offsets.max())
    both = room_before * (length + 1) + room_after  # one number for each pair
    _, examples, situation = np.unique(both, return_index=True, return_inverse=True)
    reached = starts[examples, None] + offsets
    return (reached >= 0) & (reached < length), situation.astype(np.int32)


def _distinct_rows(flags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct rows of a Boolean matrix, and which of them each row is, in the smallest type of integer."""
    packed = np.packbits(flags, axis=1)
    keys = packed.view(f"V{packed.shape[1]}").ravel()  # each row as one string of bytes, which sorts quickly
    _, examples, which = np.unique(keys, return_index=True, return_inverse=True)
    return flags[examples], which.astype(np.min_scalar_type(len(examples)))


def _places(patterns: np.ndarray, candidates: int) -> np.ndarray:
    """The numbers of the offsets in each pattern's system, neighbours and then members, with -1 for an unused place."""
    numbers = np.arange(patterns.shape[1])
    is_neighbour, is_member = patterns[:, :candidates], patterns[:, candidates:]
    neighbours = pack(is_neighbour, numbers[:candidates], int(is_neighbour.sum(axis=1).max()))
    return np.hstack([neighbours, np.where(is_member, numbers[candidates:], -1)])


def _steps(
    origins: np.ndarray, pattern: np.ndarray, offsets: np.ndarray, places: np.ndarray, matrices: np.ndarray, nodes: int
) -> list[Step]:
    """A shared step for each common pattern, and one step for all the rare ones."""
    size = matrices.shape[1]
    counts, has_member = np.bincount(pattern), places[:, -size:] >= 0
    rare = (counts * size < _FEW_TARGETS) & (size <= _SMALL_GROUP) & has_member.all(axis=1)
    origins = origins.astype(np.int32 if nodes < 2**31 else np.int64)
    by_pattern = np.split(origins[np.argsort(pattern, kind="stable")], np.cumsum(counts)[:-1])
    steps: list[Step] = []
    for index in np.flatnonzero(~rare & has_member.any(axis=1)):
        used = places[index] >= 0
        matrix = np.ascontiguousarray(matrices[index][has_member[index]][:, used])
        steps.append(SharedStep(by_pattern[index], offsets[places[index][used]], matrix))
    if rare.any():
        blocks = np.flatnonzero(rare[pattern])
        chosen = places[pattern[blocks]]
        # An unused place has no weight, so any row will do: here, the last target.
        rows = origins[blocks, None] + offsets[np.where(chosen >= 0, chosen, chosen[:, -1:])]
        steps.append(IndividualStep(rows, matrices[pattern[blocks]]))
    return steps
