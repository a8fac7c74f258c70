"""Holding one substance's results against its limit, before any map is made."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..preparing.prepared import Prepared, Substance
from ..settings import require_finite

_FAR = 10  # times the highest result; a judgement of when a limit is more likely in another unit
_LISTED = 40  # names in a message


@dataclass(frozen=True, eq=False)
class Screening:
    """Which points `(points,)` are `measured`, which are `above` the `threshold`, and which are `undecided`.

    An undecided result may lie on either side, as "<500" does with a threshold of 200.
    """

    substance: Substance
    threshold: float
    measured: np.ndarray
    above: np.ndarray
    undecided: np.ndarray

    def amount(self, value: float) -> str:
        """The `value` with the substance's unit."""
        return f"{value:g} {self.substance.unit}".strip()


def screen(prepared: Prepared, threshold: float | None, feedback: Feedback) -> Screening | None:
    """Compare the only substance with any `threshold`, and warn if the two seem to be in different units."""
    if threshold is None:
        return None
    require_finite("THRESHOLD", threshold)
    if len(prepared.substances) > 1:
        text = tr("THRESHOLD is the limit of one substance, but there are several. Name one of: {names}.")
        raise InputError(text.format(names="; ".join(list(prepared.substances)[:_LISTED])))
    (substance,) = prepared.substances.values()
    is_interval = np.isfinite(substance.at_most)
    least = np.where(is_interval, substance.at_least, np.where(substance.sides < 0, -np.inf, substance.values))
    most = np.where(is_interval, substance.at_most, np.where(substance.sides > 0, np.inf, substance.values))
    above = (least > threshold) | ((least == threshold) & (substance.sides > 0))
    screening = Screening(substance, threshold, np.isfinite(substance.values), above, ~above & (most > threshold))
    _warn_of_unit(screening, feedback)
    if count := np.count_nonzero(screening.undecided):
        text = tr(
            "{count} results are only bounds, and may lie on either side of {limit}. The maps are less sure there. "
            "If a decision hangs on them, have them analysed again."
        )
        feedback.warn(text.format(count=count, limit=screening.amount(threshold)))
    return screening


def _warn_of_unit(screening: Screening, feedback: Feedback) -> None:
    substance, threshold = screening.substance, screening.threshold
    results = substance.values[screening.measured]
    words = {"name": substance.name, "limit": screening.amount(threshold)}
    if substance.unit:
        feedback.note(tr("The limit is taken to be {limit}, and {name} is given in that unit.").format(**words))
        cure = tr("If the limit is in another unit, give that as UNIT.")
    else:
        text = tr("The file states no unit for {name}, so THRESHOLD is compared with its bare numbers. Check its unit.")
        feedback.warn(text.format(**words))
        cure = tr("If the limit is in another unit, convert it.")
    if threshold < results.min():
        text = tr("The limit, {limit}, is below the lowest result of {name}, {value}, so all the ground may exceed it.")
        feedback.warn(f"{text.format(value=screening.amount(results.min()), **words)} {cure}")
    elif threshold > _FAR * results.max() > 0:
        text = tr("The limit, {limit}, is far above the highest result of {name}, {value}, so the site looks clean.")
        feedback.warn(f"{text.format(value=screening.amount(results.max()), **words)} {cure}")
