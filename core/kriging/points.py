"""Kriging at points that need not lie on a grid.

The sites are the samples' places, and the targets the places to estimate. Up to some thousands of sites, their system
is factored once and serves every target. With more, or where each target has an anisotropy of its own, each target
gets a small system of its nearest sites. Either way the targets are worked on in compact batches, on several threads.

A `Covariance` leaves out the nugget: `between` has none, and `among` puts the one that it is given on the diagonal. Its
`reach` is the distance beyond which it is negligible, in the space that its `search_metric` makes isotropic.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..base.blas import product
from ..base.feedback import Feedback
from ..base.linear import DualSystem
from ..base.parallel import ordered_map, slices
from ..data.search import Search, build_tree, nearest_earlier_points
from ..data.sites import Sites
from ..variogram.covariance import Covariance
from ..variogram.model import Variogram
from .systems import weights_and_error_factors

# All these numbers are judgements.
TWO_STEP_SAMPLES = 5000  # the most that one dense system takes; its matrix then has 200 MB
LOCAL_SAMPLES = 48  # the nearest sites that a target takes otherwise
_TARGETS_AT_ONCE, _LOCAL_TARGETS_AT_ONCE = 1024, 256  # fewer where each has a matrix of its own
# Two places count as one within the sum of these shares: of the sites' extent, and of the size of their coordinates.
_SAME_IN_EXTENT, _SAME_IN_COORDINATES = 1e-9, 1e-15

Warps = Callable[[np.ndarray], np.ndarray]
"""From the numbers `(n,)` of targets to their frames `(n, d, d)`, where anisotropy varies.

`offset @ frame` is an offset near that target, turned and stretched so that the variogram applies to it.
"""

_Solver = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""From the numbers `(n,)` of a batch of targets to their estimates `(n, columns)` and kriging variances `(n,)`."""


