"""Samples that lie far from all others, as one with a mistyped or missing coordinate does.

Many samples that lie together somewhere else are a second site. They are strays only if a slip explains where they
are: a coordinate of zero, a lost minus sign or digit, x and y swapped, degrees, or eastings of the next UTM zone.
"""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ...base.feedback import Feedback
from ...base.language import tr
from ..grid import Grid
from ..samples import Samples, clean, select
from ..search import in_order
from ..tables.coordinates.degrees import LISTED, beyond_degrees, continuous

# All are judgements. Distances are from the middle of the site, in multiples of its radius.
_FEWEST = 8
_MOST_STRAYS = 0.05  # of the samples; more are a second site
_MOST_SCATTERED = 0.2  # of the samples, if each is alone
_FAR = 8.0
_VERY_FAR = 50.0  # two sites on either side of a local grid's origin are nearer than that
_FAR_FOR_ORIGIN = 3.0
_ON_SITE = 2.0
# What undoes a lost minus sign, a digit too few or too many, and kilometres among metres.
_CORRECTING_FACTORS = ((-1, 1), (1, -1), (-1, -1), (10, 1), (1, 10), (0.1, 1), (1, 0.1), (1000, 1000))
_FALSE_EASTING = 500_000.0  # metres; a place has about mirrored eastings in the UTM zones on either side of it
_NARROWEST_ZONE = 100_000.0  # metres from the middle of a zone to its edge, at 72° of latitude


def strays(coordinates: np.ndarray, in_degrees: bool = False) -> np.ndarray:
    """Which of the points `(n, 2 or 3)` lie, in plan, many times as far from their middle as the others.

    A place counts once, however many samples it has. Unknown places are no strays.
    """
    known = np.flatnonzero(np.isfinite(coordinates).all(axis=1))
    ordered = known[in_order(coordinates[known])]
    is_first = np.append(True, np.any(np.diff(coordinates[ordered], axis=0) != 0, axis=1))[: len(ordered)]
    places, far = coordinates[ordered[is_first], :2], np.zeros(len(coordinates), dtype=bool)
    if len(places) < _FEWEST:
        return far
    impossible = beyond_degrees(places) if in_degrees else np.zeros(len(places), dtype=bool)
    if 2 * impossible.sum() >= len(places):  # so they are not degrees after all
        in_degrees, impossible = False, np.zeros(len(places), dtype=bool)
    astray = impossible.copy()
    astray[~astray] = _slips(places[~astray], in_degrees)
    astray[~astray] = _outermost(places[~astray], in_degrees)
    far[ordered] = astray[np.cumsum(is_first) - 1]
    return far


def _distances(places: np.ndarray, middle: np.ndarray, in_degrees: bool) -> np.ndarray:
    east, north = (places - middle).T
    if in_degrees:  # by the haversine formula, so that neither a pole nor the antimeridian parts neighbours
        cosines = np.abs(np.cos(np.radians(places[:, 1])) * np.cos(np.radians(middle[1])))
        haversines = np.sin(np.radians(north) / 2) ** 2 + cosines * np.sin(np.radians(east) / 2) ** 2
        return np.degrees(2 * np.arcsin(np.sqrt(np.minimum(haversines, 1))))
    return np.hypot(east, north)


def _middle(places: np.ndarray, in_degrees: bool) -> np.ndarray:
    eastings = continuous(places[:, 0]) if in_degrees else places[:, 0]
    return np.array([np.median(eastings), np.median(places[:, 1])])


def _radius(distances: np.ndarray, most_beyond: int) -> float:
    """The distance at which a wide gap begins, with at most so many points beyond it; or else the greatest.

    A gap must part strays from the rest: samples that thin out gradually are a survey.
    """
    outermost = np.partition(distances, -most_beyond - 1)[-most_beyond - 1 :]
    if outermost.max() <= _FAR * outermost[0]:
        return float(outermost.max())
    outermost.sort()
    gaps = np.flatnonzero((outermost[1:] > _FAR * outermost[:-1]) & (outermost[:-1] > 0))
    return float(outermost[gaps[0] if len(gaps) else -1])


def _smallest(distances: np.ndarray, count: int) -> np.ndarray:
    """The rows of the `count` smallest `distances`. Of equal ones, the first are taken."""
    limit = np.partition(distances, count - 1)[count - 1]
    return np.append(np.flatnonzero(distances < limit), np.flatnonzero(distances == limit))[:count]


