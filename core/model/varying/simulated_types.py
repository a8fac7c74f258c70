"""Rock types that differ between realizations, read from a stack of classes.

One map of rock types hides how uncertain its contacts are. So DOMAIN_RASTER may be a *stack*, a raster that holds many
realizations of the types, and realization k of the variable then takes realization k of those. The whole stack is kept
in memory, as one byte for each cell and realization. That byte is the type's *number*: its position among the rising
*codes* that the raster holds, or -1 for no type.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from os import PathLike

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.memory import require_memory
from ...base.parallel import slices
from ...data.grid import Grid
from ...data.tables.classes import MOST_CLASSES
from ...raster.backend import backend
from ...raster.legend import Legend
from ...raster.reading import RasterSource, open_raster
from ...raster.stack import Stack
from ..job import Job

_VALUES_AT_ONCE = 1 << 23  # that are read from a stack, which is 32 MB in Float32; a judgement
_BYTES_PER_VALUE = 3  # one for each cell and realization, and a rough allowance for copies


@dataclass(frozen=True, eq=False)
class SimulatedTypes:
    """The rock type of each place in each realization.

    Attributes
    ----------
    codes
        The types' codes, in rising order.
    nodes
        `(realizations, nodes)`, the types' numbers at the nodes of the job's box; -1 outside the mask.
    points
        `(realizations, points)`, the types' numbers at the points that `read` was given.
    """

    codes: np.ndarray
    nodes: np.ndarray
    points: np.ndarray

    @classmethod
    def read(cls, source: RasterSource, points: np.ndarray, job: Job, feedback: Feedback) -> SimulatedTypes | None:
        """Read DOMAIN_RASTER at the job's nodes and at `points` `(n, dimensions)`. Return `None` if it is no stack.

        `InputError` is raised if the stack has no type in any cell that the mask keeps.
        """
        if isinstance(source, np.ndarray):
            types = cls._from_array(source, points, job)
        else:
            types = cls._from_file(source, points, job.box, feedback)
        if types is None:
            return None

        types.nodes[:, ~job.box.active().ravel()] = -1
        if types.nodes.max() < 0:
            text = tr("{name} has no value anywhere on the grid. Check its extent and its CRS.")
            raise InputError(text.format(name="DOMAIN_RASTER"))
        feedback.used("DOMAIN_RASTER")  # so that it draws no warning of having no effect
        text = tr("DOMAIN_RASTER holds {count} realizations of the rock types, and each realization takes its own.")
        feedback.note(text.format(count=len(types.nodes)))
        return types

    @classmethod
    def _from_array(cls, array: np.ndarray, points: np.ndarray, job: Job) -> SimulatedTypes | None:
        """Read an `array` of codes, or return `None` unless it holds two or more maps of a few classes on the grid."""
        grid = job.grid
        if array.shape[1:] != grid.shape or len(array) < 2:
            return None
        codes = np.unique(array[np.isfinite(array)])
        if len(codes) > MOST_CLASSES:
            return None
        numbers = _type_numbers(array.reshape(len(array), -1), codes)
        # The box is the part of the grid that is modelled.
        at_nodes = grid.cut(numbers, job.box).reshape(len(array), -1)
        cells = grid.locate(points)
        at_points = np.where(cells >= 0, numbers[:, cells], np.int8(-1))
        return cls(codes, at_nodes, at_points)

    @classmethod
    def _from_file(
        cls, path: str | PathLike, points: np.ndarray, box: Grid, feedback: Feedback
    ) -> SimulatedTypes | None:
        """Read the file at `path`, or return `None` unless its metadata says that it holds realizations of classes."""
        with open_raster(path, "DOMAIN_RASTER") as dataset:
            if dataset.tags().get("CONTENT") != "realizations":
                return None
            legend = Legend.read(dataset.tags())
        if not legend:
            return None

        stack = Stack.open(path)
        if stack.grid.dimensions > box.dimensions:
            raise InputError(tr("DOMAIN_RASTER is 3D, but the grid is not. Give Z_STEP."))
        require_memory(
            _BYTES_PER_VALUE * stack.realizations * box.size,
            tr("Use a larger CELL_SIZE, or fewer realizations of the rock types."),
        )
        codes = np.array(legend.codes, dtype=float)
        at_nodes = _read_type_numbers(stack, codes, box.coordinates(), box, feedback)
        at_points = _read_type_numbers(stack, codes, points, box, feedback)
        return cls(codes, at_nodes, at_points)

    def shares(self, numbers: np.ndarray, code: float) -> np.ndarray:
        """Return the share of the realizations in which each place has the type `code`.

        `numbers` `(realizations, places)` are `nodes` or `points`, or some of their columns.
        """
        number = np.int8(np.searchsorted(self.codes, code))
        counts = np.zeros(numbers.shape[1], dtype=np.int32)
        for realization in numbers:  # one at a time, since a mask of all would be as large as the stack
            counts += realization == number
        return counts / len(numbers)

    def likeliest(self, numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the commonest code at each place of `numbers` `(realizations, places)`, and its share.

        A tie goes to the lower code. A place that never has a type gets NaN, and a share of 0.
        """
        best_codes = np.full(numbers.shape[1], np.nan)
        best_shares = np.zeros(numbers.shape[1])
        for code in self.codes:
            shares = self.shares(numbers, code)
            best_codes[shares > best_shares] = code
            best_shares = np.maximum(shares, best_shares)
        return best_codes, best_shares


def _type_numbers(values: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """Return the position of each of the `values` among the `codes`, or -1, in an Int8 array of the same shape."""
    numbers = np.full(values.shape, -1, dtype=np.int8)
    for number, code in enumerate(codes):
        # This sum does what `numbers[values == code] = number` would, without indexing by a mask.
        numbers += (values == code).view(np.int8) * np.int8(number + 1)
    return numbers


def _read_type_numbers(
    stack: Stack, codes: np.ndarray, coordinates: np.ndarray, box: Grid, feedback: Feedback
) -> np.ndarray:
    """Return the types' numbers `(realizations, places)` in the cells of the `stack` that hold the `coordinates`.

    The coordinates are in the CRS of `box`. A 2D stack holds for all heights, and a place outside the stack gets -1.
    Each level is read only within the window around its places, a few realizations at a time.
    """
    stack_grid = stack.grid
    coordinates = coordinates[:, : stack_grid.dimensions].copy()
    if len(coordinates) and box.crs and stack_grid.crs and not backend().same_crs(box.crs, stack_grid.crs):
        coordinates[:, :2] = backend().reproject(coordinates[:, :2], box.crs, stack_grid.crs)
    cells = replace(stack_grid, mask=None).locate(coordinates)
    cells_per_level = stack_grid.rows * stack_grid.columns
    levels = cells // cells_per_level

    numbers = np.full((stack.realizations, len(coordinates)), -1, dtype=np.int8)
    for level in np.unique(levels[cells >= 0]).tolist():
        on_level = np.flatnonzero(levels == level)
        rows, columns = np.divmod(cells[on_level] % cells_per_level, stack_grid.columns)
        window = slice(int(rows.min()), int(rows.max()) + 1), slice(int(columns.min()), int(columns.max()) + 1)
        rows -= rows.min()
        columns -= columns.min()
        window_size = int((rows.max() + 1) * (columns.max() + 1))
        for batch in slices(stack.realizations, _VALUES_AT_ONCE // window_size):
            feedback.check()
            numbers[batch, on_level] = _type_numbers(stack.read(level, window, batch), codes)[:, rows, columns]
    return numbers
