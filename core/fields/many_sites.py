"""Two-step conditioning on any number of sites, without their covariance matrix.

A plan draws the sites as s = A n + B s + D e, from the nodes n, earlier sites and noise e. Their covariance follows
from that of the nodes, which a Fourier transform applies, and conjugate gradients solve with it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix, vstack

from ..base.feedback import Feedback
from ..base.parallel import slices
from ..data.grid import Grid
from ..data.settings import Settings
from ..data.sites import Sites
from ..kriging.blocks import exact_two_step
from ..kriging.convolution import Convolution
from ..kriging.iterative import NotConverged, conjugate_gradients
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
_QUICK_START, _STEPS_IN_QUICK_START = 0.03, 2  # a survey's residual shrinks so far in so many steps
_VALUES_AT_ONCE = 5_000_000  # in each of the solver's dozen arrays; a judgement that bounds their memory
_FIELDS_AT_ONCE, _NODES_AT_ONCE = 5, 8000  # judgements of what the memory and the cache can spare


def _sparse_rows(matrix: np.ndarray, sources: np.ndarray, chosen: np.ndarray, width: int) -> Any:
    """A step's `matrix` `(groups, ν, places)` with a row for each target, and the `chosen` of its groups' `sources`."""
    kept = (matrix != 0) & chosen[:, None]
    starts = np.append(0, np.cumsum(np.count_nonzero(kept, axis=2)))
    columns = np.broadcast_to(sources[:, None], matrix.shape)[kept]
    return csr_matrix((matrix[kept], columns, starts), (len(starts) - 1, width))


def _stacked(parts: list[Any]) -> Any:
    """The sparse `parts` one above the other. The list is emptied, to free their memory."""
    whole = vstack(parts, format="csr")
    parts.clear()
    return whole


def _add_to_columns(columns: np.ndarray, fields: list[np.ndarray]) -> None:
    """Add each field to its column, a few rows at a time: one whole column would pass all others through the cache."""
    for rows in slices(len(columns), _NODES_AT_ONCE):
        for column, field in zip(columns[rows].T, fields):
            column += field[rows]


def _renumbered(factor: Factor, order: np.ndarray, ranks: np.ndarray) -> Factor:
    """The `factor` of the sites in that `order`, as a sparse one in the precision that it needs."""
    whitening = csr_matrix(factor.whiten(np.eye(len(order)))) if factor.sparse is None else factor.sparse
    weights, columns = whitening.data.astype(factor.precision_needed), ranks.astype(np.int32)[whitening.indices]
    sparse = csr_matrix((weights, columns, whitening.indptr), whitening.shape)[order]
    return Factor(factor.deviations[order], sparse=sparse)


@dataclass(frozen=True, eq=False)
class SiteLinks:
    """A, on the nodes `used`; D; and for each step in turn its sites, with their rows of B and of its transpose."""

    used: np.ndarray
    from_nodes: Any
    noise: Any
    turns: tuple[tuple[np.ndarray, Any, Any], ...]

    @classmethod
    def of(cls, steps: Sequence[Step], nodes: int, ranks: np.ndarray) -> SiteLinks:
        """Site i becomes number `ranks[i]`."""
        count, is_used = len(ranks), np.zeros(nodes, dtype=bool)
        numbers = np.concatenate([np.arange(nodes), ranks, [0]]).astype(np.int32)  # of the plan's rows
        targets, of_nodes, of_noise, of_earlier = [], [], [], []
        for step in steps:
            rows, matrix = step.take(slice(None))
            matrix = matrix.reshape(-1, *matrix.shape[-2:])
            size, sources, on_node = matrix.shape[1], numbers[rows.T], nodes > rows.T
            is_noise = np.arange(len(rows)) >= len(rows) - size
            targets.append(sources[:, -size:].flatten())
            of_nodes.append(_sparse_rows(matrix, sources, on_node, nodes))
            of_noise.append(_sparse_rows(matrix, sources, ~on_node & is_noise, count))
            of_earlier.append(_sparse_rows(matrix, sources, ~on_node & ~is_noise, count))
            is_used[of_nodes[-1].indices] = True
        by_site = np.argsort(np.concatenate(targets))
        from_nodes, noise, earlier = (_stacked(parts)[by_site] for parts in (of_nodes, of_noise, of_earlier))
        used, among_used = np.flatnonzero(is_used), np.cumsum(is_used, dtype=np.int32) - 1
        from_nodes = csr_matrix(
            (from_nodes.data, among_used[from_nodes.indices], from_nodes.indptr), (count, len(used))
        )
        later = csr_matrix(earlier.T)
        return cls(used, from_nodes, noise, tuple((own, earlier[own], later[own]) for own in map(np.sort, targets)))

    def gathered(self, values: np.ndarray) -> np.ndarray:
        """(I - B)⁻ᵀ `values`."""
        values = values.copy()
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

    The `links`, `extra`, the `factor` and the solver have the sites in the `order` of their cells, so that neighbours
    lie together in memory. Site i is number `ranks[i]` there.
    """

    grid: Grid
    sites: Sites
    order: np.ndarray
    ranks: np.ndarray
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
        order = np.argsort(grid.locate(sites.coordinates), kind="stable")
        ranks = np.argsort(order)
        links, factor = SiteLinks.of(steps, grid.size, ranks), _renumbered(factor, order, ranks)
        found = cls(grid, sites, order, ranks, links, convolution, extra[order], nugget, factor)
        if trial:
            found._try(feedback)
        if not settings.ordinary:
            return found
        return replace(found, solved_ones=found._solved(np.ones((len(sites), 1)), _FOR_COVARIANCES, feedback))

    def _try(self, feedback: Feedback) -> None:
        """Raises `NotConverged` if noise cannot be solved for. A quick start is proof enough."""
        noise: np.ndarray = (
            np.random.default_rng(0).normal(size=(len(self.sites), 1)).astype(self.factor.precision_needed)
        )
        try:
            steps = min(_STEPS_IN_QUICK_START, _STEPS_IN_TRIAL)
            conjugate_gradients(self._times, self.factor, noise, _QUICK_START, steps, feedback)
        except NotConverged:
            conjugate_gradients(self._times, self.factor, noise, _FOR_FIELDS, _STEPS_IN_TRIAL, feedback)

    def _precision(self, tolerance: float) -> type:
        return self.factor.precision_needed if tolerance >= _FOR_FIELDS else np.float64

    def _at_nodes(self, gathered: np.ndarray) -> Iterator[np.ndarray]:
        """The nodes' covariance with each combination of sites, a column at a time."""
        loads: np.ndarray = np.zeros(self.grid.size, gathered.dtype)
        for column in np.ascontiguousarray((self.links.from_nodes.T @ gathered).T):
            loads[self.links.used] = column
            yield self.convolution.times(loads)

    def _times(self, coefficients: np.ndarray) -> np.ndarray:
        """The sites' covariance matrix times `coefficients`, in their precision."""
        links, gathered = self.links, self.links.gathered(coefficients)
        near = np.array([field.take(links.used) for field in self._at_nodes(gathered)]).T
        image = links.spread(links.noise @ (links.noise.T @ gathered) + links.from_nodes @ near)
        image += self.extra.astype(image.dtype)[:, None] * coefficients
        return image

    def _solved(self, right: np.ndarray, tolerance: float, feedback: Feedback) -> np.ndarray:
        """Both `right` and the solution have the sites in their own order."""
        solution: np.ndarray = np.empty(right.shape, self._precision(tolerance))
        for part in slices(right.shape[1], _VALUES_AT_ONCE // len(right)):
            columns = right[:, part].astype(solution.dtype).take(self.order, axis=0)
            solved = conjugate_gradients(self._times, self.factor, columns, tolerance, _MOST_STEPS, feedback)
            solution[:, part] = solved.take(self.ranks, axis=0)
        return solution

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
        ordered: np.ndarray = coefficients.astype(self._precision(tolerance), copy=False).take(self.order, axis=0)
        fields = self._at_nodes(self.links.gathered(ordered))
        for part in slices(nodes.shape[1], _FIELDS_AT_ONCE):
            feedback.check()
            _add_to_columns(nodes[:, part], list(islice(fields, _FIELDS_AT_ONCE)))
        if self.nugget:
            nodes[self.sites.nodes[on_nodes]] += self.nugget * coefficients[on_nodes]
        if len(means):
            nodes += means[0].astype(nodes.dtype)

    def weights(self, state: np.ndarray, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
        """The kriging weights and Lagrange multipliers of the combinations of nodes in the columns of `state`."""
        nodes, links, on_nodes = state[0, : self.grid.size], self.links, self.sites.nodes >= 0
        near = np.stack([self.convolution.times(column.astype(float))[links.used] for column in nodes.T], axis=1)
        right = links.spread(links.from_nodes @ near).take(self.ranks, axis=0)
        right[on_nodes] += self.nugget * nodes[self.sites.nodes[on_nodes]]
        return self._solve(right, nodes.sum(axis=0, dtype=float), _FOR_COVARIANCES, feedback)
