"""Cross-validation of classes, such as soil types: whether the probabilities that a model states come true.

Each sample is *held out*, alone or with the rest of its *fold*, and the model gives each class a probability there
from the other samples. Those are scored by the Brier score, their squared error against 1 for the observed class and 0
for the others, and by how often the most likely class is the observed one.

`request.model` builds a model of the `samples` that predicts at the `targets`, by their row numbers. With `left_out`,
the targets are those samples, and each is predicted from the others. A `Folding` *refits* if each fold needs a model of
its own. A sample's value is its class's code, and `samples.classes` names the codes.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.parallel import single_threaded_blas
from ...data.samples import Samples, clean_samples, select_samples
from ...data.suitability.strays import on_site
from ...data.tables.classes import as_classes, require_classes
from ...methods.request import Request
from ...model.base import Model
from ...model.classes.latent import APPROXIMATED
from ...model.classes.model import Chances
from ..folds import Folding
from ..validation import FEWEST_TO_VALIDATE

# These are judgements.
_RELIABILITY_BINS = 10
_HIT_RATE_MARGIN = 0.05  # by which, beyond two standard errors, the stated hit rate may exceed the true one
_MOST_NAMES_LISTED = 10  # in a warning


@dataclass(frozen=True, eq=False)
class ClassValidation:
    """The probabilities of held-out samples' classes and their scores, as `cross_validate` returns them for classes.

    The samples need not be in the order given: match them by `coordinates`.

    Attributes
    ----------
    coordinates : ndarray, shape (samples, 2 or 3)
        The samples' places.
    folds : ndarray of int, shape (samples,)
        The fold in which each sample was held out, numbered from 1.
    names : tuple of str
        The classes' names, in the order of their codes, and then any that only test samples have.
    observed : ndarray of int, shape (samples,)
        Each sample's class, as its index in `names`.
    probabilities : ndarray, shape (classes, samples)
        The probability of each class at each sample, as predicted without that sample.
    proportions : ndarray, shape (classes,)
        The share of each class among the samples from which the model was made, without declustering.
    variogram : str
        The variogram of the model of all samples, as text that can be given back.
    seed : int
        The seed, which decides the folds.
    notes, warnings : tuple of str
        The messages of the run.

    Examples
    --------
    Two samples of clay, of which the second was taken for sand:

    >>> validation = ClassValidation(
    ...     coordinates=np.array([(0.0, 0.0), (5.0, 0.0)]),
    ...     folds=np.array([1, 2]),
    ...     names=("clay", "sand"),
    ...     observed=np.array([0, 0]),
    ...     probabilities=np.array([[0.75, 0.25], [0.25, 0.75]]),
    ...     proportions=np.array([0.5, 0.5]),
    ...     variogram="1 spherical(10)",
    ...     seed=1,
    ... )
    >>> validation.hit_rate, validation.brier, validation.brier_of_proportions
    (0.5, 0.625, 0.5)
    """

    coordinates: np.ndarray
    folds: np.ndarray
    names: tuple[str, ...]
    observed: np.ndarray
    probabilities: np.ndarray
    proportions: np.ndarray
    variogram: str
    seed: int
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def indicators(self) -> np.ndarray:
        """Whether each class is the observed one at each sample, as `(classes, samples)`."""
        return np.arange(len(self.names))[:, None] == self.observed

    @property
    def scores(self) -> np.ndarray:
        """Each sample's Brier score: its squared errors of probability, summed over the classes, from 0 to 2."""
        return np.sum((self.probabilities - self.indicators) ** 2, axis=0)

    @property
    def brier(self) -> float:
        """The mean of the samples' Brier scores. Lower is better."""
        return float(self.scores.mean())

    @property
    def brier_of_proportions(self) -> float:
        """The Brier score to beat: that of giving every place the `proportions` as its probabilities."""
        return float(np.mean(np.sum((self.proportions[:, None] - self.indicators) ** 2, axis=0)))

    @property
    def hit_rate(self) -> float:
        """The share of the samples whose most likely class is the observed one."""
        return float(np.mean(self.probabilities.argmax(axis=0) == self.observed))

    @property
    def stated_hit_rate(self) -> float:
        """The hit rate that the model expects, which is the mean probability of the most likely class."""
        return float(self.probabilities.max(axis=0).mean())

    @property
    def overconfident(self) -> bool:
        """Whether `stated_hit_rate` exceeds `hit_rate` by more than two standard errors and 0.05."""
        stated = self.probabilities.max(axis=0)
        two_standard_errors = 2 * np.sqrt(np.sum(stated * (1 - stated))) / len(stated)
        return self.stated_hit_rate - self.hit_rate > _HIT_RATE_MARGIN + two_standard_errors

    def reliability(self) -> np.ndarray:
        """Compare the stated probabilities with how often they came true, in bins of a tenth.

        Returns
        -------
        ndarray, shape (3, bins)
            For each bin that holds any of the `probabilities`: their mean, the share of them whose class was the
            observed one, and their number. The first two rows agree if the model is honest.
        """
        stated = self.probabilities.ravel()
        came_true = self.indicators.ravel()
        bins = np.minimum((stated * _RELIABILITY_BINS).astype(int), _RELIABILITY_BINS - 1)
        counts = np.bincount(bins)
        is_filled = counts > 0
        counts = counts[is_filled]
        mean_stated = np.bincount(bins, stated)[is_filled] / counts
        share_true = np.bincount(bins, came_true)[is_filled] / counts
        return np.array([mean_stated, share_true, counts])


