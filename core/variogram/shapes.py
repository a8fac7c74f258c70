"""The correlation function of each kind of structure, of distance in units of the practical range."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

KINDS = ("spherical", "exponential", "gaussian", "cubic", "matern")
MAXIMUM_SMOOTHNESS = 20.0


def correlation(kind: str, squared: np.ndarray, smoothness: float, sill: float = 1.0) -> np.ndarray:
    """`sill` times the correlation at the given squared distances. Overwrites `squared` and keeps its type."""
    if kind == "gaussian":
        np.minimum(squared, 20, out=squared)  # denormal numbers are very slow
        squared *= -3
        return np.multiply(np.exp(squared, out=squared), sill, out=squared)
    distance = np.sqrt(squared, out=squared)
    if kind == "spherical":
        np.minimum(distance, 1, out=distance)
        result = np.square(distance)
        result -= 3
        result *= distance
        result += 2
        result *= sill / 2
        return result
    if kind == "cubic":
        np.minimum(distance, 1, out=distance)
        square = distance * distance
        return np.multiply(1 + square * (-7 + distance * (8.75 + square * (-3.5 + 0.75 * square))), sill, out=squared)
    if kind == "exponential":
        smoothness = 0.5
    distance *= _matern_distance(smoothness, math.exp(-3))
    return np.multiply(_matern(distance, smoothness), sill, out=squared)


def reach(kind: str, smoothness: float, level: float) -> float:
    """The distance beyond which the correlation is below `level`."""
    if kind in ("spherical", "cubic"):
        return 1.0
    if kind == "gaussian":
        return math.sqrt(-math.log(level) / 3)
    smoothness = 0.5 if kind == "exponential" else smoothness
    return _matern_distance(smoothness, level) / _matern_distance(smoothness, math.exp(-3))


def is_smooth(kind: str, smoothness: float) -> bool:
    """Whether the structure is so smooth that its kriging systems need a nugget to be stable."""
    return kind == "gaussian" or (kind == "matern" and smoothness > 2)


def _matern(scaled: np.ndarray, smoothness: float) -> np.ndarray:
    np.minimum(scaled, 60, out=scaled)
    if smoothness == 0.5:
        return np.exp(np.negative(scaled, out=scaled), out=scaled)
    if smoothness == 1.5:
        return (1 + scaled) * np.exp(-scaled)
    if smoothness == 2.5:
        return (1 + scaled * (1 + scaled / 3)) * np.exp(-scaled)
    from scipy.special import kv

    safe = np.maximum(scaled, 1e-12, dtype=float)
    values = 2 ** (1 - smoothness) / math.gamma(smoothness) * safe**smoothness * kv(smoothness, safe)
    return np.where(scaled > 0, np.minimum(values, 1), 1).astype(scaled.dtype)


@lru_cache(maxsize=64)
def _matern_distance(smoothness: float, level: float) -> float:
    """The scaled distance at which the Matérn correlation falls to `level`."""
    if smoothness == 0.5:
        return -math.log(level)
    from scipy.optimize import brentq

    return float(brentq(lambda x: _matern(np.array([x]), smoothness)[0] - level, 0, 60, xtol=1e-14))
