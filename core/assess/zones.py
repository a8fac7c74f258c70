"""Risk by zone: the distribution, over realizations, of each polygon's mean, total and area above a threshold.

The uncertainty of a total over an area cannot be had from maps of the cells' uncertainty, since neighbouring cells err
together. So each zone is measured in every realization of a *stack*, a raster file of them. The stack is read a few
rows at a time, and each value weighs as much as the *share* of its cell that the zone covers.

A stack's values may be means over blocks. Its *support* then gives the grid of the original *cells*, and says which of
them had data. Sizes are counted in those cells, on the ground rather than on the map, and get their unit at the end.
In 3D, read volume for area. The grade-tonnage curves are over the *union* of the zones, so shared ground counts once.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import divide_up, slices
from ..data.outlines import Outlines
from ..data.polygons import Polygon
from ..raster.ground import Stretch, size_unit
from ..raster.stack import Stack
from ..raster.support import Support

_PERCENTAGES = (10, 50, 90)  # the percentiles by which resources are customarily stated
_AREA_ROUNDING = 1e-9  # of an area: far above the error of its sum, and below a cell of the largest grid
_DIGITS = 12  # so that rounding leaves no full zone's coverage just short of 1, nor a level at 0.6000000000000001
# The rest are judgements.
_REALIZATIONS_AT_ONCE = 16  # keeps the transposed copy a small part of the window
_CUTOFF_COUNT = 40  # points on a grade-tonnage curve
_HIGHEST_CUTOFF = 99  # as a percentile, so that a few extreme values do not stretch the curve
_STRIPS_PER_AXIS = 10  # about so many levels, and strips of rows on each, are read to choose the cutoffs
_CELLS_PER_STRIP = 100_000


@dataclass(frozen=True, eq=False)
class Zone:
    """A named area, such as a field or a pit, for which `zonal_risk` gives figures.

    In 3D the zone reaches through all levels.

    Parameters
    ----------
    name : str
        The zone's name in the results.
    polygons : sequence of sequences of ndarray
        The zone's parts, whose union it is. Each part is a list of rings: the outer one, and then any holes. A ring is
        an array `(vertices, 2)` of x and y in the CRS of the stack. It may run either way, and need not be closed.

    Examples
    --------
    A square with a square hole, which is one part of two rings:

    >>> outer = np.array([(0, 0), (10, 0), (10, 10), (0, 10)])
    >>> pond = np.array([(4, 4), (6, 4), (6, 6), (4, 6)])
    >>> zone = Zone("meadow", [[outer, pond]])
    >>> zone.name, len(zone.polygons)
    ('meadow', 1)
    """

    name: str
    polygons: Sequence[Polygon]


@dataclass(frozen=True, eq=False)
class Levels:
    """The zones' figures on each level of a stack, from the top down: the `levels` or the `profile` of a result.

    On a level where a zone has no data, as above the ground, it has no mean, and its total and volume are zero.

    Attributes
    ----------
    bounds : dict of str to ndarray of shape (levels,)
        The levels' `depth_from` and `depth_to`, or their `z_top` and `z_bottom`, in map units. It is empty in 2D.
    risks : sequence of ZonalRisk or of ClassAreas
        A result for each level, like that for all levels. Its grade-tonnage curves remain those of all levels.

    Examples
    --------
    >>> import condsim, tempfile
    >>> grid = condsim.Grid.from_extent((0, 4, 0, 4), cell_size=1).with_depths(0, 2, 1)
    >>> zone = condsim.Zone("plot", [[np.array([(0, 0), (4, 0), (4, 4), (0, 4)])]])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     outputs = condsim.Outputs(stack=f"{folder}/stack.tif")
    ...     _ = condsim.simulate(None, grid, "1 spherical(3)", realizations=5, seed=1, outputs=outputs)
    ...     table = condsim.zonal_risk(outputs.stack, [zone], by_level=True).levels.table()
    >>> table["level"].tolist(), table["depth_to"].tolist()
    ([1, 2], [1.0, 2.0])
    """

    bounds: dict[str, np.ndarray]
    risks: Sequence[Any]

    def table(self) -> dict[str, np.ndarray]:
        """Return a table with a row for each zone and level, in which a zone's levels follow each other.

        Returns
        -------
        dict of str to ndarray of shape (zones * levels,)
            The columns by name: `zone`, `level` (numbered from 1), those of `bounds`, and then those of the table of
            the result for all levels.
        """
        level_tables = [risk.table() for risk in self.risks]
        level_count = len(level_tables)
        zone_names = self.risks[0].names
        columns = {
            "zone": np.repeat(zone_names, level_count),
            "level": np.tile(np.arange(1, level_count + 1), len(zone_names)),
        }
        for name, ends in self.bounds.items():
            columns[name] = np.tile(ends, len(zone_names))
        for name in level_tables[0]:
            columns[name] = np.column_stack([table[name] for table in level_tables]).ravel()
        return columns


@dataclass(frozen=True, eq=False)
class ZonalRisk:
    """Each zone's figures in each realization, as `zonal_risk` returns them.

    In 3D, read volume for area. A zone without any data has NaN. A zone may have data in some realizations only, as a
    depth of water has. In the others it has no mean, and its total and its area above the threshold are zero.

    Attributes
    ----------
    names : tuple of str
        The zones' names, in the order given.
    threshold : float or None
        The threshold that was given, in the values' units.
    coverage : ndarray, shape (zones,)
        The share of each zone's area that has data, averaged over the realizations. Air above the ground is no part
        of a zone.
    means : ndarray, shape (zones, realizations)
        The mean over the zone's area with data, in the values' units.
    totals : ndarray, shape (zones, realizations)
        The sum of each value times the area that the zone covers of its cell, times the density.
    areas : ndarray, shape (zones, realizations)
        The area strictly above the threshold, in `unit`. It is NaN without a threshold.
    cutoffs : ndarray, shape (cutoffs,)
        The rising values at which the grade-tonnage curves are given.
    tonnages : ndarray, shape (cutoffs, realizations)
        The area at or above each cutoff, times the density, over the union of the zones.
    grades : ndarray, shape (cutoffs, realizations)
        The mean value over that area, or NaN where there is none.
    unit : str
        The unit of the areas, such as m² or ft³. They are areas on the ground, even if the CRS distorts them.
    levels : Levels or None
        Each zone's figures by level, if `by_level` asked for them.
    profile : Levels or None
        In 3D, the figures of the union of the zones by level.
    ore, metal : ndarray of shape (zones, realizations), or None
        The mass above the threshold, which is `areas` times the density, and the part of `totals` that lies in it.
        Both are `None` unless there is a threshold and the density is not 1.

    Examples
    --------
    Half of this zone lies beyond the grid:

    >>> import condsim, tempfile
    >>> grid = condsim.Grid.from_extent((0, 4, 0, 4), cell_size=1)
    >>> zone = condsim.Zone("plot", [[np.array([(2, 0), (6, 0), (6, 4), (2, 4)])]])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     outputs = condsim.Outputs(stack=f"{folder}/stack.tif")
    ...     _ = condsim.simulate(None, grid, "1 spherical(3)", realizations=5, seed=1, outputs=outputs)
    ...     risk = condsim.zonal_risk(outputs.stack, [zone], threshold=-10)
    >>> risk.means.shape, risk.coverage.tolist(), risk.table()["area_p50"].tolist()
    ((1, 5), [0.5], [8.0])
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
        """Return a table with a row for each zone, which summarizes its realizations.

        Returns
        -------
        dict of str to ndarray of shape (zones,)
            The columns by name, which fits a shapefile: `coverage`, `mean_*` and `total_*`; with a threshold `area_*`,
            and `p_exceed`, the share of the realizations whose zone mean is above it; and any `ore_*` and `metal_*`.
            `*` is each of `mean`, `std`, `p10`, `p50` and `p90`, where P10 is the low end.
        """
        columns = {"coverage": self.coverage}
        columns.update(_statistic_columns("mean", self.means))
        columns.update(_statistic_columns("total", self.totals))
        if self.threshold is not None:
            columns.update(_statistic_columns("area", self.areas))
            # In the stack's own precision, or rounding would lift a mean of values at the threshold above it.
            exceeds = self.means.astype(np.float32) > np.float32(self.threshold)
            columns["p_exceed"] = np.where(np.isnan(self.means).all(axis=1), np.nan, exceeds.mean(axis=1))
        if self.ore is not None:
            columns.update(_statistic_columns("ore", self.ore))
        if self.metal is not None:
            columns.update(_statistic_columns("metal", self.metal))
        return columns


