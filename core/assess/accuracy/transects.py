"""The semivariance that realizations give each of some pairs of cells, less the model's."""

from __future__ import annotations

import numpy as np

from ...base.feedback import Feedback
from ...fields.moments import Moments
from .survey import passes

_RULER = np.array([0, 1, 4, 9, 15, 22, 32, 34])  # marks whose differences are all distinct


def _transects(moments: Moments) -> np.ndarray:
    """Nodes on some rows of the grid, as `(rows, marks)`, that are spaced from one cell to past the range."""
    grid, generator = moments.grid, np.random.default_rng(0)
    reach = max((part.ranges[0] for part in moments.engine.variogram.structures), default=0) / grid.cell_size
    marks = np.unique(
        np.concatenate([[0, 1], np.round(_RULER / _RULER[-1] * min(max(1.5 * reach, 8), grid.columns - 1))])
    ).astype(int)
    active = np.flatnonzero(moments.kept)
    starts = generator.choice(active, int(np.clip(4e6 / grid.size, 4, 60)))
    columns = np.minimum(
        starts % grid.columns,
        generator.integers(max(grid.columns - marks[-1], 1), size=len(starts)) + grid.is_masked * grid.columns,
    )
    return (starts - starts % grid.columns + np.clip(columns, 0, max(grid.columns - 1 - marks[-1], 0)))[
        :, None
    ] + marks[marks < grid.columns]


def pair_departures(moments: Moments, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
    """For pairs along rows of the grid: their distance in cells, and their simulated less their model semivariance."""
    transects = _transects(moments)
    nodes = np.unique(transects[moments.kept[transects]])
    if not len(nodes):
        return nodes, np.empty(0)
    errors = np.hstack(
        [
            moments.simulated(batch, feedback)[0, nodes] - moments.wanted(batch, feedback)[0, nodes]
            for batch in passes(moments.grid, nodes)
        ]
    )
    first, second = (transects[:, side].ravel() for side in np.triu_indices(transects.shape[1], 1))
    kept = np.isin(first, nodes) & np.isin(second, nodes)
    lags, (first, second) = (second - first)[kept], (np.searchsorted(nodes, side[kept]) for side in (first, second))
    return lags, (errors[first, first] + errors[second, second]) / 2 - errors[first, second]
