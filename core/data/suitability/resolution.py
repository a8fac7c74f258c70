"""Cells and levels that suit a survey: fine enough to part its samples, and few enough to be quick.

Someone who starts from a laboratory's file has no grid in mind. So one is proposed from the site's area, the number of
sampled places and the samples' depths. A *level* is one layer of a 3D grid, and the levels start at the ground.
"""

from __future__ import annotations

import math

import numpy as np

from ..grid import round_number

# All of these are judgements.
_CELLS_PER_PLACE = 64  # eight cells from one place to the next
_FEWEST_IN_PLAN = 4000  # so that an outline is not all steps
_MOST_SIMULATED = 250_000  # cells within the boundary
_MOST_IN_THE_BOX = 2_000_000  # cells around it, which count for a road or for scattered plots
_FEWEST_LEVELS = 4
_MOST_LEVELS = 20
_TOO_CLOSE = 0.1  # the share of the gaps down the holes that may be thinner than a level
_THICKNESSES = (1, 2, 2.5, 5)  # times a power of ten, so that levels end at whole metres
_DECIMALS = 6  # to which a length or a ratio is rounded before it is compared, so that 0.3 / 0.1 is 3


def suitable_levels(places: np.ndarray, tops: np.ndarray, bottoms: np.ndarray) -> tuple[float | None, int]:
    """Return the thickness and the number of levels that reach from the ground down to the deepest sample.

    The samples lie at `places` `(n, 2)`, from the depths `tops` to `bottoms` `(n,)`, either of which may be NaN. The
    thickness is in their unit. It is the greatest round number that parts nearly all samples of a hole and gives at
    least a few levels, unless that would give too many. Samples without depths, or all of one depth, get `(None, 1)`.

    >>> suitable_levels(np.zeros((3, 2)), np.array([0, 0.5, 1.5]), np.array([0.3, 1, 2]))
    (0.5, 4)
    """
    tops, bottoms = np.fmin(tops, bottoms), np.fmax(tops, bottoms)  # a missing end takes the other's depth
    middles = np.column_stack([places, (tops + bottoms) / 2])
    middles = np.unique(middles[np.isfinite(tops)], axis=0)  # sorted by place, and then by depth
    if len(np.unique(middles[:, 2])) < 2 or np.nanmax(bottoms) <= 0:
        return None, 1
    deepest = float(np.nanmax(bottoms))

    steps = np.diff(middles, axis=0)
    in_same_hole = ~steps[:, :2].any(axis=1)
    gaps = np.sort(steps[in_same_hole, 2])
    ideal_thickness = deepest / _FEWEST_LEVELS
    if len(gaps):
        ideal_thickness = min(ideal_thickness, gaps[int(_TOO_CLOSE * len(gaps))])

    level_counts = _level_counts(deepest)
    thin_enough = [thickness for thickness in level_counts if thickness <= round(ideal_thickness, _DECIMALS)]
    chosen_thickness = max(thin_enough, default=min(level_counts))
    return chosen_thickness, level_counts[chosen_thickness]


def _level_counts(depth: float) -> dict[float, int]:
    """Return, for each round thickness that covers `depth` without too many levels, how many levels it takes."""
    power = math.floor(math.log10(depth))
    level_counts = {}
    for exponent in range(power - 2, power + 1):
        for digits in _THICKNESSES:
            thickness = float(f"{digits}e{exponent}")  # from text, so without rounding
            count = math.ceil(round(depth / thickness, _DECIMALS))
            if count <= _MOST_LEVELS:
                level_counts[thickness] = count
    return level_counts


def suitable_cell_size(area: float, box_area: float, place_count: int, level_count: int) -> float:
    """Return a round cell size for a site of this `area`, whose bounding box has `box_area`, in their unit of length.

    The site gets some cells in plan for each of its `place_count` sampled places, and at least enough to show its
    outline. Cells are larger if, on `level_count` levels, the site or its box would else have too many.

    >>> suitable_cell_size(60_000, 70_000, 60, 4)
    4.0
    """
    cells_in_plan = max(_CELLS_PER_PLACE * place_count, _FEWEST_IN_PLAN)
    cells_in_plan_allowed = _MOST_SIMULATED / level_count
    cell_area = area / min(cells_in_plan, cells_in_plan_allowed)
    least_cell_area = box_area * level_count / _MOST_IN_THE_BOX
    return round_number(math.sqrt(max(cell_area, least_cell_area)))  # 1, 2, 2.5, 4 or 5 times a power of ten
