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

_NODES, _EARLIER_SAMPLES = 24, 8  # around a sample inside the grid; twice the nodes in 3D
_OUTSIDE_NODES = 1500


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
    nodes = _nearest_nodes(grid, metric, finest, 0 * numbers, sites.coordinates[chosen], _NODES * (grid.dimensions - 1))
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
    nodes = np.arange(grid.size)
    if grid.size > _OUTSIDE_NODES:
        lattices, positions = levels(grid, metric, 1)[:0:-1], grid.positions(coordinates)
        beyond = grid.offsets(positions - np.clip(positions, 0, np.array(grid.shape) - 1))
        spacings = [lattice.spacing[lattice.refined].min() for lattice in lattices]
        finest = np.maximum(np.searchsorted(spacings, np.linalg.norm(beyond @ metric, axis=1) / 8) - 1, 0)
        scales = [
            _nearest_nodes(grid, metric, lattices, finest + coarser, coordinates, _NODES * (grid.dimensions - 1))
            for coarser in range(6)
        ]
        wanted = np.transpose(scales, (2, 0, 1))[:, ::-1].ravel()  # every site's nearest on every scale come first
        wanted = wanted[wanted >= 0]
        nodes = wanted[np.sort(np.unique(wanted, return_index=True)[1])[:_OUTSIDE_NODES]]
    if len(inside):
        tree = build_tree((sites.coordinates[inside] - grid.corner) @ metric)
        inside = inside[np.unique(tree.query((coordinates - grid.corner) @ metric, min(4, len(inside)))[1])]
    others = np.concatenate([inside, chosen])
    points = np.concatenate([grid.coordinates(nodes), sites.coordinates[others]])
    return dense_step(covariance, points, np.concatenate([nodes, grid.size + others]), len(chosen), feedback)


def _nearest_nodes(
    grid: Grid, metric: np.ndarray, lattices: list[Level], which: np.ndarray, coordinates: np.ndarray, count: int
) -> np.ndarray:
    """The `count` nodes nearest each point on its lattice `which`, padded with -1."""
    which, positions = np.minimum(which, len(lattices) - 1), grid.positions(coordinates)
    stride = np.array([lattice.stride for lattice in lattices])[which, None]
    shape = np.array([lattice.shape for lattice in lattices])[which, None]
    width = 10 if grid.dimensions == 2 else 6
    first = np.clip(np.floor(positions[:, None] / stride) - (width // 2 - 1), 0, np.maximum(shape - width, 0))
    window = first.astype(np.int64) + all_indices(np.full(grid.dimensions, width))
    exists, indices = (window < shape).all(axis=2), np.minimum(window, shape - 1) * stride
    squared = np.where(exists, np.sum((grid.offsets(indices - positions[:, None]) @ metric) ** 2, axis=2), np.inf)
    numbers = np.where(exists, np.ravel_multi_index(tuple(np.moveaxis(indices, -1, 0)), grid.shape), -1)
    return np.take_along_axis(numbers, np.argsort(squared, axis=1, kind="stable")[:, :count], axis=1)
