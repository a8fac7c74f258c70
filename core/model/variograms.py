"""The variograms of a run: given as text, or fitted; and the text that gives them again.

A run may have several variograms, such as one for each rock type, but the user has a single parameter, VARIOGRAM. So
its text is a list, with semicolons: first any *leading* model, which holds for all, and then *labelled* parts such as
`clay: 1 spherical(80)`. A run returns its models in the same form, so that it can be repeated.

A variogram is that of the *scores* (the transformed values), or of the *residuals* that a trend leaves of them. A given
one is checked against their variance, since a sill in the wrong units is a common slip. A variable is `standard`
if its scores are normal scores, and not plain values or logarithms.

`feedback.used` keeps a given model from drawing the warning that it had no effect, so `main` and `part` do that too.
"""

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
from ..variogram.fitting.family import round_significant
from ..variogram.fitting.optimizer import STANDARD_SILLS
from ..variogram.model import Coregionalization, Variogram
from ..variogram.regularization import regularize
from ..variogram.residuals import Residuals, signal_variance
from ..variogram.text import as_variogram, parse_variogram, split_labelled
from .variable import Variable

Stated = Union[Variogram, Coregionalization, str, None]
"""What a user may give as VARIOGRAM. `None` asks for a fit."""

# The limits of three warnings. All are judgements.
_FEW_SAMPLES = 30  # a fit to fewer is a rough guess
_SILL_MISMATCH = 30  # the factor between a given sill and the samples' variance that suggests other units
_NOISY_NUGGET = 0.8  # of the sill

_VARIANCE_LABEL = "variance"  # of the part of the text that holds a variance, and no model


def _label_of(name: str) -> str:
    """Return `name` as it can stand before a colon in variogram text: without semicolons or square brackets."""
    return " ".join(name.translate(str.maketrans(";[]", ",()")).split())


def labelled_text(leading: object, parts: Mapping[str, object]) -> str:
    """Return the text of a `leading` model, which may be `None`, and of `parts` by label.

    `GivenVariograms.of` reads it back.
    """
    entries = [f"{_label_of(label)}: {model}" for label, model in parts.items()]
    if leading is not None:
        entries.insert(0, str(leading))
    return "; ".join(entries)


@dataclass(frozen=True, eq=False)
class GivenVariograms:
    """What the user gave as VARIOGRAM.

    Attributes
    ----------
    leading
        The model without a label, if there is one.
    labelled
        The text of each labelled part, by its label.
    """

    leading: Variogram | Coregionalization | None = None
    labelled: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, stated: Stated) -> GivenVariograms:
        """Split text into its leading model and its labelled parts. A model that is no text is the leading one."""
        if not isinstance(stated, str):
            return cls(stated)
        leading_text, labelled = split_labelled(stated)
        if labelled and not leading_text:
            return cls(None, labelled)
        return cls(parse_variogram(leading_text), labelled)

    @property
    def parameters(self) -> list[str]:
        """A name for the leading model and for each labelled part, by which a warning can say that it had no effect."""
        names = [f"VARIOGRAM ({label})" for label in self.labelled]
        return names if self.leading is None else ["VARIOGRAM", *names]

    @property
    def has_matrices(self) -> bool:
        """Whether the leading model is one of several variables, whose sills are matrices."""
        return isinstance(self.leading, Coregionalization) and self.leading.variables > 1

    def main(self, feedback: Feedback) -> Variogram | None:
        """Return the leading model as that of one variable, or `None` if nothing is given.

        `InputError` is raised if there are only labelled parts, or if the leading model is one of several variables.
        """
        if self.leading is None and self.labelled:
            raise InputError(
                tr("VARIOGRAM has a model for each rock type. Give the rock types too, or a single model.")
            )
        feedback.used("VARIOGRAM")
        return None if self.leading is None else as_variogram(self.leading)

    def part(self, name: str, feedback: Feedback) -> str | None:
        """Return the text of the part that is labelled `name`, or `None` if there is none."""
        label = _label_of(name)
        feedback.used(f"VARIOGRAM ({label})")
        return self.labelled.get(label)

    def variance(self, variable: Variable, feedback: Feedback) -> tuple[float, dict[str, float]]:
        """Return the variance that the scores of `variable` should have, and any labelled part that records it.

        Normal scores have their own. For others it is the part labelled `variance`, or else the leading model's sill,
        or else the samples' variance. In the first and the last case no sill says so, and the run must add the returned
        part to its text. `InputError` is raised if that variance is no positive number.
        """
        if variable.standard:
            return variable.variance, {}
        variance_text = self.part(_VARIANCE_LABEL, feedback)
        model = self.main(feedback)
        if variance_text is None and model is not None:
            return model.sill, {}
        try:
            variance = round_significant(variable.variance, 6) if variance_text is None else float(variance_text)
        except ValueError:
            variance = math.nan
        if not 0 < variance < math.inf:
            text = tr("{name} is {value}. Give a number above zero.")
            raise InputError(text.format(name=_VARIANCE_LABEL, value=variance_text or 0))
        return variance, {_VARIANCE_LABEL: variance}


