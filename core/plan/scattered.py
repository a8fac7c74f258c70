"""Extending an unconditional field from the nodes to the samples, as two-step conditioning needs."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..base.blas import divided, product
from ..base.feedback import Feedback
from ..base.linear import cholesky
from ..base.parallel import ordered_map, slices
from ..data.grid import Grid
from ..data.lattices import Level, all_indices, levels
from ..data.search import build_tree, nearest_earlier
from ..data.sites import Sites
from ..kriging.points import TWO_STEP_SAMPLES
from ..kriging.systems import MATRIX_ENTRIES_PER_BATCH, draw_matrices
from ..variogram.covariance import Covariance
from .dense import dense_step
from .steps import IndividualStep, Step, schedule

# These numbers are empirical. tests/core/test_conditioning.py bounds the η that they give.
_NODES, _EARLIER_SAMPLES = 24, 8  # around a sample inside the grid; twice the nodes in 3D
_OUTSIDE_NODES = 1500  # in the one system of all outside samples, whose cost grows with their cube
# Of very many samples, so many outside ones are drawn together, and so many more from nodes at three scales.
_OUTSIDE_TOGETHER, _OUTSIDE_NEAR, _EARLIER_OUTSIDE = 800, 4000, 24
_OUTSIDE_SCALES = 6  # the lattices on which an outside sample looks for nodes
_SPACINGS_TO_GRID = 8  # on the finest of them, more than so many spacings fit between the sample and the grid
_INSIDE_SAMPLES = 4  # that each outside sample brings into that system
_WINDOW_WIDTH = {2: 10, 3: 6}  # by dimensions: the nodes along each axis among which the nearest are sought
_PARTS_OF_A_CELL = 4  # along each axis; of very many samples, those in the same part take the same pattern of nodes
_JITTER = 1e-9  # of the sill, so that rounding cannot make what the nodes leave of a variance negative


def plan_sites(
    grid: Grid, covariance: Covariance, sites: Sites, spare_row: int, feedback: Feedback, threads: int | None = 1
) -> list[Step]:
    """Steps that put the field's value at site i into row `grid.size + i`, once all nodes are drawn."""
    on_nodes = np.flatnonzero(sites.nodes >= 0)
    steps: list[Step] = []
    if len(on_nodes):
        copy = np.tile(np.array([1, 0], dtype=np.float32), (len(on_nodes), 1, 1))
        steps.append(IndividualStep(np.column_stack([sites.nodes[on_nodes], grid.size + on_nodes]), copy))
    # A scrambled order keeps the chains of dependence short.
    loose = np.random.default_rng(0).permutation(np.flatnonzero(sites.nodes < 0))
    within = grid.locate(sites.coordinates[loose]) >= 0
    inside, outside = loose[within], loose[~within]
    one_by_one = partial(_plan_one_by_one, grid, covariance, sites, spare_row, feedback, threads)
    if len(inside):
        steps += one_by_one(inside, 0, _EARLIER_SAMPLES)
    together = len(outside) if len(sites) <= TWO_STEP_SAMPLES else _OUTSIDE_TOGETHER
    if len(outside) > together:  # those near the grid matter most, so they are the likeliest to be drawn exactly
        distances = _distances_from(grid, covariance.search_metric, sites.coordinates[outside])
        outside = outside[np.argsort(distances * np.arange(1, len(outside) + 1), kind="stable")]
    if len(outside):
        steps.append(_plan_outside(grid, covariance, sites, outside[:together], inside, feedback))
    if len(outside) > together:
        near = min(together + _OUTSIDE_NEAR, len(outside))
        steps += one_by_one(np.concatenate([inside, outside[:near]]), len(inside) + together, _EARLIER_OUTSIDE, 3)
        if len(outside) > near:
            steps += one_by_one(np.concatenate([inside, outside]), len(inside) + near, _EARLIER_OUTSIDE)
    return steps


