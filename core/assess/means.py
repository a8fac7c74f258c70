"""The samples weighted by the area nearest to them, and why their mean may differ from the realizations'."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..data.grid import Grid
from ..data.search import build_tree
from ..methods.simulation import Subject
from ..model.base import Relation
from ..variogram.covariance import Covariance

_CELLS = 50_000  # which give a mean to within 0.5% of a standard deviation
_ERRORS = 2.0  # standard errors; ample, as those of independent samples overstate the gap to conditioned realizations
FEWEST_FOR_SPREAD = 5  # realizations
_HARMLESS = 0.05  # of the samples' standard deviation: a shift of the mean that passes however many there are
_NEGLIGIBLE = 0.02  # of the samples' standard deviation: a shift of the mean that needs no reason
_MATERIAL = 0.2  # the share of a difference that a cause must account for, to be named
_FAR = 0.95  # of the sill: the practical range, beyond which a sample says next to nothing
_MUCH = 0.2  # of the area
_CROWD = 3  # the distance to the third neighbour tells a cluster from a chance pair
_SPARSER = 1.5  # the least ratio of two spacings; a regular pattern has up to √2, at its corners
_FEWEST_TO_SPLIT = 10
_COMPASS = np.array([(np.cos(angle), np.sin(angle), 0.0) for angle in np.arange(8) * np.pi / 4])


@dataclass(frozen=True, eq=False)
class Area:
    """Where a subject was simulated: the `kept` nodes of `box`, of which `cells` are all or a fixed selection.

    `values` `(realizations, cells)` are the first realizations there. `nearest` is each cell's nearest sample, and
    `weights` each sample's share of the cells; both are empty without samples.
    """

    subject: Subject
    box: Grid
    kept: np.ndarray
    cells: np.ndarray
    values: np.ndarray
    nearest: np.ndarray
    weights: np.ndarray

    @classmethod
    def of(cls, subject: Subject, box: Grid, values: np.ndarray) -> Area:
        """`values` is `(realizations, nodes of the box)`."""
        kept, own = np.zeros(box.size, dtype=bool), slice(None) if subject.cells is None else subject.cells
        kept[own] = np.isfinite(values[0, own])
        cells, points = np.flatnonzero(kept), subject.variable.samples.coordinates
        if len(cells) > _CELLS:
            cells = np.sort(np.random.default_rng(0).choice(cells, _CELLS, replace=False))
        nearest, weights = np.empty(0, dtype=int), np.empty(0)
        if len(points) and len(cells):
            # A step up counts for more than a step sideways, so in 3D the variogram says what is near.
            metric = Covariance.of(subject.variogram, 3).search_metric if box.dimensions == 3 else np.eye(2)
            nearest = build_tree((points - box.corner) @ metric).query((box.coordinates(cells) - box.corner) @ metric)[
                1
            ]
            weights = np.bincount(nearest, minlength=len(points)) / len(cells)
        return cls(subject, box, kept, cells, values[:, cells].astype(float), nearest, weights)

    @property
    def declustered(self) -> np.ndarray:
        """The weights that the run gave the samples, with a sum of 1."""
        return self.subject.variable.weights / self.subject.variable.weights.sum()

    @property
    def offsets(self) -> np.ndarray:
        """From each cell's nearest sample to the cell."""
        return self.box.coordinates(self.cells) - self.subject.variable.samples.coordinates[self.nearest]

    def holds(self, points: np.ndarray) -> np.ndarray:
        nodes = self.box.locate(points)
        return (nodes >= 0) & self.kept[nodes]

    def marginal(self) -> np.ndarray:
        """Which samples lie outside, or nearer to the edge in plan than a typical cell is to a sample."""
        points, reach = self.subject.variable.samples.coordinates, np.median(np.hypot(*self.offsets[:, :2].T))
        around = [self.holds(points + reach * step[: self.box.dimensions]) for step in _COMPASS]
        return ~np.all([self.holds(points), *around], axis=0)

    def far(self) -> np.ndarray:
        """Which cells lie beyond the variogram's range from their nearest sample."""
        variogram = self.subject.variogram
        structured = variogram.semivariance(self.offsets) - variogram.nugget
        return structured >= _FAR * (variogram.sill - variogram.nugget)


@dataclass(frozen=True)
class Reason:
    """A cause that was found: the figure `here` against that `elsewhere`, and the `share` of samples or area."""

    kind: Literal["clusters", "edge", "far", "secondary", "trend", "limits"]
    raises: bool = False
    here: float = np.nan
    elsewhere: float = np.nan
    share: float = np.nan
    name: str = ""


@dataclass(frozen=True)
class SampleMeans:
    """The samples' mean as they are, as the run weighted them, and `by_area`, with its `tolerance`."""

    plain: float
    declustered: float
    by_area: float
    tolerance: float
    reasons: tuple[Reason, ...]


