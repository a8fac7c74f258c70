"""The places where a new sample could be taken, or in 3D a vertical hole drilled.

A *candidate* is such a place, by its x and y: its place *in plan*. Its *points* are where it would be sampled: one in
2D, and in 3D one on each of some of the grid's levels. A new hole is taken to be sampled as closely as the present
ones. To save time, a long hole is *thinned*: a few points stand for all its samples.

A cell is *kept* if it lies within the grid's mask and not above the ground. The third coordinate points up.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...data.samples import label_places
from ...data.search import build_tree

# A judgement: the most that a hole moves in plan from one sample to the next, for each unit that it descends.
_MOST_DRIFT = 0.5


@dataclass(frozen=True, eq=False)
class Candidates:
    """Places at which one could sample.

    Attributes
    ----------
    plan
        `(candidates, 2)`, their x and y.
    cells
        The number of the cell that holds each, counted along the rows of one level.
    numbers
        The row of each among the places that the user gave, or else among the map's kept cells.
    """

    plan: np.ndarray
    cells: np.ndarray
    numbers: np.ndarray

    def __len__(self) -> int:
        return len(self.plan)

    @classmethod
    def of(cls, places: np.ndarray | None, grid: Grid, feedback: Feedback) -> Candidates:
        """Return those of the `places` that lie on the map, each once and in their order, and warn of any off it.

        `places` is `(n, 2 or 3)`, and a third column is ignored. `None` stands for the centres of all cells on the map.
        A place is on the map if the `grid` keeps a cell under it on any level. Raises `InputError` if the places have
        another shape, or none lies on the map.
        """
        on_map = grid.active_in_plan().ravel()
        if places is None:
            cells = np.flatnonzero(on_map)
            return cls(plan=grid.in_plan().coordinates(cells), cells=cells, numbers=np.arange(len(cells)))

        plan = np.asarray(places, dtype=float)
        if not plan.size:
            raise InputError(
                tr("CANDIDATES holds no place to sample. Check its filter and selection, or leave it out.")
            )
        if plan.ndim != 2 or plan.shape[1] not in (2, 3):
            raise InputError(tr("CANDIDATES must have a row for each place, with its x and y."))
        plan = plan[:, :2]

        has_location = np.isfinite(plan).all(axis=1)
        cells = np.where(has_location, grid.in_plan().locate(np.nan_to_num(plan)), -1)
        usable_rows = np.flatnonzero((cells >= 0) & on_map[cells])
        if not len(usable_rows):
            raise off_the_map()
        if len(usable_rows) < len(plan):
            text = tr(
                "{count} of CANDIDATES lie off the map or have no location, and cannot be chosen. To take them in, "
                "enlarge MASK or EXTENT."
            )
            feedback.warn(text.format(count=len(plan) - len(usable_rows)))

        as_complex = plan[usable_rows, 0] + 1j * plan[usable_rows, 1]  # so that a place is one number
        _, first_occurrences = np.unique(as_complex, return_index=True)
        rows = usable_rows[np.sort(first_occurrences)]
        return cls(plan=plan[rows], cells=cells[rows], numbers=rows)

    def take(self, rows: np.ndarray) -> Candidates:
        """Return the candidates at those `rows`, which keep their `numbers`."""
        return Candidates(self.plan[rows], self.cells[rows], self.numbers[rows])


@dataclass(frozen=True, eq=False)
class Points:
    """The points at which each candidate would be sampled. All candidates have equally many.

    Attributes
    ----------
    coordinates
        `(candidates, points, dimensions)`.
    nodes
        `(candidates, points)`, the numbers of the grid's cells that hold them.
    is_used
        `(candidates, points)`, false where a hole's point lies in the air or outside the mask.
    heights
        The third coordinate of the levels that have points; empty in 2D.
    thinning
        How many of a hole's samples there are for each of its points.
    """

    coordinates: np.ndarray
    nodes: np.ndarray
    is_used: np.ndarray
    heights: np.ndarray
    thinning: float = 1.0

    @classmethod
    def of(cls, candidates: Candidates, grid: Grid, hole_levels: np.ndarray, most_in_hole: int) -> Points:
        """Return the points of the `candidates`. In 2D, each has one, at its own place.

        In 3D a hole has a sample on each of the levels numbered in `hole_levels`, and at most `most_in_hole` points,
        spread evenly among those, stand for them. A hole that is kept on none of the points' levels has its first point
        moved to its highest kept level.
        """
        if grid.z_step is None:
            return cls(
                coordinates=candidates.plan[:, None],
                nodes=candidates.cells[:, None],
                is_used=np.ones((len(candidates), 1), dtype=bool),
                heights=np.empty(0),
            )

        sample_count = len(hole_levels)
        point_count = min(sample_count, most_in_hole)
        middle_samples = ((np.arange(point_count) + 0.5) / point_count * sample_count).astype(int)
        point_levels = hole_levels[middle_samples]

        is_kept = _kept_levels(candidates, grid)
        levels = np.tile(point_levels, (len(candidates), 1))
        short_holes = np.flatnonzero(~is_kept[:, point_levels].any(axis=1))
        for hole in short_holes:
            levels[hole, 0] = np.argmax(is_kept[hole])

        plan = np.repeat(candidates.plan[:, None], point_count, axis=1)
        return cls(
            coordinates=np.dstack([plan, grid.heights[levels]]),
            nodes=levels * (grid.rows * grid.columns) + candidates.cells[:, None],
            is_used=np.take_along_axis(is_kept, levels, axis=1),
            heights=grid.heights[point_levels],
            thinning=sample_count / point_count,
        )

    @property
    def per_candidate(self) -> int:
        """The number of points that each candidate has."""
        return self.nodes.shape[1]

    def shift_towards_points(self, cell_places: np.ndarray) -> np.ndarray:
        """Return the places `(n, dimensions)` of some cells, moved up or down to make up for the thinning of holes.

        Left where they are, the cells between the points of a thinned hole would seem to learn nothing. So a cell's
        vertical distance from the nearest level with points is divided by the `thinning`. It is then about as near to
        a point as it truly is to a sample.
        """
        if self.thinning == 1:
            return cell_places
        nearest_heights = self.heights[np.argmin(np.abs(cell_places[:, 2:] - self.heights), axis=1)]
        shifted_heights = nearest_heights + (cell_places[:, 2] - nearest_heights) / self.thinning
        return np.column_stack([cell_places[:, :2], shifted_heights])


def off_the_map() -> InputError:
    """Return the error to raise if none of the user's candidates lies on the map."""
    return InputError(tr("None of CANDIDATES lies on the map. Check its CRS, or enlarge MASK or EXTENT to take it in."))


