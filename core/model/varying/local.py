"""A mean, a variance and an anisotropy that vary over the grid (Zanon, 2004, §3.1, 3.2 and 3.4).

A stationary model has the same mean, spread and directions everywhere, though the user may have maps that say
otherwise. So the *scores* (the transformed values) are modelled as

    score = mean + trend + scale * field

and only the field is stationary. This module turns the user's rasters into the mean, the trend and the scale, which
together are the *drift*. The trend is a sum of *columns* (regressors) times coefficients that are estimated later.

A `Surface` holds a quantity at the grid's nodes, at the samples and at any targets (points to predict at), and a
`Reader` reads rasters as surfaces. The *hosts* are the samples that the drift and the variogram are fitted to. That is
all of them, unless a rock type is also conditioned on samples and cells across a soft boundary, which come last.

A `Variable` is `standard` if its scores are normal scores, and `inferred` if its transform is estimated with the model,
and is not that of a known histogram. `feedback.used` keeps a given parameter from drawing the warning that it had no
effect.
"""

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
from ...transform.protocol import Transform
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

# The proportional effect. All are judgements.
_WINDOW_SAMPLES = 12  # in each moving window
_SAMPLES_PER_BIN = 20  # the fewest whose windows are averaged into one variance
_FEWEST_BINS = 3
_MOST_BINS = 10
_NODES_AT_ONCE = 100_000  # whose windows are held in memory

# The limits of warnings and refusals. All are judgements.
_EXCESS_SILL = 0.2  # by which a given sill may exceed the variance of the residual normal scores
_MANY_BEYOND = 0.02  # the share of the cells in which MEAN_RASTER may lie outside a known histogram
_FEWEST_TO_JUDGE = 5  # samples, to compare with the level of MEAN_RASTER
_OFF_LEVEL = 2.5  # standard deviations of their residuals, by which the mean residual may differ from 0
_LEAST_EXPLAINED = 0.02  # the share of the variance that a trend should explain
_UNTYPICAL_VARIANCE = 4.0  # the mean local variance on the grid over that at the samples, beyond which the run warns
_IMPOSSIBLE_VARIANCE = 25.0  # the same ratio, beyond which the run stops

_EXTREME_SCORE = 10.0  # so far out that its value is the end of any known histogram
_TOE_QUANTILE = 0.02  # of the readings, below which a logarithmic scale runs on straight; a judgement
_LEAST_VARIANCE = 1e-6  # of the samples' mean local variance, since scores are divided by the scale; a judgement
_BYTES_PER_ORDER = 60  # at each node, for a polynomial's columns and their copies; a rough allowance


