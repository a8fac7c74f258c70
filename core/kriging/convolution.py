"""The covariance between all nodes of a grid, applied by Fourier transform."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import fft

from ..base.feedback import Feedback
from ..base.parallel import slices
from ..data.grid import Grid
from ..variogram.covariance import Covariance


@dataclass(frozen=True, eq=False)
class Convolution:
    """The grid's `shape` is `padded` by the covariance's reach, so that nothing wraps around."""

    shape: tuple[int, ...]
    padded: tuple[int, ...]
    spectrum: np.ndarray

    @classmethod
    def of(cls, grid: Grid, covariance: Covariance, feedback: Feedback) -> Convolution:
        axes = grid.offsets(np.eye(grid.dimensions)) @ covariance.search_metric
        reach = np.ceil(covariance.reach * np.linalg.norm(np.linalg.inv(axes), axis=0))
        padded = tuple(fft.next_fast_len(int(n + min(far, n - 1)), True) for n, far in zip(grid.shape, reach))
        lags = [np.fft.fftfreq(length, 1 / length) for length in padded]
        kernel = np.empty(padded)
        for part in slices(padded[0], 200_000 * padded[0] // kernel.size):
            feedback.check()
            offsets = grid.offsets(np.stack(np.meshgrid(lags[0][part], *lags[1:], indexing="ij"), axis=-1))
            found = covariance.between(np.zeros((1, grid.dimensions)), offsets.reshape(-1, grid.dimensions))
            kernel[part] = found.reshape(offsets.shape[:-1])
        kernel.flat[0] = covariance.variogram.sill
        return cls(grid.shape, padded, np.ascontiguousarray(fft.rfftn(kernel).real))

    def times(self, values: np.ndarray) -> np.ndarray:
        """The covariance matrix times one value for each node, in their precision.

        The axes are taken in turn, so that lines that are all padding are never transformed.
        """
        others = range(len(self.shape) - 1)
        waves = fft.rfft(values.reshape(self.shape), self.padded[-1])
        for axis in reversed(others):
            waves = fft.fft(waves, self.padded[axis], axis, overwrite_x=True)
        waves *= self.spectrum.astype(values.dtype, copy=False)
        for axis in others:
            waves = fft.ifft(waves, axis=axis, overwrite_x=True)[(slice(None),) * axis + (slice(self.shape[axis]),)]
        return fft.irfft(waves, self.padded[-1])[..., : self.shape[-1]].ravel()
