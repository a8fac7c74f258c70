"""The reference job beside krigekit, geone and gstat.

The first two run in the Python that CONDSIM_PEERS_PYTHON names, and gstat under Rscript.
"""

from __future__ import annotations

import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
from environment import QgisProcess
from scoring.tables import header, row

from benchmarks.jobs import MODEL, condsim, on_nodes, reference, save
from benchmarks.measuring import medians


def time_peers(samples: Path) -> dict[str, float]:
    python = os.environ.get("CONDSIM_PEERS_PYTHON", sys.executable)
    script = Path(__file__).with_name("peer_calls.py")
    commands = {name: [python, str(script), name] for name in ("krigekit", "krigekit-given-noise", "geone")}
    commands["gstat"] = ["Rscript", str(script.with_suffix(".R"))]
    seconds = {}
    for name, command in commands.items():
        try:  # in the scratch folder: krigekit leaves a large file in its working directory
            done = subprocess.run([*command, str(samples)], cwd=samples.parent, capture_output=True, check=True)
            seconds[name] = float(done.stdout.split()[-1])
        except (OSError, subprocess.CalledProcessError):
            print(f"{name} did not run; scripts/benchmark.sh installs it.")
    return seconds


def time_condsim(samples: Path) -> dict[str, float]:
    qgis = QgisProcess.set_up(samples.parent / "qgis")
    parameters = {
        "INPUT": samples,
        "FIELD": "z",
        "VARIOGRAM": MODEL,
        "TRANSFORM": 1,
        "EXTENT": "0,500,0,500",
        "CELL_SIZE": 1,
        "OUTPUT": samples.with_name("stack.tif"),
    }
    centred = on_nodes(500, 500)
    shifts = np.random.default_rng(2).uniform(-0.5, 0.5, (500, 2))
    moved = condsim.Samples(centred.coordinates + shifts, np.exp(centred.values))
    unsnapped = condsim.Settings(snap=False)
    random_path = condsim.Settings(path="random", neighbours=32)
    jobs = {
        "gsgs": reference(),
        "gsgs, samples off the nodes and normal scores": reference(
            samples=moved, distribution=None, settings=unsnapped
        ),
        "sgs": reference(method=condsim.SGS()),
        "sgs, random path, 32 neighbours": reference(method=condsim.SGS(), settings=random_path),
        "gsgs, the whole qgis_process run": partial(qgis.run, "gsgs", parameters),
    }
    return medians(jobs)


def main(folder: Path) -> None:
    samples = save(on_nodes(500, 500), folder / "reference.csv")
    theirs = time_peers(samples)
    ours = time_condsim(samples)
    plain = min((seconds for name, seconds in theirs.items() if "given" not in name), default=np.nan)
    header("job", "seconds", "times as fast as the fastest plain call", "times as fast as the fastest call")
    for name, seconds in theirs.items():
        row(name, seconds, "", "")
    for name, seconds in ours.items():
        row(name, seconds, plain / seconds, min(theirs.values(), default=np.nan) / seconds)
