"""The samples' mean over the simulated area, and why the realizations' mean may differ from it.

Users compare the realizations with the samples' plain or declustered mean, but neither knows which area is simulated.
A fairer mean weights each sample by the share of the simulated cells to which it is the nearest: the mean *by area*.
This module computes it, says how far chance lets the realizations stray from it, and looks for the causes of any
differences between these means.

A *subject* is one Gaussian field of a run with its variable, samples and variogram, such as that of one rock type.
The *box* is the grid cropped to its mask. *Scores* are values after the transform to a Gaussian scale.

A `Relation` ties the main variable to another. Its `samples` `(2, n)` are the values of both at its `coordinates`, and
its `nodes` are the other's values at the box's nodes if that is a raster, or else `None`.
"""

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

MOST_CELLS = 50_000  # so many give a mean to within 0.5% of a standard deviation, which is 1 / √50,000

# The other numbers are judgements. First, what chance allows.
_STANDARD_ERRORS = 2.0  # ample, since those of independent samples overstate the gap to conditioned realizations
FEWEST_FOR_SPREAD = 5  # realizations, from which their own variance is used
_HARMLESS_SHIFT = 0.05  # of the samples' standard deviation: a shift of the mean that passes however many there are

# When a cause is named.
_NEGLIGIBLE_SHIFT = 0.02  # of the samples' standard deviation: a shift of the mean that needs no reason
_LEAST_EXPLAINED = 0.2  # the share of a difference that the cause must account for
_PRACTICAL_RANGE = 0.95  # of the structures' sill; where the variogram is higher, a sample says next to nothing
_LEAST_FAR_SHARE = 0.2  # of the area, which must lie beyond that range
_CROWDING_NEIGHBOUR = 3  # the distance to the third neighbour tells a cluster from a chance pair
_LEAST_SPACING_RATIO = 1.5  # of sparse to crowded samples; a regular pattern has up to √2, at its corners
_FEWEST_FOR_CAUSE = 10  # samples, to find clusters or a slope on a secondary variable
_CELLS_FOR_TREND = 2000  # a trend is smooth, so few cells will do

# The level unit vectors (x, y, z) toward the eight points of the compass.
_COMPASS = np.array([(np.cos(angle), np.sin(angle), 0.0) for angle in np.arange(8) * np.pi / 4])


