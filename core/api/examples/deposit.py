"""The made-up copper deposit of the fourth tutorial: three tables of drill holes, the ground, a lease and a line.

The grades are one lognormal field, whose rich layers rise gently to the east. The holes plunge steeply west.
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

_EPSG = 32719
_WEST, _SOUTH, _EAST, _NORTH = 500_000, 7_400_000, 500_400, 7_400_300
_BOTTOM, _TOP, _CELL = 880, 1040, 5
_VARIOGRAM = "0.03 nugget + 0.97 spherical(260, 220, 50, azimuth=90, dip=20)"
_MEDIAN_GRADE, _LOG_DEVIATION = 0.35, 0.7
_COLLARS_EAST, _COLLARS_NORTH = range(50, 400, 55), range(30, 300, 60)  # from the south-west corner
_ASSAY_LENGTH, _SURVEY_SPACING = 2.5, 30
_AZIMUTH, _DIP, _FLATTENING = 270, -72, 0.04  # a hole flattens by so many degrees a metre


@dataclass(frozen=True, eq=False)
class Deposit:
    """The files, and the true `grades` on their `grid`, with NaN in the air."""

    collars: Path
    surveys: Path
    assays: Path
    ground: Path
    lease: Path
    line: Path
    grid: Grid
    grades: np.ndarray


def make_deposit(folder: Path) -> Deposit:
    """Write the files into `folder`. They are the same each time."""
    quiet = Feedback().muted()
    plan = Grid.from_extent((_WEST, _EAST, _SOUTH, _NORTH), _CELL, f"EPSG:{_EPSG}")
    grid = plan.with_levels(_BOTTOM, _TOP, _CELL)
    scores = np.asarray(simulate(None, grid, _VARIOGRAM, realizations=1, seed=1, feedback=quiet).values)[0]
    grades = _MEDIAN_GRADE * np.exp(_LOG_DEVIATION * scores)
    ground = _ground_at(*plan.coordinates().T).reshape(plan.shape)
    grid = replace(grid, ground=ground)
    names = "collars.csv", "surveys.csv", "assays.csv", "ground.tif", "lease.geojson", "line.geojson"
    collars, surveys, assays, surface, lease, line = (folder / name for name in names)
    deposit = Deposit(collars, surveys, assays, surface, lease, line, grid, np.where(grid.active(), grades, np.nan))
    with RasterFiles(plan, {}) as files:
        files.write_map(surface, "ground", ground, quiet)
    _drill(deposit, grades)
    corners = [(_WEST, _SOUTH), (_EAST, _SOUTH), (_EAST, _NORTH), (_WEST, _NORTH), (_WEST, _SOUTH)]
    write_shape(lease, "Polygon", [corners], _EPSG)
    middle = _SOUTH + _COLLARS_NORTH[len(_COLLARS_NORTH) // 2] + _CELL / 2
    write_shape(line, "LineString", [(_WEST, middle), (_EAST, middle)], _EPSG)
    return deposit


def _ground_at(x: np.ndarray | float, y: np.ndarray | float) -> np.ndarray:
    """A hill on a slope."""
    east, north = x - _WEST, y - _SOUTH
    return 1010 - 0.04 * east + 30 * np.exp(-((east - 150) ** 2 + (north - 170) ** 2) / 110**2)


def _drill(deposit: Deposit, grades: np.ndarray) -> None:
    """Write the three tables. Each assay has the grade of the cell that holds its middle."""
    generator = np.random.default_rng(2)
    collars, surveys, assays = list[tuple](), list[tuple](), list[tuple]()
    for number, (north, east) in enumerate(product(_COLLARS_NORTH, _COLLARS_EAST), 1):
        hole = f"DH{number:02d}"
        x, y = np.round(np.array([_WEST + east, _SOUTH + north]) + generator.uniform(-6, 6, 2), 1).tolist()
        z = round(float(_ground_at(x, y)), 1)
        azimuth, dip = np.round(np.array([_AZIMUTH, _DIP]) + generator.uniform(-3, 3, 2)).tolist()
        starts = np.arange(0, z - _BOTTOM, _ASSAY_LENGTH)
        dips = np.radians(dip + _FLATTENING * (starts + _ASSAY_LENGTH / 2))
        bearing = np.radians(azimuth)
        directions = np.column_stack([np.cos(dips) * np.sin(bearing), np.cos(dips) * np.cos(bearing), np.sin(dips)])
        middles = np.array([x, y, z]) + _ASSAY_LENGTH * (np.cumsum(directions, axis=0) - directions / 2)
        cells = deposit.grid.locate(middles)
        collars.append((hole, x, y, z))
        for depth in np.arange(0, starts[-1], _SURVEY_SPACING).tolist():
            surveys.append((hole, depth, azimuth, round(dip + _FLATTENING * depth, 1)))
        for start, grade in zip(starts[cells >= 0].tolist(), grades.ravel()[cells[cells >= 0]].tolist()):
            assays.append((hole, start, start + _ASSAY_LENGTH, round(grade, 3)))
    write_table(deposit.collars, ("HOLEID", "EAST", "NORTH", "RL"), collars)
    write_table(deposit.surveys, ("HOLEID", "DEPTH", "AZIMUTH", "DIP"), surveys)
    write_table(deposit.assays, ("HOLEID", "FROM", "TO", "Cu"), assays)
