"""The covariance between a 3D grid's nodes and samples that stand in few of its columns, as vertical holes do.

Down a column the product with that covariance is a convolution. So after a Fourier transform along the vertical, each
frequency is a small product of its own, between the cells in plan and the columns that hold samples.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..base.blas import product
from ..base.feedback import Feedback
from ..base.parallel import slices
from ..data.grid import Grid
from ..data.lattices import steps_per_length
from ..variogram.covariance import Covariance

_MOST_KERNEL_ENTRIES = 20_000_000  # a judgement, which keeps the spectra under 200 MB
_ENTRIES_AT_ONCE = 1_000_000  # of a strip's matrices or results, so that they stay in the cache
_ROUNDING = 1e-12  # of the sill; a smaller imaginary part is that of a covariance that is the same up and down


@dataclass(frozen=True, eq=False)
class ColumnCovariance:
    """The matrix `(nodes, sites)` for sites on nodes, without the nugget.

    Attributes:
        grid: The 3D grid.
        levels: The level of each site.
        holes: The number of each site's column among the `starts`.
        starts: For each column with sites, the row and column `(2, holes)` at which the grid begins in the `spectra`.
        waves: `(frequencies, levels)`, the discrete Fourier transform along the vertical.
        weights: What each frequency counts for in the inverse transform.
        spectra: The real part of the covariance's transform at every offset in plan, `(frequencies, 2 rows - 1,
            2 columns - 1)`; and under a dipping anisotropy its imaginary part too.
    """

    grid: Grid
    levels: np.ndarray
    holes: np.ndarray
    starts: np.ndarray
    waves: np.ndarray
    weights: np.ndarray
    spectra: tuple[np.ndarray, ...]

    @classmethod
    def of(
        cls, grid: Grid, covariance: Covariance, nodes: np.ndarray, precision: type, rival: float, feedback: Feedback
    ) -> ColumnCovariance | None:
        """For sites at `nodes`. `None` unless it takes under half the `rival` way's multiplications per realization."""
        if grid.dimensions == 2 or not len(nodes) or not covariance.reach:
            return None
        plan_size = grid.rows * grid.columns
        levels, cells = np.divmod(nodes, plan_size)
        columns, holes = np.unique(cells, return_inverse=True)
        reach = np.ceil(covariance.reach * steps_per_length(grid, covariance.search_metric))
        reach = np.minimum(reach, np.array(grid.shape) - 1).astype(int)
        period = grid.levels + int(reach[0])  # long enough that the top does not wrap round to the bottom
        frequencies = np.arange(period // 2 + 1)
        multiplications = 2 * len(frequencies) * plan_size * (len(columns) + grid.levels)
        if 2 * multiplications > rival or 4 * plan_size * period > _MOST_KERNEL_ENTRIES:
            return None

        def waves_at(lags: np.ndarray) -> np.ndarray:
            return np.exp(-2j * np.pi * np.outer(frequencies, lags) / period)

        kernel = _kernel(grid, covariance, reach, feedback)
        of_lags = waves_at(np.arange(-reach[0], reach[0] + 1))
        parts = [product(part, kernel.reshape(len(kernel), -1)) for part in (of_lags.real, of_lags.imag)]
        if np.abs(parts[1]).max() <= _ROUNDING * len(kernel) * covariance.sill:
            del parts[1]
        margins = [(0, 0), (grid.rows - 1 - reach[1],) * 2, (grid.columns - 1 - reach[2],) * 2]
        spectra: tuple[np.ndarray, ...] = tuple(
            np.pad(part.reshape(-1, *kernel.shape[1:]).astype(precision), margins) for part in parts
        )
        starts = np.array([[grid.rows - 1], [grid.columns - 1]]) - np.divmod(columns, grid.columns)
        is_unpaired = (frequencies == 0) | (2 * frequencies == period)
        weights = np.where(is_unpaired, 1, 2) / period
        return cls(grid, levels, holes, starts, waves_at(np.arange(grid.levels)), weights, spectra)

    def add_product(self, coefficients: np.ndarray, state: np.ndarray, feedback: Feedback) -> None:
        """Add `matrix @ coefficients` `(sites, width)` to the node rows of `state` `(rows, width)`."""
        grid, width, precision = self.grid, state.shape[1], self.spectra[0].dtype
        frequencies, holes = len(self.waves), self.starts.shape[1]
        down_holes = np.zeros((grid.levels, holes, width))
        np.add.at(down_holes, (self.levels, self.holes), coefficients)
        forth = np.concatenate([self.waves.real, self.waves.imag])
        real, imaginary = product(forth, down_holes.reshape(grid.levels, -1)).reshape(2, frequencies, holes, width)
        # The real and the imaginary part of the result, each as a factor on the parts of the spectra side by side.
        factors = ([real, -imaginary], [imaginary, real])
        loads = [np.concatenate(factor[: len(self.spectra)], axis=1).astype(precision) for factor in factors]
        back = (forth.T * np.tile(self.weights, 2)).astype(precision)

        nodes = state[: grid.size].reshape(grid.levels, grid.rows, grid.columns * width)
        windows = [sliding_window_view(part, (1, grid.rows, grid.columns))[:, :, :, 0] for part in self.spectra]
        for rows in slices(grid.rows, _ENTRIES_AT_ONCE // (frequencies * grid.columns * max(holes, 2 * width))):
            feedback.check()
            strips = [window[:, self.starts[0], self.starts[1], rows] for window in windows]
            side_by_side = strips[0] if len(strips) == 1 else np.concatenate(strips, axis=1)
            matrices = side_by_side.reshape(frequencies, len(strips) * holes, -1).swapaxes(1, 2)
            transformed = np.concatenate([product(matrices, load) for load in loads])
            target = nodes[:, rows]
            target += product(back, transformed.reshape(2 * frequencies, -1)).reshape(target.shape)


def _kernel(grid: Grid, covariance: Covariance, reach: np.ndarray, feedback: Feedback) -> np.ndarray:
    """The covariance at every offset of up to `reach` nodes along each axis, with no offset in the middle."""
    shape = 2 * reach + 1
    in_plan = np.indices((1, *shape[1:])).reshape(3, -1).T - [0, *reach[1:]]
    levels = []
    for lag in range(-reach[0], 1):
        feedback.check()
        sample = grid.offsets(np.array([[-lag, 0, 0]]))
        levels.append(covariance.between(sample, grid.offsets(in_plan)).reshape(shape[1:]))
    mirrored = [level[::-1, ::-1] for level in levels[-2::-1]]  # an offset and its opposite have one covariance
    return np.array(levels + mirrored)
