"""Drawing rock types one after another (Zanon, 2004, §3.5)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...fields.moments import Moments, PiecedMoments
from ...model.varying.domains import Patch
from ...model.varying.simulated_types import SimulatedTypes
from ...plan.noise import Noise
from ..simulation import Inspect
from .sampler import SequentialSampler


@dataclass(frozen=True, eq=False)
class DomainSampler:
    """Draws the types in turn. Values that cross a boundary are transformed again for the other side."""

    box: Grid
    patches: tuple[tuple[Patch, SequentialSampler], ...]
    simulated: SimulatedTypes | None = None

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        out.fill(np.nan)
        for patch, sampler in self.patches:
            own_noise = noise.branch(patch.code % 2**32)
            own = sampler.realize(own_noise, feedback)
            if len(patch.rim):
                own = patch.model.with_rim(own, out[0][:, patch.rim])
            values = np.empty((len(noise), sampler.field.grid.size), dtype=np.float32)
            sampler.scores(own_noise, own, values, feedback, inspect)
            sampler.restoration.apply(values, feedback, own.transforms)
            for target, source, index in zip(out[0], values, noise.realizations):
                kept = self._has_type(patch, index)
                target[patch.places[kept]] = source[patch.own_places[kept]]

    def _has_type(self, patch: Patch, realization: int) -> np.ndarray | slice:
        """Which of the patch's places."""
        if self.simulated is None:
            return slice(None)
        return self.simulated.nodes[realization].take(patch.places) == np.searchsorted(self.simulated.codes, patch.code)

    def moments(self, feedback: Feedback) -> Moments:
        if any(len(patch.rim) for patch, _ in self.patches):
            feedback.warn(
                tr("Across a soft boundary, η takes the cells that were drawn first on the other side as given.")
            )
        if self.simulated:
            feedback.note(tr("η is that of the grades within the first realization of the rock types."))
        kept = [(patch, sampler, self._has_type(patch, 0)) for patch, sampler in self.patches]
        pieces = [
            (sampler.moments(feedback), patch.places[own], patch.own_places[own])
            for patch, sampler, own in kept
            if len(patch.places[own])
        ]
        return PiecedMoments(self.box, pieces)
