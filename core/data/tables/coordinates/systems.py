"""Reading the coordinate system that each row states, and moving all rows into one.

A survey that crosses the edge of a UTM zone has eastings that jump by hundreds of kilometres. Taken as one system, its
two halves would change sides. So a column of zones or EPSG codes is read, checked against the coordinates, and used to
reproject the rows.

A row's *system* is a whole number: an EPSG code, or 0 if the row states none. A UTM zone has its code on WGS 84, or
only its number, from 1 to 60, while its hemisphere is unknown. A *band* is the letter for a strip of latitude, as the U
in 32U, or the word north or south.

`Places` hold each row's `coordinates` and `systems`. They are `zoned` if those came from a column of zones, and their
`telling` rows are those with both a place and a value.
"""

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
"""A function that moves points `(n, 2)` from the first CRS to the second, or raises `OSError`."""

WGS84 = "EPSG:4326"

# These follow from the definition of UTM. Lengths are in metres.
_ZONES = 60
_NORTH, _SOUTH = 32600, 32700  # with the zone's number added, the EPSG codes of UTM on WGS 84
_CENTRAL_EASTING = 500_000.0
_EASTINGS = (100_000, 900_000)  # a zone reaches 334 km to each side at the equator, and this adds a margin
_NORTHINGS = (0, 10_000_000)
_BAND_S = (3_530_000, 4_440_000)  # the northings of 32° to 40° north
_JUMP = 100_000  # eastings drop by more than this from one zone to the next, up to 81° of latitude

# These are judgements.
_EDGE_PERCENTILES = (5, 95)  # of a zone's eastings; they stand for its ends, so that a few stray rows do not count
_OTHER_DATUM = 1e-4  # degrees, or about 10 m; a larger shift from WGS 84 is worth a warning
_OTHER_PROJECTION = 100 * _OTHER_DATUM  # about a kilometre, which is taken to be more than any datum's shift


def read_codes(column: Column) -> np.ndarray:
    """Return the EPSG code in each row of the column, or 0 where the cell is none."""

    def code_in(cell: object) -> int:
        match = CODE.fullmatch(text_of(cell))
        return int(match["code"]) if match else 0

    return CodedCells.of(column.cells).per_row(code_in, np.int64)


def read_zones(
    column: Column, points: np.ndarray, used: np.ndarray, is_named_utm: bool, feedback: Feedback
) -> np.ndarray | None:
    """Return each row's system from a column of zones, or `None` if they are not the UTM zones of the `points` (n, 2).

    Only the rows that the boolean array `used` marks decide that. Their median must lie in the range of UTM. Unless the
    column `is_named_utm`, the eastings must also bear the zones out, since a plain "zone" may be part of a field or of
    a pit.
    """
    zone_matches = CodedCells.of(column.cells).mapped(lambda cell: ZONE.fullmatch(text_of(cell)))
    zone_numbers = zone_matches.per_row(lambda match: int(match["number"]) if match else 0, np.int64)
    bands = zone_matches.per_row(lambda match: (match["band"] or "") if match else "", str)
    telling = used & (zone_numbers > 0) & np.isfinite(points).all(axis=1)
    if not telling.any():
        return None

    easting, northing = np.median(points[telling], axis=0)
    if not (_EASTINGS[0] < easting < _EASTINGS[1] and _NORTHINGS[0] < northing < _NORTHINGS[1]):
        return None
    if not (is_named_utm or _are_utm(column.name, zone_numbers[telling], bands[telling], points[telling, 0], feedback)):
        return None

    hemispheres = _hemispheres_by_band(set(bands[telling]), northing)
    return zone_numbers + CodedCells.of(bands.tolist()).per_row(lambda band: hemispheres.get(band, 0), np.int64)


