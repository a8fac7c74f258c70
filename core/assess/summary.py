"""Averaging the realizations of a *stack*, a raster file of them, over blocks of cells.

A `Block` is the number of levels, rows and columns in one block. A block at the edge of the mask or of the grid has
fewer cells with data than one inside, and later totals must allow for that. So the means go with a *support*: a
record of the original grid, and of which of its cells had data. The source may itself be a stack of blocks, whose
support then weighs its values. A support's `mask` has a bit for each original cell, or is `None` if all have data.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import divide_up, slices
from ..data.grid import Grid
from ..raster.stack import Stack
from ..raster.support import CELL, Block, Support

_VALUES_AT_ONCE = 1 << 23  # 32 MB in Float32; a judgement, which bounds the memory


def block_grid(fine: Grid, block: Block) -> Grid:
    """Return the grid of the blocks that cover the grid `fine` from its corner. The last ones may overhang it."""
    block_levels, block_rows, block_columns = block
    return replace(
        fine,
        cell_size=fine.cell_size * block_columns,
        cell_height=float(-fine.steps[1] * block_rows),
        z_step=None if fine.z_step is None else fine.z_step * block_levels,
        columns=divide_up(fine.columns, block_columns),
        rows=divide_up(fine.rows, block_rows),
        levels=divide_up(fine.levels, block_levels),
        ground=None if fine.ground is None else _mean_ground(fine.ground, block),
    )


def block_means(
    source: Stack, support: Support, levels: slice, rows: slice, block: Block, feedback: Feedback
) -> np.ndarray:
    """Return the means over the cells with data in one level of blocks, as `(realizations, rows, columns)` of blocks.

    `levels` are the source's levels that make up that level of blocks, and `rows` are rows of the source that begin at
    a block's edge. `support` is the source's: if its values are blocks themselves, each weighs as much as its cells
    with data. A block without data is NaN.
    """
    columns = source.grid.columns
    values_per_realization = (rows.stop - rows.start) * columns
    means = []
    for realizations in slices(source.realizations, _VALUES_AT_ONCE // values_per_realization):
        sums: np.ndarray | float = 0.0  # of the weighted values, and of the weights
        for level in range(levels.start, levels.stop):
            feedback.check()
            values = source.read(level, (rows, slice(0, columns)), realizations)
            if block == CELL:  # each value is its own mean
                sums = np.array([values, np.ones_like(values)])
                break
            has_data = np.isfinite(values)
            terms = np.array([np.where(has_data, values, 0), has_data])
            if support.mask is not None:
                terms *= support.counts(level, rows)  # the cells with data under each value
            terms = _block_sums(terms, block)
            sums = sums + terms
        totals, weights = np.asarray(sums)
        means.append(_means(totals, weights).astype(np.float32))
    return np.concatenate(means)


def block_support(source: Stack, support: Support, block: Block, feedback: Feedback) -> Support:
    """Return the support of the blocks that are made from `source`, whose own support is `support`.

    A cell counts if it has data in any realization. If the realizations differ in that, it warns, and the result is
    marked as not exact.
    """
    if block == CELL and support.mask is None and support.exact:
        return support
    cells = support.cells
    source_levels, source_rows, source_columns = support.block  # the cells in each of the source's values
    all_columns = slice(0, source.grid.columns)
    column_in_source = np.arange(cells.columns) // source_columns
    mask = np.zeros((cells.levels, cells.rows, divide_up(cells.columns, 8)), dtype=np.uint8)  # a bit for each cell
    same_gaps = True
    for level in range(source.grid.levels):
        for rows in source.windows(slice(0, source.grid.rows), all_columns):
            feedback.progress((level + rows.start / source.grid.rows) / source.grid.levels)
            has_data = np.isfinite(source.read(level, (rows, all_columns)))
            ever_has_data = has_data.any(axis=0)
            same_gaps &= np.array_equal(ever_has_data, has_data.all(axis=0))
            for cell_rows in support.rows_of(rows):
                row_in_window = np.arange(cell_rows.start, cell_rows.stop) // source_rows - rows.start
                under_a_value = ever_has_data[row_in_window][:, column_in_source]
                for cell_level in support.levels_of(level):
                    counted = under_a_value & support.cells_with_data(cell_level, cell_rows)
                    mask[cell_level, cell_rows] = np.packbits(counted, axis=1)
    if not same_gaps:
        text = tr(
            "INPUT's realizations have different cells without data. A block stands for the cells with data in "
            "any of them, so totals over the blocks differ from those over the cells. Use INPUT itself for totals."
        )
        feedback.warn(text)
    block_in_cells = source_levels * block[0], source_rows * block[1], source_columns * block[2]
    return Support(cells, block_in_cells, mask, exact=support.exact and same_gaps)


def _mean_ground(ground: np.ndarray, block: Block) -> np.ndarray:
    """Return the mean of the known heights of `ground` `(rows, columns)` over each block, or NaN if none is known."""
    is_known = np.isfinite(ground)
    totals, counts = _block_sums(np.array([np.where(is_known, ground, 0), is_known], dtype=float), block)
    return _means(totals, counts)


def _block_sums(values: np.ndarray, block: Block) -> np.ndarray:
    """Sum `values` `(..., rows, columns)` over the rows and the columns of each block."""
    _, block_rows, block_columns = block
    rows, columns = values.shape[-2:]
    row_sums = np.add.reduceat(values, np.arange(0, columns, block_columns), axis=-1)
    return np.add.reduceat(row_sums, np.arange(0, rows, block_rows), axis=-2)


def _means(totals: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return `totals / weights`, with NaN where there is no weight."""
    return np.divide(totals, weights, out=np.full(totals.shape, np.nan), where=weights > 0)
