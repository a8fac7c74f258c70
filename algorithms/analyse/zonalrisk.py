"""condsim:zonalrisk"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessing, QgsProcessingParameterFeatureSink

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import outputs
from ..parameters.kinds import advanced, explained, field, number, polygons, report_output, stack_input
from ..results.styles import present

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
        zones = QgsProcessingParameterFeatureSink(
            "OUTPUT", tr("Risk by zone"), QgsProcessing.SourceType.TypeVectorPolygon, optional=True
        )
        levels = QgsProcessingParameterFeatureSink(
            "OUTPUT_LEVELS", tr("Risk by zone and level"), QgsProcessing.SourceType.TypeVector, None, True, False
        )
        return [
            stack_input(),
            polygons(
                "ZONES",
                tr("Zones"),
                tr("Parcels, blocks or other areas. A cell counts by the area that the zone covers of it."),
                required=True,
            ),
            outputs.threshold(),
            field(
                "NAME_FIELD",
                tr("Zone name field"),
                tr("Names the zones in the report. By default they are numbered."),
                "ZONES",
            ),
            *advanced(
                number(
                    "DENSITY",
                    tr("Density"),
                    tr("Mass per unit of area, or in 3D of volume. It multiplies totals and tonnages."),
                    1.0,
                )
            ),
            explained(
                zones,
                tr(
                    "The zones with the mean, standard deviation, P10, P50 and P90 of each measure, the chance of "
                    "exceeding, and the share with data."
                ),
            ),
            explained(levels, tr("For a 3D stack, a table of the same figures with a row for each zone and level.")),
            report_output(tr("A table of the zones, the grade-tonnage plot, and in 3D the figures by level.")),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        from ...core.api.zones import zonal_risk
        from ..inputs.layers import features
        from ..inputs.zones import read_zones
        from ..results.sinks import check_sink, write_features, write_table

        values.default_output("OUTPUT")
        stack, zones, report = values.raster("INPUT") or "", read_zones(values), values.output("OUTPUT_REPORT")
        check_sink(values, "OUTPUT")
        check_sink(values, "OUTPUT_LEVELS")
        found = zonal_risk(
            stack,
            zones,
            values.number("THRESHOLD"),
            density=values.number("DENSITY") or 0.0,
            report=report,
            by_level=values.given("OUTPUT_LEVELS"),
            feedback=values.feedback,
        )
        source = values.source("ZONES")
        if values.given("OUTPUT") and source is not None:
            own = ((feature.geometry(), feature.attributes()) for feature in features(source, values))
            columns = {name: cells.tolist() for name, cells in found.table().items()}
            columns["area_unit"] = [found.unit] * len(zones)
            names = write_features(
                values, "OUTPUT", own, source.fields(), columns, source.wkbType(), source.sourceCrs()
            )
            kind, shown = ("exceedance", "p_exceed") if "p_exceed" in names else ("values", "mean_mean")
            shown = shown if shown in names else next(name for name in names if name.endswith("_share"))
            present(values.context, values.destinations["OUTPUT"], tr("Risk by zone"), kind, names[shown])
        if found.levels:
            columns = {name: cells.tolist() for name, cells in found.levels.table().items()}
            write_table(values, "OUTPUT_LEVELS", {**columns, "area_unit": [found.unit] * len(columns["zone"])})
        return {}
