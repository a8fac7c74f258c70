"""One variable made ready for simulation: its samples, their transform and their scores."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..data.columns import warn_of_codes
from ..data.samples import Samples, clean, select
from ..transform.distribution import Distribution, Transform, choose_transform, error_variances, score, with_weights
from ..transform.normal_scores import NormalScores
from ..variogram.residuals import signal_variance

_MOSTLY_TIED = 0.3


@dataclass(frozen=True, eq=False)
class Variable:
    """Cleaned, weighted samples (possibly none) and their `scores` under `transform`."""

    samples: Samples
    transform: Transform
    scores: np.ndarray
    error_variances: np.ndarray
    mean: float  # of the scores, for simple kriging

    @classmethod
    def of(
        cls,
        samples: Samples | None,
        dimensions: int,
        distribution: Distribution,
        mean: float | None,
        feedback: Feedback,
    ) -> Variable:
        if samples is None:
            nothing = np.empty(0)
            transform = choose_transform(None, distribution, feedback)
            return cls(Samples(np.empty((0, dimensions)), nothing, nothing), transform, nothing, nothing, mean or 0.0)
        warn_of_codes(samples.values, samples.name, feedback)
        samples = with_weights(clean(samples, dimensions, feedback), distribution, feedback)
        transform = choose_transform(samples, distribution, feedback)
        scores = score(samples, transform, feedback)
        values, counts = np.unique(samples.values, return_counts=True)
        if counts.max() > max(_MOSTLY_TIED * len(samples), 3):
            feedback.warn(
                tr(
                    "{share:.0%} of the samples share the value {value:g}, so the variogram is less certain than usual."
                ).format(share=counts.max() / len(samples), value=values[counts.argmax()])
            )
        if mean is not None and len(samples) > 2 and abs(mean - scores.mean()) > 3 * np.ptp(scores) > 0:
            feedback.warn(
                tr(
                    "MEAN is {mean:g}, but the transformed values run from {low:.3g} to {high:.3g}. Give it on their "
                    "scale, or leave it out."
                ).format(mean=mean, low=scores.min(), high=scores.max())
            )
        if mean is None:
            mean = 0.0 if isinstance(transform, NormalScores) else float(np.average(scores, weights=samples.weights))
        return cls(samples, transform, scores, error_variances(samples, transform), mean)

    def first(self, count: int) -> Variable:
        """This variable with its first `count` samples alone."""
        return self.take(np.arange(count))

    def take(self, rows: np.ndarray) -> Variable:
        """This variable with some of its samples."""
        samples = select(self.samples, rows)
        return replace(self, samples=samples, scores=self.scores[rows], error_variances=self.error_variances[rows])

    def joined(self, coordinates: np.ndarray, scores: np.ndarray, error_variances: np.ndarray) -> Variable:
        """This variable with more scores to condition on, which have no weight in its distribution."""
        values = scores.astype(np.float32)
        self.transform.backward(values)
        samples = Samples(
            np.concatenate([self.samples.coordinates, coordinates]),
            np.concatenate([self.samples.values, values]),
            np.pad(self.weights, (0, len(scores))),
            name=self.samples.name,
        )
        errors = np.concatenate([self.error_variances, error_variances])
        return replace(self, samples=samples, scores=np.concatenate([self.scores, scores]), error_variances=errors)

    @property
    def weights(self) -> np.ndarray:
        return np.ones(len(self.samples)) if self.samples.weights is None else self.samples.weights

    @property
    def standard(self) -> bool:
        """Whether the scores follow the standard normal distribution."""
        return isinstance(self.transform, NormalScores)

    @property
    def variance(self) -> float:
        """The declustered variance of the scores, without their errors."""
        if len(self.samples) < 2 or (self.standard and not self.error_variances.any()):
            return 1.0
        centred = self.scores - np.average(self.scores, weights=self.weights)
        return signal_variance(centred, self.error_variances, self.weights)
