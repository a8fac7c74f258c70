"""condsim:pfield: maps read from a distribution that is given for each cell."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ..framework.simulation import SimulationAlgorithm
from ..parameters.kinds import (
    flag,
    raster,
    raster_output,
    text,
    warns_unless_with,
)
from ..parameters.topics import Topic, advanced

if TYPE_CHECKING:
    from ...core.methods.base import Method
    from ..inputs.scene import Scene


class PField(SimulationAlgorithm):
    def displayName(self) -> str:
        return tr("Probability-field simulation (p-field)")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Draws equally likely maps when you already have an estimate and its uncertainty for each cell, such "
                "as the rasters of a machine-learning model. Give those under Advanced. Without them, kriging "
                "supplies both."
            ),
            tr(
                "Neighbouring cells are drawn high or low together, by a field of probabilities. Its correlation is "
                "corrected for the samples (Neufeld, Ortiz and Deutsch), so the maps are not too smooth near them."
            ),
        ]

    @staticmethod
    def method_details() -> list[Any]:
        corrected = flag(
            "CORRECTED",
            tr("Correct the covariance"),
            tr(
                "Give the probability field the conditional correlation. Without it, realizations are too smooth "
                "near the samples."
            ),
            default=True,
        )
        return advanced(Topic.P_FIELD, *_local_distributions(), corrected)

    @staticmethod
    def read_method(scene: Scene) -> Method:
        from ...core.methods.pfield import method

        values = scene.values
        return method.PField(
            mean=values.raster("LOCAL_MEAN"),
            std=values.raster("LOCAL_STD"),
            quantiles=values.raster("LOCAL_QUANTILES"),
            probabilities=values.numbers("LOCAL_PROBABILITIES"),
            corrected=values.flag("CORRECTED"),
        )

    @staticmethod
    def method_outputs() -> list[Any]:
        return [
            raster_output(
                "OUTPUT_PFIELD",
                tr("Probability field"),
                tr("The probabilities, from 0 to 1, with a band for each realization."),
            )
        ]


def _local_distributions() -> list[Any]:
    """Define the two ways to give each cell's distribution: by its mean and spread, or by its quantiles."""
    probabilities = text(
        "LOCAL_PROBABILITIES",
        tr("Probabilities of those quantiles"),
        tr("One for each band, as percentages or fractions, such as '5,25,50,75,95'."),
    )
    return [
        raster(
            "LOCAL_MEAN",
            tr("Mean of each cell's distribution"),
            tr("In the data's units. By default the distributions come from kriging."),
        ),
        raster(
            "LOCAL_STD",
            tr("Standard deviation of each cell's distribution"),
            tr("In the data's units. The distribution is normal, or lognormal if the transform is the logarithm."),
        ),
        raster(
            "LOCAL_QUANTILES",
            tr("Quantiles of each cell's distribution"),
            tr("A band for each quantile, such as a quantile forest gives."),
        ),
        warns_unless_with("LOCAL_QUANTILES", probabilities),
    ]