@dataclass(frozen=True, eq=False)
class Local:
    """What the user says varies over the grid. Each raster is a file or an array on the grid, or `None`.

    Attributes
    ----------
    mean
        The local mean, in the data's units.
    trend
        Rasters that the mean is regressed on.
    variance
        The local variance, in any unit.
    proportional_effect
        Whether, without that raster, the local variance follows the samples' local mean.
    azimuth
        The direction of the major range, in degrees clockwise from north.
    ratio
        The minor range over the major.
    trend_order
        The order of a polynomial in the coordinates that the mean is regressed on: 0 for none, 1 or 2.
    dip
        In 3D, the ellipsoid's second angle, in degrees.
    plunge
        In 3D, its third angle.
    vertical_ratio
        In 3D, the third range over the major.
    """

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
    given_model: Variogram | str | None,
    local: Local,
    job: Job,
    feedback: Feedback,
    host_count: int | None = None,
    rim_count: int = 0,
    movable: np.ndarray | bool = True,
) -> FieldModel:
    """Build the model of `variable` with the drift and the anisotropy that `local` asks for.

    The field's variogram is `given_model`, or is fitted if that is `None`. The first `host_count` samples are hosts, by
    default all. The last `rim_count` are cells across a soft boundary, whose values differ in each realization.
    `movable` says, for each sample or for all, whether SNAP may move it to the centre of its cell.
    """
    read = Reader(job, variable.samples.coordinates, feedback)
    hosts = variable if host_count is None else variable.first(host_count)

    # The mean is either regressed, or known from MEAN_RASTER, or constant. Under normal scores the samples' histogram
    # sets the scale, so there MEAN_RASTER is calibrated by regression too.
    means = None if local.mean is None else _read_means(local.mean, hosts, read)
    calibrates_means = means is not None and hosts.standard and len(hosts.samples) > 2
    has_trend = len(local.trend) > 0 or local.trend_order > 0 or calibrates_means
    known_means = None if has_trend else means
    if known_means is None:
        drift = _trend_drift(hosts, local, means, read) if has_trend else known_mean(hosts, job, feedback)
        drift = with_depth_trend(drift, hosts, read.coordinates, job, feedback)
    else:
        drift = Drift(known_means.map(hosts.transform.forward))

    drift = replace(drift, scale=_local_scale(hosts, local, read))
    drift = drift.with_plausible_scale(hosts, "VARIANCE_RASTER", feedback)
    anisotropy = _read_anisotropy(local, given_model is not None, read)

    # Known means become mean scores only with the sill, which is fitted to the residuals from them. So it is guessed.
    guessed_sill = float(np.var(drift.residuals(hosts).values)) if len(hosts.samples) else 0.0
    guessed_drift = _with_mean_scores(drift, known_means, hosts.transform, guessed_sill)
    drift_explains_variance = bool(drift.columns) or means is not None or drift.scale.varies
    variogram = residual_variogram(
        given_model,
        hosts,
        guessed_drift,
        job,
        feedback,
        reduced=drift_explains_variance,
        framed=anisotropy.with_sample_frames if anisotropy else None,
    )
    if drift_explains_variance and given_model is not None and not hosts.inferred:
        _warn_of_high_sill(variogram, hosts, guessed_drift, feedback)

    frames = anisotropy.frames(variogram) if anisotropy else None
    drift = _with_mean_scores(drift, known_means, hosts.transform, variogram.sill)
    if known_means is not None:
        _warn_of_level(drift.residuals(hosts).values, feedback)
    return FieldModel.of(
        variable,
        drift,
        variogram,
        job,
        feedback,
        host_count=host_count,
        rim_count=rim_count,
        frames=frames,
        movable=movable,
    )


def _with_mean_scores(drift: Drift, means: Surface | None, transform: Transform, sill: float) -> Drift:
    """Return the `drift` with the mean at which the values, transformed back, average `means`, if those are given.

    The score of a mean is not the mean of the scores. The difference grows with their variance, scale² * `sill`.
    """
    if means is None:
        return drift
    stds = drift.scale.map(lambda scale: scale * np.sqrt(sill))
    return replace(drift, mean=means.map(lambda mean, std: mean_score(transform, mean, std), stds))


def _read_anisotropy(local: Local, has_variogram: bool, read: Reader) -> Anisotropy | Ellipsoid | None:
    """Read the rasters of anisotropy: as a whole ellipsoid if any is for 3D alone, or else in plan, or `None`.

    `has_variogram` says whether the user gave a variogram, whose azimuth can stand in for a raster's.
    """
    has_3d_terms = local.dip is not None or local.plunge is not None or local.vertical_ratio is not None
    if read.job.box.dimensions == 3 and has_3d_terms:
        sources = (local.azimuth, local.dip, local.plunge, local.ratio, local.vertical_ratio)
        return Ellipsoid(sources, has_variogram, read)
    if local.azimuth is None and local.ratio is None:
        return None
    return Anisotropy(local.azimuth, local.ratio, read)


def _warn_of_high_sill(variogram: Variogram, hosts: Variable, drift: Drift, feedback: Feedback) -> None:
    """Warn if a given `variogram` has clearly more variance than the `drift` leaves of the hosts' normal scores."""
    variance = residual_variance(hosts, drift.residuals(hosts), reduced=True)
    if variance is not None and variogram.sill > variance + _EXCESS_SILL:
        text = tr(
            "The variance left around the trend or local mean is {variance:.2f}, less than the sill (total variance) "
            "of VARIOGRAM, so the maps may have too many extreme values. Leave VARIOGRAM out, to have it fitted."
        )
        feedback.warn(text.format(variance=variance))


