"""Judging realizations of the plane, with neither tool's code. Their rows run from south to north."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import fft, special, stats
from scipy.spatial.distance import cdist

from benchmarks.rivals.race_jobs import NUGGET, RANGE, SILL, Job

LAGS = np.array([1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50])  # cells


def covariance(distances: np.ndarray) -> np.ndarray:
    scaled = np.minimum(distances / RANGE, 1)
    return NUGGET * (distances == 0) + SILL * (1 - 1.5 * scaled + 0.5 * scaled**3)


def model_variogram() -> np.ndarray:
    return NUGGET + SILL - covariance(LAGS)


def normal_scores(values: np.ndarray) -> np.ndarray:
    ranks = stats.rankdata(values.ravel()).reshape(values.shape)
    return special.ndtri((ranks - 0.5) / values.size)


def mean_variogram(realizations: Iterable[np.ndarray]) -> np.ndarray:
    """At the `LAGS` along both axes, in each realization's own normal scores, which no tool's transform affects."""
    variograms = []
    for realization in realizations:
        scores = normal_scores(realization)
        along_rows = [np.mean((scores[:, lag:] - scores[:, :-lag]) ** 2) / 2 for lag in LAGS]
        along_columns = [np.mean((scores[lag:] - scores[:-lag]) ** 2) / 2 for lag in LAGS]
        variograms += [along_rows, along_columns]
    return np.mean(variograms, axis=0)


def percent_error(variogram: np.ndarray, target: np.ndarray) -> float:
    """The root mean square of the relative errors at the lags."""
    return 100 * float(np.sqrt(np.mean((variogram / target - 1) ** 2)))


def worst_miss(realizations: np.ndarray, job: Job) -> float:
    """The largest relative difference between a sample and its cell, in any realization."""
    places, values = job.survey_on_centres()
    columns, rows = places.astype(int).T
    return float(np.abs(realizations[:, rows, columns] / values - 1).max())


def exact_realizations(job: Job, seed: int) -> Iterator[np.ndarray]:
    """In normal scores, by circulant embedding and simple kriging from all samples."""
    places, values = job.survey_on_centres()
    columns, rows = places.astype(int).T
    scores = normal_scores(values)
    precision = np.linalg.inv(covariance(cdist(places, places)))

    period = fft.next_fast_len(job.side + int(RANGE), real=True)
    torus = (period, period)
    offsets = np.minimum(np.arange(period), period - np.arange(period))
    spectrum = fft.rfft2(covariance(np.hypot(offsets[:, None], offsets))).real

    generator = np.random.default_rng(seed)
    for _ in range(job.realizations):
        noise = generator.standard_normal(torus)
        unconditional = fft.irfft2(np.sqrt(spectrum) * fft.rfft2(noise), torus)
        weights = np.zeros(torus)
        weights[rows, columns] = precision @ (scores - unconditional[rows, columns])
        conditional = unconditional + fft.irfft2(spectrum * fft.rfft2(weights), torus)
        yield conditional[: job.side, : job.side]
