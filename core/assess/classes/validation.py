"""Cross-validation of classes: the Brier score, and whether stated probabilities come true."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.parallel import single_threaded_blas
from ...data.samples import Samples, clean, select
from ...data.suitability.strays import on_site
from ...data.tables.classes import as_classes, require_classes
from ...methods.request import Request
from ...model.classes.latent import APPROXIMATED
from ...model.classes.model import Chances
from ..folds import Folding

_BINS = 10
_OVERCONFIDENT = 0.05  # beyond two standard errors, between the likeliest classes' stated chance and their hits


@dataclass(frozen=True, eq=False)
class ClassValidation:
    """Each held-out sample's `observed` class, as its number among `names`, and its `probabilities`.

    Those are `(classes, samples)`. `proportions` are the shares of the classes among the samples that were given.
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
        return np.arange(len(self.names))[:, None] == self.observed

    @property
    def scores(self) -> np.ndarray:
        """Each sample's squared errors of probability, summed over the classes: from 0 to 2."""
        return np.sum((self.probabilities - self.indicators) ** 2, axis=0)

    @property
    def brier(self) -> float:
        return float(self.scores.mean())

    @property
    def brier_of_proportions(self) -> float:
        """The score to beat: that of giving every place the same probabilities."""
        return float(np.mean(np.sum((self.proportions[:, None] - self.indicators) ** 2, axis=0)))

    @property
    def hit_rate(self) -> float:
        """How often the most likely class is the true one."""
        return float(np.mean(self.probabilities.argmax(axis=0) == self.observed))

    @property
    def stated_hit_rate(self) -> float:
        return float(self.probabilities.max(axis=0).mean())

    @property
    def overconfident(self) -> bool:
        stated = self.probabilities.max(axis=0)
        return self.stated_hit_rate - self.hit_rate > _OVERCONFIDENT + 2 * np.sqrt(np.sum(stated * (1 - stated))) / len(
            stated
        )

    def reliability(self) -> np.ndarray:
        """For each tenth of the probabilities that occurs: their mean, the share that came true, and their number."""
        stated, true = self.probabilities.ravel(), self.indicators.ravel()
        bins = np.minimum((stated * _BINS).astype(int), _BINS - 1)
        counts = np.bincount(bins)
        sums = np.array([np.bincount(bins, stated), np.bincount(bins, true), counts**2])
        return sums[:, counts > 0] / counts[counts > 0]


def validate_classes(request: Request, folding: Folding, test: Samples | None, feedback: Feedback) -> ClassValidation:
    if request.samples is None:
        raise InputError(tr("{name} is missing. Give a point layer.").format(name="INPUT"))
    require_classes(as_classes(request.samples))
    held = cleaned = on_site(as_classes(request.samples), request.grid, feedback)
    if len(cleaned) < 3:
        raise InputError(tr("Cross-validation needs at least 3 samples. Check INPUT and FIELD."))
    codes, names = (list(part) for part in zip(*sorted((cleaned.classes or {}).items())))
    observed = known = np.searchsorted(codes, cleaned.values)
    if test is not None:
        held = clean(as_classes(test), request.grid.dimensions, feedback.about("TEST_INPUT"))
        observed = _numbered(held, names, feedback)
    elif not folding.refits and len(held) > APPROXIMATED:
        feedback.note(tr("With over {count:,} samples, classes are held out in folds.").format(count=APPROXIMATED))
        folding = folding.in_folds()
    folded = folding.refits
    whole = request.model(feedback.part(0, 0.1), samples=cleaned, targets=held, left_out=test is None and not folded)
    labels = folding.labels(held.coordinates, request.seed, feedback)
    feedback.warn_of_unused()
    probabilities, turns = np.zeros((len(names), len(held))), labels.max() + 1 if folded else 1
    for fold in range(turns):
        rows = np.flatnonzero(labels == fold) if folded else np.arange(len(held))
        model = whole
        if folded:
            model = request.model(feedback.muted(), samples=select(cleaned, labels != fold), targets=select(held, rows))
        with single_threaded_blas():
            chances = model.predict(np.arange(len(rows)), feedback.muted())
        if not isinstance(chances, Chances):
            raise TypeError("a method that gives classes must predict their chances")
        probabilities[: len(codes), rows] = chances.probabilities
        feedback.progress((fold + 1) / turns)
    shares = np.bincount(known, minlength=len(names)) / len(known)
    found = ClassValidation(
        held.coordinates,
        labels + 1,
        tuple(names),
        observed,
        probabilities,
        shares,
        whole.summary.variogram,
        request.seed,
    )
    if found.overconfident:
        text = tr(
            "The most likely class is right for {found:.0%} of the samples, where the model claims {stated:.0%}, so "
            "the uncertainty is understated. Give a VARIOGRAM with a nugget or shorter ranges."
        )
        feedback.warn(text.format(found=found.hit_rate, stated=found.stated_hit_rate))
    return replace(found, notes=tuple(feedback.notes), warnings=tuple(feedback.warnings))


def _numbered(test: Samples, names: list[str], feedback: Feedback) -> np.ndarray:
    """The test samples' classes among `names`, to which any new ones are added."""
    numbers, count = {}, len(names)
    for code in np.unique(test.values).astype(int).tolist():
        name = (test.classes or {})[code]
        if name.casefold() not in map(str.casefold, names):
            names.append(name)
        numbers[code] = [one.casefold() for one in names].index(name.casefold())
    if len(names) > count:
        text = tr("TEST_INPUT has classes that INPUT has not, which get a probability of zero: {names}.")
        if min(numbers.values()) >= count:
            raise InputError(tr("TEST_INPUT has none of the classes of INPUT. Check TEST_FIELD."))
        feedback.warn(text.format(names=", ".join(names[count:][:10])))
    return np.array([numbers[code] for code in test.values.astype(int).tolist()])
