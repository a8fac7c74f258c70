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
