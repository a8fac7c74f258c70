"""A cell's *loss*: what is expected to be still wrong with the map there, once new samples have been taken.

The samples' values are not known yet. But the share r² that they will *explain* of the variance of the cell's error, on
the scale of the normal scores, depends only on where they lie. So each loss is a function of r².
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import ndtri, owens_t

from ...model.prediction import Prediction

NOTHING_EXPLAINED = np.zeros(1)  # the r² of every cell before any new sample, at which `Loss.after` gives today's loss

# All of these numbers are judgements.
_QUANTILES = 32  # so many show how far a cell's distribution is from a Gaussian one
_FARTHEST = 8.0  # a cell that lies more standard deviations from the limit is as good as certain
_LEAST_EXPLAINED = 1e-20  # takes the place of an r² of zero, by which one cannot divide


class Loss(Protocol):
    """A loss for each of some cells."""

    def take(self, cells: np.ndarray) -> Loss:
        """Return the loss of the numbered `cells` alone."""

    def after(self, explained: np.ndarray) -> np.ndarray:
        """Return the expected loss `(..., cells)`, given the `explained` share r² of each cell's variance.

        `explained` runs from 0 to 1. Its last axis has an entry for each cell, or one for all.
        """


@dataclass(frozen=True, eq=False)
class Misjudged:
    """The chance that a cell lies on the other side of the limit than the one that is likelier after the new samples.

    A cell whose chance of exceeding is p lies a = Φ⁻¹(p) standard deviations from the limit. The loss is then
    2 T(a, √(1 - r²) / r), with Owen's (1956) function T. Without new samples that is the lesser of p and 1 - p.

    Attributes
    ----------
    chances
        `(cells,)`, each cell's chance p of exceeding the limit today.

    Examples
    --------
    >>> Misjudged(np.array([0.5, 0.9])).after(np.array([[0.0], [0.5]])).round(3).tolist()
    [[0.5, 0.1], [0.25, 0.09]]
    """

    chances: np.ndarray

    def take(self, cells: np.ndarray) -> Misjudged:
        return Misjudged(self.chances[cells])

    def after(self, explained: np.ndarray) -> np.ndarray:
        """Return each cell's chance of being misjudged, once the share `explained` of its variance is explained."""
        stds_from_limit = np.clip(ndtri(self.chances), -_FARTHEST, _FARTHEST)
        explained = np.clip(explained, _LEAST_EXPLAINED, 1)
        return 2 * owens_t(stds_from_limit, np.sqrt((1 - explained) / explained))


@dataclass(frozen=True, eq=False)
class Variance:
    """The variance of a cell's value, in the data's units squared.

    A part of the value is a straight function of the normal score, and that part's variance falls by the share r². The
    rest comes of the transform's bend. It is taken to be the second Hermite term, whose variance falls by the share r⁴
    (Chilès and Delfiner, 2012, §6.4).

    Attributes
    ----------
    variances
        `(cells,)`, each cell's variance today.
    linear_shares
        `(cells,)`, the share of it that belongs to the straight part, from 0 to 1.
    """

    variances: np.ndarray
    linear_shares: np.ndarray

    @classmethod
    def of(cls, prediction: Prediction) -> Variance:
        """Return this loss for the cells whose distributions the `prediction` gives.

        The linear share is the squared correlation of a cell's quantiles with those of a Gaussian variable, and 1 for a
        cell whose quantiles are all equal.
        """
        probabilities = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
        gaussian_quantiles = ndtri(probabilities)
        quantiles = prediction.quantiles(probabilities).astype(float)
        quantiles -= quantiles.mean(axis=0)

        numerators = (gaussian_quantiles @ quantiles) ** 2
        denominators = np.sum(quantiles**2, axis=0) * np.sum(gaussian_quantiles**2)
        linear_shares = np.divide(numerators, denominators, out=np.ones(len(denominators)), where=denominators > 0)
        _, stds = prediction.moments()
        return cls(stds**2, linear_shares)

    def take(self, cells: np.ndarray) -> Variance:
        return Variance(self.variances[cells], self.linear_shares[cells])

    def after(self, explained: np.ndarray) -> np.ndarray:
        """Return each cell's expected variance, once the share `explained` of its score's variance is explained."""
        return self.variances * (1 - self.linear_shares * explained - (1 - self.linear_shares) * explained**2)
