"""The lattice planner: the midpoint path with a stationary model, and no samples.

A kriging system for each group of nodes would take most of a simulation's time. But on a regular grid, groups that have
their neighbours in the same places have the same system. This planner orders the nodes so that nearly all groups do:

- The grid is drawn from coarse to fine. Each *level* is a lattice, and draws the *new* nodes that no coarser one has.
- A level is cut into *blocks*. The new nodes of a block are its *members*, and are drawn together.
- The blocks are *coloured* periodically, and the colours take *turns*. Blocks of one colour lie apart and do not read
  each other, so they are drawn at once, and all see the known nodes at the same offsets.
- Near an edge some offsets fall off the lattice. A block's *situation* is which of them stay on it, and its *pattern*
  is which of them its system holds. One system is solved for each distinct pattern.

An *offset* is a difference of lattice indices, from a block's first node. The *search metric* stretches space so that
the variogram is isotropic in it.

A `Level` holds every `stride`-th node of the grid. Along its `refined` axes it is twice as fine as the level before,
and its `spacing` is in the search metric. `search.count` is the most neighbours of a block, and `search.candidates` the
number to choose them from, which is larger if they are shared among sectors.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.feedback import Feedback
from ..base.parallel import ordered_map, slices
from ..data.grid import Grid
from ..data.lattices import COLOUR_GAP, Level, all_indices, nested_lattices
from ..data.search import ROUNDING, Search, pack_rows_left, squared_distances
from ..variogram.covariance import Covariance
from .dense import dense_step
from .patterns import solve_patterns
from .steps import IndividualStep, SharedStep, Step

# These numbers are empirical. docs/benchmarks.md has the accuracy that they give.
_DENSE_NODES_PER_NEIGHBOUR, _DENSE_NODES = 4, 700  # two bounds on the coarsest level, which is drawn exactly
_CANDIDATES_PER_NEIGHBOUR = 3  # the spare ones replace those that fall off the lattice
_SMALL_GROUP = 3  # nodes: the new ones of a block of 2 x 2
# In 2D, small groups with more than so many neighbours keep so many nodes between the blocks of one colour.
_MANY_NEIGHBOURS, _WIDE_COLOUR_GAP = 48, 7

# These are judgements, about speed and memory.
_RADIUS_GROWTH = 1.3  # from one try at a block's surroundings to the next
_DISTANCES_AT_ONCE = 10**6  # which take 8 MB
_FEW_TARGETS = 48  # a pattern of small groups that draws fewer nodes in all is not worth a step of its own


@dataclass(frozen=True, eq=False)
class _Layout:
    """How one `level` is cut into blocks and coloured."""

    level: Level
    block_shape: np.ndarray  # lattice nodes along each axis
    turns: np.ndarray  # one period of the colouring, with each colour's turn; a colour's number is its flat index here
    surroundings: np.ndarray  # (n, dimensions): the offsets in and around a block, nearest first

    def is_known(self, indices: np.ndarray, colour: int) -> np.ndarray:
        """Return whether the nodes at lattice `indices` `(n, dimensions)` are drawn before the blocks of `colour`.

        They are if they belong to a coarser level, or to a colour with an earlier turn. The edges are ignored.
        """
        colours = indices // self.block_shape % self.turns.shape
        has_earlier_turn = self.turns[tuple(colours.T)] < self.turns.flat[colour]
        return ~self.level.is_new(indices) | has_earlier_turn


def plan_lattice(
    grid: Grid, covariance: Covariance, search: Search, group_size: int, threads: int | None, feedback: Feedback
) -> list[Step]:
    """Return steps that draw every node of `grid`, masked or not, without conditioning.

    The coarsest level is drawn exactly, as one group. The others are drawn in groups of at most `group_size`, from the
    neighbours that `search` allows. The colours are planned on `threads`, of which `None` means all cores.
    """
    coarsest, *finer_levels = nested_lattices(grid, covariance.search_metric, _coarsest_nodes(search, group_size))
    colours_in_turn = []
    for level in finer_levels:
        layout = _lay_out(level, grid, covariance, search, group_size)
        colours_in_turn += [(layout, colour) for colour in np.argsort(layout.turns, axis=None)]

    def plan_colour(layout_and_colour: tuple[_Layout, int]) -> list[Step]:
        feedback.check()
        return _plan_colour(*layout_and_colour, grid, covariance, search, feedback)

    indices = all_indices(coarsest.shape) * coarsest.stride
    nodes = indices @ _node_strides(grid)
    steps = [dense_step(covariance, grid.offsets(indices), nodes, len(nodes), feedback)]
    for colour_steps in ordered_map(plan_colour, colours_in_turn, threads):
        steps += colour_steps
    return steps


def _coarsest_nodes(search: Search, group_size: int) -> int:
    """Return the most nodes that the coarsest level may have. They are drawn together and exactly."""
    if search.radius != np.inf:  # any more could reach past the radius
        return group_size
    if group_size == 1:  # simulation node by node keeps to its neighbourhood
        return search.count + 1
    return max(group_size, min(_DENSE_NODES_PER_NEIGHBOUR * search.count, _DENSE_NODES))


def _node_strides(grid: Grid) -> np.ndarray:
    """Return the change in node number for one step along each array axis: `(columns, 1)` in 2D."""
    last_axis_first = (1, *grid.shape[:0:-1])
    return np.cumprod(last_axis_first, dtype=np.int64)[::-1]


def _lattice_axes(level: Level, grid: Grid) -> np.ndarray:
    """Return the matrix whose row i is the displacement in x, y and z of one step along the level's axis i."""
    return grid.offsets(np.diag(level.stride))


