"""The way from a laboratory's tables to one value of each substance at each point.

A laboratory's file mixes samples with quality control, soil with water and one unit with another, and may keep its
coordinates in another table. So it is taken through these steps:

1. Join the tables, and make a record of each result (`sheets`, `joining`, `records`).
2. Leave out the results that are no samples, or that the user has not asked for (`selection`).
3. Give each result its point, which is one location at one depth (`locating`).
4. Convert each substance to one unit, and merge its results at each point (`merging`, `conflicts`).

No record is ever removed. Each step notes in `Fates` which results it has left out, converted or merged, and why, and
`fates.remaining` marks those still in use. The ledger, which accounts for every row of the file, is made from that. In
a substance's `Results`, `indices` are the positions of the records, and `sides` is 0 for a detection and else marks a
limit.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.coded import CodedCells
from ..tables.dates import as_text, time_of
from ..tables.table import Table
from . import selection
from .choices import Choices
from .conflicts import check_conflicts
from .fates import CONVERTED, Fates, Origin, grouped_by_code, make_ledger
from .joining import join
from .locating import DistinctPlaces, leave_out_unplaced, locate, location_names, number_points
from .merging import Results, convert, merge, repeated_pairs
from .prepared import Prepared, Substance
from .records import Records, concatenated, read_records, take_rows
from .sheets import Sheet, require_stated_columns, results_among

_LISTED_REASONS = 5  # in a message; a judgement


def prepare(
    tables: Mapping[str, Table], locations: Mapping[str, Table] | None, choices: Choices, feedback: Feedback
) -> Prepared:
    """Return the samples of a laboratory's file, with the ledger of its rows.

    `tables` are the file's tables, by the names of their sheets. `locations` are those of a second file that gives the
    coordinates, or `None`. Raise `InputError` if the tables cannot be understood, or if no result is left.
    """
    sheets = [Sheet(name, table, choices, feedback) for name, table in tables.items()]
    location_sheets = [Sheet(name, table, choices, feedback) for name, table in (locations or {}).items()]
    all_sheets = [*sheets, *location_sheets]
    require_stated_columns(all_sheets, choices.columns, "COLUMNS")
    for parameter, name in choices.axes:
        require_stated_columns(location_sheets or sheets, [name], parameter)
    records, origins, distinct_places = _read_results(sheets, location_sheets, choices, feedback)
    feedback.progress(0.6)

    fates = Fates(len(records))
    selection.leave_out_controls(records, fates, feedback)
    is_unwanted = selection.unwanted_substances(records, choices.substances, fates.remaining, feedback)
    unwanted_reason = tr("not among the substances asked for")
    fates.leave_out(is_unwanted, unwanted_reason)
    selection.choose_matrix(records, choices.matrix, fates, feedback)
    _require_results(fates)

    days = selection.read_days(records, choices, fates.remaining, feedback)  # numbers of days, or NaN
    selection.choose_dates(records, days, choices, fates, feedback)
    # A row with only a detection limit stays for the present, so that the conversion can warn of it.
    readings = records.readings
    holds_anything = readings.reported | readings.unreadable | readings.rejected | (readings.limits > 0)
    fates.leave_out(~holds_anything, tr("no value"))
    _require_results(fates)

    records, places = locate(records, distinct_places, choices.rules, fates, feedback)
    unplaced = leave_out_unplaced(records, places, fates, feedback)
    # The unwanted results count here, so that a substance has the same name whichever others are asked for.
    substance_names = selection.name_substances(records, fates.remaining | is_unwanted)
    selection.leave_out_repeats_of_unknown_kind(records, substance_names, fates, feedback)
    feedback.progress(0.7)

    by_substance = _convert_substances(records, substance_names, choices, fates, feedback)
    points, first_results = number_points(records, places, fates.remaining)
    substances = _merge_substances(
        by_substance, records, points, np.nan_to_num(days), choices, fates, origins, feedback
    )
    feedback.progress(0.9)

    result_sheets = [origin.sheet for origin in origins]
    other_sheets = [sheet for sheet in all_sheets if sheet not in result_sheets]
    return Prepared(
        places=places.take(records.place_numbers[first_results]),
        locations=location_names(records, first_results),
        depth_from=records.top[first_results],
        depth_to=records.bottom[first_results],
        ground=records.ground[first_results],
        substances=substances,
        unplaced=unplaced,
        ledger=make_ledger(origins, other_sheets, fates, quiet_reasons=[unwanted_reason]),
    )


def _read_results(
    sheets: Sequence[Sheet], location_sheets: Sequence[Sheet], choices: Choices, feedback: Feedback
) -> tuple[Records, list[Origin], DistinctPlaces]:
    """Find the sheets of results among the file's `sheets`, join them to the other tables, and read them.

    `location_sheets` are those of a second file with the coordinates, if any. Return the records of all results, the
    sheet and rows from which each run of records comes, and the distinct places that the records point to.
    """
    result_sheets = results_among(sheets, has_locations_file=bool(location_sheets))
    other_sheets = [sheet for sheet in sheets if sheet not in result_sheets]
    for sheet in result_sheets:
        _load_results(sheet)
    feedback.progress(0.4)

    joined_sheets = [join(sheet, other_sheets, location_sheets, feedback) for sheet in result_sheets]
    if len(sheets) > 1:
        text = tr("The results are read from: {names}.")
        feedback.note(text.format(names=", ".join(sheet.name for sheet in result_sheets)))
    distinct_places = DistinctPlaces(joined_sheets)

    records_by_sheet = []
    origins = []
    start = 0
    for joined, place_numbers in zip(joined_sheets, distinct_places.numbers_by_sheet):
        records = read_records(joined, place_numbers, choices, feedback)
        stop = start + len(records)
        records_by_sheet.append(records)
        origins.append(Origin(joined.sheet, slice(start, stop), records.rows, records.substances))
        start = stop
    return concatenated(records_by_sheet), origins, distinct_places


def _load_results(sheet: Sheet) -> None:
    """Read a sheet's columns of results with their flags, units and limits in one pass. Refuse a sheet without rows."""
    indices = list(sheet.result_columns)
    for result_column in sheet.result_columns:
        for companion_columns in sheet.companions.owned[result_column].values():
            indices += companion_columns
    sheet.load(indices)
    if not len(sheet):
        raise InputError(tr("{name} has column names, but no rows below them.").format(name=sheet.title))


