"""Streaming one variable's realizations into its stack and its statistics."""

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
    """Opens rasters on one grid that share their metadata. All appear together, on leaving without an error."""

    def __init__(self, grid: Grid, tags: dict[str, str], compress: bool = False) -> None:
        super().__init__()
        self.grid, self._tags, self._compress = grid, {**tags, **grid_tags(grid)}, compress
        self.staging = self.enter_context(Staging())

    def open(
        self, path: File, bands: list[Band], tags: dict[str, str], keep: bool = True, storage: str = "float32"
    ) -> RasterWriter:
        temporary = self.staging.path_for(str(path), keep)
        return self.enter_context(
            RasterWriter(
                temporary, str(path), self.grid, bands, {**self._tags, **tags}, self._compress and keep, storage
            )
        )

    def write_map(self, path: File, name: str, values: np.ndarray, feedback: Feedback) -> None:
        """Write one value for each node, if there is a `path`."""
        if path:
            writer = self.open(path, level_bands(self.grid, name), {"CONTENT": name})
            writer.write(0, values.reshape(-1, self.grid.rows, self.grid.columns), feedback)
            writer.finish()


def field_tags(name: str, samples: Samples | None = None) -> dict[str, str]:
    """What a raster's values are; with their unit, if those `samples` state one."""
    return {"FIELD": name, "UNIT": samples.unit} if samples is not None and samples.unit else {"FIELD": name}


def open_statistics(files: RasterFiles, outputs: Outputs, tags: dict[str, str]) -> dict[str, RasterWriter]:
    """A writer for each statistic that `outputs` asks for."""
    grid, writers = files.grid, {}
    bands = {
        "mean": level_bands(grid, "mean"),
        "std": level_bands(grid, "standard deviation"),
        "quantiles": [
            band for p in outputs.percentages for band in level_bands(grid, f"P{p:g}", {"PERCENTAGE": f"{p:g}"})
        ],
    }
    if outputs.threshold is not None:
        bands["exceedance"] = level_bands(
            grid, f"probability above {outputs.threshold:g}", {"THRESHOLD": repr(outputs.threshold)}
        )
    for name, listed in bands.items():
        if getattr(outputs, name):
            writers[name] = files.open(getattr(outputs, name), listed, {**tags, "CONTENT": name})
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
    """Write the statistics of `values` `(realizations, rows, columns)`, which are some rows of one level."""
    statistics = RunningStatistics(values[0].size, outputs.threshold)
    if set(writers) - {"quantiles"}:
        statistics.add(values.reshape(len(values), -1), feedback)
    for name, writer in writers.items():
        planes = percentiles(values, outputs.percentages) if name == "quantiles" else [getattr(statistics, name)]
        for index, plane in enumerate(planes):
            writer.write(index * levels + level, plane.reshape(1, *values.shape[1:]), feedback, first_row)


class LayerFiles:
    """Takes one variable's batches. Quantiles need all realizations at once, so they are read back from the stack."""

    def __init__(self, files: RasterFiles, outputs: Outputs, tags: dict[str, str], realizations: int) -> None:
        self._grid, self._outputs = files.grid, outputs
        self._stack = None
        if outputs.stack or outputs.quantiles:
            bands, own = stack_bands(files.grid, realizations), {**tags, "CONTENT": "realizations"}
            if outputs.threshold is not None:
                own["THRESHOLD"] = repr(float(outputs.threshold))
            self._stack = files.open(outputs.stack or outputs.quantiles, bands, own, keep=bool(outputs.stack))
        self._writers = open_statistics(files, outputs, tags)
        self.statistics = None
        if outputs.mean or outputs.std or outputs.exceedance or outputs.report:
            stretch = Stretch.of(files.grid) if outputs.report else None
            self.statistics = RunningStatistics(files.grid.size, outputs.threshold, bool(outputs.report), stretch)

    def add(self, first: int, batch: np.ndarray, feedback: Feedback) -> None:
        """Take realizations `(realizations, nodes)` from number `first` on."""
        if self._stack:
            self._stack.write(
                first * self._grid.levels, batch.reshape(-1, self._grid.rows, self._grid.columns), feedback
            )
        if self.statistics:
            self.statistics.add(batch, feedback)

    def finish(self, feedback: Feedback) -> None:
        grid = self._grid
        if self._stack:
            self._stack.finish()
        for name, writer in self._writers.items():
            if name != "quantiles":
                writer.write(0, getattr(self.statistics, name).reshape(-1, grid.rows, grid.columns), feedback)
            elif self._stack:
                stack, columns = Stack.open(self._stack.path), slice(0, grid.columns)
                for level in range(grid.levels):
                    for rows in stack.windows(slice(0, grid.rows), columns):
                        values = stack.read(level, (rows, columns))
                        write_window({name: writer}, self._outputs, values, level, grid.levels, rows.start, feedback)
            writer.finish()


def write_beyond(files: RasterFiles, outputs: Outputs, ground: SampledGround | None, feedback: Feedback) -> None:
    """Write the map of the ground beyond the samples, if it is asked for.

    An unconditional run extrapolates from no sample, so it has no ground to set apart, and its map is 0.
    """
    if outputs.beyond:
        beyond = np.zeros(files.grid.shape, dtype=np.float32) if ground is None else ground.beyond.astype(np.float32)
        files.write_map(outputs.beyond, "beyond the samples", np.where(files.grid.active(), beyond, np.nan), feedback)
