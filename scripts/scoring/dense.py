"""Conditioning on more samples than one dense system takes, against kriging from all of them by dense algebra."""

from __future__ import annotations

from typing import Any

import numpy as np
from environment import SHARED_DATA, load_condsim
from scipy.linalg import cho_factor, cho_solve
from scipy.spatial.distance import cdist
from scipy.special import ndtri
from scipy.stats import rankdata

from scoring.tables import header, row

condsim = load_condsim()
_CHECKED_NODES, _COLUMNS = 3000, 32


def _covariance(model: Any, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Of spherical and exponential structures along the axes. Points at one place share the nugget."""
    total = float(model.nugget) * (cdist(first, second) == 0)
    for part in model.structures:
        ranges = np.resize(part.ranges, first.shape[1])
        lag = cdist(first / ranges, second / ranges)
        if part.kind == "spherical":
            np.minimum(lag, 1, out=lag)
        total += part.sill * (1 - lag * (1.5 - 0.5 * lag * lag) if part.kind == "spherical" else np.exp(-3 * lag))
    return total


def errors(samples: Any, grid: Any, text: str) -> tuple[float, float]:
    """The root mean square error of the expected value over the prior standard deviation, and η on some nodes."""
    from condsim.core.methods.request import Request

    settings, feedback = condsim.Settings(mean=0.0, snap=False), condsim.Feedback()
    simulation: Any = Request(samples, grid, text, condsim.GSGS(), condsim.Distribution("none"), settings).prepare(
        feedback
    )
    model, used = condsim.parse_variogram(text), simulation.sampler.model.variable.samples
    nodes = np.random.default_rng(0).permutation(grid.size)[:_CHECKED_NODES]
    places, columns = grid.coordinates(nodes), slice(_COLUMNS)
    factor = cho_factor(_covariance(model, used.coordinates, used.coordinates), overwrite_a=True)
    cross = _covariance(model, places, used.coordinates)
    mean = simulation.sampler.field.mean(used.values[:, None], feedback)[nodes, 0]
    wanted = _covariance(model, places, places[columns]) - cross @ cho_solve(factor, cross[columns].T)
    drawn = simulation.moments(feedback).simulated(nodes[columns], feedback)[0][nodes]
    misses = mean - cross @ cho_solve(factor, used.values)
    eta = np.linalg.norm(drawn - wanted) / np.linalg.norm(wanted)
    return float(np.sqrt(np.mean(misses**2) / model.sill)), float(eta)


def lines(count: int, text: str) -> tuple[Any, Any]:
    """A harvester's noisy passes, five cells apart, over a field with that variogram."""
    grid, generator = condsim.Grid(0, 100, 1, 100, 100), np.random.default_rng(count)
    fine = condsim.Grid(0, 100, 0.2, 500, 500)
    truth = condsim.simulate(None, fine, text, realizations=1, seed=count).values.ravel()
    across = generator.integers(20, size=count) * 5 + generator.uniform(2, 3, count)
    places = np.column_stack([generator.uniform(0, 100, count), across])
    return condsim.Samples(places, truth[fine.locate(places)] + generator.normal(0, 0.2, count)), grid


def part_of_babbitt(count: int) -> tuple[Any, Any]:
    """The normal scores of the copper assays nearest the deposit's middle."""
    assays = condsim.read_samples(SHARED_DATA / "babbitt" / "assays.csv", "cu", z="z")
    plan = assays.coordinates[:, :2]
    chosen = np.argsort(np.abs(plan - np.median(plan, axis=0)).max(axis=1), kind="stable")[:count]
    places = assays.coordinates[chosen]
    grid = condsim.Grid.around(places, 100).with_levels(places[:, 2].min(), places[:, 2].max(), 32)
    return condsim.Samples(places, ndtri(rankdata(assays.values[chosen]) / (count + 1))), grid


def many() -> None:
    header("samples", "variogram", "error of the mean, % of a standard deviation", "η")
    jobs = [
        (f"{count:,} on noisy lines", text, *lines(count, text))
        for count, text in ((6000, "0.2 nugget + 0.8 spherical(30)"), (10_000, "0.1 nugget + 0.9 exponential(40)"))
    ]
    if (SHARED_DATA / "babbitt").exists():
        text = "0.26 nugget + 0.44 spherical(360, 360, 87) + 0.14 spherical(14600, 14600, 3500)"
        jobs.append(("7,000 of Babbitt", text, *part_of_babbitt(7000)))
    for name, text, samples, grid in jobs:
        mean, eta = errors(samples, grid, text)
        row(name, f"`{text}`", 100 * mean, eta)
