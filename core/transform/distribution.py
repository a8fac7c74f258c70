"""The distribution that realizations should follow, and the samples' scores under it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Union

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.samples import Samples
from ..data.settings import require_choice, require_finite
from .analytic import Analytic
from .declustering import background_spacing, cell_weights
from .despiking import despike
from .normal_scores import NormalScores, default_bounds

TRANSFORMS = ("normal", "none", "log")  # numbered as the Processing choice
Transform = Union[NormalScores, Analytic]
_FEWEST_TO_DECLUSTER = 10


@dataclass(frozen=True, eq=False)
class Distribution:
    """The transform and its target; each field is the Processing parameter of the same name.

    The target is `reference`, a sequence of values, or else the samples: with their own weights if
    they have any, or else declustered.
    """

    transform: str = "normal"
    decluster: bool = True
    reference: Sequence[float] | np.ndarray | None = None
    minimum: float | None = None
    maximum: float | None = None

    def __post_init__(self) -> None:
        require_choice("TRANSFORM", self.transform, TRANSFORMS)
        require_finite("MINIMUM", self.minimum)
        require_finite("MAXIMUM", self.maximum)
        if self.minimum is not None and self.maximum is not None and self.minimum >= self.maximum:
            raise InputError(tr("MINIMUM is not below MAXIMUM. Swap them, or leave one out."))


def with_weights(samples: Samples, distribution: Distribution, feedback: Feedback) -> Samples:
    """The samples with weights above zero whose mean is 1: their own, declustering's, or equal ones."""
    weights = np.ones(len(samples))
    if samples.weights is not None:
        weights = np.maximum(samples.weights / samples.weights.mean(), 1e-6)
    elif distribution.decluster and len(samples) >= _FEWEST_TO_DECLUSTER:
        size = background_spacing(samples.coordinates)
        feedback.check()
        weights = cell_weights(samples.coordinates, size)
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
    _check_bounds(values, distribution)
    if distribution.transform != "normal" and distribution.reference is not None:
        feedback.ignored("REFERENCE", f"TRANSFORM = {TRANSFORMS.index(distribution.transform)}")
    if distribution.transform == "log" and np.any(values <= 0):
        raise InputError(
            tr("{count} values are zero or negative, and have no logarithm. Set TRANSFORM to normal scores.").format(
                count=np.count_nonzero(values <= 0)
            )
        )
    if distribution.transform != "normal" or (samples is None and distribution.reference is None):
        return Analytic(distribution.transform == "log", distribution.minimum, distribution.maximum)
    if distribution.reference is None:
        target, weights = values, None if samples is None else samples.weights
        require_variation(samples)
    else:
        target, weights = np.asarray(distribution.reference, dtype=float).ravel(), None
        target = target[np.isfinite(target)]
        if len(np.unique(target)) < 2:
            raise InputError(tr("REFERENCE holds fewer than two different numbers. Check REFERENCE_FIELD."))
        _check_bounds(target, distribution)
    low, high = default_bounds(target)
    low = float(values.min(initial=low)) if distribution.minimum is None else distribution.minimum
    high = float(values.max(initial=high)) if distribution.maximum is None else distribution.maximum
    feedback.note(
        tr("Normal scores, transformed back to values from {low:.5g} to {high:.5g}.").format(low=low, high=high)
    )
    return NormalScores.of(target, np.ones(len(target)) if weights is None else weights, (low, high))


def require_variation(samples: Samples | None) -> None:
    if samples is not None and np.ptp(samples.values) == 0:
        raise InputError(
            tr(
                "Every sample of '{name}' is {value:g}, so there is no variation to model. Choose another FIELD, or "
                "give a VARIOGRAM and set TRANSFORM to none."
            ).format(name=samples.name, value=samples.values[0])
        )


def _check_bounds(values: np.ndarray, distribution: Distribution) -> None:
    for name, bound, beyond in (
        ("MINIMUM", distribution.minimum, np.less),
        ("MAXIMUM", distribution.maximum, np.greater),
    ):
        if bound is not None and beyond(values, bound).any():
            raise InputError(
                tr(
                    "{name} is {bound:g}, but the values run from {low:g} to {high:g}. Give bounds that enclose them."
                ).format(name=name, bound=bound, low=values.min(), high=values.max())
            )


def score(samples: Samples, transform: Transform, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
    """The transformed values of the samples, and the variances of their errors in the same units."""
    values = samples.values
    errors = np.zeros(len(values)) if samples.errors is None else samples.errors
    if isinstance(transform, Analytic):
        return transform.forward(values), np.log1p((errors / values) ** 2) if transform.logarithm else errors**2
    weights = np.ones(len(values)) if samples.weights is None else samples.weights
    # The slope of the transform across the error; the second term takes over past the bounds.
    slope = (transform.forward(values + errors) - transform.forward(values - errors)) / 2
    slope = np.maximum(slope, 2 * errors / np.ptp(transform.values))
    return despike(transform, samples.coordinates, values, weights, feedback), slope**2
