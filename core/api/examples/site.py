"""The made-up gasworks of the first tutorial: a laboratory's file and a boundary, with the truth behind them.

The tutorial needs a file as a laboratory would deliver it, and a truth to compare its answers with. So each substance
is drawn as a lognormal field that fades with depth, and is raised around the works' old yards. Boreholes on a loose
grid sample it. All the numbers here are inventions, in metres and mg/kg.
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

# The site, whose numbers are all invented. Its corners and yards count from the south-west corner of its grid.
_EPSG = 32631
_WEST, _SOUTH = 630_000, 5_690_000
_WIDTH, _HEIGHT = 240, 160  # from west to east, and from south to north
_DEPTH = 2
_CELL_SIZE = 2
_LEVEL_THICKNESS = 0.5
_CORNERS = ((0, 12), (150, 0), (240, 30), (240, 120), (170, 160), (20, 160), (0, 12))

# The logarithm of a concentration, likewise invented.
_YARDS = ((70, 100, 42, 2.7), (180, 52, 30, 2.3))  # east, north, radius, and its rise at the centre
_VARIOGRAM = "0.05 nugget + 0.95 spherical(70, 70, 2.5)"
_LOG_DEVIATION = 0.55  # its standard deviation about the trend
_FADING = 0.75  # its fall for each metre of depth

# The sampling, likewise invented.
_BOREHOLE_SPACING = 24
_BOREHOLE_SCATTER = 7  # the most that a borehole's x or y lies off the regular grid
_INTERVALS = ((0.0, 0.5), (0.5, 1.0), (1.5, 2.0))  # the top and the base of each sample in a borehole
_LABORATORY_ERROR = 0.08  # the standard deviation of the logarithm of a result
_DUPLICATE_EVERY = 20  # samples
_DATE = "2025-03-11"
_HEADER = (
    *("Sample", "Location", "Easting", "Northing", "Ground level (m)", "Top (m)", "Base (m)", "Date sampled"),
    *("Sample type", "Matrix", "Determinand", "Result", "Unit"),
)


class _Substance(NamedTuple):
    """A contaminant of the site. Its concentrations are in mg/kg."""

    name: str
    background: float  # the median at the surface, away from the yards
    affinity: float  # the factor by which its logarithm follows the rise around the yards
    detection_limit: float


# These numbers are invented too.
_SUBSTANCES = (
    _Substance("Arsenic", background=12, affinity=0.4, detection_limit=3),
    _Substance("Lead", background=65, affinity=1.0, detection_limit=10),
    _Substance("Benzo(a)pyrene", background=0.3, affinity=1.4, detection_limit=0.1),
)


@dataclass(frozen=True, eq=False)
class Site:
    """The files of the made-up site, and the truth behind them."""

    results: Path  # the laboratory's CSV file
    boundary: Path  # a GeoJSON polygon
    grid: Grid  # in depths, and masked by the boundary
    truth: dict[str, np.ndarray]  # by substance, in mg/kg and in the grid's shape, with NaN outside the site


def make_site(folder: Path) -> Site:
    """Write the site's files into `folder`, and return their paths with the truth. They are the same each time."""
    flat_grid = Grid.from_extent((_WEST, _WEST + _WIDTH, _SOUTH, _SOUTH + _HEIGHT), _CELL_SIZE, f"EPSG:{_EPSG}")
    corners = np.array(_CORNERS, dtype=float) + (_WEST, _SOUTH)
    is_on_site = np.zeros(flat_grid.shape, dtype=bool)
    paint(is_on_site, [[corners]], True, flat_grid)
    grid = replace(flat_grid, mask=is_on_site).with_depths(0, _DEPTH, _LEVEL_THICKNESS)

    site = Site(
        results=folder / "laboratory.csv",
        boundary=folder / "boundary.geojson",
        grid=grid,
        truth=_true_concentrations(grid),
    )
    write_table(site.results, _HEADER, _laboratory_rows(site))
    write_shape(site.boundary, "Polygon", [corners.tolist()], _EPSG)
    return site


