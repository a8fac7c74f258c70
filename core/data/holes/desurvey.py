"""The paths of holes by minimum curvature: between two stations of a survey, a hole follows a circular arc.

An arc of length L that turns by the angle b from the unit vector t to u has moved, at the share s of its length, by

    L / (b sin b) * ((cos((1 - s) b) - cos b) t + (1 - cos(s b)) u)

which is the integral of its direction. Sawaryn and Thorogood (2005, SPE Drilling & Completion 20) treat the method.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

_TRACE_TURN = np.radians(1)  # between a trace's vertices, so that it strays by at most 0.2% of their distance


@dataclass(frozen=True, eq=False)
class Stations:
    """Sorted by `holes` and then by `depths` along them. `directions` `(n, 3)` are unit vectors: east, north and up."""

    holes: np.ndarray
    depths: np.ndarray
    directions: np.ndarray


def directions_of(azimuths: np.ndarray, dips: np.ndarray) -> np.ndarray:
    """Unit vectors `(n, 3)` from degrees clockwise from north, and degrees below the horizontal."""
    azimuths, dips = np.radians(azimuths), np.radians(dips)
    level = np.sin(np.pi / 2 - np.abs(dips))  # the cosine, but exactly 0 for a vertical hole
    return np.column_stack([level * np.sin(azimuths), level * np.cos(azimuths), -np.sin(dips)])


def turns(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The angles in radians between unit vectors. Unlike the arc cosine, this is exact for small ones."""
    return 2 * np.arcsin(np.minimum(np.linalg.norm(second - first, axis=1) / 2, 1))


def _sinc(angles: np.ndarray) -> np.ndarray:
    return np.sinc(angles / np.pi)


def ranks_within(counts: np.ndarray) -> np.ndarray:
    """Count from 0 within each of some groups.

    >>> ranks_within(np.array([2, 3])).tolist()
    [0, 1, 0, 1, 2]
    """
    return np.arange(counts.sum(), dtype=np.int64) - np.repeat(np.cumsum(counts) - counts, counts)


class Paths:
    """The paths of all holes from their collars, in the unit of the depths.

    Each hole needs a station at depth 0. Below its last station, it runs straight on.

    >>> down_then_east = directions_of(np.array([90, 90]), np.array([90, 0]))
    >>> quarter_circle = Paths(Stations(np.array([0, 0]), np.array([0, 50 * np.pi]), down_then_east))
    >>> quarter_circle.offsets(np.array([0]), np.array([50 * np.pi])).round(6).tolist()
    [[100.0, 0.0, -100.0]]
    """

    def __init__(self, stations: Stations) -> None:
        self._stations = stations
        holes, depths, directions = stations.holes, stations.depths, stations.directions
        indices = np.arange(len(holes))
        is_last = np.append(holes[1:] != holes[:-1], True)
        following = np.where(is_last, indices, indices + 1)
        self._next_directions = directions[following]
        self._turns = turns(directions, self._next_directions)
        self._lengths = np.where(is_last, np.inf, depths[following] - depths)

        steps = self._along(indices, depths[following] - depths)
        walked = np.cumsum(steps, axis=0) - steps
        self._offsets = walked - walked[np.searchsorted(holes, holes)]

    def _along(self, stations: np.ndarray, distances: np.ndarray) -> np.ndarray:
        """The move over `distances` from the `stations`. The formula is in sines, so that it holds without a turn."""
        shares, whole = distances / self._lengths[stations], self._turns[stations]
        half = shares * whole / 2
        chords = distances * _sinc(half) / _sinc(whole)
        of_first = chords * (1 - shares / 2) * _sinc(whole - half)
        of_next = chords * shares / 2 * _sinc(half)
        moves = of_first[:, None] * self._stations.directions[stations]
        return moves + of_next[:, None] * self._next_directions[stations]

    def offsets(self, holes: np.ndarray, depths: np.ndarray) -> np.ndarray:
        """How far east, north and up `(n, 3)` from its collar each point lies that is at `depths` along the `holes`."""
        stations = self._stations
        # On one axis, each hole gets a stretch that is longer than any depth.
        stretch = max(stations.depths.max(), depths.max(initial=0)) + 1
        keys = stations.holes * stretch + stations.depths
        above = np.searchsorted(keys, holes * stretch + depths, side="right") - 1
        return self._offsets[above] + self._along(above, depths - stations.depths[above])

    def vertices(self, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The holes and depths of the vertices of lines that follow each hole to its depth in `ends`, in order."""
        stations = self._stations
        counts = np.maximum(np.ceil(self._turns / _TRACE_TURN), 1).astype(np.int64)
        steps = np.where(np.isfinite(self._lengths), self._lengths, 0) / counts
        holes = np.repeat(stations.holes, counts)
        depths = np.repeat(stations.depths, counts) + ranks_within(counts) * np.repeat(steps, counts)
        within = depths < ends[holes]
        drilled = np.flatnonzero(ends > 0)
        holes, depths = np.append(holes[within], drilled), np.append(depths[within], ends[drilled])
        order = np.argsort(holes, kind="stable")
        return holes[order], depths[order]
