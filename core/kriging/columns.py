"""The covariance between a 3D grid's nodes and samples that stand in few of its columns, as vertical holes do.

Down a column the product with that covariance is a convolution. So after a Fourier transform along the vertical, each
frequency is a small product of its own, between the cells in plan and the columns that hold samples. The transform is
short, so it is itself done as a matrix product. Complex numbers are kept as real and imaginary parts, which real BLAS
can multiply, and of which the covariance often has only the first.

A site is the place of a sample, here always on a node. A hole is a vertical column of the grid that holds sites.

The covariance's `reach` is the distance beyond which it is negligible, and is 0 for a pure nugget. `steps_per_length`
turns that into cells along each axis, and `grid.offsets` turns differences of indices into x, y and z.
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

# All these are judgements.
_LEAST_SAVING = 2  # the factor by which this way must take fewer multiplications than the usual one
_MOST_KERNEL_ENTRIES = 20_000_000  # which keeps the spectra under 200 MB
_ENTRIES_AT_ONCE = 1_000_000  # of a strip's matrices or results, so that they stay in the cache
_ROUNDING = 1e-12  # of the sill; a smaller imaginary part is that of a covariance that is the same up and down


@dataclass(frozen=True, eq=False)
class ColumnCovariance:
    """The covariance matrix `(nodes, sites)` for sites on nodes, without the nugget.

    Attributes
    ----------
    grid
        The 3D grid.
    levels
        The level of each site.
    holes
        The number of each site's hole.
    starts
        `(2, holes)`, the row and column of the `spectra` at which the grid begins, as seen from each hole.
    waves
        `(frequencies, levels)`, the complex matrix of the discrete Fourier transform along the vertical.
    weights
        What each frequency counts for in the inverse transform.
    spectra
        The real part of the covariance's transform at every offset in plan, `(frequencies, 2 rows - 1, 2 columns - 1)`;
        and under a dipping anisotropy its imaginary part too.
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
        cls,
        grid: Grid,
        covariance: Covariance,
        nodes: np.ndarray,
        precision: type,
        usual_multiplications: float,
        feedback: Feedback,
    ) -> ColumnCovariance | None:
        """Prepare the matrix for sites at the numbered `nodes`, in Float32 or Float64 as `precision` says.

        Returns None in 2D, if the spectra would be too large, or if this way does not clearly beat the
        `usual_multiplications` that a product takes for each realization.
        """
        if grid.dimensions == 2 or not len(nodes) or not covariance.reach:
            return None
        plan_size = grid.rows * grid.columns
        levels, cells = np.divmod(nodes, plan_size)
        hole_cells, holes = np.unique(cells, return_inverse=True)
        reach = np.ceil(covariance.reach * steps_per_length(grid, covariance.search_metric))
        reach = np.minimum(reach, np.array(grid.shape) - 1).astype(int)  # in levels, rows and columns
        period = grid.levels + int(reach[0])  # long enough that the top does not wrap round to the bottom
        frequencies = np.arange(period // 2 + 1)

        # Each frequency has two parts at each cell in plan, which come from all holes and go back to all levels.
        multiplications = 2 * len(frequencies) * plan_size * (len(hole_cells) + grid.levels)
        kernel_entries = 4 * plan_size * period
        if _LEAST_SAVING * multiplications > usual_multiplications or kernel_entries > _MOST_KERNEL_ENTRIES:
            return None

        def waves_at(lags: np.ndarray) -> np.ndarray:
            return np.exp(-2j * np.pi * np.outer(frequencies, lags) / period)

        kernel = _kernel(grid, covariance, reach, feedback)
        lag_waves = waves_at(np.arange(-reach[0], reach[0] + 1))
        by_lag = kernel.reshape(len(kernel), -1)
        transforms = [product(lag_waves.real, by_lag), product(lag_waves.imag, by_lag)]
        if np.abs(transforms[1]).max() <= _ROUNDING * len(kernel) * covariance.sill:
            del transforms[1]
        # Zeros beyond the reach let every hole see the whole grid as one window of the spectra.
        margins = [(0, 0), (grid.rows - 1 - reach[1],) * 2, (grid.columns - 1 - reach[2],) * 2]
        spectra: tuple[np.ndarray, ...] = tuple(
            np.pad(transform.reshape(-1, *kernel.shape[1:]).astype(precision), margins) for transform in transforms
        )

        zero_offset = np.array([[grid.rows - 1], [grid.columns - 1]])
        # The negative frequencies are left out, so each of the others counts twice, unless it is its own opposite.
        is_unpaired = (frequencies == 0) | (2 * frequencies == period)
        return cls(
            grid=grid,
            levels=levels,
            holes=holes,
            starts=zero_offset - np.divmod(hole_cells, grid.columns),
            waves=waves_at(np.arange(grid.levels)),
            weights=np.where(is_unpaired, 1, 2) / period,
            spectra=spectra,
        )

    def add_product(self, coefficients: np.ndarray, state: np.ndarray, feedback: Feedback) -> None:
        """Add the matrix times `coefficients` `(sites, width)` to `state` `(rows, width)`, whose nodes come first."""
        grid = self.grid
        width = state.shape[1]
        precision = self.spectra[0].dtype
        frequencies = len(self.waves)
        holes = self.starts.shape[1]

        # Transform the coefficients down each hole.
        down_holes = np.zeros((grid.levels, holes, width))
        np.add.at(down_holes, (self.levels, self.holes), coefficients)
        transform = np.concatenate([self.waves.real, self.waves.imag])
        inverse_transform = (transform.T * np.tile(self.weights, 2)).astype(precision)
        real, imaginary = product(transform, down_holes.reshape(grid.levels, -1)).reshape(2, frequencies, holes, width)

        # With spectra a + ib and coefficients x + iy, the product's real part is [a, b] @ [x, -y], and its imaginary
        # part [a, b] @ [y, x]. Where there is no b, the second halves drop out.
        loads = [
            np.concatenate(halves[: len(self.spectra)], axis=1).astype(precision)
            for halves in ([real, -imaginary], [imaginary, real])
        ]

        # A strip of the grid's rows at a time: gather what each hole sees of it, multiply, and transform back.
        nodes = state[: grid.size].reshape(grid.levels, grid.rows, grid.columns * width)
        # The windows are views `(frequencies, start row, start column, rows, columns)`.
        windows = [sliding_window_view(spectrum, (1, grid.rows, grid.columns))[:, :, :, 0] for spectrum in self.spectra]
        entries_per_row = frequencies * grid.columns * max(holes, 2 * width)
        for rows in slices(grid.rows, _ENTRIES_AT_ONCE // entries_per_row):
            feedback.check()
            strips = [window[:, self.starts[0], self.starts[1], rows] for window in windows]
            side_by_side = strips[0] if len(strips) == 1 else np.concatenate(strips, axis=1)
            matrices = side_by_side.reshape(frequencies, len(strips) * holes, -1).swapaxes(1, 2)
            transformed = np.concatenate([product(matrices, load) for load in loads])
            target = nodes[:, rows]
            target += product(inverse_transform, transformed.reshape(2 * frequencies, -1)).reshape(target.shape)


def _kernel(grid: Grid, covariance: Covariance, reach: np.ndarray, feedback: Feedback) -> np.ndarray:
    """Return the covariance at every offset of up to `reach` levels, rows and columns, with zero in the middle."""
    shape = 2 * reach + 1
    in_plan = np.indices((1, *shape[1:])).reshape(3, -1).T - [0, *reach[1:]]
    levels = []
    for lag in range(-reach[0], 1):
        feedback.check()
        site = grid.offsets(np.array([[-lag, 0, 0]]))
        levels.append(covariance.between(site, grid.offsets(in_plan)).reshape(shape[1:]))
    mirrored = [level[::-1, ::-1] for level in levels[-2::-1]]  # an offset and its opposite have one covariance
    return np.array(levels + mirrored)
