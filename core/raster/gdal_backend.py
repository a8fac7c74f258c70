"""Raster access through `osgeo.gdal`, which comes with QGIS. `backend.py` describes the interface.

GDAL either raises exceptions or returns `None` and keeps an error message. That mode is process-wide and other plugins
rely on it, so this module works in either, and reports every failure as `OSError`.

It also has a few questions about vector files, which only the plugin asks.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
from osgeo import gdal, ogr, osr

from .backend import Band, Layout, Window


@contextmanager
def _os_errors() -> Iterator[None]:
    """Keep GDAL from printing within the block, and raise its failure, whether raised or only noted, as `OSError`."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.ErrorReset()
    try:
        with ExitStack() as modes:
            # From GDAL 3.7 the mode can be set for one thread, and GDAL warns unless it is.
            if hasattr(gdal, "ExceptionMgr"):
                for module in (gdal, ogr, osr):
                    modes.enter_context(module.ExceptionMgr(useExceptions=False))
            yield
            if gdal.GetLastErrorType() >= gdal.CE_Failure:
                raise OSError(gdal.GetLastErrorMsg())
    except RuntimeError as error:
        raise OSError(str(error)) from error
    finally:
        gdal.PopErrorHandler()


def _required(result: Any) -> Any:
    """Return the `result` of a call to GDAL, or raise GDAL's last error as `OSError` if it is `None`."""
    if result is None:
        raise OSError(gdal.GetLastErrorMsg())
    return result


class _Dataset:
    """An open GDAL dataset as a `backend.Dataset`. Bands count from 0 here, and from 1 in GDAL."""

    def __init__(self, source: Any) -> None:
        self._source = source
        self.layout = Layout(
            rows=source.RasterYSize,
            columns=source.RasterXSize,
            bands=source.RasterCount,
            transform=tuple(source.GetGeoTransform()),
            crs=source.GetProjection() or None,
        )

    def tags(self) -> dict[str, str]:
        return dict(self._source.GetMetadata())

    def band(self, index: int) -> Band:
        band = self._source.GetRasterBand(index + 1)
        return Band(band.GetDescription(), dict(band.GetMetadata()))

    def read(
        self, bands: list[int], window: Window, shape: tuple[int, int] | None = None, average: bool = False
    ) -> np.ndarray:
        """Return a `window` of rows and columns as Float64 `(bands, rows, columns)`, scaled, with NaN for NoData.

        With a `shape`, the window is shrunk to it: by the nearest pixel, or with `average` by the mean.
        """
        rows, columns = window
        height = rows.stop - rows.start
        width = columns.stop - columns.start
        shape = shape or (height, width)
        region = columns.start, rows.start, width, height, shape[1], shape[0]  # GDAL puts x before y
        resampling = gdal.GRIORA_Average if average else gdal.GRIORA_NearestNeighbour
        values = np.empty((len(bands), *shape))
        with _os_errors():
            for plane, index in zip(values, bands):
                band = self._source.GetRasterBand(index + 1)
                scale = band.GetScale() or 1.0
                offset = band.GetOffset() or 0.0
                raw = _required(band.ReadRaster(*region, gdal.GDT_Float64, resample_alg=resampling))
                plane[...] = np.frombuffer(raw).reshape(shape) * scale + offset
                if _needs_mask(band):
                    raw = _required(band.GetMaskBand().ReadRaster(*region, gdal.GDT_Byte, resample_alg=resampling))
                    plane[np.frombuffer(raw, np.uint8).reshape(shape) == 0] = np.nan
        return values

    def write(self, band: int, first_row: int, values: np.ndarray) -> None:
        """Write whole rows `(rows, columns)` of one band, from `first_row` down. They must have the raster's type."""
        height, width = values.shape
        with _os_errors():
            self._source.GetRasterBand(band + 1).WriteRaster(0, first_row, width, height, values.tobytes())

    def close(self) -> None:
        with _os_errors():
            self._source = None  # GDAL flushes and closes a file when the last reference to it goes