@dataclass(frozen=True, eq=False)
class Area:
    """The cells of the grid `box` in which a `subject` was simulated, and how they are shared among its samples.

    `is_kept` `(nodes,)` is true at those cells. `cells` has their node numbers, or a fixed selection if they are many.
    `values` `(realizations, cells)` are the run's first realizations there, in the data's units. `nearest` `(cells,)`
    is the index of each cell's nearest sample, and `weights` `(samples,)` is the share of the cells to which each
    sample is the nearest. Those two are empty if there are no samples or no cells.
    """

    subject: Subject
    box: Grid
    is_kept: np.ndarray
    cells: np.ndarray
    values: np.ndarray
    nearest: np.ndarray
    weights: np.ndarray

    @classmethod
    def of(cls, subject: Subject, box: Grid, values: np.ndarray) -> Area:
        """Find the subject's cells that have a value in the first of `values` `(realizations, nodes of the box)`."""
        # `subject.cells` are the nodes that hold the subject in every realization, or `None` for all.
        subject_cells = slice(None) if subject.cells is None else subject.cells
        is_kept = np.zeros(box.size, dtype=bool)
        is_kept[subject_cells] = np.isfinite(values[0, subject_cells])
        cells = np.flatnonzero(is_kept)
        if len(cells) > MOST_CELLS:
            cells = np.sort(np.random.default_rng(0).choice(cells, MOST_CELLS, replace=False))

        points = subject.variable.samples.coordinates
        nearest = np.empty(0, dtype=int)
        weights = np.empty(0)
        if len(points) and len(cells):
            # A step up counts for more than a step sideways, so in 3D the variogram says what is near.
            metric = Covariance.of(subject.variogram, 3).search_metric if box.dimensions == 3 else np.eye(2)
            tree = build_tree((points - box.corner) @ metric)
            _, nearest = tree.query((box.coordinates(cells) - box.corner) @ metric)
            weights = np.bincount(nearest, minlength=len(points)) / len(cells)
        return cls(subject, box, is_kept, cells, values[:, cells].astype(float), nearest, weights)

    @property
    def declustered(self) -> np.ndarray:
        """The declustering weights that the run gave the samples, with a sum of 1."""
        return self.subject.variable.weights / self.subject.variable.weights.sum()

    @property
    def offsets(self) -> np.ndarray:
        """The vectors `(cells, dimensions)` from each cell's nearest sample to the cell, in map units."""
        return self.box.coordinates(self.cells) - self.subject.variable.samples.coordinates[self.nearest]

    def holds(self, points: np.ndarray) -> np.ndarray:
        """Return whether each of the `points` `(n, dimensions)` lies in a cell of the area."""
        nodes = self.box.locate(points)
        return (nodes >= 0) & self.is_kept[nodes]

    def samples_at_edge(self) -> np.ndarray:
        """Return whether each sample is outside, or nearer the edge in plan than the median cell is to a sample."""
        points = self.subject.variable.samples.coordinates
        reach = np.median(np.hypot(*self.offsets[:, :2].T))
        is_interior = self.holds(points)
        for direction in _COMPASS:
            is_interior &= self.holds(points + reach * direction[: self.box.dimensions])
        return ~is_interior

    def cells_beyond_range(self) -> np.ndarray:
        """Return whether each of `cells` lies beyond the variogram's practical range from its nearest sample."""
        variogram = self.subject.variogram
        without_nugget = variogram.semivariance(self.offsets) - variogram.nugget
        return without_nugget >= _PRACTICAL_RANGE * (variogram.sill - variogram.nugget)


@dataclass(frozen=True)
class Reason:
    """A cause of a difference between the means. `raises` is true if it pushes a mean up, and false if down.

    The other fields depend on its `kind`, and those that do not apply are NaN or empty:

    - `clusters`: the crowded samples have the mean `here`, and the others `elsewhere`.
    - `edge`: a `share` of the samples lie at the area's edge or outside, and declustering gives them too much weight.
      They have the mean `here`, and the others `elsewhere`.
    - `far`: a `share` of the area lies beyond the range. The realizations have the mean `here` in it, and its nearest
      samples `elsewhere`.
    - `secondary`: the raster `name` has the mean `here` over the area, and `elsewhere` at the samples.
    - `trend`: the trend's mean over the area differs from that at the samples.
    - `limits`: a `share` of the samples are only limits, as non-detects are. `raises` says nothing.
    """

    kind: Literal["clusters", "edge", "far", "secondary", "trend", "limits"]
    raises: bool = False
    here: float = np.nan
    elsewhere: float = np.nan
    share: float = np.nan
    name: str = ""


@dataclass(frozen=True)
class SampleMeans:
    """The samples' mean without weights (`plain`), with the run's weights (`declustered`), and `by_area`.

    Chance lets the realizations' mean lie within `tolerance` of the last. `reasons` say why these means differ.
    """

    plain: float
    declustered: float
    by_area: float
    tolerance: float
    reasons: tuple[Reason, ...]


