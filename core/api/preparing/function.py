"""`prepare_samples`, which turns a laboratory's file into samples.

A laboratory reports many substances, in several units, with blanks, duplicates and non-detects among the results. A
simulation needs one number for each place. The core's `prepare` makes those, and keeps a *ledger* of what became of
each row. This file reads the tables from disk, projects the places, and writes the results. The plugin shares the steps
that need no file paths. A *staging* holds new files under temporary names until all are complete. One that is
opened within another hands its files over to that.
"""

from __future__ import annotations

import csv
import datetime
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.usage import Usage
from ...data.preparing.choices import Choices
from ...data.preparing.prepare import prepare
from ...data.preparing.prepared import Prepared
from ...data.settings import unpaired_error
from ...data.suitability.screening import Screening, compare_with_limit
from ...data.tables.columns import Rules
from ...data.tables.coordinates.degrees import look_like_degrees, warn_of_degrees
from ...data.tables.formats.files import read_tables
from ...data.tables.names import escape_formula
from ...data.tables.table import Table
from ...raster.backend import backend
from ...raster.staging import Staging, output_errors_named
from ...run.outputs import File, check_files
from ..samples import as_tuple, map_coordinates, title_of
from .layout import PLAIN_TABLE, ledger_table, sample_table
from .result import PreparedSamples

_ROWS_BETWEEN_CHECKS = 10_000  # of whether the user has cancelled; a judgement


