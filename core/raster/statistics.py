"""Statistics over realizations that arrive in batches."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.feedback import Feedback
from ..base.parallel import slices

_VALUES_AT_ONCE = 1 << 16


class RunningStatistics:
    """The mean, standard deviation and exceedance of each node. A node that is ever NaN is NaN in all."""

    def __init__(self, nodes: int, threshold: float | None) -> None:
        self.count = 0
        # Float32 is enough, since batches are merged as deviations from the mean so far.
        self.mean = np.zeros(nodes, dtype=np.float32)
        self._squares = np.zeros(nodes, dtype=np.float32)
        self.threshold = threshold
        self._above = np.zeros(0 if threshold is None else nodes, dtype=np.float32)

    def add(self, batch: np.ndarray, feedback: Feedback) -> None:
        """Take in `(realizations, nodes)`."""
        size, total = len(batch), self.count + len(batch)
        for nodes in slices(batch.shape[1], max(_VALUES_AT_ONCE // size, 256)):
            feedback.check()
            values = batch[:, nodes].astype(float)
            mean = values.mean(axis=0)
            values -= mean
            shift = mean - self.mean[nodes]
            self._squares[nodes] += np.einsum("ij,ij->j", values, values) + shift**2 * (self.count * size / total)
            self.mean[nodes] += shift * (size / total)
            if self.threshold is not None:
                self._above[nodes] += np.sum(batch[:, nodes] > np.float32(self.threshold), axis=0, dtype=np.int32)
        self.count = total

    @property
    def std(self) -> np.ndarray:
        """The sample standard deviation; zero for a single realization."""
        return np.sqrt(self._squares / np.float32(max(self.count - 1, 1)))

    @property
    def exceedance(self) -> np.ndarray:
        """The share of realizations above the threshold."""
        return np.where(np.isnan(self.mean), np.float32("nan"), self._above / np.float32(self.count))


def percentiles(values: np.ndarray, percentages: Sequence[float]) -> np.ndarray:
    """Percentiles along the first axis, interpolated linearly; NaN where any value is."""
    ordered = np.sort(np.ascontiguousarray(np.moveaxis(values, 0, -1), dtype=np.float32))
    whole, part = np.divmod(np.asarray(percentages) / 100 * (len(values) - 1), 1)
    low, high = (ordered[..., np.minimum(whole + step, len(values) - 1).astype(int)] for step in (0, 1))
    return np.moveaxis(np.where(np.isnan(ordered[..., -1:]), np.nan, low + part * (high - low)), -1, 0)
