"""The rasters that say which cells of a grid are kept: a template, and the ground.

A template is any raster whose NoData outlines the area, or in 3D the body, that is to be simulated. The ground is a
raster of the surface's heights, above which a 3D grid has only air.

A grid is 2D if its `z_step`, the thickness of a level, is `None`. Its `heights` are the z of its levels' centres, from
the top down, and are minus the depths if it is `in_depths`. The tag `CONDSIM_FORMAT` marks condsim's own rasters.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ..reading import (
    EDGE_ROUNDING,
    RasterSource,
    grid_of,
    no_value_error,
    open_raster,
    read_bands,
    read_layout,
    warn_of_pixels,
)
from .record import with_recorded_levels


def read_template(path: str | os.PathLike, grid: Grid | None = None, *, feedback: Feedback | None = None) -> Grid:
    """Return a grid that leaves out the cells where a raster has NoData.

    On a 3D `grid`, one of condsim's own 3D rasters counts level by level, and so does any other that has a band for
    each level, from the top down. So `read_template(path, read_template(path).with_levels(0, 30, 2))` takes both the
    plan and the shape of a body from one file. Where the levels cannot be matched, a cell is kept if any band has data.

    Parameters
    ----------
    path : str or path
        Any raster that GDAL reads. Only where it has data matters, not its values.
    grid : Grid, optional
        The grid to mask, which may have another CRS, cell size or extent than the raster. Each cell follows the pixel
        at about its centre, and is left out if it lies off the raster. By default it is the raster's own grid in 2D,
        with its CRS; or for a rotated raster, a north-up grid that covers it.
    feedback : Feedback, optional
        It is told how bands that differ in their NoData are applied, and can cancel the reading.

    Returns
    -------
    Grid
        The grid, whose `mask` keeps the cells that have data and that any earlier mask kept. The mask is
        `(rows, columns)`, or `(levels, rows, columns)` if the levels differ. If the raster has data in every cell, the
        grid is unchanged.

    Raises
    ------
    InputError
        If the raster cannot be read, or if no cell is left.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from condsim import read_template
    >>> header = "ncols 3\\nnrows 2\\nxllcorner 0\\nyllcorner 0\\ncellsize 10\\nNODATA_value -9999\\n"
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "field.asc")
    ...     _ = path.write_text(header + "1 1 -9999\\n1 1 1\\n")
    ...     grid = read_template(path)
    >>> grid.shape, grid.cell_size
    ((2, 3), 10.0)
    >>> grid.mask.tolist()
    [[True, True, False], [True, True, True]]
    """
    grid = grid or grid_of(read_layout(path, "TEMPLATE"))
    has_data = _cells_with_data(path, grid, feedback or Feedback())
    mask = has_data if grid.mask is None else has_data & grid.mask
    if not mask.any():
        raise InputError(tr("TEMPLATE has NoData in every cell that is left to simulate. Check it, and any MASK."))
    return grid if has_data.all() else replace(grid, mask=mask)


def _cells_with_data(path: str | os.PathLike, grid: Grid, feedback: Feedback) -> np.ndarray:
    """Return which cells have data in a template: `(rows, columns)`, or `(levels, rows, columns)` if levels differ.

    Of condsim's own rasters only the first map is read, and its recorded levels are matched to the grid's by height.
    Of any other raster all bands are read, and count as levels if the grid has as many. Where levels cannot be matched,
    a cell has data if any band has.
    """
    with open_raster(path, "TEMPLATE") as dataset:
        band_count = dataset.layout.bands
        tags = dataset.tags()
        template = with_recorded_levels(grid_of(dataset.layout), tags)

    if template.z_step is not None and band_count % template.levels == 0:
        has_data = _bands_have_data(path, grid, range(template.levels), feedback)
        if grid.z_step is None or grid.in_depths != template.in_depths:
            return has_data.any(axis=0)
        # Levels above or below the template's take after its nearest.
        template_levels = np.floor((template.top - grid.heights) / template.z_step + EDGE_ROUNDING)
        has_data = has_data[np.clip(template_levels, 0, template.levels - 1).astype(int)]
    else:
        bands = [0] if "CONDSIM_FORMAT" in tags else range(band_count)
        has_data = _bands_have_data(path, grid, bands, feedback)

    if np.all(has_data == has_data[0]):
        return has_data[0]
    if len(has_data) == grid.levels:
        feedback.note(tr("TEMPLATE's NoData differs from band to band, and is applied level by level."))
        return has_data
    text = tr(
        "TEMPLATE's {bands} bands differ in their NoData, but the grid has {levels} levels, so a cell is kept if any "
        "band has data. To apply them level by level, choose Z_MIN, Z_MAX and Z_STEP that give a level for each band."
    )
    feedback.warn(text.format(bands=len(has_data), levels=grid.levels))
    return has_data.any(axis=0)


def _bands_have_data(path: str | os.PathLike, grid: Grid, bands: Iterable[int], feedback: Feedback) -> np.ndarray:
    """Return which of the grid's cells in plan have data in each of a template's `bands`: `(bands, rows, columns)`."""
    planes = []
    for band in bands:
        feedback.check()
        # Read as classes, a cell takes the nearest pixel, and so the edge of the data is not blurred.
        planes.append(np.isfinite(read_bands(path, grid, "TEMPLATE", [band], kind="classes")[0]))
    return np.array(planes)


def read_ground(source: RasterSource, grid: Grid, *, factor: float = 1.0, feedback: Feedback | None = None) -> Grid:
    """Return a grid with the height of the ground's surface, read from a terrain model.

    If the grid's levels are heights, a cell whose centre lies above the ground gets no data. If they are depths, they
    follow the ground anyway, and it only places sections and exports at their true heights.

    Parameters
    ----------
    source : str, path or numpy.ndarray
        A raster whose first band holds the heights, in any CRS and resolution: it is averaged where it is finer than
        the grid, and interpolated where it is coarser. Or an array `(rows, columns)` on the grid, with NaN for NoData.
    grid : Grid
        The grid, usually in 3D.
    factor : float, default 1
        The source's heights are multiplied by this to give the unit of the map: 0.3048 for feet on a map in metres.
    feedback : Feedback, optional
        It is warned if the source seems to hold a code for missing, such as -9999, that is not declared as NoData.

    Returns
    -------
    Grid
        A copy of `grid`, whose `ground` is Float32 `(rows, columns)` in the unit of the map. It is NaN where the source
        has no value, and no cell is left out there.

    Raises
    ------
    InputError
        If the raster cannot be read, if the array has another shape, or if there is no height within the grid's mask.

    Examples
    --------
    Two columns of cells, with three levels whose centres lie at 2.5, 1.5 and 0.5:

    >>> import numpy as np
    >>> from condsim import Grid, read_ground
    >>> box = Grid.from_extent((0, 20, 0, 10), cell_size=10).with_levels(0, 3, 1)
    >>> grid = read_ground(np.array([[3.0, 1.0]]), box)
    >>> grid.active()[:, 0].tolist()
    [[True, False], [True, False], [True, True]]
    """
    warn_of_pixels(source, "GROUND", feedback or Feedback())
    heights = read_bands(source, grid, "GROUND", [0])[0] * factor
    heights[~np.isfinite(heights)] = np.nan
    if np.isnan(heights[grid.plan_mask]).all():
        raise no_value_error("GROUND")
    return replace(grid, ground=heights)
