"""A run's checks, and the reasons why its means differ, in plain words."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..assess.checks import Comparison, Honouring, ModelCheck
from ..assess.means import Reason, SampleMeans
from ..assess.reproduction import POOR_ETA, VARYING_ANISOTROPY, RelationChecks, Reproduction, SubjectChecks
from ..base.language import tr
from .page import number
from .reproduction import INTERVAL

FEWEST_FOR_INTERVAL = 10  # realizations; the range of fewer holds the truth less than four times in five
# The parameters that are worth a look, if they were set, when a check fails.
_OF_THE_FIELD = ("SEARCH_RADIUS", "NEIGHBOURS", "PATH", "COKRIGING", "CORRECTED", "SELF_HEALING")
_OF_THE_SCALE = ("LOCAL_STD", "LOCAL_QUANTILES", "VARIANCE_RASTER", "CORRELATION", "CORRELATION_RASTER")
_OF_THE_HISTOGRAM = ("DECLUSTER", "REFERENCE", "MEAN", "MEAN_RASTER", "VARIANCE_RASTER", "LOCAL_MEAN", "COKRIGING")


@dataclass(frozen=True)
class Verdict:
    """`passed` is `None` if the check could not be made. The `finding` of a failure says what to do."""

    title: str
    passed: bool | None
    finding: str

    @property
    def text(self) -> str:
        return f"{self.title}: {self.finding}"


def percent(share: float) -> str:
    return f"{share:.1%}" if share >= 0.001 or not share else f"{100 * share:.1g}%"


def verdicts(found: Reproduction) -> list[Verdict]:
    listed = []
    for checks in found.subjects:
        own = [_field(checks, found.given)]
        if checks.samples:
            samples, histogram = _samples(checks.samples), _histogram(checks.histogram, found.given)
            own = [samples, histogram, _model(checks.model, found.given), *own]
        if checks.area.subject.partial:
            reason = tr("The rock type's cells differ between realizations.")
            own = [
                replace(one, finding=reason) if one.title in (tr("Histogram"), own[-1].title) else one for one in own
            ]
        suffix = f" ({checks.area.subject.title})" if len(found.subjects) > 1 else ""
        listed += [replace(one, title=one.title + suffix) for one in own]
    return [*listed, _eta(found), *(_relation(one, found.given) for one in found.relations)]


def _suspects(names: tuple[str, ...], given: frozenset[str]) -> str:
    chosen = ", ".join(name for name in names if name in given)
    return chosen and tr("Check what you gave for {names}, or try the default.").format(names=chosen)


def _samples(found: Honouring) -> Verdict:
    parts = [
        (found.held, tr("Honoured by their cells: {count}.")),
        (found.shared, tr("Sharing a cell with a nearer sample: {count}; a smaller CELL_SIZE would part them.")),
        (found.inexact, tr("Followed only as closely as their measurement error warrants: {count}.")),
        (found.unsnapped, tr("Off their cell's centre, which may differ because SNAP is off: {count}.")),
        (found.outside, tr("Outside the simulated area, or in a cell of another rock type: {count}.")),
        (found.missed, tr("Missed for no known reason: {count}. Do not use the results, and please report this.")),
    ]
    finding = " ".join(text.format(count=count) for count, text in parts if count)
    return Verdict(tr("Samples"), not found.missed, finding)


def _histogram(found: tuple[Comparison, Comparison] | None, given: frozenset[str]) -> Verdict:
    title = tr("Histogram")
    if found is None:
        return Verdict(title, None, tr("The samples are too few, or too alike."))
    share, mean = found
    if share.passed and mean.passed:
        text = tr("The realizations agree with the samples over the simulated area, as closely as chance allows.")
        return Verdict(title, True, text)
    if share.passed:
        text = tr("The realizations have a mean of {found}, but the samples over the simulated area have {expected}.")
        text = text.format(found=number(mean.found), expected=number(mean.expected))
    else:
        text = tr("The realizations put {found:.0%} of the area below {value}, but the samples put {expected:.0%}.")
        text = text.format(found=share.found, value=number(share.at), expected=share.expected)
    advice = tr(
        "Chance does not explain that. Use normal scores as TRANSFORM, and check MINIMUM, MAXIMUM and VARIOGRAM."
    )
    return Verdict(title, False, f"{text} {advice} {_suspects(_OF_THE_HISTOGRAM, given)}".strip())


def _without_variogram(title: str, given: frozenset[str], otherwise: str) -> Verdict:
    varying = tr("The anisotropy varies, so no single variogram holds everywhere.")
    return Verdict(title, None, varying if given & VARYING_ANISOTROPY else otherwise)


def _model(found: ModelCheck | None, given: frozenset[str]) -> Verdict:
    title = tr("Variogram model")
    if found is None:
        return _without_variogram(title, given, tr("The samples are too few, too alike, or too often only limits."))
    if found.passed:
        return Verdict(title, True, tr("It suits the samples."))
    if found.stretch > 1:
        text = tr("Its ranges are too short for the samples: {factor:.0f} times longer ones fit clearly better.")
        text = text.format(factor=found.stretch)
    elif found.stretch < 1:
        text = tr("Its ranges are too long for the samples: {factor:.0f} times shorter ones fit clearly better.")
        text = text.format(factor=1 / found.stretch)
    elif found.surprise.found > 1:
        text = tr(
            "The samples vary {factor:.1f} times as much as it expects, so the uncertainty is too small. Its sill or "
            "nugget is too low, or its ranges too long."
        ).format(factor=found.surprise.found)
    else:
        text = tr(
            "It expects {factor:.1f} times as much variation as the samples show, so the uncertainty is too large. "
            "Its sill or nugget is too high, or its ranges too short."
        ).format(factor=1 / found.surprise.found)
    if any(name.startswith(("VARIOGRAM", "DOMAIN_VARIOGRAMS")) for name in given):
        advice = tr("Correct the variogram, or leave it empty to have one fitted.")
    else:
        advice = tr("Look for outliers or a trend in the samples, or give a VARIOGRAM of your own.")
    return Verdict(title, False, f"{text} {advice} {_suspects(_OF_THE_SCALE, given)}".strip())


def _field_advice(given: frozenset[str]) -> str:
    return f"{_suspects(_OF_THE_FIELD, given)} {tr('Run the accuracy report for better settings.')}".strip()


def _field(checks: SubjectChecks, given: frozenset[str]) -> Verdict:
    title, found = tr("Variogram of the realizations"), checks.field
    if found is None:
        return _without_variogram(title, given, tr("The area has too few cells."))
    if found.passed:
        return Verdict(title, True, tr("It follows the model, as closely as an area of this size allows."))
    text = (
        tr("They vary more than the model: {found:.3g} against {expected:.3g} at a distance of {lag:g}, {axis}.")
        if found.found > found.expected
        else tr("They vary less than the model: {found:.3g} against {expected:.3g} at a distance of {lag:g}, {axis}.")
    ).format(found=found.found, expected=found.expected, lag=found.at, axis=found.name)
    advice = _field_advice(given)
    if checks.model is not None and not checks.model.passed:
        advice = tr("The model does not suit the samples, so correct it first.") + " " + _suspects(_OF_THE_FIELD, given)
    return Verdict(title, False, f"{text} {advice}".strip())


def _eta(found: Reproduction) -> Verdict:
    title = tr("Covariance, η")
    if found.simulation.moments is None:
        return Verdict(title, None, tr("It cannot be computed for this method."))
    if found.eta is None or found.eta_passed is None:
        text = tr("A good estimate would take long. The accuracy report gives one.")
        changed = ", ".join(name for name in _OF_THE_FIELD if name in found.given)
        if changed:
            text += " " + tr("Run it: {names} can spoil the covariance unseen by other checks.").format(names=changed)
        return Verdict(title, None, text)
    text = tr("The realizations miss the model's covariance by {eta:.1%}; up to {limit:.0%} passes.")
    text = text.format(eta=found.eta.eta, limit=POOR_ETA)
    return Verdict(title, found.eta_passed, text if found.eta_passed else f"{text} {_field_advice(found.given)}")


def _relation(found: RelationChecks, given: frozenset[str]) -> Verdict:
    title, check = tr("Correlation with {name}").format(name=found.relation.name), found.check
    if check is None:
        return Verdict(title, None, tr("Too few samples or realizations tell of it in the simulated area."))
    text = (
        tr("It is {found:.2f} in the realizations and {expected:.2f} in the samples.")
        if len(found.relation.coordinates)
        else tr("It is {found:.2f} in the realizations and {expected:.2f} in the model.")
    ).format(found=check.found, expected=check.expected)
    if check.passed:
        return Verdict(title, True, text)
    advice = _suspects(("CORRELATION", "CORRELATION_RASTER", "COKRIGING", "VARIOGRAM"), given) or tr(
        "If the relation is curved in the plot below, set COKRIGING to the stepwise transform."
    )
    return Verdict(title, False, f"{text} {tr('Chance does not explain that.')} {advice}")


def account_of_means(means: SampleMeans, drawn: np.ndarray) -> list[str]:
    """Paragraphs that set the samples' means beside those of the realizations, `drawn`."""
    low, high = np.percentile(drawn, INTERVAL)
    if len(drawn) >= FEWEST_FOR_INTERVAL and low <= means.by_area <= high:
        outcome = tr("The mean over the area lies within the realizations' interval.")
    elif abs(drawn.mean() - means.by_area) <= means.tolerance:
        outcome = tr("The two differ by less than the {error} that chance in sampling allows.")
    elif any(reason.kind in ("far", "secondary", "trend", "limits") for reason in means.reasons):
        outcome = tr("The two differ by more than the {error} that chance in sampling allows.")
    else:
        outcome = tr(
            "The two differ by more than the {error} that chance in sampling allows, and no cause was found. Check "
            "the histogram and the variogram before you rely on totals."
        )
    lead = tr(
        "Compare the realizations with the samples' mean over the simulated area, in which each sample counts for the "
        "cells nearest to it, and not with the declustered mean, which takes no account of that area."
    )
    return [f"{lead} {outcome.format(error=number(means.tolerance))}", *map(_reason, means.reasons)]


