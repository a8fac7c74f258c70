"""Kriged scores under each of some draws of the transform.

A *score* is a value after the transform to a Gaussian variable. If that transform is inferred, or samples are only
intervals, kriging has no single set of scores to work on. So it kriges a fixed number of draws from the posterior, and
the prediction at a place is the mixture of their distributions. The draws are evenly spread, so that few are enough.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ...observations.observations import Observations
from ...transform.protocol import Transform
from ..job import Job
from ..prediction import Gaussian, Mixture, Prediction, with_measurement_errors

DRAWS = 64  # in the mixture; an even number, and a judgement


def even_deviates(rows: int, seed: int = 0) -> np.ndarray:
    """Return fixed standard normal deviates `(rows, DRAWS)`, which stand for all realizations with little error.

    They are a Latin hypercube: each row holds evenly spaced quantiles of the normal distribution. The first row rises.
    The others are shuffled by the `seed`, come in pairs of opposite sign, and have a variance of exactly 1. A row does
    not depend on how many follow it.
    """
    pair_count = DRAWS // 2
    magnitudes = ndtri(0.5 + (np.arange(pair_count) + 0.5) / DRAWS)
    magnitudes = magnitudes / np.sqrt(np.mean(magnitudes**2))

    uniforms = np.random.default_rng(seed).random((rows, 2, pair_count))
    order_keys, sign_keys = uniforms[:, 0], uniforms[:, 1]
    first_of_pairs = magnitudes[np.argsort(order_keys)] * np.where(sign_keys < 0.5, -1, 1)
    deviates = np.stack([first_of_pairs, -first_of_pairs], axis=-1).reshape(rows, DRAWS)
    deviates[:1] = ndtri((np.arange(DRAWS) + 0.5) / DRAWS)
    return deviates


@dataclass(frozen=True, eq=False)
class Scores:
    """The Gaussian distribution of the score at some places, under each draw.

    Attributes
    ----------
    means
        The kriged scores, `(draws, places)`. There is one draw if nothing but the field is uncertain.
    variance
        The kriging variance, `(places,)`, which all draws share.
    transforms
        Each draw's transform.
    """

    means: np.ndarray
    variance: np.ndarray
    transforms: list[Transform]

    def pooled(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the mean and the variance of each place's score over all draws, which must share one transform."""
        return self.means.mean(axis=0), self.variance + self.means.var(axis=0)

    def in_units(self, places: np.ndarray, job: Job) -> Prediction:
        """Return the prediction in the data's units.

        It is that of the true values, unless the `job` has targets, such as held-out samples. Then `places` are the
        indices of the targets that these scores belong to, and their readings are predicted, with their errors.
        """
        means, variance = self.means, self.variance
        first_transform = self.transforms[0]
        if job.targets is not None:
            targets = Observations.of(job.targets).take(places)
            if not first_transform.has_gaussian_errors(targets).all():
                # Errors that are not Gaussian in the scores are drawn, which takes a full set of members.
                draws = np.arange(DRAWS) % len(means)
                transforms = [self.transforms[draw] for draw in draws]
                true_values = Mixture(transforms, means[draws].astype(np.float32), np.sqrt(variance))
                return with_measurement_errors(true_values, targets)
            # A bias is how far the true score lies above the reading's, on average.
            biases, error_variances = first_transform.errors_in_scores(targets)
            means = means - biases
            variance = variance + error_variances

        if len(means) == 1:
            return Gaussian(first_transform, means[0], np.sqrt(variance))
        return Mixture(self.transforms, means.astype(np.float32), np.sqrt(variance))
