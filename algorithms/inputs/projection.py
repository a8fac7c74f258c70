"""Choosing a CRS in which distances can be measured, and moving coordinates into it.

A variogram needs lengths, and longitudes and latitudes are none. So a site in degrees gets a projection in metres that
is centred near it. Throughout, an invalid `QgsCoordinateReferenceSystem` stands for a layer that has no CRS.
"""

from __future__ import annotations

import re

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsPointXY,
)

from ...core.base.errors import InputError
from ...core.base.feedback import Feedback
from ...core.base.language import tr
from ...core.data.tables.coordinates.degrees import unwrap_longitudes, warn_of_unprojected

_WIDEST_FOR_UTM = 8  # degrees of longitude; a judgement, somewhat over the 6 of a zone
_UTM_LATITUDE_LIMIT = 80  # degrees; UTM ends there in the south, and the north is treated alike
_UTM_NORTH, _UTM_SOUTH = 32600, 32700  # plus a zone's number, they are its EPSG code on WGS 84
_POLAR_LATITUDE = 60  # degrees; a judgement of where an area that reaches half round the globe surrounds a pole
_AREA_MARGIN = 1.0  # degrees; a judgement, since a CRS is often used somewhat beyond its area
_POINTS_PER_SIDE = 21  # of an extent; a judgement of how many follow the curve that a projection makes of a side

_UNDEFINED = re.compile(r'(?i)\w+\["(GCS_)?Undefined[ _](geographic[ _]|Cartesian[ _])?SRS"')
_COMPOUND = re.compile(r'COMPOUNDCRS\["[^"]*",(?P<horizontal>PROJCRS.*),VERTCRS\[(?P<vertical>.*)', re.DOTALL)
_LENGTH_UNIT = re.compile(r'LENGTHUNIT\["[^"]*",([0-9.]+)')


def crs_text(crs: QgsCoordinateReferenceSystem) -> str | None:
    """Return a CRS as the core takes it: its EPSG code, or else its well-known text; or `None` if it is invalid."""
    if not crs.isValid():
        return None
    if crs.authid().startswith("EPSG:"):
        return crs.authid()
    return _full_wkt(crs)


def _full_wkt(crs: QgsCoordinateReferenceSystem) -> str:
    return crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)


