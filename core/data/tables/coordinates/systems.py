"""Rows that state their own coordinate system, as a UTM zone or an EPSG code."""

from __future__ import annotations

from collections import Counter
from typing import Callable

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..coded import CodedCells
from ..columns import Column
from .degrees import mostly_degrees
from .layout import CODE, ZONE, text_of
from .positions import Places

Reproject = Callable[[np.ndarray, str, str], np.ndarray]
"""Gives points `(n, 2)` of one CRS in another, or raises `OSError`."""

WGS84 = "EPSG:4326"
_ZONES = 60
_NORTH, _SOUTH = 32600, 32700  # with the zone's number, the EPSG codes of UTM on WGS 84
_CENTRAL_EASTING = 500_000.0
_EASTINGS, _NORTHINGS = (100_000, 900_000), (0, 10_000_000)
_BAND_S = (3_530_000, 4_440_000)  # the northings of 32° to 40° north
_JUMP = 100_000  # metres; eastings drop by more than that from one zone to the next, up to 81° of latitude
_OTHER_DATUM = 1e-4  # degrees, or about 10 m


def read_codes(column: Column) -> np.ndarray:
    """Each row's EPSG code, or 0."""

    def code(cell: object) -> int:
        match = CODE.fullmatch(text_of(cell))
        return int(match["code"]) if match else 0

    return CodedCells.of(column.cells).each(code, np.int64)


def read_zones(
    column: Column, points: np.ndarray, used: np.ndarray, is_utm: bool, feedback: Feedback
) -> np.ndarray | None:
    """Each row's zone as `Places.systems` has it; `None` if these are not the UTM zones of the `points`.

    `is_utm` says that the name of the column is clear. A plain "zone" may as well be part of a field or a pit.
    """
    cells = CodedCells.of(column.cells).mapped(lambda cell: ZONE.fullmatch(text_of(cell)))
    numbers = cells.each(lambda match: int(match["number"]) if match else 0, np.int64)
    bands = cells.each(lambda match: match["band"] or "" if match else "", str)
    telling = used & (numbers > 0) & np.isfinite(points).all(axis=1)
    if not telling.any():
        return None
    easting, northing = np.median(points[telling], axis=0)
    if not (_EASTINGS[0] < easting < _EASTINGS[1] and _NORTHINGS[0] < northing < _NORTHINGS[1]):
        return None
    if not is_utm and not _are_utm(column.name, numbers[telling], bands[telling], points[telling, 0], feedback):
        return None

    # The bands run from C to M in the south and from N to X in the north. But S may also stand for south.
    stated = set(bands[telling])
    hemispheres = dict.fromkeys([*"cdefghjklm", "south"], _SOUTH) | dict.fromkeys([*"npqrtuvwx", "north"], _NORTH)
    if stated & {"r", "t"}:
        hemispheres["s"] = _NORTH
    elif not _BAND_S[0] < northing < _BAND_S[1]:
        hemispheres["s"] = _SOUTH
    return numbers + CodedCells.of(bands.tolist()).each(lambda band: hemispheres.get(band, 0), np.int64)


def _are_utm(name: str, numbers: np.ndarray, bands: np.ndarray, eastings: np.ndarray, feedback: Feedback) -> bool:
    """Whether the zones are neighbours, and their eastings drop from each to the next, or they have bands."""
    zones = np.unique(numbers)
    if len(zones) < 2 or np.any(np.diff(zones) > 1):
        return False
    lowest, middle, highest = np.transpose([np.percentile(eastings[numbers == zone], [5, 50, 95]) for zone in zones])
    if np.all(lowest[:-1] - highest[1:] > _JUMP):
        return True
    if highest.max() - lowest.min() < 2 * _JUMP:
        return False
    if np.all(bands != ""):
        return True
    if middle[0] > middle[-1]:  # a survey enters its first zone from the east, and its last from the west
        text = tr(
            "'{name}' may hold UTM zones, but all rows are taken to be in one CRS. If it does, rename it to 'utm_zone'."
        )
        feedback.warn(text.format(name=name))
    return False


