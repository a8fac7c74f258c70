"""Where a map goes beyond its samples.

There it shows what the model assumes, and nothing that was measured. A trend runs on unchecked and a long tail lifts
the mean, so such ground can outweigh the rest in every total.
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
from ..search import build_tree
from .reach import reach_across_slabs, reach_in_height, reach_in_plan, thinned
from .strays import without_strays

# Random samples leave under a tenth of their own box beyond their reach. A few of them can leave more by chance, but
# in synthetic surveys about 1% left more than the share that six places stand for, or half.
_WARNED_SHARE, _PLACES_BY_CHANCE, _MOST_BY_CHANCE = 0.1, 6, 0.5
_BLOCK = 8  # cells along the side of a block that is first judged whole


@dataclass(frozen=True, eq=False)
class SampledGround:
    """The part of `grid` that samples cover. `beyond` has the grid's shape, and marks the rest of its mask.

    No cell beyond the samples has one within `distance` in plan, and in 3D within `height` above or below.
    The ground `is_far_exceeded` if more lies beyond than random samples would leave of their own box.
    """

    grid: Grid
    beyond: np.ndarray
    distance: float
    height: float | None
    is_far_exceeded: bool

    @classmethod
    def of(cls, samples: Samples | None, grid: Grid, feedback: Feedback) -> SampledGround | None:
        """`None` if no sample has both a value and a place on such a grid.

        The reach is long enough to bridge the gaps between samples, which is too long at the edge of a survey. So if
        the grid goes well past that edge, the ground beyond is widened toward the samples, by half the reach.
        """
        if samples is None or samples.coordinates.shape[1] < grid.dimensions:
            return None
        points = samples.coordinates[:, : grid.dimensions]
        points = points[np.isfinite(points).all(axis=1) & np.isfinite(samples.values)]
        if not len(points):
            return None
        survey = without_strays(points)
        height = None if grid.z_step is None else max(reach_in_height(survey[:, 2]), grid.z_step)
        reach = reach_in_plan(survey) if height is None else reach_across_slabs(survey, height)
        reach = max(reach, math.hypot(*grid.steps[:2]))
        levels = []
        for level in grid.heights:
            feedback.check()
            slab = points if height is None else points[np.abs(points[:, 2] - level) <= height * (1 + 1e-9)]
            levels.append(_out_of_reach(slab[:, :2], reach, grid))
        beyond = np.reshape(levels, grid.shape) & grid.active()
        share = _share(beyond, grid)
        if share < _WARNED_SHARE or share < min(_PLACES_BY_CHANCE / len(thinned(survey[:, :2])), _MOST_BY_CHANCE):
            return cls(grid, beyond, reach, height, is_far_exceeded=False)
        widened = [_widened(level, reach / 2, grid) for level in beyond.reshape(-1, grid.rows, grid.columns)]
        return cls(grid, np.reshape(widened, grid.shape) & grid.active(), reach / 2, height, is_far_exceeded=True)

    @property
    def share_beyond(self) -> float:
        """The share of the cells inside the mask that lie beyond the samples."""
        return _share(self.beyond, self.grid)

    @property
    def is_exceeded(self) -> bool:
        """Whether the share beyond the samples rounds to 1% or more."""
        return round(self.share_beyond, 2) > 0

    def description(self, unit: str) -> str:
        """A sentence that says how much lies beyond the samples. `unit` is that of lengths, and may be empty."""
        distance, height = _length_text(self.distance, unit), _length_text(self.height or 0, unit)
        if self.height is None:
            text = tr("{share:.0%} of the grid lies beyond the samples, {distance} or more from the nearest.")
        else:
            text = tr(
                "{share:.0%} of the grid lies beyond the samples, with none within {distance} in plan and {height} in "
                "height."
            )
        return text.format(share=self.share_beyond, distance=distance, height=height)

    def announce(self, unit: str, feedback: Feedback) -> None:
        """Warn if much of the grid lies beyond the samples, and note it if a little does."""
        if self.is_far_exceeded:
            feedback.warn(f"{self.description(unit)} {self._advice()}")
        elif self.is_exceeded:
            feedback.note(self.description(unit))

    def _advice(self) -> str:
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


def _length_text(length: float, unit: str) -> str:
    rounded = float(f"{length:.2g}")
    return f"{rounded:g} {unit or tr('map units')}"


def _share(cells: np.ndarray, grid: Grid) -> float:
    return np.count_nonzero(cells) / np.count_nonzero(grid.active())


def _widened(cells: np.ndarray, distance: float, grid: Grid) -> np.ndarray:
    """The `cells` `(rows, columns)`, and those within `distance` of one."""
    if cells.all() or not cells.any():
        return cells
    return distance_transform_edt(~cells, sampling=np.abs(grid.steps[1::-1])) <= distance


def _out_of_reach(places: np.ndarray, reach: float, grid: Grid) -> np.ndarray:
    """Whether each cell `(rows, columns)` has none of the `places` `(n, 2)` within `reach` of its centre.

    Only the blocks that the edge of the reach may cross are searched cell by cell.
    """
    if not len(places):
        return np.ones((grid.rows, grid.columns), dtype=bool)
    tree, steps = build_tree(places - grid.corner[:2]), grid.steps[:2]
    block_radius = _BLOCK / 2 * math.hypot(*steps)

    def distances(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        offsets = np.stack([columns, rows], axis=-1) * steps
        return tree.query(offsets, distance_upper_bound=reach + 2 * block_radius)[0]

    def by_cell(by_block: np.ndarray) -> np.ndarray:
        return by_block.repeat(_BLOCK, axis=0).repeat(_BLOCK, axis=1)[: grid.rows, : grid.columns]

    from_blocks = distances(*np.mgrid[: grid.rows : _BLOCK, : grid.columns : _BLOCK] + _BLOCK / 2)
    beyond = by_cell(from_blocks > reach)
    rows, columns = np.nonzero(by_cell(np.abs(from_blocks - reach) <= block_radius))
    beyond[rows, columns] = distances(rows + 0.5, columns + 0.5) > reach
    return beyond
