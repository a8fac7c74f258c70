"""The distribution of a variable at each of some places, in the data's units.

Maps and validations ask for means, quantiles and chances of exceeding a limit, whatever the model. Models know their
distributions in different forms, so each form here answers those three questions. `Gaussian`, `Known`, `Ensemble` and
`Mixture` stand alone, and `Pieced` and `Blend` put others together. *Scores* are the transformed values, which are
Gaussian. The functions of the module `moments` take such scores, and answer in the data's units.
"""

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

_PLACES_AT_ONCE = 4096  # a judgement; with 1,024 members in Float32, they take 16 MB
_QUANTILES_PER_PIECE = 200  # that stand for each piece of a blend; a judgement, which resolves half a percent
_DEVIATES = 16  # that stand for the scores under each transform of a mixture; a judgement
_DEVIATE_STEP = 0.6  # between those, for the moments; they then reach 4.8 standard deviations to each side
_ALMOST_ONE = 1 - 1e-9  # what chances that add up to 1 reach, in spite of rounding


class Prediction(Protocol):
    """A distribution at each of some places.

    The last axis of each result runs through the places. NaN marks a place that the model says nothing of.
    """

    def moments(self) -> np.ndarray:
        """Return the mean and the standard deviation: `(2, places)`."""

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        """Return the quantiles `(probabilities, places)` at `probabilities` between 0 and 1."""

    def exceedance(self, threshold: float) -> np.ndarray:
        """Return the probability `(places,)` that the value lies above `threshold`."""


@dataclass(frozen=True, eq=False)
class Gaussian:
    """A `Prediction` from Gaussian scores with a `mean` and a `std` at each place, and one `transform` back."""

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
    """A `Prediction` without uncertainty: one of the `values` at each place."""

    values: np.ndarray

    def moments(self) -> np.ndarray:
        return np.array([self.values, np.zeros(len(self.values))])

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        return np.tile(self.values, (len(probabilities), 1))

    def exceedance(self, threshold: float) -> np.ndarray:
        return (self.values > threshold).astype(float)