def _warn_of_level(residuals: np.ndarray, feedback: Feedback) -> None:
    """Warn if the samples' `residuals` from MEAN_RASTER lie far to one side of zero."""
    if len(residuals) >= _FEWEST_TO_JUDGE and abs(residuals.mean()) > _OFF_LEVEL * residuals.std():
        text = tr(
            "MEAN_RASTER is far from the samples' level, so away from the samples the maps are drawn toward it. Check "
            "its units, or give it as TREND instead, which is fitted to the samples."
        )
        feedback.warn(text)


def _read_means(source: RasterSource, variable: Variable, read: Reader) -> Surface:
    """Read MEAN_RASTER, with its gaps filled. Raise `InputError` if it needs logarithms and is not positive."""
    means = read.filled(source, "MEAN_RASTER")
    transform = variable.transform
    if not (isinstance(transform, Analytic) and transform.logarithm):
        return means
    lowest = min(read.in_kept_cells(means).min(), means.samples.min(initial=np.inf), means.targets.min(initial=np.inf))
    if lowest <= 0:
        raise InputError(
            tr("MEAN_RASTER has values of zero or less, which have no logarithm. Give it in the data's units.")
        )
    return means.map(lambda values: np.maximum(values, lowest))  # the cells outside the mask need a logarithm too


def _means_as_regressor(means: Surface, variable: Variable, read: Reader) -> Surface:
    """Return MEAN_RASTER, the `means`, on a scale on which the scores of `variable` can be regressed on it.

    If the distribution is known, that is the scale of the scores themselves. It ends where the histogram does, so a
    raster that often lies beyond is warned of. An inferred distribution has open tails, and takes a scale that has too.
    """
    if variable.inferred:
        return means.map(_best_scale(means, variable).position)
    lowest, highest = back_transformed(variable.transform, np.array([-_EXTREME_SCORE, _EXTREME_SCORE]))
    share_beyond = np.mean((read.in_kept_cells(means) < lowest) | (read.in_kept_cells(means) > highest))
    if variable.standard and share_beyond > _MANY_BEYOND:
        text = tr(
            "MEAN_RASTER lies outside the known histogram in {share:.0%} of the cells, so the maps cannot follow it "
            "there. Set TRANSFORM to none, or leave FIXED_DISTRIBUTION, REFERENCE, WEIGHT_FIELD and DECLUSTER at their "
            "defaults."
        )
        read.feedback.warn(text.format(share=share_beyond))
    return means.map(variable.transform.forward)


def _best_scale(means: Surface, variable: Variable) -> Scale:
    """Return the scale, from linear to logarithmic, on which the readings of `variable` best follow the `means`.

    On each scale the readings are regressed on the means. The deviances are made comparable by the Jacobian of the
    scale, as in Box and Cox (1964). A `Scale` gives each value a `position`, and `Scale()` is the identity.
    """
    readings = variable.observations.readings

    # The raster may touch the variable's floor, where a logarithm is infinite. So such a scale gets a straight toe.
    floor = variable.support.floor.value
    lowest = readings.min() if floor is None else max(readings.min(), floor)
    toe = np.quantile(readings[readings > lowest], _TOE_QUANTILE)
    candidates = [replace(scale, toe=toe) if scale.bounded else scale for scale in (Scale(), *scales(variable))]

    def deviance(scale: Scale) -> float:
        """Return -2 log(likelihood) of the readings in their own units, under a regression on this `scale`."""
        scaled_means = scale.position(means.at_samples(len(readings)))
        scaled_readings = scale.position(readings)
        # With both ends of each interval equal, this is plain least squares.
        regression = Tobit.of(scaled_readings, scaled_readings, scaled_means - scaled_means.mean())
        return regression.deviance - 2 * np.log(scale.slope(readings)).sum()

    return min(candidates, key=deviance)


def _trend_drift(variable: Variable, local: Local, means: Surface | None, read: Reader) -> Drift:
    """Return a drift whose columns are a constant, the TREND rasters, the polynomial and any MEAN_RASTER (`means`).

    The coefficients are still unknown. `InputError` is raised if the samples are too few to estimate them.
    """
    surfaces = [read.filled(source, "TREND") for source in local.trend]
    raster_names = [source_name(source, f"TREND {number}") for number, source in enumerate(local.trend, 1)]
    names = list(raster_names)
    if local.trend_order and len(variable.samples):
        surfaces += polynomial(local.trend_order, read)
        names.append(tr("the coordinates"))
    if means is not None:
        surfaces.append(_means_as_regressor(means, variable, read))
        names.append("MEAN_RASTER")
    _require_samples_to_regress(variable, len(surfaces))

    regressors = [regressor(surface, variable) for surface in surfaces]
    for name, column in zip(raster_names, regressors):
        if not column.varies:
            warn_of_constant_trend(name, read.feedback)
    drift = Drift(Surface.constant(0.0), columns=(Surface.constant(1.0), *regressors))
    _describe_trend(drift, variable, names, read.feedback)
    return drift


