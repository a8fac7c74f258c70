"""condsim:kriging"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import distribution, engine, model, outputs, shared
from ..parameters.kinds import advanced

if TYPE_CHECKING:
    from ..inputs.values import Values


class Kriging(Algorithm):
    def displayName(self) -> str:
        return tr("Kriging")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Gives each cell's mean, standard deviation, quantiles and probability of exceeding a threshold, in "
                "the data's units and without random noise."
            ),
            tr("It takes every option of a simulation's model, and gives what ever more realizations would tend to."),
            tr("These hold for one cell at a time. For the total or the mean of an area, simulate."),
        ]

    def definitions(self) -> list[Any]:
        return [
            *shared.samples(required=True),
            shared.variogram(),
            *shared.grid(),
            *outputs.statistics(),
            *advanced(*model.definitions()),
            *distribution.definitions(),
            *engine.kriging(),
            *advanced(engine.snap(False), engine.threads()),
            *shared.reading(),
            *shared.levels(),
            *outputs.files(),
            outputs.beyond(),
            *shared.used(with_seed=False),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        from ...core.api.kriging import krige
        from ..inputs.scene import Scene

        values.default_output("OUTPUT_MEAN")
        scene = Scene(values)
        found = krige(
            scene.main,
            scene.grid,
            values.text("VARIOGRAM"),
            method=model.read(scene),
            **engine.read_kriging(values),
            snap=values.flag("SNAP"),
            threads=values.count("THREADS"),
            distribution=distribution.read(values),
            outputs=outputs.read(values, scene.main.name),
            feedback=values.feedback,
        )
        return {"VARIOGRAM_USED": found.variogram, "SAMPLES_USED": found.samples_used}
