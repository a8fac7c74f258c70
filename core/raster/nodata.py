"""A raster with more NoData than its file declares.

A QGIS layer can name further values as NoData, on its Transparency tab. The raster library knows nothing of those, so
the open raster is wrapped in one that turns them into NaN.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.parallel import slices
from .backend import Band, Dataset, Window

_PIXELS_AT_ONCE = 1 << 22  # 32 MB of each band; a judgement
_RELATIVE_SLACK = 1e-6  # by which a range is widened, since the file may round a code to single precision (6e-8)


class WithNoData:
    """An open raster, the `source`, whose values within any of the `ranges` read as NaN.

    Each range is `(lowest, highest)`, both included. An end that is NaN is open.
    """

    def __init__(self, source: Dataset, ranges: Sequence[tuple[float, float]]) -> None:
        self._source = source
        self.layout = source.layout
        ends = np.where(np.isnan(ranges), (-np.inf, np.inf), ranges)
        self._ranges = ends + np.abs(ends) * (-_RELATIVE_SLACK, _RELATIVE_SLACK)

    def tags(self) -> dict[str, str]:
        return self._source.tags()

    def band(self, index: int) -> Band:
        return self._source.band(index)

    def read(
        self, bands: list[int], window: Window, shape: tuple[int, int] | None = None, average: bool = False
    ) -> np.ndarray:
        """Return a `window` of rows and columns as `(bands, rows, columns)`, with NaN for both kinds of NoData.

        With a `shape`, the window is shrunk to it: by the nearest pixel, or with `average` by the mean.
        """
        if average and shape:
            return self._read_means(bands, window, shape)
        values = self._source.read(bands, window, shape)
        for low, high in self._ranges:
            values[(values >= low) & (values <= high)] = np.nan
        return values

    def _read_means(self, bands: list[int], window: Window, shape: tuple[int, int]) -> np.ndarray:
        """Return `(bands, *shape)`: the mean of the pixels with data in each of the equal blocks of the `window`.

        The window must be a whole multiple of `shape`. It is read in strips at full resolution, because the library's
        own average would count the codes for NoData as values.
        """
        rows, columns = window
        width = columns.stop - columns.start
        block_height = (rows.stop - rows.start) // shape[0]
        block_width = width // shape[1]
        means = np.empty((len(bands), *shape))
        for block_rows in slices(shape[0], _PIXELS_AT_ONCE // (block_height * width)):
            strip = slice(rows.start + block_rows.start * block_height, rows.start + block_rows.stop * block_height)
            blocks = self.read(bands, (strip, columns)).reshape(len(bands), -1, block_height, shape[1], block_width)
            counts = np.isfinite(blocks).sum(axis=(2, 4))
            means[:, block_rows] = np.nansum(blocks, axis=(2, 4)) / np.where(counts > 0, counts, np.nan)
        return means

    def write(self, band: int, first_row: int, values: np.ndarray) -> None:
        self._source.write(band, first_row, values)

    def close(self) -> None:
        self._source.close()
