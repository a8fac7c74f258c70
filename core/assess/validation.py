"""Cross-validation: how well the model's distributions hold values that it did not see."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import single_threaded_blas, slices
from ..data.samples import Samples, clean, select
from ..data.suitability.strays import on_site
from ..methods.request import Request
from ..model.prediction import Prediction
from .folds import Folding
from .groups import GroupScores

INTERVALS = np.arange(5, 100, 5) / 100
_LEVELS = (np.arange(200) + 0.5) / 200
_VALUES_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Validation:
    """Each held-out sample's `observed` value, and the `mean`, `std` and `crps` of its prediction.

    `inside` `(intervals, samples)` says whether the central intervals of 5%, 10%, ... 95% hold it,
    ends included, and `lower` and `upper` are the ends of the 90% interval. `groups` scores the means of
    held-out groups; it is `None` if they were not asked for, or the samples are too few.
    """

    coordinates: np.ndarray
    folds: np.ndarray
    observed: np.ndarray
    mean: np.ndarray
    std: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    crps: np.ndarray
    inside: np.ndarray
    variogram: str
    seed: int
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    groups: GroupScores | None = None

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean((self.mean - self.observed) ** 2)))

    @property
    def bias(self) -> float:
        return float(np.mean(self.mean - self.observed))

    @property
    def mean_crps(self) -> float:
        return float(self.crps.mean())

    @property
    def coverage(self) -> float:
        """The share of the values that the 90% interval holds."""
        return float(self.inside[-2].mean())

    @property
    def coverage_margin(self) -> float:
        """How far `coverage` may lie from 90% unremarked: two standard errors, and two points that hardly matter."""
        return float(0.02 + 2 * np.sqrt(0.9 * 0.1 / len(self.observed)))


def validate(request: Request, folding: Folding, test: Samples | None, feedback: Feedback) -> Validation:
    """Ask the request's model for samples that it has not seen, with their own measurement errors."""
    if request.samples is None or len(cleaned := on_site(request.samples, request.grid, feedback)) < 3:
        raise InputError(tr("Cross-validation needs at least 3 samples. Check INPUT and FIELD."))
    held = cleaned if test is None else clean(test, request.grid.dimensions, feedback.about("TEST_INPUT"))
    folded, everyone = folding.refits, np.arange(len(held))
    whole = request.model(feedback.part(0, 0.1), samples=cleaned, targets=held, left_out=test is None and not folded)
    labels = folding.labels(held.coordinates, request.seed, feedback)
    feedback.warn_of_unused()
    if held.censored is not None and held.censored.any():
        feedback.note(
            tr("A value beyond a limit is scored as that limit, and so is any prediction of it beyond the limit.")
        )
    table = np.empty((5 + len(INTERVALS), len(held)))
    with single_threaded_blas():
        if not folded:
            table[:] = score_predictions(whole.predict(everyone, feedback.part(0.1, 1)), held)
        for fold in range(labels.max() + 1 if folded else 0):
            hidden, quiet = select(held, labels == fold), feedback.muted()
            model = request.model(quiet, samples=select(cleaned, labels != fold), targets=hidden)
            trial = Feedback(quiet.on_note, feedback.warn, quiet.on_progress, quiet.is_cancelled)
            table[:, labels == fold] = score_predictions(model.predict(np.arange(len(hidden)), trial), hidden)
            feedback.progress((fold + 1) / (labels.max() + 1))
    scored = np.isfinite(table[0])
    if not scored.any():
        raise InputError(tr("No held-out sample lies in a rock type that is simulated. Check the rock types."))
    if not scored.all():
        feedback.note(
            tr("{count} samples lie in no simulated rock type, and are not scored.").format(count=(~scored).sum())
        )
    mean, std, lower, upper, crps = table[:5, scored]
    found = Validation(
        held.coordinates[scored],
        labels[scored] + 1,
        held.values[scored],
        mean,
        std,
        lower,
        upper,
        crps,
        table[5:, scored] > 0,
        whole.summary.variogram,
        request.seed,
    )
    if found.coverage < 0.9 - found.coverage_margin:
        feedback.warn(
            tr(
                "The 90% interval holds only {share:.0%} of the values, so the uncertainty is understated. Check the "
                "variogram, or model a trend or rock types."
            ).format(share=found.coverage)
        )
    return found


def score_predictions(prediction: Prediction, samples: Samples) -> np.ndarray:
    """Rows: mean, standard deviation, the 90% interval's ends, CRPS, and whether each interval holds the value.

    A censored sample is scored as its limit, against a prediction whose values beyond the limit count as it too.
    """
    observed, sides = samples.values, np.zeros(len(samples)) if samples.censored is None else samples.censored

    def quantiles(probabilities: np.ndarray) -> np.ndarray:
        found = prediction.quantiles(probabilities)
        return np.where(sides * (found - observed) > 0, observed, found)

    crps, first, second = np.zeros((3, len(observed)))
    for part in slices(len(_LEVELS), _VALUES_AT_ONCE // len(observed)):  # CRPS is twice the mean quantile loss
        misses = quantiles(_LEVELS[part]) - observed
        crps += 2 * np.sum(misses * ((misses > 0) - _LEVELS[part, None]), axis=0) / len(_LEVELS)
        first, second = first + misses.sum(axis=0) / len(_LEVELS), second + np.sum(misses**2, axis=0) / len(_LEVELS)
    moments = np.where(sides == 0, prediction.moments(), [observed + first, np.sqrt(np.maximum(second - first**2, 0))])
    lower, upper = np.split(quantiles(0.5 + np.concatenate([-INTERVALS, INTERVALS]) / 2), 2)
    stored = observed.astype(np.float32)
    inside = (lower.astype(np.float32) <= stored) & (stored <= upper.astype(np.float32))
    return np.vstack([moments, lower[-2], upper[-2], crps, inside])
