"""A fast back-transform from Gaussian scores to values.

Every cell of every realization is transformed back, so a search or a special function for each would take much of a
run. Instead the values are tabulated at evenly spaced scores, where a score's place in the table is a multiplication,
and interpolated linearly.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..base.parallel import slices

_SCORES_AT_ONCE = 1 << 18  # by measurement: with fewer, the threads keep each other waiting for the interpreter


@dataclass(frozen=True, eq=False)
class Lookup:
    """Float32 `values` at evenly spaced scores from `-limit` to `limit`, and the `rises` from each to the next.

    The first and the last rise are 0, so that scores beyond the table get the value at its end.
    """

    limit: float
    values: np.ndarray
    rises: np.ndarray

    @classmethod
    def of(cls, function: Callable[[np.ndarray], np.ndarray], limit: float, intervals: int) -> Lookup:
        """Tabulate a `function` from scores to values, over so many equal `intervals` from `-limit` to `limit`."""
        values = function(np.linspace(-limit, limit, intervals + 1)).astype(np.float32)
        rises = np.diff(values, append=values[-1])
        rises[0] = 0
        return cls(limit, values, rises)

    def apply(self, scores: np.ndarray) -> None:
        """Replace the scores in a contiguous Float32 array by values, interpolated linearly. NaN stays NaN."""
        flat_scores = scores.reshape(-1)
        intervals = len(self.values) - 1
        for chunk in slices(len(flat_scores), _SCORES_AT_ONCE):
            # This view is overwritten in turn by each score's place in the table, the fraction of that, and its value.
            buffer = flat_scores[chunk]
            buffer *= np.float32(intervals / (2 * self.limit))
            buffer += np.float32(intervals / 2)
            whole_places = np.floor(buffer)
            buffer -= whole_places
            with np.errstate(invalid="ignore"):
                index = whole_places.astype(np.intp)
            buffer *= self.rises.take(index, mode="clip")
            buffer += self.values.take(index, mode="clip")
