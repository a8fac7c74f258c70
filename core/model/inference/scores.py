"""Kriged scores under each of some draws of the transform."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ...transform.distribution import Transform, error_variances
from ..job import Job
from ..prediction import Gaussian, Mixture, Prediction

DRAWS = 64


def even_deviates(rows: int, seed: int = 0) -> np.ndarray:
    """Fixed standard normal deviates `(rows, DRAWS)`, which stand for all realizations with little error.

    Each row is evenly spread. The first rises, and the others come in pairs of opposite sign.
    """
    generator, half = np.random.default_rng(seed), ndtri(0.5 + (np.arange(DRAWS // 2) + 0.5) / DRAWS)
    shape = rows, len(half)
    halves = (half / np.sqrt(np.mean(half**2)))[np.argsort(generator.random(shape))] * generator.choice([-1, 1], shape)
    deviates = np.stack([halves, -halves], axis=-1).reshape(rows, DRAWS)
    deviates[0] = ndtri((np.arange(DRAWS) + 0.5) / DRAWS)
    return deviates


@dataclass(frozen=True, eq=False)
class Scores:
    """Gaussian scores with `means` `(draws, places)` and a `variance`. One draw has no `transforms` of its own."""

    means: np.ndarray
    variance: np.ndarray
    transforms: list[Transform] | None = None

    def pooled(self) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the variance over all draws, which must share one transform."""
        return self.means.mean(axis=0), self.variance + self.means.var(axis=0)

    def in_units(self, transform: Transform, places: np.ndarray, job: Job) -> Prediction:
        """As values, with the errors of the job's targets, if it has any."""
        std = np.sqrt(self.variance + (0 if job.targets is None else error_variances(job.targets, transform)[places]))
        if self.transforms is None:
            return Gaussian(transform, self.means[0], std)
        return Mixture(self.transforms, self.means.astype(np.float32), std)
