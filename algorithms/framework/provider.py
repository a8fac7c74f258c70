"""The Processing provider."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsProcessingProvider, QgsVectorFileWriter
from qgis.PyQt.QtGui import QIcon

from ...core.base.language import tr
from ...core.base.version import VERSION
from ..analyse.accuracy import Accuracy
from ..analyse.blockmodel import BlockModel
from ..analyse.crossvalidate import CrossValidate
from ..analyse.kriging import Kriging
from ..analyse.propagate import Propagate
from ..analyse.section import Section
from ..analyse.summarize import Summarize
from ..analyse.variogram import Variogram
from ..analyse.zonalrisk import ZonalRisk
from ..decide.diglimits import DigLimits
from ..decide.nextsamples import NextSamples
from ..prepare.drillholes import DrillHoles
from ..prepare.samples import Samples
from ..simulate.categories import Categories
from ..simulate.cosimulation import Cosimulation
from ..simulate.gsgs import Gsgs
from ..simulate.pfield import PField
from ..simulate.points import Points
from ..simulate.sgs import Sgs
from .models import shipped_models
from .resources import RESOURCES, icon

ALGORITHMS = (
    Samples,
    DrillHoles,
    Gsgs,
    Sgs,
    PField,
    Cosimulation,
    Categories,
    Points,
    Accuracy,
    Variogram,
    Kriging,
    CrossValidate,
    Summarize,
    ZonalRisk,
    Section,
    BlockModel,
    Propagate,
    NextSamples,
    DigLimits,
)
# Those that can hold any geometry with any columns. Drawings, GPS tracks and sea charts cannot.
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
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
        if QgsApplication.processingRegistry().providerById(self.ID) is not None:
            for model in shipped_models():
                self.addAlgorithm(model)