def validate_classes(request: Request, folding: Folding, test: Samples | None, feedback: Feedback) -> ClassValidation:
    """Predict the classes of the request's samples from each other as `folding` says, or of `test` samples from all.

    With very many samples, leave-one-out gives way to folds. It warns if the model is overconfident. Raises
    `InputError` if the samples are missing, too few, or not classes.
    """
    if request.samples is None:
        raise InputError(tr("{name} is missing. Give a point layer.").format(name="INPUT"))
    require_classes(as_classes(request.samples))
    # This drops strays off the grid, and cleans the rest of gaps and repeats.
    samples = on_site(as_classes(request.samples), request.grid, feedback)
    if len(samples) < FEWEST_TO_VALIDATE:
        raise InputError(tr("Cross-validation needs at least 3 samples. Check INPUT and FIELD."))
    names_by_code = samples.classes or {}
    codes = sorted(names_by_code)
    names = [names_by_code[code] for code in codes]
    sample_classes = np.searchsorted(codes, samples.values)

    held_out, observed = samples, sample_classes
    if test is not None:
        held_out = clean_samples(as_classes(test), request.grid.dimensions, feedback.about("TEST_INPUT"))
        observed, names = _match_test_classes(held_out, names, feedback)
    elif not folding.refits and len(samples) > APPROXIMATED:
        feedback.note(tr("With over {count:,} samples, classes are held out in folds.").format(count=APPROXIMATED))
        folding = folding.in_folds()
    leaves_one_out = test is None and not folding.refits
    full_model = request.model(feedback.part(0, 0.1), samples=samples, targets=held_out, left_out=leaves_one_out)
    folds = folding.labels(held_out.coordinates, request.seed, feedback)
    feedback.warn_of_unused()

    probabilities = np.zeros((len(names), len(held_out)))  # classes that only test samples have keep these zeros
    if folding.refits:
        fold_count = folds.max() + 1
        for fold in range(fold_count):
            rows = np.flatnonzero(folds == fold)
            model = request.model(
                feedback.muted(), samples=select_samples(samples, folds != fold), targets=select_samples(samples, rows)
            )
            probabilities[: len(codes), rows] = _predict_probabilities(model, len(rows), feedback)
            feedback.progress((fold + 1) / fold_count)
    else:
        probabilities[: len(codes)] = _predict_probabilities(full_model, len(held_out), feedback)
        feedback.progress(1.0)

    validation = ClassValidation(
        coordinates=held_out.coordinates,
        folds=folds + 1,
        names=tuple(names),
        observed=observed,
        probabilities=probabilities,
        proportions=np.bincount(sample_classes, minlength=len(names)) / len(sample_classes),
        variogram=full_model.summary.variogram,
        seed=request.seed,
    )
    if validation.overconfident:
        text = tr(
            "The most likely class is right for {found:.0%} of the samples, where the model claims {stated:.0%}, so "
            "the uncertainty is understated. Give a VARIOGRAM with a nugget (variation between close neighbours) or "
            "shorter ranges (smaller patches)."
        )
        feedback.warn(text.format(found=validation.hit_rate, stated=validation.stated_hit_rate))
    return replace(validation, notes=tuple(feedback.notes), warnings=tuple(feedback.warnings))


def _predict_probabilities(model: Model, target_count: int, feedback: Feedback) -> np.ndarray:
    """Return the probabilities `(classes, targets)` at the held-out samples for which the model was built."""
    with single_threaded_blas():
        prediction = model.predict(np.arange(target_count), feedback.muted())
    if not isinstance(prediction, Chances):
        raise TypeError("a method that gives classes must predict their chances")
    return prediction.probabilities


def _match_test_classes(test: Samples, model_names: list[str], feedback: Feedback) -> tuple[np.ndarray, list[str]]:
    """Return each test sample's class as an index into a list of names, and that list.

    Classes are matched by name, in any case, since the two layers may code them differently. The list is `model_names`
    and then any that only the test samples have, which are warned of. Raises `InputError` if no class matches.
    """
    names = list(model_names)
    index_by_code = {}
    for code in np.unique(test.values).astype(int).tolist():
        name = (test.classes or {})[code]
        folded_names = [listed.casefold() for listed in names]
        if name.casefold() in folded_names:
            index_by_code[code] = folded_names.index(name.casefold())
        else:
            index_by_code[code] = len(names)
            names.append(name)

    new_names = names[len(model_names) :]
    if new_names:
        if min(index_by_code.values()) >= len(model_names):
            raise InputError(tr("TEST_INPUT has none of the classes of INPUT. Check TEST_FIELD."))
        text = tr(
            "TEST_INPUT has classes that INPUT has not, which get a probability of zero: {names}. That makes the model "
            "look worse. Check that both layers spell their classes alike."
        )
        feedback.warn(text.format(names=", ".join(new_names[:_MOST_NAMES_LISTED])))
    return np.array([index_by_code[code] for code in test.values.astype(int).tolist()]), names
