"""Lengths and areas on the ground, where a grid's CRS has them in feet or stretches them.

Areas and volumes are reported in the unit of the grid's coordinate reference system (CRS), so that unit must be named.
And some projections distort: at 60° of latitude, Web Mercator shows an area four times as large as it is. The stretch
is a cell's true area over its area on the map. It varies slowly, so it is measured at a coarse lattice of points and
interpolated between them.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import map_coordinates

from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from .backend import backend

_NEGLIGIBLE_STRETCH = 0.01  # national grids and UTM stay within this, and their areas are the legal ones; a judgement
_LATTICE = 33  # points on a side; a judgement
_SQUARE_SIDE = 100  # metres on the map, of the square whose true area is measured at each point; a judgement
_EQUATORIAL_RADIUS = 6_378_137.0  # metres, of WGS 84; any other ellipsoid is within 0.03%
_FLATTENING = 1 / 298.257223563  # of WGS 84
# By the unit's length in metres, to seven decimals. The US survey foot is 1200/3937 m.
_SYMBOLS = {1.0: "m", 0.3048: "ft", 0.3048006: "US ft", 1000.0: "km"}


def length_unit(crs: str | None) -> str:
    """Return the symbol of a CRS's unit of length, such as `m` or `ft`, or the name of a rarer unit.

    It is empty text if the CRS is missing, cannot be read, or is in degrees.
    """
    try:
        if not crs or backend().is_geographic(crs):
            return ""
        name, metres = backend().linear_unit(crs)
    except OSError:
        return ""
    return _SYMBOLS.get(round(metres, 7), name)


def size_unit(grid: Grid) -> str:
    """Return the unit of the grid's areas, or in 3D of its volumes, such as `m²`."""
    if unit := length_unit(grid.crs):
        return unit + ("²" if grid.dimensions == 2 else "³")
    return tr("square map units") if grid.dimensions == 2 else tr("cubic map units")


@dataclass(frozen=True, eq=False)
class Stretch:
    """How the true area differs from that on the map, across a `grid`.

    `log_ratios` is the logarithm of the true area over the area on the map, at a square lattice of points. Its rows run
    from the grid's northern edge to its southern, and its columns from the western edge to the eastern.
    """

    grid: Grid
    log_ratios: np.ndarray

    @classmethod
    def of(cls, grid: Grid) -> Stretch | None:
        """Measure the stretch of a grid. Return `None` if the map's areas will do, or if it cannot be measured.

        At each point of the lattice, two sides of a small square on the map are carried onto the ellipsoid. The length
        of their cross product is the square's true area.
        """
        if not grid.crs or not length_unit(grid.crs):
            return None
        west, east, south, north = grid.extent
        x, y = np.meshgrid(np.linspace(west, east, _LATTICE), np.linspace(north, south, _LATTICE))
        points = np.stack([x, y], axis=-1).reshape(-1, 1, 2)
        corners_in_metres = np.array([(0, 0), (_SQUARE_SIDE, 0), (0, _SQUARE_SIDE)])
        try:
            _, metres_per_unit = backend().linear_unit(grid.crs)
            corners = points + corners_in_metres / metres_per_unit
            degrees = backend().reproject(corners.reshape(-1, 2), grid.crs, "EPSG:4326")
        except OSError:
            return None
        if not np.isfinite(degrees).all():
            return None

        origin, east_corner, north_corner = _geocentric(degrees).reshape(-1, 3, 3).swapaxes(0, 1)
        true_areas = np.linalg.norm(np.cross(east_corner - origin, north_corner - origin), axis=1)
        ratios = true_areas / _SQUARE_SIDE**2
        if np.abs(ratios - 1).max() <= _NEGLIGIBLE_STRETCH or ratios.min() <= 0:
            return None
        return cls(grid, np.log(ratios).reshape(_LATTICE, _LATTICE))

    def sizes_at(self, nodes: slice) -> np.ndarray:
        """Return the true area over the area on the map, for a run of the grid's cells.

        `nodes` counts the cells along the rows, and in 3D level after level. The logarithm is interpolated bilinearly
        to each cell's centre.
        """
        grid = self.grid
        rows, columns = np.divmod(np.arange(nodes.start, nodes.stop) % (grid.rows * grid.columns), grid.columns)
        lattice_positions = (np.array([rows, columns]) + 0.5) / [[grid.rows], [grid.columns]] * (_LATTICE - 1)
        return np.exp(map_coordinates(self.log_ratios, lattice_positions, order=1, mode="nearest"))

    def warn(self, feedback: Feedback) -> None:
        """Warn that the CRS distorts, and give the typical true length of one unit on the map."""
        text = tr(
            "The grid's CRS distorts: a unit on the map is about {length:.3g} on the ground. CELL_SIZE, BLOCK_SIZE and "
            "ranges are on the map, but areas and volumes are given as on the ground. Prefer a local projection as CRS."
        )
        length_ratio = math.exp(self.log_ratios.mean() / 2)  # the square root of the areas' geometric mean
        feedback.warn(text.format(length=length_ratio))


def _geocentric(degrees: np.ndarray) -> np.ndarray:
    """Return the Earth-centred x, y and z `(n, 3)`, in metres, of longitudes λ and latitudes φ `(n, 2)` on WGS 84.

    They are `(N cos φ cos λ, N cos φ sin λ, N (1 - e²) sin φ)`, where `N = a / sqrt(1 - e² sin² φ)` is the radius of
    curvature across the meridian, a the equatorial radius and e the eccentricity.
    """
    longitude, latitude = np.radians(degrees).T
    eccentricity_squared = _FLATTENING * (2 - _FLATTENING)
    curvature_radius = _EQUATORIAL_RADIUS / np.sqrt(1 - eccentricity_squared * np.sin(latitude) ** 2)
    distance_from_axis = curvature_radius * np.cos(latitude)
    x = distance_from_axis * np.cos(longitude)
    y = distance_from_axis * np.sin(longitude)
    z = curvature_radius * (1 - eccentricity_squared) * np.sin(latitude)
    return np.column_stack([x, y, z])
