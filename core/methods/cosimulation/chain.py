"""Multi-collocated cosimulation, and the stepwise transform: one field for each variable, drawn in turn.

The variables form a *chain*, with the best sampled first. Each *link* of it is one variable, with an independent
Gaussian field and a rule that combines that field with the secondary rasters and with the variables before it. The
result is the variable's *scores*, its transformed values. A variable's *layer* is its number in the output, where the
main variable is 0, wherever it stands in the chain.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Callable

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.settings import Settings
from ...fields.moments import FaultlessMoments, MixedMoments, Moments, PiecedMoments
from ...model.job import Job
from ...model.joint.chain import ChainModel
from ...plan.noise import Noise
from ..sequential.sampler import SequentialSampler, realize_model
from ..simulation import Inspect, Simulation, no_inspection


@dataclass(frozen=True, eq=False)
class ChainSampler:
    """The sampler of a chain. `samplers` draw the field of each of the `model`'s links, in the same order."""

    model: ChainModel
    samplers: tuple[SequentialSampler, ...]

    @classmethod
    def of(cls, model: ChainModel, user_settings: Settings, feedback: Feedback) -> ChainSampler:
        """Solve the kriging systems of each link's field. `user_settings` serve only to warn of overruled ones."""
        samplers = []
        for link in model.links:
            link_feedback = feedback.about(link.variable.samples.name) if len(model.links) > 1 else feedback
            sampler = SequentialSampler.of(link.field, user_settings, link_feedback, link.layer)
            if len(link.variable.samples) > link.field.host_count:
                # The field's own samples, its hosts, leave out those in the rasters' gaps. The report checks those too.
                sampler = replace(sampler, subject=replace(sampler.subject, variable=link.variable))
            samplers.append(sampler)
        return cls(model, tuple(samplers))

    @property
    def samplers_by_layer(self) -> list[SequentialSampler]:
        """The `samplers` in the order of the output, the main variable's first."""
        return sorted(self.samplers, key=lambda sampler: sampler.subject.layer)

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        """Fill `out` `(layers, realizations, nodes)` with all variables, in their own units."""
        transforms = {}
        for link, sampler in zip(self.model.links, self.samplers):
            link_noise = noise.branch(link.layer) if link.layer else noise
            # Each realization has its own transform, trend and values of the field at the samples.
            realized = realize_model(sampler.model, link_noise, feedback)
            sampler.draw_scores(link_noise, realized, out[link.layer], feedback, inspect)
            transforms[link.layer] = realized.transforms
            secondary = None if link.secondary is None else link.secondary.nodes
            for realization, scores in enumerate(out[link.layer]):
                feedback.check()
                earlier_scores = [out[layer, realization] for layer in link.earlier_layers]
                link.combine(scores, earlier_scores, secondary)

        # Later links need the scores of earlier ones, so no variable is transformed back until all are drawn.
        for link, sampler in zip(self.model.links, self.samplers):
            sampler.restoration.apply(out[link.layer], feedback, transforms[link.layer])

    def moments(self, feedback: Feedback) -> Moments:
        """Return the exact mean and covariances of the scores, beside the model's.

        Under the stepwise transform they are only those of the main variable's own field, with a warning.
        """
        if any(link.stepwise for link in self.model.links):
            feedback.warn(
                tr(
                    "The stepwise transform is not linear, so η, the error in how alike the cells are, is measured on "
                    "the main variable before that step. Take it as a rough guide to the maps' accuracy."
                )
            )
            return self.samplers_by_layer[0].moments(feedback)
        mixing = self.model.mixing()  # entry (k, j) is the weight of layer j's field in layer k's scores
        if self.model.has_rasters:
            mixing = np.pad(mixing, ((0, 1), (0, 0)))  # the rasters are one more variable, in which no field has a part
        return MixedMoments([sampler.moments(feedback) for sampler in self.samplers_by_layer], mixing)


@dataclass(frozen=True, eq=False)
class GapFiller:
    """A sampler that draws `with_rasters`, but `without_rasters` at the `gaps`: the nodes where all are NoData.

    Both simulations use the same noise, which softens the seam between them.
    """

    with_rasters: ChainSampler
    without_rasters: ChainSampler
    gaps: np.ndarray

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        """Fill `out` `(layers, realizations, nodes)`. Only the simulation with the rasters is shown to `inspect`."""
        self.without_rasters.draw(noise, out, feedback, no_inspection)
        gap_values = out[:, :, self.gaps]  # a copy
        self.with_rasters.draw(noise, out, feedback, inspect)
        out[:, :, self.gaps] = gap_values

    def moments(self, feedback: Feedback) -> Moments:
        """Return the exact moments within the gaps and outside them. The covariance across the seam is left out."""
        covered_moments = self.with_rasters.moments(feedback)
        covered_nodes = np.setdiff1d(np.flatnonzero(covered_moments.counted_nodes), self.gaps)
        gap_moments = self.without_rasters.moments(feedback)
        # Both lie on one grid, so a piece's own numbers for its nodes are those of the whole.
        pieces = [(covered_moments, covered_nodes, covered_nodes), (gap_moments, self.gaps, self.gaps)]
        return PiecedMoments(covered_moments.grid, pieces)


def prepare_chain(model: ChainModel, correlation: float | None, job: Job, feedback: Feedback) -> Simulation:
    """Solve the kriging systems of a chain, and of its fallback in the rasters' gaps, and return the simulation.

    `correlation` counts only for one variable without any raster. An accuracy report may ask for that, and then gets
    the moments under a random secondary with this correlation, which is 0 for `None`.
    """
    sampler = ChainSampler.of(model, job.settings, feedback)
    if len(model.links) > 1:
        feedback.used("EXTRA_FIELDS")  # so that it draws no warning of having had no effect
    designs = tuple(link_sampler.field.design for link_sampler in sampler.samplers_by_layer)

    if model.fallback is not None and model.gaps is not None:
        fallback = ChainSampler.of(model.fallback, job.settings, feedback.muted())
        filler = GapFiller(with_rasters=sampler, without_rasters=fallback, gaps=model.gaps)
        return Simulation(
            method="cosimulation",
            sampler=filler,
            summary=model.summary,
            designs=designs + tuple(link_sampler.field.design for link_sampler in fallback.samplers),
            moments=filler.moments,
            working_layers=2 + len(model.links),  # arrays of the box's size for each realization, besides its result
        )

    moments: Callable[[Feedback], Moments] = sampler.moments
    if len(model.links) == 1 and not model.has_rasters:
        feedback.used("CORRELATION")
        moments = partial(_moments_with_random_secondary, sampler.samplers[0], correlation or 0.0)
    return Simulation(method="cosimulation", sampler=sampler, summary=model.summary, designs=designs, moments=moments)


def _moments_with_random_secondary(sampler: SequentialSampler, correlation: float, feedback: Feedback) -> Moments:
    """Return the moments of Y = √(1 - ρ²) R + ρ Z and of Z, the case of Emery and Peláez (2011, Eq. 32).

    ρ is the `correlation`, and `sampler` draws the residual R. The secondary Z is an independent field with the same
    model, which is taken to be simulated without any error.
    """
    residual_moments = sampler.moments(feedback)
    mixing = np.array([[math.sqrt(1 - correlation**2), correlation], [0, 1]])
    return MixedMoments([residual_moments, FaultlessMoments(residual_moments)], mixing)
