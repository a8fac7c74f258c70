"""The covariance and the mean that realizations should have, by the model alone."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.spatial import cKDTree

from ..base.blas import product
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.linear import DualSystem
from ..base.memory import blank
from ..base.parallel import slices
from ..data.grid import Grid
from ..data.settings import Settings
from ..data.sites import Sites
from ..kriging.points import TWO_STEP_SAMPLES, PointKriging
from ..kriging.two_step import Parts, TwoStep
from ..variogram.covariance import Covariance
from ..variogram.model import Variogram

_LOCAL_SAMPLES = 1000


@dataclass(frozen=True, eq=False)
class ModelCovariance:
    """The model's covariance between nodes, given the observations of `two_step` if there is one.

    `kernels` holds, for each variable, its covariance with the first at every offset between nodes.
    """

    grid: Grid
    kernels: np.ndarray
    two_step: TwoStep | None

    @classmethod
    def of(cls, grid: Grid, parts: Parts, two_step: TwoStep | None) -> ModelCovariance:
        shape = 2 * np.array(grid.shape) - 1
        kernels = np.zeros((len(parts[0][1]), shape.prod()), dtype=np.float32)
        for chunk in slices(kernels.shape[1], 1 << 18):
            indices = np.stack(np.unravel_index(np.arange(chunk.start, chunk.stop), tuple(shape)), axis=-1)
            offsets = grid.offsets(indices - shape // 2)
            for variogram, sills in parts:
                kernels[:, chunk] += np.outer(sills[0], variogram.sill - variogram.semivariance(offsets))
        return cls(grid, kernels.reshape(-1, *shape), two_step)

    def columns(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        """The covariance `(variables, all nodes, len(nodes))` with the first variable at `nodes`."""
        shape = self.grid.shape
        rows = np.empty((len(self.kernels), len(nodes), *shape), dtype=np.float32)
        for index, place in enumerate(zip(*np.unravel_index(nodes, shape))):
            rows[:, index] = self.kernels[
                (slice(None), *(slice(n - 1 - i, 2 * n - 1 - i) for i, n in zip(place, shape)))
            ]
        result = np.ascontiguousarray(rows.reshape(len(rows), len(nodes), -1).swapaxes(1, 2))
        self._condition(unit_vectors(self.grid.size, nodes), result, feedback)
        return result

    def times(self, vectors: np.ndarray, feedback: Feedback) -> np.ndarray:
        """The first variable's covariance times `vectors` `(nodes, columns)`, by Fourier transform."""
        shape, padded = self.grid.shape, [fft.next_fast_len(length) for length in self.kernels.shape[1:]]
        spectrum = fft.rfftn(self.kernels[0], padded)
        result = np.empty((1, *vectors.shape), dtype=np.float32)
        for column, vector in enumerate(vectors.T):
            feedback.check()
            convolved = fft.irfftn(spectrum * fft.rfftn(vector.reshape(shape), padded), padded)
            result[0, :, column] = convolved[tuple(slice(n - 1, 2 * n - 1) for n in shape)].ravel()
        self._condition(vectors, result, feedback)
        return result[0]

    def _condition(self, vectors: np.ndarray, result: np.ndarray, feedback: Feedback) -> None:
        if self.two_step:
            weights, multipliers = self.two_step.weights(vectors[None], feedback)
            self.two_step.add_combination(-weights, -multipliers, result, feedback)


@dataclass(frozen=True, eq=False)
class SingleModel:
    """One variable's model, given its sites.

    With more sites than one system takes, a node is conditioned on the thousand nearest, and its
    covariance counts as zero beyond them; so dense a sampling screens off nearly all of it.
    """

    variogram: Variogram
    sites: Sites
    settings: Settings
    covariance: ModelCovariance

    @classmethod
    def of(cls, grid: Grid, variogram: Variogram, sites: Sites, settings: Settings, feedback: Feedback) -> SingleModel:
        two_step = None
        if 0 < len(sites) <= TWO_STEP_SAMPLES:
            two_step = TwoStep.single(grid, variogram, sites, sites.error_variances, settings, feedback)
        elif len(sites):
            feedback.note(
                tr(
                    "With so many samples, each row of the model's covariance is conditioned on the nearest {count}, "
                    "so η may be slightly low."
                ).format(count=_LOCAL_SAMPLES)
            )
        return cls(variogram, sites, settings, ModelCovariance.of(grid, [(variogram, np.ones((1, 1)))], two_step))

    @property
    def approximate(self) -> bool:
        return len(self.sites) > TWO_STEP_SAMPLES

    def columns(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        """The covariance `(all nodes, len(nodes))`."""
        result = self.covariance.columns(nodes, feedback)[0]
        if self.approximate:
            self._condition_locally(nodes, result, feedback)
        return result

    def _condition_locally(self, nodes: np.ndarray, columns: np.ndarray, feedback: Feedback) -> None:
        grid, sites, nugget = self.covariance.grid, self.sites, self.variogram.nugget
        covariance, points = Covariance.of(self.variogram, grid.dimensions), grid.coordinates()
        scaled = (points - grid.corner) @ covariance.search_metric
        tree = cKDTree((sites.coordinates - grid.corner) @ covariance.search_metric)
        for column, node in zip(columns.T, nodes):
            lengths, near = tree.query(scaled[node], _LOCAL_SAMPLES)
            matrix = covariance.among(sites.coordinates[near], nugget + sites.error_variances[near])
            system = DualSystem.of(matrix, np.ones((len(near), int(self.settings.ordinary))))
            right = covariance.between(sites.coordinates[near], points[node, None]) + nugget * (
                sites.nodes[near, None] == node
            )
            weights, multiplier = system.solve(right, 1.0)
            inside = np.linalg.norm(scaled - scaled[node], axis=1) <= max(0.8 * lengths[-1], 2 * lengths[0])
            column[~inside] = 0
            for part in np.array_split(np.flatnonzero(inside), 1 + inside.sum() // 2000):
                feedback.check()
                column[part] -= (
                    product(covariance.between(points[part], sites.coordinates[near]), weights)[:, 0] + multiplier.sum()
                )
            column[sites.nodes[sites.exact]] = 0

    def mean(self, data: np.ndarray, feedback: Feedback) -> np.ndarray:
        """The kriging of `data` `(sites, columns)` at every node."""
        grid, sites = self.covariance.grid, self.sites
        result = np.zeros((1, grid.size, data.shape[1]))
        if self.covariance.two_step:
            self.covariance.two_step.add_kriged(data, result, feedback)
        elif len(sites):
            nodes, settings = np.flatnonzero(grid.active()), self.settings
            kriging = PointKriging(self.variogram, sites, settings.ordinary, settings.threads)
            result[0, nodes] = kriging.at(grid.coordinates(nodes), data, feedback.muted())[0]
        return result[0]


def unit_vectors(size: int, nodes: np.ndarray) -> np.ndarray:
    vectors = blank((size, len(nodes)))
    vectors[nodes, np.arange(len(nodes))] = 1
    return vectors
