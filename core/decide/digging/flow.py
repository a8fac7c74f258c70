"""Choosing the cells of a graph that gain most together: a minimum cut, found by SciPy's maximum flow.

Cells that gain are sources of flow, cells that lose are sinks, and an edge carries at most what it costs to cut. Once
no more flow fits, the best choice is the cells that can still be reached from a source (Picard, 1976).

One call of SciPy cannot be cancelled, and its time grows faster than its graph. So flow is pushed within *tiles*, which
are squares of the map with all their levels, and each round keeps what the last one pushed. A cell drops out once no
path from a source through it to a sink has room. The tiles grow from round to round, so that the seams between them
move, until no cell is left. The cut is then that of the whole graph.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from ...base.feedback import Feedback
from ...data.polygons import slices_by_cost

# SciPy counts in signed 32 bits. A quarter of their limit leaves room for what flows back along an edge, and for the
# walls around a cell.
LARGEST_CAPACITY = 1 << 29

# The cells in a tile of the first round, by timing grids of 250,000 and 2.5 million cells.
_TILE_CELLS = 15_000
_TILE_CELLS_IF_SLOW = 500  # without `has_fast_flow`
# The factor by which a tile's cells grow in each round. A judgement; with a square number, seams would stay in place.
_GROWTH = 2.5


def has_fast_flow() -> bool:
    """Return whether SciPy has Dinic's method. Before 1.8 it has only the slower one of Edmonds and Karp."""
    return np.lib.NumpyVersion(scipy.__version__) >= "1.8.0"


@dataclass(frozen=True, eq=False)
class Network:
    """Cells that gain or lose by being chosen, and edges that cost their capacity if only one end is chosen.

    All arrays are int32. Pushing flow changes the gains and the capacities in place, but not the best choice.

    Attributes
    ----------
    gains
        `(cells,)`, what choosing each cell gains; negative for a loss.
    places
        `(2, cells)`, each cell's row and column on the map.
    tails, heads
        `(edges,)`, the numbers of the cells at which each edge starts and ends.
    forward
        `(edges,)`, the capacity from tail to head, which is the cost of choosing the tail without the head.
    backward
        `(edges,)`, the same from head to tail.
    """

    gains: np.ndarray
    places: np.ndarray
    tails: np.ndarray
    heads: np.ndarray
    forward: np.ndarray
    backward: np.ndarray

    def subnetwork(self, is_kept: np.ndarray) -> Network:
        """Return the network of the cells marked in `is_kept`, numbered anew, and of the edges between them."""
        new_numbers = np.cumsum(is_kept, dtype=np.int32) - 1
        kept_edges = is_kept[self.tails] & is_kept[self.heads]
        return Network(
            gains=self.gains[is_kept],
            places=self.places[:, is_kept],
            tails=new_numbers[self.tails[kept_edges]],
            heads=new_numbers[self.heads[kept_edges]],
            forward=self.forward[kept_edges],
            backward=self.backward[kept_edges],
        )


def best_choice(network: Network, levels: int, feedback: Feedback) -> np.ndarray:
    """Return whether to choose each cell, so that the gains less the costs of the cut edges are greatest.

    Of equally good choices, the smallest is returned. The `network` has up to `levels` cells at one row and column,
    which sets the width of a tile. Its gains and capacities are overwritten.
    """
    chosen = np.zeros(len(network.gains), dtype=bool)
    undecided_cells = np.arange(len(chosen))  # the original numbers of the cells that are still in the network
    tile_cells = float(_TILE_CELLS if has_fast_flow() else _TILE_CELLS_IF_SLOW)
    progress = 0.0
    while len(undecided_cells):
        # The number of rounds is not known, and each is shorter, so each gets half of the progress that remains.
        progress_after = (1 + progress) / 2
        stage = feedback.part(progress, progress_after)
        for cells, edges, share_done in _tiles(network, tile_cells, levels):
            _push_flow(network, cells, edges)
            stage.progress(share_done)

        from_source = _reachable_cells(network, network.gains > 0, network.forward, network.backward)
        feedback.check()
        to_sink = _reachable_cells(network, network.gains < 0, network.backward, network.forward)
        chosen[undecided_cells[from_source & ~to_sink]] = True

        on_a_path = from_source & to_sink
        undecided_cells = undecided_cells[on_a_path]
        network = network.subnetwork(on_a_path)
        tile_cells *= _GROWTH
        progress = progress_after
    return chosen


