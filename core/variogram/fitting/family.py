"""Families of variograms with a sill of 1, whose members an optimizer can move through.

An optimizer needs a vector of bounded numbers on which the model depends smoothly. Angles and ratios will not do, since
the angle of a nearly round ellipse jumps about. So the anisotropy is given by the entries of a symmetric matrix: the
logarithm of the matrix that stretches a sphere into the ellipsoid of ranges. In the order east, north and up, it is

    [[-along,     across,      east_tilt ],
     [ across,    along,       north_tilt],
     [ east_tilt, north_tilt,  flattening]]

Its eigenvectors are the ellipsoid's axes, and its eigenvalues the logs of their relative lengths. All zeros mean
isotropy. The flattening alone is the log of the vertical range over that in plan. The other entries are called the
rotation terms: `along` lengthens the range to the north, and `across` that to the north-east.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..model import Structure, Variogram

# The bounds are judgements.
_NUGGET_SHARES = (0.0, 0.99)  # of the sill
_FIRST_STRUCTURE_SHARES = (0.02, 0.98)  # of the sill of two structures
_LARGEST_ROTATION_TERM = 1.3  # which gives a ratio of 13 between the major and the minor range
# From a vertical range of 1/3,000 of that in plan, as in a soil horizon, to one of 4.5 times it.
_FLATTENINGS = (-8.0, 1.5)
_WITHIN_SPACING = 0.25  # of the shortest range; at that, even close neighbours share nothing
_NEGLIGIBLE_NUGGET = 1e-5  # of the sill, which is rounded to none; a judgement


@dataclass(frozen=True)
class Family:
    """The models with a nugget and one or two structures that share their anisotropy, and a total sill of 1.

    A member is a vector of these terms, in this order:

    1. the nugget;
    2. the log of each structure's range, which the anisotropy lengthens or shortens along each axis;
    3. with two structures, the first one's share of their sill;
    4. in a family of profiles, the log of the first structure's vertical range;
    5. in 3D, the flattening;
    6. if rotated, `along` and `across`, and in 3D `east_tilt` and `north_tilt`.

    Attributes
    ----------
    kinds
        The kind of each structure.
    dimensions
        2 or 3.
    shortest
        The least range, in the grid's units.
    longest
        The greatest range.
    rotated
        Whether the rotation terms are free. Otherwise the members are isotropic in plan.
    of_profiles
        Whether the first of two structures is what a drill hole or soil profile shares with itself. It is then round in
        plan, where it may be shorter than `shortest`, and has a vertical range of its own.
    """

    kinds: tuple[str, ...]
    dimensions: int
    shortest: float
    longest: float
    rotated: bool = False
    of_profiles: bool = False

    @property
    def rotation_terms(self) -> int:
        """The number of rotation terms, with which a member's vector ends."""
        if not self.rotated:
            return 0
        return 2 if self.dimensions == 2 else 4

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """The least and the greatest value of each term of a member's vector."""
        log_longest = math.log(self.longest)
        bounds = [_NUGGET_SHARES]
        bounds += [(math.log(self.shortest), log_longest)] * len(self.kinds)
        if len(self.kinds) == 2:
            bounds.append(_FIRST_STRUCTURE_SHARES)
        if self.of_profiles:
            log_shortest = math.log(_WITHIN_SPACING * self.shortest)
            bounds[1] = (log_shortest, log_longest)
            bounds.append((log_shortest + _FLATTENINGS[0], log_longest))
        if self.dimensions == 3:
            bounds.append(_FLATTENINGS)
        return bounds + [(-_LARGEST_ROTATION_TERM, _LARGEST_ROTATION_TERM)] * self.rotation_terms

    def vector(
        self,
        nugget: float,
        ranges: list[float],
        anisotropy: np.ndarray | None = None,
        height: float = 1.0,
        share: float = 0.5,
    ) -> np.ndarray:
        """Return the vector of the member with this `nugget` and a range for each structure, clipped to the bounds.

        `anisotropy` holds the first of the flattening and rotation terms, and the others are 0. `share` is the first
        of two structures' share of their sill, and `height` is its vertical range in a family of profiles.
        """
        terms = [nugget, *np.log(ranges)]
        if len(ranges) == 2:
            terms.append(share)
        if self.of_profiles:
            terms.append(math.log(height))
        if anisotropy is not None:
            terms.extend(anisotropy)
        low, high = np.transpose(self.bounds)
        return np.clip(np.pad(terms, (0, len(low) - len(terms))), low, high)

    def anisotropy(self, vector: np.ndarray) -> np.ndarray:
        """Return a view of the end of `vector`: in 3D the flattening, and then any rotation terms."""
        start = 2 * len(self.kinds)
        if self.of_profiles:
            start += 1
        return vector[start:]

    def rotation(self, vector: np.ndarray) -> np.ndarray:
        """Return a view of the rotation terms of `vector`. It is empty unless the family is rotated."""
        anisotropy = self.anisotropy(vector)
        return anisotropy[1:] if self.dimensions == 3 else anisotropy

    def member(self, vector: np.ndarray) -> Variogram:
        """Return the model that `vector` stands for."""
        count = len(self.kinds)
        nugget = float(vector[0])
        log_ranges = vector[1 : 1 + count]
        shares = [1.0] if count == 1 else [vector[3], 1 - vector[3]]
        relative_ranges, angles = self._ellipsoid(vector)
        structures = []
        for kind, share, log_range in zip(self.kinds, shares, log_ranges):
            ranges = tuple(math.exp(log_range) * relative_ranges)
            structures.append(Structure(kind, float((1 - nugget) * share), ranges, *angles))
        if self.of_profiles:
            in_plan = math.exp(log_ranges[0])
            height = math.exp(vector[2 * count])
            structures[0] = Structure(structures[0].kind, structures[0].sill, (in_plan, in_plan, height))
        return Variogram(nugget, tuple(structures))

    def _ellipsoid(self, vector: np.ndarray) -> tuple[np.ndarray, tuple[float, ...]]:
        """Return the factors that turn a range into the major, minor and vertical ones, and the angles in degrees.

        The angles are the azimuth, dip and plunge. Of the factors and the angles, only as many are given as count.
        """
        if self.dimensions == 2:
            if not self.rotated:
                return np.ones(1), ()
            along, across = self.rotation(vector)
            logs, axes = np.linalg.eigh(np.array([[-along, across], [across, along]]))
            east, north = axes[:, 1]  # the eigenvalues rise, so the major axis is the last
            return np.exp(logs[::-1]), (math.degrees(math.atan2(east, north)) % 180,)

        flattening = self.anisotropy(vector)[0]
        if not self.rotated:
            return np.exp([0, 0, flattening]), ()
        along, across, east_tilt, north_tilt = self.rotation(vector)
        matrix = np.array(
            [[-along, across, east_tilt], [across, along, north_tilt], [east_tilt, north_tilt, flattening]]
        )
        logs, axes = np.linalg.eigh(matrix)
        # The steepest axis counts as the vertical one, and the longer of the other two as the major.
        upright = int(np.argmax(np.abs(axes[2])))
        minor, major = (axis for axis in range(3) if axis != upright)
        return np.exp(logs[[major, minor, upright]]), _angles_of(axes[:, major], axes[:, minor])


