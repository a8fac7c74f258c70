"""condsim:diglimits: the outline to dig, and what it leaves.

A stack is a raster file of realizations, which are equally likely maps. The target is the ground that ought to be dug:
that beyond a limit, or of one class. A promise is a confidence that at most a given share of it is left.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputNumber

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters.kinds import (
    POLYGONS,
    flag,
    may_be_omitted,
    number,
    polygons,
    raster_output,
    report_output,
    stack_input,
    table_output,
    text,
    vector_output,
    warns_if_overruled_by,
)
from ..parameters.topics import Topic, advanced
from ..results.styles import name_and_style_on_load

if TYPE_CHECKING:
    from ...core.data.polygons import Polygon
    from ...core.decide.digging.result import DigLimits as Plan
    from ..inputs.values import Values


class DigLimits(Algorithm):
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
        limit = number(
            "THRESHOLD",
            tr("Limit or cut-off, if not the simulation's"),
            tr(
                "Ground above it is to be dug. In the data's units. If empty, it is the limit that the stack was "
                "simulated with. A stack of classes needs none."
            ),
        )
        reachable = polygons(
            "MASK",
            tr("Where one can dig"),
            tr("A cell can be dug if its centre is inside. Ground above the limit outside it counts as left."),
        )
        return [stack_input(), limit, *_cost_or_promise(), reachable, *_details(), *_files(), *_returned()]

    def compute(self, values: Values) -> dict[str, Any]:
        """Plan the dig, write its outline, and return what it digs and leaves, with the 90% intervals."""
        from ...core.api.decisions.digging import dig_limits
        from ...core.decide.digging.target import Target
        from ...core.raster.stack import Stack
        from ..results.sinks import check_sink

        values.default_output("OUTPUT")  # it is made if the run names no output
        stack = values.raster("INPUT") or ""
        stack_crs = values.raster_layer("INPUT").crs()
        mask = _read_mask(values, stack_crs)
        cells_file = values.output("OUTPUT_RASTER")
        report = values.output("OUTPUT_REPORT")
        check_sink(values, "OUTPUT")  # it refuses a harmful destination before the work
        check_sink(values, "OUTPUT_TABLE")
        threshold = values.number("THRESHOLD")
        below = values.flag("BELOW")
        dig_class = values.text("CLASS")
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
            raster=cells_file,
            report=report,
            feedback=values.feedback,
        )
        # The target is needed only for its title. The feedback is muted, since `dig_limits` has given its messages.
        target = Target.of(Stack.open(stack), threshold, below, dig_class, values.feedback.muted())
        subject = f"{target.title}, {_aim(limits)}"
        if values.given("OUTPUT"):
            _write_outline(values, limits, subject, stack_crs)
        if values.given("OUTPUT_TABLE"):
            _write_realizations(values, limits, subject)
        name_and_style_on_load(values.context, cells_file, tr("{name}: cells to dig").format(name=subject), "dig cells")
        return {
            "DUG": limits.dug,
            # Each estimate is a tuple of its mean, and the low and high ends of its interval.
            **dict(zip(("DUG_CLEAN", "DUG_CLEAN_LOW", "DUG_CLEAN_HIGH"), limits.dug_clean)),
            **dict(zip(("LEFT", "LEFT_LOW", "LEFT_HIGH"), limits.left)),
            "LEFT_PERCENT": limits.left_percent.mean,
            # The ratio is infinite if a promise needs all that can be dug.
            "COST_RATIO_USED": limits.cost_ratio if math.isfinite(limits.cost_ratio) else None,
        }


def _write_outline(values: Values, limits: Plan, subject: str, stack_crs: Any) -> None:
    """Write OUTPUT, with a polygon for each patch to dig. In 3D it loads coloured by depth."""
    from ..results.sinks import write_polygons

    columns = limits.patch_table()
    column_types = {column: int if column == "patch" else float for column in columns}
    shapes = (patch.polygon for patch in limits.patches)
    write_polygons(values, "OUTPUT", shapes, column_types, zip(*columns.values()), stack_crs)
    styled_column = "depth" if "depth" in columns else None
    title = tr("Dig: {name}").format(name=subject)
    name_and_style_on_load(values.context, values.destinations["OUTPUT"], title, "dig outline", styled_column)


def _write_realizations(values: Values, limits: Plan, subject: str) -> None:
    """Write OUTPUT_TABLE, with what the outline digs and leaves in each realization."""
    from ..results.sinks import write_table

    write_table(values, "OUTPUT_TABLE", {column: cells.tolist() for column, cells in limits.table.items()})
    title = tr("{name}: dug and left").format(name=subject)
    name_and_style_on_load(values.context, values.destinations["OUTPUT_TABLE"], title, None)


def _aim(limits: Plan) -> str:
    """Return the cost ratio or the promise in words, which tell the layers of two runs with one limit apart."""
    if limits.promise is None:
        return tr("cost ratio {ratio:g}").format(ratio=limits.cost_ratio)
    text = tr("{confidence:g}% sure of at most {most:g}% left")
    return text.format(confidence=limits.promise.confidence, most=limits.promise.most_left)


def _read_mask(values: Values, stack_crs: Any) -> list[Polygon] | None:
    """Return the polygons of MASK in the stack's CRS, or `None` if it is not given."""
    from ..inputs.layers import read_shapes
    from ..inputs.projection import project_polygons

    shapes = read_shapes(values, "MASK")
    if shapes is None:
        return None
    context = values.context.transformContext()
    outlines = [polygon for feature in shapes.features for polygon in feature]
    return list(project_polygons(outlines, shapes.crs, stack_crs, context, "MASK"))