def _candidate_count(search: Search) -> int:
    """Return how many known nodes a block chooses its neighbours from."""
    return max(_CANDIDATES_PER_NEIGHBOUR * search.count, search.candidates)


def _lay_out(level: Level, grid: Grid, covariance: Covariance, search: Search, group_size: int) -> _Layout:
    """Cut `level` into blocks of at most `group_size` new nodes, colour them, and list the offsets around a block.

    Those offsets are enough for even the first colour to find all the candidates that `search` needs among them.
    """
    block_shape = level.block(group_size)
    # Blocks of one colour do not read each other, so many neighbours only pay if those blocks lie farther apart.
    needs_wide_gap = grid.dimensions == 2 and group_size <= _SMALL_GROUP and search.count > _MANY_NEIGHBOURS
    turns = level.colours(block_shape, gap=_WIDE_COLOUR_GAP if needs_wide_gap else COLOUR_GAP)

    # The first colour knows the coarser levels alone, which hold every other node along each refined axis.
    nodes_per_known_node = 2 ** int(level.refined.sum())
    offset_count = _candidate_count(search) * nodes_per_known_node + int(block_shape.prod())
    axes = _lattice_axes(level, grid) @ covariance.search_metric
    surroundings = _surroundings(level, block_shape, axes, offset_count, search.radius)
    return _Layout(level, block_shape, turns, surroundings)


def _surroundings(
    level: Level, block_shape: np.ndarray, axes: np.ndarray, count: int, search_radius: float
) -> np.ndarray:
    """Return the `count` offsets that lie nearest to any node of a block, nearest first, as `(count, dimensions)`.

    They include the block's own. They are fewer if `search_radius`, which may be infinite, or the size of the level
    leaves no more. Row i of `axes` is one step along the lattice's axis i, in the search metric. A box around the block
    grows until the radius that it is sure to cover holds enough offsets.
    """
    block_points = all_indices(block_shape) @ axes
    steps_per_length = np.linalg.norm(np.linalg.inv(axes), axis=0)  # how far a unit sphere reaches along each axis
    radius = float(level.spacing[level.shape > 1].min())
    while True:
        margin = np.minimum(np.floor(radius * steps_per_length), level.shape - 1).astype(int)
        box_shape = block_shape + 2 * margin
        cannot_grow = bool(np.all(margin == level.shape - 1)) or radius >= search_radius
        if cannot_grow or box_shape.prod() >= count:  # a smaller box is not worth measuring
            offsets = all_indices(box_shape) - margin
            points = offsets @ axes
            from_block = _distances_to_nearest(block_points, points)
            if cannot_grow or np.count_nonzero(from_block <= radius) >= count:
                break
        radius *= _RADIUS_GROWTH

    # Distances equal to six digits are ties, which go to the offset nearer the block's centre.
    from_centre = np.linalg.norm(points - block_points.mean(axis=0), axis=1)
    nearest_first = np.lexsort((np.round(from_centre / radius, 6), np.round(from_block / radius, 6)))[:count]
    is_in_reach = from_block[nearest_first] <= search_radius * (1 + ROUNDING)
    return offsets[nearest_first[is_in_reach]]


