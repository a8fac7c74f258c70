"""The made-up copper deposit of the fourth tutorial: three tables of drill holes, the ground, a lease and a line.

The tutorial needs tables as a mine would keep them, and a truth to compare its tonnages with. So the grades are drawn
as one lognormal field, whose rich layers rise gently to the east, and holes that plunge steeply west sample it. A
*collar* is where a hole starts, and a *survey* is its direction at some depth along it.

All the numbers here are inventions, in metres, degrees and percent.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np

from ...base.feedback import Feedback
from ...data.grid import Grid
from ...run.files import RasterFiles
from ..simulation import simulate
from .files import write_shape, write_table

# The grid, whose numbers are all invented. The lease covers it.
_EPSG = 32719
_WEST, _EAST = 500_000, 500_400
_SOUTH, _NORTH = 7_400_000, 7_400_300
_BOTTOM, _TOP = 880, 1040
_CELL_SIZE = 5  # along all three axes

# The grades, likewise invented.
_VARIOGRAM = "0.03 nugget + 0.97 spherical(260, 220, 50, azimuth=90, dip=20)"
_MEDIAN_GRADE = 0.35
_LOG_DEVIATION = 0.7  # the standard deviation of their logarithm

# The drilling, likewise invented. The planned collars count from the south-west corner.
_COLLARS_EAST = range(50, 400, 55)
_COLLARS_NORTH = range(30, 300, 60)
_COLLAR_SCATTER = 6  # the most that a collar's x or y lies off its plan
_AZIMUTH, _DIP = 270, -72  # the planned direction at the collar; a negative dip is down
_DIRECTION_SCATTER = 3  # the most that either angle differs from the plan
_FLATTENING = 0.04  # a hole flattens by so many degrees a metre
_ASSAY_LENGTH = 2.5
_SURVEY_SPACING = 30


@dataclass(frozen=True, eq=False)
class Deposit:
    """The files of the made-up deposit, and the truth behind them."""

    collars: Path  # a CSV file, as are the next two
    surveys: Path
    assays: Path
    ground: Path  # a GeoTIFF of the surface's height
    lease: Path  # a GeoJSON polygon
    line: Path  # a GeoJSON line for a section, from west to east along the middle row of holes
    grid: Grid  # in heights, with the ground
    grades: np.ndarray  # the true percentage of copper, in the grid's shape, with NaN in the air


def make_deposit(folder: Path) -> Deposit:
    """Write the deposit's files into `folder`, and return their paths with the truth. They are the same each time."""
    quiet = Feedback().muted()
    flat_grid = Grid.from_extent((_WEST, _EAST, _SOUTH, _NORTH), _CELL_SIZE, f"EPSG:{_EPSG}")
    grid = flat_grid.with_levels(_BOTTOM, _TOP, _CELL_SIZE)
    scores = np.asarray(simulate(None, grid, _VARIOGRAM, realizations=1, seed=1, feedback=quiet).values)[0]
    grades = _MEDIAN_GRADE * np.exp(_LOG_DEVIATION * scores)
    ground = _ground_at(*flat_grid.coordinates().T).reshape(flat_grid.shape)
    grid = replace(grid, ground=ground)
    deposit = Deposit(
        collars=folder / "collars.csv",
        surveys=folder / "surveys.csv",
        assays=folder / "assays.csv",
        ground=folder / "ground.tif",
        lease=folder / "lease.geojson",
        line=folder / "line.geojson",
        grid=grid,
        grades=np.where(grid.active(), grades, np.nan),  # the active cells are those not above the ground
    )

    with RasterFiles(flat_grid, {}) as files:
        files.write_map(deposit.ground, "ground", ground, quiet)
    _write_drill_tables(deposit, grades)
    corners = [(_WEST, _SOUTH), (_EAST, _SOUTH), (_EAST, _NORTH), (_WEST, _NORTH), (_WEST, _SOUTH)]
    write_shape(deposit.lease, "Polygon", [corners], _EPSG)
    middle_row = _COLLARS_NORTH[len(_COLLARS_NORTH) // 2]
    line_northing = _SOUTH + middle_row + _CELL_SIZE / 2  # through the cells' centres, and not along their edges
    write_shape(deposit.line, "LineString", [(_WEST, line_northing), (_EAST, line_northing)], _EPSG)
    return deposit


def _ground_at(x: np.ndarray | float, y: np.ndarray | float) -> np.ndarray:
    """Return the height of the ground at these map coordinates: a round hill on a slope that falls to the east."""
    east, north = x - _WEST, y - _SOUTH
    return 1010 - 0.04 * east + 30 * np.exp(-((east - 150) ** 2 + (north - 170) ** 2) / 110**2)


def _write_drill_tables(deposit: Deposit, grades: np.ndarray) -> None:
    """Drill a hole near each planned collar, and write the `deposit`'s tables of collars, surveys and assays.

    Each assay has the grade of the cell that holds its middle, and there is none outside the grid. `grades` has the
    grid's shape, with values in the air too, since a hole may start in a cell whose centre lies above the ground.
    """
    generator = np.random.default_rng(2)
    collars: list[tuple] = []
    surveys: list[tuple] = []
    assays: list[tuple] = []
    for number, (north, east) in enumerate(product(_COLLARS_NORTH, _COLLARS_EAST), 1):
        hole = f"DH{number:02d}"
        offsets = generator.uniform(-_COLLAR_SCATTER, _COLLAR_SCATTER, 2)
        x, y = np.round(np.array([_WEST + east, _SOUTH + north]) + offsets, 1).tolist()
        z = round(float(_ground_at(x, y)), 1)
        collars.append((hole, x, y, z))

        turns = generator.uniform(-_DIRECTION_SCATTER, _DIRECTION_SCATTER, 2)
        azimuth, dip = np.round(np.array([_AZIMUTH, _DIP]) + turns).tolist()
        assay_tops = np.arange(0, z - _BOTTOM, _ASSAY_LENGTH)
        for depth in np.arange(0, assay_tops[-1], _SURVEY_SPACING).tolist():
            surveys.append((hole, depth, azimuth, round(dip + _FLATTENING * depth, 1)))

        cells = deposit.grid.locate(_assay_middles(np.array([x, y, z]), azimuth, dip, assay_tops))  # -1 off the grid
        is_on_grid = cells >= 0
        assay_grades = grades.ravel()[cells[is_on_grid]]
        for top, grade in zip(assay_tops[is_on_grid].tolist(), assay_grades.tolist()):
            assays.append((hole, top, top + _ASSAY_LENGTH, round(grade, 3)))

    write_table(deposit.collars, ("HOLEID", "EAST", "NORTH", "RL"), collars)
    write_table(deposit.surveys, ("HOLEID", "DEPTH", "AZIMUTH", "DIP"), surveys)
    write_table(deposit.assays, ("HOLEID", "FROM", "TO", "Cu"), assays)


def _assay_middles(collar: np.ndarray, azimuth: float, dip: float, assay_tops: np.ndarray) -> np.ndarray:
    """Return the x, y and z `(assays, 3)` of the middle of each assay in one hole.

    The hole starts at `collar` with this `azimuth` and `dip`, in degrees, and flattens as it goes. `assay_tops` are the
    depths along it at which the assays start, one after another from 0. Each is a straight step with its middle's dip.
    """
    dips = np.radians(dip + _FLATTENING * (assay_tops + _ASSAY_LENGTH / 2))
    bearing = np.radians(azimuth)
    directions = np.column_stack([np.cos(dips) * np.sin(bearing), np.cos(dips) * np.cos(bearing), np.sin(dips)])
    return collar + _ASSAY_LENGTH * (np.cumsum(directions, axis=0) - directions / 2)
