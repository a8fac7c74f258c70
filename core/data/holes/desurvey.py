"""Desurveying: finding where in space a point lies that is known by its depth along a hole.

A hole starts at its *collar*, and a survey gives its direction at some depths, the *stations*. By the method of minimum
curvature, the hole follows a circular arc from each station to the next. An arc of length L that turns by the angle b
from the unit vector t to u has moved, at the share s of its length, by

    L / (b sin b) * ((cos((1 - s) b) - cos b) t + (1 - cos(s b)) u)

which is the integral of its direction. Sawaryn and Thorogood (2005, SPE Drilling & Completion 20) treat the method.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

# The most that a hole turns between two vertices of the line that is drawn for it. A chord strays from its arc by about
# an eighth of the angle in radians, which is here 0.2% of its length.
_TURN_PER_VERTEX = np.radians(1)


@dataclass(frozen=True, eq=False)
class Stations:
    """The stations of some holes, sorted by hole and then by depth.

    `holes` `(n,)` has the number of each station's hole, and `depths` `(n,)` its distance from the collar along that
    hole. `directions` `(n, 3)` are unit vectors that point onward along the hole, as east, north and up.
    """

    holes: np.ndarray
    depths: np.ndarray
    directions: np.ndarray


def directions_of(azimuths: np.ndarray, dips: np.ndarray) -> np.ndarray:
    """Return the unit vectors `(n, 3)`, as east, north and up, of directions that are given in degrees.

    `azimuths` count clockwise from north, and `dips` down from the horizontal.
    """
    azimuths, dips = np.radians(azimuths), np.radians(dips)
    horizontal = np.sin(np.pi / 2 - np.abs(dips))  # the cosine of the dip, but exactly 0 for a vertical hole
    return np.column_stack([horizontal * np.sin(azimuths), horizontal * np.cos(azimuths), -np.sin(dips)])


def angles_between(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return the angle in radians between each unit vector of `first` `(n, 3)` and its partner in `second`.

    It is 2 arcsin(chord / 2), which unlike the arc cosine of their product keeps its precision for small angles.
    """
    half_chords = np.linalg.norm(second - first, axis=1) / 2
    return 2 * np.arcsin(np.minimum(half_chords, 1))


def _sinc(angles: np.ndarray) -> np.ndarray:
    """Return sin(x) / x for angles x in radians, and 1 at 0."""
    return np.sinc(angles / np.pi)


def ranks_within(counts: np.ndarray) -> np.ndarray:
    """Number the members of groups that have these `counts`, from 0 within each group.

    >>> ranks_within(np.array([2, 3])).tolist()
    [0, 1, 0, 1, 2]
    """
    group_starts = np.cumsum(counts) - counts
    return np.arange(counts.sum(), dtype=np.int64) - np.repeat(group_starts, counts)


class Paths:
    """The paths of all holes from their collars, in the unit of the depths.

    Each hole needs one of the `stations` at depth 0. Each station starts an arc to the next one. That of a hole's last
    station has no turn and no end, so that the hole runs straight on.

    >>> down_then_east = directions_of(np.array([90, 90]), np.array([90, 0]))
    >>> quarter_circle = Paths(Stations(np.array([0, 0]), np.array([0, 50 * np.pi]), down_then_east))
    >>> quarter_circle.offsets(np.array([0]), np.array([50 * np.pi])).round(6).tolist()
    [[100.0, 0.0, -100.0]]
    """

    def __init__(self, stations: Stations) -> None:
        self._stations = stations
        holes = stations.holes
        indices = np.arange(len(holes))
        is_last = np.append(holes[1:] != holes[:-1], True)
        next_indices = np.where(is_last, indices, indices + 1)
        distances_to_next = stations.depths[next_indices] - stations.depths
        self._end_directions = stations.directions[next_indices]
        self._turns = angles_between(stations.directions, self._end_directions)
        self._arc_lengths = np.where(is_last, np.inf, distances_to_next)

        # The moves are summed through all holes at once. Each hole then subtracts the sum at its own first station.
        moves = self._moves_along(indices, distances_to_next)
        moves_before = np.cumsum(moves, axis=0) - moves
        first_stations = np.searchsorted(holes, holes)
        self._station_offsets = moves_before - moves_before[first_stations]

    def _moves_along(self, arcs: np.ndarray, distances: np.ndarray) -> np.ndarray:
        """Return the moves `(n, 3)` over `distances` along the `arcs`, each given as the index of its first station.

        The module's formula divides by zero for a straight arc. With the distance d = s L, h = s b / 2 and
        sinc x = sin x / x, it is the same as this one, which does not:

            d sinc(h) / sinc(b) * ((1 - s / 2) sinc(b - h) t + s / 2 sinc(h) u)
        """
        shares = distances / self._arc_lengths[arcs]
        turns = self._turns[arcs]
        half_turns_so_far = shares * turns / 2
        scales = distances * _sinc(half_turns_so_far) / _sinc(turns)
        start_weights = scales * (1 - shares / 2) * _sinc(turns - half_turns_so_far)
        end_weights = scales * shares / 2 * _sinc(half_turns_so_far)
        moves = start_weights[:, None] * self._stations.directions[arcs]
        return moves + end_weights[:, None] * self._end_directions[arcs]

    def offsets(self, holes: np.ndarray, depths: np.ndarray) -> np.ndarray:
        """Return the offsets `(n, 3)` east, north and up from their collars of the points at `depths` in `holes`."""
        stations = self._stations
        # One search finds the station above each point, since each hole gets its own stretch of a single axis.
        stretch = max(stations.depths.max(), depths.max(initial=0)) + 1
        station_keys = stations.holes * stretch + stations.depths
        arcs = np.searchsorted(station_keys, holes * stretch + depths, side="right") - 1
        return self._station_offsets[arcs] + self._moves_along(arcs, depths - stations.depths[arcs])

    def vertices(self, end_depths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the hole and the depth of each vertex of the lines that draw the holes, in order down each hole.

        `end_depths` has the depth at which each hole ends, by its number. A hole that ends at 0 gets no line. Each arc
        is divided evenly, so that it turns by at most a degree from one vertex to the next.
        """
        stations = self._stations
        counts = np.maximum(np.ceil(self._turns / _TURN_PER_VERTEX), 1).astype(np.int64)
        spacings = np.where(np.isfinite(self._arc_lengths), self._arc_lengths, 0) / counts
        holes = np.repeat(stations.holes, counts)
        depths = np.repeat(stations.depths, counts) + ranks_within(counts) * np.repeat(spacings, counts)

        # The vertices at or below a hole's end give way to one at the end itself.
        is_above_end = depths < end_depths[holes]
        drilled_holes = np.flatnonzero(end_depths > 0)
        holes = np.append(holes[is_above_end], drilled_holes)
        depths = np.append(depths[is_above_end], end_depths[drilled_holes])
        order = np.argsort(holes, kind="stable")
        return holes[order], depths[order]
