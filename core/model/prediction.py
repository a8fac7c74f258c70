"""The distribution of a variable at each of some places, in the data's units."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable, Protocol

import numpy as np
from scipy.special import ndtri

from ..base.language import tr
from ..base.memory import require_memory
from ..base.parallel import slices
from ..observations.observations import Observations
from ..raster.statistics import percentiles
from ..transform import moments
from ..transform.protocol import Transform

_PLACES_AT_ONCE = 4096
_BLENDED = 200  # quantiles of each piece of a blend
_STEPS, _STEP = 16, 0.6  # of the deviates under each transform of a mixture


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
        return self._each(lambda values: percentiles(values, 100 * probabilities))

    def exceedance(self, threshold: float) -> np.ndarray:
        return self._each(lambda values: np.mean(values > np.float32(threshold), axis=0))


@dataclass(frozen=True, eq=False)
class Mixture:
    """Equally likely `transforms`, under each of which scores have their `means` `(transforms, places)` and `std`."""

    transforms: Sequence[Transform]
    means: np.ndarray
    std: np.ndarray

    def _values(self, part: slice, deviates: np.ndarray) -> np.ndarray:
        """At each transform's own `deviates` `(transforms, n)`: `(transforms * n, places)`."""
        values = deviates[:, :, None].astype(np.float32) * self.std[part].astype(np.float32)
        values += self.means[:, None, part]
        for transform, scores in zip(self.transforms, values):
            transform.backward(scores)
        return values.reshape(deviates.size, -1)

    def _offsets(self) -> np.ndarray:
        """A share of a step for each transform, evenly spread but in no order, so that their errors cancel."""
        count = len(self.transforms)
        return (np.random.default_rng(0).permutation(count)[:, None] + 0.5) / count

    def moments(self) -> np.ndarray:
        """By the trapezoidal rule, on deviates that reach far into the tails."""
        deviates = (np.arange(-_STEPS // 2, _STEPS // 2) + self._offsets()) * _STEP
        weights = np.exp(-(deviates.ravel() ** 2) / 2)
        found = []
        for part in slices(len(self.std), _PLACES_AT_ONCE // 4):
            values = self._values(part, deviates).astype(float)
            mean = np.einsum("i,ij->j", weights, values) / weights.sum()
            values -= mean
            found.append([mean, np.sqrt(np.einsum("i,ij,ij->j", weights, values, values) / weights.sum())])
        return np.concatenate(found, axis=1)

    def members(self, part: slice) -> np.ndarray:
        """Equally likely values `(members, places)`."""
        return self._values(part, ndtri((np.arange(_STEPS) + self._offsets()) / _STEPS))

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        return Ensemble(len(self.std), self.members).quantiles(probabilities)

    def exceedance(self, threshold: float) -> np.ndarray:
        chances = (moments.exceedance(one, mean, self.std, threshold) for one, mean in zip(self.transforms, self.means))
        return sum(chances, np.zeros(len(self.std))) / len(self.transforms)


def misread(true: Mixture | Ensemble, targets: Observations) -> Ensemble:
    """The readings that the errors of the `targets` would make of the `true` values there."""

    def members(part: slice) -> np.ndarray:
        values = true.members(part)
        deviates = np.random.default_rng(1).permutation(ndtri((np.arange(len(values)) + 0.5) / len(values)))
        return targets.take(part).misread(values.T, deviates).T.astype(np.float32)

    return Ensemble(len(targets), members)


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


@dataclass(frozen=True, eq=False)
class Blend:
    """`size` places, each of which follows the pieces that predict it, with their `chances`."""

    size: int
    pieces: Sequence[tuple[np.ndarray, Prediction]]
    chances: Sequence[np.ndarray]

    def _expected(self, count: int, statistic: Callable[[Prediction], np.ndarray]) -> np.ndarray:
        sums, total = np.zeros((count, self.size)), np.zeros(self.size)
        for (places, piece), chances in zip(self.pieces, self.chances):
            sums[:, places] += chances * statistic(piece)
            total[places] += chances
        return sums / np.where(total > 1 - 1e-9, total, np.nan)  # as in realizations, a gap in any leaves no value

    def moments(self) -> np.ndarray:
        mean, square = self._expected(2, lambda piece: _raw(*piece.moments()))
        return np.array([mean, np.sqrt(np.maximum(square - mean**2, 0))])

    def exceedance(self, threshold: float) -> np.ndarray:
        return self._expected(1, lambda piece: piece.exceedance(threshold))[0]

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        """From evenly spaced quantiles of each piece, weighted by its chance."""
        require_memory(4 * _BLENDED * len(self.pieces) * self.size, tr("Use a larger CELL_SIZE, or simulate."))
        values = np.full((len(self.pieces), _BLENDED, self.size), np.inf, dtype=np.float32)
        weights, result = np.zeros((len(self.pieces), self.size)), np.empty((len(probabilities), self.size))
        for number, ((places, piece), chances) in enumerate(zip(self.pieces, self.chances)):
            values[number][:, places] = piece.quantiles((np.arange(_BLENDED) + 0.5) / _BLENDED)
            weights[number, places] = chances / _BLENDED
        for part in slices(self.size, _PLACES_AT_ONCE):
            own = values[..., part].reshape(-1, part.stop - part.start)
            order, places = np.argsort(own, axis=0), np.arange(own.shape[1])
            below = np.cumsum(weights[:, part][order // _BLENDED, places], axis=0)
            for row, probability in zip(result, np.minimum(probabilities, 1 - 1e-9)):
                row[part] = own[order[np.argmax(below >= probability, axis=0), places], places]
        return np.where(weights.sum(axis=0) * _BLENDED > 1 - 1e-9, result, np.nan)


def _raw(mean: np.ndarray, std: np.ndarray) -> np.ndarray:
    return np.array([mean, mean**2 + std**2])
