"""Probability-field simulation, corrected or classic (Neufeld, Ortiz and Deutsch)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.parameters import parameter
from ...model.job import Job
from ...model.varying.cells import CellModel, CellRasters, cell_model
from ...raster.reading import RasterSource
from ..base import Method
from ..simulation import Simulation
from .sampler import PFieldSampler

PROBABILITY_LAYER = "probability"


@dataclass(frozen=True, eq=False)
class PField(Method):
    """Probability-field simulation. Each cell's distribution comes from kriging, unless rasters give it.

    Those are in the data's units: `mean` and `std`, or a stack of `quantiles` whose bands belong to
    `probabilities` (fractions or percentages). `keep_probabilities` adds the field itself to a result in memory.
    """

    corrected: bool = parameter("CORRECTED", True)
    mean: RasterSource | None = parameter("LOCAL_MEAN", raster=True)
    std: RasterSource | None = parameter("LOCAL_STD", raster=True)
    quantiles: RasterSource | None = parameter("LOCAL_QUANTILES", raster=True)
    probabilities: Sequence[float] | None = parameter("LOCAL_PROBABILITIES")
    keep_probabilities: bool = False

    further_output: ClassVar[str] = "pfield"

    def model(self, job: Job, feedback: Feedback) -> CellModel:
        if not self.corrected:
            job = job.with_known_distribution("CORRECTED=false", feedback)
        return cell_model(CellRasters(self.mean, self.std, self.quantiles, self.probabilities), job, feedback)

    def prepare(self, model: CellModel, job: Job, feedback: Feedback) -> Simulation:
        if len(model.field.sites):
            feedback.used("CORRECTED")
            if not self.corrected:
                feedback.warn(
                    tr(
                        "The classic p-field is too smooth near the samples, so its variogram is too low. Turn "
                        "CORRECTED on."
                    )
                )
        sampler = PFieldSampler.of(model, self.corrected, self.keep_probabilities, job.settings, feedback)
        names = (*model.summary.names, *self.further_layers(job))
        summary = replace(model.summary, names=names, chosen={"corrected": self.corrected})
        return Simulation("pfield", sampler, summary, (sampler.field.design,), sampler.moments)

    def further_layers(self, job: Job) -> list[str]:
        return [PROBABILITY_LAYER] * self.keep_probabilities

    def saving_further_layers(self, wanted: bool) -> Method:
        return replace(self, keep_probabilities=wanted)
