"""Which results are samples of the ground that the user has asked for: by kind, substance, matrix and date."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Callable

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.coded import CodedCells, combined, have_several, numbered
from ..tables.columns import quoted
from ..tables.dates import as_text, day_of
from ..tables.names import label
from ..tables.results.elements import element_of
from ..tables.results.measured import counted
from ..tables.results.readings import chosen, constant
from ..tables.results.vocabulary import matrix_key, matrix_of, substance_key, word
from ..tables.units import qualifier_of
from .choices import Choices
from .fates import Fates
from .records import Records

_LISTED = 40  # names in a message
_MINOR = 0.25  # of the results; leaving out more for their matrix is worth a warning


def leave_out_controls(records: Records, fates: Fates, feedback: Feedback) -> None:
    controls = fates.leave_out_by(records.controls, tr("quality control: {word}"))
    recoveries = records.readings.units.mapped(lambda unit: unit if "%" in unit and "rec" in unit.lower() else "")
    controls += fates.leave_out_by(recoveries, tr("quality control: {word}"))
    if controls:
        text = tr("{count} results are of quality control, not samples, and are left out: {texts}.")
        feedback.note(text.format(count=sum(controls.values()), texts=quoted(controls)))
    if count := fates.leave_out(records.unreportable, tr("marked as not to be reported")):
        feedback.note(tr("{count} results are marked as not to be reported, and are left out.").format(count=count))
    if count := fates.leave_out(~records.substances.each(bool, bool), tr("no substance is named")):
        feedback.warn(tr("{count} rows name no substance, and are left out. Fill it in.").format(count=count))


def leave_out_odd_repeats(records: Records, names: CodedCells, fates: Fates, feedback: Feedback) -> None:
    """A result of an unknown kind may be a spike. So it gives way to one of a known kind at its place and depth.

    `names` are the substances. The commonest kind counts as known, whatever its word.
    """
    words = counted(records.odd_kinds, fates.live)
    if not words:
        return
    commonest, count = words.most_common(1)[0]
    usual = commonest if 2 * count > np.count_nonzero(fates.live) else ""
    kinds = records.odd_kinds.mapped(lambda kind: "" if kind == usual else kind)
    odd = kinds.each(bool, bool)
    samples = combined([names, records.spots, numbered(records.top), numbered(records.bottom)])
    repeats = odd & (np.bincount(samples, fates.live & ~odd) > 0)[samples]
    left_out = fates.leave_out_by(chosen(repeats, kinds, constant("", len(odd))), tr("unknown kind of sample: {word}"))
    if left_out:
        text = tr(
            "{count} results are of kinds that are not known, and repeat a sample. They may be spikes, and are left "
            "out: {texts}. If they are duplicates, write DUP as their kind."
        )
        feedback.warn(text.format(count=sum(left_out.values()), texts=quoted(left_out)))
    if kept := counted(kinds, fates.live):
        text = tr(
            "{count} results are of kinds of sample that are not known, and count as samples of the ground: {texts}. "
            "If they are of quality control, write QC as their kind."
        )
        feedback.warn(text.format(count=sum(kept.values()), texts=quoted(kept)))


def commonest_spellings(cells: CodedCells, key: Callable[[object], str]) -> CodedCells:
    """Each cell as the commonest of those with its key."""
    spellings: dict[str, str] = {}
    for code in np.argsort(-cells.counts(), kind="stable").tolist():
        spellings.setdefault(key(cells.distinct[code]), cells.distinct[code])
    return cells.mapped(lambda cell: spellings[key(cell)])


def name_substances(records: Records, live: np.ndarray) -> CodedCells:
    """Each result's substance. What tells the `live` results of one name apart follows it in brackets.

    That is the fraction; what qualifies the unit, such as "as N"; and the code, if one sample has the name twice.
    """
    names = commonest_spellings(records.substances, substance_key)
    for details in (commonest_spellings(records.fractions, word), records.readings.units.mapped(qualifier_of)):
        names = _with_details(names, details, _in_varied_groups(names.codes, details, live))
    if _in_varied_groups(names.codes, records.codes, live).any():
        samples = combined([names, records.spots, records.samples, records.dates, numbered(records.top)])
        twice = _in_varied_groups(samples, records.codes, live & records.codes.each(bool, bool))
        names = _with_details(names, records.codes, np.isin(names.codes, names.codes[twice]))
    return names


def _in_varied_groups(groups: np.ndarray, details: CodedCells, live: np.ndarray) -> np.ndarray:
    """Which results are of a group whose `live` results differ in their `details`."""
    if len(details.distinct) < 2:
        return np.zeros(len(groups), dtype=bool)
    return have_several(groups[live], details.codes[live], groups.max() + 1)[groups]


def _with_details(names: CodedCells, details: CodedCells, rows: np.ndarray) -> CodedCells:
    if not rows.any():
        return names
    details = chosen(rows, details, constant("", len(rows)))
    pairs = combined([names, details])
    firsts = np.unique(pairs, return_index=True)[1].tolist()
    worded = [f"{names[row]} ({details[row]})" if details[row] else names[row] for row in firsts]
    return CodedCells(worded, pairs).mapped(str)


def unwanted_substances(records: Records, wanted: Sequence[str], live: np.ndarray, feedback: Feedback) -> np.ndarray:
    """The `live` results that are not asked for: by name, with or without the fraction, by code, or as an element."""
    if not wanted:
        return np.zeros(len(records), dtype=bool)
    names = name_substances(records, live)
    keys = [cells.mapped(substance_key) for cells in (names, records.substances, records.codes)]
    elements = [cells.mapped(element_of) for cells in (names, records.substances)]
    asked = np.zeros(len(records), dtype=bool)
    for name in wanted:
        options = [cells.each(substance_key(name).__eq__, bool) for cells in keys]
        if element := element_of(name):
            options += [cells.each(element.__eq__, bool) for cells in elements]
        fitting = next((rows for rows in options if np.any(rows & live)), None)
        if fitting is None:
            text = tr("SUBSTANCES names '{name}', of which the table has no sample. Choose from: {names}.")
            raise InputError(text.format(name=name, names="; ".join(sorted(counted(names, live))[:_LISTED])))
        asked |= fitting
    taken = set(counted(elements[0], live & asked))
    if namesakes := counted(names, live & ~asked & elements[0].each(taken.__contains__, bool)):
        text = tr(
            "{count} results seem to be of a substance that is asked for, but have another name and are left out: "
            "{texts}. To use them, give them all one name in the file."
        )
        feedback.warn(text.format(count=sum(namesakes.values()), texts=quoted(namesakes)))
    return live & ~asked


def choose_matrix(records: Records, wanted: str | None, fates: Fates, feedback: Feedback) -> None:
    """Keep the `wanted` matrix, or else the commonest that is no leachate. Results that state none stay."""
    matrices = commonest_spellings(records.matrices, matrix_key)
    counts = counted(matrices, fates.live)
    if wanted:
        kept = [name for name in counts if matrix_key(name) == matrix_key(wanted)]
        kept = kept or [name for name in counts if matrix_of(name) == word(wanted)]
        if not kept:
            text = tr("MATRIX is '{name}', but the results are of: {names}. Choose one of those, or none.")
            raise InputError(text.format(name=wanted, names="; ".join(counts) or tr("no stated matrix")))
    else:
        unstated = np.count_nonzero(fates.live) - sum(counts.values())
        ground = Counter({name: count for name, count in counts.items() if matrix_of(name) != "leachate"})
        ranked = (ground or (Counter() if unstated else counts)).most_common(2)
        if len(ranked) == 2 and ranked[0][1] == ranked[1][1]:
            text = tr("The table has as many results of '{first}' as of '{second}'. Choose one as MATRIX.")
            raise InputError(text.format(first=ranked[0][0], second=ranked[1][0]))
        kept = [name for name, _ in ranked[:1]]
    total = np.count_nonzero(fates.live)
    if wanted and matrix_of(wanted) == "leachate":  # a result that states no matrix is no leachate
        fates.leave_out(~matrices.each(bool, bool), tr("no matrix is stated"))
    others = fates.leave_out_by(matrices.mapped(lambda name: "" if name in kept else name), tr("other matrix: {word}"))
    if others:
        text = tr("The matrix is '{name}'. {count} results of others are left out: {texts}. MATRIX chooses another.")
        if not kept:
            text = tr("{count} results are not of the ground itself, and are left out: {texts}. MATRIX chooses them.")
        say = feedback.note if wanted or sum(others.values()) < _MINOR * total else feedback.warn
        say(text.format(name="; ".join(kept), count=sum(others.values()), texts=quoted(others)))


def read_days(records: Records, choices: Choices, live: np.ndarray, feedback: Feedback) -> np.ndarray:
    """Each result's day, or NaN. Where the order of day and month matters, the dates or DATE_ORDER must show it."""
    dates = records.dates
    day_first = dates.each(day_of, float)
    month_first = dates.each(lambda cell: day_of(cell, month_first=True), float)
    if choices.date_order != "automatic":
        return month_first if choices.date_order == "month first" else day_first
    only_day, only_month = (
        np.any(np.isfinite(one) & np.isnan(other))
        for one, other in ((day_first, month_first), (month_first, day_first))
    )
    doubtful = live & np.isfinite(day_first) & np.isfinite(month_first) & (day_first != month_first)
    if only_day != only_month:
        if doubtful.any():
            feedback.note(tr("Dates have the day first.") if only_day else tr("Dates have the month first."))
        return day_first if only_day else month_first
    if not np.array_equal(_outcome(day_first[live], choices), _outcome(month_first[live], choices)):
        row = int(doubtful.argmax())
        text = tr("The date '{date}' may be {first} or {second}, and that matters here. Say which in DATE_ORDER.")
        days = {"first": as_text(day_first[row]), "second": as_text(month_first[row])}
        raise InputError(text.format(date=label(dates[row]), **days))
    return np.where(np.isnan(day_first), month_first, day_first)


