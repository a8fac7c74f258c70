"""The way from a file's tables to a value of each substance at each point."""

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
from .fates import CONVERTED, Fates, Origin, make_ledger
from .joining import join
from .locating import Spots, leave_out_unplaced, locate, names_of, number_points
from .merging import Results, convert, merge, repeated_pairs
from .prepared import Prepared, Substance
from .records import Records, concatenated, read_records, taken
from .sheets import Sheet, require_stated_columns, results_among


def prepare(
    tables: Mapping[str, Table], locations: Mapping[str, Table] | None, choices: Choices, feedback: Feedback
) -> Prepared:
    """The samples in a file's `tables`, by the names of their sheets. `locations` are the tables of another file."""
    sheets = [Sheet(name, table, choices, feedback) for name, table in tables.items()]
    places_apart = [Sheet(name, table, choices, feedback) for name, table in (locations or {}).items()]
    require_stated_columns([*sheets, *places_apart], choices.columns, "COLUMNS")
    for parameter, name in choices.axes:
        require_stated_columns(places_apart or sheets, [name], parameter)
    records, origins, spots = _read(sheets, places_apart, choices, feedback)
    feedback.progress(0.6)

    fates, not_asked = Fates(len(records)), tr("not among the substances asked for")
    selection.leave_out_controls(records, fates, feedback)
    unwanted = selection.unwanted_substances(records, choices.substances, fates.live, feedback)
    fates.leave_out(unwanted, not_asked)
    selection.choose_matrix(records, choices.matrix, fates, feedback)
    _require_results(fates)
    days = selection.read_days(records, choices, fates.live, feedback)
    selection.choose_dates(records, days, choices, fates, feedback)
    readings = records.readings
    fates.leave_out(
        ~(readings.reported | readings.unreadable | readings.rejected | (readings.limits > 0)), tr("no value")
    )
    _require_results(fates)
    records, places = locate(records, spots, choices.rules, fates, feedback)
    unplaced = leave_out_unplaced(records, places, fates, feedback)
    names = selection.name_substances(records, fates.live | unwanted)
    selection.leave_out_odd_repeats(records, names, fates, feedback)
    feedback.progress(0.7)

    results = _convert(records, names, choices, fates, feedback)
    points, firsts = number_points(records, places, fates.live)
    substances = _merge(results, records, points, np.nan_to_num(days), choices, fates, origins, feedback)
    feedback.progress(0.9)

    others = [sheet for sheet in (*sheets, *places_apart) if all(sheet is not origin.sheet for origin in origins)]
    return Prepared(
        places.taken(records.spots[firsts]),
        names_of(records, firsts),
        records.top[firsts],
        records.bottom[firsts],
        records.ground[firsts],
        substances,
        unplaced,
        make_ledger(origins, others, fates, [not_asked]),
    )


def _read(
    sheets: Sequence[Sheet], locations: Sequence[Sheet], choices: Choices, feedback: Feedback
) -> tuple[Records, list[Origin], Spots]:
    """All results, with the sheets that they come from, and their places."""
    of_results = results_among(sheets, bool(locations))
    others = [sheet for sheet in sheets if sheet not in of_results]
    for sheet in of_results:
        belonging = (sheet.companions.owned[value].values() for value in sheet.values)
        sheet.load([*sheet.values, *(index for groups in belonging for group in groups for index in group)])
        if not len(sheet):
            raise InputError(tr("{name} has column names, but no rows below them.").format(name=sheet.title))
    feedback.progress(0.4)
    joined = [join(sheet, others, locations, feedback) for sheet in of_results]
    if len(sheets) > 1:
        text = tr("The results are read from: {names}.")
        feedback.note(text.format(names=", ".join(sheet.name for sheet in of_results)))
    spots = Spots(joined)
    parts = [read_records(one, rows, choices, feedback) for one, rows in zip(joined, spots.of_sheets)]
    starts = np.cumsum([0, *map(len, parts)]).tolist()
    origins = [
        Origin(sheet, slice(start, start + len(part)), part.rows, part.substances)
        for sheet, part, start in zip(of_results, parts, starts)
    ]
    return concatenated(parts), origins, spots


