"""The function that reads samples from a table's file."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.samples import Samples
from ..data.settings import unpaired
from ..data.suitability.strays import strays, warn_of_strays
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
    """The samples of `field` in a text table, a GSLIB file or a workbook, read as the algorithms read them.

    `x` to `qualifiers` name columns; the coordinates are by default found by their names. `below_limit` is
    `interval`, `half`, `limit`, `zero` or `omit`, and `missing` lists codes. Longitudes and latitudes, taken as
    WGS 84, are projected to `crs`, and so are rows that state their UTM zone or EPSG code; strays among them are left
    out. Other coordinates stay as they are. With `classes`, the field holds the names or numbers of classes.
    `relative_error` is a share of the true value, such as 0.2.

    `z` names a column of heights. In its place, `depth` names one of depths below the ground, or of the tops of
    intervals whose bottoms are in `depth_to`. The third coordinate is then minus the depth of each middle, which suits
    `Grid.with_depths`. Heights and depths that state a unit are converted to that of the map.
    """
    feedback, title = Feedback.for_run(feedback), f"'{os.path.basename(path)}'"
    codes = [missing] if isinstance(missing, (str, int, float)) else missing
    rules = Rules(tuple(codes), below_limit, detection_limit, negative_limits)
    if (x is None) != (y is None):
        raise unpaired("x", "y")
    require_one_axis(z, depth, depth_to)
    others = {"WEIGHT_FIELD": weights, "ERROR_FIELD": errors, "DOMAIN_SAMPLE_FIELD": domains}
    others.update(QUALIFIER_FIELD=qualifiers, Z_FIELD=z, DEPTH_FIELD=depth, DEPTH_TO_FIELD=depth_to)
    fields, axes = (
        [(parameter, str(name)) for parameter, name in named.items() if name is not None]
        for named in ({"FIELD": field, **others}, {"X_FIELD": x, "Y_FIELD": y})
    )
    table = read_table(path, title, [name for _, name in fields + axes], feedback, sheet)
    points = table_points(table, fields, axes, rules, feedback)
    plan = points.coordinates[:, :2]
    if classes:
        samples = points.classes(plan, str(field), weights, rules, feedback)
    else:
        samples = points.samples(plan, str(field), dict(fields), rules, feedback)
        samples = replace(samples, relative_errors=relative_error)
    places = located(points.places or Places(plan), crs, title, feedback, samples)
    if z is not None:
        vertical = read_heights(points.columns[str(z)], plan, rules, feedback)
    elif depth is not None:
        bottom = None if depth_to is None else points.columns[str(depth_to)]
        vertical = read_intervals(points.columns[str(depth)], bottom, rules, feedback)
    else:
        return replace(samples, coordinates=places)
    check_samples(vertical, np.isfinite(samples.values) & np.isfinite(places).all(axis=1), feedback)
    factor = _into_map_unit(vertical.metres, crs, points.places.unit if points.places else "", feedback)
    return replace(samples, coordinates=np.column_stack([places, vertical.z * factor]))


def _into_map_unit(metres: float | None, crs: str | None, plan_unit: str, feedback: Feedback) -> float:
    """What turns lengths in a unit of so many `metres` into the unit of `crs`, or else of the table's coordinates."""
    if metres is None:
        return 1.0
    known = backend().linear_unit(crs)[1] if crs and length_unit(crs) else metres_in(plan_unit)
    factor = metres / (known or 1.0)
    if math.isclose(factor, 1, rel_tol=SAME_UNIT):
        return 1.0
    feedback.note(
        tr("Heights and depths are multiplied by {factor:.6g}, into the unit of the map.").format(factor=factor)
    )
    if known is None:
        feedback.warn(tr("The map has no CRS, and is taken to be in metres. If it is not, set CRS."))
    return factor


def located(
    places: Places, crs: str | None, title: str, feedback: Feedback, samples: Samples | None = None
) -> np.ndarray:
    """The x and y `(n, 2)` of the table that has this `title`, in `crs`; as they are, if it tells no CRS of its own.

    What cannot be projected becomes NaN, and so do the strays among any `samples` of these rows that are projected.
    """
    if not places.in_degrees and places.systems is None:
        return places.coordinates
    try:
        plan, source = in_one_system(places, crs, backend().reproject, feedback)
        if source is None or (source == crs and not backend().is_geographic(source)):
            return plan
        in_degrees = backend().is_geographic(source)
        if crs is None and not in_degrees:
            feedback.note(tr("The coordinates of {name} are in {crs}.").format(name=title, crs=source))
            return plan
        if crs is None or backend().is_geographic(crs):
            text = tr("{name} is in longitude and latitude, which are no measure of distance. Give a projected `crs`.")
            raise InputError(text.format(name=title))
        used = np.isfinite(plan).all(axis=1)
        if samples is not None:
            used &= np.isfinite(samples.values)
            far = strays(np.where(used[:, None], plan, np.nan), in_degrees)
            warn_of_strays(replace(samples, coordinates=plan), far, feedback)
            plan, used = np.where(far[:, None], np.nan, plan), used & ~far
        if in_degrees:
            judge_width(plan[used], title, feedback)
        projected = _projected(plan, source, crs)
    except OSError as error:
        text = tr("{name} cannot be projected to `crs` ({reason}). Give WKT or an EPSG code for its area.")
        raise InputError(text.format(name=title, reason=error)) from None
    warn_of_unprojected(plan[used & np.isnan(projected[:, 0])], title, feedback)
    return projected


def _projected(points: np.ndarray, source: str, target: str) -> np.ndarray:
    """A minority of points that cannot be projected becomes NaN. The libraries may refuse all for the sake of one."""
    known, projected = np.flatnonzero(np.isfinite(points).all(axis=1)), np.full_like(points, np.nan)
    failures, parts = 0, [known] if len(known) else []
    while parts:
        rows = parts.pop()
        try:
            moved = backend().reproject(points[rows], source, target)
            if not np.isfinite(moved).all():
                raise OSError(tr("the points lie outside its area"))
            projected[rows] = moved
        except OSError:
            failures += len(rows) == 1
            if 2 * failures >= len(known) or failures > _MOST_FAILURES:
                raise
            parts += np.array_split(rows, 2) if len(rows) > 1 else []
    return projected
