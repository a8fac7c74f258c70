"""The time and memory that reading a large table of samples takes."""

from __future__ import annotations

import time
import tracemalloc
from functools import partial
from pathlib import Path
from typing import Callable

import numpy as np
from scoring.tables import header, row

from benchmarks.jobs import condsim


def write_table(path: Path, count: int, generator: np.random.Generator) -> None:
    places = generator.uniform(5e5, 6e5, (count, 2))
    values = generator.lognormal(3, 1, count)
    with open(path, "w", encoding="utf-8") as file:
        file.write("id,x,y,zinc,remark\n")
        for number, ((x, y), value) in enumerate(zip(places, values)):
            zinc = "<8" if value < 8 else round(value, 2)
            file.write(f"{number},{x:.2f},{y:.2f},{zinc},topsoil\n")


def peak_megabytes(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return round(peak / 1e6)


def main(folder: Path) -> None:
    generator = np.random.default_rng(0)
    path = folder / "table.csv"
    read = partial(condsim.read_samples, path, "zinc")
    header("CSV with a fifth non-detects", "seconds", "peak MB")
    for count in (250_000, 2_500_000):
        write_table(path, count, generator)
        started = time.perf_counter()
        read()
        seconds = time.perf_counter() - started
        row(f"{path.stat().st_size / 1e6:.0f} MB", seconds, peak_megabytes(read))
