"""Short ways to define a parameter with its help. All are optional unless `required`."""

from __future__ import annotations

from typing import Any, ClassVar

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ...core.base.language import tr
from ..inputs.paths import TABLE_SUFFIXES

LARGEST_INTEGER = 2**31 - 1


class EditedText(QgsProcessingParameterString):
    """Text that has an editor. Its own type is what makes the dialog ask for that editor."""

    TYPE = "condsim_edited_text"
    has_editor: ClassVar[bool] = False

    def type(self) -> str:
        return self.TYPE if self.has_editor else QgsProcessingParameterString.typeName()

    def clone(self) -> EditedText:
        return EditedText(self)


class TableOrFile(QgsProcessingParameterFeatureSource):
    """A layer, or a file that only condsim can read. The window that picks a file would not show an AGS4 file."""

    def createFileFilter(self) -> str:
        patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in TABLE_SUFFIXES)
        return f"{tr('Tables and layers')} ({patterns} *.gpkg *.shp);;{super().createFileFilter()}"

    def clone(self) -> TableOrFile:
        return TableOrFile(self)


def explained(parameter: Any, help_text: str) -> Any:
    parameter.setHelp(help_text)
    return parameter


def advanced(*parameters: Any) -> list[Any]:
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return list(parameters)


def optional(*parameters: Any) -> list[Any]:
    """For a parameter that an algorithm gains after a release: a saved model without it is otherwise invalid."""
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagOptional)
    return list(parameters)


def number(name: str, label: str, help_text: str, default: float | None = None) -> Any:
    kind = QgsProcessingParameterNumber.Type.Double
    return explained(QgsProcessingParameterNumber(name, label, kind, default, optional=default is None), help_text)


def count(name: str, label: str, help_text: str, default: int | None = None, least: int = 1) -> Any:
    kind = QgsProcessingParameterNumber.Type.Integer
    return explained(
        QgsProcessingParameterNumber(name, label, kind, default, default is None, least, LARGEST_INTEGER), help_text
    )


def flag(name: str, label: str, help_text: str, default: bool = False) -> Any:
    return explained(QgsProcessingParameterBoolean(name, label, default), help_text)


def choice(name: str, label: str, help_text: str, options: list[str], default: int = 0) -> Any:
    return explained(QgsProcessingParameterEnum(name, label, options, defaultValue=default), help_text)


def text(name: str, label: str, help_text: str, default: str | None = None) -> Any:
    return explained(QgsProcessingParameterString(name, label, default, optional=True), help_text)


def points(name: str, label: str, help_text: str, required: bool = False) -> Any:
    """Any vector layer is offered, since a table without geometry will do."""
    kinds = [QgsProcessing.SourceType.TypeVector]
    return explained(QgsProcessingParameterFeatureSource(name, label, kinds, optional=not required), help_text)


def table_or_file(name: str, label: str, help_text: str, required: bool = False) -> Any:
    return explained(TableOrFile(name, label, [QgsProcessing.SourceType.TypeVector], optional=not required), help_text)


def polygons(name: str, label: str, help_text: str, required: bool = False) -> Any:
    kinds = [QgsProcessing.SourceType.TypeVectorPolygon]
    return explained(QgsProcessingParameterFeatureSource(name, label, kinds, optional=not required), help_text)


def field(
    name: str, label: str, help_text: str, layer: str = "INPUT", several: bool = False, required: bool = False
) -> Any:
    """A field of any type, since tables often hold numbers as text."""
    parameter = QgsProcessingParameterField(
        name, label, parentLayerParameterName=layer, allowMultiple=several, optional=not required
    )
    return explained(parameter, help_text)


def raster(name: str, label: str, help_text: str, required: bool = False) -> Any:
    return explained(QgsProcessingParameterRasterLayer(name, label, optional=not required), help_text)


def rasters(name: str, label: str, help_text: str) -> Any:
    return explained(
        QgsProcessingParameterMultipleLayers(name, label, QgsProcessing.SourceType.TypeRaster, optional=True), help_text
    )


def raster_output(name: str, label: str, help_text: str, on: bool = False) -> Any:
    return explained(QgsProcessingParameterRasterDestination(name, label, optional=True, createByDefault=on), help_text)


def table_output(help_text: str, on: bool) -> Any:
    kind = QgsProcessing.SourceType.TypeVector
    return explained(QgsProcessingParameterFeatureSink("OUTPUT_TABLE", tr("Table"), kind, None, True, on), help_text)


def report_output(help_text: str) -> Any:
    parameter = QgsProcessingParameterFileDestination(
        "OUTPUT_REPORT", tr("Report"), "HTML (*.html)", optional=True, createByDefault=True
    )
    return explained(parameter, help_text)


def only(definitions: list[Any], names: str) -> list[Any]:
    """Those of the `definitions` that have one of the `names`, which spaces part."""
    return [one for one in definitions if one.name() in names.split()]


def stack_input() -> Any:
    return raster(
        "INPUT",
        tr("Realizations"),
        tr("A stack from a simulation, or any raster with a realization in each band."),
        required=True,
    )
