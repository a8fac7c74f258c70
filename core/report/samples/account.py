"""The report on prepared samples, in which the user can check how a laboratory's file was read.

The page says what became of the file's rows and columns, and what is known of each substance. The *ledger* gives each
row a *fate*: used, converted, merged or left out, with the reason. A *point* is one location at one depth, and several
points can share a *place* on the map. A substance has a value or NaN at each point. Its `sides` are -1 for a
non-detect, whose value is its detection limit, +1 for a value above the method's range, and otherwise 0.
*Duplicates* are two results for one sample. The plots are in `pictures`.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.preparing.prepared import FATES, Ledger, Prepared, Substance
from ...data.suitability.screening import Screening
from ..page import Page, format_cell
from .pictures import Site, add_substance_plots

# The error that n pairs give is itself uncertain by 1 / √(2n), which for eight pairs is a quarter.
FEWEST_PAIRS = 8
# These four are judgements of what a reader can take in, and will wait for.
_MOST_UNFOLDED = 6  # substances; with more, each one's section starts folded away
_MOST_PLOTTED = 150  # substances
_MOST_REASONS = 4  # for leaving rows out, in the opening
_MOST_LIMITS = 4  # detection limits of a substance that are listed one by one


def samples_report(
    prepared: Prepared,
    coordinates: np.ndarray,
    in_degrees: bool,
    feedback: Feedback,
    screening: Screening | None = None,
) -> str:
    """Return the HTML of the report.

    `coordinates` `(points, 2)` are where to draw the points, and are longitudes and latitudes if `in_degrees`.
    A `screening` holds one substance's results against a limit, and the page then opens with that.
    """
    page = Page(tr("Prepared samples"), feedback, plain_margins=True)
    site = Site.of(coordinates, in_degrees)
    if screening:
        _add_screening(page, screening, coordinates)
    _add_counts(page, prepared, len(site.places))
    page.text(_rows_left_out(prepared.ledger))
    page.text(
        tr(
            "This assumes that each column was taken for the right thing, as listed below. A non-detect is not taken "
            "for zero: it keeps its detection limit, and is known to lie below that."
        )
    )
    page.warnings()
    if feedback.notes:
        page.choices()
    _add_fates(page, prepared.ledger)
    _add_columns(page, prepared.ledger)
    if prepared.unplaced:
        page.heading(tr("Locations without a place"))
        page.text(tr("These have results but no coordinates, and so no point. Add them to the table of locations."))
        page.text("; ".join(prepared.unplaced))
    _add_substances(page, list(prepared.substances.values()), site, feedback)
    return page.html()


def _add_screening(page: Page, screening: Screening, coordinates: np.ndarray) -> None:
    """Say in how many samples, and at how many of the places in `coordinates`, a substance is above its limit.

    That is good news only if no result is above the limit, and none could be, as "<500" could with a limit of 200.
    """
    substance = screening.substance
    if screening.above.any():
        text = tr("{name} is above {limit} in {above:,} of {samples:,} samples, at {hit:,} of {places:,} places.")
    else:
        text = tr("{name} was not found above {limit} in any of the {samples:,} samples, from {places:,} places.")
    text = text.format(
        name=substance.name,
        limit=screening.amount(screening.threshold),
        above=screening.above.sum(),
        samples=screening.measured.sum(),
        hit=len(np.unique(coordinates[screening.above], axis=0)),
        places=len(np.unique(coordinates[screening.measured], axis=0)),
    )
    detected_values = substance.values[screening.measured & (substance.sides >= 0)]
    if len(detected_values):
        text += " " + tr("The highest result is {value}.").format(value=screening.amount(detected_values.max()))
    may_exceed = screening.above | screening.undecided
    page.verdict(text, good=not may_exceed.any())


def _add_counts(page: Page, prepared: Prepared, place_count: int) -> None:
    """Say how many rows the file has, and how many samples, places and substances they give."""
    text = tr("The file's {rows:,} rows give {samples:,} samples at {places:,} places. Substances: {substances:,}.")
    text = text.format(
        rows=sum(prepared.ledger.counts.values()),
        samples=len(prepared.locations),
        places=place_count,
        substances=len(prepared.substances),
    )
    page.verdict(text, good=True)


def _rows_left_out(ledger: Ledger) -> str:
    """Return sentences that say how many rows were left out, with the commonest reasons."""
    counted_reasons = [(count, reason) for (fate, reason), count in ledger.tally.items() if fate == "left out"]
    if not counted_reasons:
        return tr("No row was left out.")
    counted_reasons.sort(reverse=True)
    clauses = [f"{reason} ({count:,})" for count, reason in counted_reasons[:_MOST_REASONS]]
    if other_count := sum(count for count, _ in counted_reasons[_MOST_REASONS:]):
        clauses.append(tr("other reasons, listed below ({count:,})").format(count=other_count))
    text = tr("Rows left out: {count:,}. Why: {reasons}.")
    return text.format(count=ledger.counts["left out"], reasons="; ".join(clauses))


def _add_fates(page: Page, ledger: Ledger) -> None:
    """Add a table that counts the file's rows by their fate, and within each fate by reason, the commonest first."""
    page.heading(tr("What became of each row"))
    fate_names = (tr("used"), tr("converted"), tr("merged"), tr("left out"))
    commonest_first = sorted(ledger.tally.items(), key=lambda entry: -entry[1])
    rows = []
    for listed_fate, name in zip(FATES, fate_names):
        rows += [(name, f"{count:,}", reason) for (fate, reason), count in commonest_first if fate == listed_fate]
    rows.append((tr("in all"), f"{sum(ledger.tally.values()):,}", ""))
    page.table(rows, (tr("fate"), tr("rows"), tr("reason")))
    page.text(tr("Prepare samples can also write a ledger, which has each row with its number and its fate."))


