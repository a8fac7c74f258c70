"""The distribution that realizations should follow, and the samples' scores under it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.parameters import parameter
from ..data.samples import Samples
from ..data.settings import require_choice, require_finite
from ..data.suitability.strays import strays
from ..observations.observations import Observations
from ..observations.support import ROUNDINGS
from .analytic import Analytic
from .declustering import background_spacing, cell_weights
from .despiking import despike
from .normal_scores import NormalScores, default_bounds
from .protocol import Transform

TRANSFORMS = ("normal", "none", "log")  # numbered as the Processing choice
_FEWEST_TO_DECLUSTER = 10
_NOISY_SCORE = 0.05  # an error variance in the scores, at which the mean of a lognormal variable is about 4% low
_LONG_TAIL = 0.1  # the shift of the mean, in standard deviations, that is worth a warning


@dataclass(frozen=True, eq=False)
class Distribution:
    """The transform and its target; each field is the Processing parameter of the same name.

    Under normal scores the distribution is inferred, and each realization has its own draw of it. If
    it is `fixed`, the target is `reference`, a sequence of values, or else the samples: with their own
    weights if they have any, or else declustered. A reference, weights, a mean for simple kriging and
    turning `decluster` off each imply `fixed`.

    Without a `minimum`, zero is the floor only if the samples give evidence of it. `rounding` says what the
    readings are: `counts`, `rounded` measurements or `exact` ones; `automatic` leaves that to the evidence too.
    """

    transform: str = "normal"
    decluster: bool = parameter("DECLUSTER", True)
    reference: Sequence[float] | np.ndarray | None = parameter("REFERENCE")
    minimum: float | None = None
    maximum: float | None = None
    fixed: bool = parameter("FIXED_DISTRIBUTION", False)
    rounding: str = parameter("ROUNDING", "automatic")

    def __post_init__(self) -> None:
        require_choice("TRANSFORM", self.transform, TRANSFORMS)
        require_choice("ROUNDING", self.rounding, ROUNDINGS)
        require_finite("MINIMUM", self.minimum)
        require_finite("MAXIMUM", self.maximum)
        if self.minimum is not None and self.maximum is not None and self.minimum >= self.maximum:
            raise InputError(tr("MINIMUM is not below MAXIMUM. Swap them, or leave one out."))


def with_weights(samples: Samples, distribution: Distribution, feedback: Feedback) -> Samples:
    """The samples with weights above zero whose mean is 1: their own, declustering's, or equal ones."""
    weights = np.ones(len(samples))
    if samples.weights is not None:
        return replace(samples, weights=np.maximum(samples.weights / samples.weights.mean(), 1e-6))
    feedback.used("DECLUSTER")
    if distribution.decluster and len(samples) >= _FEWEST_TO_DECLUSTER:
        site = ~strays(samples.coordinates)  # a stray would stand for all the land between it and the site
        size = background_spacing(samples.coordinates[site])
        feedback.check()
        weights[site] = cell_weights(samples.coordinates[site], size)
        feedback.note(
            tr(
                "Declustered with cells of {size:.4g}, the spacing of the sparser samples: the mean goes from "
                "{raw:.5g} to {declustered:.5g}."
            ).format(size=size, raw=samples.values.mean(), declustered=np.average(samples.values, weights=weights))
        )
    return replace(samples, weights=weights)


def choose_transform(samples: Samples | None, distribution: Distribution, feedback: Feedback) -> Transform:
    """The transform for weighted `samples`. With neither samples nor a reference, normal scores mean none."""
    values = np.empty(0) if samples is None else samples.values
    require_logarithms(values, distribution)
    if distribution.transform != "normal" or (samples is None and distribution.reference is None):
        return Analytic(distribution.transform == "log", distribution.minimum, distribution.maximum)
    if distribution.reference is None:
        target, weights = values, None if samples is None else samples.weights
        require_variation(samples)
    else:
        feedback.used("REFERENCE")
        target, weights = np.asarray(distribution.reference, dtype=float).ravel(), None
        target = target[np.isfinite(target)]
        if len(np.unique(target)) < 2:
            raise InputError(tr("REFERENCE holds fewer than two different numbers. Check REFERENCE_FIELD."))
        check_bounds(target, distribution)
    low, high = default_bounds(target)
    low = float(values.min(initial=low if distribution.minimum is None else distribution.minimum))
    high = float(values.max(initial=high if distribution.maximum is None else distribution.maximum))
    weights = np.ones(len(target)) if weights is None else weights
    return NormalScores.of(target, weights, (low, high))


def describe_table(table: NormalScores, distribution: Distribution, feedback: Feedback) -> None:
    """The table runs straight to each bound, so a far one is no mere limit: values are spread out to it."""
    feedback.note(
        tr("Normal scores, transformed back to values from {low:.5g} to {high:.5g}.").format(
            low=table.values[0], high=table.values[-1]
        )
    )
    shifts = np.diff(table.values)[[0, -1]] * np.diff(table.probabilities)[[0, -1]] / 2
    for name, bound, shift in zip(("MINIMUM", "MAXIMUM"), (distribution.minimum, distribution.maximum), shifts):
        if bound is not None and shift > _LONG_TAIL * table.values[1:-1].std():
            feedback.warn(
                tr(
                    "{name} lies far from the data, and the tail is spread out to it, which moves the mean by about "
                    "{shift:.3g}. Give the most extreme value that is plausible, or leave it out."
                ).format(name=name, shift=shift)
            )


def warn_of_noisy_table(table: NormalScores, observations: Observations, feedback: Feedback) -> None:
    """The table is that of the readings, whose errors it can only allow for by narrowing the scores."""
    if np.mean(table.errors_in_scores(observations)[1] > _NOISY_SCORE) > 0.5:
        text = tr(
            "The measurement errors are large, and a histogram that counts as known allows for them only roughly: "
            "means and high values of a skewed variable come out too low. Let the distribution be inferred, or set "
            "TRANSFORM to logarithm."
        )
        feedback.warn(text)


def require_variation(samples: Samples | None) -> None:
    if samples is not None and np.ptp(samples.values) == 0:
        raise InputError(
            tr(
                "Every sample of '{name}' is {value:g}, so there is no variation to model. Choose another FIELD, or "
                "give a VARIOGRAM and set TRANSFORM to none."
            ).format(name=samples.name, value=samples.values[0])
        )


def require_logarithms(values: np.ndarray, distribution: Distribution) -> None:
    if distribution.transform == "log" and np.any(values <= 0):
        raise InputError(
            tr("{count} values are zero or negative, and have no logarithm. Set TRANSFORM to normal scores.").format(
                count=np.count_nonzero(values <= 0)
            )
        )


def check_bounds(values: np.ndarray, distribution: Distribution, slack: np.ndarray | float = 0.0) -> None:
    """Refuse values beyond MINIMUM or MAXIMUM by more than the `slack` that their errors explain."""
    for name, bound, side in (("MINIMUM", distribution.minimum, -1), ("MAXIMUM", distribution.maximum, 1)):
        if bound is not None and np.any(side * (values - bound) > slack):
            raise InputError(
                tr(
                    "{name} is {bound:g}, but the values run from {low:g} to {high:g}. Give bounds that enclose them."
                ).format(name=name, bound=bound, low=values.min(), high=values.max())
            )


def score(samples: Samples, transform: Transform, feedback: Feedback) -> np.ndarray:
    """The transformed values of the samples."""
    if not isinstance(transform, NormalScores):
        return transform.forward(samples.values)
    weights = np.ones(len(samples)) if samples.weights is None else samples.weights
    return despike(transform, samples.coordinates, samples.values, weights, feedback)
