"""condsim:variogram: the samples' experimental variogram, and the model fitted to it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterFileDestination

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import distribution, grid, runs, samples, secondaries
from ..parameters.kinds import (
    count,
    number,
    raster_output,
    report_output,
    with_help,
)
from ..parameters.topics import Topic, advanced
from ..results.styles import name_and_style_on_load

if TYPE_CHECKING:
    from ..inputs.values import Values


class Variogram(Algorithm):
    def displayName(self) -> str:
        return tr("Variogram")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Shows how the difference between samples grows with distance and direction, and fits the model that "
                "the simulations would. Its text can be edited, and given to any of them."
            ),
            tr(
                "With extra fields it also shows how they vary together. Give a variogram under Advanced to compare "
                "it with the samples, instead of fitting one."
            ),
        ]

    def definitions(self) -> list[Any]:
        table = QgsProcessingParameterFileDestination(
            "OUTPUT_TABLE", tr("Experimental variograms"), "CSV (*.csv)", optional=True, createByDefault=False
        )
        return [
            *samples.layer_and_field(required=True),
            secondaries.extra_fields(),
            *runs.variogram(),
            *advanced(Topic.VARIOGRAM, *_plots()),
            *samples.reading(),
            *grid.working_crs(Topic.READING),
            *grid.heights(),
            *distribution.definitions(),
            raster_output(
                "OUTPUT_MAP",
                tr("Variogram map"),
                tr("The semivariance by east and north offset. Its coordinates are offsets, so it has no CRS."),
            ),
            with_help(table, tr("Distance, semivariance and number of pairs, for each variable pair and direction.")),
            report_output(tr("The experimental variograms and the map, with the model.")),
            *runs.outputs_of_what_was_used(with_seed=False),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        """Fit a variogram or take the given one, write its plots, and return its text."""
        from ...core.api.variography import fit_variogram
        from ..inputs.scene import Scene

        scene = Scene(values)
        measured = scene.main
        extra = scene.extra  # the samples of each of EXTRA_FIELDS, as `main` has those of FIELD
        target_distribution = distribution.read(values)
        report = values.output("OUTPUT_REPORT")
        map_file = values.output("OUTPUT_MAP")
        table = values.output("OUTPUT_TABLE")
        values.protect_inputs()  # it refuses an output that would replace an input
        name_and_style_on_load(
            values.context, map_file, tr("variogram map of {name}").format(name=measured.name), "values"
        )
        fit = fit_variogram(
            measured,
            extra,
            variogram=values.text("VARIOGRAM"),
            distribution=target_distribution,
            azimuth=values.number("AZIMUTH"),
            lags=values.count("LAGS") or 0,
            maximum_lag=values.number("MAXIMUM_LAG"),
            report=report,
            map_file=map_file,
            table=table,
            feedback=values.feedback,
        )
        return runs.what_was_used(str(fit.model), fit.samples_used)


def _plots() -> list[Any]:
    """Define the directions and the distances of the plots. None of them affects the fit."""
    return [
        number(
            "AZIMUTH",
            tr("Direction to plot"),
            tr("The first direction to plot, in degrees clockwise from north. By default the model's major axis."),
        ),
        count(
            "LAGS",
            tr("Number of lags"),
            tr("Distance classes in each plot. They do not affect the fit."),
            default=15,
            least=2,
        ),
        number(
            "MAXIMUM_LAG",
            tr("Longest lag"),
            tr("The longest distance to plot. By default 40% of the samples' extent."),
        ),
    ]
