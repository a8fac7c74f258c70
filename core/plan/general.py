"""The general planner: any path, direct conditioning, and anisotropy that varies.

Each group has its own search among earlier nodes and its own kriging system.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base.feedback import Feedback
from ..base.parallel import ordered_map, slices
from ..data.grid import Grid
from ..data.search import Search, build_tree, nearest
from ..data.sites import Sites
from ..kriging.points import Warps
from ..kriging.systems import MATRIX_ENTRIES_PER_BATCH, draw_matrices
from ..variogram.covariance import Covariance
from .paths import Path
from .sample_search import SampleSearch
from .steps import IndividualStep, Step, schedule

# These numbers are empirical.
_GROWTH = 1.2  # of the path from one search tree to the next
_SHORTEST_STRETCH, _LONGEST_STRETCH = 256, 400_000  # nodes that share a search tree
_NEIGHBOURS_PER_TASK = 80_000
_EARLY = 1 / 8  # of the path; its nodes also see thinned selections of the samples
_OUTER_NEIGHBOURS = 4  # the last of a group's neighbours, whose distance is taken as its neighbourhood's radius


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
        table = self._places(path, spare_row)
        samples = SampleSearch.of(table.scaled[len(path.nodes) : -1])
        steps: list[Step] = []
        solved: list[_Solved] = []
        for found in ordered_map(
            lambda task: self._solve(task, path, table, samples, feedback), self._tasks(path, table), threads
        ):
            solved.append(found)
            stretch_is_solved = sum(len(part.groups) for part in solved) == len(found.stretch)
            if stretch_is_solved:
                steps += _schedule_stretch(solved)
                solved = []
                feedback.progress(path.starts[found.stretch.stop] / len(path.nodes))
        return steps

    def _places(self, path: Path, spare_row: int) -> _Places:
        grid, sites = self.grid, self.sites
        points = np.concatenate([grid.coordinates(path.nodes), sites.coordinates, [grid.corner]]) - grid.corner
        return _Places(
            points=points,
            scaled=points @ self.covariance.search_metric,
            rows=np.concatenate([path.nodes, grid.size + np.arange(len(sites)), [spare_row]]).astype(np.int32),
            nuggets=np.pad(self.site_nuggets, (len(path.nodes), 1)) + self.covariance.variogram.nugget,
            nodes=np.concatenate([path.nodes, sites.nodes, [-1]]),
        )

    def _tasks(self, path: Path, table: _Places) -> Iterator[_Task]:
        """A task's groups lie close together on the grid, and are either all single nodes or all larger."""
        sizes = np.diff(path.starts)
        for stretch in _stretches(path.starts):
            tree = build_tree(table.scaled[: path.starts[stretch.stop]])
            first_nodes = path.nodes[path.starts[stretch.start : stretch.stop]]
            groups = stretch.start + np.argsort(first_nodes)
            for alike in (groups[sizes[groups] == 1], groups[sizes[groups] > 1]):
                for part in slices(len(alike), _NEIGHBOURS_PER_TASK // self.search.candidates):
                    yield _Task(stretch, alike[part], tree)

    def _solve(self, task: _Task, path: Path, table: _Places, samples: SampleSearch, feedback: Feedback) -> _Solved:
        """Earlier nodes and samples come from two searches, so that neither kind crowds out the other."""
        feedback.check()
        first = path.starts[task.groups]
        sizes = path.starts[task.groups + 1] - first
        ranks = np.arange(sizes.max())
        members = np.where(ranks < sizes[:, None], first[:, None] + ranks, -1)  # places on the path, padded with -1
        scaled = table.scaled[np.where(members < 0, first[:, None], members)]  # padded with the first member
        search = self.single_search if len(ranks) == 1 else self.search
        warps = scaled_warps = None
        if self.warps is not None:  # a group takes the frame of its middle member
            metric = self.covariance.search_metric
            warps = self.warps(path.nodes[first + sizes // 2])
            scaled_warps = np.linalg.inv(metric) @ warps @ metric

        earlier = nearest(task.tree, scaled, first, search, scaled_warps)
        radii = None
        if earlier.shape[1] == search.count and earlier.min() >= 0:  # every neighbourhood is full
            outermost = table.scaled[earlier[:, -_OUTER_NEIGHBOURS:]]
            radii = np.linalg.norm(outermost - scaled.mean(axis=1)[:, None], axis=2).max(axis=1)
        is_early = first.min() < _EARLY * len(path.nodes)
        near = samples.near(scaled, radii, search, is_early, scaled_warps)
        sample_places = np.where(near < 0, -1, near + len(path.nodes))

        step = self._systems(table, np.hstack([sample_places, earlier, members]), len(ranks), warps, feedback)
        depends_on = _groups_in_stretch(earlier, path, task.stretch)
        return _Solved(task.stretch, task.groups - task.stretch.start, depends_on, step)

    def _systems(
        self, table: _Places, places: np.ndarray, size: int, warps: np.ndarray | None, feedback: Feedback
    ) -> IndividualStep:
        """The step that draws the last `size` of each row of `places` from the others."""
        length = places.shape[1]
        matrices = np.empty((len(places), size, length), dtype=np.float32)
        nugget = self.covariance.variogram.nugget
        shared_nugget = nugget > 0 and bool(np.any((self.sites.nodes >= 0) & ~self.sites.exact))
        for part in slices(len(places), MATRIX_ENTRIES_PER_BATCH // length**2):
            feedback.check()
            chosen = places[part]
            points = table.points.take(chosen, axis=0)
            points = points - points[:, -size, None]  # from the first member, which keeps distances precise
            covariances = self.covariance.among(
                points if warps is None else points @ warps[part], table.nuggets[chosen]
            )
            if shared_nugget:  # an inexact sample on a node has that node's nugget in it
                nodes = table.nodes[chosen][:, :, None]
                on_same_node = (nodes == nodes.swapaxes(1, 2)) & (nodes >= 0)
                covariances += nugget * (on_same_node & ~np.eye(length, dtype=bool))
            matrices[part] = draw_matrices(covariances, chosen >= 0, length - size, self.ordinary, feedback)
        return IndividualStep(table.rows[places], matrices)


@dataclass(frozen=True, eq=False)
class _Places:
    """Every point that a system can hold: the path's nodes, the sites, and last the padding that -1 names."""

    points: np.ndarray
    scaled: np.ndarray  # in the search metric
    rows: np.ndarray
    nuggets: np.ndarray
    nodes: np.ndarray


@dataclass(frozen=True, eq=False)
class _Task:
    """Some groups of a stretch of the path, and the tree of the path up to that stretch's end."""

    stretch: range
    groups: np.ndarray
    tree: cKDTree


@dataclass(frozen=True, eq=False)
class _Solved:
    """A task's systems. Groups are numbered within the stretch."""

    stretch: range
    groups: np.ndarray
    depends_on: np.ndarray
    step: IndividualStep


def _stretches(starts: np.ndarray) -> Iterator[range]:
    """Runs of groups that share a search tree, each short beside the path before it."""
    first, count = 0, len(starts) - 1
    while first < count:
        nodes_before = starts[first]
        end = min(max(nodes_before * _GROWTH, nodes_before + _SHORTEST_STRETCH), nodes_before + _LONGEST_STRETCH)
        last = int(np.searchsorted(starts, end))
        yield range(first, min(last, count))
        first = last


def _groups_in_stretch(places: np.ndarray, path: Path, stretch: range) -> np.ndarray:
    """The group at each of `places` on the path, numbered within `stretch`; -1 before it, and for padding."""
    starts = path.starts[stretch.start : stretch.stop + 1]
    group_at = np.repeat(np.arange(len(stretch)), np.diff(starts))
    within = places - starts[0]
    return np.where(within < 0, -1, group_at[np.maximum(within, 0)])


def _schedule_stretch(solved: list[_Solved]) -> list[Step]:
    """The steps of a whole stretch, from its tasks. Systems of one shape are batched together."""
    width = max(part.depends_on.shape[1] for part in solved)
    depends_on = np.full((len(solved[0].stretch), width), -1, dtype=np.int32)
    by_shape: dict[tuple[int, ...], list[_Solved]] = {}
    for part in solved:
        depends_on[part.groups, : part.depends_on.shape[1]] = part.depends_on
        by_shape.setdefault(part.step.matrix.shape[1:], []).append(part)
    batches = []
    for alike in by_shape.values():
        groups = np.concatenate([part.groups for part in alike])
        rows = np.concatenate([part.step.rows for part in alike])
        matrix = np.concatenate([part.step.matrix for part in alike])
        batches.append((groups, IndividualStep(rows, matrix)))
    return schedule(batches, depends_on)
