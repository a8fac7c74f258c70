"""The covariance and the mean that realizations should have, by the model alone.

A simulation draws each node from a limited neighbourhood, so it only approaches its model. This is the yardstick that
it is measured by. The mean is kriging from all sites (the samples' places). The covariance between nodes is the
variogram's, less what that kriging explains. The matrix is far too large to hold, so it is given by columns, or as a
product.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from ..base.feedback import Feedback
from ..base.memory import large_zeros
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

_OFFSETS_AT_ONCE = 1 << 18  # of a kernel; a judgement that bounds the memory of their coordinates


@dataclass(frozen=True, eq=False)
class ModelCovariance:
    """The model's covariance between each variable at all nodes and the first variable at some nodes.

    Attributes
    ----------
    grid
        The grid.
    kernels
        For each variable, its unconditional covariance with the first at every offset between nodes. Along an axis of n
        nodes there are 2 n - 1 offsets, with zero in the middle.
    two_step
        The kriging from the observations that the covariance is conditional on, or None if there are none.
    """

    grid: Grid
    kernels: np.ndarray
    two_step: TwoStep | ManySites | None

    @classmethod
    def of(cls, grid: Grid, parts: Parts, two_step: TwoStep | ManySites | None) -> ModelCovariance:
        """Compute the kernels of a model whose `parts` are variograms, each with a matrix of sills."""
        shape = 2 * np.array(grid.shape) - 1
        variable_count = len(parts[0][1])
        kernels = np.zeros((variable_count, shape.prod()), dtype=np.float32)
        for chunk in slices(kernels.shape[1], _OFFSETS_AT_ONCE):
            indices = np.stack(np.unravel_index(np.arange(chunk.start, chunk.stop), tuple(shape)), axis=-1)
            offsets = grid.offsets(indices - shape // 2)
            for variogram, sills in parts:
                kernels[:, chunk] += np.outer(sills[0], variogram.sill - variogram.semivariance(offsets))
        return cls(grid, kernels.reshape(-1, *shape), two_step)

    def columns(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the covariance `(variables, all nodes, len(nodes))` with the first variable at the given `nodes`."""
        shape = self.grid.shape
        variable_count = len(self.kernels)
        maps = np.empty((variable_count, len(nodes), *shape), dtype=np.float32)
        for column, indices in enumerate(zip(*np.unravel_index(nodes, shape))):
            maps[:, column] = self.kernels[(slice(None), *_window_from(indices, shape))]
        covariances = np.ascontiguousarray(maps.reshape(variable_count, len(nodes), -1).swapaxes(1, 2))
        self._subtract_explained(unit_vectors(self.grid.size, nodes), covariances, feedback)
        return covariances

    def times(self, vectors: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the first variable's covariance times `vectors` `(nodes, columns)`, in that shape.

        The unconditional part is a convolution with the kernel, which a Fourier transform gives.
        """
        shape = self.grid.shape
        padded = [fft.next_fast_len(length) for length in self.kernels.shape[1:]]
        spectrum = fft.rfftn(self.kernels[0], padded)
        on_grid = _window_from([0] * len(shape), shape)  # the kernel's middle shifts the convolution this far
        image = np.empty((1, *vectors.shape), dtype=np.float32)
        for column, vector in enumerate(vectors.T):
            feedback.check()
            convolved = fft.irfftn(spectrum * fft.rfftn(vector.reshape(shape), padded), padded)
            image[0, :, column] = convolved[on_grid].ravel()
        self._subtract_explained(vectors, image, feedback)
        return image[0]

    def _subtract_explained(self, vectors: np.ndarray, image: np.ndarray, feedback: Feedback) -> None:
        """Turn `image`, the unconditional covariance times `vectors`, into the conditional one times them, in place.

        `vectors` are `(nodes, columns)`, on the first variable, and `image` is `(variables, nodes, columns)`. It loses
        the covariances with the observations times the vectors' kriging weights, and the Lagrange multipliers.
        """
        if self.two_step:
            weights, multipliers = self.two_step.weights(vectors[None], feedback)
            self.two_step.add_combination(-weights, -multipliers, image, feedback)


@dataclass(frozen=True, eq=False)
class SingleModel:
    """The model of one variable: its whole `variogram`, its `sites`, and its `covariance` given values there."""

    variogram: Variogram
    sites: Sites
    covariance: ModelCovariance

    @classmethod
    def of(cls, grid: Grid, variogram: Variogram, sites: Sites, settings: Settings, feedback: Feedback) -> SingleModel:
        """Prepare kriging from all `sites`. The `settings` give the threads, and say whether it is ordinary."""
        two_step: TwoStep | ManySites | None = None
        # The limit is the most sites that one dense system takes.
        if 0 < len(sites) <= TWO_STEP_SAMPLES:
            two_step = TwoStep.single(grid, variogram, sites, sites.error_variances, settings, feedback)
        elif len(sites):
            # So many sites are kriged through the steps by which a default simulation would draw them from the nodes.
            # Those follow the design's `inner` model, which lacks the outer part of the nugget. That is put back here.
            design = choose_design(variogram, grid, len(sites), Settings())
            covariance = Covariance.of(design.inner, grid.dimensions)
            spare_row = grid.size + len(sites)
            steps = plan_sites(grid, covariance, sites, spare_row, feedback, settings.threads)
            extra = design.outer_nugget + sites.error_variances
            two_step = ManySites.of(
                grid, design.inner, sites, steps, extra, settings, feedback, nugget=design.outer_nugget, trial=False
            )
        return cls(variogram, sites, ModelCovariance.of(grid, [(variogram, np.ones((1, 1)))], two_step))

    def columns(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the conditional covariance `(all nodes, len(nodes))` with the numbered `nodes`."""
        return self.covariance.columns(nodes, feedback)[0]

    def mean(self, data: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the kriging `(nodes, columns)` of `data` `(sites, columns)`, which is zero without sites."""
        estimates = np.zeros((1, self.covariance.grid.size, data.shape[1]))
        if self.covariance.two_step:
            self.covariance.two_step.add_kriged(data, estimates, feedback)
        return estimates[0]


def _window_from(indices: Sequence[int], shape: tuple[int, ...]) -> tuple[slice, ...]:
    """Return the window of a kernel that holds the offsets from the node at `indices` to all of a grid of `shape`."""
    return tuple(slice(length - 1 - index, 2 * length - 1 - index) for index, length in zip(indices, shape))


def unit_vectors(size: int, nodes: np.ndarray) -> np.ndarray:
    """Return Float32 columns `(size, len(nodes))` of zeros, each with a 1 in the row of its node."""
    vectors = large_zeros((size, len(nodes)))
    vectors[nodes, np.arange(len(nodes))] = 1
    return vectors
