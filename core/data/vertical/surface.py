"""The ground between the places where its height was surveyed. It serves to draw sections, and enters no estimate."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay, cKDTree

# Both are judgements.
_STEPS_ALONG_AN_EDGE = 50  # of the rim; the steps in height along it are then too small to see
_FLAT = 1e-6  # the width of a survey over its length, below which it is a line


def interpolate_ground(places: np.ndarray, heights: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Return the ground's height `(m,)` at `points` `(m, 2)`, from its `heights` `(n,)` at `places` `(n, 2)`.

    It is linear on the Delaunay triangles between the places. Beyond them it has the height of the nearest point of
    their rim, the convex hull. So it has no cliffs, and stays within the heights that were surveyed. Places on one line
    are interpolated along it, and a place that repeats has the mean of its heights.

    >>> corners = np.array([[0.0, 0], [10, 0], [0, 10]])
    >>> interpolate_ground(corners, np.array([1.0, 2, 1]), np.array([[5.0, 2], [20, 0]])).tolist()
    [1.5, 2.0]
    """
    places, place_numbers = np.unique(places, axis=0, return_inverse=True)
    place_numbers = place_numbers.ravel()
    heights = np.bincount(place_numbers, heights) / np.bincount(place_numbers)
    centre = places.mean(axis=0)
    places, points = places - centre, points - centre

    _, spreads, principal_axes = np.linalg.svd(places, full_matrices=False)
    if len(places) < 3 or spreads[1] <= _FLAT * spreads[0]:
        line_direction = principal_axes[0]
        along_line = places @ line_direction
        order = np.argsort(along_line)
        return np.interp(points @ line_direction, along_line[order], heights[order])

    triangles = Delaunay(places)
    ground = LinearNDInterpolator(triangles, heights)(points)
    is_outside = np.isnan(ground)
    if is_outside.any():
        edge_starts, edge_ends = np.column_stack([places, heights])[triangles.convex_hull.T]
        rim = np.linspace(edge_starts, edge_ends, _STEPS_ALONG_AN_EDGE + 1).reshape(-1, 3)  # x, y and height
        _, nearest_on_rim = cKDTree(rim[:, :2]).query(points[is_outside])
        ground[is_outside] = rim[nearest_on_rim, 2]
    return ground
