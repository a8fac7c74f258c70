"""Two-step conditioning on any number of sites (the samples' places), without their covariance matrix.

Two-step conditioning kriges from all sites to all nodes, but the matrix C of very many sites cannot even be held.
Conjugate gradients need only products with it, and the simulation itself shows how to get those. Its steps draw the
sites as s = A n + B s + D e, from the nodes n, earlier sites and independent noise e, with sparse A, B and D. So

    C = (I - B)⁻¹ (A K Aᵀ + D Dᵀ) (I - B)⁻ᵀ + each site's extra variance,

and the covariance between the nodes and the sites is K Aᵀ (I - B)⁻ᵀ. K is the nodes' own covariance, which a Fourier
transform applies. That is exact for sites on nodes, and close for the others unless a range spans few cells.

A state is an array `(1, rows, columns)`, whose first rows are the grid's nodes, with a column for each realization.
`sites.nodes` has the node that each site lies on, or -1.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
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

# The solver's tolerances, as shares of the whitened residual.
_FOR_FIELDS = 2e-3  # which leaves a field within 0.5% of a standard deviation
_FOR_COVARIANCES = 1e-5  # a judgement: conditional covariances are small differences of large ones
# In drill holes, a sample's nearest are all in its own hole. More neighbours in the preconditioner save a quarter of
# the steps, which pays on a grid with more than so many nodes for each site.
_NEIGHBOURS_IN_HOLES, _NODES_PER_SITE = 50, 20
# The most steps of the solver, in a trial and after it. Both are judgements: drill holes take about fifteen.
_STEPS_IN_TRIAL, _MOST_STEPS = 100, 1000
_QUICK_START, _STEPS_IN_QUICK_START = 0.03, 2  # a survey's residual shrinks so far in so many steps
_VALUES_AT_ONCE = 5_000_000  # in each of the solver's dozen arrays; a judgement that bounds their memory
_FIELDS_AT_ONCE, _NODES_AT_ONCE = 5, 8000  # judgements of what the memory and the cache can spare


@dataclass(frozen=True, eq=False)
class SiteLinks:
    """The sparse matrices of s = A n + B s + D e, by which a simulation draws the sites.

    Attributes
    ----------
    used_nodes
        The numbers of the nodes from which any site is drawn.
    from_nodes
        A, `(sites, used nodes)`.
    from_noise
        D, `(sites, sites)`.
    by_step
        For each step in turn: the numbers of the sites that it draws, their rows of B, and their rows of Bᵀ. A site
        depends only on those of earlier steps, so I - B is inverted by one pass through the steps.
    """

    used_nodes: np.ndarray
    from_nodes: Any
    from_noise: Any
    by_step: tuple[tuple[np.ndarray, Any, Any], ...]

    @classmethod
    def of(cls, steps: Sequence[Step], node_count: int, ranks: np.ndarray) -> SiteLinks:
        """Collect the matrices from the `steps` that draw the sites. Site i becomes number `ranks[i]`.

        A step works on rows, which are the nodes, then the sites, then a spare. Each of its groups multiplies some rows
        by a matrix. The last of those rows are the sites that it draws, and until then they hold their noise.
        """
        site_count = len(ranks)
        number_of_row = np.concatenate([np.arange(node_count), ranks, [0]]).astype(np.int32)
        is_used = np.zeros(node_count, dtype=bool)
        drawn_sites, node_parts, noise_parts, earlier_parts = [], [], [], []
        for step in steps:
            rows, matrix = step.take(slice(None))  # rows are (places, groups)
            matrix = matrix.reshape(-1, *matrix.shape[-2:])
            group_size = matrix.shape[1]
            sources = number_of_row[rows.T]
            is_node = node_count > rows.T
            is_noise = np.arange(len(rows)) >= len(rows) - group_size
            drawn_sites.append(sources[:, -group_size:].flatten())
            node_parts.append(_sparse_rows(matrix, sources, is_node, node_count))
            noise_parts.append(_sparse_rows(matrix, sources, ~is_node & is_noise, site_count))
            earlier_parts.append(_sparse_rows(matrix, sources, ~is_node & ~is_noise, site_count))
            is_used[node_parts[-1].indices] = True

        by_site = np.argsort(np.concatenate(drawn_sites))
        from_nodes = _stack_and_clear(node_parts)[by_site]
        from_noise = _stack_and_clear(noise_parts)[by_site]
        from_earlier = _stack_and_clear(earlier_parts)[by_site]

        # A keeps only the columns of the used nodes, so that its products need no array as large as the grid.
        used_nodes = np.flatnonzero(is_used)
        column_of_node = np.cumsum(is_used, dtype=np.int32) - 1
        from_nodes = csr_matrix(
            (from_nodes.data, column_of_node[from_nodes.indices], from_nodes.indptr), (site_count, len(used_nodes))
        )
        to_later = csr_matrix(from_earlier.T)
        by_step = tuple((drawn, from_earlier[drawn], to_later[drawn]) for drawn in map(np.sort, drawn_sites))
        return cls(used_nodes, from_nodes, from_noise, by_step)

    def pass_backward(self, values: np.ndarray) -> np.ndarray:
        """Return (I - B)⁻ᵀ times `values` `(sites, columns)`, as a new array."""
        values = values.copy()
        for drawn, _, to_later in reversed(self.by_step):
            if to_later.nnz:
                values[drawn] += to_later @ values
        return values

    def pass_forward(self, values: np.ndarray) -> np.ndarray:
        """Multiply `values` `(sites, columns)` by (I - B)⁻¹ in place, and return them."""
        for drawn, from_earlier, _ in self.by_step:
            if from_earlier.nnz:
                values[drawn] += from_earlier @ values
        return values


@dataclass(frozen=True, eq=False)
class ManySites:
    """Kriging of one variable from all sites to all nodes, with the methods of `TwoStep`.

    The solver has the sites sorted by their cells, so that neighbours lie together in memory. The public methods take
    and return them in their original order.

    Attributes
    ----------
    grid
        The grid.
    sites
        The sites, in their original order.
    order
        The original numbers of the sorted sites.
    ranks
        The place of each site among the sorted ones.
    links
        A, B and D, of the sorted sites.
    convolution
        K.
    extra_variances
        The variance that each sorted site has beyond the model of A, B, D and K.
    nugget
        The part of that variance which a site on a node shares with the node.
    factor
        An approximate sparse factor of the sorted sites' C, which preconditions the solver.
    solved_ones
        Under ordinary kriging, C⁻¹ times a column of ones, in the original order. Otherwise None.
    """

    grid: Grid
    sites: Sites
    order: np.ndarray
    ranks: np.ndarray
    links: SiteLinks
    convolution: Convolution
    extra_variances: np.ndarray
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
        extra_variances: np.ndarray,
        settings: Settings,
        feedback: Feedback,
        factor: Factor | None = None,
        nugget: float = 0.0,
        trial: bool = True,
    ) -> ManySites | TwoStep:
        """Prepare the kriging, as an exact `TwoStep` if some sites lie between the nodes and that is affordable.

        The steps give those sites' covariance only roughly if a range spans few cells. But then few pairs of sites lie
        within reach, and wherever they can all be held the model's own covariance is used.

        Parameters
        ----------
        grid
            The grid.
        inner
            The model under which the steps draw.
        sites
            The samples' places.
        steps
            The steps of a simulation that draw the sites from the nodes.
        extra_variances
            `(sites,)`, each site's variance beyond that model.
        settings
            Give the threads, and say whether the kriging is ordinary.
        feedback
            Can cancel.
        factor
            An approximate factor of the sites' covariance, if one is at hand.
        nugget
            The part of `extra_variances` which a site on a node shares with the node.
        trial
            Whether to try the solver first, and to raise `NotConverged` if it is too slow.
        """
        make_factor = partial(
            sample_factor,
            inner,
            sites.coordinates,
            extra_variances,
            frames=None,
            dense_up_to=0,  # so the factor is always sparse
            threads=settings.threads,
        )
        if grid.dimensions == 3 and grid.size > _NODES_PER_SITE * len(sites):
            factor = make_factor(neighbours=_NEIGHBOURS_IN_HOLES)
        elif factor is None:
            factor = make_factor()

        if np.any(sites.nodes < 0):
            whole_model = replace(inner, nugget=inner.nugget + nugget)
            trial_steps = 2 * _STEPS_IN_TRIAL if trial else None  # that solver has a finer tolerance
            exact = exact_two_step(
                grid, whole_model, sites, extra_variances - nugget, factor, settings, trial_steps, feedback
            )
            if exact:
                return exact

        convolution = Convolution.of(grid, Covariance.of(inner, grid.dimensions), feedback)
        order = np.argsort(grid.locate(sites.coordinates), kind="stable")
        ranks = np.argsort(order)
        links = SiteLinks.of(steps, grid.size, ranks)
        factor = _reorder_factor(factor, order, ranks)
        kriging = cls(grid, sites, order, ranks, links, convolution, extra_variances[order], nugget, factor)
        if trial:
            kriging._require_convergence(feedback)
        if not settings.ordinary:
            return kriging
        solved_ones = kriging._inverse_times(np.ones((len(sites), 1)), _FOR_COVARIANCES, feedback)
        return replace(kriging, solved_ones=solved_ones)

    def add_kriged(self, residuals: np.ndarray, state: np.ndarray, feedback: Feedback, closely: bool = False) -> None:
        """Add the kriging of `residuals` `(sites, columns)` to the nodes of `state`, in place.

        With `closely` it is solved to the finer tolerance that covariances need.
        """
        tolerance = _FOR_COVARIANCES if closely else _FOR_FIELDS
        coefficients, means = self._solve(residuals, 0.0, tolerance, feedback)
        self.add_combination(coefficients, means, state, feedback, tolerance)

    def add_combination(
        self,
        coefficients: np.ndarray,
        means: np.ndarray,
        state: np.ndarray,
        feedback: Feedback,
        tolerance: float = _FOR_COVARIANCES,
    ) -> None:
        """Add to the nodes of `state` their covariances with the sites times `coefficients`, and the `means`.

        `coefficients` are `(sites, columns)`. `means` are `(1, columns)`, or have no row under simple kriging. The
        `tolerance` to which they were solved sets the precision.
        """
        nodes = state[0, : self.grid.size]
        ordered: np.ndarray = coefficients.astype(self._precision(tolerance), copy=False).take(self.order, axis=0)
        fields = self._fields_of(self.links.pass_backward(ordered))
        for columns in slices(nodes.shape[1], _FIELDS_AT_ONCE):
            feedback.check()
            _add_to_columns(nodes[:, columns], list(islice(fields, _FIELDS_AT_ONCE)))
        if self.nugget:
            on_nodes = self.sites.nodes >= 0
            nodes[self.sites.nodes[on_nodes]] += self.nugget * coefficients[on_nodes]
        if len(means):
            nodes += means[0].astype(nodes.dtype)

    def weights(self, state: np.ndarray, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
        """Return the kriging weights `(sites, columns)` and the Lagrange multipliers `(1 or 0, columns)`.

        What is kriged is a weighted sum over the nodes, whose weights are a column of `state`.
        """
        links = self.links
        nodes = state[0, : self.grid.size]
        at_used_nodes = np.stack(
            [self.convolution.times(column.astype(float))[links.used_nodes] for column in nodes.T], axis=1
        )
        covariances = links.pass_forward(links.from_nodes @ at_used_nodes).take(self.ranks, axis=0)
        on_nodes = self.sites.nodes >= 0
        covariances[on_nodes] += self.nugget * nodes[self.sites.nodes[on_nodes]]
        return self._solve(covariances, nodes.sum(axis=0, dtype=float), _FOR_COVARIANCES, feedback)

    def _require_convergence(self, feedback: Feedback) -> None:
        """Raise `NotConverged` if the system cannot soon be solved for noise. A quick start is proof enough."""
        noise: np.ndarray = np.random.default_rng(0).normal(size=(len(self.sites), 1))
        noise = noise.astype(self.factor.precision_needed)
        quick_steps = min(_STEPS_IN_QUICK_START, _STEPS_IN_TRIAL)
        try:
            conjugate_gradients(self._times, self.factor, noise, _QUICK_START, quick_steps, feedback)
        except NotConverged:
            conjugate_gradients(self._times, self.factor, noise, _FOR_FIELDS, _STEPS_IN_TRIAL, feedback)

    def _precision(self, tolerance: float) -> type:
        """Return the type in which to work to a `tolerance`. One finer than that of fields takes Float64.

        Otherwise it is the factor's `precision_needed`: Float32, unless some sites are nearly redundant.
        """
        return self.factor.precision_needed if tolerance >= _FOR_FIELDS else np.float64

    def _fields_of(self, loads: np.ndarray) -> Iterator[np.ndarray]:
        """Yield K Aᵀ times each column of `loads` `(sorted sites, columns)`, one at a time, as each fills the grid."""
        node_loads: np.ndarray = np.zeros(self.grid.size, loads.dtype)
        for column in np.ascontiguousarray((self.links.from_nodes.T @ loads).T):
            node_loads[self.links.used_nodes] = column
            yield self.convolution.times(node_loads)

    def _times(self, coefficients: np.ndarray) -> np.ndarray:
        """Return C times `coefficients` `(sorted sites, columns)`, in their precision, by the module's formula."""
        links = self.links
        loads = links.pass_backward(coefficients)
        at_used_nodes = np.array([field.take(links.used_nodes) for field in self._fields_of(loads)]).T
        image = links.pass_forward(links.from_noise @ (links.from_noise.T @ loads) + links.from_nodes @ at_used_nodes)
        image += self.extra_variances.astype(image.dtype)[:, None] * coefficients
        return image

    def _inverse_times(self, right: np.ndarray, tolerance: float, feedback: Feedback) -> np.ndarray:
        """Return C⁻¹ times `right` `(sites, columns)`, to a `tolerance`. Both are in the sites' original order."""
        solution: np.ndarray = np.empty(right.shape, self._precision(tolerance))
        for columns in slices(right.shape[1], _VALUES_AT_ONCE // len(right)):
            ordered = right[:, columns].astype(solution.dtype).take(self.order, axis=0)
            solved = conjugate_gradients(self._times, self.factor, ordered, tolerance, _MOST_STEPS, feedback)
            solution[:, columns] = solved.take(self.ranks, axis=0)
        return solution

    def _solve(
        self, right: np.ndarray, totals: np.ndarray | float, tolerance: float, feedback: Feedback
    ) -> tuple[np.ndarray, np.ndarray]:
        """Solve the kriging system for `right` `(sites, columns)`, and return the coefficients a and the means b.

        Under ordinary kriging, C a + b is `right` and each column of a adds up to its `totals`. Under simple kriging,
        C a is `right` and b has no row.
        """
        if self.solved_ones is None:
            return self._inverse_times(right, tolerance, feedback), np.zeros((0, right.shape[1]))
        means = (np.sum(self.solved_ones * right, axis=0, keepdims=True) - totals) / self.solved_ones.sum()
        return self._inverse_times(right - means, tolerance, feedback), means


def _sparse_rows(matrix: np.ndarray, sources: np.ndarray, is_chosen: np.ndarray, width: int) -> Any:
    """Return some of the weights in a step's `matrix` `(groups, ν, places)` as a sparse `(groups * ν, width)`.

    Each of a group's ν targets gets a row. The weight of a place goes to the column that `sources` `(groups, places)`
    gives, if that place `is_chosen` `(groups, places)`.
    """
    is_entry = (matrix != 0) & is_chosen[:, None]
    row_starts = np.append(0, np.cumsum(np.count_nonzero(is_entry, axis=2)))
    columns = np.broadcast_to(sources[:, None], matrix.shape)[is_entry]
    return csr_matrix((matrix[is_entry], columns, row_starts), (len(row_starts) - 1, width))


def _stack_and_clear(matrices: list[Any]) -> Any:
    """Return the sparse `matrices` one above the other. The list is emptied, to free their memory."""
    stacked = vstack(matrices, format="csr")
    matrices.clear()
    return stacked


def _add_to_columns(columns: np.ndarray, fields: list[np.ndarray]) -> None:
    """Add each of the `fields` `(nodes,)` to its column of `columns` `(nodes, fields)`, in place.

    That is done a few rows at a time, since writing one whole column would pass all the others through the cache.
    """
    for rows in slices(len(columns), _NODES_AT_ONCE):
        for column, field in zip(columns[rows].T, fields):
            column += field[rows]


def _reorder_factor(factor: Factor, order: np.ndarray, ranks: np.ndarray) -> Factor:
    """Return `factor` for the sites in another `order`, as a sparse one in the precision that it needs.

    `ranks` is the inverse of that permutation: each site's new number.
    """
    # A factor stands for a matrix W with Wᵀ W near C⁻¹. `whiten` multiplies by W, and a dense factor has no `sparse`.
    whitening = factor.sparse
    if whitening is None:
        whitening = csr_matrix(factor.whiten(np.eye(len(order))))
    weights = whitening.data.astype(factor.precision_needed)
    columns = ranks.astype(np.int32)[whitening.indices]
    reordered = csr_matrix((weights, columns, whitening.indptr), whitening.shape)[order]
    return Factor(factor.deviations[order], sparse=reordered)