def _require_results(fates: Fates) -> None:
    if fates.live.any():
        return
    counts = np.bincount(fates.codes, minlength=len(fates.verdicts))
    reasons = [f"{fates.verdicts[code][1]} ({counts[code]})" for code in np.argsort(-counts)[:5] if counts[code]]
    text = tr("No result is left to map. The reasons are: {reasons}. Check the table, and the roles in COLUMNS.")
    raise InputError(text.format(reasons="; ".join(reasons) or tr("no value")))


def _convert(records: Records, names: CodedCells, choices: Choices, fates: Fates, feedback: Feedback) -> list[Results]:
    """Each substance in one unit, in the order in which the file first names them."""
    live = np.flatnonzero(fates.live)
    live = live[np.argsort(names.codes[live], kind="stable")]
    groups = np.split(live, np.flatnonzero(np.diff(names.codes[live])) + 1) if len(live) else []
    results = []
    for indices in sorted(groups, key=lambda indices: indices[0]):
        feedback.check()
        results.append(convert(names[indices[0]], taken(records.readings, indices), indices, choices, fates, feedback))
    _require_results(fates)
    results = [substance for substance in results if len(substance.indices)]
    if converted := np.array([fate == CONVERTED for fate, _ in fates.verdicts])[fates.codes].sum():
        feedback.note(tr("{count} results are converted to the unit of their substance.").format(count=converted))
    if choices.unit and (apart := [substance.name for substance in results if substance.unit != choices.unit]):
        text = tr("These substances cannot be given in {unit}, and keep their own unit: {names}.")
        if len(apart) == len(results):
            text = tr("UNIT is '{unit}', to which no result can be converted. The results are in: {units}.")
            units = dict.fromkeys(substance.unit or tr("no stated unit") for substance in results)
            raise InputError(text.format(unit=choices.unit, units=", ".join(units)))
        feedback.warn(text.format(unit=choices.unit, names="; ".join(apart)))
    return results


def _merge(
    results: Sequence[Results],
    records: Records,
    points: np.ndarray,
    days: np.ndarray,
    choices: Choices,
    fates: Fates,
    origins: Sequence[Origin],
    feedback: Feedback,
) -> dict[str, Substance]:
    """Merge each substance's repeats, and say what was merged. `points` and `days` are those of all records."""
    substances, unmarked, their_values = {}, [], []
    count, dated = int(points.max()) + 1, np.zeros(points.max() + 1, dtype=bool)
    times = records.dates.each(time_of, float) if choices.repeats == "latest" else np.zeros(len(records))
    for own in results:
        feedback.check()
        own_points, own_days, marked = points[own.indices], days[own.indices], records.duplicates[own.indices]
        pairs = repeated_pairs(own_points, own_days, marked)
        detected = pairs[((own.sides[pairs] == 0) & (own.values[pairs] > 0)).all(axis=1)]
        substance = merge(own, own_points, count, own_days + times[own.indices], choices.repeats, fates)
        substances[own.name] = replace(substance, duplicates=own.values[detected])
        strangers = pairs[~marked[pairs].any(axis=1)]
        unmarked.append(own.indices[strangers])
        their_values.append(own.values[strangers])
        some_day = np.zeros(count)
        some_day[own_points[~marked]] = own_days[~marked]
        dated[own_points[~marked & (own_days != some_day[own_points])]] = True
    values = sum(np.count_nonzero(np.isfinite(substance.values)) for substance in substances.values())
    check_conflicts(np.concatenate(unmarked), np.concatenate(their_values), values, origins, feedback)
    if dated.any():
        _say_dates(dated, days[(points >= 0) & (days > 0)], choices.repeats, feedback)
    if repeats := sum(len(own.indices) for own in results) - values:
        feedback.note(tr("{count} results repeat another at their place and depth.").format(count=repeats))
    return substances


def _say_dates(dated: np.ndarray, days: np.ndarray, rule: str, feedback: Feedback) -> None:
    text = tr("{count} points have results of several dates, from {first} to {last}.")
    text = text.format(count=dated.sum(), first=as_text(days.min()), last=as_text(days.max()))
    if rule == "mean":
        cure = tr("Each takes their mean. For one period give DATE_FROM and DATE_TO, or choose another in REPEATS.")
        feedback.warn(f"{text} {cure}")
    else:
        feedback.note(f"{text} {tr('Each takes the highest.') if rule == 'highest' else tr('Each takes the latest.')}")
