"""Descending a deviance within bounds by Fisher's method of scoring.

A likelihood is a product of predictions, so the finite differences that give its gradient also show how each
prediction moves. That is its information, which stands in for the curvature. A descent then takes about half as many
steps as one that has to learn the curvature on its way.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import lsq_linear

from ...base.parallel import ordered_map

_DIFFERENCE = 1e-4
# These are judgements, for terms such as the log of a range, to which a change of 1 is large.
_STEPS, _TRIALS, _LONGEST_STEP = 25, 4, 1.5
_LEAST_CURVATURE = 0.5
_SETTLED = 0.01  # a gain in deviance that is not worth a step
_PROMISING = 0.05  # the share of the way to a goal that a step must gain


@dataclass(frozen=True, eq=False)
class Predictions:
    """How a model with this `sill` predicts each sample from earlier ones, and the `deviance` of them all.

    The `errors` are standardized. The `deviations` that they were divided by may lack a common factor.
    """

    deviance: float
    sill: float
    errors: np.ndarray
    deviations: np.ndarray


def descend(
    predict: Callable[[np.ndarray], Predictions],
    point: np.ndarray,
    here: Predictions,
    bounds: np.ndarray,
    prior_curvatures: np.ndarray,
    free_sill: bool,
    goal: float,
    threads: int | None = 1,
) -> tuple[np.ndarray, Predictions]:
    """The lowest place near `point`, whose predictions are `here`, within `bounds` `(terms, 2)`.

    Without a `free_sill`, `predict` finds the best sill itself. A descent that only creeps, far above the
    deviance that is its `goal`, is given up.
    """
    step = last_gradient = np.zeros(len(point))
    for _ in range(_STEPS):
        beside = list(ordered_map(predict, point + _DIFFERENCE * np.eye(len(point)), threads))
        gradient = np.array([there.deviance - here.deviance for there in beside]) / _DIFFERENCE
        curvature = _expected_curvature(here, beside, free_sill) + np.diag(prior_curvatures + _LEAST_CURVATURE)
        gradient -= np.diag(curvature) * _DIFFERENCE / 2  # what a one-sided difference overstates
        curvature = _corrected(curvature, step, gradient - last_gradient)
        step, last_gradient = _newton_step(gradient, curvature, bounds - point[:, None]), gradient
        if -gradient @ step < _SETTLED:
            break
        share, there = _along(predict, point, here, step, float(gradient @ step))
        step, gain = share * step, here.deviance - there.deviance
        point, here = point + step, there
        worthwhile = max(_SETTLED, _PROMISING * (here.deviance - goal))
        if gain < worthwhile * share or not share:
            break
    return point, here


def _expected_curvature(here: Predictions, beside: list[Predictions], free_sill: bool) -> np.ndarray:
    """Twice the information, from how the predictions widen and how they shift."""
    errors = here.errors
    widenings = np.log([there.deviations / here.deviations for there in beside]) / _DIFFERENCE
    shifts = np.array([there.errors - errors for there in beside]) / _DIFFERENCE + widenings * errors
    if not free_sill:  # the sill makes up for what all predictions widen alike
        widenings -= widenings.mean(axis=1, keepdims=True)
        shifts -= np.outer(shifts @ errors, errors) / max(errors @ errors, 1e-12)
    return 2 * shifts @ shifts.T + 4 * widenings @ widenings.T


def _corrected(curvature: np.ndarray, step: np.ndarray, change: np.ndarray) -> np.ndarray:
    """The curvature that agrees with the gradient's `change` over the last `step`: BFGS, damped (Powell, 1978)."""
    if not step.any():
        return curvature
    expected_change = curvature @ step
    expected, observed = step @ expected_change, step @ change
    if observed < 0.2 * expected:
        change = expected_change + 0.8 * expected / (expected - observed) * (change - expected_change)
    kept = curvature - np.outer(expected_change, expected_change) / expected
    return kept + np.outer(change, change) / (step @ change)


def _newton_step(gradient: np.ndarray, curvature: np.ndarray, room: np.ndarray) -> np.ndarray:
    """To the lowest place of the quadratic, within the `room` `(terms, 2)` that the bounds leave."""
    values, axes = np.linalg.eigh(curvature)
    roots = np.sqrt(np.maximum(values, 1e-9 * values[-1]))
    low, high = np.clip(room, -_LONGEST_STEP, _LONGEST_STEP).T
    return lsq_linear((axes * roots).T, -gradient @ axes / roots, (low, np.maximum(high, low + 1e-12)), "bvls").x


def _along(
    predict: Callable[[np.ndarray], Predictions], point: np.ndarray, here: Predictions, step: np.ndarray, slope: float
) -> tuple[float, Predictions]:
    """A share of the `step` that lowers the deviance, and the predictions there; or none of it."""
    share = 1.0
    for _ in range(_TRIALS):
        there = predict(point + share * step)
        rise = there.deviance - here.deviance
        if rise < 0.1 * slope * share:
            return share, there
        share *= max(0.1, slope * share / (2 * (slope * share - rise)))  # to the foot of the parabola
    return 0.0, here
