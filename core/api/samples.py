"""The function that reads samples from a table's file."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.samples import Samples
from ..data.settings import unpaired
from ..data.tables.columns import Rules, read_numbers
from ..data.tables.formats.files import read_table
from ..data.tables.places import Places
from ..data.tables.points import table_points
from ..raster.backend import backend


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
    feedback: Feedback | None = None,
) -> Samples:
    """The samples of `field` in a text table, a GSLIB file or a workbook, read as the algorithms read them.

    `x` to `qualifiers` name columns; the coordinates are by default found by their names. `below_limit` is
    `interval`, `half`, `limit`, `zero` or `omit`, and `missing` lists codes. Longitudes and latitudes, taken as
    WGS 84, are projected to `crs`. Other coordinates and all heights stay as they are. With `classes`, the field
    holds the names or numbers of classes. `relative_error` is a share of the true value, such as 0.2.
    """
    feedback, title = Feedback.for_run(feedback), f"'{os.path.basename(path)}'"
    codes = [missing] if isinstance(missing, (str, int, float)) else missing
    rules = Rules(tuple(codes), below_limit, detection_limit, negative_limits)
    if (x is None) != (y is None):
        raise unpaired("x", "y")
    others = {"WEIGHT_FIELD": weights, "ERROR_FIELD": errors, "DOMAIN_SAMPLE_FIELD": domains}
    others.update(QUALIFIER_FIELD=qualifiers, Z_FIELD=z)
    fields, axes = (
        [(parameter, str(name)) for parameter, name in named.items() if name is not None]
        for named in ({"FIELD": field, **others}, {"X_FIELD": x, "Y_FIELD": y})
    )
    table = read_table(path, title, [name for _, name in fields + axes], feedback, sheet)
    points = table_points(table, fields, axes, rules, feedback)
    places = _projected(points.coordinates[:, :2], crs, title) if points.in_degrees else points.coordinates[:, :2]
    if z is not None:
        places = np.column_stack([places, read_numbers(points.columns[str(z)], feedback, rules)])
    if classes:
        return points.classes(places, str(field), weights, rules, feedback)
    samples = points.samples(places, str(field), dict(fields), rules, feedback)
    return replace(samples, relative_errors=relative_error)


def located(places: Places, crs: str | None, title: str, feedback: Feedback) -> np.ndarray:
    """The x and y `(n, 2)` of the table that has this `title`, in `crs`."""
    return _projected(places.coordinates, crs, title) if places.in_degrees else places.coordinates


def _projected(degrees: np.ndarray, crs: str | None, title: str) -> np.ndarray:
    known, places = np.isfinite(degrees).all(axis=1), degrees.copy()
    try:
        if crs is None or backend().is_geographic(crs):
            text = tr("{name} is in longitude and latitude, which are no measure of distance. Give a projected `crs`.")
            raise InputError(text.format(name=title))
        places[known] = backend().reproject(degrees[known], "EPSG:4326", crs)
    except OSError as error:
        text = tr("{name} cannot be projected to `crs` ({reason}). Give WKT or an EPSG code for its area.")
        raise InputError(text.format(name=title, reason=error)) from None
    return places
