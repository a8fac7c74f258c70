"""Samples that say too little: limits far from all values, and a large share of limits or of one value."""

from __future__ import annotations

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.samples import Samples, select
from .observations import Observations
from .tobit import FEWEST_FOR_SPREAD

_MOSTLY_TIED = 0.3  # of the samples; a judgement
_FAR_OFF = 3.0  # times the range of all other readings; the top of 30 lognormal values leaves under 1% beyond that
_FEWEST_TO_JUDGE = 10


def informative(samples: Samples, feedback: Feedback) -> Samples:
    """The samples, less those whose interval holds all that the others make plausible, such as `<1000` among units."""
    observations = Observations.of(samples)
    bounded = np.isfinite(observations.high - observations.low)
    if not bounded.any():
        text = tr(
            "Every value of '{name}' is only a limit, so nothing tells how the values vary. Choose another FIELD, "
            "or another BELOW_LIMIT."
        )
        raise InputError(text.format(name=samples.name))
    if bounded.all() or np.count_nonzero(bounded) < _FEWEST_TO_JUDGE:
        return samples
    lowest, highest = observations.high.min(), observations.low.max()
    reach = _FAR_OFF * (highest - lowest)
    idle = (observations.low < lowest - reach) & (observations.high > highest + reach) & (reach > 0)
    if idle.any():
        text = tr("{count} limits lie so far beyond all values that they say nothing, and are left out.")
        feedback.note(text.format(count=np.count_nonzero(idle)))
    return select(samples, ~idle)


def warn_of_ties(observations: Observations, feedback: Feedback) -> None:
    """Warn if many samples are only limits, or share one value."""
    limited = np.isinf(observations.high - observations.low)
    if limited.any() and (measured := np.count_nonzero(~limited)) < FEWEST_FOR_SPREAD:
        text = tr(
            "All but {count} of the samples are limits. How far their values lie beyond the limits is a "
            "guess, so means, totals and their intervals can be far off. Rely only on the chances of exceeding "
            "the limits."
        )
        feedback.warn(text.format(count=measured))
    elif limited.mean() > _MOSTLY_TIED:
        text = tr(
            "{share:.0%} of the samples are only limits. The variogram is less certain than usual, and the values "
            "beyond the limits, with their part in means and totals, are extrapolated from the others."
        )
        feedback.warn(text.format(share=limited.mean()))
    values, counts = np.unique(observations.readings[~limited], return_counts=True)
    if counts.max(initial=0) > max(_MOSTLY_TIED * len(observations), 3):
        text = tr("{share:.0%} of the samples share the value {value:g}, so the variogram is less certain than usual.")
        feedback.warn(text.format(share=counts.max() / len(observations), value=values[counts.argmax()]))
