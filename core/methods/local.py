"""A mean, variance and anisotropy that vary over the grid (Zanon, 2004, ch. 3)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..errors import InputError
from ..feedback import Feedback
from ..grid import Grid
from ..language import tr
from ..raster.reading import RasterSource, Surface, read_surface, source_name
from ..transform.analytic import Analytic
from ..transform.normal_scores import NormalScores
from ..variable import Variable
from ..variogram.model import Variogram
from .restoration import Drift

_WINDOW_SAMPLES = 12
_SAMPLES_PER_BIN = 20
_DEFAULT_RATIO = 0.33


@dataclass(frozen=True, eq=False)
class Domains:
    """Rock types or other classes, each with its own distribution and variogram.

    `classes` holds whole numbers; `names` may label them. `variograms` maps a label to its model.
    In `boundaries`, row i and column j is 1 if type i may inform type j, with the types in rising
    order; by default all are hard. A type whose own entry is 0 is not simulated.
    """

    classes: RasterSource
    variograms: Mapping[str, Variogram | str] | str | None = None
    boundaries: Sequence[Sequence[float]] | np.ndarray | str | None = None
    names: Mapping[int, str] | None = None


@dataclass(frozen=True, eq=False)
class Nonstationarity:
    """What varies over the grid. Each raster is a file or an array on the grid.

    `mean` is in the data's units, and `trend` rasters are regressors for it. `variance` is the local
    variance relative to the variogram's sill. `azimuth` is in degrees and `ratio` is minor over major range.
    """

    mean: RasterSource | None = None
    trend: Sequence[RasterSource] = ()
    self_healing: bool = False
    variance: RasterSource | None = None
    proportional_effect: bool = False
    azimuth: RasterSource | None = None
    ratio: RasterSource | None = None
    domains: Domains | None = None

    @property
    def has_mean(self) -> bool:
        return self.mean is not None or len(self.trend) > 0

    @property
    def has_anisotropy(self) -> bool:
        return self.azimuth is not None or self.ratio is not None

    def rasters(self) -> list[RasterSource]:
        sources = [self.mean, *self.trend, self.variance, self.azimuth, self.ratio, self.domains and self.domains.classes]
        return [source for source in sources if source is not None]


@dataclass(frozen=True, eq=False)
class Reader:
    """Reads rasters, or arrays on the `whole` grid, for a `box` of it and for the samples at `coordinates`."""

    whole: Grid
    box: Grid
    coordinates: np.ndarray
    feedback: Feedback

    def __call__(self, source: RasterSource, parameter: str, kind: str = "values") -> Surface:
        if not isinstance(source, np.ndarray):
            return read_surface(source, self.box, self.coordinates, parameter, self.feedback, kind)
        surface = read_surface(source, self.whole, self.coordinates, parameter, self.feedback, kind)
        return Surface(self.whole.cut(surface.nodes, self.box).ravel(), surface.samples)

    def filled(self, source: RasterSource, parameter: str, default: float | None = None, kind: str = "values") -> Surface:
        """The raster with its gaps counted and filled by `default`, or by its mean."""
        surface = self(source, parameter, kind)
        active = self.box.active().ravel()
        value = float(np.nanmean(surface.nodes[active])) if default is None else default
        cells, samples = np.isnan(surface.nodes[active]).sum(), np.isnan(surface.samples).sum()
        if cells or samples:
            self.feedback.warn(
                tr("{name} has no value at {cells} cells and {samples} samples, which take {value:.4g}.").format(
                    name=parameter, cells=cells, samples=samples, value=value
                )
            )
        return Surface(*(np.where(np.isnan(part), part.dtype.type(value), part) for part in (surface.nodes, surface.samples)))


def local_drift(variable: Variable, own: int, local: Nonstationarity, read: Reader) -> Drift:
    """The mean and scale of the scores. Only the first `own` samples count in estimating them."""
    drift = _local_mean(variable, own, local, read) if local.has_mean else Drift.constant(variable.mean)
    factor = None
    if local.variance is not None:
        factor = read.filled(local.variance, "VARIANCE_RASTER")
        if local.proportional_effect:
            read.feedback.warn(tr("{name} has no effect with {other}.").format(name="PROPORTIONAL_EFFECT", other="VARIANCE_RASTER"))
        if min(factor.nodes[read.box.active().ravel()].min(), factor.samples.min(initial=0)) < 0 or factor.nodes.max() == 0:
            raise InputError(tr("VARIANCE_RASTER must not be negative, or zero everywhere. Give variances, in any unit."))
    elif local.proportional_effect:
        factor = _proportional_effect(variable, own, read)
    if factor is None:
        return drift
    # With samples, only the pattern of the variance is taken from the raster: they set its level.
    level = float(factor.nodes[read.box.active().ravel()].mean()) if own else 1.0
    scale, sample_scale = (np.sqrt(np.maximum(part / level, 1e-6)) for part in (factor.nodes, factor.samples))
    return replace(drift, scale=scale, sample_scale=sample_scale)


def _local_mean(variable: Variable, own: int, local: Nonstationarity, read: Reader) -> Drift:
    surfaces = [read.filled(source, "TREND") for source in local.trend]
    names = [source_name(source, f"TREND {number}") for number, source in enumerate(local.trend, 1)]
    if local.mean is not None:
        given = read.filled(local.mean, "MEAN_RASTER")
        if isinstance(variable.transform, Analytic) and variable.transform.logarithm and given.nodes.min() <= 0:
            raise InputError(tr("MEAN_RASTER has values of zero or less, which have no logarithm. Give it in the data's units."))
        given = Surface(variable.transform.forward(given.nodes).astype(np.float32), variable.transform.forward(given.samples))
        # The score of a mean is not the mean of the scores, so normal scores are calibrated on the samples.
        if not surfaces and not (own > 2 and isinstance(variable.transform, NormalScores)):
            return Drift(given.nodes, given.samples)
        surfaces.append(given)
        names.append("MEAN_RASTER")
    if own < len(surfaces) + 2:
        raise InputError(tr("TREND is regressed on the samples, and there are too few. Add samples, or give MEAN_RASTER."))
    columns = np.column_stack([surface.samples for surface in surfaces])
    weights, scores = variable.weights[:own], variable.scores[:own]
    centre, spread = np.average(columns[:own], axis=0, weights=weights), columns[:own].std(axis=0)
    spread[spread <= 1e-7 * np.abs(centre)] = np.inf
    level, root = float(np.average(scores, weights=weights)), np.sqrt(weights)
    slopes = np.linalg.lstsq((columns[:own] - centre) / spread * root[:, None], (scores - level) * root, rcond=1e-6)[0] / spread
    at_samples = level + (columns - centre) @ slopes
    explained = 1 - np.average((scores - at_samples[:own]) ** 2, weights=weights) / np.cov(scores, aweights=weights, ddof=0)
    read.feedback.note(
        tr("The local mean is regressed on {names}, and explains {share:.0%} of the variance.").format(
            names=", ".join(names), share=explained
        )
    )
    if explained < 0.02:
        read.feedback.warn(tr("The local mean barely follows the samples. Check its rasters, their units and their CRS."))
    at_nodes = level + sum((surface.nodes - c) * slope for surface, c, slope in zip(surfaces, centre, slopes))
    return Drift(np.asarray(at_nodes, dtype=np.float32), at_samples)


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
        tr("Proportional effect: the local variance goes from {low:.2f} times the average where values are low to {high:.2f} times where they are high.")
        .format(low=factors[0] / np.mean(factors), high=factors[-1] / np.mean(factors))
    )
    chunks = np.array_split(np.arange(read.box.size), 1 + read.box.size // 100_000)
    at_nodes = np.concatenate([windows(read.box.coordinates(chunk))[0] for chunk in chunks])
    return Surface(np.interp(at_nodes, centres, factors).astype(np.float32), np.interp(means, centres, factors))


@dataclass(frozen=True, eq=False)
class LocalAnisotropy:
    """Each node's direction of continuity, in degrees, and its ratio of minor to major range."""

    azimuths: np.ndarray
    ratios: np.ndarray

    @classmethod
    def read(cls, local: Nonstationarity, variogram: Variogram, read: Reader) -> LocalAnisotropy:
        """What no raster gives comes from the variogram's last structure."""
        part = variogram.structures[-1] if variogram.structures else None
        azimuth = part.azimuth if part else 0.0
        ratio = part.ranges[:2][-1] / part.ranges[0] if part else 1.0
        if local.ratio is None and ratio == 1:
            ratio = _DEFAULT_RATIO
            read.feedback.warn(
                tr("The variogram is isotropic, so the minor range was set to a third of the major. Give RATIO_RASTER, or two ranges in VARIOGRAM.")
            )
        read = replace(read, coordinates=read.coordinates[:0])
        azimuths, ratios = np.full(read.box.size, azimuth, np.float32), np.full(read.box.size, ratio, np.float32)
        if local.azimuth is not None:
            azimuths = read.filled(local.azimuth, "AZIMUTH_RASTER", azimuth, "azimuths").nodes
        if local.ratio is not None:
            ratios = read.filled(local.ratio, "RATIO_RASTER", ratio).nodes
            kept = ratios[read.box.active().ravel()]
            if kept.min() <= 0:
                raise InputError(tr("RATIO_RASTER must be above zero. Give the minor range over the major."))
            if kept.min() >= 1 < kept.max():
                read.feedback.warn(tr("RATIO_RASTER is nowhere below 1, so it was read as the major range over the minor."))
                ratios = 1 / np.maximum(ratios, 1)
        return cls(azimuths, ratios)

    def warps(self, nodes: np.ndarray, dimensions: int) -> np.ndarray:
        """The matrices that turn offsets into a frame where the nodes' variogram is isotropic in plan."""
        angles = np.radians(self.azimuths[nodes].astype(float))
        sine, cosine, stretch = np.sin(angles), np.cos(angles), 1 / self.ratios[nodes].astype(float)
        matrices = np.tile(np.eye(dimensions), (len(nodes), 1, 1))
        matrices[:, :2, :2] = np.moveaxis([[cosine * stretch, sine], [-sine * stretch, cosine]], -1, 0)
        return matrices


def isotropic_in_plan(variogram: Variogram) -> Variogram:
    """The model with its major range in every horizontal direction."""
    parts = (
        replace(part, ranges=(part.ranges[0], part.ranges[0], part.ranges[-1]), azimuth=0.0, dip=0.0, plunge=0.0)
        for part in variogram.structures
    )
    return Variogram(variogram.nugget, tuple(parts))