def crs_if_defined(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
    """Return `crs`, or an invalid one if it is a GeoPackage's placeholder for no CRS.

    QGIS takes those placeholders as valid, and one of them passes for longitude and latitude.
    """
    is_placeholder = _UNDEFINED.match(_full_wkt(crs))
    return QgsCoordinateReferenceSystem() if is_placeholder else crs


def crs_title(crs: QgsCoordinateReferenceSystem) -> str:
    """Return how messages name a CRS: by its code and its title, or without a code by its PROJ text."""
    return f"{crs.authid()} ({crs.description()})" if crs.authid() else crs.toProj()


def in_plan(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
    """Return `crs` without its vertical part if that has another unit than the map, and otherwise as it is.

    A run converts heights into the map's unit, so such a part would mislabel the results.
    """
    compound = _COMPOUND.fullmatch(_full_wkt(crs))
    if compound is None:
        return crs
    # In each part, the last unit is that of the axes.
    horizontal_unit = _LENGTH_UNIT.findall(compound["horizontal"])[-1:]
    vertical_unit = _LENGTH_UNIT.findall(compound["vertical"])[-1:]
    if horizontal_unit == vertical_unit:
        return crs
    return QgsCoordinateReferenceSystem.fromWkt(compound["horizontal"])


def metric_crs(degrees: np.ndarray) -> QgsCoordinateReferenceSystem:
    """Return a CRS in metres for the longitudes and latitudes `degrees` `(n, 2)`.

    It is the UTM zone of the middle of their bounding box. For a wide or polar area it is Lambert's azimuthal
    equal-area projection, centred on that middle, or on the pole if the points surround it.
    """
    longitudes = unwrap_longitudes(degrees[:, 0])  # without a jump at 180°
    latitudes = degrees[:, 1]
    width = np.ptp(longitudes)
    middle_longitude = ((longitudes.min() + longitudes.max()) / 2 + 180) % 360 - 180
    middle_latitude = (latitudes.min() + latitudes.max()) / 2

    if width <= _WIDEST_FOR_UTM and np.abs(latitudes).max() <= _UTM_LATITUDE_LIMIT:
        zone = int((middle_longitude + 180) // 6) % 60 + 1
        hemisphere = _UTM_NORTH if middle_latitude >= 0 else _UTM_SOUTH
        return QgsCoordinateReferenceSystem(f"EPSG:{hemisphere + zone}")
    if width > 180 and abs(middle_latitude) > _POLAR_LATITUDE:
        middle_latitude = 90 * np.sign(middle_latitude)
    return QgsCoordinateReferenceSystem.fromProj(
        f"+proj=laea +lat_0={middle_latitude:.2f} +lon_0={middle_longitude:.2f} +datum=WGS84 +units=m +no_defs"
    )


def project(
    points: np.ndarray,
    source: QgsCoordinateReferenceSystem,
    target: QgsCoordinateReferenceSystem,
    context: QgsCoordinateTransformContext,
    name: str,
    feedback: Feedback | None = None,
) -> np.ndarray:
    """Return the `points` `(n, 2 or 3)` moved from the CRS `source` to `target`, with their heights as they are.

    If the two are the same, or either is invalid, the result is the very array `points`. A point that cannot be
    projected raises `InputError`, which names their parameter, `name`. But with `feedback`, such points become NaN and
    are warned of, as long as they are fewer than half.
    """
    if not (source.isValid() and target.isValid()) or source == target:
        return points
    transform = QgsCoordinateTransform(source, target, context)
    projected = points.copy()
    has_place = np.isfinite(points[:, :2]).all(axis=1)
    for row in np.flatnonzero(has_place):
        try:
            moved = transform.transform(QgsPointXY(*points[row, :2]))
            projected[row, :2] = moved.x(), moved.y()
        except QgsCsException:
            projected[row, :2] = np.nan

    failed = has_place & ~np.isfinite(projected[:, :2]).all(axis=1)
    if not failed.any():
        return projected
    if feedback is None or 2 * failed.sum() >= has_place.sum():
        text = tr("{name} cannot be projected from {source} to {target}. Check that layer's CRS.")
        raise InputError(text.format(name=name, source=crs_title(source), target=crs_title(target)))
    warn_of_unprojected(points[failed], name, feedback)
    projected[failed, :2] = np.nan
    return projected


def project_polygons(
    polygons: list[list[np.ndarray]],
    source: QgsCoordinateReferenceSystem,
    target: QgsCoordinateReferenceSystem,
    context: QgsCoordinateTransformContext,
    name: str,
) -> list[list[np.ndarray]]:
    """Apply `project` to every ring of the `polygons`, each of which is a list of rings `(vertices, 2)`."""
    projected = []
    for rings in polygons:
        projected.append([project(ring, source, target, context, name) for ring in rings])
    return projected


def fits_only_swapped(
    points: np.ndarray, crs: QgsCoordinateReferenceSystem, context: QgsCoordinateTransformContext
) -> bool:
    """Return whether the `points` `(n, 2)` seem to have their x and y swapped.

    They do if their median lies outside the area for which the projected `crs` is meant, but inside it when swapped.
    """
    if not crs.isValid() or crs.isGeographic() or crs.bounds().isEmpty():
        return False
    to_degrees = QgsCoordinateTransform(crs, QgsCoordinateReferenceSystem("EPSG:4326"), context)

    def lies_in_area(easting: float, northing: float, margin: float) -> bool:
        """Return whether a place lies in the area of `crs`, widened by `margin` degrees."""
        try:
            place = to_degrees.transform(QgsPointXY(easting, northing))
        except QgsCsException:
            return False
        return bool(crs.bounds().buffered(margin).contains(place))

    x, y = np.median(points, axis=0)
    return not lies_in_area(x, y, _AREA_MARGIN) and lies_in_area(y, x, 0)


def points_over_extent(extent: tuple[float, float, float, float]) -> np.ndarray:
    """Return a lattice of points `(n, 2)` that fills the `extent` `(xmin, xmax, ymin, ymax)`, its sides included.

    A projection bends the sides, so the corners alone would not give the bounds of the extent in another CRS.
    """
    west, east, south, north = extent
    x, y = np.meshgrid(np.linspace(west, east, _POINTS_PER_SIDE), np.linspace(south, north, _POINTS_PER_SIDE))
    return np.column_stack([x.ravel(), y.ravel()])
