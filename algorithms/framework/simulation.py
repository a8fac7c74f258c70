"""What the four simulation algorithms share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from ...core.base.language import tr
from ..parameters import distribution, engine, outputs, shared
from ..parameters.kinds import raster_output, report_output
from .base import Algorithm

if TYPE_CHECKING:
    from ...core.methods.base import Method
    from ..inputs.scene import Scene
    from ..inputs.values import Values


def job_details() -> list[Any]:
    """The advanced parameters of every simulation."""
    return [*distribution.definitions(), *engine.kriging(), *engine.definitions(), *shared.reading(), *shared.levels()]


class SimulationAlgorithm(Algorithm):
    grouped: ClassVar[bool] = False  # whether it has GROUP_SIZE

    @staticmethod
    def own() -> list[Any]:
        """The method's own parameters."""
        raise NotImplementedError

    @staticmethod
    def read_method(scene: Scene) -> Method:
        """The core's method, from the parameters of `own`."""
        raise NotImplementedError

    @classmethod
    def read_job(cls, scene: Scene) -> dict[str, Any]:
        """The arguments that `simulate` and `assess_accuracy` share."""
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

    def own_outputs(self) -> list[Any]:
        return []

    def group(self) -> str:
        return tr("Simulation")

    def groupId(self) -> str:
        return "simulation"

    def definitions(self) -> list[Any]:
        return [
            *shared.samples(required=False),
            shared.variogram(),
            *self.own(),
            *shared.grid(),
            *shared.draws(),
            *outputs.statistics(),
            *job_details(),
            raster_output(
                "OUTPUT",
                tr("Realizations"),
                tr(
                    "A Float32 GeoTIFF with a band for each realization, and the seed, variogram and settings in its "
                    "metadata."
                ),
                on=True,
            ),
            *outputs.files(),
            *self.own_outputs(),
            outputs.beyond(),
            report_output(tr("What was chosen and why, with maps and checks of the histogram and the variogram.")),
            *shared.used(),
            shared.eta(),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        from ...core.api.simulation import simulate
        from ..inputs.scene import Scene

        values.default_output("OUTPUT")
        job = self.read_job(Scene(values))
        result = simulate(**job, outputs=outputs.read(values, job["samples"].name if job["samples"] else self.name()))
        found = {"VARIOGRAM_USED": result.variogram, "SEED_USED": result.seed, "SAMPLES_USED": result.samples_used}
        optional = {"ETA": result.eta, "CORRELATION_USED": result.correlation}
        return {**found, **{name: float(value) for name, value in optional.items() if value is not None}}
