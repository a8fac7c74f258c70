"""The distribution that realizations should follow, and the samples' scores under it.

A *score* is a value after the transform that makes the variable Gaussian. `Distribution` holds the user's choices. The
functions here check the samples against those, weigh them, and build a transform from their histogram. If the
distribution counts as known, that transform is the final one. If it is inferred, it is the first guess.

`parameter(id, default)` ties a field to a Processing parameter. If one is given, the run warns that it had no effect,
unless `feedback.used` is called with its id.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.parameters import parameter
from ..data.samples import Samples
from ..data.settings import require_choice, require_finite
from ..data.suitability.strays import find_strays
from ..observations.observations import Observations
from ..observations.support import ROUNDINGS
from .analytic import Analytic
from .declustering import background_spacing, cell_weights
from .despiking import despike
from .normal_scores import NormalScores, default_bounds
from .protocol import Transform

TRANSFORMS = ("normal", "none", "log")  # numbered as the Processing choice
_FEWEST_TO_DECLUSTER = 10  # samples; a judgement
_LEAST_WEIGHT = 1e-6  # of the mean weight, so that every sample has a probability of its own; a judgement
_NOISY_SCORE = 0.05  # an error variance in the scores, at which the mean of a lognormal variable is about 4% low
_LONG_TAIL = 0.1  # the shift of the mean, in standard deviations, that is worth a warning; a judgement


@dataclass(frozen=True, eq=False)
class Distribution:
    """How values are made Gaussian, and which histogram and bounds the realizations have.

    By default the distribution is inferred from the samples, and each realization has its own draw of it, so the
    results include the uncertainty of the histogram. It counts as known instead if `fixed` is set, and also with a
    `reference`, with `decluster` off, with samples that have weights, with a given mean, with under 10 samples or three
    distinct values, and under the methods that cannot infer it. In those cases the log says so.

    Parameters
    ----------
    transform : {"normal", "none", "log"}, default "normal"
        TRANSFORM. Normal scores reproduce any histogram. With "none" the values themselves are taken to be Gaussian,
        and with "log" their natural logarithms, so all must be positive. A variogram and a mean that you give belong to
        the transformed values.
    decluster : bool, default True
        DECLUSTER. Whether clustered samples get less weight in the histogram and the mean. The samples' own weights
        overrule it.
    reference : sequence of float, optional
        REFERENCE. Values in the data's units, whose histogram the realizations follow in place of the samples'. They
        need no places, and NaN is left out. It counts only under normal scores.
    minimum : float, optional
        MINIMUM, in the data's units. No result is lower. By default an inferred distribution stops at zero if the name,
        the unit or the shape of the samples is that of an amount; a number below zero overrules that. A known histogram
        ends just below the data by default, and otherwise its tail is spread out to this bound.
    maximum : float, optional
        MAXIMUM, in the data's units. No result is higher. By default an inferred distribution has an open tail. A known
        histogram ends just above the data by default, and otherwise its tail is spread out to this bound.
    fixed : bool, default False
        FIXED_DISTRIBUTION. Whether the weighted histogram of the samples counts as known, as in classic sequential
        Gaussian simulation. Areas and extremes then seem more certain than they are. It counts only under normal
        scores.
    rounding : {"automatic", "counts", "rounded", "exact"}, default "automatic"
        ROUNDING. What the readings are. Counts give whole results, if the distribution is inferred. A rounded
        measurement stands for all values that round to it, and an exact one for itself. By default the samples decide,
        and the log says how. A known histogram under normal scores does not use it.

    Raises
    ------
    InputError
        If `transform` or `rounding` is none of its choices, if a bound is not a finite number, or if `minimum` is not
        below `maximum`.

    Examples
    --------
    Percentages, whose realizations stay between 0 and 100:

    >>> import condsim
    >>> clay = condsim.Samples([[1, 1], [8, 2], [5, 5], [2, 8], [9, 9]], [5, 20, 60, 90, 98])
    >>> grid = condsim.Grid(0, 10, 1, 10, 10)
    >>> percent = condsim.Distribution(minimum=0, maximum=100, fixed=True)
    >>> result = condsim.simulate(clay, grid, "1 spherical(6)", realizations=5, seed=1, distribution=percent)
    >>> bool(0 <= result.values.min() and result.values.max() <= 100)
    True
    """

    transform: str = "normal"
    decluster: bool = parameter("DECLUSTER", True)
    reference: Sequence[float] | np.ndarray | None = parameter("REFERENCE")
    minimum: float | None = None
    maximum: float | None = None
    fixed: bool = parameter("FIXED_DISTRIBUTION", False)
    rounding: str = parameter("ROUNDING", "automatic")

    def __post_init__(self) -> None:
        require_choice("TRANSFORM", self.transform, TRANSFORMS)
        require_choice("ROUNDING", self.rounding, ROUNDINGS)
        require_finite("MINIMUM", self.minimum)
        require_finite("MAXIMUM", self.maximum)
        if self.minimum is not None and self.maximum is not None and self.minimum >= self.maximum:
            raise InputError(tr("MINIMUM is not below MAXIMUM. Swap them, or leave one out."))


def with_weights(samples: Samples, distribution: Distribution, feedback: Feedback) -> Samples:
    """Return the samples with positive weights whose mean is 1.

    These are the samples' own weights if they have any. Otherwise they come from cell declustering, unless that is
    turned off or the samples are very few, in which case they are equal.
    """
    if samples.weights is not None:
        return replace(samples, weights=np.maximum(samples.weights / samples.weights.mean(), _LEAST_WEIGHT))

    feedback.used("DECLUSTER")
    weights = np.ones(len(samples))
    if distribution.decluster and len(samples) >= _FEWEST_TO_DECLUSTER:
        # A stray, far from all other samples, would stand for all the land in between. It keeps a weight of 1.
        on_site = ~find_strays(samples.coordinates)
        cell_size = background_spacing(samples.coordinates[on_site])
        feedback.check()
        weights[on_site] = cell_weights(samples.coordinates[on_site], cell_size)
        text = tr(
            "Declustered with cells of {size:.4g}, the spacing of the sparser samples: the mean goes from "
            "{raw:.5g} to {declustered:.5g}."
        )
        declustered_mean = np.average(samples.values, weights=weights)
        feedback.note(text.format(size=cell_size, raw=samples.values.mean(), declustered=declustered_mean))
    return replace(samples, weights=weights)


def choose_transform(samples: Samples | None, distribution: Distribution, feedback: Feedback) -> Transform:
    """Return the transform that `distribution` asks for. `samples` are weighted, or None for an unconditional run.

    Normal scores are a table of the reference values, or else of the samples. Its bounds always enclose the samples.
    With neither samples nor a reference there is no histogram, and the values are not transformed.

    Raise InputError if a value has no logarithm under that transform, if the table's values are all equal, or if the
    reference goes beyond MINIMUM or MAXIMUM.
    """
    sample_values = np.empty(0) if samples is None else samples.values
    require_logarithms(sample_values, distribution)
    has_histogram = samples is not None or distribution.reference is not None
    if distribution.transform != "normal" or not has_histogram:
        return Analytic(distribution.transform == "log", distribution.minimum, distribution.maximum)

    if distribution.reference is None:
        require_variation(samples)
        table_values = sample_values
        weights = None if samples is None else samples.weights
    else:
        feedback.used("REFERENCE")
        table_values = _reference_values(distribution)
        weights = None
    if weights is None:
        weights = np.ones(len(table_values))

    low, high = default_bounds(table_values)  # a little beyond the extremes
    if distribution.minimum is not None:
        low = distribution.minimum
    if distribution.maximum is not None:
        high = distribution.maximum
    bounds = float(sample_values.min(initial=low)), float(sample_values.max(initial=high))
    return NormalScores.of(table_values, weights, bounds)


def _reference_values(distribution: Distribution) -> np.ndarray:
    """Return the finite values of the reference. Raise InputError if they are all equal, or go beyond the bounds."""
    values = np.asarray(distribution.reference, dtype=float).ravel()
    values = values[np.isfinite(values)]
    if len(np.unique(values)) < 2:
        raise InputError(tr("REFERENCE holds fewer than two different numbers. Check REFERENCE_FIELD."))
    check_bounds(values, distribution)
    return values


def describe_table(table: NormalScores, distribution: Distribution, feedback: Feedback) -> None:
    """Note the range of a normal-score table in the log, and warn if a bound that the user gave moves the mean.

    The table runs straight from the outermost value to each bound, so a far bound is no mere limit: values are spread
    out to it. That moves the mean by the tail's probability times half of its length.
    """
    text = tr("Normal scores, transformed back to values from {low:.5g} to {high:.5g}.")
    feedback.note(text.format(low=table.values[0], high=table.values[-1]))

    # The table's first and last values are its bounds, with the cumulative probabilities 0 and 1.
    tail_lengths = np.diff(table.values)[[0, -1]]
    tail_probabilities = np.diff(table.probabilities)[[0, -1]]
    lower_shift, upper_shift = tail_lengths * tail_probabilities / 2
    tails = ("MINIMUM", distribution.minimum, lower_shift), ("MAXIMUM", distribution.maximum, upper_shift)
    for name, bound, shift in tails:
        if bound is not None and shift > _LONG_TAIL * table.values[1:-1].std():
            text = tr(
                "{name} lies far from the data, and the most extreme simulated values reach out to it, which moves the "
                "mean by about {shift:.3g}. Give the most extreme value that is plausible, or leave it out."
            )
            feedback.warn(text.format(name=name, shift=shift))


def warn_of_noisy_table(table: NormalScores, observations: Observations, feedback: Feedback) -> None:
    """Warn if most samples have errors that are large in the scores.

    The table is the histogram of the readings, not of the true values. It can allow for errors only by narrowing the
    scores, which biases a skewed variable.
    """
    _, error_variances = table.errors_in_scores(observations)
    if np.mean(error_variances > _NOISY_SCORE) > 0.5:
        text = tr(
            "The measurement errors are large, and a histogram that counts as known allows for them only roughly: "
            "means and high values of a skewed variable come out too low. Set TRANSFORM to logarithm, or leave "
            "FIXED_DISTRIBUTION, REFERENCE, WEIGHT_FIELD, DECLUSTER and MEAN at their defaults."
        )
        feedback.warn(text)


def require_variation(samples: Samples | None) -> None:
    """Raise InputError if there are samples, and all have the same value."""
    if samples is not None and np.ptp(samples.values) == 0:
        text = tr(
            "Every sample of '{name}' is {value:g}, so there is no variation to model. Choose another FIELD, or "
            "give a VARIOGRAM and set TRANSFORM to none."
        )
        raise InputError(text.format(name=samples.name, value=samples.values[0]))


def require_logarithms(values: np.ndarray, distribution: Distribution) -> None:
    """Raise InputError if the transform is the logarithm, and any value is zero or negative."""
    if distribution.transform == "log" and np.any(values <= 0):
        text = tr("{count} values are zero or negative, and have no logarithm. Set TRANSFORM to normal scores.")
        raise InputError(text.format(count=np.count_nonzero(values <= 0)))


def check_bounds(values: np.ndarray, distribution: Distribution, slack: np.ndarray | float = 0.0) -> None:
    """Raise InputError if a value lies beyond MINIMUM or MAXIMUM by more than the `slack` that its error explains."""
    for name, bound, outward in (("MINIMUM", distribution.minimum, -1), ("MAXIMUM", distribution.maximum, 1)):
        if bound is not None and np.any(outward * (values - bound) > slack):
            text = tr(
                "{name} is {bound:g}, but the values run from {low:g} to {high:g}. Give bounds that enclose them."
            )
            raise InputError(text.format(name=name, bound=bound, low=values.min(), high=values.max()))


def sample_scores(samples: Samples, transform: Transform, feedback: Feedback) -> np.ndarray:
    """Return the scores of the samples. Under normal scores, equal values get distinct scores, by despiking."""
    if not isinstance(transform, NormalScores):
        return transform.forward(samples.values)
    weights = np.ones(len(samples)) if samples.weights is None else samples.weights
    return despike(transform, samples.coordinates, samples.values, weights, feedback)
