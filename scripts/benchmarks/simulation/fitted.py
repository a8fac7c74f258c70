"""The run that most users make: the reference job at the defaults, which fit the variogram. Beside release 0.2.0."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
from releases import load_release
from scoring.tables import header, row

from benchmarks.jobs import MODEL, condsim, field, on_nodes, values_at
from benchmarks.measuring import medians

SIDE, SAMPLES = 500, 500
PERCENT = 30  # of the samples that are zeros or non-detects


def sample_sets() -> dict[str, dict[str, np.ndarray]]:
    """The arguments of `Samples`, for one lognormal field that is reported in three ways."""
    places = on_nodes(SIDE, SAMPLES).coordinates
    values = np.exp(values_at(places, field(SIDE, MODEL, 3)))
    limit = np.percentile(values, PERCENT)
    return {
        "lognormal": {"coordinates": places, "values": values},
        f"{PERCENT}% zeros": {"coordinates": places, "values": np.maximum(values - limit, 0)},
        f"{PERCENT}% non-detects": {
            "coordinates": places,
            "values": np.maximum(values, limit),
            "censored": np.where(values < limit, -1, 0),
        },
    }


def fitted_job(package: Any, samples: dict[str, np.ndarray]) -> Callable[[], object]:
    grid = package.Grid(0, SIDE, 1, SIDE, SIDE)
    return partial(package.simulate, package.Samples(**samples), grid, realizations=100, seed=1)


def main(folder: Path) -> None:
    packages = {"0.2.0": load_release("0.2.0"), "today": condsim}
    sets = sample_sets()
    jobs = {
        f"{name}, {release}": fitted_job(package, samples)
        for name, samples in sets.items()
        for release, package in packages.items()
    }
    seconds = medians(jobs)
    header("the reference job, fitted", "seconds in 0.2.0", "seconds", "times as fast", "times the lognormal's")
    for name in sets:
        before = seconds[f"{name}, 0.2.0"]
        today = seconds[f"{name}, today"]
        row(name, before, today, before / today, today / seconds["lognormal, today"])
