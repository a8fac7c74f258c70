"""What the simulations of amounts on a grid share. Each adds only its method's parameters, and reads them.

Amounts are numbers such as grades, as against classes. A `Scene` has the run's parameters as `values`, and its
`samples` and `grid` in one CRS. The samples are `None` in an unconditional run.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from ...core.base.language import tr
from ..parameters import distribution, engine, grid, outputs, runs, samples
from ..parameters.kinds import raster_output, report_output
from .base import Algorithm

if TYPE_CHECKING:
    from ...core.methods.base import Method
    from ..inputs.scene import Scene
    from ..inputs.values import Values


def job_details() -> list[Any]:
    """Define the advanced parameters that every simulation of amounts has."""
    return [
        *runs.variogram(),
        *grid.placing(),
        *samples.reading(),
        *grid.levels(),
        *distribution.definitions(),
        *runs.seed(),
        *engine.definitions(),
    ]


class SimulationAlgorithm(Algorithm):
    """The base of GSGS, SGS, p-field and cosimulation. The accuracy report borrows their parameters and readers."""

    grouped: ClassVar[bool] = False  # whether the method has GROUP_SIZE

    @staticmethod
    def method_inputs() -> list[Any]:
        """Define the method's inputs that a first run needs."""
        return []

    @staticmethod
    def method_details() -> list[Any]:
        """Define the method's advanced parameters."""
        raise NotImplementedError

    @staticmethod
    def method_outputs() -> list[Any]:
        """Define the outputs that only this method has."""
        return []

    @staticmethod
    def read_method(scene: Scene) -> Method:
        """Return the core's method, from the parameters of `method_inputs` and `method_details`."""
        raise NotImplementedError

    @classmethod
    def read_job(cls, scene: Scene) -> dict[str, Any]:
        """Return the keyword arguments that `simulate` and `assess_accuracy` share."""
        values = scene.values
        return {
            "samples": scene.samples,
            "grid": scene.grid,
            "variogram": values.text("VARIOGRAM"),
            "method": cls.read_method(scene),
            "realizations": values.count("REALIZATIONS"),
            "seed": values.count("SEED"),
            "distribution": distribution.read(values),
            "settings": engine.read(values, cls.grouped),
            "feedback": values.feedback,
        }

    def definitions(self) -> list[Any]:
        """Return what all simulations of amounts have, with the method's own inputs and outputs in their places."""
        stack_help = tr(
            "A Float32 GeoTIFF with a band for each realization, and the seed, variogram and settings in its metadata."
        )
        return [
            *samples.layer_and_field(required=False),
            *self.method_inputs(),
            outputs.threshold(),
            *grid.mask_and_cell_size(),
            runs.realizations(),
            *job_details(),
            *self.method_details(),
            raster_output("OUTPUT", tr("Realizations"), stack_help, made_by_default=True),
            *outputs.summary_maps(),
            *self.method_outputs(),
            outputs.unsampled_ground_map(),
            report_output(tr("What was chosen and why, with maps and checks of the histogram and the variogram.")),
            *runs.outputs_of_what_was_used(),
            runs.covariance_error_output(),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        """Simulate with the subclass's method, write the files, and return what the run used, with η if known."""
        from ...core.api.simulation import simulate
        from ..inputs.scene import Scene

        values.default_output("OUTPUT")  # it is made if the run names no output
        outputs.add_exceedance_to_map(values)  # with a THRESHOLD, that map loads if the mean does
        job = self.read_job(Scene(values))
        subject = job["samples"].name if job["samples"] else self.name()
        result = simulate(**job, outputs=outputs.read(values, subject))
        returned = runs.what_was_used(result.variogram, result.samples_used, result.seed)
        if result.eta is not None:  # η, the relative error of the covariance
            returned["ETA"] = float(result.eta)
        if result.correlation is not None:
            returned["CORRELATION_USED"] = float(result.correlation)
        return returned
