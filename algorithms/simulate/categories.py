"""condsim:categories: equally likely maps of rock types, soils or other classes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import classes, distribution, engine, grid, nonstationary, outputs, runs, samples
from ..parameters.kinds import (
    field,
    points_or_table,
    raster_output,
    rasters,
    report_output,
    text,
)
from ..parameters.topics import Topic, advanced

if TYPE_CHECKING:
    from ..inputs.values import Values


class Categories(Algorithm):
    def displayName(self) -> str:
        return tr("Simulation of categories")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Draws many equally likely maps of rock types, soils or other classes that honour the samples. Choose "
                "the samples and a field of names or whole numbers, and run."
            ),
            tr(
                "To simulate grades within these classes, give the realizations to a Gaussian simulation as its raster "
                "of rock types. Risk by zone gives each class's area with its interval."
            ),
            tr("The classes are cut from Gaussian fields, whose thresholds and variograms are fitted."),
        ]

    def definitions(self) -> list[Any]:
        layer_help = tr("Points with a class, or a table or workbook with their coordinates.")
        stack_help = tr("An integer GeoTIFF with a band for each realization, and the classes' names and colours.")
        return [
            points_or_table("INPUT", tr("Samples"), layer_help, required=True),
            field("FIELD", tr("Class field"), tr("Names or whole numbers."), required=True),
            *grid.mask_and_cell_size(),
            runs.realizations(),
            *_details(),
            raster_output("OUTPUT", tr("Realizations"), stack_help, made_by_default=True),
            *outputs.class_maps(made_by_default=True),
            outputs.unsampled_ground_map(),
            report_output(
                tr("What was chosen, with maps and checks of proportions, indicator variograms and contacts.")
            ),
            *runs.outputs_of_what_was_used(),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        """Simulate the classes of FIELD on the grid, write the files, and return what the run used."""
        from ...core.api.simulation import simulate
        from ...core.data.settings import Settings
        from ...core.transform.distribution import Distribution
        from ..inputs.scene import Scene

        values.default_output("OUTPUT")  # it is made if the run names no output
        scene = Scene(values, classes=True)  # the samples, `main`, and the grid, in one CRS
        settings = Settings(**engine.read_for_any_simulation(values))
        result = simulate(
            scene.main,
            scene.grid,
            values.text("VARIOGRAM"),
            method=classes.read(values),
            realizations=values.count("REALIZATIONS") or 0,
            seed=values.count("SEED"),
            distribution=Distribution(decluster=values.flag("DECLUSTER")),
            settings=settings,
            outputs=outputs.read(values, scene.main.name, classes=True),
            feedback=values.feedback,
        )
        return runs.what_was_used(result.variogram, result.samples_used, result.seed)


def _details() -> list[Any]:
    """Define the advanced parameters. The variogram has no editor, since it is not that of the samples' values."""
    variogram = text(
        "VARIOGRAM",
        tr("Model, fitted if empty"),
        tr("That of the Gaussian fields behind the classes: one for all, or the text that a run returned."),
    )
    trend = rasters(
        "TREND",
        tr("Rasters that the classes follow"),
        tr("Amounts, such as elevation, that the classes' proportions follow."),
    )
    return [
        *classes.definitions(),
        *advanced(Topic.VARIOGRAM, variogram),
        *grid.placing(),
        *samples.reading_classes(),
        *grid.levels(),
        *distribution.declustering(),
        *advanced(Topic.TREND, trend, nonstationary.trend_order()),
        *runs.seed(),
        *engine.for_any_simulation(),
        *outputs.compress(),
    ]
