"""*Strays*: samples that lie far from all others, as one with a mistyped or missing coordinate does.

One stray would stretch the default grid over empty ground, and the variogram with it. The *site* is where most samples
lie. Its *middle* is their median, and its *radius* is the distance from there at which a wide gap begins. A few samples
beyond such a gap are strays.

Many samples that lie together somewhere else are a second site. They are strays only if a *slip* explains where they
are: a coordinate of zero, a lost minus sign or digit, x and y swapped, degrees, or eastings of the next UTM zone.

With `in_degrees`, x and y are longitude and latitude, and distances are degrees along a great circle.
"""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ...base.feedback import Feedback
from ...base.language import tr
from ..grid import Grid
from ..samples import Samples, clean_samples, select_samples
from ..search import distinct_rows
from ..tables.coordinates.degrees import LISTED, beyond_degrees, unwrap_longitudes

# These are judgements.
_FEWEST_PLACES = 8  # fewer do not show where the site is
_MOST_STRAYS = 0.05  # of the places; more are a second site
_MOST_SCATTERED = 0.2  # of the places, if each is alone
_WIDE_GAP = 8.0  # a place so many times as far from the middle as the one before it lies beyond a wide gap
_VERY_FAR = 50.0  # radii of the site; two sites on either side of a local grid's origin are nearer than that
_FAR_FOR_ORIGIN = 3.0  # 0, 0 is a slip if it is so many times as far from the middle as any other place
_ON_SITE = 2.0  # radii from the middle, within which a corrected place must land

# The factors on x and y that undo a lost minus sign, a digit too few or too many, and kilometres among metres.
_CORRECTING_FACTORS = ((-1, 1), (1, -1), (-1, -1), (10, 1), (1, 10), (0.1, 1), (1, 0.1), (1000, 1000))
_FALSE_EASTING = 500_000.0  # metres; a place has about mirrored eastings in the UTM zones on either side of it
_NARROWEST_ZONE = 100_000.0  # metres from the middle of a zone to its edge, at 72° of latitude


def find_strays(coordinates: np.ndarray, in_degrees: bool = False) -> np.ndarray:
    """Return whether each of the points `(n, 2 or 3)` is a stray, judged by its place in plan.

    Equal points count once. A point with an unknown coordinate is no stray, and nor is any among very few.
    """
    is_stray = np.zeros(len(coordinates), dtype=bool)
    located = np.flatnonzero(np.isfinite(coordinates).all(axis=1))
    first_rows, place_of_point = distinct_rows(coordinates[located])
    places = coordinates[located[first_rows], :2]
    if len(places) < _FEWEST_PLACES:
        return is_stray

    is_stray_place = np.zeros(len(places), dtype=bool)
    if in_degrees:
        is_off_globe = beyond_degrees(places)  # those that cannot be a longitude and a latitude
        if 2 * is_off_globe.sum() >= len(places):  # so they are not degrees after all
            in_degrees = False
        else:
            is_stray_place = is_off_globe
    # Each test sees only the places that have passed those before it.
    is_stray_place[~is_stray_place] = _are_slips(places[~is_stray_place], in_degrees)
    is_stray_place[~is_stray_place] = _are_beyond_gap(places[~is_stray_place], in_degrees)
    is_stray[located] = is_stray_place[place_of_point]
    return is_stray


def _distances(places: np.ndarray, origin: np.ndarray, in_degrees: bool) -> np.ndarray:
    """Return the distance of each of the `places` `(n, 2)` from the point `origin`.

    In degrees it comes from the haversine formula, so that neither a pole nor the antimeridian parts neighbours.
    """
    east, north = (places - origin).T
    if not in_degrees:
        return np.hypot(east, north)
    cosines = np.abs(np.cos(np.radians(places[:, 1])) * np.cos(np.radians(origin[1])))
    haversines = np.sin(np.radians(north) / 2) ** 2 + cosines * np.sin(np.radians(east) / 2) ** 2
    return np.degrees(2 * np.arcsin(np.sqrt(np.minimum(haversines, 1))))


