"""Raster access through rasterio, for use outside QGIS. `backend.py` describes the interface.

Every failure of the library is reported as `OSError`.
"""

from __future__ import annotations

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import rasterio
from rasterio._err import CPLE_BaseError
from rasterio.crs import CRS
from rasterio.enums import MaskFlags, Resampling
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError
from rasterio.transform import Affine
from rasterio.windows import Window as RasterioWindow

from .backend import Band, Layout, Window

_warnings_lock = threading.Lock()  # `warnings.catch_warnings` changes what all threads share


@contextmanager
def _os_errors() -> Iterator[None]:
    """Raise the errors of rasterio and of its GDAL within the block as `OSError`."""
    try:
        yield
    except (RasterioError, CRSError, CPLE_BaseError) as error:
        raise OSError(str(error)) from error


def _open(path: str, mode: str, **options: Any) -> Any:
    """Call `rasterio.open`, without its warning about a raster that has no place on the map."""
    with _os_errors(), _warnings_lock, warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        return rasterio.open(path, mode, **options)


class _Dataset:
    """An open rasterio dataset as a `backend.Dataset`. Bands count from 0 here, and from 1 in rasterio."""

    def __init__(self, source: Any) -> None:
        self._source = source
        self._names = source.descriptions
        self._scales = np.array(source.scales)
        self._offsets = np.array(source.offsets)
        self._needs_mask = list(map(_needs_mask, source.mask_flag_enums, source.nodatavals))
        self.layout = Layout(
            rows=source.height,
            columns=source.width,
            bands=source.count,
            transform=source.transform.to_gdal(),
            crs=source.crs.to_wkt() if source.crs else None,
        )

    def tags(self) -> dict[str, str]:
        return dict(self._source.tags())

    def band(self, index: int) -> Band:
        return Band(self._names[index] or "", dict(self._source.tags(index + 1)))

    def read(
        self, bands: list[int], window: Window, shape: tuple[int, int] | None = None, average: bool = False
    ) -> np.ndarray:
        """Return a `window` of rows and columns as Float64 `(bands, rows, columns)`, scaled, with NaN for NoData.

        With a `shape`, the window is shrunk to it: by the nearest pixel, or with `average` by the mean.
        """
        options = {
            "indexes": [band + 1 for band in bands],
            "window": RasterioWindow.from_slices(*window),
            "out_shape": (len(bands), *shape) if shape else None,
            "resampling": Resampling.average if average else Resampling.nearest,
        }
        with _os_errors():
            values = self._source.read(out_dtype="float64", **options)
            if any(self._needs_mask[band] for band in bands):
                values[self._source.read_masks(**options) == 0] = np.nan
        values *= self._scales[bands, None, None]
        values += self._offsets[bands, None, None]
        return values

    def write(self, band: int, first_row: int, values: np.ndarray) -> None:
        """Write whole rows `(rows, columns)` of one band, from `first_row` down. They must have the raster's type."""
        height, width = values.shape
        with _os_errors():
            self._source.write(values[None], [band + 1], window=RasterioWindow(0, first_row, width, height))

    def close(self) -> None:
        with _os_errors():
            self._source.close()


def _needs_mask(flags: list[MaskFlags], nodata: float) -> bool:
    """Return whether a band with these mask `flags` and this `nodata` may have NoData that does not read as NaN."""
    nodata_is_nan = flags == [MaskFlags.nodata] and np.isnan(nodata)
    return flags != [MaskFlags.all_valid] and not nodata_is_nan


def open_raster(path: str, update: bool = False) -> _Dataset:
    """Open a raster for reading, and with `update` for writing too."""
    return _Dataset(_open(path, "r+" if update else "r"))


def create(path: str, layout: Layout, tags: dict[str, str], bands: list[Band], options: dict[str, str]) -> None:
    """Create an empty GeoTIFF with its metadata `tags`, and close it. `options` are GDAL's creation options."""
    with _os_errors():
        profile = {
            "height": layout.rows,
            "width": layout.columns,
            "crs": layout.crs and CRS.from_user_input(layout.crs),
            "transform": Affine.from_gdal(*layout.transform),
            "driver": "GTiff",
            "dtype": layout.storage,
            "nodata": layout.nodata,
            "count": layout.bands,
        }
        with _open(path, "w", **profile, **options) as target:
            target.update_tags(**tags)
            for number, band in enumerate(bands, 1):
                target.set_band_description(number, band.name)
                target.update_tags(number, **band.tags)


def same_crs(first: str, second: str) -> bool:
    with _os_errors():
        return bool(CRS.from_user_input(first) == CRS.from_user_input(second))


def is_geographic(crs: str) -> bool:
    with _os_errors():
        return bool(CRS.from_user_input(crs).is_geographic)


def linear_unit(crs: str) -> tuple[str, float]:
    """Return the name of a projected CRS's unit, and its length in metres."""
    with _os_errors():
        return CRS.from_user_input(crs).linear_units_factor


def reproject(points: np.ndarray, source: str, target: str) -> np.ndarray:
    """Convert `points` `(n, 2)` from the `source` CRS to the `target`. In both, x or longitude comes first."""
    from rasterio.warp import transform

    with _os_errors():
        return np.transpose(transform(CRS.from_user_input(source), CRS.from_user_input(target), *points.T))
