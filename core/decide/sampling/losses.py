"""What is still wrong with the map at a cell, once new samples have explained a share of its error's variance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import ndtri, owens_t

from ...model.prediction import Prediction

_QUANTILES = 32  # that show how far a cell's distribution is from a Gaussian one
_FARTHEST = 8.0  # standard deviations from the limit; a cell beyond that is certain


class Loss(Protocol):
    """A loss for each of some cells."""

    def take(self, cells: np.ndarray) -> Loss:
        """The loss of the numbered cells."""

    def after(self, explained: np.ndarray) -> np.ndarray:
        """The expected loss `(..., cells)`, given the `explained` share r² of each cell's variance, from 0 to 1."""


@dataclass(frozen=True, eq=False)
class Misjudged:
    """The chance that a cell lies on the other side of the limit than the one that is likelier by then.

    A cell whose chance of exceeding is p lies a = Φ⁻¹(p) standard deviations from the limit. The chance is then
    2 T(a, √(1 - r²) / r), with Owen's (1956) function T. Without new samples that is the lesser of p and 1 - p.

    >>> Misjudged(np.array([0.5, 0.9])).after(np.array([[0.0], [0.5]])).round(3).tolist()
    [[0.5, 0.1], [0.25, 0.09]]
    """

    chances: np.ndarray

    def take(self, cells: np.ndarray) -> Misjudged:
        return Misjudged(self.chances[cells])

    def after(self, explained: np.ndarray) -> np.ndarray:
        distances = np.clip(ndtri(self.chances), -_FARTHEST, _FARTHEST)
        explained = np.clip(explained, 1e-20, 1)
        return 2 * owens_t(distances, np.sqrt((1 - explained) / explained))


@dataclass(frozen=True, eq=False)
class Variance:
    """The variance of a cell's value, in the data's units.

    The share `linear` of it is a straight function of the score, and falls by r². The rest comes of the transform's
    bend. It is taken to be the second Hermite term, which falls by r⁴ (Chilès and Delfiner, 2012, §6.4).
    """

    variances: np.ndarray
    linear: np.ndarray

    @classmethod
    def of(cls, prediction: Prediction) -> Variance:
        """The linear share is the squared correlation of a cell's quantiles with those of a Gaussian variable."""
        probabilities = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
        quantiles, deviates = prediction.quantiles(probabilities).astype(float), ndtri(probabilities)
        quantiles -= quantiles.mean(axis=0)
        spread = np.sum(quantiles**2, axis=0) * np.sum(deviates**2)
        linear = np.divide((deviates @ quantiles) ** 2, spread, out=np.ones(len(spread)), where=spread > 0)
        return cls(prediction.moments()[1] ** 2, linear)

    def take(self, cells: np.ndarray) -> Variance:
        return Variance(self.variances[cells], self.linear[cells])

    def after(self, explained: np.ndarray) -> np.ndarray:
        return self.variances * (1 - self.linear * explained - (1 - self.linear) * explained**2)
