"""The values of a Gaussian field at samples that only say in which interval they lie.

A smooth field moves very slowly under a Gibbs sampler, so each realization starts close to its target. Expectation
propagation (Minka, 2001) gives a Gaussian approximation. The samples are drawn from it in turn, each with its true
interval in place of its approximate one, and Gibbs sweeps then remove what error is left.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import ndtr

from ...base.blas import product
from ...base.feedback import Feedback
from ...base.linear import cholesky
from ...base.normal import truncated_moments, truncated_quantiles
from ...latent.gibbs import Gibbs
from ...variogram.covariance import Covariance
from ...variogram.likelihood import Factor, sample_factor, sample_order
from ...variogram.model import Variogram
from .fitting import Intervals

APPROXIMATED = 1000  # samples; any more start from their neighbours among those
_ROUNDS, _DAMPING, _SETTLED = 40, 0.6, 0.02
_SWEEPS, _SWEEPS_OF_MANY, _REFLECTION = 6, 30, 0.8
_DENSE_SAMPLES = 40


@dataclass(frozen=True, eq=False)
class Approximation:
    """A Gaussian's `mean` and Cholesky `root`, in which each interval acts as a measurement with a `precision`.

    `pull` is that times the measured value. `left_out` has each sample's mean and variance without its own interval.
    """

    mean: np.ndarray
    root: np.ndarray
    precision: np.ndarray
    pull: np.ndarray
    left_out: np.ndarray

    @classmethod
    def of(cls, prior: np.ndarray, low: np.ndarray, high: np.ndarray, feedback: Feedback) -> Approximation:
        precision, pull, mean = np.zeros((3, len(low)))
        variance = np.diag(prior)
        for _ in range(_ROUNDS):
            feedback.check()
            open_variance = 1 / np.maximum(1 / variance - precision, 1 / np.diag(prior))
            open_mean = open_variance * (mean / variance - pull)
            wanted_mean, wanted_variance = truncated_moments(open_mean, np.sqrt(open_variance), low, high)
            precision += _DAMPING * (np.maximum(1 / wanted_variance - 1 / open_variance, 0) - precision)
            pull += _DAMPING * (wanted_mean / wanted_variance - open_mean / open_variance - pull)
            weights = np.sqrt(precision)
            lower = cholesky(np.eye(len(low)) + weights[:, None] * prior * weights)
            explained = solve_triangular(lower, weights[:, None] * prior, lower=True, check_finite=False)
            variance = np.maximum(np.diag(prior) - np.einsum("ij,ij->j", explained, explained), 1e-12)
            before, column = mean, pull[:, None]
            mean = (product(prior, column) - product(explained.T, product(explained, column)))[:, 0]
            if np.max(np.abs(mean - before) / np.sqrt(variance)) < _SETTLED:
                break
        covariance = prior - product(explained.T, explained)
        return cls(mean, cholesky(covariance), precision, pull, np.array([open_mean, open_variance]))

    def draw(self, low: np.ndarray, high: np.ndarray, uniform: np.ndarray) -> np.ndarray:
        """`(samples, realizations)`, each within its interval."""
        values, whitened, pivots = np.empty(uniform.shape), np.empty(uniform.shape), np.diag(self.root)
        variances = 1 / np.maximum(1 / pivots**2 - self.precision, 0.01 / pivots**2)
        for row, (pivot, variance) in enumerate(zip(pivots.tolist(), variances.tolist())):
            mean = self.mean[row] + np.einsum("i,ij->j", self.root[row, :row], whitened[:row])
            own = variance * (mean / pivot**2 - self.pull[row])  # without this sample's approximate interval
            values[row] = truncated_quantiles(own, variance**0.5, low[row], high[row], uniform[row])
            whitened[row] = (values[row] - mean) / pivot
        return values


@dataclass(frozen=True, eq=False)
class Latent:
    """A field plus `design` `(samples, columns)` times standard normal coefficients lies within `intervals`.

    The samples `first` are drawn from the `approximation`, and then each of the `turns` from earlier ones.
    """

    intervals: Intervals
    design: np.ndarray
    first: np.ndarray
    approximation: Approximation
    turns: tuple[np.ndarray, ...]
    factor: Factor
    gibbs: Gibbs

    @classmethod
    def of(
        cls, intervals: Intervals, design: np.ndarray, model: Variogram, threads: int | None, feedback: Feedback
    ) -> Latent:
        places, count = intervals.coordinates, len(intervals.low)
        first = sample_order(count)[:APPROXIMATED]
        prior = Covariance.of(model, places.shape[1]).among(places[first], model.nugget)
        prior += product(design[first], design[first].T)
        approximation = Approximation.of(prior, intervals.low[first], intervals.high[first], feedback)
        factor = sample_factor(model, places, np.zeros(count), None, _DENSE_SAMPLES, threads)
        return cls(
            intervals, design, first, approximation, _turns(factor, first), factor, Gibbs.of(factor, np.arange(count))
        )

    def draw(self, deviates: Callable[[int, int], np.ndarray], feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
        """The field `(samples, realizations)` and the coefficients `(columns, realizations)`.

        `deviates(turn, rows)` gives independent standard normal ones for each turn.
        """
        (count, columns), low, high = self.design.shape, self.intervals.low[:, None], self.intervals.high[:, None]
        uniform = ndtr(deviates(0, count).astype(float))
        total = np.zeros(uniform.shape)
        total[self.first] = self.approximation.draw(low[self.first], high[self.first], uniform[self.first])
        for rows in self.turns:  # the others are still zero, so a row of the factor gives minus the kriged value
            std = self.factor.deviations[rows, None]
            total[rows] = truncated_quantiles(
                -std * (self.factor.sparse[rows] @ total), std, low[rows], high[rows], uniform[rows]
            )
        whitened = self.factor.whiten(self.design)
        spread = np.linalg.inv(product(whitened.T, whitened) + np.eye(columns))
        estimator, root = product(spread, self.factor.unwhiten(whitened).T), np.linalg.cholesky(spread)
        for sweep in range(1, 1 + (_SWEEPS_OF_MANY if self.turns else _SWEEPS)):
            feedback.check()
            drawn = deviates(sweep, columns + count).astype(float)
            coefficients = product(estimator, total) + root @ drawn[:columns]
            trend = product(self.design, coefficients)
            field = total - trend
            self.gibbs.sweep(field, low - trend, high - trend, drawn[columns:], _REFLECTION)
            total = field + trend
        return field, coefficients


def _turns(factor: Factor, first: np.ndarray) -> tuple[np.ndarray, ...]:
    """The other samples, in sets whose neighbours all come in earlier ones."""
    done, turns = np.zeros(len(factor.deviations), dtype=bool), []
    done[first] = True
    waiting = np.flatnonzero(~done)
    while len(waiting):
        ready = (abs(factor.sparse[waiting]) > 0).astype(np.int32) @ ~done == 1  # each row holds its own sample
        turns.append(waiting[ready])
        done[turns[-1]], waiting = True, waiting[~ready]
    return tuple(turns)
