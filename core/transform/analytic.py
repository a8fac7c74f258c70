"""The transforms that need no table: none, and the logarithm."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Analytic:
    """The identity or the natural logarithm, with optional bounds on the way back."""

    logarithm: bool = False
    minimum: float | None = None
    maximum: float | None = None

    def forward(self, values: np.ndarray) -> np.ndarray:
        return np.log(values) if self.logarithm else np.array(values, dtype=float)

    def error_variances(self, values: np.ndarray, errors: np.ndarray) -> np.ndarray:
        """The variances of scores whose values have the standard deviations `errors`."""
        if not self.logarithm:
            return errors**2
        return np.log1p(np.divide(errors, values, out=np.zeros(len(values)), where=values > 0) ** 2)

    def threshold(self, value: float) -> float:
        """The score above which back-transformed values exceed `value`."""
        if self.maximum is not None and value >= self.maximum:
            return math.inf
        if (self.minimum is not None and value < self.minimum) or (self.logarithm and value <= 0):
            return -math.inf
        return math.log(value) if self.logarithm else value

    def backward(self, scores: np.ndarray) -> None:
        """Replace the scores in a Float32 array by values."""
        if self.logarithm:
            np.exp(np.minimum(scores, 88, out=scores), out=scores)  # 88 is the most that Float32 holds
        if self.minimum is not None:
            np.maximum(scores, self.minimum, out=scores)
        if self.maximum is not None:
            np.minimum(scores, self.maximum, out=scores)
