"""Whether a run passes each check. A tolerance is what chance allows, and a margin too small to matter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaincinv, ndtr

from ..data.search import build_tree
from ..data.sites import place
from ..methods.simulation import Subject
from ..variogram.fitting.automatic import FEWEST_SAMPLES
from ..variogram.likelihood import Evidence
from ..variogram.model import Variogram
from .means import FEWEST_FOR_SPREAD, Area, chance, mean_tolerance

# Standard errors allowed. A variogram is compared at many lags; the model gets one test, at the level of 1%.
_FIELD_ERRORS, _MODEL_ERRORS = 3.0, 2.6
_SHARE_MARGIN = 0.02  # of the area
_CORRELATION_MARGIN = 0.05
_FIELD_MARGIN = 1.15  # as a factor; a limited search costs sound runs up to a tenth of a semivariance
_MODEL_MARGIN = 1.5  # a factor that passes however many samples there are; 90% intervals then hold 82% or more
_CUTS = np.linspace(0.05, 0.95, 19)  # the cumulative shares at which histograms are compared
_STRETCHES = (1 / 10, 1 / 3, 3, 10)  # of the model's ranges
# What other ranges must take off -2 log(likelihood): χ² with one degree of freedom at 1%; and for many samples
# enough for each to lower the variance of prediction by a tenth.
_DECISIVE, _GAIN_PER_SAMPLE = 6.6, 0.1
_MOST_CENSORED = 0.1  # beyond this share, the samples' scores are too uncertain to judge a model by
_PAIRS_FOR_CHANCE = 100
PAIRS_PER_LAG = 20_000  # of cells, for a variogram of the realizations


@dataclass(frozen=True)
class Comparison:
    """A figure that was `found`, the one `expected`, and the limits within which it passes.

    Of several figures it is the worst, which belongs to the value or lag `at`, along the axis `name`.
    """

    found: float
    expected: float
    low: float
    high: float
    at: float = np.nan
    name: str = ""

    @property
    def passed(self) -> bool:
        return self.low <= self.found <= self.high

    @property
    def severity(self) -> float:
        """The departure, as a share of that allowed on its side."""
        allowed = (self.high if self.found > self.expected else self.low) - self.expected
        if not allowed:
            return 0.0 if self.passed else np.inf
        return (self.found - self.expected) / allowed


def worst(comparisons: Sequence[Comparison]) -> Comparison:
    return max(comparisons, key=lambda one: one.severity)


@dataclass(frozen=True, eq=False)
class Honouring:
    """How many samples their cells hold in every realization, and why not the others. None should be `missed`.

    `pairs` `(2, n)` has the plain samples within the area, and their cells in the first realization.
    """

    held: int
    outside: int
    inexact: int
    shared: int
    unsnapped: int
    missed: int
    pairs: np.ndarray


def honouring(area: Area, values: np.ndarray, rivals: Sequence[np.ndarray], snap: bool) -> Honouring:
    """`values` is `(realizations, nodes)`. `rivals` are the coordinates of each subject's samples."""
    observations, box = area.subject.variable.observations, area.box
    points, inside = observations.coordinates, area.holds(observations.coordinates)
    simulated, (low, high) = values[:, box.locate(points)], observations.bounds.astype(np.float32)
    held, inexact = np.all((low <= simulated) & (simulated <= high), axis=0), observations.errors > 0
    places = np.vstack(rivals)  # in a cosimulation, a sample of another variable can take the cell
    sites = place(places, box, snap)
    on_node = np.zeros(len(points), dtype=bool)
    if np.any(sites.nodes >= 0):
        on_node = build_tree(places[sites.nodes >= 0]).query(points)[0] == 0
    # Each sample counts under the first of these that is true of it.
    causes = [~inside, held, inexact, ~on_node & snap, ~on_node]
    outside, exact, erring, shared, unsnapped, missed = np.bincount(
        np.select(causes, range(5), 5), minlength=6
    ).tolist()
    pairs = np.array([observations.readings, simulated[0]])[:, inside & ~observations.limits]
    return Honouring(exact, outside, erring, shared, unsnapped, missed, pairs)


def histogram_checks(area: Area) -> tuple[Comparison, Comparison] | None:
    """The realizations' worst share below a value, and their mean, against those of the samples weighted by area."""
    observations, weights = area.subject.variable.observations, area.weights
    distinct, ranks = np.unique(observations.readings, return_inverse=True)
    if len(weights) < FEWEST_SAMPLES or len(distinct) < 2:
        return None
    lowest, highest = observations.bounds + [-observations.errors, observations.errors]
    # Cuts lie midway between two values, so that it does not matter on which side a tie counts.
    below = np.unique(np.minimum(np.searchsorted(np.cumsum(np.bincount(ranks, weights)), _CUTS), len(distinct) - 2))
    sampling, shares = float(weights @ weights), []
    for cut in (distinct[below] + distinct[below + 1]) / 2:
        drawn = np.mean(area.values <= cut, axis=1)
        expected = float(np.clip(drawn.mean(), weights @ (highest <= cut), weights @ (lowest <= cut)))
        middle = (expected + drawn.mean()) / 2
        allowed = chance(drawn, middle * (1 - middle) * sampling) + _SHARE_MARGIN
        shares.append(Comparison(float(drawn.mean()), expected, expected - allowed, expected + allowed, cut))
    means, used = area.values.mean(axis=1), weights > 0
    expected = float(np.clip(means.mean(), weights[used] @ lowest[used], weights[used] @ highest[used]))
    deviation = float(np.cov(observations.readings, aweights=area.declustered, ddof=0)) ** 0.5
    allowed = mean_tolerance(means, weights, deviation)
    return worst(shares), Comparison(float(means.mean()), expected, expected - allowed, expected + allowed)


