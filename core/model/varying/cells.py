"""The model of a p-field simulation: a distribution for each cell, and a field that says where to read it.

Each cell's *local distribution* comes from kriging, or from rasters that another model has made: a mean and a standard
deviation, or a stack of quantiles. A realization reads all those distributions at the values of one correlated,
standard normal field, so that neighbouring cells are high or low together.

With rasters, that field stands for the rasters' errors. So its variogram is fitted to the samples' *standardized
residuals*: how many local standard deviations each sample lies from its local mean.

A `Drift` serves here as a normal distribution at each place, with its `mean` and with its `scale` as the standard
deviation. The job's *box* is the part of the grid that is modelled, and *nodes* are the centres of its cells. A
`Surface` holds a quantity at the nodes, the samples and any targets. `Analytic` is the identity or the logarithm.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.parallel import slices
from ...data.settings import unpaired_error
from ...raster.reading import RasterSource, level_bands_of, open_raster, read_bands
from ...transform.analytic import Analytic
from ...variogram.fitting.automatic import FEWEST_SAMPLES
from ...variogram.model import Variogram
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

# All of these are judgements.
_TAIL_SCORE = 4.0  # the standard deviations out to which the lines between quantiles are extended
_LARGEST_SCORE = _TAIL_SCORE + 1  # that a residual can have, or a probability of 0 or 1
_VALUES_AT_ONCE = 65_536  # that are read from the quantiles, which keeps the temporary arrays small
# The root mean square of the standardized residuals should be 1.
_LEAST_SPREAD = 0.4  # below it, the rasters were probably made from the samples
_GREATEST_SPREAD = 2.0  # above it, the local distributions are too narrow


@dataclass(frozen=True, eq=False)
class Quantiles:
    """A distribution at each node, as straight lines between its quantiles, plotted against normal scores.

    The first and the last line go on into the tails.

    Attributes
    ----------
    scores
        `(quantiles,)`, the rising normal scores of the quantiles' probabilities.
    values
        `(quantiles, nodes)`, in the data's units. They are NaN at a node without a distribution.
    """

    scores: np.ndarray
    values: np.ndarray

    def apply(self, field: np.ndarray) -> None:
        """Replace the standard normal `field` `(realizations, nodes)` by each node's value at that score, in place."""
        node_count = field.shape[1]
        lowest_score = min(-_TAIL_SCORE, self.scores[0])
        highest_score = max(_TAIL_SCORE, self.scores[-1])
        for nodes in slices(node_count, 1 + _VALUES_AT_ONCE // len(field)):
            scores = np.clip(field[:, nodes], lowest_score, highest_score)
            lines = np.zeros(scores.shape, dtype=np.intp)  # line k runs from quantile k to the next
            for inner_score in self.scores[1:-1]:
                lines += scores >= inner_score
            shares = (scores - self.scores.take(lines)) / np.diff(self.scores).take(lines)

            flat_indices = lines * node_count + np.arange(nodes.start, nodes.stop)
            low = self.values.take(flat_indices)
            high = self.values.take(flat_indices + node_count)
            field[:, nodes] = low + shares * (high - low)

    def lines_through(self, values: np.ndarray, cells: np.ndarray) -> Drift:
        """Return the line, value = mean + scale * score, on which each sample's value falls in its cell.

        `cells` has the cell of each of the `values`, or -1 outside the grid, where the mean and the scale are NaN. The
        result holds them at the samples alone.
        """
        quantiles = np.where(cells >= 0, self.values[:, cells], np.nan).astype(float)
        lines = np.sum(values >= quantiles[1:-1], axis=0)
        columns = np.arange(len(values))
        low = quantiles[lines, columns]
        high = quantiles[lines + 1, columns]
        slopes = (high - low) / np.diff(self.scores)[lines]
        intercepts = low - slopes * self.scores[lines]
        nowhere = np.empty(0)
        return Drift(mean=Surface(nowhere, intercepts, nowhere), scale=Surface(nowhere, slopes, nowhere))


@dataclass(frozen=True, eq=False)
class CellModel:
    """The model of a p-field simulation.

    Attributes
    ----------
    field
        The field that is scaled to standard normal values, at which the local distributions are read.
    local
        The rasters' local distributions. If it is `None`, they are those of kriging with `field`.
    """

    field: FieldModel
    local: Drift | Quantiles | None = None

    @property
    def summary(self) -> Summary:
        return self.field.summary

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        """Return the kriged distribution at the numbered `places`. With rasters, raise `InputError` instead."""
        if self.local is not None:
            raise InputError(tr("The rasters already give each cell's distribution. Leave them out, or simulate."))
        return self.field.predict(places, feedback)

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        """Describe the error of kriging `field` at the numbered `places`."""
        return self.field.error_fields(places, feedback)


@dataclass(frozen=True, eq=False)
class CellRasters:
    """The user's local distributions, in the data's units: the first two fields, or the last two, or none.

    Attributes
    ----------
    mean
        LOCAL_MEAN.
    std
        LOCAL_STD, the standard deviation.
    quantiles
        LOCAL_QUANTILES, with a band for each probability, and in 3D for each level of each.
    probabilities
        LOCAL_PROBABILITIES, as fractions or as percentages.
    """

    mean: RasterSource | None
    std: RasterSource | None
    quantiles: RasterSource | None
    probabilities: Sequence[float] | None


def cell_model(rasters: CellRasters, job: Job, feedback: Feedback) -> CellModel:
    """Build the model of a p-field simulation, with local distributions from the `rasters` or else from kriging."""
    has_rasters = rasters.quantiles is not None or rasters.mean is not None or rasters.std is not None
    distribution = replace(job.distribution, fixed=True) if has_rasters else job.distribution
    variable = Variable.of(job.samples, job.grid, distribution, job.settings.mean, feedback)
    given_model = job.given_variograms.main(feedback)
    if not has_rasters:
        return CellModel(FieldModel.stationary(variable, given_model, job, feedback))

    variable = variable.with_guesses_as_final(feedback)  # each non-detect counts as measured, at a guessed value
    local, transform = _read_local_distributions(rasters, variable, job, feedback)
    residuals, usable = _standardized_residuals(variable, local, transform, job)
    spread = float(np.sqrt(np.mean(residuals.scores[usable] ** 2))) if usable.any() else 0.0

    fewest_usable = FEWEST_SAMPLES if given_model is None else 1
    if spread < _LEAST_SPREAD or usable.sum() < fewest_usable:
        if given_model is None and len(variable.samples):
            text = tr(
                "The samples say little of the rasters' errors, probably since the rasters were made from them. "
                "The variogram is that of the samples themselves, which suits rasters from kriging. For others, "
                "give the VARIOGRAM of their cross-validation errors."
            )
            feedback.warn(text)
        field = FieldModel.stationary(variable, given_model, job, feedback)
        # The simulation takes the way back to the data's units from the field's variable, so that gets the rasters'
        # transform.
        return CellModel(replace(field, variable=replace(variable, transform=transform)), local)
    if spread > _GREATEST_SPREAD:
        text = tr(
            "The samples lie {spread:.1f} standard deviations from the local distributions, on average, so those are "
            "too narrow or biased, and the maps are too sure or off. Check the rasters and their units."
        )
        feedback.warn(text.format(spread=spread))

    if given_model is None:
        variogram = _fit_to_residuals(residuals, usable, job, feedback)
    else:
        variogram = checked_variogram(given_model, 1.0 if variable.standard else None, feedback)
        feedback.note(tr("Variogram: {model}").format(model=variogram))
    # The field has the variogram's sill as its variance, where the standardized residuals have 1.
    residuals = replace(
        residuals,
        scores=residuals.scores * np.sqrt(variogram.sill),
        error_variances=residuals.error_variances * variogram.sill,
    )
    return CellModel(FieldModel.of(residuals, Drift.constant(0.0), variogram, job, feedback), local)


def _standardized_residuals(
    variable: Variable, local: Drift | Quantiles, transform: Analytic, job: Job
) -> tuple[Variable, np.ndarray]:
    """Return a variable whose scores are the samples' standardized residuals, and a mask of the usable ones.

    `transform` leads from the data's units to those of the `local` distributions. A sample is usable if it has a local
    distribution with some spread. The others get a residual of 0.
    """
    samples = variable.samples
    values = transform.forward(samples.values)
    if isinstance(local, Quantiles):
        local = local.lines_through(values, job.box.locate(samples.coordinates))
    means = local.mean.samples
    usable = np.isfinite(means) & (local.scale.samples > 0)
    scales = np.where(usable, local.scale.samples, np.inf)
    residuals = np.clip(np.nan_to_num(values - means) / scales, -_LARGEST_SCORE, _LARGEST_SCORE)

    _, error_variances = transform.errors_in_scores(variable.observations)
    # A sample with an error stays inexact, with a variance of 1, even if its cell has no spread.
    error_variances = np.where(usable, error_variances / scales**2, error_variances > 0)
    return Variable.of_known_scores(samples, transform, residuals, error_variances), usable


def _fit_to_residuals(residuals: Variable, usable: np.ndarray, job: Job, feedback: Feedback) -> Variogram:
    """Fit a variogram to the standardized `residuals` that the mask `usable` selects, scaled to a variance of 1."""
    feedback.note(tr("The variogram is that of the samples' standardized residuals from the rasters."))
    unscaled = Drift.constant(0.0).residuals(residuals.take(usable))
    variance = signal_variance(unscaled.values, unscaled.error_variances)
    scaled = replace(
        unscaled, values=unscaled.values / np.sqrt(variance), error_variances=unscaled.error_variances / variance
    )
    return choose_variogram(None, residuals, scaled, 1.0, job.settings.threads, feedback)


def _read_local_distributions(
    rasters: CellRasters, variable: Variable, job: Job, feedback: Feedback
) -> tuple[Drift | Quantiles, Analytic]:
    """Read the local distributions, and return them with the transform from the data's units to theirs.

    The transform is the logarithm for lognormal distributions, and otherwise changes nothing. On the way back it keeps
    values within MINIMUM and MAXIMUM. A lognormal distribution with the mean m and the standard deviation s has
    logarithms with the variance v = ln(1 + (s / m)²) and the mean ln(m) - v / 2.
    """
    distribution = job.distribution
    transform = Analytic(False, distribution.minimum, distribution.maximum)
    if rasters.quantiles is not None:
        if rasters.mean is not None or rasters.std is not None:
            raise InputError(tr("Give either LOCAL_QUANTILES, or LOCAL_MEAN and LOCAL_STD, not both."))
        quantiles = _read_quantiles(rasters.quantiles, rasters.probabilities, job, feedback)
        if transform.minimum is None and not np.any(quantiles.values < 0) and not np.any(variable.samples.values < 0):
            transform = replace(transform, minimum=0.0)  # or the lower tail would give an amount negative values
        return quantiles, transform

    if rasters.mean is None or rasters.std is None:
        raise unpaired_error("LOCAL_MEAN", "LOCAL_STD")
    read = Reader(job, variable.samples.coordinates, feedback)
    mean = read(rasters.mean, "LOCAL_MEAN")
    std = read(rasters.std, "LOCAL_STD")
    if np.any(std.nodes < 0):
        raise InputError(tr("{name} holds negative numbers. Use zero or more.").format(name="LOCAL_STD"))
    _warn_of_gaps(np.isnan(mean.nodes + std.nodes), job, feedback)
    if distribution.transform != "log":
        feedback.note(tr("Each cell's distribution is normal, with the mean and standard deviation of the rasters."))
        return Drift(mean, std), transform

    if np.any(mean.nodes <= 0):
        raise InputError(tr("LOCAL_MEAN must be above zero for lognormal distributions. Set TRANSFORM to none."))
    feedback.note(tr("Each cell's distribution is lognormal, with the mean and standard deviation of the rasters."))
    mean = mean.map(lambda means: np.where(means > 0, means, np.nan))  # a sample outside the grid may still have one
    log_variance = std.map(lambda stds, means: np.log1p((stds / means) ** 2), mean)
    log_mean = mean.map(np.log).plus(-0.5, log_variance)
    return Drift(log_mean, log_variance.map(np.sqrt)), replace(transform, logarithm=True)


def _read_quantiles(
    source: RasterSource, probabilities: Sequence[float] | None, job: Job, feedback: Feedback
) -> Quantiles:
    """Read LOCAL_QUANTILES, whose bands belong to the `probabilities`, at the nodes of the job's box.

    A cell that lacks any quantile gets none, and quantiles that cross are sorted. Both are warned of.
    """
    feedback.used("LOCAL_QUANTILES", "LOCAL_PROBABILITIES")  # so that they draw no warning of having no effect
    values = _read_quantile_bands(source, job)
    fractions = _as_fractions(probabilities, len(values), job.box.levels)
    values = values.reshape(len(fractions), -1)

    gaps = ~np.isfinite(values).all(axis=0)
    if gaps.all():
        text = tr("{name} has no value anywhere on the grid. Check its extent and its CRS.")
        raise InputError(text.format(name="LOCAL_QUANTILES"))
    _warn_of_gaps(gaps, job, feedback)

    crossing_count = np.count_nonzero(np.any(np.diff(values, axis=0) < 0, axis=0))
    if crossing_count:
        text = tr(
            "The quantiles of {count} cells cross each other, and were sorted. If that is most cells, check the order "
            "of the bands."
        )
        feedback.warn(text.format(count=crossing_count))
        values = np.sort(values, axis=0)
    values[:, gaps] = np.nan
    scores = np.clip(ndtri(fractions), -_LARGEST_SCORE, _LARGEST_SCORE)
    return Quantiles(scores.astype(np.float32), np.ascontiguousarray(values))


def _read_quantile_bands(source: RasterSource, job: Job) -> np.ndarray:
    """Read all bands of LOCAL_QUANTILES on the job's box. Raise `InputError` if a file states other levels."""
    if isinstance(source, np.ndarray):
        return job.grid.cut(read_bands(source, job.grid, "LOCAL_QUANTILES", None), job.box)
    values = read_bands(source, job.box, "LOCAL_QUANTILES", None)
    with open_raster(source, "LOCAL_QUANTILES") as dataset:
        # This is the band that holds each of the box's levels, or `None` if the file has no levels.
        level_bands = level_bands_of(dataset, job.box, job.box.heights)
    if level_bands is not None and not np.array_equal(level_bands, np.arange(job.box.levels)):
        raise InputError(tr("LOCAL_QUANTILES has other levels than the grid. Give the same Z_MIN, Z_MAX and Z_STEP."))
    return values


def _as_fractions(probabilities: Sequence[float] | None, band_count: int, level_count: int) -> np.ndarray:
    """Return LOCAL_PROBABILITIES as fractions. If any is above 1, all are taken as percentages.

    `InputError` is raised unless there are two or more, they rise, and the raster has a band for each on each of the
    grid's levels.
    """
    fractions = np.array([] if probabilities is None else probabilities, dtype=float)
    if np.any(fractions > 1):
        fractions = fractions / 100
    if (
        len(fractions) < 2
        or band_count != len(fractions) * level_count
        or np.any(np.diff(fractions) <= 0)
        or not 0 <= fractions[0] < fractions[-1] <= 1
    ):
        text = tr(
            "LOCAL_QUANTILES has {count} quantiles. Give as many LOCAL_PROBABILITIES, at least two and rising, "
            "such as '10,50,90'."
        )
        raise InputError(text.format(count=band_count // level_count))
    return fractions


def _warn_of_gaps(gaps: np.ndarray, job: Job, feedback: Feedback) -> None:
    """Warn if the mask keeps any of the cells that `gaps` marks as having no local distribution."""
    count = np.count_nonzero(gaps & job.box.active().ravel())
    if count:
        text = tr(
            "{count} cells have no local distribution, and are left empty. To get values there, fill the rasters' gaps."
        )
        feedback.warn(text.format(count=count))
