"""Exact kriging from more samples than can be factored, with their covariance matrix held in blocks.

If the variogram's range is short, most pairs of sites (the samples' places) have no covariance. So the sites are cut
into compact blocks, and each block keeps a dense matrix with only the sites within its reach. Unlike a sparse matrix,
those multiply at the speed of BLAS. Conjugate gradients then solve the kriging system from such products alone.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..base.blas import product
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.memory import require_memory
from ..base.parallel import ordered_map
from ..data.grid import Grid
from ..data.search import build_tree
from ..data.settings import Settings
from ..data.sites import Sites
from ..variogram.covariance import Covariance
from ..variogram.likelihood import Factor
from ..variogram.model import Variogram
from .iterative import conjugate_gradients
from .tiles import NodeCovariance
from .two_step import Observations, TwoStep

# All these numbers are judgements.
_SITES_IN_A_BLOCK = 128
_BLOCKS_IN_AN_ESTIMATE = 100  # of their bytes, before all are counted
_MOST_BYTES = 420 << 20  # which hold all pairs of 10,000 sites in Float32
_MOST_PAIRS_WITH_NODES = 1e9  # some seconds for each batch of realizations
_NODES_IN_AN_ESTIMATE = 64  # of those pairs
_TOLERANCE = 1e-4  # the share of the residual that the solver leaves
_MOST_STEPS = 1000  # of the solver


@dataclass(frozen=True, eq=False)
class BlockSystem:
    """The kriging system `[[C, F], [Fᵀ, 0]]` of one variable, with the sites' covariance matrix C in blocks.

    Attributes
    ----------
    blocks
        For each block, the numbers of its member sites, the rising numbers of the sites near it, and their covariance
        `(members, near)`.
    extra_variances
        `(sites,)`, each site's variance beyond the model, which the blocks do not hold.
    factor
        An approximate factor of C, which preconditions the solver.
    drift
        F: a column of ones under ordinary kriging, and no column under simple kriging.
    solved_drift
        C⁻¹ F.
    """

    blocks: tuple[tuple[np.ndarray, np.ndarray, np.ndarray], ...]
    extra_variances: np.ndarray
    factor: Factor
    drift: np.ndarray
    solved_drift: np.ndarray

    def times(self, coefficients: np.ndarray) -> np.ndarray:
        """Return C times `coefficients` `(sites, columns)`."""
        image = self.extra_variances[:, None] * coefficients
        _, _, first_matrix = self.blocks[0]
        in_precision = coefficients.astype(first_matrix.dtype)
        for members, near, matrix in self.blocks:
            reaches_all = len(near) == len(in_precision)  # then nothing needs to be gathered
            image[members] += product(matrix, in_precision if reaches_all else in_precision[near])
        return image

    def inverse_times(self, right: np.ndarray, feedback: Feedback, most_steps: int = _MOST_STEPS) -> np.ndarray:
        """Return C⁻¹ times `right` `(sites, columns)`. Raise `NotConverged` if that takes over `most_steps`."""
        return conjugate_gradients(self.times, self.factor, right.astype(float), _TOLERANCE, most_steps, feedback)

    def solve(
        self, right: np.ndarray, right_drift: np.ndarray | float = 0.0, feedback: Feedback | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the a and b for which C a + F b is `right` `(sites, columns)`, and Fᵀ a is `right_drift`.

        If `right` holds data and `right_drift` is 0, these are the sites' coefficients and the estimated mean.
        """
        mean_precision = self.solved_drift.sum() or 1  # Fᵀ C⁻¹ F; without a column in F, there is nothing to divide
        means = (self.solved_drift.T @ right - right_drift) / mean_precision
        return self.inverse_times(right - self.drift @ means, feedback or Feedback()), means


