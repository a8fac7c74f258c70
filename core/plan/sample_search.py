"""Choosing the samples of each kriging system, under direct conditioning."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..data.search import Search, build_tree, nearest, pack

_ALL_UP_TO = 48
_SCREENED_BEYOND = 1.5  # times the radius of the neighbouring nodes
_THINNINGS = (1, 4, 16, 64)


def sample_count(neighbours: int, samples: int) -> int:
    """How many of the nearest samples join `neighbours` earlier nodes in a system."""
    return samples if samples <= _ALL_UP_TO else min(samples, max(12, neighbours // 2))


@dataclass(frozen=True, eq=False)
class SampleSearch:
    """Trees of all samples, and of ever thinner random selections of them, which `order` numbers."""

    order: np.ndarray
    trees: tuple[cKDTree, ...]

    @classmethod
    def of(cls, points: np.ndarray) -> SampleSearch:
        order = np.random.default_rng(0).permutation(len(points))
        sizes = [len(points) // thinning for thinning in _THINNINGS[: 1 if len(points) <= _ALL_UP_TO else None]]
        return cls(order, tuple(build_tree(points[order[:size]]) for size in sizes if size))

    def near(
        self, members: np.ndarray, radii: np.ndarray | None, search: Search, wide: bool, warps: np.ndarray | None
    ) -> np.ndarray:
        """Samples `(groups, count)` for the groups of `members`, padded with -1.

        Nodes within `radii` screen off samples well beyond, so where samples are sparse a few will do.
        The nearest samples may all lie in one drill hole. So a `wide` search, for the nodes that come early
        and pass on what they see, adds the nearest of each thinner selection.
        """
        found = [np.empty((len(members), 0), dtype=np.int64)]
        for tree in self.trees[: None if wide else 1]:
            most = count = min(sample_count(search.count, len(self.order)), tree.n)
            if radii is not None and len(self.order) > _ALL_UP_TO:
                within = tree.query_ball_point(members.mean(axis=1), _SCREENED_BEYOND * radii, return_length=True)
                count = min(count, int(within.max()) + 2)
            found.append(nearest(tree, members, np.full(len(members), tree.n), replace(search, count=count), warps))
            if count < most:
                break
        ordered = np.sort(np.hstack(found), axis=1)
        distinct = (np.diff(ordered, axis=1, prepend=-1) != 0) & (ordered >= 0)
        return pack(distinct, self.order[ordered], int(distinct.sum(axis=1).max())) if self.trees else ordered