def _require_samples_to_regress(variable: Variable, regressor_count: int) -> None:
    """Raise `InputError` unless there are enough samples, and enough measured ones, to estimate the trend."""
    if len(variable.samples) < regressor_count + 2:
        raise InputError(tr("There are too few samples to regress on TREND. Add samples, or give MEAN_RASTER."))
    observations = variable.observations
    measured_count = np.count_nonzero(np.isfinite(observations.high - observations.low))
    if measured_count <= regressor_count:
        raise InputError(
            tr("Too few samples are measured, and not only limits, to regress on TREND or TREND_ORDER. Leave it out.")
        )


def warn_of_constant_trend(raster_name: str, feedback: Feedback) -> None:
    """Warn that a raster of TREND is left out, since no slope can be fitted to one that is the same at all samples."""
    text = tr(
        "The trend raster '{name}' is the same at all samples, so it has no effect. Check that it covers them, or "
        "leave it out."
    )
    feedback.warn(text.format(name=raster_name))


def _describe_trend(drift: Drift, variable: Variable, names: Sequence[str], feedback: Feedback) -> None:
    """Log the regressors' `names` and the declustered R² of the trend, and warn if that is almost zero."""
    weights = variable.weights
    unexplained_variance = np.average(drift.residuals(variable).values ** 2, weights=weights)
    total_variance = float(np.cov(variable.scores, aweights=weights, ddof=0))
    explained_share = 1 - unexplained_variance / max(total_variance, 1e-300)
    text = tr("The local mean is regressed on {names}, and explains {share:.0%} of the variance.")
    feedback.note(text.format(names=", ".join(names), share=explained_share))
    if explained_share < _LEAST_EXPLAINED:
        text = tr(
            "The local mean barely follows the samples. It adds little to the maps. Check its rasters, their units "
            "and their CRS."
        )
        feedback.warn(text)


def polynomial(order: int, read: Reader) -> list[Surface]:
    """Return the terms of a polynomial trend of `order` 1 or 2, without the constant.

    They are x, y and in 3D the height, each measured from the samples' centre; and for the second order their squares
    and products after those.
    """
    read.feedback.used("TREND_ORDER")
    box = read.job.box
    centre = read.coordinates.mean(axis=0)
    require_memory(_BYTES_PER_ORDER * order * box.size, tr("Use a larger CELL_SIZE, or a lower TREND_ORDER."))

    linear_terms = []
    for axis, (node_count, step) in enumerate(zip(box.shape[::-1], box.steps)):
        along_axis = (box.corner[axis] + (np.arange(node_count) + 0.5) * step - centre[axis]).astype(np.float32)
        # The grid's array has x as its last axis, y before it, and the height first.
        shape = (node_count,) + (1,) * axis
        term = Surface(
            nodes=np.broadcast_to(along_axis.reshape(shape), box.shape).ravel(),
            samples=read.coordinates[:, axis] - centre[axis],
            targets=read.job.target_coordinates[:, axis] - centre[axis],
        )
        linear_terms.append(term)
    if order != 2:
        return linear_terms
    products = [left.map(np.multiply, right) for left, right in combinations_with_replacement(linear_terms, 2)]
    return linear_terms + products


