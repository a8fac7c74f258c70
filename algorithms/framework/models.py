"""The Processing models that ship in the toolbox."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import QgsProcessingException, QgsProcessingModelAlgorithm, QgsProperty
from qgis.PyQt.QtGui import QIcon

from ...core.base.language import tr
from ..parameters.kinds import TableOrFile
from ..parameters.topics import Topic, advanced
from ..results.stacking import stack_in_order
from .checks import check_values
from .help import help_url
from .resources import RESOURCES, icon

_TABLES = {"assessasite": ("INPUT", "LOCATIONS")}  # the inputs that may be files which only condsim reads
_ADVANCED = {"LOCATIONS": Topic.READING, "CRS": Topic.READING, "REALIZATIONS": Topic.ENGINE, "SEED": Topic.ENGINE}
# Without this map, the simulation would warn that the limit has no effect.
_ALWAYS_MADE = {"assessasite": ("gsgs:OUTPUT_EXCEEDANCE",)}
_TOP_DOWN = {
    "assessasite": (
        "nextsamples:OUTPUT",
        "samples:OUTPUT",
        "diglimits:OUTPUT",
        "gsgs:OUTPUT_BEYOND",
        "gsgs:OUTPUT_EXCEEDANCE",
        "gsgs:OUTPUT_MEAN",
        "gsgs:OUTPUT",
    )
}


def _texts() -> dict[str, tuple[str, str]]:
    return {
        "assessasite": (
            tr("Assess a site"),
            tr(
                "From a laboratory's file to where to dig and where to sample next. Give the file, the boundary, a "
                "substance and its limit. To pick an AGS4 file, a table or a workbook, use the button beside the first "
                "box. Samples of several depths give a run in 3D, whose maps show the top level. Read the four "
                "reports in the Results Viewer: each opens with its answer. If the file needs more choices, such as "
                "MATRIX or COLUMNS, run Prepare samples first, and give its layer as the results. For the cost of "
                "leaving, divide what it would cost to deal with missed ground later by what it costs to dig it now. "
                "At 5, ground is dug from a chance of about one in five."
            ),
        ),
        "contaminationrisk": (
            tr("Contamination risk by zone"),
            tr(
                "Fits a variogram to the samples, simulates over the zones, and gives each zone's chance of exceeding "
                "the threshold."
            ),
        ),
        "checkedsimulation": (
            tr("Simulation checked for accuracy"),
            tr("Finds the cheapest settings whose error is within the tolerance, and simulates with them."),
        ),
        "gradesinrocktypes": (
            tr("Grades within simulated rock types"),
            tr("Simulates the rock types, and then the values within each realization of them."),
        ),
        "steepslopes": (
            tr("Chance of steep slopes"),
            tr(
                "Simulates the error of an elevation model from check points, and gives each cell's chance that its "
                "true slope exceeds a limit. Heights must have the unit of the map."
            ),
        ),
    }


def _labels() -> dict[str, str]:
    """The model files hold their labels in English."""
    return {
        "Samples": tr("Samples"),
        "Value field": tr("Value field"),
        "Rock type field": tr("Rock type field"),
        "Rock types": tr("Rock types"),
        "Check points": tr("Check points"),
        "Height field": tr("Height field"),
        "Elevation model": tr("Elevation model"),
        "Slope limit, in degrees": tr("Slope limit, in degrees"),
        "Zones": tr("Zones"),
        "Threshold": tr("Threshold"),
        "Cell size": tr("Cell size"),
        "Number of realizations": tr("Number of realizations"),
        "Random seed": tr("Random seed"),
        "Tolerance for η": tr("Tolerance for η"),
        "Realizations": tr("Realizations"),
        "Mean": tr("Mean"),
        "Standard deviation": tr("Standard deviation"),
        "Probability of exceeding the threshold": tr("Probability of exceeding the threshold"),
        "Risk by zone": tr("Risk by zone"),
        "Report": tr("Report"),
        "Laboratory's results": tr("Laboratory's results"),
        "Boundary of the site": tr("Boundary of the site"),
        "Substance, such as Lead": tr("Substance, such as Lead"),
        "Limit, such as 200": tr("Limit, such as 200"),
        "Its unit, if not the file's": tr("Its unit, if not the file's"),
        "Locations, if in another table": tr("Locations, if in another table"),
        "CRS, if not the boundary's": tr("CRS, if not the boundary's"),
        "Cost of leaving, over that of digging": tr("Cost of leaving, over that of digging"),
        "Number of new places to sample": tr("Number of new places to sample"),
        "Chance of exceeding the limit": tr("Chance of exceeding the limit"),
        "Ground beyond the samples": tr("Ground beyond the samples"),
        "Dig outline": tr("Dig outline"),
        "Next samples": tr("Next samples"),
        "Report 1: what the samples show": tr("Report 1: what the samples show"),
        "Report 2: how much is above the limit": tr("Report 2: how much is above the limit"),
        "Report 3: where to dig": tr("Report 3: where to dig"),
        "Report 4: where to sample next": tr("Report 4: where to sample next"),
    }


def _prompt() -> str:
    """What the box of the results starts with. QGIS would otherwise fill it with any layer of the project."""
    return tr("Choose a layer or a file")


def _is_number(value: Any) -> bool:
    if isinstance(value, QgsProperty):  # an expression, which the steps evaluate
        return True
    try:
        return math.isfinite(float(value))
    except (TypeError, ValueError):
        return False


class ShippedModel(QgsProcessingModelAlgorithm):
    """A model file from resources/models, under a translated name."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self.fromFile(str(RESOURCES / "models" / f"{name}.model3"))
        if name in _TABLES:
            self._offer_files(_TABLES[name])
        for output in self.destinationParameterDefinitions():
            output.setCreateByDefault(True)
        labels = _labels()
        for definition in (*self.parameterDefinitions(), *self.outputDefinitions()):
            definition.setDescription(labels.get(definition.description(), definition.description()))
        for input_name, topic in _ADVANCED.items():
            if definition := self.parameterDefinition(input_name):
                advanced(topic, definition)

    def _offer_files(self, tables: tuple[str, ...]) -> None:
        """Let the window that picks a file show AGS4 files. An updated input moves to the end, so all are updated."""
        inputs = [one for one in self.parameterDefinitions() if not one.isDestination()]
        for definition in inputs:
            updated = TableOrFile(definition) if definition.name() in tables else definition.clone()
            if definition.name() == "INPUT":
                updated.setGuiDefaultValueOverride(_prompt())
            self.updateModelParameter(updated)
        self.updateDestinationParameters()

    def _what_is_missing(self, parameters: dict[str, Any]) -> str:
        """The error for results or a limit that were not given, or else nothing."""
        if self._name != "assessasite":
            return ""
        if parameters.get("INPUT") == _prompt():
            return tr("Choose the laboratory's results: a layer from the list, or a file with the … button beside it.")
        if not _is_number(parameters.get("THRESHOLD")):
            return tr(
                "Give the limit, THRESHOLD, as a bare number such as 200 or 0.5. Any unit goes in UNIT, below it."
            )
        return ""

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> tuple[bool, str]:
        if error := self._what_is_missing(parameters):
            return False, error
        return check_values(self, super().checkParameterValues, parameters, context)

    def createInstance(self) -> ShippedModel:
        return ShippedModel(self._name)

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        """QGIS gives a step nothing, not the default, for a parameter that is left out."""
        if error := self._what_is_missing(parameters):
            raise QgsProcessingException(error)
        defaults = {one.name(): one.defaultValue() for one in self.parameterDefinitions() if one.type() == "number"}
        results = super().processAlgorithm({**defaults, **parameters, **self._temporary(parameters)}, context, feedback)
        stack_in_order(context, [results[name] for name in _TOP_DOWN.get(self._name, ()) if results.get(name)])
        return results

    def _temporary(self, parameters: dict[str, Any]) -> dict[str, str]:
        """The outputs that were left out, but that a later step reads; or all, if the run names none."""
        outputs = [output.name() for output in self.destinationParameterDefinitions()]
        left_out = [name for name in outputs if not parameters.get(name)]
        read_later = {
            f"{source.outputChildId()}:{source.outputName()}"
            for step in self.childAlgorithms().values()
            for sources in step.parameterSources().values()
            for source in sources
        }
        read_later.update(_ALWAYS_MADE.get(self._name, ()))
        return {name: "TEMPORARY_OUTPUT" for name in left_out if name in read_later or left_out == outputs}

    def displayName(self) -> str:
        return _texts()[self._name][0]

    def shortHelpString(self) -> str:
        return _texts()[self._name][1]

    def helpUrl(self) -> str:
        return help_url(self)

    def group(self) -> str:
        return tr("Ready-made models")

    def groupId(self) -> str:
        return "models"

    def icon(self) -> QIcon:
        return icon()


def shipped_models() -> list[ShippedModel]:
    return [ShippedModel(name) for name in _texts()]