def _middle(places: np.ndarray, in_degrees: bool) -> np.ndarray:
    """Return the median x and y of `places` `(n, 2)`. Longitudes are first made continuous across the antimeridian."""
    eastings = unwrap_longitudes(places[:, 0]) if in_degrees else places[:, 0]
    return np.array([np.median(eastings), np.median(places[:, 1])])


def _site_radius(distances: np.ndarray, most_beyond: int) -> float:
    """Return the least of the places' `distances` from the middle after which comes a wide gap; or else the greatest.

    Only a gap with at most `most_beyond` places beyond it counts. There must be a gap, since samples that thin out
    gradually are a survey.
    """
    outermost = np.partition(distances, -most_beyond - 1)[-most_beyond - 1 :]  # the least of them comes first
    if outermost.max() <= _WIDE_GAP * outermost[0]:  # no gap is possible, which spares the sorting
        return float(outermost.max())
    outermost.sort()
    inner, outer = outermost[:-1], outermost[1:]
    before_gaps = inner[(outer > _WIDE_GAP * inner) & (inner > 0)]
    return float(before_gaps[0] if len(before_gaps) else outermost[-1])


def _nearest_rows(distances: np.ndarray, count: int) -> np.ndarray:
    """Return the rows of the `count` smallest `distances`, unsorted. Of equal ones, the first are taken."""
    limit = np.partition(distances, count - 1)[count - 1]
    return np.append(np.flatnonzero(distances < limit), np.flatnonzero(distances == limit))[:count]


def _are_beyond_gap(places: np.ndarray, in_degrees: bool) -> np.ndarray:
    """Return whether each of the `places` `(n, 2)` is one of a few beyond a wide gap, whatever has put them there."""
    if len(places) < _FEWEST_PLACES:
        return np.zeros(len(places), dtype=bool)
    distances = _distances(places, _middle(places, in_degrees), in_degrees)
    most_strays = max(int(_MOST_STRAYS * len(places)), 1)
    return distances > _site_radius(distances, most_strays)


