"""The general planner: any path, direct conditioning, and anisotropy that varies.

Each group of nodes along the path has its own search among earlier nodes and samples, and its own kriging system. The
solved systems become the steps of a plan. They do not depend on any values, so they can be solved in any order:

- The path is cut into *stretches*. A search tree cannot grow, so each stretch has one, of the path up to its end.
- A stretch is cut into *tasks*, whose groups are searched for and solved as arrays, each task on a thread.
- When a stretch is solved, its groups are sorted into steps by which of them read which.

Every point that a system can hold has a number, its *place*: first the nodes in the path's order, and then the *sites*,
where the samples stand. The place -1 is padding. The *search metric* stretches space so that the variogram is
isotropic in it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base.feedback import Feedback
from ..base.parallel import ordered_map, slices
from ..data.grid import Grid
from ..data.search import Search, build_tree, nearest_earlier_points
from ..data.sites import Sites
from ..kriging.points import Warps
from ..kriging.systems import MATRIX_ENTRIES_PER_BATCH, weights_and_error_factors
from ..variogram.covariance import Covariance
from .paths import Path
from .sample_search import SampleSearch
from .steps import IndividualStep, Step, schedule

# These numbers are empirical.
_GROWTH = 1.2  # of the path, from one search tree to the next
_SHORTEST_STRETCH, _LONGEST_STRETCH = 256, 400_000  # nodes
_NEIGHBOURS_PER_TASK = 80_000  # candidates, over all of its groups
_EARLY_SHARE = 1 / 8  # of the path; its nodes also see thinned selections of the samples
_OUTER_NEIGHBOURS = 4  # the last of a group's neighbours, whose distance is taken as its neighbourhood's radius


@dataclass(frozen=True, eq=False)
class GeneralPlanner:
    """A planner of any path on `grid`, for the model `covariance`, conditioned directly on `sites`.

    The sites' values stand in the rows of the plan's state that follow the nodes. There may be no sites.
    """

    grid: Grid
    covariance: Covariance
    search: Search  # for the earlier nodes of a group
    single_search: Search  # for those of a node that is drawn alone
    sites: Sites
    site_nuggets: np.ndarray  # each site's variance beyond the model's, such as that of its measurement error
    ordinary: bool = False  # whether the kriging is ordinary, or else simple
    warps: Warps | None = None  # gives matrices that turn offsets into each node's own anisotropy, if that varies

    def plan(self, path: Path, spare_row: int, threads: int | None, feedback: Feedback) -> list[Step]:
        """Return steps that give the same values as drawing the groups of `path` one after another.

        Padding names the state's `spare_row`. `threads` of `None` uses all cores.
        """
        table = self._place_table(path, spare_row)
        samples = SampleSearch.of(table.scaled_points[len(path.nodes) : -1])

        def solve(task: _Task) -> _SolvedTask:
            return self._solve(task, path, table, samples, feedback)

        steps: list[Step] = []
        stretch_tasks: list[_SolvedTask] = []
        for solved in ordered_map(solve, self._tasks(path, table), threads):
            stretch_tasks.append(solved)
            solved_groups = sum(len(task.groups) for task in stretch_tasks)
            if solved_groups == len(solved.stretch):
                steps += _schedule_stretch(stretch_tasks)
                stretch_tasks = []
                feedback.progress(path.starts[solved.stretch.stop] / len(path.nodes))
        return steps

    def _place_table(self, path: Path, spare_row: int) -> _PlaceTable:
        """Return the table of the path's nodes, the sites and the padding, which lies at the grid's corner."""
        grid, sites = self.grid, self.sites
        points = np.concatenate([grid.coordinates(path.nodes), sites.coordinates, [grid.corner]]) - grid.corner
        site_rows = grid.size + np.arange(len(sites))
        return _PlaceTable(
            points=points,
            scaled_points=points @ self.covariance.search_metric,
            rows=np.concatenate([path.nodes, site_rows, [spare_row]]).astype(np.int32),
            nuggets=np.pad(self.site_nuggets, (len(path.nodes), 1)) + self.covariance.variogram.nugget,
            nodes=np.concatenate([path.nodes, sites.nodes, [-1]]),
        )

    def _tasks(self, path: Path, table: _PlaceTable) -> Iterator[_Task]:
        """Yield the tasks stretch by stretch. Each tree is built only when its turn comes, so that few exist at once.

        A task's groups lie close together on the grid, so that their searches go through the same part of the tree.
        They are either all single nodes or all larger, since a task's systems are padded to one size.
        """
        group_sizes = np.diff(path.starts)
        for stretch in _stretches(path.starts):
            tree = build_tree(table.scaled_points[: path.starts[stretch.stop]])
            first_nodes = path.nodes[path.starts[stretch.start : stretch.stop]]
            groups = stretch.start + np.argsort(first_nodes)  # in the grid's order
            is_single = group_sizes[groups] == 1
            for like_groups in (groups[is_single], groups[~is_single]):
                for chunk in slices(len(like_groups), _NEIGHBOURS_PER_TASK // self.search.candidates):
                    yield _Task(stretch, like_groups[chunk], tree)

    def _solve(
        self, task: _Task, path: Path, table: _PlaceTable, samples: SampleSearch, feedback: Feedback
    ) -> _SolvedTask:
        """Find the neighbours of a task's groups, and solve their systems.

        Earlier nodes and samples come from two searches, so that neither kind crowds out the other.
        """
        feedback.check()
        starts = path.starts[task.groups]  # the place of each group's first member
        sizes = path.starts[task.groups + 1] - starts
        largest_size = int(sizes.max())
        ranks = np.arange(largest_size)
        members = np.where(ranks < sizes[:, None], starts[:, None] + ranks, -1)  # places, padded with -1
        # For the searches a short group is padded with its first member, which brings no point nearer to it.
        member_points = table.scaled_points[np.where(members < 0, starts[:, None], members)]
        search = self.single_search if largest_size == 1 else self.search

        warps = scaled_warps = None
        if self.warps is not None:  # a group takes the anisotropy of its middle member
            metric = self.covariance.search_metric
            warps = self.warps(path.nodes[starts + sizes // 2])
            scaled_warps = np.linalg.inv(metric) @ warps @ metric  # the same, for offsets in the search metric

        # Each group gets the nearest places before its own start, nearest first and padded with -1.
        earlier_nodes = nearest_earlier_points(task.tree, member_points, starts, search, scaled_warps)
        radii = _neighbourhood_radii(table, member_points, earlier_nodes, search)
        is_early = starts.min() < _EARLY_SHARE * len(path.nodes)
        near_samples = samples.near(member_points, radii, search, is_early, scaled_warps)
        sample_places = np.where(near_samples < 0, -1, near_samples + len(path.nodes))

        places = np.hstack([sample_places, earlier_nodes, members])
        return _SolvedTask(
            stretch=task.stretch,
            groups=task.groups - task.stretch.start,
            step=self._solve_systems(table, places, largest_size, warps, feedback),
            depends_on=_groups_in_stretch(earlier_nodes, path, task.stretch),
        )

    def _solve_systems(
        self, table: _PlaceTable, places: np.ndarray, group_size: int, warps: np.ndarray | None, feedback: Feedback
    ) -> IndividualStep:
        """Return the rows and matrices that draw the last `group_size` of each group's places from those before them.

        `places` is `(groups, length)`, padded with -1. `warps` `(groups, dimensions, dimensions)` turn offsets into
        each group's own anisotropy, if that varies. The systems are solved in batches, which bounds their memory.
        """
        length = places.shape[1]
        matrices = np.empty((len(places), group_size, length), dtype=np.float32)
        nugget = self.covariance.variogram.nugget
        # A sample on a node that has a measurement error does not fix the node, so both can be in one system. They
        # then share the node's nugget, which thus belongs off the diagonal too.
        has_shared_nuggets = nugget > 0 and bool(np.any((self.sites.nodes >= 0) & ~self.sites.exact))
        for batch in slices(len(places), MATRIX_ENTRIES_PER_BATCH // length**2):
            feedback.check()
            batch_places = places[batch]
            points = table.points.take(batch_places, axis=0)
            points = points - points[:, -group_size, None]  # from the first member, which keeps distances precise
            if warps is not None:
                points = points @ warps[batch]
            covariances = self.covariance.among(points, table.nuggets[batch_places])
            if has_shared_nuggets:
                nodes = table.nodes[batch_places][:, :, None]
                on_same_node = (nodes == nodes.swapaxes(1, 2)) & (nodes >= 0)
                covariances += nugget * (on_same_node & ~np.eye(length, dtype=bool))
            is_used = batch_places >= 0
            matrices[batch] = weights_and_error_factors(
                covariances, is_used, length - group_size, self.ordinary, feedback
            )
        return IndividualStep(table.rows[places], matrices)  # each matrix is [kriging weights, the errors' factor]


@dataclass(frozen=True, eq=False)
class _PlaceTable:
    """Arrays with an entry for each place: the path's nodes, then the sites, and last the padding, which -1 indexes."""

    points: np.ndarray  # coordinates from the grid's corner
    scaled_points: np.ndarray  # the same, in the search metric
    rows: np.ndarray  # in the plan's state
    nuggets: np.ndarray  # the variance beyond that of the model's structures
    nodes: np.ndarray  # the number of the grid's node on which it lies, or -1


