"""Whether there are enough realizations for the statistics of a figure to have *settled*.

A figure, such as a volume, has one value in each realization. Its percentiles, and any probability that is counted
from the realizations, would come out differently with another seed. They have settled if their standard errors are
small. Those fall with the root of the number of realizations, which tells how many would be enough.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

_FEWEST_REALIZATIONS = 20  # a judgement: with fewer, the standard errors themselves are too uncertain
# How large two standard errors may be: judgements, which a hundred realizations of a normal figure mostly meet.
_ALLOWED_FOR_PERCENTILES = 0.2  # of P10 and P90, as a share of the range between them
_ALLOWED_FOR_PROBABILITY = 0.1
_RESAMPLES = 400  # of the bootstrap; a judgement, which gives a standard error to a few percent


@dataclass(frozen=True)
class Settling:
    """How uncertain a figure's statistics are after `count` realizations.

    Three fields each hold two standard errors: `mean` those of the mean, `ends` those of the less certain of P10 and
    P90, and `chance` those of a probability, or `None` if there is none. `width` is P90 less P10, or the whole range
    of the values if those two are equal.
    """

    count: int
    mean: float
    ends: float
    width: float
    chance: float | None

    @classmethod
    def of(cls, values: np.ndarray, chance: float | None) -> Settling:
        """Measure the uncertainty of a figure's `values` `(realizations,)`, by a bootstrap for the percentiles.

        `chance` is a probability that was counted from the same realizations, or `None`.
        """
        count = len(values)
        mean_margin = 2 * float(values.std()) / math.sqrt(max(count - 1, 1))
        resamples = np.random.default_rng(0).choice(values, (_RESAMPLES, count))
        ends_margin = 2 * float(np.percentile(resamples, [10, 90], axis=1).std(axis=1).max())
        width = float(np.ptp(np.percentile(values, [10, 90]))) or float(np.ptp(values))

        chance_margin = None
        if chance is not None:
            # Two more of each outcome keep none in a few from looking certain (Agresti and Coull, 1998).
            share = (chance * count + 2) / (count + 4)
            chance_margin = 2 * math.sqrt(share * (1 - share) / (count + 4))
        return cls(count=count, mean=mean_margin, ends=ends_margin, width=width, chance=chance_margin)

    @property
    def needed(self) -> int:
        """The rough number of realizations that would bring the standard errors within what is allowed."""
        percentile_excess = self.ends / (_ALLOWED_FOR_PERCENTILES * self.width) if self.width else 0
        probability_excess = (self.chance or 0) / _ALLOWED_FOR_PROBABILITY
        excess = max(percentile_excess, probability_excess)
        return max(math.ceil(self.count * excess**2), _FEWEST_REALIZATIONS)

    @property
    def settled(self) -> bool:
        return self.count >= self.needed