def _statistic_columns(prefix: str, values: np.ndarray) -> dict[str, np.ndarray]:
    """Return each zone's mean, standard deviation and percentiles of `values` `(zones, realizations)`, ignoring NaN.

    The columns are named as `<prefix>_mean` and `<prefix>_p10`. A zone that has no value gets NaN.
    """
    statistics = ["mean", "std"] + [f"p{percentage}" for percentage in _PERCENTAGES]
    figures = np.full((len(statistics), len(values)), np.nan)
    has_value = ~np.isnan(values)
    counts = has_value.sum(axis=1)
    for count in np.unique(counts[counts > 0]):  # zones with equally many values form one array
        has_count = counts == count
        rows = values[has_value & has_count[:, None]].reshape(-1, count)
        deviations = rows.std(axis=1, ddof=1 if count > 1 else 0)
        figures[:, has_count] = [rows.mean(axis=1), deviations, *np.percentile(rows, _PERCENTAGES, axis=1)]
    return {f"{prefix}_{statistic}": column for statistic, column in zip(statistics, figures)}


@dataclass(frozen=True, eq=False)
class _Tally:
    """What one pass over a stack adds up. Sizes and weights are in cells.

    `by_zone` `(levels or 1, 4, zones, realizations)` holds the four sums of `_zone_sums`, for each level or for all
    together. `of_union` `(levels, 4, 1, realizations)` holds them for the union, in 3D only. `by_grade` holds the
    union's `_grade_sums`. `on_map` and `on_ground` `(zones,)` are two sizes in plan of each zone's part on the grid.
    `in_air` `(levels, zones)` is the size of each zone's part above the ground.
    """

    by_zone: np.ndarray
    of_union: np.ndarray
    by_grade: np.ndarray
    on_map: np.ndarray
    on_ground: np.ndarray
    in_air: np.ndarray


