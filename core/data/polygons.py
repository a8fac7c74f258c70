"""Which cells a polygon holds: those whose centre lies inside."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .grid import Grid

Polygon = Sequence[np.ndarray]
"""An outer ring and then any holes, each `(vertices, 2)`."""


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


def area(polygons: Sequence[Polygon]) -> float:
    def enclosed(ring: np.ndarray) -> float:
        x, y = (ring - ring[0]).T
        return abs(float(x @ np.roll(y, 1) - y @ np.roll(x, 1))) / 2

    return sum(enclosed(polygon[0]) - sum(map(enclosed, polygon[1:])) for polygon in polygons)


def _positions(vertices: np.ndarray, grid: Grid) -> np.ndarray:
    return ((np.asarray(vertices, dtype=float)[:, :2] - grid.corner[:2]) / grid.steps[:2])[:, ::-1] - 0.5


def _enclosed(ring: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """Count the edges that each row crosses to the left of each centre, signed by their direction."""
    start, end = ring, np.roll(ring, -1, axis=0)
    first, last = (
        np.clip(np.ceil(side(start[:, 0], end[:, 0])), 0, shape[0]).astype(int) for side in (np.minimum, np.maximum)
    )
    edges = np.repeat(np.arange(len(ring)), last - first)
    rows = first[edges] + np.arange(len(edges)) - np.repeat(np.cumsum(last - first) - (last - first), last - first)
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
