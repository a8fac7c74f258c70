"""A run's checks, and the reasons why its means differ, in plain words.

The checks arrive as numbers with limits. Here each becomes a `Verdict`, which tells a reader who knows no geostatistics
whether it passed, and if not, what that does to the result and what to try. A failure often comes from a parameter that
the user has set, so the advice names those among `given_parameters`, the ids of all that were set, that could cause it.

A *subject* is one Gaussian field of a run with its variable, samples and variogram, such as that of one rock type.
A `Comparison` holds the `actual` figure of the realizations and the one that was `expected`. η is the relative
error of the realizations' covariance matrix.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..assess.checks import Comparison, Honouring, ModelCheck
from ..assess.means import Reason, SampleMeans
from ..assess.reproduction import POOR_ETA, VARYING_ANISOTROPY, RelationChecks, Reproduction, SubjectChecks
from ..base.language import tr
from .page import FEWEST_FOR_INTERVAL, INTERVAL, Page, format_cell

# The parameters that can spoil the simulated field, the size of the model's variance, the histogram and a correlation.
_FIELD_SUSPECTS = ("SEARCH_RADIUS", "NEIGHBOURS", "PATH", "COKRIGING", "CORRECTED", "SELF_HEALING")
_VARIANCE_SUSPECTS = ("LOCAL_STD", "LOCAL_QUANTILES", "VARIANCE_RASTER", "CORRELATION", "CORRELATION_RASTER")
_HISTOGRAM_SUSPECTS = ("DECLUSTER", "REFERENCE", "MEAN", "MEAN_RASTER", "VARIANCE_RASTER", "LOCAL_MEAN", "COKRIGING")
_CORRELATION_SUSPECTS = ("CORRELATION", "CORRELATION_RASTER", "COKRIGING", "VARIOGRAM")

# The kinds of `Reason` that can part the realizations' mean from the samples' mean over the area. The other kinds only
# part the samples' own means from each other.
_KINDS_THAT_MOVE_REALIZATIONS = ("far", "secondary", "trend", "limits")


@dataclass(frozen=True)
class Verdict:
    """The outcome of the check called `title`.

    `passed` is `None` if the check could not be made. `finding` says what was seen, or why nothing was. For a failure
    it also says what to do.
    """

    title: str
    passed: bool | None
    finding: str

    @property
    def text(self) -> str:
        return f"{self.title}: {self.finding}"


def add_verdicts(page: Page, outcomes: Sequence[Verdict], has_warnings: bool) -> None:
    """Add a summary of the `outcomes`, each failure, the run's warnings, and last a table of the other checks."""
    failures = [verdict for verdict in outcomes if verdict.passed is False]
    unchecked_count = sum(verdict.passed is None for verdict in outcomes)
    checked_count = len(outcomes) - unchecked_count
    if failures:
        text = tr("Checks that failed: {failed} of {count}. Look into these before you use the results.")
        page.verdict(text.format(failed=len(failures), count=checked_count), good=False)
    elif checked_count:
        if unchecked_count:
            text = tr("No check failed, but {count} could not be made.").format(count=unchecked_count)
        else:
            text = tr("Every check passed.")
        if has_warnings:
            text = join_sentences(text, tr("Read the warnings below, though."))
        page.verdict(text, good=True)
    else:
        page.text(tr("Nothing could be checked in this run."))

    for verdict in failures:
        page.verdict(verdict.text, good=False)
    page.warnings()
    rows = []
    for verdict in outcomes:
        if verdict.passed is not False:
            rows.append((verdict.title, tr("passed") if verdict.passed else tr("not checked"), verdict.finding))
    page.table(rows)


def join_sentences(*texts: str) -> str:
    """Join the `texts` with spaces, leaving out the empty ones."""
    return " ".join(text for text in texts if text)


def verdicts(reproduction: Reproduction) -> list[Verdict]:
    """Return the verdicts of a run of amounts: those of each subject, that of η, and one for each related variable."""
    given_parameters = reproduction.given_parameters
    outcomes = []
    for checks in reproduction.subjects:
        suffix = f" ({checks.area.subject.title})" if len(reproduction.subjects) > 1 else ""
        for verdict in _subject_verdicts(checks, given_parameters):
            outcomes.append(replace(verdict, title=verdict.title + suffix))
    outcomes.append(_eta_verdict(reproduction))
    outcomes += [_correlation_verdict(checks, given_parameters) for checks in reproduction.relations]
    return outcomes


