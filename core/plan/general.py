"""The general planner: any path, direct conditioning, and anisotropy that varies.

Each group has its own search among earlier nodes and its own kriging system.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np
from scipy.spatial import cKDTree

from ..feedback import Feedback
from ..grid import Grid
from ..parallel import ordered_map, slices
from ..samples import Sites
from ..variogram.covariance import Covariance
from .paths import Path
from .search import Search, build_tree, nearest
from .steps import IndividualStep, Step, schedule
from .systems import MATRIX_ENTRIES_PER_BATCH, draw_matrices

_GROWTH = 1.2  # of the path from one search tree to the next
_NEIGHBOURS_PER_TASK = 80_000
_ALL_SAMPLES_UP_TO = 48
_SCREENED_BEYOND = 1.5  # times the radius of the neighbouring nodes

Warps = Callable[[np.ndarray], np.ndarray]
"""From node numbers `(n,)` to the matrices `(n, d, d)` that turn offsets into each node's own frame."""


@dataclass(frozen=True, eq=False)
class GeneralPlanner:
    """Plans a path on `grid`, conditioned directly on `sites`, whose values stand in the rows after the nodes.

    `site_nuggets` is each site's variance beyond `covariance`. Single nodes use `single_search`.
    """

    grid: Grid
    covariance: Covariance
    search: Search
    single_search: Search
    sites: Sites
    site_nuggets: np.ndarray
    ordinary: bool = False
    warps: Warps | None = None

    def plan(self, path: Path, spare_row: int, threads: int | None, feedback: Feedback) -> list[Step]:
        """Steps that draw the nodes of `path` in its order."""
        points = self.grid.coordinates(path.nodes) - self.grid.corner
        metric = self.covariance.search_metric
        scaled = points @ metric
        site_points = self.sites.coordinates - self.grid.corner
        site_tree = build_tree(site_points @ metric) if len(self.sites) else None
        # Places number the path's nodes, then the sites; -1 is the padding at the end.
        table = _Places(
            np.concatenate([points, site_points, points[:1]]),
            np.concatenate([path.nodes, self.grid.size + np.arange(len(self.sites)), [spare_row]]).astype(np.int32),
            np.concatenate([np.zeros(len(points)), self.site_nuggets, [0]]) + self.covariance.variogram.nugget,
            np.concatenate([path.nodes, self.sites.nodes, [-1]]),
        )
        sizes = np.diff(path.starts)
        group_at = np.repeat(np.arange(len(sizes)), sizes)

        def tasks() -> Iterator[tuple[range, np.ndarray, cKDTree]]:
            for stretch in _stretches(path.starts):
                tree = build_tree(scaled[: path.starts[stretch.stop]])
                groups = stretch.start + np.argsort(path.nodes[path.starts[stretch.start : stretch.stop]])
                for alike in (groups[sizes[groups] == 1], groups[sizes[groups] > 1]):
                    for part in slices(len(alike), _NEIGHBOURS_PER_TASK // self.search.candidates):
                        yield stretch, alike[part], tree

        def solve(task: tuple[range, np.ndarray, cKDTree]) -> tuple[range, np.ndarray, np.ndarray, IndividualStep]:
            stretch, groups, tree = task
            feedback.check()
            first = path.starts[groups, None]
            members = np.arange(sizes[groups].max())
            members = np.where(members < sizes[groups, None], first + members, -1)
            warps = None if self.warps is None else self.warps(path.nodes[first[:, 0] + sizes[groups] // 2])
            earlier, samples = self._neighbours(
                scaled[np.where(members < 0, first, members)], first[:, 0], tree, site_tree, warps
            )
            places = np.hstack([np.where(samples < 0, -1, samples + len(points)), earlier, members])
            depends_on = np.maximum(np.where(earlier < 0, -1, group_at[earlier] - stretch.start), -1)
            return (
                stretch,
                groups - stretch.start,
                depends_on,
                self._systems(table, places, members.shape[1], warps, feedback),
            )

        steps: list[Step] = []
        solved: list[tuple[np.ndarray, np.ndarray, IndividualStep]] = []
        for stretch, *result in ordered_map(solve, tasks(), threads):
            solved.append(tuple(result))  # type: ignore[arg-type]
            if sum(len(groups) for groups, _, _ in solved) == len(stretch):
                steps += _schedule_stretch(solved, len(stretch))
                solved = []
                feedback.progress(path.starts[stretch.stop] / len(points))
        return steps

    def _neighbours(
        self,
        members: np.ndarray,
        before: np.ndarray,
        tree: cKDTree,
        site_tree: cKDTree | None,
        warps: np.ndarray | None,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Earlier nodes and samples, from two searches, so that neither kind crowds out the other."""
        search = self.single_search if members.shape[1] == 1 else self.search
        if warps is not None:
            metric = self.covariance.search_metric
            warps = np.linalg.inv(metric) @ warps @ metric
        earlier = nearest(tree, members, before, search, warps)
        if site_tree is None:
            return earlier, earlier[:, :0]
        count = sample_count(search.count, site_tree.n)
        if site_tree.n > _ALL_SAMPLES_UP_TO and earlier.shape[1] == search.count and earlier.min() >= 0:
            # The nodes screen off samples well beyond them, so where samples are sparse a few will do.
            centres = members.mean(axis=1)
            radii = _SCREENED_BEYOND * np.linalg.norm(tree.data[earlier[:, -4:]] - centres[:, None], axis=2).max(axis=1)
            count = min(count, int(site_tree.query_ball_point(centres, radii, return_length=True).max()) + 2)
        return earlier, nearest(
            site_tree, members, np.full(len(members), site_tree.n), replace(search, count=count), warps
        )

    def _systems(
        self, table: _Places, places: np.ndarray, size: int, warps: np.ndarray | None, feedback: Feedback
    ) -> IndividualStep:
        length = places.shape[1]
        matrices = np.empty((len(places), size, length), dtype=np.float32)
        nugget = self.covariance.variogram.nugget
        shared_nugget = nugget > 0 and bool(np.any((self.sites.nodes >= 0) & ~self.sites.exact))
        for part in slices(len(places), MATRIX_ENTRIES_PER_BATCH // length**2):
            feedback.check()
            chosen = places[part]
            points = table.points.take(chosen, axis=0)
            points = points - points[:, -size, None]
            covariances = self.covariance.among(
                points if warps is None else points @ warps[part], table.nuggets[chosen]
            )
            if shared_nugget:  # an inexact sample on a node has that node's nugget in it
                nodes = table.nodes[chosen][:, :, None]
                covariances += nugget * ((nodes == nodes.swapaxes(1, 2)) & (nodes >= 0) & ~np.eye(length, dtype=bool))
            matrices[part] = draw_matrices(covariances, chosen >= 0, length - size, self.ordinary, feedback)
        return IndividualStep(table.rows[places], matrices)


def sample_count(neighbours: int, samples: int) -> int:
    """How many samples at most join `neighbours` earlier nodes in a system, under direct conditioning."""
    return samples if samples <= _ALL_SAMPLES_UP_TO else min(samples, max(12, neighbours // 2))


@dataclass(frozen=True, eq=False)
class _Places:
    """For every point that a system can hold: its coordinates, state row, diagonal term and node."""

    points: np.ndarray
    rows: np.ndarray
    nuggets: np.ndarray
    nodes: np.ndarray


def _stretches(starts: np.ndarray) -> Iterator[range]:
    """Runs of groups that share a search tree, each short beside the path before it."""
    first, count = 0, len(starts) - 1
    while first < count:
        last = int(
            np.searchsorted(starts, min(max(starts[first] * _GROWTH, starts[first] + 256), starts[first] + 400_000))
        )
        yield range(first, min(last, count))
        first = last


def _schedule_stretch(solved: list[tuple[np.ndarray, np.ndarray, IndividualStep]], count: int) -> list[Step]:
    depends_on = np.full((count, max(found.shape[1] for _, found, _ in solved)), -1, dtype=np.int32)
    by_shape: dict[tuple[int, ...], list[tuple[np.ndarray, IndividualStep]]] = {}
    for groups, found, step in solved:
        depends_on[groups, : found.shape[1]] = found
        by_shape.setdefault(step.matrix.shape[1:], []).append((groups, step))
    batches = [
        (
            np.concatenate([groups for groups, _ in alike]),
            IndividualStep(np.concatenate([s.rows for _, s in alike]), np.concatenate([s.matrix for _, s in alike])),
        )
        for alike in by_shape.values()
    ]
    return schedule(batches, depends_on)
