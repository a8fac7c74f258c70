"""The time and memory of the largest jobs, each as one whole run of `qgis_process`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from environment import QgisProcess
from scoring.tables import header, row

from benchmarks.jobs import MODEL, condsim, on_nodes, save
from benchmarks.measuring import measure_algorithm


def on_square(side: int, samples: Any, path: Path) -> dict[str, object]:
    """The parameters for the `samples`, which are saved to `path`, on a square of `side` cells."""
    return {"INPUT": save(samples, path), "FIELD": "z", "EXTENT": f"0,{side},0,{side}", "CELL_SIZE": 1}


def main(folder: Path) -> None:
    qgis = QgisProcess.set_up(folder / "qgis")
    table, stack = folder / "samples.csv", folder / "stack.tif"
    header("job, through qgis_process", "seconds", "peak GB")

    job = on_square(1000, on_nodes(1000, 500), table)
    job.update(VARIOGRAM=MODEL, REALIZATIONS=500, OUTPUT=stack)
    job.update(OUTPUT_MEAN=folder / "mean.tif", OUTPUT_STD=folder / "std.tif")
    row("1000 x 1000, 500 realizations, with mean and deviation", *measure_algorithm(qgis, "gsgs", job))

    for side, count in ((65, 36), (1000, 500)):
        job = on_square(side, on_nodes(side, count), table)
        job.update(VARIOGRAM=MODEL, OUTPUT_REPORT=folder / "report.html")
        row(f"accuracy report, {side} x {side}", *measure_algorithm(qgis, "accuracy", job))

    places = np.random.default_rng(1).uniform(0, 10_000, (1000, 2))
    values = np.random.default_rng(2).lognormal(size=1000)
    job = on_square(10_000, condsim.Samples(places, values), table)
    job.update(VARIOGRAM="0.1 nugget + 0.9 spherical(500)", REALIZATIONS=2, OUTPUT=stack)
    row("10,000 x 10,000, 1,000 samples, 2 realizations", *measure_algorithm(qgis, "gsgs", job))
