"""Whether several stacks can go into one computation, realization by realization."""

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

_ALIGNED = 1e-3  # of a cell: edges this close differ only by the rounding of a file's coordinates


def same_cells(first: Grid, second: Grid) -> bool:
    """Whether the grids have one shape and extent. Their CRS and heights are not compared."""
    return first.shape == second.shape and np.allclose(first.extent, second.extent, 0, _ALIGNED * first.cell_size)


def same_plan(first: Grid, second: Grid) -> bool:
    """Whether each row and column is the same ground in both grids. A grid without a CRS is taken to be in any."""
    if first.crs and second.crs and not backend().same_crs(first.crs, second.crs):
        return False
    if (first.rows, first.columns) != (second.rows, second.columns):
        return False
    return np.allclose(first.extent, second.extent, 0, _ALIGNED * first.cell_size)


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
    """A computation sees levels only as bands, so it cannot tell that they lie at other heights."""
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
        same_range = np.allclose(_height_range(first), _height_range(second), 0, tolerance)
        if first.levels != second.levels or not same_range:
            text = tr(
                "The stacks lie at different heights: {first}, and {second}. Simulate them with the same Z_MIN, Z_MAX "
                "and Z_STEP."
            )
            raise InputError(text.format(first=_describe_levels(stacks[0]), second=_describe_levels(stack)))


def _height_range(grid: Grid) -> tuple[float, float]:
    return grid.top - grid.levels * abs(grid.steps[2]), grid.top


def _describe_levels(stack: Stack) -> str:
    bottom, top = _height_range(stack.grid)
    if stack.grid.in_depths:
        bottom, top = 0.0 - top, 0.0 - bottom
    text = tr("'{name}' has {count} levels from {bottom:g} to {top:g}")
    return text.format(name=_file_name(stack), count=stack.grid.levels, bottom=bottom, top=top)


def _file_name(stack: Stack) -> str:
    return Path(stack.path).name
