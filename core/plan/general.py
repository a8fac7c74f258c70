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

_GROWTH = 1.2  # of the path from one search tree to the next
_NEIGHBOURS_PER_TASK = 80_000
_EARLY = 1 / 8  # of the path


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
        points = (
            np.concatenate([self.grid.coordinates(path.nodes), self.sites.coordinates, [self.grid.corner]])
            - self.grid.corner
        )
        table = _Places(
            points,
            points @ self.covariance.search_metric,
            np.concatenate([path.nodes, self.grid.size + np.arange(len(self.sites)), [spare_row]]).astype(np.int32),
            np.pad(self.site_nuggets, (len(path.nodes), 1)) + self.covariance.variogram.nugget,
            np.concatenate([path.nodes, self.sites.nodes, [-1]]),
        )
        samples = SampleSearch.of(table.scaled[len(path.nodes) : -1])
        steps: list[Step] = []
        solved: list[_Solved] = []
        for found in ordered_map(
            lambda task: self._solve(task, path, table, samples, feedback), self._tasks(path, table), threads
        ):
            solved.append(found)
            if sum(len(part.groups) for part in solved) == len(found.stretch):
                steps += _schedule_stretch(solved)
                solved = []
                feedback.progress(path.starts[found.stretch.stop] / len(path.nodes))
        return steps

    def _tasks(self, path: Path, table: _Places) -> Iterator[_Task]:
        sizes = np.diff(path.starts)
        for stretch in _stretches(path.starts):
            tree = build_tree(table.scaled[: path.starts[stretch.stop]])
            groups = stretch.start + np.argsort(path.nodes[path.starts[stretch.start : stretch.stop]])
            for alike in (groups[sizes[groups] == 1], groups[sizes[groups] > 1]):
                for part in slices(len(alike), _NEIGHBOURS_PER_TASK // self.search.candidates):
                    yield _Task(stretch, alike[part], tree)

    def _solve(self, task: _Task, path: Path, table: _Places, samples: SampleSearch, feedback: Feedback) -> _Solved:
        """Earlier nodes and samples come from two searches, so that neither kind crowds out the other."""
        feedback.check()
        first, sizes = path.starts[task.groups], path.starts[task.groups + 1] - path.starts[task.groups]
        members = np.where(np.arange(sizes.max()) < sizes[:, None], first[:, None] + np.arange(sizes.max()), -1)
        scaled = table.scaled[np.where(members < 0, first[:, None], members)]
        search, metric = self.single_search if sizes.max() == 1 else self.search, self.covariance.search_metric
        warps = None if self.warps is None else self.warps(path.nodes[first + sizes // 2])
        scaled_warps = None if warps is None else np.linalg.inv(metric) @ warps @ metric
        earlier, radii = nearest(task.tree, scaled, first, search, scaled_warps), None
        if earlier.shape[1] == search.count and earlier.min() >= 0:
            radii = np.linalg.norm(table.scaled[earlier[:, -4:]] - scaled.mean(axis=1)[:, None], axis=2).max(axis=1)
        near = samples.near(scaled, radii, search, first.min() < _EARLY * len(path.nodes), scaled_warps)
        places = np.hstack([np.where(near < 0, -1, near + len(path.nodes)), earlier, members])
        group_at = np.repeat(
            np.arange(len(task.stretch)), np.diff(path.starts[task.stretch.start : task.stretch.stop + 1])
        )
        within = earlier - path.starts[task.stretch.start]
        depends_on = np.where(within < 0, -1, group_at[np.maximum(within, 0)])
        step = self._systems(table, places, members.shape[1], warps, feedback)
        return _Solved(task.stretch, task.groups - task.stretch.start, depends_on, step)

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
        last = int(
            np.searchsorted(starts, min(max(starts[first] * _GROWTH, starts[first] + 256), starts[first] + 400_000))
        )
        yield range(first, min(last, count))
        first = last


def _schedule_stretch(solved: list[_Solved]) -> list[Step]:
    depends_on = np.full((len(solved[0].stretch), max(part.depends_on.shape[1] for part in solved)), -1, dtype=np.int32)
    by_shape: dict[tuple[int, ...], list[_Solved]] = {}
    for part in solved:
        depends_on[part.groups, : part.depends_on.shape[1]] = part.depends_on
        by_shape.setdefault(part.step.matrix.shape[1:], []).append(part)
    batches = []
    for alike in by_shape.values():
        groups, rows, matrix = (
            np.concatenate(arrays) for arrays in zip(*((p.groups, p.step.rows, p.step.matrix) for p in alike))
        )
        batches.append((groups, IndividualStep(rows, matrix)))
    return schedule(batches, depends_on)
