"""condsim:pfield"""

from __future__ import annotations

from typing import Any

from ..core.base.language import tr
from .parameters import methods
from .parameters.kinds import raster_output
from .simulation import SimulationAlgorithm


class PField(SimulationAlgorithm):
    def displayName(self) -> str:
        return tr("Probability-field simulation (p-field)")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Draws maps from a distribution that is given for each cell, by reading all of them at a field of "
                "correlated probabilities. The distributions come from kriging, or from your own rasters, such as "
                "those of a machine-learning model."
            ),
            tr(
                "The field's correlation is corrected for the samples (Neufeld, Ortiz and Deutsch), so the maps are "
                "not too smooth near them."
            ),
        ]

    @staticmethod
    def own() -> list[Any]:
        return methods.pfield()

    def own_outputs(self) -> list[Any]:
        return [
            raster_output(
                "OUTPUT_PFIELD",
                tr("Probability field"),
                tr("The probabilities, from 0 to 1, with a band for each realization."),
            )
        ]
