"""The transforms that need no table: none, and the logarithm."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..observations.observations import Observations


@dataclass(frozen=True)
class Analytic:
    """The identity or the natural logarithm, with optional bounds on the way back."""

    logarithm: bool = False
    minimum: float | None = None
    maximum: float | None = None

    def forward(self, values: np.ndarray) -> np.ndarray:
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(values, 0)) if self.logarithm else np.array(values, dtype=float)

    def underlying(self, scores: np.ndarray) -> np.ndarray:
        return np.exp(np.minimum(scores, 700)) if self.logarithm else scores

    def errors_in_scores(self, observations: Observations) -> tuple[np.ndarray, np.ndarray]:
        readings, errors = observations.readings, observations.errors
        if not self.logarithm:
            return np.zeros(len(errors)), errors**2
        variances = np.log1p(np.divide(errors, readings, out=np.zeros(len(errors)), where=readings > 0) ** 2)
        return variances / 2, variances

    def straightens(self, observations: Observations) -> np.ndarray:
        """The logarithm does so for errors that are a share of the value, and the identity for those that are fixed."""
        wanted = observations.errors * self.logarithm
        return np.abs(observations.growths * (observations.readings if self.logarithm else 1) - wanted) <= 1e-3 * wanted

    def threshold(self, value: float) -> float:
        if self.maximum is not None and value >= self.maximum:
            return math.inf
        if (self.minimum is not None and value < self.minimum) or (self.logarithm and value <= 0):
            return -math.inf
        return math.log(value) if self.logarithm else value

    def backward(self, scores: np.ndarray) -> None:
        if self.logarithm:
            np.exp(np.minimum(scores, 88, out=scores), out=scores)  # 88 is the most that Float32 holds
        if self.minimum is not None:
            np.maximum(scores, self.minimum, out=scores)
        if self.maximum is not None:
            np.minimum(scores, self.maximum, out=scores)
