"""Which points a polygon holds, and which cells: those whose centre lies inside.

A ring encloses the places that it winds around, in either direction. It may cross itself, and need not be closed.
A polygon is what its outer ring encloses and none of its holes does. A place's *winding number* is the count of a
ring's edges that a level ray from the place crosses, with +1 for one direction and -1 for the other. The ring encloses
the place unless that is 0.

Shapely is not used, since not every QGIS installation has it, and the core may not call QGIS's own geometry. GDAL's
rasterize marks cells, but cannot test points, which must follow the same rule. It would also have to be called in two
ways, since the core runs with either rasterio or GDAL's bindings.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from .grid import Grid

Polygon = Sequence[np.ndarray]
"""An outer ring and then any holes, each `(vertices, 2)` of x and y."""

_PAIRS_AT_ONCE = 1 << 18  # of an edge and a point; a judgement that bounds the memory
_ROUNDING = 8 * np.finfo(float).eps  # of a coordinate, relative to its size; a judgement of a few operations' worth


def window_of(polygons: Sequence[Polygon], grid: Grid) -> tuple[slice, slice]:
    """Return the rows and the columns of `grid` that the polygons may touch. Off the grid, a slice is empty."""
    vertices = np.concatenate([ring for polygon in polygons for ring in polygon])
    positions = grid.plan_positions(vertices)
    shape = (grid.rows, grid.columns)
    starts = np.clip(np.floor(positions.min(axis=0)), 0, shape)
    stops = np.clip(np.ceil(positions.max(axis=0)) + 1, 0, shape)
    return slice(int(starts[0]), int(stops[0])), slice(int(starts[1]), int(stops[1]))


def cells_inside(polygons: Sequence[Polygon], grid: Grid, window: tuple[slice, slice]) -> np.ndarray:
    """Return whether each cell's centre is in any polygon, for a `window` of rows and columns, and in its shape."""
    rows, columns = window
    shape = (rows.stop - rows.start, columns.stop - columns.start)

    def enclosed_by(ring: np.ndarray) -> np.ndarray:
        return _enclosed_centres(grid.plan_positions(ring) - (rows.start, columns.start), shape)

    in_any = np.zeros(shape, dtype=bool)
    for outer_ring, *holes in polygons:
        in_polygon = enclosed_by(outer_ring)
        for hole in holes:
            in_polygon &= ~enclosed_by(hole)
        in_any |= in_polygon
    return in_any


