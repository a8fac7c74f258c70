"""Gaps in the mask that the values do not cross.

Distances are straight lines, so a sample informs cells on the far side of a spit of land, a ridge or a dyke. That does
no harm where a road is cut out of a field. The samples tell the two apart: across a barrier, they differ more than
others do at the same distance.
"""

from __future__ import annotations

import itertools

import numpy as np
from scipy import ndimage
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.special import fdtrc

from ...base.feedback import Feedback
from ...base.language import tr
from ..grid import Grid
from ..samples import Samples
from ..search import build_tree
from .beyond import SampledGround
from .reach import one_in_each_square

_NEIGHBOURS = 12  # about as many as carry a kriged value
_DETOUR = 3.0  # times the straight line; the way around a round hole is at most 1.6, and around a square one 2
_MOST_PLACES, _PROBED_CELLS = 2000, 2000  # keep the check within a fraction of a second
_STEPS_ALONG_A_PAIR = 64
_COMPARED_PAIRS = 20  # of those that no gap parts, for each that one does
_HEIGHT_BANDS, _MOST_CLASSES = 8, 16
_TAIL = 0.1  # the share at either end that is cut back, so that one high value cannot pass for a barrier
# Set on synthetic fields with long, thin gaps. About 3% of those that run on across the gap draw the warning. Of those
# that step there by four standard deviations, 60% do with 40 samples, and nearly all with 100.
_LEAST_RATIO, _SIGNIFICANCE = 3.5, 0.003


def barrier_warning(samples: Samples, ground: SampledGround, feedback: Feedback) -> str | None:
    """The text of a warning, if a gap in the grid's mask parts samples that differ too much for their distance."""
    grid = ground.grid
    if grid.mask is None or grid.plan_mask.all():
        return None
    cells, scores = _scores_by_cell(samples, grid)
    if len(cells) <= _NEIGHBOURS // 2:
        return None
    kept = _at_the_scale_of_the_map(cells, ground)
    cells, scores = cells[kept], scores[kept]
    pairs = _neighbouring_pairs(cells * _cell_sides(grid))
    parted = _are_parted(cells[pairs], grid, feedback)
    if parted.all() or not parted.any():
        return None
    lengths = np.linalg.norm((cells[pairs[:, 0]] - cells[pairs[:, 1]]) * _cell_sides(grid), axis=1)
    squares = np.sum((scores[pairs[:, 0]] - scores[pairs[:, 1]]) ** 2, axis=1)
    usual = _usual_squares(lengths[parted], lengths[~parted], squares[~parted])
    pairs, squares = pairs[parted], squares[parted]
    gaps = _pairs_by_gap(pairs, ndimage.label(grid.plan_mask)[0][cells[:, 0], cells[:, 1]])
    for members in gaps:
        ratio = squares[members].sum() / max(usual[members].sum(), 1e-12)
        independent_pairs = len(np.unique(pairs[members])) / 2
        chance = fdtrc(independent_pairs, len(cells) / 2, ratio)
        if ratio > _LEAST_RATIO and chance < _SIGNIFICANCE / len(gaps):
            starkest = pairs[members][squares[members].argmax()]
            x, y = grid.corner[:2] + (cells[starkest].mean(axis=0)[::-1] + 0.5) * grid.steps[:2]
            return tr(
                "A gap in the mask near {x:.7g}, {y:.7g} parts samples that differ far more than other neighbours. "
                "Distances are straight lines, so values leak across that barrier, and the maps beside it are wrong "
                "and too sure. Run each side with its own MASK and only its own samples. Or, where the algorithm has "
                "rock types, make each side one in DOMAIN_LAYER."
            ).format(x=x, y=y)
    return None


def _cell_sides(grid: Grid) -> np.ndarray:
    """The lengths from one row, and from one column, to the next."""
    return np.abs(grid.steps[1::-1])


