"""The regular, north-up grid that is simulated.

A *node* is the centre of a cell, and a *level* is one horizontal layer of a 3D grid. *In plan* means seen from above,
without the third coordinate. Coordinates run x, y, z, which point east, north and up. Array indices run the other way
round, as level, row, column, and count down from the top, south from the north edge and east from the west edge.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.language import tr
from .settings import require_positive

# All of these are judgements.
_CELLS_ON_LONG_SIDE = 250  # by default: enough for a map, and quick to simulate
_MARGIN = 0.05  # around the samples, as a share of the longer side of their box
_ON_EDGE = 1e-9  # of a cell: a point so little outside the grid is there by rounding
_NO_OVERHANG = 1e-6  # of a cell: a length that exceeds whole cells by so little gets no further cell


@dataclass(frozen=True, eq=False)
class Grid:
    """A regular grid, whose cells are laid east and south from its north-west corner, and in 3D down from its top.

    It is usually made by `Grid.from_extent`, `Grid.around` or `read_template`, and made 3D by `with_levels` or
    `with_depths`. Values belong to the *nodes*, which are the cells' centres. Those are numbered from 0, as the
    elements of a C-ordered array of `shape`. All lengths are in the unit of the CRS.

    Parameters
    ----------
    west, north : float
        The x of the grid's west edge and the y of its north edge.
    cell_size : float
        The size of a cell from west to east, and by default also from north to south.
    columns, rows : int
        The number of cells from west to east, and from north to south.
    crs : str, optional
        The projected coordinate system, as WKT or as a code such as `EPSG:28992`. By default there is none.
    mask : array of bool, optional
        True where cells are simulated: `(rows, columns)`, or in 3D also `(levels, rows, columns)`. By default all are.
    cell_height : float, optional
        The size of a cell from north to south, if cells are not square.
    top : float
        In 3D, the z of the upper face of the first level.
    z_step : float, optional
        The thickness of a level. It makes the grid 3D; by default the grid is 2D.
    levels : int
        The number of levels, which is 1 in 2D.
    in_depths : bool
        Whether the levels follow the ground. The coordinate z always points up, so it is then minus the depth below
        the ground. By default it is the height.
    ground : array of float, optional
        The height of the surface `(rows, columns)`, with NaN where that is unknown. Where the levels are heights, a
        cell whose centre lies above the ground is not simulated. Where they are depths, it only places them.

    Raises
    ------
    InputError
        If a size is not above zero, the corner is not finite, no cell is left, or `mask` or `ground` has another shape.

    Examples
    --------
    >>> grid = Grid(west=0, north=50, cell_size=10, columns=10, rows=5)
    >>> grid.shape, grid.size
    ((5, 10), 50)
    >>> grid.coordinates()[0].tolist()
    [5.0, 45.0]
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
            raise _no_cells_error()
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
        """Return the 2D grid of square cells that covers a rectangle.

        Parameters
        ----------
        extent : sequence of float
            The rectangle, as `(xmin, xmax, ymin, ymax)` in the unit of the CRS.
        cell_size : float, optional
            The side of a cell, in that unit. By default a round number that gives about 250 cells on the longer side.
        crs : str, optional
            The projected coordinate system, as WKT or as a code such as `EPSG:28992`. By default there is none.

        Returns
        -------
        Grid
            It starts at the north-west corner, and may overhang the east and south edges by less than a cell.

        Raises
        ------
        InputError
            If the extent is reversed, not finite or a single point, or `cell_size` is not above zero.

        Examples
        --------
        >>> Grid.from_extent((0, 100, 0, 45), cell_size=10).extent
        (0.0, 100.0, -5.0, 45.0)
        """
        west, east, south, north = map(float, extent)
        width = east - west
        height = north - south
        if not (math.isfinite(width + height) and min(width, height) >= 0 and max(width, height) > 0):
            raise _no_cells_error()
        require_positive("CELL_SIZE", cell_size)
        size = cell_size or round_number(max(width, height) / _CELLS_ON_LONG_SIDE)
        return cls(west, north, size, columns=_cells_across(width, size), rows=_cells_across(height, size), crs=crs)

    @classmethod
    def around(cls, coordinates: np.ndarray, cell_size: float | None = None, crs: str | None = None) -> Grid:
        """Return a 2D grid of square cells that covers some points and a margin.

        Parameters
        ----------
        coordinates : array of float
            The points `(n, 2)` or `(n, 3)`, all finite, in the unit of the CRS. A third column is ignored.
        cell_size : float, optional
            The side of a cell, in that unit. By default a round number that gives about 250 cells on the longer side.
        crs : str, optional
            The projected coordinate system, as WKT or as a code such as `EPSG:28992`. By default there is none.

        Returns
        -------
        Grid
            Its margin is at least 5% of the longer side of the points' box, and its edges lie on multiples of the
            cell size.

        Raises
        ------
        InputError
            If all points lie at one place, or `cell_size` is not above zero.

        Examples
        --------
        >>> Grid.around([[12, 20], [88, 55]], cell_size=10).extent
        (0.0, 100.0, 10.0, 60.0)
        """
        points = np.asarray(coordinates, dtype=float)[:, :2]
        low, high = points.min(axis=0), points.max(axis=0)
        long_side = float((high - low).max())
        if long_side == 0:
            raise InputError(tr("All samples lie at one place. Add others, or for a map give an EXTENT or a TEMPLATE."))
        require_positive("CELL_SIZE", cell_size)
        size = cell_size or round_number(long_side * (1 + 2 * _MARGIN) / _CELLS_ON_LONG_SIDE)

        # These four edges are counted in cells from the origin of the CRS.
        west, south = np.floor((low - _MARGIN * long_side) / size)
        east, north = np.ceil((high + _MARGIN * long_side) / size)
        return cls(
            west=float(west * size),
            north=float(north * size),
            cell_size=size,
            columns=int(east - west),
            rows=int(north - south),
            crs=crs,
        )

    def with_levels(self, z_min: float, z_max: float, z_step: float) -> Grid:
        """Return this grid in 3D, with horizontal levels between two heights.

        Parameters
        ----------
        z_min, z_max : float
            The lowest and the highest height to cover, in the unit of the CRS.
        z_step : float
            The thickness of a level, in that unit.

        Returns
        -------
        Grid
            Its levels are laid down from `z_max`, so the last may reach below `z_min`. There is at least one.

        Raises
        ------
        InputError
            If `z_max` lies below `z_min`, or `z_step` is not above zero.

        Examples
        --------
        >>> Grid.from_extent((0, 100, 0, 50), 10).with_levels(0, 20, 5).shape
        (4, 5, 10)
        """
        require_positive("Z_STEP", z_step)
        if not z_max >= z_min:
            raise InputError(tr("Z_MAX lies below Z_MIN. Swap them."))
        levels = _cells_across(z_max - z_min, z_step)
        return replace(self, top=float(z_max), z_step=float(z_step), levels=levels, in_depths=False)

    def with_depths(self, least: float, greatest: float, step: float) -> Grid:
        """Return this grid in 3D, with levels that follow the ground between two depths.

        Parameters
        ----------
        least, greatest : float
            The depths to cover, positive downward from the ground, in the unit of the CRS.
        step : float
            The thickness of a level, in that unit.

        Returns
        -------
        Grid
            Its levels are laid down from `least`, so the last may reach below `greatest`. Its z, and that of samples
            on it, is minus the depth.

        Raises
        ------
        InputError
            If `greatest` is less than `least`, or `step` is not above zero.

        Examples
        --------
        >>> Grid.from_extent((0, 100, 0, 50), 10).with_depths(0, 2, 0.5).depths.tolist()
        [0.25, 0.75, 1.25, 1.75]
        """
        if not greatest >= least:
            raise InputError(tr("With depths, Z_MIN is the least depth and Z_MAX the greatest. Swap them."))
        top = 0.0 - least  # `-least` could be a negative zero, which prints with its sign
        return replace(self.with_levels(-greatest, top, step), in_depths=True)

    def in_plan(self) -> Grid:
        """Return the 2D grid of these rows and columns. It has no ground, and keeps what the mask does on any level."""
        mask = None if self.mask is None else self.plan_mask
        return replace(self, z_step=None, levels=1, in_depths=False, ground=None, mask=mask)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of one map on this grid: `(rows, columns)`, or `(levels, rows, columns)` in 3D."""
        return (self.rows, self.columns) if self.z_step is None else (self.levels, self.rows, self.columns)

    @property
    def size(self) -> int:
        """The number of nodes, masked ones included."""
        return math.prod(self.shape)

    @property
    def dimensions(self) -> int:
        """The number of coordinates of a node, 2 or 3."""
        return len(self.shape)

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """The outer edges in plan, as `(xmin, xmax, ymin, ymax)`."""
        east = self.west + self.columns * self.cell_size
        south = self.north + self.rows * float(self.steps[1])
        return self.west, east, south, self.north

    @property
    def heights(self) -> np.ndarray:
        """The z of each level's nodes `(levels,)`, from the top down. If the grid is `in_depths`, minus their depth."""
        return self.top - (np.arange(self.levels) + 0.5) * (self.z_step or 0.0)

    @property
    def depths(self) -> np.ndarray:
        """The depth of each level's nodes below the ground `(levels,)`. It has a meaning only if `in_depths`."""
        return 0.0 - self.heights

    def level_name(self, level: int) -> str:
        """Return a name such as `z = 12.5` or `depth = 0.25` for a `level`, which counts from 0 at the top."""
        if self.in_depths:
            return f"depth = {self.depths[level]:.10g}"
        return f"z = {self.heights[level]:.10g}"

    @property
    def corner(self) -> np.ndarray:
        """The x, y and in 3D z of the outer corner of the first cell: west, north and top."""
        return np.array([self.west, self.north, self.top][: self.dimensions], dtype=float)

    @property
    def steps(self) -> np.ndarray:
        """The change in x, y and in 3D z from one column, row and level to the next. The last two are negative."""
        steps = [self.cell_size, -(self.cell_height or self.cell_size), -(self.z_step or 0.0)]
        return np.array(steps[: self.dimensions], dtype=float)

    @property
    def cell_sides(self) -> np.ndarray:
        """The distances from one row to the next and from one column to the next, in that order and both positive."""
        return np.abs(self.steps[1::-1])

    def offsets(self, indices: np.ndarray) -> np.ndarray:
        """Return the displacements in x, y (and z) for differences of array `indices`; both `(..., dimensions)`."""
        return indices[..., ::-1] * self.steps

    def coordinates(self, nodes: np.ndarray | None = None) -> np.ndarray:
        """Return the coordinates of nodes, which are the centres of cells.

        Parameters
        ----------
        nodes : array of int, optional
            The numbers of the nodes, from 0 to `size - 1`, in any shape. By default all in order, masked ones included.

        Returns
        -------
        array of float
            The shape of `nodes`, with a last axis for x, y and in 3D z.

        Raises
        ------
        ValueError
            If a number is not that of a node, as the -1 from `locate` is not.

        Examples
        --------
        >>> Grid.from_extent((0, 20, 0, 20), 10).coordinates().tolist()
        [[5.0, 15.0], [15.0, 15.0], [5.0, 5.0], [15.0, 5.0]]
        """
        numbers = np.arange(self.size) if nodes is None else nodes
        cells_from_corner = np.stack(np.unravel_index(numbers, self.shape), axis=-1) + 0.5
        return self.corner + self.offsets(cells_from_corner)

    def positions(self, coordinates: np.ndarray) -> np.ndarray:
        """Return the fractional array indices of points; both `(..., dimensions)`. Nodes fall on whole numbers."""
        return ((coordinates - self.corner) / self.steps)[..., ::-1] - 0.5

    def plan_positions(self, points: np.ndarray) -> np.ndarray:
        """Return the fractional row and column `(n, 2)` of `points` `(n, 2 or 3)`. Nodes fall on whole numbers."""
        in_plan = np.asarray(points, dtype=float)[:, :2]
        return ((in_plan - self.corner[:2]) / self.steps[:2])[:, ::-1] - 0.5

    def locate(self, coordinates: np.ndarray) -> np.ndarray:
        """Return the number of the cell that holds each point.

        Parameters
        ----------
        coordinates : array of float
            The points, all finite: `(n, 2)` on a 2D grid and `(n, 3)` on a 3D one.

        Returns
        -------
        array of int
            The numbers `(n,)`, which index a flattened map, with -1 for a point outside the grid. The mask plays no
            part. A point between two cells goes to the eastern, southern or lower one, and the outer edges are inside.

        Examples
        --------
        >>> Grid.from_extent((0, 20, 0, 20), 10).locate([[2, 18], [12, 3], [25, 3]]).tolist()
        [0, 3, -1]
        """
        positions = self.positions(np.asarray(coordinates, dtype=float))
        shape = np.array(self.shape)
        is_inside = np.all((positions >= -0.5 - _ON_EDGE) & (positions <= shape - 0.5 + _ON_EDGE), axis=1)
        indices = np.clip(np.floor(positions + 0.5), 0, shape - 1).astype(np.int64)
        return np.where(is_inside, np.ravel_multi_index(tuple(indices.T), self.shape), -1)

    @property
    def is_cut_by_ground(self) -> bool:
        """Whether the cells above the ground are left out, as they are where the levels are heights."""
        return self.ground is not None and self.z_step is not None and not self.in_depths

    @property
    def is_masked(self) -> bool:
        """Whether a mask or the ground may leave cells out."""
        return self.mask is not None or self.is_cut_by_ground

    @property
    def plan_mask(self) -> np.ndarray:
        """Whether the mask keeps each cell `(rows, columns)` on any level. Without a mask it is true everywhere."""
        if self.mask is None:
            return np.ones((self.rows, self.columns), dtype=bool)
        return self.mask if self.mask.ndim == 2 else self.mask.any(axis=0)

    def active(self) -> np.ndarray:
        """Return whether each node is simulated, since it lies within the mask and not above the ground.

        The result has the grid's `shape`, and may be a view that cannot be written to.
        """
        in_mask = np.broadcast_to(True if self.mask is None else self.mask, self.shape)
        if not self.is_cut_by_ground:
            return in_mask
        return in_mask & ~(self.heights[:, None, None] > self.ground)  # so an unknown ground cuts nothing

    def active_in_plan(self) -> np.ndarray:
        """Return whether any level is simulated at each of `(rows, columns)`. Unlike `plan_mask`, the ground counts."""
        return self.active().reshape(-1, self.rows, self.columns).any(axis=0)

    def ground_at(self, points: np.ndarray) -> np.ndarray:
        """Return the ground's height `(n,)` in the cell of each point `(n, 2 or 3)`; NaN if unknown or off the grid."""
        if self.ground is None:
            return np.full(len(points), np.nan)
        has_place = np.isfinite(points[:, :2]).all(axis=1)
        cells = self.in_plan().locate(np.where(has_place[:, None], points[:, :2], 0))
        return np.where(has_place & (cells >= 0), self.ground.ravel()[cells], np.nan).astype(float)

    def ground_on(self, other: Grid) -> np.ndarray | None:
        """Return this grid's ground at the `other`'s nodes `(rows, columns)`, or `None` if it is known at none."""
        if self.ground is None:
            return None
        heights = self.ground_at(other.in_plan().coordinates()).reshape(other.rows, other.columns)
        return heights if np.isfinite(heights).any() else None

    def window(self) -> tuple[slice, slice]:
        """Return the rows and the columns of the mask's bounding box, or all of them if there is no mask."""
        if self.mask is None:
            return slice(0, self.rows), slice(0, self.columns)
        rows = np.flatnonzero(self.plan_mask.any(axis=1))
        columns = np.flatnonzero(self.plan_mask.any(axis=0))
        return slice(int(rows[0]), int(rows[-1]) + 1), slice(int(columns[0]), int(columns[-1]) + 1)

    def cut(self, values: np.ndarray, part: Grid) -> np.ndarray:
        """Return the view of `values` that lies on a `part` of this grid, such as `cropped` gives.

        `values` holds any number of whole planes of this grid, such as levels or realizations, in any shape. The view
        is `(planes, part.rows, part.columns)`.
        """
        column, row = np.round((part.corner - self.corner)[:2] / self.steps[:2]).astype(int)
        planes = values.reshape(-1, self.rows, self.columns)
        return planes[:, row : row + part.rows, column : column + part.columns]

    def embedded(self, values: np.ndarray, part: Grid) -> np.ndarray:
        """Return Float32 `(size,)` with the `values` of the nodes of a `part` of this grid, and NaN at all others."""
        whole = np.full(self.size, np.nan, dtype=np.float32)
        self.cut(whole, part)[...] = values.reshape(-1, part.rows, part.columns)
        return whole

    def cropped(self) -> Grid:
        """Return the part of this grid within the mask's bounding box, or the grid itself if it has no mask."""
        return self if self.mask is None else self.part(*self.window())

    def part(self, rows: slice, columns: slice) -> Grid:
        """Return the grid of some `rows` and `columns`, on all levels. Both slices must state their start and stop."""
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
    """Return the number of the form 1, 2, 2.5, 4 or 5 times a power of ten that is nearest, by ratio, to `value` > 0.

    With `upward`, return the least such number that is not below `value`.
    """
    exponent = math.floor(math.log10(value))
    choices = [float(f"{digits}e{exponent}") for digits in (1, 2, 2.5, 4, 5, 10)]  # from text, so without rounding
    if upward:
        choices = [choice for choice in choices if choice >= value]
    return min(choices, key=lambda choice: abs(math.log(choice / value)))


def _cells_across(length: float, size: float) -> int:
    """Return how many cells of `size` it takes to cover `length`, and at least one."""
    return max(1, math.ceil(length / size - _NO_OVERHANG))


def _no_cells_error() -> InputError:
    return InputError(tr("The grid has no cells. Give an EXTENT with a width and a height."))
