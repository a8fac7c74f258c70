"""A fast back-transform: a table of the values at evenly spaced scores."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..base.parallel import slices

_SCORES_AT_ONCE = 1 << 18  # by measurement: with fewer, the threads keep each other waiting for the interpreter


@dataclass(frozen=True, eq=False)
class Lookup:
    """Float32 `values` at scores from `-limit` to `limit`, and the `slopes` from each to the next."""

    limit: float
    values: np.ndarray
    slopes: np.ndarray

    @classmethod
    def of(cls, function: Callable[[np.ndarray], np.ndarray], limit: float, intervals: int) -> Lookup:
        values = function(np.linspace(-limit, limit, intervals + 1)).astype(np.float32)
        slopes = np.diff(values, append=values[-1])
        slopes[0] = 0  # scores below the table take the first interval
        return cls(limit, values, slopes)

    def apply(self, scores: np.ndarray) -> None:
        """Replace the scores in a contiguous Float32 array by values."""
        flat, intervals = scores.reshape(-1), len(self.values) - 1
        for chunk in slices(len(flat), _SCORES_AT_ONCE):
            position = flat[chunk]
            position *= np.float32(intervals / (2 * self.limit))
            position += np.float32(intervals / 2)
            whole = np.floor(position)
            position -= whole
            with np.errstate(invalid="ignore"):
                index = whole.astype(np.intp)
            position *= self.slopes.take(index, mode="clip")
            position += self.values.take(index, mode="clip")
