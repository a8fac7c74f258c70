"""Sequential Gaussian simulation of one variable: SGS, and GSGS-ν (Dimitrakopoulos and Luo, 2004)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.settings import Settings
from ...fields.gaussian import GaussianField, describe
from ...fields.moments import FieldMoments, Moments
from ...model.anisotropy import LocalAnisotropy, isotropic_in_plan
from ...model.drift import Drift, Restoration
from ...model.job import Job, Reader, place_samples
from ...model.local import local_drift
from ...model.variable import Residuals, Variable, choose_variogram
from ...plan.design import choose_design
from ...plan.noise import Noise
from ...variogram.model import Variogram
from ..options import GSGS, has_anisotropy, has_mean
from ..simulation import Inspect, Simulation, Subject
from .healing import Healing, node_by_node


@dataclass(frozen=True, eq=False)
class SequentialSampler:
    """One conditioned field, with its drift and its way back to the data's units."""

    subject: Subject
    field: GaussianField
    data: np.ndarray  # (sites, 1)
    drift: Drift
    restoration: Restoration
    healing: Healing | None = None
    shift: np.ndarray | None = None  # a collocated secondary's pull on each node, in units of that node's noise

    def scores(
        self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect, data: np.ndarray | None = None
    ) -> None:
        """Fill `out` `(realizations, nodes)` with scores, given the samples or other `data` at the same sites."""
        data = self.data if data is None else data
        if self.healing:
            self.healing.draw(self.field, noise, data, self.shift, out, feedback)
        else:
            self.field.draw(noise, data, out, feedback, self.shift)
        inspect(self.subject, out)
        self.drift.apply(out)

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        self.scores(noise, out[0], feedback, inspect)
        self.restoration.apply(out[0], feedback)

    def moments(self, feedback: Feedback) -> Moments:
        return FieldMoments.of(self.field, self.subject.variogram, self.data, self.drift.scale, feedback)


def build_sampler(
    subject: Subject,
    variable: Variable,
    residuals: Residuals,
    drift: Drift,
    job: Job,
    feedback: Feedback,
    anisotropy: LocalAnisotropy | None = None,
) -> SequentialSampler:
    """The sampler of `subject`'s variogram, conditioned on the `residuals` of `variable` from `drift`."""
    sites = place_samples(residuals, job, feedback)
    planned = isotropic_in_plan(subject.variogram) if anisotropy else subject.variogram
    design = choose_design(planned, job.box, len(sites), job.settings, job.general, local=bool(anisotropy))
    describe(design, len(sites), feedback)
    warps = partial(anisotropy.warps, dimensions=job.box.dimensions) if anisotropy else None
    field = GaussianField.prepare(design, job.box, sites, job.seed, feedback, warps)
    return SequentialSampler(subject, field, residuals.values[:, None], drift, Restoration.of(variable, sites))


def local_sampler(
    variable: Variable, own: int, given: Variogram | str | None, local: GSGS, job: Job, feedback: Feedback
) -> SequentialSampler:
    """The sampler under `local`, but for its domains. Samples after the first `own` only condition."""
    read = Reader(job.grid, job.box, variable.samples.coordinates, feedback)
    drift = local_drift(variable, own, local, read)
    residuals = Residuals.of(variable, drift.sample_mean, drift.sample_scale)
    own_variable, own_residuals = variable.first(own), residuals.first(own)
    variance = None
    if variable.standard and (np.ndim(drift.mean) or np.ndim(drift.scale)) and own > 1:
        variance = float(np.average(own_residuals.values**2, weights=own_variable.weights))
    variogram = choose_variogram(given, own_variable, own_residuals, job.settings, feedback, variance)
    if variance is not None and variogram.sill > variance + 0.2 and given is not None and not local.self_healing:
        feedback.warn(
            tr(
                "The residuals have a variance of {variance:.2f}, less than the sill of VARIOGRAM, so the histogram "
                "will be too wide. Leave VARIOGRAM out, or turn SELF_HEALING on."
            ).format(variance=variance)
        )

    settings, anisotropy, healing = job.settings, None, None
    if has_anisotropy(local):
        if settings.conditioning == "two-step":
            feedback.ignored("CONDITIONING", "AZIMUTH_RASTER, RATIO_RASTER")
        anisotropy, settings = LocalAnisotropy.read(local, variogram, read), replace(settings, conditioning="direct")
    if local.self_healing and has_mean(local):
        settings = node_by_node(settings, "SELF_HEALING", feedback)
        wanted = variable.variance if own > 1 or variable.standard else variogram.sill
        healing = Healing(drift, variable.mean if own else float(np.mean(drift.mean)), wanted, by_mean=True)
    elif local.self_healing:
        feedback.ignored("SELF_HEALING", "MEAN_RASTER, TREND", without=True)
    subject = Subject(variable.samples.name, own_variable, own_residuals, variogram, job.box)
    job = replace(job, settings=settings, general=job.general or bool(anisotropy or healing))
    return replace(build_sampler(subject, variable, residuals, drift, job, feedback, anisotropy), healing=healing)


def method_name(settings: Settings) -> str:
    return "sgs" if settings.group_size == 1 else "gsgs"


def prepare_sequential(
    variable: Variable, given: Variogram | str | None, local: GSGS, job: Job, feedback: Feedback
) -> Simulation:
    count = len(variable.samples)
    sampler = local_sampler(variable, count, given, local, job, feedback)
    text, design = str(sampler.subject.variogram), sampler.field.design
    return Simulation(
        method_name(job.settings), sampler, (variable.samples.name,), text, count, design, sampler.moments
    )
