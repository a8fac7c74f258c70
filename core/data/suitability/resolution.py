"""Cells and levels that suit a survey: fine enough to part its samples, and few enough to be quick."""

from __future__ import annotations

import math

import numpy as np

from ..grid import round_number

# All of these are judgements.
_CELLS_PER_PLACE = 64  # eight cells from one place to the next
_FEWEST_IN_PLAN = 4000  # so that an outline is not all steps
_MOST_SIMULATED = 250_000  # cells within the boundary
_MOST_IN_THE_BOX = 2_000_000  # cells around it, which count for a road or for scattered plots
_FEWEST_LEVELS, _MOST_LEVELS = 4, 20
_TOO_CLOSE = 0.1  # the share of the gaps down the holes that may be thinner than a level
_THICKNESSES = (1, 2, 2.5, 5)  # times a power of ten, so that levels end at whole metres


def suitable_levels(places: np.ndarray, tops: np.ndarray, bottoms: np.ndarray) -> tuple[float | None, int]:
    """The thickness and the number of levels, for samples at `places` `(n, 2)` from `tops` to `bottoms`.

    Samples without depths, or all of one depth, need no levels, and get the thickness `None`.

    >>> suitable_levels(np.zeros((3, 2)), np.array([0, 0.5, 1.5]), np.array([0.3, 1, 2]))
    (0.5, 4)
    """
    tops, bottoms = np.fmin(tops, bottoms), np.fmax(tops, bottoms)
    samples = np.unique(np.column_stack([places, (tops + bottoms) / 2])[np.isfinite(tops)], axis=0)
    if len(np.unique(samples[:, 2])) < 2 or np.nanmax(bottoms) <= 0:
        return None, 1
    deepest = float(np.nanmax(bottoms))
    steps = np.diff(samples, axis=0)
    gaps = np.sort(steps[~steps[:, :2].any(axis=1), 2])  # between neighbours in a hole
    wanted = min(deepest / _FEWEST_LEVELS, gaps[int(_TOO_CLOSE * len(gaps))] if len(gaps) else math.inf)

    power = math.floor(math.log10(deepest))
    options = [float(f"{digits}e{exponent}") for exponent in range(power - 2, power + 1) for digits in _THICKNESSES]
    levels = {option: math.ceil(round(deepest / option, 6)) for option in options}
    allowed = [option for option in options if levels[option] <= _MOST_LEVELS]
    thickness = max((option for option in allowed if option <= round(wanted, 6)), default=allowed[0])
    return thickness, levels[thickness]


def suitable_cell_size(area: float, box_area: float, places: int, levels: int) -> float:
    """For a site of this `area`, in a bounding box of `box_area`, with so many sampled `places` and `levels`.

    >>> suitable_cell_size(60_000, 70_000, 60, 4)
    4.0
    """
    cells = min(max(_CELLS_PER_PLACE * places, _FEWEST_IN_PLAN), _MOST_SIMULATED / levels)
    return round_number(math.sqrt(max(area / cells, box_area * levels / _MOST_IN_THE_BOX)))