def _outermost(places: np.ndarray, in_degrees: bool) -> np.ndarray:
    """The few places beyond a wide gap, whatever has put them there."""
    if len(places) < _FEWEST:
        return np.zeros(len(places), dtype=bool)
    distances = _distances(places, _middle(places, in_degrees), in_degrees)
    return distances > _radius(distances, max(int(_MOST_STRAYS * len(places)), 1))


def _slips(places: np.ndarray, in_degrees: bool) -> np.ndarray:
    """The places, up to half of all, that lie far from the site where a slip would put them."""
    # Between two halves the median would lie nowhere, so start from the place nearest to it.
    nearest = places[_distances(places, _middle(places, in_degrees), in_degrees).argmin()]
    nearer_half = _smallest(_distances(places, nearest, in_degrees), (len(places) + 1) // 2)
    middle = _middle(places[nearer_half], in_degrees)
    distances = _distances(places, middle, in_degrees)
    radius = _radius(distances, len(places) // 2)
    at_origin = ~places.any(axis=1)
    slips = at_origin & (distances > _FAR_FOR_ORIGIN * distances[~at_origin].max())
    very_far = distances > _VERY_FAR * radius
    far = distances > radius if in_degrees else very_far
    if not far.any():
        return slips

    corrections = [places * factors for factors in _CORRECTING_FACTORS] + [places[:, ::-1]]
    if _NARROWEST_ZONE < abs(middle[0] - _FALSE_EASTING) < _FALSE_EASTING - _NARROWEST_ZONE:
        corrections.append(places * (-1, 1) + (2 * _FALSE_EASTING, 0))
    for corrected in corrections:
        slips |= far & (_distances(corrected, middle, in_degrees) <= _ON_SITE * radius)
    slips |= very_far & ~places.all(axis=1)
    if np.abs(middle).min() > _NARROWEST_ZONE:  # degrees among the coordinates of a national grid
        slips |= very_far & ~beyond_degrees(places)

    # Mistyped digits scatter samples, each to a place of its own.
    others = np.flatnonzero(very_far & ~slips)
    if 0 < len(others) <= _MOST_SCATTERED * len(places):
        to_nearest = cKDTree(places[others]).query(places[others], k=2)[0][:, 1]
        slips[others] = to_nearest > _VERY_FAR * radius
    return slips


def without_strays(coordinates: np.ndarray) -> np.ndarray:
    """The points that a default grid should cover."""
    return coordinates[~strays(coordinates)]


def on_site(samples: Samples, grid: Grid, feedback: Feedback) -> Samples:
    """The cleaned samples, less strays that the grid does not cover. Any stray is warned of."""
    places = samples.coordinates[:, : grid.dimensions]
    far = strays(np.where(np.isfinite(samples.values)[:, None], places, np.nan))
    west, east, south, north = grid.extent
    dropped = far & np.any((places[:, :2] < (west, south)) | (places[:, :2] > (east, north)), axis=1)
    warn_of_strays(samples, dropped, feedback)
    if np.any(kept := far & ~dropped):
        text = tr("{count} samples lie far from all others: {samples}. Check their coordinates.")
        feedback.warn(text.format(count=kept.sum(), samples=_listed(select(samples, kept))))
    return clean(select(samples, ~dropped), grid.dimensions, feedback)


def warn_of_strays(samples: Samples, dropped: np.ndarray, feedback: Feedback) -> None:
    """Name the samples, if any, that are `dropped` as strays."""
    if dropped.any():
        text = tr(
            "{count} samples lie far from all others, and are left out: {samples}. Check their coordinates for a "
            "zero, a lost minus sign or digit, x and y swapped, or another UTM zone."
        )
        feedback.warn(text.format(count=dropped.sum(), samples=_listed(select(samples, dropped))))


def _listed(samples: Samples) -> str:
    """The first few by their places, whatever the order of the rows."""
    entries = []
    for row in np.lexsort((samples.values, *samples.coordinates.T))[:LISTED]:
        value, (x, y) = samples.values[row], samples.coordinates[row, :2]
        label = f"{value:g}" if samples.classes is None else samples.classes.get(int(value), "")
        entries.append(tr("the value {value} at {x:.10g}, {y:.10g}").format(value=label, x=x, y=y))
    return "; ".join(entries + ["…"] * (len(samples) > LISTED))
