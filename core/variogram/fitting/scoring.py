"""Descending a deviance, which is -2 log(likelihood), within bounds by Fisher's method of scoring.

A likelihood is a product of predictions, so the finite differences that give its gradient also show how each
prediction moves. That gives Fisher's information, which takes the place of the curvature in Newton's method. A descent
then takes about half as many steps as one that has to learn the curvature on its way.

A point is a vector of the model's terms, such as the log of a range.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import lsq_linear

from ...base.parallel import ordered_map

# These are judgements, for terms to which a change of 1 is large.
_DIFFERENCE = 1e-4  # the change of a term in a finite difference
_MOST_STEPS = 25
_LONGEST_STEP = 1.5  # in any one term
_LEAST_CURVATURE = 0.5  # is added to every term's, so that one which the samples do not tell takes no wild step
_LEAST_EIGENVALUE = 1e-9  # of the curvature, as a share of the largest
_SETTLED = 0.01  # a gain in deviance that is not worth a step
_PROMISING = 0.05  # the share of the way to a goal that a step must gain
_TRIALS = 4  # the most lengths that are tried for one step
_SUFFICIENT_GAIN = 0.1  # the share that a step must gain of what its slope promises
_LEAST_SHORTENING = 0.1  # the smallest factor from one trial's length to the next


@dataclass(frozen=True, eq=False)
class Predictions:
    """How a model predicts each sample from earlier ones.

    Attributes
    ----------
    deviance
        The quantity that a fit lowers: -2 log(likelihood) and any priors, up to a constant.
    sill
        The model's total sill.
    errors
        `(predictions,)`, the standardized errors.
    deviations
        `(predictions,)`, the standard deviations that they were divided by, up to a common factor.
    """

    deviance: float
    sill: float
    errors: np.ndarray
    deviations: np.ndarray


def minimize_deviance(
    predict: Callable[[np.ndarray], Predictions],
    point: np.ndarray,
    here: Predictions,
    bounds: np.ndarray,
    prior_curvatures: np.ndarray,
    free_sill: bool,
    goal: float,
    threads: int | None = 1,
) -> tuple[np.ndarray, Predictions]:
    """Return the point of least deviance near a starting point, and its predictions.

    Parameters
    ----------
    predict
        Gives the predictions at a point.
    point
        `(terms,)`, the start.
    here
        The predictions at the start.
    bounds
        `(terms, 2)`, the least and the greatest value of each term.
    prior_curvatures
        `(terms,)`, the second derivatives of the priors, which the predictions do not show.
    free_sill
        Whether the sill is among the terms. Otherwise `predict` finds the best sill itself.
    goal
        The deviance above which the result is of no use, or infinity. A descent that only creeps, far above its goal,
        is given up.
    threads
        How many finite differences are computed at once. None is automatic.
    """
    step = last_gradient = np.zeros(len(point))
    for _ in range(_MOST_STEPS):
        beside = list(ordered_map(predict, point + _DIFFERENCE * np.eye(len(point)), threads))
        gradient = np.array([there.deviance - here.deviance for there in beside]) / _DIFFERENCE
        curvature = _expected_curvature(here, beside, free_sill) + np.diag(prior_curvatures + _LEAST_CURVATURE)
        gradient -= np.diag(curvature) * _DIFFERENCE / 2  # what a one-sided difference overstates
        curvature = _secant_update(curvature, step, gradient - last_gradient)
        last_gradient = gradient

        step = _newton_step(gradient, curvature, bounds - point[:, None])
        slope = float(gradient @ step)
        if -slope < _SETTLED:
            break

        share, there = _line_search(predict, point, here, step, slope)
        gain = here.deviance - there.deviance
        step = share * step
        point = point + step
        here = there
        worthwhile_gain = max(_SETTLED, _PROMISING * (here.deviance - goal))
        if not share or gain < worthwhile_gain * share:
            break
    return point, here


def _expected_curvature(here: Predictions, beside: list[Predictions], free_sill: bool) -> np.ndarray:
    """Return the deviance's expected second derivatives `(terms, terms)`, which are twice Fisher's information.

    `beside` holds the predictions a finite difference away from `here`, along each term. A prediction with the mean m
    and the standard deviation σ has the information s sᵀ + 2 w wᵀ, where its shift s is ∇m / σ and its widening w is
    ∇ log σ. Without a `free_sill`, what the best sill would make up for is taken out.
    """
    errors = here.errors
    widenings = np.log([there.deviations / here.deviations for there in beside]) / _DIFFERENCE
    shifts = np.array([there.errors - errors for there in beside]) / _DIFFERENCE + widenings * errors
    if not free_sill:
        widenings -= widenings.mean(axis=1, keepdims=True)
        shifts -= np.outer(shifts @ errors, errors) / max(errors @ errors, 1e-12)
    return 2 * shifts @ shifts.T + 4 * widenings @ widenings.T


def _secant_update(curvature: np.ndarray, step: np.ndarray, change: np.ndarray) -> np.ndarray:
    """Return the `curvature`, corrected to agree with the gradient's `change` over the last `step`, if there was one.

    This is the BFGS update with the damping of Powell (1978), whose 0.2 and 0.8 keep the result positive definite.
    """
    if not step.any():
        return curvature
    expected_change = curvature @ step
    expected = step @ expected_change
    observed = step @ change
    if observed < 0.2 * expected:
        change = expected_change + 0.8 * expected / (expected - observed) * (change - expected_change)
    across_step = curvature - np.outer(expected_change, expected_change) / expected
    return across_step + np.outer(change, change) / (step @ change)


def _newton_step(gradient: np.ndarray, curvature: np.ndarray, room: np.ndarray) -> np.ndarray:
    """Return the step s that minimizes gᵀ s + sᵀ H s / 2, for the `gradient` g and the `curvature` H.

    `room` `(terms, 2)` is how far each term may move down and up. With H = Rᵀ R, the step minimizes |R s + R⁻ᵀ g|,
    which is a problem of bounded least squares.
    """
    eigenvalues, axes = np.linalg.eigh(curvature)
    roots = np.sqrt(np.maximum(eigenvalues, _LEAST_EIGENVALUE * eigenvalues[-1]))
    low, high = np.clip(room, -_LONGEST_STEP, _LONGEST_STEP).T
    high = np.maximum(high, low + 1e-12)  # SciPy refuses bounds that are equal
    return lsq_linear((axes * roots).T, -gradient @ axes / roots, (low, high), "bvls").x


def _line_search(
    predict: Callable[[np.ndarray], Predictions], point: np.ndarray, here: Predictions, step: np.ndarray, slope: float
) -> tuple[float, Predictions]:
    """Return a share of the `step` from `point` that lowers the deviance enough, and the predictions there.

    `slope` is the gradient times the step, and negative. If no trial succeeds, the result is 0 and `here`.
    """
    share = 1.0
    for _ in range(_TRIALS):
        there = predict(point + share * step)
        rise = there.deviance - here.deviance
        if rise < _SUFFICIENT_GAIN * slope * share:
            return share, there
        # The next trial is at the foot of the parabola that has this slope and this rise.
        foot = slope * share / (2 * (slope * share - rise))
        share *= max(_LEAST_SHORTENING, foot)
    return 0.0, here
