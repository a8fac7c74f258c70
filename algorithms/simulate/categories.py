"""condsim:categories"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import classes, distribution, engine, nonstationary, outputs, shared
from ..parameters.kinds import advanced, field, only, points, raster_output, rasters, report_output, text

if TYPE_CHECKING:
    from ..inputs.values import Values


class Categories(Algorithm):
    def displayName(self) -> str:
        return tr("Simulation of categories")

    def group(self) -> str:
        return tr("Simulation")

    def groupId(self) -> str:
        return "simulation"

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Draws many equally likely maps of rock types, soils or other classes that honour the samples. Choose "
                "the samples and a field of names or whole numbers, and run."
            ),
            tr(
                "To simulate grades within these classes, give the realizations to a Gaussian simulation as its rock "
                "type raster. Risk by zone gives each class's area with its interval."
            ),
            tr("The classes are cut from Gaussian fields, whose thresholds and variograms are fitted."),
        ]

    def definitions(self) -> list[Any]:
        return [
            points(
                "INPUT", tr("Samples"), tr("Points with a class, or a table or workbook with their coordinates."), True
            ),
            field("FIELD", tr("Class field"), tr("Names or whole numbers."), required=True),
            *classes.order(),
            rasters(
                "TREND", tr("Trend rasters"), tr("Amounts, such as elevation, that the classes' proportions follow.")
            ),
            *shared.grid(),
            *shared.draws(),
            *advanced(
                text(
                    "VARIOGRAM",
                    tr("Variogram (fitted if empty)"),
                    tr("That of the Gaussian fields behind the classes: one for all, or the text that a run returned."),
                ),
                *nonstationary.trend_order(),
                *classes.depth_trend(),
            ),
            *only(distribution.definitions(), "DECLUSTER WEIGHT_FIELD"),
            *only(engine.definitions(), "MINIMUM_OCTANTS SNAP THREADS SCHEDULER"),
            *only(shared.reading(), "CRS NODATA_VALUE MISSING_CODES X_FIELD Y_FIELD"),
            *shared.levels(),
            *only(outputs.files(), "COMPRESS"),
            raster_output(
                "OUTPUT",
                tr("Realizations"),
                tr("An integer GeoTIFF with a band for each realization, and the classes' names and colours."),
                on=True,
            ),
            *outputs.class_files(on=True),
            outputs.beyond(),
            report_output(
                tr("What was chosen, with maps and checks of proportions, indicator variograms and contacts.")
            ),
            *shared.used(),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        from ...core.api.simulation import simulate
        from ...core.data.settings import Settings
        from ...core.transform.distribution import Distribution
        from ..inputs.scene import Scene

        values.default_output("OUTPUT")
        scene = Scene(values, classes=True)
        settings = Settings(
            snap=values.flag("SNAP"),
            threads=values.count("THREADS"),
            scheduler=values.text("SCHEDULER"),
            minimum_octants=values.count("MINIMUM_OCTANTS"),
        )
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
        return {"VARIOGRAM_USED": result.variogram, "SEED_USED": result.seed, "SAMPLES_USED": result.samples_used}
