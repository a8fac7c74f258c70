"""Raster access through rasterio."""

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

_warnings_lock = threading.Lock()


@contextmanager
def _os_errors() -> Iterator[None]:
    try:
        yield
    except (RasterioError, CRSError, CPLE_BaseError) as error:
        raise OSError(str(error)) from error


def _open(path: str, mode: str, **options: Any) -> Any:
    with _os_errors(), _warnings_lock, warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        return rasterio.open(path, mode, **options)


class _Dataset:
    def __init__(self, source: Any) -> None:
        self._source = source
        self._names, self._scales, self._offsets = (
            source.descriptions,
            np.array(source.scales),
            np.array(source.offsets),
        )
        self._only_nan = [
            flags == [MaskFlags.all_valid] or (flags == [MaskFlags.nodata] and np.isnan(nodata))
            for flags, nodata in zip(source.mask_flag_enums, source.nodatavals)
        ]
        crs = source.crs.to_wkt() if source.crs else None
        self.layout = Layout(source.height, source.width, source.count, source.transform.to_gdal(), crs)

    def tags(self) -> dict[str, str]:
        return dict(self._source.tags())

    def band(self, index: int) -> Band:
        return Band(self._names[index] or "", dict(self._source.tags(index + 1)))

    def read(
        self, bands: list[int], window: Window, shape: tuple[int, int] | None = None, average: bool = False
    ) -> np.ndarray:
        options = {
            "indexes": [band + 1 for band in bands],
            "window": RasterioWindow.from_slices(*window),
            "out_shape": shape and (len(bands), *shape),
            "resampling": Resampling.average if average else Resampling.nearest,
        }
        with _os_errors():
            values = self._source.read(out_dtype="float64", **options)
            if not all(self._only_nan[band] for band in bands):
                values[self._source.read_masks(**options) == 0] = np.nan
        values *= self._scales[bands, None, None]
        values += self._offsets[bands, None, None]
        return values

    def write(self, band: int, first_row: int, values: np.ndarray) -> None:
        with _os_errors():
            self._source.write(values[None], [band + 1], window=RasterioWindow(0, first_row, *values.shape[::-1]))

    def close(self) -> None:
        with _os_errors():
            self._source.close()


def open_raster(path: str, update: bool = False) -> _Dataset:
    return _Dataset(_open(path, "r+" if update else "r"))


def create(path: str, layout: Layout, tags: dict[str, str], bands: list[Band], options: dict[str, str]) -> None:
    with _os_errors():
        profile = {
            "driver": "GTiff",
            "dtype": layout.storage,
            "nodata": layout.nodata,
            "count": layout.bands,
            **options,
        }
        place = {
            "crs": layout.crs and CRS.from_user_input(layout.crs),
            "transform": Affine.from_gdal(*layout.transform),
        }
        with _open(path, "w", height=layout.rows, width=layout.columns, **place, **profile) as target:
            target.update_tags(**tags)
            for index, band in enumerate(bands, 1):
                target.set_band_description(index, band.name)
                target.update_tags(index, **band.tags)


def same_crs(first: str, second: str) -> bool:
    with _os_errors():
        return bool(CRS.from_user_input(first) == CRS.from_user_input(second))


def is_geographic(crs: str) -> bool:
    with _os_errors():
        return bool(CRS.from_user_input(crs).is_geographic)


def linear_unit(crs: str) -> tuple[str, float]:
    with _os_errors():
        return CRS.from_user_input(crs).linear_units_factor


def reproject(points: np.ndarray, source: str, target: str) -> np.ndarray:
    from rasterio.warp import transform

    with _os_errors():
        return np.transpose(transform(CRS.from_user_input(source), CRS.from_user_input(target), *points.T))
