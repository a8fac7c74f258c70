"""The covariance between a grid's nodes and the samples, applied tile by tile."""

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

_KEPT_BYTES = 256 << 20
_DISTANCES_AT_ONCE = 10**6
# A tile's size is a matter of speed and memory, and these numbers are empirical.
_TILE_NODES, _MOST_TILE_NODES = 2048, 32_768
_TILES = 4000  # tiles grow once a grid would have more
_TILE_ENTRIES = 2_000_000  # of a tile's matrix, if all sites are within its reach
_LEAST_TILE_NODES = 256  # however many sites there are
_LARGE_GRID = 1 << 22  # nodes; each multiple of it allows a tile that many times the entries


@dataclass(frozen=True, eq=False)
class _Tile:
    window: tuple[slice, ...]
    near: np.ndarray  # the sites within reach
    matrix: np.ndarray | None = None  # their covariance with the tile's nodes, if there is room to keep it


@dataclass(frozen=True, eq=False)
class NodeCovariance:
    """The matrix `(nodes, sites)` of a model, never held whole. Tiles wholly outside the mask count as zero."""

    grid: Grid
    covariance: Covariance
    sites: Sites
    precision: type
    tiles: tuple[_Tile, ...]
    kernel: np.ndarray | None = None  # the covariance at every offset between nodes, as far as a near site can be
    by_columns: ColumnCovariance | None = None  # a faster way to `add_product` for the sites on nodes
    off_nodes: NodeCovariance | None = None  # with that, the matrix of any other sites

    @classmethod
    def of(
        cls, grid: Grid, covariance: Covariance, sites: Sites, precision: type, threads: int | None, feedback: Feedback
    ) -> NodeCovariance:
        metric = covariance.search_metric
        scaled, reach, active = (sites.coordinates - grid.corner) @ metric, covariance.reach, grid.active()
        lengths = _tile_shape(grid, metric, len(sites))
        corners = all_indices(np.full(grid.dimensions, 2)) - 0.5
        radius = np.linalg.norm(grid.offsets(corners * lengths) @ metric, axis=1).max()
        firsts = all_indices(-(-np.array(grid.shape) // lengths)) * lengths
        centres = grid.offsets(firsts + lengths / 2) @ metric
        tiles, entries = [], 0
        for some in slices(len(firsts), _DISTANCES_AT_ONCE // max(len(sites), 1)):
            feedback.check()
            in_reach = cdist(centres[some], scaled, "sqeuclidean") < (reach + radius) ** 2
            for first, end, is_near in zip(
                firsts[some].tolist(), np.minimum(firsts[some] + lengths, grid.shape).tolist(), in_reach
            ):
                window, near = tuple(map(slice, first, end)), np.flatnonzero(is_near)
                if len(near) and reach and active[window].any():
                    tiles.append(_Tile(window, near))
                    entries += len(near) * int(lengths.prod())
        result = cls(grid, covariance, sites, precision, tuple(tiles))
        on_nodes = sites.nodes >= 0
        entries_on_nodes = entries * float(on_nodes.sum()) / max(len(sites), 1)
        if by_columns := ColumnCovariance.of(
            grid, covariance, sites.nodes[on_nodes], precision, entries_on_nodes, feedback
        ):
            others = (
                None
                if on_nodes.all()
                else cls.of(grid, covariance, sites.take(~on_nodes), precision, threads, feedback)
            )
            return replace(result, by_columns=by_columns, off_nodes=others)
        half = np.minimum(
            (reach + radius) * steps_per_length(grid, metric) + lengths / 2 + 1, np.array(grid.shape) - 1
        ).astype(int)
        if math.prod((2 * half + 1).tolist()) < min(entries_on_nodes / 4, _KEPT_BYTES / 32):
            offsets = grid.offsets(all_indices(2 * half + 1) - half)
            kernel = covariance.between(np.zeros((1, grid.dimensions)), offsets, precision)
            result = replace(result, kernel=kernel.reshape(2 * half + 1))
        if entries * np.dtype(precision).itemsize > _KEPT_BYTES:
            return result

        def keep(tile: _Tile) -> _Tile:
            feedback.check()
            return replace(tile, matrix=result._matrix(tile))

        return replace(result, tiles=tuple(ordered_map(keep, tiles, threads)))

    def _matrix(self, tile: _Tile) -> np.ndarray:
        """`(near sites, the tile's nodes)`."""
        if tile.matrix is not None:
            return tile.matrix
        first = np.array([part.start for part in tile.window])
        shape, held = np.array([part.stop for part in tile.window]) - first, self.sites.nodes[tile.near]

        def computed(near: np.ndarray) -> np.ndarray:
            sites = self.sites.coordinates[near] - self.grid.corner - self.grid.offsets(first)
            return self.covariance.between(sites, self.grid.offsets(all_indices(shape) + 0.5), self.precision)

        if self.kernel is None:
            return computed(tile.near)
        # A site on a node sees a window of the kernel. The others take the first window, and are then computed.
        starts = (
            first + np.array(self.kernel.shape) // 2 - np.transpose(np.unravel_index(held.clip(0), self.grid.shape))
        )
        matrix = sliding_window_view(self.kernel, tuple(shape))[tuple(starts.T * (held >= 0))].reshape(len(held), -1)
        if held.min() < 0:
            matrix[held < 0] = computed(tile.near[held < 0])
        return matrix

    def add_product(self, coefficients: np.ndarray, state: np.ndarray, feedback: Feedback) -> None:
        """Add `matrix @ coefficients` `(sites, columns)` to the node rows of `state`."""
        on_nodes = self.sites.nodes >= 0
        if self.by_columns:
            self.by_columns.add_product(coefficients[on_nodes], state, feedback)
            if self.off_nodes:
                self.off_nodes.add_product(coefficients[~on_nodes], state, feedback)
        else:
            nodes = state[: self.grid.size].reshape(*self.grid.shape, -1)
            cast: np.ndarray = coefficients.astype(self.precision)
            for window, near, matrix in self.blocks():
                feedback.check()
                target = nodes[window]
                target += product(matrix.T, cast[near]).reshape(target.shape)
        state[self.sites.nodes[on_nodes]] += self.covariance.variogram.nugget * coefficients[on_nodes]

    def blocks(self) -> Iterator[tuple[tuple[slice, ...], np.ndarray, np.ndarray]]:
        """Each tile's window, the sites within its reach, and their covariance with its nodes, without the nugget."""
        return ((tile.window, tile.near, self._matrix(tile)) for tile in self.tiles)

    def transposed_product(self, state: np.ndarray, feedback: Feedback) -> np.ndarray:
        """`matrix.T @` the node rows of `state`: `(sites, columns)`."""
        nodes = state[: self.grid.size].reshape(*self.grid.shape, -1)
        result = np.zeros((len(self.sites), state.shape[1]))
        for tile in self.tiles:
            feedback.check()
            if nodes[tile.window].any():
                result[tile.near] += product(self._matrix(tile), nodes[tile.window].reshape(-1, state.shape[1]))
        on_nodes = self.sites.nodes >= 0
        result[on_nodes] += self.covariance.variogram.nugget * state[self.sites.nodes[on_nodes]]
        return result


def _tile_shape(grid: Grid, metric: np.ndarray, sites: int) -> np.ndarray:
    """A tile that is compact in `metric`: small enough to skip far samples, large enough to be worth a call."""
    nodes, cell = _tile_nodes(grid.size, sites), cell_lengths(grid, metric)
    lengths, shape = np.ones(grid.dimensions, dtype=int), np.array(grid.shape)
    while 2 * lengths.prod() <= nodes and np.any(lengths < shape):
        can_grow = np.flatnonzero(lengths < shape)[::-1]  # ties go to the last axis, which is contiguous in memory
        shortest = min(can_grow, key=lambda axis: lengths[axis] * cell[axis])
        lengths[shortest] = min(2 * lengths[shortest], shape[shortest])
    return lengths


def _tile_nodes(grid_nodes: int, sites: int) -> int:
    """The most nodes in a tile."""
    for_few_calls = min(max(grid_nodes // _TILES, _TILE_NODES), _MOST_TILE_NODES)
    for_small_matrix = max(_TILE_ENTRIES // max(sites, 1), _LEAST_TILE_NODES)
    return min(for_few_calls, for_small_matrix * max(grid_nodes // _LARGE_GRID, 1))
