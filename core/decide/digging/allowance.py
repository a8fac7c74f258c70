"""An allowance for the model's being too sure of clean ground.

What a dig leaves lies where the model thought the target unlikely. Real sites hold more there than realizations do,
since hot spots escape the samples and the variogram is not truly known. Without an allowance, a promise of 90% was kept
on real fields in 86% of draws if it allowed a fifth to be left, in 72% if a twentieth, and in 60% if a fiftieth. So the
smaller a share is, the more it is raised.
"""

from __future__ import annotations

import numpy as np

# The power nearest to 1, in steps of 0.05, at which promises of 2% to 20% were kept in at least 85% of draws. It was
# set on the six fields of scripts/scores.py, with 30, 80 and 200 samples.
_POWER = 0.75


def percentage(left: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """Nothing is left of a realization without any target."""
    return 100 * np.divide(left, totals, out=np.zeros_like(left), where=totals > 0)


def with_allowance(left: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """What is `left` of the `totals` of target in each realization, raised for use in an upper bound.

    The share that every realization leaves is not in doubt, and stays as it is.

    >>> with_allowance(np.array([0.0, 1.0, 5.0, 20.0]), np.full(4, 100.0)).round(1).tolist()
    [0.0, 3.2, 10.6, 29.9]
    """
    shares = np.minimum(percentage(left, totals) / 100, 1)
    certain = shares.min()
    doubtful = (shares - certain).round(12)  # the power would magnify rounding
    raised = doubtful**_POWER * (1 - certain) ** (1 - _POWER)
    return left + (raised - doubtful) * totals
