"""Short ways to define a parameter of each kind.

Each takes the parameter's id as `name`, the `label` that the dialog shows, and its help. A parameter may be left
empty unless it is `required`, a flag, a choice, or a number with a default.
"""

from __future__ import annotations

from typing import Any, ClassVar

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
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

LARGEST_INTEGER = 2**31 - 1  # Processing reads a whole number into 32 bits
_CONDITION = "condsim_condition"  # the key in a parameter's metadata

# What a vector input or output holds.
POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
ANY_TABLE = QgsProcessing.SourceType.TypeVector


class EditedText(QgsProcessingParameterString):
    """Text that has an editor. A type of its own is what makes the dialog ask for that editor.

    The plugin sets `has_editor` once the editor is registered. Until then, as under `qgis_process`, this is plain text.
    """

    TYPE = "condsim_edited_text"
    has_editor: ClassVar[bool] = False

    def type(self) -> str:
        return self.TYPE if self.has_editor else QgsProcessingParameterString.typeName()

    def clone(self) -> EditedText:
        return EditedText(self)


class TableOrFile(QgsProcessingParameterFeatureSource):
    """A layer, or a file that only condsim can read. QGIS's window for picking a file would not show an AGS4 file."""

    def createFileFilter(self) -> str:
        patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in TABLE_SUFFIXES)
        return f"{tr('Tables and layers')} ({patterns} *.gpkg *.shp);;{super().createFileFilter()}"

    def clone(self) -> TableOrFile:
        return TableOrFile(self)


def with_help(parameter: Any, help_text: str) -> Any:
    """Give one of QGIS's parameters its help, and return it."""
    parameter.setHelp(help_text)
    return parameter


def may_be_omitted(parameter: Any) -> Any:
    """Let a choice, a flag or a number with a default be left out, and return it.

    A parameter that an algorithm gains after a release needs this, or QGIS rejects each model saved without it.
    """
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagOptional)
    return parameter


def with_condition(parameter: Any, sentence: str) -> Any:
    """State when a parameter counts, and return it. A run in which it has no effect quotes the `sentence`.

    This only words the warning, as do the two functions below. Whether one is given depends on what the run uses.
    """
    parameter.setMetadata({**parameter.metadata(), _CONDITION: sentence})
    return parameter


def warns_unless_with(names: str, parameter: Any) -> Any:
    """State that a parameter counts only with one of the parameters in `names`, and return it."""
    return with_condition(parameter, tr("It counts only with {names}.").format(names=_either(names)))


def warns_if_overruled_by(names: str, parameter: Any) -> Any:
    """State that a parameter is ignored if one of the parameters in `names` is given, and return it."""
    return with_condition(parameter, tr("It is ignored if {names} is given.").format(names=_either(names)))


def _either(names: str) -> str:
    """Turn 'A, B, C' into 'A, B or C'."""
    others, _, last = names.rpartition(", ")
    return tr("{others} or {last}").format(others=others, last=last) if others else last


def condition_of(parameter: Any) -> str:
    """Return the sentence that says when a parameter counts, or an empty one."""
    return parameter.metadata().get(_CONDITION, "")


def number(name: str, label: str, help_text: str, default: float | None = None) -> Any:
    kind = QgsProcessingParameterNumber.Type.Double
    return with_help(QgsProcessingParameterNumber(name, label, kind, default, optional=default is None), help_text)


def count(name: str, label: str, help_text: str, default: int | None = None, least: int = 1) -> Any:
    """Define a whole number of at least `least`."""
    kind = QgsProcessingParameterNumber.Type.Integer
    parameter = QgsProcessingParameterNumber(
        name, label, kind, default, optional=default is None, minValue=least, maxValue=LARGEST_INTEGER
    )
    return with_help(parameter, help_text)


def flag(name: str, label: str, help_text: str, default: bool = False) -> Any:
    return with_help(QgsProcessingParameterBoolean(name, label, default), help_text)


def choice(name: str, label: str, help_text: str, options: list[str], default: int = 0) -> Any:
    """Define a choice. Scripts and models give the position among the `options`, so only ever append to them."""
    return with_help(QgsProcessingParameterEnum(name, label, options, defaultValue=default), help_text)


def text(name: str, label: str, help_text: str, default: str | None = None) -> Any:
    return with_help(QgsProcessingParameterString(name, label, default, optional=True), help_text)


def crs(label: str, help_text: str) -> Any:
    return with_help(QgsProcessingParameterCrs("CRS", label, optional=True), help_text)


def points_or_table(name: str, label: str, help_text: str, required: bool = False) -> Any:
    """Define a layer of points. Any vector layer is offered, since a table with coordinates will do."""
    return with_help(QgsProcessingParameterFeatureSource(name, label, [ANY_TABLE], optional=not required), help_text)


def table_or_file(name: str, label: str, help_text: str, required: bool = False) -> Any:
    return with_help(TableOrFile(name, label, [ANY_TABLE], optional=not required), help_text)


def polygons(name: str, label: str, help_text: str, required: bool = False) -> Any:
    return with_help(QgsProcessingParameterFeatureSource(name, label, [POLYGONS], optional=not required), help_text)


def field(
    name: str, label: str, help_text: str, layer: str = "INPUT", several: bool = False, required: bool = False
) -> Any:
    """Define a field of the parameter `layer`. It may be of any type, since tables often hold numbers as text."""
    parameter = QgsProcessingParameterField(
        name, label, parentLayerParameterName=layer, allowMultiple=several, optional=not required
    )
    return with_help(parameter, help_text)


def raster(name: str, label: str, help_text: str, required: bool = False) -> Any:
    return with_help(QgsProcessingParameterRasterLayer(name, label, optional=not required), help_text)


def rasters(name: str, label: str, help_text: str) -> Any:
    kind = QgsProcessing.SourceType.TypeRaster
    return with_help(QgsProcessingParameterMultipleLayers(name, label, kind, optional=True), help_text)


def stack_input() -> Any:
    """Define INPUT for an algorithm that reads realizations."""
    help_text = tr("A stack from a simulation, or any raster with a realization in each band.")
    return raster("INPUT", tr("Realizations"), help_text, required=True)


def raster_output(name: str, label: str, help_text: str, made_by_default: bool = False) -> Any:
    """Define a raster file. If it is `made_by_default`, the dialog starts with a temporary file for it."""
    return with_help(
        QgsProcessingParameterRasterDestination(name, label, optional=True, createByDefault=made_by_default), help_text
    )


def vector_output(name: str, label: str, help_text: str, kind: Any, made_by_default: bool = True) -> Any:
    """Define a layer of one `kind`, such as `POINTS`. If `made_by_default`, the dialog asks for a temporary one."""
    return with_help(
        QgsProcessingParameterFeatureSink(name, label, kind, optional=True, createByDefault=made_by_default), help_text
    )


def table_output(help_text: str, made_by_default: bool) -> Any:
    return vector_output("OUTPUT_TABLE", tr("Table"), help_text, ANY_TABLE, made_by_default)


def report_output(help_text: str) -> Any:
    """Define the HTML report, which the dialog asks for by default."""
    parameter = QgsProcessingParameterFileDestination(
        "OUTPUT_REPORT", tr("Report"), "HTML (*.html)", optional=True, createByDefault=True
    )
    return with_help(parameter, help_text)
