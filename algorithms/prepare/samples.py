"""condsim:samples: from a laboratory's file to a point layer."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
)

from ...core.base.errors import InputError
from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import samples
from ..parameters.kinds import (
    ANY_TABLE,
    POINTS,
    choice,
    crs,
    may_be_omitted,
    number,
    polygons,
    report_output,
    table_or_file,
    text,
    vector_output,
)
from ..parameters.topics import Topic, advanced
from ..results.styles import name_and_style_on_load

if TYPE_CHECKING:
    from ...core.data.preparing.prepared import Prepared
    from ..inputs.laboratory import Positions
    from ..inputs.layers import Shapes
    from ..inputs.values import Values


class Samples(Algorithm):
    def displayName(self) -> str:
        return tr("Prepare samples")

    def tags(self) -> list[str]:
        return tr("laboratory,import,AGS4,EQuIS,ESdat,Excel,CSV,non-detects,duplicates").split(",")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Turns a laboratory's file into a point layer that every other algorithm takes as it is. It reads "
                "AGS4, and tables or workbooks with a row for each result or for each sample."
            ),
            tr(
                "Units are converted, non-detects keep their limits, and blanks, spikes and leachates are left out. "
                "The report says what became of the rows, and shows each substance. The ledger lists every row."
            ),
            tr("Pick the file with the button beside the first box. Most files need nothing more than their CRS."),
        ]

    def definitions(self) -> list[Any]:
        return [*_sources(), *_selection(), *_site(), *_reading(), *_outputs(), *_for_a_simulation()]

    def compute(self, values: Values) -> dict[str, Any]:
        """Make samples of the laboratory's file, write them with their ledger, and return the advised grid."""
        from ...core.api.preparing.function import prepare_from_tables, write_report
        from ...core.data.suitability.screening import compare_with_limit
        from ..inputs.laboratory import read_choices, read_delivery
        from ..inputs.layers import read_shapes
        from ..inputs.projection import crs_if_defined
        from ..results.sinks import check_sink, suffix_of

        values.default_output("OUTPUT")  # it is made if the run names no output
        choices = read_choices(values)
        delivery = read_delivery(values)
        boundary = read_shapes(values, "MASK")
        report = values.output("OUTPUT_REPORT")
        check_sink(values, "OUTPUT")  # it refuses a harmful destination before the work
        check_sink(values, "OUTPUT_LEDGER")
        if suffix_of(values, "OUTPUT_LEDGER").lower() == ".shp":
            raise InputError(tr("OUTPUT_LEDGER has no geometry, so it cannot be a shapefile. Use .csv or .gpkg."))
        # `part` is the share of the progress bar that a stage fills.
        prepared = prepare_from_tables(delivery.results, delivery.locations, choices, values.feedback.part(0, 0.5))
        # The screening is `None` without a THRESHOLD.
        screening = compare_with_limit(prepared, values.number("THRESHOLD"), values.feedback)
        boundary_crs = crs_if_defined(boundary.crs) if boundary else None
        positions = delivery.positions(prepared.places, values, boundary_crs)
        results = _recommend_grid(values, prepared, positions, boundary)
        if values.given("OUTPUT"):
            results["FIELD_USED"] = _write_samples(values, prepared, positions)
        if values.given("OUTPUT_LEDGER"):
            _write_ledger(values, prepared)
        feedback = values.feedback.part(0.5, 1)
        write_report(report, prepared, positions.coordinates, positions.in_degrees, feedback, screening)
        return results


def _recommend_grid(
    values: Values, prepared: Prepared, positions: Positions, boundary: Shapes | None
) -> dict[str, Any]:
    """Return the cell size and the level thickness that suit the first substance, by the ids of their outputs.

    The cell size needs a `boundary`, and only then is the advice logged. The thickness is `None` for one depth.
    """
    import numpy as np

    from ...core.data.suitability.resolution import suitable_levels
    from ..inputs.boundary import cell_size_for

    first_substance = next(iter(prepared.substances.values()))
    measured = np.isfinite(first_substance.values)
    depths = prepared.depth_from[measured], prepared.depth_to[measured]
    thickness, levels = suitable_levels(positions.coordinates[measured], *depths)
    if boundary is None:
        return {"RECOMMENDED_CELL_SIZE": None, "RECOMMENDED_Z_STEP": thickness}
    size = cell_size_for(boundary, positions, measured, levels, values)
    if thickness is None:
        advice = tr(
            "The samples are of one depth or state none, so a map in 2D suits them, with a CELL_SIZE of {size:g}."
        )
    else:
        advice = tr(
            "The samples are of several depths, so a run in 3D suits them: {levels} levels of {thickness:g} m, with a "
            "CELL_SIZE of {size:g}."
        )
    values.feedback.note(advice.format(levels=levels, thickness=thickness, size=size))
    return {"RECOMMENDED_CELL_SIZE": size, "RECOMMENDED_Z_STEP": thickness}


def _write_samples(values: Values, prepared: Prepared, positions: Positions) -> str:
    """Write OUTPUT, and return the name that the first substance's field got in it. That field colours the layer."""
    from ...core.api.preparing.layout import format_of, sample_table
    from ..results.sinks import stream_rows, suffix_of

    file_format = format_of(suffix_of(values, "OUTPUT"))
    table = sample_table(prepared, positions.coordinates, positions.in_degrees, file_format, values.feedback)
    column_types = {column.name: column.kind for column in table.columns}
    written_names = stream_rows(values, "OUTPUT", column_types, table.rows(), positions.coordinates, positions.crs)
    first_column = next(iter(table.fields.values()))  # `fields` names the column of each substance
    first_field = dict(zip(column_types, written_names))[first_column]
    style = "samples" if file_format.has_geometry else None
    limit = values.number("THRESHOLD")
    name_and_style_on_load(
        values.context, values.destinations["OUTPUT"], tr("Samples"), style, first_field, limit=limit
    )
    return first_field


