"""Gaps in the mask that the values do not cross.

Distances are straight lines, so a sample informs cells on the far side of a spit of land, a ridge or a dyke. That does
no harm where a road is cut out of a field. The samples tell the two apart: across a barrier, they differ more than
others do at the same distance.

The check works in plan, on the cells that hold samples. Each cell has a *score*, which is its samples' mean value made
robust, or the share of each class among them. Two neighbouring cells are *parted* if the mask has no way between them
but a long detour. An F test compares the squared differences of parted pairs with those of the other pairs.

The grid's `plan_mask` `(rows, columns)` marks the cells that the mask keeps on any level. Its `cell_sides` are the
distances between rows and between columns, so `cells * grid.cell_sides` are places in map units.
"""

from __future__ import annotations

import itertools

import numpy as np
from scipy import ndimage
from scipy.special import fdtrc

from ...base.feedback import Feedback
from ...base.language import tr
from ..grid import Grid
from ..samples import Samples, label_chains
from ..search import build_tree, neighbouring_pairs
from .beyond import SampledGround
from .reach import one_in_each_square

# These two were set on synthetic fields with long, thin gaps. About 3% of those that run on across the gap draw the
# warning. Of those that step there by four standard deviations, 60% do with 40 samples, and nearly all with 100.
_LEAST_RATIO = 3.5  # of the squared differences across a gap to the usual ones
_SIGNIFICANCE = 0.003  # of the F test, shared among all gaps

# The others are judgements.
_NEIGHBOURS = 12  # about as many as carry a kriged value
_DETOUR = 3.0  # times the straight line; the way around a round hole is at most 1.6, and around a square one 2
_MOST_PLACES = 2000  # this and the next keep the check within a fraction of a second
_PROBED_CELLS = 2000  # from which the typical distance to a sample is measured
_COARSENING = 1.5  # by which the squares that thin the samples grow, until few enough are left
_STEPS_ALONG_A_PAIR = 64  # points on the line between two cells at which the mask is looked up
_LEAST_COMPARED_PAIRS = 20  # of those that no gap parts, for each that one does
_LENGTH_CLASSES = 5  # with many pairs, each is compared with the fifth of them that is nearest to it in length
_HEIGHT_BANDS = 8  # in 3D, each with equally many samples and a mean of its own
_MOST_CLASSES = 16  # only the commonest are scored
_TAIL = 0.1  # the share at either end that is cut back, so that one high value cannot pass for a barrier
_SHORE = 1.5  # cells; a sample outside the mask counts for a cell of it whose centre is nearer than this
_LEAST_USUAL_SQUARES = 1e-12  # takes the place of zero, where all other neighbours are equal


def barrier_warning(samples: Samples, ground: SampledGround, feedback: Feedback) -> str | None:
    """Return the text of a warning if a gap in the mask parts samples that differ too much, and otherwise `None`.

    `ground` holds the grid with its mask, and says which part of it the samples cover. The caller gives the warning.
    """
    grid = ground.grid
    if grid.mask is None or grid.plan_mask.all():
        return None
    cells, scores = _scores_by_cell(samples, grid)
    if len(cells) <= _NEIGHBOURS // 2:
        return None
    spread_out = _thin_to_scale_of_map(cells, ground)
    cells, scores = cells[spread_out], scores[spread_out]

    # `pairs` `(n, 2)` index the cells, each with each of its nearest others.
    pairs = neighbouring_pairs(cells * grid.cell_sides, np.arange(len(cells)), _NEIGHBOURS)
    is_parted = _are_parted(cells[pairs], grid, feedback)
    if is_parted.all() or not is_parted.any():
        return None
    lengths = np.linalg.norm((cells[pairs[:, 0]] - cells[pairs[:, 1]]) * grid.cell_sides, axis=1)
    squares = np.sum((scores[pairs[:, 0]] - scores[pairs[:, 1]]) ** 2, axis=1)
    parted_pairs = pairs[is_parted]
    parted_squares = squares[is_parted]
    usual_squares = _usual_squares(lengths[is_parted], lengths[~is_parted], squares[~is_parted])

    patches, _ = ndimage.label(grid.plan_mask)
    gaps = _pairs_by_gap(parted_pairs, patches[cells[:, 0], cells[:, 1]])
    for across_gap in gaps:
        ratio = parted_squares[across_gap].sum() / max(usual_squares[across_gap].sum(), _LEAST_USUAL_SQUARES)
        # Pairs share their cells, so each side of the test has half as many degrees of freedom as it has cells.
        independent_pairs = len(np.unique(parted_pairs[across_gap])) / 2
        p_value = fdtrc(independent_pairs, len(cells) / 2, ratio)
        if ratio > _LEAST_RATIO and p_value < _SIGNIFICANCE / len(gaps):
            starkest_pair = parted_pairs[across_gap][parted_squares[across_gap].argmax()]
            return _warning_text(cells[starkest_pair], grid)
    return None


