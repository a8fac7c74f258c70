"""From samples and a method to a model, and to a prepared simulation."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..base.feedback import Feedback
from ..base.parallel import single_threaded_blas
from ..data.grid import Grid
from ..data.parameters import given_parameters
from ..data.samples import Samples
from ..data.settings import Settings
from ..model.base import Model
from ..model.job import Job
from ..model.variograms import Given, Stated
from ..transform.distribution import Distribution
from ..variogram.text import warn_of_commas
from .base import Method
from .octants import with_informed_cells
from .simulation import Simulation


@dataclass(frozen=True, eq=False)
class Request:
    """Everything that decides the results of a simulation, of kriging or of cross-validation."""

    samples: Samples | None
    grid: Grid
    variogram: Stated
    method: Method
    distribution: Distribution
    settings: Settings
    seed: int = 0
    general: bool = False

    @property
    def job(self) -> Job:
        given = Given.of(self.variogram)
        return Job(self.samples, self.grid, given, self.distribution, self.settings, self.seed, general=self.general)

    def parameters(self) -> list[str]:
        """The names of those that were given, for `Feedback.expect`."""
        names = [name for part in (self.samples, self.distribution, self.settings) for name in given_parameters(part)]
        return [*Given.of(self.variogram).parameters, *self.method.parameters(), *names]

    def model(self, feedback: Feedback, **changes: Any) -> Model:
        """The model of the job, with any `changes` to it."""
        warn_of_commas(self.variogram, feedback)
        with single_threaded_blas():
            return self.method.model(replace(self.job, **changes), feedback)

    def prepare(self, feedback: Feedback) -> Simulation:
        with single_threaded_blas():
            simulation = self.method.prepare(self.model(feedback), self.job, feedback)
        simulation = with_informed_cells(simulation, self.job, feedback)
        return replace(simulation, moments=None) if self.method.linearized()[1] else simulation
