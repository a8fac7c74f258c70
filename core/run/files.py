"""Streaming one variable's realizations into its stack and its maps of statistics.

The realizations arrive in batches, and need never be in memory all at once. The *stack* is the raster of all of them.
A *map* has a band for each level of the grid, so map k of a file begins at band `k * levels`, counted from 0. Every
file is *staged*: written under a temporary name, and moved into place when all are complete. *Tags* are its metadata.
"""

from __future__ import annotations

from contextlib import ExitStack

import numpy as np

from ..base.feedback import Feedback
from ..data.grid import Grid
from ..data.samples import Samples
from ..data.suitability.beyond import SampledGround
from ..raster.backend import Band
from ..raster.ground import Stretch
from ..raster.stack import Stack, grid_tags, stack_bands
from ..raster.staging import Staging
from ..raster.statistics import RunningStatistics, percentiles
from ..raster.writing import RasterWriter, level_bands
from .outputs import File, Outputs


class RasterFiles(ExitStack):
    """A context in which rasters are written on one `grid`, all with the same `tags`.

    They appear together when the context is left without an error, and otherwise none does. Other files, such as a
    report, can join them through `staging`.
    """

    def __init__(self, grid: Grid, tags: dict[str, str], compress: bool = False) -> None:
        super().__init__()
        self.grid = grid
        self._tags = {**tags, **grid_tags(grid)}
        self._compress = compress
        self.staging = self.enter_context(Staging())

    def open(
        self, path: File, bands: list[Band], tags: dict[str, str], keep: bool = True, storage: str = "float32"
    ) -> RasterWriter:
        """Start the raster that will be at `path`, and return its writer, which the caller must `finish`.

        Its `tags` are added to the shared ones. `storage` is the NumPy type of its pixels. Without `keep` it is a
        scratch file beside `path`, which is never compressed and is deleted at the end.
        """
        temporary_path = self.staging.path_for(str(path), keep)
        all_tags = {**self._tags, **tags}
        compress = self._compress and keep
        writer = RasterWriter(temporary_path, str(path), self.grid, bands, all_tags, compress, storage)
        return self.enter_context(writer)

    def write_map(self, path: File, name: str, values: np.ndarray, feedback: Feedback) -> None:
        """Write a raster of one value for each node, whose content is called `name`; or nothing without a `path`."""
        if path:
            writer = self.open(path, level_bands(self.grid, name), {"CONTENT": name})
            writer.write(0, values.reshape(-1, self.grid.rows, self.grid.columns), feedback)
            writer.finish()


def field_tags(name: str, samples: Samples | None = None) -> dict[str, str]:
    """Return the tags that give the `name` of a raster's variable, and its unit if the `samples` state one."""
    tags = {"FIELD": name}
    if samples is not None and samples.unit:
        tags["UNIT"] = samples.unit
    return tags


def open_statistics(files: RasterFiles, outputs: Outputs, tags: dict[str, str]) -> dict[str, RasterWriter]:
    """Open a raster for each statistic that `outputs` asks for, and return the writers.

    Their keys are any of "mean", "std", "quantiles" and "exceedance". The quantiles have a map for each percentage.
    """
    grid = files.grid
    quantile_bands = []
    for percentage in outputs.percentages:
        quantile_bands += level_bands(grid, f"P{percentage:g}", {"PERCENTAGE": f"{percentage:g}"})
    bands_by_statistic = {
        "mean": level_bands(grid, "mean"),
        "std": level_bands(grid, "standard deviation"),
        "quantiles": quantile_bands,
    }
    if outputs.threshold is not None:
        title = f"probability above {outputs.threshold:g}"
        bands_by_statistic["exceedance"] = level_bands(grid, title, {"THRESHOLD": repr(outputs.threshold)})

    writers = {}
    for statistic, bands in bands_by_statistic.items():
        if path := getattr(outputs, statistic):
            writers[statistic] = files.open(path, bands, {**tags, "CONTENT": statistic})
    return writers


