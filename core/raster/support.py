"""The support of a stack's values: the cells that each value stands for.

A stack is a raster of realizations. In a simulation's stack each value is one cell's. In a stack from `summarize` it
may be the mean over a block of cells, and a block at the edge of the mask or of the grid has fewer cells with data than
one inside. Totals would be too high if it counted whole. So a stack of blocks records, in its metadata, which of the
cells that it was averaged from had data. That record is a mask with one bit for each cell.

Two grids meet here: the coarse one of the stack's blocks, and the fine one of the cells. Each has levels, rows and
columns, and the docstrings say whose are meant.

The tag `CONDSIM_FORMAT` marks condsim's rasters. A grid's `corner` is its north-western one, and its `steps` are the
changes in x, y and z from one column, row and level to the next, so the last two are negative.
"""

from __future__ import annotations

import base64
import json
import math
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import divide_up, slices
from ..data.grid import Grid
from .stack import Stack

Block = tuple[int, int, int]
"""The numbers of levels, rows and columns of cells in a block."""

CELL: Block = (1, 1, 1)  # the block that is a single cell
_TAG = "BLOCK_CELLS"
_CORNER_ROUNDING = 1e-6  # of a block: corners this close are the same; a judgement
_CELLS_AT_ONCE = 1 << 20  # this bounds the memory; a judgement


def block_tags(grid: Grid) -> dict[str, str]:
    """Return the metadata that gives the size of a grid's blocks in map units.

    `BLOCK_SIZE` is one number, or `width,length` for blocks that are not square. In 3D there is `BLOCK_HEIGHT` too.
    """
    sizes = [f"{abs(step):.12g}" for step in grid.steps]
    width, length = sizes[:2]
    tags = {"BLOCK_SIZE": width if width == length else f"{width},{length}"}
    if grid.dimensions == 3:
        tags["BLOCK_HEIGHT"] = sizes[2]
    return tags


def _mask_shape(levels: int, rows: int, columns: int) -> tuple[int, int, int]:
    """Return the shape in bytes of a mask with a bit for each cell, whose rows are padded to whole bytes."""
    return levels, rows, divide_up(columns, 8)


