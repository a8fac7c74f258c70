"""Cosimulation by full cokriging of variables and rasters (Zanon, 2004, §5.1).

All variables are drawn at once, under a linear model of coregionalization, and are conditioned by cokriging. A
secondary raster counts as one more variable, which is drawn too. A large one is observed only at some of its cells, so
its draw misses some *detail* between them. That detail is then added to the variables by regression.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...base.feedback import Feedback
from ...fields.coregionalized import CoField
from ...fields.gaussian import note_how_drawn
from ...model.joint.full import FullModel
from ...model.placement import Restoration
from ...plan.noise import Noise, transpose_into
from ...variogram.residuals import Residuals
from ..simulation import Inspect, Simulation, Subject
from .full_moments import FullMoments, add_detail


@dataclass(frozen=True, eq=False)
class FullSampler:
    """The sampler of a `model` of full cokriging.

    `field` draws the Gaussian fields of all variables and rasters, less their means. For each variable, `subjects`
    has what the run report checks it against, and `restorations` has what transforms it back to the data's units.
    """

    model: FullModel
    field: CoField
    subjects: tuple[Subject, ...]
    restorations: tuple[Restoration, ...]

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        """Fill `out` `(variables, realizations, nodes)` with all variables, in their own units."""
        # Each realization has its own transforms, and so its own values of the fields at the samples. The field's
        # streams are branches of `noise`, so a branch of a branch is independent of them.
        model_noise = noise.branch(0)
        data, transforms = self.model.realize(lambda layer, rows: model_noise.branch(layer).columns(rows, feedback))
        fields = self.field.draw(noise, data, feedback)
        add_detail(fields, self.model.rasters, self.model.detail_slopes)
        for layer, values in enumerate(out):
            transpose_into(values, fields[layer].T)
            # The report sees the field before its mean is added.
            inspect(self.subjects[layer], values)
            values += np.float32(self.model.means[layer])
            self.restorations[layer].apply(values, feedback, transforms[layer])


def prepare_full(model: FullModel, feedback: Feedback) -> Simulation:
    """Solve the cokriging system and the kriging systems of the model's independent fields; return the simulation."""
    job = model.job
    field = CoField.prepare(model.parts, model.observed.sites, model.observed.observations, job, feedback)
    # `model.joint` lines up the variables by place, and its `places` are the distinct ones of all their samples.
    note_how_drawn(field.design, len(model.joint.places), job.settings, feedback)

    subjects = []
    restorations = []
    for layer, (variable, mean) in enumerate(zip(model.joint.variables, model.means)):
        subject = Subject(
            title=variable.samples.name,
            variable=variable,
            residuals=Residuals(variable.samples.coordinates, variable.scores - mean, variable.error_variances),
            variogram=model.coregionalization.direct(layer),
            grid=job.box,
            layer=layer,
        )
        subjects.append(subject)
        restorations.append(model.restoration(layer))
    return Simulation(
        method="cosimulation",
        sampler=FullSampler(model, field, tuple(subjects), tuple(restorations)),
        summary=model.summary,
        designs=(field.design,),
        moments=partial(FullMoments.of, model, field),
        working_layers=model.coregionalization.variables + 1,  # their sums, and the independent field being added
    )