def _outcome(days: np.ndarray, choices: Choices) -> np.ndarray:
    """All that the choices make of the days: which are in the period, and their order if the latest counts."""
    order = np.unique(np.nan_to_num(days), return_inverse=True)[1] if choices.repeats == "latest" else 0
    return np.where(_outside(days, choices), -1, order)


def _outside(days: np.ndarray, choices: Choices) -> np.ndarray:
    first = choices.date_from.toordinal() if choices.date_from else -np.inf
    last = choices.date_to.toordinal() if choices.date_to else np.inf
    return (days < first) | (days > last)


def choose_dates(records: Records, days: np.ndarray, choices: Choices, fates: Fates, feedback: Feedback) -> None:
    period = choices.date_from or choices.date_to
    if not period and choices.repeats != "latest":
        return
    if np.isnan(days[fates.live]).all():
        text = tr("{name} needs dates, and the table has none. Name their column in COLUMNS, as Name=date.")
        raise InputError(text.format(name="DATE_FROM" if choices.date_from else "DATE_TO" if period else "REPEATS"))
    first, last = (as_text(end(days[fates.live])) for end in (np.nanmin, np.nanmax))
    undated = fates.live & np.isnan(days)
    if undated.any():
        text = tr("{count} results have no date that can be read, and {effect}. Correct them: {texts}.")
        effect = tr("are left out") if period else tr("count as the earliest")
        texts = quoted(counted(records.dates.mapped(lambda cell: label(cell) or " "), undated))
        feedback.warn(text.format(count=undated.sum(), effect=effect, texts=texts))
    if period:
        fates.leave_out(undated, tr("no date"))
        count = fates.leave_out(_outside(days, choices), tr("outside the dates"))
        feedback.note(tr("{count} results lie outside the dates, and are left out.").format(count=count))
        if not fates.live.any():
            text = tr("No result lies from DATE_FROM to DATE_TO. The dates run from {first} to {last}.")
            raise InputError(text.format(first=first, last=last))
