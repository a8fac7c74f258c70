"""`prepare_drillholes`, which turns the tables of drill holes into points in 3D.

Assays are recorded by their depths along a hole that bends, over unequal lengths. A simulation needs points of equal
weight. So each hole is *desurveyed*: its path is traced from its *collar*, where it starts, through the surveyed
directions. The assays are then averaged into *composites* of equal length, each of which stands at its middle.

This file reads the tables from disk, projects the collars, and writes the results. The plugin shares the steps that
need no file paths.
"""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Callable

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.holes.choices import HoleChoices
from ...data.holes.prepare import Composited, place_composites, read_holes
from ...data.holes.reading.units import MappedCollars
from ...data.settings import require_choice
from ...data.tables.columns import Rules
from ...data.tables.coordinates.degrees import look_like_degrees, warn_of_degrees
from ...data.tables.formats.files import read_tables
from ...data.tables.places import Places
from ...data.tables.table import Table
from ...raster.backend import backend
from ...raster.staging import Staging
from ...run.outputs import File, check_files
from ..preparing.function import require_csv, watch_limit_rules, write_csv
from ..preparing.layout import PLAIN_TABLE
from ..samples import as_tuple, degrees_error, map_coordinates, title_of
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

    A composite's grade is the mean of its assays, weighted by their sampled lengths, so a gap does not count as zero.
    Each table is a text file or a workbook, and one workbook may hold them all. Columns are found by their usual names,
    such as BHID, AT, AZ, DIP, FROM and TO. This is the algorithm "Prepare drill holes", which docs/holes.md describes.

    Parameters
    ----------
    collars : path
        The table with each hole's name, and the x, y and z of its start.
    intervals : path
        The table of assays: hole, from, to and a column for each grade.
    surveys : path, optional
        The table of directions: hole, depth, and azimuth and dip in degrees. Without it, a hole has the direction that
        `collars` gives it, or else is vertical.
    fields : sequence of str, optional
        The names of the columns to composite, or a single name. By default all that hold measurements are.
    composite_length : float, optional
        In the unit of the intervals' depths. By default it is their commonest length. 0 keeps the intervals, and cuts
        them only where the rock type changes.
    rock_types : path, optional
        A second table of intervals, with the logged rock types. Composites stop where those change, and logged rock
        without assays gets points without grades.
    rock_field : str, optional
        The column of rock types, in `rock_types` or else in `intervals`. By default one such as LITH or ROCK is used.
    cap : float, or mapping of str to float, optional
        The most that a composite may be, in the grade's unit: one number for all fields, or one for each, such as
        `{"Au": 30}`. By default no grade is cut.
    crs : str, optional
        The projected CRS of the map, as WKT or as text such as "EPSG:32719". It gives the map's unit. Longitudes and
        latitudes need it, and are projected to it, as are rows that state their UTM zone or EPSG code.
    dip_sign : {"automatic", "negative down", "positive down", "from vertical"}, default "automatic"
        How dips are counted. By default the commoner sign is down, and a well's inclination counts from the vertical.
    depth_unit : {"automatic", "m", "ft"}, default "automatic"
        The unit of depths whose header states none. By default it is that of the collars.
    columns : mapping of str to str, optional
        The roles of columns that are not recognised, or wrongly, such as `{"Bohrung": "hole", "Notes": "none"}`. The
        roles are hole, x, y, z, end, at, azimuth, dip, from, to, rock and none.
    sheets : mapping of str to str, optional
        The sheet to read for each argument that is a workbook, such as `{"intervals": "Assays 2025"}`. By default it is
        found by its columns and its name.
    missing : sequence of float or str, optional
        The codes, such as -99 or "NS", that mean that nothing was measured. A single one needs no list.
    detection_limit : float, optional
        The limit of a non-detect that states none. By default it is the lowest detected value.
    negative_limits : bool, default False
        Whether -0.01 means "below 0.01".
    output : path, optional
        A CSV file to write, with the composites. `read_samples` and the algorithms read it as it is.
    report : path, optional
        An HTML page to write, with the faults, the lengths, and the metal before and after.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    PreparedHoles
        A point for each composite, each hole's line, and the `faults` that did not stop the run. Its method `samples`
        gives one field as `Samples`, and `rock_samples` gives the rock types.

    Raises
    ------
    InputError
        If a table cannot be read or lacks a column, if an option cannot be used, or if an output may not be written.
        Also for a fault that could be mended in two ways, such as an overlap; the message names the hole and the row.
    OutputError
        If writing a file fails. No earlier file is then changed.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    One metre of 2 and three metres of 6 give a composite of 5, two metres down a vertical hole.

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
        fields=as_tuple(fields),
        composite_length=composite_length,
        rock_field=rock_field,
        caps=_caps_by_field(cap),
        dip_sign=dip_sign,
        depth_unit=depth_unit,
        columns=dict(columns or {}),
        rules=Rules(as_tuple(missing), detection_limit=detection_limit, negative_limits=negative_limits),
    )
    paths = {"collars": collars, "surveys": surveys, "intervals": intervals, "rock_types": rock_types}
    sheets = sheets or {}
    for argument in sheets:
        require_choice("sheets", argument, list(paths))
    require_csv("OUTPUT", output)
    check_files({}, {"OUTPUT": output, "OUTPUT_REPORT": report}, list(paths.values()))

    tables = {}
    for argument, path in paths.items():
        if path:
            tables[argument] = read_tables(path, title_of(path), feedback, sheets.get(argument))

    def locate(places: Places) -> MappedCollars:
        return _collars_on_map(places, crs, title_of(collars), feedback)

    composited = composite_holes(tables, locate, choices, feedback)
    with Staging() as staging:
        if output:
            table = composite_table(composited, PLAIN_TABLE, feedback)
            write_csv(staging, output, [column.name for column in table.columns], table.rows(), feedback)
        write_report(report, composited, feedback)
    return PreparedHoles.of(composited)


