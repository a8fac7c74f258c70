"""Probability-field simulation, corrected or classic (Neufeld, Ortiz and Deutsch).

A user may already have a distribution for each cell, from kriging or from machine learning. Those say nothing of how
the cells vary together, which areas and totals depend on. So a spatially correlated field of probabilities, the
*p-field*, is drawn, and each cell takes the quantile of its own distribution at its probability.

The *classic* p-field ignores the samples, which makes realizations too smooth near them. The *corrected* one has the
correlation that remains once the samples are known.
"""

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
    """Probability-field simulation, which reads each cell's distribution at a correlated random probability.

    Pass it as the `method` of `simulate`. Each cell's distribution comes from kriging, unless `mean` and `std`, or else
    `quantiles`, give it. A raster is a file, or an array on the grid.

    Parameters
    ----------
    corrected : bool, default True
        Whether the probabilities have the correlation that remains given the samples (CORRECTED). Without that,
        realizations are too smooth near the samples, and the distribution counts as known.
    mean, std : raster, optional
        The mean and the standard deviation of each cell's distribution, in the data's units (LOCAL_MEAN and
        LOCAL_STD). Give both or neither. The distribution is normal, or lognormal if the transform is "log".
    quantiles : raster, optional
        Quantiles of each cell's distribution in the data's units, such as a quantile forest gives (LOCAL_QUANTILES).
        There is a band for each of the `probabilities`, so an array is `(probabilities, *grid.shape)`.
    probabilities : sequence of float, optional
        The probabilities of those quantiles, at least two, in rising order (LOCAL_PROBABILITIES). They are fractions,
        or percentages if any is above 1.
    keep_probabilities : bool, default False
        Whether a result in memory also holds the probabilities that were drawn, as `others["probability"]`. In a run
        to files, `Outputs.pfield` decides that instead.

    Examples
    --------
    Each cell's distribution is normal, with a mean of 50 and a standard deviation of 2.

    >>> import numpy as np
    >>> from condsim import Distribution, Grid, simulate
    >>> grid = Grid.from_extent((0, 10, 0, 10), cell_size=1)
    >>> method = PField(mean=np.full(grid.shape, 50.0), std=np.full(grid.shape, 2.0), keep_probabilities=True)
    >>> result = simulate(None, grid, "1 spherical(3)", method=method, seed=1, distribution=Distribution("none"))
    >>> round(float(result.values.mean())), round(float(result.values.std()))
    (50, 2)
    >>> result.others["probability"].shape
    (100, 10, 10)
    """

    corrected: bool = parameter("CORRECTED", True)
    mean: RasterSource | None = parameter("LOCAL_MEAN", raster=True)
    std: RasterSource | None = parameter("LOCAL_STD", raster=True)
    quantiles: RasterSource | None = parameter("LOCAL_QUANTILES", raster=True)
    probabilities: Sequence[float] | None = parameter("LOCAL_PROBABILITIES")
    keep_probabilities: bool = False

    further_output: ClassVar[str] = "pfield"

    def model(self, job: Job, feedback: Feedback) -> CellModel:
        """Return each cell's distribution, with the Gaussian field that lies behind the probabilities.

        Raises `InputError` if the rasters do not make a distribution, as with a `mean` but no `std`.
        """
        if not self.corrected:
            # All realizations then share one transform. The text names the cause in the log.
            job = job.with_known_distribution("CORRECTED=false", feedback)
        rasters = CellRasters(self.mean, self.std, self.quantiles, self.probabilities)
        return cell_model(rasters, job, feedback)

    def prepare(self, model: CellModel, job: Job, feedback: Feedback) -> Simulation:
        """Solve the field's kriging systems and return the simulation. A classic p-field with samples is warned of."""
        if len(model.field.sites):  # without samples there is nothing to correct
            feedback.used("CORRECTED")  # so that it draws no warning of having had no effect
            if not self.corrected:
                feedback.warn(
                    tr(
                        "The classic p-field is too smooth near the samples, so the maps understate how much values "
                        "vary over short distances. Turn CORRECTED on."
                    )
                )
        sampler = PFieldSampler.of(model, self.corrected, self.keep_probabilities, job.settings, feedback)
        layer_names = (*model.summary.names, *self.further_layers(job))
        return Simulation(
            method="pfield",
            sampler=sampler,
            summary=replace(model.summary, names=layer_names, chosen={"corrected": self.corrected}),
            designs=(sampler.field.design,),
            moments=sampler.moments,
        )

    def further_layers(self, job: Job) -> list[str]:
        """Return the name of the layer of probabilities, if they are kept."""
        return [PROBABILITY_LAYER] if self.keep_probabilities else []

    def saving_further_layers(self, wanted: bool) -> Method:
        """Return this method, keeping the probabilities only if a file of them is `wanted`."""
        return replace(self, keep_probabilities=wanted)