def _warning_text(two_cells: np.ndarray, grid: Grid) -> str:
    """Return the warning of a barrier, which is placed midway between `two_cells`, each given by row and column."""
    x, y = grid.corner[:2] + (two_cells.mean(axis=0)[::-1] + 0.5) * grid.steps[:2]
    return tr(
        "A gap in the mask near {x:.7g}, {y:.7g} parts samples that differ far more than other neighbours. "
        "Distances are straight lines, so values leak across that barrier, and the maps beside it are wrong "
        "and too sure. Run each side with its own MASK and only its own samples. Or, where the algorithm has "
        "rock types, make each side one in DOMAIN_LAYER."
    ).format(x=x, y=y)


def _scores_by_cell(samples: Samples, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """Return the row and column `(n, 2)` of each cell of the mask that has samples, and their mean scores `(n, k)`.

    A number has one score, which is its value without the tails, scaled from 0 to 1. A class has one for each of the
    commonest classes: 1 for its own and 0 for the others. In 3D, the mean score at a sample's height is taken off, so
    that a deep hole beside a shallow one is no sign of a barrier.
    """
    points = samples.coordinates[:, : grid.dimensions]
    usable = np.isfinite(points).all(axis=1) & np.isfinite(samples.values)
    points, values = points[usable], samples.values[usable]
    if samples.classes is None:
        low, high = np.quantile(values, [_TAIL, 1 - _TAIL])
        scores = np.clip(values, low, high)[:, None]
        scores = (scores - scores.min()) / (np.ptp(scores) or 1)
    else:
        codes, counts = np.unique(values, return_counts=True)
        commonest_codes = codes[np.argsort(-counts, kind="stable")[:_MOST_CLASSES]]
        scores = (values[:, None] == commonest_codes).astype(float)

    if grid.dimensions == 3:
        heights = points[:, 2]
        band_edges = np.quantile(heights, np.arange(1, _HEIGHT_BANDS) / _HEIGHT_BANDS)
        _, band_of_sample, band_means = _means_by_key(np.searchsorted(band_edges, heights), scores)
        scores = scores - band_means[band_of_sample]

    cells = _cells_in_mask(points[:, :2], grid)
    distinct_cells, _, mean_scores = _means_by_key(cells[cells >= 0], scores[cells >= 0])
    return np.column_stack(np.divmod(distinct_cells, grid.columns)), mean_scores


def _means_by_key(keys: np.ndarray, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Average the rows of `scores` `(n, k)` that have the same one of `keys` `(n,)`.

    Return the distinct keys, the index among them of each row's key, and the means `(distinct keys, k)`.
    """
    distinct_keys, key_indices, counts = np.unique(keys, return_inverse=True, return_counts=True)
    means = np.column_stack([np.bincount(key_indices, column) / counts for column in scores.T])
    return distinct_keys, key_indices, means


def _cells_in_mask(places: np.ndarray, grid: Grid) -> np.ndarray:
    """Return the number, `row * columns + column`, of the mask's cell for each of the `places` `(n, 2)`, or else -1.

    A place on the shore, just outside the mask, gets the nearest cell of the mask among the eight around its own.
    """
    positions = grid.plan_positions(places)
    mask = grid.plan_mask
    last_cell = np.array(mask.shape) - 1
    cells = np.full(len(places), -1, dtype=np.int64)
    distance_to_beat = np.full(len(places), _SHORE)
    for shift in itertools.product((-1, 0, 1), repeat=2):
        tried_cells = np.clip(np.round(positions) + shift, 0, last_cell).astype(np.int64)
        rows, columns = tried_cells.T
        distances = np.linalg.norm(tried_cells - positions, axis=1)
        is_better = mask[rows, columns] & (distances < distance_to_beat)
        cells[is_better] = rows[is_better] * grid.columns + columns[is_better]
        distance_to_beat[is_better] = distances[is_better]
    return cells


def _thin_to_scale_of_map(cells: np.ndarray, ground: SampledGround) -> np.ndarray:
    """Return the indices of some of the samples' `cells` `(n, 2)`, about as far apart as a typical cell is from them.

    Along a boat's track, all of a sample's nearest neighbours would else lie on the same track. One cell is kept in
    each square of a lattice, whose side is the median distance from the sampled ground to the nearest sample.
    """
    grid = ground.grid
    places = cells * grid.cell_sides
    is_sampled = (grid.active() & ~ground.beyond).reshape(-1, grid.rows, grid.columns).any(axis=0)
    probes = np.argwhere(is_sampled) if is_sampled.any() else cells
    probes = probes[:: 1 + len(probes) // _PROBED_CELLS]
    to_nearest_sample, _ = build_tree(places).query(probes * grid.cell_sides)

    side = max(float(np.median(to_nearest_sample)), grid.cell_sides.min())
    indices = one_in_each_square(places, side)
    while len(indices) > _MOST_PLACES:
        side *= _COARSENING
        indices = one_in_each_square(places, side)
    return indices


def _are_parted(ends: np.ndarray, grid: Grid, feedback: Feedback) -> np.ndarray:
    """Return whether the mask has no way between the two cells of each pair but a long detour.

    `ends` `(pairs, 2, 2)` holds each pair's two cells, by row and column. Only a pair whose straight line leaves the
    mask can be parted. It is, if its cells are not connected within a window about their middle, which any way but a
    long detour would stay in.
    """
    mask = grid.plan_mask
    sides = grid.cell_sides
    offsets = ends[:, 1] - ends[:, 0]
    leaves_the_mask = np.zeros(len(ends), dtype=bool)
    for share in np.linspace(0, 1, _STEPS_ALONG_A_PAIR):
        rows, columns = np.round(ends[:, 0] + share * offsets).astype(np.int64).T
        leaves_the_mask |= ~mask[rows, columns]

    is_parted = np.zeros(len(ends), dtype=bool)
    for pair in np.flatnonzero(leaves_the_mask):
        feedback.check()
        middle = ends[pair].mean(axis=0)
        half_window = _DETOUR / 2 * np.linalg.norm(offsets[pair] * sides) / sides  # in rows and in columns
        start = np.maximum(middle - half_window, 0).astype(int)
        stop = (middle + half_window).astype(int) + 1
        patches, _ = ndimage.label(mask[start[0] : stop[0], start[1] : stop[1]])
        first_cell, second_cell = ends[pair] - start
        is_parted[pair] = patches[tuple(first_cell)] != patches[tuple(second_cell)]
    return is_parted


def _usual_squares(target_lengths: np.ndarray, lengths: np.ndarray, squares: np.ndarray) -> np.ndarray:
    """Return the squared difference to expect of a pair at each of the `target_lengths`.

    It is a moving average of the `squares` of other pairs, in the order of their `lengths`.
    """
    order = np.argsort(lengths, kind="stable")
    width = min(max(_LEAST_COMPARED_PAIRS, len(lengths) // _LENGTH_CLASSES), len(lengths))
    starts = np.clip(np.searchsorted(lengths[order], target_lengths) - width // 2, 0, len(lengths) - width)
    sum_before = np.append(0, np.cumsum(squares[order]))
    return (sum_before[starts + width] - sum_before[starts]) / width


def _pairs_by_gap(pairs: np.ndarray, patches: np.ndarray) -> list[np.ndarray]:
    """Return the sets of parted `pairs` `(n, 2)` to test, as arrays of their rows.

    Each gap has its own set, so that harmless gaps cannot hide a barrier. If there are several, the set of all pairs
    comes first. `pairs` index `patches`, which numbers the connected part of the mask that each cell lies in. Pairs
    cross the same gap if they are chained by shared cells, and join the same two patches.
    """
    chains = label_chains(pairs, pairs.max() + 1)[pairs[:, 0]]
    keys = np.column_stack([chains, np.sort(patches[pairs], axis=1)])
    gap_of_pair = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    rows_by_gap = [np.flatnonzero(gap_of_pair == gap) for gap in np.unique(gap_of_pair)]
    if len(rows_by_gap) == 1:
        return rows_by_gap
    return [np.arange(len(pairs)), *rows_by_gap]
