"""Bringing rasters of any CRS, resolution, extent and orientation onto a grid."""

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
from .backend import Dataset, Layout, backend
from .levels.record import with_recorded_levels
from .nodata import WithNoData

RasterSource = Union[str, os.PathLike, np.ndarray]
"""A raster file, or an array already on the grid with NaN for NoData."""

_POINTS_AT_ONCE = 1 << 19
_TILE = 1024  # pixels on a side, read at once around scattered points
_GLANCE = 700  # pixels on a side, that are looked at for codes and classes
_MEASUREMENTS = ("SECONDARY", "TREND")
_PIXEL_ROUNDING = 1e-6  # so that a whole number of pixels, rounded down, stays that number


@dataclass(frozen=True)
class RasterFile(os.PathLike):
    """A raster's path, with a `crs` that replaces the file's own if it is given, and further ranges of `nodata`."""

    path: str
    crs: str | None = None
    nodata: tuple[tuple[float, float], ...] = ()

    def __fspath__(self) -> str:
        return self.path


@contextmanager
def opened(path: str | os.PathLike, parameter: str) -> Iterator[Dataset]:
    """The raster at `path`; any failure to read it names `parameter`."""
    try:
        dataset = backend().open_raster(os.fspath(path))
        if isinstance(path, RasterFile) and path.crs:
            dataset.layout = replace(dataset.layout, crs=path.crs)
        try:
            yield WithNoData(dataset, path.nodata) if isinstance(path, RasterFile) and path.nodata else dataset
        finally:
            dataset.close()
    except OSError as error:
        if isinstance(error, CondsimError):
            raise
        raise InputError(
            tr("{name} cannot be read from '{path}' ({reason}). Check the file, or save it as a GeoTIFF.").format(
                name=parameter, path=os.fspath(path), reason=error
            )
        ) from error


def is_north_up(layout: Layout) -> bool:
    _, width, row_skew, _, column_skew, height = layout.transform
    return row_skew == column_skew == 0 and width > 0 > height


def grid_of(layout: Layout) -> Grid:
    """The raster's own grid, or a north-up one with the same cell size that covers it."""
    west, east, south, north = _extent(layout)
    _, a, b, _, d, e = layout.transform
    width, height = math.hypot(a, d), math.hypot(b, e)
    columns, rows = (
        math.ceil(length / size - 1e-6) for length, size in ((east - west, width), (north - south, height))
    )
    return Grid(west, north, width, columns, rows, layout.crs, cell_height=None if width == height else height)


def _corners(layout: Layout) -> np.ndarray:
    x, a, b, y, d, e = layout.transform
    return np.array([(x + a * c + b * r, y + d * c + e * r) for c in (0, layout.columns) for r in (0, layout.rows)])


def _extent(layout: Layout) -> tuple[float, float, float, float]:
    (west, south), (east, north) = _corners(layout).min(axis=0), _corners(layout).max(axis=0)
    return float(west), float(east), float(south), float(north)


def read_layout(path: str | os.PathLike, parameter: str) -> Layout:
    with opened(path, parameter) as dataset:
        return dataset.layout


def read_bands(
    source: RasterSource, grid: Grid, parameter: str, bands: list[int] | None, kind: str = "values"
) -> np.ndarray:
    """The given bands, or all, on the grid's rows and columns: Float32 `(bands, rows, columns)`.

    `values` are averaged where the raster is finer and interpolated where it is coarser, `classes`
    take the nearest cell, and `azimuths` are interpolated as axes, so that 179° lies beside 1°.
    """
    if isinstance(source, np.ndarray):
        if source.shape[-2:] != (grid.rows, grid.columns):
            raise InputError(
                tr("{name} must have one value for each row and column of the grid.").format(name=parameter)
            )
        stack = source.reshape(-1, grid.rows, grid.columns)
        return (stack if bands is None else stack[bands]).astype(np.float32)
    plane = grid.in_plan()
    with opened(source, parameter) as dataset:
        bands = list(range(dataset.layout.bands)) if bands is None else bands
        result = np.empty((len(bands), plane.size), dtype=np.float32)
        for part in slices(plane.size, _POINTS_AT_ONCE):
            points = plane.coordinates(np.arange(part.start, part.stop))
            result[:, part] = _sample(dataset, bands, points, grid, kind)
    return result.reshape(-1, grid.rows, grid.columns)


