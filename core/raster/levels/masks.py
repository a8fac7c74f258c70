"""The rasters that say which cells of a grid are kept: a template, and the ground."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ..reading import RasterSource, grid_of, opened, read_bands, read_layout, warn_of_pixels
from .record import with_recorded_levels


def read_template(path: str | os.PathLike, grid: Grid | None = None, *, feedback: Feedback | None = None) -> Grid:
    """Return the 2D grid of a raster, or else `grid`, without the cells where the raster has NoData.

    On a 3D `grid`, one of condsim's own 3D rasters counts level by level, and so does any other that has a band for
    each level, from the top down. So `read_template(path, read_template(path).with_levels(0, 30, 2))` takes both the
    plan and the shape of a body from one file. Where the levels cannot be matched, a cell is kept if any has data.
    """
    grid = grid or grid_of(read_layout(path, "TEMPLATE"))
    known = _cells_with_data(path, grid, feedback or Feedback())
    kept = known if grid.mask is None else known & grid.mask
    if not kept.any():
        raise InputError(tr("TEMPLATE has NoData in every cell that is left to simulate. Check it, and any MASK."))
    return grid if known.all() else replace(grid, mask=kept)


def _cells_with_data(path: str | os.PathLike, grid: Grid, feedback: Feedback) -> np.ndarray:
    """Return `(rows, columns)`, or `(levels, rows, columns)` if the levels differ."""
    with opened(path, "TEMPLATE") as dataset:
        count, tags = dataset.layout.bands, dataset.tags()
        template = with_recorded_levels(grid_of(dataset.layout), tags)

    def known_in(bands: Iterable[int]) -> np.ndarray:
        planes = []
        for band in bands:
            feedback.check()
            planes.append(np.isfinite(read_bands(path, grid, "TEMPLATE", [band], "classes")[0]))
        return np.array(planes)

    if template.z_step is not None and count % template.levels == 0:
        known = known_in(range(template.levels))
        if grid.z_step is None or grid.in_depths != template.in_depths:
            return known.any(axis=0)
        # Levels above or below the template's take after its nearest.
        nearest = np.floor((template.top - grid.heights) / template.z_step + 1e-9)
        known = known[np.clip(nearest, 0, template.levels - 1).astype(int)]
    else:
        known = known_in([0] if "CONDSIM_FORMAT" in tags else range(count))
    if np.all(known == known[0]):
        return known[0]
    if len(known) == grid.levels:
        feedback.note(tr("TEMPLATE's NoData differs from band to band, and is applied level by level."))
        return known
    text = tr(
        "TEMPLATE's {bands} bands differ in their NoData, but the grid has {levels} levels, so a cell is kept if any "
        "band has data. To apply them level by level, choose Z_MIN, Z_MAX and Z_STEP that give a level for each band."
    )
    feedback.warn(text.format(bands=len(known), levels=grid.levels))
    return known.any(axis=0)


def read_ground(source: RasterSource, grid: Grid, *, factor: float = 1.0, feedback: Feedback | None = None) -> Grid:
    """Return `grid` with the ground's surface, from a raster of heights or an array `(rows, columns)`.

    `factor` turns those heights into the unit of the map. If the grid's levels are heights, cells above the ground
    get no data. If they are depths, the ground only places sections and exports.
    """
    warn_of_pixels(source, "GROUND", feedback or Feedback())
    ground = read_bands(source, grid, "GROUND", [0])[0] * factor
    ground[~np.isfinite(ground)] = np.nan
    if np.isnan(ground[grid.plan_mask]).all():
        text = tr("{name} has no value anywhere on the grid. Check its extent and its CRS.")
        raise InputError(text.format(name="GROUND"))
    return replace(grid, ground=ground)
