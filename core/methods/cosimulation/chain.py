"""Multi-collocated cosimulation, and the stepwise transform: one field for each variable, drawn in turn."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.settings import Settings
from ...fields.moments import FaultlessMoments, MixedMoments, Moments, PiecedMoments
from ...model.job import Job
from ...model.joint.chain import ChainModel
from ...plan.noise import Noise
from ..sequential.sampler import SequentialSampler
from ..simulation import Inspect, Simulation, uninspected


@dataclass(frozen=True, eq=False)
class ChainSampler:
    """A sampler for each link of the `model`."""

    model: ChainModel
    samplers: tuple[SequentialSampler, ...]

    @classmethod
    def of(cls, model: ChainModel, asked: Settings, feedback: Feedback) -> ChainSampler:
        samplers = []
        for link in model.links:
            about = feedback.about(link.variable.samples.name) if len(model.links) > 1 else feedback
            sampler = SequentialSampler.of(link.field, asked, about, link.layer)
            if len(link.variable.samples) > link.field.own:  # the realizations answer to those in the raster's gaps too
                sampler = replace(sampler, subject=replace(sampler.subject, variable=link.variable))
            samplers.append(sampler)
        return cls(model, tuple(samplers))

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        transforms = {}
        for link, sampler in zip(self.model.links, self.samplers):
            own_noise = noise.branch(link.layer) if link.layer else noise
            own = sampler.realize(own_noise, feedback)
            sampler.scores(own_noise, own, out[link.layer], feedback, inspect)
            transforms[link.layer] = own.transforms
            secondary = None if link.secondary is None else link.secondary.nodes
            for index, scores in enumerate(out[link.layer]):
                feedback.check()
                link.combine(scores, [out[other, index] for other in link.earlier], secondary)
        for link, sampler in zip(self.model.links, self.samplers):
            sampler.restoration.apply(out[link.layer], feedback, transforms[link.layer])

    def moments(self, feedback: Feedback) -> Moments:
        by_layer = sorted(zip(self.model.links, self.samplers), key=lambda pair: pair[0].layer)
        if any(link.stepwise for link in self.model.links):
            feedback.warn(
                tr("The stepwise transform is not linear. η is that of the main variable's own field, before it.")
            )
            return by_layer[0][1].moments(feedback)
        mixing = np.pad(self.model.mixing(), ((0, int(self.model.has_rasters)), (0, 0)))
        return MixedMoments([sampler.moments(feedback) for _, sampler in by_layer], mixing)


@dataclass(frozen=True, eq=False)
class GapFiller:
    """Takes `cells` from a simulation without the rasters. Both use the same noise, which softens the seam."""

    main: ChainSampler
    spare: ChainSampler
    cells: np.ndarray

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        self.spare.draw(noise, out, feedback, uninspected)
        filling = out[:, :, self.cells]
        self.main.draw(noise, out, feedback, inspect)
        out[:, :, self.cells] = filling

    def moments(self, feedback: Feedback) -> Moments:
        main = self.main.moments(feedback)
        covered = np.setdiff1d(np.flatnonzero(main.kept), self.cells)
        return PiecedMoments(
            main.grid, [(main, covered, covered), (self.spare.moments(feedback), self.cells, self.cells)]
        )


def prepare_chain(model: ChainModel, correlation: float | None, job: Job, feedback: Feedback) -> Simulation:
    sampler = ChainSampler.of(model, job.settings, feedback)
    if len(model.links) > 1:
        feedback.used("EXTRA_FIELDS")
    designs = tuple(one.field.design for one in sorted(sampler.samplers, key=lambda one: one.subject.layer))
    if model.spare is not None and model.gaps is not None:
        filler = GapFiller(sampler, ChainSampler.of(model.spare, job.settings, feedback.muted()), model.gaps)
        designs += tuple(one.field.design for one in filler.spare.samplers)
        return Simulation("cosimulation", filler, model.summary, designs, filler.moments, 2 + len(model.links))
    if len(model.links) > 1 or model.has_rasters:
        return Simulation("cosimulation", sampler, model.summary, designs, sampler.moments)
    feedback.used("CORRELATION")
    moments = partial(_with_random_secondary, sampler.samplers[0], correlation or 0.0)
    return Simulation("cosimulation", sampler, model.summary, designs, moments)


def _with_random_secondary(sampler: SequentialSampler, correlation: float, feedback: Feedback) -> Moments:
    """Emery and Peláez's case: ρ times a faultlessly simulated secondary of the same model, plus a residual."""
    residual = sampler.moments(feedback)
    mixing = np.array([[math.sqrt(1 - correlation**2), correlation], [0, 1]])
    return MixedMoments([residual, FaultlessMoments(residual)], mixing)