@dataclass(frozen=True, eq=False)
class Ensemble:
    """A `Prediction` from equally likely values, the members, which are made for a few places at a time.

    Attributes
    ----------
    size
        The number of places.
    members
        Returns the Float32 values `(members, places)` at a slice of the places.
    """

    size: int
    members: Callable[[slice], np.ndarray]

    def _at_all_places(self, statistic: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """Apply `statistic` to the members of each slice of the places, and join the results along their last axis."""
        results = [statistic(self.members(chunk)) for chunk in slices(self.size, _PLACES_AT_ONCE)]
        return np.concatenate(results, axis=-1)

    def moments(self) -> np.ndarray:
        def mean_and_std(values: np.ndarray) -> np.ndarray:
            return np.array([values.mean(axis=0, dtype=float), values.std(axis=0, dtype=float)])

        return self._at_all_places(mean_and_std)

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        return self._at_all_places(lambda values: percentiles(values, 100 * probabilities))

    def exceedance(self, threshold: float) -> np.ndarray:
        return self._at_all_places(lambda values: np.mean(values > np.float32(threshold), axis=0))


@dataclass(frozen=True, eq=False)
class Mixture:
    """A `Prediction` whose transform is uncertain: an equal mixture of Gaussian scores, each transformed back.

    Attributes
    ----------
    transforms
        The equally likely transforms.
    means
        `(transforms, places)`, the mean score under each.
    std
        `(places,)`, the standard deviation of the scores, which is the same under all.
    """

    transforms: Sequence[Transform]
    means: np.ndarray
    std: np.ndarray

    def _values_at(self, chunk: slice, deviates: np.ndarray) -> np.ndarray:
        """Return the values `(transforms * n, places)` of the scores mean + deviate * std, at a `chunk` of the places.

        Each transform has its own row of the standard normal `deviates` `(transforms, n)`.
        """
        values = deviates[:, :, None].astype(np.float32) * self.std[chunk].astype(np.float32)
        values += self.means[:, None, chunk]
        for transform, scores in zip(self.transforms, values):
            transform.backward(scores)  # in place
        return values.reshape(deviates.size, -1)

    def _step_offsets(self) -> np.ndarray:
        """Return the share of a step `(transforms, 1)` by which each transform's deviates are shifted.

        The shares are evenly spread but in no order, so that the errors of so few deviates cancel between transforms.
        """
        count = len(self.transforms)
        return (np.random.default_rng(0).permutation(count)[:, None] + 0.5) / count

    def moments(self) -> np.ndarray:
        """Integrate the mean and the standard deviation by the trapezoidal rule, on deviates far into the tails."""
        deviates = (np.arange(-_DEVIATES // 2, _DEVIATES // 2) + self._step_offsets()) * _DEVIATE_STEP
        weights = np.exp(-(deviates.ravel() ** 2) / 2)
        chunk_moments = []
        for chunk in slices(len(self.std), _PLACES_AT_ONCE // 4):  # fewer, since they are held in Float64 too
            values = self._values_at(chunk, deviates).astype(float)
            mean = np.einsum("i,ij->j", weights, values) / weights.sum()
            values -= mean
            variance = np.einsum("i,ij,ij->j", weights, values, values) / weights.sum()
            chunk_moments.append([mean, np.sqrt(variance)])
        return np.concatenate(chunk_moments, axis=1)

    def members(self, chunk: slice) -> np.ndarray:
        """Return equally likely values `(members, places)` at a `chunk` of places: each transform's even quantiles."""
        probabilities = (np.arange(_DEVIATES) + self._step_offsets()) / _DEVIATES
        return self._values_at(chunk, ndtri(probabilities))

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        return Ensemble(len(self.std), self.members).quantiles(probabilities)

    def exceedance(self, threshold: float) -> np.ndarray:
        """Average the exact probabilities, under each transform, that the value lies above `threshold`."""
        total = np.zeros(len(self.std))
        for transform, mean in zip(self.transforms, self.means):
            total += moments.exceedance(transform, mean, self.std, threshold)
        return total / len(self.transforms)


def with_measurement_errors(truth: Mixture | Ensemble, targets: Observations) -> Ensemble:
    """Return the distribution of what would be measured at the `targets`, given that of the true values there.

    Each member of `truth` gets one error, of the size that its target states. The errors are evenly spaced normal
    quantiles in a fixed random order.
    """

    def readings_at(chunk: slice) -> np.ndarray:
        true_values = truth.members(chunk)
        count = len(true_values)
        deviates = np.random.default_rng(1).permutation(ndtri((np.arange(count) + 0.5) / count))
        # `misread` gives each target's reading of each true value, as `(targets, members)`.
        return targets.take(chunk).misread(true_values.T, deviates).T.astype(np.float32)

    return Ensemble(len(targets), readings_at)


@dataclass(frozen=True, eq=False)
class Pieced:
    """A `Prediction` put together from others, each of which covers some of the places.

    Attributes
    ----------
    size
        The number of places.
    pieces
        The positions, among those, that each piece covers, and its prediction at them. A later piece overrides an
        earlier one, and a place that no piece covers is NaN.
    """

    size: int
    pieces: Sequence[tuple[np.ndarray, Prediction]]

    def _assemble(self, leading_shape: tuple[int, ...], statistic: Callable[[Prediction], np.ndarray]) -> np.ndarray:
        """Put each piece's `statistic` at its places, in an array `(*leading_shape, size)`."""
        result = np.full((*leading_shape, self.size), np.nan)
        for places, piece in self.pieces:
            if len(places):
                result[..., places] = statistic(piece)
        return result

    def moments(self) -> np.ndarray:
        return self._assemble((2,), lambda piece: piece.moments())

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        return self._assemble((len(probabilities),), lambda piece: piece.quantiles(probabilities))

    def exceedance(self, threshold: float) -> np.ndarray:
        return self._assemble((), lambda piece: piece.exceedance(threshold))


@dataclass(frozen=True, eq=False)
class Blend:
    """A `Prediction` in which each place follows one of several others by chance, as under uncertain rock types.

    Attributes
    ----------
    size
        The number of places.
    pieces
        The positions, among those, that each piece covers, and its prediction at them.
    chances
        For each piece, its probability at each place that it covers. A place whose chances add up to less than 1 is
        NaN, just as a gap in any realization leaves their statistics without a value.
    """

    size: int
    pieces: Sequence[tuple[np.ndarray, Prediction]]
    chances: Sequence[np.ndarray]

    def _average(self, row_count: int, statistic: Callable[[Prediction], np.ndarray]) -> np.ndarray:
        """Average the pieces' `statistic` at each place, weighted by their chances: `(row_count, size)`."""
        sums = np.zeros((row_count, self.size))
        total_chances = np.zeros(self.size)
        for (places, piece), chances in zip(self.pieces, self.chances):
            sums[:, places] += chances * statistic(piece)
            total_chances[places] += chances
        return sums / np.where(total_chances > _ALMOST_ONE, total_chances, np.nan)

    def moments(self) -> np.ndarray:
        mean, mean_square = self._average(2, _mean_and_mean_square)
        return np.array([mean, np.sqrt(np.maximum(mean_square - mean**2, 0))])

    def exceedance(self, threshold: float) -> np.ndarray:
        return self._average(1, lambda piece: piece.exceedance(threshold))[0]

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        """Pool evenly spaced quantiles of all pieces, each weighted by its piece's chance, and read the pool's own."""
        piece_count = len(self.pieces)
        require_memory(4 * _QUANTILES_PER_PIECE * piece_count * self.size, tr("Use a larger CELL_SIZE, or simulate."))
        even_probabilities = (np.arange(_QUANTILES_PER_PIECE) + 0.5) / _QUANTILES_PER_PIECE

        # Where a piece does not cover a place, its values have no weight and sort last.
        values = np.full((piece_count, _QUANTILES_PER_PIECE, self.size), np.inf, dtype=np.float32)
        weights = np.zeros((piece_count, self.size))
        for number, ((places, piece), chances) in enumerate(zip(self.pieces, self.chances)):
            values[number][:, places] = piece.quantiles(even_probabilities)
            weights[number, places] = chances / _QUANTILES_PER_PIECE

        result = np.empty((len(probabilities), self.size))
        for chunk in slices(self.size, _PLACES_AT_ONCE):
            pooled = values[..., chunk].reshape(-1, chunk.stop - chunk.start)
            order = np.argsort(pooled, axis=0)
            columns = np.arange(pooled.shape[1])
            cumulative_weights = np.cumsum(weights[:, chunk][order // _QUANTILES_PER_PIECE, columns], axis=0)
            for row, probability in zip(result, np.minimum(probabilities, _ALMOST_ONE)):
                ranks = np.argmax(cumulative_weights >= probability, axis=0)
                row[chunk] = pooled[order[ranks, columns], columns]
        return np.where(weights.sum(axis=0) * _QUANTILES_PER_PIECE > _ALMOST_ONE, result, np.nan)


def _mean_and_mean_square(prediction: Prediction) -> np.ndarray:
    """Return the two moments `(2, places)` that, unlike the standard deviation, can be averaged over a mixture."""
    mean, std = prediction.moments()
    return np.array([mean, mean**2 + std**2])
