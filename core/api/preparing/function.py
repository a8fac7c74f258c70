"""The function that prepares samples from a laboratory's file."""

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
from ...data.preparing.choices import Choices
from ...data.preparing.prepare import prepare
from ...data.preparing.prepared import Prepared
from ...data.settings import unpaired
from ...data.suitability.screening import Screening, screen
from ...data.tables.columns import Rules
from ...data.tables.coordinates.degrees import look_like_degrees, warn_of_degrees
from ...data.tables.formats.files import read_tables
from ...data.tables.names import inert
from ...data.tables.table import Table
from ...raster.backend import backend
from ...raster.staging import Staging, writing
from ...run.outputs import File, check_files
from ..samples import located
from .layout import PLAIN_TABLE, ledger_table, sample_table
from .result import PreparedSamples

_ROWS_BETWEEN_CHECKS = 10_000  # of whether the user has cancelled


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

    Units are converted, non-detects keep their limits, and blanks, spikes and other matrices are left out. A file
    that can be read in two ways raises an `InputError`, which names the argument that decides.

    Args:
        path: A text table, a workbook or an AGS4 file, with a row for each result, sample or substance.
        locations: The table of the locations' coordinates, if `path` has none.
        substances: The names of those to keep. By default all are kept.
        matrix: What was sampled, as the file calls it, such as "Soil". By default the commonest.
        date_from: The first day of sampling to keep, as a date or as text such as "2025-03-31".
        date_to: The last day to keep.
        repeats: What several results for one place and depth become: their "mean", the "highest" or the "latest".
        unit: The unit to convert to, such as "mg/kg". By default each substance's commonest.
        crs: The projected CRS, as WKT or an EPSG code, to which longitudes and latitudes are projected. Other
            coordinates stay as they are.
        sheet: The sheet of `path` to read. By default the results are looked for in all.
        locations_sheet: Likewise for `locations`.
        x: The column of eastings or longitudes. By default it is found by its name.
        y: The column of northings or latitudes.
        columns: The roles of columns that are not recognised, such as `{"Befund": "value", "Notes": "none"}`.
        date_order: How to read 03/04/2025: "day first" or "month first". By default the file's other dates tell.
        missing: Numbers or words that mean that nothing was measured.
        detection_limit: The limit of a non-detect that states none.
        negative_limits: Whether -15 means "below 15".
        threshold: The limit of the only substance, in its unit. The report then says how many samples exceed it.
        output: A CSV file for the samples, which `read_samples` and the algorithms read as it is.
        ledger: A CSV file for the rows of `path`, each with its fate and the reason.
        report: An HTML file that sums up the ledger, and shows each substance.
        feedback: Receives the notes and warnings, and can cancel. No file is changed unless all are complete.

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
        raise unpaired("x", "y")
    if locations_sheet is not None and not locations:
        raise unpaired("locations", "locations_sheet")
    choices = Choices(
        substances=listed(substances),
        matrix=matrix,
        date_from=day_of("DATE_FROM", date_from),
        date_to=day_of("DATE_TO", date_to),
        repeats=repeats,
        unit=unit,
        date_order=date_order,
        columns=dict(columns or {}),
        axes=() if x is None or y is None else (("X_FIELD", x), ("Y_FIELD", y)),
        rules=Rules(listed(missing), detection_limit=detection_limit, negative_limits=negative_limits),
    )
    tables = {"OUTPUT": output, "OUTPUT_LEDGER": ledger}
    for parameter, file in tables.items():
        if file and Path(file).suffix.lower() != ".csv":
            raise InputError(tr("{name} is written as CSV. Give a file name that ends in .csv.").format(name=parameter))
    check_files({}, {**tables, "OUTPUT_REPORT": report}, [path, locations])

    results = read_tables(path, title_of(path), feedback, sheet)
    places = read_tables(locations, title_of(locations), feedback, locations_sheet) if locations else None
    prepared = prepare_watched(results, places, choices, feedback.part(0, 0.5))
    screening = screen(prepared, threshold, feedback)
    in_degrees = prepared.places.in_degrees and crs is None
    coordinates = prepared.places.coordinates
    if not in_degrees:
        coordinates = located(prepared.places, crs, title_of(locations or path), feedback)

    if crs is not None and look_like_degrees(coordinates[:, :2]) and _is_projected(crs):
        warn_of_degrees(title_of(locations or path), feedback)

    with Staging() as staging:
        if output:
            table = sample_table(prepared, coordinates, in_degrees, PLAIN_TABLE, feedback)
            write_csv(staging, output, [column.name for column in table.columns], table.rows(), feedback)
        if ledger:
            write_csv(staging, ledger, *ledger_table(prepared.ledger, PLAIN_TABLE), feedback)
        write_report(report, prepared, coordinates, in_degrees, feedback.part(0.5, 1), screening)
    return PreparedSamples.of(prepared, coordinates, in_degrees)


def prepare_watched(
    results: Mapping[str, Table], locations: Mapping[str, Table] | None, choices: Choices, feedback: Feedback
) -> Prepared:
    """Prepare the samples, and warn of each rule that was given but met no value to act on."""
    rules = {"DETECTION_LIMIT": choices.rules.detection_limit, "NEGATIVE_LIMITS": choices.rules.negative_limits}
    usage = feedback.expect(name for name, rule in rules.items() if rule)
    prepared = prepare(results, locations, choices, feedback)
    feedback.warn_of_unused(usage)
    return prepared


def day_of(parameter: str, given: datetime.date | str | None) -> datetime.date | None:
    """Text must be in the ISO form, since 03/04/2025 is two different days."""
    if isinstance(given, datetime.datetime):
        return given.date()
    if given is None or isinstance(given, datetime.date):
        return given
    try:
        return datetime.datetime.fromisoformat(str(given).strip()).date()
    except ValueError:
        text = tr("{name} is '{text}'. Give the year, the month and the day, as in 2025-03-31.")
        raise InputError(text.format(name=parameter, text=given)) from None


def write_report(
    report: File,
    prepared: Prepared,
    coordinates: np.ndarray,
    in_degrees: bool,
    feedback: Feedback,
    screening: Screening | None,
) -> None:
    """Write the report, if one is asked for."""
    if report:
        from ...report.samples.account import samples_report  # Matplotlib is slow to load

        with Staging() as staging:
            staging.write_text(report, samples_report(prepared, coordinates, in_degrees, feedback, screening))


def _is_projected(crs: str) -> bool:
    """A CRS that cannot be looked up counts as what it should be."""
    try:
        return not backend().is_geographic(crs)
    except OSError:
        return True


def listed(given: Any) -> tuple[Any, ...]:
    """One name or number stands for a list of one."""
    return (given,) if isinstance(given, (str, int, float)) else tuple(given)


def title_of(path: str | os.PathLike) -> str:
    return f"'{os.path.basename(path)}'"


def write_csv(
    staging: Staging, path: str | os.PathLike, names: Iterable[str], rows: Iterable[list[Any]], feedback: Feedback
) -> None:
    # Without the byte-order mark, Excel on Windows garbles µ and accents.
    with writing(path), open(staging.path_for(path), "w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(inert, names))
        for number, row in enumerate(rows):
            if number % _ROWS_BETWEEN_CHECKS == 0:
                feedback.check()
            writer.writerow([inert(cell) if isinstance(cell, str) else cell for cell in row])
