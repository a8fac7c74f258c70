"""Cell declustering, with a cell size that follows from where the samples lie."""

from __future__ import annotations

import numpy as np
from scipy.spatial import ConvexHull, cKDTree

from ..base.parallel import slices

_LEAST_SHARE = 0.25
_ORIGINS = 24
_PROBES = 4000
_CELL_PER_GAP = 3.5


def background_spacing(coordinates: np.ndarray) -> float:
    """About the spacing of the sparse samples that cover the area, whatever clusters lie among them.

    It is 3.5 times the median distance from a place within the samples' hull to the nearest one.
    The values play no part: picking the size that gives the lowest mean would bias unclustered data.
    """
    centred = coordinates - coordinates.mean(axis=0)
    _, spread, axes = np.linalg.svd(centred, full_matrices=False)
    points = centred @ axes[spread > 1e-6 * spread[0]].T
    probes = np.random.default_rng(0).uniform(points.min(axis=0), points.max(axis=0), (_PROBES, points.shape[1]))
    if points.shape[1] > 1:
        faces = ConvexHull(points).equations
        probes = probes[np.all(probes @ faces[:, :-1].T + faces[:, -1] <= 0, axis=1)]
    return _CELL_PER_GAP * float(np.median(cKDTree(points).query(probes)[0]))


def cell_weights(coordinates: np.ndarray, cell_size: float) -> np.ndarray:
    """Weights with a mean of 1, inverse to the samples in each cell, averaged over shifted origins."""
    scaled = (coordinates - coordinates.min(axis=0)) / cell_size
    counts = np.floor(scaled.max(axis=0)).astype(np.int64) + 2
    weights = np.zeros(len(coordinates))
    for origin in range(_ORIGINS):
        shift = (origin + 0.5) * np.array([1 / _ORIGINS, 0.6180339887, 0.4142135624])[: scaled.shape[1]] % 1
        cells = np.ravel_multi_index(tuple(np.floor(scaled + shift).astype(np.int64).T), tuple(counts))
        _, which, sharing = np.unique(cells, return_inverse=True, return_counts=True)
        weights += 1 / sharing[which]
    weights *= np.maximum(_share_in_hull(coordinates[:, :2] - coordinates[:, :2].mean(axis=0), cell_size), _LEAST_SHARE)
    return weights / weights.mean()


def _share_in_hull(points: np.ndarray, cell_size: float) -> np.ndarray:
    """How much of each sample's cells lies within the samples' outline in plan, widened by a typical gap.

    Without it, a sample at the edge would stand for the unsampled land beyond.
    """
    shares, spread = np.ones(len(points)), np.linalg.svd(points, compute_uv=False)
    if spread[1] > 1e-6 * spread[0]:
        faces = ConvexHull(points).equations
        shifts = (np.random.default_rng(0).random((2, 32, 2)).sum(axis=0) - 1) * cell_size @ faces[:, :2].T
        for part in slices(len(points), 20_000 // len(faces)):
            beyond = points[part] @ faces[:, :2].T + faces[:, 2] - cell_size / _CELL_PER_GAP
            edge = np.flatnonzero(beyond.max(axis=1) > -1.5 * cell_size)
            shares[part][edge] = np.mean(np.all(beyond[edge, None] + np.vstack([shifts, -shifts]) <= 0, axis=2), axis=1)
    return shares
