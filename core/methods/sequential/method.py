"""Sequential Gaussian simulation of one variable: SGS, and GSGS-ν (Dimitrakopoulos and Luo, 2004)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.parameters import given_parameters, parameter
from ...data.settings import Settings, require_choice
from ...model.job import Job
from ...model.single import FieldModel
from ...model.variable import Variable
from ...model.varying.domains import DomainModel, domain_model
from ...model.varying.local import Local, local_model
from ...model.varying.rock_types import Domains
from ...raster.reading import RasterSource
from ..base import Method
from ..simulation import Simulation
from .domains import DomainSampler
from .healing import Healing, node_by_node, without_healing
from .sampler import SequentialSampler


@dataclass(frozen=True, eq=False)
class GSGS(Method):
    """Generalized sequential Gaussian simulation, which draws groups of nodes at a time.

    Its fields say what varies over the grid; a raster is a file, or an array on the grid. `mean` is in
    the data's units, and `trend` rasters and a polynomial of `trend_order` in the coordinates are
    regressors for it. `variance` is a relative local variance. `azimuth` is in degrees, and `ratio`
    is the minor range over the major. In 3D, `dip` and `plunge` are the other two angles of `Structure`,
    and `vertical_ratio` is the third range over the major.
    """

    mean: RasterSource | None = parameter("MEAN_RASTER", raster=True)
    trend: Sequence[RasterSource] = parameter("TREND", (), raster=True)
    self_healing: bool = parameter("SELF_HEALING", False)
    variance: RasterSource | None = parameter("VARIANCE_RASTER", raster=True)
    proportional_effect: bool = parameter("PROPORTIONAL_EFFECT", False)
    azimuth: RasterSource | None = parameter("AZIMUTH_RASTER", raster=True)
    ratio: RasterSource | None = parameter("RATIO_RASTER", raster=True)
    domains: Domains | None = parameter("DOMAIN_RASTER")
    trend_order: int = parameter("TREND_ORDER", 0)
    dip: RasterSource | None = parameter("DIP_RASTER", raster=True)
    plunge: RasterSource | None = parameter("PLUNGE_RASTER", raster=True)
    vertical_ratio: RasterSource | None = parameter("VERTICAL_RATIO_RASTER", raster=True)

    def __post_init__(self) -> None:
        require_choice("TREND_ORDER", str(self.trend_order), ("0", "1", "2"))

    def model(self, job: Job, feedback: Feedback) -> FieldModel | DomainModel:
        local = Local(
            self.mean,
            self.trend,
            self.variance,
            self.proportional_effect,
            self.azimuth,
            self.ratio,
            self.trend_order,
            self.dip,
            self.plunge,
            self.vertical_ratio,
        )
        if self.self_healing and (self.mean is not None or len(self.trend) or self.trend_order):
            job = job.with_known_distribution("SELF_HEALING", feedback)
        if self.domains:
            return domain_model(self.domains, local, job, feedback)
        variable = Variable.of(job.samples, job.grid, job.distribution, job.settings.mean, feedback)
        return local_model(variable, job.given.main(feedback), local, job, feedback)

    def prepare(self, model: FieldModel | DomainModel, job: Job, feedback: Feedback) -> Simulation:
        name = "sgs" if self._group_size(job.settings) == 1 else "gsgs"
        if isinstance(model, FieldModel):
            sampler = self._sampler(model, job.settings, feedback)
            return Simulation(name, sampler, model.summary, (sampler.field.design,), sampler.moments)
        patches = []
        for patch in model.patches:
            about = feedback.about(tr("Rock type {label}").format(label=patch.label))
            sampler = self._sampler(patch.model, job.settings, about)
            title = tr("{name} in rock type {label}").format(name=model.summary.names[0], label=patch.label)
            certain = patch.places if patch.chances is None else patch.places[patch.chances == 1]
            subject = replace(sampler.subject, title=title, cells=certain, partial=model.simulated is not None)
            patches.append((patch, replace(sampler, subject=subject)))
        by_size = sorted(patches, key=lambda pair: -len(pair[0].places))
        designs, types = (
            tuple(one.field.design for _, one in by_size),
            DomainSampler(job.box, tuple(patches), model.simulated),
        )
        most = len(model.simulated.nodes) if model.simulated else None
        return Simulation(name, types, model.summary, designs, types.moments, 3, most)

    def _group_size(self, settings: Settings) -> int | None:
        return settings.group_size

    def _sampler(self, model: FieldModel, asked: Settings, feedback: Feedback) -> SequentialSampler:
        model = replace(model, job=model.job.with_settings(group_size=self._group_size(asked)))
        if not (self.self_healing and model.drift.mean.varies):
            return SequentialSampler.of(model, asked, feedback)
        feedback.used("SELF_HEALING")
        own = model.variable.first(model.own)
        centre = own.mean if model.own else float(np.mean(model.drift.mean.nodes))
        variance = own.variance if model.own > 1 or own.standard else model.variogram.sill
        healing = Healing(model.drift, centre, variance, by_mean=True)
        return replace(SequentialSampler.of(node_by_node(model), asked, feedback), healing=healing)

    def linearized(self) -> tuple[Method, list[str]]:
        caveats = [without_healing()] * self.self_healing
        if any(one is not None for one in (self.azimuth, self.ratio, self.dip, self.plunge, self.vertical_ratio)):
            caveats.append(
                tr(
                    "Varying anisotropy has no single model to compare with. The figures are for the same run with "
                    "the variogram's own anisotropy."
                )
            )
        return replace(
            self, self_healing=False, azimuth=None, ratio=None, dip=None, plunge=None, vertical_ratio=None
        ), caveats

    def parameters(self) -> dict[str, Any]:
        return {**super().parameters(), **given_parameters(self.domains)}

    def rasters(self) -> list[object]:
        return super().rasters() + ([self.domains.classes] if self.domains else [])


@dataclass(frozen=True, eq=False)
class SGS(GSGS):
    """Sequential Gaussian simulation: GSGS with groups of one node."""

    def _group_size(self, settings: Settings) -> int | None:
        return 1
