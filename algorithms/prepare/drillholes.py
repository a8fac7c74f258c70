"""condsim:drillholes: from collars, surveys and assays to composites in 3D.

A collar is where a hole starts, and surveys give its direction. To desurvey is to work out its path, or trace, from
them. A composite is a length of the hole with the mean of the assays on it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsFields,
    QgsGeometry,
    QgsLineString,
    QgsWkbTypes,
)

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import samples
from ..parameters.kinds import (
    LINES,
    POINTS,
    choice,
    crs,
    may_be_omitted,
    number,
    report_output,
    table_or_file,
    text,
    vector_output,
)
from ..parameters.topics import Topic, advanced
from ..results.styles import name_and_style_on_load

if TYPE_CHECKING:
    from ...core.data.holes.prepare import Composited
    from ..inputs.values import Values


class DrillHoles(Algorithm):
    def displayName(self) -> str:
        return tr("Prepare drill holes")

    def tags(self) -> list[str]:
        return tr("drillholes,boreholes,wells,collar,survey,assay,desurvey,composite,cap,top cut,3D").split(",")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Turns the tables of collars, surveys and assays into points in 3D that every other algorithm takes as "
                "they are. Columns are found by their usual names, such as BHID, AT, AZ, DIP, FROM and TO."
            ),
            tr(
                "The holes are desurveyed by minimum curvature, and the assays are averaged into composites of equal "
                "length. A gap does not count as zero, and a composite stops where the rock type changes."
            ),
            tr("The report lists the faults by hole and row, and shows the lengths and the metal before and after."),
        ]

    def definitions(self) -> list[Any]:
        return [*_tables(), *_compositing(), *_reading(), *_outputs()]

    def compute(self, values: Values) -> dict[str, Any]:
        """Desurvey and composite the holes, and write the composites, the traces and the report."""
        from ...core.api.holes.function import composite_holes, write_report
        from ..inputs.drilling import Drilling, read_choices
        from ..results.sinks import check_sink

        values.default_output("OUTPUT")  # it is made if the run names no output
        choices = read_choices(values)
        drilling = Drilling(values)
        report = values.output("OUTPUT_REPORT")
        check_sink(values, "OUTPUT")  # it refuses a harmful destination before the work
        check_sink(values, "OUTPUT_TRACES")
        # The core calls `locate`, which sets `drilling.crs`.
        composited = composite_holes(drilling.tables, drilling.locate, choices, values.feedback)
        if values.given("OUTPUT"):
            _write_composites(values, composited, drilling.crs)
        if values.given("OUTPUT_TRACES"):
            _write_traces(values, composited, drilling.crs)
        write_report(report, composited, values.feedback)
        return {}


def _write_composites(values: Values, composited: Composited, layer_crs: Any) -> None:
    """Write OUTPUT, which loads coloured by its first grade, or without grades by its rock types."""
    from ...core.api.holes.result import composite_table
    from ...core.api.preparing.layout import format_of
    from ..results.sinks import stream_rows, suffix_of

    file_format = format_of(suffix_of(values, "OUTPUT"))
    table = composite_table(composited, file_format, values.feedback)
    column_types = {column.name: column.kind for column in table.columns}
    written_names = stream_rows(values, "OUTPUT", column_types, table.rows(), composited.coordinates, layer_crs)
    if table.fields:  # the name of each grade's column, by the grade
        style = "samples"
        styled_column = next(iter(table.fields.values()))
    else:
        style = "rock types"
        styled_column = table.columns[-1].name
    styled_field = dict(zip(column_types, written_names))[styled_column]
    destination = values.destinations["OUTPUT"]
    name_and_style_on_load(
        values.context, destination, tr("Composites"), style if file_format.has_geometry else None, styled_field
    )


def _write_traces(values: Values, composited: Composited, layer_crs: Any) -> None:
    """Write OUTPUT_TRACES: a line in 3D for each hole, with its name and its length."""
    from ...core.api.preparing.layout import format_of
    from ..results.sinks import suffix_of, write_features

    holes = composited.holes
    traces = composited.traces()  # the vertices (n, 3), by the index of the hole
    no_attributes: list[Any] = []
    lines = ((QgsGeometry(QgsLineString(*vertices.T.tolist())), no_attributes) for vertices in traces.values())
    columns = {
        "hole": [holes.collars.names[hole] for hole in traces],
        "length": holes.end_depths[list(traces)].tolist(),
    }
    write_features(values, "OUTPUT_TRACES", lines, QgsFields(), columns, QgsWkbTypes.Type.LineStringZ, layer_crs)
    has_geometry = format_of(suffix_of(values, "OUTPUT_TRACES")).has_geometry
    if not has_geometry:
        values.feedback.warn(tr("The format of OUTPUT_TRACES holds no lines, only their names. Save it as .gpkg."))
    name_and_style_on_load(
        values.context, values.destinations["OUTPUT_TRACES"], tr("Traces"), "traces" if has_geometry else None
    )


def _tables() -> list[Any]:
    """Define the tables of a drilling campaign, and the CRS of its collars."""
    return [
        table_or_file(
            "COLLARS",
            tr("Collars"),
            tr("A table or a point layer with each hole's name, place and height. One workbook may hold all tables."),
            required=True,
        ),
        table_or_file(
            "SURVEYS",
            tr("Surveys"),
            tr("Hole, depth, azimuth and dip. Without them a hole has its collar's azimuth and dip, or is vertical."),
        ),
        table_or_file("INTERVALS", tr("Assays"), tr("Hole, from, to, and a column for each grade."), required=True),
        table_or_file(
            "ROCK_TYPES",
            tr("Logged rock types"),
            tr("Hole, from, to and rock type. Logged rock that has no assays gets points too, without grades."),
        ),
        crs(
            tr("CRS of the collars"),
            tr(
                "That of a table's eastings and northings. Longitudes and latitudes, and layers that have a CRS, are "
                "projected to it."
            ),
        ),
    ]


def _compositing() -> list[Any]:
    """Define what is averaged, and over what length.

    Columns are given as text, since they may be of either table, or of a file that QGIS cannot open.
    """
    length = number(
        "COMPOSITE_LENGTH",
        tr("Length of composites, if not the commonest"),
        tr("In the unit of the depths. 0 keeps the intervals, and cuts them only where the rock type changes."),
    )
    cap = text(
        "CAP",
        tr("Cap on high grades"),
        tr("Composites above it are cut to it. Give one number, or one for each field, as in 'Au=30;Ag=200'."),
    )
    grades = text("FIELDS", tr("Grades, if not all"), tr("The columns to composite, such as 'Cu;Ni'."))
    rock_column = text(
        "ROCK_FIELD",
        tr("Column of rock types"),
        tr("In the logged rock types, or else in the assays. A name such as LITH or ROCK is found by itself."),
    )
    return [length, cap, *advanced(Topic.READING, grades, rock_column)]


def _reading() -> list[Any]:
    """Define what overrules the way in which the tables are understood."""
    dip_sign = choice(
        "DIP_SIGN",
        tr("Sign of dip"),
        tr("By default the commoner sign is down, and a well's inclination counts from the vertical."),
        [tr("Automatic"), tr("Negative is down"), tr("Positive is down"), tr("From the vertical, 0 is down")],
    )
    depth_unit = choice(
        "DEPTH_UNIT",
        tr("Unit of depths"),
        tr("For depths whose header states none, as 'From (ft)' does. By default it is that of the collars."),
        [tr("Automatic"), tr("Metres"), tr("Feet")],
    )
    columns = text(
        "COLUMNS",
        tr("Roles of columns"),
        tr(
            "For columns that are not recognised, or wrongly: text such as 'Bohrung=hole;Notes=none'. The roles are "
            "hole, x, y, z, end, at, azimuth, dip, from, to, rock and none."
        ),
    )
    return [
        *advanced(Topic.READING, may_be_omitted(dip_sign), may_be_omitted(depth_unit), columns),
        *samples.reading_results(),
    ]


def _outputs() -> list[Any]:
    """Define the outputs that are files or layers."""
    return [
        vector_output(
            "OUTPUT",
            tr("Composites"),
            tr("A point with Z at each composite's middle, with hole, from, to, length, any rock type and the grades."),
            POINTS,
        ),
        vector_output(
            "OUTPUT_TRACES", tr("Traces"), tr("A line with Z for each hole, from its collar to its end."), LINES
        ),
        report_output(tr("The faults by hole and row, the lengths, and the metal before and after.")),
    ]
