"""The stack of realizations: its bands and metadata, and reading it back."""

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
from .reading import grid_of, is_north_up, opened
from .writing import level_bands

FORMAT = 1
_VALUES_AT_ONCE = 1 << 23
_CELLS_AT_ONCE = 16  # the side of a window along a line
_GLANCED_BANDS, _GLANCED_ROWS = 24, 40


def stack_bands(grid: Grid, realizations: int) -> list[Band]:
    numbers = range(1, realizations + 1)
    return [band for k in numbers for band in level_bands(grid, f"realization {k}", {"REALIZATION": str(k)})]


def grid_tags(grid: Grid) -> dict[str, str]:
    """The metadata that says how bands map to levels, and the unit of all lengths."""
    tags = {"CONDSIM_FORMAT": str(FORMAT), **level_tags(grid)}
    tags.update({"LENGTH_UNIT": unit} if (unit := length_unit(grid.crs)) else {})
    return tags


def read_grid(path: str | os.PathLike, parameter: str = "INPUT") -> Grid:
    """Return the grid of a north-up raster, with its levels and its ground if condsim wrote it in 3D.

    It may be a stack or a summary. Band `k * levels + level` holds a level of its map number `k`. Only the values say
    which cells have data: the grid has no mask, and a block may reach below the ground though its centre does not.
    """
    with opened(path, parameter) as dataset:
        return _recorded_grid(dataset.layout, dataset.tags(), parameter)


def _recorded_grid(layout: Layout, tags: dict[str, str], parameter: str) -> Grid:
    if not is_north_up(replace(layout, transform=(*layout.transform[:5], -abs(layout.transform[5])))):
        raise InputError(tr("{name} is a rotated raster. Warp it to a north-up grid first.").format(name=parameter))
    if int(tags.get("CONDSIM_FORMAT", 0)) > FORMAT:
        text = tr("{name} was written by a later version of condsim. Update the plugin.")
        raise InputError(text.format(name=parameter))
    grid = with_recorded_ground(with_recorded_levels(grid_of(layout), tags), tags)
    recorded, unit = tags.get("LENGTH_UNIT"), length_unit(grid.crs)
    if grid.dimensions == 3 and recorded and unit and recorded != unit:
        text = tr(
            "{name} has its levels in {recorded}, but its CRS is now in {unit}, so depths and volumes would be wrong. "
            "Use it as condsim wrote it, or simulate again with the CRS that you need."
        )
        raise InputError(text.format(name=parameter, recorded=recorded, unit=unit))
    return grid


@dataclass(frozen=True, eq=False)
class Stack:
    """A raster of realizations. One that condsim did not write is 2D, with a realization in each band."""

    path: str | os.PathLike
    grid: Grid
    realizations: int
    tags: dict[str, str]
    stored_rows: int  # 1 if rows are stored north to south, -1 if the other way
    only: int | None = None  # the code of a class, which is then read as 1 and all others as 0

    @classmethod
    def open(cls, path: str | os.PathLike) -> Stack:
        with opened(path, "INPUT") as dataset:
            layout, tags = dataset.layout, dataset.tags()
            grid = _recorded_grid(layout, tags, "INPUT")
            first_names = [dataset.band(index).name for index in range(min(layout.bands, 2 * grid.levels))]
        if "CONDSIM_FORMAT" in tags and tags.get("CONTENT") != "realizations":
            raise InputError(
                tr("INPUT is a summary, not realizations. Give the stack that a simulation wrote to OUTPUT.")
            )
        if layout.bands % grid.levels:
            raise InputError(
                tr(
                    "INPUT has {bands} bands, which is no whole number of realizations of {levels} levels. Use the "
                    "whole stack."
                ).format(bands=layout.bands, levels=grid.levels)
            )
        require_recorded_order(first_names, grid.levels)
        return cls(path, grid, layout.bands // grid.levels, tags, -1 if layout.transform[5] > 0 else 1)

    @property
    def name(self) -> str:
        """The simulated field's name, or else the file's."""
        return self.tags.get("FIELD") or Path(self.path).stem

    @property
    def legend(self) -> Legend | None:
        """If the values are codes of classes."""
        return Legend.read(self.tags)

    def windows(self, rows: slice, columns: slice, multiple: int = 1) -> Iterator[slice]:
        """Runs of `rows`, each a `multiple` long, small enough to read with every realization."""
        count = _VALUES_AT_ONCE // (self.realizations * (columns.stop - columns.start) * multiple)
        for part in slices(rows.stop - rows.start, max(count, 1) * multiple):
            yield slice(rows.start + part.start, rows.start + part.stop)

    def realization(self, index: int) -> np.ndarray:
        """In the grid's shape."""
        grid = self.grid
        with opened(self.path, "INPUT") as dataset:
            bands = list(range(index * grid.levels, (index + 1) * grid.levels))
            values = dataset.read(bands, (slice(0, grid.rows), slice(0, grid.columns)))
        return values[:, :: self.stored_rows].reshape(grid.shape)

    def read_cells(self, bands: Sequence[int], rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """`(bands, cells)`. Cells that follow each other should lie close together, as along a line."""
        rows, found = rows if self.stored_rows > 0 else self.grid.rows - 1 - rows, []
        with opened(self.path, "INPUT") as dataset:
            for part in slices(len(rows), _CELLS_AT_ONCE * len(rows) // int(1 + np.ptp(rows) + np.ptp(columns))):
                row, column = rows[part], columns[part]
                window = slice(int(row.min()), int(row.max()) + 1), slice(int(column.min()), int(column.max()) + 1)
                found.append(dataset.read(list(bands), window)[:, row - row.min(), column - column.min()])
        return np.concatenate(found, axis=1)

    def glance(self) -> np.ndarray:
        """Some values from all over the stack, without NoData."""
        grid, count = self.grid, self.realizations * self.grid.levels
        # The step shares no factor with the levels, so that the bands are not all of one.
        step = next(
            step for step in range(1 + count // _GLANCED_BANDS, 2 * count + 2) if math.gcd(step, grid.levels) == 1
        )
        with opened(self.path, "INPUT") as dataset:
            shape = min(grid.rows, _GLANCED_ROWS), min(grid.columns, 10 * _GLANCED_ROWS)
            values = dataset.read(list(range(0, count, step)), (slice(0, grid.rows), slice(0, grid.columns)), shape)
        return values[np.isfinite(values)]

    def read(self, level: int, window: Window, realizations: slice = slice(None)) -> np.ndarray:
        """`(realizations, rows, columns)` of one level. Opening the file anew keeps GDAL's cache small."""
        rows, columns = window
        if self.stored_rows < 0:
            rows = slice(self.grid.rows - rows.stop, self.grid.rows - rows.start)
        bands = range(level, self.realizations * self.grid.levels, self.grid.levels)[realizations]
        with opened(self.path, "INPUT") as dataset:
            values = dataset.read(list(bands), (rows, columns))[:, :: self.stored_rows]
        return values if self.only is None else np.where(np.isnan(values), np.nan, values == self.only)
