"""Choosing a metric CRS, and moving coordinates into it."""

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
from ...core.data.tables.coordinates.degrees import continuous, warn_of_unprojected

_UTM_WIDTH = 8  # degrees of longitude
_AREA_MARGIN = 1.0  # degrees; a judgement, since a CRS is often used somewhat beyond its area
_UNDEFINED = re.compile(r'(?i)\w+\["(GCS_)?Undefined[ _](geographic[ _]|Cartesian[ _])?SRS"')


def wkt(crs: QgsCoordinateReferenceSystem) -> str | None:
    if not crs.isValid():
        return None
    return (
        crs.authid()
        if crs.authid().startswith("EPSG:")
        else crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)
    )


def defined(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
    """An invalid CRS in place of the stand-ins that a GeoPackage has for none, one of which passes for degrees."""
    is_stand_in = _UNDEFINED.match(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED))
    return QgsCoordinateReferenceSystem() if is_stand_in else crs


def describe(crs: QgsCoordinateReferenceSystem) -> str:
    return f"{crs.authid()} ({crs.description()})" if crs.authid() else crs.toProj()


def in_plan(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
    """Without its vertical part if that has another unit, since heights are turned into the map's."""
    text = crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)
    parts = re.fullmatch(r'COMPOUNDCRS\["[^"]*",(PROJCRS.*),VERTCRS\[(.*)', text, re.DOTALL)
    units = [re.findall(r'LENGTHUNIT\["[^"]*",([0-9.]+)', part)[-1:] for part in parts.groups()] if parts else [0, 0]
    return QgsCoordinateReferenceSystem.fromWkt(parts[1]) if parts and units[0] != units[1] else crs


def metric_crs(degrees: np.ndarray) -> QgsCoordinateReferenceSystem:
    """The UTM zone of longitudes and latitudes `(n, 2)`; for a wide or polar area, an equal-area projection."""
    east = continuous(degrees[:, 0])
    longitude = ((east.min() + east.max()) / 2 + 180) % 360 - 180
    latitude = (degrees[:, 1].min() + degrees[:, 1].max()) / 2
    if np.ptp(east) <= _UTM_WIDTH and np.abs(degrees[:, 1]).max() <= 80:
        return QgsCoordinateReferenceSystem(
            f"EPSG:{(32600 if latitude >= 0 else 32700) + int((longitude + 180) // 6) % 60 + 1}"
        )
    if np.ptp(east) > 180 and abs(latitude) > 60:
        latitude = 90 * np.sign(latitude)
    return QgsCoordinateReferenceSystem.fromProj(
        f"+proj=laea +lat_0={latitude:.2f} +lon_0={longitude:.2f} +datum=WGS84 +units=m +no_defs"
    )


def project(
    points: np.ndarray,
    source: QgsCoordinateReferenceSystem,
    target: QgsCoordinateReferenceSystem,
    context: QgsCoordinateTransformContext,
    name: str,
    feedback: Feedback | None = None,
) -> np.ndarray:
    """The points `(n, 2 or 3)` in `target`, with their heights as they are. `name` is their parameter.

    With `feedback`, a minority that cannot be projected becomes NaN, and is warned of.
    """
    if not (source.isValid() and target.isValid()) or source == target:
        return points
    transform, result = QgsCoordinateTransform(source, target, context), points.copy()
    known = np.isfinite(points[:, :2]).all(axis=1)
    for row in np.flatnonzero(known):
        try:
            moved = transform.transform(QgsPointXY(*points[row, :2]))
            result[row, :2] = moved.x(), moved.y()
        except QgsCsException:
            result[row, :2] = np.nan
    failed = known & ~np.isfinite(result[:, :2]).all(axis=1)
    if not failed.any():
        return result
    if feedback is None or 2 * failed.sum() >= known.sum():
        text = tr("{name} cannot be projected from {source} to {target}. Check that layer's CRS.")
        raise InputError(text.format(name=name, source=describe(source), target=describe(target)))
    warn_of_unprojected(points[failed], name, feedback)
    result[failed, :2] = np.nan
    return result


def fits_only_swapped(
    points: np.ndarray, crs: QgsCoordinateReferenceSystem, context: QgsCoordinateTransformContext
) -> bool:
    """Whether the middle of the points `(n, 2)` lies outside the area of `crs`, but inside with x and y swapped."""
    if not crs.isValid() or crs.isGeographic() or crs.bounds().isEmpty():
        return False
    transform = QgsCoordinateTransform(crs, QgsCoordinateReferenceSystem("EPSG:4326"), context)

    def fits(x: float, y: float, margin: float) -> bool:
        try:
            return bool(crs.bounds().buffered(margin).contains(transform.transform(QgsPointXY(x, y))))
        except QgsCsException:
            return False

    x, y = np.median(points, axis=0)
    return not fits(x, y, _AREA_MARGIN) and fits(y, x, 0)


def outline(extent: tuple[float, float, float, float]) -> np.ndarray:
    """Points along the sides of `(xmin, xmax, ymin, ymax)`, enough to follow them through a projection."""
    x, y = np.meshgrid(np.linspace(*extent[:2], 21), np.linspace(*extent[2:], 21))
    return np.column_stack([x.ravel(), y.ravel()])
