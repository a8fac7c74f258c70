"""The correlation function of each kind of structure.

The distance h is in units of the practical range, so every correlation has fallen to 0, or to exp(-3), at h = 1:

    spherical      1 - 3/2 h + 1/2 h³                        up to h = 1, and then 0
    cubic          1 - 7 h² + 35/4 h³ - 7/2 h⁵ + 3/4 h⁷      up to h = 1, and then 0
    exponential    exp(-3 h)
    gaussian       exp(-3 h²)
    matern         2^(1 - ν) / Γ(ν) x^ν K_ν(x)               x is h times the factor that gives exp(-3) at h = 1

ν is the smoothness, and K_ν the modified Bessel function of the second kind. Much of a run's time is spent here, on
large arrays, so the arithmetic is done in place. SciPy is imported only by the shapes that need it.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

KINDS = ("spherical", "exponential", "gaussian", "cubic", "matern")
# The bounds of the Matérn ν are judgements: beyond them the shape is all but a nugget, or all but Gaussian.
MINIMUM_SMOOTHNESS, MAXIMUM_SMOOTHNESS = 0.05, 20.0

_CORRELATION_AT_RANGE = math.exp(-3)  # about 5%, the convention of GSLIB's practical range
# Exponents are cut off here. exp(-60) is as good as 0, yet no denormal number in Float32, and those are very slow.
_LARGEST_EXPONENT = 60
_LEAST_BESSEL_ARGUMENT = 1e-12  # since K_ν is infinite at 0; a judgement
_STABLE_SMOOTHNESS = 2  # the largest Matérn ν that is trusted without a nugget; a judgement


def correlation(kind: str, squared: np.ndarray, smoothness: float, sill: float = 1.0) -> np.ndarray:
    """Return `sill` times the correlation at the `squared` distances h², in their shape and precision.

    `squared` is overwritten, and may be the array that is returned. Only the Matérn kind reads `smoothness`.
    """
    if kind == "gaussian":
        np.minimum(squared, _LARGEST_EXPONENT // 3, out=squared)
        squared *= -3
        np.exp(squared, out=squared)
        return np.multiply(squared, sill, out=squared)

    distance = np.sqrt(squared, out=squared)
    if kind == "spherical":
        np.minimum(distance, 1, out=distance)
        values = np.square(distance)  # to become ((h² - 3) h + 2) sill / 2
        values -= 3
        values *= distance
        values += 2
        values *= sill / 2
        return values
    if kind == "cubic":
        np.minimum(distance, 1, out=distance)
        square = distance * distance
        values = 1 + square * (-7 + distance * (8.75 + square * (-3.5 + 0.75 * square)))
        return np.multiply(values, sill, out=squared)

    if kind == "exponential":
        smoothness = 0.5
    distance *= _matern_argument(smoothness, _CORRELATION_AT_RANGE)
    return np.multiply(_matern(distance, smoothness), sill, out=squared)


def reach(kind: str, smoothness: float, level: float) -> float:
    """Return the distance, in units of the range, beyond which the correlation is below `level`."""
    if kind in ("spherical", "cubic"):
        return 1.0
    if kind == "gaussian":
        return math.sqrt(-math.log(level) / 3)
    if kind == "exponential":
        smoothness = 0.5
    return _matern_argument(smoothness, level) / _matern_argument(smoothness, _CORRELATION_AT_RANGE)


def is_smooth(kind: str, smoothness: float) -> bool:
    """Tell whether a structure is so smooth that its kriging systems need a nugget to be stable."""
    return kind == "gaussian" or (kind == "matern" and smoothness > _STABLE_SMOOTHNESS)


def _matern(x: np.ndarray, smoothness: float) -> np.ndarray:
    """Return the Matérn correlation 2^(1 - ν) / Γ(ν) x^ν K_ν(x), and overwrite `x`.

    For ν = 1/2, 3/2 and 5/2 it is a polynomial times exp(-x), which is far faster than the Bessel function.
    """
    np.minimum(x, _LARGEST_EXPONENT, out=x)
    if smoothness == 0.5:
        return np.exp(np.negative(x, out=x), out=x)
    if smoothness == 1.5:
        return (1 + x) * np.exp(-x)
    if smoothness == 2.5:
        return (1 + x * (1 + x / 3)) * np.exp(-x)
    from scipy.special import kv

    positive = np.maximum(x, _LEAST_BESSEL_ARGUMENT, dtype=float)
    values = 2 ** (1 - smoothness) / math.gamma(smoothness) * positive**smoothness * kv(smoothness, positive)
    return np.where(x > 0, np.minimum(values, 1), 1).astype(x.dtype)


@lru_cache(maxsize=64)
def _matern_argument(smoothness: float, level: float) -> float:
    """Return the x at which `_matern` falls to `level`."""
    if smoothness == 0.5:
        return -math.log(level)
    from scipy.optimize import brentq

    def excess(x: float) -> float:
        return _matern(np.array([x]), smoothness)[0] - level

    return float(brentq(excess, 0, _LARGEST_EXPONENT, xtol=1e-14))