def choose_variogram(
    given_model: Variogram | str | None,
    variable: Variable,
    residuals: Residuals,
    variance: float | None,
    threads: int | None,
    feedback: Feedback,
    refining: Refining | None = None,
) -> Variogram:
    """Return `given_model` after its checks; or, if that is `None`, a model fitted to the `residuals` of `variable`.

    `variance` is what the sill should be near, if the residuals are of normal scores, and otherwise `None`. During a
    fit, `refining` updates an inferred transform and the scores of samples such as non-detects. The log states the
    model. `InputError` is raised if one must be fitted, and there are no samples or they do not vary.
    """
    if given_model is None:
        return _fit_variogram(variable, residuals, variance, threads, feedback, refining)
    model = checked_variogram(as_variogram(given_model), variance, feedback)
    feedback.note(tr("Variogram: {model}").format(model=model))
    _warn_of_units(model, residuals, feedback)
    return model


def _fit_variogram(
    variable: Variable,
    residuals: Residuals,
    variance: float | None,
    threads: int | None,
    feedback: Feedback,
    refining: Refining | None,
) -> Variogram:
    """Fit a model for `choose_variogram`, log how it was chosen, and warn if it is a poor guide."""
    if not len(variable.samples):
        raise InputError(
            tr("Without samples there is nothing to fit a variogram to. Give INPUT and FIELD, or VARIOGRAM.")
        )
    require_variation(variable.samples)
    fit = fit_model(residuals, variance, threads, feedback, refining)

    if refining and refining.warps:  # the transform is inferred with the variogram
        text = tr("Variogram: {model}, the likeliest of {count} fits, each with its own transform.")
    elif fit.least_squares:
        text = tr("Variogram: {model}, fitted by least squares and chosen among {count} fits by cross-validation.")
    else:
        text = tr(
            "Variogram: {model}, fitted by restricted likelihood and chosen among {count} fits by cross-validation."
        )
    feedback.note(text.format(model=fit.model, count=fit.candidates))

    warn_of_rough_fit(len(residuals.values), feedback)
    if fit.model.nugget > _NOISY_NUGGET * fit.model.sill:
        text = tr(
            "The samples show almost no spatial continuity, so the maps will be mostly noise. Check their coordinates "
            "and any outliers, or add samples closer together."
        )
        feedback.warn(text)
    return fit.model


def warn_of_rough_fit(sample_count: int, feedback: Feedback) -> None:
    """Warn if a variogram is fitted to so few samples that it cannot be trusted."""
    if sample_count < _FEW_SAMPLES:
        text = tr(
            "With only {count} samples the fitted variogram is a rough guess, and so is the uncertainty in the maps. "
            "Add samples, or give a variogram from a similar site."
        )
        feedback.warn(text.format(count=sample_count))


def _warn_of_units(model: Variogram, residuals: Residuals, feedback: Feedback) -> None:
    """Warn if the sill of a given `model` is far from the variance of the `residuals`, where those can tell."""
    values = residuals.values
    if not (len(values) >= FEWEST_SAMPLES and np.ptp(values) > 0):
        return
    observed_variance = signal_variance(values - values.mean(), residuals.error_variances)
    if not 1 / _SILL_MISMATCH < model.sill / observed_variance < _SILL_MISMATCH:
        text = tr(
            "The total sill (variance) of VARIOGRAM is {sill:g}, but the samples have a variance of {variance:.3g} "
            "after TRANSFORM. The maps will vary far more, or far less, than the samples do. Check its units, or leave "
            "it out to have it fitted."
        )
        feedback.warn(text.format(sill=model.sill, variance=observed_variance))


def with_sill(model: Variogram, sill: float) -> Variogram:
    """Return the `model` scaled to a total `sill`. Its sills are rounded to ten digits, to keep its text short."""
    model = model.scaled(sill / model.sill)
    structures = tuple(replace(structure, sill=round_significant(structure.sill, 10)) for structure in model.structures)
    return Variogram(round_significant(model.nugget, 10), structures)


def checked_variogram(model: Variogram, variance: float | None, feedback: Feedback) -> Variogram:
    """Return a given `model` with a sill that suits the scores, and with any nugget that stable kriging needs.

    `variance` is that of normal scores, or of their residuals. A sill that is far from both it and 1 is scaled to it,
    with a warning. For other scores `variance` is `None`, and any sill will do.
    """
    if variance:
        # STANDARD_SILLS are the least and the greatest sill that suit a variance of 1.
        least_sill = STANDARD_SILLS[0] * min(variance, 1)
        greatest_sill = STANDARD_SILLS[1] * max(variance, 1)
        if not least_sill <= model.sill <= greatest_sill:
            text = tr(
                "The total sill (variance) of VARIOGRAM is {sill:g}, which does not suit normal scores, the standard "
                "scale that TRANSFORM puts the values on. It was scaled to {variance:.3g}, but its shape may not suit "
                "that scale either. Leave it out to have it fitted."
            )
            feedback.warn(text.format(sill=model.sill, variance=variance))
            model = with_sill(model, variance)
    return regularize(model, feedback)
