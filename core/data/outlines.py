"""The exact share of each cell that an area covers, for many areas at once.

A zone's total must count a cell on its boundary by the part that it covers, or a road narrower than a cell would have
no area. GDAL's rasterize cannot give that part: it burns a cell whole or not at all. Shapely could intersect each cell
with each zone, but not every QGIS installation has it, and the core may not call QGIS's own geometry.

So each area is first resolved, by `edges.py`, into edges that wind once around it: going from left to right, an edge
of weight 1 enters the area and one of weight -1 leaves it. Within a row of cells, an edge then adds its weight times
the ground to its right. That is kept as *steps*, the changes in the share from one cell to the next, which are zero
away from the edges. Their running sum along the row gives the shares.

Lengths here are in cells from the grid's north-west corner: x counts columns, and a *height* counts rows, downward.
`concatenated_ranges(starts, stops)` lays those ranges end to end, and returns for each member the number of its range,
and the member itself.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_matrix

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from .edges import Edges, resolve_overlaps
from .grid import Grid
from .polygons import Polygon, concatenated_ranges, slices_by_cost

# All of these are judgements.
_SNAP = 1e-6  # of a cell: a vertex this near a cell's edge is on it, so that rounded coordinates leave no slivers
_NO_SHARE = 1e-12  # of a cell: less is what rounding leaves of a sum that cancels
_PIECES_AT_ONCE = 1 << 18  # parts of edges within single cells; this and the next bound the memory
_SHARES_AT_ONCE = 1 << 21


@dataclass(frozen=True, eq=False)
class Outlines:
    """Areas on a grid, or reaching beyond it, each as edges that wind once around it.

    Attributes
    ----------
    edges
        The edges of all areas, in cells from the grid's corner. An edge's group is the number of its area.
    count
        The number of areas, with any that are empty.
    rows, columns
        The size of the grid.

    Examples
    --------
    >>> triangle = np.array([[0, 0], [2, 0], [0, 1]])
    >>> outlines = Outlines.of([[[triangle]]], Grid(0, 1, 1, 3, 1), Feedback())
    >>> [shares.toarray().tolist() for _, shares in outlines.shares(slice(0, 1), Feedback())]
    [[[0.75, 0.25, 0.0]]]
    """

    edges: Edges
    count: int
    rows: int
    columns: int

    @classmethod
    def of(cls, areas: Sequence[Sequence[Polygon]], grid: Grid, feedback: Feedback) -> Outlines:
        """Return the outlines of `areas`, each of which is the union of some polygons in the grid's CRS.

        A polygon is all that its first ring winds around, less all that its other rings, the holes, wind around.
        Raise `InputError` if a vertex is not finite.
        """
        polygons = [polygon for area in areas for polygon in area]
        rings = [ring for polygon in polygons for ring in polygon]
        area_of_polygon, _ = _number_members([len(area) for area in areas])
        polygon_of_ring, rank_in_polygon = _number_members([len(polygon) for polygon in polygons])

        edges = resolve_overlaps(_ring_edges(rings, grid), lambda winding: winding != 0, feedback)
        is_of_hole = rank_in_polygon[edges.group] > 0
        edges = replace(edges, weight=np.where(is_of_hole, -edges.weight, edges.weight))
        edges = _merge_groups(edges, polygon_of_ring, feedback)
        edges = _merge_groups(edges, area_of_polygon, feedback)
        return cls(edges, count=len(areas), rows=grid.rows, columns=grid.columns)

    def union(self, feedback: Feedback) -> Outlines:
        """Return one area that, on the grid, is the union of all. Areas whose boxes miss the grid are left out."""
        west, east, top, bottom = _bounding_boxes(self.edges, self.count)
        on_grid = (east > 0) & (west < self.columns) & (bottom > 0) & (top < self.rows)
        one_owner = np.zeros(self.count, dtype=int)
        edges = _merge_groups(self.edges[on_grid[self.edges.group]], one_owner, feedback)
        return replace(self, edges=edges, count=1)

    def sizes(self) -> np.ndarray:
        """Return each area's size in cells `(count,)`, with what lies beyond the grid.

        By the trapezoid rule, that is the ground to the left of the edges that leave it, less that of those that enter.
        """
        edges = self.edges
        to_the_left = (edges.x_top + edges.x_bottom) / 2 * (edges.bottom - edges.top)
        return np.bincount(edges.group, -edges.weight * to_the_left, self.count)

    def shares(self, rows: slice, feedback: Feedback) -> Iterator[tuple[np.ndarray, csr_matrix]]:
        """Yield the share, from 0 to 1, that each area covers of each cell in some `rows` of the grid.

        The areas that reach those rows come in batches of bounded size. Each batch is the areas' numbers, and a sparse
        matrix `(areas, cells)` of their shares. Cells are numbered along the rows, from the first of `rows`.
        """
        edges = self.edges[np.flatnonzero((self.edges.top < rows.stop) & (self.edges.bottom > rows.start))]
        edges = edges.between(np.maximum(edges.top, rows.start), np.minimum(edges.bottom, rows.stop))
        area_numbers, group = np.unique(edges.group, return_inverse=True)
        edges = replace(edges, group=group)

        west, east, top, bottom = _bounding_boxes(edges, len(area_numbers))
        most_cells = (self._width_on_grid(west, east) + 2) * (bottom - top + 2)  # with a part of a cell at each end
        for areas in slices_by_cost(most_cells, _SHARES_AT_ONCE):
            batch = edges[np.flatnonzero((group >= areas.start) & (group < areas.stop))]
            batch = replace(batch, group=batch.group - areas.start)
            steps = csr_matrix((areas.stop - areas.start, (rows.stop - rows.start) * (self.columns + 1)))
            most_pieces = self._width_on_grid(batch.x_top, batch.x_bottom) + 2 * (batch.bottom - batch.top + 2)
            for edge_range in slices_by_cost(most_pieces, _PIECES_AT_ONCE):
                feedback.check()
                steps += csr_matrix(self._steps(batch[edge_range], rows.start), shape=steps.shape)
            shares = self._sum_steps(steps)
            if shares.nnz:
                yield area_numbers[areas], shares

    def _width_on_grid(self, from_x: np.ndarray, to_x: np.ndarray) -> np.ndarray:
        """Return how many of the grid's columns, with fractions, lie between two x in either order."""
        return np.abs(np.clip(from_x, 0, self.columns) - np.clip(to_x, 0, self.columns))

    def _steps(self, edges: Edges, first_row: int) -> tuple[np.ndarray, tuple[np.ndarray, np.ndarray]]:
        """Return the steps that `edges` make, as the entries `(steps, (areas, cells))` of a sparse matrix.

        Cells are numbered from `first_row`, along rows that have a spare last cell. Entries for one cell add up.

        The piece of an edge within a cell covers the part of that cell to its right, and of each later cell in the row
        as much as the piece is high. So it makes two steps: in its own cell, and in the next.
        """
        # Cut the edges at the rows.
        edge, row = concatenated_ranges(np.floor(edges.top).astype(int), np.ceil(edges.bottom).astype(int))
        edges = edges[edge]
        edges = edges.between(np.maximum(edges.top, row), np.minimum(edges.bottom, row + 1))

        # Cut them at the columns. Column -1 stands for all west of the grid, and the spare one for all east of it.
        west = np.minimum(edges.x_top, edges.x_bottom)
        east = np.maximum(edges.x_top, edges.x_bottom)
        first_column = np.clip(np.floor(west), -1, self.columns).astype(int)
        last_column = np.clip(np.floor(east), -1, self.columns).astype(int)
        edge, column = concatenated_ranges(first_column, last_column + 1)
        piece_west = np.where(column == first_column[edge], west[edge], column)
        piece_east = np.where(column == last_column[edge], east[edge], column + 1)
        is_cut = (last_column > first_column)[edge]
        share_of_edge = np.divide(piece_east - piece_west, (east - west)[edge], out=np.ones(len(edge)), where=is_cut)

        signed_height = share_of_edge * (edges.weight * (edges.bottom - edges.top))[edge]
        in_own_cell = signed_height * np.clip(column + 1 - (piece_west + piece_east) / 2, 0, 1)
        steps = np.concatenate([in_own_cell, signed_height - in_own_cell])
        row_start = (row[edge] - first_row) * (self.columns + 1)
        own_cells = row_start + np.clip(column, 0, self.columns)
        next_cells = row_start + np.clip(column + 1, 0, self.columns)
        return steps, (np.tile(edges.group[edge], 2), np.concatenate([own_cells, next_cells]))

    def _sum_steps(self, steps: csr_matrix) -> csr_matrix:
        """Return the shares `(areas, cells)`, which are the running sums of `steps` along each row of the grid.

        In `steps` each of those rows has a spare last cell, which the result lacks.
        """
        steps.sum_duplicates()  # which also sorts them
        area, _ = concatenated_ranges(steps.indptr[:-1], steps.indptr[1:])
        row, column = np.divmod(steps.indices, self.columns + 1)
        opens_row = (np.diff(area, prepend=-1) != 0) | (np.diff(row, prepend=-1) != 0)
        running = np.cumsum(steps.data)
        before_row = (running - steps.data)[opens_row]  # zero but for rounding, which no row should inherit
        share = running - before_row[np.cumsum(opens_row) - 1]

        # A share holds for a run of cells, until the next step. A row's last step brings it back to 0.
        closes_row = np.roll(opens_row, -1)
        run_starts = np.flatnonzero((share > _NO_SHARE) & ~closes_row)
        row_start = row[run_starts] * self.columns
        run, cell = concatenated_ranges(row_start + column[run_starts], row_start + column[run_starts + 1])

        area_count = steps.shape[0]
        row_count = steps.shape[1] // (self.columns + 1)
        area_starts = np.searchsorted(area[run_starts][run], np.arange(area_count + 1))
        return csr_matrix((share[run_starts][run], cell, area_starts), shape=(area_count, row_count * self.columns))


