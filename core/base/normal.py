"""The normal distribution between two ends, either of which may be infinite."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

FARTHEST = 30.0
"""The number of standard deviations within which the normal tail is still a double-precision number."""


def interval_terms(low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The logarithm of a standard normal's mass between the ends, and its density at each end over that mass."""
    mirrored = low > -high  # into the lower tail, where probabilities keep their digits
    lower, upper = log_ndtr(np.where(mirrored, -high, low)), log_ndtr(np.where(mirrored, -low, high))
    mass = upper + np.log(np.maximum(-np.expm1(lower - upper), 1e-300))
    at_low, at_high = (np.exp(-(end**2) / 2 - mass) / np.sqrt(2 * np.pi) for end in (low, high))
    return mass, at_low, at_high


def truncated_moments(mean: Any, std: Any, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and the variance of normal values that are kept between the ends."""
    first, last = (low - mean) / std, (high - mean) / std
    _, at_first, at_last = interval_terms(first, last)
    shift = at_first - at_last
    ratio = 1 + np.clip(first, -1e6, 1e6) * at_first - np.clip(last, -1e6, 1e6) * at_last - shift**2
    return mean + std * shift, std**2 * np.clip(ratio, 1e-4, 1)


def truncated_quantiles(mean: Any, std: Any, low: Any, high: Any, shares: np.ndarray) -> np.ndarray:
    """The normal values that have these `shares` of the mass between `low` and `high` below them."""
    side = np.where(low - mean > mean - high, -1.0, 1.0)  # mirrored into the lower tail
    one, other = side * (low - mean) / std, side * (high - mean) / std
    first, last = ndtr(np.minimum(one, other)), ndtr(np.maximum(np.maximum(one, other), -FARTHEST))
    share = first + (0.5 + side * (shares - 0.5)) * (last - first)
    return np.minimum(np.maximum(mean + side * std * ndtri(np.minimum(share + 1e-300, 1 - 1e-12)), low), high)
