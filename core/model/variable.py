"""One variable made ready for its model: its samples, their transform and their scores."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..data.samples import Samples, select
from ..data.strays import on_site
from ..data.suitability.directions import warn_of_directions
from ..data.suspects import warn_of_suspects
from ..transform.analytic import Analytic
from ..transform.censoring import completed
from ..transform.distribution import (
    Distribution,
    Transform,
    choose_transform,
    describe_table,
    error_variances,
    score,
    with_weights,
)
from ..transform.noisy import matched_error_variances
from ..transform.normal_scores import NormalScores
from ..transform.ties import are_counts
from ..variogram.residuals import signal_variance

_MOSTLY_TIED = 0.3
_FEWEST_TO_INFER, _FEWEST_DISTINCT = 10, 3


@dataclass(frozen=True, eq=False)
class Variable:
    """Cleaned, weighted samples (possibly none) and their `scores` under `transform`.

    A censored sample's score is a first guess. If the variable is `inferred`, so is the transform, until a
    model has found a better one; `bounds` are then the user's, and `whole` says that the values are counts.
    """

    samples: Samples
    transform: Transform
    scores: np.ndarray
    error_variances: np.ndarray
    mean: float  # of the scores, for simple kriging
    inferred: bool = False
    bounds: tuple[float | None, float | None] = (None, None)
    whole: bool = False

    @classmethod
    def of(
        cls, samples: Samples | None, grid: Grid, distribution: Distribution, mean: float | None, feedback: Feedback
    ) -> Variable:
        if samples is None:
            nothing, transform = np.empty(0), choose_transform(None, distribution, feedback)
            if isinstance(transform, NormalScores):
                feedback.used("FIXED_DISTRIBUTION")
                describe_table(transform, distribution, feedback)
            none = Samples(np.empty((0, grid.dimensions)), nothing, nothing)
            return cls(none, transform, nothing, nothing, mean or 0.0)
        if samples.classes is not None:
            text = tr("'{name}' holds classes, which have no mean or order of size. Simulate it as categories.")
            raise InputError(text.format(name=samples.name))
        whole = are_counts(samples.values, samples.censored)
        warn_of_suspects(samples.values, samples.name, feedback)
        warn_of_directions(samples, feedback)
        samples, bounds = on_site(samples, grid, feedback), (distribution.minimum, distribution.maximum)
        guessed = replace(samples, values=completed(samples, *bounds, feedback))
        guessed = with_weights(guessed, distribution, feedback)
        transform = choose_transform(guessed, distribution, feedback)
        scores = score(guessed, transform, feedback)
        inferred = False
        if isinstance(transform, NormalScores):
            inferred = _can_infer(samples, distribution, mean, feedback)
            if not inferred:
                describe_table(transform, distribution, feedback)
        _warn_of_ties(samples, feedback)
        if mean is not None and len(samples) > 2 and abs(mean - scores.mean()) > 3 * np.ptp(scores) > 0:
            feedback.warn(
                tr(
                    "MEAN is {mean:g}, but the transformed values run from {low:.3g} to {high:.3g}. Give it on their "
                    "scale, or leave it out."
                ).format(mean=mean, low=scores.min(), high=scores.max())
            )
        if mean is None:
            mean = float(np.average(scores, weights=guessed.weights)) if isinstance(transform, Analytic) else 0.0
        errors = error_variances(guessed, transform)
        if inferred and guessed.errors is not None:
            errors = matched_error_variances(transform.forward, guessed.values, guessed.errors)
        return cls(replace(samples, weights=guessed.weights), transform, scores, errors, mean, inferred, bounds, whole)

    def first(self, count: int) -> Variable:
        """This variable with its first `count` samples alone."""
        return self.take(np.arange(count))

    def take(self, rows: np.ndarray) -> Variable:
        """This variable with some of its samples."""
        samples = select(self.samples, rows)
        return replace(self, samples=samples, scores=self.scores[rows], error_variances=self.error_variances[rows])

    def joined(self, visitors: Samples) -> Variable:
        """This variable with more samples to condition on, which have no weight in its distribution."""
        own, count = self.samples, len(visitors)

        def both(name: str) -> np.ndarray | None:
            columns = [getattr(samples, name) for samples in (own, visitors)]
            filled = [np.zeros(len(samples)) if one is None else one for samples, one in zip((own, visitors), columns)]
            return None if all(one is None for one in columns) else np.concatenate(filled)

        samples = Samples(
            np.concatenate([own.coordinates, visitors.coordinates]),
            np.concatenate([own.values, visitors.values]),
            np.pad(self.weights, (0, count)),
            both("errors"),
            own.name,
            censored=both("censored"),
        )
        scores = np.concatenate([self.scores, self.transform.forward(visitors.values)])
        errors = np.concatenate([self.error_variances, error_variances(visitors, self.transform)])
        return replace(self, samples=samples, scores=scores, error_variances=errors)

    def settled(self, feedback: Feedback) -> Variable:
        """For a method that cannot draw censored values anew: their first guesses count as measured."""
        if self.censored.any():
            feedback.warn(
                tr(
                    "This method takes one guess for each of the {count} values beyond a limit, the same in every "
                    "realization, so their uncertainty is left out."
                ).format(count=np.count_nonzero(self.censored))
            )
        return replace(self, samples=replace(self.samples, values=self.guesses, censored=None), inferred=False)

    @property
    def weights(self) -> np.ndarray:
        return np.ones(len(self.samples)) if self.samples.weights is None else self.samples.weights

    @property
    def censored(self) -> np.ndarray:
        return np.zeros(len(self.samples)) if self.samples.censored is None else self.samples.censored

    @property
    def guesses(self) -> np.ndarray:
        """The samples' values; for a censored one, that of its score."""
        values, guessed = self.samples.values.copy(), self.scores[self.censored != 0].astype(np.float32)
        self.transform.backward(guessed)
        values[self.censored != 0] = guessed
        return values

    @property
    def standard(self) -> bool:
        """Whether the scores follow the standard normal distribution."""
        return not isinstance(self.transform, Analytic)

    @property
    def variance(self) -> float:
        """The declustered variance of the scores, without their errors."""
        if len(self.samples) < 2 or (self.standard and not self.error_variances.any()):
            return 1.0
        centred = self.scores - np.average(self.scores, weights=self.weights)
        return signal_variance(centred, self.error_variances, self.weights)


