"""The blocks of a stack, in bounded memory.

A stack is stored level by level, but a layered mesh wants whole columns of blocks, and most formats want to know the
number of blocks first. So the figures are computed into a scratch file, and read back in slabs of whole columns.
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
from ...raster.reading import opened
from ...raster.stack import Stack
from ...raster.support import CELL, Support
from .figures import AmountFigures, ClassFigures

_BLOCKS_AT_ONCE = 1 << 16  # a judgement: as text they take some tens of megabytes
_VALUES_AT_ONCE = 1 << 24  # with their copies on the way, about 400 MB
_FIGURE_BYTES = 4


@dataclass(frozen=True, eq=False)
class Slab:
    """Some rows of the grid, with all their levels. `figures` is `(rows, columns, levels, figures)`, NaN without data.

    Its blocks are those with data. They are listed row by row, and from the top down in each column.
    """

    grid: Grid
    first_row: int
    figures: np.ndarray

    @cached_property
    def has_data(self) -> np.ndarray:
        return ~np.isnan(self.figures[..., 0])

    @cached_property
    def indices(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The row, column and level of each block in the grid."""
        rows, columns, levels = np.nonzero(self.has_data)
        return rows + self.first_row, columns, levels

    @property
    def values(self) -> np.ndarray:
        """`(blocks, figures)`."""
        return self.figures[self.has_data]


def places(grid: Grid, rows: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The x and y at so many rows and columns from the grid's corner."""
    return grid.west + columns * grid.steps[0], grid.north + rows * grid.steps[1]


def true_heights(grid: Grid, rows: np.ndarray, columns: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """The heights at so many `levels` below the top of the grid, in the given cells. Depths hang from any ground."""
    heights = grid.top - levels * (grid.z_step or 0.0)
    if grid.in_depths and grid.ground is not None:
        return heights + grid.ground[rows, columns].astype(float)
    return heights


@dataclass(frozen=True, eq=False)
class BlockModel:
    """The figures with these `names` for `count` blocks. With a `legend`, the first figure is the code of a class."""

    grid: Grid
    names: list[str]
    legend: Legend | None
    count: int
    scratch: BinaryIO  # Float32 `(levels, rows, columns, figures)`

    @classmethod
    def of(
        cls, stack: Stack, figures: AmountFigures | ClassFigures, scratch: BinaryIO, feedback: Feedback
    ) -> BlockModel:
        """A stack that was averaged to blocks gets the figure `share`: the part of each block that has data."""
        grid, support = stack.grid, Support.of(stack, feedback)
        has_shares = support.block != CELL
        names = [*figures.names, "share"] if has_shares else figures.names
        is_placed = _placed_cells(grid, feedback)
        count = unplaced = incomplete = 0
        for level, rows, values in _windows(stack):
            is_known = np.isfinite(values)
            is_complete = is_known.all(axis=0)
            kept = is_complete & is_placed[rows]
            count += np.count_nonzero(kept)
            unplaced += np.count_nonzero(is_complete & ~kept)
            incomplete += np.count_nonzero(is_known.any(axis=0) & ~is_complete)
            window = np.full((*kept.shape, len(names)), np.nan, dtype=np.float32)
            if kept.any():
                window[kept, : len(figures.names)] = figures.of(values[:, kept], feedback).T
            if has_shares:
                window[kept, -1] = support.counts(level, rows)[kept] / np.prod(support.block)
            scratch.write(window.tobytes())
            feedback.progress((level + rows.stop / grid.rows) / grid.levels)
        _warn_of_left_out(unplaced, incomplete, feedback)
        if not count:
            raise InputError(tr("INPUT has no block with data. Check its mask and its ground."))
        if has_shares:
            feedback.note(tr("Blocks at an edge are partly without data. Multiply each volume by its 'share'."))
        return cls(grid, names, stack.legend, int(count), scratch)

    def slabs(self, feedback: Feedback) -> Iterator[Slab]:
        """Those that hold any block, from north to south."""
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
    """Each level's runs of rows from north to south, with their values `(realizations, rows, columns)`.

    A file of thousands of bands is slow to open and to address. So small levels are read several at a time.
    """
    grid, columns = stack.grid, slice(0, stack.grid.columns)
    runs = list(stack.windows(slice(0, grid.rows), columns))
    levels_at_once = _VALUES_AT_ONCE // (stack.realizations * grid.rows * grid.columns)
    for levels in slices(grid.levels, levels_at_once if len(runs) == 1 else 1):
        numbers = range(levels.start, levels.stop)
        bands = [realization * grid.levels + level for level in numbers for realization in range(stack.realizations)]
        for rows in runs:
            stored = rows if stack.stored_rows > 0 else slice(grid.rows - rows.stop, grid.rows - rows.start)
            with opened(stack.path, "INPUT") as dataset:
                values = dataset.read(bands, (stored, columns))[:, :: stack.stored_rows].astype(np.float32)
            for level, level_values in zip(numbers, np.split(values, len(numbers))):
                yield level, rows, level_values


def _placed_cells(grid: Grid, feedback: Feedback) -> np.ndarray:
    """Where the blocks can be given a z, `(rows, columns)`."""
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


def _warn_of_left_out(unplaced: int, incomplete: int, feedback: Feedback) -> None:
    if unplaced:
        text = tr(
            "{count} blocks lie where the height of the ground is unknown. They are left out, so totals are too low. "
            "Simulate with a GROUND that covers the grid."
        )
        feedback.warn(text.format(count=unplaced))
    if incomplete:
        text = tr(
            "{count} blocks have a value in some realizations and none in others, and are left out. If NoData means "
            "zero there, fill it first."
        )
        feedback.warn(text.format(count=incomplete))
