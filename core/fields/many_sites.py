"""Two-step conditioning on any number of sites, without their covariance matrix.

A plan draws the sites as s = A n + B s + D e, from the nodes n, earlier sites and noise e. Their covariance follows
from that of the nodes, which a Fourier transform applies, and conjugate gradients solve with it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import coo_matrix, csr_matrix

from ..base.feedback import Feedback
from ..data.grid import Grid
from ..data.settings import Settings
from ..data.sites import Sites
from ..kriging.blocks import exact_two_step
from ..kriging.convolution import Convolution
from ..kriging.iterative import conjugate_gradients
from ..kriging.two_step import TwoStep
from ..plan.steps import Step
from ..variogram.covariance import Covariance
from ..variogram.likelihood import Factor, sample_factor
from ..variogram.model import Variogram

# Of the whitened residual. The first leaves the field within 0.5% of a standard deviation. The second is for
# conditional covariances, which are small differences of large ones.
_FOR_FIELDS, _FOR_COVARIANCES = 2e-3, 1e-5
# In drill holes, a sample's nearest are all in its own hole. More save a quarter of the steps, which pays where
# the grid is large for its sites.
_NEIGHBOURS_IN_HOLES, _NODES_PER_SITE = 50, 20
_STEPS_IN_TRIAL, _MOST_STEPS = 100, 1000


@dataclass(frozen=True, eq=False)
class SiteLinks:
    """A, on the nodes `used`; D; and for each step in turn its sites, with their rows of B and of its transpose."""

    used: np.ndarray
    from_nodes: Any
    noise: Any
    turns: tuple[tuple[np.ndarray, Any, Any], ...]

    @classmethod
    def of(cls, steps: Sequence[Step], nodes: int, count: int) -> SiteLinks:
        entries, targets = [], []
        for step in steps:
            rows, matrix = step.take(slice(None))
            matrix = matrix.reshape(-1, *matrix.shape[-2:])
            size, columns = matrix.shape[1], rows.T.astype(np.int32)
            own = columns[:, -size:] - nodes
            is_noise = np.arange(len(rows)) >= len(rows) - size
            parts = np.broadcast_arrays(matrix, own[:, :, None], columns[:, None], is_noise)
            entries.append([part[matrix != 0] for part in parts])
            targets.append(own.ravel())
        weights, sites, sources, is_noise = map(np.concatenate, zip(*entries))

        def matrix_of(chosen: np.ndarray, columns: np.ndarray, width: int) -> Any:
            return coo_matrix((weights[chosen], (sites[chosen], columns)), shape=(count, width)).tocsr()

        on_node = sources < nodes
        is_used = np.bincount(sources[on_node], minlength=nodes) > 0
        from_nodes = matrix_of(on_node, (np.cumsum(is_used) - 1)[sources[on_node]], int(is_used.sum()))
        root, earlier = (
            matrix_of(chosen, sources[chosen] - nodes, count).astype(float)
            for chosen in (is_noise, ~on_node & ~is_noise)
        )
        later = csr_matrix(earlier.T)
        return cls(np.flatnonzero(is_used), from_nodes, root, tuple((own, earlier[own], later[own]) for own in targets))

    def gathered(self, values: np.ndarray) -> np.ndarray:
        """(I - B)⁻ᵀ `values`."""
        values = np.array(values, dtype=float, order="C")
        for own, _, later in reversed(self.turns):
            if later.nnz:
                values[own] += later @ values
        return values

    def spread(self, values: np.ndarray) -> np.ndarray:
        """(I - B)⁻¹ `values`, in place."""
        for own, earlier, _ in self.turns:
            if earlier.nnz:
                values[own] += earlier @ values
        return values


@dataclass(frozen=True, eq=False)
class ManySites:
    """Kriging of one variable from all sites to all nodes, with the methods of `TwoStep`.

    Each site has an `extra` variance, of which one on a node shares `nugget` with that node. Under ordinary
    kriging, `solved_ones` is the system's solution for a column of ones.
    """

    grid: Grid
    sites: Sites
    links: SiteLinks
    convolution: Convolution
    extra: np.ndarray
    nugget: float
    factor: Factor
    solved_ones: np.ndarray | None = None

    @classmethod
    def of(
        cls,
        grid: Grid,
        inner: Variogram,
        sites: Sites,
        steps: Sequence[Step],
        extra: np.ndarray,
        settings: Settings,
        feedback: Feedback,
        factor: Factor | None = None,
        nugget: float = 0.0,
        trial: bool = True,
    ) -> ManySites | TwoStep:
        """`steps` draw the sites under the `inner` model. Raises `NotConverged` if a `trial` of the system does.

        The steps give the sites' covariance only roughly if a range spans few cells. But then few pairs lie within
        reach, and wherever they can all be held the model's own covariance is used.
        """
        if grid.dimensions == 3 and grid.size > _NODES_PER_SITE * len(sites):
            factor = sample_factor(inner, sites.coordinates, extra, None, 0, settings.threads, _NEIGHBOURS_IN_HOLES)
        factor = factor or sample_factor(inner, sites.coordinates, extra, None, 0, settings.threads)
        if np.any(sites.nodes < 0):
            whole, most = replace(inner, nugget=inner.nugget + nugget), 2 * _STEPS_IN_TRIAL * trial
            if exact := exact_two_step(grid, whole, sites, extra - nugget, factor, settings, most, feedback):
                return exact
        convolution = Convolution.of(grid, Covariance.of(inner, grid.dimensions), feedback)
        found = cls(grid, sites, SiteLinks.of(steps, grid.size, len(sites)), convolution, extra, nugget, factor)
        if trial:
            noise = np.random.default_rng(0).normal(size=(len(sites), 1))
            conjugate_gradients(found._times, factor, noise, _FOR_FIELDS, _STEPS_IN_TRIAL, feedback)
        if not settings.ordinary:
            return found
        return replace(found, solved_ones=found._solved(np.ones((len(sites), 1)), _FOR_COVARIANCES, feedback))

    def _precision(self, tolerance: float) -> type:
        return self.factor.precision_needed if tolerance >= _FOR_FIELDS else np.float64

    def _at_nodes(self, gathered: np.ndarray, precision: type) -> Iterator[np.ndarray]:
        """The nodes' covariance with each combination of sites, a column at a time."""
        loads: np.ndarray = np.zeros(self.grid.size, precision)
        for column in np.ascontiguousarray((self.links.from_nodes.T @ gathered.astype(precision)).T):
            loads[self.links.used] = column
            yield self.convolution.times(loads)

    def _times(self, coefficients: np.ndarray, tolerance: float = _FOR_FIELDS) -> np.ndarray:
        """The sites' covariance matrix times `coefficients`."""
        links, gathered = self.links, self.links.gathered(coefficients)
        near = np.array([field.take(links.used) for field in self._at_nodes(gathered, self._precision(tolerance))]).T
        image = links.spread(links.noise @ (links.noise.T @ gathered) + links.from_nodes @ near)
        return image + self.extra[:, None] * coefficients

    def _solved(self, right: np.ndarray, tolerance: float, feedback: Feedback) -> np.ndarray:
        right = right.astype(self._precision(tolerance))
        return conjugate_gradients(
            lambda columns: self._times(columns, tolerance), self.factor, right, tolerance, _MOST_STEPS, feedback
        )

    def _solve(
        self, right: np.ndarray, totals: np.ndarray | float, tolerance: float, feedback: Feedback
    ) -> tuple[np.ndarray, np.ndarray]:
        """As `DualSystem.solve`."""
        if self.solved_ones is None:
            return self._solved(right, tolerance, feedback), np.zeros((0, right.shape[1]))
        means = (np.sum(self.solved_ones * right, axis=0, keepdims=True) - totals) / self.solved_ones.sum()
        return self._solved(right - means, tolerance, feedback), means

    def add_kriged(self, residuals: np.ndarray, state: np.ndarray, feedback: Feedback, closely: bool = False) -> None:
        """Add the kriging of `residuals` `(sites, columns)` to the nodes of `state` `(1, rows, columns)`."""
        tolerance = _FOR_COVARIANCES if closely else _FOR_FIELDS
        self.add_combination(*self._solve(residuals, 0.0, tolerance, feedback), state, feedback, tolerance)

    def add_combination(
        self,
        coefficients: np.ndarray,
        means: np.ndarray,
        state: np.ndarray,
        feedback: Feedback,
        tolerance: float = _FOR_COVARIANCES,
    ) -> None:
        nodes, on_nodes = state[0, : self.grid.size], self.sites.nodes >= 0
        fields = self._at_nodes(self.links.gathered(coefficients), self._precision(tolerance))
        for column, field in zip(nodes.T, fields):
            feedback.check()
            column += field
        nodes[self.sites.nodes[on_nodes]] += self.nugget * coefficients[on_nodes]
        if len(means):
            nodes += means[0].astype(nodes.dtype)

    def weights(self, state: np.ndarray, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
        """The kriging weights and Lagrange multipliers of the combinations of nodes in the columns of `state`."""
        nodes, links, on_nodes = state[0, : self.grid.size], self.links, self.sites.nodes >= 0
        near = np.stack([self.convolution.times(column.astype(float))[links.used] for column in nodes.T], axis=1)
        right = links.spread(links.from_nodes @ near)
        right[on_nodes] += self.nugget * nodes[self.sites.nodes[on_nodes]]
        return self._solve(right, nodes.sum(axis=0, dtype=float), _FOR_COVARIANCES, feedback)
