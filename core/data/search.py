"""Choosing the neighbours of a group of targets."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base.blas import product
from ..base.parallel import ordered_map

ROUNDING = 1e-9  # the relative error allowed in a distance, so that a point at the search radius is within it

# These numbers are empirical. The first three are the candidates for each neighbour.
_SECTOR_CANDIDATES = 6
_GROUP_CANDIDATES = 1.6  # the tree ranks points by their distance from a group's centre, not from its members
_WARPED_CANDIDATES = 2.5  # nor does it know a group's own metric
_SPARE_FACTOR, _SPARE_POINTS = 1.08, 3  # in the first query of the tree, so that few groups need a second
_STRETCHES_PER_DOUBLING, _RANKS_AT_ONCE = 3, 4000
_NUMBER_BITS = 32  # the low ones of a sort key, which hold the point's number
_NUMBER_MASK, _LAST_KEY = (1 << _NUMBER_BITS) - 1, np.iinfo(np.int64).max
# A slight turn, so that the nodes on an axis do not all fall in the sectors on one side of it.
_TILT = np.eye(3) + 1e-5 * np.array([[0, -1, 0.7], [1, 0, 0.4], [-0.7, -0.4, 0]])


@dataclass(frozen=True)
class Search:
    """At most `count` neighbours within `radius`, in the search metric, shared among sectors or not."""

    count: int
    radius: float = math.inf
    sectors: bool = False

    @property
    def candidates(self) -> int:
        """How many of the nearest points to choose from."""
        return self.count * (_SECTOR_CANDIDATES if self.sectors else 1)

    def choose(self, usable: np.ndarray, offsets: np.ndarray | None) -> np.ndarray:
        """Which candidates `(groups, candidates)`, sorted by distance, to keep.

        With sectors, `offsets` `(..., candidates, dimensions)` lead from the group to them, and the
        sectors take turns, so the share of an empty one goes to the others.
        """
        if not self.sectors or offsets is None:
            return usable & (np.cumsum(usable, axis=1) <= self.count)
        dimensions = offsets.shape[-1]
        # The signs of an offset, read as bits, number its quadrant or octant.
        sectors = (offsets @ _TILT[:dimensions, :dimensions] > 0) @ (1 << np.arange(dimensions))
        turn = np.full(usable.shape, usable.shape[1] + 1)  # a candidate's rank in its sector; last if it is unusable
        for sector in range(1 << dimensions):
            members = usable & (sectors == sector)
            turn[members] = np.cumsum(members, axis=1)[members]
        kept = np.zeros_like(usable)
        np.put_along_axis(kept, np.argsort(turn, axis=1, kind="stable")[:, : self.count], True, axis=1)
        return kept & usable


def pack(kept: np.ndarray, values: np.ndarray, width: int) -> np.ndarray:
    """The kept `values` of each row, moved left into `width` columns and padded with -1."""
    counts = np.count_nonzero(kept, axis=1)
    result = np.full((len(kept), width), -1, dtype=np.int64)
    result[np.arange(width) < counts[:, None]] = np.broadcast_to(values, kept.shape)[kept]
    return result


def in_order(points: np.ndarray) -> np.ndarray:
    """As `np.lexsort(points.T)`, and several times as fast where few points share their last coordinate."""
    order = np.argsort(points[:, -1])
    same = np.diff(points[order, -1]) == 0
    tied = np.flatnonzero(np.append(same, False) | np.append(False, same)) if same.any() else order[:0]
    rows = np.sort(order[tied])
    order[tied] = rows[np.lexsort(points[rows].T)]
    return order


def build_tree(points: np.ndarray) -> cKDTree:
    return cKDTree(points, leafsize=32, balanced_tree=False, compact_nodes=False)


def nearest(
    tree: cKDTree, members: np.ndarray, before: np.ndarray, search: Search, warps: np.ndarray | None = None
) -> np.ndarray:
    """For each group, the tree's points nearest to any of its members, among those numbered below `before`.

    `members` is `(groups, ν, dimensions)`, in the tree's space. `warps` `(groups, dimensions,
    dimensions)` turn offsets into each group's own metric. Returns `(groups, count)`, padded with -1.
    For single nodes without warps the search is exact, and ties go to the earlier point.
    """
    count = min(search.count, int(before.max()))
    result = np.full((len(members), count), -1, dtype=np.int64)
    exact = members.shape[1] == 1 and warps is None
    per_neighbour = 1 if exact else _GROUP_CANDIDATES if warps is None else _WARPED_CANDIDATES
    wanted = max(search.candidates, round(count * per_neighbour))
    # Only some of the tree's points are earlier, so it is asked for more; and for twice as many where that fell short.
    expected = wanted * tree.n / max(float(before.mean()), 1)
    asked = math.ceil(expected * _SPARE_FACTOR) + _SPARE_POINTS + members.shape[1]
    radius = search.radius * (1 + ROUNDING)
    centres, waiting = members.mean(axis=1), np.flatnonzero(before > 0)
    while len(waiting) and count:
        asked = min(asked, tree.n)
        lengths, found = (part.reshape(len(waiting), -1) for part in tree.query(centres[waiting], asked))
        earlier, farthest = found < before[waiting, None], lengths[:, -1]
        # A point as far as the farthest may tie with one that the tree left out.
        certain = earlier & (lengths < farthest[:, None] * (1 - ROUNDING)) if exact else earlier
        has_enough = np.count_nonzero(certain, axis=1) >= np.minimum(wanted, before[waiting])
        has_all = (asked == tree.n) | (exact & (farthest > radius))
        done = has_enough | has_all
        groups, lengths, found, earlier = waiting[done], lengths[done], found[done], earlier[done]

        offsets = tree.data[found] - centres[groups, None] if search.sectors or not exact else None
        if offsets is not None and not exact:  # measure again, from the nearest member and in the group's own metric
            member_offsets = members[groups] - centres[groups, None]
            if warps is not None:
                offsets, member_offsets = offsets @ warps[groups], member_offsets @ warps[groups]
            lengths = np.sqrt(squared_distances(member_offsets, offsets).min(axis=1))
        keys = _sort_keys(lengths, found)
        result[groups] = _chosen(search, keys, earlier & (lengths <= radius), offsets, count)
        waiting, asked = waiting[~done], 2 * asked
    return result


def nearest_earlier(points: np.ndarray, ranks: np.ndarray, count: int, threads: int | None) -> np.ndarray:
    """For the points at the rising `ranks`, the `count` nearest among those before each, padded with -1.

    A stretch of ranks shares a tree, in which most points are early enough. For few ranks the trees would cost more
    than the search, so those have longer stretches.
    """
    per_doubling = _STRETCHES_PER_DOUBLING if len(ranks) > max(_RANKS_AT_ONCE, len(points) / 2) else 1
    stretches = (per_doubling * np.log2(np.maximum(ranks, count))).astype(int)

    def searches() -> Iterator[tuple[cKDTree, np.ndarray]]:
        for stretch in np.split(np.arange(len(ranks)), np.flatnonzero(np.diff(stretches)) + 1):
            tree = build_tree(points[: ranks[stretch[-1]] + 1])
            # Neighbouring points are asked for together, which keeps their part of the tree in the cache.
            place_in_tree = np.empty(tree.n, dtype=int)
            place_in_tree[tree.indices] = np.arange(tree.n)
            by_place = stretch[np.argsort(place_in_tree[ranks[stretch]])]
            for part in np.array_split(by_place, 1 + len(stretch) // _RANKS_AT_ONCE):
                yield tree, part

    def search(task: tuple[cKDTree, np.ndarray]) -> None:
        tree, part = task
        near = nearest(tree, tree.data[ranks[part], None], ranks[part], Search(count))
        found[part, : near.shape[1]] = near

    found = np.full((len(ranks), count), -1)
    list(ordered_map(search, searches(), threads if len(ranks) > _RANKS_AT_ONCE else 1))
    return found


def _chosen(search: Search, keys: np.ndarray, usable: np.ndarray, offsets: np.ndarray | None, count: int) -> np.ndarray:
    """What `search` keeps of the points with these `keys` for each group: `(groups, count)`, padded with -1."""
    if not search.sectors or offsets is None:
        first = np.sort(np.where(usable, keys, _LAST_KEY), axis=1)[:, :count]
        return np.where(first < _LAST_KEY, first & _NUMBER_MASK, -1)
    order = np.argsort(keys, axis=1, kind="stable")
    directions = np.take_along_axis(offsets, order[..., None], axis=1)
    kept = search.choose(np.take_along_axis(usable, order, axis=1), directions)
    return pack(kept, np.take_along_axis(keys, order, axis=1) & _NUMBER_MASK, count)


def _sort_keys(lengths: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """Integers that order each row by length, and by number among lengths equal but for rounding."""
    # About 30 bits of a length are kept. The irrational factor keeps a grid's round lengths off the rounding's edges.
    scale = (2**30 / math.sqrt(2)) / np.maximum(lengths.max(axis=1, keepdims=True, initial=0), 1e-200)
    rounded = (lengths * scale + 0.5).astype(np.int64)
    return (rounded << _NUMBER_BITS) | numbers


def squared_distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """All squared distances between `(..., n, d)` and `(..., m, d)`, as one matrix product.

    Precision falls with the distance from the origin, so centre the points first.
    """
    # |a - b|² is the product of (a, |a|², 1) and (-2b, 1, |b|²).
    dimensions = first.shape[-1]
    left = np.empty((*first.shape[:-1], dimensions + 2))
    right = np.empty((*second.shape[:-2], dimensions + 2, second.shape[-2]))
    left[..., :dimensions], right[..., :dimensions, :] = first, -2 * np.swapaxes(second, -1, -2)
    left[..., -2], right[..., -2, :] = np.einsum("...i,...i->...", first, first), 1
    left[..., -1], right[..., -1, :] = 1, np.einsum("...i,...i->...", second, second)
    squared = product(left, right)
    return np.abs(squared, out=squared)  # rounding can leave a zero slightly negative
