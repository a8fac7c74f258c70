"""The blocks of a stack, in bounded memory.

A *stack* is a raster of realizations. Each of its cells with data becomes a *block*, whose *figures* are statistics
over the realizations, such as the mean.

A stack is stored level by level, but a layered mesh wants whole columns of blocks, and most formats want to know the
number of blocks first. So the figures are computed into a scratch file, and read back in *slabs*: some rows of the
grid, with all their levels.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import BinaryIO

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.parallel import slices
from ...data.grid import Grid
from ...raster.legend import Legend
from ...raster.reading import open_raster
from ...raster.stack import Stack
from ...raster.support import CELL, Support
from .figures import AmountFigures, ClassFigures

_BLOCKS_AT_ONCE = 1 << 16  # a judgement: as text they take some tens of megabytes
_VALUES_AT_ONCE = 1 << 24  # a judgement: with their copies on the way they take about 400 MB
_FIGURE_BYTES = np.dtype(np.float32).itemsize


@dataclass(frozen=True, eq=False)
class Slab:
    """Some rows of `grid`, from `first_row` on, with all their levels.

    `figures` is `(rows, columns, levels, figures)`, with NaN where there is no data. The slab's blocks are its cells
    with data. They are listed row by row, and from the top down in each column.
    """

    grid: Grid
    first_row: int
    figures: np.ndarray

    @cached_property
    def has_data(self) -> np.ndarray:
        """Whether each cell is a block, `(rows, columns, levels)`."""
        return ~np.isnan(self.figures[..., 0])

    @cached_property
    def indices(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The row, column and level of each block in the grid."""
        rows, columns, levels = np.nonzero(self.has_data)
        return rows + self.first_row, columns, levels

    @property
    def values(self) -> np.ndarray:
        """The figures of each block, `(blocks, figures)`."""
        return self.figures[self.has_data]


