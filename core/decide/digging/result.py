"""A plan to dig, with what it digs and leaves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...data.grid import Grid
from .outline import Patch
from .promise import Promise

FEWEST_FOR_INTERVAL = 19
"""The range of n values holds one more with a chance of (n - 1) / (n + 1), which is 90% from here on."""


class Estimate(NamedTuple):
    """An expected value, and the ends of its 90% interval."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, values: np.ndarray, raised: np.ndarray | None = None) -> Estimate:
        """From a value for each realization. The high end is that of the `raised` values, if there are any.

        The k-th of n values stands at k / (n + 1). The usual percentiles of 100 would hold only 88% of new ones.
        """
        ranks = np.arange(1, len(values) + 1) / (len(values) + 1)
        low = np.interp(0.05, ranks, np.sort(values))
        high = np.interp(0.95, ranks, np.sort(values if raised is None else raised))
        return cls(float(np.mean(values)), float(low), float(high))


class CurvePoint(NamedTuple):
    """What a cost ratio digs and leaves, if planned on half of the realizations and judged on the others."""

    cost_ratio: float
    dug: float
    dug_clean: Estimate
    left: Estimate


@dataclass(frozen=True, eq=False)
class DigLimits:
    """Where to dig. The `target` is the ground beyond the limit, or of the class. Areas or volumes are in `unit`.

    `dig` and `chances` have the grid's shape: whether to dig each cell, and its chance of being target, which is NaN
    without data. `patches` are the same plan as polygons. `dug` is the sum of `dug_target`, `dug_clean` and
    `dug_unknown`, which has no data. `left_percent` is the expected `left` over the expected target, with the interval
    of each realization's own share. `out_of_reach` is the part of `left` outside the mask.

    `table` replays the plan on each realization. The estimates are less hopeful: they allow for the plan's having seen
    those realizations, and the high end of what is left allows for error in the model. Under a `promise`, `cost_ratio`
    is the one that was found. `curve` is computed only for a report.
    """

    grid: Grid
    target: str
    unit: str
    cost_ratio: float
    wall_cost: float
    promise: Promise | None
    dig: np.ndarray
    chances: np.ndarray
    patches: Sequence[Patch]
    dug: float
    dug_unknown: float
    dug_target: Estimate
    dug_clean: Estimate
    left: Estimate
    left_percent: Estimate
    out_of_reach: Estimate
    table: dict[str, np.ndarray]
    curve: Sequence[CurvePoint]

    def patch_table(self) -> dict[str, list[float]]:
        """A row for each patch, by column name: its number and area, and what else it has in 3D."""
        names = ["area"]
        if self.grid.dimensions == 3:
            names += ["volume", "depth"] if self.grid.in_depths else ["volume", "depth", "floor"]
        columns = {name: [getattr(patch, name) for patch in self.patches] for name in names}
        return {"patch": list(range(1, len(self.patches) + 1)), **columns}