def _subject_verdicts(checks: SubjectChecks, given_parameters: frozenset[str]) -> list[Verdict]:
    """Return the verdicts on one subject's samples, histogram, model and field. Without samples, only the last."""
    histogram = _histogram_verdict(checks.histogram, given_parameters)
    field = _field_verdict(checks, given_parameters)
    if checks.area.subject.partial:  # these two checks need an area that is the same in all realizations
        reason = tr("The rock type's cells differ between realizations.")
        histogram = replace(histogram, finding=reason)
        field = replace(field, finding=reason)
    if not checks.samples:
        return [field]
    return [_samples_verdict(checks.samples), histogram, _model_verdict(checks.model, given_parameters), field]


def _given_among(suspects: Sequence[str], given_parameters: frozenset[str]) -> str:
    """Return the ids of those `suspects` that the user has set, joined by commas."""
    return ", ".join(name for name in suspects if name in given_parameters)


def _advice_on(suspects: Sequence[str], given_parameters: frozenset[str]) -> str:
    """Return a sentence that asks the user to check those `suspects` that were set, or empty text if none was."""
    names = _given_among(suspects, given_parameters)
    if not names:
        return ""
    return tr("Check what you gave for {names}, or try the default.").format(names=names)


def matched_sentence(count: int) -> str:
    return tr("Matched by the simulated maps in their own cell: {count}.").format(count=count)


def missed_sentence(count: int) -> str:
    text = tr("Not matched, for no known reason: {count}. Do not use the results, and please report this.")
    return text.format(count=count)


def _samples_verdict(honouring: Honouring) -> Verdict:
    """Say how many samples their cells reproduce, and why the others differ. It fails if any has no such reason."""
    excuses = [
        (honouring.shared, tr("Sharing a cell with a nearer sample: {count}; a smaller CELL_SIZE would part them.")),
        (honouring.inexact, tr("Followed only as closely as their measurement error warrants: {count}.")),
        (honouring.unsnapped, tr("Off their cell's centre, which may differ because SNAP is off: {count}.")),
        (honouring.outside, tr("Outside the simulated area, or in a cell of another rock type: {count}.")),
    ]
    texts = [matched_sentence(honouring.honoured)] if honouring.honoured else []
    texts += [text.format(count=count) for count, text in excuses if count]
    if honouring.missed:
        texts.append(missed_sentence(honouring.missed))
    return Verdict(tr("Samples"), not honouring.missed, join_sentences(*texts))


def _histogram_verdict(comparisons: tuple[Comparison, Comparison] | None, given_parameters: frozenset[str]) -> Verdict:
    """Say whether the realizations have the samples' histogram.

    The `comparisons` are that of the share of the area below the value where it agrees worst, and that of the mean.
    `None` means that none could be made. If both fail, the share is quoted.
    """
    title = tr("Histogram")
    if comparisons is None:
        return Verdict(title, None, tr("The samples are too few, or too alike."))
    share, mean = comparisons
    if share.passed and mean.passed:
        text = tr("Low and high values are as common in the simulated maps as the samples suggest, within chance.")
        return Verdict(title, True, text)

    if share.passed:
        text = tr("The realizations have a mean of {found}, but the samples over the simulated area have {expected}.")
        text = text.format(found=format_cell(mean.actual), expected=format_cell(mean.expected))
    else:
        text = tr("The realizations put {found:.0%} of the area below {value}, but the samples put {expected:.0%}.")
        text = text.format(found=share.actual, value=format_cell(share.value_or_lag), expected=share.expected)
    advice = tr(
        "Chance does not explain that, so means and areas above a threshold may be biased. Use normal scores as "
        "TRANSFORM, and check MINIMUM, MAXIMUM and VARIOGRAM."
    )
    return Verdict(title, False, join_sentences(text, advice, _advice_on(_HISTOGRAM_SUSPECTS, given_parameters)))


def _unchecked_variogram(title: str, given_parameters: frozenset[str], usual_reason: str) -> Verdict:
    """Return the verdict on a variogram that was not checked: for the `usual_reason`, unless its anisotropy varies."""
    if given_parameters & VARYING_ANISOTROPY:
        text = tr("The direction or the elongation of the patches varies, so no single variogram holds everywhere.")
        return Verdict(title, None, text)
    return Verdict(title, None, usual_reason)


def _model_verdict(check: ModelCheck | None, given_parameters: frozenset[str]) -> Verdict:
    """Say whether the variogram model suits the samples. A `check` of `None` could not be made."""
    title = tr("Variogram model")
    if check is None:
        reason = tr("The samples are too few, too alike, or too often only limits, such as non-detects.")
        return _unchecked_variogram(title, given_parameters, reason)
    if check.passed:
        return Verdict(title, True, tr("It suits the way in which the samples differ with distance."))

    if any(name.startswith(("VARIOGRAM", "DOMAIN_VARIOGRAMS")) for name in given_parameters):
        advice = tr("Correct the variogram, or leave it empty to have one fitted.")
    else:
        advice = tr("Look for outliers or a trend in the samples, or give a VARIOGRAM of your own.")
    return Verdict(
        title, False, join_sentences(_misfit(check), advice, _advice_on(_VARIANCE_SUSPECTS, given_parameters))
    )