def write_window(
    writers: dict[str, RasterWriter],
    outputs: Outputs,
    values: np.ndarray,
    level: int,
    levels: int,
    first_row: int,
    feedback: Feedback,
) -> None:
    """Compute the statistics of a window of all realizations, and write them into their rasters.

    `values` `(realizations, rows, columns)` are whole rows from `first_row` on, of one `level` of a grid that has so
    many `levels`. `writers` come from `open_statistics`, and `outputs` gives the threshold and the percentages.
    """
    statistics = RunningStatistics(values[0].size, outputs.threshold)
    if set(writers) - {"quantiles"}:  # the quantiles alone do not need them
        statistics.add(values.reshape(len(values), -1), feedback)
    for name, writer in writers.items():
        maps = percentiles(values, outputs.percentages) if name == "quantiles" else [getattr(statistics, name)]
        for number, window in enumerate(maps):
            writer.write(number * levels + level, window.reshape(1, *values.shape[1:]), feedback, first_row)


class LayerFiles:
    """The rasters of one variable of amounts, which take its realizations batch by batch.

    The mean, the deviation and the exceedance are updated with each batch, in `statistics`; that is `None` if neither
    a map nor the report needs them. Quantiles need all realizations at once, so they are read back from the stack at
    the end. If no stack is asked for, a scratch one is written for them.
    """

    def __init__(self, files: RasterFiles, outputs: Outputs, tags: dict[str, str], realizations: int) -> None:
        self._grid = files.grid
        self._outputs = outputs

        self._stack = None
        if outputs.stack or outputs.quantiles:
            stack_tags = {**tags, "CONTENT": "realizations"}
            if outputs.threshold is not None:
                stack_tags["THRESHOLD"] = repr(float(outputs.threshold))
            bands = stack_bands(files.grid, realizations)
            self._stack = files.open(outputs.stack or outputs.quantiles, bands, stack_tags, keep=bool(outputs.stack))
        self._writers = open_statistics(files, outputs, tags)

        self.statistics = None
        if outputs.mean or outputs.std or outputs.exceedance or outputs.report:
            # The report also shows each realization's totals, for which cells count by their true size on the ground.
            needs_totals = bool(outputs.report)
            stretch = Stretch.of(files.grid) if needs_totals else None
            self.statistics = RunningStatistics(files.grid.size, outputs.threshold, needs_totals, stretch)

    def add(self, first_realization: int, batch: np.ndarray, feedback: Feedback) -> None:
        """Take a `batch` `(realizations, nodes)`, whose first has the number `first_realization`, counted from 0."""
        grid = self._grid
        if self._stack:
            self._stack.write(first_realization * grid.levels, batch.reshape(-1, grid.rows, grid.columns), feedback)
        if self.statistics:
            self.statistics.add(batch, feedback)

    def finish(self, feedback: Feedback) -> None:
        """Complete the stack, and write the maps of statistics. Call it after the last batch."""
        grid = self._grid
        if self._stack:
            self._stack.finish()
        for name, writer in self._writers.items():
            if name != "quantiles":
                writer.write(0, getattr(self.statistics, name).reshape(-1, grid.rows, grid.columns), feedback)
            elif self._stack:
                self._write_quantiles(Stack.open(self._stack.path), writer, feedback)
            writer.finish()

    def _write_quantiles(self, stack: Stack, writer: RasterWriter, feedback: Feedback) -> None:
        """Read the finished `stack` in windows of rows that fit in memory, and write the quantiles of each."""
        grid = self._grid
        columns = slice(0, grid.columns)
        for level in range(grid.levels):
            for rows in stack.windows(slice(0, grid.rows), columns):
                values = stack.read(level, (rows, columns))
                write_window({"quantiles": writer}, self._outputs, values, level, grid.levels, rows.start, feedback)


def write_beyond(files: RasterFiles, outputs: Outputs, ground: SampledGround | None, feedback: Feedback) -> None:
    """Write the map that is 1 beyond the `ground` that the samples cover and 0 on it, if `outputs` asks for that map.

    `ground` is `None` for an unconditional run. That extrapolates from no sample, so its map is 0 throughout the mask.
    """
    if not outputs.beyond:
        return
    beyond = np.zeros(files.grid.shape, dtype=np.float32) if ground is None else ground.beyond.astype(np.float32)
    files.write_map(outputs.beyond, "beyond the samples", np.where(files.grid.active(), beyond, np.nan), feedback)