def _local_scale(hosts: Variable, local: Local, read: Reader) -> Surface:
    """Return the drift's scale: the root of the local variance, from VARIANCE_RASTER or the proportional effect; or 1.

    If there are hosts, the local variance gives only the pattern. It is divided by its declustered mean at them, and
    the variogram's sill sets the level.
    """
    host_count = len(hosts.samples)
    if local.variance is not None:
        variances = read.filled(local.variance, "VARIANCE_RASTER")
        lowest = min(read.in_kept_cells(variances).min(), variances.samples.min(initial=0))
        if lowest < 0 or read.in_kept_cells(variances).max() == 0:
            raise InputError(
                tr("VARIANCE_RASTER must not be negative, or zero everywhere. Give variances, in any unit.")
            )
    elif local.proportional_effect:
        read.feedback.used("PROPORTIONAL_EFFECT")
        variances = _proportional_effect(hosts, read)
    else:
        return Surface.constant(1.0)

    mean_at_hosts = 1.0
    if host_count:
        mean_at_hosts = float(np.average(variances.samples[:host_count], weights=hosts.weights))
        mean_on_grid = float(read.in_kept_cells(variances).mean(dtype=float))
        _check_variance_on_grid(mean_on_grid, mean_at_hosts, read.feedback)
    return variances.map(lambda values: np.sqrt(np.maximum(values / mean_at_hosts, _LEAST_VARIANCE)))


def _check_variance_on_grid(mean_on_grid: float, mean_at_samples: float, feedback: Feedback) -> None:
    """Warn, or at worst raise `InputError`, if the local variance is far higher on the grid than at the samples."""
    if mean_on_grid > _UNTYPICAL_VARIANCE * mean_at_samples:
        text = tr(
            "VARIANCE_RASTER averages {grid:.3g} over the grid but {samples:.3g} at the samples, so values would "
            "spread far beyond the data. Give the variance before sampling, not a kriging variance."
        ).format(grid=mean_on_grid, samples=mean_at_samples)
        if mean_on_grid > _IMPOSSIBLE_VARIANCE * mean_at_samples:
            raise InputError(text)
        feedback.warn(text)


def _proportional_effect(hosts: Variable, read: Reader) -> Surface:
    """Return the local variance of the scores as a function of their local mean (Zanon, 2004, Eq. 3.4).

    A moving window gives each host a local mean and a local variance. Those are sorted into bins by the mean, and
    averaged. Each place then takes the variance that belongs to its own window's mean, interpolated between the bins.
    `InputError` is raised if the hosts are too few.
    """
    host_count = len(hosts.samples)
    fewest_hosts = _FEWEST_BINS * _SAMPLES_PER_BIN
    if host_count < fewest_hosts:
        text = tr("PROPORTIONAL_EFFECT needs at least {least} samples. Turn it off, or give VARIANCE_RASTER.")
        raise InputError(text.format(least=fewest_hosts))
    tree = cKDTree(read.coordinates[:host_count])
    scores = hosts.scores

    def window_moments(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the weighted mean and variance of the scores of the hosts nearest each of the `points`."""
        distances, nearest = tree.query(points, _WINDOW_SAMPLES + 1)
        # The weights fall to zero at the window's edge, so the map has no steps. That edge lies just beyond the last
        # host, so that hosts which are all equally far still have weights.
        weights = 1 - (distances / (distances[:, -1:] * (1 + 1e-6))) ** 2
        weights /= weights.sum(axis=1, keepdims=True)
        means = np.sum(weights * scores[nearest], axis=1)
        return means, np.sum(weights * (scores[nearest] - means[:, None]) ** 2, axis=1)

    sample_means, sample_variances = window_moments(read.coordinates)
    bin_count = min(host_count // _SAMPLES_PER_BIN, _MOST_BINS)
    bins = np.array_split(np.argsort(sample_means[:host_count]), bin_count)
    bin_means = [float(sample_means[members].mean()) for members in bins]
    bin_variances = [float(sample_variances[members].mean()) for members in bins]
    text = tr(
        "Proportional effect: the local variance goes from {low:.2f} times the average where values are low to "
        "{high:.2f} times where they are high."
    )
    average_variance = np.mean(bin_variances)
    read.feedback.note(text.format(low=bin_variances[0] / average_variance, high=bin_variances[-1] / average_variance))

    box = read.job.box
    chunks = np.array_split(np.arange(box.size), 1 + box.size // _NODES_AT_ONCE)
    node_means = np.concatenate([window_moments(box.coordinates(chunk))[0] for chunk in chunks])
    target_means, _ = window_moments(read.job.target_coordinates)
    local_means = Surface(node_means, sample_means, target_means)
    return local_means.map(lambda means: np.interp(means, bin_means, bin_variances))