@dataclass(frozen=True, eq=False)
class Reading:
    """A raster's value at every node of a grid, and at some samples; NaN where it has none."""

    nodes: np.ndarray
    samples: np.ndarray


def read_surface(
    source: RasterSource, grid: Grid, coordinates: np.ndarray, parameter: str, feedback: Feedback, kind: str = "values"
) -> Reading:
    """A sample takes the value of its cell, or outside the grid the raster's own.

    In 3D, a raster is read by level if `level_bands_of` finds any; any other is the same on all.
    """
    if isinstance(source, np.ndarray):
        count = source.size // (grid.rows * grid.columns)
        bands = np.arange(count) if count == grid.levels else None
    else:
        with opened(source, parameter) as dataset:
            count, bands = dataset.layout.bands, level_bands_of(dataset, grid, grid.heights)
    by_level = bands is not None
    warn_of_pixels(source, parameter, feedback)
    if count > 1 and not by_level:
        # In 3D they were probably meant as levels, and rock types as realizations.
        say = feedback.warn if grid.dimensions == 3 or kind == "classes" else feedback.note
        say(tr("{name} has {count} bands; the first is used.").format(name=parameter, count=count))
    values = read_bands(source, grid, parameter, [0] if bands is None else np.maximum(bands, 0).tolist(), kind)
    if bands is not None:
        values[bands < 0] = np.nan
    nodes = np.broadcast_to(values, (grid.levels, grid.rows, grid.columns)).flatten()
    nodes[~np.isfinite(nodes)] = np.nan
    if np.isnan(nodes[grid.active().ravel()]).all():
        raise InputError(
            tr("{name} has no value anywhere on the grid. Check its extent and its CRS.").format(name=parameter)
        )
    cells = grid.locate(coordinates)
    at_samples = np.where(cells >= 0, nodes[cells], np.nan).astype(float)
    unknown = np.isnan(at_samples)
    if unknown.any() and not isinstance(source, np.ndarray) and not (by_level and count > 1):
        with opened(source, parameter) as dataset:
            at_samples[unknown] = _sample(dataset, [0], coordinates[unknown, :2], grid, kind)[0].astype(np.float32)
    return Reading(nodes, at_samples)


def level_bands_of(dataset: Dataset, grid: Grid, heights: np.ndarray) -> np.ndarray | None:
    """The band at each of the `heights`, or -1; `None` if the raster has no levels.

    condsim's own rasters state their heights. Any other is taken to have the grid's, if it has as many bands.
    """
    tags, count = dataset.tags(), dataset.layout.bands
    if grid.z_step is None:
        return np.zeros(len(heights), dtype=np.int64) if count == 1 else None
    top, step = grid.top, grid.z_step
    recorded = with_recorded_levels(grid.in_plan(), tags)
    if recorded.z_step is not None and count % recorded.levels == 0:
        if recorded.in_depths != grid.in_depths:
            text = tr(
                "The run and one of its 3D rasters differ: one is in depths below the ground, and the other in "
                "heights. Make both with DEPTH_FIELD, or both with heights."
            )
            raise InputError(text)
        top, step, count = recorded.top, recorded.z_step, recorded.levels
    elif count != grid.levels or count == 1:
        return None
    depths = (top - heights) / step
    inside = (depths >= -1e-9) & (depths <= count + 1e-9)
    return np.where(inside, np.clip(np.floor(depths + 1e-9), 0, count - 1), -1).astype(np.int64)


