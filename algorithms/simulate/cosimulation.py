"""condsim:cosimulation: simulation with the help of related rasters or fields."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingParameterFolderDestination

from ...core.base.language import tr
from ..framework.simulation import SimulationAlgorithm
from ..parameters import engine, secondaries
from ..parameters.kinds import (
    warns_unless_with,
    with_help,
)

if TYPE_CHECKING:
    from ...core.methods.base import Method
    from ..inputs.scene import Scene


class Cosimulation(SimulationAlgorithm):
    def displayName(self) -> str:
        return tr("Cosimulation")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Simulates a variable with the help of rasters that are known everywhere, such as elevation or "
                "geophysics, or together with other measured fields."
            ),
            tr(
                "Choose the samples, their field and the related data, and run. The correlations are estimated, and "
                "the maps keep them. Cross-validation shows whether the related data help."
            ),
            tr(
                "If you give your own variogram for several fields, each term has a matrix of sills, such as "
                "'[0.1, 0; 0, 0.2] nugget + [0.9, 0.6; 0.6, 0.8] spherical(10)', for the field, the extra fields and "
                "the rasters in that order."
            ),
        ]

    @staticmethod
    def method_inputs() -> list[Any]:
        return secondaries.sources()

    @staticmethod
    def method_details() -> list[Any]:
        return [*secondaries.cokriging(), *engine.self_healing()]

    @staticmethod
    def read_method(scene: Scene) -> Method:
        return secondaries.read(scene)

    @staticmethod
    def method_outputs() -> list[Any]:
        folder = QgsProcessingParameterFolderDestination(
            "OUTPUT_EXTRA", tr("Folder for the extra fields"), optional=True, createByDefault=False
        )
        with_help(folder, tr("The realizations and statistics of each extra field, in files named after it."))
        return [
            warns_unless_with("EXTRA_FIELDS", folder),
            QgsProcessingOutputNumber("CORRELATION_USED", tr("Correlation used")),
        ]