def prepare_samples(
    path: str | os.PathLike,
    *,
    locations: File = None,
    substances: Sequence[str] = (),
    matrix: str | None = None,
    date_from: datetime.date | str | None = None,
    date_to: datetime.date | str | None = None,
    repeats: str = "mean",
    unit: str | None = None,
    crs: str | None = None,
    sheet: str | None = None,
    locations_sheet: str | None = None,
    x: str | None = None,
    y: str | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: str = "automatic",
    missing: Sequence[float | str] = (),
    detection_limit: float | None = None,
    negative_limits: bool = False,
    threshold: float | None = None,
    output: File = None,
    ledger: File = None,
    report: File = None,
    feedback: Feedback | None = None,
) -> PreparedSamples:
    """Turn a laboratory's file into a sample for each location and depth, and account for each of its rows.

    Units are converted, non-detects keep their limits, and blanks, spikes and other matrices are left out. This is the
    algorithm "Prepare samples", whose rules are in docs/laboratory.md.

    Parameters
    ----------
    path : path
        A text table, a workbook or an AGS4 file, with a row for each result, sample or substance.
    locations : path, optional
        A table with each location's name and coordinates, if `path` has none.
    substances : sequence of str, optional
        The names of the substances to keep, or a single name. A common metal's symbol will do. By default all are kept.
    matrix : str, optional
        What was sampled, as the file calls it, such as "Soil". By default it is the commonest that is no leachate.
    date_from, date_to : datetime.date or str, optional
        The first and the last day of sampling to keep, as dates or as text such as "2025-03-31". By default all are.
    repeats : {"mean", "highest", "latest"}, default "mean"
        What several results for one place and depth become, such as duplicates or those of several dates.
    unit : str, optional
        The unit to convert to, such as "mg/kg". By default each substance takes its commonest.
    crs : str, optional
        The projected CRS of the map, as WKT or as text such as "EPSG:27700". Longitudes and latitudes are projected to
        it, and so are rows that state their UTM zone or EPSG code. Other coordinates stay as they are. Without it,
        degrees can be written to `output`, but give no `Samples`.
    sheet : str, optional
        The sheet of `path` to read. By default the results are looked for in all.
    locations_sheet : str, optional
        Likewise for `locations`.
    x, y : str, optional
        The columns of eastings and northings, or of longitudes and latitudes. Give both or neither. By default they are
        found by their names.
    columns : mapping of str to str, optional
        The roles of columns that are not recognised, or wrongly, such as `{"Befund": "value", "Notes": "none"}`.
    date_order : {"automatic", "day first", "month first"}, default "automatic"
        How to read 03/04/2025. By default the file's other dates tell.
    missing : sequence of float or str, optional
        The codes, such as -9999 or "NS", that mean that nothing was measured. A single one needs no list.
    detection_limit : float, optional
        The limit of a non-detect that states none. By default it is the lowest detected value.
    negative_limits : bool, default False
        Whether -15 means "below 15".
    threshold : float, optional
        A limit, in the substance's unit, if only one substance is kept. The report then says how many samples exceed
        it.
    output : path, optional
        A CSV file to write, with the samples. `read_samples` and the algorithms read it as it is.
    ledger : path, optional
        A CSV file to write, with each row of `path`, its fate and the reason.
    report : path, optional
        An HTML page to write, which sums up the ledger and shows each substance.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    PreparedSamples
        A point for each location and depth. Its method `samples` gives one substance as `Samples`.

    Raises
    ------
    InputError
        If a file cannot be read or gives no sample, if it can be read in two ways, in which case the message names the
        argument that decides, or if an output may not be written.
    OutputError
        If writing a file fails. No earlier file is then changed.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> rows = '''Location,Easting,Northing,Analyte,Result,Unit
    ... TP1,1000,2000,Lead,25,mg/kg
    ... TP2,1040,2010,Lead,31000,ug/kg
    ... TP3,1020,2050,Lead,<5,mg/kg'''
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "results.csv")
    ...     _ = path.write_text(rows)
    ...     lead = prepare_samples(path).samples("Lead")
    >>> lead.values.tolist(), lead.censored.tolist(), lead.unit
    ([25.0, 31.0, 5.0], [0.0, 0.0, -1.0], 'mg/kg')
    """
    feedback = Feedback.for_run(feedback)
    if (x is None) != (y is None):
        raise unpaired_error("x", "y")
    if locations_sheet is not None and not locations:
        raise unpaired_error("locations", "locations_sheet")
    choices = Choices(
        substances=as_tuple(substances),
        matrix=matrix,
        date_from=day_of("DATE_FROM", date_from),
        date_to=day_of("DATE_TO", date_to),
        repeats=repeats,
        unit=unit,
        date_order=date_order,
        columns=dict(columns or {}),
        axes=() if x is None or y is None else (("X_FIELD", x), ("Y_FIELD", y)),
        rules=Rules(as_tuple(missing), detection_limit=detection_limit, negative_limits=negative_limits),
    )
    require_csv("OUTPUT", output)
    require_csv("OUTPUT_LEDGER", ledger)
    check_files({}, {"OUTPUT": output, "OUTPUT_LEDGER": ledger, "OUTPUT_REPORT": report}, [path, locations])

    result_tables = read_tables(path, title_of(path), feedback, sheet)
    location_tables = read_tables(locations, title_of(locations), feedback, locations_sheet) if locations else None
    prepared = prepare_from_tables(result_tables, location_tables, choices, feedback.part(0, 0.5))
    screening = compare_with_limit(prepared, threshold, feedback)

    places_title = title_of(locations or path)
    stays_in_degrees = prepared.places.in_degrees and crs is None
    coordinates = prepared.places.coordinates
    if not stays_in_degrees:
        coordinates = map_coordinates(prepared.places, crs, places_title, feedback)
    if crs is not None and look_like_degrees(coordinates[:, :2]) and _is_projected(crs):
        warn_of_degrees(places_title, feedback)

    with Staging() as staging:
        if output:
            table = sample_table(prepared, coordinates, stays_in_degrees, PLAIN_TABLE, feedback)
            write_csv(staging, output, [column.name for column in table.columns], table.rows(), feedback)
        if ledger:
            ledger_columns, ledger_rows = ledger_table(prepared.ledger, PLAIN_TABLE)
            write_csv(staging, ledger, ledger_columns, ledger_rows, feedback)
        write_report(report, prepared, coordinates, stays_in_degrees, feedback.part(0.5, 1), screening)
    return PreparedSamples.of(prepared, coordinates, stays_in_degrees)


