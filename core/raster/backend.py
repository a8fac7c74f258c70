"""The little that condsim needs from a raster library: rasterio, or GDAL's own bindings where it is missing."""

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


@dataclass(frozen=True)
class Layout:
    """A raster's size and place. `transform` is GDAL's six numbers; `crs` is WKT or a code."""

    rows: int
    columns: int
    bands: int
    transform: tuple[float, ...]
    crs: str | None
    storage: str = "float32"  # of a raster that is to be written; or `int16` or `int32`
    nodata: float = math.nan


@dataclass(frozen=True)
class Band:
    """A band's name and metadata."""

    name: str
    tags: dict[str, str] = field(default_factory=dict)


class Dataset(Protocol):
    """An open raster. Bands count from 0. Failures are `OSError`."""

    layout: Layout

    def tags(self) -> dict[str, str]: ...

    def band(self, index: int) -> Band: ...

    def read(
        self, bands: list[int], window: Window, shape: tuple[int, int] | None = None, average: bool = False
    ) -> np.ndarray:
        """Float64 `(bands, rows, columns)` with scale and offset applied and NaN for NoData, shrunk to `shape`."""

    def write(self, band: int, first_row: int, values: np.ndarray) -> None: ...

    def close(self) -> None: ...


class Backend(Protocol):
    """A module that wraps one raster library."""

    def open_raster(self, path: str, update: bool = False) -> Dataset: ...

    def create(
        self, path: str, layout: Layout, tags: dict[str, str], bands: list[Band], options: dict[str, str]
    ) -> None:
        """Create an empty GeoTIFF."""

    def same_crs(self, first: str, second: str) -> bool: ...

    def is_geographic(self, crs: str) -> bool: ...

    def linear_unit(self, crs: str) -> tuple[str, float]:
        """The name of a projected CRS's unit, and its length in metres."""

    def reproject(self, points: np.ndarray, source: str, target: str) -> np.ndarray:
        """The points `(n, 2)`, x first, in another CRS."""


def backend() -> Backend:
    """The first library that works; the environment variable `CONDSIM_RASTER_BACKEND` can name one.

    Inside QGIS that is its own GDAL. A rasterio from pip brings another, which misreads QGIS's database of CRSs.
    """
    wanted, reasons = os.environ.get("CONDSIM_RASTER_BACKEND"), []
    for name in ("gdal", "rasterio") if "qgis.core" in sys.modules else ("rasterio", "gdal"):
        if wanted in (None, "", name):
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
    module.is_geographic("EPSG:4326")