def _cost_or_promise() -> list[Any]:
    """Define the two ways to say how much to dig: by what a miss costs, or by how little is to be left."""
    cost_ratio = number(
        "COST_RATIO",
        tr("Cost of leaving, over the cost of digging"),
        tr(
            "Divide what it would cost to deal with missed ground later, or what lost ore is worth, by "
            "what it costs to dig as much now. At 5, ground is dug from a chance of about one in five. The "
            "report shows other ratios. With a promise it is ignored, and need not be cleared."
        ),
        default=5.0,
    )
    confidence = number(
        "CONFIDENCE",
        tr("Or a promise: how sure, in %"),
        tr("How sure you want to be that no more is left than the next box says, such as 90. It replaces the cost."),
    )
    most_left = number(
        "MOST_LEFT",
        tr("Most left, in % of ground above the limit"),
        tr("The other half of a promise: a share of all the ground above the limit, by area or volume, such as 5."),
    )
    return [warns_if_overruled_by("CONFIDENCE, MOST_LEFT", may_be_omitted(cost_ratio)), confidence, most_left]


def _details() -> list[Any]:
    """Define other things to dig than ground above a limit, and the cost of walls."""
    dig_class = text("CLASS", tr("Class to dig"), tr("For a stack of classes: the name or the code of one."))
    below = flag("BELOW", tr("Dig below the limit"), tr("For a value such as pH, where too little is the harm."))
    wall_cost = number(
        "WALL_COST",
        tr("Cost of a wall, as a width of ground"),
        tr(
            "In map units: a wall costs as much as digging a strip this wide along it. More gives fewer "
            "and plainer patches. By default half a cell."
        ),
    )
    return advanced(
        Topic.DIGGING,
        warns_if_overruled_by("THRESHOLD", dig_class),
        warns_if_overruled_by("CLASS", may_be_omitted(below)),
        wall_cost,
    )


def _files() -> list[Any]:
    """Define the outputs that are files or layers."""
    return [
        vector_output(
            "OUTPUT",
            tr("Dig outline"),
            tr(
                "A polygon for each patch, with its area. In 3D also its volume and its depth below the ground. "
                "Where the levels are heights, its floor is level and the depth is its mean."
            ),
            POLYGONS,
        ),
        raster_output("OUTPUT_RASTER", tr("Cells to dig"), tr("1 where to dig, with a band for each level.")),
        table_output(
            tr("A row for each realization, with the area or volume dug, dug clean and left."), made_by_default=False
        ),
        report_output(tr("The answer, its intervals, a map, and the curve of what is left against what is dug.")),
    ]


def _returned() -> list[Any]:
    """Define the outputs that are plain values, which a model can pass on."""
    return [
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
