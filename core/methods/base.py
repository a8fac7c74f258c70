"""What every simulation method must offer.

Simulation, kriging and cross-validation should work alike with any method, without asking which one they have. So a
method is used in two steps. `model` turns a *job* (the samples, the grid and the settings) into all that is believed
about the variables. `prepare` turns that model into a `Simulation`, which draws realizations.

A *layer* is one quantity that a simulation gives at each node. The first is the main variable. Any *further* layers
are extra variables, or a p-field's probabilities.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from ..base.feedback import Feedback
from ..data.parameters import given_parameters, given_rasters
from ..model.base import Model
from ..model.job import Job
from ..model.single import FieldModel
from ..model.variable import Variable
from .simulation import Simulation


class Method(ABC):
    """A way to model the variables, and to draw from that model. A subclass needs to write only `prepare`.

    A subclass is a frozen dataclass. Make a field with `parameter` if a run is to record it in its metadata, and to
    warn when it has no effect.
    """

    further_output: ClassVar[str] = "extra"
    """The name of the field of `Outputs` that takes the layers after the first."""

    gives_classes: ClassVar[bool] = False
    """Whether the values are codes of classes. The model's summary then has their legend."""

    def model(self, job: Job, feedback: Feedback) -> Model:
        """Return the job's model, which kriging and cross-validation use too. By default it is one stationary field."""
        # A `Variable` is the cleaned samples with their transform. Without a given variogram, one is fitted.
        variable = Variable.of(job.samples, job.grid, job.distribution, job.settings.mean, feedback)
        return FieldModel.stationary(variable, job.given_variograms.main(feedback), job, feedback)

    @abstractmethod
    def prepare(self, model: Any, job: Job, feedback: Feedback) -> Simulation:
        """Do the work that all realizations share. `model` is what `self.model` returned for the `job`."""

    def further_layers(self, job: Job) -> list[str]:
        """Return the names of the layers after the first.

        It is called before any work, so it may raise `InputError` for a job that cannot run.
        """
        return []

    def saving_further_layers(self, wanted: bool) -> Method:
        """Return the method for a run to files. `wanted` says whether `Outputs` has a path for the further layers."""
        return self

    def linearized(self) -> tuple[Method, list[str]]:
        """Return the nearest method whose mean and covariance can be computed exactly.

        With it comes a warning for each option that had to be left out, so an empty list means that nothing was.
        """
        return self, []

    def parameters(self) -> dict[str, Any]:
        """Return the values of the fields that differ from their defaults, by the ids of their parameters."""
        return given_parameters(self)

    def rasters(self) -> list[object]:
        """Return the input rasters, which no output may replace."""
        return given_rasters(self)
