"""Despiking: giving an order to samples that share a value, such as zeros or a detection limit.

Such a *tie* covers a whole range of normal scores, and each of its samples needs a score of its own in that range.
"""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import ndtr, ndtri

from ..base.feedback import Feedback
from .normal_scores import NormalScores, spread_ties

# All of these numbers are judgements.
_NEIGHBOURHOOD_SIZES = (1, 3, 8, 20)  # the means of so many nearest samples predict a score
_SAMPLES_PER_NEIGHBOUR = 4  # a neighbourhood is used only if the samples are over so many times its size
_SWEEPS = 40  # rounds of redrawing
_MANY_SAMPLES = 20_000  # from so many, there are fewer rounds, to save time
_SWEEPS_OF_MANY = 10
_REDRAWN_SHARE = 0.4  # of the tied samples, in each round
_LEAST_STD = 1e-3  # of a score about its regression


def despike(
    table: NormalScores, coordinates: np.ndarray, values: np.ndarray, weights: np.ndarray, feedback: Feedback
) -> np.ndarray:
    """Return the normal scores of the samples under `table`, with ties ordered as their surroundings suggest.

    Ordering ties by the local mean alone makes the scores too smooth, and ordering them at random
    adds a false nugget; either would mislead the variogram. So each tied score is redrawn many times
    from a regression on its neighbours' scores, within its tie's range. The draws have a fixed seed.
    `weights` are the declustering weights, by which the samples of a tie share its range of probabilities.
    """
    count = len(values)
    generator = np.random.default_rng(0)
    scores = spread_ties(table, values, weights, generator.random(count))  # the last argument orders each tie
    low, high = map(ndtri, table.interval(values))  # the ends of each value's range of scores
    tied = np.flatnonzero(high > low)
    sizes = [size for size in _NEIGHBOURHOOD_SIZES if _SAMPLES_PER_NEIGHBOUR * size < count]
    if not len(tied) or not sizes:
        return scores

    neighbours = cKDTree(coordinates).query(coordinates, sizes[-1] + 1)[1][:, 1:]  # the nearest is the sample itself
    sweeps = _SWEEPS if count < _MANY_SAMPLES else _SWEEPS_OF_MANY
    for _ in range(sweeps):
        feedback.check()
        neighbourhood_sums = np.cumsum(scores[neighbours], axis=1)[:, np.array(sizes) - 1]
        predictors = np.column_stack([np.ones(count), neighbourhood_sums / sizes])
        expected = predictors @ np.linalg.lstsq(predictors, scores, rcond=None)[0]
        std = max(float(np.std(scores - expected)), _LEAST_STD)

        # Neighbours redrawn at the same moment would ignore each other, so only some move each time.
        moving = tied[generator.random(len(tied)) < _REDRAWN_SHARE]
        chance_below_low = ndtr((low[moving] - expected[moving]) / std)
        chance_below_high = ndtr((high[moving] - expected[moving]) / std)
        probabilities = generator.uniform(chance_below_low, chance_below_high)
        scores[moving] = expected[moving] + std * ndtri(np.clip(probabilities, 1e-12, 1 - 1e-12))

        # Only the order of the draws is kept, so that the scores stay standard normal.
        scores = spread_ties(table, values, weights, scores)
    return scores
