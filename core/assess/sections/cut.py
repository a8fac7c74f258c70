"""The values of a 3D raster on a vertical section along a line.

The line is divided into equal steps, and the *station* in the middle of each takes the values of the cells below it.
Nothing is interpolated, so classes stay classes, and a realization keeps its extremes. A *map* is one realization or
statistic of the raster, with a band for each level.

Levels may be depths below the ground. To draw them at their true heights, each station's levels are lifted by the
height of its ground onto the *plane*, a 2D grid of distance by height.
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
_MOST_ROWS = 4000  # of the plane, unless the levels themselves need more; a judgement
_BANDS_AT_ONCE = 1000  # a judgement, which bounds the memory and lets progress show


@dataclass(frozen=True, eq=False)
class Cut:
    """The `values` `(maps, levels, stations)` of a raster on `grid`, along a `line`.

    `ground` `(stations,)` is the height of the ground. Both arrays are NaN where they are unknown. If the grid is
    `in_depths`, its third coordinate is minus the depth.
    """

    grid: Grid
    line: Line
    values: np.ndarray
    ground: np.ndarray

    @property
    def distances(self) -> np.ndarray:
        """The distance of each station from the start of the line, in map units."""
        return _station_distances(self.line, len(self.ground))

    @property
    def follows_ground(self) -> bool:
        """Whether the levels are depths that can be put at their true heights."""
        return self.grid.in_depths and bool(np.isfinite(self.ground).any())

    @property
    def shows_depths(self) -> bool:
        """Whether the vertical axis is minus the depth, for want of a ground."""
        return self.grid.in_depths and not self.follows_ground

    def by_depth(self) -> Cut:
        """Return the same cut without its ground, so that levels of depth are drawn flat."""
        return replace(self, ground=np.full(len(self.ground), np.nan))

    @property
    def lift(self) -> np.ndarray:
        """What is added to the grid's third coordinate at each station to give a true height: the ground, or 0."""
        return self.ground if self.follows_ground else np.zeros(len(self.ground))

    @cached_property
    def plane(self) -> Grid:
        """The section as a 2D grid, whose x is the distance along the line and whose y is the true height.

        It has a column for each station. Over uneven ground it has several rows for each level, to follow the slope.
        """
        level_step = self.grid.z_step or 1.0
        stations = len(self.ground)
        relief = float(np.nanmax(self.lift) - np.nanmin(self.lift))
        height_in_levels = self.grid.levels + relief / level_step
        rows_per_level = 1
        if relief:
            affordable_rows = max(int(_MOST_ROWS / height_in_levels), 1)
            rows_per_level = min(affordable_rows, _ROWS_PER_LEVEL)
        return Grid(
            west=0.0,
            north=self.grid.top + float(np.nanmax(self.lift)),
            cell_size=self.line.length / stations,
            columns=stations,
            rows=math.ceil(height_in_levels * rows_per_level - 1e-6),  # rounding must not add a row
            cell_height=level_step / rows_per_level,
        )

    @property
    def heights(self) -> np.ndarray:
        """The height of the middle of each row of the `plane`, from the top down."""
        return self.plane.north + (np.arange(self.plane.rows) + 0.5) * self.plane.steps[1]

    @cached_property
    def _levels_on_plane(self) -> np.ndarray:
        """The level that holds each cell `(rows, stations)` of the `plane`, or -1 where none does."""
        below_top = self.grid.top + self.lift - self.heights[:, None]
        levels = np.floor(below_top / (self.grid.z_step or 1.0))
        return np.where((levels >= 0) & (levels < self.grid.levels), levels, -1).astype(np.int64)

    def upright(self, values: np.ndarray) -> np.ndarray:
        """Return one map's `values` `(levels, stations)` as `(rows, stations)` of the `plane`; NaN off the levels."""
        levels = self._levels_on_plane
        return np.where(levels >= 0, np.take_along_axis(values, levels, axis=0), np.float32("nan"))


def _station_distances(line: Line, stations: int) -> np.ndarray:
    """Return the distances from the line's start to the middles of so many equal steps along it."""
    return (np.arange(stations) + 0.5) * (line.length / stations)


def read_at(raster: Stack, bands: Sequence[int], points: np.ndarray) -> np.ndarray:
    """Return the values `(bands, points)` of the cells that hold the `points` `(n, 2)`, with NaN outside the grid.

    `bands` are numbered from 0. Reading is quick if points that follow each other lie close together.
    """
    cells = raster.grid.in_plan().locate(points)
    values = np.full((len(bands), len(points)), np.nan, dtype=np.float32)
    is_inside = cells >= 0
    if is_inside.any():
        rows, columns = np.divmod(cells[is_inside], raster.grid.columns)
        values[:, is_inside] = raster.read_cells(bands, rows, columns)
    return values


def cut_along(raster: Stack, line: Line, stations: int, maps: Sequence[int], feedback: Feedback) -> Cut:
    """Read all levels of the `maps`, which are numbered from 0, at so many `stations` along the line."""
    grid = raster.grid
    points = line.points_at(_station_distances(line, stations))
    bands = [number * grid.levels + level for number in maps for level in range(grid.levels)]
    values = np.empty((len(bands), stations), dtype=np.float32)
    for batch in slices(len(bands), _BANDS_AT_ONCE):
        values[batch] = read_at(raster, bands[batch], points)
        feedback.progress(batch.stop / len(bands))
    return Cut(grid, line, values.reshape(len(maps), grid.levels, stations), grid.ground_at(points))
