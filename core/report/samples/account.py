"""The report's words: what became of the file's rows and columns, and what is known of each substance."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.preparing.prepared import FATES, Ledger, Prepared, Substance
from ...data.suitability.screening import Screening
from ..page import Page, number
from .pictures import Site, show_substance

# The error that n pairs give is itself uncertain by 1 / √(2n), which for eight pairs is a quarter.
FEWEST_PAIRS = 8
# These four are judgements of what a reader can take in, and will wait for.
_MOST_UNFOLDED = 6  # substances
_MOST_PLOTTED = 150  # substances
_MOST_REASONS = 4  # in the opening
_MOST_LIMITS = 4


def samples_report(
    prepared: Prepared,
    coordinates: np.ndarray,
    in_degrees: bool,
    feedback: Feedback,
    screening: Screening | None = None,
) -> str:
    """The page, with the points at `coordinates`."""
    page, site = Page(tr("Prepared samples"), feedback, plain_margins=True), Site.of(coordinates, in_degrees)
    if screening:
        _against_the_limit(page, screening, coordinates)
    _answer(page, prepared, len(site.places))
    page.text(
        tr(
            "This assumes that each column was taken for the right thing, as listed below. A non-detect is not taken "
            "for zero: it keeps its detection limit, and is known to lie below that."
        )
    )
    page.warnings()
    if feedback.notes:
        page.choices()
    _rows(page, prepared.ledger)
    _columns(page, prepared.ledger)
    if prepared.unplaced:
        page.heading(tr("Locations without a place"))
        page.text(tr("These have results but no coordinates, and so no point. Add them to the table of locations."))
        page.text("; ".join(prepared.unplaced))
    _substances(page, list(prepared.substances.values()), site, feedback)
    return page.html()


def _against_the_limit(page: Page, screening: Screening, coordinates: np.ndarray) -> None:
    substance, measured, above = screening.substance, screening.measured, screening.above
    if above.any():
        text = tr("{name} is above {limit} in {above:,} of {samples:,} samples, at {hit:,} of {places:,} places.")
    else:
        text = tr("{name} was not found above {limit} in any of the {samples:,} samples, from {places:,} places.")
    hit, places = (len(np.unique(coordinates[rows], axis=0)) for rows in (above, measured))
    sizes = {"above": above.sum(), "samples": measured.sum(), "hit": hit, "places": places}
    sentences = [text.format(name=substance.name, limit=screening.amount(screening.threshold), **sizes)]
    if len(detected := substance.values[measured & (substance.sides >= 0)]):
        sentences.append(tr("The highest result is {value}.").format(value=screening.amount(detected.max())))
    page.verdict(" ".join(sentences), good=not (above | screening.undecided).any())


def _answer(page: Page, prepared: Prepared, places: int) -> None:
    counts = prepared.ledger.counts
    text = tr("The file's {rows:,} rows give {samples:,} samples at {places:,} places. Substances: {substances:,}.")
    sizes = {"samples": len(prepared.locations), "places": places, "substances": len(prepared.substances)}
    page.verdict(text.format(rows=sum(counts.values()), **sizes), good=True)

    reasons = [(count, reason) for (fate, reason), count in prepared.ledger.tally.items() if fate == "left out"]
    if not reasons:
        page.text(tr("No row was left out."))
        return
    reasons.sort(reverse=True)
    listed = [f"{reason} ({count:,})" for count, reason in reasons[:_MOST_REASONS]]
    if others := sum(count for count, _ in reasons[_MOST_REASONS:]):
        listed.append(tr("other reasons, listed below ({count:,})").format(count=others))
    text = tr("Rows left out: {count:,}. Why: {reasons}.")
    page.text(text.format(count=counts["left out"], reasons="; ".join(listed)))


def _rows(page: Page, ledger: Ledger) -> None:
    page.heading(tr("What became of each row"))
    words = dict(zip(FATES, (tr("used"), tr("converted"), tr("merged"), tr("left out"))))
    tally = sorted(ledger.tally.items(), key=lambda entry: (FATES.index(entry[0][0]), -entry[1]))
    rows = [(words[fate], f"{count:,}", reason) for (fate, reason), count in tally]
    rows.append((tr("in all"), f"{sum(ledger.tally.values()):,}", ""))
    page.table(rows, (tr("fate"), tr("rows"), tr("reason")))
    page.text(tr("Prepare samples can also write a ledger, which has each row with its number and its fate."))


def _columns(page: Page, ledger: Ledger) -> None:
    page.heading(tr("What each column was taken for"))
    names_by_role: dict[str, list[str]] = {}
    for name, role in ledger.roles:
        names_by_role.setdefault(role, []).append(name)
    unused = [name for name in names_by_role.pop("", []) if name]
    rows = [(role, "; ".join(names)) for role, names in names_by_role.items()]
    if unused:
        rows.append((tr("nothing"), "; ".join(unused)))
    page.table(rows, (tr("taken for"), tr("columns")))
    page.text(tr("If one is wrong, give its role in COLUMNS, as in 'Befund=value;Notes=none'."))


def _substances(page: Page, substances: Sequence[Substance], site: Site, feedback: Feedback) -> None:
    page.heading(tr("Substances"))
    header = (tr("substance"), tr("unit"), tr("samples"), tr("non-detects"), tr("lowest detected"), tr("highest"))
    page.table(map(_overview, substances), (*header, tr("pairs of duplicates"), "RELATIVE_ERROR"))
    page.text(
        tr(
            "Each map shows the highest result at each place, in the colours of the histogram beside it. Non-detects "
            "are hollow, and stand at their limit. Duplicates that agree lie on the diagonal."
        )
    )
    if len(substances) > _MOST_PLOTTED:
        text = tr("Only the first {count} substances have plots. To see others, name them in SUBSTANCES.")
        page.text(text.format(count=_MOST_PLOTTED))
    for index, substance in enumerate(substances):
        feedback.progress(index / len(substances))
        title = f"{substance.name} ({substance.unit})" if substance.unit else substance.name
        with page.section(title, is_open=len(substances) <= _MOST_UNFOLDED):
            page.text(_about_limits(substance))
            page.text(_about_duplicates(substance))
            if index < _MOST_PLOTTED and np.isfinite(substance.values).any():
                show_substance(page, substance, site, title)


def _overview(substance: Substance) -> tuple[object, ...]:
    measured = np.isfinite(substance.values)
    detected = substance.values[measured & (substance.sides >= 0)]
    share = np.sum(substance.sides < 0) / max(measured.sum(), 1)
    extremes = (float(detected.min()), float(detected.max())) if len(detected) else (None, None)
    error = _suggested_error(substance)
    sizes = f"{measured.sum():,}", f"{share:.0%}"
    return substance.name, substance.unit, *sizes, *extremes, len(substance.duplicates), error


def _about_limits(substance: Substance) -> str:
    total = int(np.isfinite(substance.values).sum())
    limits = substance.values[substance.sides < 0]
    sentences = [tr("No result is below a detection limit.")]
    if len(limits):
        text = tr("Below a detection limit: {count:,} of {total:,} samples ({share:.0%}). Limits: {limits}.")
        sentences = [text.format(count=len(limits), total=total, share=len(limits) / total, limits=_limits(limits))]
    if above := int(np.sum(substance.sides > 0)):
        sentences.append(tr("Above the range of the method: {count:,}.").format(count=above))
    if intervals := int(np.isfinite(substance.at_most).sum()):
        text = tr("Known only as an interval, being the mean of a detection and a non-detect: {count:,}.")
        sentences.append(text.format(count=intervals))
    return " ".join(sentences)


def _limits(limits: np.ndarray) -> str:
    distinct = list(dict.fromkeys(f"<{number(limit)}" for limit in np.unique(limits).tolist()))
    if len(distinct) <= _MOST_LIMITS:
        return "; ".join(distinct)
    return tr("from {lowest} to {highest}").format(lowest=distinct[0], highest=distinct[-1])


def _suggested_error(substance: Substance) -> float | None:
    """In percent, to two digits, if there are enough pairs and they are no mere copies."""
    if len(substance.duplicates) < FEWEST_PAIRS or not substance.relative_error:
        return None
    return float(f"{100 * substance.relative_error:.2g}")


def _about_duplicates(substance: Substance) -> str:
    pairs, error = len(substance.duplicates), _suggested_error(substance)
    if not pairs:
        return tr("No sample was detected twice, so the file does not tell the error of a measurement.")
    if pairs < FEWEST_PAIRS:
        text = tr("Pairs of duplicates: {pairs}. That is too few to tell a measurement's error; it takes {fewest}.")
        return text.format(pairs=pairs, fewest=FEWEST_PAIRS)
    if error is None:
        text = tr("All {pairs:,} pairs of duplicates agree exactly. They may be copies, so they suggest no error.")
        return text.format(pairs=pairs)
    text = tr(
        "By {pairs:,} pairs of duplicates, one measurement is off by about {error:g}%. To allow for that in a map, "
        "give RELATIVE_ERROR={error:g}."
    )
    return text.format(pairs=pairs, error=error)
