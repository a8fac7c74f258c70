"""condsim:diglimits"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessing, QgsProcessingOutputNumber, QgsProcessingParameterFeatureSink

from ...core.base.language import tr
from ..parameters.kinds import (
    advanced,
    explained,
    flag,
    number,
    optional,
    polygons,
    raster_output,
    report_output,
    stack_input,
    table_output,
    text,
)
from ..results.styles import present
from .base import Decision

if TYPE_CHECKING:
    from ...core.data.polygons import Polygon
    from ...core.decide.digging.result import DigLimits as Plan
    from ..inputs.values import Values


class DigLimits(Decision):
    def displayName(self) -> str:
        return tr("Where to dig")

    def tags(self) -> list[str]:
        return [*super().tags(), *tr("dig limits,excavation,remediation,ore,grade control").split(",")]

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Draws the outline to dig from a stack of realizations, and says how much that is, how much of it is "
                "clean, and how much will be left. It serves contaminated ground and ore alike."
            ),
            tr(
                "By default it gives the outline of least expected cost. With a confidence and the most that may be "
                "left, it gives the least outline that keeps that promise. For example, 90 and 5 mean 90% sure that at "
                "most 5% of the ground above the limit is left. The cost is then ignored."
            ),
            tr("In 3D each polygon has a depth, and the ground above counts as dug. Walls are vertical."),
        ]

    def definitions(self) -> list[Any]:
        outline = QgsProcessingParameterFeatureSink(
            "OUTPUT", tr("Dig outline"), QgsProcessing.SourceType.TypeVectorPolygon, optional=True
        )
        return [
            stack_input(),
            number(
                "THRESHOLD",
                tr("Limit or cut-off, if not the simulation's"),
                tr(
                    "Ground above it is to be dug. In the data's units. If empty, it is the threshold that the stack "
                    "was simulated with. A stack of classes needs none."
                ),
            ),
            text("CLASS", tr("Class to dig"), tr("For a stack of classes: the name or the code of one.")),
            *optional(
                number(
                    "COST_RATIO",
                    tr("Cost of leaving, over the cost of digging"),
                    tr(
                        "Divide what it would cost to deal with missed ground later, or what lost ore is worth, by "
                        "what it costs to dig as much now. At 5, ground is dug from a chance of about one in five. The "
                        "report shows other ratios. With a promise it is ignored, and need not be cleared."
                    ),
                    5.0,
                )
            ),
            number(
                "CONFIDENCE",
                tr("Or a promise: how sure, in %"),
                tr("How sure you want to be that no more than MOST_LEFT is left, such as 90. It replaces COST_RATIO."),
            ),
            number(
                "MOST_LEFT",
                tr("Most left, in % of ground above the limit"),
                tr("Of all the ground above the limit, by area or volume, such as 5. It goes with CONFIDENCE."),
            ),
            polygons(
                "MASK",
                tr("Where one can dig"),
                tr("A cell can be dug if its centre is inside. Ground above the limit outside it counts as left."),
            ),
            *advanced(
                number(
                    "WALL_COST",
                    tr("Cost of a wall, as a width of ground"),
                    tr(
                        "In map units: a wall costs as much as digging a strip this wide along it. More gives fewer "
                        "and plainer patches. By default half a cell."
                    ),
                ),
                *optional(
                    flag(
                        "BELOW", tr("Dig below the limit"), tr("For a value such as pH, where too little is the harm.")
                    )
                ),
            ),
            explained(
                outline,
                tr(
                    "A polygon for each patch, with its area. In 3D also its volume and its depth below the ground. "
                    "Where the levels are heights, its floor is level and the depth is its mean."
                ),
            ),
            raster_output("OUTPUT_RASTER", tr("Cells to dig"), tr("1 where to dig, with a band for each level.")),
            table_output(tr("A row for each realization, with the area or volume dug, dug clean and left."), on=False),
            report_output(tr("The answer, its intervals, a map, and the curve of what is left against what is dug.")),
            QgsProcessingOutputNumber("DUG", tr("Area or volume to dig")),
            QgsProcessingOutputNumber("DUG_CLEAN", tr("Clean ground dug")),
            QgsProcessingOutputNumber("DUG_CLEAN_LOW", tr("Clean ground dug: low end of the 90% interval")),
            QgsProcessingOutputNumber("DUG_CLEAN_HIGH", tr("Clean ground dug: high end of the 90% interval")),
            QgsProcessingOutputNumber("LEFT", tr("Area or volume left")),
            QgsProcessingOutputNumber("LEFT_LOW", tr("Left: low end of the 90% interval")),
            QgsProcessingOutputNumber("LEFT_HIGH", tr("Left: high end of the 90% interval")),
            QgsProcessingOutputNumber("LEFT_PERCENT", tr("Left, in percent")),
            QgsProcessingOutputNumber("COST_RATIO_USED", tr("Cost ratio used")),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        from ...core.api.decisions.digging import dig_limits
        from ...core.decide.digging.target import Target
        from ...core.raster.stack import Stack
        from ..results.sinks import check_sink, write_polygons, write_table

        values.default_output("OUTPUT")
        stack, crs = values.raster("INPUT") or "", values.raster_layer("INPUT").crs()
        mask = _read_mask(values, crs)
        raster, report = values.output("OUTPUT_RASTER"), values.output("OUTPUT_REPORT")
        check_sink(values, "OUTPUT")
        check_sink(values, "OUTPUT_TABLE")
        threshold, below, dig_class = values.number("THRESHOLD"), values.flag("BELOW"), values.text("CLASS")
        limits = dig_limits(
            stack,
            threshold,
            below=below,
            dig_class=dig_class,
            cost_ratio=values.number("COST_RATIO") or 0.0,
            wall_cost=values.number("WALL_COST"),
            confidence=values.number("CONFIDENCE"),
            most_left=values.number("MOST_LEFT"),
            mask=mask,
            raster=raster,
            report=report,
            feedback=values.feedback,
        )
        target = Target.of(Stack.open(stack), threshold, below, dig_class, values.feedback.muted())
        name = f"{target.title}, {_aim(limits)}"
        if values.given("OUTPUT"):
            columns = limits.patch_table()
            kinds = {column: int if column == "patch" else float for column in columns}
            shapes = (patch.polygon for patch in limits.patches)
            write_polygons(values, "OUTPUT", shapes, kinds, zip(*columns.values()), crs)
            depth = "depth" if "depth" in columns else None
            title = tr("Dig: {name}")
            present(values.context, values.destinations["OUTPUT"], title.format(name=name), "dig outline", depth)
        if values.given("OUTPUT_TABLE"):
            write_table(values, "OUTPUT_TABLE", {column: cells.tolist() for column, cells in limits.table.items()})
            title = tr("{name}: dug and left").format(name=name)
            present(values.context, values.destinations["OUTPUT_TABLE"], title, None)
        present(values.context, raster, tr("{name}: cells to dig").format(name=name), "dig cells")
        return {
            "DUG": limits.dug,
            **dict(zip(("DUG_CLEAN", "DUG_CLEAN_LOW", "DUG_CLEAN_HIGH"), limits.dug_clean)),
            **dict(zip(("LEFT", "LEFT_LOW", "LEFT_HIGH"), limits.left)),
            "LEFT_PERCENT": limits.left_percent.mean,
            "COST_RATIO_USED": limits.cost_ratio if math.isfinite(limits.cost_ratio) else None,
        }


def _aim(limits: Plan) -> str:
    """What tells the layers of two runs with one limit apart."""
    if limits.promise is None:
        return tr("cost ratio {ratio:g}").format(ratio=limits.cost_ratio)
    text = tr("{confidence:g}% sure of at most {most:g}% left")
    return text.format(confidence=limits.promise.confidence, most=limits.promise.most_left)


def _read_mask(values: Values, crs: Any) -> list[Polygon] | None:
    """The polygons of MASK in the stack's `crs`."""
    from ..inputs.layers import read_shapes
    from ..inputs.projection import project

    shapes = read_shapes(values, "MASK")
    if shapes is None:
        return None
    context = values.context.transformContext()
    return [
        [project(ring, shapes.crs, crs, context, "MASK") for ring in polygon]
        for feature in shapes.features
        for polygon in feature
    ]
