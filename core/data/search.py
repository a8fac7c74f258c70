"""Choosing the neighbours of a group of targets.

Sequential simulation draws each *group* of nodes given the nearest points that are known by then. The points are
numbered in the order in which they become known, so those are the *earlier* points: the ones numbered below some
bound. A k-d tree knows nothing of that order. So it is asked for more points than are needed, and the later ones are
dropped. Ties in distance, which a grid is full of, go to the earlier point, so that rounding cannot decide them.

Points are given in the *search metric*, in which the variogram's anisotropy is undone and plain distances count. With
*sectors*, the neighbours are shared among the quadrants or octants around the group, so that they do not all come
from one drill hole.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base.blas import product
from ..base.parallel import ordered_map

# The tuned numbers in this file are judgements.
ROUNDING = 1e-9  # the relative error allowed in a distance, so that a point at the search radius is within it

# The next three are how many candidates are looked at for each neighbour that is chosen.
_SECTOR_CANDIDATES = 6  # a sparse sector's nearest points may be far down the list
_GROUP_CANDIDATES = 1.6  # the tree ranks points by their distance from a group's centre, not from its members
_WARPED_CANDIDATES = 2.5  # nor does it know a group's own metric

# The first query of the tree asks for this factor and these points more than expected, so that few need a second.
_SPARE_FACTOR = 1.08
_SPARE_POINTS = 3
_LEAF_SIZE = 32  # points in a leaf of a tree
_TREES_PER_DOUBLING = 3  # of the number of earlier points; then about 80% or more of a tree's points are early enough
_RANKS_AT_ONCE = 4000  # points whose neighbours are sought in one task

# A sort key is a 64-bit integer, with a rounded distance in its high bits and the point's number in its low ones.
_NUMBER_BITS = 32
_NUMBER_MASK = (1 << _NUMBER_BITS) - 1  # picks the number out of a key
_LAST_KEY = np.iinfo(np.int64).max  # sorts after every point's key
# What the longest distance is scaled to. The irrational factor keeps a grid's round lengths off the rounding's edges.
_LONGEST_IN_KEY = 2**30 / math.sqrt(2)
_LEAST_DIVISOR = 1e-200  # takes the place of a longest distance of zero

# A slight turn, so that the nodes on an axis do not all fall in the sectors on one side of it.
_TILT = np.eye(3) + 1e-5 * np.array([[0, -1, 0.7], [1, 0, 0.4], [-0.7, -0.4, 0]])


@dataclass(frozen=True)
class Search:
    """The rule by which neighbours are chosen.

    Attributes
    ----------
    count
        The most neighbours of a group.
    radius
        Their greatest distance, in the search metric.
    sectors
        Whether they are shared among quadrants, or octants in 3D. Otherwise they are simply the nearest.
    """

    count: int
    radius: float = math.inf
    sectors: bool = False

    @property
    def candidates(self) -> int:
        """How many of the nearest points to choose from."""
        return self.count * (_SECTOR_CANDIDATES if self.sectors else 1)

    def choose(self, usable: np.ndarray, offsets: np.ndarray | None) -> np.ndarray:
        """Return which candidates become neighbours, as a boolean array `(groups, candidates)`.

        `usable` has that shape too, with each row's candidates sorted by distance, and marks those that are known and
        within the radius. Without sectors, the first `count` of them are chosen. With sectors, `offsets`
        `(..., candidates, dimensions)` lead from the group to the candidates. The sectors then take turns to give their
        nearest, so the share of an empty one goes to the others.
        """
        if not self.sectors or offsets is None:
            return usable & (np.cumsum(usable, axis=1) <= self.count)

        # The signs of an offset, read as bits, number its quadrant or octant.
        dimensions = offsets.shape[-1]
        is_positive = offsets @ _TILT[:dimensions, :dimensions] > 0
        sectors = is_positive @ (1 << np.arange(dimensions))
        rank_in_sector = np.full(usable.shape, usable.shape[1] + 1)  # an unusable candidate comes last
        for sector in range(1 << dimensions):
            in_sector = usable & (sectors == sector)
            rank_in_sector[in_sector] = np.cumsum(in_sector, axis=1)[in_sector]

        by_rank = np.argsort(rank_in_sector, axis=1, kind="stable")
        is_chosen = np.zeros_like(usable)
        np.put_along_axis(is_chosen, by_rank[:, : self.count], True, axis=1)
        return is_chosen & usable


def pack_rows_left(is_chosen: np.ndarray, values: np.ndarray, width: int) -> np.ndarray:
    """Return `(rows, width)` with each row's chosen `values` moved to the left in their order, and padded with -1.

    `values` are integers that broadcast to the 2D boolean `is_chosen`. No row may choose more than `width`.
    """
    counts = np.count_nonzero(is_chosen, axis=1)
    packed = np.full((len(is_chosen), width), -1, dtype=np.int64)
    packed[np.arange(width) < counts[:, None]] = np.broadcast_to(values, is_chosen.shape)[is_chosen]
    return packed


def in_order(points: np.ndarray) -> np.ndarray:
    """Return the order that sorts the rows of `points` by their last column, then by the one before it, and so on.

    That is `np.lexsort(points.T)`. It is several times as fast where few rows share their last column, since only
    those are sorted by the others.
    """
    order = np.argsort(points[:, -1])
    equals_next = np.diff(points[order, -1]) == 0
    if not equals_next.any():
        return order
    tied = np.flatnonzero(np.append(equals_next, False) | np.append(False, equals_next))
    tied_rows = np.sort(order[tied])  # so that equal rows keep their order
    order[tied] = tied_rows[np.lexsort(points[tied_rows].T)]
    return order


def distinct_rows(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the first row of each distinct point of the finite `points`, sorted as by `in_order`.

    Also return, for each of the `points`, its index among those distinct ones.
    """
    order = in_order(points)
    is_first = np.ones(len(points), dtype=bool)
    is_first[1:] = np.diff(points[order], axis=0).any(axis=1)
    index_in_distinct = np.empty(len(points), dtype=int)
    index_in_distinct[order] = np.cumsum(is_first) - 1
    return order[is_first], index_in_distinct


