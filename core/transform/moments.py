"""A Gaussian distribution of scores, seen in the data's units.

Kriging gives each cell the mean and the standard deviation of its *score*, the transformed value that is Gaussian.
Quantiles and probabilities pass straight through the transform, but the mean and the standard deviation of the values
do not: they are integrals of the back-transform over the Gaussian distribution.

Throughout, `mean` and `std` are those of the scores, with one entry for each cell. An `Analytic` transform is
the identity or the logarithm, whose values are clipped to any `minimum` and `maximum`.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d, map_coordinates
from scipy.special import ndtr, ndtri

from .analytic import Analytic
from .protocol import Transform

# The table of moments has so many means and standard deviations. Finer ones change the moments by under 0.1%.
_TABLE_MEANS = 2048
_TABLE_STDS = 48
_REACH = 6  # standard deviations to which a normal distribution is followed; each tail beyond holds 1e-9
_FAR = 40.0  # standard deviations; the normal tail beyond is 0 in double precision, so a bound there clips nothing
# `mean_score` inverts a table of so many mean scores, from minus this limit to plus it, and so many standard
# deviations. All three are judgements.
_INVERSE_LIMIT = 4
_INVERSE_MEANS = 161
_INVERSE_STDS = 9


def back_transformed(transform: Transform, scores: np.ndarray) -> np.ndarray:
    """Return the values of the scores as a new Float64 array, with the Float32 precision that realizations have."""
    values = np.array(scores, dtype=np.float32, order="C")
    transform.backward(values)
    return values.astype(float)


def mean_and_std(transform: Transform, mean: np.ndarray, std: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean and the standard deviation of each cell's value, given those of its score.

    With the back-transform f, the k-th moment is the integral of f(y)^k over the normal distribution of the score y.
    As a function of the mean score, that is f^k smoothed by a Gaussian kernel of width `std`. So f and f² are smoothed
    with several widths, and each cell is interpolated in that table. The identity and the logarithm have closed forms.
    """
    if isinstance(transform, Analytic):
        return _clipped_moments(transform, mean, std)

    widest = max(float(std.max()), 1e-9 * float(np.abs(mean).max()), 1e-300)
    margin = _REACH * widest
    scores, step = np.linspace(mean.min() - margin, mean.max() + margin, _TABLE_MEANS, retstep=True)
    values = back_transformed(transform, scores)
    centre = float(np.median(values))  # moments about it keep their digits
    powers = np.array([values - centre, (values - centre) ** 2])
    widths = np.linspace(0, widest, _TABLE_STDS)
    smoothed = [gaussian_filter1d(powers, width / step, mode="nearest", truncate=_REACH) for width in widths[1:]]
    first_moments, second_moments = np.swapaxes([powers, *smoothed], 0, 1)  # each (widths, scores)
    table_of_stds = np.sqrt(np.maximum(second_moments - first_moments**2, 0))

    places_in_table = [std / widest * (_TABLE_STDS - 1), (mean - scores[0]) / step]
    value_means = map_coordinates(first_moments, places_in_table, order=1, mode="nearest") + centre
    value_stds = map_coordinates(table_of_stds, places_in_table, order=1, mode="nearest")
    return value_means, value_stds