def _add_columns(page: Page, ledger: Ledger) -> None:
    """Add a table of the file's columns by the role that they were given, and last those that were given none."""
    page.heading(tr("What each column was taken for"))
    names_by_role: dict[str, list[str]] = {}
    for name, role in ledger.roles:
        names_by_role.setdefault(role, []).append(name)
    unused_names = [name for name in names_by_role.pop("", []) if name]
    rows = [(role, "; ".join(names)) for role, names in names_by_role.items()]
    if unused_names:
        rows.append((tr("nothing"), "; ".join(unused_names)))
    page.table(rows, (tr("taken for"), tr("columns")))
    page.text(tr("If one is wrong, give its role in COLUMNS, as in 'Befund=value;Notes=none'."))


def _add_substances(page: Page, substances: Sequence[Substance], site: Site, feedback: Feedback) -> None:
    """Add a table of all `substances`, and for each a section on its limits and duplicates, with its plots."""
    page.heading(tr("Substances"))
    header = (
        tr("substance"),
        tr("unit"),
        tr("samples"),
        tr("non-detects"),
        tr("lowest detected"),
        tr("highest"),
        tr("pairs of duplicates"),
        "RELATIVE_ERROR",
    )
    page.table(map(_overview_row, substances), header)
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
                add_substance_plots(page, substance, site, title)


def _overview_row(substance: Substance) -> tuple[object, ...]:
    """Return a substance's row in the table of all substances. `None` stands where there is no figure."""
    is_measured = np.isfinite(substance.values)
    detected_values = substance.values[is_measured & (substance.sides >= 0)]
    undetected_share = np.sum(substance.sides < 0) / max(is_measured.sum(), 1)
    lowest = float(detected_values.min()) if len(detected_values) else None
    highest = float(detected_values.max()) if len(detected_values) else None
    return (
        substance.name,
        substance.unit,
        f"{is_measured.sum():,}",
        f"{undetected_share:.0%}",
        lowest,
        highest,
        len(substance.duplicates),
        _suggested_error(substance),
    )


def _about_limits(substance: Substance) -> str:
    """Return sentences that count the results which are no plain numbers: non-detects, over range, and intervals."""
    measured_count = int(np.isfinite(substance.values).sum())
    limits = substance.values[substance.sides < 0]
    if len(limits):
        text = tr("Below a detection limit: {count:,} of {total:,} samples ({share:.0%}). Limits: {limits}.")
        share = len(limits) / measured_count
        sentences = [text.format(count=len(limits), total=measured_count, share=share, limits=_list_limits(limits))]
    else:
        sentences = [tr("No result is below a detection limit.")]
    if over_range_count := int(np.sum(substance.sides > 0)):
        sentences.append(tr("Above the range of the method: {count:,}.").format(count=over_range_count))
    if interval_count := int(np.isfinite(substance.at_most).sum()):
        text = tr("Known only as an interval, being the mean of a detection and a non-detect: {count:,}.")
        sentences.append(text.format(count=interval_count))
    return " ".join(sentences)


def _list_limits(limits: np.ndarray) -> str:
    """Write the distinct detection `limits` in rising order, as in "<2; <5". Of many, write only the two ends."""
    texts = [f"<{format_cell(limit)}" for limit in np.unique(limits).tolist()]
    distinct_texts = list(dict.fromkeys(texts))  # limits that differ can be rounded to the same text
    if len(distinct_texts) <= _MOST_LIMITS:
        return "; ".join(distinct_texts)
    return tr("from {lowest} to {highest}").format(lowest=distinct_texts[0], highest=distinct_texts[-1])


def _suggested_error(substance: Substance) -> float | None:
    """Return the relative error of a measurement that the duplicates show, in percent and to two significant digits.

    It is `None` if the pairs are too few, or if all agree exactly and so may be mere copies.
    """
    if len(substance.duplicates) < FEWEST_PAIRS or not substance.relative_error:
        return None
    return float(f"{100 * substance.relative_error:.2g}")


def _about_duplicates(substance: Substance) -> str:
    """Return sentences that suggest a RELATIVE_ERROR from the substance's duplicates, or say why they cannot."""
    pair_count = len(substance.duplicates)
    if not pair_count:
        return tr("No sample was detected twice, so the file does not tell the error of a measurement.")
    if pair_count < FEWEST_PAIRS:
        text = tr("Pairs of duplicates: {pairs}. That is too few to tell a measurement's error; it takes {fewest}.")
        return text.format(pairs=pair_count, fewest=FEWEST_PAIRS)
    error = _suggested_error(substance)
    if error is None:
        text = tr("All {pairs:,} pairs of duplicates agree exactly. They may be copies, so they suggest no error.")
        return text.format(pairs=pair_count)
    text = tr(
        "By {pairs:,} pairs of duplicates, one measurement is off by about {error:g}%. To allow for that in a map, "
        "give RELATIVE_ERROR={error:g}."
    )
    return text.format(pairs=pair_count, error=error)