def build_tree(points: np.ndarray) -> cKDTree:
    """Return a k-d tree of `points` `(n, dimensions)`, with the options that make it quick to build."""
    return cKDTree(points, leafsize=_LEAF_SIZE, balanced_tree=False, compact_nodes=False)


def neighbouring_pairs(points: np.ndarray, rows: np.ndarray, count: int) -> np.ndarray:
    """Pair each of the `points` at `rows` with its `count` nearest others, and return the pairs' rows `(pairs, 2)`.

    Each pair is listed once, with its lower row first.
    """
    _, nearest_rows = build_tree(points).query(points[rows], min(count + 1, len(points)))  # a point finds itself too
    nearest_rows = nearest_rows.reshape(len(rows), -1)
    pairs = np.column_stack([np.repeat(rows, nearest_rows.shape[1]), nearest_rows.ravel()])
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    return np.unique(np.sort(pairs, axis=1), axis=0) if len(pairs) else pairs


def nearest_earlier_points(
    tree: cKDTree, members: np.ndarray, before: np.ndarray, search: Search, warps: np.ndarray | None = None
) -> np.ndarray:
    """Return the neighbours of each group: the earlier points of the `tree` that are nearest to any of its members.

    `members` `(groups, group size, dimensions)` are coordinates in the tree's space. A group's earlier points are those
    numbered below its entry in `before` `(groups,)`. Under varying anisotropy, `warps` `(groups, dimensions,
    dimensions)` turn offsets into each group's own metric, as `offsets @ warp`.

    The result holds the points' numbers, nearest first and padded with -1. It is `(groups, search.count)`, or narrower
    if no group has so many earlier points. For single nodes without warps the search is exact. Otherwise the neighbours
    are chosen from some more candidates, which are those nearest to the group's centre.
    """
    count = min(search.count, int(before.max()))
    neighbours = np.full((len(members), count), -1, dtype=np.int64)
    group_size = members.shape[1]
    is_exact = group_size == 1 and warps is None
    candidate_count = max(search.candidates, round(count * _candidates_per_neighbour(group_size, warps is not None)))
    radius = search.radius * (1 + ROUNDING)
    centres = members.mean(axis=1)

    # Only some of the tree's points are earlier, so it is asked for more; and for twice as many where that fell short.
    expected_need = candidate_count * tree.n / max(float(before.mean()), 1)
    query_size = math.ceil(expected_need * _SPARE_FACTOR) + _SPARE_POINTS + group_size
    waiting = np.flatnonzero(before > 0)
    while len(waiting) and count:
        query_size = min(query_size, tree.n)
        distances, numbers = tree.query(centres[waiting], query_size)
        distances = distances.reshape(len(waiting), -1)  # a query for one point lacks the last axis
        numbers = numbers.reshape(len(waiting), -1)
        is_earlier = numbers < before[waiting, None]

        # A group is done if it has enough candidates, or if a larger query could give it no more.
        farthest = distances[:, -1]
        is_sure = is_earlier
        if is_exact:  # a point as far as the farthest may tie with one that the tree left out
            is_sure = is_earlier & (distances < farthest[:, None] * (1 - ROUNDING))
        has_enough = np.count_nonzero(is_sure, axis=1) >= np.minimum(candidate_count, before[waiting])
        has_all = (query_size == tree.n) | (is_exact & (farthest > radius))
        is_done = has_enough | has_all
        groups = waiting[is_done]
        distances = distances[is_done]
        numbers = numbers[is_done]
        is_earlier = is_earlier[is_done]

        offsets = None
        if not is_exact:  # measure again, from the nearest member and in the group's own metric
            offsets = tree.data[numbers] - centres[groups, None]
            member_offsets = members[groups] - centres[groups, None]
            if warps is not None:
                offsets = offsets @ warps[groups]
                member_offsets = member_offsets @ warps[groups]
            distances = np.sqrt(squared_distances(member_offsets, offsets).min(axis=1))
        elif search.sectors:
            offsets = tree.data[numbers] - centres[groups, None]
        keys = _sort_keys(distances, numbers)
        neighbours[groups] = _choose_by_keys(search, keys, is_earlier & (distances <= radius), offsets, count)

        waiting = waiting[~is_done]
        query_size *= 2
    return neighbours


