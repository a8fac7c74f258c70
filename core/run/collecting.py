"""Collecting what some computation makes of each realization.

To carry uncertainty through a computation, such as a flood model, it is run on every realization of a *stack* (the
raster of all realizations). Each run's *outcome* is some numbers, or a map. The numbers are gathered, and the maps are
streamed into a new stack and its statistics. The computation is the user's own, so its outcomes are also checked for
the signs of common mistakes.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..raster.backend import backend
from ..raster.ground import Stretch
from ..raster.stack import Stack
from ..raster.statistics import RunningStatistics
from .files import LayerFiles, RasterFiles
from .outputs import Outputs
from .pairing import same_cells
from .partial_blocks import PartialBlocks
from .resources import check_run


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a computation made of one realization."""

    numbers: Mapping[str, float] = field(default_factory=dict)  # by name
    grid: Grid | None = None  # that of the map, or `None` if there is no map
    values: np.ndarray | None = None  # the map: a value for each node of the grid, NaN without data
    everywhere: bool = False  # whether the map is meant to have values also where the stack has none


class Collector(ExitStack):
    """A context that takes the outcomes of `count` realizations, in order.

    Call `open` if they have maps, then `add` for each, and then `finish`. The maps go to the files of `outputs`, with
    the metadata `tags`. Those files appear when the context is left without an error.

    `numbers` has an array `(count,)` for each name, with NaN where a realization gave no finite number. `grid` and
    `statistics` are those of the maps, and stay `None` without maps.
    """

    def __init__(self, outputs: Outputs, tags: dict[str, str], count: int, feedback: Feedback) -> None:
        super().__init__()
        self._outputs = outputs
        self._tags = tags
        self._count = count
        self._feedback = feedback
        self.numbers: dict[str, np.ndarray] = {}
        self.grid: Grid | None = None
        self.statistics: RunningStatistics | None = None
        self._files: LayerFiles | None = None
        self._first_map = np.empty(0, np.float32)
        self._maps_vary = False  # whether any map has differed from the first
        self._ever_has_value = np.empty(0, dtype=bool)  # for each node, whether any map has had a value there

    def open(self, grid: Grid, blocks: PartialBlocks) -> None:
        """Open the files for maps on `grid`.

        `blocks` tells which pixels of the input stacks are only partly filled with data, so that they count for less
        in the areas and means.
        """
        check_run(grid, self._count, self._outputs, extra=(), inputs=())  # of the memory, the disk and the paths
        block_tags, block_sizes = blocks.carried_to(grid, self._feedback)
        files = self.enter_context(RasterFiles(grid, {**self._tags, **block_tags}, self._outputs.compress))
        self.grid = grid
        self._files = LayerFiles(files, self._outputs, {}, self._count)
        # Each realization's totals are needed whichever files are asked for, so these replace the files' statistics.
        # A node's size is its true area, as a share of a whole pixel's on the map. With `None`, all count as 1.
        sizes = block_sizes or Stretch.of(grid)
        self.statistics = RunningStatistics(grid.size, self._outputs.threshold, totals=True, sizes=sizes)
        self._files.statistics = self.statistics
        self._ever_has_value = np.zeros(grid.size, dtype=bool)

    def add(self, index: int, outcome: Outcome) -> None:
        """Take the outcome of realization `index`, counted from 0. Infinite values count as missing.

        Raises `InputError` if maps are being collected and this one is absent, or lies on other cells.
        """
        for name, number in outcome.numbers.items():
            if name not in self.numbers:
                self.numbers[name] = np.full(self._count, np.nan)
            self.numbers[name][index] = number if np.isfinite(number) else np.nan
        if self._files is None or self.grid is None:
            return

        if outcome.values is None or outcome.grid is None or not same_cells(outcome.grid, self.grid):
            text = tr(
                "Realization {number} gave a raster with other cells than the first. Fix its extent and cell size."
            )
            raise InputError(text.format(number=index + 1))
        values = outcome.values.astype(np.float32).reshape(1, -1)  # a copy, as a batch of one realization
        has_value = np.isfinite(values)
        values[~has_value] = np.nan
        self._ever_has_value |= has_value[0]
        if index == 0:
            self._first_map = values
        if not self._maps_vary:
            self._maps_vary = not np.array_equal(values, self._first_map, equal_nan=True)
        self._files.add(index, values, self._feedback)

    def finish(self, name: str | None) -> None:
        """Complete the files, and warn of results that are partly missing or all alike.

        Without maps, the number called `name` is the result. Raises `InputError` if there is no result at all.
        """
        result_varies = self._maps_vary
        if self._files is not None and self.statistics is not None:
            self._files.finish(self._feedback)
            self._check_gaps_in_maps(self.statistics)
        elif name is not None:
            finite_numbers = self.numbers[name][np.isfinite(self.numbers[name])]
            self._check_gaps_in_numbers(name, len(finite_numbers))
            result_varies = bool(np.ptp(finite_numbers) > 0)
        if self._count > 1 and not result_varies:
            text = tr(
                "Every realization gave the same result. Either it is certain, or the computation does not read the "
                "realizations, or does not tell them apart. Check its inputs, and any layer that a formula names."
            )
            self._feedback.warn(text)

    def _check_gaps_in_maps(self, statistics: RunningStatistics) -> None:
        """Refuse maps that are all empty, and warn of cells that only some fill, whose `statistics` are NaN."""
        if not self._ever_has_value.any():
            raise InputError(tr("The result has no value in any cell. Try the algorithm on one band first."))
        if gaps := np.count_nonzero(self._ever_has_value & np.isnan(statistics.mean)):
            text = tr(
                "{count:,} cells have a value in some realizations and none in others, and get no statistics. If "
                "NoData means zero there, as for a depth of water, fill it in a last step."
            )
            self._feedback.warn(text.format(count=gaps))

    def _check_gaps_in_numbers(self, name: str, finite_count: int) -> None:
        """Refuse the number `name` if no realization gave it, and warn if only `finite_count` of them did."""
        if finite_count == 0:
            text = tr("No realization gave a number for {name}. Try it on one band first.")
            raise InputError(text.format(name=name))
        if finite_count < self._count:
            text = tr(
                "{count} realizations gave no number for {name}. The statistics leave them out, and may be biased. "
                "If no number means zero, make the computation give 0."
            )
            self._feedback.warn(text.format(count=self._count - finite_count, name=name))


def warn_of_misreading(outcome: Outcome, stack: Stack, feedback: Feedback) -> None:
    """Warn if the maps' statistics may not mean what they seem to, judging by the `outcome` of the first realization.

    That is so if its map has values where the input `stack` has none, holds codes of classes, or lies in degrees.
    """
    if outcome.grid is None or outcome.values is None or outcome.everywhere:
        return
    has_value = np.isfinite(outcome.values)

    if same_cells(outcome.grid, stack.grid):
        filled_count = np.count_nonzero(has_value.reshape(outcome.grid.shape) & np.isnan(stack.realization(0)))
        if filled_count:
            text = tr(
                "The result has values in {count:,} cells where the stack has none. They count in its mean and areas. "
                "If they should not, make the result NoData there."
            )
            feedback.warn(text.format(count=filled_count))
    if stack.legend and np.isin(outcome.values[has_value], stack.legend.codes).all():
        text = tr(
            "The result seems to hold codes of classes, whose mean says nothing. Make it 1 for one class and else 0."
        )
        feedback.warn(text)
    if outcome.grid.crs and backend().is_geographic(outcome.grid.crs):
        text = tr(
            "The result is in longitude and latitude, so its areas are in square degrees. Keep it in a projected CRS."
        )
        feedback.warn(text)
