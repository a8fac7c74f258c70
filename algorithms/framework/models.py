"""The ready-made Processing models that ship in the toolbox.

A model is a chain of algorithms, its steps, which is saved as a file in resources/models. Such a file holds one
language, and QGIS runs it with fewer checks and defaults than an algorithm has. `ShippedModel` makes up for that, so
that a model looks and behaves like condsim's algorithms.

A model's name is that of its file. Its outputs are named "step:OUTPUT", after the step that makes them.
"""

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
from .wording import labels_of_model

# By model, the inputs that may be files which only condsim can read.
_TABLE_INPUTS = {"assessasite": ("INPUT", "LOCATIONS")}
# The inputs that stand under Advanced in any model that has them, with their topics.
_ADVANCED = {"LOCATIONS": Topic.READING, "CRS": Topic.READING, "REALIZATIONS": Topic.ENGINE, "SEED": Topic.ENGINE}
# By model, the outputs that are made even if they are left out. Without this map, the simulation would warn that the
# limit has no effect.
_ALWAYS_MADE = {"assessasite": ("gsgs:OUTPUT_EXCEEDANCE",)}
# By model, the order of its results in the layer panel, so that no map hides a point or an outline.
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


def _site_help() -> list[str]:
    """Return the paragraphs of help of "Assess a site"."""
    return [
        tr(
            "From a laboratory's file to where to dig and where to sample next. Give the file, the boundary, a "
            "substance and its limit. To pick an AGS4 file, a table or a workbook, use the button beside the first box."
        ),
        tr(
            "Read the four reports in the Results Viewer: each opens with its answer. Samples of several depths give "
            "a run in 3D, whose maps show the top level."
        ),
        tr(
            "For the cost of leaving, divide what it would cost to deal with missed ground later by what it costs to "
            "dig it now. At 5, ground is dug from a chance of about one in five."
        ),
        tr(
            "If the file needs more choices, such as its matrix or the roles of its columns, run Prepare samples "
            "first, and give its layer as the results."
        ),
    ]


def _titles_and_help() -> dict[str, tuple[str, str]]:
    """Return the translated title and help of each shipped model, by its name."""
    return {
        "assessasite": (
            tr("Assess a site"),
            "\n".join(_site_help()),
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


def _translated_labels() -> dict[str, str]:
    """Return the translations of the labels of inputs and outputs, by the English that the model files hold."""
    return {
        "Samples": tr("Samples"),
        "Boundary of the area": tr("Boundary of the area"),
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
    """Return the text that the box for a laboratory's results starts with, lest QGIS pick any layer of the project."""
    return tr("Choose a layer or a file")


def _is_number(value: Any) -> bool:
    """Return whether a value reads as a finite number, or is an expression, which only the steps can evaluate."""
    if isinstance(value, QgsProperty):
        return True
    try:
        return math.isfinite(float(value))
    except (TypeError, ValueError):
        return False


class ShippedModel(QgsProcessingModelAlgorithm):
    """The model in the file `name` of resources/models, with translated texts and all its outputs on by default."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self.fromFile(str(RESOURCES / "models" / f"{name}.model3"))
        if name in _TABLE_INPUTS:
            self._offer_table_files(_TABLE_INPUTS[name])
        for output in self.destinationParameterDefinitions():
            output.setCreateByDefault(True)
        labels = _translated_labels()
        for definition in (*self.parameterDefinitions(), *self.outputDefinitions()):
            english_label = definition.description()
            definition.setDescription(labels.get(english_label, english_label))
        for input_name, topic in _ADVANCED.items():
            if definition := self.parameterDefinition(input_name):
                advanced(topic, definition)

    def _offer_table_files(self, table_inputs: tuple[str, ...]) -> None:
        """Let the inputs with the ids `table_inputs` offer AGS4 and other table files, and let INPUT start unchosen.

        QGIS moves an updated input to the end of the dialog, so all inputs are updated, in their order.
        """
        inputs = [definition for definition in self.parameterDefinitions() if not definition.isDestination()]
        for definition in inputs:
            replacement = TableOrFile(definition) if definition.name() in table_inputs else definition.clone()
            if definition.name() == "INPUT":
                replacement.setGuiDefaultValueOverride(_prompt())
            self.updateModelParameter(replacement)
        self.updateDestinationParameters()

    def _missing_input_error(self, parameters: dict[str, Any]) -> str:
        """Return the error if "Assess a site" lacks its laboratory's results or a number as its limit, and else ""."""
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
        """Return whether the `parameters` can be run, and if not, why."""
        if error := self._missing_input_error(parameters):
            return False, error
        return check_values(self, super().checkParameterValues, parameters, context)

    def createInstance(self) -> ShippedModel:
        return ShippedModel(self._name)

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        """Run the steps and return their outputs, which will load in a fixed order if the model has one."""
        if error := self._missing_input_error(parameters):  # a caller may have skipped the check
            raise QgsProcessingException(error)
        # For a number that is left out, QGIS would give the steps nothing, rather than its default.
        numbers = [definition for definition in self.parameterDefinitions() if definition.type() == "number"]
        defaults = {definition.name(): definition.defaultValue() for definition in numbers}
        complete_parameters = {**defaults, **parameters, **self._temporary_outputs(parameters)}
        with labels_of_model(self):
            results = super().processAlgorithm(complete_parameters, context, feedback)

        top_down = _TOP_DOWN.get(self._name, ())
        stack_in_order(context, [results[name] for name in top_down if results.get(name)])
        return results

    def _temporary_outputs(self, parameters: dict[str, Any]) -> dict[str, str]:
        """Return a temporary destination for each output that the `parameters` leave out, but that must be made.

        Those are the outputs that a later step reads and those in `_ALWAYS_MADE`; or all, if the run names none.
        """
        outputs = [output.name() for output in self.destinationParameterDefinitions()]
        omitted_outputs = [name for name in outputs if not parameters.get(name)]
        if omitted_outputs == outputs:
            return dict.fromkeys(outputs, "TEMPORARY_OUTPUT")
        needed_outputs = set(_ALWAYS_MADE.get(self._name, ()))
        for step in self.childAlgorithms().values():
            for sources in step.parameterSources().values():
                needed_outputs.update(f"{source.outputChildId()}:{source.outputName()}" for source in sources)
        return {name: "TEMPORARY_OUTPUT" for name in omitted_outputs if name in needed_outputs}

    def displayName(self) -> str:
        title, _ = _titles_and_help()[self._name]
        return title

    def shortHelpString(self) -> str:
        _, help_text = _titles_and_help()[self._name]
        return help_text

    def helpUrl(self) -> str:
        return help_url(self)

    def group(self) -> str:
        return tr("Ready-made models")

    def groupId(self) -> str:
        return "models"

    def icon(self) -> QIcon:
        return icon()


def shipped_models() -> list[ShippedModel]:
    """Load and return all shipped models. The algorithms of their steps must be registered first."""
    return [ShippedModel(name) for name in _titles_and_help()]