def _candidates_per_neighbour(group_size: int, is_warped: bool) -> float:
    """Return how many of the points nearest a group's centre must be measured again, for each neighbour it needs."""
    if is_warped:
        return _WARPED_CANDIDATES
    return 1 if group_size == 1 else _GROUP_CANDIDATES


def nearest_earlier(points: np.ndarray, ranks: np.ndarray, count: int, threads: int | None) -> np.ndarray:
    """Return, for some of the `points` `(n, dimensions)`, the rows of the `count` nearest among the rows before each.

    `ranks` are the rows that are asked about, in rising order. The result is `(len(ranks), count)`, nearest first and
    padded with -1. `threads` is `None` for all cores.

    In a tree of all points, nearly all would be too late for an early rank. So the ranks are cut into stretches, and
    each has a tree of the points up to its end. For few ranks the trees would cost more than the search, so those have
    longer stretches.
    """
    are_many = len(ranks) > max(_RANKS_AT_ONCE, len(points) / 2)
    trees_per_doubling = _TREES_PER_DOUBLING if are_many else 1
    stretch_numbers = (trees_per_doubling * np.log2(np.maximum(ranks, count))).astype(int)
    stretch_starts = np.flatnonzero(np.diff(stretch_numbers)) + 1
    neighbours = np.full((len(ranks), count), -1)

    def tasks() -> Iterator[tuple[cKDTree, np.ndarray]]:
        """Yield each stretch's tree, again and again, with a batch of indices into `ranks` to search it for."""
        for stretch in np.split(np.arange(len(ranks)), stretch_starts):
            tree = build_tree(points[: ranks[stretch[-1]] + 1])
            # Neighbouring points are asked for together, which keeps their part of the tree in the cache.
            place_in_tree = np.empty(tree.n, dtype=int)
            place_in_tree[tree.indices] = np.arange(tree.n)
            by_place = stretch[np.argsort(place_in_tree[ranks[stretch]])]
            for batch in np.array_split(by_place, 1 + len(stretch) // _RANKS_AT_ONCE):
                yield tree, batch

    def fill_in(task: tuple[cKDTree, np.ndarray]) -> None:
        """Search the task's tree, and write its batch's rows of `neighbours`."""
        tree, batch = task
        numbers = nearest_earlier_points(
            tree, members=tree.data[ranks[batch], None], before=ranks[batch], search=Search(count)
        )
        neighbours[batch, : numbers.shape[1]] = numbers

    list(ordered_map(fill_in, tasks(), threads if len(ranks) > _RANKS_AT_ONCE else 1))
    return neighbours


def _choose_by_keys(
    search: Search, keys: np.ndarray, usable: np.ndarray, offsets: np.ndarray | None, count: int
) -> np.ndarray:
    """Return the numbers `(groups, count)` of the candidates that `search` chooses, nearest first and padded with -1.

    The candidates may come in any order. `keys` `(groups, candidates)` are their `_sort_keys`, and `usable` marks those
    that may be chosen. `offsets` `(groups, candidates, dimensions)` lead to them, and are needed only for sectors.
    """
    if not search.sectors or offsets is None:
        nearest_keys = np.sort(np.where(usable, keys, _LAST_KEY), axis=1)[:, :count]
        return np.where(nearest_keys < _LAST_KEY, nearest_keys & _NUMBER_MASK, -1)
    order = np.argsort(keys, axis=1, kind="stable")
    sorted_offsets = np.take_along_axis(offsets, order[..., None], axis=1)
    is_chosen = search.choose(np.take_along_axis(usable, order, axis=1), sorted_offsets)
    sorted_numbers = np.take_along_axis(keys, order, axis=1) & _NUMBER_MASK
    return pack_rows_left(is_chosen, sorted_numbers, count)


def _sort_keys(distances: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """Return integers that order each row's points by distance, and by number where that is equal but for rounding.

    All three arrays are `(groups, candidates)`. A key holds about 30 bits of the distance, as a share of the row's
    longest, above the point's number.
    """
    longest = distances.max(axis=1, keepdims=True, initial=0)
    scale = _LONGEST_IN_KEY / np.maximum(longest, _LEAST_DIVISOR)
    rounded = (distances * scale + 0.5).astype(np.int64)
    return (rounded << _NUMBER_BITS) | numbers


def squared_distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return all squared distances `(..., n, m)` between the points `first` `(..., n, d)` and `second` `(..., m, d)`.

    They come from one matrix product, since |a - b|² is the dot product of (a, |a|², 1) and (-2b, 1, |b|²). Precision
    falls with the distance from the origin, so centre the points first.
    """
    dimensions = first.shape[-1]
    left = np.empty((*first.shape[:-1], dimensions + 2))
    left[..., :dimensions] = first
    left[..., -2] = np.einsum("...i,...i->...", first, first)
    left[..., -1] = 1

    right = np.empty((*second.shape[:-2], dimensions + 2, second.shape[-2]))
    right[..., :dimensions, :] = -2 * np.swapaxes(second, -1, -2)
    right[..., -2, :] = 1
    right[..., -1, :] = np.einsum("...i,...i->...", second, second)

    squared = product(left, right)
    return np.abs(squared, out=squared)  # rounding can leave a zero slightly negative
