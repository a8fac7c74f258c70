"""Frames of reference in which an anisotropy that varies from place to place is the same."""

from __future__ import annotations

import numpy as np


def local_frames(azimuths: np.ndarray, stretches: np.ndarray, minor: np.ndarray) -> np.ndarray:
    """Matrices `(n, d, d)` that turn offsets so that each azimuth points north, and stretch them along `minor`."""
    angles, identity = np.radians(azimuths), np.eye(len(minor))
    turns = np.tile(identity, (len(angles), 1, 1))
    turns[:, 0, 0] = turns[:, 1, 1] = np.cos(angles)
    turns[:, 0, 1], turns[:, 1, 0] = np.sin(angles), -np.sin(angles)
    return turns @ (identity + (stretches - 1)[:, None, None] * np.outer(minor, minor))


def ellipsoid_frames(angles: np.ndarray, ratios: np.ndarray) -> np.ndarray:
    """Matrices `(n, 3, 3)` that turn offsets into lengths across, along and over ellipsoids, made spheres.

    `angles` `(3, n)` are the azimuth, dip and plunge of `Structure`. `ratios` `(2, n)` are the minor and the
    third range over the major.
    """
    (sin_azimuth, sin_dip, sin_plunge), (cos_azimuth, cos_dip, cos_plunge) = (
        np.sin(np.radians(angles)),
        np.cos(np.radians(angles)),
    )
    major = np.array([sin_azimuth * cos_dip, cos_azimuth * cos_dip, sin_dip])
    left = np.array([-cos_azimuth, sin_azimuth, np.zeros(len(sin_dip))])
    up = np.array([-sin_azimuth * sin_dip, -cos_azimuth * sin_dip, cos_dip])
    minor, third = cos_plunge * left + sin_plunge * up, cos_plunge * up - sin_plunge * left
    return np.array([-minor / ratios[0], major, third / ratios[1]]).T
