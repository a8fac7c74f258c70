"""The function that makes composites of drill holes' tables."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Callable

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.holes.choices import HoleChoices
from ...data.holes.prepare import Composited, place_composites, read_holes
from ...data.holes.reading.units import Plan
from ...data.settings import require_choice
from ...data.tables.columns import Rules
from ...data.tables.coordinates.degrees import look_like_degrees, warn_of_degrees
from ...data.tables.formats.files import read_tables
from ...data.tables.places import Places
from ...data.tables.table import Table
from ...raster.backend import backend
from ...raster.staging import Staging
from ...run.outputs import File, check_files
from ..preparing.function import listed, title_of, write_csv
from ..preparing.layout import PLAIN_TABLE
from ..samples import located
from .result import PreparedHoles, composite_table


def prepare_drillholes(
    collars: str | os.PathLike,
    intervals: str | os.PathLike,
    *,
    surveys: File = None,
    fields: Sequence[str] = (),
    composite_length: float | None = None,
    rock_types: File = None,
    rock_field: str | None = None,
    cap: float | Mapping[str, float] | None = None,
    crs: str | None = None,
    dip_sign: str = "automatic",
    depth_unit: str = "automatic",
    columns: Mapping[str, str] | None = None,
    sheets: Mapping[str, str] | None = None,
    missing: Sequence[float | str] = (),
    detection_limit: float | None = None,
    negative_limits: bool = False,
    output: File = None,
    report: File = None,
    feedback: Feedback | None = None,
) -> PreparedHoles:
    """Check drill holes' tables, desurvey the holes by minimum curvature, and composite their assays.

    Columns are found by their usual names. A fault that can be mended in two ways, such as an overlap, raises an
    `InputError` that names the hole and the row. Other faults are warned of, and listed in the result.

    Args:
        collars: A text table or a workbook with each hole's name, x, y and z.
        intervals: The table of assays: hole, from, to and the grades.
        surveys: The table of directions: hole, depth, azimuth and dip. Without it, a hole has the direction that
            `collars` gives it, or else is vertical.
        fields: The columns to composite. By default all that hold measurements.
        composite_length: In the unit of the depths. By default the commonest length; 0 keeps the intervals.
        rock_types: A second table of intervals, with the logged rock types. Composites stop where those change.
        rock_field: The column of rock types, in `rock_types` or else in `intervals`.
        cap: The most that a composite may be: one number for all fields, or one for each, such as `{"Au": 30}`.
        crs: The projected CRS, as WKT or an EPSG code. It gives the map's unit, and longitudes and latitudes are
            projected to it.
        dip_sign: "negative down", "positive down" or "from vertical". By default the commoner sign is down, and a
            well's inclination counts from the vertical.
        depth_unit: "m" or "ft", for depths whose header states none. By default it is that of the collars.
        columns: The roles of columns that are not recognised, such as `{"Bohrung": "hole", "Notes": "none"}`.
        sheets: The sheet to read for each argument that is a workbook, such as `{"intervals": "Assays 2025"}`. By
            default it is found by its columns and its name.
        missing: Numbers or words that mean that nothing was measured.
        detection_limit: The limit of a non-detect that states none.
        negative_limits: Whether -0.01 means "below 0.01".
        output: A CSV file for the composites, which `read_samples` and the algorithms read as it is.
        report: An HTML file with the faults, the lengths, and the metal before and after.
        feedback: Receives the notes and warnings, and can cancel. No file is changed unless all are complete.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     collars, assays = pathlib.Path(folder, "collars.csv"), pathlib.Path(folder, "assays.csv")
    ...     _ = collars.write_text("BHID,X,Y,Z\\nDH1,1000,2000,50")
    ...     _ = assays.write_text("BHID,FROM,TO,Cu\\nDH1,0,1,2\\nDH1,1,4,6")
    ...     copper = prepare_drillholes(collars, assays, composite_length=4).samples("Cu")
    >>> copper.coordinates.tolist(), copper.values.tolist()
    ([[1000.0, 2000.0, 48.0]], [5.0])
    """
    feedback = Feedback.for_run(feedback)
    choices = HoleChoices(
        fields=listed(fields),
        composite_length=composite_length,
        rock_field=rock_field,
        caps={} if cap is None else dict(cap) if isinstance(cap, Mapping) else {"": cap},
        dip_sign=dip_sign,
        depth_unit=depth_unit,
        columns=dict(columns or {}),
        rules=Rules(listed(missing), detection_limit=detection_limit, negative_limits=negative_limits),
    )
    paths = {"collars": collars, "surveys": surveys, "intervals": intervals, "rock_types": rock_types}
    sheets = sheets or {}
    for argument in sheets:
        require_choice("sheets", argument, list(paths))
    if output and Path(output).suffix.lower() != ".csv":
        raise InputError(tr("{name} is written as CSV. Give a file name that ends in .csv.").format(name="OUTPUT"))
    check_files({}, {"OUTPUT": output, "OUTPUT_REPORT": report}, list(paths.values()))

    tables = {
        kind: read_tables(path, title_of(path), feedback, sheets.get(kind)) for kind, path in paths.items() if path
    }
    composited = composite_holes(
        tables, lambda places: _plan(places, crs, title_of(collars), feedback), choices, feedback
    )
    with Staging() as staging:
        if output:
            table = composite_table(composited, PLAIN_TABLE, feedback)
            write_csv(staging, output, [column.name for column in table.columns], table.rows(), feedback)
        write_report(report, composited, feedback)
    return PreparedHoles.of(composited)


def composite_holes(
    tables: Mapping[str, Mapping[str, Table]],
    locate: Callable[[Places], Plan],
    choices: HoleChoices,
    feedback: Feedback,
) -> Composited:
    """Read and composite the holes, and warn of each rule that was given but met no value to act on."""
    rules = {"DETECTION_LIMIT": choices.rules.detection_limit, "NEGATIVE_LIMITS": choices.rules.negative_limits}
    usage = feedback.expect(name for name, rule in rules.items() if rule)
    holes = read_holes(tables, locate, choices, feedback)
    feedback.progress(0.4)
    composited = place_composites(holes, choices, feedback)
    feedback.progress(0.5)
    feedback.warn_of_unused(usage)
    return composited


def write_report(report: File, composited: Composited, feedback: Feedback) -> None:
    """Write the report, if one is asked for."""
    if report:
        from ...report.holes.account import holes_report  # Matplotlib is slow to load

        with Staging() as staging:
            staging.write_text(report, holes_report(composited, feedback))


def _plan(places: Places, crs: str | None, title: str, feedback: Feedback) -> Plan:
    coordinates = located(places, crs, title, feedback)
    if look_like_degrees(coordinates):
        warn_of_degrees(title, feedback)
    if crs is None:
        return Plan(coordinates, 1.0 if places.zoned else None)
    try:
        if backend().is_geographic(crs):
            text = tr("{name} is in longitude and latitude, which are no measure of distance. Give a projected `crs`.")
            raise InputError(text.format(name=title))
        return Plan(coordinates, backend().linear_unit(crs)[1], 1.0 if places.in_degrees else None)
    except OSError as error:
        raise InputError(tr("`crs` is not known ({reason}). Give WKT or an EPSG code.").format(reason=error)) from None