def measure_zones(
    source: Stack,
    zones: Sequence[Zone],
    threshold: float | None,
    density: float,
    feedback: Feedback,
    by_level: bool = False,
) -> ZonalRisk:
    """Measure each zone in every realization of the stack `source`, on all its levels.

    `density` multiplies totals and tonnages. The zones' figures `by_level` take as many times the memory as there are
    levels, so they are kept only on request. Raises `InputError` if no zone holds a cell with data.
    """
    support = Support.of(source, feedback)
    cells = support.cells
    cutoffs = _choose_cutoffs(source)
    outlines = Outlines.of([zone.polygons for zone in zones], cells, feedback)
    tally = _tally_stack(source, support, outlines, threshold, cutoffs, by_level, feedback)
    overall_sums = tally.by_zone.sum(axis=0)
    sizes_with_data = overall_sums[0]
    is_empty = ~sizes_with_data.any(axis=1)
    _report_empty_zones(is_empty, feedback)
    _warn_of_changing_gaps(sizes_with_data, feedback)

    # A zone's part beyond the grid is taken to be distorted as much as its part on the grid.
    size_in_plan = outlines.sizes() * _ratio(tally.on_ground, tally.on_map, otherwise=1)
    # `levels_of` gives the levels of cells that make up one level of the stack.
    thicknesses = [len(support.levels_of(level)) for level in range(source.grid.levels)]
    sizes_by_level = np.outer(thicknesses, size_in_plan) - tally.in_air

    # What lies at or above cutoff k is in the grade classes from k + 1 on.
    from_class_on = np.cumsum(tally.by_grade[:, :, ::-1], axis=2)[:, :, ::-1]
    size_from_cutoff, sum_from_cutoff = from_class_on[:, :, 1:].swapaxes(1, 2)
    cell_area = float(np.abs(cells.steps).prod())
    tonnages = size_from_cutoff * cell_area * density
    grades = _ratio(sum_from_cutoff, size_from_cutoff, otherwise=np.nan)

    def risk_of(names: tuple[str, ...], sums: np.ndarray, whole_sizes: np.ndarray, blank: np.ndarray) -> ZonalRisk:
        """Turn the `sums` of `_zone_sums` into a result, with the grade-tonnage curves of all levels.

        `whole_sizes` has each zone's size in cells, with data or not. The zones that are `blank` get NaN.
        """
        size_with_data, totals, size_above, totals_above = np.where(blank[:, None], np.nan, sums)
        coverage = _ratio(sums[0].mean(axis=1), whole_sizes, otherwise=0)
        risk = ZonalRisk(
            names=names,
            threshold=threshold,
            coverage=np.minimum(coverage.round(_DIGITS), 1),
            means=_ratio(totals, size_with_data, otherwise=np.nan),
            totals=totals * cell_area * density,
            areas=size_above * (np.nan if threshold is None else cell_area),
            cutoffs=cutoffs,
            tonnages=tonnages,
            grades=grades,
            unit=size_unit(cells),
        )
        if threshold is None or density == 1:
            return risk
        cell_mass = cell_area * density
        return replace(risk, ore=size_above * cell_mass, metal=totals_above * cell_mass)

    names = tuple(zone.name for zone in zones)
    bounds = _level_bounds(support, source.grid.levels)
    risk = risk_of(names, overall_sums, sizes_by_level.sum(axis=0), is_empty)
    if by_level:
        level_risks = [risk_of(names, sums, sizes, is_empty) for sums, sizes in zip(tally.by_zone, sizes_by_level)]
        risk = replace(risk, levels=Levels(bounds, level_risks))
    if cells.dimensions == 3:
        # The union is one zone without a name, whose whole size is taken to be that with data.
        union_risks = [risk_of(("",), sums, sums[0].mean(axis=1), np.array([False])) for sums in tally.of_union]
        risk = replace(risk, profile=Levels(bounds, union_risks))
    return risk


