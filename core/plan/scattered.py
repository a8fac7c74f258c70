"""Extending an unconditional field from the nodes to the samples, as two-step conditioning needs."""

from __future__ import annotations

import numpy as np

from ..base.feedback import Feedback
from ..base.parallel import slices
from ..data.grid import Grid
from ..data.lattices import Level, all_indices, levels
from ..data.search import Search, build_tree, nearest
from ..data.sites import Sites
from ..kriging.systems import MATRIX_ENTRIES_PER_BATCH, draw_matrices
from ..variogram.covariance import Covariance
from .dense import dense_step
from .steps import IndividualStep, Step, schedule

# These numbers are empirical. tests/core/test_conditioning.py bounds the η that they give.
_NODES, _EARLIER_SAMPLES = 24, 8  # around a sample inside the grid; twice the nodes in 3D
_OUTSIDE_NODES = 1500  # in the one system of all outside samples, whose cost grows with their cube
_OUTSIDE_SCALES = 6  # the lattices on which an outside sample looks for nodes
_SPACINGS_TO_GRID = 8  # on the finest of them, more than so many spacings fit between the sample and the grid
_INSIDE_SAMPLES = 4  # that each outside sample brings into that system
_WINDOW_WIDTH = {2: 10, 3: 6}  # by dimensions: the nodes along each axis among which the nearest are sought


def plan_sites(grid: Grid, covariance: Covariance, sites: Sites, spare_row: int, feedback: Feedback) -> list[Step]:
    """Steps that put the field's value at site i into row `grid.size + i`, once all nodes are drawn."""
    on_nodes = np.flatnonzero(sites.nodes >= 0)
    steps: list[Step] = []
    if len(on_nodes):
        copy = np.tile(np.array([1, 0], dtype=np.float32), (len(on_nodes), 1, 1))
        steps.append(IndividualStep(np.column_stack([sites.nodes[on_nodes], grid.size + on_nodes]), copy))
    # A scrambled order keeps the chains of dependence short.
    loose = np.random.default_rng(0).permutation(np.flatnonzero(sites.nodes < 0))
    within = grid.locate(sites.coordinates[loose]) >= 0
    if within.any():
        steps += _plan_inside(grid, covariance, sites, loose[within], spare_row, feedback)
    if not within.all():
        steps.append(_plan_outside(grid, covariance, sites, loose[~within], loose[within], feedback))
    return steps


