"""The Processing models that ship in the toolbox."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingModelAlgorithm
from qgis.PyQt.QtGui import QIcon

from ...core.base.language import tr
from .help import help_url
from .resources import RESOURCES, icon


def _texts() -> dict[str, tuple[str, str]]:
    return {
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
    }


class ShippedModel(QgsProcessingModelAlgorithm):
    """A model file from resources/models, under a translated name."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self.fromFile(str(RESOURCES / "models" / f"{name}.model3"))
        for output in self.destinationParameterDefinitions():
            output.setCreateByDefault(True)
        labels = _labels()
        for parameter in self.parameterDefinitions():
            parameter.setDescription(labels.get(parameter.description(), parameter.description()))

    def createInstance(self) -> ShippedModel:
        return ShippedModel(self._name)

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        """QGIS gives a step nothing, not the default, for a parameter that is left out."""
        defaults = {one.name(): one.defaultValue() for one in self.parameterDefinitions() if one.type() == "number"}
        return super().processAlgorithm({**defaults, **parameters}, context, feedback)

    def displayName(self) -> str:
        return _texts()[self._name][0]

    def shortHelpString(self) -> str:
        return _texts()[self._name][1]

    def helpUrl(self) -> str:
        return help_url(self)

    def group(self) -> str:
        return tr("Models")

    def groupId(self) -> str:
        return "models"

    def icon(self) -> QIcon:
        return icon()


def shipped_models() -> list[ShippedModel]:
    return [ShippedModel(name) for name in _texts()]
