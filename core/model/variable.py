"""One variable made ready for its model: its observations, their transform and their scores."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..data.samples import Samples, joined, select
from ..data.suitability.directions import warn_of_directions
from ..data.suitability.strays import on_site
from ..data.suitability.suspects import warn_of_suspects
from ..observations.floor import Floor
from ..observations.limits import informative, warn_of_ties
from ..observations.observations import Observations
from ..observations.support import Support
from ..transform.analytic import Analytic
from ..transform.censoring import completed
from ..transform.distribution import (
    Distribution,
    check_bounds,
    choose_transform,
    describe_table,
    require_logarithms,
    score,
    warn_of_noisy_table,
    with_weights,
)
from ..transform.normal_scores import NormalScores
from ..transform.protocol import Transform
from ..variogram.residuals import signal_variance

_FEWEST_TO_INFER, _FEWEST_DISTINCT = 10, 3
_BEYOND_BOUNDS = 4.0  # standard errors, by which a reading may lie beyond MINIMUM or MAXIMUM


@dataclass(frozen=True, eq=False)
class Variable:
    """Cleaned, weighted `samples` (possibly none) as `observations`, and their `scores` under `transform`.

    The scores of the `loose` samples, and their error variances, are first guesses that a posterior replaces. If
    the variable is `inferred`, so is the transform, within its `support`.
    """

    samples: Samples
    observations: Observations
    transform: Transform
    scores: np.ndarray
    error_variances: np.ndarray
    loose: np.ndarray
    mean: float = 0.0  # of the scores, for simple kriging
    inferred: bool = False
    support: Support = field(default_factory=Support)

    @classmethod
    def of(
        cls,
        samples: Samples | None,
        grid: Grid,
        distribution: Distribution,
        mean: float | None,
        feedback: Feedback,
        floor: Floor | None = None,
    ) -> Variable:
        """`floor` is that of a larger set of samples, if these are part of one."""
        if samples is None:
            transform = choose_transform(None, distribution, feedback)
            if isinstance(transform, NormalScores):
                feedback.used("FIXED_DISTRIBUTION")
                describe_table(transform, distribution, feedback)
            nothing = np.empty(0)
            none = Samples(np.empty((0, grid.dimensions)), nothing, nothing)
            return replace(cls.known(none, transform, nothing, nothing), mean=mean or 0.0)
        if samples.classes is not None:
            text = tr("'{name}' holds classes, which have no mean or order of size. Simulate it as categories.")
            raise InputError(text.format(name=samples.name))
        placed = np.isfinite(samples.coordinates[:, :2]).all(axis=1)
        warn_of_suspects(np.where(placed, samples.values, np.nan), samples.name, feedback, samples.censored)
        warn_of_directions(samples, feedback)
        samples = informative(on_site(samples, grid, feedback), feedback)
        observations = Observations.of(samples)
        inferred = distribution.transform == "normal" and _can_infer(
            samples, observations, distribution, mean, feedback
        )
        _check_bounds(observations, samples.values, distribution, inferred)
        support = _support(samples, observations, distribution, inferred, floor, feedback)
        values = completed(observations, support.floor.value, support.ceiling, feedback)
        guessed = with_weights(replace(samples, values=values), distribution, feedback)
        transform = choose_transform(guessed, distribution, feedback)
        if isinstance(transform, NormalScores) and not inferred:
            describe_table(transform, distribution, feedback)
            warn_of_noisy_table(transform, observations, feedback)
        warn_of_ties(observations, feedback)
        samples = replace(samples, weights=guessed.weights)
        variable = cls.under(transform, samples, support, score(guessed, transform, feedback), inferred)
        return replace(variable, mean=_mean_score(variable, mean, feedback))

    @classmethod
    def under(
        cls, transform: Transform, samples: Samples, support: Support, scores: np.ndarray, inferred: bool = False
    ) -> Variable:
        """With a `transform` that is given, and the `scores` of the readings or of first guesses."""
        observations = support.widened(Observations.of(samples))
        biases, variances = transform.errors_in_scores(observations)
        erring = observations.errors > 0
        loose = observations.wide | (erring & (inferred | ~transform.straightens(observations)))
        return cls(samples, observations, transform, scores + biases, variances, loose, 0.0, inferred, support)

    @classmethod
    def known(cls, samples: Samples, transform: Transform, scores: np.ndarray, variances: np.ndarray) -> Variable:
        """With `scores` that are measured with Gaussian errors of these `variances`, and a mean of zero."""
        return cls(samples, Observations.of(samples), transform, scores, variances, np.zeros(len(samples), dtype=bool))

    def first(self, count: int) -> Variable:
        """This variable with its first `count` samples alone."""
        return self.take(np.arange(count))

    def take(self, rows: np.ndarray) -> Variable:
        """This variable with some of its samples."""
        arrays = {name: getattr(self, name)[rows] for name in ("scores", "error_variances", "loose")}
        return replace(self, samples=select(self.samples, rows), observations=self.observations.take(rows), **arrays)

    def joined(self, visitors: Samples) -> Variable:
        """This variable with more samples to condition on, which have no weight in its distribution."""
        weightless = replace(visitors, weights=np.zeros(len(visitors)))
        support = Support.of(visitors, self.support.floor, None, "exact", self.inferred)
        others = Variable.under(
            self.transform, weightless, support, self.transform.forward(visitors.values), self.inferred
        )
        arrays = {
            name: np.concatenate([getattr(self, name), getattr(others, name)])
            for name in ("scores", "error_variances", "loose")
        }
        samples = joined(replace(self.samples, weights=self.weights), weightless)
        return replace(self, samples=samples, observations=self.observations.joined(others.observations), **arrays)

    def beside(self, predictors: np.ndarray) -> Variable:
        """With the floor that the samples still show beside `predictors` `(samples, k)`, such as a trend's."""
        floor = self.support.floor.beside(self.observations, predictors) if self.inferred else self.support.floor
        return replace(self, support=replace(self.support, floor=floor))

    def settled(self, feedback: Feedback) -> Variable:
        """For a method that can take neither stand-ins nor draws: the first guesses count as measured."""
        limits, values = self.observations.limits, self.observations.readings.copy()
        if limits.any():
            text = tr(
                "This method takes one guess for each of the {count} values beyond a limit, the same in every "
                "realization, so their uncertainty is left out."
            )
            feedback.warn(text.format(count=np.count_nonzero(limits)))
        values[limits] = self.transform.underlying(self.scores[limits])
        samples, loose = replace(self.samples, values=values, censored=None), np.zeros(len(values), dtype=bool)
        return replace(
            self, samples=samples, observations=self.observations.pinned(values), loose=loose, inferred=False
        )

    @property
    def weights(self) -> np.ndarray:
        return np.ones(len(self.samples)) if self.samples.weights is None else self.samples.weights

    @property
    def standard(self) -> bool:
        """Whether the scores follow the standard normal distribution."""
        return not isinstance(self.transform, Analytic)

    @property
    def variance(self) -> float:
        """The declustered variance of the scores, without their errors."""
        if len(self.samples) < 2 or (self.standard and (self.inferred or not self.error_variances.any())):
            return 1.0
        centred = self.scores - np.average(self.scores, weights=self.weights)
        return signal_variance(centred, self.error_variances, self.weights)


