"""The stack of realizations: its bands and metadata, and reading it back.

A stack is a raster that holds many realizations, which are equally likely maps of one variable. In 2D each has one
band. In 3D each has a band for each level, from the top down, so band `k * levels + level` belongs to realization `k`,
all counted from 0. A stack may be far larger than the memory, so it is read in pieces.

A *summary* is any other raster of condsim's, such as one of means. Its tag `CONTENT` is not `realizations`.
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..base.errors import InputError
from ..base.language import tr
from ..base.parallel import slices
from ..data.grid import Grid
from .backend import Band, Layout, Window
from .ground import length_unit
from .legend import Legend
from .levels.record import level_tags, require_recorded_order, with_recorded_ground, with_recorded_levels
from .reading import grid_of, is_north_up, open_raster, read_pixels
from .writing import level_bands

FORMAT = 1  # the version of the stack's layout, which docs/inputs.md describes

# These trade memory against time, and are judgements.
_VALUES_AT_ONCE = 1 << 23  # 64 MB
_LINE_WINDOW = 16  # about how many rows and columns, taken together, each window along a line spans
_GLANCED_BANDS = 24
_GLANCED_ROWS = 40
_GLANCED_COLUMNS = 400


def stack_bands(grid: Grid, realizations: int) -> list[Band]:
    """Return the name and the metadata of each band of a stack with so many realizations. Their names count from 1."""
    bands = []
    for number in range(1, realizations + 1):
        bands += level_bands(grid, f"realization {number}", {"REALIZATION": str(number)})
    return bands


def grid_tags(grid: Grid) -> dict[str, str]:
    """Return the metadata that marks a raster as condsim's, and records its levels and its unit of length."""
    tags = {"CONDSIM_FORMAT": str(FORMAT), **level_tags(grid)}
    if unit := length_unit(grid.crs):
        tags["LENGTH_UNIT"] = unit
    return tags


def read_grid(path: str | os.PathLike, parameter: str = "INPUT") -> Grid:
    """Return the grid of a raster that is not rotated, with its levels and its ground if condsim wrote it in 3D.

    It may be a stack or a summary. Band `k * levels + level` holds a level of its map number `k`. Only the values say
    which cells have data: the grid has no mask, and a block may reach below the ground though its centre does not.
    `parameter` names the raster in errors.
    """
    with open_raster(path, parameter) as dataset:
        return _recorded_grid(dataset.layout, dataset.tags(), parameter)


def _recorded_grid(layout: Layout, tags: dict[str, str], parameter: str) -> Grid:
    """Return the grid of a raster with this `layout`, with the levels and the ground that its `tags` record.

    Raise an `InputError` that names `parameter` if the raster is rotated, comes from a later condsim, or is 3D and has
    been moved to a CRS of another unit, which its levels would not follow.
    """
    # Rows that are stored from south to north will do, since they are flipped when they are read.
    *other_terms, y_per_row = layout.transform
    rows_southward = replace(layout, transform=(*other_terms, -abs(y_per_row)))
    if not is_north_up(rows_southward):
        raise InputError(tr("{name} is a rotated raster. Warp it to a north-up grid first.").format(name=parameter))
    if int(tags.get("CONDSIM_FORMAT", 0)) > FORMAT:
        text = tr("{name} was written by a later version of condsim. Update the plugin.")
        raise InputError(text.format(name=parameter))

    grid = with_recorded_ground(with_recorded_levels(grid_of(layout), tags), tags)
    recorded_unit = tags.get("LENGTH_UNIT")
    present_unit = length_unit(grid.crs)
    if grid.dimensions == 3 and recorded_unit and present_unit and recorded_unit != present_unit:
        text = tr(
            "{name} has its levels in {recorded}, but its CRS is now in {unit}, so depths and volumes would be wrong. "
            "Use it as condsim wrote it, or simulate again with the CRS that you need."
        )
        raise InputError(text.format(name=parameter, recorded=recorded_unit, unit=present_unit))
    return grid


