"""Bringing rasters of any CRS, resolution, extent and orientation onto a grid.

A user's raster seldom lies on the grid that is simulated. So the centre of each cell is converted to a position on the
raster, and the raster is read there. A raster has pixels and bands; the grid has cells, whose centres are its nodes,
and in 3D levels. A position is a fractional `(row, column)`, counted in pixels from the raster's first corner.

How the pixels are read depends on the `kind` of raster:

- "values" are averaged where the raster is finer than the grid, and interpolated where it is coarser;
- "classes" take the nearest pixel;
- "azimuths" are interpolated as axes, so that 179° lies beside 1°.

Throughout, `parameter` is the id of the Processing parameter that gave the raster, and serves to name it in messages.

A grid is 2D if its `z_step`, the thickness of a level, is `None`. Its `heights` are the z of its levels' centres. A
raster's `layout.transform` is GDAL's geotransform, whose x and y are those of the first pixel's outer corner.
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Union

import numpy as np
from scipy.ndimage import map_coordinates

from ..base.errors import CondsimError, InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import slices
from ..data.grid import Grid
from ..data.suitability.suspects import likely_codes, look_like_classes
from .backend import Dataset, Layout, Window, backend
from .levels.record import with_recorded_levels
from .nodata import WithNoData

RasterSource = Union[str, os.PathLike, np.ndarray]
"""A raster file, or an array already on the grid with NaN for NoData."""

_PARAMETERS_OF_AMOUNTS = ("SECONDARY", "TREND")  # their rasters must not hold classes

# These three trade memory against time, and are judgements.
_POINTS_AT_ONCE = 1 << 19
_TILE = 1024  # pixels on a side, read at once around scattered points
_GLANCE = 700  # pixels on a side, that are looked at for codes and classes

# These allow for rounding in coordinates. They are judgements too, far below any real distance.
_PIXEL_ROUNDING = 1e-6  # of a pixel, so that a whole number of pixels stays that number when it is rounded up or down
EDGE_ROUNDING = 1e-9  # of a pixel or a level, so that a point on an edge counts as on it
_LEAST_WEIGHT = 1e-12  # keeps a point without any data around it from dividing by zero


@dataclass(frozen=True)
class RasterFile(os.PathLike):
    """A raster's `path`, with what a QGIS layer may add to its file.

    `crs`, if given, replaces the file's own. `nodata` has further ranges `(lowest, highest)` that count as NoData.
    """

    path: str
    crs: str | None = None
    nodata: tuple[tuple[float, float], ...] = ()

    def __fspath__(self) -> str:
        return self.path


@contextmanager
def open_raster(path: str | os.PathLike, parameter: str) -> Iterator[Dataset]:
    """Open a raster for the length of a `with` block, with the CRS and the NoData that a `RasterFile` adds.

    A failure to read it, also within the block, is raised as an `InputError` that names `parameter`.
    """
    try:
        dataset = backend().open_raster(os.fspath(path))
        if isinstance(path, RasterFile) and path.crs:
            dataset.layout = replace(dataset.layout, crs=path.crs)
        try:
            yield WithNoData(dataset, path.nodata) if isinstance(path, RasterFile) and path.nodata else dataset
        finally:
            dataset.close()
    except OSError as error:
        if isinstance(error, CondsimError):  # such as a failure to write, which already names its cause
            raise
        text = tr("{name} cannot be read from '{path}' ({reason}). Check the file, or save it as a GeoTIFF.")
        raise InputError(text.format(name=parameter, path=os.fspath(path), reason=error)) from error


def is_north_up(layout: Layout) -> bool:
    """Return whether a raster is not rotated, with columns from west to east and rows from north to south."""
    _, x_per_column, x_per_row, _, y_per_column, y_per_row = layout.transform
    return x_per_row == y_per_column == 0 and x_per_column > 0 > y_per_row


def grid_of(layout: Layout) -> Grid:
    """Return the 2D grid of a raster's pixels; or if it is rotated, a north-up grid of such cells that covers it."""
    west, east, south, north = _extent(layout)
    _, x_per_column, x_per_row, _, y_per_column, y_per_row = layout.transform
    pixel_width = math.hypot(x_per_column, y_per_column)
    pixel_height = math.hypot(x_per_row, y_per_row)
    return Grid(
        west=west,
        north=north,
        cell_size=pixel_width,
        columns=math.ceil((east - west) / pixel_width - _PIXEL_ROUNDING),
        rows=math.ceil((north - south) / pixel_height - _PIXEL_ROUNDING),
        crs=layout.crs,
        cell_height=None if pixel_width == pixel_height else pixel_height,
    )


