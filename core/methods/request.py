"""From what the user asks for to a model, and to a prepared simulation.

Simulation, kriging, cross-validation and the accuracy report must all rest on the same model. So each of them puts its
arguments into a `Request`, and asks that for the model or the simulation.
"""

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
from ..model.variograms import GivenVariograms, Stated
from ..transform.distribution import Distribution
from ..variogram.text import warn_of_commas
from .base import Method
from .octants import with_informed_cells
from .simulation import Simulation


@dataclass(frozen=True, eq=False)
class Request:
    """Everything that decides the results of a simulation, of kriging or of cross-validation.

    The fields are the arguments of `simulate`. `samples` is `None` for an unconditional run, and `variogram` is `None`
    if it is to be fitted. `general` forces the general planner, which solves a kriging system for each group of nodes,
    even where groups could share their systems.
    """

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
        """The request as a method sees it: without the method, and with any variogram text parsed."""
        return Job(
            samples=self.samples,
            grid=self.grid,
            given_variograms=GivenVariograms.of(self.variogram),
            distribution=self.distribution,
            settings=self.settings,
            seed=self.seed,
            general=self.general,
        )

    def parameters(self) -> list[str]:
        """Return the ids of the parameters that were given, so that `Feedback.expect` can warn of the unused ones."""
        other_ids: list[str] = []
        for options in (self.samples, self.distribution, self.settings):
            other_ids.extend(given_parameters(options))
        return [*GivenVariograms.of(self.variogram).parameters, *self.method.parameters(), *other_ids]

    def model(self, feedback: Feedback, **changes: Any) -> Model:
        """Return the method's model. `changes` replace fields of the job first, such as its `targets`."""
        warn_of_commas(self.variogram, feedback)
        with single_threaded_blas():
            return self.method.model(replace(self.job, **changes), feedback)

    def prepare(self, feedback: Feedback) -> Simulation:
        """Build the model and return its simulation, which leaves out the cells that fail MINIMUM_OCTANTS.

        The simulation has no `moments` if an option, such as self-healing, makes them impossible to compute.
        """
        with single_threaded_blas():
            simulation = self.method.prepare(self.model(feedback), self.job, feedback)
        simulation = with_informed_cells(simulation, self.job, feedback)
        _, caveats = self.method.linearized()
        if caveats:
            return replace(simulation, moments=None)
        return simulation