def _misfit(check: ModelCheck) -> str:
    """Say how a variogram model has failed its `check`: by its ranges, or else by the size of its variance.

    `check.stretch` is a factor on the ranges that fits clearly better, or 1. `check.surprise` has the variance of the
    errors in predicting the samples from each other, over the variance that the model expects.
    """
    if check.stretch > 1:
        return tr(
            "Its ranges, the distances over which values are alike, are too short for the samples: {factor:.0f} times "
            "longer ones fit clearly better. So the patches on the maps are too small."
        ).format(factor=check.stretch)
    if check.stretch < 1:
        return tr(
            "Its ranges, the distances over which values are alike, are too long for the samples: {factor:.0f} times "
            "shorter ones fit clearly better. So the patches on the maps are too large."
        ).format(factor=1 / check.stretch)

    variance_ratio = check.surprise.actual
    if variance_ratio > 1:
        text = tr(
            "The samples vary {factor:.1f} times as much as it expects, so the uncertainty is too small. Its sill or "
            "nugget is too low, or its ranges too long."
        ).format(factor=variance_ratio)
    else:
        text = tr(
            "It expects {factor:.1f} times as much variation as the samples show, so the uncertainty is too large. "
            "Its sill or nugget is too high, or its ranges too short."
        ).format(factor=1 / variance_ratio)
    terms = tr(
        "The sill is all the variation, the nugget is that between close neighbours, and a range is the distance over "
        "which values are alike."
    )
    return join_sentences(text, terms)


def _advice_on_settings(given_parameters: frozenset[str]) -> str:
    """Return what to do when the simulated field departs from its model."""
    return join_sentences(
        _advice_on(_FIELD_SUSPECTS, given_parameters), tr("Run the accuracy report for better settings.")
    )


def _field_verdict(checks: SubjectChecks, given_parameters: frozenset[str]) -> Verdict:
    """Say whether the variogram of a subject's realizations follows the model, at the lag where it does so worst."""
    title = tr("Variogram of the realizations")
    comparison = checks.field
    if comparison is None:
        return _unchecked_variogram(title, given_parameters, tr("The area has too few cells."))
    if comparison.passed:
        text = tr("The simulated maps are as patchy as the model says, as closely as an area of this size allows.")
        return Verdict(title, True, text)

    if comparison.actual > comparison.expected:
        text = tr(
            "Cells at a distance of {lag:g}, {axis}, differ more than the model says: a semivariance of {found:.3g} "
            "against {expected:.3g}. So the maps are too rough, and intervals for areas may be wrong."
        )
    else:
        text = tr(
            "Cells at a distance of {lag:g}, {axis}, differ less than the model says: a semivariance of {found:.3g} "
            "against {expected:.3g}. So the maps are too smooth, and intervals for areas may be wrong."
        )
    text = text.format(
        found=comparison.actual, expected=comparison.expected, lag=comparison.value_or_lag, axis=comparison.name
    )
    if checks.model is not None and not checks.model.passed:
        blame = tr("The model does not suit the samples, so correct it first.")
        advice = join_sentences(blame, _advice_on(_FIELD_SUSPECTS, given_parameters))
    else:
        advice = _advice_on_settings(given_parameters)
    return Verdict(title, False, join_sentences(text, advice))


def _eta_verdict(reproduction: Reproduction) -> Verdict:
    """Say whether η is small enough, or why it is not known well enough to tell."""
    title = tr("Covariance, η")
    if reproduction.simulation.moments is None:
        return Verdict(title, None, tr("It cannot be computed for this method."))
    # `eta_passed` is also `None` if η is above its limit by no more than two standard errors.
    if reproduction.eta is None or reproduction.eta_passed is None:
        text = tr("It would take long to measure how closely the maps follow the model. The accuracy report does so.")
        if names := _given_among(_FIELD_SUSPECTS, reproduction.given_parameters):
            advice = tr("Run it, since what you gave for {names} can cause errors that the other checks miss.")
            text = join_sentences(text, advice.format(names=names))
        return Verdict(title, None, text)

    text = tr(
        "The likeness between the cells of the simulated maps (their covariance) departs from the model by {eta:.1%}; "
        "up to {limit:.0%} passes."
    ).format(eta=reproduction.eta.eta, limit=POOR_ETA)
    if reproduction.eta_passed:
        return Verdict(title, reproduction.eta_passed, text)
    effect = tr("So the size of patches and the intervals for areas may be wrong.")
    return Verdict(
        title, reproduction.eta_passed, join_sentences(text, effect, _advice_on_settings(reproduction.given_parameters))
    )