def _extent(layout: Layout) -> tuple[float, float, float, float]:
    """Return `(west, east, south, north)` of the box around a raster's four corners, in its own CRS."""
    x, x_per_column, x_per_row, y, y_per_column, y_per_row = layout.transform
    columns = np.array([0, 0, layout.columns, layout.columns])
    rows = np.array([0, layout.rows, 0, layout.rows])
    corners_x = x + x_per_column * columns + x_per_row * rows
    corners_y = y + y_per_column * columns + y_per_row * rows
    return float(corners_x.min()), float(corners_x.max()), float(corners_y.min()), float(corners_y.max())


def read_layout(path: str | os.PathLike, parameter: str) -> Layout:
    """Return a raster's size and its place on the map, without reading its pixels."""
    with open_raster(path, parameter) as dataset:
        return dataset.layout


def read_bands(
    source: RasterSource, grid: Grid, parameter: str, bands: list[int] | None, kind: str = "values"
) -> np.ndarray:
    """Return some `bands` of a raster, or with `None` all, on the grid's rows and columns.

    Bands count from 0. The result is Float32 `(bands, rows, columns)`, with NaN where the raster has no value. The
    grid's mask and levels play no part. `kind` says how to resample, as the module's docstring explains. An array is
    not resampled, and `InputError` is raised unless its last two axes are the grid's.
    """
    if isinstance(source, np.ndarray):
        if source.shape[-2:] != (grid.rows, grid.columns):
            text = tr("{name} must have one value for each row and column of the grid.")
            raise InputError(text.format(name=parameter))
        planes = source.reshape(-1, grid.rows, grid.columns)
        return (planes if bands is None else planes[bands]).astype(np.float32)

    plan = grid.in_plan()
    with open_raster(source, parameter) as dataset:
        if bands is None:
            bands = list(range(dataset.layout.bands))
        values = np.empty((len(bands), plan.size), dtype=np.float32)
        for nodes in slices(plan.size, _POINTS_AT_ONCE):
            centres = plan.coordinates(np.arange(nodes.start, nodes.stop))
            values[:, nodes] = _resample(dataset, bands, centres, grid, kind)
    return values.reshape(-1, grid.rows, grid.columns)


@dataclass(frozen=True, eq=False)
class Reading:
    """A raster's values at all `nodes` of a grid, flat, and at some `samples`. Both are NaN where it has none."""

    nodes: np.ndarray
    samples: np.ndarray


