"""Extending an unconditional field from the grid's nodes to the samples' places, as two-step conditioning needs.

Two-step conditioning kriges the difference between the data and an unconditional field. So that field must be known at
the *sites*, where the samples stand, and most of them lie off the nodes. The steps planned here draw them last:

- A site on a node copies that node.
- A site inside the grid is drawn from the nodes around it, which screen off the rest, and from a few earlier sites.
- Outside the grid the nodes lie to one side and screen off little. So those sites are drawn together, from nodes at
  all *scales*: on the grid itself, and on ever coarser *lattices* of every second, fourth, ... node. If they are too
  many for one system, the others follow one by one.

A solved system is a *matrix* `[kriging weights, Cholesky factor of the errors' covariance]`. A `metric` is a matrix
that turns offsets into ones whose lengths follow the variogram's anisotropy.

`nested_lattices` lists the lattices from coarse to fine, down to the grid itself. Each thins the next only along the
axes where that is narrowest, which are the next one's `refined` axes. `grid.positions` gives fractional array indices,
with the nodes on whole numbers.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..base.blas import divide_by_triangular, product
from ..base.feedback import Feedback
from ..base.linear import cholesky
from ..base.parallel import ordered_map, slices
from ..data.grid import Grid
from ..data.lattices import Level, all_indices, nested_lattices
from ..data.search import build_tree, nearest_earlier
from ..data.sites import Sites
from ..kriging.points import TWO_STEP_SAMPLES
from ..kriging.systems import MATRIX_ENTRIES_PER_BATCH, weights_and_error_factors
from ..variogram.covariance import Covariance
from .dense import dense_step
from .steps import IndividualStep, Step, schedule

# These numbers are empirical. tests/core/test_conditioning.py bounds the error of the covariance that they give.
_NODES = {2: 24, 3: 48}  # by dimensions: the nearest nodes that a site takes from one lattice
_WINDOW_WIDTH = {2: 10, 3: 6}  # by dimensions: the nodes along each axis among which the nearest are sought
_EARLIER_INSIDE = 8  # the earlier sites from which an inside site is drawn
_OUTSIDE_NODES = 1500  # in the one system of the outside sites, whose cost grows with their cube
_OUTSIDE_SCALES = 6  # the lattices on which each site of that system looks for nodes
_SPACINGS_TO_GRID = 8  # on the finest of them, more than so many spacings fit between the site and the grid
_INSIDE_SAMPLES = 4  # the inside sites that each outside site brings into that system

# These are empirical too. They apply only above TWO_STEP_SAMPLES sites, the most that one dense system takes.
_OUTSIDE_TOGETHER = 800  # the outside sites that are drawn together
_OUTSIDE_NEAR, _NEAR_SCALES = 4000, 3  # so many more are drawn from nodes at so many scales, and the rest at one
_EARLIER_OUTSIDE = 24  # the earlier sites from which an outside site is drawn, if it is drawn alone
_PARTS_OF_A_CELL = 4  # along each axis; sites in the same part of their cells take the same pattern of nodes

_JITTER = 1e-9  # of the sill; a judgement, so that rounding cannot make what the nodes leave of a variance negative
_ENTRIES_PER_BATCH = 2 * MATRIX_ENTRIES_PER_BATCH  # of the covariances that one thread holds; a judgement


def plan_sites(
    grid: Grid, covariance: Covariance, sites: Sites, spare_row: int, feedback: Feedback, threads: int | None = 1
) -> list[Step]:
    """Return steps that put the field at site i into row `grid.size + i` of the state, once all nodes are drawn.

    Padding names the state's `spare_row`. `threads` of `None` uses all cores.
    """
    steps: list[Step] = []
    on_nodes = np.flatnonzero(sites.nodes >= 0)
    if len(on_nodes):
        rows = np.column_stack([sites.nodes[on_nodes], grid.size + on_nodes])
        copying = np.array([1, 0], dtype=np.float32)  # all of the node's value, and none of the site's noise
        steps.append(IndividualStep(rows, np.tile(copying, (len(on_nodes), 1, 1))))

    # In a table's order each site would read the one before, and need a step of its own. A scrambled order keeps the
    # chains of dependence short, and so the steps few.
    off_nodes = np.random.default_rng(0).permutation(np.flatnonzero(sites.nodes < 0))
    is_inside = grid.locate(sites.coordinates[off_nodes]) >= 0
    inside, outside = off_nodes[is_inside], off_nodes[~is_inside]
    one_by_one = partial(_plan_one_by_one, grid, covariance, sites, spare_row, feedback, threads)
    if len(inside):
        steps += one_by_one(inside, drawn_count=0, earlier_count=_EARLIER_INSIDE)
    if not len(outside):
        return steps
    if len(sites) <= TWO_STEP_SAMPLES or len(outside) <= _OUTSIDE_TOGETHER:
        return [*steps, _plan_outside_together(grid, covariance, sites, outside, inside, feedback)]

    # Sites near the grid matter most, so they should be the likeliest to come first and be drawn exactly. Each
    # distance is weighted by the site's rank in the scrambled order, which is a random number.
    distances = _distances_from_grid(grid, covariance.search_metric, sites.coordinates[outside])
    outside = outside[np.argsort(distances * np.arange(1, len(outside) + 1), kind="stable")]
    steps.append(_plan_outside_together(grid, covariance, sites, outside[:_OUTSIDE_TOGETHER], inside, feedback))

    sequence = np.concatenate([inside, outside])
    near_start = len(inside) + _OUTSIDE_TOGETHER
    far_start = near_start + _OUTSIDE_NEAR
    steps += one_by_one(
        sequence[:far_start], drawn_count=near_start, earlier_count=_EARLIER_OUTSIDE, scales=_NEAR_SCALES
    )
    if len(sequence) > far_start:
        steps += one_by_one(sequence, drawn_count=far_start, earlier_count=_EARLIER_OUTSIDE)
    return steps


def _plan_one_by_one(
    grid: Grid,
    covariance: Covariance,
    sites: Sites,
    spare_row: int,
    feedback: Feedback,
    threads: int | None,
    sequence: np.ndarray,
    drawn_count: int,
    earlier_count: int,
    scales: int = 1,
) -> list[Step]:
    """Return steps that draw sites singly, each from the nodes around it and the `earlier_count` nearest earlier sites.

    `sequence` has the numbers of some `sites` in the order of drawing. Other steps have drawn its first `drawn_count`,
    so those serve only as neighbours. The nodes come from so many lattices as `scales` says, beginning with the grid.
    The other arguments are as in `plan_sites`.
    """
    metric = covariance.search_metric
    ranks = np.arange(drawn_count, len(sequence))  # in the sequence, of the sites to draw
    points = sites.coordinates[sequence] - grid.corner
    earlier_ranks = nearest_earlier(points @ metric, ranks, earlier_count, threads)
    coarsest_nodes = 1 if scales > 1 else grid.size
    systems = _SiteSystems(
        grid=grid,
        covariance=covariance,
        lattices=nested_lattices(grid, metric, coarsest_nodes)[::-1],
        scales=scales,
        coordinates=sites.coordinates[sequence[drawn_count:]],
        sequence_points=points,
        system_ranks=np.column_stack([earlier_ranks, ranks]),
    )

    # Among very many sites, those in the same part of their cells share their nodes' system. The others have part -1.
    cell_parts = np.full(len(ranks), -1)
    if len(sites) > TWO_STEP_SAMPLES and scales == 1:
        cell_parts = _parts_of_cells(grid, systems.coordinates)
    length = scales * _NODES[grid.dimensions] + earlier_count + 1
    batches = []
    for cell_part in np.unique(cell_parts):
        like_sites = np.flatnonzero(cell_parts == cell_part)
        entries_per_site = length * (length if cell_part < 0 else earlier_count + 1)
        batches += [like_sites[chunk] for chunk in slices(len(like_sites), _ENTRIES_PER_BATCH // entries_per_site)]

    rows = np.empty((len(ranks), length), np.int32)
    matrices = np.empty((len(ranks), 1, length), np.float32)

    def fill(batch: np.ndarray) -> None:
        """Fill in the rows and matrices of a batch of sites. No two batches overlap, so threads need no lock."""
        feedback.check()
        solve = systems.solve_separately if cell_parts[batch[0]] < 0 else systems.solve_with_shared_nodes
        nodes, matrices[batch] = solve(batch)
        system_ranks = systems.system_ranks[batch]
        site_rows = np.where(system_ranks >= 0, grid.size + sequence[system_ranks], -1)
        padded_rows = np.hstack([nodes, site_rows])
        rows[batch] = np.where(padded_rows >= 0, padded_rows, spare_row)

    list(ordered_map(fill, batches, threads))
    depends_on = np.maximum(earlier_ranks - drawn_count, -1)  # a site that is already drawn holds nothing up
    return schedule([(ranks - drawn_count, IndividualStep(rows, matrices))], depends_on)


@dataclass(frozen=True, eq=False)
class _SiteSystems:
    """The kriging systems of sites that are drawn singly, in a sequence.

    Each system holds some nodes, some earlier sites, and last the site itself. Both ways to solve them take a `batch`
    of indices into `coordinates`. They return the numbers of each site's nodes `(batch, nodes)`, padded with -1, and
    its matrix `(batch, 1, nodes + earlier sites + 1)`.
    """

    grid: Grid
    covariance: Covariance
    lattices: list[Level]  # from fine to coarse
    scales: int  # how many of them each site takes nodes from
    coordinates: np.ndarray  # of the sites to draw
    sequence_points: np.ndarray  # from the grid's corner, of all sites of the sequence, with those already drawn
    system_ranks: np.ndarray  # for each site to draw, the ranks of its earlier sites, padded with -1, and then its own

    def solve_separately(self, batch: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Find each site's nearest nodes, and solve its whole system."""
        grid, covariance = self.grid, self.covariance
        coordinates = self.coordinates[batch]
        nodes_by_scale = []
        for scale in range(self.scales):
            lattice_numbers = np.full(len(batch), scale * grid.dimensions // 2)  # 0, 1, 2 in 2D, and 0, 1, 3 in 3D
            nodes_by_scale.append(
                _nearest_nodes(grid, covariance.search_metric, self.lattices, lattice_numbers, coordinates)
            )
        nodes = np.hstack(nodes_by_scale)
        if self.scales > 1:  # the lattices share nodes, and a repeat would make the system singular
            nodes.sort(axis=1)
            is_repeat = nodes[:, 1:] == nodes[:, :-1]
            nodes[:, 1:][is_repeat] = -1

        system_ranks = self.system_ranks[batch]
        is_used = np.hstack([nodes, system_ranks]) >= 0
        node_points = grid.coordinates(np.maximum(nodes, 0)) - grid.corner
        points = np.hstack([node_points, self.sequence_points[system_ranks]])
        covariances = covariance.among(points, covariance.variogram.nugget)
        return nodes, weights_and_error_factors(covariances, is_used, is_used.shape[1] - 1)

    def solve_with_shared_nodes(self, batch: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Solve for sites that all lie in the same part of their cells, away from the grid's edges.

        Each takes the pattern of nodes that is nearest to the middle of that part, moved to its own cell. So the nodes
        are sought once and their system is factored once, which is most of the work.
        """
        grid = self.grid
        positions = grid.positions(self.coordinates[batch])  # fractional array indices
        # A site's base is the node at or before it along every axis.
        base_nodes = np.ravel_multi_index(tuple(np.floor(positions).astype(int).T), grid.shape)
        base_points = grid.coordinates(base_nodes) - grid.corner

        # The first site's nodes stand for all.
        middle_position = (np.floor(positions[:1] * _PARTS_OF_A_CELL) + 0.5) / _PARTS_OF_A_CELL
        middle = grid.corner + grid.offsets(middle_position + 0.5)  # node 0 lies half a cell from the corner
        finest_lattice = np.zeros(1, int)
        pattern = _nearest_nodes(grid, self.covariance.search_metric, self.lattices, finest_lattice, middle)[0]

        system_ranks = self.system_ranks[batch]
        matrices = _matrices_given_shared_nodes(
            self.covariance,
            node_points=grid.coordinates(pattern) - grid.corner - base_points[0],
            site_points=self.sequence_points[system_ranks] - base_points[:, None],
            is_used=system_ranks >= 0,
        )
        return base_nodes[:, None] + (pattern - base_nodes[0]), matrices


def _parts_of_cells(grid: Grid, coordinates: np.ndarray) -> np.ndarray:
    """Return for each point the number of the part in which it lies, of the square or cube between its nodes.

    It is -1 if the window in which the point's nodes are sought would cross the grid's edge, since such a point cannot
    share their pattern with others.
    """
    positions = grid.positions(coordinates)
    width = _WINDOW_WIDTH[grid.dimensions]
    window_start = np.floor(positions) - (width // 2 - 1)
    is_clear_of_edges = np.all((window_start >= 0) & (window_start + width <= grid.shape), axis=1)
    part_indices = np.floor(positions * _PARTS_OF_A_CELL).astype(np.int64) % _PARTS_OF_A_CELL
    part_numbers = np.ravel_multi_index(tuple(part_indices.T), (_PARTS_OF_A_CELL,) * grid.dimensions)
    return np.where(is_clear_of_edges, part_numbers, -1)


def _matrices_given_shared_nodes(
    covariance: Covariance, node_points: np.ndarray, site_points: np.ndarray, is_used: np.ndarray
) -> np.ndarray:
    """Return the matrices `(sets, 1, nodes + n)` that draw each set's last site from the nodes and its other sites.

    All sets have the same `node_points` `(nodes, dimensions)`. `site_points` is `(sets, n, dimensions)`, and `is_used`
    `(sets, n)` is false for padding.

    This is block elimination. The nodes' covariance matrix is factored once, as L Lᵀ. With W = C(sites, nodes) L⁻ᵀ, the
    covariance that the nodes leave among a set's sites is C(sites, sites) - W Wᵀ. That small system gives the weights λ
    of the other sites, and the error's deviation. The nodes' weights are then (W[last] - λ W[others]) L⁻¹.
    """
    sets, set_size, dimensions = site_points.shape
    nugget = covariance.variogram.nugget + _JITTER * covariance.sill
    lower = cholesky(covariance.among(node_points, nugget))
    whitened = divide_by_triangular(
        covariance.between(site_points.reshape(-1, dimensions), node_points), lower, transposed=True
    )
    whitened = whitened.reshape(sets, set_size, len(node_points))

    residual_covariances = covariance.among(site_points, nugget) - product(whitened, whitened.swapaxes(1, 2))
    site_matrices = weights_and_error_factors(residual_covariances, is_used, set_size - 1)
    site_weights = site_matrices[:, 0, :-1]
    through_other_sites = np.einsum("sp,spn->sn", site_weights, whitened[:, :-1])
    node_weights = divide_by_triangular(whitened[:, -1] - through_other_sites, lower)
    return np.concatenate([node_weights[:, None], site_matrices], axis=2)


def _distances_from_grid(grid: Grid, metric: np.ndarray, coordinates: np.ndarray) -> np.ndarray:
    """Return the length, in `metric`, of the offset from the box of the grid's nodes to each point; 0 within it."""
    positions = grid.positions(coordinates)
    positions_in_box = np.clip(positions, 0, np.array(grid.shape) - 1)
    return np.linalg.norm(grid.offsets(positions - positions_in_box) @ metric, axis=1)


def _plan_outside_together(
    grid: Grid, covariance: Covariance, sites: Sites, outside: np.ndarray, inside: np.ndarray, feedback: Feedback
) -> Step:
    """Return the step that draws the sites with the numbers `outside` as one group.

    They are drawn from the nearest of the `inside` sites, which must be drawn already, and from nodes: all those of a
    small grid, and else some at every scale.
    """
    metric = covariance.search_metric
    coordinates = sites.coordinates[outside]
    nodes = _nodes_at_all_scales(grid, metric, coordinates) if grid.size > _OUTSIDE_NODES else np.arange(grid.size)
    known_sites = inside
    if len(inside):
        tree = build_tree((sites.coordinates[inside] - grid.corner) @ metric)
        _, nearest_inside = tree.query((coordinates - grid.corner) @ metric, min(_INSIDE_SAMPLES, len(inside)))
        known_sites = inside[np.unique(nearest_inside)]

    system_sites = np.concatenate([known_sites, outside])
    points = np.concatenate([grid.coordinates(nodes), sites.coordinates[system_sites]])
    rows = np.concatenate([nodes, grid.size + system_sites])
    return dense_step(covariance, points, rows, len(outside), feedback)


def _nodes_at_all_scales(grid: Grid, metric: np.ndarray, coordinates: np.ndarray) -> np.ndarray:
    """Return the numbers of the nodes from which points outside the grid are drawn, the most needed first.

    A far point does not feel the grid's fine detail. So each point takes its nearest nodes on a lattice whose spacing
    is in proportion to its distance from the grid, and on several coarser ones. The list is cut at `_OUTSIDE_NODES`.
    """
    _single_node, *lattices = nested_lattices(grid, metric, 1)
    lattices.reverse()  # from fine to coarse
    spacings = [lattice.spacing[lattice.refined].min() for lattice in lattices]
    distances = _distances_from_grid(grid, metric, coordinates)
    finest_lattices = np.maximum(np.searchsorted(spacings, distances / _SPACINGS_TO_GRID) - 1, 0)
    nodes_by_scale = [
        _nearest_nodes(grid, metric, lattices, finest_lattices + scale, coordinates) for scale in range(_OUTSIDE_SCALES)
    ]
    # From (scale, point, rank) to (rank, scale, point): all the nearest nodes, coarse scales first, then all the next.
    nodes_by_rank = np.transpose(nodes_by_scale[::-1], (2, 0, 1)).ravel()
    return _without_repeats(nodes_by_rank[nodes_by_rank >= 0])[:_OUTSIDE_NODES]


def _without_repeats(values: np.ndarray) -> np.ndarray:
    """Return each value once, in the order of first appearance."""
    _, first_places = np.unique(values, return_index=True)
    return values[np.sort(first_places)]


def _nearest_nodes(
    grid: Grid, metric: np.ndarray, lattices: list[Level], lattice_numbers: np.ndarray, coordinates: np.ndarray
) -> np.ndarray:
    """Return the grid's numbers `(points, count)` of the nodes nearest each point, nearest first and padded with -1.

    Point i searches `lattices[lattice_numbers[i]]`, or the last lattice if there are not so many. A regular lattice
    needs no search tree: the nodes are sought in a window, centred on the point and then pushed back within the edges.
    """
    width = _WINDOW_WIDTH[grid.dimensions]
    lattice_numbers = np.minimum(lattice_numbers, len(lattices) - 1)
    # These three are (points, 1, dimensions), to broadcast over the nodes of a window.
    positions = grid.positions(coordinates)[:, None]
    stride = np.array([lattice.stride for lattice in lattices])[lattice_numbers, None]
    shape = np.array([lattice.shape for lattice in lattices])[lattice_numbers, None]

    centred_start = np.floor(positions / stride) - (width // 2 - 1)
    window_start = np.clip(centred_start, 0, np.maximum(shape - width, 0)).astype(np.int64)
    window = window_start + all_indices(np.full(grid.dimensions, width))
    exists = (window < shape).all(axis=2)  # a lattice can be narrower than the window
    grid_indices = np.minimum(window, shape - 1) * stride
    nodes = np.ravel_multi_index(tuple(np.moveaxis(grid_indices, -1, 0)), grid.shape)

    squared_lengths = np.sum((grid.offsets(grid_indices - positions) @ metric) ** 2, axis=2)
    nearest_first = np.argsort(np.where(exists, squared_lengths, np.inf), axis=1, kind="stable")
    return np.take_along_axis(np.where(exists, nodes, -1), nearest_first[:, : _NODES[grid.dimensions]], axis=1)
