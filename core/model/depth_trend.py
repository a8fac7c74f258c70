"""A mean that changes with depth, which the samples of a 3D model get where they show one.

Soil has horizons, so its mean at each depth is often the best that can be said of a profile that was not sampled. A
stationary model forgets that mean between the holes. So the trend is tried on profiles that it has not seen, as
straight pieces between some heights (the *knots*), and kept if it predicts them better than one mean does.

The trend becomes part of the *drift*, which is all that a model adds to its stationary field. Its *columns* are
regressors with unknown coefficients. Each is a `Surface`, which holds values at the nodes of the job's box (the part of
the grid that is modelled), at the samples and at any targets (points to predict at).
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

# These four are judgements.
_KNOT_COUNTS = (2, 3, 4, 5, 6, 7, 8, 9, 10, 12)  # the numbers of knots that are tried
_SAMPLES_PER_KNOT = 8  # the fewest, on average
_FEWEST_PROFILES = 5  # with fewer, no trend is tried
_FOLDS = 10  # the groups of profiles that are held out in turn

_LEAST_STANDARD_ERRORS = 2.0  # of the mean gain over the profiles, which chance passes once in forty times
_LEAST_SHARE = 0.03  # of the variance that a trend must explain; less would lower the errors by under 1.5%
_SHARE_WORTH_A_WARNING = 0.2  # of the variance, for a trend that the model must leave out; a judgement
_SQUARE_OFFSET = math.pi / 10  # of a square's side; no round share, so the sides miss the lines of a regular survey
_SINGULAR = 1e-8  # of the largest singular value; far above rounding, so a knot without samples is ignored


@dataclass(frozen=True, eq=False)
class DepthTrend:
    """A trend that is straight between the rising heights `knots`, and level beyond them.

    `share` is the share of the variance that it explains in profiles that it has not seen.
    """

    knots: np.ndarray
    share: float

    @classmethod
    def shown_by(cls, coordinates: np.ndarray, values: np.ndarray) -> DepthTrend | None:
        """Return the trend that best predicts whole profiles of `values`, at `coordinates` `(n, 3)`, from the others.

        The result is `None` if the samples are too few, or if that trend is not clearly better than a constant.
        """
        heights = coordinates[:, 2]
        profiles = _number_profiles(coordinates)
        distinct_heights = np.unique(heights)
        most_knots = min(len(distinct_heights), len(values) // _SAMPLES_PER_KNOT)
        knot_counts = [count for count in _KNOT_COUNTS if count <= most_knots]
        if profiles.max() + 1 < _FEWEST_PROFILES or not knot_counts:
            return None

        knot_sets = [np.quantile(distinct_heights, np.linspace(0, 1, count)) for count in knot_counts]
        constant_losses = _held_out_losses(np.ones((len(values), 1)), values, profiles)
        trend_losses = [_held_out_losses(_hat_functions(heights, knots), values, profiles) for knots in knot_sets]
        best = int(np.argmin([losses.mean() for losses in trend_losses]))

        gains = constant_losses - trend_losses[best]
        gain_by_chance = _LEAST_STANDARD_ERRORS * gains.std(ddof=1) / math.sqrt(len(gains))
        if gains.mean() <= max(gain_by_chance, _LEAST_SHARE * constant_losses.mean()):
            return None
        return cls(knot_sets[best], float(gains.mean() / constant_losses.mean()))

    def columns(self, coordinates: np.ndarray, job: Job) -> list[Surface]:
        """Return the trend's regressors at the job's nodes, at the samples' `coordinates` and at the job's targets.

        They are the hat functions of all knots but the first, whose place a constant takes.
        """
        box = job.box
        # Nodes are numbered level by level, and `heights` has the height of each level.
        at_levels = _hat_functions(box.heights, self.knots)
        at_samples = _hat_functions(coordinates[:, 2], self.knots)
        at_targets = _hat_functions(job.target_coordinates[:, 2], self.knots)
        return [
            Surface(
                nodes=np.repeat(at_levels[:, knot].astype(np.float32), box.rows * box.columns),
                samples=at_samples[:, knot],
                targets=at_targets[:, knot],
            )
            for knot in range(1, len(self.knots))
        ]


def with_depth_trend(drift: Drift, variable: Variable, coordinates: np.ndarray, job: Job, feedback: Feedback) -> Drift:
    """Return the `drift` with further columns for any trend with depth that the residuals of `variable` show.

    `coordinates` are those of the variable's samples, followed by any samples of other rock types that condition it.
    In 2D, and without such a trend, the drift comes back as it is. So it does if the distribution counts as known:
    the model then stays as it was asked for, and a strong trend is warned of.
    """
    if job.box.dimensions < 3 or len(variable.samples) < 2 * _SAMPLES_PER_KNOT:
        return drift
    trend = DepthTrend.shown_by(variable.samples.coordinates, drift.residuals(variable).values)
    if trend is None:
        return drift

    if not variable.inferred:
        if trend.share > _SHARE_WORTH_A_WARNING:
            text = tr(
                "The mean changes with depth, which explains {share:.0%} of the variance. This model leaves that out, "
                "so between the holes it can be far off. Give a TREND_ORDER where the algorithm has one, or leave the "
                "distribution's settings, such as TRANSFORM and FIXED_DISTRIBUTION, at their defaults."
            )
            feedback.warn(text.format(share=trend.share))
        return drift

    text = tr(
        "The mean changes with depth, which explains {share:.0%} of the variance. So it has a trend with depth, and "
        "the variogram is that of what remains."
    )
    feedback.note(text.format(share=trend.share))
    # The mean gets a constant column, and `regressor` standardizes each of the others at the samples.
    drift = drift.with_unknown_level()
    depth_columns = [regressor(column, variable) for column in trend.columns(coordinates, job)]
    return replace(drift, columns=(*drift.columns, *depth_columns))


def _number_profiles(coordinates: np.ndarray) -> np.ndarray:
    """Return the number, from 0, of each sample's profile.

    A profile is all samples within one square in plan. The squares are as wide as the holes are far apart.
    """
    in_plan = coordinates[:, :2] - coordinates[:, :2].min(axis=0)
    hole_spacing = sample_spacings(coordinates)[0]
    squares = np.floor(in_plan / hole_spacing + _SQUARE_OFFSET)
    return np.unique(squares, axis=0, return_inverse=True)[1].ravel()


def _hat_functions(heights: np.ndarray, knots: np.ndarray) -> np.ndarray:
    """Return `(heights, knots)`, in which each column is 1 at its knot and falls straight to 0 at the next knots.

    Beyond the outermost knots, the columns stay level.
    """
    return np.column_stack([np.interp(heights, knots, at_knots) for at_knots in np.eye(len(knots))])


def _held_out_losses(design: np.ndarray, values: np.ndarray, profiles: np.ndarray) -> np.ndarray:
    """Return each profile's mean squared error, under a least-squares regression that has not seen it.

    `design` `(samples, k)` holds the regressors, and `profiles` the number of each sample's profile.
    """
    errors = np.empty(len(values))
    folds = profiles % _FOLDS
    for fold in np.unique(folds):
        held_out = folds == fold
        training_design = design[~held_out]
        normal_matrix = np.einsum("ni,nj->ij", training_design, training_design)
        right_side = np.einsum("ni,n->i", training_design, values[~held_out])
        coefficients = np.linalg.lstsq(normal_matrix, right_side, rcond=_SINGULAR)[0]
        errors[held_out] = values[held_out] - np.einsum("ni,i->n", design[held_out], coefficients)
    return np.bincount(profiles, errors**2) / np.bincount(profiles)
