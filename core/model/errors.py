"""What is needed to tell how the errors of kriging at two places go together.

To judge where a new sample would help most, the variance at each place is not enough: it takes the covariance of the
errors between places. That matrix is too large to hand over, so a model describes its error as a sum of independent
parts, from which any covariance can be computed. All is in *scores*, which are the transformed values.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Protocol, runtime_checkable

import numpy as np
from scipy.ndimage import median_filter

from ..base.feedback import Feedback
from ..data.sites import Sites
from ..variogram.model import Variogram

_SIMILAR_SAMPLES = 9  # in a running median of error variances; a judgement, so that one odd sample does not count


@dataclass(frozen=True, eq=False)
class ErrorField:
    """One of the independent parts of the error of a model's scores, at each of some places.

    The part is `scale` times the error of kriging a field from `sites`, plus `trend` times standard normal deviates.

    Attributes
    ----------
    variogram
        That of the field.
    sites
        The places where the field is known, with the variances of its errors there.
    ordinary
        Whether the field's mean is unknown.
    scale
        `(places,)`. It is zero where the field has no part.
    trend
        `(places, terms)`, what kriging leaves of each error in the trend's coefficients.
    reading_variance
        `(places,)`, the variance that the error of measurement would add to a new sample's score.
    frames
        `(places, dimensions, dimensions)`, if the anisotropy varies. An offset from a place, times its matrix, is one
        for which `variogram` holds.
    """

    variogram: Variogram
    sites: Sites
    ordinary: bool
    scale: np.ndarray
    trend: np.ndarray
    reading_variance: np.ndarray
    frames: np.ndarray | None = None

    def take(self, rows: np.ndarray) -> ErrorField:
        """Return this part at those of its places that `rows` numbers."""
        return replace(
            self,
            scale=self.scale[rows],
            trend=self.trend[rows],
            reading_variance=self.reading_variance[rows],
            frames=None if self.frames is None else self.frames[rows],
        )

    def times(self, factors: np.ndarray | float) -> ErrorField:
        """Return this part multiplied by one factor, or by a factor for each place."""
        factors = np.broadcast_to(factors, self.scale.shape)
        return replace(
            self,
            scale=self.scale * factors,
            trend=self.trend * factors[:, None],
            reading_variance=self.reading_variance * factors**2,
        )

    def among(self, size: int, rows: np.ndarray) -> ErrorField:
        """Return this part on a longer list of `size` places, with its own at `rows`. Elsewhere it is zero."""
        # The other places copy the first one, and are then multiplied by zero.
        source_rows = np.zeros(size, dtype=np.int64)
        source_rows[rows] = np.arange(len(rows))
        is_covered = np.isin(np.arange(size), rows)
        return self.take(source_rows).times(is_covered.astype(float))


def errors_of_readings(scores: np.ndarray, variances: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """Return the variance of the error of measurement that a new sample would have at each `expected` score.

    A transform stretches an error more at some values than at others, so no one figure would do for all places. The
    result is a running median of the error `variances` of the present samples, in the order of their `scores`.
    """
    if not len(scores) or not variances.any():
        return np.zeros(len(expected))
    order = np.argsort(scores)
    usual_variances = median_filter(variances[order], _SIMILAR_SAMPLES, mode="reflect")
    return np.interp(np.nan_to_num(expected), scores[order], usual_variances)


@runtime_checkable
class KrigedModel(Protocol):
    """A model of amounts, whose errors are those of kriged Gaussian fields."""

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        """Return the parts that add up to the error of the main variable's score at `places`.

        Those are numbers of distinct nodes of the job's box.
        """
