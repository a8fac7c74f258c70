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
