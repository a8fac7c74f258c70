"""A pit as polygons: one for each patch of cells that share a side and a floor."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...base.feedback import Feedback
from ...data.grid import Grid
from ...data.polygons import Polygon
from .site import Site, surface

# A boundary is walked with its patch on the left. Each heading is a left turn from the last: east, north, west, south.
# At a corner of the grid, the cell ahead on the left has these offsets in an array with a frame of one cell.
_AHEAD_LEFT = ((0, 1), (0, 0), (1, 0), (1, 1))
_EAST, _NORTH, _WEST, _SOUTH = range(4)
_DIGITS = 9  # so that no depth is 0.6000000000000001


@dataclass(frozen=True, eq=False)
class Patch:
    """A polygon to dig: an outer ring and then any holes, each closed, `(vertices, 2)`, in the stack's CRS.

    In 3D it has a `volume` and a `depth` below the ground. Where the levels are heights, its floor is level at the
    height `floor`, and `depth` is the mean over the patch.
    """

    polygon: Polygon
    area: float
    volume: float | None = None
    depth: float | None = None
    floor: float | None = None


def patches_of(site: Site, pit: np.ndarray, feedback: Feedback) -> list[Patch]:
    """The patches from the largest down. They do not overlap, and meet only along their boundaries."""
    grid = site.grid
    floor_levels = _floor_levels(pit)
    labels = _label(floor_levels)

    def sums(values: np.ndarray) -> np.ndarray:
        return np.bincount(labels.ravel(), values.ravel())[1:]

    cell_areas = site.cell_sizes / (grid.z_step or 1)
    areas = sums(cell_areas)
    columns = [areas]
    if grid.z_step is not None:
        floors = grid.top - floor_levels * grid.z_step
        columns.append(sums((site.bulk * pit).sum(axis=0) * site.cell_sizes))
        columns.append((sums(depths_of(grid, pit) * cell_areas) / areas).round(_DIGITS))
        if not grid.in_depths:
            columns.append((sums(floors * cell_areas) / areas).round(_DIGITS))
    rows = zip(polygons_of(labels, grid, feedback), *(column.tolist() for column in columns))
    return sorted((Patch(*row) for row in rows), key=lambda patch: -patch.area)


def depths_of(grid: Grid, pit: np.ndarray) -> np.ndarray:
    """How far the floor of a 3D pit lies below the ground, `(rows, columns)`. It means nothing outside the pit."""
    return surface(grid) - grid.top + _floor_levels(pit) * abs(grid.steps[2])


def _floor_levels(pit: np.ndarray) -> np.ndarray:
    """The number of levels down to the floor, and 0 where nothing is dug."""
    return np.where(pit.any(axis=0), len(pit) - np.argmax(pit[::-1], axis=0), 0)


def _label(floor_levels: np.ndarray) -> np.ndarray:
    """Number the patches from 1."""
    labels, count = np.zeros(floor_levels.shape, dtype=np.int32), 0
    for level in np.flatnonzero(np.bincount(floor_levels.ravel())[1:]) + 1:
        on_level, added = ndimage.label(floor_levels == level)
        labels[on_level > 0] = on_level[on_level > 0] + count
        count += added
    return labels


def polygons_of(labels: np.ndarray, grid: Grid, feedback: Feedback) -> list[Polygon]:
    """The polygon of each label from 1 on, whose cells must be joined by their sides.

    Where a patch touches itself at a corner, the walk turns right. No ring then touches itself, and the gap is a hole
    that touches another ring in a point, as the rules for valid polygons ask.
    """
    owners, rows, columns, arriving, leaving = _turns(labels)
    following = _following(rows, columns, arriving, leaving).tolist()
    vertices = grid.corner[:2] + np.column_stack([columns, rows]) * grid.steps[:2]
    turns_left = (leaving - arriving) % 4 == 1
    polygons: list[list[np.ndarray]] = [[] for _ in range(labels.max())]
    visited = [False] * len(following)
    for start in range(len(following)):
        ring, turn = [], start
        while not visited[turn]:
            visited[turn] = True
            ring.append(turn)
            turn = following[turn]
        if ring:
            feedback.check()
            is_outer = 2 * np.count_nonzero(turns_left[ring]) > len(ring)
            rings = polygons[owners[start] - 1]
            rings.insert(0 if is_outer else len(rings), vertices[[*ring, start]])
    return list(polygons)


def _turns(labels: np.ndarray) -> np.ndarray:
    """For each turn of a boundary: its label, its corner's row and column, and the headings before and after it."""
    framed, (rows, columns) = np.pad(labels, 1), labels.shape
    around = [framed[row : row + rows + 1, column : column + columns + 1] for row, column in _AHEAD_LEFT]
    turns = []
    for heading in range(4):
        ahead_left, behind_left, behind_right, ahead_right = (around[(heading + step) % 4] for step in range(4))
        arrives = (behind_left > 0) & (behind_left != behind_right)
        to_right = arrives & (ahead_right == behind_left)
        to_left = arrives & ~to_right & (ahead_left != behind_left)
        for corners, change in ((to_right, -1), (to_left, 1)):
            row, column = np.nonzero(corners)
            headings = np.full_like(row, heading), np.full_like(row, (heading + change) % 4)
            turns.append([behind_left[corners], row, column, *headings])
    return np.concatenate(turns, axis=1)


def _following(rows: np.ndarray, columns: np.ndarray, arriving: np.ndarray, leaving: np.ndarray) -> np.ndarray:
    """The turn after each. Stretches with one heading do not overlap, so their starts and ends sort alike."""
    following = np.zeros(len(rows), dtype=np.intp)
    for heading in range(4):
        order = np.lexsort((columns, rows) if heading in (_EAST, _WEST) else (rows, columns))
        following[order[leaving[order] == heading]] = order[arriving[order] == heading]
    return following
