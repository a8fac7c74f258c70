"""The places where a sample could be taken, or in 3D a vertical hole drilled."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...data.samples import label_places
from ...data.search import build_tree

_ALONG_HOLE = 0.5  # the most that a hole moves in plan from one sample to the next, for each unit that it descends


@dataclass(frozen=True, eq=False)
class Candidates:
    """Places `(n, 2)` in `plan`, the `cells` of the plan that hold them, and their `numbers` as given."""

    plan: np.ndarray
    cells: np.ndarray
    numbers: np.ndarray

    def __len__(self) -> int:
        return len(self.plan)

    @classmethod
    def of(cls, given: np.ndarray | None, grid: Grid, feedback: Feedback) -> Candidates:
        """Those of the `given` places that lie on the map, each once; by default the centres of all its cells.

        Raises:
            InputError: If none is left.
        """
        on_map = grid.active_in_plan().ravel()
        if given is None:
            cells = np.flatnonzero(on_map)
            return cls(grid.in_plan().coordinates(cells), cells, np.arange(len(cells)))
        plan = np.asarray(given, dtype=float)
        if not plan.size:
            raise InputError(
                tr("CANDIDATES holds no place to sample. Check its filter and selection, or leave it out.")
            )
        if plan.ndim != 2 or plan.shape[1] not in (2, 3):
            raise InputError(tr("CANDIDATES must have a row for each place, with its x and y."))
        plan = plan[:, :2]
        located = np.isfinite(plan).all(axis=1)
        cells = np.where(located, grid.in_plan().locate(np.nan_to_num(plan)), -1)
        numbers = np.flatnonzero((cells >= 0) & on_map[cells])
        if not len(numbers):
            raise off_the_map()
        if len(numbers) < len(plan):
            text = tr(
                "{count} of CANDIDATES lie off the map or have no location, and cannot be chosen. To take them in, "
                "enlarge MASK or EXTENT."
            )
            feedback.warn(text.format(count=len(plan) - len(numbers)))
        distinct = np.unique(plan[numbers, 0] + 1j * plan[numbers, 1], return_index=True)[1]
        return cls(plan, cells, np.arange(len(plan))).take(numbers[np.sort(distinct)])

    def take(self, rows: np.ndarray) -> Candidates:
        return Candidates(self.plan[rows], self.cells[rows], self.numbers[rows])


@dataclass(frozen=True, eq=False)
class Points:
    """The points at which each candidate is sampled: one in 2D, and in 3D one on each of some levels.

    Attributes:
        coordinates: `(candidates, size, dimensions)`.
        nodes: `(candidates, size)`, the nodes whose cells hold them.
        is_used: `(candidates, size)`, false where a hole's point lies in the air or outside the mask.
        heights: The third coordinate of the levels that are sampled; empty in 2D.
        thinning: How many of a hole's samples there are for each of its points.
    """

    coordinates: np.ndarray
    nodes: np.ndarray
    is_used: np.ndarray
    heights: np.ndarray
    thinning: float = 1.0

    @classmethod
    def of(cls, candidates: Candidates, grid: Grid, hole_levels: np.ndarray, most_in_hole: int) -> Points:
        """In 3D, a hole has a sample on each of `hole_levels`, and at most `most_in_hole` points stand for those."""
        if grid.z_step is None:
            all_used = np.ones((len(candidates), 1), dtype=bool)
            return cls(candidates.plan[:, None], candidates.cells[:, None], all_used, np.empty(0))
        kept = kept_levels(candidates, grid)
        samples = len(hole_levels)
        size = min(samples, most_in_hole)
        sampled = hole_levels[((np.arange(size) + 0.5) / size * samples).astype(int)]
        levels = np.tile(sampled, (len(candidates), 1))
        for hole in np.flatnonzero(~kept[:, sampled].any(axis=1)):  # it is too short to reach any of those levels
            levels[hole, 0] = np.argmax(kept[hole])
        plan = np.repeat(candidates.plan[:, None], size, axis=1)
        coordinates = np.dstack([plan, grid.heights[levels]])
        nodes = levels * (grid.rows * grid.columns) + candidates.cells[:, None]
        return cls(coordinates, nodes, np.take_along_axis(kept, levels, axis=1), grid.heights[sampled], samples / size)

    def stand_ins(self, cells: np.ndarray) -> np.ndarray:
        """The places `(n, dimensions)` of some cells, each moved as near to a point's level as it is to a sample's.

        Left where they are, the cells between the points of a thinned hole would seem to learn nothing.
        """
        if self.thinning == 1:
            return cells
        nearest = self.heights[np.argmin(np.abs(cells[:, 2:] - self.heights), axis=1)]
        return np.column_stack([cells[:, :2], nearest + (cells[:, 2] - nearest) / self.thinning])


def off_the_map() -> InputError:
    """The error for candidates of which none can be used."""
    return InputError(tr("None of CANDIDATES lies on the map. Check its CRS, or enlarge MASK or EXTENT to take it in."))


def kept_levels(candidates: Candidates, grid: Grid) -> np.ndarray:
    """Whether a 3D grid keeps each level under each candidate: `(candidates, levels)`."""
    rows, columns = np.divmod(candidates.cells, grid.columns)
    return grid.active()[:, rows, columns].T


def hole_ends(candidates: Candidates, grid: Grid) -> np.ndarray | None:
    """The third coordinate `(candidates, 2)` of the top and the bottom of the kept levels; `None` in 2D."""
    if grid.z_step is None:
        return None
    kept = kept_levels(candidates, grid)
    first, beyond_last = np.argmax(kept, axis=1), grid.levels - np.argmax(kept[:, ::-1], axis=1)
    return grid.top - grid.z_step * np.column_stack([first, beyond_last])


def levels_to_sample(coordinates: np.ndarray, grid: Grid, spacing: float | None) -> np.ndarray:
    """The levels of a new hole's samples: `spacing` apart, and as far as can be those of the present ones `(n, 3)`."""
    if grid.z_step is None or spacing is None:
        return np.zeros(1, dtype=np.int64)
    with_ground = np.flatnonzero(grid.active().any(axis=(1, 2)))
    present = np.floor(grid.positions(coordinates)[:, 0] + 0.5)
    stride = spacing / grid.z_step
    starts = range(min(round(stride), len(with_ground)))
    choices = [with_ground[np.arange(start, len(with_ground), stride).astype(int)] for start in starts]
    return max(choices, key=lambda levels: np.isin(present, levels).sum())


def spacing_down_holes(coordinates: np.ndarray, grid: Grid) -> float | None:
    """How far apart a new hole's samples lie: as the present ones `(n, 3)` do, but at least a level. `None` in 2D.

    Where no sample has another above or below it, a hole is sampled on every level.
    """
    if grid.z_step is None:
        return None
    places = coordinates[np.unique(label_places(coordinates), return_index=True)[1]]
    if len(places) < 2:
        return grid.z_step
    # With the vertical shrunk, a sample's nearest neighbour is the next in its hole, if it has any.
    flattened = places * [1, 1, _ALONG_HOLE]
    offsets = places[build_tree(flattened).query(flattened, 2)[1][:, 1]] - places
    drops = np.abs(offsets[:, 2])
    in_hole = np.hypot(offsets[:, 0], offsets[:, 1]) <= _ALONG_HOLE * drops
    return max(float(np.median(drops[in_hole])), grid.z_step) if in_hole.any() else grid.z_step
