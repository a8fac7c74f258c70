"""Whether the automatic model holds where it is hardest: smooth ground, short drill holes, and many non-detects."""

from __future__ import annotations

from typing import Any
from unittest.mock import patch

import numpy as np
from environment import load_condsim
from scipy.spatial.distance import cdist

from scoring.fields import Case, holds

HOLE_RANGES = np.array([500.0, 500.0, 6.0])


def roughness(package: Any, case: Case) -> float:
    """The realizations' semivariance at one cell, over the truth's."""
    values = case.simulate(package, realizations=20, seed=1).values
    found, true = (
        sum(np.mean(np.diff(one.astype(float), axis=axis) ** 2) for axis in (-1, -2)) for one in (values, case.truth[1])
    )
    return float(found / true)


def spherical_draw(places: np.ndarray, nugget: float, generator: np.random.Generator) -> np.ndarray:
    """A Gaussian field with a range and a sill of 1, by dense algebra."""
    lags = np.minimum(cdist(places, places), 1)
    covariance = (1 - nugget) * (1 - 1.5 * lags + 0.5 * lags**3) + nugget * np.eye(len(places))
    return np.linalg.cholesky(covariance) @ generator.normal(size=len(places))


def short_holes(package: Any, layout: int) -> tuple[float, float]:
    """The longest fitted range in plan, and the usual distance between the holes.

    15 to 20 holes of 10 m are sampled each metre, over a square kilometre. In every other layout the values are
    graded with depth.
    """
    generator = np.random.default_rng(layout)
    collars = generator.uniform(0, 1000, (generator.integers(15, 21), 2))
    places = np.column_stack([np.repeat(collars, 10, axis=0), np.tile(-0.5 - np.arange(10), len(collars))])
    values = spherical_draw(places / HOLE_RANGES, 0.05, generator) + layout % 2 * places[:, 2] / 5
    model = package.fit_variogram(package.Samples(places, np.exp(values / 2)), dimensions=3).model
    spacing = np.median(np.sort(cdist(collars, collars), axis=1)[:, 1])
    return max(part.ranges[0] for part in model.structures), float(spacing)


def hidden_values(count: int, share: float, longer: int = 1, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Realizations of the logarithms of the lowest `share` of some lognormal samples, and their truth.

    The chains run `longer` times as long as they do in the product.
    """
    condsim, generator = load_condsim(), np.random.default_rng(seed)
    from condsim.core.latent import chains, posterior

    grid = condsim.Grid(0, 60, 1, 60, 60)
    nodes = generator.choice(grid.size, count, replace=False)
    places = grid.coordinates(nodes)
    values = np.exp(spherical_draw(places / 20, 0.1, generator))
    limit = np.quantile(values, share)
    samples = condsim.Samples(places, np.maximum(values, limit), censored=-1 * (values < limit))
    burn_in = patch.object(chains, "_BURN_IN", chains._BURN_IN * longer)
    with burn_in, patch.object(posterior, "_SWEEPS", posterior._SWEEPS * longer):
        drawn = condsim.simulate(samples, grid, "0.1 nugget + 0.9 spherical(20)", realizations=400, seed=1).values
    return np.log(drawn.reshape(400, -1)[:, nodes[values < limit]].clip(1e-30)), np.log(values[values < limit])


def convergence(count: int, share: float, longer: int = 10) -> tuple[float, float, float]:
    """Against chains that run `longer`: how far the hidden values' medians move, in their quartile ranges (root mean
    square), and the ratio of those ranges. Then the share of the true values in their 90% intervals.
    """
    (usual, truth), (long, _) = (hidden_values(count, share, times) for times in (1, longer))
    (low, middle, high), (long_low, long_middle, long_high) = (
        np.percentile(one, [25, 50, 75], axis=0) for one in (usual, long)
    )
    shift = np.sqrt(np.mean(((middle - long_middle) / (long_high - long_low)) ** 2))
    return float(shift), float(np.mean((high - low) / (long_high - long_low))), float(holds(usual, truth).mean())
