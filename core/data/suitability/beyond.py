"""Where a map goes beyond its samples.

There it shows what the model assumes, and nothing that was measured. A trend runs on unchecked and a long tail lifts
the mean, so such ground can outweigh the rest in every total.

A cell is *beyond* the samples if none lies within their *reach*, a distance that `reach.py` derives from the gaps that
the survey leaves. In 3D each level looks only at the samples within some height above or below it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import distance_transform_edt

from ...base.feedback import Feedback
from ...base.language import tr
from ..grid import Grid
from ..samples import Samples
from ..search import ROUNDING, build_tree
from .reach import distinct_places, reach_across_slabs, reach_in_height, reach_in_plan
from .strays import without_strays

# Random samples leave under a tenth of their own box beyond their reach. A few of them can leave more by chance, but
# in synthetic surveys about 1% left more than the share that six places stand for, or half.
_WARNED_SHARE = 0.1
_PLACES_BY_CHANCE = 6
_MOST_BY_CHANCE = 0.5

_BLOCK = 8  # cells along the side of a block that is first judged whole; a judgement that affects only the speed


@dataclass(frozen=True, eq=False)
class SampledGround:
    """The part of a grid that samples cover.

    Attributes
    ----------
    grid
        The grid, with its mask.
    beyond
        True, in the grid's shape, for the simulated cells that lie beyond the samples.
    distance, height
        No cell beyond the samples has one within `distance` in plan and, in 3D, within `height` above or below. Both
        are in the grid's unit, and `height` is `None` in 2D.
    is_far_exceeded
        Whether more lies beyond than random samples would leave of their own box, which calls for a warning.
    """

    grid: Grid
    beyond: np.ndarray
    distance: float
    height: float | None
    is_far_exceeded: bool

    @classmethod
    def of(cls, samples: Samples | None, grid: Grid, feedback: Feedback) -> SampledGround | None:
        """Return the ground that `samples` cover on `grid`, or `None` if none has a value and all its coordinates.

        The reach is long enough to bridge the gaps between samples, which is too long at the edge of a survey. So if
        the grid goes well past that edge, the ground beyond is widened toward the samples, by half the reach.
        """
        if samples is None or samples.coordinates.shape[1] < grid.dimensions:
            return None
        points = samples.coordinates[:, : grid.dimensions]
        points = points[np.isfinite(points).all(axis=1) & np.isfinite(samples.values)]
        if not len(points):
            return None
        survey = without_strays(points)  # a mistyped place covers the ground around it, but has no say in the reach
        reach, height = _reach_on_grid(survey, grid)

        beyond_by_level = []
        for level_height in grid.heights:  # a 2D grid has one
            feedback.check()
            near_level = points
            if height is not None:
                near_level = points[np.abs(points[:, 2] - level_height) <= height * (1 + ROUNDING)]
            beyond_by_level.append(_out_of_reach(near_level[:, :2], reach, grid))
        beyond = np.reshape(beyond_by_level, grid.shape) & grid.active()

        if _is_usual_share(_share_of_active(beyond, grid), survey):
            return cls(grid, beyond, distance=reach, height=height, is_far_exceeded=False)
        widened_levels = [_widen(level, reach / 2, grid) for level in beyond.reshape(-1, grid.rows, grid.columns)]
        beyond = np.reshape(widened_levels, grid.shape) & grid.active()
        return cls(grid, beyond, distance=reach / 2, height=height, is_far_exceeded=True)

    @property
    def share_beyond(self) -> float:
        """The share of the simulated cells that lie beyond the samples, from 0 to 1."""
        return _share_of_active(self.beyond, self.grid)

    @property
    def is_exceeded(self) -> bool:
        """Whether the share beyond the samples rounds to 1% or more."""
        return round(self.share_beyond, 2) > 0

    def description(self, unit: str) -> str:
        """Return a sentence that says how much lies beyond the samples. `unit` is that of lengths, and may be empty."""
        if self.height is None:
            text = tr("{share:.0%} of the grid lies beyond the samples, {distance} or more from the nearest.")
        else:
            text = tr(
                "{share:.0%} of the grid lies beyond the samples, with none within {distance} horizontally and "
                "{height} in height."
            )
        distance = _length_text(self.distance, unit)
        height = _length_text(self.height or 0, unit)
        return text.format(share=self.share_beyond, distance=distance, height=height)

    def announce(self, unit: str, feedback: Feedback) -> None:
        """Warn if much of the grid lies beyond the samples, and note it if a little does. `unit` is that of lengths."""
        if self.is_far_exceeded:
            feedback.warn(f"{self.description(unit)} {self._advice()}")
        elif self.is_exceeded:
            feedback.note(self.description(unit))

    def _advice(self) -> str:
        """Return the end of the warning: what ground beyond the samples does to the result, and how to leave it out."""
        harm = tr(
            "The maps there show the model's assumptions, which can be far off, and every mean and total includes them."
        )
        if self.grid.mask is None:
            cure = tr("Give a MASK around the ground that was sampled.")
        else:
            cure = tr("Draw the MASK closer around the samples, or sample that ground.")
        if self.height is not None:
            cure += " " + tr("Z_MIN and Z_MAX limit the heights.")
        return " ".join([harm, cure, tr("OUTPUT_BEYOND shows where the samples end.")])


def _reach_on_grid(survey: np.ndarray, grid: Grid) -> tuple[float, float | None]:
    """Return how far the points of a `survey` `(n, dimensions)` reach in plan, and in height or in 2D `None`.

    Those are at least a cell's diagonal and a level's thickness, so that a sample always covers its own cell.
    """
    if grid.z_step is None:
        height = None
        reach = reach_in_plan(survey)
    else:
        height = max(reach_in_height(survey[:, 2]), grid.z_step)
        reach = reach_across_slabs(survey, height)
    return max(reach, math.hypot(*grid.steps[:2])), height


def _is_usual_share(share_beyond: float, survey: np.ndarray) -> bool:
    """Return whether random samples, at as many places as the `survey` has, could leave so much of their box beyond."""
    if share_beyond < _WARNED_SHARE:
        return True
    place_count = len(distinct_places(survey[:, :2]))
    return share_beyond < min(_PLACES_BY_CHANCE / place_count, _MOST_BY_CHANCE)


def _length_text(length: float, unit: str) -> str:
    """Return a `length` to two digits with its `unit`, such as `1200 m`, or in "map units" if the unit is empty."""
    rounded = float(f"{length:.2g}")
    return f"{rounded:g} {unit or tr('map units')}"


def _share_of_active(is_marked: np.ndarray, grid: Grid) -> float:
    """Return the number of marked cells as a share of the cells that `grid` simulates."""
    return np.count_nonzero(is_marked) / np.count_nonzero(grid.active())


def _widen(is_marked: np.ndarray, distance: float, grid: Grid) -> np.ndarray:
    """Return a map `(rows, columns)` of the marked cells and of all within `distance` of one, centre to centre."""
    if is_marked.all() or not is_marked.any():
        return is_marked
    return distance_transform_edt(~is_marked, sampling=grid.cell_sides) <= distance


def _out_of_reach(places: np.ndarray, reach: float, grid: Grid) -> np.ndarray:
    """Return whether each cell `(rows, columns)` has none of the `places` `(n, 2)` within `reach` of its centre.

    Blocks of cells are first judged whole, by their middles. Only those that the edge of the reach may cross are then
    searched cell by cell.
    """
    if not len(places):
        return np.ones((grid.rows, grid.columns), dtype=bool)
    tree = build_tree(places - grid.corner[:2])
    steps = grid.steps[:2]
    block_radius = _BLOCK / 2 * math.hypot(*steps)

    def to_nearest_place(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Return the distances from points so many cells from the corner; infinite where they are far out of reach."""
        offsets = np.stack([columns, rows], axis=-1) * steps
        return tree.query(offsets, distance_upper_bound=reach + 2 * block_radius)[0]

    def spread_to_cells(by_block: np.ndarray) -> np.ndarray:
        return by_block.repeat(_BLOCK, axis=0).repeat(_BLOCK, axis=1)[: grid.rows, : grid.columns]

    middle_rows, middle_columns = np.mgrid[: grid.rows : _BLOCK, : grid.columns : _BLOCK] + _BLOCK / 2
    from_blocks = to_nearest_place(middle_rows, middle_columns)
    beyond = spread_to_cells(from_blocks > reach)

    is_in_doubt = np.abs(from_blocks - reach) <= block_radius
    rows, columns = np.nonzero(spread_to_cells(is_in_doubt))
    beyond[rows, columns] = to_nearest_place(rows + 0.5, columns + 0.5) > reach
    return beyond
