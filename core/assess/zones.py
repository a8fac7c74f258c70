"""Risk by zone: the distribution, over realizations, of each polygon's mean, total and area above a threshold."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..data.polygons import Polygon, area, inside, window_of
from ..raster.stack import Stack

_CUTOFFS = 40


@dataclass(frozen=True, eq=False)
class Zone:
    """A named area in the stack's CRS: polygons, each an outer ring and then any holes, as arrays `(vertices, 2)`."""

    name: str
    polygons: Sequence[Polygon]


@dataclass(frozen=True, eq=False)
class ZonalRisk:
    """Arrays `(zones, realizations)`, NaN for a zone without data; and each zone's share with data, `coverage`.

    `totals` sum each value times its cell's area (in 3D, volume) and the density. `areas` (or volumes)
    above the threshold are NaN without one. `tonnages` and `grades` `(cutoffs, realizations)` are those
    above each cutoff, over all zones together.
    """

    names: tuple[str, ...]
    threshold: float | None
    coverage: np.ndarray
    means: np.ndarray
    totals: np.ndarray
    areas: np.ndarray
    cutoffs: np.ndarray
    tonnages: np.ndarray
    grades: np.ndarray

    def table(self) -> dict[str, np.ndarray]:
        """Each zone's summary, by column name. The names fit a shapefile."""
        columns = {"coverage": self.coverage}
        measures = {"mean": self.means, "total": self.totals, "area": self.areas}
        for name, values in list(measures.items())[: 2 if self.threshold is None else 3]:
            columns[f"{name}_mean"], columns[f"{name}_std"] = (
                values.mean(axis=1),
                values.std(axis=1, ddof=int(values.shape[1] > 1)),
            )
            columns.update({f"{name}_p{p}": np.percentile(values, p, axis=1) for p in (10, 50, 90)})
        if self.threshold is not None:
            columns["p_exceed"] = np.where(
                np.isnan(self.means[:, 0]), np.nan, np.mean(self.means > self.threshold, axis=1)
            )
        return columns


def measure_zones(
    source: Stack, zones: Sequence[Zone], threshold: float | None, density: float, feedback: Feedback
) -> ZonalRisk:
    """Measure each zone in every realization, on all levels, a window of rows at a time."""
    grid, count = source.grid, source.realizations
    footprints = [_Footprint.of(zone, grid) for zone in zones]
    sums, cutoffs = np.zeros((3, len(zones), count)), _cutoffs(source)
    classes = np.zeros((2, count, len(cutoffs) + 1))
    columns = slice(0, grid.columns)
    for rows in source.windows(slice(0, grid.rows), columns):
        masks = {index: mask for index, found in enumerate(footprints) if (mask := found.cells(rows, grid)) is not None}
        union = np.unique(np.concatenate(list(masks.values()))) if masks else ()
        for level in range(grid.levels if len(union) else 0):
            feedback.progress((rows.start + level / grid.levels * (rows.stop - rows.start)) / grid.rows)
            values = source.read(level, (rows, columns)).reshape(count, -1)
            for index, cells in masks.items():
                own = values[:, cells]
                sums[:, index] += [
                    np.isfinite(own).sum(axis=1),
                    np.nansum(own, axis=1),
                    np.sum(own > np.float32(threshold or 0), axis=1),
                ]
            for realization, own in enumerate(values[:, union]):
                known = own[np.isfinite(own)]
                place = np.searchsorted(cutoffs, known, side="right")
                classes[:, realization] += [np.bincount(place, weights, len(cutoffs) + 1) for weights in (None, known)]
    cells, totals, above = np.where(sums[0] > 0, sums, np.nan)
    empty = np.isnan(cells).all(axis=1)
    if empty.all():
        raise InputError(tr("No zone holds a cell with data. Check that ZONES overlaps INPUT, and the CRS of both."))
    if empty.any():
        feedback.warn(tr("{count} zones hold no cell with data, and get no figures.").format(count=empty.sum()))
    if any(found.share < 1 for found in footprints):
        feedback.note(
            tr("{count} zones are too small to hold a cell's centre, and take the cell that they lie in.").format(
                count=sum(found.share < 1 for found in footprints)
            )
        )
    size = float(np.abs(grid.steps).prod())
    sizes = size * np.array([[found.share] for found in footprints])
    coverage = np.minimum(sums[0].mean(axis=1) / grid.levels / [found.count for found in footprints], 1)
    over, metal = np.cumsum(classes[:, :, ::-1], axis=2)[:, :, -2::-1].swapaxes(1, 2)
    return ZonalRisk(
        tuple(zone.name for zone in zones),
        threshold,
        coverage,
        totals / cells,
        totals * sizes * density,
        above * (np.nan if threshold is None else sizes),
        cutoffs,
        over * size * density,
        np.divide(metal, over, out=np.full(over.shape, np.nan), where=over > 0),
    )


@dataclass(frozen=True, eq=False)
class _Footprint:
    """A zone's window and its `count` of cells, on the stack or beyond. `share` is below 1 for part of one cell."""

    polygons: Sequence[Polygon]
    window: tuple[slice, slice]
    count: float
    share: float = 1.0

    @classmethod
    def of(cls, zone: Zone, grid: Grid) -> _Footprint:
        polygons = [[np.asarray(ring, dtype=float)[:, :2] for ring in polygon] for polygon in zone.polygons]
        if not polygons:
            return cls(polygons, (slice(0, 0), slice(0, 0)), 1)
        window, vertices = window_of(polygons, grid), np.concatenate([polygon[0] for polygon in polygons])
        plane = replace(grid, z_step=None, levels=1)
        count, by_area = int(inside(polygons, grid, window).sum()), area(polygons) / abs(float(grid.steps[:2].prod()))
        cell = plane.locate(vertices.mean(axis=0)[None])[0]
        if count == 0 and cell >= 0 and by_area > 0:
            row, column = divmod(int(cell), grid.columns)
            return cls(polygons, (slice(row, row + 1), slice(column, column + 1)), 1, min(by_area, 0.999999))
        return cls(polygons, window, max(count, 1, by_area if np.any(plane.locate(vertices) < 0) else 0))

    def cells(self, rows: slice, grid: Grid) -> np.ndarray | None:
        """The zone's cells among `rows`, numbered from the first of those rows."""
        shared, columns = (
            slice(max(rows.start, self.window[0].start), min(rows.stop, self.window[0].stop)),
            self.window[1],
        )
        if shared.start >= shared.stop:
            return None
        down, across = np.nonzero(inside(self.polygons, grid, (shared, columns)) | (self.share < 1))
        return (down + shared.start - rows.start) * grid.columns + across + columns.start


def _cutoffs(source: Stack) -> np.ndarray:
    """Even steps over nearly all values of the first realization."""
    grid, found = source.grid, []
    for level in range(0, grid.levels, 1 + grid.levels // 10):
        for row in range(0, grid.rows, max(grid.rows // 10, 1)):
            window = (
                slice(row, min(row + max(min(grid.rows // 10, 100_000 // grid.columns), 1), grid.rows)),
                slice(0, grid.columns),
            )
            found.append(source.read(level, window, slice(0, 1)).ravel())
    values = np.concatenate(found)
    values = values[np.isfinite(values)]
    low, high = np.percentile(values, [0, 99]) if len(values) else np.array([0, 1])
    return np.linspace(low, high, _CUTOFFS)