def warn_of_pixels(source: RasterSource, parameter: str, feedback: Feedback) -> None:
    """Warn of a code for missing that is not declared, and of classes that would be used as numbers."""
    if isinstance(source, np.ndarray):
        pixels = source.reshape(-1, source.shape[-1])
        pixels = pixels[:: 1 + len(pixels) // _GLANCE, :: 1 + pixels.shape[1] // _GLANCE].astype(float)
    else:
        with opened(source, parameter) as dataset:
            size = dataset.layout.rows, dataset.layout.columns
            shape = min(size[0], _GLANCE), min(size[1], _GLANCE)
            pixels = dataset.read([0], (slice(0, size[0]), slice(0, size[1])), shape)[0]
    name = source_name(source, parameter)
    if codes := likely_codes(pixels):
        text = tr(
            "{parameter} '{name}' holds {code:g}, which looks like a code for missing but counts as data. If it is "
            "one, set it as NoData, in the file or in the layer's transparency."
        )
        feedback.warn(text.format(parameter=parameter, name=name, code=codes[0]))
    elif parameter in _MEASUREMENTS and look_like_classes(pixels):
        text = tr(
            "{parameter} '{name}' holds a few whole numbers, which look like classes but are used as amounts. If they "
            "are classes, give it as DOMAIN_RASTER."
        )
        feedback.warn(text.format(parameter=parameter, name=name))


def classes_at(path: str | os.PathLike, grid: Grid, coordinates: np.ndarray, parameter: str) -> np.ndarray:
    """The class of the very pixel that holds each point, whatever the size of the grid's cells; NaN if it has none."""
    found = np.full(len(coordinates), np.nan)
    if not len(coordinates):
        return found
    with opened(path, parameter) as dataset:
        layout = dataset.layout
        positions = _pixel_positions(layout, coordinates[:, :2], grid.crs)
        bands = level_bands_of(dataset, grid, coordinates[:, -1])
        levels = np.zeros(len(coordinates)) if bands is None else bands + 0.5
        positions, size = np.column_stack([levels, positions]), np.array([layout.bands, layout.rows, layout.columns])
        inside = np.flatnonzero(np.all((positions >= -1e-9) & (positions <= size + 1e-9), axis=1))
        pixels = np.minimum(np.floor(positions[inside] + 1e-9).astype(np.int64), size - 1)
        tiles, tile_of = np.unique(pixels // (1, _TILE, _TILE), axis=0, return_inverse=True)
        for tile, (band, *_) in enumerate(tiles.tolist()):
            members = np.flatnonzero(tile_of.ravel() == tile)
            rows, columns = pixels[members, 1:].T
            window = slice(int(rows.min()), int(rows.max()) + 1), slice(int(columns.min()), int(columns.max()) + 1)
            found[inside[members]] = dataset.read([band], window)[0][rows - rows.min(), columns - columns.min()]
    return found


def values_at(path: str | os.PathLike, points: np.ndarray, crs: str | None, parameter: str) -> np.ndarray:
    """The first band at `points` `(n, 2)` in `crs`, interpolated between its pixels; NaN where it has no value."""
    values = np.full(len(points), np.nan)
    placed = np.flatnonzero(np.isfinite(points).all(axis=1))
    if not len(placed):
        return values
    with opened(path, parameter) as dataset:
        positions = _pixel_positions(dataset.layout, points[placed], crs)
        size = np.array([dataset.layout.rows, dataset.layout.columns])
        inside = np.all((positions >= 0) & (positions <= size), axis=1)
        placed, positions = placed[inside], positions[inside]
        tiles = (positions // _TILE) @ (size[1], 1)
        for tile in np.unique(tiles):
            members = tiles == tile
            low, high, _ = _window_around(positions[members], np.ones(2, dtype=int), size)
            pixels = dataset.read([0], (slice(int(low[0]), int(high[0])), slice(int(low[1]), int(high[1]))))[0]
            values[placed[members]] = _interpolate(pixels, (positions[members] - low - 0.5).T, "values")
    return values


def source_name(source: RasterSource, fallback: str) -> str:
    return fallback if isinstance(source, np.ndarray) else Path(os.fspath(source).rpartition('":')[2]).stem


def _pixel_positions(layout: Layout, points: np.ndarray, crs: str | None) -> np.ndarray:
    """The `(row, column)` of points, counted from the raster's corner."""
    if crs and layout.crs and not backend().same_crs(crs, layout.crs):
        points = backend().reproject(points, crs, layout.crs)
        if backend().is_geographic(layout.crs):  # a raster may count longitude past 180
            west = _extent(layout)[0]
            points[:, 0] = (points[:, 0] - west) % 360 + west
    x, a, b, y, d, e = layout.transform
    positions = (points - (x, y)) @ np.linalg.inv([[b, e], [a, d]])
    centres = np.floor(positions) + 0.5
    return np.where(np.abs(positions - centres) < 1e-6, centres, positions)


def _sample(dataset: Dataset, bands: list[int], points: np.ndarray, grid: Grid, kind: str) -> np.ndarray:
    """The values `(bands, points)`, NaN off the raster. A finer raster is read in blocks about as large as a cell."""
    layout = dataset.layout
    size = np.array([layout.rows, layout.columns])
    positions = _pixel_positions(layout, points, grid.crs)
    inside = np.all((positions >= 0) & (positions <= size), axis=1)
    result = np.full((len(bands), len(points)), np.nan)
    if not inside.any():
        return result
    positions = positions[inside]
    low, high, blocks = _window_around(positions, _pixels_per_cell(layout, points[inside][0], grid), size)
    window = slice(int(low[0]), int(high[0])), slice(int(low[1]), int(high[1]))
    places = ((positions - low) * blocks / (high - low) - 0.5).T  # in blocks, whose centres fall on whole numbers
    for index, band in enumerate(bands):
        values = dataset.read([band], window, (int(blocks[0]), int(blocks[1])), average=kind == "values")[0]
        result[index, inside] = _interpolate(values, places, kind)
    return result


def _pixels_per_cell(layout: Layout, point: np.ndarray, grid: Grid) -> np.ndarray:
    """How many whole rows and columns of the raster a cell of the grid spans near `point`; at least one."""
    here_and_one_cell_on = point + np.vstack([(0, 0), np.diag(grid.steps[:2])])  # along x, and along y
    positions = _pixel_positions(layout, here_and_one_cell_on, grid.crs)
    spans = np.abs(positions[1:] - positions[0]).max(axis=0)
    return np.maximum(np.floor(spans + _PIXEL_ROUNDING), 1).astype(int)


def _window_around(
    positions: np.ndarray, block: np.ndarray, size: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The first pixel, the end and the number of blocks of a window, each as `(row, column)`.

    It holds `positions` and a block more on each side to interpolate from, as far as the raster's `size` allows.
    """
    # The window starts on a cell's edge, so that a finer raster that nests in the grid is averaged exactly.
    first_edge = np.floor(positions.min(axis=0) - block / 2 + _PIXEL_ROUNDING).astype(int)
    low = first_edge - block
    low = np.where(low < 0, low % block, low)  # the first such edge on the raster
    low = np.where(size > block, low, 0)  # a raster no larger than a block is read whole
    needed = np.ceil((positions.max(axis=0) - low) / block).astype(int) + 1
    available = (size - low) // block
    blocks = np.maximum(np.minimum(needed, available), 1)
    return low, np.minimum(low + blocks * block, size), blocks


def _interpolate(values: np.ndarray, places: np.ndarray, kind: str) -> np.ndarray:
    closest = map_coordinates(values, places, order=0, mode="nearest")
    if kind == "classes":
        return closest
    known = np.isfinite(values)

    def smooth(layer: np.ndarray) -> np.ndarray:
        return map_coordinates(np.where(known, layer, 0.0), places, order=1, mode="nearest")

    if kind == "azimuths":
        doubled = np.radians(2 * values)
        blended = np.degrees(np.arctan2(smooth(np.sin(doubled)), smooth(np.cos(doubled)))) / 2 % 180
    else:
        blended = smooth(values) / np.maximum(smooth(known), 1e-12)
    return np.where(np.isfinite(closest), blended, np.nan)
