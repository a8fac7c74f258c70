"""The line of a vertical section on the map, which may bend.

A place on a section is given by its distance along the line from the start. This module turns such distances into map
coordinates, and map coordinates into such distances. All lengths are in map units.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...base.language import tr

_END_TOLERANCE = 1e-6  # of the line's length: a point this little beyond an end still lies beside it; a judgement


@dataclass(frozen=True, eq=False)
class Line:
    """Straight legs between `vertices` `(n, 2)`, of which no two in a row are the same."""

    vertices: np.ndarray

    @classmethod
    def through(cls, points: Any) -> Line:
        """Return the line through the x and y of `points` `(n, 2 or 3)`, in their order, skipping immediate repeats.

        Raises `InputError` if they are not points, or all lie at one place.
        """
        vertices = np.asarray(points, dtype=float)
        if vertices.ndim != 2 or vertices.shape[1] not in (2, 3) or not np.isfinite(vertices[:, :2]).all():
            raise InputError(tr("LINE must be a list of points, each with an x and a y."))
        vertices = vertices[:, :2]
        differs_from_previous = np.any(np.diff(vertices, axis=0) != 0, axis=1)
        if not differs_from_previous.any():
            raise InputError(tr("LINE has no length. Give a line through two places or more."))
        return cls(np.vstack([vertices[:1], vertices[1:][differs_from_previous]]))

    @cached_property
    def distances(self) -> np.ndarray:
        """The distance of each vertex from the start, along the line."""
        leg_lengths = np.hypot(*np.diff(self.vertices, axis=0).T)
        return np.concatenate([[0.0], np.cumsum(leg_lengths)])

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    def points_at(self, distances: np.ndarray) -> np.ndarray:
        """Return the x and y `(n, 2)` of the places at these distances along the line."""
        return np.column_stack([np.interp(distances, self.distances, axis) for axis in self.vertices.T])

    def project(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return how far along the line the nearest place to each of the `points` `(n, 2)` is, and the point's offset.

        The offset is the distance from that place, on either side. It is infinite for a point that lies before the
        start or after the end.

        >>> along, offset = Line.through([(0, 0), (10, 0), (10, 10)]).project(np.array([(4, 3), (12, 5), (-1, 0)]))
        >>> along[:2].tolist(), offset.tolist()
        ([4.0, 15.0], [3.0, 2.0, inf])
        """
        along = np.zeros(len(points))
        offset = np.full(len(points), np.inf)
        overshoot = np.zeros(len(points))  # how far each point lies beyond an end of its nearest leg
        legs = zip(self.vertices, self.vertices[1:], self.distances, np.diff(self.distances))
        for start, end, start_distance, leg_length in legs:
            direction = (end - start) / leg_length
            ahead = np.sum((points - start) * direction, axis=1)
            on_leg = np.clip(ahead, 0, leg_length)
            leg_offset = np.hypot(*(points - start - on_leg[:, None] * direction).T)
            is_nearer = leg_offset < offset
            along[is_nearer] = start_distance + on_leg[is_nearer]
            offset[is_nearer] = leg_offset[is_nearer]
            overshoot[is_nearer] = np.abs(ahead - on_leg)[is_nearer]

        margin = _END_TOLERANCE * self.length
        is_at_an_end = (along < margin) | (along > self.length - margin)
        return along, np.where(is_at_an_end & (overshoot > margin), np.inf, offset)
