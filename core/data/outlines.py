"""The exact share of each cell that an area covers, for many areas at once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_matrix

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from .edges import Edges, resolve
from .grid import Grid
from .polygons import Polygon, batches, ranges

_SNAP = 1e-6  # of a cell: a vertex this near a cell's edge is on it, so that rounded coordinates leave no slivers
_NO_SHARE = 1e-12  # of a cell: less is what rounding leaves of a sum that cancels
_PIECES_AT_ONCE = 1 << 18
_SHARES_AT_ONCE = 1 << 21


@dataclass(frozen=True, eq=False)
class Outlines:
    """`count` areas on a grid of `rows` and `columns`, or beyond it. Each is a group of `edges` that winds once.

    Lengths are in cells from the grid's corner: x counts columns, and heights count rows.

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
        """Each area is the union of its polygons, which are read as `polygons.inside` reads them."""
        polygons = [polygon for area in areas for polygon in area]
        area_of, _ = ranges(np.zeros(len(areas), dtype=int), np.array([len(area) for area in areas], dtype=int))
        polygon_of, place = ranges(np.zeros_like(area_of), np.array([len(rings) for rings in polygons], dtype=int))
        rings = _ring_edges([ring for polygon in polygons for ring in polygon], grid)
        rings = resolve(rings, lambda winding: winding != 0, feedback)
        holes_negative = replace(rings, weight=np.where(place[rings.group] > 0, -rings.weight, rings.weight))
        edges = _combined(_combined(holes_negative, polygon_of, feedback), area_of, feedback)
        return cls(edges, len(areas), grid.rows, grid.columns)

    def union(self, feedback: Feedback) -> Outlines:
        """One area that on the grid is the union of all."""
        west, east, top, bottom = _boxes(self.edges, self.count)
        on_grid = (east > 0) & (west < self.columns) & (bottom > 0) & (top < self.rows)
        edges = _combined(self.edges[on_grid[self.edges.group]], np.zeros(self.count, dtype=int), feedback)
        return replace(self, edges=edges, count=1)

    def sizes(self) -> np.ndarray:
        """Each area's whole size in cells, `(count,)`."""
        edges = self.edges
        to_the_left = (edges.x_top + edges.x_bottom) / 2 * (edges.bottom - edges.top)
        return np.bincount(edges.group, -edges.weight * to_the_left, self.count)

    def shares(self, rows: slice, feedback: Feedback) -> Iterator[tuple[np.ndarray, csr_matrix]]:
        """The areas that reach `rows`, in batches of bounded size: their numbers, and their shares `(areas, cells)`.

        Cells are numbered along the rows, from the first of `rows`.
        """
        edges = self.edges[np.flatnonzero((self.edges.top < rows.stop) & (self.edges.bottom > rows.start))]
        edges = edges.between(np.maximum(edges.top, rows.start), np.minimum(edges.bottom, rows.stop))
        numbers, group = np.unique(edges.group, return_inverse=True)
        edges = replace(edges, group=group)
        west, east, top, bottom = _boxes(edges, len(numbers))
        most_cells = (self._width(west, east) + 2) * (bottom - top + 2)
        for some in batches(most_cells, _SHARES_AT_ONCE):
            own = edges[np.flatnonzero((group >= some.start) & (group < some.stop))]
            own = replace(own, group=own.group - some.start)
            steps = csr_matrix((some.stop - some.start, (rows.stop - rows.start) * (self.columns + 1)))
            most_pieces = self._width(own.x_top, own.x_bottom) + 2 * (own.bottom - own.top + 2)
            for part in batches(most_pieces, _PIECES_AT_ONCE):
                feedback.check()
                steps += csr_matrix(self._steps(own[part], rows.start), shape=steps.shape)
            shares = self._summed(steps)
            if shares.nnz:
                yield numbers[some], shares

    def _width(self, one: np.ndarray, other: np.ndarray) -> np.ndarray:
        return np.abs(np.clip(one, 0, self.columns) - np.clip(other, 0, self.columns))

    def _steps(self, edges: Edges, first_row: int) -> tuple[np.ndarray, tuple[np.ndarray, np.ndarray]]:
        """How much the share changes from the cell before: `(steps, (area, cell))`, on rows with a spare last cell.

        A piece of an edge within a cell covers the part of that cell to its right, and its height of each later cell.
        """
        edge, row = ranges(np.floor(edges.top).astype(int), np.ceil(edges.bottom).astype(int))
        edges = edges[edge]
        edges = edges.between(np.maximum(edges.top, row), np.minimum(edges.bottom, row + 1))
        west, east = np.minimum(edges.x_top, edges.x_bottom), np.maximum(edges.x_top, edges.x_bottom)
        # Column -1 stands for all that lies west of the grid, and the spare one for all east of it.
        first, last = (np.clip(np.floor(x), -1, self.columns).astype(int) for x in (west, east))
        edge, column = ranges(first, last + 1)
        start = np.where(column == first[edge], west[edge], column)
        end = np.where(column == last[edge], east[edge], column + 1)
        part = np.divide(end - start, (east - west)[edge], out=np.ones(len(edge)), where=(last > first)[edge])
        height = part * (edges.weight * (edges.bottom - edges.top))[edge]
        own = height * np.clip(column + 1 - (start + end) / 2, 0, 1)
        row_start = (row[edge] - first_row) * (self.columns + 1)
        cells = [row_start + np.clip(column + offset, 0, self.columns) for offset in (0, 1)]
        return np.concatenate([own, height - own]), (np.tile(edges.group[edge], 2), np.concatenate(cells))

    def _summed(self, steps: csr_matrix) -> csr_matrix:
        """The running sums of `steps` along each row of the grid, without the spare cells."""
        steps.sum_duplicates()  # which also sorts them
        area, _ = ranges(steps.indptr[:-1], steps.indptr[1:])
        row, column = np.divmod(steps.indices, self.columns + 1)
        opens_row = (np.diff(area, prepend=-1) != 0) | (np.diff(row, prepend=-1) != 0)
        running = np.cumsum(steps.data)
        share = running - (running - steps.data)[opens_row][np.cumsum(opens_row) - 1]  # no row inherits rounding
        # A share holds until the next step. A row's last step brings it back to 0.
        held = np.flatnonzero((share > _NO_SHARE) & ~np.roll(opens_row, -1))
        row_start = row[held] * self.columns
        run, cell = ranges(row_start + column[held], row_start + column[held + 1])
        area_starts = np.searchsorted(area[held][run], np.arange(steps.shape[0] + 1))
        shape = steps.shape[0], steps.shape[1] // (self.columns + 1) * self.columns
        return csr_matrix((share[held][run], cell, area_starts), shape=shape)


