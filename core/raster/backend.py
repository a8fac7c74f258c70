"""The little that condsim needs from a raster library, and the choice of that library.

QGIS brings GDAL's Python bindings but often no rasterio, while pip can install rasterio but seldom GDAL's bindings. So
all access to rasters and coordinate reference systems (CRS) goes through the two protocols here. A backend is a module
that implements them: `gdal_backend` or `rasterio_backend`. Both report every failure as `OSError`.
"""

from __future__ import annotations

import math
import os
import sys
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Protocol

import numpy as np

from ..base.errors import CondsimError
from ..base.language import tr

Window = tuple[slice, slice]
"""The rows and the columns of a part of a raster. Each slice has both its start and its stop."""


@dataclass(frozen=True)
class Layout:
    """A raster's size and its place on the map.

    Attributes
    ----------
    rows, columns, bands
        The numbers of each.
    transform
        GDAL's geotransform: `(x, x per column, x per row, y, y per column, y per row)`, where x and y are those of the
        first pixel's outer corner.
    crs
        WKT, or a code such as `EPSG:28992`; `None` if the raster has none.
    storage, nodata
        For a raster that is to be written: its data type, which is `float32`, `int16` or `int32`, and the value that
        marks NoData. They say nothing of a raster that was opened.
    """

    rows: int
    columns: int
    bands: int
    transform: tuple[float, ...]
    crs: str | None
    storage: str = "float32"
    nodata: float = math.nan


@dataclass(frozen=True)
class Band:
    """A band's name and metadata."""

    name: str
    tags: dict[str, str] = field(default_factory=dict)


class Dataset(Protocol):
    """An open raster. Its bands count from 0."""

    layout: Layout

    def tags(self) -> dict[str, str]:
        """Return the metadata of the raster as a whole."""

    def band(self, index: int) -> Band: ...

    def read(
        self, bands: list[int], window: Window, shape: tuple[int, int] | None = None, average: bool = False
    ) -> np.ndarray:
        """Return a `window` of some `bands` as Float64 `(bands, rows, columns)`, with NaN for NoData.

        The bands' scale and offset are applied. With a `shape`, the window is shrunk to so many rows and columns: by
        taking the nearest pixel, or with `average` the mean of the pixels that have data.
        """

    def write(self, band: int, first_row: int, values: np.ndarray) -> None:
        """Write whole rows `(rows, columns)` of one band, from `first_row` down. They must have the raster's type."""

    def close(self) -> None: ...


class Backend(Protocol):
    """A module that wraps one raster library. A CRS is given as WKT, or as a code such as `EPSG:28992`."""

    def open_raster(self, path: str, update: bool = False) -> Dataset:
        """Open a raster for reading, and with `update` for writing too."""

    def create(
        self, path: str, layout: Layout, tags: dict[str, str], bands: list[Band], options: dict[str, str]
    ) -> None:
        """Create an empty GeoTIFF with its metadata `tags`, and close it. `options` are GDAL's creation options."""

    def same_crs(self, first: str, second: str) -> bool: ...

    def is_geographic(self, crs: str) -> bool:
        """Return whether the CRS is in longitude and latitude."""

    def linear_unit(self, crs: str) -> tuple[str, float]:
        """Return the name of a projected CRS's unit, and its length in metres."""

    def reproject(self, points: np.ndarray, source: str, target: str) -> np.ndarray:
        """Convert `points` `(n, 2)` from the `source` CRS to the `target`. In both, x or longitude comes first."""


def backend() -> Backend:
    """Return the module of the first raster library that works, or raise `CondsimError` if neither does.

    Inside QGIS its own GDAL comes first, since a rasterio from pip brings another GDAL, which misreads QGIS's database
    of CRSs. Elsewhere rasterio does. The environment variable `CONDSIM_RASTER_BACKEND` can demand `gdal` or `rasterio`.
    """
    names = ["gdal", "rasterio"] if "qgis.core" in sys.modules else ["rasterio", "gdal"]
    if demanded_name := os.environ.get("CONDSIM_RASTER_BACKEND"):
        names = [name for name in names if name == demanded_name]
    reasons = []
    for name in names:
        try:
            module = import_module(f".{name}_backend", __package__)
            _probe(module)
            return module
        except Exception as error:  # a library that was built for another NumPy raises all kinds
            reasons.append(f"{name}: {error}")
    text = tr("Rasters need GDAL's Python bindings, which come with QGIS, or rasterio. Neither works ({reasons}).")
    raise CondsimError(text.format(reasons="; ".join(reasons)))


@cache
def _probe(module: Backend) -> None:
    """Raise if the library cannot look up a CRS, as when it lacks its database. A success is not tried again."""
    module.is_geographic("EPSG:4326")