def _require_results(fates: Fates) -> None:
    """Raise `InputError`, with the commonest reasons, if every result has been left out."""
    if fates.remaining.any():
        return
    counts = np.bincount(fates.codes, minlength=len(fates.verdicts))
    commonest_codes = np.argsort(-counts)[:_LISTED_REASONS]
    reasons = [f"{fates.verdicts[code][1]} ({counts[code]})" for code in commonest_codes if counts[code]]
    text = tr("No result is left to map. The reasons are: {reasons}. Check the table, and the roles in COLUMNS.")
    raise InputError(text.format(reasons="; ".join(reasons) or tr("no value")))


def _convert_substances(
    records: Records, substance_names: CodedCells, choices: Choices, fates: Fates, feedback: Feedback
) -> list[Results]:
    """Return the remaining results of each substance in one unit, in the order in which the file first names them.

    `substance_names` has the substance of each record. A substance of which no result is left is not listed.
    """
    groups = grouped_by_code(fates.remaining, substance_names.codes)
    by_substance = []
    for indices in sorted(groups, key=lambda group: group[0]):
        feedback.check()
        name = substance_names[indices[0]]
        results = convert(name, take_rows(records.readings, indices), indices, choices, fates, feedback)
        if len(results.indices):
            by_substance.append(results)
    _require_results(fates)

    verdict_is_conversion = np.array([fate == CONVERTED for fate, _ in fates.verdicts])
    converted_count = verdict_is_conversion[fates.codes].sum()
    if converted_count:
        feedback.note(tr("{count} results are converted to the unit of their substance.").format(count=converted_count))
    if choices.unit:
        _check_requested_unit(by_substance, choices.unit, feedback)
    return by_substance