@dataclass(frozen=True, eq=False)
class PointKriging:
    """Kriging of one variable at any points. A target at a site's place shares that site's nugget.

    Attributes
    ----------
    variogram
        The model.
    sites
        The samples' places, and the variances of their errors.
    ordinary
        Whether the mean is unknown. Otherwise it is zero.
    threads
        How many batches are kriged at once. None is automatic.
    warps
        Gives each target its own anisotropy, or is None.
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

    def krige_at(self, targets: np.ndarray, values: np.ndarray, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
        """Krige each column of `values` `(sites, columns)` at the coordinates `targets` `(targets, d)`.

        Returns the estimates `(targets, columns)` and the kriging variances `(targets,)`. Without sites, those are 0
        and the sill.
        """
        if not len(self.sites) or not len(targets):
            return np.zeros((len(targets), values.shape[1])), np.full(len(targets), self.variogram.sill)
        if self.local:
            solve = self._solver_from_nearest(targets, values, omitted=None)
        else:
            solve = self._solver_from_all(targets, values, feedback)
        return self._solve_in_batches(solve, targets, values.shape[1], feedback)

    def left_out(self, rows: np.ndarray, values: np.ndarray, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
        """Krige the place of each of the sites `rows` from the other sites, and return what `krige_at` does.

        The variance is that of the true value there, without the site's own error.
        """
        if self.local:
            targets = self.sites.coordinates[rows]
            solve = self._solver_from_nearest(targets, values, omitted=rows)
            return self._solve_in_batches(solve, targets, values.shape[1], feedback)
        estimates, variances = self._system(feedback).leave_one_out(values)
        return estimates[rows], np.maximum(variances - self.sites.error_variances, 0)[rows]

    @property
    def _covariance(self) -> Covariance:
        return Covariance.of(self.variogram, self.sites.coordinates.shape[1])

    def _system(self, feedback: Feedback) -> DualSystem:
        """Factor the kriging system of all sites."""
        matrix = self._covariance.among(self.sites.coordinates, self.variogram.nugget + self.sites.error_variances)
        drift = np.ones((len(self.sites), 1 if self.ordinary else 0))
        return DualSystem.of(matrix, drift, feedback)

    def _in_search_metric(self, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
        """Return the sites and the `targets`, centred and stretched so that plain distance follows the anisotropy.

        The third result is the distance within which two of them count as one place.
        """
        origin = self.sites.coordinates.mean(axis=0)
        metric = self._covariance.search_metric
        scaled_sites = (self.sites.coordinates - origin) @ metric
        extent = float(np.ptp(scaled_sites, axis=0).max())
        same_place = _SAME_IN_EXTENT * extent + _SAME_IN_COORDINATES * float(np.abs(origin).max())
        return scaled_sites, (targets - origin) @ metric, same_place

    def _solve_in_batches(
        self, solve: _Solver, targets: np.ndarray, columns: int, feedback: Feedback
    ) -> tuple[np.ndarray, np.ndarray]:
        """Run `solve` on all `targets`, and return their estimates `(targets, columns)` and variances."""
        order = build_tree(targets).indices  # neighbouring targets together, so that few sites are within reach
        batch_size = _LOCAL_TARGETS_AT_ONCE if self.local else _TARGETS_AT_ONCE
        batches = [order[span] for span in slices(len(targets), batch_size)]
        estimates = np.empty((len(targets), columns))
        variances = np.empty(len(targets))
        solutions = ordered_map(solve, batches, self.threads)
        for done, (batch, solution) in enumerate(zip(batches, solutions), 1):
            estimates[batch], variances[batch] = solution
            feedback.progress(done / len(batches))
        return estimates, variances

    def _solver_from_all(self, targets: np.ndarray, values: np.ndarray, feedback: Feedback) -> _Solver:
        """Return a solver that kriges `values` from all sites.

        The system is solved once, for a coefficient at each site. An estimate is then the target's covariances with
        the sites times those coefficients, plus the estimated mean, so the sites out of its reach can be skipped.
        """
        covariance = self._covariance
        sill = self.variogram.sill
        system = self._system(feedback)
        coefficients, means = system.solve(values)
        inverse = system.inverse()
        scaled_sites, scaled_targets, same_place = self._in_search_metric(targets)
        tree = build_tree(scaled_sites)
        reach = covariance.reach + same_place

        def solve(batch: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            """Krige the targets `batch` from the sites within reach of their box."""
            low = scaled_targets[batch].min(axis=0) - reach
            high = scaled_targets[batch].max(axis=0) + reach
            near = np.flatnonzero(np.all((scaled_sites >= low) & (scaled_sites <= high), axis=1))
            covariances = covariance.between(targets[batch], self.sites.coordinates[near])

            distances, closest = tree.query(scaled_targets[batch], distance_upper_bound=2 * same_place)
            on_sites = np.flatnonzero(distances <= same_place)
            covariances[on_sites, np.searchsorted(near, closest[on_sites])] = sill  # with the nugget

            estimates = product(covariances, coefficients[near]) + means.sum(axis=0)  # of one mean, or of none
            return estimates, system.variances(sill, covariances, near, inverse)

        return solve

    def _solver_from_nearest(self, targets: np.ndarray, values: np.ndarray, omitted: np.ndarray | None) -> _Solver:
        """Return a solver that kriges `values` from each target's nearest sites, less the one `omitted` for it.

        `targets` is `(targets, dimensions)`, and `values` is `(sites, columns)`. Each target is solved as a group of
        one, so `weights_and_error_factors` gives it one row: a weight for each near site, zero for an unused one, and
        last the kriging standard deviation.
        """
        covariance = self._covariance
        metric = covariance.search_metric
        nugget = self.variogram.nugget
        scaled_sites, scaled_targets, same_place = self._in_search_metric(targets)
        tree = build_tree(scaled_sites)
        count = min(LOCAL_SAMPLES if omitted is None else LOCAL_SAMPLES + 1, len(scaled_sites))

        def nearest_sites(batch: np.ndarray, frames: np.ndarray | None) -> np.ndarray:
            """Return the sites `(targets, count)` nearest to each target, in its frame if it has one; -1 is none."""
            if frames is None:
                return tree.query(scaled_targets[batch], count)[1].reshape(len(batch), count)
            scaled_frames = np.linalg.inv(metric) @ frames @ metric  # for offsets that are already in the metric
            eligible_sites = np.full(len(batch), tree.n)  # all of them
            return nearest_earlier_points(
                tree, scaled_targets[batch, None], eligible_sites, Search(count), scaled_frames
            )

        def solve(batch: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            """Krige the targets `batch`, each by a system of its near sites and then, in the last place, itself."""
            frames = None if self.warps is None else self.warps(batch)
            near = nearest_sites(batch, frames)
            is_used = near >= 0
            if omitted is not None:
                is_used &= near != omitted[batch, None]
            is_used = np.pad(is_used, ((0, 0), (0, 1)), constant_values=True)

            offsets = np.pad(self.sites.coordinates[near] - targets[batch, None], ((0, 0), (0, 1), (0, 0)))
            if frames is not None:
                offsets = offsets @ frames
            error_variances = np.pad(self.sites.error_variances[near], ((0, 0), (0, 1)))
            matrices = covariance.among(offsets, nugget + error_variances)
            is_at_target = np.linalg.norm(scaled_sites[near] - scaled_targets[batch, None], axis=2) <= same_place
            shared_nuggets = nugget * is_at_target
            matrices[:, :-1, -1] += shared_nuggets
            matrices[:, -1, :-1] += shared_nuggets

            solved = weights_and_error_factors(matrices, is_used, count, self.ordinary)[:, 0]
            weights, deviations = solved[:, :-1], solved[:, -1]
            return np.einsum("tn,tnc->tc", weights, values[near]), deviations.astype(float) ** 2

        return solve