@dataclass(frozen=True, eq=False)
class Stack:
    """A raster of realizations. One that condsim did not write is 2D, with a realization in each band.

    The file is opened anew for each reading, which keeps GDAL's cache small. Values come as Float64 with NaN for
    NoData, and rows always count from the north.

    Attributes
    ----------
    path, tags
        The file, and its metadata.
    grid
        The grid of one realization.
    realizations
        Their number.
    row_step
        1 if the file stores its rows from north to south, and -1 if the other way: the step that puts them in order.
    only_class
        The code of a class, which `read` then gives as 1, and all other classes as 0. `None` leaves the values alone.
    """

    path: str | os.PathLike
    grid: Grid
    realizations: int
    tags: dict[str, str]
    row_step: int
    only_class: int | None = None

    @classmethod
    def open(cls, path: str | os.PathLike) -> Stack:
        """Read a stack's grid and metadata, but none of its values.

        Raise an `InputError`, which calls it INPUT, if it is a summary or if its bands do not fit its levels.
        """
        with open_raster(path, "INPUT") as dataset:
            layout = dataset.layout
            tags = dataset.tags()
            grid = _recorded_grid(layout, tags, "INPUT")
            # Two realizations are enough to show whether the levels repeat as they should.
            first_band_names = [dataset.band(index).name for index in range(min(layout.bands, 2 * grid.levels))]
        if "CONDSIM_FORMAT" in tags and tags.get("CONTENT") != "realizations":
            text = tr("INPUT is a summary, not realizations. Give the stack that a simulation wrote to OUTPUT.")
            raise InputError(text)
        if layout.bands % grid.levels:
            text = tr(
                "INPUT has {bands} bands, which is no whole number of realizations of {levels} levels. Use the "
                "whole stack."
            )
            raise InputError(text.format(bands=layout.bands, levels=grid.levels))
        require_recorded_order(first_band_names, grid.levels)
        y_per_row = layout.transform[5]
        return cls(path, grid, realizations=layout.bands // grid.levels, tags=tags, row_step=-1 if y_per_row > 0 else 1)

    @property
    def name(self) -> str:
        """The simulated field's name, or else the file's."""
        return self.tags.get("FIELD") or Path(self.path).stem

    @property
    def legend(self) -> Legend | None:
        """The names and colours of the classes whose codes the stack holds; `None` if it records none."""
        return Legend.read(self.tags)

    def windows(self, rows: slice, columns: slice, multiple: int = 1) -> Iterator[slice]:
        """Cut `rows` into runs that are small enough to read at once: over `columns`, on one level of all realizations.

        The length of each run but the last is a multiple of `multiple`, so that blocks of so many rows are not split.
        """
        values_per_row = self.realizations * (columns.stop - columns.start)
        run_length = max(_VALUES_AT_ONCE // (values_per_row * multiple), 1) * multiple
        for run in slices(rows.stop - rows.start, run_length):
            yield slice(rows.start + run.start, rows.start + run.stop)

    def realization(self, index: int) -> np.ndarray:
        """Return one whole realization, counted from 0, in the grid's shape."""
        grid = self.grid
        bands = list(range(index * grid.levels, (index + 1) * grid.levels))
        with open_raster(self.path, "INPUT") as dataset:
            values = dataset.read(bands, (slice(0, grid.rows), slice(0, grid.columns)))
        return values[:, :: self.row_step].reshape(grid.shape)

    def read_cells(self, bands: Sequence[int], rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Return the values `(bands, cells)` of the cells at `rows` and `columns`, which should lie in order on a line.

        The cells are cut into runs, and the box around each run is read. So the box around a long diagonal line is
        never read whole.
        """
        file_rows = rows if self.row_step > 0 else self.grid.rows - 1 - rows
        line_span = int(1 + np.ptp(file_rows) + np.ptp(columns))
        cells_per_run = _LINE_WINDOW * len(rows) // line_span
        with open_raster(self.path, "INPUT") as dataset:
            runs = slices(len(rows), cells_per_run)
            values_by_run = [read_pixels(dataset, list(bands), file_rows[run], columns[run]) for run in runs]
        return np.concatenate(values_by_run, axis=1)

    def glance(self) -> np.ndarray:
        """Return a quick sample of the stack's values, flat and without NoData, from evenly spaced bands and pixels."""
        grid = self.grid
        band_count = self.realizations * grid.levels
        # The step shares no factor with the number of levels, so that the bands are not all of one level.
        band_step = 1 + band_count // _GLANCED_BANDS
        while math.gcd(band_step, grid.levels) != 1:
            band_step += 1
        bands = list(range(0, band_count, band_step))
        shape = min(grid.rows, _GLANCED_ROWS), min(grid.columns, _GLANCED_COLUMNS)
        with open_raster(self.path, "INPUT") as dataset:
            values = dataset.read(bands, (slice(0, grid.rows), slice(0, grid.columns)), shape)
        return values[np.isfinite(values)]

    def read(self, level: int, window: Window, realizations: slice = slice(None)) -> np.ndarray:
        """Return `(realizations, rows, columns)`: a `window` of rows and columns on one `level`, which is 0 in 2D.

        By default all realizations are read. With `only_class`, the values are 1 for that class and 0 for any other.
        """
        rows, columns = window
        if self.row_step < 0:
            rows = slice(self.grid.rows - rows.stop, self.grid.rows - rows.start)
        bands_of_level = range(level, self.realizations * self.grid.levels, self.grid.levels)
        with open_raster(self.path, "INPUT") as dataset:
            values = dataset.read(list(bands_of_level[realizations]), (rows, columns))[:, :: self.row_step]
        if self.only_class is None:
            return values
        return np.where(np.isnan(values), np.nan, values == self.only_class)