def read_surface(
    source: RasterSource, grid: Grid, coordinates: np.ndarray, parameter: str, feedback: Feedback, kind: str = "values"
) -> Reading:
    """Read one map, such as a trend, at the grid's nodes and at the samples' `coordinates` `(n, dimensions)`.

    A raster that has levels, as `level_bands_of` decides, is read level by level. Of any other, the first band holds on
    all levels. A sample takes the value of its cell. If it lies outside the grid or its cell has none, a file is read
    at the sample itself, unless its bands are levels. Raise `InputError` if no cell that the grid keeps has a value.
    """
    if isinstance(source, np.ndarray):
        band_count = source.size // (grid.rows * grid.columns)
        level_bands = np.arange(band_count) if band_count == grid.levels else None
    else:
        with open_raster(source, parameter) as dataset:
            band_count = dataset.layout.bands
            level_bands = level_bands_of(dataset, grid, grid.heights)
    warn_of_pixels(source, parameter, feedback)

    if level_bands is None:
        if band_count > 1:
            # In 3D the bands were probably meant as levels, and those of rock types as realizations.
            say = feedback.warn if grid.dimensions == 3 or kind == "classes" else feedback.note
            text = tr("{name} has {count} bands; the first is used. To use another, save it as a raster of its own.")
            say(text.format(name=parameter, count=band_count))
        planes = read_bands(source, grid, parameter, [0], kind)
    else:
        planes = read_bands(source, grid, parameter, np.maximum(level_bands, 0).tolist(), kind)
        planes[level_bands < 0] = np.nan
    at_nodes = np.broadcast_to(planes, (grid.levels, grid.rows, grid.columns)).flatten()
    at_nodes[~np.isfinite(at_nodes)] = np.nan
    if np.isnan(at_nodes[grid.active().ravel()]).all():
        raise no_value_error(parameter)

    cells = grid.locate(coordinates)  # -1 outside the grid
    at_samples = np.where(cells >= 0, at_nodes[cells], np.nan).astype(float)
    lacks_value = np.isnan(at_samples)
    bands_are_levels = level_bands is not None and band_count > 1
    if lacks_value.any() and not isinstance(source, np.ndarray) and not bands_are_levels:
        with open_raster(source, parameter) as dataset:
            values = _resample(dataset, [0], coordinates[lacks_value, :2], grid, kind)[0]
            at_samples[lacks_value] = values.astype(np.float32)  # rounded as the nodes' values are
    return Reading(at_nodes, at_samples)


def no_value_error(parameter: str) -> InputError:
    """Return the error for a raster that misses the grid, or has only NoData on it."""
    text = tr("{name} has no value anywhere on the grid. Check its extent and its CRS.")
    return InputError(text.format(name=parameter))


def level_bands_of(dataset: Dataset, grid: Grid, heights: np.ndarray) -> np.ndarray | None:
    """Return the band that holds each of the `heights`, or -1 beyond the raster's levels; `None` if it has no levels.

    condsim's own 3D rasters record their levels, and the bands are those of their first map. Any other raster is taken
    to have the grid's levels, if there are several and it has as many bands. On a 2D grid, a single band is the one
    level. Raise `InputError` if one of raster and grid is in depths below the ground, and the other in heights.
    """
    tags = dataset.tags()
    band_count = dataset.layout.bands
    if grid.z_step is None:
        return np.zeros(len(heights), dtype=np.int64) if band_count == 1 else None

    recorded = with_recorded_levels(grid.in_plan(), tags)  # it stays 2D if the tags record no levels
    if recorded.z_step is not None and band_count % recorded.levels == 0:
        if recorded.in_depths != grid.in_depths:
            text = tr(
                "The run and one of its 3D rasters differ: one is in depths below the ground, and the other in "
                "heights. Make both with DEPTH_FIELD, or both with heights."
            )
            raise InputError(text)
        top, z_step, level_count = recorded.top, recorded.z_step, recorded.levels
    elif band_count == grid.levels > 1:
        top, z_step, level_count = grid.top, grid.z_step, grid.levels
    else:
        return None

    levels_below_top = (top - heights) / z_step
    is_inside = (levels_below_top >= -EDGE_ROUNDING) & (levels_below_top <= level_count + EDGE_ROUNDING)
    bands = np.clip(np.floor(levels_below_top + EDGE_ROUNDING), 0, level_count - 1)
    return np.where(is_inside, bands, -1).astype(np.int64)


