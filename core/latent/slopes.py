"""The posterior of a warp's log slopes s, by Laplace's approximation.

With slopes a = exp(s), -2 log(posterior) is a'Ga - 2b'a - 2n's + Σ(s[k+1] - s[k])² / τ², where n counts
the samples in each segment. The last term prefers a warp that is straight on its scale. A `Belief` adds a normal
prior for s itself.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv

_ITERATIONS, _CONVERGED = 60, 1e-9


class Belief(NamedTuple):
    """A normal prior for the mean of the log slopes, and one twice as wide for each slope's departure from that.

    With a `precision` of zero it says nothing.
    """

    centre: float = 0.0
    precision: float = 0.0


NO_BELIEF = Belief()


@dataclass(frozen=True, eq=False)
class Slopes:
    """The `mode`, the Cholesky factor of the precision there (`upper`), and -2 log(evidence), the `deviance`."""

    mode: np.ndarray
    upper: np.ndarray
    deviance: float

    @cached_property
    def root(self) -> np.ndarray:
        """Times standard normal deviates, it gives a draw's departure from the mode."""
        return np.linalg.inv(np.triu(self.upper)) if len(self.mode) else self.upper


@lru_cache(maxsize=64)
def _roughness(count: int) -> np.ndarray:
    steps = np.diff(np.eye(count), axis=0)
    return steps.T @ steps


@lru_cache(maxsize=64)
def _shape_of_belief(count: int) -> np.ndarray:
    mean = np.full((count, count), 1 / count)
    return mean / count + (np.eye(count) - mean) / 4


def fit_slopes(
    gram: np.ndarray,
    linear: np.ndarray,
    counts: np.ndarray,
    freedom: float,
    start: np.ndarray,
    belief: Belief = NO_BELIEF,
) -> Slopes:
    """By Newton's method from `start`, for G = `gram`, b = `linear`, n = `counts` and τ = `freedom`."""
    prior = _roughness(len(start)) / freedom**2 + belief.precision * _shape_of_belief(len(start))

    def cost(logs: np.ndarray, slopes: np.ndarray) -> float:
        departures = logs - belief.centre
        return float(slopes @ (gram @ slopes - 2 * linear) + departures @ prior @ departures - 2 * logs @ counts)

    # Without a belief, the best common factor of all slopes has a closed form.
    slopes = np.exp(start)
    square, pull = slopes @ gram @ slopes, linear @ slopes
    logs = start + math.log((pull + math.sqrt(pull**2 + 4 * square * counts.sum())) / (2 * square) or 1.0)
    logs = min((logs, start), key=lambda logs: cost(logs, np.exp(logs)))
    slopes = np.exp(logs)
    current = cost(logs, slopes)
    for _ in range(_ITERATIONS):
        push = slopes * (gram @ slopes - linear)
        gradient = push - counts + prior @ (logs - belief.centre)
        hessian = gram * slopes * slopes[:, None] + prior
        hessian.flat[:: len(logs) + 1] += np.maximum(push, 1e-9)  # the floor keeps it positive definite
        upper, step, _ = dposv(hessian, gradient)
        if gradient @ step < _CONVERGED:
            break
        step /= max(np.abs(step).max() / 2, 1)
        for _ in range(30):
            trial_slopes = np.exp(logs - step)
            if (trial := cost(logs - step, trial_slopes)) <= current:
                break
            step /= 2
        logs, slopes, current = logs - step, trial_slopes, trial
    spread = 2 * np.log(np.diag(upper)).sum() + 2 * (len(logs) - 1) * math.log(freedom)
    return Slopes(logs, upper, current + float(spread))
