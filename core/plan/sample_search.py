"""Choosing the samples of each kriging system, under direct conditioning.

Direct conditioning draws each group of nodes from some earlier nodes and some samples. The nearest samples may all lie
in one drill hole, and tell nothing of the next. So there are also searches among ever thinner random selections of the
samples, whose nearest members lie ever farther off.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..data.search import Search, build_tree, nearest_earlier_points, pack_rows_left

# These numbers are judgements.
_ALL_UP_TO = 48  # so few samples all go into every system
_LEAST_SAMPLES = 12  # that a system has room for, however few its nodes
_SCREENED_BEYOND = 1.5  # times the radius of the neighbouring nodes; those nodes screen off samples farther away
_SCREENED_SAMPLES = 2  # that a system takes nonetheless
_THINNINGS = (1, 4, 16, 64)  # each selection keeps one sample in so many


def sample_count(neighbours: int, samples: int) -> int:
    """Return how many of all the `samples` may join so many `neighbours`, which are earlier nodes, in a system."""
    if samples <= _ALL_UP_TO:
        return samples
    return min(samples, max(_LEAST_SAMPLES, neighbours // 2))


@dataclass(frozen=True, eq=False)
class SampleSearch:
    """Search trees of all samples, and of ever thinner random selections of them.

    `order` is the samples' numbers, shuffled. Each of the `trees` holds a shorter start of that list, so point i of any
    tree is sample `order[i]`. Without samples there are no trees.
    """

    order: np.ndarray
    trees: tuple[cKDTree, ...]

    @classmethod
    def of(cls, points: np.ndarray) -> SampleSearch:
        """Build the trees of samples at `points` `(n, dimensions)`. The selections have a fixed seed."""
        order = np.random.default_rng(0).permutation(len(points))
        thinnings = _THINNINGS[:1] if len(points) <= _ALL_UP_TO else _THINNINGS
        sizes = [len(points) // thinning for thinning in thinnings]
        return cls(order, tuple(build_tree(points[order[:size]]) for size in sizes if size))

    def near(
        self, members: np.ndarray, radii: np.ndarray | None, search: Search, wide: bool, warps: np.ndarray | None
    ) -> np.ndarray:
        """Return the numbers `(groups, count)` of the samples in each group's system, padded with -1.

        Parameters
        ----------
        members
            `(groups, ν, dimensions)`, the nodes of each group, in the same space as the samples' points.
        radii
            `(groups,)`, how far each group's neighbouring nodes reach from its centre. They screen off samples well
            beyond, so where samples are sparse a few will do. `None` assumes no screening.
        search
            The search for those nodes. Its radius and sectors apply, and its count sets that of the samples.
        wide
            Whether to add the nearest of each thinner selection. That is for the nodes that come early on the path, and
            pass on what they see to the later ones.
        warps
            `(groups, dimensions, dimensions)`, which turn offsets into each group's own anisotropy, or `None`.
        """
        total = len(self.order)
        hits_by_tree = [np.empty((len(members), 0), dtype=np.int64)]
        trees = self.trees if wide else self.trees[:1]
        for tree in trees:
            full_count = min(sample_count(search.count, total), tree.n)
            count = full_count
            if radii is not None and total > _ALL_UP_TO:
                unscreened = tree.query_ball_point(members.mean(axis=1), _SCREENED_BEYOND * radii, return_length=True)
                count = min(count, int(unscreened.max()) + _SCREENED_SAMPLES)
            no_limit = np.full(len(members), tree.n)  # on the numbers of the points that a group may take
            hits_by_tree.append(nearest_earlier_points(tree, members, no_limit, replace(search, count=count), warps))
            if count < full_count:  # it has reached the screened samples, and a thinner selection would only add those
                break

        # Several trees may have given the same sample. Sorting brings the repeats together.
        hits = np.sort(np.hstack(hits_by_tree), axis=1)
        if not self.trees:
            return hits
        is_distinct = (np.diff(hits, axis=1, prepend=-1) != 0) & (hits >= 0)
        return pack_rows_left(is_distinct, self.order[hits], int(is_distinct.sum(axis=1).max()))
