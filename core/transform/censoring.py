"""A first guess at values that are only known to lie below or above a limit."""

from __future__ import annotations

import numpy as np

from ..base.feedback import Feedback
from ..data.samples import Samples
from .despiking import despike
from .normal_scores import NormalScores, default_bounds


def shares_within_ties(values: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Where each value comes among its equals in the order of `keys`, from just above 0 to just below 1."""
    order = np.lexsort((keys, values))
    _, first, tie, counts = np.unique(values[order], return_index=True, return_inverse=True, return_counts=True)
    shares = np.empty(len(values))
    shares[order] = (np.arange(len(values)) - first[tie] + 0.5) / counts[tie]
    return shares


def completed(samples: Samples, minimum: float | None, maximum: float | None, feedback: Feedback) -> np.ndarray:
    """The values, with censored ones spread over their range in the order that their surroundings suggest."""
    values, sides = samples.values, samples.censored
    if sides is None or not sides.any():
        return values
    spread = float(values.std()) or float(np.abs(values).max()) or 1.0
    floor = minimum if minimum is not None else 0.0 if values[sides < 0].min(initial=1) > 0 <= values.min() else None
    room_below = spread if floor is None else values - floor
    room_above = spread if maximum is None else np.minimum(maximum - values, spread)
    room = np.where(sides < 0, -room_below, room_above * (sides > 0))
    halfway, weights = values + room / 2, np.ones(len(values))
    if np.ptp(halfway) == 0:
        return halfway
    table = NormalScores.of(halfway, weights, default_bounds(halfway))
    shares = shares_within_ties(halfway, despike(table, samples.coordinates, halfway, weights, feedback))
    return values + room * np.where(sides < 0, 1 - shares, shares)
