"""condsim:cosimulation"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingParameterFolderDestination

from ...core.base.language import tr
from ..framework.simulation import SimulationAlgorithm
from ..parameters import engine, secondaries
from ..parameters.kinds import explained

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
                "The defaults keep the variance and the correlation, which the usual collocated method inflates. For "
                "full cokriging the variogram has a matrix of sills in each term, such as '[0.1, 0; 0, 0.2] nugget + "
                "[0.9, 0.6; 0.6, 0.8] spherical(10)', for the field, the extra fields and the rasters in that order."
            ),
        ]

    @staticmethod
    def own() -> list[Any]:
        return [*secondaries.definitions(), *engine.self_healing()]

    @staticmethod
    def read_method(scene: Scene) -> Method:
        return secondaries.read(scene)

    def own_outputs(self) -> list[Any]:
        folder = QgsProcessingParameterFolderDestination(
            "OUTPUT_EXTRA", tr("Folder for the extra fields"), optional=True, createByDefault=False
        )
        return [
            explained(folder, tr("The realizations and statistics of each extra field, in files named after it.")),
            QgsProcessingOutputNumber("CORRELATION_USED", tr("Correlation used")),
        ]
