"""A raster with more NoData than its file declares."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.parallel import slices
from .backend import Band, Dataset, Window

_PIXELS_AT_ONCE = 1 << 22


class WithNoData:
    """A `Dataset` whose values within any of the `ranges` are NaN. A range's end that is NaN is open."""

    def __init__(self, source: Dataset, ranges: Sequence[tuple[float, float]]) -> None:
        self._source, self.layout = source, source.layout
        ends = np.where(np.isnan(ranges), (-np.inf, np.inf), ranges)
        self._ranges = ends + np.abs(ends) * (-1e-6, 1e-6)  # the file may hold a code in single precision

    def tags(self) -> dict[str, str]:
        return self._source.tags()

    def band(self, index: int) -> Band:
        return self._source.band(index)

    def read(
        self, bands: list[int], window: Window, shape: tuple[int, int] | None = None, average: bool = False
    ) -> np.ndarray:
        rows, columns = window
        if average and shape:
            return self._averaged(bands, rows, columns, shape)
        values = self._source.read(bands, window, shape)
        for low, high in self._ranges:
            values[(values >= low) & (values <= high)] = np.nan
        return values

    def _averaged(self, bands: list[int], rows: slice, columns: slice, shape: tuple[int, int]) -> np.ndarray:
        """Over blocks of whole pixels. The library's own average would take the codes in."""
        width = columns.stop - columns.start
        down, across, result = (rows.stop - rows.start) // shape[0], width // shape[1], np.empty((len(bands), *shape))
        for part in slices(shape[0], _PIXELS_AT_ONCE // (down * width)):
            strip = slice(rows.start + part.start * down, rows.start + part.stop * down)
            blocks = self.read(bands, (strip, columns)).reshape(len(bands), -1, down, shape[1], across)
            counts = np.isfinite(blocks).sum(axis=(2, 4))
            result[:, part] = np.nansum(blocks, axis=(2, 4)) / np.where(counts, counts, np.nan)
        return result

    def write(self, band: int, first_row: int, values: np.ndarray) -> None:
        self._source.write(band, first_row, values)

    def close(self) -> None:
        self._source.close()
