"""The covariance matrix of a few hundred fixed points, under each of the many models that a fit tries."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from . import shapes
from .covariance import Covariance


@dataclass(frozen=True, eq=False)
class PointPairs:
    """A squared distance in any metric is a sum of the products of an offset's components, so those are kept.

    Attributes:
        products: `(terms, pairs + 1)`, such as Δx², Δx Δy and Δy² of each pair, and a spare column.
        layout: `(points, points)`, the number of each pair below the diagonal, and elsewhere that of the spare.
    """

    products: np.ndarray
    layout: np.ndarray

    @classmethod
    def of(cls, points: np.ndarray) -> PointPairs:
        later, earlier = np.tril_indices(len(points), -1)
        offsets = np.pad(points.T.take(later, axis=1) - points.T.take(earlier, axis=1), ((0, 0), (0, 1)))
        first, second = np.triu_indices(points.shape[1])
        layout = np.full((len(points), len(points)), len(later), dtype=np.intp)
        layout[later, earlier] = np.arange(len(later))
        return cls(offsets[first] * offsets[second], layout)

    def lower_half(self, covariance: Covariance, variances: np.ndarray) -> np.ndarray:
        """The covariance matrix with `variances` on its diagonal, and zeros above."""
        total = None
        for part, metric in zip(covariance.variogram.structures, covariance.metrics):
            form = metric @ metric.T
            factors = (2 * form - np.diag(np.diag(form)))[np.triu_indices(len(form))]
            squared = np.einsum("t,tp->p", factors, self.products)
            values = shapes.correlation(part.kind, np.abs(squared, out=squared), part.smoothness, float(part.sill))
            total = values if total is None else np.add(total, values, out=total)
        if total is None:
            return np.diag(variances)
        total[-1] = 0
        matrix = total.take(self.layout, mode="clip")
        np.fill_diagonal(matrix, variances)
        return matrix
