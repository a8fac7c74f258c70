"""The samples' own covariance matrix in blocks, for more samples than can be factored."""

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

_SITES_IN_A_BLOCK = 128
_BLOCKS_IN_AN_ESTIMATE = 100  # of their bytes, before all are counted; a judgement
_MOST_BYTES = 420 << 20  # which hold all pairs of 10,000 sites
_MOST_PAIRS_WITH_NODES = 1e9  # some seconds for each batch of realizations
_TOLERANCE, _MOST_STEPS = 1e-4, 1000


@dataclass(frozen=True, eq=False)
class BlockSystem:
    """Solves as `DualSystem` does. Each block is some sites, those within their reach, and their covariance."""

    blocks: tuple[tuple[np.ndarray, np.ndarray, np.ndarray], ...]
    extra: np.ndarray
    factor: Factor
    drift: np.ndarray
    solved_drift: np.ndarray

    def times(self, coefficients: np.ndarray) -> np.ndarray:
        result, cast = self.extra[:, None] * coefficients, coefficients.astype(self.blocks[0][2].dtype)
        for own, near, matrix in self.blocks:
            result[own] += product(matrix, cast if len(near) == len(cast) else cast[near])
        return result

    def solved(self, right: np.ndarray, feedback: Feedback, most: int = _MOST_STEPS) -> np.ndarray:
        return conjugate_gradients(self.times, self.factor, right.astype(float), _TOLERANCE, most, feedback)

    def solve(
        self, right: np.ndarray, right_drift: np.ndarray | float = 0.0, feedback: Feedback | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        means = (self.solved_drift.T @ right - right_drift) / (self.solved_drift.sum() or 1)
        return self.solved(right - self.drift @ means, feedback or Feedback()), means


def _blocks_in_reach(
    points: np.ndarray, order: np.ndarray, reach: float, every: int = 1
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """One in `every` so many blocks of `points` in their spatial `order`, and the points within `reach` of its box."""
    starts = np.arange(0, len(order), _SITES_IN_A_BLOCK)
    blocks = np.split(order, starts[1:])
    lows, highs = (extreme.reduceat(points[order], starts) for extreme in (np.minimum, np.maximum))
    for own, low, high in zip(blocks[::every], lows[::every], highs[::every]):
        close_blocks = np.flatnonzero(np.all((lows - high <= reach) & (low - highs <= reach), axis=1))
        candidates = np.sort(np.concatenate([blocks[number] for number in close_blocks]))
        places = points.take(candidates, axis=0)
        beyond = places - np.minimum(np.maximum(places, low), high)
        yield own, candidates[np.einsum("ij,ij->i", beyond, beyond) <= reach**2]


def exact_two_step(
    grid: Grid,
    variogram: Variogram,
    sites: Sites,
    extra: np.ndarray,
    factor: Factor,
    settings: Settings,
    trial_steps: int | None,
    feedback: Feedback,
) -> TwoStep | None:
    """`None` if too many pairs lie within the variogram's reach. Raises `NotConverged` if a trial does.

    The limit is the same on every computer. The other solver gives slightly different values, and one seed must give
    the same values everywhere.
    """
    covariance = Covariance.of(variogram, grid.dimensions)
    scaled, precision = (sites.coordinates - grid.corner) @ covariance.search_metric, factor.precision_needed
    tree, reach = build_tree(scaled), covariance.reach
    for every in (1 + len(sites) // (_SITES_IN_A_BLOCK * _BLOCKS_IN_AN_ESTIMATE), 1):
        pairs, held_bytes = [], 0
        for own, near in _blocks_in_reach(scaled, tree.indices, reach, every):
            pairs.append((own, near))
            held_bytes += every * len(own) * len(near) * np.dtype(precision).itemsize
            if held_bytes > _MOST_BYTES:
                return None
    probes = grid.coordinates(np.random.default_rng(0).integers(grid.size, size=64)) - grid.corner
    in_reach = tree.query_ball_point(probes @ covariance.search_metric, reach, return_length=True)
    if in_reach.mean() * grid.size > _MOST_PAIRS_WITH_NODES:
        return None
    require_memory(held_bytes, tr("Choose direct CONDITIONING, or use fewer samples."))

    def block(pair: tuple[np.ndarray, np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        feedback.check()
        own, near = pair
        matrix = covariance.between(sites.coordinates[own], sites.coordinates[near], precision)
        matrix[np.arange(len(own)), np.searchsorted(near, own)] = variogram.sill
        return own, near, matrix

    drift = np.ones((len(sites), int(settings.ordinary)))
    system = BlockSystem(tuple(ordered_map(block, pairs, settings.threads)), extra, factor, drift, drift)
    if trial_steps:
        system.solved(np.random.default_rng(0).normal(size=(len(sites), 1)), feedback, trial_steps)
    if settings.ordinary:
        system = replace(system, solved_drift=system.solved(drift, feedback))
    nodes = NodeCovariance.of(grid, covariance, sites, precision, settings.threads, feedback)
    observations = Observations(np.arange(len(sites)), np.zeros(len(sites), dtype=int), extra)
    return TwoStep(grid, observations, system, ((nodes, np.ones((1, 1))),))
