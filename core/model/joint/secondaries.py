"""Secondary rasters: standardizing them, merging them, and filling in for them at samples in their gaps.

Cosimulation relates a variable's *scores* (its transformed values) to a secondary with a mean of 0 and a variance of 1.
The user's rasters come in any unit, may be several, and may have gaps. Each is held as a `Surface`: its values at the
grid's nodes, at the samples, and at any targets of a validation, with NaN for gaps. Its *population* is its values
over the area that it is standardized on.
"""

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
from .regression import regress, unexplained_share

# All the numbers here are judgements.
_MOST_POPULATION = 20_000  # values that stand for a raster's histogram
_LONGEST_TAIL = 4.0  # standard deviations, about as far as normal scores reach
_LOCAL_SAMPLES = 5  # a sample and its nearest, from whose mean it differs

# For a raster that covers only some of the samples:
_LEAST_UNEXPLAINED = 0.01  # of its variance, given a sample's score
_TABULATED_SCORES = np.linspace(-5, 5, 201)  # at which its distributions are computed
_MOST_MIXED_SAMPLES = 2000  # that make up those distributions
_BROAD_SHARE = 0.01  # of a standard normal in each, so that it rises everywhere

_COLLINEAR = 1e-6  # of the largest singular value; weaker combinations of rasters do not fill another's gaps

# For a sample in a gap, which borrows the value of a cell:
_PAIRS = 300  # of cells, to estimate how much the raster changes over an offset
_SAMPLES_AT_ONCE = 1000  # which bounds the memory of their pairs
_MOST_BORROWING_ERROR = 0.5  # of the raster's variance
_SMALL_GAP = 2  # cells, within which it borrows however large that error is

Rescaling = Callable[[np.ndarray], np.ndarray]
"""A function that puts a raster's values on another scale, and keeps NaN."""


def standardize_raster(
    raster: Surface, population: np.ndarray, main: Variable, main_rows: np.ndarray, name: str
) -> tuple[Surface, np.ndarray]:
    """Return the raster, and a selection of its `population`, with a mean of 0 and a variance of 1.

    Those hold over the area of the `main` variable, whose samples are the `main_rows` of `raster.samples`. The raster
    becomes normal scores. It is only shifted and scaled if the variable is not transformed either, or if that suits an
    inferred transform better. Raises `InputError`, with the raster's `name`, if it is constant.
    """
    at_samples = raster.samples[main_rows]
    linear = isinstance(main.transform, Analytic) and not main.transform.logarithm  # that is the identity
    if not linear and main.inferred:
        linear = _relates_linearly(at_samples, population, main, name)
    standardize = _standardizer(population, linear, name)
    to_whole_area = _whole_area_rescaling(standardize(at_samples), main, linear)

    def rescale(values: np.ndarray) -> np.ndarray:
        return to_whole_area(standardize(values))

    stride = 1 + len(population) // _MOST_POPULATION
    return raster.map(rescale), rescale(population[::stride])


def _relates_linearly(at_samples: np.ndarray, population: np.ndarray, main: Variable, name: str) -> bool:
    """Return whether the raster's own values explain the `main` variable better than the raster's normal scores do.

    An inferred transform does not need a Gaussian secondary. The two are judged by the differences between neighbouring
    samples, since those are what the secondary adds to kriging. The answer is no if the raster has a gap `at_samples`,
    or has long tails, which would extrapolate.
    """
    to_linear = _standardizer(population, True, name)
    to_normal_scores = _standardizer(population, False, name)
    if not np.isfinite(at_samples).all() or np.nanmax(np.abs(to_linear(population))) > _LONGEST_TAIL:
        return False
    _, neighbours = cKDTree(main.samples.coordinates).query(main.samples.coordinates, _LOCAL_SAMPLES)
    score_differences = main.scores - main.scores[neighbours].mean(axis=1)

    def explained_squares(predictor: np.ndarray) -> float:
        """Return the sum of squares that a regression of the scores' differences on the predictor's explains."""
        differences = predictor - predictor[neighbours].mean(axis=1)
        return (differences @ score_differences) ** 2 / max(differences @ differences, 1e-300)

    return bool(explained_squares(to_linear(at_samples)) > explained_squares(to_normal_scores(at_samples)))


