"""The covariance between all nodes of a grid, applied by Fourier transform.

That matrix is far too large to hold. But on a regular grid a covariance depends only on the offset between two nodes,
so a product with it is a convolution with a kernel: the covariance at every offset. The discrete transform treats the
grid as periodic, so the grid is padded with zeros until its opposite edges are out of each other's reach.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import fft

from ..base.feedback import Feedback
from ..base.parallel import slices
from ..data.grid import Grid
from ..data.lattices import steps_per_length
from ..variogram.covariance import Covariance

# All three are judgements.
_OFFSETS_AT_ONCE = 200_000  # of the kernel, which bounds the memory of their coordinates
_WAVES_AT_ONCE = 100_000  # Fourier coefficients, which then stay in the cache
_WRAPPED = 1e-4  # the correlation that opposite edges may have, which is far below the solver's tolerance


@dataclass(frozen=True, eq=False)
class Convolution:
    """The covariance matrix `(nodes, nodes)` of a model, nugget included.

    Attributes
    ----------
    shape
        The grid's shape.
    padded
        The shape in which it is transformed.
    spectrum
        The kernel's transform, which is real since the kernel is symmetric. Its shape is `padded`, but the first axis
        has only the frequencies from 0 up.
    """

    shape: tuple[int, ...]
    padded: tuple[int, ...]
    spectrum: np.ndarray

    @classmethod
    def of(cls, grid: Grid, covariance: Covariance, feedback: Feedback) -> Convolution:
        """Lay out the kernel of `covariance` on the padded `grid`, and transform it."""
        reach_in_nodes = np.ceil(covariance.reach_to(_WRAPPED) * steps_per_length(grid, covariance.search_metric))
        margins = np.minimum(reach_in_nodes, np.array(grid.shape) - 1)  # no two nodes are further apart
        padded = tuple(fft.next_fast_len(int(length + margin), True) for length, margin in zip(grid.shape, margins))

        lags = [np.fft.fftfreq(length, 1 / length) for length in padded]  # 0, 1, 2, ..., -2, -1
        origin = np.zeros((1, grid.dimensions))
        kernel = np.empty(padded)
        for layers in slices(padded[0], _OFFSETS_AT_ONCE * padded[0] // kernel.size):
            feedback.check()
            offsets = grid.offsets(np.stack(np.meshgrid(lags[0][layers], *lags[1:], indexing="ij"), axis=-1))
            covariances = covariance.between(origin, offsets.reshape(-1, grid.dimensions))
            kernel[layers] = covariances.reshape(offsets.shape[:-1])
        kernel.flat[0] = covariance.variogram.sill  # with the nugget, which `between` leaves out

        # The axis that is listed last is the one that is halved, and `times` begins with axis 0.
        spectrum = fft.rfftn(kernel, axes=(*range(1, grid.dimensions), 0)).real
        return cls(grid.shape, padded, np.ascontiguousarray(spectrum))

    def times(self, values: np.ndarray) -> np.ndarray:
        """Return the covariance matrix times `values` `(nodes,)`, in their precision.

        The axes are transformed one by one, for speed. After the first, a slab of a few of its frequencies goes along
        the other axes, through the spectrum and back while it is still in the cache. And each axis is padded only as
        it is transformed, and cut back at once, so lines that are all padding are never transformed.
        """
        waves = fft.rfft(values.reshape(self.shape), self.padded[0], axis=0)
        other_axes = range(1, len(self.shape))
        for frequencies in slices(len(waves), _WAVES_AT_ONCE // self.spectrum[0].size):
            slab = waves[frequencies]
            for axis in other_axes:
                slab = fft.fft(slab, self.padded[axis], axis, overwrite_x=True)
            slab *= self.spectrum[frequencies].astype(values.dtype, copy=False)
            for axis in reversed(other_axes):
                without_padding = (slice(None),) * axis + (slice(self.shape[axis]),)
                slab = fft.ifft(slab, axis=axis, overwrite_x=True)[without_padding]
            waves[frequencies] = slab
        return fft.irfft(waves, self.padded[0], axis=0)[: self.shape[0]].ravel()
