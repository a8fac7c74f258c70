"""The posterior of a transform's slopes, by Laplace's approximation.

The transform is piecewise linear, with a slope a[k] = exp(s[k]) in each segment k. The samples' scores are linear in a,
and Gaussian. So, up to a constant, -2 ln(posterior) of the log slopes s is the *cost*

    a'Ga - 2b'a - 2n's + Σ (s[k+1] - s[k])² / τ².

- a'Ga - 2b'a is the part of the scores' squared Mahalanobis distance from their mean that depends on the slopes.
- n[k] counts the samples in segment k, and -2n's is the Jacobian. Without it, the flattest transform would fit best.
- The last term is the prior, a random walk whose steps have the standard deviation τ. It prefers a straight transform.

A `SlopePrior` adds a normal prior for s itself. Laplace's approximation takes the posterior to be normal about the
least cost, with half of the cost's second derivatives as its precision H.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv

# The limits of Newton's method, which are all judgements.
_MOST_ITERATIONS = 60
_CONVERGED = 1e-9  # the fall in cost that the next step promises, below which it is not taken
_LONGEST_STEP = 2  # in any log slope
_MOST_HALVINGS = 30  # of a step that does not lower the cost


class SlopePrior(NamedTuple):
    """A normal prior for the mean of the log slopes, with this `centre` and `precision` (1 / variance).

    Each log slope's departure from that mean gets a prior that is twice as wide. A precision of zero says nothing.
    """

    centre: float = 0.0
    precision: float = 0.0


FLAT_PRIOR = SlopePrior()


@dataclass(frozen=True, eq=False)
class Slopes:
    """The normal approximation of the posterior of the log slopes.

    Attributes
    ----------
    mode
        The likeliest log slopes, `(segments,)`.
    precision_factor
        Its upper triangle is the Cholesky factor U of the precision, H = U'U. The rest is not used.
    deviance
        -2 ln(marginal likelihood), with the slopes integrated out, up to a constant.
    """

    mode: np.ndarray
    precision_factor: np.ndarray
    deviance: float

    @cached_property
    def root(self) -> np.ndarray:
        """U⁻¹, a root of the covariance. Times standard normal deviates, it gives a draw's departure from the mode."""
        if not len(self.mode):
            return self.precision_factor
        return np.linalg.inv(np.triu(self.precision_factor))


@lru_cache(maxsize=64)
def _random_walk_matrix(count: int) -> np.ndarray:
    """Return the matrix R for which s'Rs = Σ (s[k+1] - s[k])², for `count` log slopes s."""
    differences = np.diff(np.eye(count), axis=0)
    return differences.T @ differences


@lru_cache(maxsize=64)
def _slope_prior_matrix(count: int) -> np.ndarray:
    """Return the matrix B for which x'Bx = mean(x)² + Σ (x[k] - mean(x))² / 4, for `count` numbers x."""
    averaging = np.full((count, count), 1 / count)
    return averaging / count + (np.eye(count) - averaging) / 4


def fit_slopes(
    quadratic: np.ndarray,
    linear: np.ndarray,
    counts: np.ndarray,
    step_std: float,
    first_log_slopes: np.ndarray,
    slope_prior: SlopePrior = FLAT_PRIOR,
) -> Slopes:
    """Return the posterior of the log slopes, whose mode Newton's method finds from `first_log_slopes`.

    In the module's cost, G is `quadratic`, b is `linear`, n is `counts` and τ is `step_std`. For K slopes, the deviance
    is the least cost + ln det H + 2 (K - 1) ln τ, whose last term normalizes the random walk.
    """
    count = len(first_log_slopes)
    prior_precision = _random_walk_matrix(count) / step_std**2 + slope_prior.precision * _slope_prior_matrix(count)

    def cost_at(log_slopes: np.ndarray, slopes: np.ndarray) -> float:
        """Return the cost of `log_slopes`, whose exponentials `slopes` the caller has at hand."""
        misfit = slopes @ (quadratic @ slopes - 2 * linear)
        departures = log_slopes - slope_prior.centre
        penalty = departures @ prior_precision @ departures
        return float(misfit + penalty - 2 * log_slopes @ counts)

    # The best common factor ignores the slope prior, so under one the given start may be better.
    rescaled = first_log_slopes + math.log(_best_common_factor(np.exp(first_log_slopes), quadratic, linear, counts))
    log_slopes = min(rescaled, first_log_slopes, key=lambda start: cost_at(start, np.exp(start)))
    slopes = np.exp(log_slopes)
    cost = cost_at(log_slopes, slopes)

    for _ in range(_MOST_ITERATIONS):
        # These are half of the cost's first and second derivatives by the log slopes.
        misfit_gradient = slopes * (quadratic @ slopes - linear)
        gradient = misfit_gradient - counts + prior_precision @ (log_slopes - slope_prior.centre)
        hessian = quadratic * slopes * slopes[:, None] + prior_precision
        hessian.flat[:: count + 1] += np.maximum(misfit_gradient, 1e-9)  # on the diagonal, kept positive definite
        precision_factor, step, _ = dposv(hessian, gradient)
        if gradient @ step < _CONVERGED:
            break

        step /= max(np.abs(step).max() / _LONGEST_STEP, 1)
        for _ in range(_MOST_HALVINGS):
            trial_slopes = np.exp(log_slopes - step)
            trial_cost = cost_at(log_slopes - step, trial_slopes)
            if trial_cost <= cost:
                break
            step /= 2
        log_slopes = log_slopes - step
        slopes, cost = trial_slopes, trial_cost

    log_determinant = 2 * np.log(np.diag(precision_factor)).sum()
    normalization = 2 * (count - 1) * math.log(step_std)
    return Slopes(log_slopes, precision_factor, deviance=cost + float(log_determinant + normalization))


def _best_common_factor(slopes: np.ndarray, quadratic: np.ndarray, linear: np.ndarray, counts: np.ndarray) -> float:
    """Return the factor f on all `slopes` a that gives the least cost, without a `SlopePrior`.

    The random walk does not depend on f, so f is the positive root of (a'Ga) f² - (b'a) f - Σn = 0, with G `quadratic`,
    b `linear` and n `counts`. If that root rounds to 0, the result is 1.
    """
    square_term = slopes @ quadratic @ slopes
    linear_term = linear @ slopes
    discriminant = linear_term**2 + 4 * square_term * counts.sum()
    return (linear_term + math.sqrt(discriminant)) / (2 * square_term) or 1.0