def in_one_system(
    places: Places, crs: str | None, reproject: Reproject, feedback: Feedback
) -> tuple[np.ndarray, str | None]:
    """The x and y `(n, 2)` of all rows in one CRS, and that CRS if the table tells it.

    `crs` is the one that the user gave, if any. If it is a UTM zone, the table's zones are taken to share its datum.
    """
    if places.in_degrees:
        return places.coordinates, WGS84
    if places.systems is None:
        return places.coordinates, None
    stated = places.systems[(places.systems > 0) & places.telling]
    if not len(stated):
        return places.coordinates, None
    commonest = Counter(stated.tolist()).most_common(1)[0][0]
    is_mixed = bool(np.any(stated != commonest))
    systems = np.where(places.systems > 0, places.systems, 0 if is_mixed else commonest)
    if unstated := np.count_nonzero((systems == 0) & places.telling):
        text = tr("{count} rows state no zone or CRS, while the others have several. They are left out; fill it in.")
        feedback.warn(text.format(count=unstated))
    if places.zoned:
        return _in_one_zone(places.coordinates, systems, commonest, is_mixed, crs, reproject, feedback)
    return _gathered(places.coordinates, systems, commonest, reproject, feedback), f"EPSG:{commonest}"


def _in_one_zone(
    points: np.ndarray,
    systems: np.ndarray,
    commonest: int,
    is_mixed: bool,
    crs: str | None,
    reproject: Reproject,
    feedback: Feedback,
) -> tuple[np.ndarray, str | None]:
    own_zone, has_other_datum = _zone_of(crs, reproject) if crs else (0, False)
    if not own_zone and not is_mixed and (crs is None or commonest <= _ZONES):
        return points, None  # nothing needs to move, and the zone alone does not tell the CRS
    target = own_zone or commonest
    if target <= _ZONES:
        text = tr(
            "The rows lie in several UTM zones, which may be north or south of the equator. Set CRS to one of these "
            "zones, such as EPSG:{north} or EPSG:{south}."
        )
        raise InputError(text.format(north=_NORTH + target, south=_SOUTH + target))
    hemisphere = target - target % 100
    systems = np.where((systems > 0) & (systems <= _ZONES), systems + hemisphere, systems)
    if not own_zone:
        feedback.note(tr("The UTM zones are taken to be on WGS 84. For another datum, set CRS to one of its zones."))
    elif has_other_datum and np.any((systems > 0) & (systems != target)):
        text = tr(
            "Rows of other UTM zones are moved into CRS as if on WGS 84, and may be off by some tens of metres. If "
            "that matters, reproject each zone's rows in QGIS first."
        )
        feedback.warn(text)
    return _gathered(points, systems, target, reproject, feedback), crs if own_zone else f"EPSG:{target}"


def _zone_of(crs: str, reproject: Reproject) -> tuple[int, bool]:
    """The EPSG code of the zone on WGS 84 that `crs` is like, or 0; and whether its datum differs noticeably."""
    probe = np.array([[_CENTRAL_EASTING + _JUMP, 5_000_000.0]])
    try:
        longitude, latitude = degrees = reproject(probe, crs, WGS84)[0]
        if not (abs(longitude) <= 180 and abs(latitude) <= 90):
            return 0, False
        code = (_NORTH if latitude > 0 else _SOUTH) + int((longitude + 180) // 6) % _ZONES + 1
        shift = np.abs(reproject(probe, f"EPSG:{code}", WGS84)[0] - degrees).max()
    except OSError:
        return 0, False
    # No datum lies a kilometre from WGS 84.
    return (code, bool(shift > _OTHER_DATUM)) if shift < 100 * _OTHER_DATUM else (0, False)


def _gathered(
    points: np.ndarray, codes: np.ndarray, target: int, reproject: Reproject, feedback: Feedback
) -> np.ndarray:
    """The points in the system with the EPSG code `target`; NaN where their own code is 0."""
    gathered = np.where((codes > 0)[:, None], points, np.nan)
    known = np.isfinite(gathered).all(axis=1)
    for code in np.unique(codes[known & (codes != target)]):
        rows = known & (codes == code)
        names = {"count": rows.sum(), "source": f"EPSG:{code}", "target": f"EPSG:{target}"}
        try:
            gathered[rows] = reproject(points[rows], f"EPSG:{code}", f"EPSG:{target}")
        except OSError:
            gathered[rows] = np.nan
        if not np.isfinite(gathered[rows]).all():
            text = tr("{count} rows cannot be moved from {source}, which they state, to {target}. Check them.")
            raise InputError(text.format(**names))
        feedback.note(tr("{count} rows state that they are in {source}, and are moved to {target}.").format(**names))
    return gathered


def codes_fit(codes: np.ndarray, points: np.ndarray) -> bool:
    """Whether the codes can be those of these `points`, and not of another pair of columns.

    EPSG numbers the usual geographic systems from 4000 to 4999.
    """
    return all(mostly_degrees(points[codes == code]) for code in np.unique(codes) if code // 1000 == 4)
