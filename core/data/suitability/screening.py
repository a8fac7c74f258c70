"""Holding one substance's results against its legal limit, the threshold, before any map is made.

A threshold in the wrong unit makes a whole site look clean or polluted, and a non-detect with a high detection limit
says nothing about it. Both are easier to see in the results than in a map, so they are warned of here.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..preparing.prepared import Prepared, Substance
from ..settings import require_finite

_FAR = 10  # times the highest result; a judgement of when a threshold is more likely in another unit
_MOST_LISTED = 40  # names in a message; a judgement


@dataclass(frozen=True, eq=False)
class Screening:
    """How a substance's result at each point compares with a threshold. The arrays are boolean, `(points,)`.

    Attributes
    ----------
    substance
        The results, with their name and unit.
    threshold
        The limit, in that unit.
    measured
        Whether the point has a result, be it a number or only a bound.
    above
        Whether its result surely exceeds the threshold.
    undecided
        Whether its result may lie on either side, as "<500" does with a threshold of 200.
    """

    substance: Substance
    threshold: float
    measured: np.ndarray
    above: np.ndarray
    undecided: np.ndarray

    def amount(self, value: float) -> str:
        """Return `value` as text with the substance's unit, such as `200 mg/kg`."""
        return f"{value:g} {self.substance.unit}".strip()


def compare_with_limit(prepared: Prepared, threshold: float | None, feedback: Feedback) -> Screening | None:
    """Compare the only substance of the `prepared` samples with `threshold`, or return `None` if there is no threshold.

    Warn if the two seem to be in different units, and of results that may lie on either side. Raise `InputError` if
    there are several substances, or the threshold is not finite.
    """
    if threshold is None:
        return None
    require_finite("THRESHOLD", threshold)
    if len(prepared.substances) > 1:
        text = tr("THRESHOLD is the limit of one substance, but there are several. Name one of: {names}.")
        raise InputError(text.format(names="; ".join(list(prepared.substances)[:_MOST_LISTED])))
    (substance,) = prepared.substances.values()

    # The least and the most that each result can be. A mean of a detection and a non-detect has both ends.
    is_upper_bound = substance.sides < 0  # as <5 is
    is_lower_bound = substance.sides > 0
    has_both_ends = np.isfinite(substance.at_most)  # it is NaN for all other results
    least = np.where(has_both_ends, substance.at_least, np.where(is_upper_bound, -np.inf, substance.values))
    most = np.where(has_both_ends, substance.at_most, np.where(is_lower_bound, np.inf, substance.values))
    above = (least > threshold) | ((least == threshold) & is_lower_bound)  # ">200" exceeds 200
    undecided = ~above & (most > threshold)
    screening = Screening(substance, threshold, np.isfinite(substance.values), above, undecided)

    _warn_of_unit(screening, feedback)
    if undecided.any():
        text = tr(
            "{count} results are only bounds, and may lie on either side of {limit}. The maps are less sure there. "
            "If a decision hangs on them, have them analysed again."
        )
        feedback.warn(text.format(count=np.count_nonzero(undecided), limit=screening.amount(threshold)))
    return screening


def _warn_of_unit(screening: Screening, feedback: Feedback) -> None:
    """Say which unit the threshold is taken to have. Warn if there is none, or if its size suggests another.

    It does so if it lies below every result, or far above every one.
    """
    substance = screening.substance
    threshold = screening.threshold
    name = substance.name
    limit = screening.amount(threshold)
    if substance.unit:
        text = tr("The limit is taken to be {limit}, and {name} is given in that unit.")
        feedback.note(text.format(limit=limit, name=name))
        cure = tr("If the limit is in another unit, give that as UNIT.")
    else:
        text = tr("The file states no unit for {name}, so THRESHOLD is compared with its bare numbers. Check its unit.")
        feedback.warn(text.format(name=name))
        cure = tr("If the limit is in another unit, convert it.")

    results = substance.values[screening.measured]
    lowest, highest = results.min(), results.max()
    if threshold < lowest:
        text = tr("The limit, {limit}, is below the lowest result of {name}, {value}, so all the ground may exceed it.")
        feedback.warn(text.format(limit=limit, name=name, value=screening.amount(lowest)) + " " + cure)
    elif highest > 0 and threshold > _FAR * highest:
        text = tr("The limit, {limit}, is far above the highest result of {name}, {value}, so the site looks clean.")
        feedback.warn(text.format(limit=limit, name=name, value=screening.amount(highest)) + " " + cure)
