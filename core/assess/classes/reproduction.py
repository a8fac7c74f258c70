"""Realizations of classes beside their samples: proportions, indicator variograms and contacts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...data.search import build_tree
from ...data.sites import place
from ...methods.simulation import Simulation
from ...raster.legend import Legend
from ...raster.statistics import ClassCounts
from ...run.runner import Drawer
from ...variogram.covariance import Covariance

_REALIZATIONS, _VALUES = 20, 20_000_000
_CELLS, _PAIRS, _LAGS, _NEIGHBOURS = 50_000, 60_000, 10, 4
_MOVES = 8  # of the samples' pattern over each realization


@dataclass(frozen=True, eq=False)
class IndicatorVariograms:
    """Of the `sampled` classes `(classes, lags)`, and of those `drawn` `(realizations, classes, lags)`."""

    name: str
    lags: np.ndarray
    sampled: np.ndarray
    drawn: np.ndarray


@dataclass(frozen=True, eq=False)
class ClassReproduction:
    """`by_area` is each class's share of the cells whose nearest sample has it, from so many `effective` samples.

    `contacts` `(classes, classes)` counts the neighbouring samples that differ, `drawn_contacts` does so for the same
    pattern moved over each of the first realizations, and `sides` counts the cells' sides in those.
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
    effective: float
    held: int
    missed: int
    level: int
    variograms: list[IndicatorVariograms]
    contacts: np.ndarray
    drawn_contacts: np.ndarray
    sides: np.ndarray


