"""Kriging from all samples at once, in its dual form: one factorization serves every target."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve
from scipy.linalg.lapack import dpotri

from ..feedback import Feedback
from ..parallel import ordered_map, slices
from ..plan.design import TWO_STEP_SAMPLES
from ..plan.search import build_tree
from ..plan.systems import cholesky, draw_matrices
from ..variogram.covariance import Covariance
from ..variogram.model import Variogram

LOCAL_SAMPLES = 48


@dataclass(frozen=True, eq=False)
class DualSystem:
    """The samples' covariance matrix, factored, with a column of `drift` for each unknown mean."""

    factor: np.ndarray
    drift: np.ndarray  # (samples, unknown means)
    solved_drift: np.ndarray
    mean_covariance: np.ndarray  # of the estimates of the means

    @classmethod
    def of(cls, matrix: np.ndarray, drift: np.ndarray, feedback: Feedback | None = None) -> DualSystem:
        factor = cholesky(matrix, feedback)
        solved = cho_solve((factor.T, False), drift, check_finite=False) if drift.size else drift
        return cls(factor, drift, solved, np.linalg.inv(drift.T @ solved) if drift.size else np.zeros((0, 0)))

    @property
    def precision_needed(self) -> type:
        """Float32, unless near-redundant samples make the coefficients so large that they would cancel badly."""
        pivots = np.diag(self.factor) ** 2
        return np.float32 if pivots.min() > 2e-3 * pivots.max() else np.float64

    def solve(self, right: np.ndarray, right_drift: np.ndarray | float = 0.0) -> tuple[np.ndarray, np.ndarray]:
        """The solution of `[[C, F], [F', 0]] @ [a, b] = [right, right_drift]`, for `right` `(samples, columns)`.

        Given the data, the estimate at a target is `covariances @ a + b`. Given a target's
        covariances and 1, `a` holds its kriging weights.
        """
        solved = cho_solve((self.factor.T, False), right, check_finite=False)
        means = self.mean_covariance @ (self.drift.T @ solved - right_drift)
        return solved - self.solved_drift @ means, means

    def inverse(self) -> np.ndarray:
        """The inverse of the covariance matrix."""
        upper = np.triu(dpotri(self.factor.T)[0])
        return upper + np.triu(upper, 1).T

    def leave_one_out(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The estimate of each sample from all the others, and its variance (Dubrule, 1983)."""
        precision = np.diag(self.inverse()) - np.sum(
            self.solved_drift @ self.mean_covariance * self.solved_drift, axis=1
        )
        return values - self.solve(values[:, None])[0][:, 0] / precision, 1 / precision

    def variances(self, sill: float, covariances: np.ndarray, near: np.ndarray, inverse: np.ndarray) -> np.ndarray:
        """The kriging variance of targets whose `covariances` `(targets, near)` with all other samples are zero."""
        remainder = 1 - covariances @ self.solved_drift[near]
        explained = np.einsum("ij,ij->i", covariances @ inverse[np.ix_(near, near)], covariances)
        return np.maximum(sill - explained + np.sum(remainder @ self.mean_covariance * remainder, axis=1), 0)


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
