"""Probability-field simulation, corrected or classic (Neufeld, Ortiz and Deutsch).

A field conditioned to zeros at the samples has the covariance of their Eq. 9. Divided by the kriging
standard deviation it has the correlation of Eq. 13, at any size and without a dense matrix.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.parallel import slices
from ...data.samples import Sites, no_sites
from ...data.settings import unpaired
from ...fields.gaussian import GaussianField, describe
from ...fields.moments import FieldMoments, Moments
from ...kriging.points import TWO_STEP_SAMPLES, krige_points
from ...kriging.two_step import TwoStep
from ...model.drift import Drift, Restoration
from ...model.job import Job, Reader, place_samples
from ...model.variable import Residuals, Variable, choose_variogram
from ...plan.design import choose_design
from ...plan.noise import Noise
from ...raster.reading import RasterSource, read_bands
from ...transform.analytic import Analytic
from ...transform.distribution import Distribution
from ...variogram.model import Variogram
from ..options import PField
from ..simulation import Inspect, Simulation, Subject, uninspected

PROBABILITY_LAYER = "probability"
_TAIL_SCORES = 4.0


@dataclass(frozen=True, eq=False)
class _Quantiles:
    """Quantiles `(levels, nodes)` at rising normal `scores`, joined by lines that go on into the tails."""

    scores: np.ndarray
    values: np.ndarray

    def apply(self, field: np.ndarray) -> None:
        for nodes in slices(field.shape[1], 1 + 65_536 // len(field)):
            scores = np.clip(field[:, nodes], min(-_TAIL_SCORES, self.scores[0]), max(_TAIL_SCORES, self.scores[-1]))
            below = np.zeros(scores.shape, dtype=np.intp)
            for level in self.scores[1:-1]:
                below += scores >= level
            share = (scores - self.scores.take(below)) / np.diff(self.scores).take(below)
            below = below * field.shape[1] + np.arange(nodes.start, nodes.stop)
            low, high = self.values.take(below), self.values.take(below + field.shape[1])
            field[:, nodes] = low + share * (high - low)


@dataclass(frozen=True, eq=False)
class PFieldSampler:
    """Draws the field, scales it to a variance of 1, and reads each cell's distribution at it."""

    subject: Subject
    field: GaussianField
    inverse_std: np.ndarray | float
    kriged: Drift  # about the simple-kriging mean
    mean: float
    local: Drift | _Quantiles | None
    restoration: Restoration

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        self.field.draw(noise, np.zeros((len(self.field.sites), 1)), out[0], feedback)
        Drift(scale=self.inverse_std).apply(out[0])
        if len(out) > 1:
            ndtr(out[0], out=out[1])
        if self.local is None:
            self.kriged.apply(out[0])
            inspect(self.subject, out[0])
            Drift.constant(self.mean).apply(out[0])
        else:
            if inspect is not uninspected:
                scores = out[0].copy()
                self.kriged.apply(scores)
                inspect(self.subject, scores)
            self.local.apply(out[0])
        self.restoration.apply(out[0], feedback)


def prepare_pfield(
    variable: Variable,
    given: Variogram | str | None,
    distribution: Distribution,
    local: PField,
    job: Job,
    feedback: Feedback,
) -> Simulation:
    corrected, keep_probabilities = local.corrected, local.keep_probabilities
    distributions, transform = _read_local(local, variable, distribution, job, feedback)
    residuals = Residuals.of(variable, variable.mean)
    variogram = choose_variogram(given, variable, residuals, job.settings, feedback)
    sites = place_samples(residuals, job, feedback)
    conditioned = sites if corrected else no_sites(job.box)
    if not corrected and job.settings.path == "outward":
        feedback.ignored("PATH = 5", "CORRECTED", without=True)
        job = replace(job, settings=replace(job.settings, path="midpoint"))
    design = choose_design(variogram, job.box, len(conditioned), job.settings, job.general)
    describe(design, len(conditioned), feedback)
    field = GaussianField.prepare(design, job.box, conditioned, job.seed, feedback)
    inverse_std: np.ndarray | float = variogram.sill**-0.5
    if corrected and distributions is None and not keep_probabilities:
        # Dividing by the standard deviation and multiplying by it again cancel, so it is not needed.
        inverse_std, kriged = 1.0, Drift(field.mean(residuals.values[:, None], feedback)[:, 0].astype(np.float32))
    else:
        kriged = _krige(variogram, sites, residuals.values, field, job, feedback)
        if corrected:
            inverse_std = np.divide(
                1, kriged.scale, out=np.zeros(job.box.size, np.float32), where=np.greater(kriged.scale, 0)
            )
    if not corrected and len(sites):
        feedback.warn(
            tr("The classic p-field is too smooth near the samples, so its variogram is too low. Turn CORRECTED on.")
        )
    subject = Subject(variable.samples.name, variable, residuals, variogram, job.box)
    restoration = replace(Restoration.of(variable, sites), transform=transform or variable.transform)
    sampler = PFieldSampler(subject, field, inverse_std, kriged, variable.mean, distributions, restoration)

    def moments(feedback: Feedback) -> Moments:
        if distributions is not None:
            feedback.note(tr("η is that of the probability field, applied to the distributions that kriging gives."))
        found = FieldMoments.of(field, variogram, residuals.values[:, None], 1.0, feedback, sites)
        return found if corrected else found.rescaled(np.multiply(kriged.scale, inverse_std))

    layers = (variable.samples.name, PROBABILITY_LAYER)[: 1 + keep_probabilities]
    return Simulation(
        "pfield", sampler, layers, str(variogram), len(sites), design, moments, described={"corrected": corrected}
    )