def _middle_of_site(places: np.ndarray, in_degrees: bool) -> np.ndarray:
    """Return the middle of the site, even if up to half of the `places` `(n, 2)` lie far from it.

    Between two such halves the median would lie nowhere. So this is the median of the half of the places that are
    nearest to the place nearest to the median of all.
    """
    central_place = places[_distances(places, _middle(places, in_degrees), in_degrees).argmin()]
    nearer_half = _nearest_rows(_distances(places, central_place, in_degrees), (len(places) + 1) // 2)
    return _middle(places[nearer_half], in_degrees)


def _are_slips(places: np.ndarray, in_degrees: bool) -> np.ndarray:
    """Return whether each of the `places` `(n, 2)` lies far from the site, where a slip would put it.

    Such a place comes onto the site when a slip is undone, has a coordinate of zero, is in degrees among metres, or is
    very far from every other. Up to half of all places can be found so.
    """
    middle = _middle_of_site(places, in_degrees)
    distances = _distances(places, middle, in_degrees)
    radius = _site_radius(distances, len(places) // 2)

    at_origin = (places == 0).all(axis=1)
    is_slip = at_origin & (distances > _FAR_FOR_ORIGIN * distances[~at_origin].max())
    is_very_far = distances > _VERY_FAR * radius
    is_far = distances > radius if in_degrees else is_very_far
    if not is_far.any():
        return is_slip

    for corrected_places in _corrections(places, middle):
        is_slip |= is_far & (_distances(corrected_places, middle, in_degrees) <= _ON_SITE * radius)
    has_a_zero = (places == 0).any(axis=1)
    is_slip |= is_very_far & has_a_zero
    if np.abs(middle).min() > _NARROWEST_ZONE:  # degrees among the coordinates of a national grid
        is_slip |= is_very_far & ~beyond_degrees(places)

    # Mistyped digits scatter samples, each to a place of its own.
    unexplained = np.flatnonzero(is_very_far & ~is_slip)
    if 0 < len(unexplained) <= _MOST_SCATTERED * len(places):
        to_two_nearest, _ = cKDTree(places[unexplained]).query(places[unexplained], k=2)  # the first is itself
        is_slip[unexplained] = to_two_nearest[:, 1] > _VERY_FAR * radius
    return is_slip


def _corrections(places: np.ndarray, middle: np.ndarray) -> list[np.ndarray]:
    """Return a copy of the `places` `(n, 2)` for each common slip, with that slip undone in all of them.

    The next UTM zone is tried only if the site's `middle` has an easting that could be near the edge of a zone.
    """
    corrections = [places * factors for factors in _CORRECTING_FACTORS]
    corrections.append(places[:, ::-1])  # x and y swapped
    if _NARROWEST_ZONE < abs(middle[0] - _FALSE_EASTING) < _FALSE_EASTING - _NARROWEST_ZONE:
        corrections.append(places * (-1, 1) + (2 * _FALSE_EASTING, 0))
    return corrections


def without_strays(coordinates: np.ndarray) -> np.ndarray:
    """Return those of the projected points `(n, 2 or 3)` that are no strays, which a default grid should cover."""
    return coordinates[~find_strays(coordinates)]


def on_site(samples: Samples, grid: Grid, feedback: Feedback) -> Samples:
    """Return the samples without the strays that lie off `grid`, ready for kriging.

    A stray within the grid's extent is kept, since the user asked for a map there. Both kinds are warned of. Samples
    without a value or a place are dropped too, those at one place are merged, and all are sorted by place.
    """
    places = samples.coordinates[:, : grid.dimensions]
    has_value = np.isfinite(samples.values)
    is_stray = find_strays(np.where(has_value[:, None], places, np.nan))
    west, east, south, north = grid.extent
    is_off_grid = np.any((places[:, :2] < (west, south)) | (places[:, :2] > (east, north)), axis=1)

    is_dropped = is_stray & is_off_grid
    warn_of_strays(samples, is_dropped, feedback)
    is_used_stray = is_stray & ~is_off_grid
    if is_used_stray.any():
        text = tr(
            "{count} samples lie far from all others: {samples}. They are used, since the grid covers them, and can "
            "distort the maps if they are misplaced. Check their coordinates."
        )
        feedback.warn(
            text.format(count=is_used_stray.sum(), samples=_list_samples(select_samples(samples, is_used_stray)))
        )
    return clean_samples(select_samples(samples, ~is_dropped), grid.dimensions, feedback)


def warn_of_strays(samples: Samples, dropped: np.ndarray, feedback: Feedback) -> None:
    """Warn that the samples, if any, which the boolean array `dropped` marks are left out as strays."""
    if dropped.any():
        text = tr(
            "{count} samples lie far from all others, and are left out: {samples}. Check their coordinates for a "
            "zero, a lost minus sign or digit, x and y swapped, or another UTM zone."
        )
        feedback.warn(text.format(count=dropped.sum(), samples=_list_samples(select_samples(samples, dropped))))


def _list_samples(samples: Samples) -> str:
    """Return text that gives the value and the place of the first few samples, sorted by place and not by row."""
    by_place = np.lexsort((samples.values, *samples.coordinates.T))
    entries = []
    for row in by_place[:LISTED]:
        value = samples.values[row]
        x, y = samples.coordinates[row, :2]
        label = f"{value:g}" if samples.classes is None else samples.classes.get(int(value), "")
        entries.append(tr("the value {value} at {x:.10g}, {y:.10g}").format(value=label, x=x, y=y))
    if len(samples) > LISTED:
        entries.append("…")
    return "; ".join(entries)
