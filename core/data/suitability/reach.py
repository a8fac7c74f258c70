"""How far from a sample the ground still counts as sampled: the samples' *reach*.

A convex hull would count the bay of an L-shaped survey as sampled. The distance between nearest neighbours would
count the ground between survey lines, or around an infill, as unsampled. So the measure is the size of the gaps that
the survey leaves again and again. A *gap* is an empty circle that samples enclose on all sides: the circle through the
corners of a Delaunay triangle that holds its centre. In 3D, gaps are measured within *slabs*, which are horizontal
slices of the survey.

The values play no part, and nor does the variogram: it is least to be trusted just where there are no samples.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.spatial import Delaunay

from ..search import build_tree, distinct_rows

# The next four were set on synthetic surveys. With them, random samples leave under a tenth of their own box
# beyond their reach, and a square that lacks a quarter leaves more.
_REPEATED_GAPS = 6  # so many gaps of one size are the survey's pattern, and fewer are holes in it
_RADII_IN_REACH = 1.6  # of those gaps
_NEIGHBOURS = 5  # that a typical sample has within its reach, at the least
_LEAST_REACH = 0.1  # of the sampled ground's width, or in 3D of its depth; the default grid's margin lies within it

# The others are judgements.
_MOST_PLACES = 3000  # keeps the triangulation under 50 ms; their gaps are far smaller than the least reach
_PLACES_PER_NEIGHBOUR = 3  # of few places, no more than a third count as one's neighbours
_SAMPLES_IN_A_SLAB = 40  # enough for its gaps to repeat
_SLAB_QUANTILES = (0.2, 0.5, 0.8)  # of the samples' heights, at which gaps are measured
_SAMPLES_PER_ODD_HEIGHT = 50  # one in so many, at the top and at the bottom, may lie apart without being a horizon
_ON_A_LINE = 1e-6  # of their spacing: places that stray so little from a line lie on it
_FLAT_TRIANGLE = 1e-9  # its area over the square of its longest side
_ON_A_SIDE = 1e-6  # a centre so little outside its triangle is on a side, as all are in a regular survey


def reach_in_plan(places: np.ndarray) -> float:
    """Return the distance that samples at `places` `(n, 2)` reach, or zero if they all lie at one place.

    It is the greatest of three: a multiple of the radius of the repeated gaps, a typical place's distance to its fifth
    neighbour, and a share of the sampled ground's width, which is the root of its area.
    """
    places = distinct_places(places - places.min(axis=0))
    if len(places) < 2:
        return 0.0
    neighbour_count = min(_NEIGHBOURS, math.ceil(len(places) / _PLACES_PER_NEIGHBOUR))
    distances, _ = build_tree(places).query(places, 1 + neighbour_count)  # each place finds itself first
    spacing = float(np.median(distances[:, -1]))
    # Few samples, or samples along one line, enclose too few gaps. Then the distance to their neighbours has to do.
    if len(places) < 4 or np.linalg.matrix_rank(places - places[0], _ON_A_LINE * spacing) < 2:
        return spacing

    centres, radii, areas, is_gap = _empty_circles(places)
    reach = max(_RADII_IN_REACH * _repeated_radius(centres[is_gap], radii[is_gap]), spacing)
    sampled_area = float(areas[radii <= reach].sum())
    return max(reach, _LEAST_REACH * math.sqrt(sampled_area))


def reach_in_height(heights: np.ndarray) -> float:
    """Return how far above and below them samples at these `heights` `(n,)` reach.

    It is the greatest of three: a share of the sampled depth, half the widest step between sampled horizons, and half
    the thickness of a slab that holds enough samples to measure its gaps.
    """
    depth = float(np.ptp(heights))
    odd_count = len(heights) // _SAMPLES_PER_ODD_HEIGHT
    usual_heights = np.sort(heights)[odd_count : len(heights) - odd_count]
    between_horizons = float(np.diff(usual_heights).max(initial=0)) / 2
    to_fill_a_slab = depth / 2 * min(_SAMPLES_IN_A_SLAB / len(heights), 1)
    return max(_LEAST_REACH * depth, between_horizons, to_fill_a_slab)


def reach_across_slabs(points: np.ndarray, half_height: float) -> float:
    """Return the reach in plan of `points` `(n, 3)`: the median over three slabs, each twice `half_height` thick.

    Seen from above all at once, inclined holes and scattered points would seem closer together than they are.
    """
    heights = np.sort(points[:, 2])
    reaches = []
    for quantile in _SLAB_QUANTILES:
        middle = heights[int(quantile * len(heights))]
        in_slab = np.abs(points[:, 2] - middle) <= half_height
        reaches.append(reach_in_plan(points[in_slab, :2]))
    return float(np.median(reaches))


def distinct_places(places: np.ndarray) -> np.ndarray:
    """Return the distinct ones of `places` `(n, 2)`, sorted.

    If they are over `_MOST_PLACES`, keep one in each square of a lattice, whose side doubles until few enough are left.
    """
    first_rows, _ = distinct_rows(places)
    places = places[first_rows]
    side = float(np.ptp(places, axis=0).max()) / _MOST_PLACES
    while len(places) > _MOST_PLACES:
        places = places[one_in_each_square(places, side)]
        side *= 2
    return places


def one_in_each_square(places: np.ndarray, side: float) -> np.ndarray:
    """Return the index of the first of the `places` `(n, 2)` in each occupied square of a lattice with this `side`."""
    columns, rows = ((places - places.min(axis=0)) / side).astype(np.int64).T
    _, first_in_square = np.unique(rows * (columns.max() + 1) + columns, return_index=True)
    return first_in_square


def _empty_circles(places: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Return the circles through the corners of the Delaunay triangles of `places` `(n, 2)`. No place lies in one.

    The four arrays are the circles' centres `(triangles, 2)` and radii, the triangles' areas, and whether each triangle
    holds its circle's centre. Flat triangles are left out. That centre is a weighted mean of the corners, in which the
    corner opposite the side a has the weight a² (b² + c² - a²) / (16 area²). It lies inside if no weight is negative.
    """
    corners = places[Delaunay(places, qhull_options="QJ").simplices]  # QJ joggles, so places may share lines or circles
    sides = np.roll(corners, -1, axis=1) - np.roll(corners, 1, axis=1)  # each opposite its corner
    areas = np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]) / 2
    squared_sides = np.sum(sides**2, axis=2)

    has_area = areas > _FLAT_TRIANGLE * squared_sides.max(axis=1)
    corners = corners[has_area]
    squared_sides = squared_sides[has_area]
    areas = areas[has_area]

    sum_of_squares = squared_sides.sum(axis=1, keepdims=True)
    weights = squared_sides * (sum_of_squares - 2 * squared_sides) / (16 * areas[:, None] ** 2)
    centres = np.einsum("ij,ijk->ik", weights, corners)
    radii = np.linalg.norm(centres - corners[:, 0], axis=1)
    holds_centre = weights.min(axis=1) > -_ON_A_SIDE
    return centres, radii, areas, holds_centre


def _repeated_radius(centres: np.ndarray, radii: np.ndarray) -> float:
    """Return the radius that `_REPEATED_GAPS` separate gaps reach, of those with these `centres` `(n, 2)` and `radii`.

    Gaps are taken from the largest down. Each rules out those whose centres it holds, since they are the same opening.
    The answer is the middle one of those taken, so with few gaps it is their median. With none it is zero.
    """
    most_gaps = 2 * _REPEATED_GAPS - 1  # the middle one of so many is number `_REPEATED_GAPS`
    separate_radii: list[float] = []
    while len(radii) and len(separate_radii) < most_gaps:
        largest = radii.argmax()
        separate_radii.append(float(radii[largest]))
        is_outside = np.linalg.norm(centres - centres[largest], axis=1) > radii[largest]
        centres, radii = centres[is_outside], radii[is_outside]
    return separate_radii[len(separate_radii) // 2] if separate_radii else 0.0