def _tally_stack(
    source: Stack,
    support: Support,
    outlines: Outlines,
    threshold: float | None,
    cutoffs: np.ndarray,
    by_level: bool,
    feedback: Feedback,
) -> _Tally:
    """Read the stack a run of rows at a time, and add up the sums of each zone in `outlines` and of their union.

    The zones' sums are kept apart for each level only if `by_level` is true. The zones that reach a run of rows come in
    batches of bounded size, and the rows are read once for each batch.
    """
    cells = support.cells
    level_count = source.grid.levels
    union = outlines.union(feedback)
    stretch = Stretch.of(cells)  # `None` if the map's areas will do
    if stretch:
        feedback.note(tr("The stack's CRS distorts areas, so they are given as on the ground."))
    ground = source.grid.ground_on(cells) if source.grid.is_cut_by_ground else None

    by_zone = np.zeros((level_count if by_level else 1, 4, outlines.count, source.realizations))
    of_union = np.zeros((level_count, 4, 1, source.realizations))
    by_grade = np.zeros((2, source.realizations, len(cutoffs) + 1))
    on_map, on_ground = np.zeros((2, outlines.count))
    in_air = np.zeros((level_count, outlines.count))
    for window in source.windows(slice(0, source.grid.rows), slice(0, source.grid.columns)):
        for rows in support.rows_of(window):
            stage = feedback.part(rows.start / cells.rows, rows.stop / cells.rows)
            scales = stretch.sizes_at(slice(rows.start * cells.columns, rows.stop * cells.columns)) if stretch else None
            # This holds one matrix, or none if no zone reaches these rows.
            union_shares = [_shares_on_ground(shares, scales) for _, shares in union.shares(rows, feedback)]
            for zone_numbers, map_shares in outlines.shares(rows, feedback):
                shares = _shares_on_ground(map_shares, scales)
                on_map[zone_numbers] += np.asarray(map_shares.sum(axis=1)).ravel()
                on_ground[zone_numbers] += np.asarray(shares.sum(axis=1)).ravel()
                planes = _read_levels(source, support, rows, [shares, *union_shares], stage)
                for level, (values, (zone_weights, *union_weights)) in enumerate(planes):
                    by_zone[level if by_level else 0][:, zone_numbers] += _zone_sums(values, zone_weights, threshold)
                    if ground is not None:
                        in_air[level, zone_numbers] += shares @ _cells_in_air(support, ground, level, rows)
                    for weights in union_weights:
                        by_grade += _grade_sums(values, weights, cutoffs)
                        if cells.dimensions == 3:
                            of_union[level] += _zone_sums(values, weights, threshold)
                # The union is measured once, with the first batch of zones, and only that batch shows progress.
                union_shares = []
                stage = feedback.muted()
    feedback.progress(1)
    return _Tally(by_zone, of_union, by_grade, on_map, on_ground, in_air)


