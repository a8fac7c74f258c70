"""A variogram's covariance between sets of points, computed fast.

The covariance of a structure is its sill times its correlation. Each structure has a metric: a matrix M for which the
length of `offset @ M` is the distance in units of the structure's range. The points are multiplied by it once, and
all their distances then come from one matrix product. Points are rows of d coordinates, in the grid's units.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.blas import product
from ..data.search import squared_distances
from . import shapes
from .model import Variogram

_NEGLIGIBLE = 1e-9  # a correlation that counts as none; a judgement, well below the precision of Float32


@dataclass(frozen=True, eq=False)
class Covariance:
    """The covariance of a model's structures. The nugget is the caller's to add, where two points are the same.

    Attributes
    ----------
    variogram
        The model, with its nugget.
    metrics
        The metric `(d, d)` of each structure.
    search_metric
        The matrix `(d, d)` by which neighbours are judged near or far. It follows the anisotropy, and leaves a distance
        along the longest axis in the grid's units.
    negligible
        The correlation below which a point is out of `reach`.
    """

    variogram: Variogram
    metrics: tuple[np.ndarray, ...]
    search_metric: np.ndarray
    negligible: float = _NEGLIGIBLE

    @classmethod
    def of(cls, variogram: Variogram, dimensions: int) -> Covariance:
        """Prepare the covariance of a model for points with 2 or 3 coordinates."""
        metrics = tuple(structure.metric(dimensions) for structure in variogram.structures)
        if not metrics:
            return cls(variogram, metrics, np.eye(dimensions))
        # The structure that rises fastest decides which neighbours matter most. Its slope is its sill over the
        # geometric mean of its ranges.
        slopes = [
            structure.sill * np.linalg.det(metric @ metric.T) ** (0.5 / dimensions)
            for structure, metric in zip(variogram.structures, metrics)
        ]
        steepest = metrics[int(np.argmax(slopes))]
        inverse_of_longest_range = np.linalg.svd(steepest, compute_uv=False)[-1]
        return cls(variogram, metrics, steepest / inverse_of_longest_range)

    @property
    def sill(self) -> float:
        """The sill of the structures, without the nugget."""
        return sum(structure.sill for structure in self.variogram.structures)

    @property
    def reach(self) -> float:
        """The distance, in the search metric, beyond which the covariance is negligible. It is 0 for a pure nugget."""
        return self.reach_to(self.negligible)

    def reach_to(self, level: float) -> float:
        """Return the distance, in the search metric, beyond which every structure's correlation is below `level`."""
        reaches = []
        for structure, metric in zip(self.variogram.structures, self.metrics):
            # The spectral norm is the greatest length, in the search metric, of an offset of one range.
            longest_range = float(np.linalg.norm(np.linalg.solve(metric, self.search_metric), 2))
            reaches.append(shapes.reach(structure.kind, structure.smoothness, level) * longest_range)
        return max(reaches, default=0.0)

    def between(self, first: np.ndarray, second: np.ndarray, dtype: type = np.float64) -> np.ndarray:
        """Return the covariance `(..., n, m)` between the points `(..., n, d)` and `(..., m, d)`, without the nugget.

        Distances are always found in Float64. `dtype` is the precision from there on.
        """
        # Squared distances from a matrix product lose digits far from the origin, so it is moved to the first point.
        origin = first[..., :1, :] if first.shape[-2] else np.zeros(first.shape[-1])
        total = None  # the first structure's array takes the sum, which saves a pass over it
        for structure, metric in zip(self.variogram.structures, self.metrics):
            squared = squared_distances((first - origin) @ metric, (second - origin) @ metric)
            squared = squared.astype(dtype, copy=False)
            # The sill times the correlation. It overwrites `squared`.
            values = shapes.correlation(structure.kind, squared, structure.smoothness, float(structure.sill))
            total = values if total is None else np.add(total, values, out=total)
        if total is None:
            return np.zeros((*first.shape[:-1], second.shape[-2]), dtype)
        return total

    def among(self, points: np.ndarray, nugget: float | np.ndarray) -> np.ndarray:
        """Return the covariance matrices `(..., n, n)` of the `points` `(..., n, d)`.

        `nugget`, one number or `(..., n)`, is added to the diagonal alone, even where two points are at one place.
        """
        matrix = self.between(points, points)
        diagonal = np.einsum("...ii->...i", matrix)  # a view that can be written to
        diagonal[...] = self.sill + nugget
        return matrix

    def in_pairs(self, points: np.ndarray, dtype: type = np.float64) -> np.ndarray:
        """Return the covariance `(pairs, sets)` of each pair within many small sets of `points` `(sets, n, d)`.

        The pairs are in the order of `np.triu_indices(n, 1)`, and have no nugget. The sets lie along the last axis,
        so that each step of the short loop is one long operation on all of them.
        """
        size = points.shape[1]
        total: np.ndarray = np.zeros((size * (size - 1) // 2, len(points)), dtype)
        for structure, metric in zip(self.variogram.structures, self.metrics):
            scaled = product(metric.T, points.T.reshape(len(metric), -1)).reshape(points.T.shape)  # (d, n, sets)
            scaled = scaled.astype(dtype, copy=False)
            squared = np.empty_like(total)
            start = 0
            for point in range(size - 1):
                to_later_points = scaled[:, point + 1 :] - scaled[:, point, None]
                stop = start + size - point - 1
                np.einsum("dpn,dpn->pn", to_later_points, to_later_points, out=squared[start:stop])
                start = stop
            total += shapes.correlation(structure.kind, squared, structure.smoothness, float(structure.sill))
        return total