def _reason(reason: Reason) -> str:
    """Each kind has a text for a cause that lowers a mean, and one for a cause that raises it."""
    texts = {
        "clusters": (
            tr(
                "The samples are clustered in low values: the more crowded half averages {here}, and the rest "
                "{elsewhere}. So their mean as they are is too low for the area."
            ),
            tr(
                "The samples are clustered in high values: the more crowded half averages {here}, and the rest "
                "{elsewhere}. So their mean as they are is too high for the area."
            ),
        ),
        "edge": [
            tr(
                "{share:.0%} of the samples lie along the edge of the simulated area or outside it. They average "
                "{here}, and the rest {elsewhere}. The declustered mean gives them more weight than the cells nearest "
                "to them warrant."
            )
        ]
        * 2,
        "far": [
            tr(
                "{share:.0%} of the area lies beyond the variogram's range from its nearest sample. There the "
                "realizations do not follow that sample: they average {here}, and the nearest samples {elsewhere}."
            )
        ]
        * 2,
        "secondary": (
            tr("{name} averages {here} over the area but {elsewhere} at the samples, which lowers the realizations."),
            tr("{name} averages {here} over the area but {elsewhere} at the samples, which raises the realizations."),
        ),
        "trend": (
            tr("The trend or local mean is lower over the area than at the samples, which lowers the realizations."),
            tr("The trend or local mean is higher over the area than at the samples, which raises the realizations."),
        ),
        "limits": [
            tr(
                "{share:.0%} of the samples are only limits. The samples' means take them at their stated values, "
                "while the realizations draw values beyond those."
            )
        ]
        * 2,
    }
    return texts[reason.kind][int(reason.raises)].format(
        here=number(reason.here), elsewhere=number(reason.elsewhere), share=reason.share, name=reason.name
    )
