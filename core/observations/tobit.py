"""Normal regression of values that may only be known to lie in intervals (Tobin, 1958)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..base.normal import interval_terms, truncated_moments

_ROUNDS, _SETTLED = 100, 1e-3  # of expectation-maximization; the change that ends it, in standard deviations


@dataclass(frozen=True, eq=False)
class Tobit:
    """The fitted `means` of the values, their standard deviation `std` about those, and -2 log(likelihood)."""

    means: np.ndarray
    std: float
    deviance: float

    @classmethod
    def of(cls, low: np.ndarray, high: np.ndarray, predictors: np.ndarray | None = None) -> Tobit:
        """Fit a constant and any `predictors` `(values, k)` to values between `low` and `high`.

        Each value has at least one finite end, and is exact where the two are equal.
        """
        wide = high > low
        values = np.where(np.isfinite(high), high, low)
        design = np.column_stack([np.ones(len(values)), *([] if predictors is None else [predictors])])
        estimator = np.linalg.pinv(design)
        least_std = 1e-6 * float(values.std()) or 1.0
        means, std = np.full(len(values), values.mean()), max(float(values.std()), least_std)
        variances = np.zeros(len(values))
        for _ in range(_ROUNDS):
            values[wide], variances[wide] = truncated_moments(means[wide], std, low[wide], high[wide])
            earlier_means, earlier_std = means, std
            means = design @ (estimator @ values)
            std = max(math.sqrt(np.mean((values - means) ** 2 + variances)), least_std)
            if np.abs(means - earlier_means).max() + abs(std - earlier_std) < _SETTLED * std:
                break
        starts, ends = (low - means) / std, (high - means) / std
        of_exact = np.sum(starts[~wide] ** 2 + math.log(2 * math.pi * std**2))
        return cls(means, std, float(of_exact - 2 * interval_terms(starts[wide], ends[wide])[0].sum()))
