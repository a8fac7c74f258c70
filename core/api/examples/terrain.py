"""The made-up terrain of the third tutorial: an elevation model with errors, and surveyed check points."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...base.feedback import Feedback
from ...data.grid import Grid
from ...run.files import RasterFiles
from ..simulation import simulate

CRS = "EPSG:32632"
_STATIONS, _NEAR_EACH, _SPREAD = 50, 2, 25.0  # points near each station show how fast the error changes; in metres


def make_terrain(folder: Path) -> tuple[Path, Path, np.ndarray]:
    """Write terrain.tif and check_points.csv. Returns their paths, and the true heights."""
    grid, generator, quiet = Grid(500_000, 5_151_500, 10, 200, 150, CRS), np.random.default_rng(3), Feedback().muted()
    hills, errors = (
        np.asarray(simulate(None, grid, model, realizations=1, seed=seed, feedback=quiet).values)[0].astype(float)
        for seed, model in enumerate(("4500 matern(1100, 700, azimuth=60, smoothness=2)", "9 matern(140)"), 1)
    )
    truth = 900 + hills + errors  # the model misses detail, as an interpolated one does
    with RasterFiles(grid, {}) as files:
        files.write_map(folder / "terrain.tif", "elevation", truth - errors, quiet)
    west, east, south, north = grid.extent
    stations = generator.uniform((west, south), (east, north), (_STATIONS, 1, 2))
    cells = np.unique(
        grid.locate((stations + generator.normal(0, _SPREAD, (_STATIONS, 1 + _NEAR_EACH, 2))).reshape(-1, 2))
    )
    table = np.column_stack([grid.coordinates(cells[cells >= 0]), truth.ravel()[cells[cells >= 0]]])
    np.savetxt(folder / "check_points.csv", table, "%.2f", ",", header="x,y,height", comments="")
    return folder / "terrain.tif", folder / "check_points.csv", truth
