"""A first guess at values that are only known to lie below or above a limit."""

from __future__ import annotations

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.samples import Samples
from .despiking import despike
from .normal_scores import NormalScores, default_bounds

_FEWEST_BEYOND = 5  # measured values beyond a limit, to stand for what else lies there


def shares_within_ties(values: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Where each value comes among its equals in the order of `keys`, from just above 0 to just below 1."""
    order = np.lexsort((keys, values))
    _, first, tie, counts = np.unique(values[order], return_index=True, return_inverse=True, return_counts=True)
    shares = np.empty(len(values))
    shares[order] = (np.arange(len(values)) - first[tie] + 0.5) / counts[tie]
    return shares


def among_measured(values: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """Which samples have a limit so weak that several measured values lie beyond it too."""
    measured = np.sort(values[sides == 0])
    below, above = np.searchsorted(measured, values), len(measured) - np.searchsorted(measured, values, "right")
    return np.select([sides < 0, sides > 0], [below, above]) >= _FEWEST_BEYOND


def completed(samples: Samples, minimum: float | None, maximum: float | None, feedback: Feedback) -> np.ndarray:
    """The values, with censored ones spread over their range in the order that their surroundings suggest."""
    values, sides = samples.values, samples.censored
    if sides is None or not sides.any():
        return values
    if sides.all():
        raise InputError(
            tr(
                "Every value of '{name}' is only a limit, so nothing tells how the values vary. Choose another FIELD, "
                "or another BELOW_LIMIT."
            ).format(name=samples.name)
        )
    weak = among_measured(values, sides)
    spread = float(values[~weak].std()) or float(np.abs(values).max()) or 1.0
    floor = minimum if minimum is not None else 0.0 if values[sides < 0].min(initial=1) > 0 <= values.min() else None
    room_below = spread if floor is None else values - floor
    room_above = spread if maximum is None else np.minimum(maximum - values, spread)
    room = np.where(sides < 0, -room_below, room_above * (sides > 0))

    def at(shares: np.ndarray) -> np.ndarray:
        """Evenly over the room; or beyond a weak limit as the others lie there (as in Kaplan and Meier, 1958)."""
        guesses = values + room * np.where(sides < 0, 1 - shares, shares)
        others = np.sort(guesses[~weak])
        first = np.where(sides < 0, 0, np.searchsorted(others, values, "right"))
        last = np.where(sides < 0, np.searchsorted(others, values), len(others)) - 1
        return np.where(weak, np.interp(first + shares * (last - first), np.arange(len(others)), others), guesses)

    halfway, weights = at(np.full(len(values), 0.5)), np.ones(len(values))
    if np.ptp(halfway) == 0:
        return halfway
    table = NormalScores.of(halfway, weights, default_bounds(halfway))
    return at(shares_within_ties(halfway, despike(table, samples.coordinates, halfway, weights, feedback)))
