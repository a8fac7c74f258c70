"""The line of a section, on the map."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...base.language import tr

_AT_THE_END = 1e-6  # of the line's length: a point this little beyond an end still lies beside the line


@dataclass(frozen=True, eq=False)
class Line:
    """Straight legs between `vertices` `(n, 2)`, of which no two in a row are the same."""

    vertices: np.ndarray

    @classmethod
    def through(cls, points: Any) -> Line:
        """The line through the x and y of some points, in their order."""
        vertices = np.asarray(points, dtype=float)
        if vertices.ndim != 2 or vertices.shape[1] not in (2, 3) or not np.isfinite(vertices[:, :2]).all():
            raise InputError(tr("LINE must be a list of points, each with an x and a y."))
        vertices = vertices[:, :2]
        moves = np.any(np.diff(vertices, axis=0) != 0, axis=1)
        if not moves.any():
            raise InputError(tr("LINE has no length. Give a line through two places or more."))
        return cls(np.vstack([vertices[:1], vertices[1:][moves]]))

    @cached_property
    def distances(self) -> np.ndarray:
        """That of each vertex from the start, along the line."""
        legs = np.hypot(*np.diff(self.vertices, axis=0).T)
        return np.concatenate([[0.0], np.cumsum(legs)])

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    def at(self, distances: np.ndarray) -> np.ndarray:
        """The x and y `(n, 2)` at some distances from the start."""
        return np.column_stack([np.interp(distances, self.distances, axis) for axis in self.vertices.T])

    def project(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each point `(n, 2)`, the distance along the line to the nearest place on it, and the offset from there.

        The offset is infinite for a point that lies before the start or after the end.

        >>> along, offset = Line.through([(0, 0), (10, 0), (10, 10)]).project(np.array([(4, 3), (12, 5), (-1, 0)]))
        >>> along[:2].tolist(), offset.tolist()
        ([4.0, 15.0], [3.0, 2.0, inf])
        """
        along, offset = np.zeros(len(points)), np.full(len(points), np.inf)
        overshoot = np.zeros(len(points))
        for start, end, before, leg in zip(self.vertices, self.vertices[1:], self.distances, np.diff(self.distances)):
            direction = (end - start) / leg
            ahead = np.sum((points - start) * direction, axis=1)
            on_leg = np.clip(ahead, 0, leg)
            apart = np.hypot(*(points - start - on_leg[:, None] * direction).T)
            is_nearer = apart < offset
            along[is_nearer] = before + on_leg[is_nearer]
            offset[is_nearer] = apart[is_nearer]
            overshoot[is_nearer] = np.abs(ahead - on_leg)[is_nearer]
        margin = _AT_THE_END * self.length
        is_at_an_end = (along < margin) | (along > self.length - margin)
        return along, np.where(is_at_an_end & (overshoot > margin), np.inf, offset)
