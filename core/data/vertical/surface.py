"""The ground between the places where its height was surveyed. It serves to draw sections, and enters no estimate."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay, cKDTree

_STEPS_ALONG_AN_EDGE = 50  # a judgement: the steps in height along the rim are then too small to see
_FLAT = 1e-6  # the width of a survey over its length, below which it is a line


def interpolate_ground(places: np.ndarray, heights: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Return the ground at `points` `(m, 2)`, from its `heights` at `places` `(n, 2)`, which may repeat.

    It is linear on the triangles between the places, and beyond them it has the height of the nearest point of their
    rim. So it has no steps, and stays within the heights that were surveyed.

    >>> corners = np.array([[0.0, 0], [10, 0], [0, 10]])
    >>> interpolate_ground(corners, np.array([1.0, 2, 1]), np.array([[5.0, 2], [20, 0]])).tolist()
    [1.5, 2.0]
    """
    places, numbers = np.unique(places, axis=0, return_inverse=True)
    heights = np.bincount(numbers.ravel(), heights) / np.bincount(numbers.ravel())
    centre = places.mean(axis=0)
    places, points = places - centre, points - centre
    _, spreads, directions = np.linalg.svd(places, full_matrices=False)
    if len(places) < 3 or spreads[1] <= _FLAT * spreads[0]:
        along = places @ directions[0]
        order = np.argsort(along)
        return np.interp(points @ directions[0], along[order], heights[order])
    triangles = Delaunay(places)
    ground = LinearNDInterpolator(triangles, heights)(points)
    outside = np.isnan(ground)
    if outside.any():
        starts, ends = np.column_stack([places, heights])[triangles.convex_hull.T]
        rim = np.linspace(starts, ends, _STEPS_ALONG_AN_EDGE + 1).reshape(-1, 3)
        ground[outside] = rim[cKDTree(rim[:, :2]).query(points[outside])[1], 2]
    return ground
