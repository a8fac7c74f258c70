"""The thresholds and the trend that give the classes their proportions.

A standard normal field is cut at thresholds, the *edges*, into intervals, and each interval stands for a *group* of
classes. The edges must give each group its share of the ground. Where those shares follow a trend, the trend is added
to the field before the cut. Edges and trend are fitted together by ordinal probit regression, which takes the samples
as independent.
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtri

from ...base.normal import interval_terms

# All of these are judgements.
_SLOPE_SPREAD = 2.0  # the prior standard deviation of each slope, which keeps it finite where a trend parts the groups
_LEAST_WEIGHT = 0.1  # of a group, in samples, so that its two edges never meet
_WIDE_BOUNDS = (-40, 40)  # of the first edge and of each slope; they only keep the search from straying
_LOG_GAP_BOUNDS = (-8, 4)  # of the logarithm of the gap between two edges, likewise


def fit_thresholds(groups: np.ndarray, design: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the edges `(groups + 1,)`, which rise from -∞ to ∞, and the slopes `(k,)` of the trend.

    `groups` numbers each sample's group from 0, `design` `(samples, k)` holds the regressors without a constant, and
    `weights` are declustering weights. With t = design @ slopes, a sample is in group g with the probability

        Φ(edges[g + 1] - t) - Φ(edges[g] - t)

    The result maximizes the weighted likelihood, times a normal prior on the slopes. Without regressors, the edges are
    simply the normal quantiles of the groups' cumulative shares.
    """
    weights = weights / weights.mean()
    edge_count = int(groups.max())  # of the finite edges
    slope_count = design.shape[1]

    # The search moves a vector of the first edge, the logarithms of the gaps to the next ones, and the slopes.
    # That keeps the edges in order.
    def edges_of(vector: np.ndarray) -> np.ndarray:
        finite_edges = np.cumsum([vector[0], *np.exp(vector[1:edge_count])])
        return np.concatenate([[-np.inf], finite_edges, [np.inf]])

    def loss_and_gradient(vector: np.ndarray) -> tuple[float, np.ndarray]:
        """Return minus the logarithm of the posterior, for each sample, and its derivatives by the `vector`."""
        edges = edges_of(vector)
        slopes = vector[edge_count:]
        trend = np.einsum("ij,j->i", design, slopes)
        # The ratios are the normal density at each end of a sample's interval, over the interval's probability.
        log_chances, low_ratios, high_ratios = interval_terms(edges[groups] - trend, edges[groups + 1] - trend)
        loss = -np.sum(weights * log_chances) + slopes @ slopes / (2 * _SLOPE_SPREAD**2)

        by_edge = np.bincount(groups, weights * low_ratios)[1:] - np.bincount(groups, weights * high_ratios)[:-1]
        # The first edge, and each gap, moves all edges after it.
        by_gap = np.cumsum(by_edge[::-1])[::-1] * np.exp([0, *vector[1:edge_count]])
        by_slope = np.einsum("i,ij->j", weights * (high_ratios - low_ratios), design) + slopes / _SLOPE_SPREAD**2
        return loss / len(groups), np.concatenate([by_gap, by_slope]) / len(groups)

    group_weights = np.maximum(np.bincount(groups, weights), _LEAST_WEIGHT)
    edges_without_trend = ndtri(np.cumsum(group_weights)[:-1] / group_weights.sum())
    best = np.concatenate([edges_without_trend[:1], np.log(np.diff(edges_without_trend)), np.zeros(slope_count)])
    if design.size:
        bounds = [_WIDE_BOUNDS] + [_LOG_GAP_BOUNDS] * (edge_count - 1) + [_WIDE_BOUNDS] * slope_count
        best = minimize(loss_and_gradient, best, jac=True, method="L-BFGS-B", bounds=bounds).x
    return edges_of(best), best[edge_count:]
