"""The least pit that keeps a promise, such as "90% sure that at most 5% is left".

A pit fits the realizations that it was planned on better than it fits the truth. So pits are planned on every second
realization, and judged on the others. If the truth is one more like those n, it is as likely to take any of the n + 1
ranks among them. A pit that serves k of them thus serves it with a chance of k / (n + 1) (Vovk et al. 2005).
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import distance_transform_cdt

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from .allowance import percentage, with_allowance
from .planner import CURVE_RATIOS, Planner
from .site import Site

PLANNING, JUDGING = slice(0, None, 2), slice(1, None, 2)
_HIGHEST_RATIO = 2.0**24  # digs nearly all that can be dug
_TOLERANCE = 1.01  # of the ratio: far less than it varies with the seed
_MOST_STEPS = 14  # enough to reach that from the highest ratio
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Promise:
    """With a chance of `confidence` percent, at most `most_left` percent of the target that is there will be left."""

    confidence: float
    most_left: float

    def __post_init__(self) -> None:
        if not 1 < self.confidence < 100:
            text = tr("CONFIDENCE is {value:g}. Give a percentage above 1 and below 100, such as 90.")
            raise InputError(text.format(value=self.confidence))
        if not 0 <= self.most_left < 100:
            text = tr("MOST_LEFT is {value:g}. Give a percentage from 0 to below 100, such as 5.")
            raise InputError(text.format(value=self.most_left))

    def require_realizations(self, count: int) -> None:
        needed = 2 * math.ceil(self.confidence / (100 - self.confidence) - _ROUNDING)
        if count < needed:
            text = tr(
                "A CONFIDENCE of {confidence:g}% needs at least {needed} realizations, half to plan on and half to "
                "judge by, and INPUT has {count}. Simulate more, or lower CONFIDENCE."
            )
            raise InputError(text.format(confidence=self.confidence, needed=needed, count=count))

    def percent_left(self, left: np.ndarray, totals: np.ndarray) -> float:
        """The most that is left at this confidence, in percent, with the allowance. Give the judging realizations."""
        percentages = np.sort(percentage(with_allowance(left, totals), totals))
        rank = math.ceil(self.confidence / 100 * (len(percentages) + 1) - _ROUNDING)
        return float(percentages[rank - 1])

    def allows(self, percent_left: np.ndarray | float) -> np.ndarray | bool:
        return percent_left <= self.most_left + _ROUNDING


def planning_chances(site: Site, feedback: Feedback) -> np.ndarray:
    """The chances in the planning realizations, with a small one for each cell that is target in none of them.

    A strict promise needs some of those cells too, and no ratio would dig them. So they get half of the least chance
    that can be counted, over their distance in cells from the nearest target. That is a judgement, and only sets their
    order: the promise is judged without it.
    """
    chances = site.chances(PLANNING, feedback)
    if not chances.any():
        return chances
    distances = distance_transform_cdt(chances == 0, metric="taxicab")
    return np.maximum(chances, 1 / (site.realizations * np.maximum(distances, 1)))


def least_ratio(promise: Promise, site: Site, planner: Planner, feedback: Feedback) -> float:
    """The lowest cost ratio whose pit keeps the promise. It is 0 if no digging is needed, and infinite if all is."""
    totals, out_of_reach = site.left_by(site.extreme_pits, feedback.muted(), JUDGING)
    if promise.allows(promise.percent_left(totals, totals)):
        return 0.0
    at_best = promise.percent_left(out_of_reach, totals)
    if not promise.allows(at_best):
        text = tr(
            "The promise cannot be kept: even if all within MASK is dug, up to {share:g}% of the {target} may be "
            "left, at a confidence of {confidence:g}%. Widen MASK, raise MOST_LEFT to that, or lower CONFIDENCE."
        )
        share = math.ceil(10 * at_best) / 10
        raise InputError(text.format(share=share, target=site.target.words, confidence=promise.confidence))
    too_low, high, enough = 1.0, _HIGHEST_RATIO, math.inf
    for step in range(_MOST_STEPS):
        if high <= _TOLERANCE * too_low:
            break
        on_curve = [ratio for ratio in CURVE_RATIOS if too_low < ratio < high]  # those pits serve twice
        ratio = on_curve[len(on_curve) // 2] if on_curve else math.sqrt(too_low * high)
        pit = planner.pit(ratio, feedback.part(step / _MOST_STEPS, (step + 1) / _MOST_STEPS))
        left = site.left_by([pit], feedback.muted(), JUDGING)[0]
        if promise.allows(promise.percent_left(left, totals)):
            high = enough = ratio
        else:
            too_low = ratio
    return enough
