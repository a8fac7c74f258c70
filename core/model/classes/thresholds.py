"""The thresholds and the trend that give the classes their proportions: an ordinal probit regression."""

from __future__ import annotations

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtri

from ...base.normal import interval_terms

_SLOPE_SPREAD = 2.0  # of the prior of each slope, which keeps it finite where a trend parts the classes cleanly


def fit_thresholds(groups: np.ndarray, design: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Edges from -∞ to ∞, and slopes: a sample is in group g if `design @ slopes` + noise lies above edge g."""
    weights, count = weights / weights.mean(), int(groups.max())
    shares = np.maximum(np.bincount(groups, weights), 0.1)
    inner = ndtri(np.cumsum(shares)[:-1] / shares.sum())

    def edges_of(point: np.ndarray) -> np.ndarray:
        """The first edge, and then the logarithms of the gaps."""
        return np.concatenate([[-np.inf], np.cumsum([point[0], *np.exp(point[1:count])]), [np.inf]])

    def loss(point: np.ndarray) -> tuple[float, np.ndarray]:
        edges, slopes = edges_of(point), point[count:]
        trend = np.einsum("ij,j->i", design, slopes)
        mass, at_low, at_high = interval_terms(edges[groups] - trend, edges[groups + 1] - trend)
        by_edge = np.bincount(groups, weights * at_low)[1:] - np.bincount(groups, weights * at_high)[:-1]
        by_gap = np.cumsum(by_edge[::-1])[::-1] * np.exp([0, *point[1:count]])
        by_slope = np.einsum("i,ij->j", weights * (at_high - at_low), design) + slopes / _SLOPE_SPREAD**2
        value = -np.sum(weights * mass) + slopes @ slopes / (2 * _SLOPE_SPREAD**2)
        return value / len(groups), np.concatenate([by_gap, by_slope]) / len(groups)

    point = np.concatenate([inner[:1], np.log(np.diff(inner)), np.zeros(design.shape[1])])
    if design.size:
        bounds = [(-40, 40), *[(-8, 4)] * (count - 1), *[(-40, 40)] * design.shape[1]]
        point = minimize(loss, point, jac=True, method="L-BFGS-B", bounds=bounds).x
    return edges_of(point), point[count:]
