"""Drawing the realizations of one field model. Every method is made of these, or like them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...base.feedback import Feedback
from ...data.settings import Settings
from ...fields.gaussian import GaussianField, describe
from ...fields.moments import FieldMoments, Moments
from ...model.placement import Restoration
from ...model.single import FieldModel, Realized
from ...plan.design import choose_design
from ...plan.noise import Noise
from ..simulation import Inspect, Subject
from .healing import Healing

MODEL_STREAM = 3  # the field takes the branches before it


@dataclass(frozen=True, eq=False)
class SequentialSampler:
    """One conditioned field, with its drift and its way back to the data's units."""

    model: FieldModel
    subject: Subject
    field: GaussianField
    data: np.ndarray  # (sites, 1)
    restoration: Restoration
    healing: Healing | None = None
    shift: np.ndarray | None = None  # a collocated secondary's pull on each node, in units of that node's noise

    @classmethod
    def of(cls, model: FieldModel, asked: Settings, feedback: Feedback, layer: int = 0) -> SequentialSampler:
        """Plan the field under the model's own settings, which may have overruled those `asked` for."""
        job, frames, warps = model.job, model.frames, None
        if frames is not None:
            job = replace(job.with_settings(conditioning="direct"), general=True)
            warps = partial(frames.at, job=job)
        design = choose_design(model.planned, job.box, len(model.sites), job.settings, job.general, bool(frames))
        field = GaussianField.prepare(design, job.box, model.sites, job.seed, feedback, warps, model.whole_factor)
        describe(field.design, len(model.sites), asked, feedback)
        return cls(model, Subject.of(model, layer), field, model.data, model.restoration)

    def realize(self, noise: Noise, feedback: Feedback) -> Realized:
        """Each realization's own transform, trend and data."""
        return self.model.realize(lambda rows: noise.branch(MODEL_STREAM).columns(rows, feedback))

    def scores(self, noise: Noise, own: Realized, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        """Fill `out` `(realizations, nodes)` with scores."""
        if self.healing:
            self.healing.draw(self.field, noise, own.data, self.shift, out, feedback)
        else:
            self.field.draw(noise, own.data, out, feedback, self.shift)
        inspect(self.subject, out)
        self.model.drift.apply(out, own.errors)

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        own = self.realize(noise, feedback)
        self.scores(noise, own, out[0], feedback, inspect)
        self.restoration.apply(out[0], feedback, own.transforms)

    def moments(self, feedback: Feedback) -> Moments:
        return FieldMoments.of(self.field, self.model, feedback)