def _clipped_moments(transform: Analytic, mean: np.ndarray, std: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean and the standard deviation of a normal or lognormal value that is clipped to its bounds.

    Let the unclipped value have the mean m and the variance v, and let the bounds lie a and b standard deviations σ
    from the mean score. With the normal distribution Φ and density φ, and P(k) = Φ(b - kσ) - Φ(a - kσ), the values
    between the bounds add this to the first two moments about m:

        normal:     σ (φ(a) - φ(b))    and    σ² (P(0) + a φ(a) - b φ(b))
        lognormal:  m (P(1) - P(0))    and    m² (P(2) - 2 P(1) + P(0)) + v P(2)

    The values beyond a bound count as that bound.
    """
    minimum, maximum = transform.minimum, transform.maximum
    unclipped_mean, unclipped_std = mean, std
    if transform.logarithm:
        unclipped_mean = np.exp(mean + std**2 / 2)
        unclipped_std = unclipped_mean * np.sqrt(np.expm1(std**2))
        if minimum is not None and minimum <= 0:  # it clips no lognormal value
            minimum = None
    if minimum is None and maximum is None:
        return unclipped_mean, unclipped_std

    def standardized(bound: float | None, default: float) -> np.ndarray:
        """Return how many standard deviations the bound's score lies above each mean score; `default` for None."""
        if bound is None:
            return np.full(np.shape(mean), default)
        bound_score = transform.forward(np.array(bound))
        return np.clip((bound_score - mean) / np.maximum(std, 1e-100), -_FAR, _FAR)

    lower = standardized(minimum, -_FAR)
    upper = standardized(maximum, _FAR)
    inside = ndtr(upper) - ndtr(lower)
    if transform.logarithm:
        shifted_once = ndtr(upper - std) - ndtr(lower - std)
        shifted_twice = ndtr(upper - 2 * std) - ndtr(lower - 2 * std)
        first_moment = unclipped_mean * (shifted_once - inside)
        second_moment = unclipped_mean**2 * (shifted_twice - 2 * shifted_once + inside)
        second_moment = second_moment + unclipped_std**2 * shifted_twice
    else:
        lower_density = np.exp(-(lower**2) / 2) / np.sqrt(2 * np.pi)
        upper_density = np.exp(-(upper**2) / 2) / np.sqrt(2 * np.pi)
        first_moment = std * (lower_density - upper_density)
        second_moment = std**2 * (inside + lower * lower_density - upper * upper_density)

    for bound, chance_beyond in ((minimum, ndtr(lower)), (maximum, ndtr(-upper))):
        if bound is not None:
            first_moment = first_moment + chance_beyond * (bound - unclipped_mean)
            second_moment = second_moment + chance_beyond * (bound - unclipped_mean) ** 2
    return unclipped_mean + first_moment, np.sqrt(np.maximum(second_moment - first_moment**2, 0))


def mean_score(transform: Transform, means: np.ndarray, std: np.ndarray) -> np.ndarray:
    """Return the mean that Gaussian scores with the deviation `std` must have for their values to have these `means`.

    This inverts the mean of `mean_and_std`. Under the logarithm it is ln(means) - std² / 2, and bounds are ignored
    there and under the identity. Other transforms are inverted in a table, which ends at mean scores of ±4.
    """
    if isinstance(transform, Analytic):
        return transform.forward(means) - (std**2 / 2 if transform.logarithm else 0)
    if not np.size(means):
        return means

    table_scores = np.linspace(-_INVERSE_LIMIT, _INVERSE_LIMIT, _INVERSE_MEANS)
    table_stds = np.unique(np.linspace(np.min(std), np.max(std), _INVERSE_STDS))
    mean_scores = np.zeros(np.shape(means))
    for table_std, indicator in zip(table_stds, np.eye(len(table_stds))):
        table_means, _ = mean_and_std(transform, table_scores, np.full(len(table_scores), table_std))
        # Interpolating the indicator gives this row's weight in a linear interpolation between the table's deviations.
        mean_scores += np.interp(std, table_stds, indicator) * np.interp(means, table_means, table_scores)
    return mean_scores


def quantiles(
    transform: Transform, mean: np.ndarray, std: np.ndarray, probabilities: Sequence[float] | np.ndarray
) -> np.ndarray:
    """Return the quantiles `(probabilities, cells)` of the values, for `probabilities` from 0 to 1."""
    deviates = np.clip(ndtri(probabilities), -_REACH, _REACH)
    return back_transformed(transform, mean + deviates[:, None] * std)


def exceedance(transform: Transform, mean: np.ndarray, std: np.ndarray, threshold: float) -> np.ndarray:
    """Return the chance that each cell's value lies strictly above `threshold`, which is in the data's units."""
    with np.errstate(over="ignore"):
        threshold_score = transform.threshold(threshold)
        chances = ndtr((mean - threshold_score) / np.maximum(std, 1e-300))
        return np.where(std > 0, chances, mean > threshold_score)
