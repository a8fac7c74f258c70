"""Normal regression of values that may only be known to lie in intervals (Tobin, 1958).

Least squares needs a number for each value, and half a detection limit is a biased one. So the likelihood is maximized
by expectation-maximization: each interval is replaced by the mean and the variance of the fitted normal distribution
within it, the regression is fitted to those, and both steps are repeated.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..base.normal import interval_terms, truncated_moments

_MOST_ROUNDS = 100  # of expectation-maximization; a judgement
_SETTLED = 1e-3  # the change in a round that ends them, in standard deviations; a judgement
FEWEST_FOR_SPREAD = 5  # measured values that can show their standard deviation; a judgement


@dataclass(frozen=True, eq=False)
class Tobit:
    """A fitted regression: each value's fitted mean, the standard deviation about those, and -2 ln(likelihood)."""

    means: np.ndarray
    std: float
    deviance: float

    @classmethod
    def of(
        cls, low: np.ndarray, high: np.ndarray, predictors: np.ndarray | None = None, usual_std: float | None = None
    ) -> Tobit:
        """Fit a constant and any `predictors` `(values, k)` to values that lie between `low` and `high`.

        Each value has at least one finite end, and is exact where the two are equal. Values with two finite ends may be
        too few to show the standard deviation. If a `usual_std` is given, each that is lacking then counts as a
        residual of that size.
        """
        wide = high > low
        values = np.where(np.isfinite(high), high, low)
        constant = np.ones((len(values), 1))
        design = constant if predictors is None else np.column_stack([constant, predictors])
        estimator = np.linalg.pinv(design)

        least_std = 1e-6 * float(values.std()) or 1.0  # so that a perfect fit has a finite deviance
        means = np.full(len(values), values.mean())
        std = max(float(values.std()), least_std)
        assumed_count, assumed_squares = 0, 0.0
        bounded_count = np.count_nonzero(np.isfinite(high - low))
        if usual_std is not None and bounded_count < FEWEST_FOR_SPREAD:
            assumed_count = FEWEST_FOR_SPREAD - bounded_count
            assumed_squares = assumed_count * usual_std**2
            std = usual_std

        variances = np.zeros(len(values))
        for _ in range(_MOST_ROUNDS):
            values[wide], variances[wide] = truncated_moments(means[wide], std, low[wide], high[wide])
            earlier_means, earlier_std = means, std
            means = design @ (estimator @ values)
            squares = np.sum((values - means) ** 2 + variances) + assumed_squares
            std = max(math.sqrt(squares / (len(values) + assumed_count)), least_std)
            change = np.abs(means - earlier_means).max() + abs(std - earlier_std)
            if change < _SETTLED * std:
                break

        # An exact value enters the likelihood by its density, and an interval by its probability.
        standard_low = (low - means) / std
        standard_high = (high - means) / std
        deviance_of_exact = np.sum(standard_low[~wide] ** 2 + math.log(2 * math.pi * std**2))
        log_probabilities = interval_terms(standard_low[wide], standard_high[wide])[0]
        return cls(means, std, float(deviance_of_exact - 2 * log_probabilities.sum()))
