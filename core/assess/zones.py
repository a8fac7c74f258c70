"""Risk by zone: the distribution, over realizations, of each polygon's mean, total and area above a threshold."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import slices
from ..data.outlines import Outlines
from ..data.polygons import Polygon
from ..raster.ground import Stretch, size_unit
from ..raster.stack import Stack
from ..raster.support import Support

_CUTOFFS = 40
_ROUNDING = 1e-9  # of an area: far above the error of its sum, and below a cell of the largest grid
_PERCENTAGES = (10, 50, 90)
_REALIZATIONS_AT_ONCE = 16  # keeps the transposed copy a small part of the window
_DIGITS = 12  # so that rounding leaves no full zone's coverage just short of 1, nor a level at 0.6000000000000001


@dataclass(frozen=True, eq=False)
class Zone:
    """A named area in the stack's CRS: polygons, each an outer ring and then any holes, as arrays `(vertices, 2)`."""

    name: str
    polygons: Sequence[Polygon]


@dataclass(frozen=True, eq=False)
class Levels:
    """The zones' figures on each level from the top down. Each of `risks` is like the result for all levels.

    `bounds` has the levels' `depth_from` and `depth_to`, or their `z_top` and `z_bottom`. On a level where a zone has
    no data, as above the ground, it has no mean, and its total and volume are zero.
    """

    bounds: dict[str, np.ndarray]
    risks: Sequence[Any]

    def table(self) -> dict[str, np.ndarray]:
        """A row for each zone and level, by column name. Levels are numbered from 1."""
        tables, names = [risk.table() for risk in self.risks], self.risks[0].names
        columns = {"zone": np.repeat(names, len(tables)), "level": np.tile(np.arange(1, len(tables) + 1), len(names))}
        columns.update({name: np.tile(ends, len(names)) for name, ends in self.bounds.items()})
        return {**columns, **{name: np.column_stack([table[name] for table in tables]).ravel() for name in tables[0]}}


@dataclass(frozen=True, eq=False)
class ZonalRisk:
    """Arrays `(zones, realizations)`, NaN for a zone without data; and each zone's share with data, `coverage`.

    A zone may have data in some realizations only, as a depth of water has. In the others it has no mean, and its total
    and its area above the threshold are zero.

    `totals` sum each value times the area (in 3D, volume) that the zone covers of its cell, and the density.
    `areas` (or volumes) above the threshold are NaN without one. `tonnages` and `grades` `(cutoffs, realizations)`
    are those at or above each cutoff, over the union of the zones. Areas are those on the ground, in `unit`.
    `levels` has each zone's figures by level, if they were asked for, and in 3D `profile` has those of the union.
    With a threshold and a density other than 1, `ore` is the mass above the threshold and `metal` its part of `totals`.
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
    unit: str = ""
    levels: Levels | None = None
    profile: Levels | None = None
    ore: np.ndarray | None = None
    metal: np.ndarray | None = None

    def table(self) -> dict[str, np.ndarray]:
        """Each zone's summary, by column name. The names fit a shapefile."""
        columns = {"coverage": self.coverage}
        measures = {"mean": self.means, "total": self.totals, "area": self.areas}
        for name, values in list(measures.items())[: 2 if self.threshold is None else 3]:
            columns.update({f"{name}_{key}": figures for key, figures in _statistics(values).items()})
        if self.threshold is not None:
            # In the stack's own precision, or rounding would lift a mean of values at the threshold above it.
            exceeds = self.means.astype(np.float32) > np.float32(self.threshold)
            columns["p_exceed"] = np.where(np.isnan(self.means).all(axis=1), np.nan, exceeds.mean(axis=1))
        for name, amounts in {"ore": self.ore, "metal": self.metal}.items():
            if amounts is not None:
                columns.update({f"{name}_{key}": figures for key, figures in _statistics(amounts).items()})
        return columns


def _statistics(values: np.ndarray) -> dict[str, np.ndarray]:
    """Each zone's statistics of `values` `(zones, realizations)`, over the realizations in which it has one."""
    names = ("mean", "std", *(f"p{percentage}" for percentage in _PERCENTAGES))
    figures = np.full((len(names), len(values)), np.nan)
    known = ~np.isnan(values)
    counts = known.sum(axis=1)
    for count in np.unique(counts[counts > 0]):  # zones with equally many values form one array
        zones = counts == count
        rows = values[known & zones[:, None]].reshape(-1, count)
        deviations = rows.std(axis=1, ddof=int(count > 1))
        figures[:, zones] = [rows.mean(axis=1), deviations, *np.percentile(rows, _PERCENTAGES, axis=1)]
    return dict(zip(names, figures))


