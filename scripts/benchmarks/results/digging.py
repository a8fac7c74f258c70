"""The time and memory of `dig_limits` beside `summarize`, each in a new process, on stacks of 100 realizations.

Run it as `scripts/benchmark.sh digging`.
"""

from __future__ import annotations

import logging
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from environment import load_condsim
from scoring.tables import header, row

from benchmarks.measuring import measure

MODEL = "0.1 nugget + 0.9 spherical(50)"
LIMIT = 0.84  # a fifth of the ground lies above it


def write_stack(path: Path, grid: Any, count: int) -> None:
    """From `count` samples of a field that follows the model."""
    condsim = load_condsim()
    truth = condsim.simulate(None, grid, MODEL, realizations=1, seed=2).values.ravel()
    nodes = np.random.default_rng(1).choice(grid.size, count, replace=False)
    samples = condsim.Samples(grid.coordinates(nodes), truth[nodes])
    options = {"distribution": condsim.Distribution("none"), "seed": 1, "outputs": condsim.Outputs(path)}
    condsim.simulate(samples, grid, MODEL, **options)


def summarize(stack: Path) -> tuple[float, float]:
    """With the files that its dialog asks for. Returns the processor's seconds, and no gap."""
    condsim, started = load_condsim(), time.process_time()
    condsim.summarize(stack, condsim.Outputs(mean=stack.with_name("mean.tif"), std=stack.with_name("std.tif")))
    return time.process_time() - started, 0.0


def dig(stack: Path, **aim: float) -> tuple[float, float]:
    """With its curve and report. Returns the processor's seconds, and the longest wait for a chance to cancel."""
    condsim, started, asked = load_condsim(), time.process_time(), [time.perf_counter()]

    def is_cancelled() -> bool:
        asked.append(time.perf_counter())
        return False

    feedback = condsim.Feedback(is_cancelled=is_cancelled)
    condsim.dig_limits(stack, LIMIT, **aim, report=stack.with_suffix(".html"), feedback=feedback)
    return time.process_time() - started, float(np.diff(asked).max())


def main(folder: Path) -> None:
    logging.disable(logging.WARNING)
    grid_of, stack = load_condsim().Grid, folder / "stack.tif"
    sites = {
        "500 x 500, 500 samples": (grid_of(0, 500, 1, 500, 500), 500, 5),
        "1582 x 1582, 5,000 samples": (grid_of(0, 1582, 1, 1582, 1582), 5000, 1),
        "1582 x 1582, 500 samples": (grid_of(0, 1582, 1, 1582, 1582), 500, 1),
        "316 x 316 x 25, 2,000 samples": (grid_of(0, 316, 1, 316, 316).with_depths(0, 50, 2), 2000, 1),
    }
    jobs: dict[str, Any] = {
        "summarize": summarize,
        "dig_limits": dig,
        "with a promise": partial(dig, confidence=90, most_left=10),
    }
    header("cells", "job", "seconds", "times summarize", "processor's seconds", "peak GB", "longest wait to cancel")
    for site, (grid, count, repeats) in sites.items():
        write_stack(stack, grid, count)
        figures: dict[str, Any] = {}
        for name, job in jobs.items():
            seconds, gigabytes, (processor, wait) = figures[name] = measure(job, stack, repeats)
            row(site, name, seconds, seconds / figures["summarize"][0], processor, gigabytes, wait or "")
    stack.unlink()
