"""The values of a raster along a line.

The line is divided into equal steps, and the station in the middle of each takes the values of the cell that holds it.
Nothing is interpolated, so classes stay classes, and a realization keeps its extremes.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.feedback import Feedback
from ...base.parallel import slices
from ...data.grid import Grid
from ...raster.stack import Stack
from .line import Line

_ROWS_PER_LEVEL = 4  # a judgement: a level that follows the ground is then drawn within an eighth of its thickness
_MOST_ROWS = 4000  # unless the levels themselves need more
_BANDS_AT_ONCE = 1000


@dataclass(frozen=True, eq=False)
class Cut:
    """`values` `(maps, levels, stations)` of a raster on `grid`, and the height of the `ground` at each station.

    Both are NaN where unknown.
    """

    grid: Grid
    line: Line
    values: np.ndarray
    ground: np.ndarray

    @property
    def distances(self) -> np.ndarray:
        """That of each station from the start of the line."""
        return station_distances(self.line, len(self.ground))

    @property
    def follows_ground(self) -> bool:
        """Whether the levels are depths that can be put at their true heights."""
        return self.grid.in_depths and bool(np.isfinite(self.ground).any())

    @property
    def shows_depths(self) -> bool:
        """Whether the vertical axis is minus the depth, for want of a ground."""
        return self.grid.in_depths and not self.follows_ground

    def by_depth(self) -> Cut:
        """The same cut through levels of depth, as if the ground were flat."""
        return replace(self, ground=np.full(len(self.ground), np.nan))

    @property
    def lift(self) -> np.ndarray:
        """What turns the grid's third coordinate into a true height, at each station."""
        return self.ground if self.follows_ground else np.zeros(len(self.ground))

    @cached_property
    def plane(self) -> Grid:
        """The section as a 2D grid, whose x is the distance along the line and whose y is the true height."""
        level_step, stations = self.grid.z_step or 1.0, len(self.ground)
        relief = float(np.nanmax(self.lift) - np.nanmin(self.lift))
        levels = self.grid.levels + relief / level_step
        rows_per_level = min(max(int(_MOST_ROWS / levels), 1), _ROWS_PER_LEVEL) if relief else 1
        return Grid(
            west=0.0,
            north=self.grid.top + float(np.nanmax(self.lift)),
            cell_size=self.line.length / stations,
            columns=stations,
            rows=math.ceil(levels * rows_per_level - 1e-6),
            cell_height=level_step / rows_per_level,
        )

    @property
    def heights(self) -> np.ndarray:
        """That of each row of the `plane`, from the top down."""
        return self.plane.north + (np.arange(self.plane.rows) + 0.5) * self.plane.steps[1]

    @cached_property
    def _levels_on_plane(self) -> np.ndarray:
        """The level that holds each cell of the `plane`, or -1."""
        levels = np.floor((self.grid.top + self.lift - self.heights[:, None]) / (self.grid.z_step or 1.0))
        return np.where((levels >= 0) & (levels < self.grid.levels), levels, -1).astype(np.int64)

    def upright(self, values: np.ndarray) -> np.ndarray:
        """One map's `values` `(levels, stations)` on the `plane`. This undoes the shear of depths."""
        levels = self._levels_on_plane
        return np.where(levels >= 0, np.take_along_axis(values, levels, axis=0), np.float32("nan"))


def station_distances(line: Line, stations: int) -> np.ndarray:
    return (np.arange(stations) + 0.5) * (line.length / stations)


def read_at(raster: Stack, bands: Sequence[int], points: np.ndarray) -> np.ndarray:
    """`(bands, points)`, with NaN outside the grid. Points that follow each other should lie close together."""
    cells = raster.grid.in_plan().locate(points)
    values = np.full((len(bands), len(points)), np.nan, dtype=np.float32)
    if np.any(cells >= 0):
        values[:, cells >= 0] = raster.read_cells(bands, *np.divmod(cells[cells >= 0], raster.grid.columns))
    return values


def cut_along(raster: Stack, line: Line, stations: int, maps: Sequence[int], feedback: Feedback) -> Cut:
    """Read the numbered `maps`, such as realizations, each with all its levels."""
    grid, points = raster.grid, line.at(station_distances(line, stations))
    bands = [number * grid.levels + level for number in maps for level in range(grid.levels)]
    values = np.empty((len(bands), stations), dtype=np.float32)
    for part in slices(len(bands), _BANDS_AT_ONCE):
        values[part] = read_at(raster, bands[part], points)
        feedback.progress(part.stop / len(bands))
    return Cut(grid, line, values.reshape(len(maps), grid.levels, stations), grid.ground_at(points))
