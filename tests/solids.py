"""Small 3D stacks whose values tell where they lie, for the tests of sections and block models."""

from dataclasses import replace

import numpy as np

import condsim
from condsim.core.raster.stack import stack_bands
from condsim.core.run.files import RasterFiles

WEST, NORTH, CRS = 500_000.0, 7_400_040.0, "EPSG:32719"
PLAN = condsim.Grid(WEST, NORTH, 10, 6, 4, CRS)
SHIFTS = np.array([-2.0, -1.0, 0.0, 1.0, 2.0])  # of each realization from the mean


def ground_at(x, y):
    """A slope, in a step for each cell."""
    return 100 + 3 * np.floor((x - WEST) / 10) + np.floor((NORTH - y) / 10)


GROUND = ground_at(*PLAN.coordinates().T).reshape(PLAN.shape)
IN_HEIGHTS = replace(PLAN.with_levels(96, 120, 2), ground=GROUND)
IN_DEPTHS = replace(PLAN.with_depths(0, 6, 2), ground=GROUND)


def mean_at(x, y, z, in_depths=False):
    """The mean of the cell that holds a place with a true height: its column, row and level, as digits."""
    top = ground_at(x, y) if in_depths else 120
    return 1000 * np.floor((x - WEST) / 10) + 100 * np.floor((NORTH - y) / 10) + np.floor((top - z) / 2)


def write_stack(path, grid, change=None):
    """`change` may alter the values `(realizations, levels, rows, columns)` in place."""
    level, row, column = np.indices((grid.levels, grid.rows, grid.columns))
    values = 1000 * column + 100 * row + level + SHIFTS[:, None, None, None]
    values[:, ~grid.active().reshape(level.shape)] = np.nan
    if change:
        change(values)
    with RasterFiles(grid, {"FIELD": "Cu", "CONDSIM_VERSION": condsim.__version__}) as files:
        writer = files.open(path, stack_bands(grid, len(SHIFTS)), {"CONTENT": "realizations"})
        writer.write(0, values.reshape(-1, grid.rows, grid.columns), condsim.Feedback())
        writer.finish()
    return path


def listening():
    """Feedback, and the list that its warnings go to."""
    warnings = []
    return condsim.Feedback(on_warning=warnings.append), warnings
