"""condsim:zonalrisk: the distribution of means, totals and areas within polygons.

A stack is a raster file of realizations, which are equally likely maps. Each zone is measured in every one of them.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import outputs
from ..parameters.kinds import (
    ANY_TABLE,
    POLYGONS,
    field,
    number,
    polygons,
    report_output,
    stack_input,
    vector_output,
)
from ..parameters.topics import Topic, advanced
from ..results.styles import name_and_style_on_load

if TYPE_CHECKING:
    from ..inputs.values import Values


class ZonalRisk(Algorithm):
    def displayName(self) -> str:
        return tr("Risk by zone")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Measures each polygon in every realization, and gives the distribution of its mean, its total and "
                "its area above a threshold, with the chance that its mean exceeds the threshold."
            ),
            tr(
                "The total is the sum of each value times the area, or in 3D the volume, that the zone covers of its "
                "cell, and the density. The report adds a grade-tonnage plot with its uncertainty."
            ),
            tr("A stack of classes gives each class's area in each zone, with its 90% interval."),
        ]

    def definitions(self) -> list[Any]:
        return [
            stack_input(),
            polygons(
                "ZONES",
                tr("Zones"),
                tr("Parcels, blocks or other areas. A cell counts by the area that the zone covers of it."),
                required=True,
            ),
            outputs.threshold(shown_by="OUTPUT"),
            field(
                "NAME_FIELD",
                tr("Zone name field"),
                tr("Names the zones in the report. By default they are numbered."),
                "ZONES",
            ),
            *advanced(Topic.RESULTS, _density()),
            vector_output(
                "OUTPUT",
                tr("Risk by zone"),
                tr(
                    "The zones with the mean, standard deviation, P10, P50 and P90 of each measure, the chance of "
                    "exceeding, and the share with data."
                ),
                POLYGONS,
            ),
            vector_output(
                "OUTPUT_LEVELS",
                tr("Risk by zone and level"),
                tr("For a 3D stack, a table of the same figures with a row for each zone and level."),
                ANY_TABLE,
                made_by_default=False,
            ),
            report_output(tr("A table of the zones, the grade-tonnage plot, and in 3D the figures by level.")),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        """Measure each zone in each realization, and write the zones with their figures."""
        from ...core.api.zones import zonal_risk
        from ..inputs.zones import read_zones
        from ..results.sinks import check_sink, write_table

        values.default_output("OUTPUT")  # it is made if the run names no output
        stack = values.raster("INPUT") or ""
        zones = read_zones(values)
        report = values.output("OUTPUT_REPORT")
        check_sink(values, "OUTPUT")  # it refuses a harmful destination before the work
        check_sink(values, "OUTPUT_LEVELS")
        risk = zonal_risk(
            stack,
            zones,
            values.number("THRESHOLD"),
            density=values.number("DENSITY") or 0.0,
            report=report,
            by_level=values.given("OUTPUT_LEVELS"),
            feedback=values.feedback,
        )
        if values.given("OUTPUT"):
            _write_zones(values, _columns(risk.table(), risk.unit))
        if risk.levels:  # the figures by level, which are there only if `by_level` asked for them
            write_table(values, "OUTPUT_LEVELS", _columns(risk.levels.table(), risk.unit))
        return {}


def _density() -> Any:
    help_text = tr("Mass per unit of area, or in 3D of volume. It multiplies totals and tonnages.")
    return number("DENSITY", tr("Density"), help_text, default=1.0)


def _columns(table: dict[str, Any], area_unit: str) -> dict[str, list[Any]]:
    """Return the arrays of a `table` as lists, which QGIS can write, with a last column that states the unit."""
    columns = {name: cells.tolist() for name, cells in table.items()}
    rows = len(next(iter(columns.values())))
    return {**columns, "area_unit": [area_unit] * rows}


def _write_zones(values: Values, columns: dict[str, list[Any]]) -> None:
    """Write OUTPUT: the features of ZONES with the `columns` added. It loads coloured by the most telling one.

    `p_exceed` is the chance that a zone's mean exceeds the threshold, and `mean_mean` is that mean averaged over the
    realizations. `written_names` has the name that each column got in the file.
    """
    from ..inputs.layers import all_features
    from ..results.sinks import write_features

    source = values.source("ZONES")
    if source is None:
        return
    zones = ((feature.geometry(), feature.attributes()) for feature in all_features(source, values))
    written_names = write_features(
        values, "OUTPUT", zones, source.fields(), columns, source.wkbType(), source.sourceCrs()
    )
    if "p_exceed" in written_names:
        style, styled_column = "exceedance", "p_exceed"
    elif "mean_mean" in written_names:
        style, styled_column = "values", "mean_mean"
    else:  # classes, of which the first is shown
        style = "values"
        styled_column = next(name for name in written_names if name.endswith("_share"))
    name_and_style_on_load(
        values.context, values.destinations["OUTPUT"], tr("Risk by zone"), style, written_names[styled_column]
    )
