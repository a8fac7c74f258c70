"""A user's model of two steps, for the tests and the desktop tour: the slope, and then where it is steep."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
)
from qgis.core import QgsProcessingModelChildParameterSource as Source


def save_steep_ground(path: Path) -> str:
    """Its output `steep` is 1 where the slope of `dem` is above `limit`, and otherwise 0."""
    model = QgsProcessingModelAlgorithm("Steep ground", "trial")
    for one in (
        QgsProcessingParameterRasterLayer("dem", "Heights"),
        QgsProcessingParameterNumber("limit", "Limit", defaultValue=30),
    ):
        model.addModelParameter(one, QgsProcessingModelParameter(one.name()))
    slope, steep = (QgsProcessingModelChildAlgorithm(f"native:{name}") for name in ("slope", "reclassifybytable"))
    slope.setChildId("slope")
    slope.addParameterSources("INPUT", [Source.fromModelParameter("dem")])
    steep.setChildId("classes")
    steep.addParameterSources("INPUT_RASTER", [Source.fromChildOutput("slope", "OUTPUT")])
    steep.addParameterSources("TABLE", [Source.fromExpression("array(-1, @limit, 0, @limit, 90, 1)")])
    output = QgsProcessingModelOutput("steep", "steep")
    output.setChildId("classes")
    output.setChildOutputName("OUTPUT")
    steep.setModelOutputs({"steep": output})
    for step in (slope, steep):
        model.addChildAlgorithm(step)
    model.updateDestinationParameters()
    model.toFile(str(path))
    return str(path)