def reproduce_classes(
    simulation: Simulation, drawer: Drawer, counts: ClassCounts, feedback: Feedback
) -> ClassReproduction:
    grid, legend, samples = drawer.grid, simulation.summary.legend, simulation.summary.classified
    if legend is None or samples is None:
        raise InputError(
            tr("Only classes have probabilities, a most likely class and an entropy. Leave those outputs out.")
        )
    drawn = drawer(range(max(min(counts.count, _REALIZATIONS, _VALUES // grid.size), 1)), feedback)[0]
    # Numbers within the legend. One more marks a cell without a class, and so does a last column, for places outside.
    count, points, generator = len(legend), samples.coordinates, np.random.default_rng(0)
    numbers = np.pad(np.searchsorted(legend.codes, drawn).astype(np.int8), ((0, 0), (0, 1)), constant_values=count)
    classes, cells = np.searchsorted(legend.codes, samples.values), np.flatnonzero(numbers[0] < count)
    metric = np.eye(grid.dimensions)
    if grid.dimensions == 3 and simulation.summary.continuity:
        metric = Covariance.of(simulation.summary.continuity[0][0], 3).search_metric
    tree, some = build_tree((points - grid.corner) @ metric), generator.choice(cells, min(len(cells), _CELLS), False)
    weights = np.bincount(tree.query((grid.coordinates(some) - grid.corner) @ metric)[1], minlength=len(points)) / len(
        some
    )
    nodes = place(points, grid, not simulation.designs or simulation.designs[0].settings.snap).nodes
    fixed = np.flatnonzero(numbers[0, nodes] < count)
    right = np.all(numbers[:, grid.locate(points)] == classes, axis=0)
    # The level to show is the one whose samples have the most classes.
    levels = np.unique(nodes[fixed] // (grid.rows * grid.columns) * count + classes[fixed]) // count

    lengths, near = tree.query(tree.data[:: 1 + len(points) // 5000], min(_NEIGHBOURS + 1, len(points)))
    neighbours = np.column_stack([np.repeat(near[:, 0], near.shape[1] - 1), near[:, 1:].ravel()])
    # The samples' own cells are fixed, so their pattern is moved by about their spacing before it is laid on a map.
    moves = generator.normal(0, np.quantile(lengths[:, -1], 0.75), (_MOVES, 1, grid.dimensions)) @ np.linalg.inv(metric)
    moved = numbers[:, np.array([grid.locate(points + move) for move in moves])]
    feedback.check()
    return ClassReproduction(
        simulation,
        grid,
        drawer.seed,
        legend,
        drawn,
        counts,
        np.bincount(classes, minlength=count),
        np.bincount(classes, samples.weights, count) / np.bincount(classes, samples.weights).sum(),
        np.bincount(classes, weights, count),
        1 / float(weights @ weights),
        int(right.sum()),
        int((~right[fixed]).sum()),
        int(np.bincount(levels).argmax()) if len(levels) else grid.levels // 2,
        _variograms(points, classes, moved, count, generator),
        _contacts(classes[neighbours[:, 0]], classes[neighbours[:, 1]], count),
        np.array([_contacts(one[:, neighbours[:, 0]], one[:, neighbours[:, 1]], count) for one in moved]),
        np.mean([_sides(one[:-1].reshape(grid.shape), count) for one in numbers], axis=0),
    )


def _contacts(first: np.ndarray, second: np.ndarray, count: int) -> np.ndarray:
    """How many pairs have each two classes, as an upper triangle. Its diagonal has the pairs that agree."""
    cells = np.minimum(first, second).astype(np.int64) * (count + 1) + np.maximum(first, second)
    return np.bincount(cells.ravel(), minlength=(count + 1) ** 2).reshape(count + 1, -1)[:count, :count]


def _sides(numbers: np.ndarray, count: int) -> np.ndarray:
    along = (np.moveaxis(numbers, axis, 0) for axis in range(numbers.ndim))
    return np.sum(
        [_contacts(one[1:][one[1:] != one[:-1]], one[:-1][one[1:] != one[:-1]], count) for one in along], axis=0
    )


def _variograms(
    points: np.ndarray, classes: np.ndarray, moved: np.ndarray, count: int, generator: np.random.Generator
) -> list[IndicatorVariograms]:
    """In plan, and in 3D down the holes. `moved` `(realizations, moves, samples)` has the realizations' classes."""
    found, tree = [], build_tree(points)
    heads = generator.integers(len(points), size=_PAIRS)
    close = tree.query(points[heads[: _PAIRS // 30]], min(31, len(points)))[1]  # random pairs are seldom close
    first = np.concatenate([heads, np.repeat(close[:, 0], close.shape[1])])
    second = np.concatenate([generator.integers(len(points), size=_PAIRS), close.ravel()])
    first, second = np.unique(np.sort([first, second], axis=0)[:, first != second], axis=1)
    offsets = points[first] - points[second]
    across, down = np.hypot(*offsets[:, :2].T), np.abs(offsets[:, 2:]).sum(axis=1)
    level = down <= 0.1 * np.ptp(points[:, 2:], axis=0).sum()
    for name, kept, lengths in (
        (tr("in plan"), level & (across > down), across),
        (tr("vertical"), across < down / 2, down),
    ):
        if np.count_nonzero(kept) < _LAGS:
            continue
        bins = (lengths * _LAGS / np.median(lengths[kept] if name == tr("in plan") else 2 * lengths[kept])).astype(int)
        kept = kept & (bins < _LAGS)
        pairs, bins = (first[kept], second[kept]), bins[kept]
        lags = np.bincount(bins, lengths[kept], _LAGS) / np.maximum(np.bincount(bins, minlength=_LAGS), 1)
        drawn = [_semivariances(one[:, pairs[0]], one[:, pairs[1]], bins, count) for one in moved]
        sampled = _semivariances(classes[pairs[0]], classes[pairs[1]], bins, count)
        found.append(IndicatorVariograms(name, lags[lags > 0], sampled[:, lags > 0], np.array(drawn)[..., lags > 0]))
    return found


def _semivariances(first: np.ndarray, second: np.ndarray, bins: np.ndarray, count: int) -> np.ndarray:
    """`(classes, lags)`; NaN where no pair has a class at both ends."""
    bins, known = np.broadcast_to(bins, first.shape), (first < count) & (second < count)
    differ = known & (first != second)
    ends = sum(
        np.bincount(end[differ].astype(np.int64) * _LAGS + bins[differ], minlength=count * _LAGS)
        for end in (first, second)
    )
    pairs = np.bincount(bins[known], minlength=_LAGS)
    return np.reshape(ends, (count, _LAGS)) / np.where(pairs > 0, 2 * pairs, np.nan)
