"""The cells that a stack's values stand for.

A block at the edge of the mask or of the grid holds fewer cells with data than one inside. So a stack of blocks
keeps, in its metadata, which of the cells that it was averaged from had data.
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
from ..base.parallel import slices
from ..data.grid import Grid
from .stack import Stack

Block = tuple[int, int, int]
"""The levels, rows and columns of cells in a block."""

CELL: Block = (1, 1, 1)
_TAG = "BLOCK_CELLS"
_ALIGNED = 1e-6  # of a block: corners this close are the same
_CELLS_AT_ONCE = 1 << 20


def block_tags(grid: Grid) -> dict[str, str]:
    """The blocks' size in map units: one number, or the width and the length of blocks that are not square."""
    width, length, *height = (f"{abs(step):.12g}" for step in grid.steps)
    tags = {"BLOCK_SIZE": width if width == length else f"{width},{length}"}
    return {**tags, "BLOCK_HEIGHT": height[0]} if height else tags


@dataclass(frozen=True, eq=False)
class Support:
    """The grid of `cells` under a stack, whose values are each the mean over the cells with data in a `block`.

    `mask` is `(levels, rows, bytes)`, with a bit set for each cell with data; `None` stands for all. A clipped stack
    begins at the mask's row and column `origin`. `exact` is false if the mask may hold cells that had no data.
    """

    cells: Grid
    block: Block = CELL
    mask: np.ndarray | None = None
    origin: tuple[int, int] = (0, 0)
    exact: bool = True

    @classmethod
    def of(cls, stack: Stack, feedback: Feedback) -> Support:
        """What the stack's metadata says. Where that cannot be trusted, blocks count whole, with a warning."""
        tags, whole = stack.tags, cls(stack.grid, exact=False)
        if "CONDSIM_FORMAT" not in tags:
            return cls(stack.grid)
        if _TAG not in tags and "BLOCK_SIZE" not in tags:
            if "CONDSIM_VERSION" in tags or "SETTINGS" in tags:
                return cls(stack.grid)
            feedback.warn(
                tr(
                    "INPUT was summarized by condsim 0.1.0, so blocks that are partly without data may count whole. "
                    "Summarize the simulation's stack again to cure this."
                )
            )
            return whole
        try:
            found = cls._parse(tags[_TAG], stack.grid)
        except (KeyError, TypeError, ValueError, OverflowError, zlib.error):
            found = None
        if found is None or not found._explains(stack, feedback):
            feedback.warn(
                tr(
                    "INPUT's blocks no longer match its record of their cells, as after resampling, so blocks that "
                    "are partly without data count whole. Summarize the simulation's stack again to cure this."
                )
            )
            return whole
        if not found.exact:
            feedback.warn(
                tr(
                    "INPUT's blocks were made from a stack that does not show exactly which cells have data, so "
                    "totals and tonnages may be too high. Use the stack of cells for exact ones."
                )
            )
        return found

    @classmethod
    def _parse(cls, text: str, grid: Grid) -> Support | None:
        """`None` unless `grid` is the recorded blocks, or a part of them."""
        record = json.loads(text)
        (deep, down, across), (levels, rows, columns) = map(int, record["block"]), map(int, record["shape"])
        if min(deep, down, across) < 1 or -(-levels // deep) != grid.levels:
            return None
        # The grid's first and last corner, in recorded blocks from the recorded corner.
        corners = grid.corner[:2] + np.array([(0, 0), (grid.columns, grid.rows)]) * grid.steps[:2]
        places = (corners - np.array(record["corner"], dtype=float)) / np.array(record["steps"], dtype=float)
        column, row = (round(float(place)) for place in places[0])
        aligned = np.abs(places - [(column, row), (column + grid.columns, row + grid.rows)]).max() <= _ALIGNED
        last_has_cells = (row + grid.rows - 1) * down < rows and (column + grid.columns - 1) * across < columns
        if not (aligned and min(row, column) >= 0 and last_has_cells):
            return None
        shape = levels, rows, -(-columns // 8)
        packed = zlib.decompressobj().decompress(base64.b64decode(record["mask"]), math.prod(shape) + 1)
        cells = replace(
            grid,
            cell_size=grid.cell_size / across,
            cell_height=float(-grid.steps[1] / down),
            z_step=grid.z_step and grid.z_step / deep,
            columns=min(columns - column * across, grid.columns * across),
            rows=min(rows - row * down, grid.rows * down),
            levels=levels,
            ground=None,
        )
        mask = np.frombuffer(packed, dtype=np.uint8).reshape(shape)
        return cls(cells, (deep, down, across), mask, (row * down, column * across), bool(record["exact"]))

    def _explains(self, stack: Stack, feedback: Feedback) -> bool:
        """Whether every block with a value in the first realization has cells with data."""
        grid = stack.grid
        for level in range(grid.levels):
            for rows in slices(grid.rows, _CELLS_AT_ONCE // grid.columns):
                feedback.check()
                values = stack.read(level, (rows, slice(0, grid.columns)), slice(0, 1))[0]
                if np.any(np.isfinite(values) & (self.counts(level, rows) == 0)):
                    return False
        return True

    def tags(self, grid: Grid) -> dict[str, str]:
        """The metadata for a stack on the blocks' `grid`, of a support whose `origin` is the mask's own."""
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
        """The support of a map on the grid `result`, which was computed from a stack on the grid `blocks`.

        It is `None` unless the result lies on those blocks, or on a part of them. A computation may give a value to a
        block without data, and that block then counts whole.
        """
        if self.mask is None:
            return None
        clipped = self._parse(self._repacked(blocks, fill=False).tags(blocks)[_TAG], result)
        return clipped and clipped._repacked(result, fill=True)

    def _repacked(self, grid: Grid, fill: bool) -> Support:
        """With a mask that begins at the corner of the blocks' `grid`. `fill` gives empty blocks all their cells."""
        cells, (_, down, across) = self.cells, self.block
        mask = np.zeros((cells.levels, cells.rows, -(-cells.columns // 8)), dtype=np.uint8)
        block_columns = np.arange(cells.columns) // across
        for level in range(grid.levels):
            to_fill = (self.counts(level, slice(0, grid.rows)) == 0) & fill
            for rows in self.rows_of(slice(0, grid.rows)):
                filled = to_fill[np.arange(rows.start, rows.stop) // down][:, block_columns]
                for cell_level in self.levels_of(level):
                    mask[cell_level, rows] = np.packbits(self.known(cell_level, rows) | filled, axis=1)
        return replace(self, mask=mask, origin=(0, 0))

    def shares(self, grid: Grid) -> np.ndarray:
        """The share of each block's cells that have data, `(levels, rows, columns)`, on the blocks' `grid`."""
        counts = [self.counts(level, slice(0, grid.rows)) for level in range(grid.levels)]
        return np.array(counts) / math.prod(self.block)

    def levels_of(self, level: int) -> range:
        """The cells' levels in one of the stack's."""
        return range(self.cells.levels)[level * self.block[0] : (level + 1) * self.block[0]]

    def rows_of(self, rows: slice) -> Iterator[slice]:
        """The cells' rows in some of the stack's, in runs of bounded size."""
        first, stop = rows.start * self.block[1], min(rows.stop * self.block[1], self.cells.rows)
        for part in slices(stop - first, _CELLS_AT_ONCE // self.cells.columns):
            yield slice(first + part.start, first + part.stop)

    def known(self, level: int, rows: slice) -> np.ndarray:
        """1 for the cells with data and 0 for the rest, `(rows, columns)`, on one of the cells' levels."""
        if self.mask is None:
            return np.ones((rows.stop - rows.start, self.cells.columns), dtype=np.uint8)
        row, column = self.origin
        bits = np.unpackbits(self.mask[level, row + rows.start : row + rows.stop], axis=1)
        return bits[:, column : column + self.cells.columns]

    def gathering(self, level: int, rows: slice) -> tuple[np.ndarray, np.ndarray]:
        """For each cell in `rows` of the cells, flat: its block, and its count of levels with data in a stack's level.

        Blocks are numbered along the stack's rows, from the one that holds the first of `rows`.
        """
        _, down, across = self.block
        row, column = np.arange(rows.start, rows.stop) // down, np.arange(self.cells.columns) // across
        blocks = (row - row[0])[:, None] * (column[-1] + 1) + column
        depths = np.zeros(blocks.shape)
        for own in self.levels_of(level):
            depths += self.known(own, rows)
        return blocks.ravel(), depths.ravel()

    def counts(self, level: int, rows: slice) -> np.ndarray:
        """The number of cells with data in each block, `(rows, columns)`, for a level and rows of the stack."""
        _, down, across = self.block
        counts = np.zeros((rows.stop - rows.start, -(-self.cells.columns // across)))
        for part in self.rows_of(rows):
            found = np.bincount(*self.gathering(level, part)).reshape(-1, counts.shape[1])
            first = part.start // down - rows.start
            counts[first : first + len(found)] += found
        return counts
