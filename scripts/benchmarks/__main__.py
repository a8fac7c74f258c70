"""The figures of docs/benchmarks.md. Run benchmark.sh on an idle machine, with the names of some parts or with none.

A part is a module with a function `main(folder)`, which prints its tables and may fill the folder.
"""

from __future__ import annotations

import importlib
import logging
import subprocess
import sys
import tempfile
from pathlib import Path

from environment import ROOT

GROUPS = {
    "rivals": ("race", "peers"),
    "simulation": ("fitted", "methods", "scale", "dense", "libraries"),
    "inputs": ("tables", "laboratory", "drillholes"),
    "results": ("zones", "propagation", "blockmodel", "digging", "sampling"),
}
MODULES = {part: f"benchmarks.{group}.{part}" for group, parts in GROUPS.items() for part in parts}


def run_here(part: str) -> None:
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as folder:
        importlib.import_module(MODULES[part]).main(Path(folder))


def main(parts: list[str]) -> None:
    """Each part gets a process of its own, since QGIS cannot be unloaded and a peak of memory cannot be reset."""
    for part in parts:
        if part not in MODULES:
            raise SystemExit(f"There is no part '{part}'. The parts are: {', '.join(MODULES)}.")
    if len(parts) == 1:
        run_here(parts[0])
        return
    for part in parts:
        subprocess.run([sys.executable, "-m", "benchmarks", part], cwd=ROOT / "scripts", check=True)


if __name__ == "__main__":
    main(sys.argv[1:] or list(MODULES))
