"""Normal regression of values that may only be known to lie in intervals (Tobin, 1958)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..base.normal import interval_terms, truncated_moments

_ROUNDS, _SETTLED = 100, 1e-3  # of expectation-maximization; the change that ends it, in standard deviations
FEWEST_FOR_SPREAD = 5  # measured values; a judgement


@dataclass(frozen=True, eq=False)
class Tobit:
    """The fitted `means` of the values, their standard deviation `std` about those, and -2 log(likelihood)."""

    means: np.ndarray
    std: float
    deviance: float

    @classmethod
    def of(
        cls, low: np.ndarray, high: np.ndarray, predictors: np.ndarray | None = None, usual_std: float | None = None
    ) -> Tobit:
        """Fit a constant and any `predictors` `(values, k)` to values between `low` and `high`.

        Each value has at least one finite end, and is exact where the two are equal. If too few have two ends to show
        the standard deviation, a `usual_std` stands in for those that are lacking.
        """
        wide = high > low
        values = np.where(np.isfinite(high), high, low)
        design = np.column_stack([np.ones(len(values)), *([] if predictors is None else [predictors])])
        estimator = np.linalg.pinv(design)
        least_std = 1e-6 * float(values.std()) or 1.0
        means, std = np.full(len(values), values.mean()), max(float(values.std()), least_std)
        variances, lacking, assumed = np.zeros(len(values)), 0, 0.0
        if usual_std is not None and (bounded := np.count_nonzero(np.isfinite(high - low))) < FEWEST_FOR_SPREAD:
            lacking, std = FEWEST_FOR_SPREAD - bounded, usual_std
            assumed = lacking * usual_std**2
        for _ in range(_ROUNDS):
            values[wide], variances[wide] = truncated_moments(means[wide], std, low[wide], high[wide])
            earlier_means, earlier_std = means, std
            means = design @ (estimator @ values)
            squares = np.sum((values - means) ** 2 + variances) + assumed
            std = max(math.sqrt(squares / (len(values) + lacking)), least_std)
            if np.abs(means - earlier_means).max() + abs(std - earlier_std) < _SETTLED * std:
                break
        starts, ends = (low - means) / std, (high - means) / std
        of_exact = np.sum(starts[~wide] ** 2 + math.log(2 * math.pi * std**2))
        return cls(means, std, float(of_exact - 2 * interval_terms(starts[wide], ends[wide])[0].sum()))
