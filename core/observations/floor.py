"""Whether a variable has a floor: a value, usually zero, below which no result may lie.

That no sample is negative does not show it: stations that all read above 0 °C can stand below frozen hills. Zero is
a floor if the name or the unit is that of an amount, if samples pile up on it, or if they thin out toward it as
amounts do. The last is judged by the likelihood of the logarithms against that of the values (Box and Cox, 1964).

A deviance is -2 ln(likelihood), so lower is better. An observation is *wide* if its value is only known to lie in an
interval, as that of a non-detect is. Its ends are `low` and `high`, which are equal for a measured value, and its
*reading* is the number that was written down.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..data.samples import Samples
from ..data.search import build_tree
from ..data.suitability.suspects import likely_codes, negative_limits
from .names import SIGNED, kind_by_name
from .observations import Observations
from .tobit import Tobit

_CLEAR_GAIN = 3.0  # in deviance; about the 5% point of a one-sided likelihood-ratio test
_ENOUGH_FOR_SHAPE = 20  # measured values, whose shape can outweigh that others are non-detects; a judgement
# If the logarithms have a smaller standard deviation, zero lies three standard deviations below the values. From so far
# off, the samples' shape cannot place a bound.
_LEAST_LOG_STD = 0.35
_SURELY_NEGATIVE = 4.0  # standard errors by which a reading must lie below zero to rule out a floor; a judgement
_UNIFORM_HALF_WIDTH = 3**0.5  # a uniform distribution reaches so many standard deviations to each side
_NEIGHBOURS = 4  # samples whose mean predicts each sample; a judgement
_MOST_JUDGED = 2000  # samples whose shape is judged, which bounds the time; a judgement
_FEW_NEGATIVES = 0.02  # distinct negative values, as a share of the samples, that may be slips; a judgement
_VALUES_BESIDE_ZERO = 3  # distinct values above zero, with whose counts that of the zeros is compared; a judgement


@dataclass(frozen=True)
class Floor:
    """The `value` that no result lies below, or None if there is no floor, and the `evidence` for that choice.

    The evidence for a floor is "given" by the user, the "name" or unit, samples that are "zeros", or the "shape" of the
    histogram. The evidence against one is a "negative" sample or the "name". It is "none" if nothing tells.
    """

    value: float | None = None
    evidence: str = "none"

    @classmethod
    def of(cls, samples: Samples, minimum: float | None, feedback: Feedback) -> Floor:
        """Return the user's `minimum` as the floor, or without one the floor that the samples show.

        A sample that is surely negative rules out a floor. If only a few are, and the others look like amounts, a
        warning says that those few may be slips.
        """
        if minimum is not None:
            return cls(minimum, "given")
        kind = kind_by_name(samples)
        observations = Observations.of(samples)
        observations = observations.take(_informative_rows(observations))

        # The slack is how far above its reading a true value lies, if its error is so many standard deviations.
        highest_plausible = observations.high + observations.slack(_SURELY_NEGATIVE)
        below_limit_of_zero = (highest_plausible == 0) & observations.wide
        negative = (highest_plausible < 0) | below_limit_of_zero
        if not negative.any():
            return cls._of_non_negative(observations, kind)

        slips = np.unique(observations.readings[negative])
        are_few = len(slips) <= max(1, _FEW_NEGATIVES * len(samples)) and negative.mean() < 0.5
        # Codes for missing, such as -9999, and limits written as negative numbers have warnings of their own.
        warned_elsewhere = likely_codes(samples.values) or negative_limits(samples.values)
        if are_few and not warned_elsewhere:
            floor_of_others = cls._of_non_negative(observations.take(~negative), kind)
            if floor_of_others.value is not None:
                text = tr(
                    "'{name}' looks like an amount, but {count} samples are negative, such as {value:g}, so the "
                    "results can be negative too. Correct them; or set NEGATIVE_LIMITS if they mean 'below {limit:g}', "
                    "or MISSING_CODES if they mean missing. If they are right, give a MINIMUM below them."
                )
                feedback.warn(text.format(name=samples.name, count=negative.sum(), value=slips[0], limit=-slips[0]))
        return cls(None, "negative")

    @classmethod
    def _of_non_negative(cls, observations: Observations, kind: str) -> Floor:
        """Return the floor of observations of which none is surely negative.

        The first of these that applies decides: the `kind` of variable that the name shows (empty if it shows none),
        a pile of zeros, and the shape of the histogram.
        """
        if kind:
            return cls(None if kind == SIGNED else 0.0, "name")

        distinct, counts = np.unique(observations.readings[~observations.wide], return_counts=True)
        has_zeros = len(distinct) > 1 and distinct[0] == 0
        if has_zeros:
            # Rounding repeats all values. Zeros are a pile if they outnumber the next values by two standard
            # deviations of a Poisson count.
            usual_count = counts[1 : 1 + _VALUES_BESIDE_ZERO].mean()
            if counts[0] > max(usual_count + 2 * np.sqrt(usual_count - 1), 1):
                return cls(0.0, "zeros")

        needed_gain = _CLEAR_GAIN
        if np.isneginf(observations.low).any():  # non-detects are mostly a laboratory's, and so those of an amount
            needed_gain = 0.0 if counts.sum() >= _ENOUGH_FOR_SHAPE else -np.inf
        if len(distinct) > 2 and _gain_of_logarithm(observations, None) > needed_gain:
            return cls(0.0, "zeros" if has_zeros else "shape")
        return cls()

    def given_predictors(self, observations: Observations, predictors: np.ndarray) -> Floor:
        """Return this floor, or no floor if the `predictors` `(samples, k)` explain the skew that suggested it.

        The predictors are the terms of a trend, or secondary variables. Only a floor that rests on the shape of the
        histogram is withdrawn, and only if, given the predictors, the values fit clearly better than their logarithms.
        """
        if self.evidence != "shape" or not predictors.size:
            return self
        parameters = predictors.shape[1] + 3  # with a constant, the neighbours' mean and the standard deviation
        if len(observations) < 2 * parameters:
            return self
        rows = _informative_rows(observations)
        gain = _gain_of_logarithm(observations.take(rows), predictors[rows])
        return Floor() if -np.inf < gain < -_CLEAR_GAIN else self

    def describe(self, feedback: Feedback) -> None:
        """Note in the log whether zero is a floor and why, unless the user or a negative sample decided that."""
        reasons = {
            "name": tr("the name or the unit is that of an amount"),
            "zeros": tr("samples lie at zero and none below"),
            "shape": tr("the samples thin out toward zero as amounts do"),
        }
        if self.value is not None and self.evidence in reasons:
            text = tr("No result is negative, since {reason}. A MINIMUM below zero overrules that.")
            feedback.note(text.format(reason=reasons[self.evidence]))
        elif self.evidence in ("name", "none"):
            feedback.note(tr("Nothing shows zero to be a floor, so results may be negative. MINIMUM=0 overrules that."))


def _informative_rows(observations: Observations) -> np.ndarray:
    """Return a mask of the observations that tell how the values approach zero.

    These are all but the non-detects whose limit lies above every other kind of reading.
    """
    non_detect = np.isneginf(observations.low)
    highest_detected = np.inf if non_detect.all() else observations.readings[~non_detect].max()
    return ~non_detect | (observations.high <= highest_detected)


def _gain_of_logarithm(observations: Observations, predictors: np.ndarray | None) -> float:
    """Return by how much a lognormal model of the observations has a lower deviance than a normal one.

    Each model is a `Tobit` regression, which takes intervals, on the mean of a sample's neighbours and on any
    `predictors` `(samples, k)`. The gain is

        deviance(values) - deviance(logarithms) - 2 Σ ln(exact readings),

    whose last term is the Jacobian that makes the two comparable (Box and Cox, 1964). The gain is -∞ if the samples lie
    too far from zero to tell, or are all zero.
    """
    rows = slice(None, None, 1 + len(observations) // _MOST_JUDGED)
    judged = observations.take(rows)
    predictors = np.empty((len(judged), 0)) if predictors is None else predictors[rows]
    least_reading = np.abs(judged.readings[judged.readings != 0]).min(initial=np.inf)
    if np.isinf(least_reading):
        return -np.inf

    # A reading with an error counts as an interval that has the error's variance. `true_values` gives a column of the
    # values that lie so many standard errors from the readings.
    low = np.where(judged.wide, judged.low, judged.true_values(np.array(-_UNIFORM_HALF_WIDTH))[:, 0])
    high = np.where(judged.wide, judged.high, judged.true_values(np.array(_UNIFORM_HALF_WIDTH))[:, 0])
    # A zero, or a noisy reading below it, is some value under the least that was seen.
    high = np.maximum(high, np.maximum(least_reading, judged.errors / 2))
    exact = (judged.errors == 0) & ~judged.wide & (judged.readings > 0)
    low = np.where(exact, judged.readings, low)
    high = np.where(exact, judged.readings, high)

    with np.errstate(divide="ignore"):
        log_low = np.log(np.maximum(low, 0))
        log_high = np.log(high)
    has_end = np.isfinite(log_low) | np.isfinite(log_high)
    if Tobit.of(log_low[has_end], log_high[has_end]).std < _LEAST_LOG_STD:
        return -np.inf

    _, nearest = build_tree(judged.coordinates).query(judged.coordinates, min(_NEIGHBOURS + 1, len(judged)))
    neighbours = nearest[:, 1:]  # the nearest of all is the sample itself

    def deviance(lower_ends: np.ndarray, upper_ends: np.ndarray, values: np.ndarray) -> float:
        """Return the deviance of the intervals, given the predictors and the mean of the neighbours' `values`."""
        columns = np.column_stack([values[neighbours].mean(axis=1) - values.mean(), predictors])
        standardized = columns[has_end] / np.maximum(columns.std(0), 1e-300)
        return Tobit.of(lower_ends[has_end], upper_ends[has_end], standardized).deviance

    typical_values = np.where(np.isfinite(high), (np.maximum(low, 0) + high) / 2, np.maximum(low, least_reading))
    normal_deviance = deviance(low, high, typical_values)
    lognormal_deviance = deviance(log_low, log_high, np.log(typical_values))
    jacobian = 2 * np.log(judged.readings[exact]).sum()
    return normal_deviance - lognormal_deviance - float(jacobian)
