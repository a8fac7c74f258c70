"""How well realizations of classes, such as soil types, reproduce their samples: the data of the run report.

The first realizations are drawn again, and compared with the samples in three ways: by the classes' proportions; by
their *indicator variograms*, those of a variable that is 1 in the class and 0 elsewhere; and by their *contacts*,
which count how often each two classes are neighbours.

The last two depend on how the samples are spaced, so the realizations are read at the samples' own pattern of places.
The cells of the samples are fixed, and would agree whatever the model, so the pattern is first *moved* a little.

A class goes by its *index* in the legend. An index equal to the number of classes marks a place without a class.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...data.search import build_tree
from ...data.sites import place_on_grid
from ...methods.simulation import Simulation
from ...raster.legend import Legend
from ...raster.statistics import ClassCounts
from ...run.runner import Drawer
from ...variogram.covariance import Covariance
from ..means import MOST_CELLS
from ..reproduction import realizations_to_inspect

# All numbers here are judgements. First, those of the contacts and of the moves.
_NEIGHBOURS = 4  # with which each sample is in contact
_MOST_CONTACT_SAMPLES = 5000  # whose neighbours are looked up
_MOVES = 8  # of the samples' pattern over each realization
_MOVE_QUANTILE = 0.75  # of the distances to the farthest of those neighbours: a move's standard deviation on each axis

# The indicator variograms.
_LAGS = 10  # bins of distance
_RANDOM_PAIRS = 60_000
_CLOSE_NEIGHBOURS = 30  # of some samples, which give as many pairs again, since random pairs are seldom close
_LEVEL_TOLERANCE = 0.1  # of the samples' vertical extent, by which a pair in plan may differ in height


@dataclass(frozen=True, eq=False)
class IndicatorVariograms:
    """The classes' indicator variograms in the direction `name`, at `lags` in map units.

    `sampled` `(classes, lags)` are the samples' semivariances, and `drawn` `(realizations, classes, lags)` are the
    realizations'.
    """

    name: str
    lags: np.ndarray
    sampled: np.ndarray
    drawn: np.ndarray


@dataclass(frozen=True, eq=False)
class ClassReproduction:
    """All that the report shows of a `simulation` of the classes of a `legend`, which ran on `grid` with `seed`.

    Attributes
    ----------
    drawn
        The class codes `(realizations, nodes)` of the first realizations.
    counts
        How often each cell has each class, in all realizations.
    sample_counts, declustered, by_area
        For each class: its number of samples, its share of their declustering weights, and the share of the cells
        whose nearest sample has it.
    effective_samples
        The number of equally weighted samples that would make `by_area` as certain as it is.
    honoured, missed
        The number of samples whose cell has their class in all the first realizations, and the number that lie on a
        simulated node and yet are not honoured so, which is a fault.
    level
        The level of the grid to show on maps.
    variograms
        Those in plan and in 3D the vertical ones, where there are enough pairs.
    contacts, drawn_contacts
        The number of neighbouring samples with each two classes, as an upper triangle `(classes, classes)` with the
        pairs that agree on its diagonal; and the same summed over the moves, `(realizations, classes, classes)`.
    sides
        The mean number of sides between cells of each two different classes in a realization, as an upper triangle.
    """

    simulation: Simulation
    grid: Grid
    seed: int
    legend: Legend
    drawn: np.ndarray
    counts: ClassCounts
    sample_counts: np.ndarray
    declustered: np.ndarray
    by_area: np.ndarray
    effective_samples: float
    honoured: int
    missed: int
    level: int
    variograms: list[IndicatorVariograms]
    contacts: np.ndarray
    drawn_contacts: np.ndarray
    sides: np.ndarray


def reproduce_classes(
    simulation: Simulation, drawer: Drawer, counts: ClassCounts, feedback: Feedback
) -> ClassReproduction:
    """Draw the first realizations of a finished run again, and compare them with its samples.

    `drawer` draws any of the simulation's realizations by number, and `counts` are those of the whole run. Raises
    `InputError` if the simulation is not one of classes.
    """
    grid = drawer.grid
    legend, samples = simulation.summary.legend, simulation.summary.classified
    if legend is None or samples is None:
        text = tr("Only classes have probabilities, a most likely class and an entropy. Leave those outputs out.")
        raise InputError(text)
    class_count = len(legend)
    points = samples.coordinates
    sample_classes = np.searchsorted(legend.codes, samples.values)
    # The drawer gives `(layers, realizations, nodes)`, and the classes are the first layer.
    drawn = drawer(range(realizations_to_inspect(counts.count, grid)), feedback)[0]
    # NaN sorts after all codes, and so gets no class. Nor does an added last column, which the node -1 reads.
    cell_classes = np.searchsorted(legend.codes, drawn).astype(np.int8)
    cell_classes = np.pad(cell_classes, ((0, 0), (0, 1)), constant_values=class_count)

    # A step up counts for more than a step sideways, so in 3D the variogram says what is near.
    metric = np.eye(grid.dimensions)
    if grid.dimensions == 3 and simulation.summary.continuity:
        # `continuity` holds pairs of a variogram and the places where it holds.
        metric = Covariance.of(simulation.summary.continuity[0][0], 3).search_metric
    tree = build_tree((points - grid.corner) @ metric)
    generator = np.random.default_rng(0)
    cells = np.flatnonzero(cell_classes[0] < class_count)
    cells = generator.choice(cells, min(len(cells), MOST_CELLS), replace=False)
    _, nearest_samples = tree.query((grid.coordinates(cells) - grid.corner) @ metric)
    area_weights = np.bincount(nearest_samples, minlength=len(points)) / len(cells)

    snap = not simulation.designs or simulation.designs[0].settings.snap
    sample_nodes = place_on_grid(points, grid, snap).nodes  # -1 for a sample on no node
    fixes_node = cell_classes[0, sample_nodes] < class_count
    is_honoured = np.all(cell_classes[:, grid.locate(points)] == sample_classes, axis=0)

    starts, ends, spacing = _neighbouring_samples(tree)
    moves = generator.normal(0, spacing, (_MOVES, 1, grid.dimensions)) @ np.linalg.inv(metric)
    moved_nodes = np.array([grid.locate(points + move) for move in moves])
    moved_classes = cell_classes[:, moved_nodes]  # (realizations, moves, samples)
    feedback.check()
    drawn_contacts = [_count_contacts(classes[:, starts], classes[:, ends], class_count) for classes in moved_classes]
    sides = [_count_sides(classes[:-1].reshape(grid.shape), class_count) for classes in cell_classes]
    total_weight = np.bincount(sample_classes, samples.weights).sum()
    return ClassReproduction(
        simulation=simulation,
        grid=grid,
        seed=drawer.seed,
        legend=legend,
        drawn=drawn,
        counts=counts,
        sample_counts=np.bincount(sample_classes, minlength=class_count),
        declustered=np.bincount(sample_classes, samples.weights, class_count) / total_weight,
        by_area=np.bincount(sample_classes, area_weights, class_count),
        effective_samples=1 / float(area_weights @ area_weights),
        honoured=int(is_honoured.sum()),
        missed=int((fixes_node & ~is_honoured).sum()),
        level=_most_varied_level(grid, sample_nodes[fixes_node], sample_classes[fixes_node], class_count),
        variograms=_indicator_variograms(points, sample_classes, moved_classes, class_count, generator),
        contacts=_count_contacts(sample_classes[starts], sample_classes[ends], class_count),
        drawn_contacts=np.array(drawn_contacts),
        sides=np.mean(sides, axis=0),
    )


def _most_varied_level(grid: Grid, nodes: np.ndarray, classes: np.ndarray, class_count: int) -> int:
    """Return the level whose samples, at `nodes`, have the most different `classes`; without any, the middle level."""
    if not len(nodes):
        return grid.levels // 2
    levels = nodes // (grid.rows * grid.columns)
    combinations = np.unique(levels * class_count + classes)  # each level with each of its classes, once
    return int(np.bincount(combinations // class_count).argmax())


def _neighbouring_samples(tree: cKDTree) -> tuple[np.ndarray, np.ndarray, float]:
    """Pair the samples in `tree`, or an even selection of very many, with their nearest neighbours.

    Returns the indices of the pairs' starts and of their ends, and the samples' rough spacing in the tree's units.
    """
    sample_count = len(tree.data)
    chosen_points = tree.data[:: 1 + sample_count // _MOST_CONTACT_SAMPLES]
    distances, nearest = tree.query(chosen_points, min(_NEIGHBOURS + 1, sample_count))  # the first is the sample itself
    starts = np.repeat(nearest[:, 0], nearest.shape[1] - 1)
    ends = nearest[:, 1:].ravel()
    return starts, ends, np.quantile(distances[:, -1], _MOVE_QUANTILE)


def _count_contacts(start_classes: np.ndarray, end_classes: np.ndarray, class_count: int) -> np.ndarray:
    """Count the pairs by the class indices at their two ends, as an upper triangle `(classes, classes)`.

    Its diagonal has the pairs that agree. A pair with an end that has no class is left out.
    """
    side = class_count + 1  # with a row and a column for no class
    entries = np.minimum(start_classes, end_classes).astype(np.int64) * side + np.maximum(start_classes, end_classes)
    table = np.bincount(entries.ravel(), minlength=side**2).reshape(side, side)
    return table[:class_count, :class_count]


def _count_sides(classes: np.ndarray, class_count: int) -> np.ndarray:
    """Count the sides between adjacent cells of each two different classes, as an upper triangle `(classes, classes)`.

    `classes` has one realization's class indices, in the shape of the grid.
    """
    tables = []
    for axis in range(classes.ndim):
        along_axis = np.moveaxis(classes, axis, 0)
        before, after = along_axis[:-1], along_axis[1:]
        differs = before != after
        tables.append(_count_contacts(before[differs], after[differs], class_count))
    return np.sum(tables, axis=0)


def _indicator_variograms(
    points: np.ndarray,
    sample_classes: np.ndarray,
    moved_classes: np.ndarray,
    class_count: int,
    generator: np.random.Generator,
) -> list[IndicatorVariograms]:
    """Return the indicator variograms of the samples at `points` and of the realizations: in plan, and vertically.

    `moved_classes` `(realizations, moves, samples)` has the realizations' class indices under the moved patterns. The
    same pairs, which `generator` draws, serve both. A direction with too few pairs is left out.
    """
    starts, ends = _draw_pairs(points, generator)
    offsets = points[starts] - points[ends]
    horizontal = np.hypot(*offsets[:, :2].T)
    # In 2D these two sums are over nothing, and so are zero.
    vertical = np.abs(offsets[:, 2:]).sum(axis=1)
    vertical_extent = np.ptp(points[:, 2:], axis=0).sum()
    is_in_plan = (vertical <= _LEVEL_TOLERANCE * vertical_extent) & (horizontal > vertical)
    is_vertical = horizontal < vertical / 2

    # Each direction has its name, its pairs, their distances, and how many times their median the bins reach.
    directions = [(tr("in plan"), is_in_plan, horizontal, 1), (tr("vertical"), is_vertical, vertical, 2)]
    variograms = []
    for name, is_along, distances, reach_in_medians in directions:
        if np.count_nonzero(is_along) < _LAGS:
            continue
        longest_lag = np.median(reach_in_medians * distances[is_along])
        bins = (distances * _LAGS / longest_lag).astype(int)
        is_used = is_along & (bins < _LAGS)
        bins = bins[is_used]
        used_starts, used_ends = starts[is_used], ends[is_used]
        lags = np.bincount(bins, distances[is_used], _LAGS) / np.maximum(np.bincount(bins, minlength=_LAGS), 1)
        has_pairs = lags > 0

        sampled = _semivariances(sample_classes[used_starts], sample_classes[used_ends], bins, class_count)
        drawn = np.array(
            [
                _semivariances(classes[:, used_starts], classes[:, used_ends], bins, class_count)
                for classes in moved_classes
            ]
        )
        variograms.append(IndicatorVariograms(name, lags[has_pairs], sampled[:, has_pairs], drawn[..., has_pairs]))
    return variograms


def _draw_pairs(points: np.ndarray, generator: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Return the indices of the starts and of the ends of distinct pairs of `points`: random pairs, and close ones."""
    random_starts = generator.integers(len(points), size=_RANDOM_PAIRS)
    random_ends = generator.integers(len(points), size=_RANDOM_PAIRS)
    centres = points[random_starts[: _RANDOM_PAIRS // _CLOSE_NEIGHBOURS]]
    _, nearest = build_tree(points).query(centres, min(_CLOSE_NEIGHBOURS + 1, len(points)))  # the first is the centre
    starts = np.concatenate([random_starts, np.repeat(nearest[:, 0], nearest.shape[1])])
    ends = np.concatenate([random_ends, nearest.ravel()])
    ordered_pairs = np.sort([starts, ends], axis=0)[:, starts != ends]
    starts, ends = np.unique(ordered_pairs, axis=1)
    return starts, ends


def _semivariances(
    start_classes: np.ndarray, end_classes: np.ndarray, bins: np.ndarray, class_count: int
) -> np.ndarray:
    """Return the indicator semivariances `(classes, lags)`: half the share of the pairs with the class at one end only.

    The class indices at the pairs' two ends are `(pairs,)` or `(moves, pairs)`, and `bins` `(pairs,)` numbers each
    pair's lag. Only pairs with a class at both ends count, and a lag without any is NaN.
    """
    bins = np.broadcast_to(bins, start_classes.shape)
    has_classes = (start_classes < class_count) & (end_classes < class_count)
    differs = has_classes & (start_classes != end_classes)
    changes = np.zeros(class_count * _LAGS, dtype=np.int64)
    for classes in (start_classes, end_classes):  # a pair that differs counts for the class at each end
        changes += np.bincount(classes[differs].astype(np.int64) * _LAGS + bins[differs], minlength=len(changes))
    pair_counts = np.bincount(bins[has_classes], minlength=_LAGS)
    return changes.reshape(class_count, _LAGS) / np.where(pair_counts > 0, 2 * pair_counts, np.nan)
