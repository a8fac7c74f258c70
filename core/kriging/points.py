"""Kriging at points: from all samples through one factorization, or from the nearest if they are very many."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..base.blas import product
from ..base.feedback import Feedback
from ..base.linear import DualSystem
from ..base.parallel import ordered_map, slices
from ..data.search import Search, build_tree, nearest
from ..data.sites import Sites
from ..variogram.covariance import Covariance
from ..variogram.model import Variogram
from .systems import draw_matrices

TWO_STEP_SAMPLES = 5000  # the most that one dense system takes
LOCAL_SAMPLES = 48

Warps = Callable[[np.ndarray], np.ndarray]
"""From the numbers `(n,)` of targets to the matrices `(n, d, d)` that turn offsets into each one's own frame."""


@dataclass(frozen=True, eq=False)
class PointKriging:
    """Kriging from `sites`, about a mean of zero unless `ordinary`.

    Values and estimates have a column for each set of values. A target at a site's place shares its
    nugget. All sites are used, unless they are very many or `warps` give each target its own anisotropy.
    """

    variogram: Variogram
    sites: Sites
    ordinary: bool
    threads: int | None
    warps: Warps | None = None

    @property
    def local(self) -> bool:
        """Whether each target takes only its nearest sites."""
        return len(self.sites) > TWO_STEP_SAMPLES or self.warps is not None

    def at(self, targets: np.ndarray, values: np.ndarray, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
        """The estimates `(targets, columns)` of `values` `(sites, columns)`, and their variance."""
        if not len(self.sites) or not len(targets):
            return np.zeros((len(targets), values.shape[1])), np.full(len(targets), self.variogram.sill)
        solve = self._from_nearest(targets, values, None) if self.local else self._from_all(targets, values, feedback)
        return self._in_parts(solve, targets, values.shape[1], feedback)

    def left_out(self, rows: np.ndarray, values: np.ndarray, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
        """As `at`, for the places of the sites `rows`, each from the other sites."""
        if self.local:
            targets = self.sites.coordinates[rows]
            return self._in_parts(self._from_nearest(targets, values, rows), targets, values.shape[1], feedback)
        estimates, variances = self._system(feedback).leave_one_out(values)
        return estimates[rows], np.maximum(variances - self.sites.error_variances, 0)[rows]

    @property
    def _covariance(self) -> Covariance:
        return Covariance.of(self.variogram, self.sites.coordinates.shape[1])

    def _system(self, feedback: Feedback) -> DualSystem:
        matrix = self._covariance.among(self.sites.coordinates, self.variogram.nugget + self.sites.error_variances)
        return DualSystem.of(matrix, np.ones((len(self.sites), int(self.ordinary))), feedback)

    def _scaled(self, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
        """The sites and the targets in the search metric, and the distance within which two are at one place."""
        origin, metric = self.sites.coordinates.mean(axis=0), self._covariance.search_metric
        sites = (self.sites.coordinates - origin) @ metric
        same_place = 1e-9 * float(np.ptp(sites, axis=0).max()) + 1e-15 * float(np.abs(origin).max())
        return sites, (targets - origin) @ metric, same_place

    def _in_parts(
        self, solve: _Solver, targets: np.ndarray, columns: int, feedback: Feedback
    ) -> tuple[np.ndarray, np.ndarray]:
        order = build_tree(targets).indices  # neighbouring targets together, so that few samples are within reach
        parts = [order[part] for part in slices(len(targets), 256 if self.local else 1024)]
        estimates, variances = np.empty((len(targets), columns)), np.empty(len(targets))
        for done, (part, found) in enumerate(zip(parts, ordered_map(solve, parts, self.threads)), 1):
            estimates[part], variances[part] = found
            feedback.progress(done / len(parts))
        return estimates, variances

    def _from_all(self, targets: np.ndarray, values: np.ndarray, feedback: Feedback) -> _Solver:
        covariance, system, sill = self._covariance, self._system(feedback), self.variogram.sill
        (coefficients, means), inverse = system.solve(values), system.inverse()
        sites, scaled, same_place = self._scaled(targets)
        tree, reach = build_tree(sites), covariance.reach + same_place

        def solve(part: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            low, high = scaled[part].min(axis=0) - reach, scaled[part].max(axis=0) + reach
            near = np.flatnonzero(np.all((sites >= low) & (sites <= high), axis=1))
            right = covariance.between(targets[part], self.sites.coordinates[near])
            lengths, closest = tree.query(scaled[part], distance_upper_bound=2 * same_place)
            hits = np.flatnonzero(lengths <= same_place)
            right[hits, np.searchsorted(near, closest[hits])] = sill
            return product(right, coefficients[near]) + means.sum(axis=0), system.variances(sill, right, near, inverse)

        return solve

    def _from_nearest(self, targets: np.ndarray, values: np.ndarray, omitted: np.ndarray | None) -> _Solver:
        """`omitted` names a site for each target to do without."""
        covariance, nugget = self._covariance, self.variogram.nugget
        sites, scaled, same_place = self._scaled(targets)
        tree, metric = build_tree(sites), covariance.search_metric
        count = min(LOCAL_SAMPLES + (omitted is not None), len(sites))

        def solve(part: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            warps = None if self.warps is None else self.warps(part)
            if warps is None:
                near = tree.query(scaled[part], count)[1].reshape(len(part), count)
            else:
                everything, scaled_warps = np.full(len(part), tree.n), np.linalg.inv(metric) @ warps @ metric
                near = nearest(tree, scaled[part, None], everything, Search(count), scaled_warps)
            used = near >= 0 if omitted is None else (near >= 0) & (near != omitted[part, None])
            offsets = np.pad(self.sites.coordinates[near] - targets[part, None], ((0, 0), (0, 1), (0, 0)))
            nuggets = nugget + np.pad(self.sites.error_variances[near], ((0, 0), (0, 1)))
            matrices = covariance.among(offsets if warps is None else offsets @ warps, nuggets)
            shared = nugget * (np.linalg.norm(sites[near] - scaled[part, None], axis=2) <= same_place)
            matrices[:, :-1, -1] += shared
            matrices[:, -1, :-1] += shared
            used = np.pad(used, ((0, 0), (0, 1)), constant_values=True)
            rows = draw_matrices(matrices, used, count, self.ordinary)[:, 0]
            return np.einsum("tn,tnc->tc", rows[:, :-1], values[near]), rows[:, -1].astype(float) ** 2

        return solve


_Solver = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
