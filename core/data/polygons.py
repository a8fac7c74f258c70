"""Which points a polygon holds, and which cells: those whose centre lies inside.

A ring encloses the places that it winds around, in either direction. It may cross itself, and need not be closed.
A polygon is what its outer ring encloses and none of its holes does.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from .grid import Grid

Polygon = Sequence[np.ndarray]
"""An outer ring and then any holes, each `(vertices, 2)`."""

_PAIRS_AT_ONCE = 1 << 18
_ROUNDING = 8 * np.finfo(float).eps  # of a coordinate, relative to its size: a few operations' worth


def window_of(polygons: Sequence[Polygon], grid: Grid) -> tuple[slice, slice]:
    """The rows and columns that the polygons may touch."""
    positions = _positions(np.concatenate([ring for polygon in polygons for ring in polygon]), grid)
    shape = (grid.rows, grid.columns)
    first, last = (
        np.clip(np.floor(positions.min(axis=0)), 0, shape),
        np.clip(np.ceil(positions.max(axis=0)) + 1, 0, shape),
    )
    return slice(int(first[0]), int(last[0])), slice(int(first[1]), int(last[1]))


def inside(polygons: Sequence[Polygon], grid: Grid, window: tuple[slice, slice]) -> np.ndarray:
    """Whether each cell of `window` is in any polygon. Rings may cross themselves, and need not be closed."""
    rows, columns = window
    shape = rows.stop - rows.start, columns.stop - columns.start
    result = np.zeros(shape, dtype=bool)
    for polygon in polygons:
        outer, *holes = (_enclosed(_positions(ring, grid) - (rows.start, columns.start), shape) for ring in polygon)
        for hole in holes:
            outer &= ~hole
        result |= outer
    return result


def _positions(vertices: np.ndarray, grid: Grid) -> np.ndarray:
    return ((np.asarray(vertices, dtype=float)[:, :2] - grid.corner[:2]) / grid.steps[:2])[:, ::-1] - 0.5


def _enclosed(ring: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """Count the edges that each row crosses to the left of each centre, signed by their direction."""
    start, end = ring, np.roll(ring, -1, axis=0)
    first, last = (
        np.clip(np.ceil(side(start[:, 0], end[:, 0])), 0, shape[0]).astype(int) for side in (np.minimum, np.maximum)
    )
    edges, rows = ranges(first, last)
    along = (end - start)[edges]
    columns = np.ceil(start[edges, 1] + (rows - start[edges, 0]) * along[:, 1] / along[:, 0])
    windings = np.zeros((shape[0], shape[1] + 1), dtype=np.int8)
    np.add.at(windings, (rows, np.clip(columns, 0, shape[1]).astype(int)), np.sign(along[:, 0]).astype(np.int8))
    return np.cumsum(windings[:, :-1], axis=1, dtype=np.int8) != 0


def paint(target: np.ndarray, polygons: Sequence[Polygon], value: float, grid: Grid) -> None:
    """Set the cells of `target` `(rows, columns)` that the polygons hold."""
    for polygon in polygons:
        window = window_of([polygon], grid)
        target[window][inside([polygon], grid, window)] = value


def contains(polygons: Sequence[Polygon], points: np.ndarray) -> np.ndarray:
    """Whether each of the points `(n, 2 or 3)` is in any of the polygons, in plan.

    A boundary, a hole's too, belongs to its polygon, to within rounding. So a point on a shared one is in both.

    >>> triangle = np.array([[0, 0], [4, 0], [0, 4]])
    >>> contains([[triangle]], np.array([[1, 1], [2, 2], [3, 3]])).tolist()
    [True, True, False]
    """
    points, held = np.asarray(points, dtype=float), np.zeros(len(points), dtype=bool)
    shapes = [
        [np.asarray(ring, dtype=float)[:, :2] for ring in polygon if len(ring)]
        for polygon in polygons
        if len(polygon) and len(polygon[0])
    ]
    if not shapes or not len(points):
        return held
    vertices = np.concatenate([shape[0] for shape in shapes])
    margin = float(_ROUNDING * np.abs(vertices).max())
    (west, south), (east, north) = vertices.min(axis=0) - margin, vertices.max(axis=0) + margin
    x, y = points[:, 0], points[:, 1]
    order = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
    order = order[np.argsort(y[order])]
    x, y = x[order], y[order]
    for outer, *holes in shapes:
        near, enclosed, on_boundary = _locate(outer, x, y, margin)
        own = near[enclosed | on_boundary]
        own_x, own_y, kept = x[own], y[own], np.ones(len(own), dtype=bool)
        for hole in holes:
            near, enclosed, on_boundary = _locate(hole, own_x, own_y, margin)
            kept[near[enclosed & ~on_boundary]] = False
        held[order[own[kept]]] = True
    return held


def _locate(ring: np.ndarray, x: np.ndarray, y: np.ndarray, margin: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The points in the ring's bounding box, whether it encloses each, and whether each is within `margin` of it.

    The points are sorted by `y`, so those level with an edge are a range.
    """
    (west, south), (east, north) = ring.min(axis=0) - margin, ring.max(axis=0) + margin
    level = slice(np.searchsorted(y, south), np.searchsorted(y, north, side="right"))
    near = level.start + np.flatnonzero((x[level] >= west) & (x[level] <= east))
    x, y = x[near], y[near]
    start, end = ring, np.roll(ring, -1, axis=0)
    low, high = np.minimum(start, end) - margin, np.maximum(start, end) + margin
    first, last = np.searchsorted(y, low[:, 1]), np.searchsorted(y, high[:, 1], side="right")
    windings, on_boundary = np.zeros(len(near)), np.zeros(len(near), dtype=bool)
    for some in batches(last - first, _PAIRS_AT_ONCE):
        edge, point = ranges(first[some], last[some])
        edge += some.start
        (start_x, start_y), (end_x, end_y), own_x, own_y = start[edge].T, end[edge].T, x[point], y[point]
        # The cross product: the point's distance to the left of the edge, times the edge's length.
        to_left = (end_x - start_x) * (own_y - start_y) - (end_y - start_y) * (own_x - start_x)
        direction = (end_y > own_y).astype(int) - (
            start_y > own_y
        )  # 1 if the edge rises past the point, -1 if it falls
        windings += np.bincount(point, direction * (direction * to_left > 0), len(near))
        on_line = np.abs(to_left) <= margin * (np.abs(end_x - start_x) + np.abs(end_y - start_y))
        on_boundary[point[on_line & (own_x >= low[edge, 0]) & (own_x <= high[edge, 0])]] = True
    return near, windings != 0, on_boundary


def ranges(starts: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every `range(start, stop)`, end to end: the number of the range that each member is from, and the member."""
    counts = stops - starts
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (stops - np.cumsum(counts))[owners]


def batches(costs: np.ndarray, limit: float) -> Iterator[slice]:
    """Runs of items whose `costs` add up to at most `limit`. A costlier item is a run by itself."""
    spent, start = np.concatenate([[0], np.cumsum(costs, dtype=np.int64)]), 0
    while start < len(costs):
        stop = max(int(np.searchsorted(spent, spent[start] + limit, side="right")) - 1, start + 1)
        yield slice(start, stop)
        start = stop
