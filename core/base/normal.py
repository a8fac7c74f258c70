"""The normal distribution between two ends, either of which may be infinite: the truncated normal.

It describes a value that is only known to lie in an interval, as a non-detect does. The interval may lie far out in a
tail. In the upper tail probabilities round to 1 and their differences to 0, so an interval whose middle lies above the
mean is mirrored into the lower tail, where they keep their digits.

φ and Φ are the standard normal density and distribution function. The arguments of each function broadcast together.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

# Standard deviations within which a tail is safely a double-precision number: Φ(-30) is 5e-198, and Φ(-39) underflows.
FARTHEST = 30.0

# All of these are judgements.
_LEAST_PROBABILITY = 1e-300  # near the least double; it keeps a logarithm or a quantile finite
_GREATEST_PROBABILITY = 1 - 1e-12  # its quantile is 7 standard deviations
_FINITE_END = 1e6  # stands for an infinite end, whose product with its density of 0 must be 0 and not NaN
_LEAST_VARIANCE_RATIO = 1e-4  # in a narrow or far interval the terms of the variance cancel, and could leave nothing


def interval_terms(low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return log Z, φ(`low`) / Z and φ(`high`) / Z, where Z = Φ(`high`) - Φ(`low`) is the mass between the ends."""
    is_mirrored = low > -high
    log_below_start = log_ndtr(np.where(is_mirrored, -high, low))
    log_below_end = log_ndtr(np.where(is_mirrored, -low, high))
    # Z = Φ(end) (1 - Φ(start) / Φ(end))
    log_mass = log_below_end + np.log(np.maximum(-np.expm1(log_below_start - log_below_end), _LEAST_PROBABILITY))
    density_at_low = np.exp(-(low**2) / 2 - log_mass) / np.sqrt(2 * np.pi)
    density_at_high = np.exp(-(high**2) / 2 - log_mass) / np.sqrt(2 * np.pi)
    return log_mass, density_at_low, density_at_high


def truncated_moments(mean: Any, std: Any, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean and the variance of a normal variable (`mean`, `std`), given that it lies from `low` to `high`.

    With the ends a and b in standard deviations, the mass Z between them, and d = (φ(a) - φ(b)) / Z, these are
    mean + std d and std² (1 + (a φ(a) - b φ(b)) / Z - d²).
    """
    low_score = (low - mean) / std
    high_score = (high - mean) / std
    _, density_at_low, density_at_high = interval_terms(low_score, high_score)
    shift = density_at_low - density_at_high
    low_term = np.clip(low_score, -_FINITE_END, _FINITE_END) * density_at_low
    high_term = np.clip(high_score, -_FINITE_END, _FINITE_END) * density_at_high
    variance_ratio = 1 + low_term - high_term - shift**2
    return mean + std * shift, std**2 * np.clip(variance_ratio, _LEAST_VARIANCE_RATIO, 1)


def truncated_quantiles(mean: Any, std: Any, low: Any, high: Any, shares: np.ndarray) -> np.ndarray:
    """Return the quantiles at `shares` (0 to 1) of a normal variable (`mean`, `std`) that lies from `low` to `high`.

    With the ends a and b in standard deviations, a quantile is mean + std Φ⁻¹(Φ(a) + share (Φ(b) - Φ(a))). So uniform
    random `shares` give random draws. Those never leave the interval, however far out it lies.
    """
    sign = np.where(low - mean > mean - high, -1.0, 1.0)  # -1 mirrors the interval, and the shares with it
    low_score = sign * (low - mean) / std
    high_score = sign * (high - mean) / std
    below_start = ndtr(np.minimum(low_score, high_score))
    below_end = ndtr(np.maximum(np.maximum(low_score, high_score), -FARTHEST))
    probabilities = below_start + (0.5 + sign * (shares - 0.5)) * (below_end - below_start)
    scores = ndtri(np.minimum(probabilities + _LEAST_PROBABILITY, _GREATEST_PROBABILITY))
    return np.minimum(np.maximum(mean + sign * std * scores, low), high)