def _correlation_verdict(checks: RelationChecks, given_parameters: frozenset[str]) -> Verdict:
    """Say whether the main variable is as correlated with another in the realizations as it is in the samples.

    If no sample has both variables, the model's correlation takes the place of the samples'.
    """
    title = tr("Correlation with {name}").format(name=checks.relation.name)
    comparison = checks.check
    if comparison is None:
        return Verdict(title, None, tr("Too few samples or realizations tell of it in the simulated area."))
    if len(checks.relation.coordinates):
        text = tr("It is {found:.2f} in the realizations and {expected:.2f} in the samples.")
    else:
        text = tr("It is {found:.2f} in the realizations and {expected:.2f} in the model.")
    text = text.format(found=comparison.actual, expected=comparison.expected)
    if comparison.passed:
        return Verdict(title, True, text)

    effect = tr("Chance does not explain that, so the maps misstate how the two variables go together.")
    advice = _advice_on(_CORRELATION_SUSPECTS, given_parameters)
    if not advice:
        advice = tr("If the relation is curved in the plot below, set COKRIGING to the stepwise transform.")
    return Verdict(title, False, join_sentences(text, effect, advice))


def account_of_means(means: SampleMeans, realization_means: np.ndarray) -> list[str]:
    """Return paragraphs that set the samples' `means` beside the mean of each realization.

    The first says which of the samples' means to compare, and whether it agrees. Each other gives a reason for a
    difference.
    """
    low, high = np.percentile(realization_means, INTERVAL)
    if len(realization_means) >= FEWEST_FOR_INTERVAL and low <= means.by_area <= high:
        outcome = tr("The mean over the area lies within the realizations' interval.")
    elif abs(realization_means.mean() - means.by_area) <= means.tolerance:
        outcome = tr("The two differ by less than the {error} that chance in sampling allows.")
    elif any(reason.kind in _KINDS_THAT_MOVE_REALIZATIONS for reason in means.reasons):
        outcome = tr("The two differ by more than the {error} that chance in sampling allows.")
    else:
        outcome = tr(
            "The two differ by more than the {error} that chance in sampling allows, and no cause was found. Check "
            "the histogram and the variogram before you rely on totals."
        )
    lead = tr(
        "The declustered mean gives less weight to samples that are crowded together, but takes no account of which "
        "area was simulated. So compare the realizations with the samples' mean over the simulated area, in which each "
        "sample counts for the cells nearest to it."
    )
    first_paragraph = join_sentences(lead, outcome.format(error=format_cell(means.tolerance)))
    return [first_paragraph, *map(_reason_in_words, means.reasons)]


def _reason_in_words(reason: Reason) -> str:
    """Return a paragraph on one cause of a difference between the means, with its numbers filled in."""
    texts = {
        "edge": tr(
            "{share:.0%} of the samples lie along the edge of the simulated area or outside it. They average {here}, "
            "and the rest {elsewhere}. The declustered mean gives them more weight than the cells nearest to them "
            "warrant."
        ),
        "far": tr(
            "{share:.0%} of the area lies beyond the variogram's range from its nearest sample. There the "
            "realizations do not follow that sample: they average {here}, and the nearest samples {elsewhere}."
        ),
        "limits": tr(
            "{share:.0%} of the samples are only limits, such as non-detects. The samples' means take them at their "
            "stated values, while the realizations draw values beyond those."
        ),
    }
    # The words for the other kinds depend on whether the cause raises a mean or lowers it.
    if reason.raises:
        texts["clusters"] = tr(
            "The samples are clustered in high values: the more crowded half averages {here}, and the rest "
            "{elsewhere}. So their mean as they are is too high for the area."
        )
        texts["secondary"] = tr(
            "{name} averages {here} over the area but {elsewhere} at the samples, which raises the realizations."
        )
        texts["trend"] = tr(
            "The trend or local mean is higher over the area than at the samples, which raises the realizations."
        )
    else:
        texts["clusters"] = tr(
            "The samples are clustered in low values: the more crowded half averages {here}, and the rest "
            "{elsewhere}. So their mean as they are is too low for the area."
        )
        texts["secondary"] = tr(
            "{name} averages {here} over the area but {elsewhere} at the samples, which lowers the realizations."
        )
        texts["trend"] = tr(
            "The trend or local mean is lower over the area than at the samples, which lowers the realizations."
        )
    return texts[reason.kind].format(
        here=format_cell(reason.here), elsewhere=format_cell(reason.elsewhere), share=reason.share, name=reason.name
    )
