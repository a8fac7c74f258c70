"""Where samples stand on a grid.

A map holds values only at its *nodes*, the centres of its cells, and a sample seldom lies on one. For a cell to show
its sample's value, the sample is *snapped*: moved to the node. A *site* is a sample's place after that, without its
value. Kriging weights depend on the sites alone.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .grid import Grid

_ON_NODE = 1e-6  # of a cell's shortest side; a judgement of how far rounding can put a sample from its node


@dataclass(frozen=True, eq=False)
class Sites:
    """The places of the values that condition a simulation.

    Attributes
    ----------
    coordinates
        Their x, y and in 3D z, `(n, dimensions)`, after any snapping.
    nodes
        The number of the node that each lies on `(n,)`, or -1 if it lies between nodes or off the grid.
    error_variances
        The variance of each value's measurement error `(n,)`, which is 0 if it has none.
    """

    coordinates: np.ndarray
    nodes: np.ndarray
    error_variances: np.ndarray

    @classmethod
    def off_nodes(cls, coordinates: np.ndarray, error_variances: np.ndarray) -> Sites:
        """Return sites at the `coordinates`, none of which is tied to a node of the grid."""
        return cls(coordinates, np.full(len(coordinates), -1), error_variances)

    def __len__(self) -> int:
        return len(self.nodes)

    def take(self, rows: np.ndarray | slice) -> Sites:
        """Return the sites at `rows`, given as indices, as a boolean array or as a slice."""
        return Sites(self.coordinates[rows], self.nodes[rows], self.error_variances[rows])

    @property
    def exact(self) -> np.ndarray:
        """Whether each site fixes the value of a node, since it lies on one and has no error."""
        return (self.nodes >= 0) & (self.error_variances == 0)


def place_on_grid(
    coordinates: np.ndarray, grid: Grid, snap: bool | np.ndarray, error_variances: np.ndarray | None = None
) -> Sites:
    """Return the sites of samples at `coordinates` `(n, dimensions)`, in the same order.

    `snap` says whether a sample may move, for all at once or for each. In every cell that is simulated, the nearest to
    the node of those that may is moved there, and the others stay put. A sample that already lies on a node needs no
    permission, and its cell may be masked. `error_variances` `(n,)` are passed on, and are zero by default.
    """
    cells = grid.locate(coordinates)  # the number of each sample's node, or -1 off the grid
    on_grid = np.flatnonzero(cells >= 0)
    distances = np.linalg.norm(coordinates[on_grid] - grid.coordinates(cells[on_grid]), axis=1)
    in_active_cell = grid.active()[np.unravel_index(cells[on_grid], grid.shape)]
    may_snap = np.broadcast_to(snap, len(cells))[on_grid] & in_active_cell
    is_on_node = distances <= _ON_NODE * np.abs(grid.steps).min()

    is_candidate = may_snap | is_on_node
    nearest_first = on_grid[is_candidate][np.argsort(distances[is_candidate], kind="stable")]
    _, first_in_cell = np.unique(cells[nearest_first], return_index=True)
    snapped = nearest_first[first_in_cell]

    nodes = np.full(len(cells), -1)
    nodes[snapped] = cells[snapped]
    site_coordinates = coordinates.copy()
    site_coordinates[snapped] = grid.coordinates(cells[snapped])
    if error_variances is None:
        error_variances = np.zeros(len(cells))
    return Sites(site_coordinates, nodes, error_variances)


def no_sites(grid: Grid) -> Sites:
    """Return an empty set of sites, for an unconditional simulation."""
    return place_on_grid(np.empty((0, grid.dimensions)), grid, snap=False)
