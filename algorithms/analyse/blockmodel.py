"""condsim:blockmodel: a stack as a table or a mesh of blocks.

A stack is a raster file of realizations, which are equally likely maps. It has a `legend` if it holds classes rather
than amounts.
"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFileDestination,
    QgsProcessingUtils,
)

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import outputs
from ..parameters.kinds import (
    stack_input,
    with_help,
)
from ..parameters.topics import Topic, advanced
from ..results.styles import name_and_style_on_load

if TYPE_CHECKING:
    from ...core.raster.stack import Stack
    from ..inputs.values import Values

_MOST_LOADED = 500_000  # blocks; a judgement, since QGIS stands still while it loads and styles more


class BlockModel(Algorithm):
    def displayName(self) -> str:
        return tr("Export a block model")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Writes each cell of a stack as a block, with its mean, standard deviation, quantiles and chance of "
                "exceeding a threshold. A stack of classes gives the likeliest class and the chance of each."
            ),
            tr(
                "The file's extension chooses the format: .csv or .gpkg for mine planning, .vtk or .vtu for ParaView, "
                "or .ply for a layered mesh that QGIS shows."
            ),
            tr(
                "Blocks without data are left out, and depths become true heights where the stack knows the ground. "
                "For larger blocks, average the stack with Summarize realizations first."
            ),
        ]

    def definitions(self) -> list[Any]:
        formats = f"GeoPackage (*.gpkg);;CSV (*.csv);;{tr('Layered mesh')} (*.ply);;VTK (*.vtk);;VTK XML (*.vtu)"
        return [
            stack_input(),
            outputs.threshold(shown_by="OUTPUT"),
            *advanced(Topic.RESULTS, outputs.percentages()),
            with_help(
                QgsProcessingParameterFileDestination("OUTPUT", tr("Block model"), formats),
                tr("A .gpkg, .csv, .ply, .vtk or .vtu file. The tables have each block's centre and sizes."),
            ),
            QgsProcessingOutputNumber("BLOCKS", tr("Blocks written")),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        """Write the stack's blocks, have them loaded if QGIS can show them, and return their number."""
        from ...core.api.solids.blockmodel import block_model
        from ...core.raster.stack import Stack

        values.default_output("OUTPUT")  # it is made if the run names no output
        stack = values.raster("INPUT") or ""
        output = values.output("OUTPUT") or ""
        values.protect_inputs()  # it refuses an output that would replace an input
        count = block_model(
            stack,
            output,
            threshold=values.number("THRESHOLD"),
            percentages=values.numbers("QUANTILES") or (),
            feedback=values.feedback,
        )
        _load(values, output, Stack.open(stack), count)
        return {"BLOCKS": count}


def _load(values: Values, output: str, stack: Stack, count: int) -> None:
    """Have QGIS load the file of `count` blocks, if it is in a format that the map can show.

    OUTPUT is defined as a file and not as a layer, so QGIS would not load it unasked.
    """
    hints = {".gpkg": QgsProcessingUtils.LayerHint.Vector, ".ply": QgsProcessingUtils.LayerHint.Mesh}
    suffix = Path(output).suffix.lower()
    project = values.context.project()
    if suffix not in hints or project is None:
        return
    if count > _MOST_LOADED:
        values.feedback.note(tr("So many blocks are slow to draw, and are not added to the map. You can add the file."))
        return
    name = tr("{name}: block model").format(name=stack.name)
    details = QgsProcessingContext.LayerDetails(name, project, "OUTPUT", hints[suffix])
    values.context.addLayerToLoadOnCompletion(output, details)
    style = "mesh" if suffix == ".ply" else "values"
    styled_column = "class" if stack.legend else "mean"
    name_and_style_on_load(values.context, output, name, style, styled_column)
