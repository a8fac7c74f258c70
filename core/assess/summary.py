"""The realizations of a stack, averaged over blocks of cells."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import slices
from ..data.grid import Grid
from ..raster.stack import Stack
from ..raster.support import CELL, Block, Support

_VALUES_AT_ONCE = 1 << 23


def block_grid(fine: Grid, block: Block) -> Grid:
    """The blocks that cover `fine` from its corner. The last ones may overhang it."""
    deep, down, across = block
    return replace(
        fine,
        cell_size=fine.cell_size * across,
        cell_height=float(-fine.steps[1] * down),
        z_step=fine.z_step and fine.z_step * deep,
        columns=-(-fine.columns // across),
        rows=-(-fine.rows // down),
        levels=-(-fine.levels // deep),
        ground=None if fine.ground is None else _mean_ground(fine.ground, down, across),
    )


def _mean_ground(ground: np.ndarray, down: int, across: int) -> np.ndarray:
    """The mean of the known heights in each block of `down` rows and `across` columns."""
    known = np.isfinite(ground)
    both = np.array([np.where(known, ground, 0), known], dtype=float)
    both = np.add.reduceat(both, np.arange(0, ground.shape[1], across), axis=2)
    totals, counts = np.add.reduceat(both, np.arange(0, ground.shape[0], down), axis=1)
    return np.divide(totals, counts, out=np.full(totals.shape, np.nan), where=counts > 0)


def block_means(
    source: Stack, support: Support, levels: slice, rows: slice, block: Block, feedback: Feedback
) -> np.ndarray:
    """`(realizations, block rows, block columns)`: the means over the cells with data in one level of blocks.

    `levels` and `rows` are the source's, and begin at a block's edge. If its values are blocks themselves, each
    weighs as much as its cells with data.
    """
    _, down, across = block
    columns, height, means = source.grid.columns, rows.stop - rows.start, []
    for some in slices(source.realizations, _VALUES_AT_ONCE // (height * columns)):
        sums: np.ndarray | float = 0.0
        for level in range(levels.start, levels.stop):
            feedback.check()
            values = source.read(level, (rows, slice(0, columns)), some)
            if block == CELL:
                sums = np.array([values, np.ones_like(values)])
                break
            known = np.isfinite(values)
            both = np.array([np.where(known, values, 0), known])
            if support.mask is not None:
                both *= support.counts(level, rows)
            both = np.add.reduceat(both, np.arange(0, columns, across), axis=3)
            sums = sums + np.add.reduceat(both, np.arange(0, height, down), axis=2)
        totals, counts = np.asarray(sums)
        means.append(np.divide(totals, counts, out=np.full(totals.shape, np.nan), where=counts > 0).astype(np.float32))
    return np.concatenate(means)


def block_support(source: Stack, support: Support, block: Block, feedback: Feedback) -> Support:
    """The support of the source's blocks: its cells that have data in any realization."""
    if block == CELL and support.mask is None and support.exact:
        return support
    cells, columns, same_gaps = support.cells, slice(0, source.grid.columns), True
    deep, down, across = support.block
    mask = np.zeros((cells.levels, cells.rows, -(-cells.columns // 8)), dtype=np.uint8)
    for level in range(source.grid.levels):
        for rows in source.windows(slice(0, source.grid.rows), columns):
            feedback.progress((level + rows.start / source.grid.rows) / source.grid.levels)
            known = np.isfinite(source.read(level, (rows, columns)))
            in_any = known.any(axis=0)
            same_gaps &= np.array_equal(in_any, known.all(axis=0))
            for part in support.rows_of(rows):
                row, column = np.arange(part.start, part.stop) // down - rows.start, np.arange(cells.columns) // across
                with_value = in_any[row][:, column]
                for own in support.levels_of(level):
                    mask[own, part] = np.packbits(with_value & support.known(own, part), axis=1)
    if not same_gaps:
        feedback.warn(
            tr(
                "INPUT's realizations have different cells without data. A block stands for the cells with data in "
                "any of them, so totals over the blocks differ from those over the cells."
            )
        )
    larger = deep * block[0], down * block[1], across * block[2]
    return Support(cells, larger, mask, exact=support.exact and same_gaps)
