"""Writing GeoTIFFs band by band, in bounded memory."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import slices
from ..data.grid import Grid
from .backend import Band, Dataset, Layout, backend
from .staging import writing

MAXIMUM_BANDS = 65_535
_STRIP_BYTES = 1 << 16
_CACHED_BYTES = 128 << 20


def level_bands(grid: Grid, name: str, tags: dict[str, str] | None = None) -> list[Band]:
    """The bands of one map: a single one, or in 3D one for each level from the top down."""
    if grid.dimensions == 2:
        return [Band(name, tags or {})]
    axis, positions = ("DEPTH", grid.depths) if grid.in_depths else ("HEIGHT", grid.heights)
    return [
        Band(f"{name}, {grid.level_name(level)}", {**(tags or {}), axis: f"{position:.10g}"})
        for level, position in enumerate(positions)
    ]


class RasterWriter:
    """A GeoTIFF on `grid` at the temporary `path`; errors name `shown`. Write every band, then `finish`."""

    def __init__(
        self,
        path: Path,
        shown: str | os.PathLike,
        grid: Grid,
        bands: list[Band],
        tags: dict[str, str],
        compress: bool = False,
        storage: str = "float32",
        nodata: float = np.nan,
    ) -> None:
        """Whole numbers take their least value for `nodata`."""
        nodata = nodata if storage == "float32" else int(np.iinfo(storage).min)
        self.path, self._shown = path, shown
        self._dataset: Dataset | None = None
        self._cached, self._values = 0, 0 if compress else None  # how many were written, if the size cannot show it
        self._strip = min(max(_STRIP_BYTES // (4 * grid.columns), 1), grid.rows)
        transform = (grid.west, grid.cell_size, 0.0, grid.north, 0.0, float(grid.steps[1]))
        layout = self._layout = Layout(grid.rows, grid.columns, len(bands), transform, grid.crs, storage, nodata)
        payload = np.dtype(storage).itemsize * grid.rows * grid.columns * len(bands)
        options = {
            "INTERLEAVE": "BAND",
            "SPARSE_OK": "TRUE",
            "BLOCKYSIZE": str(self._strip),
            "PHOTOMETRIC": "MINISBLACK",
        }
        if compress:  # the fastest level, since noise leaves the others little to gain
            options.update(COMPRESS="DEFLATE", PREDICTOR="3" if storage == "float32" else "1", ZLEVEL="1")
        with writing(shown):
            backend().create(str(path), layout, tags, bands, {**options, "BIGTIFF": "YES" if payload > 3.9e9 else "NO"})
            self._complete_size = path.stat().st_size + payload

    def __enter__(self) -> RasterWriter:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self._close()

    def write(self, first_band: int, values: np.ndarray, feedback: Feedback, first_row: int = 0) -> None:
        """Write `values` `(bands, rows, columns)`."""
        with writing(self._shown):
            for band, plane in enumerate(values, first_band):
                for rows in slices(len(plane), 256 * self._strip):
                    feedback.check()
                    self._dataset = self._dataset or backend().open_raster(str(self.path), update=True)
                    self._dataset.write(band, first_row + rows.start, self._stored(plane[rows]))
                    if self._values is not None:
                        self._values += np.count_nonzero(~np.isnan(plane[rows]))
                    self._cached += 4 * plane[rows].size
                    if self._cached > _CACHED_BYTES:  # closing is the only way to empty GDAL's cache of this file alone
                        self._close()

    def _stored(self, values: np.ndarray) -> np.ndarray:
        if not np.isnan(self._layout.nodata):
            values = np.where(np.isnan(values), np.float32(self._layout.nodata), values)
        return values.astype(self._layout.storage, copy=False)

    def finish(self) -> None:
        """Close the file and check that it is whole: GDAL may not report a disk that filled while it flushed."""
        with writing(self._shown):
            self._close()
            if (
                self.path.stat().st_size < self._complete_size
                if self._values is None
                else self._count() != self._values
            ):
                raise OSError(tr("the file came out too short"))

    def _count(self) -> int:
        """The values that read back."""
        count, layout = 0, self._layout
        for band in range(layout.bands):
            for rows in slices(layout.rows, _CACHED_BYTES // (32 * layout.columns)):
                self._dataset = self._dataset or backend().open_raster(str(self.path))
                values = self._dataset.read([band], (rows, slice(0, layout.columns)))
                count, self._cached = count + np.count_nonzero(~np.isnan(values)), self._cached + 4 * values.size
                if self._cached > _CACHED_BYTES:
                    self._close()
        self._close()
        return count

    def _close(self) -> None:
        dataset, self._dataset, self._cached = self._dataset, None, 0
        if dataset is not None:
            dataset.close()
