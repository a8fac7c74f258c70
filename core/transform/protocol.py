"""What every transform between values and Gaussian scores can do.

Kriging and simulation work on a Gaussian variable, whose values are called *scores*. A transform leads from the data's
units to scores and back. The way back has two steps: from a score to a continuous *underlying* value, and from that to
the value that would be observed, which keeps any bounds and any ties, such as exact zeros or whole counts.
"""

from __future__ import annotations

from typing import Protocol

import numpy as np

from ..observations.observations import Observations


class Transform(Protocol):
    """A rising map from values to scores."""

    def forward(self, values: np.ndarray) -> np.ndarray:
        """Return the scores of the values, as a new array."""

    def underlying(self, scores: np.ndarray) -> np.ndarray:
        """Return the inverse of `forward`: values in double precision, before any ties and bounds are applied."""

    def backward(self, scores: np.ndarray) -> None:
        """Replace the scores in a contiguous Float32 array by values, with their ties and bounds."""

    def threshold(self, value: float) -> float:
        """Return the score above which back-transformed values exceed `value`: ∞ if none can, and -∞ if all do."""

    def errors_in_scores(self, observations: Observations) -> tuple[np.ndarray, np.ndarray]:
        """Return the measurement errors as scores: the mean and the variance of each true score less its reading's."""

    def has_gaussian_errors(self, observations: Observations) -> np.ndarray:
        """Return a mask of the errors that count as Gaussian in the scores, of which `errors_in_scores` says all."""


def interval_scores(transform: Transform, observations: Observations) -> np.ndarray:
    """Return the scores `(2, samples)` of the intervals' lower and upper ends. An infinite end stays infinite."""
    ends = np.array([observations.low, observations.high])
    is_open = np.isinf(ends)
    finite_ends = np.where(is_open, observations.readings, ends)
    scores = transform.forward(finite_ends.ravel()).reshape(2, -1)
    return np.where(is_open, ends, scores)
