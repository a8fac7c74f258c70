"""The posterior of a warp's log slopes s, by Laplace's approximation.

With slopes a = exp(s), -2 log(posterior) is a'Ga - 2b'a - 2n's + Σ(s[k+1] - s[k])² / τ², where n counts
the samples in each segment. The last term prefers a warp that is straight on its scale.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg.lapack import dposv

_ITERATIONS, _CONVERGED = 60, 1e-9


@dataclass(frozen=True, eq=False)
class Slopes:
    """The `mode`, the Cholesky factor of the precision there (`upper`), and -2 log(evidence), the `deviance`."""

    mode: np.ndarray
    upper: np.ndarray
    deviance: float

    @property
    def root(self) -> np.ndarray:
        """Times standard normal deviates, it gives a draw's departure from the mode."""
        return np.linalg.inv(np.triu(self.upper)) if len(self.mode) else self.upper


@lru_cache(maxsize=64)
def _roughness(count: int) -> np.ndarray:
    steps = np.diff(np.eye(count), axis=0)
    return steps.T @ steps


def fit_slopes(gram: np.ndarray, linear: np.ndarray, counts: np.ndarray, freedom: float, start: np.ndarray) -> Slopes:
    """By Newton's method from `start`, for G = `gram`, b = `linear`, n = `counts` and τ = `freedom`."""
    prior, slopes = _roughness(len(start)) / freedom**2, np.exp(start)

    def cost(logs: np.ndarray, slopes: np.ndarray) -> float:
        return float(slopes @ (gram @ slopes - 2 * linear) + logs @ (prior @ logs - 2 * counts))

    # The best common factor of all slopes has a closed form.
    square, pull = slopes @ gram @ slopes, linear @ slopes
    logs = start + math.log((pull + math.sqrt(pull**2 + 4 * square * counts.sum())) / (2 * square))
    slopes = np.exp(logs)
    current = cost(logs, slopes)
    for _ in range(_ITERATIONS):
        push = slopes * (gram @ slopes - linear)
        gradient, hessian = push - counts + prior @ logs, gram * slopes * slopes[:, None] + prior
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
