"""Whether several stacks can go into one computation, realization by realization.

A *stack* is a raster of realizations. A computation, such as thickness times grade, pairs realization k of one stack
with realization k of another, band by band and often cell by cell. It cannot see that they lie in different places, or
that they were drawn from the same random numbers. So that is checked here first.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..raster.backend import backend
from ..raster.stack import Stack
from .origins import sharing_noise

_ALIGNED = 1e-3  # of a cell, a judgement: edges this close differ only by the rounding of a file's coordinates


def same_cells(first: Grid, second: Grid) -> bool:
    """Return whether the grids have one shape and extent. Their CRS and heights are not compared."""
    return first.shape == second.shape and _same_extent(first, second)


def same_plan(first: Grid, second: Grid) -> bool:
    """Return whether each row and column is the same ground in both grids, whatever their levels.

    A grid without a CRS is taken to be in any.
    """
    if first.crs and second.crs and not backend().same_crs(first.crs, second.crs):
        return False
    return (first.rows, first.columns) == (second.rows, second.columns) and _same_extent(first, second)


def _same_extent(first: Grid, second: Grid) -> bool:
    return np.allclose(first.extent, second.extent, rtol=0, atol=_ALIGNED * first.cell_size)


def check_pairing(stacks: Sequence[Stack], feedback: Feedback) -> None:
    """Refuse stacks whose levels differ, and warn of those that lie on other cells or share their noise."""
    _require_same_levels([stack for stack in stacks if stack.grid.dimensions == 3])
    for stack in stacks[1:]:
        if not same_plan(stacks[0].grid, stack.grid):
            text = tr(
                "'{first}' and '{second}' have different cells. Some algorithms, such as GDAL's raster calculator, "
                "pair cells by row and column wherever they lie. Simulate both on one grid, with TEMPLATE."
            )
            feedback.warn(text.format(first=_file_name(stacks[0]), second=_file_name(stack)))
    for first, second in sharing_noise(stacks):
        text = tr(
            "'{first}' and '{second}' go back to separate simulations with one seed, so they share their noise and "
            "seem correlated. Give each its own SEED, or draw them together by cosimulation."
        )
        feedback.warn(text.format(first=_file_name(first), second=_file_name(second)))


def _require_same_levels(stacks: Sequence[Stack]) -> None:
    """Raise `InputError` unless the 3D `stacks` all have the same levels, and all in depths or all in heights.

    A computation sees levels only as bands, so it cannot tell that they lie at other heights.
    """
    for stack in stacks[1:]:
        first, second = stacks[0].grid, stack.grid
        if first.in_depths != second.in_depths:
            in_depths, in_heights = (stacks[0], stack) if first.in_depths else (stack, stacks[0])
            text = tr(
                "The levels of '{depths}' are depths below the ground, and those of '{heights}' are heights. Simulate "
                "both with DEPTH_FIELD, or both with heights."
            )
            raise InputError(text.format(depths=_file_name(in_depths), heights=_file_name(in_heights)))
        tolerance = _ALIGNED * abs(first.steps[2])
        same_range = np.allclose(_height_range(first), _height_range(second), rtol=0, atol=tolerance)
        if first.levels != second.levels or not same_range:
            text = tr(
                "The stacks lie at different heights: {first}, and {second}. Simulate them with the same Z_MIN, Z_MAX "
                "and Z_STEP."
            )
            raise InputError(text.format(first=_describe_levels(stacks[0]), second=_describe_levels(stack)))


def _height_range(grid: Grid) -> tuple[float, float]:
    """Return the heights of the bottom and the top of a 3D grid. Depths count as negative heights."""
    return grid.top - grid.levels * abs(grid.steps[2]), grid.top


def _describe_levels(stack: Stack) -> str:
    """Return a phrase that gives the stack's number of levels, and their least and greatest height or depth."""
    least, greatest = _height_range(stack.grid)
    if stack.grid.in_depths:
        least, greatest = 0.0 - greatest, 0.0 - least  # a bare minus would print 0 as -0
    text = tr("'{name}' has {count} levels from {bottom:g} to {top:g}")
    return text.format(name=_file_name(stack), count=stack.grid.levels, bottom=least, top=greatest)


def _file_name(stack: Stack) -> str:
    return Path(stack.path).name