def sample_means(
    areas: Sequence[Area], drawn: np.ndarray, relations: Sequence[Relation], trend_shift: float
) -> SampleMeans | None:
    """Of the `areas` that make up one variable, whose realizations have the means `drawn`.

    `trend_shift` is how much higher a trend is over the area than at the samples, in standard deviations.
    """
    if not areas or not all(len(area.weights) for area in areas):
        return None
    sizes = np.array([np.count_nonzero(area.kept) for area in areas])
    shares = sizes / sizes.sum()
    samples = [area.subject.variable.samples for area in areas]
    values, points = np.concatenate([one.values for one in samples]), np.vstack([one.coordinates for one in samples])
    weights = np.concatenate([share * area.weights for share, area in zip(shares, areas)])
    declustering = np.concatenate([share * area.declustered for share, area in zip(shares, areas)])
    plain, declustered, by_area = float(values.mean()), float(declustering @ values), float(weights @ values)
    simulated, spread = float(drawn.mean()), float(np.sqrt(declustering @ (values - declustered) ** 2))

    def explains(shift: float, difference: float) -> bool:
        return abs(shift) > _NEGLIGIBLE * spread < abs(difference) and shift / difference >= _MATERIAL

    reasons = []
    crowded = _crowded(points)
    if crowded.any():
        here, elsewhere = float(values[crowded].mean()), float(values[~crowded].mean())
        chance = 2 * values.std() * np.sqrt(1 / crowded.sum() + 1 / (~crowded).sum())
        if abs(here - elsewhere) > chance and explains(plain - elsewhere, plain - by_area):
            reasons.append(Reason("clusters", here > elsewhere, here, elsewhere))
    marginal = np.concatenate([area.marginal() for area in areas])
    if 0 < marginal.sum() < len(values):
        here, elsewhere = float(values[marginal].mean()), float(values[~marginal].mean())
        overweight = (declustering - weights)[marginal].sum()
        if overweight > 0 and explains(overweight * (here - elsewhere), declustered - by_area):
            reasons.append(Reason("edge", here > elsewhere, here, elsewhere, float(marginal.mean())))
    far_share, there, sampled = shares @ np.array([_far_sums(area) for area in areas])
    if far_share >= _MUCH and explains(there - sampled, simulated - by_area):
        reasons.append(Reason("far", there > sampled, there / far_share, sampled / far_share, far_share))
    for relation in relations:
        shift, here, elsewhere = _secondary_shift(relation, areas[0])
        if explains(shift, simulated - declustered):
            reasons.append(Reason("secondary", shift > 0, here, elsewhere, name=relation.name))
    if explains(trend_shift * spread, simulated - declustered):
        reasons.append(Reason("trend", trend_shift > 0))
    limits = sum(np.count_nonzero(area.subject.variable.observations.limits) for area in areas)
    if limits:
        reasons.append(Reason("limits", share=limits / len(values)))
    return SampleMeans(plain, declustered, by_area, mean_tolerance(drawn, weights, spread), tuple(reasons))


def chance(drawn: np.ndarray, sampling_variance: float) -> float:
    """How far the realizations' figures `drawn` may lie from the samples', on average.

    It allows for sampling error and for their own spread. Of too few realizations, the first stands for both.
    """
    spread = drawn.var(ddof=1) if len(drawn) >= FEWEST_FOR_SPREAD else sampling_variance
    return _ERRORS * float(np.sqrt(sampling_variance + spread))


def mean_tolerance(drawn: np.ndarray, weights: np.ndarray, deviation: float) -> float:
    """For the realizations' means against that of samples with these `weights` and this standard `deviation`."""
    return max(chance(drawn, deviation**2 * float(weights @ weights)), _HARMLESS * deviation)


def trend_shift(area: Area, mean_field: np.ndarray) -> float:
    """How much more a drift adds to the scores over the area than at the samples, in their standard deviations.

    `mean_field` is the mean of the first realizations' Gaussian fields, on the subject's own grid.
    """
    subject, variable = area.subject, area.subject.variable
    if not len(area.weights) or not variable.scores.std():
        return 0.0
    step = 1 + len(area.cells) // 2000  # a trend is smooth, so few cells will do
    nodes = subject.grid.locate(area.box.coordinates(area.cells[::step]))
    scores = variable.transform.forward(area.values[:, ::step].ravel())
    if len(variable.scores) > len(subject.residuals.values):  # some have no drift
        return 0.0
    at_samples = area.declustered @ (variable.scores - subject.residuals.values)
    return float((scores.mean() - mean_field[nodes].mean() - at_samples) / variable.scores.std())


def _crowded(points: np.ndarray) -> np.ndarray:
    """Which samples are among the half with the closest neighbours; none if all are spaced alike."""
    if len(points) < _FEWEST_TO_SPLIT:
        return np.zeros(len(points), dtype=bool)
    gaps = build_tree(points).query(points, _CROWD + 1)[0][:, -1]
    crowded = gaps <= np.median(gaps) * (1 + 1e-6)  # on a regular pattern, rounding must not split equal gaps
    return crowded & (not crowded.all() and gaps[~crowded].mean() > _SPARSER * gaps[crowded].mean())


def _far_sums(area: Area) -> list[float]:
    """The share of far cells, and what they add to the realizations' mean and to that of the nearest samples."""
    far, nearest = area.far(), area.subject.variable.samples.values[area.nearest]
    return [far.mean(), np.mean(far * area.values.mean(axis=0)), np.mean(far * nearest)]


def _secondary_shift(relation: Relation, area: Area) -> tuple[float, float, float]:
    """What a straight line through a secondary raster adds to the mean; its mean over the area and at the samples."""
    main, other = relation.samples
    covered = np.empty(0) if relation.nodes is None else relation.nodes[area.cells]
    if len(other) < _FEWEST_TO_SPLIT or not np.ptp(other) or not np.isfinite(covered).any():
        return 0.0, np.nan, np.nan
    weights = area.declustered[build_tree(area.subject.variable.samples.coordinates).query(relation.coordinates)[1]]
    here, elsewhere = float(np.nanmean(covered)), float(np.average(other, weights=weights))
    covariance = np.cov(main, other, aweights=weights, ddof=0)
    return covariance[0, 1] / covariance[1, 1] * (here - elsewhere), here, elsewhere