@dataclass(frozen=True, eq=False)
class _Task:
    """Some `groups` of a `stretch`, both by their numbers on the path, and the `tree` of the path up to its end."""

    stretch: range
    groups: np.ndarray
    tree: cKDTree


@dataclass(frozen=True, eq=False)
class _SolvedTask:
    """The solved systems of a task. Its groups are numbered from the start of the `stretch`."""

    stretch: range
    groups: np.ndarray
    step: IndividualStep  # their rows and matrices; it cannot run as it is, since they may read each other
    depends_on: np.ndarray  # (groups, neighbours): the group that draws each neighbour, or -1 if not of this stretch


def _neighbourhood_radii(
    table: _PlaceTable, member_points: np.ndarray, earlier_nodes: np.ndarray, search: Search
) -> np.ndarray | None:
    """Return how far each group's neighbours reach from its centre, in the search metric.

    `member_points` is `(groups, ν, dimensions)`, and `earlier_nodes` `(groups, count)` are the neighbours' places,
    nearest first. It returns `None` if any group has fewer neighbours than `search` allows, since those need not
    screen off the samples beyond them.
    """
    if earlier_nodes.shape[1] != search.count or earlier_nodes.min() < 0:
        return None
    outermost = table.scaled_points[earlier_nodes[:, -_OUTER_NEIGHBOURS:]]
    centres = member_points.mean(axis=1)
    return np.linalg.norm(outermost - centres[:, None], axis=2).max(axis=1)