def _can_infer(samples: Samples, distribution: Distribution, mean: float | None, feedback: Feedback) -> bool:
    """Whether the user leaves the distribution open, and there are samples enough to infer it."""
    feedback.used("FIXED_DISTRIBUTION")
    implying = {
        "REFERENCE": distribution.reference is not None,
        "WEIGHT_FIELD": samples.weights is not None,
        "MEAN": mean is not None,
        "DECLUSTER": not distribution.decluster,
    }
    reasons = [name for name, given in implying.items() if given]
    if reasons and not distribution.fixed:
        feedback.note(tr("With {names}, the distribution counts as known.").format(names=", ".join(reasons)))
    if reasons or distribution.fixed:
        return False
    measured = samples.values if samples.censored is None else samples.values[samples.censored == 0]
    if len(samples) < _FEWEST_TO_INFER or len(np.unique(measured)) < _FEWEST_DISTINCT:
        feedback.note(tr("The samples are too few, or too alike, to infer the distribution, so it counts as known."))
        return False
    return True


def _warn_of_ties(samples: Samples, feedback: Feedback) -> None:
    limited = np.zeros(len(samples), bool) if samples.censored is None else samples.censored != 0
    if limited.mean() > _MOSTLY_TIED:
        text = tr(
            "{share:.0%} of the samples are only limits. The variogram is less certain than usual, and the values "
            "beyond the limits, with their part in means and totals, are extrapolated from the others."
        )
        feedback.warn(text.format(share=limited.mean()))
    values, counts = np.unique(samples.values[~limited], return_counts=True)
    if counts.max(initial=0) > max(_MOSTLY_TIED * len(samples), 3):
        feedback.warn(
            tr(
                "{share:.0%} of the samples share the value {value:g}, so the variogram is less certain than usual."
            ).format(share=counts.max() / len(samples), value=values[counts.argmax()])
        )