def _standardizer(population: np.ndarray, linear: bool, name: str) -> Rescaling:
    """Return the function that gives the `population` a mean of 0 and a variance of 1.

    It gives normal scores, or if `linear` only shifts and scales. Raises `InputError`, with the raster's `name`, if the
    population is constant or all NaN.
    """
    sorted_values = np.sort(population[np.isfinite(population)]).astype(float)
    if not len(sorted_values) or sorted_values[0] == sorted_values[-1]:
        text = tr("The secondary raster '{name}' is constant over the grid. Choose another.")
        raise InputError(text.format(name=name))
    if linear:
        mean, std = sorted_values.mean(), sorted_values.std()
        return lambda values: (values - mean) / std

    ranks = np.linspace(0, len(sorted_values) - 1, min(len(sorted_values), _MOST_POPULATION))
    quantiles = sorted_values[ranks.round().astype(int)]
    # The table is made of these values, with equal weights, and its tails end at the outermost ones.
    scores = NormalScores.of(quantiles, np.ones(len(quantiles)), (quantiles[0], quantiles[-1])).forward(quantiles)
    scores = (scores - scores.mean()) / scores.std()  # tied values share a score, which would lower the variance
    return lambda values: np.interp(values, quantiles, scores)


def _whole_area_rescaling(at_samples: np.ndarray, main: Variable, linear: bool) -> Rescaling:
    """Return the function from a raster standardized where it has values to one standardized over all `main` samples.

    If a raster covers only the rich half of a site, its lowest values are middling ones. Given a sample's standardized
    score y, the raster's is normal, with the mean ρy and the variance 1 - ρ². The mixture of those over the covered
    samples shows which part of its whole distribution the raster holds. If `linear`, the raster takes that mixture's
    mean and variance, and otherwise its quantiles.

    `at_samples` is the raster as standardized so far, with NaN at the samples that it does not cover. The function
    changes nothing if it covers all of them, or too few to tell.
    """
    is_covered = np.isfinite(at_samples)
    if is_covered.all() or is_covered.sum() < FEWEST_SAMPLES or np.ptp(main.scores[is_covered]) == 0:
        return np.asarray
    regression = regress(at_samples[:, None], main)
    residual_variance = float(np.clip(unexplained_share(regression, main), _LEAST_UNEXPLAINED, 1))
    correlation = np.copysign(np.sqrt(1 - residual_variance), regression.correlation)
    expected = (main.scores - np.average(main.scores, weights=main.weights)) / np.sqrt(main.variance)
    expected *= correlation

    if linear:
        covered_weights = main.weights[is_covered]
        mean = np.average(expected[is_covered], weights=covered_weights)
        variance_of_expected = np.average((expected[is_covered] - mean) ** 2, weights=covered_weights)
        std = np.sqrt(variance_of_expected + residual_variance)
        return lambda values: mean + std * values

    scores = _TABULATED_SCORES
    thinned = slice(None, None, 1 + len(expected) // _MOST_MIXED_SAMPLES)
    chances_below = ndtr((scores[:, None] - expected[thinned]) / np.sqrt(residual_variance))  # (scores, samples)

    def mixture(weights: np.ndarray) -> np.ndarray:
        """Return the raster's cumulative distribution at the `scores`, over the samples with these `weights`."""
        of_samples = (1 - _BROAD_SHARE) * chances_below @ weights[thinned] / max(weights[thinned].sum(), 1e-300)
        return of_samples + _BROAD_SHARE * ndtr(scores)

    everywhere = mixture(main.weights)
    where_covered = mixture(main.weights * is_covered)
    # A value's probability within the raster is read off the first, and its quantile off the second.
    return lambda values: np.interp(np.interp(values, scores, everywhere), where_covered, scores)


def merge_rasters(rasters: Sequence[Surface], populations: Sequence[np.ndarray], variable: Variable) -> Surface:
    """Return the linear combination of the standardized `rasters` that best predicts `variable`, with a variance of 1.

    Their `samples` must be at that variable's samples; without samples they count equally. A gap in one raster is first
    filled from the others, so the result is NaN only where all lack data. One raster is returned as it is.
    """
    if len(rasters) == 1:
        return rasters[0]
    at_nodes = np.column_stack([raster.nodes for raster in rasters])
    at_samples = np.column_stack([raster.samples for raster in rasters])
    at_targets = np.column_stack([raster.targets for raster in rasters])
    # Populations of different lengths are not of the same cells, so they cannot show how the rasters covary.
    are_aligned = len({len(population) for population in populations}) == 1
    over_area = np.column_stack(populations) if are_aligned else at_nodes.copy()
    covered_count = np.isfinite(over_area).any(axis=1).sum()
    covariance = np.nan_to_num(over_area).T @ np.nan_to_num(over_area) / covered_count
    for table in (at_nodes, at_samples, at_targets, over_area):
        _fill_gaps(table, covariance)

    slopes = regress(at_samples, variable).slopes if len(at_samples) else np.ones(len(rasters))
    std = max(float(np.sqrt(np.nanmean((over_area @ slopes) ** 2))), 1e-30)
    # It points the way of the first raster, so that a correlation has the sign that it would have with that one.
    follows_first = covariance[0] @ slopes >= 0
    slopes = slopes / (std if follows_first else -std)
    return Surface(nodes=at_nodes @ slopes.astype(np.float32), samples=at_samples @ slopes, targets=at_targets @ slopes)


def _fill_gaps(table: np.ndarray, covariance: np.ndarray) -> None:
    """Replace each NaN in `table` `(places, rasters)` by its regression on the other values of its row, in place.

    `covariance` is that between the rasters, whose means are 0. A row without any value stays NaN.
    """
    is_missing = np.isnan(table)
    partial_rows = np.flatnonzero(is_missing.any(axis=1) & ~is_missing.all(axis=1))
    if not len(partial_rows):
        return
    # Rows that lack the same rasters share one regression.
    patterns, pattern_of_row = np.unique(is_missing[partial_rows], axis=0, return_inverse=True)
    for number, lacking in enumerate(patterns):
        rows = partial_rows[pattern_of_row.ravel() == number]
        present = ~lacking
        among_present = covariance[np.ix_(present, present)]
        slopes = np.linalg.lstsq(among_present, covariance[np.ix_(present, lacking)], rcond=_COLLINEAR)[0]
        table[np.ix_(rows, lacking)] = table[np.ix_(rows, present)] @ slopes


def borrow_from_nearest_cells(raster: Surface, coordinates: np.ndarray, box: Grid) -> tuple[Surface, np.ndarray]:
    """Return the standardized raster with values at the samples in its gaps, and the variance of each sample's error.

    Such a sample takes the value of the nearest cell that has one, its *donor*. The error's variance is the mean
    squared difference between cells that are as far apart, and is 0 for a sample that needs no donor. A sample with too
    large an error stays NaN. `coordinates` are those of the samples, and `box` is the grid of the raster's nodes.
    """
    errors = np.zeros(len(coordinates))
    borrowers = np.flatnonzero(np.isnan(raster.samples))
    if not len(borrowers):
        return raster, errors
    has_value = np.isfinite(raster.nodes)
    edge_nodes = np.flatnonzero(has_value & ~binary_erosion(has_value.reshape(box.shape)).ravel())
    _, nearest_on_edge = cKDTree(box.coordinates(edge_nodes)).query(coordinates[borrowers])
    donors = edge_nodes[nearest_on_edge]
    offsets = coordinates[borrowers] - box.coordinates(donors)
    errors[borrowers] = _mean_squared_differences(raster.nodes, has_value, offsets, box)
    values = raster.samples.copy()
    values[borrowers] = np.where(errors[borrowers] <= _MOST_BORROWING_ERROR, raster.nodes[donors], np.nan)

    # In a small gap, a sample is kept however rough the raster is. It takes the regression on its donor, whose
    # correlation is 1 less half the mean squared difference.
    cells_to_donor = np.linalg.norm(offsets / box.steps, axis=1)
    is_regressed = (errors[borrowers] > _MOST_BORROWING_ERROR) & (cells_to_donor <= _SMALL_GAP)
    regressed_samples = borrowers[is_regressed]
    correlation = np.maximum(1 - errors[regressed_samples] / 2, 0)
    values[regressed_samples] = correlation * raster.nodes[donors[is_regressed]]
    errors[regressed_samples] = 1 - correlation**2
    return replace(raster, samples=values), errors


def _mean_squared_differences(values: np.ndarray, has_value: np.ndarray, offsets: np.ndarray, box: Grid) -> np.ndarray:
    """Estimate how much a standardized raster differs, squared, between cells that lie each of the `offsets` apart.

    `values` and `has_value` are `(nodes,)`, and `offsets` is `(n, dimensions)` in map units. Each pair starts at one of
    a fixed random selection of cells.
    """
    starts = np.random.default_rng(0).choice(np.flatnonzero(has_value), _PAIRS)
    mean_squares = np.empty(len(offsets))
    for chunk in slices(len(offsets), _SAMPLES_AT_ONCE):
        end_points = box.coordinates(starts) + offsets[chunk, None]
        ends = box.locate(end_points.reshape(-1, box.dimensions)).reshape(-1, _PAIRS)
        is_pair = (ends >= 0) & has_value[ends]
        squares = np.where(is_pair, values[ends] - values[starts], 0) ** 2
        # One more pair, of independent values with a squared difference of 2, keeps an offset without pairs from
        # looking exact.
        mean_squares[chunk] = (squares.sum(axis=1) + 2) / (is_pair.sum(axis=1) + 1)
    return mean_squares