def _krige(
    variogram: Variogram, sites: Sites, values: np.ndarray, field: GaussianField, job: Job, feedback: Feedback
) -> Drift:
    """The kriging estimate and standard deviation at every node."""
    grid, settings = job.box, job.settings
    mean, variance = np.zeros((1, grid.size, 1)), np.full(grid.size, variogram.sill)
    pointwise = np.flatnonzero(grid.active()) if len(sites) > TWO_STEP_SAMPLES else sites.nodes[sites.nodes >= 0]
    if 0 < len(sites) <= TWO_STEP_SAMPLES:
        outer = field.design.outer_nugget
        two_step = field.two_step or TwoStep.single(
            grid, field.design.inner, sites, outer + sites.error_variances, settings, feedback
        )
        two_step.add_kriged(values[:, None], mean, feedback)
        variance = two_step.variances(feedback) + outer
        pointwise = np.setdiff1d(pointwise, sites.nodes[sites.exact])
    if len(pointwise):
        mean[0, pointwise, 0], variance[pointwise] = krige_points(
            variogram,
            sites.coordinates,
            values,
            sites.error_variances,
            grid.coordinates(pointwise),
            settings.ordinary,
            settings.threads,
            feedback,
        )
    mean[0, sites.nodes[sites.exact], 0], variance[sites.nodes[sites.exact]] = values[sites.exact], 0
    return Drift(mean.ravel().astype(np.float32), scale=np.sqrt(variance).astype(np.float32))


def _read_local(
    local: PField, variable: Variable, distribution: Distribution, job: Job, feedback: Feedback
) -> tuple[Drift | _Quantiles | None, Analytic | None]:
    """The user's distributions, and the transform that bounds them; or nothing, if they come from kriging."""
    bounds = Analytic(False, distribution.minimum, distribution.maximum)
    if local.quantiles is not None:
        if local.mean is not None or local.std is not None:
            raise InputError(tr("Give either LOCAL_QUANTILES, or LOCAL_MEAN and LOCAL_STD, not both."))
        quantiles = _read_quantiles(local.quantiles, local.probabilities, job, feedback)
        if bounds.minimum is None and not np.any(quantiles.values < 0) and not np.any(variable.samples.values < 0):
            bounds = replace(bounds, minimum=0.0)
        return quantiles, bounds
    if local.probabilities is not None:
        feedback.ignored("LOCAL_PROBABILITIES", "LOCAL_QUANTILES", without=True)
    if local.mean is None and local.std is None:
        return None, None
    if local.mean is None or local.std is None:
        raise unpaired("LOCAL_MEAN", "LOCAL_STD")
    read = Reader(job.grid, job.box, variable.samples.coordinates[:0], feedback)
    mean, std = read(local.mean, "LOCAL_MEAN").nodes, read(local.std, "LOCAL_STD").nodes
    if np.any(std < 0):
        raise InputError(tr("{name} holds negative numbers. Use zero or more.").format(name="LOCAL_STD"))
    _count_gaps(np.isnan(mean + std), job, feedback)
    if distribution.transform != "log":
        feedback.note(tr("Each cell's distribution is normal, with the mean and standard deviation of the rasters."))
        return Drift(mean, scale=std), bounds
    if np.any(mean <= 0):
        raise InputError(tr("LOCAL_MEAN must be above zero for lognormal distributions. Set TRANSFORM to none."))
    feedback.note(tr("Each cell's distribution is lognormal, with the mean and standard deviation of the rasters."))
    variance = np.log1p((std / mean) ** 2)
    return Drift(np.log(mean) - variance / 2, scale=np.sqrt(variance)), replace(bounds, logarithm=True)


def _read_quantiles(
    source: RasterSource, probabilities: Sequence[float] | None, job: Job, feedback: Feedback
) -> _Quantiles:
    if isinstance(source, np.ndarray):
        values = job.grid.cut(read_bands(source, job.grid, "LOCAL_QUANTILES", None), job.box)
    else:
        values = read_bands(source, job.box, "LOCAL_QUANTILES", None)
    levels = np.array([] if probabilities is None else probabilities, dtype=float)
    levels = levels / 100 if np.any(levels > 1) else levels
    if (
        len(levels) < 2
        or len(values) != len(levels) * job.box.levels
        or np.any(np.diff(levels) <= 0)
        or not 0 <= levels[0] < levels[-1] <= 1
    ):
        raise InputError(
            tr(
                "LOCAL_QUANTILES has {count} quantiles. Give as many LOCAL_PROBABILITIES, at least two and rising, "
                "such as '10,50,90'."
            ).format(count=len(values) // job.box.levels)
        )
    values = values.reshape(len(levels), -1)
    gaps = ~np.isfinite(values).all(axis=0)
    if gaps.all():
        raise InputError(
            tr("{name} has no value anywhere on the grid. Check its extent and its CRS.").format(name="LOCAL_QUANTILES")
        )
    _count_gaps(gaps, job, feedback)
    crossing = np.count_nonzero(np.any(np.diff(values, axis=0) < 0, axis=0))
    if crossing:
        feedback.warn(tr("The quantiles of {count} cells cross each other, and were sorted.").format(count=crossing))
        values = np.sort(values, axis=0)
    values[:, gaps] = np.nan
    scores = np.clip(ndtri(levels), -_TAIL_SCORES - 1, _TAIL_SCORES + 1)
    return _Quantiles(scores.astype(np.float32), np.ascontiguousarray(values))


def _count_gaps(gaps: np.ndarray, job: Job, feedback: Feedback) -> None:
    count = np.count_nonzero(gaps & job.box.active().ravel())
    if count:
        feedback.warn(tr("{count} cells have no local distribution, and are left empty.").format(count=count))
