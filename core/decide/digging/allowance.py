"""An allowance for the model's being too sure of clean ground.

The *target* is the ground that should be dug, such as soil above a limit. What a dig leaves of it lies where the model
thought it unlikely. Real sites hold more there than realizations do, since hot spots escape the samples and the
variogram is not truly known. Without an allowance, a promise to be 90% sure was kept on real fields in 86% of draws if
it allowed a fifth of the target to be left, in 72% if a twentieth, and in 60% if a fiftieth.

So wherever an upper bound is stated, the share that is left is raised, and the smaller it is, the larger the factor.
"""

from __future__ import annotations

import numpy as np

# The power nearest to 1, in steps of 0.05, at which promises of 2% to 20% were kept in at least 85% of draws. It was
# set on the six fields of scripts/scores.py, with 30, 80 and 200 samples.
_POWER = 0.75
_DECIMALS = 12  # a judgement: a smaller share is only rounding, which the power would magnify


def percent_of(left: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """Return the target that is `left` in each realization as a percentage of its total, or 0 where it has none."""
    return 100 * np.divide(left, totals, out=np.zeros_like(left), where=totals > 0)


def with_allowance(left: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """Return the target that is `left` in each realization, raised for use in an upper bound.

    `totals` is all the target in each realization. Both arguments and the result are areas or volumes,
    `(realizations,)`. The least share m that any realization leaves is not in doubt, and stays as it is. With the power
    p = 0.75, a share s becomes m + (s - m)^p (1 - m)^(1 - p), which is still m at m and 1 at 1.

    >>> with_allowance(np.array([0.0, 1.0, 5.0, 20.0]), np.full(4, 100.0)).round(1).tolist()
    [0.0, 3.2, 10.6, 29.9]
    """
    shares = np.minimum(percent_of(left, totals) / 100, 1)
    certain_share = shares.min()
    doubtful_shares = (shares - certain_share).round(_DECIMALS)
    raised_shares = doubtful_shares**_POWER * (1 - certain_share) ** (1 - _POWER)
    return left + (raised_shares - doubtful_shares) * totals
