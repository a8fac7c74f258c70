"""The pits of least expected cost, for any ratio of the cost of leaving to that of digging.

A higher ratio never digs less (Gallo, Grigoriadis and Tarjan 1989). So each pit is sought only between those already
known for the next lower and the next higher ratio.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...base.feedback import Feedback
from .cut import best_pit, walls_towards
from .site import Site

CURVE_RATIOS = (1.5, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0)  # round numbers that a user might try next


class Planner:
    """Plans on each cell's chance of being target. A wall costs as much as digging a strip `wall_cost` wide.

    A ratio of 0 digs nothing, and an infinite one all that can be dug.
    """

    def __init__(self, site: Site, chances: np.ndarray, wall_cost: float) -> None:
        width, length = np.abs(site.grid.steps[:2])
        self._chances = chances
        self._site = site
        self._walls = wall_cost / length, wall_cost / width
        # The cut takes the air for dug, and would credit a cell beside it with a wall that never stood there.
        self._costs = site.bulk + walls_towards(site.air, self._walls)
        self._pits = dict(zip((0.0, math.inf), site.extreme_pits))

    def pit(self, ratio: float, feedback: Feedback) -> np.ndarray:
        """Whether to dig each cell, `(levels, rows, columns)`."""
        if ratio not in self._pits:
            least = self._pits[max(known for known in self._pits if known < ratio)]
            most = self._pits[min(known for known in self._pits if known > ratio)]
            gains, air = ratio * self._chances * self._site.known - self._costs, self._site.air
            self._pits[ratio] = best_pit(gains, self._walls, least | air, most | air, feedback) & ~air
        feedback.progress(1)
        return self._pits[ratio]

    def pits(self, ratios: Sequence[float], feedback: Feedback) -> list[np.ndarray]:
        """The pits of rising `ratios`. The middle one goes first, since it bounds all the others."""
        if not ratios:
            return []
        middle, count = len(ratios) // 2, len(ratios)
        pit = self.pit(ratios[middle], feedback.part(0, 1 / count))
        smaller = self.pits(ratios[:middle], feedback.part(1 / count, (1 + middle) / count))
        larger = self.pits(ratios[middle + 1 :], feedback.part((1 + middle) / count, 1))
        return [*smaller, pit, *larger]
