"""Writing GeoTIFFs band by band, in bounded memory.

A raster of realizations may be far larger than the memory. So the file is created empty, and its bands are filled as
they become ready. GDAL caches what is written, and closing a file is the only way to empty the cache of that file
alone, so the file is closed and opened again from time to time. GDAL may also fail to report a disk that fills up, so
the finished file is checked.
"""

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
from .staging import output_errors_named

MAXIMUM_BANDS = 65_535  # TIFF counts a pixel's samples in 16 bits
_CLASSIC_TIFF_BYTES = 3.9e9  # its offsets have 32 bits, and so reach 4.29e9; the rest is a margin for the metadata
_BYTES_PER_VALUE = 4  # of Float32, and no less than any other type that is written

# These trade memory against time, and are judgements.
_STRIP_BYTES = 1 << 16  # a strip is the run of rows that a TIFF stores, and GDAL reads, as one piece
_STRIPS_AT_ONCE = 256  # written between two looks at whether the user has cancelled
_CACHED_BYTES = 128 << 20  # pass through GDAL's cache before the file is closed
_VALUES_READ_AT_ONCE = 1 << 22


def level_bands(grid: Grid, name: str, tags: dict[str, str] | None = None) -> list[Band]:
    """Return the names and the metadata of the bands of one map, which has this `name` and these `tags`.

    In 2D it has a single band. In 3D it has one for each level from the top down, which states its height or depth.
    """
    tags = tags or {}
    if grid.dimensions == 2:
        return [Band(name, tags)]
    axis = "DEPTH" if grid.in_depths else "HEIGHT"
    positions = grid.depths if grid.in_depths else grid.heights
    return [
        Band(f"{name}, {grid.level_name(level)}", {**tags, axis: f"{position:.10g}"})
        for level, position in enumerate(positions)
    ]


class RasterWriter:
    """A GeoTIFF that is being written. Use it in a `with` block, `write` every band, and then call `finish`.

    A failure to write is raised as `OutputError`.

    Parameters
    ----------
    path
        The file to create, which is usually a temporary one.
    shown
        The path by which errors name it: the one that the user asked for.
    grid
        The raster's rows, columns and place on the map.
    bands, tags
        The name and the metadata of each band, and the metadata of the whole.
    compress
        Whether to compress it, without loss.
    storage
        The data type: `float32`, `int16` or `int32`.
    nodata
        The value that is stored for NaN in `float32`. The integer types always take their least value.
    """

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
        self.path = path
        self._shown_path = shown
        self._is_compressed = compress
        self._dataset: Dataset | None = None
        self._cached_bytes = 0
        self._written_count = 0  # of the values that are not NaN; counted only in a compressed file
        self._strip_rows = min(max(_STRIP_BYTES // (_BYTES_PER_VALUE * grid.columns), 1), grid.rows)
        self._layout = Layout(
            rows=grid.rows,
            columns=grid.columns,
            bands=len(bands),
            transform=(grid.west, grid.cell_size, 0.0, grid.north, 0.0, float(grid.steps[1])),
            crs=grid.crs,
            storage=storage,
            nodata=nodata if storage == "float32" else int(np.iinfo(storage).min),
        )
        pixel_bytes = np.dtype(storage).itemsize * grid.rows * grid.columns * len(bands)
        with output_errors_named(shown):
            backend().create(str(path), self._layout, tags, bands, self._creation_options(pixel_bytes))
            self._complete_size = path.stat().st_size + pixel_bytes

    def _creation_options(self, pixel_bytes: int) -> dict[str, str]:
        """Return GDAL's options for a file whose pixels take `pixel_bytes` before any compression."""
        options = {
            "INTERLEAVE": "BAND",  # so that a band can be written without touching the others
            "SPARSE_OK": "TRUE",  # so that the empty file is not first filled with NoData
            "BLOCKYSIZE": str(self._strip_rows),
            "PHOTOMETRIC": "MINISBLACK",  # the bands are no colours
        }
        if self._is_compressed:
            options["COMPRESS"] = "DEFLATE"
            options["PREDICTOR"] = "3" if self._layout.storage == "float32" else "1"  # for floating point, or none
            options["ZLEVEL"] = "1"  # the fastest level, since noise leaves the others little to gain
        options["BIGTIFF"] = "YES" if pixel_bytes > _CLASSIC_TIFF_BYTES else "NO"
        return options

    def __enter__(self) -> RasterWriter:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):  # `finish` reports a failure, and here one would hide the error that ended the block
            self._close()

    def write(self, first_band: int, values: np.ndarray, feedback: Feedback, first_row: int = 0) -> None:
        """Write `values` `(bands, rows, columns)`, with NaN for NoData, from `first_band` and `first_row` on.

        Both count from 0. The rows must be whole, and in a compressed file no pixel may be written twice.
        """
        with output_errors_named(self._shown_path):
            for band, plane in enumerate(values, first_band):
                for rows in slices(len(plane), _STRIPS_AT_ONCE * self._strip_rows):
                    feedback.check()
                    strips = plane[rows]
                    self._open(update=True).write(band, first_row + rows.start, self._as_stored(strips))
                    if self._is_compressed:
                        self._written_count += np.count_nonzero(~np.isnan(strips))
                    self._limit_cache(strips.size)

    def _as_stored(self, values: np.ndarray) -> np.ndarray:
        """Return the `values` in the file's data type, with its code for NoData in place of NaN."""
        if not np.isnan(self._layout.nodata):
            values = np.where(np.isnan(values), np.float32(self._layout.nodata), values)
        return values.astype(self._layout.storage, copy=False)

    def finish(self) -> None:
        """Close the file, and raise `OutputError` unless it is whole.

        GDAL may not report a disk that filled while it flushed. A plain file shows that by its size. A compressed one
        has no known size, so it is read back, and must have as many values as were written.
        """
        with output_errors_named(self._shown_path):
            self._close()
            if self._is_compressed:
                is_whole = self._count_stored_values() == self._written_count
            else:
                is_whole = self.path.stat().st_size >= self._complete_size
            if not is_whole:
                raise OSError(tr("the file came out too short"))

    def _count_stored_values(self) -> int:
        """Read the whole file, and return the number of its values that are not NoData."""
        layout = self._layout
        count = 0
        for band in range(layout.bands):
            for rows in slices(layout.rows, _VALUES_READ_AT_ONCE // layout.columns):
                values = self._open(update=False).read([band], (rows, slice(0, layout.columns)))
                count += np.count_nonzero(~np.isnan(values))
                self._limit_cache(values.size)
        self._close()
        return count

    def _open(self, update: bool) -> Dataset:
        """Return the open file. If it is closed, open it for reading, and with `update` for writing too."""
        if self._dataset is None:
            self._dataset = backend().open_raster(str(self.path), update=update)
        return self._dataset

    def _limit_cache(self, value_count: int) -> None:
        """Note that so many more values have passed through GDAL's cache, and close the file once they are too many."""
        self._cached_bytes += _BYTES_PER_VALUE * value_count
        if self._cached_bytes > _CACHED_BYTES:
            self._close()

    def _close(self) -> None:
        """Close the file if it is open, which writes out and frees GDAL's cache. It counts as closed if that fails."""
        dataset = self._dataset
        self._dataset = None
        self._cached_bytes = 0
        if dataset is not None:
            dataset.close()