def map_coordinates(grid: Grid, rows: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the x and y at so many rows and columns from the grid's north-west corner. Add 0.5 for a cell's centre."""
    return grid.west + columns * grid.steps[0], grid.north + rows * grid.steps[1]  # the step in y is negative


def true_heights(grid: Grid, rows: np.ndarray, columns: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Return the heights at so many `levels` below the top of the grid, in the cells with these `rows` and `columns`.

    Level 0 is the top face, and 0.5 the centre of the highest block. If the grid's levels are depths, they hang from
    the ground, or from a height of 0 if the ground is not known.
    """
    heights = grid.top - levels * (grid.z_step or 0.0)
    if grid.in_depths and grid.ground is not None:
        return heights + grid.ground[rows, columns].astype(float)
    return heights


@dataclass(frozen=True, eq=False)
class BlockModel:
    """The figures of all blocks of a stack, held in a scratch file."""

    grid: Grid
    names: list[str]  # of the figures
    legend: Legend | None  # of a stack of classes, whose first figure is the code of a class; `None` for amounts
    count: int  # of the blocks
    scratch: BinaryIO  # Float32 `(levels, rows, columns, figures)`, with NaN where there is no block

    @classmethod
    def of(
        cls, stack: Stack, figures: AmountFigures | ClassFigures, scratch: BinaryIO, feedback: Feedback
    ) -> BlockModel:
        """Compute the `figures` of `stack` into `scratch`, an empty file that must stay open for writing and reading.

        A cell becomes a block if it has a value in every realization, and its height can be told. A stack that was
        averaged from smaller cells also gets the figure `share`: the part of each block that has data. Raises
        `InputError` if there is no block.
        """
        grid = stack.grid
        support = Support.of(stack, feedback)
        has_shares = support.block != CELL  # the levels, rows and columns of cells in a block; CELL is (1, 1, 1)
        names = [*figures.names, "share"] if has_shares else figures.names
        has_height = _cells_with_height(grid, feedback)

        block_count = unplaced_count = incomplete_count = 0
        for level, rows, values in _windows(stack):
            has_value = np.isfinite(values)
            is_complete = has_value.all(axis=0)
            is_block = is_complete & has_height[rows]
            block_count += np.count_nonzero(is_block)
            unplaced_count += np.count_nonzero(is_complete & ~is_block)
            incomplete_count += np.count_nonzero(has_value.any(axis=0) & ~is_complete)

            window = np.full((*is_block.shape, len(names)), np.nan, dtype=np.float32)
            if is_block.any():
                window[is_block, : len(figures.names)] = figures.of(values[:, is_block], feedback).T
            if has_shares:
                window[is_block, -1] = support.counts(level, rows)[is_block] / np.prod(support.block)
            scratch.write(window.tobytes())
            feedback.progress((level + rows.stop / grid.rows) / grid.levels)

        _warn_of_left_out(unplaced_count, incomplete_count, feedback)
        if not block_count:
            raise InputError(tr("INPUT has no block with data. Check its mask and its ground."))
        if has_shares:
            feedback.note(tr("Blocks at an edge are partly without data. Multiply each volume by its 'share'."))
        return cls(grid=grid, names=names, legend=stack.legend, count=int(block_count), scratch=scratch)

    def slabs(self, feedback: Feedback) -> Iterator[Slab]:
        """Yield the slabs that hold any block, from north to south. Each takes one read from each level of the file."""
        grid = self.grid
        row_bytes = grid.columns * len(self.names) * _FIGURE_BYTES
        for rows in slices(grid.rows, _BLOCKS_AT_ONCE // (grid.columns * grid.levels)):
            levels = []
            for level in range(grid.levels):
                self.scratch.seek((level * grid.rows + rows.start) * row_bytes)
                stored = np.frombuffer(self.scratch.read((rows.stop - rows.start) * row_bytes), dtype=np.float32)
                levels.append(stored.reshape(-1, grid.columns, len(self.names)))
            slab = Slab(grid, rows.start, np.stack(levels, axis=2))
            if slab.has_data.any():
                yield slab
            feedback.progress(rows.stop / grid.rows)


def _windows(stack: Stack) -> Iterator[tuple[int, slice, np.ndarray]]:
    """Yield the whole stack in windows: a level, some whole rows, and their values `(realizations, rows, columns)`.

    The levels come from the top down, and the rows of each from north to south.

    A file of thousands of bands is slow to open and to address. So small levels are read several at a time.
    """
    grid = stack.grid
    columns = slice(0, grid.columns)
    row_windows = list(stack.windows(slice(0, grid.rows), columns))
    levels_at_once = 1
    if len(row_windows) == 1:
        levels_at_once = _VALUES_AT_ONCE // (stack.realizations * grid.rows * grid.columns)
    row_step = stack.row_step  # -1 if the file runs from south to north

    for chunk in slices(grid.levels, levels_at_once):
        levels = range(chunk.start, chunk.stop)
        bands = []
        for level in levels:
            bands += [realization * grid.levels + level for realization in range(stack.realizations)]
        for rows in row_windows:
            file_rows = rows if row_step > 0 else slice(grid.rows - rows.stop, grid.rows - rows.start)
            with open_raster(stack.path, "INPUT") as dataset:
                values = dataset.read(bands, (file_rows, columns))[:, ::row_step].astype(np.float32)
            for level, level_values in zip(levels, np.split(values, len(levels))):
                yield level, rows, level_values


def _cells_with_height(grid: Grid, feedback: Feedback) -> np.ndarray:
    """Return where blocks can be given a z, `(rows, columns)`, and tell the user how any depths become heights.

    That is everywhere, unless the levels are depths below a ground that has gaps.
    """
    if grid.in_depths and grid.ground is not None:
        feedback.note(tr("The levels are depths. Each block is placed at its true height, under the ground."))
        return np.isfinite(grid.ground)
    if grid.in_depths:
        text = tr(
            "INPUT is in depths, and does not know the ground. So z is minus the depth, as under flat ground at 0. "
            "For true heights, simulate with GROUND."
        )
        feedback.warn(text)
    return np.ones((grid.rows, grid.columns), dtype=bool)


def _warn_of_left_out(unplaced_count: int, incomplete_count: int, feedback: Feedback) -> None:
    """Warn of the cells with values that became no blocks: those without a height, and those sometimes empty."""
    if unplaced_count:
        text = tr(
            "{count} blocks lie where the height of the ground is unknown. They are left out, so totals are too low. "
            "Simulate with a GROUND that covers the grid."
        )
        feedback.warn(text.format(count=unplaced_count))
    if incomplete_count:
        text = tr(
            "{count} blocks have a value in some realizations and none in others, and are left out. If NoData means "
            "zero there, fill it first."
        )
        feedback.warn(text.format(count=incomplete_count))
