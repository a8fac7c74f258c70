"""Checking whether numbers can be longitudes and latitudes, and whether a plane can hold them.

Degrees that are taken for metres, or for each other, give a plausible map of the wrong place. Their range is the only
evidence: a latitude lies within ±90, and a longitude within ±360, since some sources count from 0 to 360. Points are
arrays with a row for each, and with x (the longitude) before y. A `name` is what messages call their layer or table.
"""

from __future__ import annotations

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr

# Degrees of arc from the middle. At an angle c, an equal-area plane makes distances across 1 / cos²(c / 2) times as
# long as those along the radius: 10% more at 35°, and twice at 90°.
_WIDE, _HEMISPHERE = 35.0, 90.0
_KILOMETRES_PER_DEGREE = 111.2  # of arc, from the Earth's mean radius of 6,371 km
_SITE_IN_DEGREES = 20  # the widest spread that is taken for a sign of degrees; a judgement
LISTED = 10  # the most rows that a message lists; a judgement


def beyond_degrees(points: np.ndarray) -> np.ndarray:
    """Mark the points `(n, 2 or 3)` that cannot be a longitude and a latitude. NaN is not marked."""
    return (np.abs(points[:, 0]) > 360) | (np.abs(points[:, 1]) > 90)


def could_be_degrees(points: np.ndarray) -> bool:
    """Return whether all the points `(n, 2 or 3)` lie in the range of longitudes and latitudes."""
    return not beyond_degrees(points).any()


def mostly_degrees(points: np.ndarray) -> bool:
    """Return whether over half of the points `(n, 2 or 3)` could be degrees.

    Unknown points and those at 0, 0 do not count. If no others are left, the answer is True.
    """
    located = _located_points(points[:, :2])
    return not len(located) or 2 * np.count_nonzero(beyond_degrees(located)) < len(located)


def look_like_degrees(points: np.ndarray) -> bool:
    """Return whether most points `(n, 2)` could be degrees, either way round, and those lie as close as degrees do."""
    located = _located_points(points)
    impossible = beyond_degrees(located) & beyond_degrees(located[:, ::-1])
    possible_points = located[~impossible]
    if 2 * len(possible_points) <= len(located):
        return False
    return bool(np.ptp(possible_points, axis=0).max() < _SITE_IN_DEGREES)


def _located_points(points: np.ndarray) -> np.ndarray:
    """Return the points that are finite and not at 0, 0, which often stands for an unknown place."""
    return points[np.isfinite(points).all(axis=1) & points.any(axis=1)]


def warn_of_degrees(name: str, feedback: Feedback) -> None:
    """Give the warning for points that `look_like_degrees`, but are given a projected CRS."""
    text = tr(
        "The coordinates of {name} look like degrees, but are taken as they are for those of the projected CRS, so the "
        "samples may lie in the wrong place. If they are degrees, name their columns longitude and latitude."
    )
    feedback.warn(text.format(name=name))


def refuse_swapped(points: np.ndarray, name: str) -> None:
    """Raise `InputError` if points that are meant as degrees are possible only with x and y swapped."""
    swapped = points[:, 1::-1]
    if not could_be_degrees(points) and could_be_degrees(swapped):
        text = tr(
            "{name} has latitudes beyond 90°, such as {latitude:g}, but would be sound with x and y swapped. Swap "
            "them: x is the longitude."
        )
        worst_row = np.nanargmax(np.abs(points[:, 1]))
        raise InputError(text.format(name=name, latitude=points[worst_row, 1]))


def unwrap_longitudes(longitudes: np.ndarray) -> np.ndarray:
    """Return the longitudes, each shifted by whole turns to lie within 180° of their circular mean.

    So neighbours across the antimeridian get close numbers: 179 and -179 become 179 and 181, or -181 and -179.
    """
    mean_direction = np.exp(1j * np.radians(longitudes)).mean()
    middle = np.degrees(np.angle(mean_direction))
    return longitudes - 360 * np.round((longitudes - middle) / 360)


def judge_width(degrees: np.ndarray, name: str, feedback: Feedback, refuse: bool = False) -> None:
    """Warn if the longitudes and latitudes `degrees` `(n, 2)` cover too much of the globe for a plane.

    With `refuse`, points that lie over 90° from their middle raise `InputError` instead.
    """
    if not len(degrees):
        return
    radius = _angular_radius(degrees)
    if refuse and radius > _HEMISPHERE:
        text = tr(
            "{name} covers more than half of the globe. condsim measures distances on a plane, which cannot hold that. "
            "Filter it to one region at a time."
        )
        raise InputError(text.format(name=name))
    if radius > _WIDE:
        text = tr(
            "{name} covers much of the globe, up to {distance:,.0f} km from its middle. condsim measures distances on "
            "a plane, where they are then wrong by a tenth or more. Filter it to one region at a time."
        )
        feedback.warn(text.format(name=name, distance=round(radius * _KILOMETRES_PER_DEGREE, -2)))


def _angular_radius(degrees: np.ndarray) -> float:
    """Return the greatest arc, in degrees, from the middle of some longitudes and latitudes `(n, 2)` to any of them.

    Each point is a unit vector from the centre of a sphere, and the middle is the direction of their mean.
    """
    longitudes, latitudes = np.radians(degrees[:, :2]).T
    directions = np.column_stack(
        [np.cos(latitudes) * np.cos(longitudes), np.cos(latitudes) * np.sin(longitudes), np.sin(latitudes)]
    )
    middle = directions.mean(axis=0)
    cosines = (directions * middle).sum(axis=1) / (np.linalg.norm(middle) or 1.0)
    return np.degrees(np.arccos(np.clip(cosines.min(), -1, 1)))


def listed_places(points: np.ndarray) -> str:
    """Return the x and y of the first few points as a list for a message."""
    items = [f"{x:.10g}, {y:.10g}" for x, y in points[:LISTED, :2]]
    if len(points) > LISTED:
        items.append("…")
    return "; ".join(items)


def warn_of_unprojected(points: np.ndarray, name: str, feedback: Feedback) -> None:
    """Warn that the `points`, which a projection has refused, are left out. If there are none, do nothing."""
    if len(points):
        text = tr("{count} points of {name} cannot be projected, and are left out: {places}. Check their coordinates.")
        feedback.warn(text.format(count=len(points), name=name, places=listed_places(points)))
