"""Sequential Gaussian simulation of one variable: SGS, and GSGS-ν (Dimitrakopoulos and Luo, 2004)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..accuracy.moments import FieldMoments, Moments
from ..feedback import Feedback
from ..grid import Grid
from ..language import tr
from ..plan.design import Design, choose_design
from ..plan.noise import Noise
from ..samples import Sites, place
from ..settings import Settings
from ..simulation import Inspect, Simulation, Subject
from ..variable import Residuals, Variable, choose_variogram
from ..variogram.model import Variogram
from .field import GaussianField, describe
from .healing import Healing, node_by_node
from .local import LocalAnisotropy, Nonstationarity, Reader, isotropic_in_plan, local_drift
from .restoration import Drift, Restoration


@dataclass(frozen=True, eq=False)
class Job:
    """What all parts of one simulation share. `box` is the part of `grid` that is simulated."""

    grid: Grid
    box: Grid
    settings: Settings
    seed: int
    literal: bool = False  # use the general planner, which follows the papers to the letter


@dataclass(frozen=True, eq=False)
class SequentialSampler:
    """One conditioned field, with its drift and its way back to the data's units."""

    subject: Subject
    field: GaussianField
    data: np.ndarray  # (sites, 1)
    drift: Drift
    restoration: Restoration
    healing: Healing | None = None

    def scores(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect, data: np.ndarray | None = None) -> None:
        """Fill `out` `(realizations, nodes)` with scores, given the samples or other `data` at the same sites."""
        data = self.data if data is None else data
        if self.healing:
            self.healing.draw(self.field, noise, data, None, out, feedback)
        else:
            self.field.draw(noise, data, out, feedback)
        inspect(self.subject, out)
        self.drift.apply(out)

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        self.scores(noise, out[0], feedback, inspect)
        self.restoration.apply(out[0], feedback)

    def moments(self, feedback: Feedback) -> Moments:
        return FieldMoments.of(self.field, self.subject.variogram, self.data, self.drift.scale, feedback)


def place_samples(residuals: Residuals, job: Job, feedback: Feedback) -> Sites:
    sites = place(residuals.coordinates, job.box, job.settings.snap, residuals.error_variances)
    moved = np.count_nonzero(np.any(sites.coordinates != residuals.coordinates, axis=1))
    if moved and job.settings.snap:
        feedback.note(tr("{count} samples moved to the centres of their cells.").format(count=moved))
    return sites


def stationary_sampler(variable: Variable, drift: Drift, variogram: Variogram, job: Job, feedback: Feedback) -> SequentialSampler:
    """The sampler of a variable whose residuals from `drift` have `variogram`."""
    residuals = Residuals.of(variable, drift.sample_mean, drift.sample_scale)
    sites = place_samples(residuals, job, feedback)
    design = choose_design(variogram, job.box, len(sites), job.settings, job.literal)
    return _sampler(variable, drift, residuals, variogram, sites, design, job, feedback, None)


def _sampler(
    variable: Variable,
    drift: Drift,
    residuals: Residuals,
    variogram: Variogram,
    sites: Sites,
    design: Design,
    job: Job,
    feedback: Feedback,
    anisotropy: LocalAnisotropy | None,
) -> SequentialSampler:
    describe(design, len(sites), feedback)
    warps = anisotropy and partial(anisotropy.warps, dimensions=job.box.dimensions)
    field = GaussianField.prepare(design, job.box, sites, job.seed, feedback, warps)
    subject = Subject(variable.samples.name, variable, residuals, variogram, job.box)
    return SequentialSampler(subject, field, residuals.values[:, None], drift, Restoration.of(variable, sites))


def local_sampler(
    variable: Variable, own: int, given: Variogram | str | None, local: Nonstationarity, job: Job, feedback: Feedback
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
            tr("The residuals have a variance of {variance:.2f}, less than the sill of VARIOGRAM, so the histogram will be too wide. Leave VARIOGRAM out, or turn SELF_HEALING on.")
            .format(variance=variance)
        )

    settings, anisotropy, healing = job.settings, None, None
    if local.has_anisotropy:
        if settings.conditioning == "two-step":
            feedback.warn(tr("{name} has no effect with {other}.").format(name="CONDITIONING", other="AZIMUTH_RASTER, RATIO_RASTER"))
        anisotropy, settings = LocalAnisotropy.read(local, variogram, read), replace(settings, conditioning="direct")
    if local.self_healing and local.has_mean:
        settings = node_by_node(settings, "SELF_HEALING", feedback)
        wanted = variable.variance if own > 1 or variable.standard else variogram.sill
        healing = Healing(drift, variable.mean if own else float(np.mean(drift.mean)), wanted, by_mean=True)
    elif local.self_healing:
        feedback.warn(tr("{name} has no effect without {other}.").format(name="SELF_HEALING", other="MEAN_RASTER, TREND"))
    planned = isotropic_in_plan(variogram) if anisotropy else variogram
    sites = place_samples(residuals, job, feedback)
    design = choose_design(planned, job.box, len(sites), settings, job.literal or bool(anisotropy or healing))
    sampler = _sampler(variable, drift, residuals, variogram, sites, design, job, feedback, anisotropy)
    return replace(sampler, healing=healing, subject=replace(sampler.subject, variable=own_variable, residuals=own_residuals))


def caveat(local: Nonstationarity) -> str | None:
    """What the exact moments cannot cover under `local`."""
    if local.self_healing and local.has_mean:
        return tr("Self-healing is not linear, so its effect cannot be computed. The figures are for the same run without it.")
    if local.has_anisotropy:
        return tr("Varying anisotropy has no single model to compare with. The figures are for the same run with the variogram's own anisotropy.")
    if local.domains:
        return tr("The figures are for the rock type with the most cells, given its samples.")
    return None


def method_name(settings: Settings) -> str:
    return "sgs" if settings.group_size == 1 else "gsgs"


def prepare_sequential(
    variable: Variable, given: Variogram | str | None, local: Nonstationarity, job: Job, feedback: Feedback
) -> Simulation:
    count = len(variable.samples)
    sampler = local_sampler(variable, count, given, local, job, feedback)
    text, design = str(sampler.subject.variogram), sampler.field.design
    return Simulation(method_name(job.settings), sampler, (variable.samples.name,), text, count, design, sampler.moments, caveat(local))
