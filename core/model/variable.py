"""One variable made ready for simulation: its samples, transform, mean and variogram."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.columns import warn_of_codes
from ..data.samples import Samples, clean, select
from ..data.settings import Settings
from ..transform.distribution import Distribution, Transform, choose_transform, require_variation, score, with_weights
from ..transform.normal_scores import NormalScores
from ..variogram.family import significant
from ..variogram.fit import FEWEST_SAMPLES, STANDARD_SILLS, fit_candidates
from ..variogram.model import Coregionalization, Variogram
from ..variogram.regularization import regularize
from ..variogram.text import as_variogram

_FEW_SAMPLES = 30
_SILL_MISMATCH = 30
_MOSTLY_TIED = 0.3


@dataclass(frozen=True, eq=False)
class Variable:
    """Cleaned, weighted samples (possibly none) and their `scores` under `transform`."""

    samples: Samples
    transform: Transform
    scores: np.ndarray
    error_variances: np.ndarray
    mean: float  # of the scores, for simple kriging

    @classmethod
    def of(
        cls,
        samples: Samples | None,
        dimensions: int,
        distribution: Distribution,
        mean: float | None,
        feedback: Feedback,
    ) -> Variable:
        if samples is None:
            nothing = np.empty(0)
            transform = choose_transform(None, distribution, feedback)
            return cls(Samples(np.empty((0, dimensions)), nothing, nothing), transform, nothing, nothing, mean or 0.0)
        warn_of_codes(samples.values, samples.name, feedback)
        samples = with_weights(clean(samples, dimensions, feedback), distribution, feedback)
        transform = choose_transform(samples, distribution, feedback)
        scores, error_variances = score(samples, transform, feedback)
        values, counts = np.unique(samples.values, return_counts=True)
        if counts.max() > max(_MOSTLY_TIED * len(samples), 3):
            feedback.warn(
                tr(
                    "{share:.0%} of the samples share the value {value:g}, so the variogram is less certain than usual."
                ).format(share=counts.max() / len(samples), value=values[counts.argmax()])
            )
        if mean is not None and len(samples) > 2 and abs(mean - scores.mean()) > 3 * np.ptp(scores) > 0:
            feedback.warn(
                tr(
                    "MEAN is {mean:g}, but the transformed values run from {low:.3g} to {high:.3g}. Give it on their "
                    "scale, or leave it out."
                ).format(mean=mean, low=scores.min(), high=scores.max())
            )
        if mean is None:
            mean = 0.0 if isinstance(transform, NormalScores) else float(np.average(scores, weights=samples.weights))
        return cls(samples, transform, scores, error_variances, mean)

    def first(self, count: int) -> Variable:
        """This variable with its first `count` samples alone."""
        samples = select(self.samples, np.arange(count))
        return replace(self, samples=samples, scores=self.scores[:count], error_variances=self.error_variances[:count])

    def joined(self, coordinates: np.ndarray, scores: np.ndarray, error_variances: np.ndarray) -> Variable:
        """This variable with more scores to condition on, which have no weight in its distribution."""
        values = scores.astype(np.float32)
        self.transform.backward(values)
        samples = Samples(
            np.concatenate([self.samples.coordinates, coordinates]),
            np.concatenate([self.samples.values, values]),
            np.pad(self.weights, (0, len(scores))),
            name=self.samples.name,
        )
        errors = np.concatenate([self.error_variances, error_variances])
        return replace(self, samples=samples, scores=np.concatenate([self.scores, scores]), error_variances=errors)

    @property
    def weights(self) -> np.ndarray:
        return np.ones(len(self.samples)) if self.samples.weights is None else self.samples.weights

    @property
    def standard(self) -> bool:
        """Whether the scores follow the standard normal distribution."""
        return isinstance(self.transform, NormalScores)

    @property
    def variance(self) -> float:
        """The declustered variance of the scores."""
        if self.standard or len(self.samples) < 2:
            return 1.0
        return float(np.cov(self.scores, aweights=self.samples.weights, ddof=0))


@dataclass(frozen=True, eq=False)
class Residuals:
    """What a zero-mean field is conditioned on: values at `coordinates`, with their error variances."""

    coordinates: np.ndarray
    values: np.ndarray
    error_variances: np.ndarray

    @classmethod
    def of(cls, variable: Variable, mean: np.ndarray | float, scale: np.ndarray | float = 1.0) -> Residuals:
        """The variable's scores, less a `mean` and divided by a `scale` that may differ from sample to sample."""
        return cls(variable.samples.coordinates, (variable.scores - mean) / scale, variable.error_variances / scale**2)

    def first(self, count: int) -> Residuals:
        return Residuals(self.coordinates[:count], self.values[:count], self.error_variances[:count])


def choose_variogram(
    given: Variogram | Coregionalization | str | None,
    variable: Variable,
    residuals: Residuals,
    settings: Settings,
    feedback: Feedback,
    variance: float | None = None,
) -> Variogram:
    """The given model, checked against the transform, or else one fitted to the residuals.

    `variance` is that of the residuals of normal scores, where a local mean makes it less than 1.
    """
    variance = variance or (1.0 if variable.standard else None)
    if given is not None:
        model = checked_variogram(as_variogram(given), variance, feedback)
        feedback.note(tr("Variogram: {model}").format(model=model))
        observed = float(np.var(residuals.values)) if len(residuals.values) >= FEWEST_SAMPLES else 0.0
        if observed and not 1 / _SILL_MISMATCH < model.sill / observed < _SILL_MISMATCH:
            feedback.warn(
                tr(
                    "The total sill of VARIOGRAM is {sill:g}, but the transformed samples have a variance of "
                    "{variance:.3g}. Check its units against TRANSFORM."
                ).format(sill=model.sill, variance=observed)
            )
        return model
    if not len(variable.samples):
        raise InputError(
            tr("Without samples there is nothing to fit a variogram to. Give INPUT and FIELD, or VARIOGRAM.")
        )
    require_variation(variable.samples)
    chosen, *others = fit_candidates(
        residuals.coordinates, residuals.values, residuals.error_variances, variance, settings.threads, feedback
    )
    text = (
        tr("Variogram: {model}, fitted by least squares and chosen among {count} fits by cross-validation.")
        if chosen.least_squares
        else tr(
            "Variogram: {model}, fitted by restricted likelihood and chosen among {count} fits by cross-validation."
        )
    )
    feedback.note(text.format(model=chosen.model, count=len(others) + 1))
    if len(residuals.values) < _FEW_SAMPLES:
        feedback.warn(
            tr("With only {count} samples the fitted variogram is a rough guess.").format(count=len(residuals.values))
        )
    if chosen.model.nugget > 0.8 * chosen.model.sill:
        feedback.warn(tr("The samples show almost no spatial continuity, so the maps will be mostly noise."))
    return chosen.model


def checked_variogram(model: Variogram, variance: float | None, feedback: Feedback) -> Variogram:
    """The model with a stable nugget, and with a sill that suits normal scores of the given `variance`, if any."""
    if variance and not STANDARD_SILLS[0] * min(variance, 1) <= model.sill <= STANDARD_SILLS[1] * max(variance, 1):
        feedback.warn(
            tr(
                "The total sill of VARIOGRAM is {sill:g}, which does not suit normal scores. It was scaled to "
                "{variance:.3g}."
            ).format(sill=model.sill, variance=variance)
        )
        model = model.scaled(variance / model.sill)
        parts = tuple(replace(part, sill=significant(part.sill, 10)) for part in model.structures)
        model = Variogram(significant(model.nugget, 10), parts)
    return regularize(model, feedback)
