"""The made-up gasworks of the first tutorial: a laboratory's file and a boundary, with the truth behind them.

Each substance is a lognormal field that fades with depth, and is raised around the works' old yards. Boreholes stand
on a loose grid. All the numbers here are inventions, in metres and mg/kg.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...base.feedback import Feedback
from ...data.grid import Grid
from ...data.polygons import paint
from ..simulation import simulate
from .files import write_shape, write_table

_EPSG = 32631
_WEST, _SOUTH, _WIDTH, _HEIGHT = 630_000, 5_690_000, 240, 160
_CELL, _DEPTH, _LEVEL = 2, 2, 0.5
# Places count from the south-west corner.
_CORNERS = ((0, 12), (150, 0), (240, 30), (240, 120), (170, 160), (20, 160), (0, 12))
_YARDS = ((70, 100, 42, 2.7), (180, 52, 30, 2.3))  # east, north, radius, and the rise of the logarithm at the centre
_SPACING, _SCATTER = 24, 7  # of the boreholes
_INTERVALS = ((0.0, 0.5), (0.5, 1.0), (1.5, 2.0))
_VARIOGRAM = "0.05 nugget + 0.95 spherical(70, 70, 2.5)"
_LOG_DEVIATION, _FADING = 0.55, 0.75  # the logarithm falls by the latter in a metre
_LABORATORY_ERROR = 0.08
_DUPLICATE_EVERY = 20  # samples
_HEADER = (
    *("Sample", "Location", "Easting", "Northing", "Ground level (m)", "Top (m)", "Base (m)", "Date sampled"),
    *("Sample type", "Matrix", "Determinand", "Result", "Unit"),
)


class _Substance(NamedTuple):
    """`background` is the median at the surface, away from the yards, whose rise it shares by its `affinity`."""

    name: str
    background: float
    affinity: float
    detection_limit: float


_SUBSTANCES = (
    _Substance("Arsenic", 12, 0.4, 3),
    _Substance("Lead", 65, 1.0, 10),
    _Substance("Benzo(a)pyrene", 0.3, 1.4, 0.1),
)


@dataclass(frozen=True, eq=False)
class Site:
    """The files, and the `truth` of each substance by its name, on a `grid` in depths, with NaN outside the site."""

    results: Path
    boundary: Path
    grid: Grid
    truth: dict[str, np.ndarray]


def make_site(folder: Path) -> Site:
    """Write the files into `folder`. They are the same each time."""
    plan = Grid.from_extent((_WEST, _WEST + _WIDTH, _SOUTH, _SOUTH + _HEIGHT), _CELL, f"EPSG:{_EPSG}")
    corners, within = np.array(_CORNERS, dtype=float) + (_WEST, _SOUTH), np.zeros(plan.shape, dtype=bool)
    paint(within, [[corners]], True, plan)
    grid = replace(plan, mask=within).with_depths(0, _DEPTH, _LEVEL)
    site = Site(folder / "laboratory.csv", folder / "boundary.geojson", grid, _contaminate(grid))
    write_table(site.results, _HEADER, _analyse(site))
    write_shape(site.boundary, "Polygon", [corners.tolist()], _EPSG)
    return site


def _contaminate(grid: Grid) -> dict[str, np.ndarray]:
    run = simulate(None, grid, _VARIOGRAM, realizations=len(_SUBSTANCES), seed=1, feedback=Feedback().muted())
    x, y, z = (axis.reshape(grid.shape) for axis in grid.coordinates().T)
    rise = sum(
        peak * np.exp(-((x - _WEST - east) ** 2 + (y - _SOUTH - north) ** 2) / radius**2)
        for east, north, radius, peak in _YARDS
    )
    return {
        substance.name: substance.background * np.exp(substance.affinity * rise + _FADING * z + _LOG_DEVIATION * scores)
        for substance, scores in zip(_SUBSTANCES, np.asarray(run.values))
    }


def _boreholes(site: Site, generator: np.random.Generator) -> list[tuple[float, float]]:
    nodes = product(range(_SPACING // 2, _HEIGHT, _SPACING), range(_SPACING // 2, _WIDTH, _SPACING))
    places = np.array([(_WEST + east, _SOUTH + north) for north, east in nodes], dtype=float)
    places = np.round(places + generator.uniform(-_SCATTER, _SCATTER, places.shape), 1)
    cells = site.grid.in_plan().locate(places)
    return [(x, y) for x, y in places[(cells >= 0) & site.grid.plan_mask.ravel()[cells]].tolist()]


def _analyse(site: Site) -> Iterator[tuple[object, ...]]:
    """A row for each result: of the samples, of a duplicate now and then, and of a blank."""
    generator = np.random.default_rng(2)
    samples = product(enumerate(_boreholes(site, generator), 1), _INTERVALS)
    for count, ((number, (x, y)), (top, base)) in enumerate(samples, 1):
        hole, ground = f"BH{number:02d}", round(84 + 0.01 * (y - _SOUTH) - 0.005 * (x - _WEST), 2)
        (cell,) = site.grid.locate(np.array([[x, y, -(top + base) / 2]]))
        jars = {f"{hole}/{top:g}": "Normal"}
        if count % _DUPLICATE_EVERY == 0:
            jars[f"DUP{count // _DUPLICATE_EVERY}"] = "Field duplicate"
        for (jar, kind), substance in product(jars.items(), _SUBSTANCES):
            measured = site.truth[substance.name].ravel()[cell] * np.exp(generator.normal(0, _LABORATORY_ERROR))
            yield jar, hole, x, y, ground, top, base, "2025-03-11", kind, "Soil", *_reported(substance, measured)
    for substance in _SUBSTANCES:
        yield "BLANK1", *[""] * 6, "2025-03-11", "Method blank", "Soil", *_reported(substance, 0.0)


def _reported(substance: _Substance, measured: float) -> tuple[str, str, str]:
    limit = substance.detection_limit
    return substance.name, f"<{limit:g}" if measured < limit else f"{float(f'{measured:.3g}'):g}", "mg/kg"
