"""Turning the cells to dig into polygons.

A *pit* is a boolean array `(levels, rows, columns)` of the cells to dig, with level 0 at the top; a map has one level.
A *patch* is a piece of the pit whose columns are joined by their sides and are dug down to the same level. Each patch
becomes one polygon.

The boundary of a patch is walked along the cells' sides, with the patch on the left. Only the *turns* of that walk
become vertices. They are found for all patches at once, and then linked into rings.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...base.feedback import Feedback
from ...data.grid import Grid
from ...data.polygons import Polygon
from .site import Site, ground_surface

# The headings of the walk. Each is a left turn from the one before.
_EAST, _NORTH, _WEST, _SOUTH = range(4)
# For each heading at a corner of the grid, the cell ahead on the left: its row and column less the corner's, in an
# array with a border of one cell.
_AHEAD_LEFT = ((0, 1), (0, 0), (1, 0), (1, 1))
_DECIMALS = 9  # a judgement, so that no depth is 0.6000000000000001


@dataclass(frozen=True, eq=False)
class Patch:
    """One polygon of a plan to dig. In 3D, each step in the floor of a pit is a patch of its own.

    Attributes
    ----------
    polygon : list of numpy.ndarray
        The outer ring and then any holes. Each ring is closed, and has the x and y `(vertices, 2)` in the stack's CRS.
    area : float
        The area in plan, in the CRS's unit squared. Where the CRS distorts areas, it is the true one on the ground.
    volume : float or None
        The volume to dig, in the CRS's unit cubed, with any ground above the grid. `None` in 2D.
    depth : float or None
        How far the floor lies below the ground, as a mean over the patch, in map units. `None` in 2D.
    floor : float or None
        The height of the floor, which is level. `None` in 2D, and where the stack's levels are depths.

    Examples
    --------
    >>> ring = np.array([[0, 0], [4, 0], [4, 5], [0, 5], [0, 0]])
    >>> patch = Patch([ring], area=20.0, volume=30.0, depth=1.5)
    >>> outer_ring, *holes = patch.polygon
    >>> outer_ring.max(axis=0).tolist(), len(holes), patch.floor
    ([4, 5], 0, None)
    """

    polygon: Polygon
    area: float
    volume: float | None = None
    depth: float | None = None
    floor: float | None = None


def patches_of(site: Site, pit: np.ndarray, feedback: Feedback) -> list[Patch]:
    """Return the patches of a `pit` on the `site`, from the largest area down.

    They do not overlap, and meet only along their boundaries.
    """
    grid = site.grid
    floor_levels = _floor_levels(pit)
    labels = _label_patches(floor_levels)

    def sum_by_patch(values: np.ndarray) -> np.ndarray:
        return np.bincount(labels.ravel(), values.ravel())[1:]

    # `cell_sizes` `(rows, columns)` are a whole cell's true areas, or in 3D its volumes.
    cell_areas = site.cell_sizes / (grid.z_step or 1)
    areas = sum_by_patch(cell_areas)

    def mean_by_patch(values: np.ndarray) -> np.ndarray:
        return (sum_by_patch(values * cell_areas) / areas).round(_DECIMALS)

    measures = [areas]  # in the order of the fields of `Patch`
    if grid.z_step is not None:
        # `bulk` is the ground that comes out with each cell, in whole cells, with any that lies above the grid.
        volumes = sum_by_patch((site.bulk * pit).sum(axis=0) * site.cell_sizes)
        depths = mean_by_patch(floor_depths(grid, pit))
        measures += [volumes, depths]
        if not grid.in_depths:
            floor_heights = mean_by_patch(grid.top - floor_levels * grid.z_step)
            measures.append(floor_heights)

    polygons = _trace_polygons(labels, grid, feedback)
    measures_by_patch = np.column_stack(measures).tolist()
    patches = [Patch(polygon, *values) for polygon, values in zip(polygons, measures_by_patch)]
    return sorted(patches, key=lambda patch: -patch.area)


def floor_depths(grid: Grid, pit: np.ndarray) -> np.ndarray:
    """Return how far the floor of a 3D `pit` lies below the ground, in map units, `(rows, columns)`.

    The result means nothing where the pit digs no cell.
    """
    return ground_surface(grid) - grid.top + _floor_levels(pit) * abs(grid.steps[2])


def _floor_levels(pit: np.ndarray) -> np.ndarray:
    """Return the number of levels from the grid's top down to the floor, `(rows, columns)`; 0 where nothing is dug."""
    levels_below_floor = np.argmax(pit[::-1], axis=0)
    return np.where(pit.any(axis=0), len(pit) - levels_below_floor, 0)


