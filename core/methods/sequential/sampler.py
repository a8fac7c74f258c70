"""Drawing the realizations of one variable from one Gaussian field. The other samplers use this one, or are like it.

A realization is made in three steps.

1. It draws what the samples leave uncertain in the model: its transform, its trend, and its *data*, which are the
   field's values at the *sites* (the places of the samples).
2. The field is drawn at all nodes, given those data. The *drift* (the local mean and scale) turns it into *scores*,
   which are the variable's transformed values.
3. The scores are transformed back to the data's units.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...base.feedback import Feedback
from ...data.settings import Settings
from ...fields.gaussian import GaussianField, note_how_drawn
from ...fields.moments import FieldMoments, Moments
from ...model.placement import Restoration
from ...model.single import FieldModel, Realized
from ...plan.design import choose_design
from ...plan.noise import Noise
from ..simulation import Inspect, Subject
from .healing import Healing

_MODEL_STREAM = 3  # the branch of the noise that `realize_model` takes; a Gaussian field takes 0, 1 and 2


def realize_model(model: FieldModel, noise: Noise, feedback: Feedback) -> Realized:
    """Draw each realization's own transform, trend and data, independently of a field with the same `noise`."""
    return model.realize(lambda rows: noise.branch(_MODEL_STREAM).columns(rows, feedback))


@dataclass(frozen=True, eq=False)
class SequentialSampler:
    """The sampler of one variable.

    Attributes
    ----------
    model
        The variable's transform, drift, variogram and sites.
    subject
        What the run report checks the field against.
    field
        The conditioned Gaussian field, ready to be drawn.
    data
        `(sites, 1)`, the field's values at the sites under a typical transform.
    restoration
        What transforms the scores back, and keeps the samples' values exact in their cells.
    healing
        If given, it draws the field instead, and holds its variance down.
    shift
        `(nodes,)`, what is added to each node's standard normal noise. It is the pull of the secondary raster under
        strictly collocated cokriging, and otherwise `None`.
    """

    model: FieldModel
    subject: Subject
    field: GaussianField
    data: np.ndarray
    restoration: Restoration
    healing: Healing | None = None
    shift: np.ndarray | None = None

    @classmethod
    def of(cls, model: FieldModel, user_settings: Settings, feedback: Feedback, layer: int = 0) -> SequentialSampler:
        """Solve the field's kriging systems, and say in the log how it will be drawn.

        The settings of the model's own job decide that. They may have overruled some of the `user_settings`, which
        serve only to warn of those. `layer` is the variable's number among those of the simulation.
        """
        job = model.job
        frames = model.frames  # under varying anisotropy, a matrix for each place that turns and stretches offsets
        warps = None
        if frames is not None:
            # Each node then needs its own kriging system, with the samples in it.
            job = replace(job.with_settings(conditioning="direct"), general=True)
            warps = partial(frames.at_places, job=job)
        design = choose_design(
            model.framed_variogram, job.box, len(model.sites), job.settings, job.general, bool(frames)
        )
        # `whole_factor` is a factor of the sites' covariance that the trend's estimate has left, or `None`.
        field = GaussianField.prepare(design, job.box, model.sites, job.seed, feedback, warps, model.whole_factor)
        note_how_drawn(field.design, len(model.sites), user_settings, feedback)
        return cls(
            model=model, subject=Subject.of(model, layer), field=field, data=model.data, restoration=model.restoration
        )

    def draw_scores(
        self, noise: Noise, realized: Realized, out: np.ndarray, feedback: Feedback, inspect: Inspect
    ) -> None:
        """Fill `out` `(realizations, nodes)` with scores, given the data and the trend that each has `realized`."""
        if self.healing:
            self.healing.draw(self.field, noise, realized.data, self.shift, out, feedback)
        else:
            self.field.draw(noise, realized.data, out, feedback, self.shift)
        inspect(self.subject, out)
        self.model.drift.apply(out, realized.errors)  # the errors of each realization's coefficients of the trend

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        """Fill `out` `(1, realizations, nodes)` with values in the data's units."""
        realized = realize_model(self.model, noise, feedback)
        self.draw_scores(noise, realized, out[0], feedback, inspect)
        self.restoration.apply(out[0], feedback, realized.transforms)

    def moments(self, feedback: Feedback) -> Moments:
        """Return the exact mean and covariance of the scores, beside the model's. They ignore `healing` and `shift`."""
        return FieldMoments.of(self.field, self.model, feedback)
