"""Measurement errors on the scale of normal scores."""

from __future__ import annotations

from typing import Callable

import numpy as np
from scipy.special import ndtr


def matched_error_variances(
    forward: Callable[[np.ndarray], np.ndarray], values: np.ndarray, errors: np.ndarray
) -> np.ndarray:
    """The variance of an error in a standard normal score that leaves it as uncertain as each measurement does.

    The transform's slope gives the same for small errors. But where it is steep, as at the low end of a skewed
    variable, a noisy value would count for nothing although it is surely low, and the map would come out too high.
    """
    edges = np.linspace(-4, 4, 25)
    scores = np.clip(forward((values[:, None] + errors[:, None] * edges).ravel()), -7, 7).reshape(len(values), -1)
    middles, widths = (scores[:, 1:] + scores[:, :-1]) / 2, np.diff(scores)
    likelihood = np.exp(-((edges[1:] + edges[:-1]) ** 2) / 8)
    # The mass and the moments of the standard normal law between each two scores; for near ones, of an even law.
    density, wide = np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi), widths > 1e-2
    mass = np.where(wide, np.diff(ndtr(scores)), widths * np.exp(-(middles**2) / 2) / np.sqrt(2 * np.pi))
    safe = np.maximum(mass, 1e-300)
    means = np.where(wide, -np.diff(density) / safe, middles)
    spreads = np.where(wide, 1 - np.diff(scores * density) / safe - means**2, 0)
    weights = mass * likelihood / np.maximum(np.sum(mass * likelihood, axis=1, keepdims=True), 1e-300)
    centres = np.sum(weights * means, axis=1, keepdims=True)
    left = np.clip(np.sum(weights * (spreads + (means - centres) ** 2), axis=1), 0, 0.95)
    return left / (1 - left)
