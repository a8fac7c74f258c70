"""From a zero-mean Gaussian field to values in the data's units."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.feedback import Feedback
from ..data.samples import Sites
from ..transform.distribution import Transform
from .variable import Variable


@dataclass(frozen=True, eq=False)
class Drift:
    """A mean and a scale, each one number or one for each node and sample: score = mean + scale * field."""

    mean: np.ndarray | float = 0.0
    sample_mean: np.ndarray | float = 0.0
    scale: np.ndarray | float = 1.0
    sample_scale: np.ndarray | float = 1.0

    @classmethod
    def constant(cls, mean: float) -> Drift:
        return cls(mean, mean)

    def apply(self, field: np.ndarray) -> None:
        """Turn `(realizations, nodes)` into scores, in place."""
        if np.ndim(self.scale) or self.scale != 1:
            field *= np.asarray(self.scale, dtype=np.float32)
        if np.ndim(self.mean) or self.mean != 0:
            field += np.asarray(self.mean, dtype=np.float32)


@dataclass(frozen=True, eq=False)
class Restoration:
    """The back-transform, and the nodes that hold an exact sample, whose value no rounding may change."""

    transform: Transform
    nodes: np.ndarray
    values: np.ndarray

    @classmethod
    def of(cls, variable: Variable, sites: Sites) -> Restoration:
        exact = np.flatnonzero((sites.nodes >= 0) & (variable.error_variances == 0))
        return cls(variable.transform, sites.nodes[exact], variable.samples.values[exact])

    def apply(self, scores: np.ndarray, feedback: Feedback) -> None:
        """Turn `(realizations, nodes)` into values, in place."""
        for realization in scores:
            feedback.check()
            self.transform.backward(realization)
        scores[:, self.nodes] = self.values