def _label_patches(floor_levels: np.ndarray) -> np.ndarray:
    """Return the number of the patch at each row and column, counted from 1, and 0 where nothing is dug."""
    labels = np.zeros(floor_levels.shape, dtype=np.int32)
    patches_so_far = 0
    levels_with_floor = np.flatnonzero(np.bincount(floor_levels.ravel())[1:]) + 1
    for level in levels_with_floor:
        level_labels, patches_on_level = ndimage.label(floor_levels == level)
        on_level = level_labels > 0
        labels[on_level] = level_labels[on_level] + patches_so_far
        patches_so_far += patches_on_level
    return labels


def _trace_polygons(labels: np.ndarray, grid: Grid, feedback: Feedback) -> list[Polygon]:
    """Return the polygon of each label from 1 on, with its outer ring first, in the coordinates of the `grid`.

    `labels` is `(rows, columns)`, and the cells of one label must be joined by their sides.
    """
    turn_labels, rows, columns, arriving, leaving = _find_turns(labels)
    next_turns = _link_turns(rows, columns, arriving, leaving).tolist()
    vertices = grid.corner[:2] + np.column_stack([columns, rows]) * grid.steps[:2]
    is_left_turn = (leaving - arriving) % 4 == 1

    polygons: list[list[np.ndarray]] = [[] for _ in range(labels.max())]
    visited = [False] * len(next_turns)
    for start in range(len(next_turns)):
        if visited[start]:
            continue
        feedback.check()
        ring = []
        turn = start
        while not visited[turn]:
            visited[turn] = True
            ring.append(turn)
            turn = next_turns[turn]

        # With the patch on the left, its outer ring turns mostly to the left, and a hole mostly to the right.
        is_outer = 2 * np.count_nonzero(is_left_turn[ring]) > len(ring)
        rings = polygons[turn_labels[start] - 1]
        rings.insert(0 if is_outer else len(rings), vertices[[*ring, start]])
    return list(polygons)


def _find_turns(labels: np.ndarray) -> np.ndarray:
    """Return the turns of all the boundaries in `labels` `(rows, columns)`, as `(5, turns)`.

    The five rows hold the patch's label, the row and the column of the turn's corner, and the headings before and after
    the turn. A corner has the row and the column of the cell to its south-east.

    Where a patch touches itself at a corner, the walk turns right. No ring then touches itself, and the gap is a hole
    that touches another ring in a point, as the rules for valid polygons ask.
    """
    row_count, column_count = labels.shape
    padded = np.pad(labels, 1)
    # The labels of the four cells at each corner, anticlockwise from the north-east.
    around = [padded[row : row + row_count + 1, column : column + column_count + 1] for row, column in _AHEAD_LEFT]

    turns = []
    for heading in range(4):
        ahead_left, behind_left, behind_right, ahead_right = around[heading:] + around[:heading]
        arrives = (behind_left > 0) & (behind_left != behind_right)
        turns_right = arrives & (ahead_right == behind_left)
        turns_left = arrives & ~turns_right & (ahead_left != behind_left)
        for corners, new_heading in ((turns_right, (heading - 1) % 4), (turns_left, (heading + 1) % 4)):
            rows, columns = np.nonzero(corners)
            arriving = np.full_like(rows, heading)
            leaving = np.full_like(rows, new_heading)
            turns.append([behind_left[corners], rows, columns, arriving, leaving])
    return np.concatenate(turns, axis=1)


def _link_turns(rows: np.ndarray, columns: np.ndarray, arriving: np.ndarray, leaving: np.ndarray) -> np.ndarray:
    """Return the number of the turn that follows each turn, given their corners and their headings before and after.

    Straight stretches of boundary with one heading do not overlap. So once the turns are sorted along the grid's lines,
    the k-th that leaves with a heading leads to the k-th that arrives with it.
    """
    next_turns = np.zeros(len(rows), dtype=np.intp)
    for heading in range(4):
        sort_keys = (columns, rows) if heading in (_EAST, _WEST) else (rows, columns)  # the last key sorts first
        order = np.lexsort(sort_keys)
        stretch_starts = order[leaving[order] == heading]
        stretch_ends = order[arriving[order] == heading]
        next_turns[stretch_starts] = stretch_ends
    return next_turns
