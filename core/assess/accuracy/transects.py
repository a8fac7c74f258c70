"""How far the variogram of a simulation's realizations departs from its model, for single pairs of cells.

A simulated field is not quite stationary, so two pairs of cells at the same distance have different semivariances.
The accuracy report shows their spread. Each cell costs a row of the exact covariance, so the cells are taken on
*transects*: a few cells on a row of the grid, spaced so that their pairs give many different distances.
"""

from __future__ import annotations

import numpy as np

from ...base.feedback import Feedback
from ...fields.moments import Moments
from .survey import row_batches

_RULER = np.array([0, 1, 4, 9, 15, 22, 32, 34])  # a Golomb ruler: the differences of its marks are all distinct
# These are judgements.
_LENGTH_IN_RANGES = 1.5  # of a transect, so that it reaches the sill
_SHORTEST_LENGTH = 8  # cells
_FEWEST_TRANSECTS, _MOST_TRANSECTS = 4, 60
_WORK_LIMIT = 4e6  # transects times the grid's nodes


def pair_departures(moments: Moments, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
    """Return the distance in cells, and the simulated less the model semivariance, of pairs of cells on transects.

    Both are `(pairs,)`, for the main variable. If E is the simulated less the model covariance, the semivariance of
    the cells i and j departs by (E_ii + E_jj) / 2 - E_ij. Pairs with a cell that is not simulated are left out.
    """
    transects = _choose_transects(moments)
    nodes = np.unique(transects[moments.counted_nodes[transects]])
    if not len(nodes):
        return nodes, np.empty(0)
    # `simulated` and `prescribed`, the model's, give covariances `(variables, all nodes, batch)`, the main variable
    # first.
    errors = np.hstack(
        [
            moments.simulated(batch, feedback)[0, nodes] - moments.prescribed(batch, feedback)[0, nodes]
            for batch in row_batches(moments.grid, nodes)
        ]
    )

    west_marks, east_marks = np.triu_indices(transects.shape[1], 1)
    west_nodes = transects[:, west_marks].ravel()
    east_nodes = transects[:, east_marks].ravel()
    is_simulated = np.isin(west_nodes, nodes) & np.isin(east_nodes, nodes)
    lags = (east_nodes - west_nodes)[is_simulated]
    i = np.searchsorted(nodes, west_nodes[is_simulated])
    j = np.searchsorted(nodes, east_nodes[is_simulated])
    return lags, (errors[i, i] + errors[j, j]) / 2 - errors[i, j]


def _choose_transects(moments: Moments) -> np.ndarray:
    """Return the node numbers `(transects, marks)` of transects that run east, placed with a fixed seed.

    The marks are those of the ruler, stretched past the variogram's range where the grid allows, and two adjacent
    cells. Some of the nodes may be masked.
    """
    grid = moments.grid
    longest_range = max((structure.ranges[0] for structure in moments.engine.variogram.structures), default=0)
    range_in_cells = longest_range / grid.cell_size
    length = min(max(_LENGTH_IN_RANGES * range_in_cells, _SHORTEST_LENGTH), grid.columns - 1)
    stretched_ruler = np.round(_RULER / _RULER[-1] * length)
    marks = np.unique(np.concatenate([[0, 1], stretched_ruler])).astype(int)

    generator = np.random.default_rng(0)
    count = int(np.clip(_WORK_LIMIT / grid.size, _FEWEST_TRANSECTS, _MOST_TRANSECTS))
    drawn_nodes = generator.choice(np.flatnonzero(moments.counted_nodes), count)
    drawn_columns = drawn_nodes % grid.columns
    start_columns = drawn_columns
    if not grid.is_masked:  # under a mask, any column but the drawn one might be masked
        fitting_columns = generator.integers(max(grid.columns - marks[-1], 1), size=count)
        start_columns = np.minimum(drawn_columns, fitting_columns)
    start_columns = np.clip(start_columns, 0, max(grid.columns - 1 - marks[-1], 0))
    start_nodes = drawn_nodes - drawn_columns + start_columns
    return start_nodes[:, None] + marks[marks < grid.columns]
