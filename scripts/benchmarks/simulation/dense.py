"""Many samples, fitted, with 20 realizations, each job as one whole run of `qgis_process`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from environment import SHARED_DATA, QgisProcess
from scoring.tables import header, row

from benchmarks.jobs import condsim, field, on_nodes, values_at
from benchmarks.measuring import measure_algorithm
from benchmarks.simulation.scale import on_square

SIDE, REALIZATIONS = 1000, 20
COUNTS = (50_000, 200_000, 1_000_000)


def harvest(truth: np.ndarray, count: int) -> Any:
    """A yield monitor's noisy readings, along passes that lie 5 cells apart."""
    generator = np.random.default_rng(4)
    across = generator.integers(SIDE // 5, size=count) * 5 + generator.uniform(2, 3, count)
    places = np.column_stack([generator.uniform(0, SIDE, count), across])
    return condsim.Samples(places, values_at(places, truth) + generator.normal(0, 0.05, count))


def check_babbitt(assays: Path, path: Path) -> None:
    """Print how the stack at `path` honours the samples and their distribution."""
    from condsim.core.data.sites import place_on_grid
    from condsim.core.model.variable import Variable
    from condsim.core.raster.stack import Stack

    table = np.genfromtxt(assays, delimiter=",", names=True)
    samples = condsim.Samples(np.column_stack([table[axis] for axis in "xyz"]), table["cu"])
    stack = Stack.open(path)
    grid = stack.grid
    variable = Variable.of(samples, grid, condsim.Distribution(), None, condsim.Feedback())
    whole = slice(0, grid.rows), slice(0, grid.columns)
    levels = [stack.read(level, whole) for level in range(grid.levels)]
    values = np.stack(levels, axis=1).reshape(stack.realizations, -1)

    sites = place_on_grid(variable.samples.coordinates, grid, snap=True)
    data = variable.samples.values
    held = np.all(values[:, sites.nodes[sites.exact]] == data[sites.exact].astype(np.float32), axis=0)
    print(
        f"\nBabbitt: {grid.size:,} cells; {held.sum():,} of the {len(held):,} with samples hold their nearest in "
        "every realization."
    )
    order = np.argsort(data)
    header("copper, %", "mean", "P10", "P50", "P90", "P99")
    shares = np.array([10, 50, 90, 99])
    row(
        "samples, declustered",
        float(np.average(data, weights=variable.weights)),
        *np.interp(shares / 100, np.cumsum(variable.weights[order]) / len(data), data[order]),
    )
    row("realizations", float(values.mean()), *np.percentile(values[:, ::7], shares))


def main(folder: Path) -> None:
    qgis = QgisProcess.set_up(folder / "qgis")
    compiled = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "compiled")}  # as users have it
    qgis = replace(qgis, environment={**qgis.environment, **compiled})
    stack = folder / "stack.tif"

    def simulate(name: str, job: dict[str, object]) -> float:
        seconds, gigabytes = measure_algorithm(qgis, "gsgs", {**job, "REALIZATIONS": REALIZATIONS, "OUTPUT": stack})
        row(name, seconds, gigabytes)
        return seconds

    header("job, through qgis_process", "seconds", "peak GB")
    truth = np.exp(field(SIDE, "0.1 nugget + 0.9 spherical(120)", 3) / 2)
    warm_up = on_square(50, on_nodes(50, 100), folder / "samples.csv")  # compiles the modules
    measure_algorithm(qgis, "gsgs", {**warm_up, "OUTPUT": stack})
    times = {}
    for count in COUNTS:
        job = on_square(SIDE, harvest(truth, count), folder / "samples.csv")
        times[count] = simulate(f"{SIDE} x {SIDE}, {count:,} samples", job)

    assays = SHARED_DATA / "babbitt" / "assays.csv"
    if assays.exists():
        simulate("Babbitt copper", {"INPUT": assays, "FIELD": "cu", "Z_FIELD": "z", "CELL_SIZE": 100, "Z_STEP": 32})
        check_babbitt(assays, stack)
    fewer, most = COUNTS[-2:]
    print(f"\n{most:,} samples take {times[most] / times[fewer]:.2f} times as long as {fewer:,}.")
