"""Kriging at points: from all samples through one factorization, or from the nearest if they are very many."""

from __future__ import annotations

import numpy as np

from ..base.feedback import Feedback
from ..base.linear import DualSystem
from ..base.parallel import ordered_map, slices
from ..data.search import build_tree
from ..variogram.covariance import Covariance
from ..variogram.model import Variogram
from .systems import draw_matrices

TWO_STEP_SAMPLES = 5000  # the most that one dense system takes
LOCAL_SAMPLES = 48


def krige_points(
    variogram: Variogram,
    coordinates: np.ndarray,
    values: np.ndarray,
    error_variances: np.ndarray,
    targets: np.ndarray,
    ordinary: bool,
    threads: int | None,
    feedback: Feedback,
) -> tuple[np.ndarray, np.ndarray]:
    """The kriging estimate and variance at `targets` `(m, d)`, about a mean of zero unless `ordinary`.

    All samples are used, up to as many as two-step conditioning takes; beyond, each target's nearest.
    A target at a sample's place shares its nugget.
    """
    covariance = Covariance.of(variogram, coordinates.shape[1])
    origin = coordinates.mean(axis=0)
    coordinates, targets = coordinates - origin, targets - origin
    tree = build_tree(coordinates @ covariance.search_metric)
    same_place = 1e-9 * float(np.ptp(tree.data, axis=0).max()) + 1e-15 * float(np.abs(origin).max())
    reach = covariance.reach + same_place

    def from_nearest(part: slice) -> tuple[np.ndarray, np.ndarray]:
        lengths, near = tree.query(targets[part] @ covariance.search_metric, LOCAL_SAMPLES)
        points = np.concatenate([coordinates[near], targets[part, None]], axis=1)
        matrices = covariance.among(points, variogram.nugget + np.pad(error_variances[near], ((0, 0), (0, 1))))
        shared = variogram.nugget * (lengths[:, 0] <= same_place)
        matrices[:, 0, -1] += shared
        matrices[:, -1, 0] += shared
        rows = draw_matrices(matrices, np.ones(points.shape[:2], dtype=bool), LOCAL_SAMPLES, ordinary)[:, 0]
        return np.sum(rows[:, :-1] * values[near], axis=1), rows[:, -1].astype(float) ** 2

    def from_all(part: slice) -> tuple[np.ndarray, np.ndarray]:
        scaled = targets[part] @ covariance.search_metric
        near = np.flatnonzero(
            np.all((tree.data >= scaled.min(axis=0) - reach) & (tree.data <= scaled.max(axis=0) + reach), axis=1)
        )
        right = covariance.between(targets[part], coordinates[near])
        lengths, nearest = tree.query(scaled, distance_upper_bound=2 * same_place)
        hits = np.flatnonzero(lengths <= same_place)
        right[hits, np.searchsorted(near, nearest[hits])] = variogram.sill
        return right @ coefficients[near, 0] + means.sum(), system.variances(variogram.sill, right, near, inverse)

    local = len(values) > TWO_STEP_SAMPLES
    if not local:
        matrix = covariance.among(coordinates, variogram.nugget + error_variances)
        system = DualSystem.of(matrix, np.ones((len(values), int(ordinary))), feedback)
        coefficients, means = system.solve(values[:, None])
        inverse = system.inverse()
    order = build_tree(targets).indices  # neighbouring targets together, so that few samples are within reach
    targets = targets[order]
    parts = slices(len(targets), 256 if local else 1024)
    estimate, variance = np.empty(len(targets)), np.empty(len(targets))
    for part, found in zip(parts, ordered_map(from_nearest if local else from_all, parts, threads)):
        estimate[order[part]], variance[order[part]] = found
        feedback.progress(part.stop / len(targets))
    return estimate, variance
