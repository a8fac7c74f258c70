"""Cosimulation by full cokriging of fields and rasters (Zanon, 2004, §5.1)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...base.feedback import Feedback
from ...fields.coregionalized import CoField
from ...fields.gaussian import describe
from ...model.joint.full import FullModel
from ...model.placement import Restoration
from ...plan.noise import Noise, transpose_into
from ...variogram.residuals import Residuals
from ..simulation import Inspect, Simulation, Subject
from .full_moments import FullMoments, add_detail


@dataclass(frozen=True, eq=False)
class FullSampler:
    model: FullModel
    field: CoField
    subjects: tuple[Subject, ...]
    restorations: tuple[Restoration, ...]

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        # The field's own streams are branches of `noise`, so no branch of a branch is among them.
        data, transforms = self.model.realize(lambda layer, rows: noise.branch(0).branch(layer).columns(rows, feedback))
        state = self.field.draw(noise, data, feedback)
        add_detail(state, self.model.rasters, self.model.slopes)
        for layer, scores in enumerate(out):
            transpose_into(scores, state[layer].T)
            inspect(self.subjects[layer], scores)
            scores += np.float32(self.model.means[layer])
            self.restorations[layer].apply(scores, feedback, transforms[layer])


def prepare_full(model: FullModel, feedback: Feedback) -> Simulation:
    job, joint, observed = model.job, model.joint, model.observed
    field = CoField.prepare(model.parts, observed.sites, observed.observations, job, feedback)
    describe(field.design, len(joint.places), job.settings, feedback)
    subjects = []
    for layer, (variable, mean) in enumerate(zip(joint.variables, model.means)):
        residuals = Residuals(variable.samples.coordinates, variable.scores - mean, variable.error_variances)
        variogram = model.coregionalization.direct(layer)
        subjects.append(Subject(variable.samples.name, variable, residuals, variogram, job.box, layer))
    sampler = FullSampler(model, field, tuple(subjects), tuple(map(model.restoration, range(len(subjects)))))
    moments, working = partial(FullMoments.of, model, field), model.coregionalization.variables + 1
    return Simulation("cosimulation", sampler, model.summary, (field.design,), moments, working)
