"""Carrying a stack's record of partial blocks over to a map that is computed from it.

A computation sees only whole pixels. But a block at the edge of the mask stands for fewer cells than one inside, and
so does the result's value there.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..raster.ground import Stretch
from ..raster.stack import Stack
from ..raster.support import CELL, Support, block_tags
from .pairing import same_cells


@dataclass(frozen=True, eq=False)
class BlockSizes:
    """The true size of each block of a map, as a share of a whole block's size on the map."""

    shares: np.ndarray
    stretch: Stretch | None

    def at(self, nodes: slice) -> np.ndarray:
        """Return the sizes of a run of the grid's nodes."""
        return self.shares[nodes] * (self.stretch.at(nodes) if self.stretch else 1)


@dataclass(frozen=True, eq=False)
class PartialBlocks:
    """Those of a computation's stacks that hold blocks of which some may be partial, each with its support."""

    supports: dict[Stack, Support]
    cell_grids: list[Grid]

    @classmethod
    def among(cls, stacks: Sequence[Stack], feedback: Feedback) -> PartialBlocks:
        supports, cell_grids = {}, []
        for stack in stacks:
            support = Support.of(stack, feedback)
            if support.block == CELL and support.exact:
                cell_grids.append(stack.grid)
            elif not support.exact or _has_partial_blocks(support, stack.grid):
                supports[stack] = support
        return cls(supports, cell_grids)

    def warn_of_numbers(self, feedback: Feedback) -> None:
        """Warn that numbers, unlike maps, cannot be corrected afterwards."""
        if self.supports:
            text = tr(
                "Some blocks of the stack are partly without data, but the computation takes each for whole, so its "
                "areas and totals are too high. Use the stack of cells, or compute a map and give that to zonalrisk."
            )
            feedback.warn(text)

    def carried_to(self, grid: Grid, feedback: Feedback) -> tuple[dict[str, str], BlockSizes | None]:
        """Return the metadata of a result on `grid`, and the sizes of its blocks if they are known."""
        if not self.supports:
            return {}, None
        carried = [support.on_result(stack.grid, grid) for stack, support in self.supports.items()]
        usable = [support for support in carried if support is not None]
        if not usable and any(same_cells(grid, cells) for cells in self.cell_grids):
            return {}, None
        if not usable:
            text = tr(
                "The stack's record of partial blocks does not fit the result's cells, so those blocks count whole, "
                "and areas and totals are too high. Use the stack of cells."
            )
            feedback.warn(text)
            return block_tags(grid), None  # blocks without a record draw a warning wherever they are measured
        shares = [support.shares(grid) for support in usable]
        if not all(np.array_equal(shares[0], other) for other in shares[1:]):
            feedback.warn(
                tr("The stacks' blocks have different cells with data. Areas and totals count those of the first.")
            )
        return {**block_tags(grid), **usable[0].tags(grid)}, BlockSizes(shares[0].ravel(), Stretch.of(grid))


def _has_partial_blocks(support: Support, grid: Grid) -> bool:
    shares = support.shares(grid)
    return bool(np.any((shares > 0) & (shares < 1)))
