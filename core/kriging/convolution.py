"""The covariance between all nodes of a grid, applied by Fourier transform."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import fft

from ..base.feedback import Feedback
from ..base.parallel import slices
from ..data.grid import Grid
from ..data.lattices import steps_per_length
from ..variogram.covariance import Covariance

_WAVES_AT_ONCE = 100_000
_WRAPPED = 1e-4  # the correlation that opposite edges may have, which is far below the solver's tolerance


@dataclass(frozen=True, eq=False)
class Convolution:
    """The grid's `shape` is `padded` by the covariance's reach, so that nothing wraps around."""

    shape: tuple[int, ...]
    padded: tuple[int, ...]
    spectrum: np.ndarray

    @classmethod
    def of(cls, grid: Grid, covariance: Covariance, feedback: Feedback) -> Convolution:
        reach = np.ceil(covariance.reach_to(_WRAPPED) * steps_per_length(grid, covariance.search_metric))
        padded = tuple(fft.next_fast_len(int(n + min(far, n - 1)), True) for n, far in zip(grid.shape, reach))
        lags = [np.fft.fftfreq(length, 1 / length) for length in padded]
        kernel = np.empty(padded)
        for part in slices(padded[0], 200_000 * padded[0] // kernel.size):
            feedback.check()
            offsets = grid.offsets(np.stack(np.meshgrid(lags[0][part], *lags[1:], indexing="ij"), axis=-1))
            found = covariance.between(np.zeros((1, grid.dimensions)), offsets.reshape(-1, grid.dimensions))
            kernel[part] = found.reshape(offsets.shape[:-1])
        kernel.flat[0] = covariance.variogram.sill
        spectrum = fft.rfftn(kernel, axes=(*range(1, grid.dimensions), 0)).real
        return cls(grid.shape, padded, np.ascontiguousarray(spectrum))

    def times(self, values: np.ndarray) -> np.ndarray:
        """The covariance matrix times one value for each node, in their precision.

        After the first axis, a few of its frequencies at a time go there and back, which keeps them in the cache.
        And lines that are all padding are never transformed.
        """
        waves, others = fft.rfft(values.reshape(self.shape), self.padded[0], axis=0), range(1, len(self.shape))
        for part in slices(len(waves), _WAVES_AT_ONCE // self.spectrum[0].size):
            slab = waves[part]
            for axis in others:
                slab = fft.fft(slab, self.padded[axis], axis, overwrite_x=True)
            slab *= self.spectrum[part].astype(values.dtype, copy=False)
            for axis in reversed(others):
                slab = fft.ifft(slab, axis=axis, overwrite_x=True)[(slice(None),) * axis + (slice(self.shape[axis]),)]
            waves[part] = slab
        return fft.irfft(waves, self.padded[0], axis=0)[: self.shape[0]].ravel()
