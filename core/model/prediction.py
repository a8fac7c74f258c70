"""The distribution of a variable at each of some places, in the data's units."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable, Protocol

import numpy as np

from ..base.parallel import slices
from ..transform import moments
from ..transform.distribution import Transform

_PLACES_AT_ONCE = 4096


class Prediction(Protocol):
    """The last axis of each result runs through the places. NaN marks a place that the model says nothing of."""

    def moments(self) -> np.ndarray:
        """The mean and the standard deviation: `(2, places)`."""

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray: ...

    def exceedance(self, threshold: float) -> np.ndarray: ...


@dataclass(frozen=True, eq=False)
class Gaussian:
    """Scores with a `mean` and a `std`, transformed back."""

    transform: Transform
    mean: np.ndarray
    std: np.ndarray

    def moments(self) -> np.ndarray:
        return np.array(moments.mean_and_std(self.transform, self.mean, self.std))

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        return moments.quantiles(self.transform, self.mean, self.std, probabilities)

    def exceedance(self, threshold: float) -> np.ndarray:
        return moments.exceedance(self.transform, self.mean, self.std, threshold)


@dataclass(frozen=True, eq=False)
class Known:
    """Values without uncertainty."""

    values: np.ndarray

    def moments(self) -> np.ndarray:
        return np.array([self.values, np.zeros(len(self.values))])

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        return np.tile(self.values, (len(probabilities), 1))

    def exceedance(self, threshold: float) -> np.ndarray:
        return (self.values > threshold).astype(float)


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Equally likely values `(members, places)`, which `members` gives for a slice of the `size` places."""

    size: int
    members: Callable[[slice], np.ndarray]

    def _each(self, statistic: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        return np.concatenate([statistic(self.members(part)) for part in slices(self.size, _PLACES_AT_ONCE)], axis=-1)

    def moments(self) -> np.ndarray:
        return self._each(lambda values: np.array([values.mean(axis=0, dtype=float), values.std(axis=0, dtype=float)]))

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        return self._each(lambda values: np.quantile(values, probabilities, axis=0))

    def exceedance(self, threshold: float) -> np.ndarray:
        return self._each(lambda values: np.mean(values > np.float32(threshold), axis=0))


@dataclass(frozen=True, eq=False)
class Pieced:
    """`size` places, some of which each piece predicts. A later piece overrides an earlier one."""

    size: int
    pieces: Sequence[tuple[np.ndarray, Prediction]]

    def _each(self, shape: tuple[int, ...], statistic: Callable[[Prediction], np.ndarray]) -> np.ndarray:
        result = np.full((*shape, self.size), np.nan)
        for places, piece in self.pieces:
            if len(places):
                result[..., places] = statistic(piece)
        return result

    def moments(self) -> np.ndarray:
        return self._each((2,), lambda piece: piece.moments())

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        return self._each((len(probabilities),), lambda piece: piece.quantiles(probabilities))

    def exceedance(self, threshold: float) -> np.ndarray:
        return self._each((), lambda piece: piece.exceedance(threshold))