def sample_means(
    areas: Sequence[Area], realization_means: np.ndarray, relations: Sequence[Relation], trend_shift: float
) -> SampleMeans | None:
    """Return the means of one variable's samples and the causes of their differences; `None` if an area has no samples.

    `areas` together make up the variable, as its rock types do. `realization_means` has each realization's mean over
    them all. `relations` are its secondary variables, which are judged on the first area alone. `trend_shift` is how
    much higher a trend is over the area than at the samples, in standard deviations.
    """
    if not areas or not all(len(area.weights) for area in areas):
        return None
    cell_counts = np.array([np.count_nonzero(area.is_kept) for area in areas])
    area_shares = cell_counts / cell_counts.sum()
    values = np.concatenate([area.subject.variable.samples.values for area in areas])
    points = np.vstack([area.subject.variable.samples.coordinates for area in areas])
    area_weights = np.concatenate([share * area.weights for share, area in zip(area_shares, areas)])
    declustering_weights = np.concatenate([share * area.declustered for share, area in zip(area_shares, areas)])

    plain = float(values.mean())
    declustered = float(declustering_weights @ values)
    by_area = float(area_weights @ values)
    simulated = float(realization_means.mean())
    deviation = float(np.sqrt(declustering_weights @ (values - declustered) ** 2))

    def explains(shift: float, difference: float) -> bool:
        """Return whether a cause's `shift` of a mean accounts for a fair part of a `difference`, and both matter."""
        negligible = _NEGLIGIBLE_SHIFT * deviation
        return abs(shift) > negligible and abs(difference) > negligible and shift / difference >= _LEAST_EXPLAINED

    # Clusters part the plain mean from that by area.
    reasons = []
    is_crowded = _crowded_samples(points)
    if is_crowded.any():
        crowded_mean = float(values[is_crowded].mean())
        sparse_mean = float(values[~is_crowded].mean())
        two_standard_errors = 2 * values.std() * np.sqrt(1 / is_crowded.sum() + 1 / (~is_crowded).sum())
        if abs(crowded_mean - sparse_mean) > two_standard_errors and explains(plain - sparse_mean, plain - by_area):
            reasons.append(Reason("clusters", crowded_mean > sparse_mean, here=crowded_mean, elsewhere=sparse_mean))

    # Samples at the edge part the declustered mean from that by area.
    is_at_edge = np.concatenate([area.samples_at_edge() for area in areas])
    if 0 < is_at_edge.sum() < len(values):
        edge_mean = float(values[is_at_edge].mean())
        inner_mean = float(values[~is_at_edge].mean())
        overweight = (declustering_weights - area_weights)[is_at_edge].sum()
        if overweight > 0 and explains(overweight * (edge_mean - inner_mean), declustered - by_area):
            share = float(is_at_edge.mean())
            reasons.append(Reason("edge", edge_mean > inner_mean, here=edge_mean, elsewhere=inner_mean, share=share))

    # The other causes part the realizations' mean from the samples'.
    far_share, far_simulated, far_sampled = area_shares @ np.array([_far_contributions(area) for area in areas])
    if far_share >= _LEAST_FAR_SHARE and explains(far_simulated - far_sampled, simulated - by_area):
        here, elsewhere = far_simulated / far_share, far_sampled / far_share
        reasons.append(Reason("far", far_simulated > far_sampled, here, elsewhere, share=far_share))
    for relation in relations:
        shift, over_area, at_samples = _secondary_shift(relation, areas[0])
        if explains(shift, simulated - declustered):
            reasons.append(Reason("secondary", shift > 0, here=over_area, elsewhere=at_samples, name=relation.name))
    if explains(trend_shift * deviation, simulated - declustered):
        reasons.append(Reason("trend", trend_shift > 0))
    limit_count = sum(np.count_nonzero(area.subject.variable.observations.limits) for area in areas)
    if limit_count:
        reasons.append(Reason("limits", share=limit_count / len(values)))

    tolerance = mean_tolerance(realization_means, area_weights, deviation)
    return SampleMeans(plain, declustered, by_area, tolerance, tuple(reasons))


def chance_tolerance(figures: np.ndarray, sampling_variance: float) -> float:
    """Return how far chance lets the realizations' average figure, such as a mean, lie from the samples' figure.

    `figures` has one for each realization, and `sampling_variance` is the variance of the samples' figure. The result
    is 2 √(sampling variance + variance of the `figures`). With too few realizations, the first term stands for both.
    """
    variance = figures.var(ddof=1) if len(figures) >= FEWEST_FOR_SPREAD else sampling_variance
    return _STANDARD_ERRORS * float(np.sqrt(sampling_variance + variance))