def _ratio(numerators: np.ndarray, denominators: np.ndarray, otherwise: float) -> np.ndarray:
    """Divide where the denominator is positive, and give `otherwise` elsewhere."""
    return np.divide(numerators, denominators, out=np.full(numerators.shape, float(otherwise)), where=denominators > 0)


def _cells_in_air(support: Support, ground: np.ndarray, level: int, rows: slice) -> np.ndarray:
    """Count, for each cell in plan, the cells within one `level` of the stack whose centres lie above the ground.

    `ground` `(rows, columns)` has its heights on the support's cells. The result is flat, and covers `rows` of them.
    """
    heights = support.cells.heights[list(support.levels_of(level))]
    return np.count_nonzero(heights[:, None] > ground[rows].ravel(), axis=0)


def _level_bounds(support: Support, level_count: int) -> dict[str, np.ndarray]:
    """Return the top and the bottom of each of the stack's levels, as depths or heights by column name; none in 2D."""
    cells = support.cells
    if cells.z_step is None:
        return {}
    bottoms = [support.levels_of(level).stop for level in range(level_count)]  # in cells below the top
    heights = (cells.top - np.array([0, *bottoms]) * cells.z_step).round(_DIGITS)
    if cells.in_depths:
        depths = 0.0 - heights  # negating a height of zero would give -0.0
        return {"depth_from": depths[:-1], "depth_to": depths[1:]}
    return {"z_top": heights[:-1], "z_bottom": heights[1:]}


def _report_empty_zones(is_empty: np.ndarray, feedback: Feedback) -> None:
    """Warn if some zones hold no cell with data, and raise `InputError` if none holds any."""
    if is_empty.all():
        raise InputError(tr("No zone holds a cell with data. Check that ZONES overlaps INPUT, and the CRS of both."))
    if is_empty.any():
        text = tr(
            "{count} zones hold no cell with data, and get no figures. Check that they lie in the simulated area."
        )
        feedback.warn(text.format(count=is_empty.sum()))


def _warn_of_changing_gaps(sizes_with_data: np.ndarray, feedback: Feedback) -> None:
    """Warn if a zone's area with data, given as `(zones, realizations)`, differs between realizations."""
    is_constant = np.isclose(sizes_with_data, sizes_with_data[:, :1], rtol=_AREA_ROUNDING, atol=0).all(axis=1)
    if not is_constant.all():
        text = tr(
            "In {count} zones, the area with data differs between realizations. NoData adds nothing to a total or an "
            "area, as is right for a depth of water. A mean is over the cells with data, in the realizations that have "
            "any. To count NoData as zero in the means too, fill it first."
        )
        feedback.warn(text.format(count=np.count_nonzero(~is_constant)))


def _shares_on_ground(shares: csr_matrix, scales: np.ndarray | None) -> csr_matrix:
    """Multiply `shares` `(zones, cells)` by `scales`, each cell's true area over that on the map; `None` means 1."""
    if scales is None:
        return shares
    return csr_matrix((shares.data * scales[shares.indices], shares.indices, shares.indptr), shares.shape)


