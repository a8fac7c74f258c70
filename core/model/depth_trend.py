"""A mean that changes with depth, which the samples of a 3D model get where they show one.

Soil has horizons, so its mean at each depth is often the best that can be said of a profile that was not sampled. A
stationary model forgets that mean between the holes. So the trend is tried on profiles that it has not seen, as
straight pieces between some depths, and kept if it predicts them better than one mean does.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..variogram.fitting.automatic import sample_spacings
from .drift import Drift, regressor
from .job import Job
from .surface import Surface
from .variable import Variable

_KNOTS = (2, 3, 4, 5, 6, 7, 8, 9, 10, 12)
_SAMPLES_PER_KNOT, _FEWEST_PROFILES, _FOLDS = 8, 5, 10
_CHANCE = 2.0  # standard errors of the gain over the profiles, which chance passes once in forty times
_LEAST_SHARE = 0.03  # of the variance; less would lower the errors by under 1.5%
_WORTH_A_WARNING = 0.2


@dataclass(frozen=True, eq=False)
class DepthTrend:
    """Straight between the heights `knots`, and level beyond them. It explains a `share` of the variance."""

    knots: np.ndarray
    share: float

    @classmethod
    def shown_by(cls, coordinates: np.ndarray, values: np.ndarray) -> DepthTrend | None:
        """The trend that best predicts whole profiles of `values` from the others, if it beats a constant."""
        heights, profiles = coordinates[:, 2], _profiles(coordinates)
        distinct = np.unique(heights)
        counts = [count for count in _KNOTS if count <= min(len(distinct), len(values) // _SAMPLES_PER_KNOT)]
        if profiles.max() + 1 < _FEWEST_PROFILES or not counts:
            return None
        options = [np.quantile(distinct, np.linspace(0, 1, count)) for count in counts]
        without = _held_out_losses(np.ones((len(values), 1)), values, profiles)
        losses = [_held_out_losses(_hats(heights, knots), values, profiles) for knots in options]
        best = int(np.argmin([loss.mean() for loss in losses]))
        gains = without - losses[best]
        if gains.mean() <= max(_CHANCE * gains.std(ddof=1) / math.sqrt(len(gains)), _LEAST_SHARE * without.mean()):
            return None
        return cls(options[best], float(gains.mean() / without.mean()))

    def columns(self, coordinates: np.ndarray, job: Job) -> list[Surface]:
        """Beside a constant, these span the trend at the job's nodes and targets and the samples' `coordinates`."""
        box = job.box
        at_levels, at_samples, at_targets = (
            _hats(heights, self.knots) for heights in (box.heights, coordinates[:, 2], job.target_coordinates[:, 2])
        )
        return [
            Surface(
                np.repeat(at_levels[:, knot].astype(np.float32), box.rows * box.columns),
                at_samples[:, knot],
                at_targets[:, knot],
            )
            for knot in range(1, len(self.knots))
        ]


def with_depth_trend(drift: Drift, variable: Variable, coordinates: np.ndarray, job: Job, feedback: Feedback) -> Drift:
    """The `drift`, with any trend that its residuals show. `coordinates` are the variable's, and then any visitors'.

    A distribution that counts as known keeps the model that was asked for, and a strong trend is warned of.
    """
    if job.box.dimensions < 3 or len(variable.samples) < 2 * _SAMPLES_PER_KNOT:
        return drift
    trend = DepthTrend.shown_by(variable.samples.coordinates, drift.residuals(variable).values)
    if trend is None:
        return drift
    if not variable.inferred:
        if trend.share > _WORTH_A_WARNING:
            text = tr(
                "The mean changes with depth, which explains {share:.0%} of the variance. This model leaves that out, "
                "so between the holes it can be far off. Let the distribution be inferred, or give a TREND_ORDER."
            )
            feedback.warn(text.format(share=trend.share))
        return drift
    text = tr(
        "The mean changes with depth, which explains {share:.0%} of the variance. So it has a trend with depth, and "
        "the variogram is that of what remains."
    )
    feedback.note(text.format(share=trend.share))
    drift = drift.with_unknown_level()
    return replace(
        drift, columns=(*drift.columns, *(regressor(one, variable) for one in trend.columns(coordinates, job)))
    )


def _profiles(coordinates: np.ndarray) -> np.ndarray:
    """Number the squares in plan that hold samples. They are as wide as the holes are far apart."""
    plan = coordinates[:, :2] - coordinates[:, :2].min(axis=0)
    squares = np.floor(plan / sample_spacings(coordinates)[0] + math.pi / 10)  # off the lines of a regular survey
    return np.unique(squares, axis=0, return_inverse=True)[1].ravel()


def _hats(heights: np.ndarray, knots: np.ndarray) -> np.ndarray:
    """`(heights, knots)`: each column is 1 at its knot, and falls straight to 0 at the next ones."""
    return np.column_stack([np.interp(heights, knots, unit) for unit in np.eye(len(knots))])


def _held_out_losses(design: np.ndarray, values: np.ndarray, profiles: np.ndarray) -> np.ndarray:
    """Each profile's mean squared error under a regression on the others."""
    errors, folds = np.empty(len(values)), profiles % _FOLDS
    for fold in np.unique(folds):
        known = design[folds != fold]
        gram, moments = np.einsum("ni,nj->ij", known, known), np.einsum("ni,n->i", known, values[folds != fold])
        coefficients = np.linalg.lstsq(gram, moments, rcond=1e-8)[0]
        errors[folds == fold] = values[folds == fold] - np.einsum("ni,i->n", design[folds == fold], coefficients)
    return np.bincount(profiles, errors**2) / np.bincount(profiles)
