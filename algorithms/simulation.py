"""What the four simulation algorithms share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..core.base.language import tr
from .base import Algorithm
from .parameters import shared
from .parameters.kinds import raster_output, report_output

if TYPE_CHECKING:
    from .inputs.values import Values


class SimulationAlgorithm(Algorithm):
    @staticmethod
    def own() -> list[Any]:
        """The method's own parameters."""
        raise NotImplementedError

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
            *shared.statistics(),
            *shared.job_details(),
            raster_output(
                "OUTPUT",
                tr("Realizations"),
                tr(
                    "A Float32 GeoTIFF with a band for each realization, and the seed, variogram and settings in its "
                    "metadata."
                ),
                on=True,
            ),
            *shared.statistic_outputs(),
            *self.own_outputs(),
            report_output(tr("What was chosen and why, with maps and checks of the histogram and the variogram.")),
            *shared.used(),
            shared.eta(),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        from ..core.api.simulation import simulate
        from .inputs.options import read_job, read_outputs
        from .inputs.scene import Scene

        values.default_output("OUTPUT")
        job = read_job(self.name(), Scene(values))
        result = simulate(**job, outputs=read_outputs(values, values.text("FIELD") or self.name()))
        found = {"VARIOGRAM_USED": result.variogram, "SEED_USED": result.seed, "SAMPLES_USED": result.samples_used}
        optional = {"ETA": result.eta, "CORRELATION_USED": result.correlation}
        return {**found, **{name: float(value) for name, value in optional.items() if value is not None}}
