"""A Gaussian distribution of scores, seen in the data's units."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d, map_coordinates
from scipy.special import ndtr, ndtri

from .analytic import Analytic
from .distribution import Transform

_MEANS, _SPREADS = 2048, 48


def back_transformed(transform: Transform, scores: np.ndarray) -> np.ndarray:
    values = np.array(scores, dtype=np.float32, order="C")
    transform.backward(values)
    return values.astype(float)


def mean_and_std(transform: Transform, mean: np.ndarray, std: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and standard deviation of the values. The mean is not the back-transformed mean score."""
    if isinstance(transform, Analytic) and transform.minimum is None and transform.maximum is None:
        if not transform.logarithm:
            return mean, std
        expected = np.exp(mean + std**2 / 2)
        return expected, expected * np.sqrt(np.expm1(std**2))
    # Smooth the back-transform with Gaussians of several widths, and look each cell up in that table.
    widest = max(float(std.max()), 1e-9 * float(np.abs(mean).max()), 1e-300)
    scores, step = np.linspace(mean.min() - 6 * widest, mean.max() + 6 * widest, _MEANS, retstep=True)
    values = back_transformed(transform, scores)
    centre = float(np.median(values))
    powers = np.array([values - centre, (values - centre) ** 2])
    smoothed = [
        gaussian_filter1d(powers, width / step, mode="nearest", truncate=6)
        for width in np.linspace(0, widest, _SPREADS)[1:]
    ]
    first, second = np.swapaxes([powers, *smoothed], 0, 1)
    places = [std / widest * (_SPREADS - 1), (mean - scores[0]) / step]
    found = [
        map_coordinates(table, places, order=1, mode="nearest")
        for table in (first, np.sqrt(np.maximum(second - first**2, 0)))
    ]
    return found[0] + centre, found[1]


def quantiles(
    transform: Transform, mean: np.ndarray, std: np.ndarray, probabilities: Sequence[float] | np.ndarray
) -> np.ndarray:
    """`(probabilities, cells)`."""
    return back_transformed(transform, mean + np.clip(ndtri(probabilities), -6, 6)[:, None] * std)


def exceedance(transform: Transform, mean: np.ndarray, std: np.ndarray, threshold: float) -> np.ndarray:
    with np.errstate(over="ignore"):
        return np.where(
            std > 0,
            ndtr((mean - transform.threshold(threshold)) / np.maximum(std, 1e-300)),
            mean > transform.threshold(threshold),
        )
