"""The protocol of a simulation method. Nothing else asks which method it has."""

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
    """A method says what it believes, and prepares to draw from that. Only `prepare` must be written.

    A subclass is a frozen dataclass, whose fields are made by `parameter` if a run is to warn of
    those that have no effect and record them in its metadata.
    """

    further_output: ClassVar[str] = "extra"
    """The field of `Outputs` that takes the layers after the first."""

    gives_classes: ClassVar[bool] = False
    """Whether the values are codes of classes. The model's summary then has their legend."""

    def model(self, job: Job, feedback: Feedback) -> Model:
        """The model, which kriging and cross-validation ask too. By default one stationary field."""
        variable = Variable.of(job.samples, job.grid, job.distribution, job.settings.mean, feedback)
        return FieldModel.stationary(variable, job.given.main(feedback), job, feedback)

    @abstractmethod
    def prepare(self, model: Any, job: Job, feedback: Feedback) -> Simulation:
        """Do all that the realizations of its `model` share."""

    def further_layers(self, job: Job) -> list[str]:
        """The names of the layers after the first, before any work. A job that cannot run is refused here."""
        return []

    def saving_further_layers(self, wanted: bool) -> Method:
        """This method for a run to files, given whether `further_output` is asked for."""
        return self

    def linearized(self) -> tuple[Method, list[str]]:
        """The nearest method whose moments can be computed exactly, and a warning for each thing left out."""
        return self, []

    def parameters(self) -> dict[str, Any]:
        """Those that were given, by their Processing names."""
        return given_parameters(self)

    def rasters(self) -> list[object]:
        """The input rasters, which no output may replace."""
        return given_rasters(self)
