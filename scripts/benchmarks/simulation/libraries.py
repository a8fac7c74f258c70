"""How the speed depends on NumPy's build and on the threads that BLAS starts with, without threadpoolctl.

CONDSIM_PYTHONS lists interpreters to compare, such as two that differ only in how their NumPy was built.
"""

from __future__ import annotations

import logging
import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Callable

from environment import MEUSE, ROOT
from scoring.tables import header, row

from benchmarks.jobs import condsim, reference
from benchmarks.measuring import medians

_CHILD = """
import sys
sys.modules["threadpoolctl"] = None
from benchmarks.simulation.libraries import print_seconds
print_seconds(sys.argv[1])
"""


def meuse(folder: Path) -> Callable[[], object]:
    """Zinc at the defaults, with the files that the dialog asks for."""
    zinc = condsim.read_samples(MEUSE / "samples.csv", "zinc")
    outputs = condsim.Outputs(*(folder / f"{name}.tif" for name in "abc"), report=folder / "report.html")
    return partial(condsim.simulate, condsim.Samples(zinc.coordinates, zinc.values), seed=1, outputs=outputs)


def print_seconds(folder: str) -> None:
    logging.disable()
    print(*medians({"reference": reference(), "meuse": meuse(Path(folder))}).values())


def main(folder: Path) -> None:
    header("Python, and the threads that BLAS starts with", "reference job, seconds", "Meuse with its report")
    for python in os.environ.get("CONDSIM_PYTHONS", sys.executable).split(os.pathsep):
        for threads in ("1", "4"):
            environment = {**os.environ, "OPENBLAS_NUM_THREADS": threads}
            command = [python, "-c", _CHILD, str(folder)]
            done = subprocess.run(command, cwd=ROOT / "scripts", env=environment, capture_output=True, check=True)
            row(f"{Path(python).parents[1].name}, {threads}", *map(float, done.stdout.split()))