def _ring_edges(rings: Sequence[np.ndarray], grid: Grid) -> Edges:
    """The rings' edges in cells, a group for each ring."""
    counts = np.array([len(ring) for ring in rings], dtype=int)
    vertices = np.concatenate(
        [np.empty((0, 2)), *(np.asarray(ring, dtype=float)[:, :2] for ring in rings if len(ring))]
    )
    if not np.isfinite(vertices).all():
        raise InputError(tr("ZONES has a vertex without finite coordinates. Repair its geometries."))
    places = (vertices - grid.corner[:2]) / grid.steps[:2]
    x, y = np.where(np.abs(places - np.round(places)) <= _SNAP, np.round(places), places).T
    ring, place = ranges(np.zeros_like(counts), counts)
    start = np.arange(len(ring))
    end = start - place + (place + 1) % counts[ring]  # the next vertex, or the ring's first
    falls = y[end] > y[start]
    upper, lower = np.where(falls, start, end), np.where(falls, end, start)
    return Edges(ring, np.where(falls, 1, -1), y[upper], y[lower], x[upper], x[lower])[y[start] != y[end]]


def _combined(edges: Edges, owners: np.ndarray, feedback: Feedback) -> Edges:
    """Resolved groups gathered under their `owners`. An owner's inside is where its groups' windings sum above 0."""
    edges = replace(edges, group=owners[edges.group])
    alone = (np.bincount(owners) == 1)[edges.group]
    return Edges.join([edges[alone], resolve(edges[~alone], lambda winding: winding > 0, feedback)])


def _boxes(edges: Edges, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Each group's least and greatest x, and least and greatest height; zeros for one without edges."""
    edges, boxes = edges[np.argsort(edges.group, kind="stable")], np.zeros((4, count))
    groups, starts = np.unique(edges.group, return_index=True)
    boxes[:, groups] = [
        np.minimum.reduceat(np.minimum(edges.x_top, edges.x_bottom), starts),
        np.maximum.reduceat(np.maximum(edges.x_top, edges.x_bottom), starts),
        np.minimum.reduceat(edges.top, starts),
        np.maximum.reduceat(edges.bottom, starts),
    ]
    return boxes[0], boxes[1], boxes[2], boxes[3]
