"""Families of variograms with a sill of 1, each member named by a vector that an optimizer can move."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..model import Structure, Variogram

_LARGEST_LOG_RATIO = 1.3  # of one anisotropy term: a ratio of 13
_LARGEST_LOG_FLATTENING = 8.0  # a ratio of 3,000, as between the extent and the thickness of a soil horizon
_WITHIN_SPACING = 0.25  # of the shortest range; at that, even close neighbours share nothing


@dataclass(frozen=True)
class Family:
    """A nugget and one or two structures of the given `kinds`, which share their anisotropy.

    A member's vector holds the nugget's share, the log of each range, the first structure's share if
    there are two, and then the anisotropy: the terms of the logarithm of the ellipsoid's matrix, which
    unlike angles and ratios vary smoothly through isotropy. In 3D the vertical range is always free.

    In a family `of_profiles`, the first of two structures is what a hole shares with itself. It has a vertical range of
    its own, whose log stands before the anisotropy, and in plan it may be shorter than the holes are apart.
    """

    kinds: tuple[str, ...]
    dimensions: int
    shortest: float
    longest: float
    rotated: bool = False
    of_profiles: bool = False

    @property
    def _anisotropy_terms(self) -> int:
        return (self.dimensions == 3) + self.rotated * (2 if self.dimensions == 2 else 4)

    @property
    def bounds(self) -> list[tuple[float, float]]:
        ranges = [(math.log(self.shortest), math.log(self.longest))] * len(self.kinds)
        flattening = [(-_LARGEST_LOG_FLATTENING, 1.5)] * (self.dimensions == 3)
        rotation = [(-_LARGEST_LOG_RATIO, _LARGEST_LOG_RATIO)] * (self._anisotropy_terms - len(flattening))
        shares, heights = [(0.02, 0.98)] * (len(self.kinds) - 1), []
        if self.of_profiles:
            ranges[0] = (math.log(_WITHIN_SPACING * self.shortest), ranges[0][1])
            heights = [(ranges[0][0] - _LARGEST_LOG_FLATTENING, ranges[0][1])]
        return [(0.0, 0.99), *ranges, *shares, *heights, *flattening, *rotation]

    def vector(
        self,
        nugget: float,
        ranges: list[float],
        anisotropy: np.ndarray | None = None,
        height: float = 1.0,
        share: float = 0.5,
    ) -> np.ndarray:
        """The member with these ranges, within the bounds. `height` and `share` are the first structure's of two."""
        terms = np.zeros(self._anisotropy_terms)
        if anisotropy is not None:
            terms[: len(anisotropy)] = anisotropy
        shares, heights = [share] * (len(ranges) - 1), [math.log(height)] * self.of_profiles
        low, high = np.transpose(self.bounds)
        return np.clip(np.concatenate([[nugget], np.log(ranges), shares, heights, terms]), low, high)

    def anisotropy(self, vector: np.ndarray) -> np.ndarray:
        return vector[2 * len(self.kinds) + self.of_profiles :]

    def rotation(self, vector: np.ndarray) -> np.ndarray:
        """The anisotropy terms other than the vertical range."""
        return self.anisotropy(vector)[self.dimensions - 2 :]

    def member(self, vector: np.ndarray) -> Variogram:
        count, nugget = len(self.kinds), float(vector[0])
        shares = [1.0] if count == 1 else [vector[3], 1 - vector[3]]
        ratios, angles = self._ellipsoid(vector)
        parts = [
            Structure(kind, float((1 - nugget) * share), tuple(math.exp(length) * ratios), *angles)
            for kind, share, length in zip(self.kinds, shares, vector[1 : 1 + count])
        ]
        if self.of_profiles:
            across, down = math.exp(vector[1]), math.exp(vector[2 * count])
            parts[0] = Structure(parts[0].kind, parts[0].sill, (across, across, down))
        return Variogram(nugget, tuple(parts))

    def _ellipsoid(self, vector: np.ndarray) -> tuple[np.ndarray, tuple[float, ...]]:
        """The relative ranges and GSLIB's angles."""
        flattening = self.anisotropy(vector)[0] if self.dimensions == 3 else 0.0
        if not self.rotated:
            return (np.exp([0, 0, flattening]) if self.dimensions == 3 else np.ones(1)), ()
        along, across, east_tilt, north_tilt = (*self.rotation(vector), 0.0, 0.0)[:4]
        matrix = np.array(
            [[-along, across, east_tilt], [across, along, north_tilt], [east_tilt, north_tilt, flattening]]
        )
        logs, axes = np.linalg.eigh(matrix[: self.dimensions, : self.dimensions])
        if self.dimensions == 2:
            return np.exp(logs[::-1]), (math.degrees(math.atan2(*axes[:, 1])) % 180,)
        upright = int(np.argmax(np.abs(axes[2])))
        minor, major = (axis for axis in range(3) if axis != upright)
        east, north, up = axes[:, major] * (1 if axes[0, major] >= 0 else -1)
        azimuth = math.atan2(east, north)
        left = np.array([-math.cos(azimuth), math.sin(azimuth), 0.0])
        plunge = math.atan(axes[:, minor] @ np.cross([east, north, up], left) / (axes[:, minor] @ left))
        return np.exp(logs[[major, minor, upright]]), tuple(map(math.degrees, (azimuth, math.asin(up), plunge)))


def significant(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def rounded(model: Variogram) -> Variogram:
    """The model with three significant digits and whole degrees, its shortest structure first."""
    parts = (
        replace(
            part,
            sill=significant(part.sill),
            ranges=tuple(map(significant, part.ranges)),
            azimuth=float(round(part.azimuth)),
            dip=float(round(part.dip)),
            plunge=float(round(part.plunge)),
        )
        for part in model.structures
    )
    nugget = significant(model.nugget) if model.nugget > 1e-5 * model.sill else 0.0
    return Variogram(nugget, tuple(sorted(parts, key=lambda part: part.ranges[0])))