def _angles_of(major: np.ndarray, minor: np.ndarray) -> tuple[float, ...]:
    """Return GSLIB's azimuth, dip and plunge, in degrees, of the unit vectors along the `major` and `minor` axes."""
    east, north, up = major if major[0] >= 0 else -major  # so that the azimuth lies between 0 and 180
    azimuth = math.atan2(east, north)
    dip = math.asin(up)
    # The plunge is the angle by which the minor axis rises from the level direction to the left of the major.
    left = np.array([-math.cos(azimuth), math.sin(azimuth), 0.0])
    above = np.cross([east, north, up], left)
    plunge = math.atan(minor @ above / (minor @ left))
    return math.degrees(azimuth), math.degrees(dip), math.degrees(plunge)


def round_significant(value: float, digits: int = 3) -> float:
    """Round `value` to so many significant `digits`."""
    return float(f"{value:.{digits}g}")


def rounded_model(model: Variogram) -> Variogram:
    """Return the model as users are shown it: three significant digits, whole degrees, the shortest structure first."""
    structures = [
        replace(
            structure,
            sill=round_significant(structure.sill),
            ranges=tuple(map(round_significant, structure.ranges)),
            azimuth=float(round(structure.azimuth)),
            dip=float(round(structure.dip)),
            plunge=float(round(structure.plunge)),
        )
        for structure in model.structures
    ]
    structures.sort(key=lambda structure: structure.ranges[0])
    nugget = round_significant(model.nugget) if model.nugget > _NEGLIGIBLE_NUGGET * model.sill else 0.0
    return Variogram(nugget, tuple(structures))
