"""Raster access through `osgeo.gdal`, for the QGIS installers that lack rasterio.

GDAL's exception mode is process-wide and other plugins rely on it, so this works in either mode. From
GDAL 3.7 the mode can be set for one thread, and GDAL warns unless it is.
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
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.ErrorReset()
    try:
        with ExitStack() as modes:
            for module in (gdal, ogr, osr) if hasattr(gdal, "ExceptionMgr") else ():
                modes.enter_context(module.ExceptionMgr(useExceptions=False))
            yield
            if gdal.GetLastErrorType() >= gdal.CE_Failure:
                raise OSError(gdal.GetLastErrorMsg())
    except RuntimeError as error:
        raise OSError(str(error)) from error
    finally:
        gdal.PopErrorHandler()


def _required(result: Any) -> Any:
    if result is None:
        raise OSError(gdal.GetLastErrorMsg())
    return result


class _Dataset:
    def __init__(self, source: Any) -> None:
        self._source = source
        size = source.RasterYSize, source.RasterXSize, source.RasterCount
        self.layout = Layout(*size, tuple(source.GetGeoTransform()), source.GetProjection() or None)

    def tags(self) -> dict[str, str]:
        return dict(self._source.GetMetadata())

    def band(self, index: int) -> Band:
        band = self._source.GetRasterBand(index + 1)
        return Band(band.GetDescription(), dict(band.GetMetadata()))

    def read(
        self, bands: list[int], window: Window, shape: tuple[int, int] | None = None, average: bool = False
    ) -> np.ndarray:
        rows, columns = window
        size = rows.stop - rows.start, columns.stop - columns.start
        shape = shape or size
        place = columns.start, rows.start, *size[::-1], *shape[::-1]
        resampling = gdal.GRIORA_Average if average else gdal.GRIORA_NearestNeighbour
        values = np.empty((len(bands), *shape))
        with _os_errors():
            for target, index in zip(values, bands):
                band = self._source.GetRasterBand(index + 1)
                raw = _required(band.ReadRaster(*place, gdal.GDT_Float64, resample_alg=resampling))
                target[...] = np.frombuffer(raw).reshape(shape) * (band.GetScale() or 1.0) + (band.GetOffset() or 0.0)
                only_nan = band.GetMaskFlags() == gdal.GMF_NODATA and np.isnan(band.GetNoDataValue())
                if band.GetMaskFlags() != gdal.GMF_ALL_VALID and not only_nan:
                    raw = _required(band.GetMaskBand().ReadRaster(*place, gdal.GDT_Byte, resample_alg=resampling))
                    target[np.frombuffer(raw, np.uint8).reshape(shape) == 0] = np.nan
        return values

    def write(self, band: int, first_row: int, values: np.ndarray) -> None:
        with _os_errors():
            self._source.GetRasterBand(band + 1).WriteRaster(0, first_row, *values.shape[::-1], values.tobytes())

    def close(self) -> None:
        with _os_errors():
            self._source = None


def open_raster(path: str, update: bool = False) -> _Dataset:
    with _os_errors():
        return _Dataset(_required(gdal.Open(path, gdal.GA_Update if update else gdal.GA_ReadOnly)))


def create(path: str, layout: Layout, tags: dict[str, str], bands: list[Band], options: dict[str, str]) -> None:
    with _os_errors():
        size = layout.columns, layout.rows, layout.bands
        listed = [f"{name}={value}" for name, value in options.items()]
        target = _required(
            gdal.GetDriverByName("GTiff").Create(path, *size, gdal.GetDataTypeByName(layout.storage), listed)
        )
        target.SetGeoTransform(layout.transform)
        if layout.crs:
            target.SetSpatialRef(_reference(layout.crs))
        target.SetMetadata(tags)
        for index, band in enumerate(bands, 1):
            target.GetRasterBand(index).SetNoDataValue(layout.nodata)
            target.GetRasterBand(index).SetDescription(band.name)
            target.GetRasterBand(index).SetMetadata(band.tags)
        del target


def _reference(crs: str) -> Any:
    reference = osr.SpatialReference()
    if reference.SetFromUserInput(crs) != 0:
        raise OSError(gdal.GetLastErrorMsg() or crs)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def same_crs(first: str, second: str) -> bool:
    with _os_errors():
        return bool(_reference(first).IsSame(_reference(second)))


def is_geographic(crs: str) -> bool:
    with _os_errors():
        return bool(_reference(crs).IsGeographic())


def linear_unit(crs: str) -> tuple[str, float]:
    with _os_errors():
        reference = _reference(crs)
        return reference.GetLinearUnitsName(), reference.GetLinearUnits()


def vector_crs(path: str, layer: str | int) -> str:
    """The whole WKT of a vector file's layer, or empty text."""
    with _os_errors():
        file = _required(gdal.OpenEx(path, gdal.OF_VECTOR))
        reference = _required(file.GetLayer(layer)).GetSpatialRef()
        return reference.ExportToWkt(["FORMAT=WKT2"]) if reference else ""


def vector_layers(path: str) -> list[str]:
    with _os_errors():
        file = _required(gdal.OpenEx(path, gdal.OF_VECTOR))
        return [file.GetLayer(index).GetName() for index in range(file.GetLayerCount())]


def filled_features(path: str) -> int:
    """How many features of a vector file have some attribute."""
    with _os_errors():
        file = _required(gdal.OpenEx(path, gdal.OF_VECTOR))
        return sum(map(_has_attribute, _required(file.GetLayer(0))))


def _has_attribute(feature: Any) -> bool:
    """By index, since GDAL's Python looks a name up by trying every field."""
    return any(feature.GetFieldAsString(index) for index in range(feature.GetFieldCount()))


def reproject(points: np.ndarray, source: str, target: str) -> np.ndarray:
    with _os_errors():
        transformation = _required(osr.CoordinateTransformation(_reference(source), _reference(target)))
        return np.array(transformation.TransformPoints(points.tolist()))[:, :2]
