"""The pits of least expected cost, for any cost ratio.

The *target* is the ground that should be dug, such as soil above a limit. The *cost ratio* is the cost of leaving it
over that of digging it. A *pit* is a boolean array `(levels, rows, columns)` of the cells to dig. The best pit makes

    dug + ratio * expected target left + wall_cost * wall

least. A higher ratio never digs less (Gallo, Grigoriadis and Tarjan, 1989). So each pit is sought only between those
already found for the next lower and the next higher ratio.

A site's `bulk` is the ground that comes out with each cell, in whole cells, and its `air` marks the cells without any.
Its `data_shares` is the share of each cell that has data.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...base.feedback import Feedback
from .cut import best_pit, walls_towards
from .site import Site

# The ratios of the report's curve of larger and smaller digs. A judgement: round numbers that a user might try next.
CURVE_RATIOS = (1.5, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0)


class Planner:
    """A finder of the best pits of one `site`, which remembers each pit that it has found.

    `chances` `(levels, rows, columns)` is each cell's chance of being target. A wall costs as much as digging a strip
    `wall_cost` map units wide along it. Inside the class, the unit of cost is the digging of one whole cell.
    """

    def __init__(self, site: Site, chances: np.ndarray, wall_cost: float) -> None:
        cell_width, cell_length = np.abs(site.grid.steps[:2])
        self._chances = chances
        self._site = site
        self._walls = wall_cost / cell_length, wall_cost / cell_width  # between two rows, and two columns
        # The cut takes the air for dug, and would credit a cell beside it with removing a wall that never stood there.
        self._digging_costs = site.bulk + walls_towards(site.air, self._walls)
        empty_pit, largest_pit = site.extreme_pits
        self._pits = {0.0: empty_pit, math.inf: largest_pit}

    def pit(self, ratio: float, feedback: Feedback) -> np.ndarray:
        """Return the best pit at a cost `ratio`. A ratio of 0 digs nothing, and an infinite one all that can be dug."""
        if ratio not in self._pits:
            next_lower = max(other for other in self._pits if other < ratio)
            next_higher = min(other for other in self._pits if other > ratio)
            gains = ratio * self._chances * self._site.data_shares - self._digging_costs

            # The cut digs a cell only with all those above it, so the air is put into the pit, and taken out after.
            air = self._site.air
            inner_pit = self._pits[next_lower] | air
            outer_pit = self._pits[next_higher] | air
            self._pits[ratio] = best_pit(gains, self._walls, inner_pit, outer_pit, feedback) & ~air
        feedback.progress(1)
        return self._pits[ratio]

    def pits(self, ratios: Sequence[float], feedback: Feedback) -> list[np.ndarray]:
        """Return the best pit at each of the rising `ratios`. The middle one is found first, as it bounds the rest."""
        if not ratios:
            return []
        count = len(ratios)
        middle = count // 2
        middle_pit = self.pit(ratios[middle], feedback.part(0, 1 / count))
        smaller_pits = self.pits(ratios[:middle], feedback.part(1 / count, (1 + middle) / count))
        larger_pits = self.pits(ratios[middle + 1 :], feedback.part((1 + middle) / count, 1))
        return [*smaller_pits, middle_pit, *larger_pits]
