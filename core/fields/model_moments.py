"""The covariance and the mean that realizations should have, by the model alone."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import fft

from ..base.feedback import Feedback
from ..base.memory import blank
from ..base.parallel import slices
from ..data.grid import Grid
from ..data.settings import Settings
from ..data.sites import Sites
from ..kriging.points import TWO_STEP_SAMPLES
from ..kriging.two_step import Parts, TwoStep
from ..plan.design import choose_design
from ..plan.scattered import plan_sites
from ..variogram.covariance import Covariance
from ..variogram.model import Variogram
from .many_sites import ManySites


@dataclass(frozen=True, eq=False)
class ModelCovariance:
    """The model's covariance between nodes, given the observations of `two_step` if there is one.

    `kernels` holds, for each variable, its covariance with the first at every offset between nodes.
    """

    grid: Grid
    kernels: np.ndarray
    two_step: TwoStep | ManySites | None

    @classmethod
    def of(cls, grid: Grid, parts: Parts, two_step: TwoStep | ManySites | None) -> ModelCovariance:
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
    """One variable's model, given its sites."""

    variogram: Variogram
    sites: Sites
    covariance: ModelCovariance

    @classmethod
    def of(cls, grid: Grid, variogram: Variogram, sites: Sites, settings: Settings, feedback: Feedback) -> SingleModel:
        two_step: TwoStep | ManySites | None = None
        if 0 < len(sites) <= TWO_STEP_SAMPLES:
            two_step = TwoStep.single(grid, variogram, sites, sites.error_variances, settings, feedback)
        elif len(sites):
            design = choose_design(variogram, grid, len(sites), Settings())
            covariance, nugget = Covariance.of(design.inner, grid.dimensions), design.outer_nugget
            steps = plan_sites(grid, covariance, sites, grid.size + len(sites), feedback, settings.threads)
            extra = nugget + sites.error_variances
            two_step = ManySites.of(
                grid, design.inner, sites, steps, extra, settings, feedback, nugget=nugget, trial=False
            )
        return cls(variogram, sites, ModelCovariance.of(grid, [(variogram, np.ones((1, 1)))], two_step))

    def columns(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        """The covariance `(all nodes, len(nodes))`."""
        return self.covariance.columns(nodes, feedback)[0]

    def mean(self, data: np.ndarray, feedback: Feedback) -> np.ndarray:
        """The kriging of `data` `(sites, columns)` at every node."""
        result = np.zeros((1, self.covariance.grid.size, data.shape[1]))
        if self.covariance.two_step:
            self.covariance.two_step.add_kriged(data, result, feedback)
        return result[0]


def unit_vectors(size: int, nodes: np.ndarray) -> np.ndarray:
    vectors = blank((size, len(nodes)))
    vectors[nodes, np.arange(len(nodes))] = 1
    return vectors
