"""The covariance matrix of a few hundred fixed points, under each of the many models that a fit tries.

Only the model changes from one try to the next. A pair's squared distance under a structure's metric M is
Δ M Mᵀ Δᵀ, a weighted sum of the products of the components of its offset Δ. So those products are computed once, for
each pair below the diagonal, and a model costs one weighted sum and one correlation for each pair and structure.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from . import shapes
from .covariance import Covariance


@dataclass(frozen=True, eq=False)
class PointPairs:
    """What the pairs of some points contribute to their distances, and where each pair stands in the matrix.

    Attributes
    ----------
    products
        `(terms, pairs + 1)`, such as Δx², Δx Δy and Δy² of each pair. The last column is a spare.
    layout
        `(points, points)`, the number of the pair at each entry below the diagonal, and elsewhere that of the spare. A
        single `take` then lays out the whole matrix, zeros included.
    """

    products: np.ndarray
    layout: np.ndarray

    @classmethod
    def of(cls, points: np.ndarray) -> PointPairs:
        """Prepare all pairs of the `points` `(points, dimensions)`."""
        count, dimensions = points.shape
        later, earlier = np.tril_indices(count, -1)
        offsets = points.T.take(later, axis=1) - points.T.take(earlier, axis=1)
        offsets = np.pad(offsets, ((0, 0), (0, 1)))
        first_axes, second_axes = np.triu_indices(dimensions)

        spare = len(later)
        layout = np.full((count, count), spare, dtype=np.intp)
        layout[later, earlier] = np.arange(len(later))
        return cls(offsets[first_axes] * offsets[second_axes], layout)

    def lower_half(self, covariance: Covariance, variances: np.ndarray) -> np.ndarray:
        """Return the points' covariance matrix with `variances` on its diagonal, and with zeros above it."""
        total = None
        for structure, metric in zip(covariance.variogram.structures, covariance.metrics):
            form = metric @ metric.T
            # A mixed product such as Δx Δy is kept once, but occurs twice in the quadratic form.
            weights = (2 * form - np.diag(np.diag(form)))[np.triu_indices(len(form))]
            squared = np.einsum("t,tp->p", weights, self.products)
            np.abs(squared, out=squared)  # rounding can leave a sum just below 0
            # The sill times the correlation. It overwrites `squared`.
            values = shapes.correlation(structure.kind, squared, structure.smoothness, float(structure.sill))
            total = values if total is None else np.add(total, values, out=total)
        if total is None:
            return np.diag(variances)
        total[-1] = 0  # the spare
        matrix = total.take(self.layout, mode="clip")  # no index is out of bounds, so the mode changes only the speed
        np.fill_diagonal(matrix, variances)
        return matrix
