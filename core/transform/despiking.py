"""Ordering samples that share a value, such as zeros or a detection limit."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import ndtr, ndtri

from ..base.feedback import Feedback
from .normal_scores import NormalScores, spread_ties

_NEIGHBOURS = (1, 3, 8, 20)
_SWEEPS = 40


def despike(
    table: NormalScores, coordinates: np.ndarray, values: np.ndarray, weights: np.ndarray, feedback: Feedback
) -> np.ndarray:
    """The samples' normal scores, with ties ordered as their surroundings suggest.

    Ordering ties by the local mean alone makes the scores too smooth, and ordering them at random
    adds a false nugget; either would mislead the variogram. So each tied score is redrawn many times
    from a regression on its neighbours' scores, within its tie's range. The draws have a fixed seed.
    """
    generator = np.random.default_rng(0)
    scores = spread_ties(table, values, weights, generator.random(len(values)))
    low, high = map(ndtri, table.interval(values))
    tied = np.flatnonzero(high > low)
    rings = [count for count in _NEIGHBOURS if 4 * count < len(values)]
    if not len(tied) or not rings:
        return scores
    near = cKDTree(coordinates).query(coordinates, rings[-1] + 1)[1][:, 1:]
    for _ in range(_SWEEPS if len(values) < 20_000 else _SWEEPS // 4):
        feedback.check()
        totals = np.cumsum(scores[near], axis=1)[:, np.array(rings) - 1]
        predictors = np.column_stack([np.ones(len(scores)), totals / rings])
        expected = predictors @ np.linalg.lstsq(predictors, scores, rcond=None)[0]
        spread = max(float(np.std(scores - expected)), 1e-3)
        # Neighbours redrawn at the same moment would ignore each other, so only some move each time.
        moving = tied[generator.random(len(tied)) < 0.4]
        limits = (ndtr((bound[moving] - expected[moving]) / spread) for bound in (low, high))
        scores[moving] = expected[moving] + spread * ndtri(np.clip(generator.uniform(*limits), 1e-12, 1 - 1e-12))
        scores = spread_ties(table, values, weights, scores)
    return scores
