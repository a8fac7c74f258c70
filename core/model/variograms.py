"""The variograms of a run: given as text, or fitted; and the text that gives them again."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Union

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..transform.distribution import require_variation
from ..variogram.fitting.automatic import FEWEST_SAMPLES, Refining, fit_model
from ..variogram.fitting.family import significant
from ..variogram.fitting.optimizer import STANDARD_SILLS
from ..variogram.model import Coregionalization, Variogram
from ..variogram.regularization import regularize
from ..variogram.residuals import Residuals, signal_variance
from ..variogram.text import as_variogram, parse_variogram, split_labelled
from .variable import Variable

Stated = Union[Variogram, Coregionalization, str, None]
_FEW_SAMPLES = 30
_SILL_MISMATCH = 30
_VARIANCE = "variance"


def label_of(name: str) -> str:
    """A name as it can stand before a colon in variogram text."""
    return " ".join(name.translate(str.maketrans(";[]", ",()")).split())


def labelled_text(leading: object, parts: Mapping[str, object]) -> str:
    """What `Given.of` reads back."""
    entries = [f"{label_of(label)}: {part}" for label, part in parts.items()]
    return "; ".join(entries if leading is None else [str(leading), *entries])


@dataclass(frozen=True, eq=False)
class Given:
    """VARIOGRAM: a `leading` model for all, and the `labelled` parts that a run with several models returns."""

    leading: Variogram | Coregionalization | None = None
    labelled: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, stated: Stated) -> Given:
        if not isinstance(stated, str):
            return cls(stated)
        leading, labelled = split_labelled(stated)
        return cls(parse_variogram(leading) if leading or not labelled else None, labelled)

    @property
    def parameters(self) -> list[str]:
        """The name of each part, for the warning that it had no effect."""
        return ["VARIOGRAM"] * (self.leading is not None) + [f"VARIOGRAM ({label})" for label in self.labelled]

    @property
    def has_matrices(self) -> bool:
        return isinstance(self.leading, Coregionalization) and self.leading.variables > 1

    def main(self, feedback: Feedback) -> Variogram | None:
        """The leading model, as that of one variable."""
        if self.leading is None and self.labelled:
            raise InputError(
                tr("VARIOGRAM has a model for each rock type. Give the rock types too, or a single model.")
            )
        feedback.used("VARIOGRAM")
        return None if self.leading is None else as_variogram(self.leading)

    def part(self, name: str, feedback: Feedback) -> str | None:
        feedback.used(f"VARIOGRAM ({label_of(name)})")
        return self.labelled.get(label_of(name))

    def variance(self, variable: Variable, feedback: Feedback) -> tuple[float, dict[str, float]]:
        """The variance that the scores should have, and the labelled part that says so where no sill does."""
        if variable.standard:
            return variable.variance, {}
        text, model = self.part(_VARIANCE, feedback), self.main(feedback)
        if text is None and model is not None:
            return model.sill, {}
        try:
            value = significant(variable.variance, 6) if text is None else float(text)
        except ValueError:
            value = math.nan
        if not 0 < value < math.inf:
            raise InputError(tr("{name} is {value}. Give a number above zero.").format(name=_VARIANCE, value=text or 0))
        return value, {_VARIANCE: value}


def choose_variogram(
    given: Variogram | str | None,
    variable: Variable,
    residuals: Residuals,
    variance: float | None,
    threads: int | None,
    feedback: Feedback,
    refining: Refining | None = None,
) -> Variogram:
    """The given model, or else one fitted to the residuals. `variance` is theirs, if they are normal scores."""
    values = residuals.values
    if given is not None:
        model = checked_variogram(as_variogram(given), variance, feedback)
        feedback.note(tr("Variogram: {model}").format(model=model))
        if len(values) >= FEWEST_SAMPLES and np.ptp(values) > 0:
            _warn_of_units(model, signal_variance(values - values.mean(), residuals.error_variances), feedback)
        return model
    if not len(variable.samples):
        raise InputError(
            tr("Without samples there is nothing to fit a variogram to. Give INPUT and FIELD, or VARIOGRAM.")
        )
    require_variation(variable.samples)
    fitted = fit_model(residuals, variance, threads, feedback, refining)
    text = (
        tr("Variogram: {model}, fitted by least squares and chosen among {count} fits by cross-validation.")
        if fitted.least_squares
        else tr(
            "Variogram: {model}, fitted by restricted likelihood and chosen among {count} fits by cross-validation."
        )
    )
    if refining and refining.warps:
        text = tr("Variogram: {model}, the likeliest of {count} fits, each with its own transform.")
    feedback.note(text.format(model=fitted.model, count=fitted.candidates))
    if len(values) < _FEW_SAMPLES:
        feedback.warn(tr("With only {count} samples the fitted variogram is a rough guess.").format(count=len(values)))
    if fitted.model.nugget > 0.8 * fitted.model.sill:
        feedback.warn(tr("The samples show almost no spatial continuity, so the maps will be mostly noise."))
    return fitted.model


def _warn_of_units(model: Variogram, observed: float, feedback: Feedback) -> None:
    if not 1 / _SILL_MISMATCH < model.sill / observed < _SILL_MISMATCH:
        feedback.warn(
            tr(
                "The total sill of VARIOGRAM is {sill:g}, but the transformed samples have a variance of "
                "{variance:.3g}. Check its units against TRANSFORM."
            ).format(sill=model.sill, variance=observed)
        )


def with_sill(model: Variogram, sill: float) -> Variogram:
    """The model scaled to a total `sill`, in numbers that are short as text."""
    model = model.scaled(sill / model.sill)
    parts = tuple(replace(part, sill=significant(part.sill, 10)) for part in model.structures)
    return Variogram(significant(model.nugget, 10), parts)


def checked_variogram(model: Variogram, variance: float | None, feedback: Feedback) -> Variogram:
    """The model with a stable nugget, and with a sill that suits normal scores of the given `variance`, if any."""
    if variance and not STANDARD_SILLS[0] * min(variance, 1) <= model.sill <= STANDARD_SILLS[1] * max(variance, 1):
        feedback.warn(
            tr(
                "The total sill of VARIOGRAM is {sill:g}, which does not suit normal scores. It was scaled to "
                "{variance:.3g}."
            ).format(sill=model.sill, variance=variance)
        )
        model = with_sill(model, variance)
    return regularize(model, feedback)
