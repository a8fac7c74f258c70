"""What a stack says of a site: which cells are ground, which can be dug, and where each realization has the target."""

from __future__ import annotations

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

_BYTES_PER_CELL = 400  # 330 were measured where few samples left most cells in doubt


@dataclass(frozen=True, eq=False)
class Site:
    """Arrays are `(levels, rows, columns)`, and a 2D site has one level.

    `bits` has one bit for each value of the stack, set where it is target. `known` is the share of each cell that has
    data. `bulk` is what comes out with a cell, in cells: 0 in the air, and on the top level also any ground above the
    grid. `diggable` cells lie within the mask, and have data in or below them. `cell_sizes` `(rows, columns)` are the
    areas or volumes of whole cells on the ground.
    """

    grid: Grid
    target: Target
    bits: np.ndarray
    known: np.ndarray
    bulk: np.ndarray
    diggable: np.ndarray
    cell_sizes: np.ndarray

    @classmethod
    def read(cls, source: Stack, target: Target, mask: np.ndarray | None, feedback: Feedback) -> Site:
        """Read the stack once, a window at a time. `mask` `(rows, columns)` is true where one can dig."""
        grid = source.grid
        needed = grid.size * (_BYTES_PER_CELL + source.realizations / 8)
        require_memory(needed, tr("Average the stack to blocks with summarize, or simulate larger cells."))
        support = Support.of(source, feedback)
        bits, has_data = _read_bits(source, target, feedback)
        if not has_data.any():
            raise InputError(tr("INPUT has no cell with data. Give the stack that a simulation wrote to OUTPUT."))
        known = has_data.astype(np.float32)
        if support.mask is not None:
            known *= support.shares(grid)
        over_data = np.logical_or.accumulate(has_data[::-1], axis=0)[::-1]
        diggable = over_data if mask is None else over_data & mask
        if not diggable.any():
            raise InputError(tr("MASK holds no cell with data. Check that it overlaps INPUT, and the CRS of both."))
        return cls(grid, target, bits, known, _bulk(grid, known), diggable, _cell_sizes(grid, feedback))

    @property
    def realizations(self) -> int:
        return len(self.bits)

    @cached_property
    def air(self) -> np.ndarray:
        return self.bulk == 0

    @cached_property
    def known_sizes(self) -> np.ndarray:
        """The area or volume with data in each cell."""
        return self.known * self.cell_sizes

    @property
    def extreme_pits(self) -> list[np.ndarray]:
        """Nothing, and all that can be dug."""
        return [np.zeros_like(self.air), self.diggable & ~self.air]

    def holds_target(self, realization: int) -> np.ndarray:
        return np.unpackbits(self.bits[realization], axis=-1, count=self.grid.columns).view(bool)

    def chances(self, realizations: slice, feedback: Feedback) -> np.ndarray:
        """The share of those `realizations` in which each cell is target."""
        counts = np.zeros(self.known.shape, dtype=np.int32)
        numbers = range(self.realizations)[realizations]
        for realization in numbers:
            feedback.check()
            counts += self.holds_target(realization)
        return counts / len(numbers)

    def size_of(self, cells: np.ndarray) -> float:
        """The area or volume that comes out with the `cells`."""
        return float(np.sum(self.bulk * self.cell_sizes, where=cells))

    def known_size_of(self, cells: np.ndarray) -> float:
        """The part of that with data."""
        return float(np.sum(self.known_sizes, where=cells))

    def left_by(self, pits: Sequence[np.ndarray], feedback: Feedback, realizations: slice = slice(None)) -> np.ndarray:
        """The area or volume of target that each of the `pits` leaves in each realization: `(pits, realizations)`."""
        # Cells that lie in the same pits form a group, so one pass over a realization serves all pits.
        groups = np.zeros(self.known.size, dtype=np.intp)
        in_pits = np.zeros((0, 1), dtype=bool)  # for each pit, whether it holds each group
        for pit in pits:
            halves = 2 * groups + pit.ravel()
            occurs = np.bincount(halves) > 0
            groups = (np.cumsum(occurs) - 1)[halves]
            parents, inside = np.divmod(np.flatnonzero(occurs), 2)
            in_pits = np.vstack([in_pits[:, parents], inside == 1])
        numbers = range(self.realizations)[realizations]
        sizes, left = self.known_sizes.ravel(), np.zeros((len(pits), len(numbers)))
        for column, realization in enumerate(numbers):
            feedback.progress(column / len(numbers))
            cells = np.flatnonzero(self.holds_target(realization))
            in_groups = np.bincount(groups[cells], sizes[cells], in_pits.shape[1])
            left[:, column] = (in_groups * ~in_pits).sum(axis=1)
        return left


def surface(grid: Grid) -> np.ndarray:
    """The third coordinate of the ground in 3D, `(rows, columns)`. Where it is unknown, the grid's top stands in."""
    if grid.in_depths or grid.ground is None:
        return np.full((grid.rows, grid.columns), 0.0 if grid.in_depths else grid.top)
    return np.where(np.isnan(grid.ground), grid.top, grid.ground.astype(float))


def _read_bits(source: Stack, target: Target, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
    """The bits of `Site`, and whether each cell has data in any realization."""
    grid = source.grid
    bits = np.zeros((source.realizations, grid.levels, grid.rows, -(-grid.columns // 8)), dtype=np.uint8)
    has_data = np.zeros((grid.levels, grid.rows, grid.columns), dtype=bool)
    columns = slice(0, grid.columns)
    for level in range(grid.levels):
        for rows in source.windows(slice(0, grid.rows), columns):
            values = source.read(level, (rows, columns))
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


def _bulk(grid: Grid, known: np.ndarray) -> np.ndarray:
    """Cells count whole if their centre is below the ground. A block that is partly air counts by its data."""
    if grid.z_step is None:
        return np.ones_like(known)
    ground = surface(grid)
    centres = grid.heights[:, None, None]
    breaks_surface = centres + grid.z_step / 2 > ground
    bulk = np.where(breaks_surface & (known > 0), known, centres <= ground).astype(np.float32)
    bulk[0] += np.maximum(ground - grid.top, 0) / grid.z_step
    return bulk


def _cell_sizes(grid: Grid, feedback: Feedback) -> np.ndarray:
    sizes = np.full((grid.rows, grid.columns), np.abs(grid.steps).prod())
    if stretch := Stretch.of(grid):
        feedback.note(tr("The stack's CRS distorts areas, so they are given as on the ground."))
        sizes *= stretch.at(slice(0, sizes.size)).reshape(sizes.shape)
    return sizes
