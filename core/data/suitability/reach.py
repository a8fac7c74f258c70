"""How far from a sample the ground still counts as sampled.

A convex hull would count the bay of an L-shaped survey as sampled. The distance between nearest neighbours would
count the ground between survey lines, or around an infill, as unsampled. So the measure is the size of the gaps that
the survey leaves again and again. A gap is an empty circle that samples enclose on all sides.

The values play no part, and nor does the variogram: it is least to be trusted just where there are no samples.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.spatial import Delaunay

from ..search import build_tree, in_order

# The next four were set on synthetic surveys. With them, random samples leave under a tenth of their own box
# beyond their reach, and a square that lacks a quarter leaves more.
_REPEATED_GAPS = 6  # so many gaps of one size are the survey's pattern, and fewer are holes in it
_GAPS_IN_REACH = 1.6  # radii
_NEIGHBOURS = 5  # that a typical sample has within its reach, at the least
_LEAST_REACH = 0.1  # of the sampled ground's width, or in 3D of its depth; the default grid's margin lies within it

_MOST_PLACES = 3000  # keeps the triangulation under 50 ms; their gaps are far smaller than the least reach
_SAMPLES_IN_A_SLAB = 40  # enough for its gaps to repeat
_SLABS = (0.2, 0.5, 0.8)  # the quantiles of the heights at which gaps are measured


def reach_in_plan(places: np.ndarray) -> float:
    """The distance that samples at `places` `(n, 2)` reach, or zero if they all lie at one place."""
    places = thinned(places - places.min(axis=0))
    if len(places) < 2:
        return 0.0
    # Few samples, or samples along one line, enclose too few gaps. Then the distance to their neighbours has to do.
    neighbours = min(_NEIGHBOURS, math.ceil(len(places) / 3))
    spacing = float(np.median(build_tree(places).query(places, 1 + neighbours)[0][:, -1]))
    if len(places) < 4 or np.linalg.matrix_rank(places - places[0], 1e-6 * spacing) < 2:
        return spacing
    centres, radii, areas, enclosed = _empty_circles(places)
    reach = max(_GAPS_IN_REACH * _repeated_radius(centres[enclosed], radii[enclosed]), spacing)
    sampled_area = float(areas[radii <= reach].sum())
    return max(reach, _LEAST_REACH * math.sqrt(sampled_area))


def reach_in_height(heights: np.ndarray) -> float:
    """How far above and below them samples at these `heights` reach."""
    depth = float(np.ptp(heights))
    usual = np.sort(heights)[len(heights) // 50 : len(heights) - len(heights) // 50]
    between_horizons = float(np.diff(usual).max(initial=0)) / 2
    to_fill_a_slab = depth / 2 * min(_SAMPLES_IN_A_SLAB / len(heights), 1)
    return max(_LEAST_REACH * depth, between_horizons, to_fill_a_slab)


def reach_across_slabs(points: np.ndarray, half_height: float) -> float:
    """The reach in plan of `points` `(n, 3)`, as those within `half_height` of a typical height have it.

    Seen from above all at once, inclined holes and scattered points would seem closer together than they are.
    """
    heights = np.sort(points[:, 2])
    middles = [heights[int(share * len(heights))] for share in _SLABS]
    slabs = [points[np.abs(points[:, 2] - middle) <= half_height, :2] for middle in middles]
    return float(np.median([reach_in_plan(slab) for slab in slabs]))


def thinned(places: np.ndarray, most: int = _MOST_PLACES) -> np.ndarray:
    """The distinct `places` `(n, 2)`; or one from each square of the finest lattice that leaves no more than `most`."""
    places = places[in_order(places)]
    places = places[np.append(True, np.diff(places, axis=0).any(axis=1))]
    side = float(np.ptp(places, axis=0).max()) / most
    while len(places) > most:
        places = places[one_in_each_square(places, side)]
        side *= 2
    return places


def one_in_each_square(places: np.ndarray, side: float) -> np.ndarray:
    """The row of the first of the `places` `(n, 2)` in each square of a lattice."""
    columns, rows = ((places - places.min(axis=0)) / side).astype(np.int64).T
    return np.unique(rows * (columns.max() + 1) + columns, return_index=True)[1]


def _empty_circles(places: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """For each Delaunay triangle its circle's centre and radius, its area, and whether it encloses that centre."""
    corners = places[Delaunay(places, qhull_options="QJ").simplices]
    sides = np.roll(corners, -1, axis=1) - np.roll(corners, 1, axis=1)  # each opposite its corner
    areas = np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]) / 2
    squares = np.sum(sides**2, axis=2)
    proper = areas > 1e-9 * squares.max(axis=1)
    corners, squares, areas = corners[proper], squares[proper], areas[proper]
    barycentric = squares * (squares.sum(axis=1, keepdims=True) - 2 * squares) / (16 * areas[:, None] ** 2)
    centres = np.einsum("ij,ijk->ik", barycentric, corners)
    radii = np.linalg.norm(centres - corners[:, 0], axis=1)
    return centres, radii, areas, barycentric.min(axis=1) > -1e-6  # a regular grid has its centres on the sides


def _repeated_radius(centres: np.ndarray, radii: np.ndarray) -> float:
    """The radius that several separate gaps reach. With few gaps it is their median, and with none zero."""
    separate: list[float] = []
    while len(radii) and len(separate) < 2 * _REPEATED_GAPS - 1:
        largest = radii.argmax()
        separate.append(float(radii[largest]))
        outside = np.linalg.norm(centres - centres[largest], axis=1) > radii[largest]
        centres, radii = centres[outside], radii[outside]
    return separate[len(separate) // 2] if separate else 0.0