def _plan_one_by_one(
    grid: Grid,
    covariance: Covariance,
    sites: Sites,
    spare_row: int,
    feedback: Feedback,
    threads: int | None,
    chosen: np.ndarray,
    done: int,
    count: int,
    scales: int = 1,
) -> list[Step]:
    """Each of the `chosen` sites but the first `done` is drawn from the nodes around it and `count` earlier sites.

    Outside the grid the nodes lie to one side and screen off little, so they are taken from several `scales`.
    """
    metric, numbers = covariance.search_metric, np.arange(done, len(chosen))
    points, lattices = (
        sites.coordinates[chosen] - grid.corner,
        levels(grid, metric, 1 if scales > 1 else grid.size)[::-1],
    )
    earlier = nearest_earlier(points @ metric, numbers, count, threads)
    others, length = np.column_stack([earlier, numbers]), scales * _NODES * (grid.dimensions - 1) + count + 1

    def solve(part: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        places = sites.coordinates[chosen[numbers[part]]]
        which = (np.full(len(places), scale * grid.dimensions // 2) for scale in range(scales))
        nodes = np.hstack([_nearest_nodes(grid, metric, lattices, own, places) for own in which])
        if scales > 1:
            nodes.sort(axis=1)
            nodes[:, 1:][nodes[:, 1:] == nodes[:, :-1]] = -1
        used = np.hstack([nodes, others[part]]) >= 0
        around = np.hstack([grid.coordinates(np.maximum(nodes, 0)) - grid.corner, points[others[part]]])
        return nodes, draw_matrices(covariance.among(around, covariance.variogram.nugget), used, used.shape[1] - 1)

    def solve_alike(part: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The sites share the pattern of nodes around the middle of their part of a cell."""
        positions = grid.positions(sites.coordinates[chosen[numbers[part]]])
        bases = np.ravel_multi_index(tuple(np.floor(positions).astype(int).T), grid.shape)
        middle = (np.floor(positions[:1] * _PARTS_OF_A_CELL) + 0.5) / _PARTS_OF_A_CELL
        pattern = _nearest_nodes(grid, metric, lattices, np.zeros(1, int), grid.corner + grid.offsets(middle + 0.5))[0]
        origins = grid.coordinates(bases) - grid.corner
        around = grid.coordinates(pattern) - grid.corner - origins[0]
        matrices = _draw_from_pattern(covariance, around, points[others[part]] - origins[:, None], others[part] >= 0)
        return bases[:, None] + (pattern - bases[0]), matrices

    rows, matrices = np.empty((len(numbers), length), np.int32), np.empty((len(numbers), 1, length), np.float32)
    kinds = np.full(len(numbers), -1)
    if len(sites) > TWO_STEP_SAMPLES and scales == 1:
        kinds = _parts_of_cells(grid, sites.coordinates[chosen[done:]])

    def fill(part: np.ndarray) -> None:
        feedback.check()
        nodes, matrices[part] = solve(part) if kinds[part[0]] < 0 else solve_alike(part)
        sources = np.hstack([nodes, np.where(others[part] >= 0, grid.size + chosen[others[part]], -1)])
        rows[part] = np.where(sources >= 0, sources, spare_row)

    batches = []
    for kind in np.unique(kinds):
        alike, entries = np.flatnonzero(kinds == kind), length * (length if kind < 0 else count + 1)
        batches += [alike[part] for part in slices(len(alike), 2 * MATRIX_ENTRIES_PER_BATCH // entries)]
    list(ordered_map(fill, batches, threads))
    return schedule([(numbers - done, IndividualStep(rows, matrices))], np.maximum(earlier - done, -1))


def _parts_of_cells(grid: Grid, coordinates: np.ndarray) -> np.ndarray:
    """A number for where each point lies between the nodes, or -1 if its window of nodes meets the grid's edge."""
    positions, width = grid.positions(coordinates), _WINDOW_WIDTH[grid.dimensions]
    first = np.floor(positions) - (width // 2 - 1)
    is_clear = np.all((first >= 0) & (first + width <= grid.shape), axis=1)
    parts = np.floor(positions * _PARTS_OF_A_CELL).astype(np.int64) % _PARTS_OF_A_CELL
    return np.where(is_clear, np.ravel_multi_index(tuple(parts.T), (_PARTS_OF_A_CELL,) * grid.dimensions), -1)


def _draw_from_pattern(covariance: Covariance, nodes: np.ndarray, points: np.ndarray, used: np.ndarray) -> np.ndarray:
    """As `draw_matrices`, for the last of each set of `points` `(sets, n, d)`, given the others and the same `nodes`.

    The nodes' system is factored once, and each set solves only for what the nodes leave of its covariance.
    """
    (sets, size, dimensions), nugget = points.shape, covariance.variogram.nugget + _JITTER * covariance.sill
    lower = cholesky(covariance.among(nodes, nugget))
    whitened = divided(covariance.between(points.reshape(-1, dimensions), nodes), lower, transposed=True)
    whitened = whitened.reshape(sets, size, len(nodes))
    left = covariance.among(points, nugget) - product(whitened, whitened.swapaxes(1, 2))
    of_points = draw_matrices(left, used, size - 1)
    through_points = np.einsum("sp,spn->sn", of_points[:, 0, :-1], whitened[:, :-1])
    return np.concatenate([divided(whitened[:, -1] - through_points, lower)[:, None], of_points], axis=2)


def _distances_from(grid: Grid, metric: np.ndarray, coordinates: np.ndarray) -> np.ndarray:
    positions = grid.positions(coordinates)
    return np.linalg.norm(grid.offsets(positions - np.clip(positions, 0, np.array(grid.shape) - 1)) @ metric, axis=1)


def _plan_outside(
    grid: Grid, covariance: Covariance, sites: Sites, chosen: np.ndarray, inside: np.ndarray, feedback: Feedback
) -> Step:
    """These outside sites are one group, since the nodes lie to one side of each and screen off little.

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
    distances = _distances_from(grid, metric, coordinates)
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