def _needs_mask(band: Any) -> bool:
    """Return whether a GDAL band may have NoData that does not already read as NaN."""
    flags = band.GetMaskFlags()
    nodata_is_nan = flags == gdal.GMF_NODATA and np.isnan(band.GetNoDataValue())
    return flags != gdal.GMF_ALL_VALID and not nodata_is_nan


def open_raster(path: str, update: bool = False) -> _Dataset:
    """Open a raster for reading, and with `update` for writing too."""
    with _os_errors():
        return _Dataset(_required(gdal.Open(path, gdal.GA_Update if update else gdal.GA_ReadOnly)))


def create(path: str, layout: Layout, tags: dict[str, str], bands: list[Band], options: dict[str, str]) -> None:
    """Create an empty GeoTIFF with its metadata `tags`, and close it. `options` are GDAL's creation options."""
    with _os_errors():
        driver = gdal.GetDriverByName("GTiff")
        data_type = gdal.GetDataTypeByName(layout.storage)
        option_texts = [f"{name}={value}" for name, value in options.items()]
        target = _required(driver.Create(path, layout.columns, layout.rows, layout.bands, data_type, option_texts))
        target.SetGeoTransform(layout.transform)
        if layout.crs:
            target.SetSpatialRef(_spatial_reference(layout.crs))
        target.SetMetadata(tags)
        for number, band in enumerate(bands, 1):
            target.GetRasterBand(number).SetNoDataValue(layout.nodata)
            target.GetRasterBand(number).SetDescription(band.name)
            target.GetRasterBand(number).SetMetadata(band.tags)
        del target  # this closes the file while a failure can still be seen


def _spatial_reference(crs: str) -> Any:
    """Return GDAL's object for a CRS that is given as WKT or as a code, with x or longitude as the first axis."""
    reference = osr.SpatialReference()
    if reference.SetFromUserInput(crs) != 0:
        raise OSError(gdal.GetLastErrorMsg() or crs)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def same_crs(first: str, second: str) -> bool:
    with _os_errors():
        return bool(_spatial_reference(first).IsSame(_spatial_reference(second)))


def is_geographic(crs: str) -> bool:
    with _os_errors():
        return bool(_spatial_reference(crs).IsGeographic())


def linear_unit(crs: str) -> tuple[str, float]:
    """Return the name of a projected CRS's unit, and its length in metres."""
    with _os_errors():
        reference = _spatial_reference(crs)
        return reference.GetLinearUnitsName(), reference.GetLinearUnits()


def reproject(points: np.ndarray, source: str, target: str) -> np.ndarray:
    """Convert `points` `(n, 2)` from the `source` CRS to the `target`. In both, x or longitude comes first."""
    with _os_errors():
        transformation = _required(osr.CoordinateTransformation(_spatial_reference(source), _spatial_reference(target)))
        return np.array(transformation.TransformPoints(points.tolist()))[:, :2]


def vector_crs(path: str, layer: str | int) -> str:
    """Return the whole CRS of a vector file's `layer`, given by name or index, as WKT; empty text if it has none."""
    with _os_errors():
        file = _required(gdal.OpenEx(path, gdal.OF_VECTOR))
        reference = _required(file.GetLayer(layer)).GetSpatialRef()
        return reference.ExportToWkt(["FORMAT=WKT2"]) if reference else ""


def vector_layers(path: str) -> list[str]:
    """Return the names of a vector file's layers."""
    with _os_errors():
        file = _required(gdal.OpenEx(path, gdal.OF_VECTOR))
        return [file.GetLayer(index).GetName() for index in range(file.GetLayerCount())]


def filled_features(path: str) -> int:
    """Return how many features of a vector file's first layer have an attribute that is not empty."""
    with _os_errors():
        file = _required(gdal.OpenEx(path, gdal.OF_VECTOR))
        return sum(map(_has_attribute, _required(file.GetLayer(0))))


def _has_attribute(feature: Any) -> bool:
    """Return whether any field of a feature holds anything."""
    # Fields are read by index, since GDAL's Python looks a name up by trying every field.
    return any(feature.GetFieldAsString(index) for index in range(feature.GetFieldCount()))
