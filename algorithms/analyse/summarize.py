"""condsim:summarize: the statistics of a stack, by cell or by block.

A stack is a raster file of realizations, which are equally likely maps. It has a `legend` if it holds classes rather
than amounts.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputNumber

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import outputs
from ..parameters.kinds import (
    number,
    raster_output,
    stack_input,
)
from ..parameters.topics import Topic, advanced

if TYPE_CHECKING:
    from ..inputs.values import Values


class Summarize(Algorithm):
    def displayName(self) -> str:
        return tr("Summarize realizations")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Gives the mean, standard deviation, quantiles and exceedance of a stack of realizations, so that a "
                "new threshold needs no new simulation."
            ),
            tr(
                "With a block size, each realization is first averaged to blocks, such as mining blocks or "
                "remediation units. Blocks vary less than cells."
            ),
            tr("A stack of classes gives their probabilities, the most likely class and the entropy."),
        ]

    def definitions(self) -> list[Any]:
        return [
            stack_input(),
            outputs.threshold(),
            number(
                "BLOCK_SIZE",
                tr("Block size"),
                tr("In map units; a whole number of cells. By default cells are not averaged."),
            ),
            *advanced(
                Topic.THREE_D,
                number(
                    "BLOCK_HEIGHT",
                    tr("Block height"),
                    tr("For a 3D stack; a whole number of levels. By default one level."),
                ),
            ),
            *outputs.summary_maps(),
            *outputs.class_maps(made_by_default=False),
            raster_output("OUTPUT", tr("Realizations of the blocks"), tr("The stack after averaging to blocks.")),
            QgsProcessingOutputNumber("REALIZATIONS_USED", tr("Realizations used")),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        """Write the statistics of the stack or of its blocks, and return the number of realizations."""
        from ...core.api.summary import summarize
        from ...core.raster.stack import Stack

        stack = values.raster("INPUT") or ""
        source = Stack.open(stack)
        holds_classes = source.legend is not None
        # This output is made if the run names none.
        values.default_output("OUTPUT_PROBABILITIES" if holds_classes else "OUTPUT_MEAN")
        if not holds_classes:
            outputs.add_exceedance_to_map(values)  # with a THRESHOLD, that map loads if the mean does
        files = outputs.read(values, source.name, holds_classes)  # the paths to write; it also styles their layers
        realizations = summarize(
            stack,
            files,
            block_size=values.number("BLOCK_SIZE"),
            block_height=values.number("BLOCK_HEIGHT"),
            feedback=values.feedback,
        )
        return {"REALIZATIONS_USED": realizations}
