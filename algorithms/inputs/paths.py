"""Files that are given by their path, and that QGIS itself would misread or not open at all.

QGIS misses a header that has titles above it, and cannot open a GSLIB file. So the path of a table goes to condsim's
own reader. A NetCDF, HDF5 or GeoPackage file may hold several rasters, or variables, of which the user must name one.
GDAL calls such a variable a subdataset, and addresses it as in `NETCDF:"file.nc":variable`.
"""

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
_SUBLAYER_SEPARATOR = "!!::!!"  # QGIS puts it between a subdataset's address and its description
_MOST_VARIABLES = 20  # that an error lists; a judgement of what stays readable


def is_table(path: str) -> bool:
    """Return whether condsim's own reader of tables takes this file, going by its suffix.

    MapInfo's layers share the suffix `.tab` with tab-separated text. They are told apart by their first word, `!table`.
    """
    if path.lower().endswith(".tab"):
        with suppress(OSError), open(path, "rb") as file:
            opening = file.read(64).lstrip().lower()
            return not opening.startswith(b"!table")
    return path.lower().endswith(TABLE_SUFFIXES)


def table_file(value: object, context: QgsProcessingContext) -> tuple[str, str | None] | None:
    """Return the path and the sheet if a parameter's `value` names a table's file, and otherwise `None`.

    The sheet is `None` unless the value names one, as in `file.xlsx|layername=sheet`. A file that is a layer of the
    project does not count, since the layer may be filtered or edited.
    """
    if not isinstance(value, str):
        return None
    path, _, sheet = value.partition("|layername=")
    has_further_options = "|" in sheet  # such as a filter, which only QGIS can apply
    if not is_table(path) or has_further_options or not os.path.isfile(path):
        return None
    layer = QgsProcessingUtils.mapLayerFromString(value, context, False)
    if layer and context.project() and context.project().mapLayer(layer.id()):
        return None
    return path, sheet or None


def raster_layer(value: str, name: str, context: QgsProcessingContext) -> QgsRasterLayer | None:
    """Return the raster that the text `value` of the parameter `name` stands for, or `None` if there is no such file.

    The text may be a layer's name or id, a path, or the address of a variable within a file. Raise `InputError` if the
    file is no raster, or if it has several variables and the text names none of them.
    """
    path, _, variable = value.partition("|layername=")
    if variable and path.lower().endswith(".nc"):
        value = f'NETCDF:"{path}":{variable}'

    names_a_variable = _SUBDATASET.fullmatch(value) is not None
    if not names_a_variable:
        layer = QgsProcessingUtils.mapLayerFromString(value, context, True, QgsProcessingUtils.LayerHint.Raster)
        if isinstance(layer, QgsRasterLayer) and layer.bandCount():
            return layer
    path = file_behind(value)
    if not os.path.isfile(path):
        return None
    if names_a_variable:
        layer = QgsRasterLayer(value, name, "gdal")
        if layer.isValid():
            return layer

    sublayers = QgsRasterLayer(path, name, "gdal").subLayers()
    addresses = [entry.split(_SUBLAYER_SEPARATOR)[0] for entry in sublayers]
    if addresses:
        text = tr("{name} must name one of the variables in its file. Give one of: {choices}")
        raise InputError(text.format(name=name, choices=", ".join(addresses[:_MOST_VARIABLES])))
    text = tr("{name} is '{path}', which GDAL cannot read as a raster. Give a raster file, such as a GeoTIFF.")
    raise InputError(text.format(name=name, path=value))


def file_behind(source: str) -> str:
    """Return the path of the file that holds a raster, whose `source` is that path or the address of a variable."""
    subdataset = _SUBDATASET.fullmatch(source)
    return subdataset["path"] if subdataset else source
