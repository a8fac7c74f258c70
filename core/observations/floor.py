"""Whether values can be negative.

That no sample is negative does not show it: stations that all read above 0 °C can stand below frozen hills. Zero is
a floor if the name or the unit is that of an amount, if samples pile up on it, or if they thin out toward it as
amounts do. The last is judged by the likelihood of the logarithms against that of the values (Box and Cox, 1964).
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
_LEAST_LOG_SPREAD = 0.35  # below it zero lies three deviations off, where the samples' shape cannot place a bound
_SURELY_NEGATIVE = 4.0  # standard errors of a reading below zero
_EVEN_REACH = 3**0.5  # standard errors to each side, of an interval with the variance of the error
_NEIGHBOURS, _JUDGED = 4, 2000  # samples that predict each one, and the most that are judged
_FEW_NEGATIVES = 0.02  # distinct negative values, as a share of the samples, that may be slips


@dataclass(frozen=True)
class Floor:
    """The `value` that no result lies below, if any, and the `evidence` for it.

    That is `given`, `name`, `zeros` or `shape` for a floor, and `negative`, `name` or `none` against one.
    """

    value: float | None = None
    evidence: str = "none"

    @classmethod
    def of(cls, samples: Samples, minimum: float | None, feedback: Feedback) -> Floor:
        if minimum is not None:
            return cls(minimum, "given")
        observations, kind = Observations.of(samples), kind_by_name(samples)
        observations = observations.take(_telling(observations))
        highest = observations.high + observations.slack(_SURELY_NEGATIVE)
        negative = (highest < 0) | ((highest == 0) & observations.wide)
        if not negative.any():
            return cls._of_positive(observations, kind)
        slips = np.unique(observations.readings[negative])
        few = len(slips) <= max(1, _FEW_NEGATIVES * len(samples)) and negative.mean() < 0.5
        known = likely_codes(samples.values) or negative_limits(samples.values)  # which have their own warnings
        if few and not known and cls._of_positive(observations.take(~negative), kind).value is not None:
            text = tr(
                "'{name}' looks like an amount, but {count} samples are negative, such as {value:g}, so the results "
                "can be negative too. Correct them; or set NEGATIVE_LIMITS if they mean 'below {limit:g}', or "
                "MISSING_CODES if they mean missing. If they are right, give a MINIMUM below them."
            )
            feedback.warn(text.format(name=samples.name, count=negative.sum(), value=slips[0], limit=-slips[0]))
        return cls(None, "negative")

    @classmethod
    def _of_positive(cls, observations: Observations, kind: str) -> Floor:
        if kind:
            return cls(None if kind == SIGNED else 0.0, "name")
        distinct, counts = np.unique(observations.readings[~observations.wide], return_counts=True)
        has_zeros = len(distinct) > 1 and distinct[0] == 0
        if has_zeros and counts[0] > max(counts[1:4].mean() + 2 * np.sqrt(counts[1:4].mean() - 1), 1):
            return cls(0.0, "zeros")
        needed = _CLEAR_GAIN
        if np.isneginf(observations.low).any():  # such limits are mostly a laboratory's, and so those of an amount
            needed = 0.0 if counts.sum() >= _ENOUGH_FOR_SHAPE else -np.inf
        if len(distinct) > 2 and _gain_of_logarithm(observations, None) > needed:
            return cls(0.0, "zeros" if has_zeros else "shape")
        return cls()

    def beside(self, observations: Observations, predictors: np.ndarray) -> Floor:
        """No floor, if `predictors` `(samples, k)` show that what looked like an amount's skew is their own."""
        if self.evidence != "shape" or not predictors.size or len(observations) < 2 * (predictors.shape[1] + 3):
            return self
        rows = _telling(observations)
        return (
            Floor() if -np.inf < _gain_of_logarithm(observations.take(rows), predictors[rows]) < -_CLEAR_GAIN else self
        )

    def describe(self, feedback: Feedback) -> None:
        """State the choice, unless the user or a negative sample made it."""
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


def _telling(observations: Observations) -> np.ndarray:
    """All but the non-detects whose limit lies above every other reading, which say nothing of the way to zero."""
    below = np.isneginf(observations.low)
    return ~below | (observations.high <= (observations.readings[~below].max() if not below.all() else np.inf))


def _gain_of_logarithm(observations: Observations, predictors: np.ndarray | None) -> float:
    """How much the logarithm lowers the deviance of each sample, given its neighbours' mean and any `predictors`.

    It is -∞ if the samples lie too far from zero to tell.
    """
    judged = slice(None, None, 1 + len(observations) // _JUDGED)
    some = observations.take(judged)
    predictors = np.empty((len(some), 0)) if predictors is None else predictors[judged]
    low = np.where(some.wide, some.low, some.true_values(np.array(-_EVEN_REACH))[:, 0])
    high = np.where(some.wide, some.high, some.true_values(np.array(_EVEN_REACH))[:, 0])
    exact = (some.errors == 0) & ~some.wide & (some.readings > 0)
    least = np.abs(some.readings[some.readings != 0]).min(initial=np.inf)
    if np.isinf(least):
        return -np.inf
    # A zero, or a noisy reading below it, is some value under the least that was seen.
    high = np.maximum(high, np.maximum(least, some.errors / 2))
    low, high = np.where(exact, some.readings, low), np.where(exact, some.readings, high)
    typical = np.where(np.isfinite(high), (np.maximum(low, 0) + high) / 2, np.maximum(low, least))
    with np.errstate(divide="ignore"):
        log_low, log_high = np.log(np.maximum(low, 0)), np.log(high)
    bounded = np.isfinite(log_low) | np.isfinite(log_high)
    if Tobit.of(log_low[bounded], log_high[bounded]).std < _LEAST_LOG_SPREAD:
        return -np.inf
    near = build_tree(some.coordinates).query(some.coordinates, min(_NEIGHBOURS + 1, len(some)))[1][:, 1:]

    def deviance(starts: np.ndarray, ends: np.ndarray, values: np.ndarray) -> float:
        columns = np.column_stack([values[near].mean(axis=1) - values.mean(), predictors])
        return Tobit.of(starts[bounded], ends[bounded], columns[bounded] / np.maximum(columns.std(0), 1e-300)).deviance

    jacobian = 2 * np.log(some.readings[exact]).sum()
    return deviance(low, high, typical) - deviance(log_low, log_high, np.log(typical)) - float(jacobian)
