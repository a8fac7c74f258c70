"""condsim:kriging"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..core.base.language import tr
from .base import Algorithm
from .parameters import shared
from .parameters.kinds import advanced

if TYPE_CHECKING:
    from .inputs.values import Values


class Kriging(Algorithm):
    def displayName(self) -> str:
        return tr("Kriging")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Gives each cell's mean, standard deviation, quantiles and probability of exceeding a threshold, in "
                "the data's units and without random noise."
            ),
            tr("These hold for one cell at a time. For the total or the mean of an area, simulate."),
        ]

    def definitions(self) -> list[Any]:
        return [
            *shared.samples(required=True),
            shared.variogram(),
            *shared.grid(),
            *shared.statistics(),
            *shared.distribution(),
            *shared.kriging(),
            *advanced(shared.snap(False), shared.threads()),
            *shared.reading(),
            *shared.levels(),
            *shared.statistic_outputs(),
            *shared.used(with_seed=False),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        from ..core.api.kriging import krige
        from ..core.data.settings import KRIGINGS
        from .inputs.options import read_distribution, read_outputs
        from .inputs.scene import Scene

        values.default_output("OUTPUT_MEAN")
        scene = Scene(values)
        samples, grid, distribution = scene.variables[0], scene.grid, read_distribution(values)
        found = krige(
            samples,
            grid,
            values.text("VARIOGRAM"),
            kriging=values.choice("KRIGING", KRIGINGS),
            mean=values.number("MEAN"),
            snap=values.flag("SNAP"),
            threads=values.count("THREADS"),
            distribution=distribution,
            outputs=read_outputs(values, samples.name),
            feedback=values.feedback,
        )
        return {"VARIOGRAM_USED": found.variogram, "SAMPLES_USED": found.samples_used}