def composite_holes(
    tables: Mapping[str, Mapping[str, Table]],
    locate: Callable[[Places], MappedCollars],
    choices: HoleChoices,
    feedback: Feedback,
) -> Composited:
    """Read and composite the holes, and warn of each rule for non-detects that was given but met no value to act on.

    `tables` has the keys "collars" and "intervals", and may have "surveys" and "rock_types". Each holds that input's
    tables by the name of their sheet. `locate` projects the collars' places to the map, which the plugin does by QGIS.
    """
    usage = watch_limit_rules(choices.rules, feedback)
    holes = read_holes(tables, locate, choices, feedback)
    feedback.progress(0.4)
    composited = place_composites(holes, choices, feedback)
    feedback.progress(0.5)
    feedback.warn_of_unused(usage)
    return composited


def write_report(report: File, composited: Composited, feedback: Feedback) -> None:
    """Write the HTML page on the `composited` holes to the path `report`, or nothing if that is `None`."""
    if report:
        from ...report.holes.account import holes_report  # Matplotlib is slow to load

        with Staging() as staging:
            staging.write_text(report, holes_report(composited, feedback))


def _caps_by_field(cap: float | Mapping[str, float] | None) -> dict[str, float]:
    """Return the highest grade allowed, by the name of its field. One number for all goes under an empty name."""
    if cap is None:
        return {}
    if isinstance(cap, Mapping):
        return dict(cap)
    return {"": cap}


def _collars_on_map(places: Places, crs: str | None, title: str, feedback: Feedback) -> MappedCollars:
    """Return the x and y of the collars at `places` in the map's `crs`, with the length of its unit in metres.

    Without a `crs` that unit is unknown, unless the table states UTM zones, which are in metres. `title` names the
    table in messages. Raises `InputError` if `crs` is unknown or geographic.
    """
    coordinates = map_coordinates(places, crs, title, feedback)
    if look_like_degrees(coordinates):
        warn_of_degrees(title, feedback)
    if crs is None:
        return MappedCollars(coordinates, unit=1.0 if places.zoned else None)  # `unit` is in metres
    try:
        if backend().is_geographic(crs):
            raise degrees_error(title)
        metres_per_unit = backend().linear_unit(crs)[1]
    except OSError as error:
        raise InputError(tr("`crs` is not known ({reason}). Give WKT or an EPSG code.").format(reason=error)) from None
    # Depths and heights that state no unit take the `source_unit`, which beside collars in degrees is the metre.
    return MappedCollars(coordinates, unit=metres_per_unit, source_unit=1.0 if places.in_degrees else None)