def correlation_check(drawn: np.ndarray, expected: float, samples: float) -> Comparison | None:
    """Each realization's correlation against one from so many independent `samples`, compared as Fisher's z."""
    from_samples = np.isfinite(samples)
    if samples < FEWEST_SAMPLES or not (from_samples or len(drawn) >= FEWEST_FOR_SPREAD):
        return None
    if not np.isfinite(drawn.sum() + expected):
        return None
    sides = np.array([-1, 1])
    limits = np.tanh(_fisher(expected) + sides * chance(_fisher(drawn), 1 / (samples - 3)))
    low, high = np.clip(limits + sides * _CORRELATION_MARGIN, -1, 1)
    return Comparison(float(drawn.mean()), expected, float(low), float(high))


def _fisher(correlations: np.ndarray | float) -> np.ndarray:
    return np.arctanh(np.clip(correlations, -0.9999, 0.9999))


def _chance_limits(relative_variance: float, errors: float) -> tuple[float, float]:
    """The factors within which chance keeps a mean of squares, taken as gamma distributed, to so many `errors`."""
    shape = 1 / max(relative_variance, 1e-6)
    low, high = gammaincinv(shape, ndtr([-errors, errors])) / shape
    return float(low), float(high)


def field_check(area: Area, direction: np.ndarray, lags: np.ndarray, semivariances: np.ndarray) -> list[Comparison]:
    """The mean of `semivariances` `(realizations, lags)` against the model, at each lag.

    Even a faultless field departs from its model over a limited area. Conditioned realizations share that of the real
    ground, so their spread does not show it. For increments with correlations ρ, its relative variance is 2 mean(ρ²).
    """
    subject, generator, found = area.subject, np.random.default_rng(0), []
    model, independent = subject.variogram, 1 if len(area.weights) else len(semivariances)
    size = np.count_nonzero(area.kept)
    points = area.box.coordinates(generator.choice(area.cells, min(len(area.cells), 20 * _PAIRS_FOR_CHANCE), False))
    for lag, drawn in zip(lags, semivariances.mean(axis=0)):
        step = lag * direction
        paired, expected = area.holds(points + step), float(model.semivariance(step))
        heads = points[paired][:_PAIRS_FOR_CHANCE]
        if len(heads) < 2 or expected <= 0:
            continue
        first, second = np.triu_indices(len(heads), 1)
        apart = heads[first] - heads[second]
        covariances = (
            model.semivariance(apart + step) + model.semivariance(apart - step) - 2 * model.semivariance(apart)
        )
        pairs = paired.mean() * min(size, PAIRS_PER_LAG)
        variance = 2 * (1 / pairs + np.mean((covariances / (2 * expected)) ** 2))
        low, high = _chance_limits(variance / independent, _FIELD_ERRORS)
        found.append(
            Comparison(float(drawn), expected, expected * low / _FIELD_MARGIN, expected * high * _FIELD_MARGIN, lag)
        )
    return found


@dataclass(frozen=True)
class ModelCheck:
    """`surprise` is the variance of the errors in predicting samples from each other, over what the model expects.

    `stretch` is the factor on the ranges that explains the samples decisively better, or else 1.
    """

    surprise: Comparison
    stretch: float

    @property
    def passed(self) -> bool:
        return self.surprise.passed and self.stretch == 1


def model_check(subject: Subject) -> ModelCheck | None:
    """The variogram model against the samples, by their restricted likelihood."""
    residuals, model = subject.residuals, subject.variogram
    if len(residuals.values) < FEWEST_SAMPLES or not np.ptp(residuals.values) or not model.sill:
        return None
    vague = subject.variable.observations.limits.mean() + np.mean(residuals.error_variances > 10 * model.sill)
    if vague > _MOST_CENSORED:
        return None
    evidence = Evidence.for_fit(residuals.coordinates, residuals.error_variances, None, None)

    def fit(stretch: float) -> tuple[float, np.ndarray]:
        """-2 log(likelihood) at the best sill, and the squares of the standardized errors."""
        parts = [replace(part, ranges=tuple(stretch * one for one in part.ranges)) for part in model.structures]
        factor = evidence.factor(Variogram(model.nugget, tuple(parts)))
        determinant, errors = factor.contrasts(residuals.values[:, None], residuals.unknown_means())
        return determinant + (len(errors) - 1) * float(np.log(np.mean(errors**2))), errors[:, 0] ** 2

    deviance, squares = fit(1.0)
    gain, stretch = max((deviance - fit(stretch)[0], stretch) for stretch in _STRETCHES)
    decisive = gain > max(_DECISIVE, _GAIN_PER_SAMPLE * len(squares))
    # Squares of Gaussian errors have a relative variance of 2. Heavy tails give more, and make their mean less sure.
    low, high = _chance_limits(max(squares.var() / squares.mean() ** 2, 2) / len(squares), _MODEL_ERRORS)
    low, high = min(low, 1 / _MODEL_MARGIN), max(high, _MODEL_MARGIN)
    return ModelCheck(Comparison(float(squares.sum() / (len(squares) - 1)), 1.0, low, high), stretch if decisive else 1)
