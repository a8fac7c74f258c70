"""One variable made ready for its model: its observations, their transform and their scores.

A model works with Gaussian *scores*, but samples are skewed, clustered and sometimes only known to lie beyond a limit.
So they are cleaned, declustered and transformed here, once. These terms are used:

- An *observation* is a sample seen as an interval and an error. Its *reading* is the number that was written down.
- The *support* says which values can occur: above a *floor* such as zero, below a ceiling, and rounded to a step.
- `Observations.limits` marks the censored samples, such as `<0.5`, and `wide` marks all whose interval has a width.
- A sample is *loose* if its score is no plain Gaussian measurement, as that of a non-detect is not.
- The distribution is *inferred* if the transform is estimated together with the variogram, and otherwise *known*.

Neither loose scores nor an inferred transform can be settled without a variogram, so here they are first guesses.
`feedback.used` keeps a given parameter from drawing the warning that it had no effect.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..data.samples import Samples, concatenate_samples, select_samples
from ..data.suitability.directions import warn_of_directions
from ..data.suitability.strays import on_site
from ..data.suitability.suspects import warn_of_suspects
from ..observations.floor import Floor
from ..observations.limits import warn_of_ties, without_far_limits
from ..observations.observations import Observations
from ..observations.support import Support
from ..transform.analytic import Analytic
from ..transform.censoring import readings_with_guesses
from ..transform.distribution import (
    Distribution,
    check_bounds,
    choose_transform,
    describe_table,
    require_logarithms,
    sample_scores,
    warn_of_noisy_table,
    with_weights,
)
from ..transform.normal_scores import NormalScores
from ..transform.protocol import Transform
from ..variogram.residuals import signal_variance

# All four are judgements.
_FEWEST_TO_INFER = 10  # samples, for the distribution to be inferred
_FEWEST_DISTINCT = 3  # different readings that are no limits, likewise
_BEYOND_BOUNDS = 4.0  # standard errors, by which a reading may lie beyond MINIMUM or MAXIMUM
_FAR_MEAN = 3  # times the range of the scores; a MEAN that far from their mean is probably in other units


@dataclass(frozen=True, eq=False)
class Variable:
    """A variable's samples, of which there may be none, with their scores.

    Attributes
    ----------
    samples
        The cleaned samples, with any declustering weights.
    observations
        Each sample as an interval and an error.
    transform
        From values to scores. It is a first guess if the variable is `inferred`.
    scores
        `(samples,)`. Those of loose samples are first guesses, which the model replaces.
    error_variances
        `(samples,)`, the variances of the errors of the scores; first guesses likewise.
    loose
        `(samples,)`, whether each sample is loose.
    mean
        The mean of the scores, for simple kriging.
    inferred
        Whether the model is to infer the transform.
    support
        The values that can occur, which an inferred transform keeps to.
    """

    samples: Samples
    observations: Observations
    transform: Transform
    scores: np.ndarray
    error_variances: np.ndarray
    loose: np.ndarray
    mean: float = 0.0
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
        """Clean, decluster and transform the user's `samples`, which are `None` for an unconditional run.

        `mean` is MEAN, on the scale of the scores, or `None` if it is not given. If the samples are part of a larger
        set, as those of one rock type are, `floor` is that set's. `InputError` is raised for samples that hold classes,
        or that do not fit the bounds or the transform of the `distribution`.
        """
        if samples is None:
            return cls._without_samples(grid.dimensions, distribution, mean, feedback)
        samples = _usable_samples(samples, grid, feedback)
        observations = Observations.of(samples)

        inferred = False
        if distribution.transform == "normal":
            inferred = _can_infer(samples, observations, distribution, mean, feedback)
        _check_bounds(observations, samples.values, distribution, inferred)
        support = _choose_support(samples, observations, distribution, inferred, floor, feedback)

        # The weights and the transform need a number for each sample, so a value beyond a limit is guessed.
        guessed_values = readings_with_guesses(observations, support.floor.value, support.ceiling, feedback)
        guessed_samples = with_weights(replace(samples, values=guessed_values), distribution, feedback)
        transform = choose_transform(guessed_samples, distribution, feedback)
        if isinstance(transform, NormalScores) and not inferred:
            describe_table(transform, distribution, feedback)
            warn_of_noisy_table(transform, observations, feedback)
        warn_of_ties(observations, feedback)

        samples = replace(samples, weights=guessed_samples.weights)
        scores = sample_scores(guessed_samples, transform, feedback)
        variable = cls.under(transform, samples, support, scores, inferred)
        return replace(variable, mean=_mean_score(variable, mean, feedback))

    @classmethod
    def _without_samples(
        cls, dimensions: int, distribution: Distribution, mean: float | None, feedback: Feedback
    ) -> Variable:
        """Return the variable of an unconditional run, whose transform comes from the `distribution` alone."""
        transform = choose_transform(None, distribution, feedback)
        if isinstance(transform, NormalScores):
            feedback.used("FIXED_DISTRIBUTION")
            describe_table(transform, distribution, feedback)
        empty = np.empty(0)
        no_samples = Samples(np.empty((0, dimensions)), empty, empty)
        return replace(cls.of_known_scores(no_samples, transform, empty, empty), mean=mean or 0.0)

    @classmethod
    def under(
        cls, transform: Transform, samples: Samples, support: Support, scores: np.ndarray, inferred: bool = False
    ) -> Variable:
        """Return the variable of clean `samples` under a `transform` that is already chosen, with a mean of zero.

        `scores` are those of the readings, or of first guesses. They are corrected for the bias that a curved
        transform gives to a reading with an error.
        """
        observations = support.widened(Observations.of(samples))  # a rounded or tied reading becomes an interval
        biases, error_variances = transform.errors_in_scores(observations)
        has_error = observations.errors > 0
        # An error is Gaussian in the scores only if the transform is known, and straight over the error's reach.
        error_is_not_gaussian = has_error & (inferred | ~transform.has_gaussian_errors(observations))
        return cls(
            samples=samples,
            observations=observations,
            transform=transform,
            scores=scores + biases,
            error_variances=error_variances,
            loose=observations.wide | error_is_not_gaussian,
            inferred=inferred,
            support=support,
        )

    @classmethod
    def of_known_scores(
        cls, samples: Samples, transform: Transform, scores: np.ndarray, variances: np.ndarray
    ) -> Variable:
        """Return a variable whose `scores` are measured with Gaussian errors of these `variances`. Its mean is 0."""
        return cls(
            samples=samples,
            observations=Observations.of(samples),
            transform=transform,
            scores=scores,
            error_variances=variances,
            loose=np.zeros(len(samples), dtype=bool),
        )

    def first(self, count: int) -> Variable:
        """Return this variable with its first `count` samples alone."""
        return self.take(np.arange(count))

    def take(self, rows: np.ndarray) -> Variable:
        """Return this variable with the samples that `rows` selects, by number or as a mask. The transform stays."""
        return replace(
            self,
            samples=select_samples(self.samples, rows),
            observations=self.observations.take(rows),
            scores=self.scores[rows],
            error_variances=self.error_variances[rows],
            loose=self.loose[rows],
        )

    def joined(self, visitors: Samples) -> Variable:
        """Return this variable with the `visitors` after its own samples.

        Visitors are samples to condition on, such as those across a soft boundary. They are scored by this variable's
        transform, and have no weight in its distribution.
        """
        weightless = replace(visitors, weights=np.zeros(len(visitors)))
        # The visitors share the floor, but have no ceiling and count as not rounded.
        support = Support.of(visitors, self.support.floor, None, "exact", self.inferred)
        visitor_scores = self.transform.forward(visitors.values)
        visiting = Variable.under(self.transform, weightless, support, visitor_scores, self.inferred)
        return replace(
            self,
            samples=concatenate_samples(replace(self.samples, weights=self.weights), weightless),
            observations=self.observations.joined(visiting.observations),
            scores=np.concatenate([self.scores, visiting.scores]),
            error_variances=np.concatenate([self.error_variances, visiting.error_variances]),
            loose=np.concatenate([self.loose, visiting.loose]),
        )

    def with_floor_beside(self, predictors: np.ndarray) -> Variable:
        """Return this variable without its floor, if `predictors` `(samples, k)` explain the skew that suggested one.

        The predictors are such as the columns of a trend. Only an inferred variable can change.
        """
        floor = self.support.floor
        if self.inferred:
            floor = floor.given_predictors(self.observations, predictors)
        return replace(self, support=replace(self.support, floor=floor))

    def with_guesses_as_final(self, feedback: Feedback) -> Variable:
        """Return this variable with all first guesses taken as final, for a method that cannot handle loose samples.

        The transform then counts as known. Each value beyond a limit is replaced by its guess, with a warning.
        """
        limits = self.observations.limits
        if limits.any():
            text = tr(
                "This method takes one guess for each of the {count} values beyond a limit, the same in every "
                "realization, so their uncertainty is left out. If that matters, simulate without the stepwise "
                "transform, or without rasters of local distributions."
            )
            feedback.warn(text.format(count=np.count_nonzero(limits)))
        values = self.observations.readings.copy()
        # `underlying` is the plain inverse of the transform, without its ties and bounds.
        values[limits] = self.transform.underlying(self.scores[limits])
        return replace(
            self,
            samples=replace(self.samples, values=values, censored=None),
            observations=self.observations.pinned(values),
            loose=np.zeros(len(values), dtype=bool),
            inferred=False,
        )

    @property
    def weights(self) -> np.ndarray:
        """The declustering weight of each sample, or ones if the samples have none."""
        return np.ones(len(self.samples)) if self.samples.weights is None else self.samples.weights

    @property
    def standard(self) -> bool:
        """Whether the scores follow the standard normal distribution, as plain values and logarithms do not."""
        return not isinstance(self.transform, Analytic)

    @property
    def variance(self) -> float:
        """The declustered variance of the scores, without their errors.

        It is taken as 1 with under two samples, and for normal scores unless they have errors under a known transform.
        """
        has_unit_variance = self.standard and (self.inferred or not self.error_variances.any())
        if len(self.samples) < 2 or has_unit_variance:
            return 1.0
        centred_scores = self.scores - np.average(self.scores, weights=self.weights)
        return signal_variance(centred_scores, self.error_variances, self.weights)


def _usable_samples(samples: Samples, grid: Grid, feedback: Feedback) -> Samples:
    """Return the cleaned samples that can inform the `grid`. Warn of suspect values, and refuse classes."""
    if samples.classes is not None:
        text = tr("'{name}' holds classes, which have no mean or order of size. Simulate it as categories.")
        raise InputError(text.format(name=samples.name))
    has_place = np.isfinite(samples.coordinates[:, :2]).all(axis=1)
    warn_of_suspects(np.where(has_place, samples.values, np.nan), samples.name, feedback, samples.censored)
    warn_of_directions(samples, feedback)
    # This drops gaps, strays off the grid and limits that say nothing, and merges repeated places.
    return without_far_limits(on_site(samples, grid, feedback), feedback)


def _check_bounds(observations: Observations, values: np.ndarray, distribution: Distribution, inferred: bool) -> None:
    """Raise `InputError` if `values` lie beyond MINIMUM or MAXIMUM, or if a limit has no logarithm and needs one.

    An `inferred` distribution allows for the errors, so there a reading may lie a few standard errors beyond a bound.
    """
    minimum = -np.inf if distribution.minimum is None else distribution.minimum
    # `slack` is the true value less the reading, if the error is so many standard deviations.
    slack_below = observations.slack(_BEYOND_BOUNDS)
    slack_above = -observations.slack(-_BEYOND_BOUNDS)
    slack = np.where(values < minimum, slack_below, slack_above)
    check_bounds(values, distribution, slack * (1.0 if inferred else 0.0))
    # The first guess at a limit of zero or less is positive, and would hide that no value can lie below it.
    require_logarithms(values[np.isneginf(observations.low)], distribution)


def _can_infer(
    samples: Samples, observations: Observations, distribution: Distribution, mean: float | None, feedback: Feedback
) -> bool:
    """Return whether the user leaves the distribution open, and there are samples enough to infer it.

    If not, the log gives the reason, unless FIXED_DISTRIBUTION is the reason.
    """
    feedback.used("FIXED_DISTRIBUTION")
    if distribution.fixed:
        return False

    fixes_distribution = {
        "REFERENCE": distribution.reference is not None,
        "WEIGHT_FIELD": samples.weights is not None,
        "MEAN": mean is not None,
        "DECLUSTER": not distribution.decluster,
    }
    fixing_parameters = [name for name, fixes in fixes_distribution.items() if fixes]
    if fixing_parameters:
        feedback.note(tr("With {names}, the distribution counts as known.").format(names=", ".join(fixing_parameters)))
        return False

    bounded_readings = observations.readings[np.isfinite(observations.high - observations.low)]
    if len(samples) < _FEWEST_TO_INFER or len(np.unique(bounded_readings)) < _FEWEST_DISTINCT:
        feedback.note(tr("The samples are too few, or too alike, to infer the distribution, so it counts as known."))
        return False
    return True


def _choose_support(
    samples: Samples,
    observations: Observations,
    distribution: Distribution,
    inferred: bool,
    floor: Floor | None,
    feedback: Feedback,
) -> Support:
    """Return the floor, the ceiling and the rounding of the values.

    Logarithms have a floor of zero, or of MINIMUM if that is higher. Otherwise a `floor` that is `None` is judged from
    the samples, where an inferred transform or a guess at a non-detect needs one.
    """
    if distribution.transform == "log":
        floor = Floor(max(distribution.minimum or 0.0, 0.0), "given")
    elif floor is None and (inferred or observations.limits.any()):
        floor = Floor.of(samples, distribution.minimum, feedback if inferred else feedback.muted())
    floor = floor or Floor()

    if distribution.transform == "normal" and not inferred:
        # A known histogram has its own bounds and ties, so here the floor serves the first guesses alone.
        return Support(floor, distribution.maximum)
    if inferred or distribution.rounding != "counts":
        feedback.used("ROUNDING")
    return Support.of(samples, floor, distribution.maximum, distribution.rounding, inferred)


def _mean_score(variable: Variable, given_mean: float | None, feedback: Feedback) -> float:
    """Return the mean for simple kriging: `given_mean`, or else 0 for normal scores and the declustered mean of others.

    A given mean that lies far from all scores is warned of.
    """
    scores = variable.scores
    if given_mean is None:
        return 0.0 if variable.standard else float(np.average(scores, weights=variable.weights))
    if len(scores) > 2 and np.ptp(scores) > 0 and abs(given_mean - scores.mean()) > _FAR_MEAN * np.ptp(scores):
        text = tr(
            "MEAN is {mean:g}, but after TRANSFORM the values run from {low:.3g} to {high:.3g}. Away from the samples, "
            "the maps are drawn toward it. Give it on that scale, or leave it out."
        )
        feedback.warn(text.format(mean=given_mean, low=scores.min(), high=scores.max()))
    return given_mean