def _distances_to_nearest(block_points: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Return the distance from each of `points` to the nearest of `block_points`, in chunks that bound the memory."""
    chunks = slices(len(points), _DISTANCES_AT_ONCE // len(block_points))
    least_squared = [squared_distances(block_points, points[chunk]).min(axis=0) for chunk in chunks]
    return np.sqrt(np.concatenate(least_squared))


def _plan_colour(
    layout: _Layout, colour: int, grid: Grid, covariance: Covariance, search: Search, feedback: Feedback
) -> list[Step]:
    """Return the steps that draw all blocks of one colour, which is a flat index into `layout.turns`.

    There may be millions of blocks, but they have few situations and fewer patterns. So the search is made once for
    each situation, a system is solved once for each pattern, and a block costs only a few integers.
    """
    level, block_shape, turns = layout.level, layout.block_shape, layout.turns

    # The blocks share one list of offsets: the candidate neighbours, nearest first, and then the members.
    first_corner = np.array(np.unravel_index(colour, turns.shape)) * block_shape  # the first node of the first block
    members = all_indices(block_shape)
    members = members[level.is_new(first_corner + members)]
    if not len(members):
        return []
    is_known = layout.is_known(first_corner + layout.surroundings, colour)
    candidates = layout.surroundings[is_known][: _candidate_count(search)]
    candidate_count = len(candidates)
    offsets = np.concatenate([candidates, members])

    # In each situation, the search chooses among the candidates that stay on the lattice.
    period = block_shape * turns.shape
    block_starts = [np.arange(start, length, step) for start, length, step in zip(first_corner, level.shape, period)]
    is_used, situation_of_block = _situations(block_starts, offsets, level.shape)
    points = grid.offsets(offsets * level.stride)
    group_centre = points[candidate_count:].mean(axis=0)
    directions = (points[:candidate_count] - group_centre) @ covariance.search_metric
    is_used[:, :candidate_count] = search.choose(is_used[:, :candidate_count], directions)

    patterns, pattern_of_situation = _distinct_rows(is_used)
    places = _pattern_places(patterns, candidate_count)
    matrices = solve_patterns(offsets, _lattice_axes(level, grid), places, len(members), covariance, feedback)

    # The number of each block's first node is an outer sum of what each axis adds to it.
    node_strides = _node_strides(grid) * level.stride
    terms_by_axis = [starts * stride for starts, stride in zip(block_starts, node_strides)]
    origins = np.ravel(sum(np.ix_(*terms_by_axis)))
    return _steps_of_patterns(
        origins=origins,
        pattern_of_block=pattern_of_situation[situation_of_block],
        node_offsets=offsets @ node_strides,
        places=places,
        matrices=matrices,
        grid_size=grid.size,
    )


def _situations(
    block_starts: list[np.ndarray], offsets: np.ndarray, shape: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return which offsets stay on the lattice in each situation `(situations, offsets)`, and each block's situation.

    The lattice has this `shape`. Blocks start at every combination of `block_starts`, which has an array of indices for
    each axis, and come in C order. An offset stays on the lattice if it does so along every axis. So the situations are
    the combinations of each axis's own, and no array of all blocks by all offsets is needed.
    """
    is_inside = np.ones((1, len(offsets)), dtype=bool)
    situation_of_block = np.zeros(1, dtype=np.int32)
    for starts, axis_offsets, length in zip(block_starts, offsets.T, shape):
        is_inside_axis, situation_on_axis = _situations_on_axis(starts, axis_offsets, length)
        is_inside = (is_inside[:, None] & is_inside_axis).reshape(-1, len(offsets))
        situation_of_block = (situation_of_block[:, None] * len(is_inside_axis) + situation_on_axis).ravel()
    return is_inside, situation_of_block


def _situations_on_axis(starts: np.ndarray, offsets: np.ndarray, length: int) -> tuple[np.ndarray, np.ndarray]:
    """Return which `offsets` stay on one axis in each situation `(situations, offsets)`, and each block's situation.

    The axis has `length` nodes, and the blocks begin at the indices `starts`. Blocks are in the same situation if they
    have the same room on both sides, as far as the offsets reach. So all blocks far from the ends are in one.
    """
    room_before = np.minimum(starts, -offsets.min())
    room_after = np.minimum(length - 1 - starts, offsets.max())
    room_keys = room_before * (length + 1) + room_after  # one number for each pair
    _, example_blocks, situation_of_block = np.unique(room_keys, return_index=True, return_inverse=True)
    reached_indices = starts[example_blocks, None] + offsets
    is_inside = (reached_indices >= 0) & (reached_indices < length)
    return is_inside, situation_of_block.astype(np.int32)


def _distinct_rows(flags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct rows of a Boolean matrix, and for each of its rows the number of the distinct one.

    The numbers have the smallest type of integer, since they are later repeated for every block, and sorted.
    """
    packed = np.packbits(flags, axis=1)
    keys = packed.view(f"V{packed.shape[1]}").ravel()  # each row as one string of bytes, which sorts quickly
    _, example_rows, numbers = np.unique(keys, return_index=True, return_inverse=True)
    return flags[example_rows], numbers.astype(np.min_scalar_type(len(example_rows)))


def _pattern_places(patterns: np.ndarray, candidate_count: int) -> np.ndarray:
    """Return the numbers of the offsets in each pattern's system, `(patterns, length)`, with -1 for an unused place.

    `patterns` `(patterns, offsets)` flags the used offsets: `candidate_count` candidates, and then the members.
    The chosen neighbours are moved to the left, which keeps the systems small. The members keep the last places.
    """
    numbers = np.arange(patterns.shape[1])
    is_neighbour, is_member = patterns[:, :candidate_count], patterns[:, candidate_count:]
    most_neighbours = int(is_neighbour.sum(axis=1).max())
    neighbours = pack_rows_left(is_neighbour, numbers[:candidate_count], most_neighbours)
    members = np.where(is_member, numbers[candidate_count:], -1)
    return np.hstack([neighbours, members])


def _steps_of_patterns(
    origins: np.ndarray,
    pattern_of_block: np.ndarray,
    node_offsets: np.ndarray,
    places: np.ndarray,
    matrices: np.ndarray,
    grid_size: int,
) -> list[Step]:
    """Return a shared step for each common pattern, and one step for the blocks of all the rare ones.

    Every step costs some Python calls in every batch of realizations. A pattern with a few small blocks does not repay
    that, so those blocks get a copy of their matrix each, and are drawn together.

    Parameters
    ----------
    origins
        `(blocks,)`, the number on the grid of each block's first node.
    pattern_of_block
        `(blocks,)`, the number of each block's pattern.
    node_offsets
        What each offset adds to a node's number.
    places
        `(patterns, length)`, the numbers of the offsets in each system, members last, and -1 where unused.
    matrices
        `(patterns, members, length)`, the solved systems.
    grid_size
        The number of nodes, which decides whether their numbers fit in 32 bits.
    """
    group_size = matrices.shape[1]
    block_counts = np.bincount(pattern_of_block)
    has_member = places[:, -group_size:] >= 0
    is_rare = (block_counts * group_size < _FEW_TARGETS) & (group_size <= _SMALL_GROUP) & has_member.all(axis=1)
    origins = origins.astype(np.int32 if grid_size < 2**31 else np.int64)
    sorted_origins = origins[np.argsort(pattern_of_block, kind="stable")]
    origins_by_pattern = np.split(sorted_origins, np.cumsum(block_counts)[:-1])

    steps: list[Step] = []
    for pattern in np.flatnonzero(~is_rare & has_member.any(axis=1)):
        is_used = places[pattern] >= 0
        matrix = np.ascontiguousarray(matrices[pattern][has_member[pattern]][:, is_used])  # without the padding
        steps.append(SharedStep(origins_by_pattern[pattern], node_offsets[places[pattern][is_used]], matrix))
    if is_rare.any():
        rare_blocks = np.flatnonzero(is_rare[pattern_of_block])
        rare_patterns = pattern_of_block[rare_blocks]
        block_places = places[rare_patterns]
        # An unused place has no weight, so any row will do: here, that of the last member.
        block_places = np.where(block_places >= 0, block_places, block_places[:, -1:])
        rows = origins[rare_blocks, None] + node_offsets[block_places]
        steps.append(IndividualStep(rows, matrices[rare_patterns]))
    return steps
