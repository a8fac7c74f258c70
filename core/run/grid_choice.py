"""The grid of a run, checked against its samples."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..data.samples import Samples, clean
from ..data.suitability.barriers import barrier_warning
from ..data.suitability.beyond import SampledGround
from ..data.suitability.strays import without_strays
from ..methods.request import Request
from ..raster.backend import backend
from ..raster.ground import Stretch, length_unit


def choose_grid(samples: Samples | None, grid: Grid | None, feedback: Feedback) -> Grid:
    """`grid`, or a 2D one around the samples, checked against them."""
    if grid is None:
        if samples is None:
            raise InputError(
                tr(
                    "Without samples there is no default grid. Give INPUT and FIELD, or an EXTENT, a TEMPLATE or a "
                    "MASK."
                )
            )
        grid = Grid.around(without_strays(clean(samples, 2, feedback.muted()).coordinates))
    _check(grid, None if samples is None else samples.coordinates, feedback)
    _check_ground(grid, samples, feedback)
    feedback.note(
        tr("Grid: {shape} cells of {size}, {count:,} of them simulated.").format(
            shape=" x ".join(map(str, grid.shape[::-1])),
            size=f"{grid.cell_size:g} {length_unit(grid.crs)}".strip(),
            count=np.count_nonzero(grid.active()) if grid.is_masked else grid.size,
        )
    )
    if stretch := Stretch.of(grid):
        stretch.warn(feedback)
    return grid


def _check(grid: Grid, coordinates: np.ndarray | None, feedback: Feedback) -> None:
    """Refuse a grid in degrees, or one nowhere near the samples."""
    try:
        geographic = bool(grid.crs) and backend().is_geographic(str(grid.crs))
    except OSError as error:
        raise InputError(
            tr("The grid's CRS is not known ({reason}). Give WKT or an EPSG code.").format(reason=error)
        ) from error
    if geographic:
        raise InputError(
            tr("The grid is in longitude and latitude, and degrees are no measure of distance. Give a projected CRS.")
        )
    if coordinates is None or not np.isfinite(coordinates).all(axis=1).any():
        return
    points = coordinates[np.isfinite(coordinates).all(axis=1), :2]
    west, east, south, north = grid.extent
    gap = np.linalg.norm(points - np.clip(points, (west, south), (east, north)), axis=1).min()
    if gap > 2 * max(math.hypot(east - west, north - south), float(np.linalg.norm(np.ptp(points, axis=0)))):
        raise InputError(
            tr(
                "The grid is nowhere near the samples: the nearest is {gap:.4g} away. Check EXTENT, TEMPLATE and "
                "MASK, and the CRS of each layer."
            ).format(gap=gap)
        )
    if coordinates.shape[1] >= grid.dimensions and np.all(
        grid.locate(np.nan_to_num(coordinates[:, : grid.dimensions])) < 0
    ):
        feedback.warn(tr("No sample lies within the grid."))


def _check_ground(grid: Grid, samples: Samples | None, feedback: Feedback) -> None:
    """Refuse a ground that leaves no cell, and warn of one that has gaps or does not fit the levels or the samples."""
    if grid.ground is None or grid.z_step is None:
        return
    if unknown := np.count_nonzero(np.isnan(grid.ground) & grid.plan_mask):
        if grid.in_depths:
            text = tr("GROUND has no value in {count} cells of the plan, so sections and exports cannot place those.")
        else:
            text = tr(
                "GROUND has no value in {count} cells of the plan. All levels are kept there, so volumes may include "
                "air. Fill its gaps, or leave that area out with MASK."
            )
        feedback.warn(text.format(count=unknown))
    if grid.in_depths:
        return
    kept, within_mask = (np.count_nonzero(one.active()) for one in (grid, replace(grid, ground=None)))
    if not kept:
        text = tr(
            "Every cell lies above GROUND. Check its unit and its datum, and Z_MIN; for depths, give DEPTH_FIELD."
        )
        raise InputError(text)
    if kept == within_mask:
        text = tr(
            "GROUND lies above all levels, so it cuts off nothing. If the grid should reach it, check Z_MAX and the "
            "units; for depths, give DEPTH_FIELD."
        )
        feedback.warn(text)
    else:
        feedback.note(tr("{count:,} cells lie above GROUND, and get no data.").format(count=within_mask - kept))
    if samples is None or samples.coordinates.shape[1] < 3:
        return
    # On a slope, the ground at a sample may be as high as at the next cell's centre.
    highest_around = maximum_filter(np.where(np.isnan(grid.ground), np.inf, grid.ground), size=3, mode="nearest")
    points = samples.coordinates[np.isfinite(samples.values)]
    in_air = points[:, 2] > replace(grid, ground=highest_around).ground_at(points) + grid.z_step
    if in_air.any():
        text = tr(
            "{count} samples lie more than a level above GROUND, and still condition the cells below. Unless that "
            "ground was dug away, check that both have one unit and one datum."
        )
        feedback.warn(text.format(count=in_air.sum()))


def grid_for_points(samples: Samples, dimensions: int | None, grid: Grid | None = None) -> Grid:
    """A grid for work at points, which only gives the number of dimensions and says how rasters are read."""
    grid = choose_grid(samples, grid, Feedback().muted())
    if (dimensions or samples.coordinates.shape[1]) == 2 or grid.dimensions == 3:
        return grid
    low, high = float(np.nanmin(samples.coordinates[:, -1])), float(np.nanmax(samples.coordinates[:, -1]))
    return replace(grid.with_levels(low, high, high - low or 1.0), in_depths=grid.in_depths, ground=None)


def find_sampled_ground(request: Request, feedback: Feedback) -> SampledGround | None:
    """The part of the grid that the samples cover; `None` without samples.

    It warns if that part is small, or if a gap in the mask is a barrier to the values.
    """
    ground = SampledGround.of(request.samples, request.grid, feedback)
    if ground is None or request.samples is None:
        return None
    ground.announce(length_unit(request.grid.crs), feedback)
    # Rock types are the cure for a barrier.
    if "DOMAIN_RASTER" not in request.parameters() and (text := barrier_warning(request.samples, ground, feedback)):
        feedback.warn(text)
    return ground
