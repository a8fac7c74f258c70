"""The covariance between a grid's nodes and the samples, applied tile by tile.

Kriging a whole grid multiplies by that matrix, which is too large to hold, and mostly zeros if the range is short. So
the grid is cut into tiles, and each has a dense matrix with only the sites (the samples' places) within its reach.
Those matrices are kept if they fit, and otherwise made anew for each product.

A state is an array `(rows, columns)` whose first rows are the grid's nodes, with a column for each realization.

The covariance's `reach` is the distance beyond which it is negligible, in the space that its `search_metric` makes
isotropic. `grid.offsets` turns differences of array indices into x, y and z. Node 0 lies half a cell from the corner.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial.distance import cdist

from ..base.blas import product
from ..base.feedback import Feedback
from ..base.parallel import ordered_map, slices
from ..data.grid import Grid
from ..data.lattices import all_indices, cell_lengths, steps_per_length
from ..data.sites import Sites
from ..variogram.covariance import Covariance
from .columns import ColumnCovariance

# These are judgements of what the memory can spare, and of what saves time.
_KEPT_BYTES = 256 << 20  # of all tiles' matrices
_DISTANCES_AT_ONCE = 10**6  # between tiles and sites
_MOST_KERNEL_ENTRIES = 1 << 23
_LEAST_KERNEL_USES = 4  # how often a kernel's entry must be read, on average, to repay it
# A tile's size is a matter of speed and memory, and these numbers are empirical.
_TILE_NODES, _MOST_TILE_NODES = 2048, 32_768
_TILES = 4000  # tiles grow once a grid would have more
_TILE_ENTRIES = 2_000_000  # of a tile's matrix, if all sites are within its reach
_LEAST_TILE_NODES = 256  # however many sites there are
_LARGE_GRID = 1 << 22  # nodes; each multiple of it allows a tile that many times the entries


@dataclass(frozen=True, eq=False)
class _Tile:
    """A box of nodes.

    Attributes
    ----------
    window
        Its slice along each of the grid's axes.
    near
        The numbers of the sites within its reach.
    matrix
        Their covariance `(near sites, the tile's nodes)`, if there is room to keep it.
    """

    window: tuple[slice, ...]
    near: np.ndarray
    matrix: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class NodeCovariance:
    """The covariance matrix `(nodes, sites)` of a model, never held whole. A site on a node shares its nugget.

    Attributes
    ----------
    grid
        The grid. Nodes in a tile that lies wholly outside its mask may be skipped.
    covariance
        The model.
    sites
        The samples' places, and the node that each lies on, or -1.
    precision
        Float32 or Float64, that of the tiles' matrices.
    tiles
        Those that have a cell within the mask and a site within reach.
    kernel
        The covariance at every offset between nodes, as far as a near site can be, with zero in the middle. A site on a
        node copies its covariances from it, which is faster than computing them. None if it would not pay.
    by_columns
        A faster way to `add_product` for the sites on nodes, if they stand in few vertical holes.
    off_nodes
        With that, the matrix of the other sites, if there are any.
    """

    grid: Grid
    covariance: Covariance
    sites: Sites
    precision: type
    tiles: tuple[_Tile, ...]
    kernel: np.ndarray | None = None
    by_columns: ColumnCovariance | None = None
    off_nodes: NodeCovariance | None = None

    @classmethod
    def of(
        cls, grid: Grid, covariance: Covariance, sites: Sites, precision: type, threads: int | None, feedback: Feedback
    ) -> NodeCovariance:
        """Cut the grid into tiles, and prepare whichever shortcuts pay: by columns, a kernel, or kept matrices."""
        tile_shape = _tile_shape(grid, covariance.search_metric, len(sites))
        tile_reach = covariance.reach + _tile_radius(grid, covariance.search_metric, tile_shape)
        tiles = _tiles_near_sites(grid, covariance, sites, tile_shape, tile_reach, feedback)
        tiled = cls(grid, covariance, sites, precision, tiles)

        entries = sum(len(tile.near) for tile in tiles) * int(tile_shape.prod())
        on_nodes = sites.nodes >= 0
        entries_on_nodes = entries * float(on_nodes.sum()) / max(len(sites), 1)
        by_columns = ColumnCovariance.of(grid, covariance, sites.nodes[on_nodes], precision, entries_on_nodes, feedback)
        if by_columns:
            off_nodes = None
            if not on_nodes.all():
                off_nodes = cls.of(grid, covariance, sites.take(~on_nodes), precision, threads, feedback)
            return replace(tiled, by_columns=by_columns, off_nodes=off_nodes)

        # Along each axis, the most nodes from a near site to a tile's centre and on to its far side.
        furthest = tile_reach * steps_per_length(grid, covariance.search_metric) + tile_shape / 2 + 1
        half_widths = np.minimum(furthest, np.array(grid.shape) - 1).astype(int)
        kernel_shape = 2 * half_widths + 1
        if math.prod(kernel_shape.tolist()) < min(entries_on_nodes / _LEAST_KERNEL_USES, _MOST_KERNEL_ENTRIES):
            offsets = grid.offsets(all_indices(kernel_shape) - half_widths)
            kernel = covariance.between(np.zeros((1, grid.dimensions)), offsets, precision)
            tiled = replace(tiled, kernel=kernel.reshape(kernel_shape))
        if entries * np.dtype(precision).itemsize > _KEPT_BYTES:
            return tiled

        def with_matrix(tile: _Tile) -> _Tile:
            feedback.check()
            return replace(tile, matrix=tiled._matrix(tile))

        return replace(tiled, tiles=tuple(ordered_map(with_matrix, tiles, threads)))

    def _matrix(self, tile: _Tile) -> np.ndarray:
        """Return the covariance `(near sites, the tile's nodes)`, without the nugget."""
        if tile.matrix is not None:
            return tile.matrix
        corner = np.array([span.start for span in tile.window])
        shape = np.array([span.stop for span in tile.window]) - corner

        def compute_rows(site_numbers: np.ndarray) -> np.ndarray:
            from_corner = self.sites.coordinates[site_numbers] - self.grid.corner - self.grid.offsets(corner)
            return self.covariance.between(from_corner, self.grid.offsets(all_indices(shape) + 0.5), self.precision)

        if self.kernel is None:
            return compute_rows(tile.near)
        # A site on a node sees the tile as a window of the kernel. The others take the first window, so that one
        # gather makes the whole matrix, and their rows are then computed.
        site_nodes = self.sites.nodes[tile.near]
        is_off_node = site_nodes < 0
        site_indices = np.transpose(np.unravel_index(site_nodes.clip(0), self.grid.shape))
        starts = corner + np.array(self.kernel.shape) // 2 - site_indices
        starts[is_off_node] = 0
        matrix = sliding_window_view(self.kernel, tuple(shape))[tuple(starts.T)].reshape(len(site_nodes), -1)
        if is_off_node.any():
            matrix[is_off_node] = compute_rows(tile.near[is_off_node])
        return matrix

    def add_product(self, coefficients: np.ndarray, state: np.ndarray, feedback: Feedback) -> None:
        """Add the matrix times `coefficients` `(sites, columns)` to the nodes' rows of `state`, in place."""
        on_nodes = self.sites.nodes >= 0
        if self.by_columns:
            self.by_columns.add_product(coefficients[on_nodes], state, feedback)
            if self.off_nodes:
                self.off_nodes.add_product(coefficients[~on_nodes], state, feedback)
        else:
            nodes = state[: self.grid.size].reshape(*self.grid.shape, -1)
            in_precision: np.ndarray = coefficients.astype(self.precision)
            for window, near, matrix in self.blocks():
                feedback.check()
                target = nodes[window]
                target += product(matrix.T, in_precision[near]).reshape(target.shape)
        state[self.sites.nodes[on_nodes]] += self.covariance.variogram.nugget * coefficients[on_nodes]

    def blocks(self) -> Iterator[tuple[tuple[slice, ...], np.ndarray, np.ndarray]]:
        """Yield each tile's window, its near sites, and their covariance `(near sites, nodes)` without the nugget."""
        return ((tile.window, tile.near, self._matrix(tile)) for tile in self.tiles)

    def transposed_product(self, state: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the matrix's transpose times the nodes' rows of `state`, as `(sites, columns)`.

        A tile in which the state is all zeros is skipped, which makes a few unit vectors cheap.
        """
        width = state.shape[1]
        nodes = state[: self.grid.size].reshape(*self.grid.shape, -1)
        at_sites = np.zeros((len(self.sites), width))
        for tile in self.tiles:
            feedback.check()
            if nodes[tile.window].any():
                at_sites[tile.near] += product(self._matrix(tile), nodes[tile.window].reshape(-1, width))
        on_nodes = self.sites.nodes >= 0
        at_sites[on_nodes] += self.covariance.variogram.nugget * state[self.sites.nodes[on_nodes]]
        return at_sites


def _tiles_near_sites(
    grid: Grid, covariance: Covariance, sites: Sites, tile_shape: np.ndarray, tile_reach: float, feedback: Feedback
) -> tuple[_Tile, ...]:
    """Cut the grid into tiles of `tile_shape`, and return those with a cell within the mask and with a near site.

    A site is near if it is within `tile_reach` of the tile's centre, in the covariance's search metric.
    """
    if not covariance.reach:  # a pure nugget
        return ()
    metric = covariance.search_metric
    scaled_sites = (sites.coordinates - grid.corner) @ metric
    in_mask = grid.active()
    tile_counts = -(-np.array(grid.shape) // tile_shape)  # rounded up
    starts = all_indices(tile_counts) * tile_shape
    stops = np.minimum(starts + tile_shape, grid.shape)
    centres = grid.offsets(starts + tile_shape / 2) @ metric

    tiles = []
    for batch in slices(len(starts), _DISTANCES_AT_ONCE // max(len(sites), 1)):
        feedback.check()
        in_reach = cdist(centres[batch], scaled_sites, "sqeuclidean") < tile_reach**2
        for start, stop, is_near in zip(starts[batch].tolist(), stops[batch].tolist(), in_reach):
            window = tuple(map(slice, start, stop))
            near = np.flatnonzero(is_near)
            if len(near) and in_mask[window].any():
                tiles.append(_Tile(window, near))
    return tuple(tiles)


def _tile_radius(grid: Grid, metric: np.ndarray, tile_shape: np.ndarray) -> float:
    """Return the distance in `metric` from a tile's centre to its furthest corner."""
    corners = all_indices(np.full(grid.dimensions, 2)) - 0.5
    return np.linalg.norm(grid.offsets(corners * tile_shape) @ metric, axis=1).max()


def _tile_shape(grid: Grid, metric: np.ndarray, site_count: int) -> np.ndarray:
    """Return a tile's nodes along each axis: few enough to skip far sites, and enough to be worth a call.

    The side that is shortest in `metric` is doubled again and again, which keeps the tile compact.
    """
    most_nodes = _tile_nodes(grid.size, site_count)
    cell = cell_lengths(grid, metric)
    grid_shape = np.array(grid.shape)
    shape = np.ones(grid.dimensions, dtype=int)
    while 2 * shape.prod() <= most_nodes and np.any(shape < grid_shape):
        can_grow = np.flatnonzero(shape < grid_shape)[::-1]  # ties go to the last axis, which is contiguous in memory
        shortest = min(can_grow, key=lambda axis: shape[axis] * cell[axis])
        shape[shortest] = min(2 * shape[shortest], grid_shape[shortest])
    return shape


def _tile_nodes(grid_nodes: int, site_count: int) -> int:
    """Return the most nodes in a tile: more on a large grid, for few calls, and fewer with many sites, for memory."""
    for_few_calls = min(max(grid_nodes // _TILES, _TILE_NODES), _MOST_TILE_NODES)
    for_small_matrix = max(_TILE_ENTRIES // max(site_count, 1), _LEAST_TILE_NODES)
    return min(for_few_calls, for_small_matrix * max(grid_nodes // _LARGE_GRID, 1))
