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
    such as `EPSG:28992`. `mask` is true where cells are kept: `(rows, columns)`, or in 3D also `shape`.

    The third coordinate always points up. If the levels are `in_depths`, it is minus the depth below the ground.
    `ground` is the height of the surface, `(rows, columns)`, and NaN where that is unknown. Where the levels are
    heights, a cell whose centre lies above the ground is not kept. Where they are depths, it only places them.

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
    in_depths: bool = False
    ground: np.ndarray | None = None

    def __post_init__(self) -> None:
        require_positive("CELL_SIZE", self.cell_size)
        require_positive("CELL_SIZE", self.cell_height)
        require_positive("Z_STEP", self.z_step)
        if min(self.columns, self.rows, self.levels) < 1 or not math.isfinite(self.west + self.north + self.top):
            raise InputError(tr("The grid has no cells. Give an EXTENT with a width and a height."))
        if self.mask is not None:
            object.__setattr__(self, "mask", np.asarray(self.mask, dtype=bool))
            if self.mask.shape not in ((self.rows, self.columns), self.shape):
                raise InputError(tr("The mask must have one value for each row and column of the grid."))
            if not self.mask.any():
                raise InputError(tr("No cell is left to simulate, since the mask is false everywhere."))
        if self.ground is not None:
            # Files hold Float32, and the same cells must lie below the ground when it is read back.
            object.__setattr__(self, "ground", np.asarray(self.ground, dtype=np.float32))
            if self.ground.shape != (self.rows, self.columns):
                raise InputError(tr("The ground must have one height for each row and column of the grid."))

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
        levels = _cells_across(z_max - z_min, z_step)
        return replace(self, top=float(z_max), z_step=float(z_step), levels=levels, in_depths=False)

    def with_depths(self, least: float, greatest: float, step: float) -> Grid:
        """This grid in 3D, with levels that follow the ground, laid from the `least` depth down to the `greatest`.

        >>> Grid(0, 10, 1, 10, 10).with_depths(0, 2, 0.5).depths.tolist()
        [0.25, 0.75, 1.25, 1.75]
        """
        if not greatest >= least:
            raise InputError(tr("With depths, Z_MIN is the least depth and Z_MAX the greatest. Swap them."))
        return replace(self.with_levels(-greatest, 0.0 - least, step), in_depths=True)

    def in_plan(self) -> Grid:
        """The 2D grid of this one's rows and columns."""
        mask = None if self.mask is None else self.plan_mask
        return replace(self, z_step=None, levels=1, in_depths=False, ground=None, mask=mask)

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
    def depths(self) -> np.ndarray:
        """The depth of each level's nodes below the ground, if the levels are `in_depths`."""
        return 0.0 - self.heights

    def level_name(self, level: int) -> str:
        """Such as `z = 12.5` or `depth = 0.25`."""
        return f"depth = {self.depths[level]:.10g}" if self.in_depths else f"z = {self.heights[level]:.10g}"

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

    @property
    def is_cut_by_ground(self) -> bool:
        """Whether the cells above the ground are left out."""
        return self.ground is not None and self.z_step is not None and not self.in_depths

    @property
    def is_masked(self) -> bool:
        """Whether a mask or the ground may leave cells out."""
        return self.mask is not None or self.is_cut_by_ground

    @property
    def plan_mask(self) -> np.ndarray:
        """Whether the mask keeps each row and column on any level."""
        if self.mask is None:
            return np.ones((self.rows, self.columns), dtype=bool)
        return self.mask if self.mask.ndim == 2 else self.mask.any(axis=0)

    def active(self) -> np.ndarray:
        """Whether each node is kept, in `shape`: it lies within the mask, and not above the ground."""
        kept = np.broadcast_to(True if self.mask is None else self.mask, self.shape)
        if not self.is_cut_by_ground:
            return kept
        return kept & ~(self.heights[:, None, None] > self.ground)

    def active_in_plan(self) -> np.ndarray:
        """Whether each row and column has a kept node on any level. Unlike `plan_mask`, it allows for the ground."""
        return self.active().reshape(-1, self.rows, self.columns).any(axis=0)

    def ground_at(self, points: np.ndarray) -> np.ndarray:
        """The height of the ground in the cell that holds each point `(n, 2 or 3)`; NaN where it is unknown."""
        if self.ground is None:
            return np.full(len(points), np.nan)
        placed = np.isfinite(points[:, :2]).all(axis=1)
        cells = self.in_plan().locate(np.where(placed[:, None], points[:, :2], 0))
        return np.where(placed & (cells >= 0), self.ground.ravel()[cells], np.nan).astype(float)

    def ground_on(self, other: Grid) -> np.ndarray | None:
        """This grid's ground at the centres of the `other`'s cells; `None` if it is known at none of them."""
        if self.ground is None:
            return None
        heights = self.ground_at(other.in_plan().coordinates()).reshape(other.rows, other.columns)
        return heights if np.isfinite(heights).any() else None

    def window(self) -> tuple[slice, slice]:
        """The rows and columns of the mask's bounding box."""
        if self.mask is None:
            return slice(0, self.rows), slice(0, self.columns)
        rows, columns = np.flatnonzero(self.plan_mask.any(axis=1)), np.flatnonzero(self.plan_mask.any(axis=0))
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
            mask=None if self.mask is None else self.mask[..., rows, columns],
            ground=None if self.ground is None else self.ground[rows, columns],
        )


def round_number(value: float, upward: bool = False) -> float:
    """The number of the form 1, 2, 2.5, 4 or 5 times a power of ten that is nearest to `value`, or next above."""
    exponent = math.floor(math.log10(value))
    choices = [float(f"{digits}e{exponent}") for digits in (1, 2, 2.5, 4, 5, 10)]
    return min((c for c in choices if c >= value or not upward), key=lambda c: abs(math.log(c / value)))


def _cells_across(length: float, size: float) -> int:
    return max(1, math.ceil(length / size - 1e-6))