def _scores_by_cell(samples: Samples, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """The row and column `(n, 2)` of each cell of the mask that has samples, and their mean scores `(n, columns)`.

    An amount is scored without its tails, and a class by indicators. In 3D, the mean at its height is taken off.
    """
    points = samples.coordinates[:, : grid.dimensions]
    usable = np.isfinite(points).all(axis=1) & np.isfinite(samples.values)
    points, values = points[usable], samples.values[usable]
    if samples.classes is None:
        scores = np.clip(values, *np.quantile(values, [_TAIL, 1 - _TAIL]))[:, None]
        scores = (scores - scores.min()) / (np.ptp(scores) or 1)
    else:
        codes, counts = np.unique(values, return_counts=True)
        scores = (values[:, None] == codes[np.argsort(-counts, kind="stable")[:_MOST_CLASSES]]).astype(float)
    if grid.dimensions == 3:
        bands = np.searchsorted(np.quantile(points[:, 2], np.arange(1, _HEIGHT_BANDS) / _HEIGHT_BANDS), points[:, 2])
        _, band_numbers, band_means = _means_by(bands, scores)
        scores = scores - band_means[band_numbers]
    cells = _cells_in_mask(points[:, :2], grid)
    distinct, _, means = _means_by(cells[cells >= 0], scores[cells >= 0])
    return np.column_stack(np.divmod(distinct, grid.columns)), means


def _means_by(keys: np.ndarray, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The distinct `keys`, the number among them of each row of `scores`, and the mean of each one's rows."""
    distinct, numbers, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return distinct, numbers, np.column_stack([np.bincount(numbers, column) / counts for column in scores.T])


def _cells_in_mask(places: np.ndarray, grid: Grid) -> np.ndarray:
    """Each place's cell in plan; for one on the shore, the nearest adjoining cell of the mask; or else -1."""
    positions = ((places - grid.corner[:2]) / grid.steps[:2])[:, ::-1] - 0.5
    mask = grid.plan_mask
    cells, nearest = np.full(len(places), -1, dtype=np.int64), np.full(len(places), np.inf)
    for shift in itertools.product((-1, 0, 1), repeat=2):
        tried = np.clip(np.round(positions) + shift, 0, np.array(mask.shape) - 1).astype(np.int64)
        distances = np.linalg.norm(tried - positions, axis=1)
        better = mask[tried[:, 0], tried[:, 1]] & (distances < np.minimum(nearest, 1.5))
        cells[better], nearest[better] = tried[better, 0] * grid.columns + tried[better, 1], distances[better]
    return cells


def _at_the_scale_of_the_map(cells: np.ndarray, ground: SampledGround) -> np.ndarray:
    """Some of the samples' `cells`, about as far apart as a typical cell is from them.

    Along a boat's track, all of a sample's nearest neighbours would else lie on the same track.
    """
    grid, sides = ground.grid, _cell_sides(ground.grid)
    sampled = (grid.active() & ~ground.beyond).reshape(-1, grid.rows, grid.columns).any(axis=0)
    probes = np.argwhere(sampled) if sampled.any() else cells
    probes = probes[:: 1 + len(probes) // _PROBED_CELLS]
    side = max(float(np.median(build_tree(cells * sides).query(probes * sides)[0])), sides.min())
    while len(kept := one_in_each_square(cells * sides, side)) > _MOST_PLACES:
        side *= 1.5
    return kept


def _neighbouring_pairs(places: np.ndarray) -> np.ndarray:
    """The rows `(pairs, 2)` of each of the `places` and its nearest others, with each pair once."""
    count = min(_NEIGHBOURS, len(places) - 1)
    others = build_tree(places).query(places, count + 1)[1].reshape(len(places), -1)[:, 1:]
    pairs = np.column_stack([np.repeat(np.arange(len(places)), count), others.ravel()])
    return np.unique(np.sort(pairs, axis=1), axis=0) if count else pairs


def _are_parted(ends: np.ndarray, grid: Grid, feedback: Feedback) -> np.ndarray:
    """Whether the mask has no way between the two cells of each pair `(pairs, 2, 2)` but a long detour."""
    mask, sides = grid.plan_mask, _cell_sides(grid)
    offsets, parted = ends[:, 1] - ends[:, 0], np.zeros(len(ends), dtype=bool)
    leaves_the_mask = np.zeros(len(ends), dtype=bool)
    for share in np.linspace(0, 1, _STEPS_ALONG_A_PAIR):
        rows, columns = np.round(ends[:, 0] + share * offsets).astype(np.int64).T
        leaves_the_mask |= ~mask[rows, columns]
    for pair in np.flatnonzero(leaves_the_mask):
        feedback.check()
        # Any way that leaves this window about their middle is a long detour.
        middle, half = ends[pair].mean(axis=0), _DETOUR / 2 * np.linalg.norm(offsets[pair] * sides) / sides
        first, last = np.maximum(middle - half, 0).astype(int), (middle + half).astype(int) + 1
        patches = ndimage.label(mask[first[0] : last[0], first[1] : last[1]])[0]
        one, other = ends[pair] - first
        parted[pair] = patches[tuple(one)] != patches[tuple(other)]
    return parted


def _usual_squares(wanted: np.ndarray, lengths: np.ndarray, squares: np.ndarray) -> np.ndarray:
    """At each `wanted` length, the mean of the squared differences of the pairs whose `lengths` are nearest to it."""
    order = np.argsort(lengths, kind="stable")
    width = min(max(_COMPARED_PAIRS, len(lengths) // 5), len(lengths))
    starts = np.clip(np.searchsorted(lengths[order], wanted) - width // 2, 0, len(lengths) - width)
    sums = np.append(0, np.cumsum(squares[order]))
    return (sums[starts + width] - sums[starts]) / width


def _pairs_by_gap(pairs: np.ndarray, patches: np.ndarray) -> list[np.ndarray]:
    """The rows of all parted `pairs`, and then those across each gap, so that harmless gaps cannot hide a barrier.

    The pairs across one gap share samples, and join the same `patches` of the mask, of which each sample has one.
    """
    count = pairs.max() + 1
    links = coo_matrix((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    chains = connected_components(links, directed=False)[1][pairs[:, 0]]
    keys = np.column_stack([chains, np.sort(patches[pairs], axis=1)])
    labels = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    sets = [np.flatnonzero(labels == label) for label in np.unique(labels)]
    return sets if len(sets) == 1 else [np.arange(len(pairs)), *sets]