def measure_zones(
    source: Stack,
    zones: Sequence[Zone],
    threshold: float | None,
    density: float,
    feedback: Feedback,
    by_level: bool = False,
) -> ZonalRisk:
    """Measure each zone in every realization, on all levels, a window of rows at a time.

    A value weighs as much as the zone covers of its cell, or of its block's cells with data. The zones' figures
    `by_level` take as many times the memory as there are levels, so they are kept only on request.
    """
    support, cutoffs = Support.of(source, feedback), _cutoffs(source)
    cells, levels = support.cells, source.grid.levels
    outlines = Outlines.of([zone.polygons for zone in zones], cells, feedback)
    union, stretch = outlines.union(feedback), Stretch.of(cells)
    if stretch:
        feedback.note(tr("The stack's CRS distorts areas, so they are given as on the ground."))
    ground = source.grid.ground_on(cells) if source.grid.is_cut_by_ground else None
    sizes = np.zeros((2, len(zones)))  # of each zone's part on the grid: on the map, and on the ground
    air = np.zeros((levels, len(zones)))  # in cells
    sums = np.zeros((levels if by_level else 1, 4, len(zones), source.realizations))
    union_sums = np.zeros((levels, 4, 1, source.realizations))
    classes = np.zeros((2, source.realizations, len(cutoffs) + 1))
    for window in source.windows(slice(0, source.grid.rows), slice(0, source.grid.columns)):
        for rows in support.rows_of(window):
            stage = feedback.part(rows.start / cells.rows, rows.stop / cells.rows)
            scales = stretch.at(slice(rows.start * cells.columns, rows.stop * cells.columns)) if stretch else None
            united = [_scaled(shares, scales) for _, shares in union.shares(rows, feedback)]
            for numbers, on_map in outlines.shares(rows, feedback):
                shares = _scaled(on_map, scales)
                sizes[:, numbers] += [np.asarray(own.sum(axis=1)).ravel() for own in (on_map, shares)]
                planes = _levels(source, support, rows, [shares, *united], stage)
                for level, (values, (weights, *all_zones)) in enumerate(planes):
                    sums[level if by_level else 0][:, numbers] += _sums(values, weights, threshold)
                    if ground is not None:
                        air[level, numbers] += shares @ _cells_in_air(support, ground, level, rows)
                    for together in all_zones:
                        classes += _classes(values, together, cutoffs)
                        if cells.dimensions == 3:
                            union_sums[level] += _sums(values, together, threshold)
                # The union is measured once, with the first batch of zones, and only that batch shows progress.
                united, stage = [], feedback.muted()
    feedback.progress(1)
    overall = sums.sum(axis=0)
    empty = ~overall[0].any(axis=1)
    if empty.all():
        raise InputError(tr("No zone holds a cell with data. Check that ZONES overlaps INPUT, and the CRS of both."))
    if empty.any():
        feedback.warn(tr("{count} zones hold no cell with data, and get no figures.").format(count=empty.sum()))
    _warn_of_changing_gaps(overall[0], feedback)
    cell_size = float(np.abs(cells.steps).prod())
    in_plan = outlines.sizes() * np.divide(sizes[1], sizes[0], out=np.ones(len(zones)), where=sizes[0] > 0)
    below_ground = np.outer([len(support.levels_of(level)) for level in range(levels)], in_plan) - air
    # What lies at or above cutoff k is in the classes from k + 1 on.
    from_class_on = np.cumsum(classes[:, :, ::-1], axis=2)[:, :, ::-1]
    over, metal = from_class_on[:, :, 1:].swapaxes(1, 2)
    curves = cutoffs, over * cell_size * density, _ratio(metal, over, np.nan)

    def risk_of(names: tuple[str, ...], summed: np.ndarray, whole: np.ndarray, is_empty: np.ndarray) -> ZonalRisk:
        """From `_sums`, and each zone's `whole` size in cells. The curves are always those of all levels."""
        with_data, totals, above, totals_above = np.where(is_empty[:, None], np.nan, summed)
        coverage = np.minimum(_ratio(summed[0].mean(axis=1), whole, 0).round(_DIGITS), 1)
        means, areas = _ratio(totals, with_data, np.nan), above * (np.nan if threshold is None else cell_size)
        mass = cell_size * density
        risk = ZonalRisk(
            names, threshold, coverage, means, totals * cell_size * density, areas, *curves, size_unit(cells)
        )
        return risk if threshold is None or density == 1 else replace(risk, ore=above * mass, metal=totals_above * mass)

    names, bounds = tuple(zone.name for zone in zones), _level_bounds(support, levels)
    risk = risk_of(names, overall, below_ground.sum(axis=0), empty)
    if by_level:
        risk = replace(risk, levels=Levels(bounds, [risk_of(names, *pair, empty) for pair in zip(sums, below_ground)]))
    if cells.dimensions == 3:
        profile = [risk_of(("",), summed, summed[0].mean(axis=1), np.array([False])) for summed in union_sums]
        risk = replace(risk, profile=Levels(bounds, profile))
    return risk


