"""What every transform between values and Gaussian scores can do."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from ..observations.observations import Observations


class Transform(Protocol):
    """A rising map from values to scores."""

    def forward(self, values: np.ndarray) -> np.ndarray:
        """The scores of values."""

    def underlying(self, scores: np.ndarray) -> np.ndarray:
        """The inverse of `forward`: values in double precision, before any ties and bounds."""

    def backward(self, scores: np.ndarray) -> None:
        """Replace the scores in a contiguous Float32 array by values, with their ties and bounds."""

    def threshold(self, value: float) -> float:
        """The score above which back-transformed values exceed `value`."""

    def errors_in_scores(self, observations: Observations) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the variance of each true score less the score of its reading."""

    def straightens(self, observations: Observations) -> np.ndarray:
        """Which errors count as Gaussian in the scores, so that `errors_in_scores` says all about them."""


def interval_scores(transform: Transform, observations: Observations) -> np.ndarray:
    """The scores `(2, samples)` of the intervals' ends. An open end stays open."""
    ends = np.array([observations.low, observations.high])
    is_open = np.isinf(ends)
    return np.where(
        is_open, ends, transform.forward(np.where(is_open, observations.readings, ends).ravel()).reshape(2, -1)
    )
