"""Timing a job: in this process, in a new one, or through `qgis_process`."""

from __future__ import annotations

import logging
import os
import re
import statistics
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Callable

import numpy as np
from environment import QgisProcess, load_condsim

Job = Callable[[Path], object]


def medians(jobs: dict[str, Callable[[], object]], repeats: int = 5) -> dict[str, float]:
    """The jobs take turns, so that a busy spell slows them all alike."""
    seconds: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(repeats):
        for name, job in jobs.items():
            started = time.perf_counter()
            job()
            seconds[name].append(time.perf_counter() - started)
    return {name: statistics.median(times) for name, times in seconds.items()}


def _timed(job: Job, path: Path) -> tuple[float, float, object]:
    logging.disable(logging.WARNING)
    load_condsim().prepare_samples  # noqa: B018 (the imports are not timed)
    started = time.perf_counter()
    answer = job(path)
    seconds = time.perf_counter() - started
    # `getrusage` would count the parent's memory too.
    kilobytes = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text(encoding="utf-8"))[0]
    return seconds, int(kilobytes) * 1024 / 1e9, answer


def measure(job: Job, path: Path, repeats: int = 3) -> tuple[float, float, object]:
    """The median seconds, the peak gigabytes and the answer of the `job`, run each time in a new process."""
    runs = []
    for _ in range(repeats):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            runs.append(pool.submit(_timed, job, path).result())
    seconds, gigabytes, answers = zip(*runs)
    return statistics.median(seconds), max(gigabytes), answers[0]


def measure_algorithm(qgis: QgisProcess, algorithm: str, parameters: dict[str, object]) -> tuple[float, float]:
    """The seconds and the peak gigabytes of a whole run; NaN if it fails."""
    command = qgis.command(algorithm, {"SEED": 1, **parameters})
    started = time.perf_counter()
    process = subprocess.Popen(command, env=qgis.environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        return np.nan, np.nan
    return time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e9