def warn_of_pixels(source: RasterSource, parameter: str, feedback: Feedback) -> None:
    """Warn of a code for missing that is not declared as NoData, or else of classes that would be used as amounts."""
    pixels = _glance(source, parameter)
    name = source_name(source, parameter)
    if codes := likely_codes(pixels):
        text = tr(
            "{parameter} '{name}' holds {code:g}, which looks like a code for missing but counts as data. If it is "
            "one, set it as NoData, in the file or in the layer's transparency."
        )
        feedback.warn(text.format(parameter=parameter, name=name, code=codes[0]))
    elif parameter in _PARAMETERS_OF_AMOUNTS and look_like_classes(pixels):
        text = tr(
            "{parameter} '{name}' holds a few whole numbers, which look like classes but are used as amounts, so the "
            "maps follow the order of their codes. If they are classes, leave it out here, and give it as "
            "DOMAIN_RASTER where the algorithm has that."
        )
        feedback.warn(text.format(parameter=parameter, name=name))


def _glance(source: RasterSource, parameter: str) -> np.ndarray:
    """Return evenly spaced pixels, at most `_GLANCE` on a side, of a file's first band or of all planes of an array."""
    if isinstance(source, np.ndarray):
        pixels = source.reshape(-1, source.shape[-1])
        row_step, column_step = (1 + length // _GLANCE for length in pixels.shape)
        return pixels[::row_step, ::column_step].astype(float)
    with open_raster(source, parameter) as dataset:
        rows, columns = dataset.layout.rows, dataset.layout.columns
        shape = min(rows, _GLANCE), min(columns, _GLANCE)
        return dataset.read([0], (slice(0, rows), slice(0, columns)), shape)[0]


def classes_at(path: str | os.PathLike, grid: Grid, coordinates: np.ndarray, parameter: str) -> np.ndarray:
    """Return the class of the very pixel that holds each point, whatever the size of the grid's cells; or else NaN.

    `coordinates` `(n, dimensions)` are in the grid's CRS. In a raster that has levels, a point's height picks its band.
    The points are read a tile at a time, so that a huge raster is never held whole.
    """
    classes = np.full(len(coordinates), np.nan)
    if not len(coordinates):
        return classes
    with open_raster(path, parameter) as dataset:
        layout = dataset.layout
        plan_positions = _pixel_positions(layout, coordinates[:, :2], grid.crs)
        level_bands = level_bands_of(dataset, grid, coordinates[:, -1])
        # The band becomes a third axis of the positions, on which -1 falls outside.
        band_positions = np.zeros(len(coordinates)) if level_bands is None else level_bands + 0.5
        positions = np.column_stack([band_positions, plan_positions])
        size = np.array([layout.bands, layout.rows, layout.columns])
        is_inside = np.all((positions >= -EDGE_ROUNDING) & (positions <= size + EDGE_ROUNDING), axis=1)
        inside_points = np.flatnonzero(is_inside)
        pixels = np.minimum(np.floor(positions[inside_points] + EDGE_ROUNDING).astype(np.int64), size - 1)

        tiles, tile_of_point = np.unique(pixels // (1, _TILE, _TILE), axis=0, return_inverse=True)
        for tile, band in enumerate(tiles[:, 0].tolist()):
            members = np.flatnonzero(tile_of_point.ravel() == tile)
            rows, columns = pixels[members, 1:].T
            classes[inside_points[members]] = read_pixels(dataset, [band], rows, columns)[0]
    return classes


def read_pixels(dataset: Dataset, bands: list[int], rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Return the values `(bands, n)` of the n pixels at `rows` and `columns`, by reading the whole box around them."""
    first_pixel = rows.min(), columns.min()
    end_pixel = rows.max() + 1, columns.max() + 1
    box = dataset.read(bands, _window(first_pixel, end_pixel))
    return box[:, rows - first_pixel[0], columns - first_pixel[1]]


def _window(first_pixel: tuple[int, int] | np.ndarray, end_pixel: tuple[int, int] | np.ndarray) -> Window:
    """Return the slices from one `(row, column)` up to another, which is excluded, in the plain integers GDAL needs."""
    return slice(int(first_pixel[0]), int(end_pixel[0])), slice(int(first_pixel[1]), int(end_pixel[1]))


def values_at(path: str | os.PathLike, points: np.ndarray, crs: str | None, parameter: str) -> np.ndarray:
    """Return the first band at `points` `(n, 2)` in `crs`, interpolated bilinearly between its pixels.

    A point gets NaN if it has no coordinates, or lies off the raster or on NoData. The points are read a tile at a
    time, so that a huge raster is never held whole.
    """
    values = np.full(len(points), np.nan)
    indices = np.flatnonzero(np.isfinite(points).all(axis=1))
    if not len(indices):
        return values
    with open_raster(path, parameter) as dataset:
        size = np.array([dataset.layout.rows, dataset.layout.columns])
        positions = _pixel_positions(dataset.layout, points[indices], crs)
        is_inside = np.all((positions >= 0) & (positions <= size), axis=1)
        indices = indices[is_inside]
        positions = positions[is_inside]

        tile_rows, tile_columns = (positions // _TILE).T
        tile_of_point = tile_rows * size[1] + tile_columns  # any number that is unique to the tile
        one_pixel = np.ones(2, dtype=int)
        for tile in np.unique(tile_of_point):
            is_member = tile_of_point == tile
            first_pixel, end_pixel, _ = _window_around(positions[is_member], one_pixel, size)
            pixels = dataset.read([0], _window(first_pixel, end_pixel))[0]
            from_first_centre = positions[is_member] - first_pixel - 0.5
            values[indices[is_member]] = _interpolate(pixels, from_first_centre.T, "values")
    return values


def source_name(source: RasterSource, fallback: str) -> str:
    """Return a raster's name for messages: its file's without the suffix, or for an array the `fallback`.

    The name of `NETCDF:"file.nc":rain` is that of its variable, `rain`.
    """
    if isinstance(source, np.ndarray):
        return fallback
    _, _, file_or_variable = os.fspath(source).rpartition('":')
    return Path(file_or_variable).stem


def _pixel_positions(layout: Layout, points: np.ndarray, crs: str | None) -> np.ndarray:
    """Return the fractional `(row, column)` `(n, 2)` on a raster of `points` `(n, 2)`, which are in `crs`.

    They count from the raster's first corner, so the first pixel's centre is (0.5, 0.5). If either CRS is missing, the
    two are taken to be the same. A position within rounding of a centre is moved onto it, so that a raster that lies
    on the grid is read without blending.
    """
    if crs and layout.crs and not backend().same_crs(crs, layout.crs):
        points = backend().reproject(points, crs, layout.crs)
        if backend().is_geographic(layout.crs):  # a raster may count longitude past 180
            west = _extent(layout)[0]
            points[:, 0] = (points[:, 0] - west) % 360 + west
    x, x_per_column, x_per_row, y, y_per_column, y_per_row = layout.transform
    pixels_to_map = [[x_per_row, y_per_row], [x_per_column, y_per_column]]
    positions = (points - (x, y)) @ np.linalg.inv(pixels_to_map)
    centres = np.floor(positions) + 0.5
    return np.where(np.abs(positions - centres) < _PIXEL_ROUNDING, centres, positions)


def _resample(dataset: Dataset, bands: list[int], points: np.ndarray, grid: Grid, kind: str) -> np.ndarray:
    """Return the values `(bands, n)` that cells of the `grid` would have at `points` `(n, 2)`; NaN off the raster.

    A raster that is finer than the grid is first shrunk to blocks of pixels about as large as a cell: to their mean
    for the `kind` "values", and otherwise to one pixel of each. The points are then interpolated between the blocks.
    """
    layout = dataset.layout
    size = np.array([layout.rows, layout.columns])
    positions = _pixel_positions(layout, points, grid.crs)
    is_inside = np.all((positions >= 0) & (positions <= size), axis=1)
    values = np.full((len(bands), len(points)), np.nan)
    if not is_inside.any():
        return values
    positions = positions[is_inside]

    block_size = _pixels_per_cell(layout, points[is_inside][0], grid)
    first_pixel, end_pixel, block_counts = _window_around(positions, block_size, size)
    window = _window(first_pixel, end_pixel)
    shape = int(block_counts[0]), int(block_counts[1])
    # The blocks' centres fall on whole numbers.
    block_positions = (positions - first_pixel) * block_counts / (end_pixel - first_pixel) - 0.5
    for index, band in enumerate(bands):
        blocks = dataset.read([band], window, shape, average=kind == "values")[0]
        values[index, is_inside] = _interpolate(blocks, block_positions.T, kind)
    return values


def _pixels_per_cell(layout: Layout, point: np.ndarray, grid: Grid) -> np.ndarray:
    """Return how many whole rows and columns of the raster a cell of the grid spans near `point`; at least one each."""
    here_and_one_cell_on = point + np.vstack([(0, 0), np.diag(grid.steps[:2])])  # along x, and along y
    positions = _pixel_positions(layout, here_and_one_cell_on, grid.crs)
    spans = np.abs(positions[1:] - positions[0]).max(axis=0)
    return np.maximum(np.floor(spans + _PIXEL_ROUNDING), 1).astype(int)


def _window_around(
    positions: np.ndarray, block_size: np.ndarray, raster_size: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return a window of whole blocks of pixels around some `positions` `(n, 2)` on a raster.

    It has a block more on each side to interpolate from, as far as the raster allows. The sizes are in pixels, as
    `(rows, columns)`. So are the three results: the window's first pixel, its excluded end, and its number of blocks.
    """
    # The window starts on a cell's edge, so that a finer raster that nests in the grid is averaged exactly.
    first_edge = np.floor(positions.min(axis=0) - block_size / 2 + _PIXEL_ROUNDING).astype(int)
    first_pixel = first_edge - block_size
    first_pixel = np.where(first_pixel < 0, first_pixel % block_size, first_pixel)  # the first such edge on the raster
    first_pixel = np.where(raster_size > block_size, first_pixel, 0)  # a raster no larger than a block is read whole
    needed_blocks = np.ceil((positions.max(axis=0) - first_pixel) / block_size).astype(int) + 1
    available_blocks = (raster_size - first_pixel) // block_size
    block_counts = np.maximum(np.minimum(needed_blocks, available_blocks), 1)
    end_pixel = np.minimum(first_pixel + block_counts * block_size, raster_size)
    return first_pixel, end_pixel, block_counts


def _interpolate(pixels: np.ndarray, indices: np.ndarray, kind: str) -> np.ndarray:
    """Return the value of `pixels` `(rows, columns)` at fractional `indices` `(2, n)`, whole at the pixels' centres.

    The `kind` "classes" takes the nearest pixel. "values" are interpolated bilinearly among the pixels that have data.
    So are "azimuths", in degrees, by way of the sine and cosine of twice the angle, since θ and θ + 180° are one axis.
    A point whose nearest pixel has no data gets NaN, so that gaps keep their size.
    """
    nearest = map_coordinates(pixels, indices, order=0, mode="nearest")
    if kind == "classes":
        return nearest
    has_data = np.isfinite(pixels)

    def weighted_sum(layer: np.ndarray) -> np.ndarray:
        """Return the bilinear sum of the `layer` over the pixels with data. Beside a gap its weights add up to less."""
        return map_coordinates(np.where(has_data, layer, 0.0), indices, order=1, mode="nearest")

    if kind == "azimuths":
        doubled = np.radians(2 * pixels)
        mean_doubled = np.arctan2(weighted_sum(np.sin(doubled)), weighted_sum(np.cos(doubled)))
        blended = np.degrees(mean_doubled) / 2 % 180
    else:
        blended = weighted_sum(pixels) / np.maximum(weighted_sum(has_data), _LEAST_WEIGHT)
    return np.where(np.isfinite(nearest), blended, np.nan)
