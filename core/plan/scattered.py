"""Extending an unconditional field from the nodes to the samples, as two-step conditioning needs."""

from __future__ import annotations

import numpy as np

from ..feedback import Feedback
from ..grid import Grid
from ..parallel import slices
from ..samples import Sites
from ..variogram.covariance import Covariance
from .levels import Level, all_indices, levels
from .search import Search, build_tree, nearest
from .steps import IndividualStep, Step, schedule
from .systems import MATRIX_ENTRIES_PER_BATCH, draw_matrices

# Nearest nodes on each successively coarser lattice, and earlier samples.
_INSIDE = ((24,), 8)
_OUTSIDE = ((16, 12, 12, 12), 32)


def plan_sites(grid: Grid, covariance: Covariance, sites: Sites, spare_row: int, feedback: Feedback) -> list[Step]:
    """Steps that put the field's value at site i into row `grid.size + i`, once all nodes are drawn."""
    on_nodes = np.flatnonzero(sites.nodes >= 0)
    steps: list[Step] = []
    if len(on_nodes):
        copy = np.tile(np.array([1, 0], dtype=np.float32), (len(on_nodes), 1, 1))
        steps.append(IndividualStep(np.column_stack([sites.nodes[on_nodes], grid.size + on_nodes]), copy))
    loose = np.flatnonzero(sites.nodes < 0)
    if not len(loose):
        return steps
    positions = grid.positions(sites.coordinates[loose])
    clamped = np.clip(positions, 0, np.array(grid.shape) - 1)
    outside = np.abs(positions - clamped).max(axis=1) > 0.5
    # A scrambled order keeps chains of dependence short, and spreads the early samples.
    order = np.lexsort((np.random.default_rng(0).random(len(loose)), outside))
    loose, positions, clamped, outside = loose[order], positions[order], clamped[order], outside[order]
    metric, points = covariance.search_metric, grid.offsets(positions)
    lattices = levels(grid, metric, 1)[::-1]
    gaps = np.linalg.norm(grid.offsets(positions - clamped) @ metric, axis=1)
    finest = np.maximum(np.searchsorted([lattice.spacing.min() for lattice in lattices], gaps / 3) - 1, 0)
    tree = build_tree(points @ metric)
    depends_on, batches = np.full((len(loose), _OUTSIDE[1]), -1), []
    for chosen, (node_counts, sample_count) in ((~outside, _INSIDE), (outside, _OUTSIDE)):
        numbers = np.flatnonzero(chosen)
        if not len(numbers):
            continue
        scale = grid.dimensions - 1
        nodes = _distinct(
            np.hstack(
                [
                    _nearest_nodes(grid, metric, lattices, finest[numbers] + coarser, positions[numbers], count * scale)
                    for coarser, count in enumerate(node_counts)
                ]
            )
        )
        earlier = nearest(tree, tree.data[numbers, None], numbers, Search(sample_count))
        depends_on[numbers, : earlier.shape[1]] = earlier
        others = np.hstack([earlier, numbers[:, None]])
        node_points = grid.offsets(np.stack(np.unravel_index(np.maximum(nodes, 0), grid.shape), axis=-1))
        all_points, used = np.hstack([node_points, points[others]]), np.hstack([nodes, others]) >= 0
        matrices = []
        for part in slices(len(numbers), MATRIX_ENTRIES_PER_BATCH // used.shape[1] ** 2):
            feedback.check()
            covariances = covariance.among(all_points[part], covariance.variogram.nugget)
            matrices.append(draw_matrices(covariances, used[part], used.shape[1] - 1))
        rows = np.where(used, np.hstack([nodes, grid.size + loose[others]]), spare_row)
        batches.append((numbers, IndividualStep(rows, np.concatenate(matrices))))
    return steps + schedule(batches, depends_on)


def _nearest_nodes(
    grid: Grid, metric: np.ndarray, lattices: list[Level], which: np.ndarray, positions: np.ndarray, count: int
) -> np.ndarray:
    """The `count` nodes nearest each position on its lattice `which`, padded with -1."""
    which = np.minimum(which, len(lattices) - 1)
    stride = np.array([lattice.stride for lattice in lattices])[which, None]
    shape = np.array([lattice.shape for lattice in lattices])[which, None]
    width = 10 if grid.dimensions == 2 else 6
    first = np.clip(np.floor(positions[:, None] / stride) - (width // 2 - 1), 0, np.maximum(shape - width, 0))
    window = first.astype(np.int64) + all_indices(np.full(grid.dimensions, width))
    exists, indices = (window < shape).all(axis=2), np.minimum(window, shape - 1) * stride
    squared = np.where(exists, np.sum((grid.offsets(indices - positions[:, None]) @ metric) ** 2, axis=2), np.inf)
    numbers = np.where(exists, np.ravel_multi_index(tuple(np.moveaxis(indices, -1, 0)), grid.shape), -1)
    return np.take_along_axis(numbers, np.argsort(squared, axis=1, kind="stable")[:, :count], axis=1)


def _distinct(numbers: np.ndarray) -> np.ndarray:
    """Each row sorted, with repeats replaced by -1."""
    numbers = np.sort(numbers, axis=1)
    numbers[:, 1:][numbers[:, 1:] == numbers[:, :-1]] = -1
    return numbers
