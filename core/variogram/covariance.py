"""A variogram's covariance between sets of points, computed fast."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.blas import product
from ..data.search import squared_distances
from . import shapes
from .model import Variogram

_NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class Covariance:
    """The covariance of a model's structures. The nugget is the caller's to add, where points are the same."""

    variogram: Variogram
    metrics: tuple[np.ndarray, ...]
    search_metric: np.ndarray
    """Turns offsets into distances that follow the anisotropy, in the grid's units along the major axis."""
    negligible: float = _NEGLIGIBLE

    @classmethod
    def of(cls, variogram: Variogram, dimensions: int) -> Covariance:
        metrics = tuple(part.metric(dimensions) for part in variogram.structures)
        if not metrics:
            return cls(variogram, metrics, np.eye(dimensions))
        # The structure that rises fastest decides which neighbours matter most.
        slopes = [
            part.sill * np.linalg.det(m @ m.T) ** (0.5 / dimensions) for part, m in zip(variogram.structures, metrics)
        ]
        leading = metrics[int(np.argmax(slopes))]
        return cls(variogram, metrics, leading / np.linalg.svd(leading, compute_uv=False)[-1])

    @property
    def sill(self) -> float:
        """The sill of the structures."""
        return sum(part.sill for part in self.variogram.structures)

    @property
    def reach(self) -> float:
        """The distance, in the search metric, beyond which the covariance is negligible."""
        return self.reach_to(self.negligible)

    def reach_to(self, level: float) -> float:
        """The distance, in the search metric, beyond which the correlation is below `level`."""
        return max(
            (
                shapes.reach(part.kind, part.smoothness, level)
                * float(np.linalg.norm(np.linalg.solve(m, self.search_metric), 2))
                for part, m in zip(self.variogram.structures, self.metrics)
            ),
            default=0.0,
        )

    def between(self, first: np.ndarray, second: np.ndarray, dtype: type = np.float64) -> np.ndarray:
        """The covariance `(..., n, m)` between points `(..., n, d)` and `(..., m, d)`."""
        total = None
        origin = first[..., :1, :] if first.shape[-2] else np.zeros(first.shape[-1])
        for part, metric in zip(self.variogram.structures, self.metrics):
            squared = squared_distances((first - origin) @ metric, (second - origin) @ metric)
            values = shapes.correlation(part.kind, squared.astype(dtype, copy=False), part.smoothness, float(part.sill))
            total = values if total is None else np.add(total, values, out=total)
        return np.zeros((*first.shape[:-1], second.shape[-2]), dtype) if total is None else total

    def among(self, points: np.ndarray, nugget: float | np.ndarray) -> np.ndarray:
        """The covariance matrices `(..., n, n)` of points `(..., n, d)`, with `nugget` on the diagonal."""
        matrix = self.between(points, points)
        np.einsum("...ii->...i", matrix)[...] = self.sill + nugget
        return matrix

    def in_pairs(self, points: np.ndarray, dtype: type = np.float64) -> np.ndarray:
        """The covariances `(pairs, sets)` within sets of points `(sets, n, d)`, in the order of `np.triu_indices`."""
        size = points.shape[1]
        total: np.ndarray = np.zeros((size * (size - 1) // 2, len(points)), dtype)
        for part, metric in zip(self.variogram.structures, self.metrics):
            scaled = product(metric.T, points.T.reshape(len(metric), -1)).reshape(points.T.shape)
            scaled = scaled.astype(dtype, copy=False)
            squared, start = np.empty_like(total), 0
            for first in range(size - 1):
                offsets = scaled[:, first + 1 :] - scaled[:, first, None]
                np.einsum("dpn,dpn->pn", offsets, offsets, out=squared[start : start + size - first - 1])
                start += size - first - 1
            total += shapes.correlation(part.kind, squared, part.smoothness, float(part.sill))
        return total
