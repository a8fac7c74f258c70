"""What a stack of realizations says of a site that is to be dug.

The *target* is the ground that should be dug, such as soil above a limit. Planning needs to know which cells are
ground, which can be dug, and where each realization has the target. So the stack is read once, and each of its values
is kept as one bit.

A *pit* is a boolean array of the cells to dig. A *size* is an area, or in 3D a volume. A stack's cells may be *blocks*,
which are averages of smaller cells, and a block may have data in only some of those.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.memory import require_memory
from ...data.grid import Grid
from ...raster.ground import Stretch
from ...raster.stack import Stack
from ...raster.support import Support
from .target import Target

# The memory that planning needs, beside the bits. 330 were measured where few samples left most cells in doubt.
_BYTES_PER_CELL = 400


@dataclass(frozen=True, eq=False)
class Site:
    """The cells of a site. Arrays are `(levels, rows, columns)` unless stated, and a 2D site has one level.

    Attributes
    ----------
    grid
        The grid of the stack.
    target
        What is to be dug.
    bits
        A bit for each value of the stack, set where it is target: `(realizations, levels, rows, bytes)`, with eight
        columns to a byte.
    data_shares
        The share of each cell that has data. It is 0 or 1, except in a block.
    bulk
        How much ground comes out with each cell, in whole cells. It is 0 in the air, and on the top level it includes
        any ground above the grid.
    diggable
        Whether each cell lies within the mask, and has data in it or below it.
    cell_sizes
        `(rows, columns)`, the true size of a whole cell on the ground.
    """

    grid: Grid
    target: Target
    bits: np.ndarray
    data_shares: np.ndarray
    bulk: np.ndarray
    diggable: np.ndarray
    cell_sizes: np.ndarray

    @classmethod
    def read(cls, stack: Stack, target: Target, mask: np.ndarray | None, feedback: Feedback) -> Site:
        """Read the site from a `stack`. `mask` `(rows, columns)` is true where one can dig; `None` means everywhere.

        Raises `InputError` if memory is short, or if the stack or the mask holds no cell with data.
        """
        grid = stack.grid
        needed_bytes = grid.size * (_BYTES_PER_CELL + stack.realizations / 8)
        require_memory(needed_bytes, tr("Average the stack to blocks with summarize, or simulate larger cells."))

        support = Support.of(stack, feedback)
        bits, has_data = _read_bits(stack, target, feedback)
        if not has_data.any():
            raise InputError(tr("INPUT has no cell with data. Give the stack that a simulation wrote to OUTPUT."))
        data_shares = has_data.astype(np.float32)
        if support.mask is not None:  # it marks which of the blocks' smaller cells have data
            data_shares *= support.shares(grid)

        data_in_or_below = np.logical_or.accumulate(has_data[::-1], axis=0)[::-1]
        diggable = data_in_or_below if mask is None else data_in_or_below & mask
        if not diggable.any():
            raise InputError(tr("MASK holds no cell with data. Check that it overlaps INPUT, and the CRS of both."))

        return cls(
            grid=grid,
            target=target,
            bits=bits,
            data_shares=data_shares,
            bulk=_bulk(grid, data_shares),
            diggable=diggable,
            cell_sizes=_cell_sizes(grid, feedback),
        )

    @property
    def realizations(self) -> int:
        """The number of realizations."""
        return len(self.bits)

    @cached_property
    def air(self) -> np.ndarray:
        """Whether each cell holds no ground."""
        return self.bulk == 0

    @cached_property
    def data_sizes(self) -> np.ndarray:
        """The size of the part of each cell that has data."""
        return self.data_shares * self.cell_sizes

    @property
    def extreme_pits(self) -> list[np.ndarray]:
        """The empty pit, and the pit of all the ground that can be dug."""
        return [np.zeros_like(self.air), self.diggable & ~self.air]

    def holds_target(self, realization: int) -> np.ndarray:
        """Return whether each cell is target in one `realization`, counted from 0."""
        return np.unpackbits(self.bits[realization], axis=-1, count=self.grid.columns).view(bool)

    def chances(self, realizations: slice, feedback: Feedback) -> np.ndarray:
        """Return, for each cell, the share of those `realizations` in which it is target."""
        counts = np.zeros(self.data_shares.shape, dtype=np.int32)
        realization_numbers = range(self.realizations)[realizations]
        for realization in realization_numbers:
            feedback.check()
            counts += self.holds_target(realization)
        return counts / len(realization_numbers)

    def size_of(self, cells: np.ndarray) -> float:
        """Return the size of all the ground that comes out with the marked `cells`, with or without data."""
        return float(np.sum(self.bulk * self.cell_sizes, where=cells))

    def size_with_data(self, cells: np.ndarray) -> float:
        """Return the size of the ground with data in the marked `cells`."""
        return float(np.sum(self.data_sizes, where=cells))

    def target_left(
        self, pits: Sequence[np.ndarray], feedback: Feedback, realizations: slice = slice(None)
    ) -> np.ndarray:
        """Return the size of the target outside each of the `pits` in each of those `realizations`.

        The result is `(pits, realizations)`. The target is first added up within groups of cells that lie in the same
        pits, so that one pass over a realization serves all the pits.
        """
        group_of_cell, pit_holds_group = _group_by_pits(pits, self.data_shares.size)
        group_count = pit_holds_group.shape[1]
        sizes = self.data_sizes.ravel()

        realization_numbers = range(self.realizations)[realizations]
        left = np.zeros((len(pits), len(realization_numbers)))
        for column, realization in enumerate(realization_numbers):
            feedback.progress(column / len(realization_numbers))
            target_cells = np.flatnonzero(self.holds_target(realization))
            target_by_group = np.bincount(group_of_cell[target_cells], sizes[target_cells], group_count)
            left[:, column] = (target_by_group * ~pit_holds_group).sum(axis=1)
        return left


def _group_by_pits(pits: Sequence[np.ndarray], cell_count: int) -> tuple[np.ndarray, np.ndarray]:
    """Sort the cells into groups, so that the cells of a group lie in just the same `pits`.

    Return the number of each cell's group, `(cell_count,)`, and whether each pit holds each group, `(pits, groups)`.
    """
    group_of_cell = np.zeros(cell_count, dtype=np.intp)
    pit_holds_group = np.zeros((0, 1), dtype=bool)
    for pit in pits:
        # The pit splits group g into the halves 2g, outside it, and 2g + 1, inside. Those with cells are the groups.
        half_of_cell = 2 * group_of_cell + pit.ravel()
        has_cells = np.bincount(half_of_cell) > 0
        group_of_cell = (np.cumsum(has_cells) - 1)[half_of_cell]
        parent_groups, is_inside = np.divmod(np.flatnonzero(has_cells), 2)
        pit_holds_group = np.vstack([pit_holds_group[:, parent_groups], is_inside == 1])
    return group_of_cell, pit_holds_group


def ground_surface(grid: Grid) -> np.ndarray:
    """Return the third coordinate of the ground's surface on a 3D `grid`, `(rows, columns)`.

    It is 0 if the levels are depths. Otherwise it is the ground's height, or the grid's top where that is not known.
    """
    if grid.in_depths:
        return np.zeros((grid.rows, grid.columns))
    if grid.ground is None:
        return np.full((grid.rows, grid.columns), grid.top)
    return np.where(np.isnan(grid.ground), grid.top, grid.ground.astype(float))


def _read_bits(stack: Stack, target: Target, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
    """Return `Site.bits`, and whether each cell `(levels, rows, columns)` has data in any realization.

    The stack is read a window at a time. A cell that lacks data in only some realizations is no target in those, with a
    warning.
    """
    grid = stack.grid
    bytes_per_row = math.ceil(grid.columns / 8)
    bits = np.zeros((stack.realizations, grid.levels, grid.rows, bytes_per_row), dtype=np.uint8)
    has_data = np.zeros((grid.levels, grid.rows, grid.columns), dtype=bool)
    columns = slice(0, grid.columns)
    for level in range(grid.levels):
        for rows in stack.windows(slice(0, grid.rows), columns):
            values = stack.read(level, (rows, columns))
            finite = np.isfinite(values)
            bits[:, level, rows] = np.packbits(target.holds(values) & finite, axis=-1)
            has_data[level, rows] = finite.any(axis=0)
            if np.any(has_data[level, rows] != finite.all(axis=0)):
                text = tr(
                    "Some cells have a value in some realizations and none in others. Where they have none, they "
                    "count as clean. If NoData means something else there, fill it first."
                )
                feedback.warn(text)
            feedback.progress((level + rows.stop / grid.rows) / grid.levels)
    return bits, has_data


def _bulk(grid: Grid, data_shares: np.ndarray) -> np.ndarray:
    """Return how much ground comes out with each cell, in whole cells, given the share of each that has data.

    In 2D that is 1. In 3D a cell counts whole if its centre is at or below the surface, and otherwise as air. But one
    with data that reaches above the surface counts by its share of data, since a block may be partly air. The ground
    between the grid's top and a higher surface is added to the top level.
    """
    if grid.z_step is None:
        return np.ones_like(data_shares)
    surface = ground_surface(grid)
    centres = grid.heights[:, None, None]
    breaks_surface = centres + grid.z_step / 2 > surface
    bulk = np.where(breaks_surface & (data_shares > 0), data_shares, centres <= surface).astype(np.float32)
    bulk[0] += np.maximum(surface - grid.top, 0) / grid.z_step
    return bulk


def _cell_sizes(grid: Grid, feedback: Feedback) -> np.ndarray:
    """Return the size of a whole cell at each row and column: the true one, with a note, if the CRS distorts areas."""
    sizes = np.full((grid.rows, grid.columns), np.abs(grid.steps).prod())
    if stretch := Stretch.of(grid):
        feedback.note(tr("The stack's CRS distorts areas, so they are given as on the ground."))
        sizes *= stretch.sizes_at(slice(0, sizes.size)).reshape(sizes.shape)
    return sizes
