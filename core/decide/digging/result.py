"""What `dig_limits` returns: a plan to dig, with estimates of what it digs and leaves.

The *target* is the ground that should be dug: that beyond a limit, or of a class. The other ground with data is
*clean*. The *cost ratio* is the cost of leaving target over that of digging it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...data.grid import Grid
from .outline import Patch
from .promise import Promise

# The fewest realizations that bear a 90% interval: the range of n values holds one more with a chance of
# (n - 1) / (n + 1).
FEWEST_FOR_INTERVAL = 19


class Estimate(NamedTuple):
    """An expected value, and the ends of its 90% interval, all in the unit of what is estimated.

    Attributes
    ----------
    mean : float
        The expected value.
    low : float
        The value that the truth falls below with a chance of 5%.
    high : float
        The value that the truth exceeds with a chance of 5%.

    Examples
    --------
    >>> mean, low, high = Estimate(mean=120.0, low=40.0, high=260.0)
    >>> high - low
    220.0
    """

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, values: np.ndarray, raised: np.ndarray | None = None) -> Estimate:
        """Return the estimate that a value for each realization gives.

        The k-th smallest of n values stands at the probability k / (n + 1), and the ends are interpolated. The usual
        percentiles of 100 values would hold only 88% of new ones. With 19 values or fewer, the ends are the extremes.

        Parameters
        ----------
        values : numpy.ndarray
            The value in each realization, `(realizations,)`.
        raised : numpy.ndarray, optional
            The same values with an allowance for error in the model. If they are given, the high end is theirs.

        Returns
        -------
        Estimate
            The mean of the `values`, and the 90% interval.

        Examples
        --------
        >>> [round(value, 6) for value in Estimate.of(np.arange(1.0, 100.0))]
        [50.0, 5.0, 95.0]
        """
        probabilities = np.arange(1, len(values) + 1) / (len(values) + 1)
        low = np.interp(0.05, probabilities, np.sort(values))
        high = np.interp(0.95, probabilities, np.sort(values if raised is None else raised))
        return cls(float(np.mean(values)), float(low), float(high))


class CurvePoint(NamedTuple):
    """What one cost ratio digs and leaves, if planned on half of the realizations and judged on the others.

    Areas or volumes are in the `unit` of the `DigLimits` whose `curve` holds the point.

    Attributes
    ----------
    cost_ratio : float
        The cost of leaving target over that of digging it.
    dug : float
        The area or volume that is dug at this ratio.
    dug_clean : Estimate
        The clean ground that is dug.
    left : Estimate
        The target that is left. The high end includes the allowance for error in the model.

    Examples
    --------
    >>> point = CurvePoint(cost_ratio=5.0, dug=800.0, dug_clean=Estimate(200, 90, 330), left=Estimate(40, 5, 150))
    >>> point.dug_clean.mean / point.dug
    0.25
    """

    cost_ratio: float
    dug: float
    dug_clean: Estimate
    left: Estimate


@dataclass(frozen=True, eq=False)
class DigLimits:
    """Where to dig, and what that is expected to dig and to leave.

    The target is the ground beyond the limit, or of the class. All areas, or in 3D volumes, are in `unit`. The
    estimates are less hopeful than the `table`: they allow for the plan's having seen the realizations.

    Attributes
    ----------
    grid : Grid
        The grid of the stack.
    target : str
        The target in words, such as "ground with zinc above 500 mg/kg".
    unit : str
        The unit of the areas or volumes, such as "m²".
    cost_ratio : float
        The cost of leaving target over that of digging it (COST_RATIO). Under a promise it is the ratio that was found:
        0 if no digging is needed, and infinite if only digging all that can be dug will do.
    wall_cost : float
        The width, in map units, of a strip that costs as much to dig as the wall along it (WALL_COST).
    promise : Promise or None
        The confidence, and the most that may be left. `None` if the plan was made for a cost ratio.
    dig : numpy.ndarray
        Whether to dig each cell, in the grid's shape.
    chances : numpy.ndarray
        The share of all realizations in which each cell is target, from 0 to 1, in the grid's shape. NaN without data.
    patches : sequence of Patch
        The same plan as polygons, from the largest area down.
    dug : float
        The area or volume to dig. It is the sum of `dug_unknown` and of the means of `dug_target` and `dug_clean`.
    dug_unknown : float
        The part of it without data, such as ground above the simulated cells.
    dug_target : Estimate
        The target that is dug.
    dug_clean : Estimate
        The clean ground that is dug.
    left : Estimate
        The target that is left. The high end includes an allowance for error in the model.
    left_percent : Estimate
        The expected `left` in percent of all the expected target. The interval is that of each realization's own
        percentage, with the same allowance.
    out_of_reach : Estimate
        The part of `left` that lies outside the mask.
    table : dict of str to numpy.ndarray
        The plan laid over each realization, without any allowance, as columns `(realizations,)`: `realization`, counted
        from 1, `dug`, `dug_clean`, `left`, and `left_pct`, in percent of that realization's target. Under a promise,
        `held_out` is 1 for the realizations that judged the plan, from which alone the estimates come.
    curve : sequence of CurvePoint
        What larger and smaller digs would leave, by rising cost ratio. It is empty unless a report was asked for.

    Examples
    --------
    >>> import tempfile
    >>> import condsim
    >>> grid = condsim.Grid.from_extent((0, 40, 0, 10), cell_size=10)
    >>> samples = condsim.Samples([[5, 5], [15, 5], [25, 5], [35, 5]], [900.0, 700.0, 80.0, 60.0], name="zinc")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     outputs = condsim.Outputs(f"{folder}/zinc.tif")
    ...     _ = condsim.simulate(samples, grid, "1 spherical(30)", realizations=20, seed=1, outputs=outputs)
    ...     limits = condsim.dig_limits(outputs.stack, threshold=500)
    >>> limits.target
    'ground with zinc above 500'
    >>> limits.dig.tolist()
    [[True, True, False, False]]
    >>> limits.dug, limits.left.mean
    (200.0, 0.0)
    >>> limits.patch_table()
    {'patch': [1], 'area': [200.0]}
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
        """Return a table with a row for each of the `patches`. The class's example shows one.

        Returns
        -------
        dict of str to list
            The columns by name: `patch`, counted from 1, and `area`; in 3D also `volume` and `depth`; and where the
            levels are heights, also `floor`. They are the fields of `Patch`, in its units.
        """
        names = ["area"]
        if self.grid.dimensions == 3:
            names += ["volume", "depth"]
            if not self.grid.in_depths:
                names.append("floor")

        columns: dict[str, list[float]] = {"patch": list(range(1, len(self.patches) + 1))}
        for name in names:
            columns[name] = [getattr(patch, name) for patch in self.patches]
        return columns
