"""Whether a figure has settled, with so many realizations."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

FEWEST = 20
# Two standard errors may be so much: of P10 and P90, as a share of the range between them; and of a probability.
# A hundred realizations of a normal figure mostly meet both.
ALLOWED_SHARE, ALLOWED_CHANCE = 0.2, 0.1
_RESAMPLES = 400


@dataclass(frozen=True)
class Settling:
    """Two standard errors of the `mean`, of the less certain of P10 and P90, and of any `chance`."""

    count: int
    mean: float
    ends: float
    width: float
    chance: float | None

    @classmethod
    def of(cls, values: np.ndarray, chance: float | None) -> Settling:
        """`chance` is a probability that was counted from the same realizations."""
        count = len(values)
        resamples = np.random.default_rng(0).choice(values, (_RESAMPLES, count))
        ends = 2 * float(np.percentile(resamples, [10, 90], axis=1).std(axis=1).max())
        if (
            chance is not None
        ):  # with two more of each kind, so that none in few is no certainty (Agresti and Coull, 1998)
            share = (chance * count + 2) / (count + 4)
            chance = 2 * math.sqrt(share * (1 - share) / (count + 4))
        width = float(np.ptp(np.percentile(values, [10, 90]))) or float(np.ptp(values))
        return cls(count, 2 * float(values.std()) / math.sqrt(max(count - 1, 1)), ends, width, chance)

    @property
    def needed(self) -> int:
        """About how many realizations would settle it."""
        excess = max(self.ends / (ALLOWED_SHARE * self.width) if self.width else 0, (self.chance or 0) / ALLOWED_CHANCE)
        return max(math.ceil(self.count * excess**2), FEWEST)

    @property
    def settled(self) -> bool:
        return self.count >= self.needed
