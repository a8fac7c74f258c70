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

_MOST_POINTS_IN_HOLE = 10  # a judgement: more cost time by their square, and hardly change which hole is best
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
        on_map = grid.active().reshape(-1, grid.rows * grid.columns).any(axis=0)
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
            text = tr("None of CANDIDATES lies on the map. Check its CRS, or enlarge MASK or EXTENT to take it in.")
            raise InputError(text)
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
    """The points at which each candidate is sampled. All have the same number, so a short hole has idle ones.

    Attributes:
        coordinates: `(candidates, size, dimensions)`.
        nodes: `(candidates, size)`, the nodes whose cells hold them.
        samples: `(candidates, size)`, how many samples each stands for; 0 for an idle one.
        ends: `(candidates, 2)`, the third coordinate of a hole's top and bottom; NaN in 2D.
    """

    coordinates: np.ndarray
    nodes: np.ndarray
    samples: np.ndarray
    ends: np.ndarray

    @classmethod
    def of(cls, candidates: Candidates, grid: Grid, spacing: float | None) -> Points:
        """One point for each in 2D. In 3D, a hole through all its kept levels, with a sample every `spacing`."""
        count = len(candidates)
        if grid.z_step is None or spacing is None:
            no_ends = np.full((count, 2), np.nan)
            return cls(candidates.plan[:, None], candidates.cells[:, None], np.ones((count, 1)), no_ends)
        rows, columns = np.divmod(candidates.cells, grid.columns)
        kept = grid.active()[:, rows, columns].T
        samples_in_hole = np.maximum(np.round(kept.sum(axis=1) * grid.z_step / spacing), 1)
        size = int(min(samples_in_hole.max(), _MOST_POINTS_IN_HOLE))
        levels, samples = np.zeros((count, size), dtype=np.int64), np.zeros((count, size))
        ends = np.empty((count, 2))
        for hole, is_kept in enumerate(kept):
            hole_levels = np.flatnonzero(is_kept)
            used = int(min(samples_in_hole[hole], size))
            middles = (np.arange(size) % used + 0.5) / used
            levels[hole] = hole_levels[(middles * len(hole_levels)).astype(int)]
            samples[hole, :used] = samples_in_hole[hole] / used
            ends[hole] = grid.top - grid.z_step * np.array([hole_levels[0], hole_levels[-1] + 1])
        plan = np.repeat(candidates.plan[:, None], size, axis=1)
        coordinates = np.dstack([plan, grid.heights[levels]])
        return cls(coordinates, levels * (grid.rows * grid.columns) + candidates.cells[:, None], samples, ends)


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