def _write_ledger(values: Values, prepared: Prepared) -> None:
    """Write OUTPUT_LEDGER, which says what became of each row of the laboratory's file."""
    from ...core.api.preparing.layout import format_of, ledger_table
    from ..results.sinks import stream_rows, suffix_of

    kinds, rows = ledger_table(prepared.ledger, format_of(suffix_of(values, "OUTPUT_LEDGER")))
    stream_rows(values, "OUTPUT_LEDGER", kinds, rows)


def _sources() -> list[Any]:
    """Define the laboratory's file, and where its samples lie."""
    return [
        table_or_file(
            "INPUT",
            tr("Laboratory's results"),
            tr("A text table, a workbook, an AGS4 file or a layer. For one sheet, write 'file.xlsx|layername=sheet'."),
            required=True,
        ),
        table_or_file(
            "LOCATIONS",
            tr("Locations, if the results have no coordinates"),
            tr("A table or a point layer with the name of each location, and its place."),
        ),
        crs(
            tr("CRS of the coordinates"),
            tr(
                "That of a table's eastings and northings. Longitudes and latitudes, and layers that have a CRS, are "
                "projected to it."
            ),
        ),
    ]


def _selection() -> list[Any]:
    """Define which rows are used, and what becomes of several for one sample."""
    substances = text(
        "SUBSTANCES",
        tr("Substances, if not all"),
        tr("Their names in the file, such as 'Lead;Cadmium'. A metal's symbol will do too."),
    )
    matrix = text(
        "MATRIX",
        tr("Matrix, if not the commonest"),
        tr("What was sampled, as the file calls it, such as 'Soil'. Rows of any other matrix are left out."),
    )
    first_day = text("DATE_FROM", tr("First day, as 2025-03-01"), tr("Samples that were taken before it are left out."))
    last_day = text("DATE_TO", tr("Last day, as 2025-03-31"), tr("Samples that were taken after it are left out."))
    repeats = choice(
        "REPEATS",
        tr("Several results for one place and depth"),
        tr("What duplicates, and samples of several dates, become."),
        [tr("Mean"), tr("Highest"), tr("Latest")],
    )
    return [substances, *advanced(Topic.SELECTION, matrix, first_day, last_day, may_be_omitted(repeats))]


def _reading() -> list[Any]:
    """Define what overrules the way in which the file is understood.

    Columns are given as text, since they may be of either table, or of a file that QGIS cannot open.
    """
    date_order = choice(
        "DATE_ORDER",
        tr("Order of day and month"),
        tr("How to read 03/04/2025. By default the file's other dates tell."),
        [tr("Automatic"), tr("Day first"), tr("Month first")],
    )
    overrides = [
        text(
            "UNIT",
            tr("Unit, if not the commonest"),
            tr("The unit to convert to, such as 'mg/kg'. By default each substance has its own."),
        ),
        text("X_FIELD", tr("X field"), tr("The column of eastings or longitudes, if it is not found by its name.")),
        text("Y_FIELD", tr("Y field"), tr("The column of northings or latitudes, if it is not found by its name.")),
        text(
            "COLUMNS",
            tr("Roles of columns"),
            tr(
                "For columns that are not recognised, or wrongly: text such as 'Befund=value;Notes=none'. The main "
                "roles are location, top, bottom, depth, date, substance, value, unit, flag, limit, matrix and kind."
            ),
        ),
        may_be_omitted(date_order),
    ]
    return [*advanced(Topic.READING, *overrides), *samples.reading_results()]


def _site() -> list[Any]:
    """Define the boundary and the limit, against which the report judges the samples."""
    return advanced(
        Topic.SITE,
        polygons(
            "MASK",
            tr("Boundary"),
            tr("Coordinates that state no CRS take its CRS. The run stops if no sample lies within it."),
        ),
        number(
            "THRESHOLD",
            tr("Limit"),
            tr("For one substance, in its unit or in UNIT. The report then says how many samples exceed it."),
        ),
    )


def _for_a_simulation() -> list[Any]:
    """Define the returned values that a model can pass on to a simulation."""
    return [
        QgsProcessingOutputString("FIELD_USED", tr("Field of the first substance")),
        QgsProcessingOutputNumber("RECOMMENDED_CELL_SIZE", tr("Recommended cell size, if there is a boundary")),
        QgsProcessingOutputNumber("RECOMMENDED_Z_STEP", tr("Recommended level thickness, if the depths differ")),
    ]


def _outputs() -> list[Any]:
    """Define the outputs that are files or layers."""
    return [
        vector_output(
            "OUTPUT",
            tr("Samples"),
            tr(
                "A point for each location and depth. Each substance has a number under its name, '<' or '>' under "
                "name_flag, and its unit under name_unit."
            ),
            POINTS,
        ),
        vector_output(
            "OUTPUT_LEDGER",
            tr("Ledger"),
            tr("Each row of the results, with its number, its fate and the reason."),
            ANY_TABLE,
            made_by_default=False,
        ),
        report_output(tr("What became of the rows and columns, and each substance's map, histogram and duplicates.")),
    ]
