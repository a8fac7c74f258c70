"""Five jobs in boitata, in release 0.2.0 and today, each in its own process; and their accuracy on the plane.

CONDSIM_BOITATA_PYTHON names boitata's Python; benchmark.sh sets it.
CONDSIM_BOITATA_FOLDS_SECONDS gives boitata that long for the folds, which it otherwise skips.
CONDSIM_BENCHMARK_JOBS names some of the jobs, or `accuracy`, with spaces between them.
CONDSIM_BENCHMARK_SHRINK divides the sides of the grids, by up to 5, for a quick trial.
"""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from environment import ROOT
from scoring.tables import header, row

from benchmarks.rivals import race_accuracy as accuracy
from benchmarks.rivals.race_calls import BANDS, CONDSIM_CALLS, RELEASES, SGS_16, SGS_24
from benchmarks.rivals.race_jobs import JOBS

# Turning bands share no work between realizations, and take no varying anisotropy. So they can win only on `single`.
BOITATA_CALLS = {
    "plane": (SGS_16, SGS_24),
    "single": (SGS_16, SGS_24, BANDS),
    "holes": (SGS_16, SGS_24),
    "folds": (SGS_16,),
    "survey": (SGS_16, SGS_24),
}


def run_call(call: str, *arguments: str, limit: float | None = None) -> bytes:
    """What race_calls.py prints."""
    python = sys.executable if call in CONDSIM_CALLS else os.environ["CONDSIM_BOITATA_PYTHON"]
    command = [python, "-m", "benchmarks.rivals.race_calls", call, *arguments]
    return subprocess.run(command, cwd=ROOT / "scripts", stdout=subprocess.PIPE, check=True, timeout=limit).stdout


def time_boitata(name: str) -> tuple[dict[str, float], str]:
    """The seconds of each call, and the reason if there are none."""
    limit = None
    if JOBS[name].folded:
        limit = float(os.environ.get("CONDSIM_BOITATA_FOLDS_SECONDS", 0))
        if not limit:
            return {}, "skipped, as it takes many minutes; CONDSIM_BOITATA_FOLDS_SECONDS runs it"
    try:
        return {call: float(run_call(call, name, limit=limit)) for call in BOITATA_CALLS[name]}, ""
    except subprocess.TimeoutExpired:
        return {}, f"not done in {limit:g} s"


def print_times(names: list[str]) -> None:
    header(
        "job",
        "boitata's fastest, seconds",
        "0.2.0",
        "today",
        "boitata / 0.2.0",
        "boitata / today",
        "0.2.0 / today",
        "boitata's calls",
    )
    for name in names:
        calls, reason = time_boitata(name)
        before, today = (float(run_call(release, name)) for release in RELEASES)
        if not calls:
            row(name, "", before, today, "", "", before / today, reason)
            continue
        fastest = min(calls.values())
        listed = "; ".join(f"{call}: {seconds:.3g}" for call, seconds in calls.items())
        row(name, fastest, before, today, fastest / before, fastest / today, before / today, listed)


def print_accuracy(folder: Path) -> None:
    """The samples pull every conditional variogram off the model. Exact realizations show how far, and the floor."""
    job = JOBS["plane"]
    model = accuracy.model_variogram()
    exact = accuracy.mean_variogram(accuracy.exact_realizations(job, seed=1))

    def errors(variogram: np.ndarray) -> tuple[float, float]:
        return accuracy.percent_error(variogram, model), accuracy.percent_error(variogram, exact)

    header(
        "the plane, with its samples on cell centres",
        "variogram error against the model, %",
        "against exact realizations, %",
        "largest relative miss of a sample",
    )
    other_exact = accuracy.mean_variogram(accuracy.exact_realizations(job, seed=2))
    row("the floor: as many other exact realizations", *errors(other_exact), "")
    path = folder / "realizations.npy"
    for call in (*BOITATA_CALLS["plane"], *CONDSIM_CALLS):
        run_call(call, "plane", str(path))
        realizations = np.load(path)
        tool = "condsim" if call in CONDSIM_CALLS else "boitata"
        row(f"{tool}, {call}", *errors(accuracy.mean_variogram(realizations)), accuracy.worst_miss(realizations, job))


def main(folder: Path) -> None:
    if "CONDSIM_BOITATA_PYTHON" not in os.environ:
        raise SystemExit("Run this as `scripts/benchmark.sh race`, which installs boitata.")
    known = [*JOBS, "accuracy"]
    names = os.environ.get("CONDSIM_BENCHMARK_JOBS", "").split() or known
    if not set(names) <= set(known):
        raise SystemExit(f"CONDSIM_BENCHMARK_JOBS may name only: {' '.join(known)}.")
    if timed := [name for name in names if name in JOBS]:
        print_times(timed)
    if "accuracy" in names:
        print_accuracy(folder)