def prepare_from_tables(
    results: Mapping[str, Table], locations: Mapping[str, Table] | None, choices: Choices, feedback: Feedback
) -> Prepared:
    """Prepare the samples, and warn of each rule for non-detects that was given but met no value to act on.

    `results` are the laboratory's tables, and `locations` any tables of coordinates, each by the name of its sheet.
    """
    usage = watch_limit_rules(choices.rules, feedback)
    prepared = prepare(results, locations, choices, feedback)
    feedback.warn_of_unused(usage)
    return prepared


def watch_limit_rules(rules: Rules, feedback: Feedback) -> Usage:
    """Start to watch DETECTION_LIMIT and NEGATIVE_LIMITS if `rules` set them; the result is for `warn_of_unused`.

    Reading a value by one of those rules marks it as used. `feedback.warn_of_unused` warns of any that never was.
    """
    settings = {"DETECTION_LIMIT": rules.detection_limit, "NEGATIVE_LIMITS": rules.negative_limits}
    return feedback.expect(parameter for parameter, setting in settings.items() if setting)


def day_of(parameter: str, date: datetime.date | str | None) -> datetime.date | None:
    """Return the day of a `date`, of a date with a time, or of text; `None` stays `None`.

    Text must be in the ISO form, since 03/04/2025 is two different days. Otherwise it raises an `InputError` that names
    the `parameter`.
    """
    if isinstance(date, datetime.datetime):
        return date.date()
    if date is None or isinstance(date, datetime.date):
        return date
    try:
        return datetime.datetime.fromisoformat(str(date).strip()).date()
    except ValueError:
        text = tr("{name} is '{text}'. Give the year, the month and the day, as in 2025-03-31.")
        raise InputError(text.format(name=parameter, text=date)) from None


def write_report(
    report: File,
    prepared: Prepared,
    coordinates: np.ndarray,
    in_degrees: bool,
    feedback: Feedback,
    screening: Screening | None,
) -> None:
    """Write the HTML page on the `prepared` samples to the path `report`, or nothing if that is `None`.

    Its maps show the points at `coordinates` `(points, 2)`, which are longitudes and latitudes if `in_degrees`.
    `screening` is the comparison of the samples with a limit, or `None` without one.
    """
    if report:
        from ...report.samples.account import samples_report  # Matplotlib is slow to load

        with Staging() as staging:
            staging.write_text(report, samples_report(prepared, coordinates, in_degrees, feedback, screening))


def _is_projected(crs: str) -> bool:
    """Return whether `crs` is projected. One that cannot be looked up counts as projected, as it was asked to be."""
    try:
        return not backend().is_geographic(crs)
    except OSError:
        return True


def require_csv(parameter: str, path: File) -> None:
    """Raise `InputError` if the output `parameter` has a `path` that does not end in .csv."""
    if path and Path(path).suffix.lower() != ".csv":
        raise InputError(tr("{name} is written as CSV. Give a file name that ends in .csv.").format(name=parameter))


def write_csv(
    staging: Staging, path: str | os.PathLike, names: Iterable[str], rows: Iterable[list[Any]], feedback: Feedback
) -> None:
    """Write a header of `names` and the `rows` as a CSV file, which appears at `path` when the `staging` ends.

    `None` gives an empty cell. Text that a spreadsheet would run as a formula gets an apostrophe before it.
    """
    # Without the byte-order mark, Excel on Windows garbles µ and accents.
    with output_errors_named(path), open(staging.path_for(path), "w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(escape_formula, names))
        for number, row in enumerate(rows):
            if number % _ROWS_BETWEEN_CHECKS == 0:
                feedback.check()
            writer.writerow([escape_formula(cell) if isinstance(cell, str) else cell for cell in row])
