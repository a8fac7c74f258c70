"""Collecting what some computation makes of each realization."""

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
    """One realization's `numbers` by name, and any map: `values` in the shape of its `grid`.

    A map that is `everywhere` is meant to have values also where the stack has none.
    """

    numbers: Mapping[str, float] = field(default_factory=dict)
    grid: Grid | None = None
    values: np.ndarray | None = None
    everywhere: bool = False


class Collector(ExitStack):
    """Streams the maps into the files of `outputs`, which appear on leaving without an error."""

    def __init__(self, outputs: Outputs, tags: dict[str, str], count: int, feedback: Feedback) -> None:
        super().__init__()
        self._outputs, self._tags, self._count, self._feedback = outputs, tags, count, feedback
        self.numbers: dict[str, np.ndarray] = {}
        self.grid: Grid | None = None
        self.statistics: RunningStatistics | None = None
        self._files: LayerFiles | None = None
        self._first, self._ever_known, self._varies = np.empty(0, np.float32), np.empty(0, dtype=bool), False

    def open(self, grid: Grid, blocks: PartialBlocks) -> None:
        """For maps on `grid`, which are computed from stacks with these partial `blocks`."""
        check_run(grid, self._count, self._outputs, (), ())
        block_tags, block_sizes = blocks.carried_to(grid, self._feedback)
        files = self.enter_context(RasterFiles(grid, {**self._tags, **block_tags}, self._outputs.compress))
        self.grid, self._files = grid, LayerFiles(files, self._outputs, {}, self._count)
        self.statistics = self._files.statistics = RunningStatistics(
            grid.size, self._outputs.threshold, True, block_sizes or Stretch.of(grid)
        )
        self._ever_known = np.zeros(grid.size, dtype=bool)

    def add(self, index: int, outcome: Outcome) -> None:
        for name, number in outcome.numbers.items():
            self.numbers.setdefault(name, np.full(self._count, np.nan))[index] = (
                number if np.isfinite(number) else np.nan
            )
        if self._files is None or self.grid is None:
            return
        if outcome.values is None or outcome.grid is None or not same_cells(outcome.grid, self.grid):
            text = tr(
                "Realization {number} gave a raster with other cells than the first. Fix its extent and cell size."
            )
            raise InputError(text.format(number=index + 1))
        values = outcome.values.astype(np.float32).reshape(1, -1)
        known = np.isfinite(values)
        values[~known], self._ever_known = np.nan, self._ever_known | known[0]
        self._first = self._first if index else values
        self._varies = self._varies or not np.array_equal(values, self._first, equal_nan=True)
        self._files.add(index, values, self._feedback)

    def finish(self, name: str | None) -> None:
        """`name` is the number that matters, if there are no maps."""
        varies = self._varies
        if self._files is not None and self.statistics is not None:
            self._files.finish(self._feedback)
            if not self._ever_known.any():
                raise InputError(tr("The result has no value in any cell. Try the algorithm on one band first."))
            if gaps := np.count_nonzero(self._ever_known & np.isnan(self.statistics.mean)):
                text = tr(
                    "{count:,} cells have a value in some realizations and none in others, and get no statistics. If "
                    "NoData means zero there, as for a depth of water, fill it in a last step."
                )
                self._feedback.warn(text.format(count=gaps))
        elif name is not None:
            known = self.numbers[name][np.isfinite(self.numbers[name])]
            if not len(known):
                raise InputError(
                    tr("No realization gave a number for {name}. Try it on one band first.").format(name=name)
                )
            if len(known) < self._count:
                text = tr(
                    "{count} realizations gave no number for {name}. The statistics leave them out, and may be biased."
                )
                self._feedback.warn(text.format(count=self._count - len(known), name=name))
            varies = bool(np.ptp(known) > 0)
        if self._count > 1 and not varies:
            text = tr(
                "Every realization gave the same result. Either it is certain, or the computation does not read the "
                "realizations, or does not tell them apart. Check its inputs, and any layer that a formula names."
            )
            self._feedback.warn(text)


def warn_of_misreading(first: Outcome, stack: Stack, feedback: Feedback) -> None:
    """Of a map from the first realization of `stack`, whose statistics may not mean what they seem to."""
    if first.grid is None or first.values is None or first.everywhere:
        return
    known = np.isfinite(first.values).reshape(first.grid.shape)
    if same_cells(first.grid, stack.grid) and (count := np.count_nonzero(known & np.isnan(stack.realization(0)))):
        text = tr(
            "The result has values in {count:,} cells where the stack has none. They count in its mean and areas."
        )
        feedback.warn(text.format(count=count))
    if stack.legend and np.isin(first.values[np.isfinite(first.values)], stack.legend.codes).all():
        text = tr(
            "The result seems to hold codes of classes, whose mean says nothing. Make it 1 for one class and else 0."
        )
        feedback.warn(text)
    if first.grid.crs and backend().is_geographic(first.grid.crs):
        feedback.warn(tr("The result is in longitude and latitude, so its areas are in square degrees."))