def _check_bounds(observations: Observations, values: np.ndarray, distribution: Distribution, inferred: bool) -> None:
    """An inferred distribution allows for the errors, so there a reading may lie a little beyond a bound."""
    too_low = values < (-np.inf if distribution.minimum is None else distribution.minimum)
    slack = np.where(too_low, observations.slack(_BEYOND_BOUNDS), -observations.slack(-_BEYOND_BOUNDS))
    check_bounds(values, distribution, slack * inferred)
    # The first guess at a limit of zero or less is positive, and would hide that no value can lie below it.
    require_logarithms(values[np.isneginf(observations.low)], distribution)


def _can_infer(
    samples: Samples, observations: Observations, distribution: Distribution, mean: float | None, feedback: Feedback
) -> bool:
    """Whether the user leaves the distribution open, and there are samples enough to infer it."""
    feedback.used("FIXED_DISTRIBUTION")
    implying = {
        "REFERENCE": distribution.reference is not None,
        "WEIGHT_FIELD": samples.weights is not None,
        "MEAN": mean is not None,
        "DECLUSTER": not distribution.decluster,
    }
    reasons = [name for name, given in implying.items() if given]
    if reasons and not distribution.fixed:
        feedback.note(tr("With {names}, the distribution counts as known.").format(names=", ".join(reasons)))
    if reasons or distribution.fixed:
        return False
    bounded = observations.readings[np.isfinite(observations.high - observations.low)]
    if len(samples) < _FEWEST_TO_INFER or len(np.unique(bounded)) < _FEWEST_DISTINCT:
        feedback.note(tr("The samples are too few, or too alike, to infer the distribution, so it counts as known."))
        return False
    return True


def _support(
    samples: Samples,
    observations: Observations,
    distribution: Distribution,
    inferred: bool,
    floor: Floor | None,
    feedback: Feedback,
) -> Support:
    """A known histogram has its own bounds and ties, so there the floor serves first guesses alone."""
    if distribution.transform == "log":
        floor = Floor(max(distribution.minimum or 0.0, 0.0), "given")
    elif floor is None and (inferred or observations.limits.any()):
        floor = Floor.of(samples, distribution.minimum, feedback if inferred else feedback.muted())
    if distribution.transform == "normal" and not inferred:
        return Support(floor or Floor(), distribution.maximum)
    feedback.used(*["ROUNDING"] * (inferred or distribution.rounding != "counts"))
    return Support.of(samples, floor or Floor(), distribution.maximum, distribution.rounding, inferred)


def _mean_score(variable: Variable, given: float | None, feedback: Feedback) -> float:
    scores = variable.scores
    if given is None:
        return 0.0 if variable.standard else float(np.average(scores, weights=variable.weights))
    if len(scores) > 2 and abs(given - scores.mean()) > 3 * np.ptp(scores) > 0:
        text = tr(
            "MEAN is {mean:g}, but the transformed values run from {low:.3g} to {high:.3g}. Give it on their "
            "scale, or leave it out."
        )
        feedback.warn(text.format(mean=given, low=scores.min(), high=scores.max()))
    return given
