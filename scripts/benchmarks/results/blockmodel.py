"""The time and memory that exporting a block model takes, in each format, on a stack as large as Babbitt's.

Run it as `scripts/benchmark.sh blockmodel`. CONDSIM_BENCHMARK_BLOCKS sets another number of blocks than two million.
"""

from __future__ import annotations

import math
import os
from pathlib import Path

import numpy as np
from environment import load_condsim
from scoring.tables import header, row

from benchmarks.measuring import measure

BLOCKS = int(os.environ.get("CONDSIM_BENCHMARK_BLOCKS", 2_000_000))
LEVELS, REALIZATIONS = 50, 100
FORMATS = (".csv", ".gpkg", ".vtk", ".vtu", ".ply")


def write_stack(path: Path) -> None:
    """Every block has data, which is the slowest case. The time does not depend on the values, so they are noise."""
    condsim = load_condsim()
    from condsim.core.raster.stack import stack_bands
    from condsim.core.run.files import RasterFiles

    side, generator = round(math.sqrt(BLOCKS / LEVELS)), np.random.default_rng(1)
    grid = condsim.Grid(570_000, 5_280_000, 25, side, side, "EPSG:26915").with_levels(0, 10 * LEVELS, 10)
    with RasterFiles(grid, {"CONDSIM_VERSION": condsim.__version__}) as files:
        writer = files.open(path, stack_bands(grid, REALIZATIONS), {"CONTENT": "realizations"})
        for number in range(REALIZATIONS):
            writer.write(number * LEVELS, generator.random(grid.shape, dtype=np.float32), condsim.Feedback())
        writer.finish()


def export(output: Path) -> int:
    return load_condsim().block_model(output.with_suffix(".tif"), output, threshold=0.5)


def main(folder: Path) -> None:
    stack = folder / "blocks.tif"
    write_stack(stack)
    header(f"block model of {REALIZATIONS} realizations", "blocks", "seconds", "peak GB", "file GB")
    for output in map(stack.with_suffix, FORMATS):
        seconds, gigabytes, blocks = measure(export, output, 1)
        row(output.suffix, f"{blocks:,}", seconds, gigabytes, output.stat().st_size / 1e9)
        output.unlink()
    stack.unlink()