def _number_members(lengths: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
    """For lists of these `lengths`, laid end to end, return the number of each member's list and its index in that."""
    return concatenated_ranges(np.zeros(len(lengths), dtype=int), np.array(lengths, dtype=int))


def _ring_edges(rings: Sequence[np.ndarray], grid: Grid) -> Edges:
    """Return the edges of `rings`, each `(vertices, 2)` in the grid's CRS, in cells and with a group for each ring.

    A ring is closed by an edge from its last vertex to its first. An edge weighs 1 if it runs down, and -1 if up.
    """
    filled_rings = [np.asarray(ring, dtype=float)[:, :2] for ring in rings if len(ring)]
    vertices = np.concatenate([np.empty((0, 2)), *filled_rings])
    if not np.isfinite(vertices).all():
        raise InputError(tr("ZONES has a vertex without finite coordinates. Repair its geometries."))
    in_cells = (vertices - grid.corner[:2]) / grid.steps[:2]
    rounded = np.round(in_cells)
    x, y = np.where(np.abs(in_cells - rounded) <= _SNAP, rounded, in_cells).T

    lengths = [len(ring) for ring in rings]
    ring_of_vertex, rank_in_ring = _number_members(lengths)
    ring_length = np.array(lengths, dtype=int)[ring_of_vertex]
    start = np.arange(len(vertices))
    end = start - rank_in_ring + (rank_in_ring + 1) % ring_length  # the next vertex, or the ring's first
    runs_down = y[end] > y[start]
    upper = np.where(runs_down, start, end)
    lower = np.where(runs_down, end, start)
    weight = np.where(runs_down, 1, -1)
    edges = Edges(ring_of_vertex, weight, top=y[upper], bottom=y[lower], x_top=x[upper], x_bottom=x[lower])
    return edges[y[start] != y[end]]


def _merge_groups(edges: Edges, owners: np.ndarray, feedback: Feedback) -> Edges:
    """Merge the resolved groups of `edges` into larger ones, whose numbers `owners` `(groups,)` gives.

    An owner's inside is where its groups' winding numbers add up to more than 0. That is their union, less any group
    whose weights were negated, as a hole's are. An owner of one group needs no resolving.
    """
    edges = replace(edges, group=owners[edges.group])
    is_alone = (np.bincount(owners) == 1)[edges.group]
    merged = resolve_overlaps(edges[~is_alone], lambda winding: winding > 0, feedback)
    return Edges.join([edges[is_alone], merged])


def _bounding_boxes(edges: Edges, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Return the west, east, top and bottom `(count,)` of each of `count` groups, with zeros for one without edges."""
    edges = edges[np.argsort(edges.group, kind="stable")]
    groups, starts = np.unique(edges.group, return_index=True)
    west, east, top, bottom = np.zeros((4, count))
    west[groups] = np.minimum.reduceat(np.minimum(edges.x_top, edges.x_bottom), starts)
    east[groups] = np.maximum.reduceat(np.maximum(edges.x_top, edges.x_bottom), starts)
    top[groups] = np.minimum.reduceat(edges.top, starts)
    bottom[groups] = np.maximum.reduceat(edges.bottom, starts)
    return west, east, top, bottom
