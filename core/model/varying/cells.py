"""A distribution for each cell, given by rasters from another model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.parallel import slices
from ...data.settings import unpaired
from ...raster.reading import RasterSource, level_bands_of, opened, read_bands
from ...transform.analytic import Analytic
from ...variogram.fitting.automatic import FEWEST_SAMPLES
from ...variogram.residuals import signal_variance
from ..base import Summary
from ..drift import Drift
from ..errors import ErrorField
from ..job import Job
from ..prediction import Prediction
from ..single import FieldModel
from ..surface import Reader, Surface
from ..variable import Variable
from ..variograms import checked_variogram, choose_variogram

_TAIL_SCORES = 4.0
# The spread of the samples' standardized residuals, which should be 1, beyond which the rasters are in doubt.
_FITTED_TO_THE_SAMPLES, _TOO_NARROW = 0.4, 2.0


@dataclass(frozen=True, eq=False)
class Quantiles:
    """Quantiles `(levels, nodes)` at rising normal `scores`, joined by lines that go on into the tails."""

    scores: np.ndarray
    values: np.ndarray

    def apply(self, field: np.ndarray) -> None:
        """Read each node's distribution at standard normal `(realizations, nodes)`, in place."""
        for nodes in slices(field.shape[1], 1 + 65_536 // len(field)):
            scores = np.clip(field[:, nodes], min(-_TAIL_SCORES, self.scores[0]), max(_TAIL_SCORES, self.scores[-1]))
            below = np.zeros(scores.shape, dtype=np.intp)
            for level in self.scores[1:-1]:
                below += scores >= level
            share = (scores - self.scores.take(below)) / np.diff(self.scores).take(below)
            below = below * field.shape[1] + np.arange(nodes.start, nodes.stop)
            low, high = self.values.take(below), self.values.take(below + field.shape[1])
            field[:, nodes] = low + share * (high - low)

    def about(self, values: np.ndarray, cells: np.ndarray) -> Drift:
        """For each value, the mean and the scale of the line that it falls on in its cell; NaN outside the grid."""
        own = np.where(cells >= 0, self.values[:, cells], np.nan).astype(float)
        below, each = np.sum(values >= own[1:-1], axis=0), np.arange(len(values))
        slopes = (own[below + 1, each] - own[below, each]) / np.diff(self.scores)[below]
        unused = np.empty(0)
        return Drift(
            Surface(unused, own[below, each] - slopes * self.scores[below], unused), Surface(unused, slopes, unused)
        )


@dataclass(frozen=True, eq=False)
class CellModel:
    """A `field` that is scaled to standard normal values, at which the `local` distributions are read.

    Without those, each cell's distribution is the field's own, from kriging.
    """

    field: FieldModel
    local: Drift | Quantiles | None = None

    @property
    def summary(self) -> Summary:
        return self.field.summary

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        if self.local is not None:
            raise InputError(tr("The rasters already give each cell's distribution. Leave them out, or simulate."))
        return self.field.predict(places, feedback)

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        return self.field.error_fields(places, feedback)


@dataclass(frozen=True, eq=False)
class CellRasters:
    """`PField` explains each."""

    mean: RasterSource | None
    std: RasterSource | None
    quantiles: RasterSource | None
    probabilities: Sequence[float] | None


def cell_model(rasters: CellRasters, job: Job, feedback: Feedback) -> CellModel:
    kriged = rasters.quantiles is None and rasters.mean is None and rasters.std is None
    distribution = job.distribution if kriged else replace(job.distribution, fixed=True)
    variable = Variable.of(job.samples, job.grid, distribution, job.settings.mean, feedback)
    given = job.given.main(feedback)
    if kriged:
        return CellModel(FieldModel.stationary(variable, given, job, feedback))
    variable = variable.settled(feedback)
    samples = variable.samples
    local, transform = _read_local(rasters, variable, job, feedback)
    scores = transform.forward(samples.values)
    about = local.about(scores, job.box.locate(samples.coordinates)) if isinstance(local, Quantiles) else local
    usable = np.isfinite(about.mean.samples) & (about.scale.samples > 0)
    scale = np.where(usable, about.scale.samples, np.inf)
    standardized = np.clip(np.nan_to_num(scores - about.mean.samples) / scale, -_TAIL_SCORES - 1, _TAIL_SCORES + 1)
    errors = transform.errors_in_scores(variable.observations)[1]
    # An inexact sample whose cell has no spread stays inexact.
    errors = np.where(usable, errors / scale**2, errors > 0)
    spread = float(np.sqrt(np.mean(standardized[usable] ** 2))) if usable.any() else 0.0
    if spread < _FITTED_TO_THE_SAMPLES or usable.sum() < (FEWEST_SAMPLES if given is None else 1):
        if given is None and len(samples):
            feedback.warn(
                tr(
                    "The samples say little of the rasters' errors, probably since the rasters were made from them. "
                    "The variogram is that of the samples themselves, which suits rasters from kriging. For others, "
                    "give the VARIOGRAM of their cross-validation errors."
                )
            )
        field = FieldModel.stationary(variable, given, job, feedback)
        return CellModel(replace(field, variable=replace(variable, transform=transform)), local)
    if spread > _TOO_NARROW:
        feedback.warn(
            tr(
                "The samples lie {spread:.1f} standard deviations from the local distributions, on average, so "
                "those are too narrow or biased. Check the rasters and their units."
            ).format(spread=spread)
        )
    residual = Variable.known(samples, transform, standardized, errors)
    if given is None:
        feedback.note(tr("The variogram is that of the samples' standardized residuals from the rasters."))
        fitted = Drift.constant(0.0).residuals(residual.take(usable))
        size = signal_variance(fitted.values, fitted.error_variances)
        fitted = replace(fitted, values=fitted.values / np.sqrt(size), error_variances=fitted.error_variances / size)
        variogram = choose_variogram(None, residual, fitted, 1.0, job.settings.threads, feedback)
    else:
        variogram = checked_variogram(given, 1.0 if variable.standard else None, feedback)
        feedback.note(tr("Variogram: {model}").format(model=variogram))
    residual = replace(residual, scores=standardized * np.sqrt(variogram.sill), error_variances=errors * variogram.sill)
    return CellModel(FieldModel.of(residual, Drift.constant(0.0), variogram, job, feedback), local)


def _read_local(
    rasters: CellRasters, variable: Variable, job: Job, feedback: Feedback
) -> tuple[Drift | Quantiles, Analytic]:
    """The user's distributions, and the transform that follows them."""
    distribution = job.distribution
    bounds = Analytic(False, distribution.minimum, distribution.maximum)
    if rasters.quantiles is not None:
        if rasters.mean is not None or rasters.std is not None:
            raise InputError(tr("Give either LOCAL_QUANTILES, or LOCAL_MEAN and LOCAL_STD, not both."))
        quantiles = _read_quantiles(rasters.quantiles, rasters.probabilities, job, feedback)
        if bounds.minimum is None and not np.any(quantiles.values < 0) and not np.any(variable.samples.values < 0):
            bounds = replace(bounds, minimum=0.0)
        return quantiles, bounds
    if rasters.mean is None or rasters.std is None:
        raise unpaired("LOCAL_MEAN", "LOCAL_STD")
    read = Reader(job, variable.samples.coordinates, feedback)
    mean, std = read(rasters.mean, "LOCAL_MEAN"), read(rasters.std, "LOCAL_STD")
    if np.any(std.nodes < 0):
        raise InputError(tr("{name} holds negative numbers. Use zero or more.").format(name="LOCAL_STD"))
    _count_gaps(np.isnan(mean.nodes + std.nodes), job, feedback)
    if distribution.transform != "log":
        feedback.note(tr("Each cell's distribution is normal, with the mean and standard deviation of the rasters."))
        return Drift(mean, std), bounds
    if np.any(mean.nodes <= 0):
        raise InputError(tr("LOCAL_MEAN must be above zero for lognormal distributions. Set TRANSFORM to none."))
    feedback.note(tr("Each cell's distribution is lognormal, with the mean and standard deviation of the rasters."))
    mean = mean.map(lambda values: np.where(values > 0, values, np.nan))
    variance = std.map(lambda spread, centre: np.log1p((spread / centre) ** 2), mean)
    return Drift(mean.map(np.log).plus(-0.5, variance), variance.map(np.sqrt)), replace(bounds, logarithm=True)


def _read_quantiles(
    source: RasterSource, probabilities: Sequence[float] | None, job: Job, feedback: Feedback
) -> Quantiles:
    feedback.used("LOCAL_QUANTILES", "LOCAL_PROBABILITIES")
    if isinstance(source, np.ndarray):
        values = job.grid.cut(read_bands(source, job.grid, "LOCAL_QUANTILES", None), job.box)
    else:
        values = read_bands(source, job.box, "LOCAL_QUANTILES", None)
        with opened(source, "LOCAL_QUANTILES") as dataset:
            bands = level_bands_of(dataset, job.box, job.box.heights)
        if bands is not None and not np.array_equal(bands, np.arange(job.box.levels)):
            raise InputError(
                tr("LOCAL_QUANTILES has other levels than the grid. Give the same Z_MIN, Z_MAX and Z_STEP.")
            )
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
    return Quantiles(scores.astype(np.float32), np.ascontiguousarray(values))


def _count_gaps(gaps: np.ndarray, job: Job, feedback: Feedback) -> None:
    count = np.count_nonzero(gaps & job.box.active().ravel())
    if count:
        feedback.warn(tr("{count} cells have no local distribution, and are left empty.").format(count=count))