def _hemispheres_by_band(stated_bands: set[str], northing: float) -> dict[str, int]:
    """Return `_NORTH` or `_SOUTH` for each band, in a table with these `stated_bands` and this median `northing`.

    The bands run from C to M in the south and from N to X in the north. But S may also stand for south. It is the band
    if its neighbour R or T occurs too, and south if the northing lies outside the band. Otherwise it is left out.
    """
    hemispheres = dict.fromkeys([*"cdefghjklm", "south"], _SOUTH) | dict.fromkeys([*"npqrtuvwx", "north"], _NORTH)
    if stated_bands & {"r", "t"}:
        hemispheres["s"] = _NORTH
    elif not _BAND_S[0] < northing < _BAND_S[1]:
        hemispheres["s"] = _SOUTH
    return hemispheres


def _are_utm(name: str, zone_numbers: np.ndarray, bands: np.ndarray, eastings: np.ndarray, feedback: Feedback) -> bool:
    """Return whether the rows show that the column `name` holds UTM zones. Each array has an item for each row.

    There must be several zones, with consecutive numbers. Then either the eastings drop from each zone to the next, or
    they spread widely and every row has a band. A wide spread without bands may draw a warning.
    """
    zones = np.unique(zone_numbers)
    if len(zones) < 2 or np.any(np.diff(zones) > 1):
        return False
    percentages = [_EDGE_PERCENTILES[0], 50, _EDGE_PERCENTILES[1]]
    percentiles = [np.percentile(eastings[zone_numbers == zone], percentages) for zone in zones]
    west_ends, medians, east_ends = np.transpose(percentiles)

    if np.all(west_ends[:-1] - east_ends[1:] > _JUMP):
        return True
    if east_ends.max() - west_ends.min() < 2 * _JUMP:
        return False
    if np.all(bands != ""):
        return True
    if medians[0] > medians[-1]:  # a survey lies in the east of its first zone, and in the west of its last
        text = tr(
            "'{name}' may hold UTM zones, but all rows are taken to be in one CRS, so those of other zones would lie "
            "far from their true place. If it does, rename it to 'utm_zone'."
        )
        feedback.warn(text.format(name=name))
    return False


def in_one_system(
    places: Places, crs: str | None, reproject: Reproject, feedback: Feedback
) -> tuple[np.ndarray, str | None]:
    """Return the x and y `(n, 2)` of all rows in one CRS, and that CRS, or `None` if the table does not tell it.

    Degrees are on WGS 84. Rows of several systems are moved into the commonest, and those among them that state none
    become NaN. `crs` is the one that the user gave, if any. If it is a UTM zone and the rows state zones, they are
    moved into it instead, and are taken to share its datum. Raise `InputError` if rows cannot be moved.
    """
    if places.in_degrees:
        return places.coordinates, WGS84
    if places.systems is None:
        return places.coordinates, None
    stated_systems = places.systems[(places.systems > 0) & places.telling]
    if not len(stated_systems):
        return places.coordinates, None

    commonest = Counter(stated_systems.tolist()).most_common(1)[0][0]
    is_mixed = bool(np.any(stated_systems != commonest))
    default_system = 0 if is_mixed else commonest
    systems = np.where(places.systems > 0, places.systems, default_system)
    unstated_count = np.count_nonzero((systems == 0) & places.telling)
    if unstated_count:
        text = tr("{count} rows state no zone or CRS, while the others have several. They are left out; fill it in.")
        feedback.warn(text.format(count=unstated_count))

    if places.zoned:
        return _in_one_zone(places.coordinates, systems, commonest, is_mixed, crs, reproject, feedback)
    return _move_into(places.coordinates, systems, commonest, reproject, feedback), f"EPSG:{commonest}"