def _plan_inside(
    grid: Grid, covariance: Covariance, sites: Sites, chosen: np.ndarray, spare_row: int, feedback: Feedback
) -> list[Step]:
    """Each site is drawn from the nodes around it and from earlier sites."""
    metric, numbers = covariance.search_metric, np.arange(len(chosen))
    points, finest = sites.coordinates[chosen] - grid.corner, levels(grid, metric, grid.size)
    nodes = _nearest_nodes(grid, metric, finest, np.zeros_like(numbers), sites.coordinates[chosen])
    tree = build_tree(points @ metric)
    earlier = nearest(tree, tree.data[:, None], numbers, Search(_EARLIER_SAMPLES))
    others = np.column_stack([earlier, numbers])
    used = np.hstack([nodes, others]) >= 0
    around = np.hstack([grid.coordinates(np.maximum(nodes, 0)) - grid.corner, points[others]])
    matrices = []
    for part in slices(len(chosen), MATRIX_ENTRIES_PER_BATCH // used.shape[1] ** 2):
        feedback.check()
        covariances = covariance.among(around[part], covariance.variogram.nugget)
        matrices.append(draw_matrices(covariances, used[part], used.shape[1] - 1))
    rows = np.where(used, np.hstack([nodes, grid.size + chosen[others]]), spare_row)
    return schedule([(numbers, IndividualStep(rows, np.concatenate(matrices)))], earlier)


def _plan_outside(
    grid: Grid, covariance: Covariance, sites: Sites, chosen: np.ndarray, inside: np.ndarray, feedback: Feedback
) -> Step:
    """All outside sites are one group, since the nodes lie to one side of each and screen off little.

    It is drawn from the inside sites near them, and from nodes on lattices as coarse as their distance and coarser.
    """
    metric, coordinates = covariance.search_metric, sites.coordinates[chosen]
    nodes = _nodes_at_all_scales(grid, metric, coordinates) if grid.size > _OUTSIDE_NODES else np.arange(grid.size)
    if len(inside):
        tree = build_tree((sites.coordinates[inside] - grid.corner) @ metric)
        _, near = tree.query((coordinates - grid.corner) @ metric, min(_INSIDE_SAMPLES, len(inside)))
        inside = inside[np.unique(near)]
    others = np.concatenate([inside, chosen])
    points = np.concatenate([grid.coordinates(nodes), sites.coordinates[others]])
    return dense_step(covariance, points, np.concatenate([nodes, grid.size + others]), len(chosen), feedback)


def _nodes_at_all_scales(grid: Grid, metric: np.ndarray, coordinates: np.ndarray) -> np.ndarray:
    """The nodes from which the points outside the grid are drawn, the most needed first."""
    _single_node, *lattices = levels(grid, metric, 1)
    lattices.reverse()  # from fine to coarse
    spacings = [lattice.spacing[lattice.refined].min() for lattice in lattices]
    positions = grid.positions(coordinates)
    beyond = positions - np.clip(positions, 0, np.array(grid.shape) - 1)
    distances = np.linalg.norm(grid.offsets(beyond) @ metric, axis=1)
    finest = np.maximum(np.searchsorted(spacings, distances / _SPACINGS_TO_GRID) - 1, 0)
    by_scale = [
        _nearest_nodes(grid, metric, lattices, finest + coarser, coordinates) for coarser in range(_OUTSIDE_SCALES)
    ]
    # From (scale, point, rank) to (rank, scale, point): all the nearest nodes, coarse scales first, then all the next.
    by_rank = np.transpose(by_scale[::-1], (2, 0, 1)).ravel()
    return _without_repeats(by_rank[by_rank >= 0])[:_OUTSIDE_NODES]


def _without_repeats(values: np.ndarray) -> np.ndarray:
    """Each value once, in the order of first appearance."""
    _, first_places = np.unique(values, return_index=True)
    return values[np.sort(first_places)]


def _nearest_nodes(
    grid: Grid, metric: np.ndarray, lattices: list[Level], which: np.ndarray, coordinates: np.ndarray
) -> np.ndarray:
    """The nodes `(points, count)` nearest each point on its lattice `which`, nearest first and padded with -1.

    They are sought in a window of the lattice, centred on the point and then pushed back within the edges.
    """
    count, width = _NODES * (grid.dimensions - 1), _WINDOW_WIDTH[grid.dimensions]
    which = np.minimum(which, len(lattices) - 1)
    # These three are (points, 1, dimensions), to broadcast over the nodes of a window.
    positions = grid.positions(coordinates)[:, None]
    stride = np.array([lattice.stride for lattice in lattices])[which, None]
    shape = np.array([lattice.shape for lattice in lattices])[which, None]

    centred_first = np.floor(positions / stride) - (width // 2 - 1)
    first = np.clip(centred_first, 0, np.maximum(shape - width, 0)).astype(np.int64)
    window = first + all_indices(np.full(grid.dimensions, width))
    exists = (window < shape).all(axis=2)  # a lattice can be narrower than the window
    grid_indices = np.minimum(window, shape - 1) * stride
    numbers = np.ravel_multi_index(tuple(np.moveaxis(grid_indices, -1, 0)), grid.shape)
    squared_lengths = np.sum((grid.offsets(grid_indices - positions) @ metric) ** 2, axis=2)
    order = np.argsort(np.where(exists, squared_lengths, np.inf), axis=1, kind="stable")
    return np.take_along_axis(np.where(exists, numbers, -1), order[:, :count], axis=1)
