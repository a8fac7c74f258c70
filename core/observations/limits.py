"""Guards against samples that say too little of how the values vary.

A *limit* is a sample that is only known to lie below or above a number, such as `<0.5` or `>10`. A limit far beyond all
values says nothing, and is left out. A large share of limits, or of samples with one value, draws a warning.

As an observation, a sample is an interval from `low` to `high`. A limit has an infinite end.
"""

from __future__ import annotations

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.samples import Samples, select_samples
from .observations import Observations
from .tobit import FEWEST_FOR_SPREAD

_LARGE_SHARE = 0.3  # of the samples; a warning is due if more are limits, or share one value; a judgement
_HARMLESS_TIE = 3  # samples that may share a value without a warning, however few there are in all; a judgement
_FAR_OFF = 3.0  # times the range of all other readings; the top of 30 lognormal values leaves under 1% beyond that
_FEWEST_TO_JUDGE = 10  # measured values, whose range can show that a limit is far off; a judgement


def without_far_limits(samples: Samples, feedback: Feedback) -> Samples:
    """Return the samples without the limits that say nothing, such as `<1000` among values of 1 to 10.

    A limit says nothing if its interval reaches far beyond the values on both sides. Raise InputError if every sample
    is a limit.
    """
    observations = Observations.of(samples)
    has_both_ends = np.isfinite(observations.high - observations.low)
    if not has_both_ends.any():
        text = tr(
            "Every value of '{name}' is only a limit, so nothing tells how the values vary. Choose another FIELD, "
            "or another BELOW_LIMIT."
        )
        raise InputError(text.format(name=samples.name))
    if has_both_ends.all() or np.count_nonzero(has_both_ends) < _FEWEST_TO_JUDGE:
        return samples

    # The values surely reach down to the lowest upper end, and up to the highest lower end.
    lowest = observations.high.min()
    highest = observations.low.max()
    margin = _FAR_OFF * (highest - lowest)
    says_nothing = (observations.low < lowest - margin) & (observations.high > highest + margin) & (margin > 0)
    if says_nothing.any():
        text = tr("{count} limits lie so far beyond all values that they say nothing, and are left out.")
        feedback.note(text.format(count=np.count_nonzero(says_nothing)))
    return select_samples(samples, ~says_nothing)


def warn_of_ties(observations: Observations, feedback: Feedback) -> None:
    """Warn if many samples are only limits, and if many share one value."""
    is_limit = np.isinf(observations.high - observations.low)
    measured_count = np.count_nonzero(~is_limit)
    if is_limit.any() and measured_count < FEWEST_FOR_SPREAD:
        text = tr(
            "All but {count} of the samples are limits. How far their values lie beyond the limits is a "
            "guess, so means, totals and their intervals can be far off. Rely only on the chances of exceeding "
            "the limits."
        )
        feedback.warn(text.format(count=measured_count))
    elif is_limit.mean() > _LARGE_SHARE:
        text = tr(
            "{share:.0%} of the samples are only limits. The variogram is less certain than usual, and the values "
            "beyond the limits, with their part in means and totals, are extrapolated from the others. Rely more on "
            "the chances of exceeding the limits than on means and totals."
        )
        feedback.warn(text.format(share=is_limit.mean()))

    values, counts = np.unique(observations.readings[~is_limit], return_counts=True)
    if counts.max(initial=0) > max(_LARGE_SHARE * len(observations), _HARMLESS_TIE):
        text = tr(
            "{share:.0%} of the samples share the value {value:g}, so the variogram is less certain than usual. If "
            "that value is a detection limit, write '<' before it. If it means missing, add it to MISSING_CODES."
        )
        feedback.warn(text.format(share=counts.max() / len(observations), value=values[counts.argmax()]))