def _in_one_zone(
    points: np.ndarray,
    systems: np.ndarray,
    commonest: int,
    is_mixed: bool,
    crs: str | None,
    reproject: Reproject,
    feedback: Feedback,
) -> tuple[np.ndarray, str | None]:
    """Return `points` `(n, 2)` whose `systems` are UTM zones in one zone, and its CRS or `None` if that is not known.

    The zone is that of the user's `crs` if that is a UTM zone, and else the `commonest` system. `is_mixed` says that
    the rows state several. Rows without a hemisphere take the target's, and `InputError` is raised if it has none.
    """
    users_zone, has_other_datum = _zone_of(crs, reproject) if crs else (0, False)
    if not users_zone and not is_mixed and (crs is None or commonest <= _ZONES):
        return points, None  # nothing needs to move, and the zone alone does not tell the CRS

    target = users_zone or commonest
    if target <= _ZONES:
        text = tr(
            "The rows lie in several UTM zones, which may be north or south of the equator. Set CRS to one of these "
            "zones, such as EPSG:{north} or EPSG:{south}."
        )
        raise InputError(text.format(north=_NORTH + target, south=_SOUTH + target))
    hemisphere = target - target % 100  # `_NORTH` or `_SOUTH`
    lacks_hemisphere = (systems > 0) & (systems <= _ZONES)
    systems = np.where(lacks_hemisphere, systems + hemisphere, systems)

    if not users_zone:
        feedback.note(tr("The UTM zones are taken to be on WGS 84. For another datum, set CRS to one of its zones."))
    elif has_other_datum and np.any((systems > 0) & (systems != target)):
        text = tr(
            "Rows of other UTM zones are moved into CRS as if on WGS 84, and may be off by some tens of metres. If "
            "that matters, reproject each zone's rows in QGIS first."
        )
        feedback.warn(text)
    target_crs = crs if users_zone else f"EPSG:{target}"
    return _move_into(points, systems, target, reproject, feedback), target_crs


def _zone_of(crs: str, reproject: Reproject) -> tuple[int, bool]:
    """Return the EPSG code of the UTM zone on WGS 84 that `crs` is like, or 0; and whether its datum differs from that.

    One point is turned into degrees from `crs`, and again from the zone in which it then lies. If `crs` is that zone on
    any datum, the two results nearly agree.
    """
    # The point is off the central meridian, and at a middle latitude in either hemisphere.
    probe = np.array([[_CENTRAL_EASTING + _JUMP, 5_000_000.0]])
    try:
        degrees = reproject(probe, crs, WGS84)[0]
        longitude, latitude = degrees
        if not (abs(longitude) <= 180 and abs(latitude) <= 90):
            return 0, False
        zone_number = int((longitude + 180) // 6) % _ZONES + 1
        code = (_NORTH if latitude > 0 else _SOUTH) + zone_number
        shift = np.abs(reproject(probe, f"EPSG:{code}", WGS84)[0] - degrees).max()
    except OSError:
        return 0, False
    if shift < _OTHER_PROJECTION:
        return code, bool(shift > _OTHER_DATUM)
    return 0, False


def _move_into(
    points: np.ndarray, codes: np.ndarray, target: int, reproject: Reproject, feedback: Feedback
) -> np.ndarray:
    """Return the `points` `(n, 2)`, each moved from its own EPSG code in `codes` to the code `target`.

    A point whose code is 0 becomes NaN. Raise `InputError` if any other cannot be moved.
    """
    moved = np.where((codes > 0)[:, None], points, np.nan)
    has_place = np.isfinite(moved).all(axis=1)
    target_crs = f"EPSG:{target}"
    for code in np.unique(codes[has_place & (codes != target)]):
        rows = has_place & (codes == code)
        source_crs = f"EPSG:{code}"
        try:
            moved[rows] = reproject(points[rows], source_crs, target_crs)
        except OSError:
            moved[rows] = np.nan
        if not np.isfinite(moved[rows]).all():
            text = tr("{count} rows cannot be moved from {source}, which they state, to {target}. Check them.")
            raise InputError(text.format(count=rows.sum(), source=source_crs, target=target_crs))
        text = tr("{count} rows state that they are in {source}, and are moved to {target}.")
        feedback.note(text.format(count=rows.sum(), source=source_crs, target=target_crs))
    return moved


def codes_fit(codes: np.ndarray, points: np.ndarray) -> bool:
    """Return whether the rows' EPSG `codes` can be those of these `points`, and not of another pair of columns.

    EPSG numbers the usual geographic systems from 4000 to 4999. The points of such a code must be mostly degrees.
    """
    geographic_codes = [code for code in np.unique(codes) if 4000 <= code <= 4999]
    return all(mostly_degrees(points[codes == code]) for code in geographic_codes)
