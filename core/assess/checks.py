"""The checks of the run report: whether realizations honour the samples, their histogram and the variogram.

No run matches its samples or its model exactly. So each check compares a figure with limits, which allow for chance
and for a *margin* too small to matter. A check that cannot be made returns `None`.

A *subject* is one Gaussian field of a run with its variable, samples and variogram. Its `Area` holds the cells in
which it was simulated, the first realizations there, and each sample's *weight by area*: the share of those cells to
which it is the nearest. A sample's *bounds* are the least and the greatest value that it can have, which differ for a
*limit*, such as a non-detect.

A sample's *reading* is the number that was written down, and its `errors` entry is a standard deviation. A subject's
*residuals* are its samples on the Gaussian scale, with any mean and local scale taken out.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaincinv, ndtr

from ..data.search import build_tree
from ..data.sites import place_on_grid
from ..methods.simulation import Subject
from ..variogram.fitting.automatic import FEWEST_SAMPLES
from ..variogram.likelihood import Evidence
from ..variogram.model import Variogram
from .means import FEWEST_FOR_SPREAD, Area, chance_tolerance, mean_tolerance

# The numbers here are judgements, unless they are said to be quantiles. First, those of histograms and correlations.
_CUMULATIVE_SHARES = np.linspace(0.05, 0.95, 19)  # at which histograms are compared
_SHARE_MARGIN = 0.02  # of the area
_CORRELATION_MARGIN = 0.05
_LARGEST_CORRELATION = 0.9999  # keeps Fisher's z finite

# The variogram of the realizations.
PAIRS_PER_LAG = 20_000  # of cells, from which it is computed
_FIELD_ERRORS = 3.0  # standard errors allowed, which is generous because many lags are compared
_FIELD_MARGIN = 1.15  # as a factor; a limited search costs sound runs up to a tenth of a semivariance
_PAIRS_FOR_CHANCE = 100  # of cells, whose correlations tell how far chance moves a semivariance
_CELLS_FOR_CHANCE = 20 * _PAIRS_FOR_CHANCE  # among which those are sought, since many have no partner in the area

# The variogram model.
_MODEL_ERRORS = 2.6  # standard errors allowed: the normal quantile of a two-sided test at 1%
_MODEL_MARGIN = 1.5  # a factor that passes however many samples there are; 90% intervals then hold 82% or more
_STRETCHES = (1 / 10, 1 / 3, 3, 10)  # the factors on the model's ranges that are tried
# Other ranges must take both of these off -2 log(likelihood).
_DECISIVE_GAIN = 6.6  # the quantile of χ² with one degree of freedom for a test at 1%
_GAIN_PER_SAMPLE = 0.1  # as if each sample's variance of prediction fell by a tenth
_VAGUE_ERROR = 10  # sills: a sample with a larger error variance says next to nothing
_MOST_VAGUE = 0.1  # the share of such samples and of limits, beyond which no model can be judged


@dataclass(frozen=True)
class Comparison:
    """An `actual` figure, the one that was `expected`, and the limits `low` and `high` within which it passes.

    Where a check compares several figures, `value_or_lag` is the one to which this figure belongs, and `name` is that
    of a lag's axis.
    """

    actual: float
    expected: float
    low: float
    high: float
    value_or_lag: float = np.nan
    name: str = ""

    @property
    def passed(self) -> bool:
        return self.low <= self.actual <= self.high

    @property
    def severity(self) -> float:
        """The departure from what was expected, over the departure that is allowed on that side. Above 1 fails."""
        limit = self.high if self.actual > self.expected else self.low
        allowed = limit - self.expected
        if not allowed:
            return 0.0 if self.passed else np.inf
        return (self.actual - self.expected) / allowed


def worst(comparisons: Sequence[Comparison]) -> Comparison:
    return max(comparisons, key=lambda comparison: comparison.severity)


@dataclass(frozen=True, eq=False)
class Honouring:
    """How many samples are `honoured` by their cells in every realization, and why the others are not.

    Those lie `outside` the area; or are `inexact`, having a measurement error; or have `shared` a cell with a nearer
    sample; or are `unsnapped`, lying off the cell's centre with snapping off. The rest are `missed`, which is a fault.

    `pairs` `(2, n)` has the values of the samples in the area that are not limits, and then their cells' values in the
    first realization.
    """

    honoured: int
    outside: int
    inexact: int
    shared: int
    unsnapped: int
    missed: int
    pairs: np.ndarray


def count_honoured_samples(
    area: Area, values: np.ndarray, all_coordinates: Sequence[np.ndarray], snap: bool
) -> Honouring:
    """Count the area's samples whose cells stay within their bounds, and the others by the first cause that applies.

    `values` is `(realizations, nodes of the area's box)`. `all_coordinates` has the samples' coordinates for every
    subject of the run, since in a cosimulation a sample of another variable can take a cell. `snap` says whether the
    run moved the nearest sample in each cell to its centre.
    """
    observations = area.subject.variable.observations
    points = observations.coordinates
    is_inside = area.holds(points)
    simulated = values[:, area.box.locate(points)]
    low, high = observations.bounds.astype(np.float32)
    is_honoured = np.all((low <= simulated) & (simulated <= high), axis=0)
    has_error = observations.errors > 0

    all_points = np.vstack(all_coordinates)
    takes_node = place_on_grid(all_points, area.box, snap).nodes >= 0  # -1 is a sample on no node
    is_on_node = np.zeros(len(points), dtype=bool)
    if takes_node.any():
        distances, _ = build_tree(all_points[takes_node]).query(points)
        is_on_node = distances == 0

    conditions = [~is_inside, is_honoured, has_error, ~is_on_node & snap, ~is_on_node]
    first_true = np.select(conditions, range(len(conditions)), default=len(conditions))
    counts = np.bincount(first_true, minlength=len(conditions) + 1).tolist()
    outside, honoured, inexact, shared, unsnapped, missed = counts
    pairs = np.array([observations.readings, simulated[0]])[:, is_inside & ~observations.limits]
    return Honouring(honoured, outside, inexact, shared, unsnapped, missed, pairs)


def histogram_checks(area: Area) -> tuple[Comparison, Comparison] | None:
    """Compare the realizations' histogram with that of the samples weighted by area.

    Returns the worst comparison of the share below a value, and the comparison of the mean; or `None` if the samples
    are too few or all equal. Limits and measurement errors leave the samples' figure a range, and the point of that
    range nearest to the realizations' figure is the one expected.
    """
    observations = area.subject.variable.observations
    weights = area.weights
    distinct_values, ranks = np.unique(observations.readings, return_inverse=True)
    if len(weights) < FEWEST_SAMPLES or len(distinct_values) < 2:
        return None
    lowest, highest = observations.bounds + [-observations.errors, observations.errors]

    # Cuts lie midway between two values, so that it does not matter on which side a tie counts.
    cumulative_weights = np.cumsum(np.bincount(ranks, weights))
    ranks_below = np.searchsorted(cumulative_weights, _CUMULATIVE_SHARES)
    ranks_below = np.unique(np.minimum(ranks_below, len(distinct_values) - 2))
    cuts = (distinct_values[ranks_below] + distinct_values[ranks_below + 1]) / 2
    square_weights = float(weights @ weights)  # one over the effective number of samples
    share_checks = []
    for cut in cuts:
        shares = np.mean(area.values <= cut, axis=1)
        expected = float(np.clip(shares.mean(), weights @ (highest <= cut), weights @ (lowest <= cut)))
        pooled_share = (expected + shares.mean()) / 2
        allowed = chance_tolerance(shares, pooled_share * (1 - pooled_share) * square_weights) + _SHARE_MARGIN
        share_checks.append(Comparison(float(shares.mean()), expected, expected - allowed, expected + allowed, cut))

    means = area.values.mean(axis=1)
    has_weight = weights > 0  # an infinite bound times a weight of zero would give NaN
    lowest_mean = weights[has_weight] @ lowest[has_weight]
    highest_mean = weights[has_weight] @ highest[has_weight]
    expected = float(np.clip(means.mean(), lowest_mean, highest_mean))
    deviation = float(np.cov(observations.readings, aweights=area.declustered, ddof=0)) ** 0.5
    allowed = mean_tolerance(means, weights, deviation)
    return worst(share_checks), Comparison(float(means.mean()), expected, expected - allowed, expected + allowed)


def correlation_check(correlations: np.ndarray, expected: float, sample_count: float) -> Comparison | None:
    """Compare the mean of the realizations' `correlations` with an `expected` one, or return `None` on too little.

    `sample_count` is the effective number n of independent samples behind the expected correlation, or infinity if
    the model states it. The limits are set on the scale of Fisher's z, where its variance is 1 / (n - 3).
    """
    if sample_count < FEWEST_SAMPLES:
        return None
    if not np.isfinite(sample_count) and len(correlations) < FEWEST_FOR_SPREAD:  # nothing tells what chance allows
        return None
    if not np.isfinite(correlations.sum() + expected):
        return None
    sides = np.array([-1, 1])
    allowed_z = chance_tolerance(_fisher_z(correlations), 1 / (sample_count - 3))
    limits = np.tanh(_fisher_z(expected) + sides * allowed_z)
    low, high = np.clip(limits + sides * _CORRELATION_MARGIN, -1, 1)
    return Comparison(float(correlations.mean()), expected, float(low), float(high))


def _fisher_z(correlations: np.ndarray | float) -> np.ndarray:
    return np.arctanh(np.clip(correlations, -_LARGEST_CORRELATION, _LARGEST_CORRELATION))


def _chance_factors(relative_variance: float, standard_errors: float) -> tuple[float, float]:
    """Return the lowest and the highest factor by which chance moves a mean of squares from its expected value.

    The mean is taken as gamma distributed, with a variance of `relative_variance` times its expected value squared.
    The factors cut off the same tails as so many `standard_errors` do of a normal distribution.
    """
    shape = 1 / max(relative_variance, 1e-6)
    low, high = gammaincinv(shape, ndtr([-standard_errors, standard_errors])) / shape
    return float(low), float(high)


def field_check(area: Area, direction: np.ndarray, lags: np.ndarray, semivariances: np.ndarray) -> list[Comparison]:
    """Compare the mean of the Gaussian field's `semivariances` `(realizations, lags)` with the model, at each lag.

    `lags` are distances in map units along the unit vector `direction`. A lag with too few pairs of cells is skipped.

    Even a faultless field departs from its model over a limited area. Conditioned realizations share the departure of
    the real ground, so they count as one, and their spread does not show it. It is taken from the model instead: if the
    increments of n pairs have the correlations ρ, their semivariance has the relative variance 2 (1 / n + mean(ρ²)).
    """
    model = area.subject.variogram
    is_conditioned = len(area.weights) > 0
    independent_realizations = 1 if is_conditioned else len(semivariances)
    cell_count = np.count_nonzero(area.is_kept)
    chosen_cells = np.random.default_rng(0).choice(area.cells, min(len(area.cells), _CELLS_FOR_CHANCE), replace=False)
    points = area.box.coordinates(chosen_cells)

    comparisons = []
    for lag, simulated in zip(lags, semivariances.mean(axis=0)):
        step = lag * direction
        expected = float(model.semivariance(step))
        has_partner = area.holds(points + step)
        pair_starts = points[has_partner][:_PAIRS_FOR_CHANCE]
        if len(pair_starts) < 2 or expected <= 0:
            continue
        correlations = _increment_covariances(model, pair_starts, step) / (2 * expected)
        pair_count = has_partner.mean() * min(cell_count, PAIRS_PER_LAG)
        relative_variance = 2 * (1 / pair_count + np.mean(correlations**2))
        low_factor, high_factor = _chance_factors(relative_variance / independent_realizations, _FIELD_ERRORS)
        low = expected * low_factor / _FIELD_MARGIN
        high = expected * high_factor * _FIELD_MARGIN
        comparisons.append(Comparison(float(simulated), expected, low, high, value_or_lag=lag))
    return comparisons


def _increment_covariances(model: Variogram, starts: np.ndarray, step: np.ndarray) -> np.ndarray:
    """Return the covariance of the increments Z(x + step) - Z(x), for each two of the points x in `starts`.

    For two points h apart and the semivariance g, it is g(h + step) + g(h - step) - 2 g(h).
    """
    i, j = np.triu_indices(len(starts), 1)
    apart = starts[i] - starts[j]
    return model.semivariance(apart + step) + model.semivariance(apart - step) - 2 * model.semivariance(apart)


@dataclass(frozen=True)
class ModelCheck:
    """Whether a variogram model suits the samples.

    `surprise` compares with 1 the variance of the errors in predicting samples from each other, over the variance that
    the model expects. `stretch` is a factor on the ranges that explains the samples decisively better, or else 1.
    """

    surprise: Comparison
    stretch: float

    @property
    def passed(self) -> bool:
        return self.surprise.passed and self.stretch == 1


def model_check(subject: Subject) -> ModelCheck | None:
    """Check the subject's variogram against its samples' residuals from any trend, by their restricted likelihood.

    Returns `None` if the samples are too few or all equal, or if too many are limits or have very large errors.
    """
    residuals, model = subject.residuals, subject.variogram
    if len(residuals.values) < FEWEST_SAMPLES or not np.ptp(residuals.values) or not model.sill:
        return None
    limit_share = subject.variable.observations.limits.mean()
    vague_share = np.mean(residuals.error_variances > _VAGUE_ERROR * model.sill)
    if limit_share + vague_share > _MOST_VAGUE:
        return None
    # This arranges the samples to be predicted from each other. Of very many, only a selection is predicted.
    evidence = Evidence.for_fit(residuals.coordinates, residuals.error_variances, None, None)

    def fit(stretch: float) -> tuple[float, np.ndarray]:
        """Return -2 log(likelihood) at the best sill, and the squared standardized errors, for ranges so stretched."""
        structures = []
        for structure in model.structures:
            ranges = tuple(stretch * length for length in structure.ranges)
            structures.append(replace(structure, ranges=ranges))
        factor = evidence.factor(Variogram(model.nugget, tuple(structures)))
        # `errors` `(predictions, 1)` are independent and standardized, with the fitted mean taken out.
        log_determinant, errors = factor.contrasts(residuals.values[:, None], residuals.unknown_means())
        return log_determinant + (len(errors) - 1) * float(np.log(np.mean(errors**2))), errors[:, 0] ** 2

    deviance, squares = fit(1.0)
    best_gain, best_stretch = max((deviance - fit(stretch)[0], stretch) for stretch in _STRETCHES)
    is_decisive = best_gain > max(_DECISIVE_GAIN, _GAIN_PER_SAMPLE * len(squares))

    # Squares of Gaussian errors have a relative variance of 2. Heavy tails give more, and make their mean less sure.
    relative_variance = max(squares.var() / squares.mean() ** 2, 2)
    low, high = _chance_factors(relative_variance / len(squares), _MODEL_ERRORS)
    surprise = Comparison(
        actual=float(squares.sum() / (len(squares) - 1)),
        expected=1.0,
        low=min(low, 1 / _MODEL_MARGIN),
        high=max(high, _MODEL_MARGIN),
    )
    return ModelCheck(surprise, best_stretch if is_decisive else 1)