def _check_requested_unit(by_substance: Sequence[Results], unit: str, feedback: Feedback) -> None:
    """Warn of the substances that could not be converted to the user's `unit`. Raise `InputError` if none could."""
    unconverted_names = [results.name for results in by_substance if results.unit != unit]
    if not unconverted_names:
        return
    if len(unconverted_names) == len(by_substance):
        text = tr("UNIT is '{unit}', to which no result can be converted. The results are in: {units}.")
        units = dict.fromkeys(results.unit or tr("no stated unit") for results in by_substance)
        raise InputError(text.format(unit=unit, units=", ".join(units)))
    text = tr(
        "These substances cannot be given in {unit}, and keep their own unit: {names}. Give any THRESHOLD for them in "
        "their own."
    )
    feedback.warn(text.format(unit=unit, names="; ".join(unconverted_names)))


def _merge_substances(
    by_substance: Sequence[Results],
    records: Records,
    points: np.ndarray,
    days: np.ndarray,
    choices: Choices,
    fates: Fates,
    origins: Sequence[Origin],
    feedback: Feedback,
) -> dict[str, Substance]:
    """Merge each substance's results into one value at each point, and return the substances by name.

    `points` has each record's point, or -1 if the record is left out. `days` has the number of its day, or 0 if it has
    no date. The log tells of repeats that nothing marks as duplicates, with their rows as the `origins` give them, and
    of points that were sampled on several dates.
    """
    point_count = int(points.max()) + 1
    # The time of day counts only in finding the latest result.
    times_of_day = records.dates.per_row(time_of, float) if choices.repeats == "latest" else np.zeros(len(records))
    substances = {}
    unmarked_records = []
    unmarked_values = []
    has_several_dates = np.zeros(point_count, dtype=bool)
    for results in by_substance:
        feedback.check()
        result_points = points[results.indices]
        result_days = days[results.indices]
        result_times = result_days + times_of_day[results.indices]
        is_duplicate = records.duplicates[results.indices]
        substance = merge(results, result_points, point_count, result_times, choices.repeats, fates)

        # Each row `(pairs, 2)` has the positions, among these results, of two that measure one sample.
        pairs = repeated_pairs(result_points, result_days, is_duplicate)
        is_detected = (results.sides[pairs] == 0) & (results.values[pairs] > 0)
        detected_pairs = pairs[is_detected.all(axis=1)]
        substances[results.name] = replace(substance, duplicates=results.values[detected_pairs])

        unmarked_pairs = pairs[~is_duplicate[pairs].any(axis=1)]
        unmarked_records.append(results.indices[unmarked_pairs])
        unmarked_values.append(results.values[unmarked_pairs])

        # Each point takes the day of any one of its results. A result of another day then shows that it has several.
        is_original = ~is_duplicate
        day_of_point = np.zeros(point_count)
        day_of_point[result_points[is_original]] = result_days[is_original]
        is_of_another_day = is_original & (result_days != day_of_point[result_points])
        has_several_dates[result_points[is_of_another_day]] = True

    value_count = sum(np.count_nonzero(np.isfinite(substance.values)) for substance in substances.values())
    check_conflicts(np.concatenate(unmarked_records), np.concatenate(unmarked_values), value_count, origins, feedback)
    if has_several_dates.any():
        _tell_of_several_dates(has_several_dates.sum(), days[(points >= 0) & (days > 0)], choices.repeats, feedback)
    repeat_count = sum(len(results.indices) for results in by_substance) - value_count
    if repeat_count:
        feedback.note(tr("{count} results repeat another at their place and depth.").format(count=repeat_count))
    return substances


def _tell_of_several_dates(point_count: int, days: np.ndarray, rule: str, feedback: Feedback) -> None:
    """Say that `point_count` points have results of several dates, and what the `rule` of REPEATS makes of them.

    `days` are those of all dated results, and give the period. A mean over dates is a warning, since it is the default
    and may hide a change in time. The other rules are the user's choice, and get a note.
    """
    text = tr("{count} points have results of several dates, from {first} to {last}.")
    text = text.format(count=point_count, first=as_text(days.min()), last=as_text(days.max()))
    if rule == "mean":
        cure = tr("Each takes their mean. For one period give DATE_FROM and DATE_TO, or choose another in REPEATS.")
        feedback.warn(f"{text} {cure}")
    else:
        effect = tr("Each takes the highest.") if rule == "highest" else tr("Each takes the latest.")
        feedback.note(f"{text} {effect}")
