"""The Processing provider."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsProcessingProvider, QgsVectorFileWriter
from qgis.PyQt.QtGui import QIcon

from ...core.base.language import tr
from ...core.base.version import VERSION
from .models import shipped_models
from .resources import RESOURCES, icon
from .toolbox import algorithm_classes

# The formats that can hold any geometry with any columns. Drawings, GPS tracks and sea charts cannot.
_VECTOR_FORMATS = [
    "gpkg",
    "shp",
    "csv",
    "xlsx",
    "ods",
    "fgb",
    "geojson",
    "geojsonl",
    "geojsons",
    "json",
    "gml",
    "kml",
    "sqlite",
    "tab",
    "gxt",
    "ili",
    "parquet",
]


class Provider(QgsProcessingProvider):
    """condsim's branch of the toolbox, which also says what formats its outputs may have."""

    ID = "condsim"

    def id(self) -> str:
        return self.ID

    def name(self) -> str:
        return "condsim"

    def longName(self) -> str:
        return tr("condsim: geostatistical conditional simulation")

    def versionInfo(self) -> str:
        return VERSION

    def icon(self) -> QIcon:
        return icon()

    def svgIconPath(self) -> str:
        return str(RESOURCES / "icon.svg")

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        return [("GTiff", "tif"), ("GTiff", "tiff")]

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return [suffix for suffix in QgsVectorFileWriter.supportedFormatExtensions() if suffix in _VECTOR_FORMATS]

    def supportedOutputTableExtensions(self) -> list[str]:
        return self.supportedOutputVectorLayerExtensions()

    def loadAlgorithms(self) -> None:
        """Add the algorithms. The models follow on a second call, once the registry knows their steps."""
        for algorithm in algorithm_classes():
            self.addAlgorithm(algorithm())
        if QgsApplication.processingRegistry().providerById(self.ID) is not None:
            for model in shipped_models():
                self.addAlgorithm(model)
