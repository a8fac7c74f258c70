"""`read_samples`, which reads one field of a table's file as samples.

A script has no QGIS to open a table and project it, and should still get the samples that the algorithms would. So this
reads the table with the same code, and projects it with the raster library. A table's *places* are its rows' x and y,
with whatever it says of their CRS. A *stray* is a sample that lies many times as far from the middle as the others,
most often through a slip in a coordinate.
"""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.usage import Usage
from ..data.samples import Samples
from ..data.settings import unpaired_error
from ..data.suitability.strays import find_strays, warn_of_strays
from ..data.tables.columns import Rules
from ..data.tables.coordinates.degrees import judge_width, warn_of_unprojected
from ..data.tables.coordinates.systems import in_one_system
from ..data.tables.formats.files import read_table
from ..data.tables.places import Places
from ..data.tables.points import table_points
from ..data.vertical.columns import SAME_UNIT, check_samples, metres_in, read_heights, read_intervals, require_one_axis
from ..raster.backend import backend
from ..raster.ground import length_unit

_MOST_FAILURES = 200  # points; a judgement of when the CRS is at fault, and not some rows


def read_samples(
    path: str | os.PathLike,
    field: str,
    *,
    x: str | None = None,
    y: str | None = None,
    z: str | None = None,
    weights: str | None = None,
    errors: str | None = None,
    domains: str | None = None,
    qualifiers: str | None = None,
    detection_limit: float | None = None,
    below_limit: str = "interval",
    missing: Sequence[float | str] = (),
    negative_limits: bool = False,
    sheet: str | None = None,
    crs: str | None = None,
    classes: bool = False,
    relative_error: float | None = None,
    depth: str | None = None,
    depth_to: str | None = None,
    feedback: Feedback | None = None,
) -> Samples:
    """Read the samples of one field from a text table, a GSLIB file or a workbook, as the algorithms read them.

    Cells such as "<0.5", "ND" or "12 J" are understood, and columns of flags, units and limits that belong to the field
    are used without being named; docs/inputs.md has the rules. For a laboratory's file with several substances in one
    column, use `prepare_samples`.

    Parameters
    ----------
    path : path
        The file: text such as .csv or .txt, GSLIB or Geo-EAS, or a workbook (.xlsx, .xlsm, .xls or .ods).
    field : str
        The name of the column of values.
    x, y : str, optional
        The columns of eastings and northings, or of longitudes and latitudes. Give both or neither. By default they are
        found by their names.
    z : str, optional
        The column of heights, which grow upward. Without this or `depth`, the samples are 2D. Heights and depths that
        state a unit, as "top_cm" does, are converted to that of the map, which is the metre if nothing tells it.
    weights : str, optional
        The column of your own declustering weights, in place of the automatic ones.
    errors : str, optional
        The column of each measurement's standard deviation, in the data's units.
    domains : str, optional
        The column of each sample's rock type. By default a sample has the type at its place.
    qualifiers : str, optional
        The column of the laboratory's flags: U, ND or < for below the limit, > for above it, and R for rejected.
    detection_limit : float, optional
        The limit of a non-detect that states none, in the data's units. By default it is the lowest detected value.
    below_limit : {"interval", "half", "limit", "zero", "omit"}, default "interval"
        What a value such as "<0.5" counts as: an unknown value below the limit, which each realization draws anew; half
        the limit; the limit; zero; or no value.
    missing : sequence of float or str, optional
        The codes, such as -9999 or "NS", that mean that nothing was measured. A single one needs no list.
    negative_limits : bool, default False
        Whether -15 means "below 15".
    sheet : str, optional
        The sheet of a workbook. By default it is the one that has the named columns.
    crs : str, optional
        The projected CRS of the map, as WKT or as text such as "EPSG:28992". Longitudes and latitudes need it, and are
        taken as WGS 84. They are projected to it, and so are rows that state their UTM zone or EPSG code; samples among
        those that lie far from all others are left out. Other coordinates stay as they are.
    classes : bool, default False
        Whether the field holds the names or numbers of classes, such as soil types, and not amounts. `errors`,
        `domains`, `qualifiers` and `relative_error` then do not apply, and draw a warning.
    relative_error : float, optional
        The standard deviation of each measurement as a share of the true value, such as 0.2 for 20%. It adds to any
        `errors`.
    depth : str, optional
        In place of `z`, the column of depths below the ground, or of the tops of intervals. The third coordinate points
        up, so it becomes minus the depth, which suits `Grid.with_depths`.
    depth_to : str, optional
        The column of the intervals' bottoms. Each sample then stands at the middle of its interval.
    feedback : Feedback, optional
        Receives the notes and warnings, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    Samples
        One for each row of data, with coordinates `(rows, 2)`, or `(rows, 3)` with `z` or `depth`. A row without a
        value or a place has NaN there, and the other functions leave it out.

    Raises
    ------
    InputError
        If the file cannot be read or lacks a column, if its values can be read in two ways, if its coordinates are in
        degrees and cannot be projected to `crs`, or if the arguments contradict each other.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> rows = '''x,y,top_cm,bottom_cm,lead
    ... 1005,2005,0,20,19
    ... 1035,2025,20,40,<5'''
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "soil.csv")
    ...     _ = path.write_text(rows)
    ...     lead = read_samples(path, "lead", depth="top_cm", depth_to="bottom_cm")
    >>> lead.coordinates.round(2).tolist()
    [[1005.0, 2005.0, -0.1], [1035.0, 2025.0, -0.3]]
    >>> lead.values.tolist(), lead.censored.tolist()
    ([19.0, 5.0], [0.0, -1.0])
    """
    feedback = Feedback.for_run(feedback)
    title = title_of(path)
    rules = Rules(as_tuple(missing), below_limit, detection_limit, negative_limits)
    if (x is None) != (y is None):
        raise unpaired_error("x", "y")
    require_one_axis(z, depth, depth_to)

    fields = _named_columns(
        FIELD=field,
        WEIGHT_FIELD=weights,
        ERROR_FIELD=errors,
        DOMAIN_SAMPLE_FIELD=domains,
        QUALIFIER_FIELD=qualifiers,
        Z_FIELD=z,
        DEPTH_FIELD=depth,
        DEPTH_TO_FIELD=depth_to,
    )
    axes = _named_columns(X_FIELD=x, Y_FIELD=y)
    table = read_table(path, title, [name for _, name in fields + axes], feedback, sheet)
    points = table_points(table, fields, axes, rules, feedback)
    table_xy = points.coordinates[:, :2]
    if classes:
        samples = points.classes(table_xy, str(field), weights, rules, feedback)
        for_amounts = {"errors": errors, "domains": domains, "qualifiers": qualifiers, "relative_error": relative_error}
        # Classes use none of those arguments, so each that was given draws the warning that it has no effect.
        feedback.warn_of_unused(Usage(name for name, argument in for_amounts.items() if argument is not None))
    else:
        samples = points.samples(table_xy, str(field), dict(fields), rules, feedback)
        samples = replace(samples, relative_errors=relative_error)
    map_xy = map_coordinates(points.places or Places(table_xy), crs, title, feedback, samples)

    if z is not None:
        vertical = read_heights(points.columns[str(z)], table_xy, rules, feedback)
    elif depth is not None:
        bottom_column = None if depth_to is None else points.columns[str(depth_to)]
        vertical = read_intervals(points.columns[str(depth)], bottom_column, rules, feedback)
    else:
        return replace(samples, coordinates=map_xy)
    has_value_and_place = np.isfinite(samples.values) & np.isfinite(map_xy).all(axis=1)
    check_samples(vertical, has_value_and_place, feedback)  # warns of missing depths and of odd lengths
    header_unit = points.places.unit if points.places else ""
    factor = _factor_into_map_unit(vertical.metres, crs, header_unit, feedback)
    return replace(samples, coordinates=np.column_stack([map_xy, vertical.z * factor]))