def _read_levels(
    source: Stack, support: Support, rows: slice, shares: list[csr_matrix], feedback: Feedback
) -> Iterator[tuple[np.ndarray, list[csr_matrix]]]:
    """Yield, for each level of the stack, its values `(realizations, places)` over `rows` of the cells, and weights.

    A place is a cell, or a block in a stack of blocks. Each matrix `(zones, cells in plan)` in `shares` gives a matrix
    `(zones, places)` of weights, which say how many cells with data each zone covers of each place.
    """
    block_rows = support.block[1]
    stack_rows = slice(rows.start // block_rows, divide_up(rows.stop, block_rows))
    window = stack_rows, slice(0, source.grid.columns)
    for level in range(source.grid.levels):
        feedback.progress(level / source.grid.levels)
        values = source.read(level, window).reshape(source.realizations, -1)
        weights = shares
        if support.mask is not None:
            # For each cell in plan: the number of its block, and on how many of that block's levels it has data.
            blocks, levels_with_data = support.bins_and_weights(level, rows)
            cells_to_blocks = csr_matrix((levels_with_data, blocks, np.arange(len(blocks) + 1)))  # one entry a cell
            weights = [matrix @ cells_to_blocks for matrix in shares]
        yield values, weights


def _zone_sums(values: np.ndarray, weights: csr_matrix, threshold: float | None) -> np.ndarray:
    """Return four sums `(4, zones, realizations)` of `values` `(realizations, places)` by `weights` `(zones, places)`.

    They are the weight of the places with data, the weighted sum of the values, and the same two over the places
    strictly above the threshold. The last two are zero without a threshold.
    """
    covered_places = np.flatnonzero(np.bincount(weights.indices))
    weights = weights[:, covered_places]
    sums = np.zeros((4, weights.shape[0], len(values)))
    for batch in slices(len(values), _REALIZATIONS_AT_ONCE):
        covered_values = np.ascontiguousarray(values[batch].take(covered_places, axis=1).T)
        has_data = np.isfinite(covered_values)
        covered_values[~has_data] = 0
        # Without gaps, the first realization's weight serves for all.
        sums[0, :, batch] = weights @ (has_data[:, :1] if has_data.all() else has_data)
        sums[1, :, batch] = weights @ covered_values
        if threshold is not None:
            is_above = has_data & (covered_values > np.float32(threshold))
            sums[2, :, batch] = weights @ is_above
            sums[3, :, batch] = weights @ (covered_values * is_above)
    return sums


def _grade_sums(values: np.ndarray, weights: csr_matrix, cutoffs: np.ndarray) -> np.ndarray:
    """Return one zone's weight, and its weighted sum of values, in each grade class: `(2, realizations, classes)`.

    `values` is `(realizations, places)`, and `weights` is `(1, places)`. Class 0 lies below the first of the rising
    `cutoffs`, and class k + 1 runs from cutoff k up to, but without, the next.
    """
    class_count = len(cutoffs) + 1
    sums = np.zeros((2, len(values), class_count))
    for realization, plane in enumerate(values):
        grades = plane.take(weights.indices)
        has_data = np.isfinite(grades)
        grades = grades[has_data]
        sizes = weights.data[has_data]
        classes = np.searchsorted(cutoffs, grades, side="right")
        sums[0, realization] = np.bincount(classes, sizes, class_count)
        sums[1, realization] = np.bincount(classes, sizes * grades, class_count)
    return sums


def _choose_cutoffs(source: Stack) -> np.ndarray:
    """Return the cutoffs of the grade-tonnage curves: even steps from the lowest value to a high percentile.

    The values are those of strips spread over the first realization; or, if those have no data, some from all over the
    stack. Without any, the cutoffs run from 0 to 1.
    """
    grid = source.grid
    row_step = max(grid.rows // _STRIPS_PER_AXIS, 1)
    strip_height = max(min(row_step, _CELLS_PER_STRIP // grid.columns), 1)
    strips = []
    for level in range(0, grid.levels, 1 + grid.levels // _STRIPS_PER_AXIS):
        for row in range(0, grid.rows, row_step):
            window = slice(row, min(row + strip_height, grid.rows)), slice(0, grid.columns)
            strips.append(source.read(level, window, slice(0, 1)).ravel())
    values = np.concatenate(strips)
    values = values[np.isfinite(values)]
    if not len(values):
        values = source.glance()  # a quick sample, without NaN
    low, high = np.percentile(values, [0, _HIGHEST_CUTOFF]) if len(values) else np.array([0, 1])
    return np.linspace(low, high, _CUTOFF_COUNT)