def _enclosed_centres(ring: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """Return whether a ring encloses the centre of each cell of an array of `shape`.

    `ring` `(vertices, 2)` holds fractional rows and columns, in which the centres are whole numbers. Wherever an edge
    crosses a row, its direction is entered at the next centre. The running sum along the row is the winding number.
    """
    row_count, column_count = shape
    start = ring
    end = np.roll(ring, -1, axis=0)
    first_rows = np.clip(np.ceil(np.minimum(start[:, 0], end[:, 0])), 0, row_count).astype(int)
    stop_rows = np.clip(np.ceil(np.maximum(start[:, 0], end[:, 0])), 0, row_count).astype(int)
    edges, rows = concatenated_ranges(first_rows, stop_rows)  # an entry for each crossing

    row_change, column_change = (end - start)[edges].T
    next_columns = np.ceil(start[edges, 1] + (rows - start[edges, 0]) * column_change / row_change)
    next_columns = np.clip(next_columns, 0, column_count).astype(int)
    changes = np.zeros((row_count, column_count + 1), dtype=np.int8)  # a spare column takes those past the last centre
    np.add.at(changes, (rows, next_columns), np.sign(row_change).astype(np.int8))
    return np.cumsum(changes[:, :-1], axis=1, dtype=np.int8) != 0


def paint(target: np.ndarray, polygons: Sequence[Polygon], value: float, grid: Grid) -> None:
    """Write `value` into those cells of `target` `(rows, columns)`, an array on `grid`, that the polygons hold."""
    for polygon in polygons:
        window = window_of([polygon], grid)
        target[window][cells_inside([polygon], grid, window)] = value


def contains(polygons: Sequence[Polygon], points: np.ndarray) -> np.ndarray:
    """Return whether each of the points `(n, 2 or 3)` is in any of the polygons, in plan.

    A boundary, a hole's too, belongs to its polygon, to within rounding. So a point on a shared one is in both.

    >>> triangle = np.array([[0, 0], [4, 0], [0, 4]])
    >>> contains([[triangle]], np.array([[1, 1], [2, 2], [3, 3]])).tolist()
    [True, True, False]
    """
    points = np.asarray(points, dtype=float)
    in_any = np.zeros(len(points), dtype=bool)
    shapes = []  # the polygons in plan, without those that are empty
    for polygon in polygons:
        if len(polygon) and len(polygon[0]):
            shapes.append([np.asarray(ring, dtype=float)[:, :2] for ring in polygon if len(ring)])
    if not shapes or not len(points):
        return in_any

    # Only the points within the box around all polygons are tested, in the order of their y.
    vertices = np.concatenate([shape[0] for shape in shapes])
    margin = float(_ROUNDING * np.abs(vertices).max())
    west, south = vertices.min(axis=0) - margin
    east, north = vertices.max(axis=0) + margin
    x, y = points[:, 0], points[:, 1]
    candidates = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
    candidates = candidates[np.argsort(y[candidates])]
    x, y = x[candidates], y[candidates]

    for outer_ring, *holes in shapes:
        in_box, is_enclosed, on_boundary = _test_points(outer_ring, x, y, margin)
        members = in_box[is_enclosed | on_boundary]
        member_x, member_y = x[members], y[members]
        in_hole = np.zeros(len(members), dtype=bool)
        for hole in holes:
            in_box, is_enclosed, on_boundary = _test_points(hole, member_x, member_y, margin)
            in_hole[in_box[is_enclosed & ~on_boundary]] = True
        in_any[candidates[members[~in_hole]]] = True
    return in_any


def _test_points(
    ring: np.ndarray, x: np.ndarray, y: np.ndarray, margin: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Test the points at `x` and `y`, which must be sorted by `y`, against one `ring` `(vertices, 2)`.

    Return the indices of the points in the ring's bounding box; and for each of those, whether the ring encloses it,
    and whether it lies on the ring, to within about `margin`. Since the points are sorted, those level with an edge
    are a range, and only they are compared with it.
    """
    west, south = ring.min(axis=0) - margin
    east, north = ring.max(axis=0) + margin
    level = slice(np.searchsorted(y, south), np.searchsorted(y, north, side="right"))
    in_box = level.start + np.flatnonzero((x[level] >= west) & (x[level] <= east))
    x, y = x[in_box], y[in_box]

    start = ring
    end = np.roll(ring, -1, axis=0)
    edge_west, edge_south = (np.minimum(start, end) - margin).T
    edge_east, edge_north = (np.maximum(start, end) + margin).T
    first_points = np.searchsorted(y, edge_south)
    stop_points = np.searchsorted(y, edge_north, side="right")

    windings = np.zeros(len(in_box))
    on_boundary = np.zeros(len(in_box), dtype=bool)
    for batch in slices_by_cost(stop_points - first_points, _PAIRS_AT_ONCE):
        edge, point = concatenated_ranges(first_points[batch], stop_points[batch])  # an entry for each pair
        edge += batch.start
        start_x, start_y = start[edge].T
        end_x, end_y = end[edge].T
        point_x, point_y = x[point], y[point]

        # The cross product: the point's distance to the left of the edge, times the edge's length.
        to_left = (end_x - start_x) * (point_y - start_y) - (end_y - start_y) * (point_x - start_x)
        # This is 1 if the edge rises past the point, -1 if it falls past it, and otherwise 0.
        direction = (end_y > point_y).astype(int) - (start_y > point_y)
        passes_to_the_east = direction * to_left > 0
        windings += np.bincount(point, direction * passes_to_the_east, len(in_box))

        on_line = np.abs(to_left) <= margin * (np.abs(end_x - start_x) + np.abs(end_y - start_y))
        between_ends = (point_x >= edge_west[edge]) & (point_x <= edge_east[edge])
        on_boundary[point[on_line & between_ends]] = True
    return in_box, windings != 0, on_boundary


def concatenated_ranges(starts: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Lay every `range(start, stop)` end to end. Return the number of each member's range, and the members.

    >>> [array.tolist() for array in concatenated_ranges(np.array([5, 0]), np.array([7, 3]))]
    [[0, 0, 1, 1, 1], [5, 6, 0, 1, 2]]
    """
    counts = stops - starts
    owners = np.repeat(np.arange(len(counts)), counts)
    shifts = stops - np.cumsum(counts)  # from a member's index in the result to its value
    return owners, np.arange(len(owners)) + shifts[owners]


def slices_by_cost(costs: np.ndarray, limit: float) -> Iterator[slice]:
    """Yield slices of consecutive items whose `costs` add up to at most `limit`. A costlier item is a slice alone."""
    cost_before = np.concatenate([[0], np.cumsum(costs, dtype=np.int64)])
    start = 0
    while start < len(costs):
        affordable_stop = int(np.searchsorted(cost_before, cost_before[start] + limit, side="right")) - 1
        stop = max(affordable_stop, start + 1)
        yield slice(start, stop)
        start = stop
