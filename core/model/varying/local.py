"""A mean, a variance and an anisotropy that vary over the grid (Zanon, 2004, §3.1, 3.2 and 3.4)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

import numpy as np
from scipy.spatial import cKDTree

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.memory import require_memory
from ...observations.tobit import Tobit
from ...raster.reading import RasterSource, source_name
from ...transform.analytic import Analytic
from ...transform.moments import back_transformed, mean_score
from ...transform.warp import Scale
from ...variogram.model import Variogram
from ..depth_trend import with_depth_trend
from ..drift import Drift, regressor
from ..inference.candidates import scales
from ..job import Job
from ..single import FieldModel, known_mean, residual_variance, residual_variogram
from ..surface import Reader, Surface
from ..variable import Variable
from .anisotropy import Anisotropy
from .ellipsoid import Ellipsoid

_WINDOW_SAMPLES = 12
_SAMPLES_PER_BIN = 20
_MANY_BEYOND = 0.02  # of the cells
_FEWEST_TO_JUDGE, _OFF_LEVEL = 5, 2.5  # samples, and their standard deviations about a mean that is given
# How many times the samples' local variance the grid's may be: before a warning, and before a refusal.
_UNTYPICAL_VARIANCE, _IMPOSSIBLE_VARIANCE = 4.0, 25.0


@dataclass(frozen=True, eq=False)
class Local:
    """What varies over the grid; `GSGS` explains each."""

    mean: RasterSource | None = None
    trend: Sequence[RasterSource] = ()
    variance: RasterSource | None = None
    proportional_effect: bool = False
    azimuth: RasterSource | None = None
    ratio: RasterSource | None = None
    trend_order: int = 0
    dip: RasterSource | None = None
    plunge: RasterSource | None = None
    vertical_ratio: RasterSource | None = None


def local_model(
    variable: Variable,
    given: Variogram | str | None,
    local: Local,
    job: Job,
    feedback: Feedback,
    own: int | None = None,
    drawn: int = 0,
    movable: np.ndarray | bool = True,
) -> FieldModel:
    """The model under `local`. `FieldModel` explains `own` and `drawn`; only `movable` samples may snap."""
    read = Reader(job, variable.samples.coordinates, feedback)
    ours = variable if own is None else variable.first(own)
    means = None if local.mean is None else _read_means(local.mean, ours, read)
    # Under normal scores the samples calibrate a mean, since their own histogram sets the scale.
    regressed = (
        len(local.trend) > 0 or local.trend_order > 0 or (means is not None and ours.standard and len(ours.samples) > 2)
    )
    if regressed:
        drift = _trend(ours, local, means, read)
    else:
        drift = known_mean(ours, job, feedback) if means is None else Drift(means.map(ours.transform.forward))
    if regressed or means is None:
        asked, drift = drift, with_depth_trend(drift, ours, read.coordinates, job, feedback)
        regressed |= drift is not asked
    drift = replace(drift, scale=_local_scale(ours, local, read)).tamed(ours, "VARIANCE_RASTER", feedback)

    def with_means(sill: float) -> Drift:
        """The score of a mean is not the mean of the scores: the difference grows with their variance."""
        if means is None or regressed:
            return drift
        std = drift.scale.map(lambda scale: scale * np.sqrt(sill))
        return replace(drift, mean=means.map(lambda *parts: mean_score(ours.transform, *parts), std))

    anisotropy = _anisotropy(local, given is not None, read)
    guess = float(np.var(drift.residuals(ours).values)) if len(ours.samples) else 0.0
    first, reduced = with_means(guess), regressed or means is not None or drift.scale.varies
    variogram = residual_variogram(
        given, ours, first, job, feedback, reduced, anisotropy.framed if anisotropy else None
    )
    variance = None if ours.inferred else residual_variance(ours, first.residuals(ours), reduced)
    if reduced and given is not None and variance is not None and variogram.sill > variance + 0.2:
        feedback.warn(
            tr(
                "The residuals have a variance of {variance:.2f}, less than the sill of VARIOGRAM, so the histogram "
                "may be too wide. Leave VARIOGRAM out, to have it fitted to them."
            ).format(variance=variance)
        )
    frames = anisotropy.frames(variogram) if anisotropy else None
    drift = with_means(variogram.sill)
    if means is not None and not regressed:
        _warn_of_level(drift.residuals(ours).values, feedback)
    return FieldModel.of(
        variable, drift, variogram, job, feedback, own=own, drawn=drawn, frames=frames, movable=movable
    )


def _anisotropy(local: Local, has_variogram: bool, read: Reader) -> Anisotropy | Ellipsoid | None:
    if read.job.box.dimensions == 3 and any(one is not None for one in (local.dip, local.plunge, local.vertical_ratio)):
        return Ellipsoid(
            (local.azimuth, local.dip, local.plunge, local.ratio, local.vertical_ratio), has_variogram, read
        )
    return None if local.azimuth is None and local.ratio is None else Anisotropy(local.azimuth, local.ratio, read)


def _warn_of_level(residuals: np.ndarray, feedback: Feedback) -> None:
    if len(residuals) >= _FEWEST_TO_JUDGE and abs(residuals.mean()) > _OFF_LEVEL * residuals.std():
        feedback.warn(tr("MEAN_RASTER is far from the samples' level. Check its units, or calibrate it as a TREND."))


def _read_means(source: RasterSource, variable: Variable, read: Reader) -> Surface:
    means, transform = read.filled(source, "MEAN_RASTER"), variable.transform
    if not (isinstance(transform, Analytic) and transform.logarithm):
        return means
    lowest = min(read.kept(means).min(), means.samples.min(initial=np.inf), means.targets.min(initial=np.inf))
    if lowest <= 0:
        raise InputError(
            tr("MEAN_RASTER has values of zero or less, which have no logarithm. Give it in the data's units.")
        )
    return means.map(lambda values: np.maximum(values, lowest))


def _on_the_samples_scale(means: Surface, variable: Variable, read: Reader) -> Surface:
    """The means as a regressor for the scores, which goes on beyond the samples wherever the distribution does."""
    readings = variable.observations.readings
    if not variable.inferred:
        lowest, highest = back_transformed(variable.transform, np.array([-10.0, 10.0]))
        beyond = np.mean((read.kept(means) < lowest) | (read.kept(means) > highest))
        if variable.standard and beyond > _MANY_BEYOND:
            text = tr(
                "MEAN_RASTER lies outside the known histogram in {share:.0%} of the cells, which cannot follow it "
                "there. Let the distribution be inferred, or set TRANSFORM to none."
            )
            read.feedback.warn(text.format(share=beyond))
        return means.map(variable.transform.forward)
    # The scale on which the raster and the samples agree most nearly, short of a floor that the raster may touch.
    floor = variable.support.floor.value
    above = readings[readings > (readings.min() if floor is None else max(readings.min(), floor))]
    least, options = np.quantile(above, 0.02), []
    for scale in (Scale(), *scales(variable)):
        open_ended = replace(scale, toe=least) if scale.bounded else scale
        at_samples = open_ended.position(means.at_samples(len(readings)))
        positions = open_ended.position(readings)
        deviance = Tobit.of(positions, positions, at_samples - at_samples.mean()).deviance
        options.append((deviance - 2 * np.log(open_ended.slope(readings)).sum(), open_ended))
    return means.map(min(options, key=lambda option: option[0])[1].position)


def _trend(variable: Variable, local: Local, means: Surface | None, read: Reader) -> Drift:
    """A constant, the rasters and the polynomial, as columns whose coefficients are still unknown."""
    surfaces = [read.filled(source, "TREND") for source in local.trend]
    names = [source_name(source, f"TREND {number}") for number, source in enumerate(local.trend, 1)]
    if local.trend_order and len(variable.samples):
        surfaces, names = surfaces + polynomial(local.trend_order, read), [*names, tr("the coordinates")]
    if means is not None:
        surfaces, names = [*surfaces, _on_the_samples_scale(means, variable, read)], [*names, "MEAN_RASTER"]
    if len(variable.samples) < len(surfaces) + 2:
        raise InputError(tr("There are too few samples to regress on TREND. Add samples, or give MEAN_RASTER."))
    observations = variable.observations
    if np.count_nonzero(np.isfinite(observations.high - observations.low)) <= len(surfaces):
        text = tr(
            "Too few samples are measured, and not only limits, to regress on TREND or TREND_ORDER. Leave it out."
        )
        raise InputError(text)
    columns = (Surface.constant(1.0), *(regressor(surface, variable) for surface in surfaces))
    for name, column in zip(names[: len(local.trend)], columns[1:]):
        if not column.varies:
            text = tr("The trend raster '{name}' is the same at all samples, so it has no effect.")
            read.feedback.warn(text.format(name=name))
    drift, weights = Drift(Surface.constant(0.0), columns=columns), variable.weights
    left = np.average(drift.residuals(variable).values ** 2, weights=weights)
    explained = 1 - left / max(float(np.cov(variable.scores, aweights=weights, ddof=0)), 1e-300)
    read.feedback.note(
        tr("The local mean is regressed on {names}, and explains {share:.0%} of the variance.").format(
            names=", ".join(names), share=explained
        )
    )
    if explained < 0.02:
        read.feedback.warn(
            tr("The local mean barely follows the samples. Check its rasters, their units and their CRS.")
        )
    return drift


def polynomial(order: int, read: Reader) -> list[Surface]:
    """The coordinates, height included, and for the second order their squares and products."""
    read.feedback.used("TREND_ORDER")
    box, centre, axes = read.job.box, read.coordinates.mean(axis=0), []
    require_memory(60 * order * box.size, tr("Use a larger CELL_SIZE, or a lower TREND_ORDER."))
    for axis, (count, step) in enumerate(zip(box.shape[::-1], box.steps)):
        along = (box.corner[axis] + (np.arange(count) + 0.5) * step - centre[axis]).astype(np.float32)
        nodes = np.broadcast_to(along.reshape(-1, *[1] * axis), box.shape).ravel()
        points = (places[:, axis] - centre[axis] for places in (read.coordinates, read.job.target_coordinates))
        axes.append(Surface(nodes, *points))
    products = [
        first.map(np.multiply, second) for first, second in combinations_with_replacement(axes, 2) if order == 2
    ]
    return axes + products


def _local_scale(variable: Variable, local: Local, read: Reader) -> Surface:
    """With samples, only the pattern of the variance is taken from a raster: they set its level."""
    count = len(variable.samples)
    if local.variance is not None:
        factor = read.filled(local.variance, "VARIANCE_RASTER")
        if min(read.kept(factor).min(), factor.samples.min(initial=0)) < 0 or read.kept(factor).max() == 0:
            raise InputError(
                tr("VARIANCE_RASTER must not be negative, or zero everywhere. Give variances, in any unit.")
            )
    elif local.proportional_effect:
        read.feedback.used("PROPORTIONAL_EFFECT")
        factor = _proportional_effect(variable, count, read)
    else:
        return Surface.constant(1.0)
    level = float(np.average(factor.samples[:count], weights=variable.weights)) if count else 1.0
    on_grid = float(read.kept(factor).mean(dtype=float))
    if count and on_grid > _UNTYPICAL_VARIANCE * level:
        text = tr(
            "VARIANCE_RASTER averages {grid:.3g} over the grid but {samples:.3g} at the samples, so values would "
            "spread far beyond the data. Give the variance before sampling, not a kriging variance."
        ).format(grid=on_grid, samples=level)
        if on_grid > _IMPOSSIBLE_VARIANCE * level:
            raise InputError(text)
        read.feedback.warn(text)
    return factor.map(lambda part: np.sqrt(np.maximum(part / level, 1e-6)))


def _proportional_effect(variable: Variable, own: int, read: Reader) -> Surface:
    """The variance of moving windows, binned by their mean (Zanon's Eq. 3.4) and mapped by the local mean."""
    if own < 3 * _SAMPLES_PER_BIN:
        raise InputError(
            tr("PROPORTIONAL_EFFECT needs at least {least} samples. Turn it off, or give VARIANCE_RASTER.").format(
                least=3 * _SAMPLES_PER_BIN
            )
        )
    tree, scores = cKDTree(read.coordinates[:own]), variable.scores[:own]

    def windows(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Weights fall to zero at the window's edge, so the map has no steps."""
        lengths, near = tree.query(points, _WINDOW_SAMPLES + 1)
        weights = 1 - (lengths / (lengths[:, -1:] * (1 + 1e-6))) ** 2
        weights /= weights.sum(axis=1, keepdims=True)
        means = np.sum(weights * scores[near], axis=1)
        return means, np.sum(weights * (scores[near] - means[:, None]) ** 2, axis=1)

    means, variances = windows(read.coordinates)
    bins = np.array_split(np.argsort(means[:own]), min(own // _SAMPLES_PER_BIN, 10))
    centres, factors = ([float(values[members].mean()) for members in bins] for values in (means, variances))
    read.feedback.note(
        tr(
            "Proportional effect: the local variance goes from {low:.2f} times the average where values are low to "
            "{high:.2f} times where they are high."
        ).format(low=factors[0] / np.mean(factors), high=factors[-1] / np.mean(factors))
    )
    box = read.job.box
    chunks = np.array_split(np.arange(box.size), 1 + box.size // 100_000)
    at_nodes = np.concatenate([windows(box.coordinates(chunk))[0] for chunk in chunks])
    local_means = Surface(at_nodes, means, windows(read.job.target_coordinates)[0])
    return local_means.map(lambda values: np.interp(values, centres, factors))
