"""Files that are given by their path, and that QGIS itself would misread or not open at all."""

from __future__ import annotations

import os
import re
from contextlib import suppress

from qgis.core import QgsProcessingContext, QgsProcessingUtils, QgsRasterLayer

from ...core.base.errors import InputError
from ...core.base.language import tr

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".rdb", ".dat", ".out", ".eas", ".gslib", ".sgems", ".xyz", ".prn")
TABLE_SUFFIXES = (*_TEXT_SUFFIXES, ".ags", *WORKBOOK_SUFFIXES)
_SUBDATASET = re.compile(r'(?:NETCDF|HDF5|GPKG):"?(?P<path>.+?)"?:[^:\\]+')


def is_table(path: str) -> bool:
    """Whether condsim's own reader takes this file. MapInfo's layers share a suffix with tab-separated text."""
    if path.lower().endswith(".tab"):
        with suppress(OSError), open(path, "rb") as file:
            return not file.read(64).lstrip().lower().startswith(b"!table")
    return path.lower().endswith(TABLE_SUFFIXES)


def table_file(value: object, context: QgsProcessingContext) -> tuple[str, str | None] | None:
    """The path and any sheet of a table's file. A layer of the project is none: it may be filtered or edited."""
    if not isinstance(value, str):
        return None
    path, _, sheet = value.partition("|layername=")
    if not is_table(path) or "|" in sheet or not os.path.isfile(path):
        return None
    layer = QgsProcessingUtils.mapLayerFromString(value, context, False)
    return None if layer and context.project() and context.project().mapLayer(layer.id()) else (path, sheet or None)


def raster_layer(value: str, name: str, context: QgsProcessingContext) -> QgsRasterLayer | None:
    """The raster that QGIS finds, or else a variable within a file. A file of several is refused with their names."""
    path, _, variable = value.partition("|layername=")
    if variable and path.lower().endswith(".nc"):
        value = f'NETCDF:"{path}":{variable}'
    within = _SUBDATASET.fullmatch(value)
    if not within:
        layer = QgsProcessingUtils.mapLayerFromString(value, context, True, QgsProcessingUtils.LayerHint.Raster)
        if isinstance(layer, QgsRasterLayer) and layer.bandCount():
            return layer
    path = within["path"] if within else value
    if not os.path.isfile(path):
        return None
    if within and (layer := QgsRasterLayer(value, name, "gdal")).isValid():
        return layer
    if options := [entry.split("!!::!!")[0] for entry in QgsRasterLayer(path, name, "gdal").subLayers()]:
        text = tr("{name} must name one of the variables in its file. Give one of: {choices}")
        raise InputError(text.format(name=name, choices=", ".join(options[:20])))
    raise InputError(tr("{name} is '{path}', which GDAL cannot read as a raster.").format(name=name, path=value))


def file_behind(source: str) -> str:
    """The file that holds a raster, which may be one variable of it."""
    within = _SUBDATASET.fullmatch(source)
    return within["path"] if within else source