@dataclass(frozen=True, eq=False)
class Support:
    """The cells under a stack, each of whose values is the mean over the cells with data in one block.

    Attributes
    ----------
    cells
        The fine grid. For a stack of cells it is the stack's own.
    block
        The numbers of levels, rows and columns of cells in a whole block.
    mask
        `(levels, rows, bytes)` of the cells, with a bit set for each cell that has data. With `None`, all have.
    origin
        The mask's row and column at which `cells` begins. It is not (0, 0) if the stack has been clipped.
    exact
        False if cells may count as having data although they had none.
    """

    cells: Grid
    block: Block = CELL
    mask: np.ndarray | None = None
    origin: tuple[int, int] = (0, 0)
    exact: bool = True

    @classmethod
    def of(cls, stack: Stack, feedback: Feedback) -> Support:
        """Return the support that a stack's metadata records. A stack without blocks is its own support.

        If the record is missing or no longer fits the stack, each block counts as one whole cell, with a warning.
        """
        tags = stack.tags
        if "CONDSIM_FORMAT" not in tags:
            return cls(stack.grid)
        if _TAG not in tags and "BLOCK_SIZE" not in tags:
            # Only a summary from 0.1.0 lacks both of the next two tags, and it does not say whether it holds blocks.
            if "CONDSIM_VERSION" in tags or "SETTINGS" in tags:
                return cls(stack.grid)
            text = tr(
                "INPUT was summarized by condsim 0.1.0, so blocks that are partly without data may count whole. "
                "Summarize the simulation's stack again to cure this."
            )
            feedback.warn(text)
            return cls(stack.grid, exact=False)

        try:
            support = cls._from_record(tags[_TAG], stack.grid)
        except (KeyError, TypeError, ValueError, OverflowError, zlib.error):
            support = None
        if support is None or not support._covers_values_of(stack, feedback):
            text = tr(
                "INPUT's blocks no longer match its record of their cells, as after resampling, so blocks that "
                "are partly without data count whole. Summarize the simulation's stack again to cure this."
            )
            feedback.warn(text)
            return cls(stack.grid, exact=False)
        if not support.exact:
            text = tr(
                "INPUT's blocks were made from a stack that does not show exactly which cells have data, so "
                "totals and tonnages may be too high. Use the stack of cells for exact ones."
            )
            feedback.warn(text)
        return support

    @classmethod
    def _from_record(cls, text: str, grid: Grid) -> Support | None:
        """Return the support that the JSON `text` from `tags` records, for a stack whose blocks lie on `grid`.

        Return `None` unless that grid is the recorded one, or a part of it that was clipped along the blocks' edges. A
        damaged record raises whatever error its parsing meets.
        """
        record = json.loads(text)
        block_levels, block_rows, block_columns = map(int, record["block"])
        cell_levels, cell_rows, cell_columns = map(int, record["shape"])
        if min(block_levels, block_rows, block_columns) < 1 or divide_up(cell_levels, block_levels) != grid.levels:
            return None
        first_block = _first_block(grid, record["corner"], record["steps"])
        if first_block is None:
            return None

        # The cells from the grid's corner to the end of the mask must reach into the grid's last row and column.
        origin = first_block[0] * block_rows, first_block[1] * block_columns
        rows_left = cell_rows - origin[0]
        columns_left = cell_columns - origin[1]
        if rows_left <= (grid.rows - 1) * block_rows or columns_left <= (grid.columns - 1) * block_columns:
            return None

        shape = _mask_shape(cell_levels, cell_rows, cell_columns)
        # Unpacking stops at one byte too many, so that a damaged record fails to reshape and cannot fill the memory.
        mask_bytes = zlib.decompressobj().decompress(base64.b64decode(record["mask"]), math.prod(shape) + 1)
        cells = replace(
            grid,
            cell_size=grid.cell_size / block_columns,
            cell_height=float(-grid.steps[1] / block_rows),
            z_step=None if grid.z_step is None else grid.z_step / block_levels,
            columns=min(columns_left, grid.columns * block_columns),
            rows=min(rows_left, grid.rows * block_rows),
            levels=cell_levels,
            ground=None,
        )
        return cls(
            cells,
            block=(block_levels, block_rows, block_columns),
            mask=np.frombuffer(mask_bytes, dtype=np.uint8).reshape(shape),
            origin=origin,
            exact=bool(record["exact"]),
        )

    def _covers_values_of(self, stack: Stack, feedback: Feedback) -> bool:
        """Return whether every block with a value in the first realization has cells with data.

        That fails if another tool has filled the stack's gaps.
        """
        grid = stack.grid
        for level in range(grid.levels):
            for rows in slices(grid.rows, _CELLS_AT_ONCE // grid.columns):
                feedback.check()
                values = stack.read(level, (rows, slice(0, grid.columns)), realizations=slice(0, 1))[0]
                if np.any(np.isfinite(values) & (self.counts(level, rows) == 0)):
                    return False
        return True

    def tags(self, grid: Grid) -> dict[str, str]:
        """Return the metadata that records this support on a stack whose blocks lie on `grid`; none without a mask.

        The `origin` is not recorded, so it must be (0, 0).
        """
        if self.mask is None:
            return {}
        record = {
            "block": self.block,
            "shape": (self.cells.levels, self.cells.rows, self.cells.columns),
            "corner": grid.corner[:2].tolist(),
            "steps": grid.steps[:2].tolist(),
            "exact": self.exact,
            "mask": base64.b64encode(zlib.compress(self.mask.tobytes())).decode("ascii"),
        }
        return {_TAG: json.dumps(record)}

    def on_result(self, blocks: Grid, result: Grid) -> Support | None:
        """Return the support of a map on the grid `result`, which was computed from this stack on the grid `blocks`.

        It is `None` without a mask, or unless the result lies on those blocks or on a part of them. A computation may
        give a value to a block without data, so such a block counts whole.
        """
        if self.mask is None:
            return None
        # Reading the record back for the result's grid both checks that grid and clips the support to it.
        record = self._with_own_mask(blocks, fill_empty_blocks=False).tags(blocks)[_TAG]
        clipped = self._from_record(record, result)
        if clipped is None:
            return None
        return clipped._with_own_mask(result, fill_empty_blocks=True)

    def _with_own_mask(self, grid: Grid, fill_empty_blocks: bool) -> Support:
        """Return this support with a new mask of just its `cells`, so that its `origin` is (0, 0).

        `grid` is that of the blocks. With `fill_empty_blocks`, a block without any data gets all of its cells.
        """
        cells = self.cells
        _, block_rows, block_columns = self.block
        mask = np.zeros(_mask_shape(cells.levels, cells.rows, cells.columns), dtype=np.uint8)
        block_of_column = np.arange(cells.columns) // block_columns
        all_rows = slice(0, grid.rows)
        for level in range(grid.levels):
            block_is_filled = (self.counts(level, all_rows) == 0) & fill_empty_blocks
            for cell_rows in self.rows_of(all_rows):
                block_of_row = np.arange(cell_rows.start, cell_rows.stop) // block_rows
                cell_is_filled = block_is_filled[block_of_row][:, block_of_column]
                for cell_level in self.levels_of(level):
                    has_data = self.cells_with_data(cell_level, cell_rows) | cell_is_filled
                    mask[cell_level, cell_rows] = np.packbits(has_data, axis=1)
        return replace(self, mask=mask, origin=(0, 0))

    def shares(self, grid: Grid) -> np.ndarray:
        """Return the share of a whole block's cells that have data, `(levels, rows, columns)` on the blocks' `grid`."""
        counts = [self.counts(level, slice(0, grid.rows)) for level in range(grid.levels)]
        return np.array(counts) / math.prod(self.block)

    def levels_of(self, level: int) -> range:
        """Return the cells' levels that make up one `level` of blocks. The lowest level of blocks may have fewer."""
        block_levels = self.block[0]
        return range(self.cells.levels)[level * block_levels : (level + 1) * block_levels]

    def rows_of(self, rows: slice) -> Iterator[slice]:
        """Yield the cells' rows that make up some `rows` of blocks, in runs that are small enough to hold at once."""
        block_rows = self.block[1]
        start = rows.start * block_rows
        stop = min(rows.stop * block_rows, self.cells.rows)
        for run in slices(stop - start, _CELLS_AT_ONCE // self.cells.columns):
            yield slice(start + run.start, start + run.stop)

    def cells_with_data(self, level: int, rows: slice) -> np.ndarray:
        """Return `(rows, columns)` with 1 for a cell that has data and else 0. `level` and `rows` are the cells'."""
        if self.mask is None:
            return np.ones((rows.stop - rows.start, self.cells.columns), dtype=np.uint8)
        first_row, first_column = self.origin
        bits = np.unpackbits(self.mask[level, first_row + rows.start : first_row + rows.stop], axis=1)
        return bits[:, first_column : first_column + self.cells.columns]

    def bins_and_weights(self, level: int, rows: slice) -> tuple[np.ndarray, np.ndarray]:
        """Return the bins and the weights with which `np.bincount` counts the cells with data in each block.

        `level` is a level of blocks, but `rows` are rows of cells. Both results are flat, with an entry for each cell
        of those rows in plan. The first is the number of the cell's block, counted along the rows of blocks from the
        one that holds the first of `rows`. The second is on how many of the block's levels the cell has data.
        """
        _, block_rows, block_columns = self.block
        block_of_row = np.arange(rows.start, rows.stop) // block_rows
        block_of_column = np.arange(self.cells.columns) // block_columns
        blocks_per_row = block_of_column[-1] + 1
        blocks = (block_of_row - block_of_row[0])[:, None] * blocks_per_row + block_of_column
        levels_with_data = np.zeros(blocks.shape)
        for cell_level in self.levels_of(level):
            levels_with_data += self.cells_with_data(cell_level, rows)
        return blocks.ravel(), levels_with_data.ravel()

    def counts(self, level: int, rows: slice) -> np.ndarray:
        """Return the number of cells with data in each block, `(rows, columns)`. `level` and `rows` are the blocks'."""
        _, block_rows, block_columns = self.block
        blocks_per_row = divide_up(self.cells.columns, block_columns)
        counts = np.zeros((rows.stop - rows.start, blocks_per_row))
        for cell_rows in self.rows_of(rows):
            # A run of cells may begin or end within a row of blocks, so the counts are added up.
            run_counts = np.bincount(*self.bins_and_weights(level, cell_rows)).reshape(-1, blocks_per_row)
            first_row = cell_rows.start // block_rows - rows.start
            counts[first_row : first_row + len(run_counts)] += run_counts
        return counts


def _first_block(grid: Grid, corner: list[float], steps: list[float]) -> tuple[int, int] | None:
    """Return the row and the column, in a recorded grid of blocks, at which `grid` begins.

    The recorded grid begins at `corner`, and has the `steps` from block to block, both as x and y. Return `None` if the
    blocks of `grid` do not coincide with recorded ones, or if it begins west or north of them.
    """
    corners_in_blocks = np.array([(0, 0), (grid.columns, grid.rows)])  # the north-western and the south-eastern
    corners_on_map = grid.corner[:2] + corners_in_blocks * grid.steps[:2]
    in_recorded_blocks = (corners_on_map - np.array(corner, dtype=float)) / np.array(steps, dtype=float)
    column, row = (round(float(position)) for position in in_recorded_blocks[0])
    if_aligned = [(column, row), (column + grid.columns, row + grid.rows)]
    is_aligned = np.abs(in_recorded_blocks - if_aligned).max() <= _CORNER_ROUNDING
    return (row, column) if is_aligned and min(row, column) >= 0 else None
