"""condsim:samples"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterCrs,
    QgsProcessingParameterFeatureSink,
)

from ...core.base.errors import InputError
from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import shared
from ..parameters.kinds import (
    advanced,
    choice,
    explained,
    number,
    only,
    optional,
    polygons,
    report_output,
    table_or_file,
    text,
)
from ..results.styles import present

if TYPE_CHECKING:
    from ...core.data.preparing.prepared import Prepared
    from ..inputs.laboratory import Positions
    from ..inputs.layers import Shapes
    from ..inputs.values import Values


class Samples(Algorithm):
    def displayName(self) -> str:
        return tr("Prepare samples")

    def group(self) -> str:
        return tr("Preparation")

    def groupId(self) -> str:
        return "preparation"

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
        return [*_sources(), *_selection(), *advanced(*_reading(), *_site()), *_outputs(), *_for_a_simulation()]

    def compute(self, values: Values) -> dict[str, Any]:
        from ...core.api.preparing.function import prepare_watched, write_report
        from ...core.data.suitability.screening import screen
        from ..inputs.laboratory import read_choices, read_delivery
        from ..inputs.layers import read_shapes
        from ..inputs.projection import defined
        from ..results.sinks import check_sink, suffix_of

        values.default_output("OUTPUT")
        choices, delivery = read_choices(values), read_delivery(values)
        boundary = read_shapes(values, "MASK")
        report = values.output("OUTPUT_REPORT")
        check_sink(values, "OUTPUT")
        check_sink(values, "OUTPUT_LEDGER")
        if suffix_of(values, "OUTPUT_LEDGER").lower() == ".shp":
            raise InputError(tr("OUTPUT_LEDGER has no geometry, so it cannot be a shapefile. Use .csv or .gpkg."))
        prepared = prepare_watched(delivery.results, delivery.locations, choices, values.feedback.part(0, 0.5))
        screening = screen(prepared, values.number("THRESHOLD"), values.feedback)
        positions = delivery.positions(prepared.places, values, defined(boundary.crs) if boundary else None)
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
    """The levels and cells that suit the first substance. They are logged only for a site with a boundary."""
    import numpy as np

    from ...core.data.suitability.resolution import suitable_levels
    from .boundary import cell_size_for

    measured = np.isfinite(next(iter(prepared.substances.values())).values)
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
    """Return the name of the first substance's field."""
    from ...core.api.preparing.layout import format_of, sample_table
    from ..results.sinks import stream_rows, suffix_of

    output = format_of(suffix_of(values, "OUTPUT"))
    table = sample_table(prepared, positions.coordinates, positions.in_degrees, output, values.feedback)
    kinds = {column.name: column.kind for column in table.columns}
    names = dict(zip(kinds, stream_rows(values, "OUTPUT", kinds, table.rows(), positions.coordinates, positions.crs)))
    first = names[next(iter(table.fields.values()))]
    style = "samples" if output.has_geometry else None
    present(
        values.context, values.destinations["OUTPUT"], tr("Samples"), style, first, limit=values.number("THRESHOLD")
    )
    return first


def _write_ledger(values: Values, prepared: Prepared) -> None:
    from ...core.api.preparing.layout import format_of, ledger_table
    from ..results.sinks import stream_rows, suffix_of

    kinds, rows = ledger_table(prepared.ledger, format_of(suffix_of(values, "OUTPUT_LEDGER")))
    stream_rows(values, "OUTPUT_LEDGER", kinds, rows)


def _sources() -> list[Any]:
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
        explained(
            QgsProcessingParameterCrs("CRS", tr("CRS of the coordinates"), optional=True),
            tr(
                "That of a table's eastings and northings. Longitudes and latitudes, and layers that have a CRS, are "
                "projected to it."
            ),
        ),
    ]


def _selection() -> list[Any]:
    repeats = choice(
        "REPEATS",
        tr("Several results for one place and depth"),
        tr("What duplicates, and samples of several dates, become."),
        [tr("Mean"), tr("Highest"), tr("Latest")],
    )
    return [
        text(
            "SUBSTANCES",
            tr("Substances (all if empty)"),
            tr("Their names in the file, such as 'Lead;Cadmium'. A metal's symbol will do too."),
        ),
        text(
            "MATRIX",
            tr("Matrix (the commonest if empty)"),
            tr("What was sampled, as the file calls it, such as 'Soil'. Rows of any other matrix are left out."),
        ),
        text("DATE_FROM", tr("First day, as 2025-03-01"), tr("Samples that were taken before it are left out.")),
        text("DATE_TO", tr("Last day, as 2025-03-31"), tr("Samples that were taken after it are left out.")),
        *optional(repeats),
    ]


def _reading() -> list[Any]:
    """X_FIELD and Y_FIELD are text, since they may be of either table, or of a file that QGIS cannot open."""
    date_order = choice(
        "DATE_ORDER",
        tr("Order of day and month"),
        tr("How to read 03/04/2025. By default the file's other dates tell."),
        [tr("Automatic"), tr("Day first"), tr("Month first")],
    )
    return [
        text(
            "UNIT",
            tr("Unit (the commonest if empty)"),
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
        *optional(date_order),
        *only(shared.reading(), "MISSING_CODES DETECTION_LIMIT NEGATIVE_LIMITS"),
    ]


def _site() -> list[Any]:
    return [
        polygons(
            "MASK",
            tr("Boundary of the site"),
            tr("Coordinates that state no CRS take its CRS. The run stops if no sample lies within it."),
        ),
        number(
            "THRESHOLD",
            tr("Limit"),
            tr("For one substance, in its unit or in UNIT. The report then says how many samples exceed it."),
        ),
    ]


def _for_a_simulation() -> list[Any]:
    """The values that chain in a model."""
    return [
        QgsProcessingOutputString("FIELD_USED", tr("Field of the first substance")),
        QgsProcessingOutputNumber("RECOMMENDED_CELL_SIZE", tr("Recommended cell size, if there is a boundary")),
        QgsProcessingOutputNumber("RECOMMENDED_Z_STEP", tr("Recommended level thickness, if the depths differ")),
    ]


def _outputs() -> list[Any]:
    kinds = QgsProcessing.SourceType
    samples = QgsProcessingParameterFeatureSink("OUTPUT", tr("Samples"), kinds.TypeVectorPoint, optional=True)
    ledger = QgsProcessingParameterFeatureSink("OUTPUT_LEDGER", tr("Ledger"), kinds.TypeVector, None, True, False)
    return [
        explained(
            samples,
            tr(
                "A point for each location and depth. Each substance has a number under its name, '<' or '>' under "
                "name_flag, and its unit under name_unit."
            ),
        ),
        explained(ledger, tr("Each row of the results, with its number, its fate and the reason.")),
        report_output(tr("What became of the rows and columns, and each substance's map, histogram and duplicates.")),
    ]
