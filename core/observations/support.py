"""The values that a variable can take, and how its readings stand for them: bounds, ties, counts and rounding.

A Gaussian field is continuous, but readings often are not: many are zero, or all are whole numbers. Taken as exact,
such readings would give maps that are too rough, and no patches of zeros. So each is taken for the interval of
*underlying* values, those of a continuous variable, that would show as it. This module finds those intervals from
the pattern of all readings.

"Support" has its statistical meaning here, the set of possible values, and not the size of a sample or a block.

An observation is the interval from `low` to `high`, and *wide* if that has a width. It is *tied* if its true value is
exactly its reading, and only the underlying value is unknown. Its `limits` are censored values, such as `<0.5`.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.samples import Samples
from ..data.search import build_tree
from .floor import Floor
from .names import COUNT, kind_by_name
from .observations import Observations
from .ties import Ties, is_common

ROUNDINGS = ("automatic", "counts", "rounded", "exact")  # numbered as the Processing choice

# All of these numbers are judgements.
_READINGS_ON_STEPS = 0.9  # the share of the readings that must lie on the steps of a rounding
_DISTINCT_ON_STEPS = 0.7  # and of the distinct readings, lest one very common value make any step fit
_STEP_TOLERANCE = 0.01  # steps, by which a reading may miss a step and still lie on it
_MOST_STEPS_IN_GAP = 5  # steps that the least gap between two readings may span
_FEWEST_READINGS = 20  # that can show that they are rounded
_FEWEST_DISTINCT = 4  # distinct values among those
_ROUGHENING = 0.02  # rounding's variance over the neighbours' semivariance, from which it would roughen the maps
_HIGHEST_LEAST_COUNT = 60  # whole numbers with a floor may be counts if their least is no higher
_POISSON_SHARE = 0.25  # of the variance that counting alone gives, which close neighbours must show to be counts
_ERROR_COVERS = 0.25  # steps; a stated error this large has the rounding in it


@dataclass(frozen=True, eq=False)
class Support:
    """The values that a variable can take, and the rounding of its readings.

    Attributes
    ----------
    floor
        The lower bound, if any, with the evidence for it.
    ceiling
        The upper bound, or None.
    ties
        The values on which the variable piles up, such as zero, and whether all values are whole.
    step, origin
        Readings are rounded to `origin` plus a multiple of `step`. A step of 0 means no rounding.
    rounding_matters
        Whether every reading on a step stands for all values that round to it. Otherwise only the commonest readings
        do, and the others count as exact.
    """

    floor: Floor = field(default_factory=Floor)
    ceiling: float | None = None
    ties: Ties = field(default_factory=Ties)
    step: float = 0.0
    origin: float = 0.0
    rounding_matters: bool = False

    @classmethod
    def of(cls, samples: Samples, floor: Floor, ceiling: float | None, rounding: str, with_ties: bool) -> Support:
        """Return the support between `floor` and `ceiling`, with the rounding and the ties that the samples show.

        `rounding` is one of `ROUNDINGS`, and any but "automatic" overrules the evidence. `with_ties` is for an inferred
        distribution, since only that can reproduce ties and counts. Counts that start at zero get zero as their floor,
        if they have none. Raise InputError if `rounding` says counts but the values are not whole.
        """
        observations = Observations.of(samples)
        measured = observations.take(~observations.wide)
        automatic = rounding == "automatic"

        step, origin = 0.0, 0.0
        if rounding != "exact":
            step, origin = _rounding_step(measured.readings, surely_rounded=not automatic)
        semivariance, dispersion = _roughness(measured) if step else (0.0, 0.0)

        are_counts = rounding == "counts"
        if are_counts and _share_of_whole_numbers(measured.readings) < _READINGS_ON_STEPS:
            text = tr(
                "ROUNDING says counts, but '{name}' has values that are not whole. Set ROUNDING=0 to let the samples "
                "decide."
            )
            raise InputError(text.format(name=samples.name))
        if automatic and step and _share_of_whole_numbers(measured.readings) >= _READINGS_ON_STEPS:
            are_counts = _look_like_counts(samples, observations, floor, dispersion)
        if are_counts:
            step, origin = 1.0, 0.0
            if floor.value is None and measured.readings.min() == 0:
                floor = Floor(0.0, "zeros")

        rounding_variance = step**2 / 12  # that of a uniform error across one step
        rounding_matters = not automatic or are_counts or rounding_variance > _ROUGHENING * semivariance
        ties = Ties()
        if with_ties:
            ties = Ties.among(observations, (floor.value, ceiling), step, whole=are_counts, inner_ties=automatic)
        elif are_counts or not rounding_matters:
            step = 0.0
        return cls(floor, ceiling, ties, step=step, origin=origin, rounding_matters=rounding_matters)

    def widened(self, observations: Observations) -> Observations:
        """Return the observations with the interval that each rounded or tied reading stands for.

        A rounded reading reaches half a step to each side, and a tied one takes the interval of its tie. An observation
        that already is an interval stays as it is.
        """
        readings = observations.readings
        measured = ~observations.wide
        low = observations.low.copy()
        high = observations.high.copy()
        tied = observations.tied.copy()

        if self.step:
            rounded = measured & _on_steps(readings, self.step, self.origin)
            rounded &= observations.errors < _ERROR_COVERS * self.step
            if not self.rounding_matters:
                _, value_index, counts = np.unique(readings, return_inverse=True, return_counts=True)
                rounded &= is_common(counts, len(readings))[value_index]
            low[rounded] -= self.step / 2
            high[rounded] += self.step / 2
            tied[rounded] = self.ties.whole

        for value, tie_low, tie_high in zip(self.ties.values, self.ties.low, self.ties.high):
            members = measured & (readings == value)
            low[members] = tie_low
            high[members] = tie_high
            tied[members] = tie_high > tie_low
        return replace(observations, low=low, high=high, tied=tied)

    def describe(self, observations: Observations, feedback: Feedback) -> None:
        """Note in the log how many `observations`, as `widened` returns them, are limits, rounded or tied."""
        limit_count = np.count_nonzero(observations.limits)
        if limit_count:
            text = tr("{count} values beyond a limit are unknown there, and are drawn anew in each realization.")
            feedback.note(text.format(count=limit_count))

        rounded_count = np.count_nonzero(observations.wide & ~observations.limits & ~observations.tied)
        if rounded_count:
            text = tr(
                "{count} readings count as rounded to {step:.6g}, so results there may lie half of that away. "
                "ROUNDING overrules that."
            )
            feedback.note(text.format(count=rounded_count, step=self.step))

        tied_count = np.count_nonzero(observations.tied)
        if self.ties.whole:
            feedback.note(tr("The values are taken for counts, so all results are whole. ROUNDING overrules that."))
        elif tied_count:
            text = tr(
                "{count} samples have a value that is very common or lies on a bound, such as zero. Realizations have "
                "cells with exactly such values too."
            )
            feedback.note(text.format(count=tied_count))


def _on_steps(readings: np.ndarray, step: float, origin: float) -> np.ndarray:
    """Return a mask of the readings that lie at `origin` plus a multiple of `step`, within a tolerance."""
    steps = (readings - origin) / step
    return np.abs(steps - np.round(steps)) < _STEP_TOLERANCE


def _share_of_whole_numbers(readings: np.ndarray) -> float:
    return float(_on_steps(readings, step=1.0, origin=0.0).mean())


def _rounding_step(readings: np.ndarray, surely_rounded: bool) -> tuple[float, float]:
    """Return the step to which nearly all readings are rounded, and its origin, which is the commonest reading.

    Both are 0 if no step fits. Unless the readings are `surely_rounded`, a step also takes enough readings, of which
    some are equal. The steps that are tried come from the gaps between successive distinct readings.
    """
    distinct, counts = np.unique(readings, return_counts=True)
    can_show_rounding = len(readings) >= _FEWEST_READINGS and len(readings) > len(distinct) >= _FEWEST_DISTINCT
    if len(distinct) < 2 or not (surely_rounded or can_show_rounding):
        return 0.0, 0.0

    origin = float(distinct[counts.argmax()])
    gaps = np.sort(np.diff(distinct))
    # The mean of two readings at one place can lie between steps, so the least gap need not be the step.
    median_gap = gaps[len(gaps) // 2]
    quartile_gap = gaps[len(gaps) // 4]
    fractions_of_least_gap = gaps[0] / np.arange(1, _MOST_STEPS_IN_GAP + 1)
    for gap in (median_gap, quartile_gap, *fractions_of_least_gap):
        step = float(gap)
        if gap >= gaps[0]:  # the mean of all gaps of this size is more precise than one of them
            step = float(gaps[np.abs(gaps - gap) <= _STEP_TOLERANCE * gap].mean())
        fits_readings = _on_steps(readings, step, origin).mean() >= _READINGS_ON_STEPS
        if fits_readings and _on_steps(distinct, step, origin).mean() > _DISTINCT_ON_STEPS:
            return step, origin
    return 0.0, 0.0


def _roughness(measured: Observations) -> tuple[float, float]:
    """Return the semivariance between each sample and its nearest neighbour, and the dispersion of close pairs.

    The dispersion is the semivariance of the closer half of those pairs, over their mean value. It is at least about 1
    for Poisson counts.
    """
    distances, pairs = build_tree(measured.coordinates).query(measured.coordinates, 2)  # each sample, and its nearest
    paired_readings = measured.readings[pairs]
    half_squares = (paired_readings[:, 0] - paired_readings[:, 1]) ** 2 / 2
    close = distances[:, 1] <= np.median(distances[:, 1])
    dispersion = half_squares[close].mean() / max(paired_readings[close].mean(), 1e-300)
    return half_squares.mean(), dispersion


def _look_like_counts(samples: Samples, observations: Observations, floor: Floor, dispersion: float) -> bool:
    """Return whether readings that are whole numbers are counts, and not rounded measurements.

    Counts are never negative, and have no limit such as `<1`. Beyond that, a name or a unit decides. Without one,
    counts start near zero, and counting alone gives them a variance equal to their mean, so that even close neighbours
    differ: their `dispersion`, the semivariance over the mean, is not far below 1.
    """
    least_reading = observations.readings.min()
    if least_reading < 0 or np.any(observations.low < observations.readings):
        return False
    kind = kind_by_name(samples)
    if kind or samples.unit:
        return kind == COUNT
    starts_near_zero = least_reading <= (1 if floor.value is None else _HIGHEST_LEAST_COUNT)
    return bool(dispersion >= _POISSON_SHARE and starts_near_zero)
