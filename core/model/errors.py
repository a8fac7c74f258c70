"""What is needed to tell how the errors of kriging at two places go together."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Protocol, runtime_checkable

import numpy as np
from scipy.ndimage import median_filter

from ..base.feedback import Feedback
from ..data.sites import Sites
from ..variogram.model import Variogram

_SIMILAR_SAMPLES = 9  # a judgement: enough that one odd sample does not count


@dataclass(frozen=True, eq=False)
class ErrorField:
    """One of the independent parts of the error of a model's scores, at each of some places.

    The part is `scale` times the error of kriging a field from `sites`, plus `trend` times standard normal deviates.

    Attributes:
        variogram: That of the field.
        sites: Where the field is known.
        ordinary: Whether the field's mean is unknown.
        scale: `(places,)`. It is zero where the field has no part.
        trend: `(places, terms)`, what kriging leaves of each error in the trend's coefficients.
        reading_variance: `(places,)`, the variance that the error of measurement would add to a new sample's score.
        frames: `(places, dimensions, dimensions)`, the matrices of varying anisotropy, if there is any.
    """

    variogram: Variogram
    sites: Sites
    ordinary: bool
    scale: np.ndarray
    trend: np.ndarray
    reading_variance: np.ndarray
    frames: np.ndarray | None = None

    def take(self, rows: np.ndarray) -> ErrorField:
        """This part at some of its places."""
        return replace(
            self,
            scale=self.scale[rows],
            trend=self.trend[rows],
            reading_variance=self.reading_variance[rows],
            frames=None if self.frames is None else self.frames[rows],
        )

    def times(self, factors: np.ndarray | float) -> ErrorField:
        """This part multiplied by a factor, or by one for each place."""
        factors = np.broadcast_to(factors, self.scale.shape)
        return replace(
            self,
            scale=self.scale * factors,
            trend=self.trend * factors[:, None],
            reading_variance=self.reading_variance * factors**2,
        )

    def among(self, size: int, rows: np.ndarray) -> ErrorField:
        """This part at `size` places, of which it knows those numbered in `rows`, and is zero at the others."""
        known_as = np.zeros(size, dtype=np.int64)
        known_as[rows] = np.arange(len(rows))
        is_known = np.isin(np.arange(size), rows)
        return self.take(known_as).times(is_known.astype(float))


def errors_of_readings(scores: np.ndarray, variances: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """The error variance of a new sample with each `expected` score: that of the samples whose `scores` are like it.

    A transform stretches an error more at some values than at others, so no one figure would do for all places.
    """
    if not len(scores) or not variances.any():
        return np.zeros(len(expected))
    order = np.argsort(scores)
    usual = median_filter(variances[order], _SIMILAR_SAMPLES, mode="reflect")
    return np.interp(np.nan_to_num(expected), scores[order], usual)


@runtime_checkable
class KrigedModel(Protocol):
    """A model of amounts, whose errors are those of kriged Gaussian fields."""

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        """The parts that add up to the error of the main variable's score, at distinct nodes of the job's box."""
