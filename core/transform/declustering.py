"""Cell declustering, with a cell size that follows from where the samples lie."""

from __future__ import annotations

import numpy as np
from scipy.spatial import ConvexHull

from ..base.parallel import slices
from ..data.search import build_tree

_LEAST_SHARE = 0.25  # of its cells that a sample stands for, however narrow the outline
_ORIGINS = 24
# From one origin to the next, in cells. Even steps along x, and the fractional parts of the golden ratio and of √2
# along y and z, spread the origins evenly over a cell.
_ORIGIN_STEP = np.array([1 / _ORIGINS, 0.6180339887, 0.4142135624])
_HULL_PROBE_PAIRS = 32  # places around a sample that measure its share, each with its mirror image
_PROBE_REACH = 1.5  # cells; no such place is farther from its sample than √2
_DISTANCES_AT_ONCE = 20_000
_PROBES = 4000
_CELLS_PER_SAMPLE = 20  # beyond about this, sorting the samples is cheaper than counting in all cells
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
    return _CELL_PER_GAP * float(np.median(build_tree(points).query(probes)[0]))


def cell_weights(coordinates: np.ndarray, cell_size: float) -> np.ndarray:
    """Weights with a mean of 1, inverse to the samples in each cell, averaged over shifted origins."""
    scaled = (coordinates - coordinates.min(axis=0)) / cell_size
    shape = np.floor(scaled.max(axis=0)).astype(np.int64) + 2  # with room for a shift of up to one cell
    weights, along_axes = np.zeros(len(coordinates)), np.ascontiguousarray(scaled.T)
    for origin in range(_ORIGINS):
        shift = ((origin + 0.5) * _ORIGIN_STEP[: scaled.shape[1]]) % 1
        cells = np.ravel_multi_index(tuple((along_axes + shift[:, None]).astype(np.int64)), tuple(shape))
        if np.prod(shape, dtype=float) > _CELLS_PER_SAMPLE * len(cells):
            cells = np.unique(cells, return_inverse=True)[1]
        weights += 1 / np.bincount(cells)[cells]
    in_plan = coordinates[:, :2] - coordinates[:, :2].mean(axis=0)
    weights *= np.maximum(_share_in_hull(in_plan, cell_size), _LEAST_SHARE)
    return weights / weights.mean()


def _share_in_hull(points: np.ndarray, cell_size: float) -> np.ndarray:
    """How much of each sample's cells lies within the samples' outline in plan, widened by a typical gap.

    Without it, a sample at the edge would stand for the unsampled land beyond. `points` are centred.
    """
    shares = np.ones(len(points))
    length, width = np.linalg.svd(points, compute_uv=False)
    if width <= 1e-6 * length:  # samples on a line have no outline
        return shares
    sides = ConvexHull(points).equations
    normals, constants = sides[:, :2], sides[:, 2]  # a point lies `point @ normal + constant` beyond a side
    # From a sample to a random place in a randomly shifted cell around it is the sum of two uniform offsets.
    probes = (np.random.default_rng(0).random((2, _HULL_PROBE_PAIRS, 2)).sum(axis=0) - 1) * cell_size
    outward = probes @ normals.T
    outward = np.vstack([outward, -outward])  # (probes, sides)
    typical_gap = cell_size / _CELL_PER_GAP
    for part in slices(len(points), _DISTANCES_AT_ONCE // len(sides)):
        beyond = points[part] @ normals.T + constants - typical_gap  # (samples, sides)
        near_edge = np.flatnonzero(beyond.max(axis=1) > -_PROBE_REACH * cell_size)
        probe_is_inside = np.all(beyond[near_edge, None] + outward <= 0, axis=2)
        shares[part.start + near_edge] = probe_is_inside.mean(axis=1)
    return shares
