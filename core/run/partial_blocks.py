"""Carrying a stack's record of partial blocks over to a map that is computed from it.

A *stack* is a raster of realizations. Its pixels may be *blocks*, each the mean of several simulated cells, and its
*support* records which of those cells had data. A block at the edge of the mask is *partial*: it stands for fewer cells
than one inside. A computation sees only whole pixels, so the record must be handed on to its result, or areas and
totals come out too high.

A support's `block` is the number of cells along each axis of a block, which is `CELL` for plain cells. It is not
`exact` if cells may count as having data although they had none, as when the record is lost.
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

    shares: np.ndarray  # for each block, flat, the share of its cells that have data
    stretch: Stretch | None  # true area over area on the map; `None` if the projection needs no correction

    def sizes_at(self, nodes: slice) -> np.ndarray:
        """Return the sizes of the blocks with the flat numbers `nodes`."""
        return self.shares[nodes] * (self.stretch.sizes_at(nodes) if self.stretch else 1)


@dataclass(frozen=True, eq=False)
class PartialBlocks:
    """What a computation's input stacks record of partial blocks."""

    supports: dict[Stack, Support]  # of the stacks that have partial blocks, or may have
    cell_grids: list[Grid]  # of the stacks whose pixels are plain cells

    @classmethod
    def among(cls, stacks: Sequence[Stack], feedback: Feedback) -> PartialBlocks:
        """Read the support of each of the `stacks`. Those whose blocks are known to be whole or empty are left out."""
        supports = {}
        cell_grids = []
        for stack in stacks:
            support = Support.of(stack, feedback)
            if support.block == CELL and support.exact:
                cell_grids.append(stack.grid)
            elif not support.exact or _has_partial_blocks(support, stack.grid):
                supports[stack] = support
        return cls(supports, cell_grids)

    def warn_of_numbers(self, feedback: Feedback) -> None:
        """Warn, if any blocks may be partial, that a computed number counts them whole. Only maps can be corrected."""
        if self.supports:
            text = tr(
                "Some blocks of the stack are partly without data, but the computation takes each for whole, so its "
                "areas and totals are too high. Use the stack of cells, or compute a map and give that to zonalrisk."
            )
            feedback.warn(text)

    def carried_to(self, grid: Grid, feedback: Feedback) -> tuple[dict[str, str], BlockSizes | None]:
        """Return the metadata that describes the blocks of a result on `grid`, and their sizes if those are known.

        There is nothing to carry if no input has partial blocks, or if the result lies on the cells of another input
        instead. If several inputs' records fit the result, the first is taken. If none does, it warns.
        """
        if not self.supports:
            return {}, None
        result_supports = [support.on_result(stack.grid, grid) for stack, support in self.supports.items()]
        fitting_supports = [support for support in result_supports if support is not None]
        if not fitting_supports:
            if any(same_cells(grid, cell_grid) for cell_grid in self.cell_grids):
                return {}, None
            text = tr(
                "The stack's record of partial blocks does not fit the result's cells, so those blocks count whole, "
                "and areas and totals are too high. Use the stack of cells."
            )
            feedback.warn(text)
            return block_tags(grid), None  # blocks without a record draw a warning wherever they are measured

        first_shares, *other_shares = (support.shares(grid) for support in fitting_supports)
        if not all(np.array_equal(first_shares, shares) for shares in other_shares):
            text = tr(
                "The stacks' blocks have different cells with data. Areas and totals count those of the first. To "
                "make them agree, simulate all with one MASK."
            )
            feedback.warn(text)
        tags = {**block_tags(grid), **fitting_supports[0].tags(grid)}
        return tags, BlockSizes(first_shares.ravel(), Stretch.of(grid))


def _has_partial_blocks(support: Support, grid: Grid) -> bool:
    """Return whether any block of `grid` has data in some of its cells, but not in all."""
    shares = support.shares(grid)
    return bool(np.any((shares > 0) & (shares < 1)))
