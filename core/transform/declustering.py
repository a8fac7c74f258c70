"""Cell declustering, with a cell size that follows from where the samples lie.

Samples are often clustered where values are high, so their plain histogram overstates the area. Cell declustering lays
a grid over them, and lets the samples in a cell share one weight. The usual way to choose the cell, as the one that
gives the lowest mean, would bias unclustered data. Here it is the spacing of the sparse samples, and the values play no
part.
"""

from __future__ import annotations

import numpy as np
from scipy.spatial import ConvexHull

from ..base.parallel import slices
from ..data.search import build_tree

# The spacing of the samples over the median distance from a place to the nearest one. That ratio is 2.5 for a square
# grid and 2.1 for random samples; a somewhat larger cell is a judgement.
_CELL_PER_GAP = 3.5
_GAP_PROBES = 4000  # random places at which that distance is measured; a judgement
_FLAT = 1e-6  # of the samples' longest extent; they have no width along an axis with less; a judgement

_ORIGINS = 24  # shifted grids, over which the weights are averaged; a judgement
# From one origin to the next, in cells. Even steps along x, and the fractional parts of the golden ratio and of √2
# along y and z, spread the origins evenly over a cell.
_ORIGIN_STEP = np.array([1 / _ORIGINS, 0.6180339887, 0.4142135624])
_CELLS_PER_SAMPLE = 20  # beyond about this, sorting the samples is cheaper than counting in all cells; a judgement

_LEAST_SHARE = 0.25  # of its cells that a sample stands for, however narrow the outline; a judgement
_HULL_PROBE_PAIRS = 32  # places around a sample that measure its share, each with its mirror image; a judgement
_PROBE_REACH = 1.5  # cells; no such place is farther from its sample than √2
_DISTANCES_AT_ONCE = 20_000  # from a sample to a side of the outline, which bounds the memory; a judgement


def background_spacing(coordinates: np.ndarray) -> float:
    """Return about the spacing of the sparse samples that cover the area, whatever clusters lie among them.

    It is 3.5 times the median distance from a random place within the samples' convex hull to the nearest sample.
    Clusters take up little of the hull, and so change that median little. The places have a fixed seed.
    """
    # Along their principal axes, samples on a line or in a plane lose the dimensions in which they have no hull.
    centred = coordinates - coordinates.mean(axis=0)
    _, extents, axes = np.linalg.svd(centred, full_matrices=False)
    points = centred @ axes[extents > _FLAT * extents[0]].T
    dimensions = points.shape[1]

    probes = np.random.default_rng(0).uniform(points.min(axis=0), points.max(axis=0), (_GAP_PROBES, dimensions))
    if dimensions > 1:
        faces = ConvexHull(points).equations
        in_hull = np.all(probes @ faces[:, :-1].T + faces[:, -1] <= 0, axis=1)
        probes = probes[in_hull]
    gaps, _ = build_tree(points).query(probes)
    return _CELL_PER_GAP * float(np.median(gaps))


def cell_weights(coordinates: np.ndarray, cell_size: float) -> np.ndarray:
    """Return a declustering weight for each of the `coordinates` `(samples, 2 or 3)`. The weights have a mean of 1.

    A sample's weight is 1 / (samples in its cell), averaged over grids with shifted origins, times the share of those
    cells that lies within the samples' outline. The cells are squares or cubes with sides of `cell_size`.
    """
    in_cells = (coordinates - coordinates.min(axis=0)) / cell_size
    shape = np.floor(in_cells.max(axis=0)).astype(np.int64) + 2  # with room for a shift of up to one cell
    along_axes = np.ascontiguousarray(in_cells.T)
    mostly_empty = np.prod(shape, dtype=float) > _CELLS_PER_SAMPLE * len(coordinates)

    weights = np.zeros(len(coordinates))
    for origin in range(_ORIGINS):
        shift = ((origin + 0.5) * _ORIGIN_STEP[: len(shape)]) % 1
        cells = np.ravel_multi_index(tuple((along_axes + shift[:, None]).astype(np.int64)), tuple(shape))
        if mostly_empty:  # number the occupied cells alone
            cells = np.unique(cells, return_inverse=True)[1]
        weights += 1 / np.bincount(cells)[cells]

    in_plan = coordinates[:, :2] - coordinates[:, :2].mean(axis=0)
    weights *= np.maximum(_share_in_hull(in_plan, cell_size), _LEAST_SHARE)
    return weights / weights.mean()


def _share_in_hull(points: np.ndarray, cell_size: float) -> np.ndarray:
    """Return how much of each sample's cells lies within the samples' outline in plan, from 0 to 1.

    Without this share, a sample at the edge would stand for the unsampled land beyond. The outline is the convex hull
    of the centred `points` `(samples, 2)`, widened by a typical gap. The share is that of some random places around the
    sample, which have a fixed seed.
    """
    shares = np.ones(len(points))
    length, width = np.linalg.svd(points, compute_uv=False)
    if width <= _FLAT * length:  # samples on a line have no outline
        return shares
    sides = ConvexHull(points).equations
    normals, constants = sides[:, :2], sides[:, 2]  # a point lies `point @ normal + constant` beyond a side

    # From a sample to a random place in a randomly shifted cell around it is the sum of two uniform offsets.
    uniform_offsets = np.random.default_rng(0).random((2, _HULL_PROBE_PAIRS, 2))
    probes = (uniform_offsets.sum(axis=0) - 1) * cell_size
    outward = probes @ normals.T
    outward = np.vstack([outward, -outward])  # (probes, sides)

    typical_gap = cell_size / _CELL_PER_GAP
    for chunk in slices(len(points), _DISTANCES_AT_ONCE // len(sides)):
        beyond_sides = points[chunk] @ normals.T + constants - typical_gap  # (samples, sides)
        near_edge = np.flatnonzero(beyond_sides.max(axis=1) > -_PROBE_REACH * cell_size)
        probe_is_inside = np.all(beyond_sides[near_edge, None] + outward <= 0, axis=2)
        shares[chunk.start + near_edge] = probe_is_inside.mean(axis=1)
    return shares
