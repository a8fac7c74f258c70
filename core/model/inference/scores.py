"""Kriged scores under each of some draws of the transform."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ...observations.observations import Observations
from ...transform.protocol import Transform
from ..job import Job
from ..prediction import Gaussian, Mixture, Prediction, misread

DRAWS = 64


def even_deviates(rows: int, seed: int = 0) -> np.ndarray:
    """Fixed standard normal deviates `(rows, DRAWS)`, which stand for all realizations with little error.

    Each row is evenly spread. The first rises, and the others come in pairs of opposite sign. A row does not
    depend on how many follow it.
    """
    half = ndtri(0.5 + (np.arange(DRAWS // 2) + 0.5) / DRAWS)
    orders, signs = np.random.default_rng(seed).random((rows, 2, len(half))).transpose(1, 0, 2)
    halves = (half / np.sqrt(np.mean(half**2)))[np.argsort(orders)] * np.where(signs < 0.5, -1, 1)
    deviates = np.stack([halves, -halves], axis=-1).reshape(rows, DRAWS)
    deviates[:1] = ndtri((np.arange(DRAWS) + 0.5) / DRAWS)
    return deviates


@dataclass(frozen=True, eq=False)
class Scores:
    """Gaussian scores with `means` `(draws, places)` and a `variance`, and each draw's transform."""

    means: np.ndarray
    variance: np.ndarray
    transforms: list[Transform]

    def pooled(self) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the variance over all draws, which must share one transform."""
        return self.means.mean(axis=0), self.variance + self.means.var(axis=0)

    def in_units(self, places: np.ndarray, job: Job) -> Prediction:
        """As values; or as readings, with the errors of the job's targets."""
        means, variance, first = self.means, self.variance, self.transforms[0]
        targets = None if job.targets is None else Observations.of(job.targets).take(places)
        if targets is not None and first.straightens(targets).all():
            biases, variances = first.errors_in_scores(targets)
            means, variance, targets = means - biases, variance + variances, None
        if targets is not None:
            draws = np.arange(DRAWS) % len(means)
            transforms = [self.transforms[draw] for draw in draws]
            return misread(Mixture(transforms, means[draws].astype(np.float32), np.sqrt(variance)), targets)
        if len(means) == 1:
            return Gaussian(first, means[0], np.sqrt(variance))
        return Mixture(self.transforms, means.astype(np.float32), np.sqrt(variance))
