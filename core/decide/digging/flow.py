"""The minimum cut of a graph of cells, by SciPy's maximum flow.

One call of SciPy cannot be cancelled, and its time grows faster than its graph. So flow is pushed tile by tile, and
each round keeps what the last one pushed. A cell drops out once no path through it has room. The tiles grow, so that
their seams move, until no cell is left. The cut is then that of the whole graph.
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
from ...data.polygons import batches

LARGEST_CAPACITY = 1 << 29
"""SciPy counts in 32 bits. This leaves room for what flows back along an edge, and for the walls around a cell."""

# The cells in a tile of the first round, by timing grids of 250,000 and 2.5 million cells.
_TILE_CELLS, _TILE_CELLS_IF_SLOW = 15_000, 500
_GROWTH = 2.5  # of a tile's cells from round to round; no square number, or the seams would stay in place


def has_fast_flow() -> bool:
    """Whether SciPy has Dinic's method. Before 1.8 it has only that of Edmonds and Karp."""
    return np.lib.NumpyVersion(scipy.__version__) >= "1.8.0"


@dataclass(frozen=True, eq=False)
class Network:
    """Cells that gain or lose by being chosen, and edges that cost their capacity if only one end is chosen.

    Choosing `tails[k]` without `heads[k]` costs `forward[k]`, and the reverse costs `backward[k]`. `places` has each
    cell's row and column, `(2, cells)`. Pushing flow changes the gains and the capacities, but not the best choice.
    """

    gains: np.ndarray
    places: np.ndarray
    tails: np.ndarray
    heads: np.ndarray
    forward: np.ndarray
    backward: np.ndarray

    def part(self, kept: np.ndarray) -> Network:
        """The network of the cells that are `kept`, and of the edges between them."""
        numbers = np.cumsum(kept, dtype=np.int32) - 1
        edges = kept[self.tails] & kept[self.heads]
        ends = numbers[self.tails[edges]], numbers[self.heads[edges]]
        return Network(self.gains[kept], self.places[:, kept], *ends, self.forward[edges], self.backward[edges])


def best_choice(network: Network, levels: int, feedback: Feedback) -> np.ndarray:
    """Return which cells to choose for the greatest gain.

    The `network` is used up. It has up to `levels` cells in one place.
    """
    chosen = np.zeros(len(network.gains), dtype=bool)
    open_cells = np.arange(len(chosen))
    tile_cells = float(_TILE_CELLS if has_fast_flow() else _TILE_CELLS_IF_SLOW)
    done = 0.0
    while len(open_cells):
        stage = feedback.part(done, (1 + done) / 2)  # the number of rounds is not known, and each is shorter
        for cells, edges, share in _tiles(network, tile_cells, levels):
            _push(network, cells, edges)
            stage.progress(share)
        supplied = _reached(network, network.gains > 0, network.forward, network.backward)
        feedback.check()
        drained = _reached(network, network.gains < 0, network.backward, network.forward)
        chosen[open_cells[supplied & ~drained]] = True
        on_a_path = supplied & drained
        open_cells, network = open_cells[on_a_path], network.part(on_a_path)
        tile_cells *= _GROWTH
        done = (1 + done) / 2
    return chosen


def _tiles(network: Network, tile_cells: float, levels: int) -> Iterator[tuple[np.ndarray, np.ndarray, float]]:
    """The cells of each tile in rising order, its edges, and the share done after it. Sparse tiles are joined."""
    side = math.ceil(math.sqrt(tile_cells / levels))
    rows, columns = network.places // side
    tiles = rows * (columns.max() + 1) + columns
    counts = np.bincount(tiles)
    runs = list(batches(counts, tile_cells))
    joined = np.repeat(np.arange(len(runs), dtype=np.int32), [run.stop - run.start for run in runs])[tiles]
    of_edges = joined[network.tails]
    of_edges[of_edges != joined[network.heads]] = len(runs)  # those across a seam belong to none
    for number, (cells, edges) in enumerate(zip(_groups(joined, len(runs)), _groups(of_edges, len(runs)))):
        yield cells, edges, (number + 1) / len(runs)


def _groups(labels: np.ndarray, count: int) -> list[np.ndarray]:
    """The positions of each label below `count`."""
    ends = np.cumsum(np.bincount(labels, minlength=count))
    return np.split(np.argsort(labels, kind="stable"), ends)[:count]


def _push(network: Network, cells: np.ndarray, edges: np.ndarray) -> None:
    """Push all the flow that fits along the `edges`, from those of the `cells` that gain to those that lose."""
    gains = network.gains[cells]
    gaining, losing = (np.flatnonzero(side).astype(np.int32) for side in (gains > 0, gains < 0))
    if not (len(gaining) and len(losing) and len(edges)):
        return
    numbers = np.empty(len(network.gains), dtype=np.int32)
    numbers[cells] = np.arange(len(cells))
    tails, heads = numbers[network.tails[edges]], numbers[network.heads[edges]]
    source, sink = len(cells), len(cells) + 1
    starts = np.concatenate([tails, heads, np.full_like(gaining, source), losing])
    ends = np.concatenate([heads, tails, gaining, np.full_like(losing, sink)])
    capacities = np.concatenate([network.forward[edges], network.backward[edges], gains[gaining], -gains[losing]])
    result = maximum_flow(csr_matrix((capacities, (starts, ends)), shape=(sink + 1, sink + 1)), source, sink)
    # The result's total may have overflowed, so only the flows along single edges are read.
    flows = result.flow if hasattr(result, "flow") else result.residual
    along = np.asarray(flows[tails, heads]).ravel()
    network.forward[edges] -= along
    network.backward[edges] += along
    outflow = np.bincount(tails, along, len(cells)) - np.bincount(heads, along, len(cells))
    network.gains[cells] -= outflow.astype(np.int32)


def _reached(network: Network, origins: np.ndarray, forward: np.ndarray, backward: np.ndarray) -> np.ndarray:
    """Which cells a path from any of the `origins` reaches, along edges whose capacity is above zero."""
    root, first = len(origins), np.flatnonzero(origins).astype(np.int32)
    along, against = forward > 0, backward > 0
    starts = np.concatenate([network.tails[along], network.heads[against], np.full_like(first, root)])
    ends = np.concatenate([network.heads[along], network.tails[against], first])
    graph = csr_matrix((np.ones(len(starts), dtype=bool), (starts, ends)), shape=(root + 1, root + 1))
    reached = np.zeros(root + 1, dtype=bool)
    reached[breadth_first_order(graph, root, return_predecessors=False)] = True
    return reached[:root]
