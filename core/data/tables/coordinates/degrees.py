"""Whether numbers can be longitudes and latitudes, and whether a plane can hold them."""

from __future__ import annotations

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr

# Degrees of arc from the middle. At an angle c, an equal-area plane makes distances across 1 / cos²(c / 2) times as
# long as those along the radius: 10% more at 35°, and twice at 90°.
_WIDE, _HEMISPHERE = 35.0, 90.0
_KILOMETRES_PER_DEGREE = 111.2
_SITE_IN_DEGREES = 20  # the widest spread that is taken for a sign of degrees; a judgement
LISTED = 10  # rows in a message


def beyond_degrees(points: np.ndarray) -> np.ndarray:
    """Which of the points `(n, 2 or 3)` cannot be a longitude and a latitude."""
    return (np.abs(points[:, 0]) > 360) | (np.abs(points[:, 1]) > 90)


def could_be_degrees(points: np.ndarray) -> bool:
    return not beyond_degrees(points).any()


def mostly_degrees(points: np.ndarray) -> bool:
    """Whether most of the points could be degrees. Unknown ones and those at 0, 0 tell nothing."""
    telling = points[np.isfinite(points[:, :2]).all(axis=1) & points[:, :2].any(axis=1)]
    return not len(telling) or 2 * np.count_nonzero(beyond_degrees(telling)) < len(telling)


def look_like_degrees(points: np.ndarray) -> bool:
    """Whether most of the points `(n, 2)` could be degrees, either way round, and those lie as close as degrees do."""
    telling = points[np.isfinite(points).all(axis=1) & points.any(axis=1)]
    possible = telling[~(beyond_degrees(telling) & beyond_degrees(telling[:, ::-1]))]
    return 2 * len(possible) > len(telling) and bool(np.ptp(possible, axis=0).max() < _SITE_IN_DEGREES)


def warn_of_degrees(name: str, feedback: Feedback) -> None:
    """For points that `look_like_degrees`, and are given a projected CRS."""
    text = tr(
        "The coordinates of {name} look like degrees, but are taken as they are for those of the projected CRS, so the "
        "samples may lie in the wrong place. If they are degrees, name their columns longitude and latitude."
    )
    feedback.warn(text.format(name=name))


def refuse_swapped(points: np.ndarray, name: str) -> None:
    """For points that are meant as longitudes and latitudes."""
    if not could_be_degrees(points) and could_be_degrees(points[:, 1::-1]):
        text = tr(
            "{name} has latitudes beyond 90°, such as {latitude:g}, but would be sound with x and y swapped. Swap "
            "them: x is the longitude."
        )
        raise InputError(text.format(name=name, latitude=points[np.nanargmax(np.abs(points[:, 1])), 1]))


def continuous(longitudes: np.ndarray) -> np.ndarray:
    """The same meridians, numbered so that neighbours across the antimeridian have close numbers."""
    middle = np.degrees(np.angle(np.exp(1j * np.radians(longitudes)).mean()))
    return longitudes - 360 * np.round((longitudes - middle) / 360)


def judge_width(degrees: np.ndarray, name: str, feedback: Feedback, refuse: bool = False) -> None:
    """Warn of points `(n, 2)` that cover too much of the globe for a plane; or `refuse` those beyond a hemisphere."""
    if not len(degrees):
        return
    longitudes, latitudes = np.radians(degrees[:, :2]).T
    directions = np.column_stack(
        [np.cos(latitudes) * np.cos(longitudes), np.cos(latitudes) * np.sin(longitudes), np.sin(latitudes)]
    )
    middle = directions.mean(axis=0)
    cosines = (directions * middle).sum(axis=1) / (np.linalg.norm(middle) or 1.0)
    radius = np.degrees(np.arccos(np.clip(cosines.min(), -1, 1)))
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


def listed_places(points: np.ndarray) -> str:
    """The first few, for a message."""
    return "; ".join([f"{x:.10g}, {y:.10g}" for x, y in points[:LISTED, :2]] + ["…"] * (len(points) > LISTED))


def warn_of_unprojected(points: np.ndarray, name: str, feedback: Feedback) -> None:
    """For the `points`, if any, that a projection has refused."""
    if len(points):
        text = tr("{count} points of {name} cannot be projected, and are left out: {places}. Check their coordinates.")
        feedback.warn(text.format(count=len(points), name=name, places=listed_places(points)))
