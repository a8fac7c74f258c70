"""The time and memory that choosing new samples takes, beside the fitted simulation of the same job.

Run it as `scripts/benchmark.sh sampling`.
"""

from __future__ import annotations

import logging
from pathlib import Path
from typing import Any

import numpy as np
from environment import load_condsim
from scoring.tables import header, row

from benchmarks.measuring import measure

SAMPLES, PICKS = 500, 50
SIDES = (500, 1582)  # the second has ten times the cells


def write_job(path: Path, side: int) -> Path:
    """Lognormal samples on a square of `side` cells."""
    condsim = load_condsim()
    grid = condsim.Grid(0, 500, 1, 500, 500)
    truth = condsim.simulate(None, grid, "0.1 nugget + 0.9 spherical(50)", realizations=1, seed=3).values.ravel()
    places = np.random.default_rng(1).uniform(0, 500, (SAMPLES, 2))
    np.savez(path, side=side, places=places, values=np.exp(truth[grid.locate(places)]))
    return path


def _read_job(path: Path) -> tuple[Any, Any]:
    logging.disable(logging.WARNING)
    condsim, job = load_condsim(), np.load(path)
    side = int(job["side"])
    return condsim.Samples(job["places"], job["values"]), condsim.Grid(0, 500, 500 / side, side, side)


def simulate(path: Path) -> None:
    load_condsim().simulate(*_read_job(path), realizations=100, seed=1)


def choose(path: Path) -> None:
    samples, grid = _read_job(path)
    load_condsim().next_samples(samples, grid, threshold=np.percentile(samples.values, 80), count=PICKS, seed=1)


def main(folder: Path) -> None:
    header(f"{PICKS} places, from {SAMPLES} samples", "seconds", "times the fitted simulation", "peak GB")
    for side in SIDES:
        path = write_job(folder / "sampling.npz", side)
        seconds, gigabytes, _ = measure(choose, path)
        row(f"{side} x {side}", seconds, seconds / measure(simulate, path)[0], gigabytes)