def mean_tolerance(realization_means: np.ndarray, weights: np.ndarray, deviation: float) -> float:
    """Return how far the realizations' mean may lie from the samples' weighted mean, by chance or harmlessly.

    The samples' `weights` sum to 1, and `deviation` is their standard deviation. Taken as independent, they give their
    mean the variance deviation² Σ weight².
    """
    sampling_variance = deviation**2 * float(weights @ weights)
    return max(chance_tolerance(realization_means, sampling_variance), _HARMLESS_SHIFT * deviation)


def trend_shift(area: Area, mean_field: np.ndarray) -> float:
    """Return how much higher a trend is over the area than at the samples, in standard deviations of their scores.

    The trend is what is left of a score when the Gaussian field, or a sample's residual, is taken away. `mean_field` is
    the mean of that field in the first realizations, on the subject's own grid. The result is 0 if it cannot be told.
    """
    subject = area.subject
    variable = subject.variable
    if not len(area.weights) or not variable.scores.std():
        return 0.0
    if len(variable.scores) > len(subject.residuals.values):  # some samples have no trend
        return 0.0
    stride = 1 + len(area.cells) // _CELLS_FOR_TREND
    nodes = subject.grid.locate(area.box.coordinates(area.cells[::stride]))
    simulated_scores = variable.transform.forward(area.values[:, ::stride].ravel())
    over_area = simulated_scores.mean() - mean_field[nodes].mean()
    at_samples = area.declustered @ (variable.scores - subject.residuals.values)
    return float((over_area - at_samples) / variable.scores.std())


def _crowded_samples(points: np.ndarray) -> np.ndarray:
    """Return whether each sample at `points` is in the half with the closest neighbours.

    None is if the samples are few, or if the other half is not clearly sparser.
    """
    none_crowded = np.zeros(len(points), dtype=bool)
    if len(points) < _FEWEST_FOR_CAUSE:
        return none_crowded
    distances, _ = build_tree(points).query(points, _CROWDING_NEIGHBOUR + 1)  # the nearest is the sample itself
    gaps = distances[:, -1]
    is_crowded = gaps <= np.median(gaps) * (1 + 1e-6)  # on a regular pattern, rounding must not split equal gaps
    if not is_crowded.all() and gaps[~is_crowded].mean() > _LEAST_SPACING_RATIO * gaps[is_crowded].mean():
        return is_crowded
    return none_crowded


def _far_contributions(area: Area) -> list[float]:
    """Return the share of the cells beyond the range, and their part of the realizations' mean and of that by area.

    A part is their sum over the number of all cells, so dividing it by the share gives their own mean.
    """
    is_far = area.cells_beyond_range()
    nearest_values = area.subject.variable.samples.values[area.nearest]
    return [is_far.mean(), np.mean(is_far * area.values.mean(axis=0)), np.mean(is_far * nearest_values)]


def _secondary_shift(relation: Relation, area: Area) -> tuple[float, float, float]:
    """Return what a secondary raster adds to the main variable's mean, and its own mean over the area and at samples.

    The shift is the difference of those two means, times the slope of the main variable's declustered regression on
    the secondary. It is 0, with NaN for the means, if the secondary is no raster or no slope can be fitted.
    """
    main, secondary = relation.samples
    secondary_at_cells = np.empty(0) if relation.nodes is None else relation.nodes[area.cells]
    if len(secondary) < _FEWEST_FOR_CAUSE or not np.ptp(secondary) or not np.isfinite(secondary_at_cells).any():
        return 0.0, np.nan, np.nan
    _, sample_rows = build_tree(area.subject.variable.samples.coordinates).query(relation.coordinates)
    weights = area.declustered[sample_rows]
    over_area = float(np.nanmean(secondary_at_cells))
    at_samples = float(np.average(secondary, weights=weights))
    covariance = np.cov(main, secondary, aweights=weights, ddof=0)
    slope = covariance[0, 1] / covariance[1, 1]
    return slope * (over_area - at_samples), over_area, at_samples
