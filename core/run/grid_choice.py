"""The grid of a run, checked against its samples.

A wrong CRS, unit or datum does not stop a simulation: it gives plausible maps of the wrong place. So the grid and the
samples are compared before any work. A 3D grid's *ground* is the height of the land's surface in each cell of its
*plan*, the view from above. If the levels are heights, the cells above the ground are left out; if they are depths,
they hang from it. The *sampled ground* is another thing: the part of the grid that the samples cover.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..data.samples import Samples, clean_samples
from ..data.suitability.barriers import barrier_warning
from ..data.suitability.beyond import SampledGround
from ..data.suitability.strays import without_strays
from ..methods.request import Request
from ..raster.backend import backend
from ..raster.ground import Stretch, length_unit

_FARTHEST_GAP = 2  # a judgement: from the grid to the nearest sample, in diagonals of the grid or of the survey


def choose_grid(samples: Samples | None, grid: Grid | None, feedback: Feedback) -> Grid:
    """Return `grid`, or for `None` a 2D grid around the samples, after checking it against them and describing it.

    A default grid ignores stray samples far from the rest. Raises `InputError` if there is neither a grid nor samples,
    or if the grid is in degrees, lies nowhere near the samples, or lies wholly above its ground.
    """
    if grid is None:
        if samples is None:
            text = tr(
                "Without samples there is no default grid. Give INPUT and FIELD, or an EXTENT, a TEMPLATE or a MASK."
            )
            raise InputError(text)
        usable_samples = clean_samples(samples, 2, feedback.muted())
        grid = Grid.around(without_strays(usable_samples.coordinates))

    _require_projected(grid)
    if samples is not None:
        _check_near_samples(grid, samples.coordinates, feedback)
    _check_ground(grid, samples, feedback)

    shape = " x ".join(map(str, grid.shape[::-1]))
    cell_size = f"{grid.cell_size:g} {length_unit(grid.crs)}".strip()
    simulated_count = np.count_nonzero(grid.active()) if grid.is_masked else grid.size
    text = tr("Grid: {shape} cells of {size}, {count:,} of them simulated.")
    feedback.note(text.format(shape=shape, size=cell_size, count=simulated_count))
    if stretch := Stretch.of(grid):  # the projection distorts areas
        stretch.warn(feedback)
    return grid


def _require_projected(grid: Grid) -> None:
    """Raise `InputError` if the grid's CRS is unknown, or in degrees. A grid without a CRS passes."""
    try:
        is_geographic = bool(grid.crs) and backend().is_geographic(str(grid.crs))
    except OSError as error:
        text = tr("The grid's CRS is not known ({reason}). Give WKT or an EPSG code.")
        raise InputError(text.format(reason=error)) from error
    if is_geographic:
        raise InputError(
            tr("The grid is in longitude and latitude, and degrees are no measure of distance. Give a projected CRS.")
        )


def _check_near_samples(grid: Grid, coordinates: np.ndarray, feedback: Feedback) -> None:
    """Refuse a grid that is far from all samples in plan, and warn of one that is near but holds none.

    `coordinates` are the samples' `(n, 2 or 3)`, and may hold NaN.
    """
    is_located = np.isfinite(coordinates).all(axis=1)
    if not is_located.any():
        return
    points = coordinates[is_located, :2]
    west, east, south, north = grid.extent
    nearest_on_grid = np.clip(points, (west, south), (east, north))
    gap = np.linalg.norm(points - nearest_on_grid, axis=1).min()
    grid_diagonal = math.hypot(east - west, north - south)
    survey_diagonal = float(np.linalg.norm(np.ptp(points, axis=0)))
    if gap > _FARTHEST_GAP * max(grid_diagonal, survey_diagonal):
        text = tr(
            "The grid is nowhere near the samples: the nearest is {gap:.4g} away. Check EXTENT, TEMPLATE and "
            "MASK, and the CRS of each layer."
        )
        raise InputError(text.format(gap=gap))

    if coordinates.shape[1] < grid.dimensions:
        return
    cells = grid.locate(coordinates[is_located, : grid.dimensions])
    if np.all(cells < 0):
        text = tr(
            "No sample lies within the grid, so every cell is extrapolated. Check the grid's extent and any levels, "
            "and the CRS of each layer."
        )
        feedback.warn(text)


