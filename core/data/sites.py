"""Where samples stand on a grid."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .grid import Grid

_ON_NODE = 1e-6  # of a cell


@dataclass(frozen=True, eq=False)
class Sites:
    """Where the conditioning values stand: coordinates, the node each lies on (or -1), and error variances."""

    coordinates: np.ndarray
    nodes: np.ndarray
    error_variances: np.ndarray

    def __len__(self) -> int:
        return len(self.nodes)

    def take(self, rows: np.ndarray | slice) -> Sites:
        return Sites(self.coordinates[rows], self.nodes[rows], self.error_variances[rows])

    @property
    def exact(self) -> np.ndarray:
        """Whether each site fixes the value of a node."""
        return (self.nodes >= 0) & (self.error_variances == 0)


def place(
    coordinates: np.ndarray, grid: Grid, snap: bool | np.ndarray, error_variances: np.ndarray | None = None
) -> Sites:
    """Put samples on the grid. Of those that may `snap`, the one nearest each kept cell's centre moves there."""
    cells = grid.locate(coordinates)
    inside = np.flatnonzero(cells >= 0)
    distances = np.linalg.norm(coordinates[inside] - grid.coordinates(cells[inside]), axis=1)
    kept = grid.active()[np.unravel_index(cells[inside], grid.shape)]
    free = (np.broadcast_to(snap, len(cells))[inside] & kept) | (distances <= _ON_NODE * np.abs(grid.steps).min())
    by_distance = inside[free][np.argsort(distances[free], kind="stable")]
    moved = by_distance[np.unique(cells[by_distance], return_index=True)[1]]
    nodes, placed = np.full(len(cells), -1), coordinates.copy()
    nodes[moved], placed[moved] = cells[moved], grid.coordinates(cells[moved])
    return Sites(placed, nodes, np.zeros(len(cells)) if error_variances is None else error_variances)


def no_sites(grid: Grid) -> Sites:
    """The sites of an unconditional simulation."""
    return place(np.empty((0, grid.dimensions)), grid, snap=False)
