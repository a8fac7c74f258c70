"""The regular, north-up grid that is simulated."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.language import tr
from .settings import require_positive

CELLS_ON_LONG_SIDE = 250
_MARGIN = 0.05


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells laid east and south from the corner (`west`, `north`), and in 3D down from `top`.

    Nodes are cell centres, numbered as the cells of a C-ordered array of `shape`. `cell_height` is
    the north-south size of cells that are not square. `z_step` turns 3D on. `crs` is WKT or a code
    such as `EPSG:28992`. `mask` is `(rows, columns)` and true where cells are kept.

    >>> Grid.from_extent((0, 100, 0, 50), cell_size=10).shape
    (5, 10)
    """

    west: float
    north: float
    cell_size: float
    columns: int
    rows: int
    crs: str | None = None
    mask: np.ndarray | None = None
    cell_height: float | None = None
    top: float = 0.0
    z_step: float | None = None
    levels: int = 1

    def __post_init__(self) -> None:
        require_positive("CELL_SIZE", self.cell_size)
        require_positive("CELL_SIZE", self.cell_height)
        require_positive("Z_STEP", self.z_step)
        if min(self.columns, self.rows, self.levels) < 1 or not math.isfinite(self.west + self.north + self.top):
            raise InputError(tr("The grid has no cells. Give an EXTENT with a width and a height."))
        if self.mask is not None:
            object.__setattr__(self, "mask", np.asarray(self.mask, dtype=bool))
            if self.mask.shape != (self.rows, self.columns):
                raise InputError(tr("The mask must have one value for each row and column of the grid."))
            if not self.mask.any():
                raise InputError(tr("No cell is left to simulate, since the mask is false everywhere."))

    @classmethod
    def from_extent(cls, extent: Sequence[float], cell_size: float | None = None, crs: str | None = None) -> Grid:
        """The grid that covers `(xmin, xmax, ymin, ymax)` from its top-left corner."""
        west, east, south, north = map(float, extent)
        width, height = east - west, north - south
        if not (math.isfinite(width + height) and min(width, height) >= 0 and max(width, height) > 0):
            raise InputError(tr("The grid has no cells. Give an EXTENT with a width and a height."))
        require_positive("CELL_SIZE", cell_size)
        size = cell_size or round_number(max(width, height) / CELLS_ON_LONG_SIDE)
        return cls(west, north, size, _cells_across(width, size), _cells_across(height, size), crs)

    @classmethod
    def around(cls, coordinates: np.ndarray, cell_size: float | None = None, crs: str | None = None) -> Grid:
        """A 2D grid over the points `(n, 2 or 3)` and a margin, with its edges on multiples of the cell size."""
        points = np.asarray(coordinates, dtype=float)[:, :2]
        low, high = points.min(axis=0), points.max(axis=0)
        span = float((high - low).max())
        if span == 0:
            raise InputError(tr("All samples lie at one place. Add others, or for a map give an EXTENT or a TEMPLATE."))
        require_positive("CELL_SIZE", cell_size)
        size = cell_size or round_number(span * (1 + 2 * _MARGIN) / CELLS_ON_LONG_SIDE)
        first, last = np.floor((low - _MARGIN * span) / size), np.ceil((high + _MARGIN * span) / size)
        columns, rows = last - first
        return cls(float(first[0] * size), float(last[1] * size), size, int(columns), int(rows), crs)

    def with_levels(self, z_min: float, z_max: float, z_step: float) -> Grid:
        """This grid in 3D, with levels laid down from `z_max` until they cover `z_min`."""
        require_positive("Z_STEP", z_step)
        if not z_max >= z_min:
            raise InputError(tr("Z_MAX lies below Z_MIN. Swap them."))
        return replace(self, top=float(z_max), z_step=float(z_step), levels=_cells_across(z_max - z_min, z_step))

    @property
    def shape(self) -> tuple[int, ...]:
        """`(rows, columns)`, or `(levels, rows, columns)` in 3D."""
        return (self.rows, self.columns) if self.z_step is None else (self.levels, self.rows, self.columns)

    @property
    def size(self) -> int:
        """The number of nodes, masked ones included."""
        return math.prod(self.shape)

    @property
    def dimensions(self) -> int:
        return len(self.shape)

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """`(xmin, xmax, ymin, ymax)`."""
        east, south = self.west + self.columns * self.cell_size, self.north + self.rows * float(self.steps[1])
        return self.west, east, south, self.north

    @property
    def heights(self) -> np.ndarray:
        """The height of each level's nodes, from the top down."""
        return self.top - (np.arange(self.levels) + 0.5) * (self.z_step or 0.0)

    @property
    def corner(self) -> np.ndarray:
        return np.array([self.west, self.north, self.top][: self.dimensions], dtype=float)

    @property
    def steps(self) -> np.ndarray:
        """The change in x, y and z from one column, row and level to the next."""
        steps = [self.cell_size, -(self.cell_height or self.cell_size), -(self.z_step or 0.0)]
        return np.array(steps[: self.dimensions], dtype=float)

    def offsets(self, indices: np.ndarray) -> np.ndarray:
        """The x, y, z displacement of array-index differences `(..., dimensions)`."""
        return indices[..., ::-1] * self.steps

    def coordinates(self, nodes: np.ndarray | None = None) -> np.ndarray:
        """The x, y (and z) of the numbered nodes, by default all: `(..., dimensions)`."""
        numbers = np.arange(self.size) if nodes is None else nodes
        return self.corner + self.offsets(np.stack(np.unravel_index(numbers, self.shape), axis=-1) + 0.5)

    def positions(self, coordinates: np.ndarray) -> np.ndarray:
        """Fractional array indices of points; nodes fall on whole numbers."""
        return ((coordinates - self.corner) / self.steps)[..., ::-1] - 0.5

    def locate(self, coordinates: np.ndarray) -> np.ndarray:
        """The number of the cell that holds each point `(n, dimensions)`, or -1 outside the grid."""
        positions, shape = self.positions(np.asarray(coordinates, dtype=float)), np.array(self.shape)
        inside = np.all((positions >= -0.5 - 1e-9) & (positions <= shape - 0.5 + 1e-9), axis=1)
        indices = np.clip(np.floor(positions + 0.5), 0, shape - 1).astype(np.int64)
        return np.where(inside, np.ravel_multi_index(tuple(indices.T), self.shape), -1)

    def active(self) -> np.ndarray:
        """Whether each node is kept, in `shape`."""
        return np.broadcast_to(True if self.mask is None else self.mask, self.shape)

    def window(self) -> tuple[slice, slice]:
        """The rows and columns of the mask's bounding box."""
        if self.mask is None:
            return slice(0, self.rows), slice(0, self.columns)
        rows, columns = np.flatnonzero(self.mask.any(axis=1)), np.flatnonzero(self.mask.any(axis=0))
        return slice(int(rows[0]), int(rows[-1]) + 1), slice(int(columns[0]), int(columns[-1]) + 1)

    def cut(self, values: np.ndarray, part: Grid) -> np.ndarray:
        """The view `(planes, rows, columns)` of `values`, whole planes of this grid, that lies on a `part` of it."""
        column, row = np.round((part.corner - self.corner)[:2] / self.steps[:2]).astype(int)
        return values.reshape(-1, self.rows, self.columns)[:, row : row + part.rows, column : column + part.columns]

    def embedded(self, values: np.ndarray, part: Grid) -> np.ndarray:
        """The `values` at the nodes of a `part` of this grid, laid out on all its nodes with NaN elsewhere."""
        whole = np.full(self.size, np.nan, dtype=np.float32)
        self.cut(whole, part)[...] = values.reshape(-1, part.rows, part.columns)
        return whole

    def cropped(self) -> Grid:
        """The part of this grid within the mask's bounding box."""
        return self if self.mask is None else self.part(*self.window())

    def part(self, rows: slice, columns: slice) -> Grid:
        """The grid of some rows and columns."""
        return replace(
            self,
            west=self.west + columns.start * self.cell_size,
            north=self.north + rows.start * float(self.steps[1]),
            columns=columns.stop - columns.start,
            rows=rows.stop - rows.start,
            mask=None if self.mask is None else self.mask[rows, columns],
        )


def round_number(value: float, upward: bool = False) -> float:
    """The number of the form 1, 2, 2.5, 4 or 5 times a power of ten that is nearest to `value`, or next above."""
    exponent = math.floor(math.log10(value))
    choices = [float(f"{digits}e{exponent}") for digits in (1, 2, 2.5, 4, 5, 10)]
    return min((c for c in choices if c >= value or not upward), key=lambda c: abs(math.log(c / value)))


def _cells_across(length: float, size: float) -> int:
    return max(1, math.ceil(length / size - 1e-6))
