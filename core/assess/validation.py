"""Cross-validation: how well a model predicts values that it did not see.

Each sample is *held out*, alone or with the rest of its *fold*, and the model gives a distribution for it from the
other samples. That is scored by the error of its mean, by whether its intervals hold the observed value, and by the
continuous ranked probability score (CRPS), which rewards a distribution for being both narrow and right.

A *censored* sample is only known to lie below or above its stated value, as a non-detect lies below its limit.

`request.model` builds a model of the `samples` that predicts at the `targets`, by their row numbers, with NaN where it
says nothing. With `left_out`, the targets are those samples, and each is predicted from the others. A `Folding`
*refits* if each fold needs a model of its own.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import single_threaded_blas, slices
from ..data.samples import Samples, clean_samples, select_samples
from ..data.suitability.strays import on_site
from ..methods.request import Request
from ..model.prediction import Prediction
from .folds import Folding
from .groups import GroupScores

INTERVALS = np.arange(5, 100, 5) / 100  # the probabilities of the central intervals that are checked: 5%, ... 95%
_NINETY_PERCENT = -2  # the index of the 90% interval among those
_FIGURE_ROWS = 5  # in the table of `_score_predictions`, before the rows of the intervals
# These are judgements.
FEWEST_TO_VALIDATE = 3  # samples, so that two are left to predict from
_CRPS_PROBABILITIES = (np.arange(200) + 0.5) / 200  # the quantiles over which a prediction is integrated
_QUANTILES_AT_ONCE = 2_000_000  # bounds the memory
_COVERAGE_MARGIN = 0.02  # a miss of the 90% coverage that hardly matters


@dataclass(frozen=True, eq=False)
class Validation:
    """The predictions of held-out samples and their scores, as `cross_validate` returns them.

    Values are in the samples' units. The arrays have an entry for each sample that was scored, which need not be in
    the order given: match them by `coordinates`. A sample that is only a limit, such as a non-detect, is scored as
    that limit, and so is the part of its prediction that lies beyond the limit.

    Attributes
    ----------
    coordinates : ndarray, shape (samples, 2 or 3)
        The samples' places.
    folds : ndarray of int, shape (samples,)
        The fold in which each sample was held out, numbered from 1.
    observed : ndarray, shape (samples,)
        The samples' values.
    mean, std : ndarray, shape (samples,)
        The mean and the standard deviation of each prediction, which includes the sample's measurement error.
    lower, upper : ndarray, shape (samples,)
        The ends of each prediction's central 90% interval.
    crps : ndarray, shape (samples,)
        The continuous ranked probability score of each prediction. Lower is better. For a prediction without spread
        it is the absolute error.
    inside : ndarray of bool, shape (19, samples)
        Whether the central intervals of 5%, 10%, ... 95% hold the observed value, ends included.
    variogram : str
        The variogram of the model of all samples, as text that can be given back.
    seed : int
        The seed, which decides the folds.
    notes, warnings : tuple of str
        The messages of the run.
    groups : GroupScores or None
        The scores of the means of held-out groups of samples. It is `None` if neither they nor a report were asked
        for, or if the samples are too few.

    Examples
    --------
    >>> import condsim
    >>> places = np.random.default_rng(1).uniform(0, 100, (30, 2))
    >>> samples = condsim.Samples(places, np.sin(places[:, 0] / 20))
    >>> raw = condsim.Distribution(transform="none")
    >>> validation = condsim.cross_validate(samples, "0.5 spherical(60)", distribution=raw, seed=1)
    >>> validation.inside.shape, validation.rmse < float(samples.values.std())
    ((19, 30), True)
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
        """The root mean square error of the predicted means, in the samples' units."""
        return float(np.sqrt(np.mean((self.mean - self.observed) ** 2)))

    @property
    def bias(self) -> float:
        """The mean of the predicted means less the observed values. Above zero, the model predicts too much."""
        return float(np.mean(self.mean - self.observed))

    @property
    def mean_crps(self) -> float:
        """The mean of `crps`, by which models of the same samples can be ranked. Lower is better."""
        return float(self.crps.mean())

    @property
    def coverage(self) -> float:
        """The share of the observed values that their 90% intervals hold. It should be near 0.9."""
        return float(self.inside[_NINETY_PERCENT].mean())

    @property
    def coverage_margin(self) -> float:
        """How far `coverage` may lie from 0.9 without remark: two binomial standard errors, and 0.02 more."""
        return float(_COVERAGE_MARGIN + 2 * np.sqrt(0.9 * 0.1 / len(self.observed)))


