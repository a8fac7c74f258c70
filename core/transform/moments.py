"""A Gaussian distribution of scores, seen in the data's units."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d, map_coordinates
from scipy.special import ndtr, ndtri

from .analytic import Analytic
from .protocol import Transform

_MEANS, _SPREADS = 2048, 48  # the size of the table of moments; finer ones change them by under 0.1%
_FAR = 40.0  # standard deviations; a bound so far off clips nothing


def back_transformed(transform: Transform, scores: np.ndarray) -> np.ndarray:
    values = np.array(scores, dtype=np.float32, order="C")
    transform.backward(values)
    return values.astype(float)


def mean_and_std(transform: Transform, mean: np.ndarray, std: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and standard deviation of the values. The mean is not the back-transformed mean score."""
    if isinstance(transform, Analytic):
        return _clipped_moments(transform, mean, std)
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


def _clipped_moments(transform: Analytic, mean: np.ndarray, std: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """In closed form, for a normal or lognormal variable whose values beyond a bound are set to it."""
    low, high = transform.minimum, transform.maximum
    low = None if transform.logarithm and low is not None and low <= 0 else low
    centre = np.exp(mean + std**2 / 2) if transform.logarithm else mean
    spread = centre * np.sqrt(np.expm1(std**2)) if transform.logarithm else std
    if low is None and high is None:
        return centre, spread
    # The bounds in standard deviations, and between them the moments of the departure from the unclipped mean.
    lower, upper = (
        np.full(np.shape(mean), side * _FAR)
        if bound is None
        else np.clip((transform.forward(np.array(bound)) - mean) / np.maximum(std, 1e-100), -_FAR, _FAR)
        for bound, side in ((low, -1), (high, 1))
    )
    inside = ndtr(upper) - ndtr(lower)
    if transform.logarithm:
        once, twice = (ndtr(upper - power * std) - ndtr(lower - power * std) for power in (1, 2))
        first = centre * (once - inside)
        second = centre**2 * (twice - 2 * once + inside) + spread**2 * twice
    else:
        at_lower, at_upper = (np.exp(-(end**2) / 2) / np.sqrt(2 * np.pi) for end in (lower, upper))
        first = std * (at_lower - at_upper)
        second = std**2 * (inside + lower * at_lower - upper * at_upper)
    for bound, share in ((low, ndtr(lower)), (high, ndtr(-upper))):
        if bound is not None:
            first, second = first + share * (bound - centre), second + share * (bound - centre) ** 2
    return centre + first, np.sqrt(np.maximum(second - first**2, 0))


def mean_score(transform: Transform, means: np.ndarray, std: np.ndarray) -> np.ndarray:
    """The mean of Gaussian scores with the deviation `std` whose values have the given `means`."""
    if isinstance(transform, Analytic):
        return transform.forward(means) - (std**2 / 2 if transform.logarithm else 0)
    if not np.size(means):
        return means
    scores, spreads = np.linspace(-4, 4, 161), np.unique(np.linspace(np.min(std), np.max(std), 9))
    found = np.zeros(np.shape(means))
    for spread, hat in zip(spreads, np.eye(len(spreads))):  # linear interpolation between the spreads
        values = mean_and_std(transform, scores, np.full(len(scores), spread))[0]
        found += np.interp(std, spreads, hat) * np.interp(means, values, scores)
    return found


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
