"""From samples and a method to a prepared simulation."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Union

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import single_threaded_blas
from ..data.grid import Grid
from ..data.samples import Samples
from ..data.settings import Settings
from ..model.job import Job
from ..model.variable import Variable
from ..transform.distribution import Distribution
from ..variogram.model import Coregionalization, Variogram
from ..variogram.text import as_variogram, parse_variogram
from .cosimulation.method import prepare_cosimulation
from .options import GSGS, SGS, Cosimulation, Method, PField, linearized
from .pfield.method import prepare_pfield
from .sequential.domains import prepare_domains
from .sequential.sampler import prepare_sequential
from .simulation import Simulation

Given = Union[Variogram, Coregionalization, str, None]


def read_variogram(given: Given, method: Method) -> tuple[Variogram | Coregionalization | None, Method]:
    """The parsed model. Text with a model for each rock type, as a run returns it, goes to the method instead."""
    if not isinstance(given, str):
        return given, method
    if ":" in given and isinstance(method, GSGS) and method.domains:
        return None, replace(method, domains=replace(method.domains, variograms=method.domains.variograms or given))
    return parse_variogram(given), method


@dataclass(frozen=True, eq=False)
class Request:
    """Everything that decides the realizations."""

    samples: Samples | None
    grid: Grid
    variogram: Given
    method: Method
    distribution: Distribution
    settings: Settings
    seed: int
    general: bool = False

    def prepare(self, feedback: Feedback) -> Simulation:
        settings = self.settings
        if isinstance(self.method, SGS):
            if (settings.group_size or 1) > 1:
                feedback.ignored("GROUP_SIZE", "SGS")
            settings = replace(settings, group_size=1)
        if settings.ordinary and settings.mean is not None and self.samples is not None:
            feedback.ignored("MEAN", tr("ordinary kriging"))
        if self.samples is None:
            for name in ["KRIGING"] * settings.ordinary + ["CONDITIONING"] * (settings.conditioning != "automatic"):
                feedback.ignored(name, "INPUT", without=True)
        else:
            feedback.note(
                tr("Ordinary kriging: the mean is estimated, and its uncertainty is in the realizations.")
                if settings.ordinary
                else tr("Simple kriging: far from the samples, values return to the mean.")
            )
        with single_threaded_blas():
            simulation = self._prepare(Job(self.grid, self.grid.cropped(), settings, self.seed, self.general), feedback)
        wanted = self.distribution
        described = {
            "transform": wanted.transform,
            "decluster": wanted.decluster,
            "minimum": wanted.minimum,
            "maximum": wanted.maximum,
        }
        linear = not linearized(self.method)[1]
        return replace(
            simulation, moments=simulation.moments if linear else None, described={**described, **simulation.described}
        )

    def _prepare(self, job: Job, feedback: Feedback) -> Simulation:
        (model, method), distribution = read_variogram(self.variogram, self.method), self.distribution
        if isinstance(method, Cosimulation):
            return prepare_cosimulation(self.samples, model, distribution, method, job, feedback)
        given = None if model is None else as_variogram(model)
        if not isinstance(method, PField) and method.domains:
            return prepare_domains(self.samples, given, distribution, method, method.domains, job, feedback)
        variable = Variable.of(self.samples, job.box.dimensions, distribution, job.settings.mean, feedback)
        if isinstance(method, PField):
            return prepare_pfield(variable, given, distribution, method, job, feedback)
        return prepare_sequential(variable, given, method, job, feedback)
