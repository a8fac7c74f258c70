"""Choosing the results that are samples of the ground and that the user has asked for.

A laboratory's file also holds quality control, other substances, other matrices (the sampled material, such as soil or
water) and other campaigns. Any of those would spoil a map. Each function here looks at one such aspect of the
`Records`, which have an entry for each result. It notes what it leaves out, and why, in `Fates`. A result is
"remaining" as long as no step has left it out. `fates.leave_out` returns how many results it has newly left out.
`leave_out_by` leaves out those whose text is not empty, and returns their counts by text.

A column of cells is `CodedCells`: its `distinct` cells, and `codes` that pick one for each row. `per_row(f, dtype)` is
an array of `f(cell)`, so `per_row(bool, bool)` marks the rows that are not empty. `mapped(f)` is the coded column of
`f(cell)`. `count_texts` counts the texts of the marked rows, without the empty ones. `combination_numbers` numbers the
rows from 0, alike where they agree in all the columns that it is given, and `first_rows` has the first row of each
number.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Callable

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.coded import CodedCells, combination_numbers, dense_ranks, have_several
from ..tables.columns import quote_commonest
from ..tables.dates import as_text, day_of
from ..tables.names import cell_text
from ..tables.results.elements import element_of
from ..tables.results.measured import count_texts
from ..tables.results.readings import cells_where, constant_cells
from ..tables.results.vocabulary import bare_cell_text, matrix_key, matrix_of, substance_key
from ..tables.units import qualifier_of
from .choices import Choices
from .fates import Fates
from .records import Records
from .sheets import first_rows

_LISTED_SUBSTANCES = 40  # names in a message; a judgement
_MINOR_SHARE = 0.25  # of the results; leaving out more for their matrix, unasked, is worth a warning. A judgement


def leave_out_controls(records: Records, fates: Fates, feedback: Feedback) -> None:
    """Leave out quality control, the results marked as not to be reported, and those that name no substance.

    Quality control is known by its kind, such as a blank or a spike, or by a unit of recovery such as "% rec".
    """
    reason = tr("quality control: {word}")
    control_counts = fates.leave_out_by(records.controls, reason)
    recovery_units = records.readings.units.mapped(lambda unit: unit if "%" in unit and "rec" in unit.lower() else "")
    control_counts += fates.leave_out_by(recovery_units, reason)
    if control_counts:
        text = tr("{count} results are of quality control, not samples, and are left out: {texts}.")
        feedback.note(text.format(count=sum(control_counts.values()), texts=quote_commonest(control_counts)))
    if count := fates.leave_out(records.unreportable, tr("marked as not to be reported")):
        feedback.note(tr("{count} results are marked as not to be reported, and are left out.").format(count=count))
    if count := fates.leave_out(~records.substances.per_row(bool, bool), tr("no substance is named")):
        feedback.warn(tr("{count} rows name no substance, and are left out. Fill it in.").format(count=count))


def leave_out_repeats_of_unknown_kind(
    records: Records, substance_names: CodedCells, fates: Fates, feedback: Feedback
) -> None:
    """Leave out each result of an unknown kind of sample that repeats one of a known kind, since it may be a spike.

    A repeat has the same place and depth, and the same entry in `substance_names`. The other results of unknown kinds
    stay, with a warning. A kind that over half of the remaining results have counts as known, whatever its word.
    """
    kind_counts = count_texts(records.unknown_kinds, fates.remaining)
    if not kind_counts:
        return
    commonest_kind, count = kind_counts.most_common(1)[0]
    usual_kind = commonest_kind if 2 * count > np.count_nonzero(fates.remaining) else ""
    unknown_kinds = records.unknown_kinds.mapped(lambda kind: "" if kind == usual_kind else kind)
    is_unknown = unknown_kinds.per_row(bool, bool)

    samples = combination_numbers(
        [substance_names, records.place_numbers, dense_ranks(records.top), dense_ranks(records.bottom)]
    )
    sample_has_known_kind = np.bincount(samples, fates.remaining & ~is_unknown) > 0
    is_repeat = is_unknown & sample_has_known_kind[samples]
    kinds_of_repeats = cells_where(is_repeat, unknown_kinds, constant_cells("", len(records)))
    if left_out_counts := fates.leave_out_by(kinds_of_repeats, tr("unknown kind of sample: {word}")):
        text = tr(
            "{count} results are of kinds that are not known, and repeat a sample. They may be spikes, and are left "
            "out: {texts}. If they are duplicates, write DUP as their kind."
        )
        feedback.warn(text.format(count=sum(left_out_counts.values()), texts=quote_commonest(left_out_counts)))
    if remaining_counts := count_texts(unknown_kinds, fates.remaining):
        text = tr(
            "{count} results are of kinds of sample that are not known, and count as samples of the ground: {texts}. "
            "If they are of quality control, write QC as their kind."
        )
        feedback.warn(text.format(count=sum(remaining_counts.values()), texts=quote_commonest(remaining_counts)))


def _commonest_spellings(cells: CodedCells, key: Callable[[object], str]) -> CodedCells:
    """Replace each cell by the commonest of those that have the same `key`, such as `LEAD` by `Lead`."""
    spelling_of_key: dict[str, str] = {}
    for code in np.argsort(-cells.counts(), kind="stable").tolist():
        spelling = cells.distinct[code]
        spelling_of_key.setdefault(key(spelling), spelling)
    return cells.mapped(lambda cell: spelling_of_key[key(cell)])


def name_substances(records: Records, considered: np.ndarray) -> CodedCells:
    """Return the name of each result's substance, so that results of one name can be merged and mapped together.

    A name takes its commonest spelling. Where results of one name measure different things, the difference follows
    in brackets, as in `Arsenic (Dissolved)`. It may be the fraction; what qualifies the unit, such as "as N"; or the
    substance's code, if one sample has the name under two codes. Only differences among the results that the boolean
    array `considered` marks count.
    """
    names = _commonest_spellings(records.substances, substance_key)
    fractions = _commonest_spellings(records.fractions, bare_cell_text)
    unit_qualifiers = records.readings.units.mapped(qualifier_of)
    for details in (fractions, unit_qualifiers):
        names = _with_details(names, details, _in_varied_groups(names.codes, details, considered))

    # Laboratories may use different codes for one substance. Two codes in one sample show that there are two.
    substance_codes = records.substance_codes
    if _in_varied_groups(names.codes, substance_codes, considered).any():
        samples = combination_numbers(
            [names, records.place_numbers, records.samples, records.dates, dense_ranks(records.top)]
        )
        has_code = substance_codes.per_row(bool, bool)
        sample_has_two_codes = _in_varied_groups(samples, substance_codes, considered & has_code)
        name_is_ambiguous = np.isin(names.codes, names.codes[sample_has_two_codes])
        names = _with_details(names, substance_codes, name_is_ambiguous)
    return names


def _in_varied_groups(groups: np.ndarray, details: CodedCells, considered: np.ndarray) -> np.ndarray:
    """Return for each result whether the `considered` results of its group differ in their `details`.

    `groups` has the number of each result's group, and `considered` is a boolean array.
    """
    if len(details.distinct) < 2:
        return np.zeros(len(groups), dtype=bool)
    group_is_varied = have_several(groups[considered], details.codes[considered], groups.max() + 1)
    return group_is_varied[groups]


def _with_details(names: CodedCells, details: CodedCells, needs_detail: np.ndarray) -> CodedCells:
    """Return the `names`, as `name (detail)` for the results that `needs_detail` marks and that have a detail."""
    if not needs_detail.any():
        return names
    shown_details = cells_where(needs_detail, details, constant_cells("", len(needs_detail)))
    combinations = combination_numbers([names, shown_details])
    full_names = []
    for row in first_rows(combinations).tolist():
        detail = shown_details[row]
        full_names.append(f"{names[row]} ({detail})" if detail else names[row])
    return CodedCells(full_names, combinations).mapped(str)  # mapping gives equal texts one code


def unwanted_substances(
    records: Records, requested_names: Sequence[str], remaining: np.ndarray, feedback: Feedback
) -> np.ndarray:
    """Return for each result whether it is `remaining`, but of none of the substances that the user has requested.

    Without `requested_names` all are wanted. Each name is sought among the full names, such as `Lead (Dissolved)`, then
    among the names in the file, then among the codes, and last as a chemical element, so that Pb finds Lead. The first
    of these that finds a remaining result counts. Raise `InputError` if none does. Warn of unwanted results that seem
    to be of the same element as wanted ones.
    """
    if not requested_names:
        return np.zeros(len(records), dtype=bool)
    full_names = name_substances(records, remaining)
    key_columns = [cells.mapped(substance_key) for cells in (full_names, records.substances, records.substance_codes)]
    elements = full_names.mapped(element_of)
    element_columns = [elements, records.substances.mapped(element_of)]

    is_wanted = np.zeros(len(records), dtype=bool)
    for name in requested_names:
        searches = [_cells_equal(keys, substance_key(name)) for keys in key_columns]
        if element := element_of(name):
            searches += [_cells_equal(column, element) for column in element_columns]
        is_match = next((hits for hits in searches if np.any(hits & remaining)), None)
        if is_match is None:
            available_names = sorted(count_texts(full_names, remaining))[:_LISTED_SUBSTANCES]
            text = tr("SUBSTANCES names '{name}', of which the table has no sample. Choose from: {names}.")
            raise InputError(text.format(name=name, names="; ".join(available_names)))
        is_wanted |= is_match
    is_unwanted = remaining & ~is_wanted

    wanted_elements = set(count_texts(elements, remaining & is_wanted))
    is_of_wanted_element = elements.per_row(lambda cell: cell in wanted_elements, bool)
    if namesake_counts := count_texts(full_names, is_unwanted & is_of_wanted_element):
        text = tr(
            "{count} results seem to be of a substance that is asked for, but have another name and are left out: "
            "{texts}. To use them, give them all one name in the file."
        )
        feedback.warn(text.format(count=sum(namesake_counts.values()), texts=quote_commonest(namesake_counts)))
    return is_unwanted


def _cells_equal(cells: CodedCells, text: str) -> np.ndarray:
    """Return for each row whether its cell is this `text`."""
    return cells.per_row(lambda cell: cell == text, bool)


def choose_matrix(records: Records, requested_matrix: str | None, fates: Fates, feedback: Feedback) -> None:
    """Leave out the results of other matrices than the requested one, or by default the commonest that is no leachate.

    Results that state no matrix stay, unless a leachate is requested.
    """
    matrices = _commonest_spellings(records.matrices, matrix_key)
    matrix_counts = count_texts(matrices, fates.remaining)
    result_count = np.count_nonzero(fates.remaining)
    if requested_matrix:
        kept_matrices = _matrices_called(requested_matrix, matrix_counts)
        if matrix_of(requested_matrix) == "leachate":
            fates.leave_out(~matrices.per_row(bool, bool), tr("no matrix is stated"))
    else:
        kept_matrices = _default_matrix(matrix_counts, all_are_stated=sum(matrix_counts.values()) == result_count)

    other_matrices = matrices.mapped(lambda name: "" if name in kept_matrices else name)
    left_out_counts = fates.leave_out_by(other_matrices, tr("other matrix: {word}"))
    if not left_out_counts:
        return
    if kept_matrices:
        text = tr("The matrix is '{name}'. {count} results of others are left out: {texts}. MATRIX chooses another.")
    else:
        text = tr("{count} results are not of the ground itself, and are left out: {texts}. MATRIX chooses them.")
    count = sum(left_out_counts.values())
    say = feedback.note if requested_matrix or count < _MINOR_SHARE * result_count else feedback.warn
    say(text.format(name="; ".join(kept_matrices), count=count, texts=quote_commonest(left_out_counts)))


def _matrices_called(requested_matrix: str, matrix_counts: Counter[str]) -> list[str]:
    """Return the file's matrices, the keys of `matrix_counts`, that the user means by `requested_matrix`.

    They are those of that name, or failing that, those of that family, such as "water". Raise `InputError` if there
    are none.
    """
    names = [name for name in matrix_counts if matrix_key(name) == matrix_key(requested_matrix)]
    if not names:
        names = [name for name in matrix_counts if matrix_of(name) == bare_cell_text(requested_matrix)]
    if not names:
        text = tr("MATRIX is '{name}', but the results are of: {names}. Choose one of those, or none.")
        raise InputError(text.format(name=requested_matrix, names="; ".join(matrix_counts) or tr("no stated matrix")))
    return names


def _default_matrix(matrix_counts: Counter[str], all_are_stated: bool) -> list[str]:
    """Return the matrix with the most results that is no leachate, as a list of one; or an empty list if none is.

    A leachate is taken only if there is nothing else: no other matrix, and no result that states none. Raise
    `InputError` if two matrices tie.
    """
    candidates = Counter({name: count for name, count in matrix_counts.items() if matrix_of(name) != "leachate"})
    if not candidates and all_are_stated:
        candidates = matrix_counts
    top_two = [name for name, _ in candidates.most_common(2)]
    if len(top_two) == 2 and candidates[top_two[0]] == candidates[top_two[1]]:
        text = tr("The table has as many results of '{first}' as of '{second}'. Choose one as MATRIX.")
        raise InputError(text.format(first=top_two[0], second=top_two[1]))
    return top_two[:1]


def read_days(records: Records, choices: Choices, remaining: np.ndarray, feedback: Feedback) -> np.ndarray:
    """Return each result's date as the number of its day (`date.toordinal`), or NaN if it has none.

    03/04/2025 can be read in two ways. DATE_ORDER decides if it is given, and else the dates that can be read in only
    one way, such as 25/04/2025. If nothing decides, the day comes first; but `InputError` is raised if the other
    reading would change which of the `remaining` results lie in the period, or their order when the latest counts.
    """
    dates = records.dates
    day_first = dates.per_row(day_of, float)
    month_first = dates.per_row(lambda cell: day_of(cell, month_first=True), float)
    if choices.date_order != "automatic":
        return month_first if choices.date_order == "month first" else day_first

    some_need_day_first = np.any(np.isfinite(day_first) & np.isnan(month_first))
    some_need_month_first = np.any(np.isfinite(month_first) & np.isnan(day_first))
    is_ambiguous = remaining & np.isfinite(day_first) & np.isfinite(month_first) & (day_first != month_first)
    if some_need_day_first != some_need_month_first:
        if is_ambiguous.any():
            feedback.note(tr("Dates have the day first.") if some_need_day_first else tr("Dates have the month first."))
        return day_first if some_need_day_first else month_first

    # A date that can be read in only one way is read so, whichever way the others are.
    day_first = np.where(np.isnan(day_first), month_first, day_first)
    month_first = np.where(np.isnan(month_first), day_first, month_first)
    effect_of_day_first = _effect_of_days(day_first[remaining], choices)
    effect_of_month_first = _effect_of_days(month_first[remaining], choices)
    if not np.array_equal(effect_of_day_first, effect_of_month_first):
        row = int(is_ambiguous.argmax())
        text = tr("The date '{date}' may be {first} or {second}, and that matters here. Say which in DATE_ORDER.")
        raise InputError(
            text.format(date=cell_text(dates[row]), first=as_text(day_first[row]), second=as_text(month_first[row]))
        )
    return day_first


def _effect_of_days(days: np.ndarray, choices: Choices) -> np.ndarray:
    """Return all that the user's choices make of each day, so that two readings of the dates can be compared.

    That is -1 outside the period. Within it, it is the day's rank if the latest result counts, and otherwise 0.
    """
    ranks = np.unique(np.nan_to_num(days), return_inverse=True)[1] if choices.repeats == "latest" else 0
    return np.where(_outside_period(days, choices), -1, ranks)


def _outside_period(days: np.ndarray, choices: Choices) -> np.ndarray:
    """Return whether each day lies before DATE_FROM or after DATE_TO. A missing day, which is NaN, does not."""
    first_day = choices.date_from.toordinal() if choices.date_from else -np.inf
    last_day = choices.date_to.toordinal() if choices.date_to else np.inf
    return (days < first_day) | (days > last_day)


def choose_dates(records: Records, days: np.ndarray, choices: Choices, fates: Fates, feedback: Feedback) -> None:
    """Leave out the results that are undated or lie outside the period from DATE_FROM to DATE_TO, if either is given.

    `days` are those of `read_days`. Where dates matter, for a period or for the latest of repeats, undated results
    draw a warning. Raise `InputError` if no result has a date then, or if none lies in the period.
    """
    has_period = bool(choices.date_from or choices.date_to)
    if not has_period and choices.repeats != "latest":
        return
    remaining_days = days[fates.remaining]
    if np.isnan(remaining_days).all():
        parameter = "REPEATS"
        if has_period:
            parameter = "DATE_FROM" if choices.date_from else "DATE_TO"
        text = tr("{name} needs dates, and the table has none. Name their column in COLUMNS, as Name=date.")
        raise InputError(text.format(name=parameter))

    is_undated = fates.remaining & np.isnan(days)
    if is_undated.any():
        text = tr("{count} results have no date that can be read, and {effect}. Correct them: {texts}.")
        effect = tr("are left out") if has_period else tr("count as the earliest")
        date_texts = records.dates.mapped(
            lambda cell: cell_text(cell) or " "
        )  # a space, so that empty cells are counted
        texts = quote_commonest(count_texts(date_texts, is_undated))
        feedback.warn(text.format(count=is_undated.sum(), effect=effect, texts=texts))
    if not has_period:
        return

    fates.leave_out(is_undated, tr("no date"))
    count = fates.leave_out(_outside_period(days, choices), tr("outside the dates"))
    feedback.note(tr("{count} results lie outside the dates, and are left out.").format(count=count))
    if not fates.remaining.any():
        text = tr("No result lies from DATE_FROM to DATE_TO. The dates run from {first} to {last}.")
        first_day, last_day = np.nanmin(remaining_days), np.nanmax(remaining_days)
        raise InputError(text.format(first=as_text(first_day), last=as_text(last_day)))