def _check_ground(grid: Grid, samples: Samples | None, feedback: Feedback) -> None:
    """Refuse a ground that leaves no cell, and warn of one that has gaps or does not fit the levels or the samples."""
    if grid.ground is None or grid.z_step is None:
        return
    if gap_count := np.count_nonzero(np.isnan(grid.ground) & grid.plan_mask):
        if grid.in_depths:
            text = tr(
                "GROUND has no value in {count} cells of the map, so sections and exports cannot place those. Fill its "
                "gaps, or leave that area out with MASK."
            )
        else:
            text = tr(
                "GROUND has no value in {count} cells of the map. All levels are kept there, so volumes may include "
                "air. Fill its gaps, or leave that area out with MASK."
            )
        feedback.warn(text.format(count=gap_count))
    if grid.in_depths:  # the levels follow the ground, so it cuts off none
        return

    cells_underground = np.count_nonzero(grid.active())
    cells_in_mask = np.count_nonzero(replace(grid, ground=None).active())
    if not cells_underground:
        text = tr(
            "Every cell lies above GROUND. Check its unit and its datum, and Z_MIN; for depths, give DEPTH_FIELD."
        )
        raise InputError(text)
    if cells_underground == cells_in_mask:
        text = tr(
            "GROUND lies above all levels, so it cuts off nothing. If the grid should reach it, check Z_MAX and the "
            "units; for depths, give DEPTH_FIELD."
        )
        feedback.warn(text)
    else:
        text = tr("{count:,} cells lie above GROUND, and get no data.")
        feedback.note(text.format(count=cells_in_mask - cells_underground))

    if samples is None or samples.coordinates.shape[1] < 3:
        return
    # On a slope, the ground at a sample may be as high as at the next cell's centre. Unknown ground accuses no sample.
    highest_around = maximum_filter(np.where(np.isnan(grid.ground), np.inf, grid.ground), size=3, mode="nearest")
    points = samples.coordinates[np.isfinite(samples.values)]
    highest_ground = replace(grid, ground=highest_around).ground_at(points)
    is_in_air = points[:, 2] > highest_ground + grid.z_step
    if is_in_air.any():
        text = tr(
            "{count} samples lie more than a level above GROUND, and still influence the cells below. Unless that "
            "ground was dug away, check that both have one unit and one datum."
        )
        feedback.warn(text.format(count=is_in_air.sum()))


def grid_for_points(samples: Samples, dimensions: int | None, grid: Grid | None = None) -> Grid:
    """Return a grid for work at points, such as cross-validation, where no cell is simulated.

    Such a grid only gives the number of dimensions, and says how rasters are read. It is `grid`, or else one around
    the samples. If the work has three `dimensions` and that grid has two, it gets one level that spans the samples'
    heights. `dimensions` of `None` means as many as the samples have. Nothing is noted or warned of.
    """
    grid = choose_grid(samples, grid, Feedback().muted())
    dimensions = dimensions or samples.coordinates.shape[1]
    if dimensions == 2 or grid.dimensions == 3:
        return grid
    heights = samples.coordinates[:, -1]
    low, high = float(np.nanmin(heights)), float(np.nanmax(heights))
    thickness = (high - low) or 1.0
    return replace(grid.with_levels(low, high, thickness), in_depths=grid.in_depths, ground=None)


def find_sampled_ground(request: Request, feedback: Feedback) -> SampledGround | None:
    """Return the part of the request's grid that its samples cover, or `None` without samples.

    It warns if that part is small, or if a gap in the mask, such as a river, is a barrier to the values.
    """
    ground = SampledGround.of(request.samples, request.grid, feedback)
    if ground is None or request.samples is None:
        return None
    ground.announce(length_unit(request.grid.crs), feedback)
    has_rock_types = "DOMAIN_RASTER" in request.parameters()  # it was given; rock types are the cure for a barrier
    if not has_rock_types and (text := barrier_warning(request.samples, ground, feedback)):
        feedback.warn(text)
    return ground
