"""condsim:kriging: each cell's distribution, without random noise."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import distribution, engine, grid, model, outputs, runs, samples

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
            tr("It takes every option of a simulation's model, and gives the maps that very many realizations would."),
            tr("These hold for one cell at a time. For the total or the mean of an area, simulate."),
        ]

    def definitions(self) -> list[Any]:
        return [
            *samples.layer_and_field(required=True),
            outputs.threshold(),
            *grid.mask_and_cell_size(),
            *model.on_a_grid(),
            *outputs.summary_maps(),
            outputs.unsampled_ground_map(),
            *runs.outputs_of_what_was_used(with_seed=False),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        """Krige the samples on the grid, write the maps, and return what the run used."""
        from ...core.api.kriging import krige
        from ..inputs.scene import Scene

        values.default_output("OUTPUT_MEAN")  # it is made if the run names no output
        outputs.add_exceedance_to_map(values)  # with a THRESHOLD, that map loads if the mean does
        scene = Scene(values)  # the samples, `main`, and the grid, in one CRS
        result = krige(
            scene.main,
            scene.grid,
            values.text("VARIOGRAM"),
            method=model.read(scene),  # the simulation whose model is used
            **engine.read_for_prediction(values),
            distribution=distribution.read(values),
            outputs=outputs.read(values, scene.main.name),
            feedback=values.feedback,
        )
        return runs.what_was_used(result.variogram, result.samples_used)