def _ratio(above: np.ndarray, below: np.ndarray, otherwise: float) -> np.ndarray:
    return np.divide(above, below, out=np.full(above.shape, float(otherwise)), where=below > 0)


def _cells_in_air(support: Support, ground: np.ndarray, level: int, rows: slice) -> np.ndarray:
    """For each cell in `rows` of the plan, flat: how many cells of a stack's `level` lie above the `ground`."""
    heights = support.cells.heights[list(support.levels_of(level))]
    return np.count_nonzero(heights[:, None] > ground[rows].ravel(), axis=0)


def _level_bounds(support: Support, levels: int) -> dict[str, np.ndarray]:
    """The top and the bottom of each of the stack's levels, by column name; nothing in 2D."""
    cells = support.cells
    if cells.z_step is None:
        return {}
    edges = np.array([0, *(support.levels_of(level).stop for level in range(levels))])
    heights = (cells.top - edges * cells.z_step).round(_DIGITS)
    if cells.in_depths:
        return {"depth_from": 0.0 - heights[:-1], "depth_to": 0.0 - heights[1:]}
    return {"z_top": heights[:-1], "z_bottom": heights[1:]}


def _warn_of_changing_gaps(with_data: np.ndarray, feedback: Feedback) -> None:
    """`with_data` `(zones, realizations)` is the area with data."""
    changing = ~np.isclose(with_data, with_data[:, :1], rtol=_ROUNDING, atol=0).all(axis=1)
    if changing.any():
        text = tr(
            "In {count} zones, the area with data differs between realizations. NoData adds nothing to a total or an "
            "area, as is right for a depth of water. A mean is over the cells with data, in the realizations that have "
            "any. To count NoData as zero in the means too, fill it first."
        )
        feedback.warn(text.format(count=changing.sum()))


def _scaled(shares: csr_matrix, scales: np.ndarray | None) -> csr_matrix:
    if scales is None:
        return shares
    return csr_matrix((shares.data * scales[shares.indices], shares.indices, shares.indptr), shares.shape)


def _levels(
    source: Stack, support: Support, rows: slice, shares: list[csr_matrix], feedback: Feedback
) -> Iterator[tuple[np.ndarray, list[csr_matrix]]]:
    """Level by level, the values `(realizations, places)` over `rows` of the cells, and `shares` as their weights.

    Each of `shares` is `(areas, cells)`, and becomes `(areas, places)`, in cells with data.
    """
    down, levels = support.block[1], source.grid.levels
    window = slice(rows.start // down, -(-rows.stop // down)), slice(0, source.grid.columns)
    for level in range(levels):
        feedback.progress(level / levels)
        values, weights = source.read(level, window).reshape(source.realizations, -1), shares
        if support.mask is not None:
            blocks, depths = support.gathering(level, rows)
            into_blocks = csr_matrix((depths, blocks, np.arange(len(blocks) + 1)))  # one entry for each cell
            weights = [own @ into_blocks for own in shares]
        yield values, weights


def _sums(values: np.ndarray, weights: csr_matrix, threshold: float | None) -> np.ndarray:
    """`(4, zones, realizations)`: the weight with data and the weighted sum, and both above the threshold."""
    used = np.flatnonzero(np.bincount(weights.indices))
    weights, sums = weights[:, used], np.zeros((4, weights.shape[0], len(values)))
    for some in slices(len(values), _REALIZATIONS_AT_ONCE):
        own = np.ascontiguousarray(values[some].take(used, axis=1).T)
        known = np.isfinite(own)
        own[~known] = 0
        sums[0, :, some] = weights @ (known[:, :1] if known.all() else known)
        sums[1, :, some] = weights @ own
        if threshold is not None:
            above = known & (own > np.float32(threshold))
            sums[2, :, some], sums[3, :, some] = weights @ above, weights @ (own * above)
    return sums


def _classes(values: np.ndarray, weights: csr_matrix, cutoffs: np.ndarray) -> np.ndarray:
    """`(2, realizations, cutoffs + 1)`: one area's weight and weighted sum in each class that the cutoffs bound."""
    classes = np.zeros((2, len(values), len(cutoffs) + 1))
    for realization, plane in enumerate(values):
        own = plane.take(weights.indices)
        known = np.isfinite(own)
        own, weight = own[known], weights.data[known]
        place = np.searchsorted(cutoffs, own, side="right")
        classes[:, realization] = [np.bincount(place, amounts, len(cutoffs) + 1) for amounts in (weight, weight * own)]
    return classes


def _cutoffs(source: Stack) -> np.ndarray:
    """Even steps over nearly all values of the first realization, or of a glance at all if that one has none."""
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
    if not len(values):
        values = source.glance()
    low, high = np.percentile(values, [0, 99]) if len(values) else np.array([0, 1])
    return np.linspace(low, high, _CUTOFFS)