def _true_concentrations(grid: Grid) -> dict[str, np.ndarray]:
    """Return each substance's concentration in every cell of `grid`, by its name.

    That is `background * exp(affinity * rise - fading * depth + deviation * score)`. The rise is a bell around each
    yard, and the scores are an independent standard Gaussian field for each substance.
    """
    fields = simulate(None, grid, _VARIOGRAM, realizations=len(_SUBSTANCES), seed=1, feedback=Feedback().muted())
    x, y, z = (axis.reshape(grid.shape) for axis in grid.coordinates().T)  # z is minus the depth
    rise = np.zeros(grid.shape)
    for east, north, radius, peak in _YARDS:
        squared_distances = (x - _WEST - east) ** 2 + (y - _SOUTH - north) ** 2
        rise += peak * np.exp(-squared_distances / radius**2)

    concentrations = {}
    for substance, scores in zip(_SUBSTANCES, np.asarray(fields.values)):
        log_ratios = substance.affinity * rise + _FADING * z + _LOG_DEVIATION * scores
        concentrations[substance.name] = substance.background * np.exp(log_ratios)
    return concentrations


def _borehole_places(site: Site, generator: np.random.Generator) -> list[tuple[float, float]]:
    """Return the x and y of the boreholes: the nodes of a square grid, each moved at random, that lie on the site."""
    northings = range(_BOREHOLE_SPACING // 2, _HEIGHT, _BOREHOLE_SPACING)
    eastings = range(_BOREHOLE_SPACING // 2, _WIDTH, _BOREHOLE_SPACING)
    nodes = np.array([(_WEST + east, _SOUTH + north) for north, east in product(northings, eastings)], dtype=float)
    places = np.round(nodes + generator.uniform(-_BOREHOLE_SCATTER, _BOREHOLE_SCATTER, nodes.shape), 1)
    cells = site.grid.in_plan().locate(places)  # in the grid as seen from above, and -1 off it
    is_on_site = (cells >= 0) & site.grid.plan_mask.ravel()[cells]
    return [(x, y) for x, y in places[is_on_site].tolist()]


def _laboratory_rows(site: Site) -> Iterator[tuple[object, ...]]:
    """Yield a row under `_HEADER` for each result: those of the samples, of a duplicate now and then, and of a blank.

    A result is the truth in the cell at the sample's middle, times a lognormal error.
    """
    generator = np.random.default_rng(2)
    sample_count = 0
    for hole_number, (x, y) in enumerate(_borehole_places(site, generator), 1):
        hole = f"BH{hole_number:02d}"
        ground = round(84 + 0.01 * (y - _SOUTH) - 0.005 * (x - _WEST), 2)  # a gentle slope
        for top, base in _INTERVALS:
            sample_count += 1
            (cell,) = site.grid.locate(np.array([[x, y, -(top + base) / 2]]))
            kinds_by_label = {f"{hole}/{top:g}": "Normal"}  # of the jars that are filled here
            if sample_count % _DUPLICATE_EVERY == 0:
                kinds_by_label[f"DUP{sample_count // _DUPLICATE_EVERY}"] = "Field duplicate"
            for (label, kind), substance in product(kinds_by_label.items(), _SUBSTANCES):
                measured = site.truth[substance.name].ravel()[cell] * np.exp(generator.normal(0, _LABORATORY_ERROR))
                yield label, hole, x, y, ground, top, base, _DATE, kind, "Soil", *_result_cells(substance, measured)

    no_place = [""] * 6  # the columns from "Location" to "Base (m)"
    for substance in _SUBSTANCES:
        yield "BLANK1", *no_place, _DATE, "Method blank", "Soil", *_result_cells(substance, 0.0)


def _result_cells(substance: _Substance, measured: float) -> tuple[str, str, str]:
    """Return the substance's name, the result and the unit. The result has three digits, or reads like "<10"."""
    if measured < substance.detection_limit:
        return substance.name, f"<{substance.detection_limit:g}", "mg/kg"
    rounded = float(f"{measured:.3g}")  # and formatted again, since this alone would write 1230 as 1.23e+03
    return substance.name, f"{rounded:g}", "mg/kg"
