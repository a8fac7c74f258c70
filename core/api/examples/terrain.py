"""The made-up terrain of the third tutorial: an elevation model with errors, and surveyed check points.

The tutorial simulates the errors of the model from the check points, and needs a truth to compare with. So the hills
and the errors are each drawn as a Gaussian field. The truth is their sum, and the model lacks the errors, as an
interpolated one lacks detail. All the numbers here are inventions, in metres.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...base.feedback import Feedback
from ...data.grid import Grid
from ...run.files import RasterFiles
from ..simulation import simulate

CRS = "EPSG:32632"
_MEAN_HEIGHT = 900  # invented, as are all below
_HILLS_VARIOGRAM = "4500 matern(1100, 700, azimuth=60, smoothness=2)"
_ERRORS_VARIOGRAM = "9 matern(140)"
# The check points stand in small clusters, whose close pairs show how fast the error changes.
_CLUSTERS = 50
_POINTS_PER_CLUSTER = 3
_CLUSTER_SPREAD = 25.0  # the standard deviation of a point's x and y about its cluster's centre


def make_terrain(folder: Path) -> tuple[Path, Path, np.ndarray]:
    """Write terrain.tif and check_points.csv into `folder`. They are the same each time.

    Returns their paths, and the true heights `(rows, columns)`. Each check point is the centre of a cell, with its true
    height to the centimetre.
    """
    grid = Grid(west=500_000, north=5_151_500, cell_size=10, columns=200, rows=150, crs=CRS)
    hills = _draw_field(grid, _HILLS_VARIOGRAM, seed=1)
    errors = _draw_field(grid, _ERRORS_VARIOGRAM, seed=2)
    truth = _MEAN_HEIGHT + hills + errors
    terrain_path = folder / "terrain.tif"
    with RasterFiles(grid, {}) as files:
        files.write_map(terrain_path, "elevation", truth - errors, Feedback().muted())

    generator = np.random.default_rng(3)
    west, east, south, north = grid.extent
    centres = generator.uniform((west, south), (east, north), (_CLUSTERS, 1, 2))
    points = centres + generator.normal(0, _CLUSTER_SPREAD, (_CLUSTERS, _POINTS_PER_CLUSTER, 2))
    cells = np.unique(grid.locate(points.reshape(-1, 2)))
    cells = cells[cells >= 0]  # -1 stands for the points off the grid
    table = np.column_stack([grid.coordinates(cells), truth.ravel()[cells]])
    points_path = folder / "check_points.csv"
    np.savetxt(points_path, table, fmt="%.2f", delimiter=",", header="x,y,height", comments="")
    return terrain_path, points_path, truth


def _draw_field(grid: Grid, variogram: str, seed: int) -> np.ndarray:
    """Return one unconditional Gaussian field `(rows, columns)` with a mean of zero, as Float64."""
    result = simulate(None, grid, variogram, realizations=1, seed=seed, feedback=Feedback().muted())
    return np.asarray(result.values)[0].astype(float)
