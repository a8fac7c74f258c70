"""The realizations of a stack, averaged over blocks of cells."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.feedback import Feedback
from ..base.parallel import slices
from ..data.grid import Grid
from ..raster.stack import Stack

_VALUES_AT_ONCE = 1 << 23


def block_grid(fine: Grid, across: int, down: int, deep: int) -> Grid:
    return replace(
        fine,
        cell_size=fine.cell_size * across,
        cell_height=float(-fine.steps[1] * down),
        z_step=fine.z_step and fine.z_step * deep,
        columns=-(-fine.columns // across),
        rows=-(-fine.rows // down),
        levels=-(-fine.levels // deep),
    )


def block_means(source: Stack, levels: slice, rows: slice, across: int, down: int, feedback: Feedback) -> np.ndarray:
    """`(realizations, block rows, block columns)`, read a few realizations at a time."""
    columns, height, means = source.grid.columns, rows.stop - rows.start, []
    for some in slices(source.realizations, _VALUES_AT_ONCE // (height * columns)):
        sums: np.ndarray | float = 0.0
        for level in range(levels.start, levels.stop):
            feedback.check()
            values = source.read(level, (rows, slice(0, columns)), some)
            if across == down == levels.stop - levels.start == 1:
                sums = np.array([values, np.ones_like(values)])
                break
            known = np.isfinite(values)
            both = np.add.reduceat(np.array([np.where(known, values, 0), known]), np.arange(0, columns, across), axis=3)
            sums = sums + np.add.reduceat(both, np.arange(0, height, down), axis=2)
        totals, counts = np.asarray(sums)
        means.append(np.divide(totals, counts, out=np.full(totals.shape, np.nan), where=counts > 0).astype(np.float32))
    return np.concatenate(means)
