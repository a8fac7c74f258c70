"""The cost of propagating an algorithm, against running it on files that are already split."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from environment import start_qgis
from osgeo import gdal
from qgis.analysis import QgsNativeAlgorithms
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback
from scoring.tables import header, row

from benchmarks.jobs import condsim
from benchmarks.measuring import medians

_COUNT = 40


def run(name: str, jobs: list[dict[str, Any]]) -> None:
    for job in jobs:
        algorithm = QgsApplication.processingRegistry().algorithmById(name)
        algorithm.run(job, QgsProcessingContext(), QgsProcessingFeedback(False), {}, False)


def compare(folder: Path, side: int) -> None:
    stack, singles = str(folder / "stack.tif"), [str(folder / f"{band}.tif") for band in range(_COUNT)]
    grid = condsim.Grid(500_000, 5_000_000, 10, side, side, "EPSG:32632")
    condsim.simulate(None, grid, "400 matern(500)", realizations=_COUNT, seed=1, outputs=condsim.Outputs(stack))
    for band, path in enumerate(singles, 1):
        gdal.Translate(path, stack, bandList=[band])
    maps = {f"OUTPUT{name}": str(folder / f"all{name}.tif") for name in ("", "_MEAN", "_STD")}
    jobs = {
        "native:slope": ([{"INPUT": path, "OUTPUT": f"{path}.slope.tif"} for path in singles], maps),
        "native:rastersurfacevolume": (
            [{"INPUT": path} for path in singles],
            {"OUTPUT_TABLE": str(folder / "all.csv")},
        ),
    }
    for name, (own, files) in jobs.items():
        ours = partial(run, "condsim:propagate", [{"INPUT": stack, "ALGORITHM": name, **files}])
        alone, propagated = medians({"alone": partial(run, name, own), "propagated": ours}, 3).values()
        row(f"`{name}`, {side} x {side}", alone, propagated, propagated / alone)


def main(folder: Path) -> None:
    with start_qgis():
        native = QgsNativeAlgorithms()
        QgsApplication.processingRegistry().addProvider(native)
        header(f"algorithm, on {_COUNT} realizations", "its own runs, seconds", "propagated", "ratio")
        for side in (500, 1000):
            compare(folder, side)