def _kept_levels(candidates: Candidates, grid: Grid) -> np.ndarray:
    """Return whether a 3D `grid` keeps the cell on each level under each candidate: `(candidates, levels)`."""
    rows, columns = np.divmod(candidates.cells, grid.columns)
    return grid.active()[:, rows, columns].T


def hole_ends(candidates: Candidates, grid: Grid) -> np.ndarray | None:
    """Return the third coordinate of each hole's top and bottom, `(candidates, 2)`, or `None` in 2D.

    A hole runs from the top of the highest kept cell under it to the bottom of the lowest.
    """
    if grid.z_step is None:
        return None
    is_kept = _kept_levels(candidates, grid)
    levels_to_top = np.argmax(is_kept, axis=1)
    levels_to_bottom = grid.levels - np.argmax(is_kept[:, ::-1], axis=1)
    return grid.top - grid.z_step * np.column_stack([levels_to_top, levels_to_bottom])


def levels_to_sample(coordinates: np.ndarray, grid: Grid, spacing: float | None) -> np.ndarray:
    """Return the numbers of the levels on which a new hole has its samples. In 2D that is level 0 alone.

    The samples lie `spacing` map units apart, on the levels that have any kept cell. Of the possible first levels, that
    is taken at which most of the present samples, at `coordinates` `(n, 3)`, share a level with a new one.
    """
    if grid.z_step is None or spacing is None:
        return np.zeros(1, dtype=np.int64)
    levels_with_ground = np.flatnonzero(grid.active().any(axis=(1, 2)))
    present_levels = np.floor(grid.positions(coordinates)[:, 0] + 0.5)
    stride = spacing / grid.z_step  # in levels, and not always whole

    choices = []
    for start in range(min(round(stride), len(levels_with_ground))):
        positions = np.arange(start, len(levels_with_ground), stride).astype(int)
        choices.append(levels_with_ground[positions])
    return max(choices, key=lambda levels: np.isin(present_levels, levels).sum())


def spacing_down_holes(coordinates: np.ndarray, grid: Grid) -> float | None:
    """Return how far apart a new hole's samples lie, in map units, or `None` in 2D.

    It is the median vertical distance from a present sample, at `coordinates` `(n, 3)`, to the nearest in its hole, but
    at least one level. Where no sample has another above or below it, a hole is sampled on every level.
    """
    if grid.z_step is None:
        return None
    _, distinct_rows = np.unique(label_places(coordinates), return_index=True)
    places = coordinates[distinct_rows]
    if len(places) < 2:
        return grid.z_step

    # With the vertical shrunk, a sample's nearest neighbour is the next in its hole, if it has any.
    flattened = places * [1, 1, _MOST_DRIFT]
    neighbours = build_tree(flattened).query(flattened, 2)[1][:, 1]  # the nearest of the two is the sample itself
    offsets = places[neighbours] - places
    drops = np.abs(offsets[:, 2])
    in_same_hole = np.hypot(offsets[:, 0], offsets[:, 1]) <= _MOST_DRIFT * drops
    if not in_same_hole.any():
        return grid.z_step
    return max(float(np.median(drops[in_same_hole])), grid.z_step)