def title_of(path: str | os.PathLike) -> str:
    """Return what messages call a file: its name in quotes, without its folder."""
    return f"'{os.path.basename(path)}'"


def as_tuple(argument: Any) -> tuple[Any, ...]:
    """Return the items of an `argument` that takes a list. One name or number stands for a list of one."""
    return (argument,) if isinstance(argument, (str, int, float)) else tuple(argument)


def degrees_error(title: str) -> InputError:
    """Return the error for longitudes and latitudes without a projected CRS. `title` names the table or the field."""
    text = tr("{name} is in longitude and latitude, which are no measure of distance. Give a projected `crs`.")
    return InputError(text.format(name=title))


def _named_columns(**names_by_parameter: str | None) -> list[tuple[str, str]]:
    """Return pairs of a parameter's id and the name of its column, for those parameters that name one."""
    return [(parameter, str(name)) for parameter, name in names_by_parameter.items() if name is not None]


def _factor_into_map_unit(
    vertical_metres: float | None, crs: str | None, header_unit: str, feedback: Feedback
) -> float:
    """Return the factor that turns heights or depths into the unit of the map, and note it unless it is 1.

    `vertical_metres` is the length of their unit in metres, and `None` if they state none, which leaves them as they
    are. The map's unit is that of `crs`, or else the `header_unit` of the column of x, or else the metre.
    That last guess draws a warning if it changes the lengths.
    """
    if vertical_metres is None:
        return 1.0
    # `length_unit` is empty for a CRS that is unreadable or in degrees, and `linear_unit` is a name and its metres.
    map_metres = backend().linear_unit(crs)[1] if crs and length_unit(crs) else metres_in(header_unit)
    factor = vertical_metres / (map_metres or 1.0)
    if math.isclose(factor, 1, rel_tol=SAME_UNIT):
        return 1.0
    text = tr("Heights and depths are multiplied by {factor:.6g}, into the unit of the map.")
    feedback.note(text.format(factor=factor))
    if map_metres is None:
        feedback.warn(
            tr(
                "The map has no CRS, and is taken to be in metres. If it is not, the heights are out of scale with it: "
                "set CRS."
            )
        )
    return factor