def validate(request: Request, folding: Folding, test: Samples | None, feedback: Feedback) -> Validation:
    """Predict the request's samples from each other as `folding` says, or `test` samples from them all, and score that.

    It warns if the 90% intervals hold too few values. The result has no messages and no `groups` yet. Raises
    `InputError` if the samples are too few, or if none can be predicted.
    """
    # `on_site` drops strays off the grid, and cleans the rest of gaps and repeats.
    samples = None if request.samples is None else on_site(request.samples, request.grid, feedback)
    if samples is None or len(samples) < FEWEST_TO_VALIDATE:
        raise InputError(tr("Cross-validation needs at least 3 samples. Check INPUT and FIELD."))
    held_out = samples if test is None else clean_samples(test, request.grid.dimensions, feedback.about("TEST_INPUT"))
    leaves_one_out = test is None and not folding.refits
    full_model = request.model(feedback.part(0, 0.1), samples=samples, targets=held_out, left_out=leaves_one_out)
    folds = folding.labels(held_out.coordinates, request.seed, feedback)
    feedback.warn_of_unused()
    if held_out.censored is not None and held_out.censored.any():
        text = tr("A value beyond a limit is scored as that limit, and so is any prediction of it beyond the limit.")
        feedback.note(text)

    with single_threaded_blas():
        if folding.refits:
            table = _score_folds(request, samples, folds, feedback)
        else:
            everyone = np.arange(len(held_out))
            table = _score_predictions(full_model.predict(everyone, feedback.part(0.1, 1)), held_out)
    is_scored = np.isfinite(table[0])
    if not is_scored.any():
        raise InputError(tr("No held-out sample lies in a rock type that is simulated. Check the rock types."))
    if not is_scored.all():
        text = tr("{count} samples lie in no simulated rock type, and are not scored.")
        feedback.note(text.format(count=(~is_scored).sum()))

    mean, std, lower, upper, crps = table[:_FIGURE_ROWS, is_scored]
    validation = Validation(
        coordinates=held_out.coordinates[is_scored],
        folds=folds[is_scored] + 1,
        observed=held_out.values[is_scored],
        mean=mean,
        std=std,
        lower=lower,
        upper=upper,
        crps=crps,
        inside=table[_FIGURE_ROWS:, is_scored] > 0,
        variogram=full_model.summary.variogram,
        seed=request.seed,
    )
    if validation.coverage < 0.9 - validation.coverage_margin:
        text = tr(
            "The 90% interval holds only {share:.0%} of the values, so the uncertainty is understated. Leave VARIOGRAM "
            "out if you gave one, or give a TREND_ORDER, or soil or rock types as DOMAIN_LAYER."
        )
        feedback.warn(text.format(share=validation.coverage))
    return validation


def _score_folds(request: Request, samples: Samples, folds: np.ndarray, feedback: Feedback) -> np.ndarray:
    """Return the table of `_score_predictions`, with each fold predicted by a model of the other samples.

    `folds` numbers each sample's fold from 0.
    """
    table = np.empty((_FIGURE_ROWS + len(INTERVALS), len(samples)))
    fold_count = folds.max() + 1
    for fold in range(fold_count):
        quiet = feedback.muted()
        hidden = select_samples(samples, folds == fold)
        model = request.model(quiet, samples=select_samples(samples, folds != fold), targets=hidden)
        warnings_only = Feedback(quiet.on_note, feedback.warn, quiet.on_progress, quiet.is_cancelled)
        table[:, folds == fold] = _score_predictions(model.predict(np.arange(len(hidden)), warnings_only), hidden)
        feedback.progress((fold + 1) / fold_count)
    return table


def _score_predictions(prediction: Prediction, samples: Samples) -> np.ndarray:
    """Return a table with a column for each of the `samples`, whose distributions `prediction` holds.

    The rows are the mean, the standard deviation, the lower and upper end of the 90% interval, the CRPS, and then for
    each of `INTERVALS` 1 if it holds the value and 0 if not. The CRPS is twice the mean quantile loss: the mean over
    the probabilities p of 2 (q - y) ([q > y] - p), for the quantile q and the observed value y.

    A censored sample is scored as its limit, against a prediction whose values beyond the limit count as it too.
    """
    observed = samples.values
    sides = np.zeros(len(samples)) if samples.censored is None else samples.censored  # -1 below a limit, +1 above

    def censored_quantiles(probabilities: np.ndarray) -> np.ndarray:
        """Return the quantiles `(probabilities, samples)`, with those beyond a sample's limit moved to it."""
        quantiles = prediction.quantiles(probabilities)
        return np.where(sides * (quantiles - observed) > 0, observed, quantiles)

    count = len(_CRPS_PROBABILITIES)
    crps, mean_miss, mean_square_miss = np.zeros((3, len(observed)))
    for batch in slices(count, _QUANTILES_AT_ONCE // len(observed)):
        probabilities = _CRPS_PROBABILITIES[batch]
        misses = censored_quantiles(probabilities) - observed
        crps += 2 * np.sum(misses * ((misses > 0) - probabilities[:, None]), axis=0) / count
        mean_miss += misses.sum(axis=0) / count
        mean_square_miss += np.sum(misses**2, axis=0) / count

    # The model does not know the moments of a prediction that is cut at a limit, so those come from the quantiles.
    censored_std = np.sqrt(np.maximum(mean_square_miss - mean_miss**2, 0))
    mean_and_std = np.where(sides == 0, prediction.moments(), [observed + mean_miss, censored_std])

    end_probabilities = 0.5 + np.concatenate([-INTERVALS, INTERVALS]) / 2
    lower, upper = np.split(censored_quantiles(end_probabilities), 2)
    # At the precision of a raster, rounding does not push a value off an end that it equals.
    rounded = observed.astype(np.float32)
    inside = (lower.astype(np.float32) <= rounded) & (rounded <= upper.astype(np.float32))
    return np.vstack([mean_and_std, lower[_NINETY_PERCENT], upper[_NINETY_PERCENT], crps, inside])
