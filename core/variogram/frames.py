"""The axes of an anisotropy, and frames for one that varies from place to place.

One variogram cannot describe a direction of continuity that turns across the map. So each place gets a frame: a matrix
F for which `offset @ F` is the offset turned and stretched, so that the same variogram holds everywhere. Offsets are
east, north and up, and angles are in degrees.
"""

from __future__ import annotations

import numpy as np


def principal_axes(angles: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the unit vectors `(3, ...)` along the major, the minor and the third axis of ellipsoids.

    `angles` `(3, ...)` are GSLIB's: the major axis's azimuth clockwise from north, its dip upward, and the plunge that
    rolls the other two axes about it. With all three at 0, the axes point north, west and up.
    """
    radians = np.radians(angles)
    sin_azimuth, sin_dip, sin_plunge = np.sin(radians)
    cos_azimuth, cos_dip, cos_plunge = np.cos(radians)
    major = np.array([sin_azimuth * cos_dip, cos_azimuth * cos_dip, sin_dip])
    left = np.array([-cos_azimuth, sin_azimuth, np.zeros(sin_dip.shape)])
    up = np.array([-sin_azimuth * sin_dip, -cos_azimuth * sin_dip, cos_dip])
    minor = cos_plunge * left + sin_plunge * up
    third = cos_plunge * up - sin_plunge * left
    return major, minor, third


def local_frames(azimuths: np.ndarray, stretches: np.ndarray, minor: np.ndarray) -> np.ndarray:
    """Return frames `(n, d, d)` that turn offsets about the vertical and then stretch them.

    Frame i turns the direction `azimuths[i]` to the north. It then multiplies the part of the offset that lies along
    the unit vector `minor` `(d,)` by `stretches[i]`, so a stretch above 1 shortens the range in that direction.
    """
    angles = np.radians(azimuths)
    identity = np.eye(len(minor))
    turns = np.tile(identity, (len(angles), 1, 1))
    turns[:, 0, 0] = turns[:, 1, 1] = np.cos(angles)
    turns[:, 0, 1] = np.sin(angles)
    turns[:, 1, 0] = -np.sin(angles)
    return turns @ (identity + (stretches - 1)[:, None, None] * np.outer(minor, minor))


def ellipsoid_frames(angles: np.ndarray, ratios: np.ndarray) -> np.ndarray:
    """Return frames `(n, 3, 3)` that turn each of n ellipsoids into a sphere with the radius of its major range.

    `angles` `(3, n)` are the azimuths, dips and plunges. `ratios` `(2, n)` are the minor and the third range over the
    major. In a frame, x runs along the minor axis, to the right; y along the major axis; and z along the third.
    """
    major, minor, third = principal_axes(angles)
    return np.array([-minor / ratios[0], major, third / ratios[1]]).T
