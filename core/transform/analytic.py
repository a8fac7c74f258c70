"""The transforms that need no table: none, and the logarithm.

A *score* is a transformed value, which the model takes to be Gaussian. Here it is the value itself, or its logarithm.
An observation's *error* is the standard deviation of its reading, and its *growth* is that error's slope on the value.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..observations.observations import Observations

_LARGEST_LOG_FLOAT64 = 700  # exp overflows a Float64 above 709.8
_LARGEST_LOG_FLOAT32 = 88  # and a Float32 above 88.7
_RELATIVE_TOLERANCE = 1e-3  # within which an error counts as a pure share of the value; a judgement


@dataclass(frozen=True)
class Analytic:
    """The identity, or the natural `logarithm`. On the way back, values are clipped to any `minimum` and `maximum`."""

    logarithm: bool = False
    minimum: float | None = None
    maximum: float | None = None

    def forward(self, values: np.ndarray) -> np.ndarray:
        """Return the scores of the values, as a new array. The logarithm of zero or less is -∞."""
        if not self.logarithm:
            return np.array(values, dtype=float)
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(values, 0))

    def underlying(self, scores: np.ndarray) -> np.ndarray:
        """Return the values that have these scores, without clipping them to the bounds."""
        return np.exp(np.minimum(scores, _LARGEST_LOG_FLOAT64)) if self.logarithm else scores

    def errors_in_scores(self, observations: Observations) -> tuple[np.ndarray, np.ndarray]:
        """Return the mean and the variance of each true score less the score of its reading.

        Under the logarithm, an error is taken to be lognormal and unbiased. The variance is then
        s² = ln(1 + (error / reading)²), and the mean is s² / 2. Both are 0 for a reading of zero or less.
        """
        readings, errors = observations.readings, observations.errors
        if not self.logarithm:
            return np.zeros(len(errors)), errors**2
        relative_errors = np.divide(errors, readings, out=np.zeros(len(errors)), where=readings > 0)
        variances = np.log1p(relative_errors**2)
        return variances / 2, variances

    def has_gaussian_errors(self, observations: Observations) -> np.ndarray:
        """Return a mask of the samples whose errors are Gaussian in the scores.

        Under the identity, those are the errors that do not grow with the value. Under the logarithm, they are those
        that are a share of the value, so that the error is its rate of growth times the reading.
        """
        if not self.logarithm:
            return observations.growths == 0
        proportional_errors = observations.growths * observations.readings
        return np.abs(proportional_errors - observations.errors) <= _RELATIVE_TOLERANCE * observations.errors

    def threshold(self, value: float) -> float:
        """Return the score above which back-transformed values exceed `value`: ∞ if none can, and -∞ if all do."""
        if self.maximum is not None and value >= self.maximum:
            return math.inf
        if self.minimum is not None and value < self.minimum:
            return -math.inf
        if not self.logarithm:
            return value
        return -math.inf if value <= 0 else math.log(value)

    def backward(self, scores: np.ndarray) -> None:
        """Replace the scores in a Float32 array by values within the bounds."""
        if self.logarithm:
            np.minimum(scores, _LARGEST_LOG_FLOAT32, out=scores)
            np.exp(scores, out=scores)
        if self.minimum is not None:
            np.maximum(scores, self.minimum, out=scores)
        if self.maximum is not None:
            np.minimum(scores, self.maximum, out=scores)