def _stretches(starts: np.ndarray) -> Iterator[range]:
    """Yield the runs of groups that share a search tree. `starts` has each group's first place, and then their end.

    A search must discard the tree's nodes that come later on the path. So a stretch is short beside the path before it,
    which keeps those few, and yet the number of trees grows only slowly with the path.
    """
    group_count = len(starts) - 1
    first_group = 0
    while first_group < group_count:
        nodes_before = starts[first_group]
        end_place = max(nodes_before * _GROWTH, nodes_before + _SHORTEST_STRETCH)
        end_place = min(end_place, nodes_before + _LONGEST_STRETCH)
        stop_group = int(np.searchsorted(starts, end_place))
        yield range(first_group, min(stop_group, group_count))
        first_group = stop_group


def _groups_in_stretch(places: np.ndarray, path: Path, stretch: range) -> np.ndarray:
    """Return the group that draws each of `places` on the path, numbered from the start of `stretch`.

    It is -1 for a place before the stretch, and for padding. No place may lie after the stretch.
    """
    starts = path.starts[stretch.start : stretch.stop + 1]
    group_of_place = np.repeat(np.arange(len(stretch)), np.diff(starts))
    places_in_stretch = places - starts[0]
    return np.where(places_in_stretch < 0, -1, group_of_place[np.maximum(places_in_stretch, 0)])


def _schedule_stretch(tasks: list[_SolvedTask]) -> list[Step]:
    """Return the steps of a whole stretch, in an order in which they can run, from all its solved `tasks`.

    Tasks whose systems have one shape are joined first, which gives fewer and larger steps.
    """
    most_neighbours = max(task.depends_on.shape[1] for task in tasks)
    depends_on = np.full((len(tasks[0].stretch), most_neighbours), -1, dtype=np.int32)
    tasks_by_shape: dict[tuple[int, ...], list[_SolvedTask]] = {}
    for task in tasks:
        depends_on[task.groups, : task.depends_on.shape[1]] = task.depends_on
        tasks_by_shape.setdefault(task.step.matrix.shape[1:], []).append(task)

    batches = []
    for like_tasks in tasks_by_shape.values():
        groups = np.concatenate([task.groups for task in like_tasks])
        rows = np.concatenate([task.step.rows for task in like_tasks])
        matrices = np.concatenate([task.step.matrix for task in like_tasks])
        batches.append((groups, IndividualStep(rows, matrices)))
    return schedule(batches, depends_on)