def exact_two_step(
    grid: Grid,
    variogram: Variogram,
    sites: Sites,
    extra_variances: np.ndarray,
    factor: Factor,
    settings: Settings,
    trial_steps: int | None,
    feedback: Feedback,
) -> TwoStep | None:
    """Prepare kriging from all sites to all nodes, or return None if too many pairs lie within the variogram's reach.

    `extra_variances` `(sites,)` are the variances beyond the model, and `factor` is an approximate factor of the sites'
    covariance. Unless `trial_steps` is None, the system is tried on noise, and `NotConverged` is raised if so many
    steps do not solve it.

    The limits on pairs are the same on every computer, whatever its memory. The caller's other solver gives slightly
    different values, and one seed must give the same values everywhere.
    """
    covariance = Covariance.of(variogram, grid.dimensions)
    reach = covariance.reach  # beyond which it is negligible, in the space that `search_metric` makes isotropic
    precision = factor.precision_needed  # Float32, unless some sites are nearly redundant
    scaled = (sites.coordinates - grid.corner) @ covariance.search_metric
    tree = build_tree(scaled)

    # A selection of the blocks is counted first, which soon shows if all of them would be far too large.
    for stride in (1 + len(sites) // (_SITES_IN_A_BLOCK * _BLOCKS_IN_AN_ESTIMATE), 1):
        neighbourhoods = []
        total_bytes = 0
        for members, near in _blocks_in_reach(scaled, tree.indices, reach, stride):
            neighbourhoods.append((members, near))
            total_bytes += stride * len(members) * len(near) * np.dtype(precision).itemsize
            if total_bytes > _MOST_BYTES:
                return None

    probe_nodes = np.random.default_rng(0).integers(grid.size, size=_NODES_IN_AN_ESTIMATE)
    probes = (grid.coordinates(probe_nodes) - grid.corner) @ covariance.search_metric
    sites_per_node = tree.query_ball_point(probes, reach, return_length=True).mean()
    if sites_per_node * grid.size > _MOST_PAIRS_WITH_NODES:
        return None
    require_memory(total_bytes, tr("Choose direct CONDITIONING, or use fewer samples."))

    def with_matrix(neighbourhood: tuple[np.ndarray, np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return a block's members, its near sites and their covariance, in which a site has its own nugget."""
        feedback.check()
        members, near = neighbourhood
        matrix = covariance.between(sites.coordinates[members], sites.coordinates[near], precision)
        matrix[np.arange(len(members)), np.searchsorted(near, members)] = variogram.sill
        return members, near, matrix

    blocks = tuple(ordered_map(with_matrix, neighbourhoods, settings.threads))
    drift = np.ones((len(sites), 1 if settings.ordinary else 0))
    # `solved_drift` is a placeholder, which is solved for below unless it has no column.
    system = BlockSystem(blocks, extra_variances, factor, drift, solved_drift=drift)
    if trial_steps:
        noise = np.random.default_rng(0).normal(size=(len(sites), 1))
        system.inverse_times(noise, feedback, trial_steps)
    if settings.ordinary:
        system = replace(system, solved_drift=system.inverse_times(drift, feedback))
    node_covariance = NodeCovariance.of(grid, covariance, sites, precision, settings.threads, feedback)
    return TwoStep(
        grid, Observations.of_one_variable(extra_variances), system, parts=((node_covariance, np.ones((1, 1))),)
    )


def _blocks_in_reach(
    points: np.ndarray, order: np.ndarray, reach: float, stride: int = 1
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the numbers of each block's `points`, and the rising numbers of all points within `reach` of its box.

    A block is a run of `order`, in which neighbouring points stand together. Only one block in `stride` is yielded.
    """
    starts = np.arange(0, len(order), _SITES_IN_A_BLOCK)
    blocks = np.split(order, starts[1:])
    lows = np.minimum.reduceat(points[order], starts)
    highs = np.maximum.reduceat(points[order], starts)
    for members, low, high in zip(blocks[::stride], lows[::stride], highs[::stride]):
        # Whole boxes are ruled out first, so that few single points need to be measured.
        close_blocks = np.flatnonzero(np.all((lows - high <= reach) & (low - highs <= reach), axis=1))
        candidates = np.sort(np.concatenate([blocks[number] for number in close_blocks]))
        places = points.take(candidates, axis=0)
        beyond_box = places - np.minimum(np.maximum(places, low), high)
        yield members, candidates[np.einsum("ij,ij->i", beyond_box, beyond_box) <= reach**2]
