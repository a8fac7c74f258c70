"""Choosing the kind of cosimulation, and doing without the secondary where it has no value."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.samples import Samples
from ...data.settings import cokriging_labels
from ...model.job import Job
from ...model.joint.table import Joint, prepare_variables
from ...plan.noise import Noise
from ...transform.distribution import Distribution
from ...variogram.model import Coregionalization, Variogram
from ...variogram.text import as_model, as_variogram
from ..options import Cosimulation
from ..simulation import Inspect, Sampler, Simulation, uninspected
from .chain import prepare_chain
from .full import MOST_OBSERVATIONS, observation_count, prepare_full
from .strict import prepare_strict


@dataclass(frozen=True, eq=False)
class GapFiller:
    """Takes `cells` from a simulation without the rasters. Both use the same noise, which softens the seam."""

    main: Sampler
    spare: Sampler
    cells: np.ndarray

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        self.spare.draw(noise, out, feedback, uninspected)
        filling = out[:, :, self.cells]
        self.main.draw(noise, out, feedback, inspect)
        out[:, :, self.cells] = filling


def prepare_cosimulation(
    samples: Samples | None,
    given: Variogram | Coregionalization | str | None,
    distribution: Distribution,
    method: Cosimulation,
    job: Job,
    feedback: Feedback,
) -> Simulation:
    model = as_model(given)
    matrices = isinstance(model, Coregionalization) and model.variables > 1
    kind = method.cokriging
    if kind == "automatic":
        kind = "full" if matrices or len(method.extra) else "multi-collocated"
    method = _without_unused(method, kind, feedback)
    everyone = [samples, *method.extra]
    if samples is None and isinstance(model, Coregionalization):
        everyone += [None] * (model.variables - len(everyone) - len(method.secondary))
    joint = Joint.of(prepare_variables(everyone, distribution, job, feedback), method.secondary, job, feedback)
    if (
        method.cokriging == "automatic"
        and kind == "full"
        and not matrices
        and observation_count(joint) > MOST_OBSERVATIONS
    ):
        kind = "multi-collocated"
        feedback.note(
            tr("There are too many samples for full cokriging, so the variables are drawn one after another.")
        )
    feedback.note(tr("Cokriging: {kind}.").format(kind=cokriging_labels()[kind].lower()))
    if kind == "full":
        if len(everyone) + len(method.secondary) < 2:
            raise nothing_to_cosimulate()
        simulation = prepare_full(
            joint, model if matrices or model is None else as_variogram(model), method, job, feedback
        )
    else:
        single = None if model is None else as_variogram(model)
        if kind == "strictly-collocated":
            simulation = prepare_strict(joint, single, method, job, feedback)
        else:
            simulation = _chain_with_gaps_filled(joint, single, method, kind == "stepwise", job, feedback)
    return replace(simulation, described={"cokriging": kind, "correlation": simulation.correlation})


def nothing_to_cosimulate() -> InputError:
    return InputError(tr("Cosimulation needs a second variable. Give SECONDARY rasters or EXTRA_FIELDS."))


def _without_unused(method: Cosimulation, kind: str, feedback: Feedback) -> Cosimulation:
    collocated = kind in ("multi-collocated", "strictly-collocated") and (
        len(method.secondary) or not len(method.extra)
    )
    unused = {
        "SELF_HEALING": method.self_healing and kind != "strictly-collocated",
        "EXTRA_FIELDS": len(method.extra) and kind == "strictly-collocated",
        "CORRELATION": method.correlation is not None and not collocated and kind != "full",
        "CORRELATION_RASTER": method.correlation_raster is not None and not collocated,
    }
    for name in (name for name, ignored in unused.items() if ignored):
        feedback.ignored(name, f"COKRIGING = {cokriging_labels()[kind]}")
    if unused["EXTRA_FIELDS"] and not len(method.secondary):
        raise InputError(
            tr("Strictly collocated cokriging needs a SECONDARY raster. Give one, or choose another COKRIGING.")
        )
    return replace(method, extra=()) if unused["EXTRA_FIELDS"] else method


def _chain_with_gaps_filled(
    joint: Joint, given: Variogram | None, method: Cosimulation, stepwise: bool, job: Job, feedback: Feedback
) -> Simulation:
    simulation = prepare_chain(joint, given, method, stepwise, job, feedback)
    if not joint.secondaries:
        return simulation
    gaps = np.flatnonzero(np.all([np.isnan(s.nodes) for s in joint.secondaries], axis=0) & job.box.active().ravel())
    if not len(gaps):
        return simulation
    alone = prepare_chain(replace(joint, secondaries=()), given, method, stepwise, job, feedback.muted())
    feedback.note(
        tr("{count} cells have no secondary value, and are simulated without it, with the variogram {model}.").format(
            count=len(gaps), model=alone.variogram
        )
    )
    if given is None:
        feedback.warn(
            tr(
                "VARIOGRAM_USED describes only the cells with a secondary value, so feeding it back changes the "
                "others. Use the secondary as TEMPLATE to leave them out."
            )
        )
    return replace(
        simulation, sampler=GapFiller(simulation.sampler, alone.sampler, gaps), working_layers=2 + len(joint.names)
    )