def map_coordinates(
    places: Places, crs: str | None, title: str, feedback: Feedback, samples: Samples | None = None
) -> np.ndarray:
    """Return the x and y `(rows, 2)` of a table's `places`, projected to `crs` if the table tells their own CRS.

    It tells that by holding degrees, or by stating UTM zones or EPSG codes. Other coordinates are returned as they are.
    With a `crs` of `None`, rows of several projected systems are only moved into one. `title` names the table.

    A row that cannot be projected becomes NaN, with a warning. If the rows' `samples` are given and are projected, so
    do the strays among them. Raises `InputError` for degrees without a projected `crs`, or if many rows fail.
    """
    if not places.in_degrees and places.systems is None:
        return places.coordinates
    try:
        # Rows of several systems are moved into one. `source_crs` is that of the result, or `None` if it is unknown.
        points, source_crs = in_one_system(places, crs, backend().reproject, feedback)
        if source_crs is None:
            return points
        in_degrees = backend().is_geographic(source_crs)
        if not in_degrees and crs == source_crs:
            return points
        if not in_degrees and crs is None:
            feedback.note(tr("The coordinates of {name} are in {crs}.").format(name=title, crs=source_crs))
            return points
        if crs is None or backend().is_geographic(crs):
            raise degrees_error(title)

        is_used = np.isfinite(points).all(axis=1)
        if samples is not None:
            is_used &= np.isfinite(samples.values)
            is_stray = find_strays(np.where(is_used[:, None], points, np.nan), in_degrees)
            warn_of_strays(replace(samples, coordinates=points), is_stray, feedback)
            points = np.where(is_stray[:, None], np.nan, points)
            is_used &= ~is_stray
        if in_degrees:
            judge_width(points[is_used], title, feedback)  # no plane keeps the distances across much of the globe
        projected = _project_where_possible(points, source_crs, crs)
    except OSError as error:
        text = tr("{name} cannot be projected to `crs` ({reason}). Give WKT or an EPSG code for its area.")
        raise InputError(text.format(name=title, reason=error)) from None
    warn_of_unprojected(points[is_used & np.isnan(projected[:, 0])], title, feedback)
    return projected


def _project_where_possible(points: np.ndarray, source_crs: str, target_crs: str) -> np.ndarray:
    """Return the `points` `(n, 2)` in `target_crs`, with NaN for those that are unknown or cannot be projected.

    The libraries may refuse a whole batch for the sake of one point. So a batch that fails is halved, until the points
    at fault stand alone. Raises `OSError` once half of the points, or over `_MOST_FAILURES`, have failed so.
    """
    located_rows = np.flatnonzero(np.isfinite(points).all(axis=1))
    projected = np.full_like(points, np.nan)
    failures = 0
    batches = [located_rows] if len(located_rows) else []
    while batches:
        rows = batches.pop()
        try:
            moved = backend().reproject(points[rows], source_crs, target_crs)
            if not np.isfinite(moved).all():
                raise OSError(tr("the points lie outside its area"))
            projected[rows] = moved
        except OSError:
            if len(rows) > 1:
                batches += np.array_split(rows, 2)
                continue
            failures += 1
            if 2 * failures >= len(located_rows) or failures > _MOST_FAILURES:
                raise
    return projected
