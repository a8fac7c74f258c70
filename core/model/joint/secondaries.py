"""Secondary rasters: standardizing them, merging them, and doing without them where they have gaps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Callable

import numpy as np
from scipy.ndimage import binary_erosion
from scipy.spatial import cKDTree
from scipy.special import ndtr

from ...base.errors import InputError
from ...base.language import tr
from ...base.parallel import slices
from ...data.grid import Grid
from ...transform.analytic import Analytic
from ...transform.normal_scores import NormalScores
from ...variogram.fitting.automatic import FEWEST_SAMPLES
from ..surface import Surface
from ..variable import Variable
from .regression import covered_share, regress

_TABLE_VALUES = 20_000
_LONGEST_TAIL = 4.0  # standard deviations, about as far as normal scores reach
_PAIRS = 300  # of cells, to estimate how much a raster changes over an offset
_MOST_DOUBT = 0.5  # of the raster's variance, in a value that a sample borrows


def standardized(
    surface: Surface, population: np.ndarray, main: Variable, rows: np.ndarray, name: str
) -> tuple[Surface, np.ndarray]:
    """The raster and some of its `population`, with a mean of 0 and a variance of 1 over the main variable's area.

    That variable's samples are the surface's `rows`.
    """
    linear = isinstance(main.transform, Analytic) and not main.transform.logarithm
    linear = linear or (main.inferred and _relates_linearly(surface.samples[rows], population, main, name))
    own = _standardizer(population, linear, name)
    widen = _to_whole_area(own(surface.samples[rows]), main, linear)
    return surface.map(lambda part: widen(own(part))), widen(own(population[:: 1 + len(population) // _TABLE_VALUES]))


def _relates_linearly(at_samples: np.ndarray, population: np.ndarray, main: Variable, name: str) -> bool:
    """Whether the raster's own values explain the differences between neighbouring samples better than its scores.

    An inferred transform does not need a Gaussian secondary. One with long tails would extrapolate, though.
    """
    options = [_standardizer(population, linear, name) for linear in (True, False)]
    if not np.isfinite(at_samples).all() or np.nanmax(np.abs(options[0](population))) > _LONGEST_TAIL:
        return False
    near = cKDTree(main.samples.coordinates).query(main.samples.coordinates, 5)[1]
    scores, *rasters = (one - one[near].mean(axis=1) for one in (main.scores, *(own(at_samples) for own in options)))
    plain, ranked = ((one @ scores) ** 2 / max(one @ one, 1e-300) for one in rasters)
    return bool(plain > ranked)


def _standardizer(population: np.ndarray, linear: bool, name: str) -> Callable[[np.ndarray], np.ndarray]:
    """To normal scores within `population`, or if `linear` only to a mean of 0 and a variance of 1."""
    ordered = np.sort(population[np.isfinite(population)]).astype(float)
    if not len(ordered) or ordered[0] == ordered[-1]:
        raise InputError(
            tr("The secondary raster '{name}' is constant over the grid. Choose another.").format(name=name)
        )
    if linear:
        return lambda values: (values - ordered.mean()) / ordered.std()
    some = ordered[np.linspace(0, len(ordered) - 1, min(len(ordered), _TABLE_VALUES)).round().astype(int)]
    scores = NormalScores.of(some, np.ones(len(some)), (some[0], some[-1])).forward(some)
    return lambda values: np.interp(values, some, (scores - scores.mean()) / scores.std())


def _to_whole_area(at_samples: np.ndarray, main: Variable, linear: bool) -> Callable[[np.ndarray], np.ndarray]:
    """From a raster standardized where it has values to one standardized over all the main variable's samples.

    If it covers only the rich half of a site, its lowest values are middling ones. Given a sample's score y,
    the raster's is about ρy, so the samples show which part of its whole distribution it covers.
    """
    covered = np.isfinite(at_samples)
    if covered.all() or covered.sum() < FEWEST_SAMPLES or np.ptp(main.scores[covered]) == 0:
        return np.asarray
    found = regress(at_samples[:, None], main)
    rest = float(np.clip(covered_share(found, main), 0.01, 1))
    centres = (main.scores - np.average(main.scores, weights=main.weights)) / np.sqrt(main.variance)
    centres *= np.copysign(np.sqrt(1 - rest), found.correlation)
    if linear:
        mean = np.average(centres[covered], weights=main.weights[covered])
        spread = np.sqrt(np.average((centres[covered] - mean) ** 2, weights=main.weights[covered]) + rest)
        return lambda values: mean + spread * values
    scores, thinned = np.linspace(-5, 5, 201), slice(None, None, 1 + len(centres) // 2000)
    below = ndtr((scores[:, None] - centres[thinned]) / np.sqrt(rest))
    # Both distributions get a thin share of broad tails, so that they rise everywhere.
    everywhere, where_covered = (
        0.99 * below @ weights[thinned] / max(weights[thinned].sum(), 1e-300) + 0.01 * ndtr(scores)
        for weights in (main.weights, main.weights * covered)
    )
    return lambda values: np.interp(np.interp(values, scores, everywhere), where_covered, scores)


def merged(secondaries: Sequence[Surface], populations: Sequence[np.ndarray], variable: Variable) -> Surface:
    """The standardized combination of the rasters that best predicts `variable`; NaN where all lack data."""
    if len(secondaries) == 1:
        return secondaries[0]
    nodes, samples, targets = (
        np.column_stack([getattr(surface, part) for surface in secondaries]) for part in ("nodes", "samples", "targets")
    )
    area = np.column_stack(populations) if len(set(map(len, populations))) == 1 else nodes.copy()
    covariance = np.nan_to_num(area).T @ np.nan_to_num(area) / np.isfinite(area).any(axis=1).sum()
    nodes, samples, targets, area = (_complete(part, covariance) for part in (nodes, samples, targets, area))
    slopes = regress(samples, variable).slopes if len(samples) else np.ones(len(secondaries))
    # It points the way of the first raster, so that a correlation has the sign that it would have with that one.
    spread = max(float(np.sqrt(np.nanmean((area @ slopes) ** 2))), 1e-30)
    slopes = slopes / (spread if covariance[0] @ slopes >= 0 else -spread)
    return Surface(nodes @ slopes.astype(np.float32), samples @ slopes, targets @ slopes)


def _complete(values: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """Fill the gaps of rows that have some values, by regression on those."""
    missing = np.isnan(values)
    partial = np.flatnonzero(missing.any(axis=1) & ~missing.all(axis=1))
    if len(partial):
        patterns, which = np.unique(missing[partial], axis=0, return_inverse=True)
        for index, gaps in enumerate(patterns):
            rows = partial[which.ravel() == index]
            slopes = np.linalg.lstsq(covariance[np.ix_(~gaps, ~gaps)], covariance[np.ix_(~gaps, gaps)], rcond=1e-6)[0]
            values[np.ix_(rows, gaps)] = values[np.ix_(rows, ~gaps)] @ slopes
    return values


def borrowed(secondary: Surface, coordinates: np.ndarray, box: Grid) -> tuple[Surface, np.ndarray]:
    """The raster, where samples in its gaps take the nearest cell's value; and the variance of each one's error.

    That variance is how much the raster differs between cells as far apart. A sample too far off stays NaN.
    """
    values, doubts = secondary.samples.copy(), np.zeros(len(coordinates))
    missing, known = np.flatnonzero(np.isnan(values)), np.isfinite(secondary.nodes)
    if not len(missing):
        return secondary, doubts
    edge = np.flatnonzero(known & ~binary_erosion(known.reshape(box.shape)).ravel())
    donors = edge[cKDTree(box.coordinates(edge)).query(coordinates[missing])[1]]
    heads = np.random.default_rng(0).choice(np.flatnonzero(known), _PAIRS)
    for part in slices(len(missing), 1000):
        offsets = coordinates[missing[part]] - box.coordinates(donors[part])
        tails = box.locate((box.coordinates(heads) + offsets[:, None]).reshape(-1, box.dimensions)).reshape(-1, _PAIRS)
        paired = (tails >= 0) & known[tails]
        squares = np.where(paired, secondary.nodes[tails] - secondary.nodes[heads], 0) ** 2
        # One more pair, as if independent, keeps an offset without pairs from looking exact.
        doubts[missing[part]] = (squares.sum(axis=1) + 2) / (paired.sum(axis=1) + 1)
    values[missing] = np.where(doubts[missing] <= _MOST_DOUBT, secondary.nodes[donors], np.nan)
    # In a small hole, a sample is kept however rough the raster: it takes the regression on the nearest cell.
    steps = np.linalg.norm((coordinates[missing] - box.coordinates(donors)) / box.steps, axis=1)
    rough = (doubts[missing] > _MOST_DOUBT) & (steps <= 2)
    likeness = np.maximum(1 - doubts[missing[rough]] / 2, 0)
    values[missing[rough]], doubts[missing[rough]] = likeness * secondary.nodes[donors[rough]], 1 - likeness**2
    return replace(secondary, samples=values), doubts