def _tiles(network: Network, tile_cells: float, levels: int) -> Iterator[tuple[np.ndarray, np.ndarray, float]]:
    """Yield for each tile the numbers of its cells and of its edges, both rising, and the share of tiles done with it.

    The map is cut into squares that would hold about `tile_cells` cells if all their `levels` were in the network.
    Successive squares that hold fewer are joined into one tile. An edge between two tiles belongs to neither.
    """
    side = math.ceil(math.sqrt(tile_cells / levels))
    square_rows, square_columns = network.places // side
    square_of_cell = square_rows * (square_columns.max() + 1) + square_columns

    # `slices_by_cost` gives runs of squares that together hold at most `tile_cells`, or a fuller square alone.
    squares_per_tile = [run.stop - run.start for run in slices_by_cost(np.bincount(square_of_cell), tile_cells)]
    tile_count = len(squares_per_tile)
    tile_of_square = np.repeat(np.arange(tile_count, dtype=np.int32), squares_per_tile)
    tile_of_cell = tile_of_square[square_of_cell]
    tile_of_edge = tile_of_cell[network.tails]
    tile_of_edge[tile_of_edge != tile_of_cell[network.heads]] = tile_count  # the number of no tile

    cells_by_tile = _positions_by_label(tile_of_cell, tile_count)
    edges_by_tile = _positions_by_label(tile_of_edge, tile_count)
    for tile in range(tile_count):
        yield cells_by_tile[tile], edges_by_tile[tile], (tile + 1) / tile_count


def _positions_by_label(labels: np.ndarray, count: int) -> list[np.ndarray]:
    """Return, for each label from 0 to `count - 1`, the rising positions at which it stands in `labels`."""
    ends = np.cumsum(np.bincount(labels, minlength=count))
    return np.split(np.argsort(labels, kind="stable"), ends)[:count]


def _push_flow(network: Network, cells: np.ndarray, edges: np.ndarray) -> None:
    """Push all the flow that fits within one tile, from the cells that gain to those that lose.

    `cells` and `edges` are the tile's, by their numbers in the `network`. The network's gains and capacities are
    changed in place to what the flow leaves of them.
    """
    gains = network.gains[cells]
    gaining = np.flatnonzero(gains > 0).astype(np.int32)
    losing = np.flatnonzero(gains < 0).astype(np.int32)
    if not (len(gaining) and len(losing) and len(edges)):
        return

    numbers_in_tile = np.empty(len(network.gains), dtype=np.int32)
    numbers_in_tile[cells] = np.arange(len(cells))
    tails = numbers_in_tile[network.tails[edges]]
    heads = numbers_in_tile[network.heads[edges]]

    # Two more nodes: one source that feeds each cell its gain, and one sink that takes each cell's loss.
    source, sink = len(cells), len(cells) + 1
    starts = np.concatenate([tails, heads, np.full_like(gaining, source), losing])
    ends = np.concatenate([heads, tails, gaining, np.full_like(losing, sink)])
    capacities = np.concatenate([network.forward[edges], network.backward[edges], gains[gaining], -gains[losing]])
    result = maximum_flow(csr_matrix((capacities, (starts, ends)), shape=(sink + 1, sink + 1)), source, sink)

    # The result's total may have overflowed, so only the flows along single edges are read.
    flow_matrix = result.flow if hasattr(result, "flow") else result.residual  # its name in an old SciPy
    flows = np.asarray(flow_matrix[tails, heads]).ravel()
    network.forward[edges] -= flows
    network.backward[edges] += flows
    outflow = np.bincount(tails, flows, len(cells)) - np.bincount(heads, flows, len(cells))
    network.gains[cells] -= outflow.astype(np.int32)


def _reachable_cells(network: Network, is_origin: np.ndarray, forward: np.ndarray, backward: np.ndarray) -> np.ndarray:
    """Return whether each cell is marked in `is_origin`, or can be reached from one that is.

    An edge can be passed from tail to head where `forward` is above zero, and from head to tail where `backward` is.
    With the network's two capacities swapped, this gives the cells from which an origin can be reached.
    """
    root = len(is_origin)  # one more node, which leads to all origins, so that one search will do
    origins = np.flatnonzero(is_origin).astype(np.int32)
    open_forward, open_backward = forward > 0, backward > 0
    starts = np.concatenate([network.tails[open_forward], network.heads[open_backward], np.full_like(origins, root)])
    ends = np.concatenate([network.heads[open_forward], network.tails[open_backward], origins])
    graph = csr_matrix((np.ones(len(starts), dtype=bool), (starts, ends)), shape=(root + 1, root + 1))

    is_reached = np.zeros(root + 1, dtype=bool)
    is_reached[breadth_first_order(graph, root, return_predecessors=False)] = True
    return is_reached[:root]
