"""Finding the smallest dig that keeps a promise, such as "90% sure that at most 5% of the target is left".

The *target* is the ground that should be dug, such as soil above a limit. A *pit* is a set of cells to dig. The best
pit grows with the *cost ratio*, the cost of leaving target over that of digging it, so the search is for a ratio.

A pit fits the realizations that it was planned on better than it fits the truth. So pits are planned on every second
realization, and judged on the others. If the truth is one more like those n, it is as likely to take any of the n + 1
ranks among them. A pit that serves k of them thus serves it with a chance of k / (n + 1) (Vovk et al., 2005). Since
real sites are not quite like realizations, what is left is first raised by an *allowance* for error in the model.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import distance_transform_cdt

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from .allowance import percent_of, with_allowance
from .planner import CURVE_RATIOS, Planner
from .site import Site

PLANNING = slice(0, None, 2)  # the realizations that pits are planned on
JUDGING = slice(1, None, 2)  # and those that they are judged on

_HIGHEST_RATIO = 2.0**24  # where the search starts from above; a judgement, which digs nearly all that can be dug
_TOLERANCE = 1.01  # the factor to which the ratio is found; a judgement, far less than it varies with the seed
_MOST_STEPS = 14  # 3 among the curve's ratios, and 11 bisections to reach the tolerance from the highest ratio
_ROUNDING = 1e-9  # a judgement: a rank or a percentage that is too high by less than this is so only by rounding


@dataclass(frozen=True)
class Promise:
    """A promise to leave, with a stated confidence, at most a stated share of the ground that should be dug.

    Attributes
    ----------
    confidence : float
        The chance that the promise is kept, in percent, above 1 and below 100 (CONFIDENCE).
    most_left : float
        The most that may be left, in percent of all the target that is there, from 0 to below 100 (MOST_LEFT).

    Raises
    ------
    InputError
        If either lies outside its range.

    Examples
    --------
    >>> promise = Promise(confidence=90, most_left=5)
    >>> promise.allows(4.2), promise.allows(6.0)
    (True, False)
    """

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
        """Refuse a stack that has too few realizations to bear out the confidence.

        A pit that serves all of n judging realizations gives a confidence of n / (n + 1), and as many again must plan.

        Parameters
        ----------
        count : int
            The number of realizations in the stack.

        Raises
        ------
        InputError
            If they are too few. The message says how many are needed.

        Examples
        --------
        >>> Promise(confidence=90, most_left=5).require_realizations(18)
        """
        needed = 2 * math.ceil(self.confidence / (100 - self.confidence) - _ROUNDING)
        if count < needed:
            text = tr(
                "A CONFIDENCE of {confidence:g}% needs at least {needed} realizations, half to plan on and half to "
                "judge by, and INPUT has {count}. Simulate more, or lower CONFIDENCE."
            )
            raise InputError(text.format(confidence=self.confidence, needed=needed, count=count))

    def percent_left(self, left: np.ndarray, totals: np.ndarray) -> float:
        """Return the most that a pit leaves at this confidence, with the allowance for error in the model.

        It is the k-th smallest of the n realizations' percentages, for the least k at which k / (n + 1) reaches the
        confidence.

        Parameters
        ----------
        left : numpy.ndarray
            The area or volume of target that the pit leaves in each judging realization, as floats `(n,)`.
        totals : numpy.ndarray
            The area or volume of all the target in each of them, `(n,)`.

        Returns
        -------
        float
            A percentage of the target.

        Examples
        --------
        >>> left, totals = np.array([0.0, 1.0, 5.0, 20.0]), np.full(4, 100.0)
        >>> round(Promise(confidence=60, most_left=15).percent_left(left, totals), 1)
        10.6
        """
        percentages = np.sort(percent_of(with_allowance(left, totals), totals))
        rank = math.ceil(self.confidence / 100 * (len(percentages) + 1) - _ROUNDING)
        return float(percentages[rank - 1])

    def allows(self, percent_left: np.ndarray | float) -> np.ndarray | bool:
        """Return whether so much may be left.

        Parameters
        ----------
        percent_left : float or numpy.ndarray
            One or more percentages of the target.

        Returns
        -------
        bool or numpy.ndarray
            Whether each is at most `most_left`, but for rounding.

        Examples
        --------
        >>> Promise(confidence=90, most_left=5).allows(np.array([5.0, 5.1])).tolist()
        [True, False]
        """
        return percent_left <= self.most_left + _ROUNDING


def planning_chances(site: Site, feedback: Feedback) -> np.ndarray:
    """Return each cell's chance of being target in the planning realizations, `(levels, rows, columns)`.

    A strict promise also needs some of the cells that are target in none of them, and no ratio would dig those. So they
    get half of the least chance that can be counted, over their distance in cells from the nearest target. That is a
    judgement, and only sets their order: the promise is judged without it. If no cell is ever target, all stay at 0.
    """
    chances = site.chances(PLANNING, feedback)
    if not chances.any():
        return chances
    cells_to_target = distance_transform_cdt(chances == 0, metric="taxicab")
    return np.maximum(chances, 1 / (site.realizations * np.maximum(cells_to_target, 1)))


def least_ratio(promise: Promise, site: Site, planner: Planner, feedback: Feedback) -> float:
    """Return the lowest cost ratio whose pit keeps the `promise` in the judging realizations, to within 1%.

    The `planner` must hold the chances of the planning realizations. The search bisects the logarithm of the ratio. The
    result is 0 if no digging is needed, and infinite if only digging all that can be dug will do. Raises `InputError`
    if even that leaves too much.
    """
    # The empty pit leaves all the target, and the largest pit leaves what is out of reach. Each is a size for each
    # judging realization.
    totals, out_of_reach = site.target_left(site.extreme_pits, feedback.muted(), JUDGING)
    if promise.allows(promise.percent_left(left=totals, totals=totals)):
        return 0.0

    percent_at_best = promise.percent_left(out_of_reach, totals)
    if not promise.allows(percent_at_best):
        text = tr(
            "The promise cannot be kept: even if all within MASK is dug, up to {share:g}% of the {target} may be "
            "left, at a confidence of {confidence:g}%. Widen MASK, raise MOST_LEFT to that, or lower CONFIDENCE."
        )
        rounded_up = math.ceil(10 * percent_at_best) / 10
        raise InputError(text.format(share=rounded_up, target=site.target.words, confidence=promise.confidence))

    low, high = 1.0, _HIGHEST_RATIO
    sufficient_ratio = math.inf
    for step in range(_MOST_STEPS):
        if high <= _TOLERANCE * low:
            break
        ratio = _ratio_between(low, high)
        pit = planner.pit(ratio, feedback.part(step / _MOST_STEPS, (step + 1) / _MOST_STEPS))
        left = site.target_left([pit], feedback.muted(), JUDGING)[0]
        if promise.allows(promise.percent_left(left, totals)):
            high = sufficient_ratio = ratio
        else:
            low = ratio
    return sufficient_ratio


def _ratio_between(low: float, high: float) -> float:
    """Return the next cost ratio to try between `low` and `high`.

    It is the middle one of the report's ratios in that range, since their pits are needed anyway. Once none lies in the
    range, it is the geometric mean of the ends.
    """
    curve_ratios = [ratio for ratio in CURVE_RATIOS if low < ratio < high]
    if curve_ratios:
        return curve_ratios[len(curve_ratios) // 2]
    return math.sqrt(low * high)
