"""Drawing rock types one after another (Zanon, 2004, §3.5)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...fields.moments import Moments, PiecedMoments
from ...model.varying.domains import Patch
from ...plan.noise import Noise
from ..simulation import Inspect
from .sampler import SequentialSampler


@dataclass(frozen=True, eq=False)
class DomainSampler:
    """Draws the types in turn. Values that cross a boundary are transformed again for the other side."""

    box: Grid
    patches: tuple[tuple[Patch, SequentialSampler], ...]

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        out.fill(np.nan)
        for patch, sampler in self.patches:
            data, rim = sampler.data, slice(len(sampler.data) - len(patch.rim), None)
            if len(patch.rim):
                drift, data = patch.model.drift, np.repeat(data, len(noise), axis=1)
                mean, scale = (part.at_samples(len(data))[rim, None] for part in (drift.mean, drift.scale))
                data[rim] = (sampler.restoration.transform.forward(out[0][:, patch.rim].T) - mean) / scale
            values = np.empty((len(noise), sampler.field.grid.size), dtype=np.float32)
            sampler.scores(noise.branch(patch.code % 2**32), values, feedback, inspect, data)
            sampler.restoration.apply(values, feedback)
            for target, source in zip(out[0], values):
                target[patch.places] = source[patch.own_places]

    def moments(self, feedback: Feedback) -> Moments:
        if any(len(patch.rim) for patch, _ in self.patches):
            feedback.warn(
                tr("Across a soft boundary, η takes the cells that were drawn first on the other side as given.")
            )
        pieces = [(sampler.moments(feedback), patch.places, patch.own_places) for patch, sampler in self.patches]
        return PiecedMoments(self.box, pieces)
