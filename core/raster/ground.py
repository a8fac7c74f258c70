"""Lengths and areas on the ground, where a grid's CRS has them in feet or stretches them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import map_coordinates

from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from .backend import backend

_NEGLIGIBLE = 0.01  # national grids and UTM stay within this, and their areas are the legal ones
_LATTICE = 33
_RADIUS, _FLATTENING = 6_378_137.0, 1 / 298.257223563  # of WGS 84; any other ellipsoid is within 0.03%
_SYMBOLS = {1.0: "m", 0.3048: "ft", 0.3048006: "US ft", 1000.0: "km"}


def length_unit(crs: str | None) -> str:
    """Such as `m` or `ft`; empty if it is not known."""
    try:
        name, metres = backend().linear_unit(crs) if crs and not backend().is_geographic(crs) else ("", 0)
    except OSError:
        return ""
    return _SYMBOLS.get(round(metres, 7), name)


def size_unit(grid: Grid) -> str:
    """That of an area, or in 3D of a volume."""
    if unit := length_unit(grid.crs):
        return unit + ("²" if grid.dimensions == 2 else "³")
    return tr("square map units") if grid.dimensions == 2 else tr("cubic map units")


@dataclass(frozen=True, eq=False)
class Stretch:
    """The logarithm of true area over area on the map, on a `lattice` from corner to corner of the `grid`."""

    grid: Grid
    lattice: np.ndarray

    @classmethod
    def of(cls, grid: Grid) -> Stretch | None:
        """`None` if the map's areas will do, or the CRS has no place on the Earth."""
        if not grid.crs or not length_unit(grid.crs):
            return None
        west, east, south, north = grid.extent
        places = np.stack(np.meshgrid(np.linspace(west, east, _LATTICE), np.linspace(north, south, _LATTICE)), axis=-1)
        try:
            metres = backend().linear_unit(grid.crs)[1]
            corners = places.reshape(-1, 1, 2) + np.array([(0, 0), (100, 0), (0, 100)]) / metres
            degrees = backend().reproject(corners.reshape(-1, 2), grid.crs, "EPSG:4326")
        except OSError:
            return None
        if not np.isfinite(degrees).all():
            return None
        origin, along, across = _geocentric(degrees).reshape(-1, 3, 3).swapaxes(0, 1)
        ratios = np.linalg.norm(np.cross(along - origin, across - origin), axis=1) / 100**2
        if np.abs(ratios - 1).max() <= _NEGLIGIBLE or ratios.min() <= 0:
            return None
        return cls(grid, np.log(ratios).reshape(_LATTICE, _LATTICE))

    def at(self, nodes: slice) -> np.ndarray:
        """True area over area on the map, for a run of the grid's nodes."""
        rows, columns = np.divmod(
            np.arange(nodes.start, nodes.stop) % (self.grid.rows * self.grid.columns), self.grid.columns
        )
        places = (np.array([rows, columns]) + 0.5) / [[self.grid.rows], [self.grid.columns]] * (_LATTICE - 1)
        return np.exp(map_coordinates(self.lattice, places, order=1, mode="nearest"))

    def warn(self, feedback: Feedback) -> None:
        text = tr(
            "The grid's CRS distorts: a unit on the map is about {length:.3g} on the ground. CELL_SIZE, BLOCK_SIZE and "
            "ranges are on the map, but areas and volumes are given as on the ground. Prefer a local projection as CRS."
        )
        feedback.warn(text.format(length=math.exp(self.lattice.mean() / 2)))


def _geocentric(degrees: np.ndarray) -> np.ndarray:
    longitude, latitude = np.radians(degrees).T
    squared = _FLATTENING * (2 - _FLATTENING)  # eccentricity
    normal = _RADIUS / np.sqrt(1 - squared * np.sin(latitude) ** 2)
    level = normal * np.cos(latitude)
    return np.column_stack(
        [level * np.cos(longitude), level * np.sin(longitude), normal * (1 - squared) * np.sin(latitude)]
    )
