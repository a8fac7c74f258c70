"""A contaminated layer that follows the ground under hills, simulated in depths and in heights with the defaults."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from environment import load_condsim
from scipy.ndimage import gaussian_filter

from scoring.fields import crps
from scoring.tables import header, row

condsim = load_condsim()
_SITES, _BOREHOLES, _REALIZATIONS = 50, 20, 100
_SIDE, _CELL = 16, 10.0  # cells, and metres
_LEVELS, _STEP = 8, 0.5
_RELIEF = 1.5  # metres; the standard deviation of the ground
_LIMIT = 100.0


def _smooth_noise(generator: np.random.Generator, shape: tuple[int, ...], widths: tuple[float, ...]) -> np.ndarray:
    """A Gaussian field of unit variance, which is made without condsim. `widths` are those of its kernel, in cells."""
    padded = tuple(3 * count for count in shape)
    impulse = np.zeros(padded)
    impulse.flat[0] = 1
    deviation = np.linalg.norm(gaussian_filter(impulse, widths, mode="wrap"))
    field = gaussian_filter(generator.standard_normal(padded), widths, mode="wrap") / deviation
    return field[tuple(slice(count) for count in shape)]


def _site(generator: np.random.Generator) -> tuple[Any, np.ndarray]:
    """Return a grid of depths and the true values. The ground is in whole levels, so both runs have the same cells."""
    ground = _STEP * np.round((50 + _RELIEF * _smooth_noise(generator, (_SIDE, _SIDE), (2.5, 2.5))) / _STEP)
    grid = condsim.Grid(0, _SIDE * _CELL, _CELL, _SIDE, _SIDE, ground=ground).with_depths(0, _LEVELS * _STEP, _STEP)
    layer = 1.8 * np.exp(-(((grid.depths - 1.5) / 0.8) ** 2))
    patches = 0.7 * _smooth_noise(generator, grid.shape, (1, 2, 2)) + 0.25 * generator.standard_normal(grid.shape)
    return grid, np.exp(3.3 + layer[:, None, None] + patches)


def _scores(drawn: np.ndarray, truth: np.ndarray, unsampled: np.ndarray) -> tuple[float, bool, float]:
    """Return the CRPS of cells, whether the volume's 90% interval holds, and its median over the true volume."""
    low, median, high = np.percentile(np.sum(drawn > _LIMIT, axis=1), [5, 50, 95])
    volume = np.sum(truth > _LIMIT)
    return float(crps(drawn[:, unsampled], truth[unsampled]).mean()), bool(low <= volume <= high), median / volume


def site_scores(seed: int) -> list[tuple[float, bool, float]]:
    """Return the scores of one site in depths and in heights, both over the cells of the layer."""
    generator = np.random.default_rng(seed)
    depths, truth = _site(generator)
    truth, in_plan = truth.ravel(), np.arange(depths.size) % _SIDE**2
    sampled = np.isin(in_plan, generator.choice(_SIDE**2, _BOREHOLES, replace=False))
    sheared = depths.coordinates()
    true_places = sheared + np.outer(depths.ground.ravel()[in_plan], (0, 0, 1))
    heights = depths.with_levels(depths.ground.min() - _LEVELS * _STEP, depths.ground.max(), _STEP)
    heights = replace(
        heights, mask=np.isin(np.arange(heights.size), heights.locate(true_places)).reshape(heights.shape)
    )
    scores = []
    for grid, places in ((depths, sheared), (heights, true_places)):
        samples = condsim.Samples(places[sampled], truth[sampled])
        drawn = condsim.simulate(samples, grid, realizations=_REALIZATIONS, seed=seed).values
        scores.append(_scores(drawn.reshape(_REALIZATIONS, -1)[:, grid.locate(places)], truth, ~sampled))
    return scores


def hills() -> None:
    scores = np.array([site_scores(seed) for seed in range(_SITES)])
    header(
        "levels",
        "CRPS of cells",
        "sites with the lower CRPS",
        "90% intervals that hold the volume",
        "P50 over the truth",
    )
    best = scores[:, :, 0].argmin(axis=1)
    for number, name in enumerate(("depths", "heights")):
        cells, held, ratios = scores[:, number].T
        row(name, float(cells.mean()), np.sum(best == number), f"{held.mean():.0%}", float(np.median(ratios)))
