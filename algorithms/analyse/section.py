"""condsim:section: a vertical cut through a 3D raster."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterFeatureSource

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import grid, outputs
from ..parameters.kinds import (
    LINES,
    field,
    number,
    points_or_table,
    raster,
    raster_output,
    report_output,
    with_help,
)
from ..parameters.topics import Topic, advanced
from ..results.styles import name_and_style_on_load

if TYPE_CHECKING:
    from ..inputs.values import Values

_STYLES = {
    "values": "values",
    "spread": "spread",
    "chance": "exceedance",
    "classes": "classes",
}  # by the kind of colour scale


class Section(Algorithm):
    def displayName(self) -> str:
        return tr("Vertical section")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Cuts a 3D stack, or any 3D map that condsim made, along a line that may bend. Depths are put at their "
                "true heights where the raster knows the ground."
            ),
            tr(
                "The report draws the ground, the holes near the line and the threshold. For a stack it shows the "
                "mean, the standard deviation, the chance of exceeding and one realization."
            ),
        ]

    def definitions(self) -> list[Any]:
        line = QgsProcessingParameterFeatureSource("LINE", tr("Line"), [LINES])
        return [
            raster("INPUT", tr("3D raster"), tr("Realizations, a summary, classes or a kriged map."), required=True),
            with_help(line, tr("One line, in any CRS. Its start is on the left of the section.")),
            outputs.threshold(shown_by="OUTPUT_REPORT"),
            points_or_table(
                "SAMPLES",
                tr("Samples to draw"),
                tr("Those from Prepare samples or Prepare drill holes need none of their columns named."),
            ),
            field("FIELD", tr("Value field"), tr("Colours the samples. By default the raster's own."), "SAMPLES"),
            number(
                "WIDTH",
                tr("Greatest distance of samples from the line"),
                tr("On either side, in the raster's map units. By default a twentieth of the line's length."),
            ),
            *_sample_columns(),
            raster_output(
                "OUTPUT",
                tr("Section"),
                tr(
                    "A raster of distance by height, with a band for each realization or map. It has no CRS, and lies "
                    "away from the map: zoom to the layer."
                ),
                made_by_default=True,
            ),
            report_output(tr("The pictures of the section, with the ground, the holes and the threshold.")),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        """Cut the raster along LINE, and write the section and its report, with any SAMPLES drawn in."""
        from ...core.api.solids.section import open_maps, section
        from ...core.assess.sections.panels import scale_of
        from ..inputs.sections import read_holes, read_line

        values.default_output("OUTPUT")  # it is made if the run names no output
        path = values.raster("INPUT") or ""
        raster_crs = values.raster_layer("INPUT").crs()
        source, _ = open_maps(path)  # the raster, with its grid, name and metadata
        line = read_line(values, raster_crs)
        drawn_samples = holes = None
        if values.given("SAMPLES"):
            drawn_samples, holes = read_holes(values, source, raster_crs)  # `holes` names each sample's hole
        output = values.output("OUTPUT")
        report = values.output("OUTPUT_REPORT")
        values.protect_inputs()  # it refuses an output that would replace an input
        section(
            path,
            line,
            output,
            samples=drawn_samples,
            holes=holes,
            width=values.number("WIDTH"),
            threshold=values.number("THRESHOLD"),
            report=report,
            feedback=values.feedback,
        )
        name_and_style_on_load(
            values.context, output, tr("{name}: section").format(name=source.name), _STYLES[scale_of(source)]
        )
        return {}


def _sample_columns() -> list[Any]:
    """Define the columns of SAMPLES, for a layer in which they are not found by their names."""

    def column(name: str, label: str, help_text: str) -> Any:
        return field(name, label, help_text, layer="SAMPLES")

    coordinate_help = tr("For a table without geometry, if its name is not a usual one.")
    in_plan = [
        column("X_FIELD", tr("X field"), coordinate_help),
        column("Y_FIELD", tr("Y field"), coordinate_help),
        column("HOLE_FIELD", tr("Field of the holes' names"), tr("By default any field named hole or location.")),
    ]
    vertical = [
        column("Z_FIELD", tr("Height field"), tr("By default that of the raster's run, or the Z of the points.")),
        column(
            "DEPTH_FIELD",
            tr("Depth field, or top of the interval"),
            tr("The depth below ground, or an interval's top. By default the run's."),
        ),
        column("DEPTH_TO_FIELD", tr("Bottom of the interval"), tr("A sample is drawn at its interval's middle.")),
    ]
    return [*advanced(Topic.READING, *in_plan), *advanced(Topic.THREE_D, *vertical, grid.vertical_unit())]
