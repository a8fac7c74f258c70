"""The time that desurveying and compositing take, beside that of reading the tables, and beside boitata's.

Run it as `scripts/benchmark.sh drillholes`. CONDSIM_BENCHMARK_ROWS sets another number of intervals than a million.
"""

from __future__ import annotations

import csv
import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np

ROWS = int(os.environ.get("CONDSIM_BENCHMARK_ROWS", 1_000_000))
INTERVALS_IN_A_HOLE, SURVEY_SPACING, COMPOSITE_LENGTH, REPEATS = 200, 30, 2.0, 3
KINDS, FIELDS = ("collars", "surveys", "intervals"), ["Cu", "Au"]


def write_tables(folder: Path) -> None:
    """Inclined holes that wander, with assays of 0.5 to 2 m. A tenth of the intervals have no gold assay."""
    generator = np.random.default_rng(1)
    collars, surveys = ["HOLE_ID,X,Y,Z"], ["HOLE_ID,DEPTH,AZIMUTH,DIP"]
    intervals = ["HOLE_ID,FROM,TO," + ",".join(FIELDS)]
    for number in range(ROWS // INTERVALS_IN_A_HOLE):
        hole = f"DH{number}"
        collars.append(f"{hole},{500_000 + 50 * (number % 70)},{7_000_000 + 50 * (number // 70)},300")
        ends = np.append(0, np.cumsum(generator.choice([0.5, 1, 1, 1, 1.5, 2], INTERVALS_IN_A_HOLE)))
        for depth in np.arange(0, ends[-1], SURVEY_SPACING):
            surveys.append(f"{hole},{depth},{generator.normal(90, 3):.1f},{generator.normal(60, 2):.1f}")
        copper, gold = generator.lognormal(-1, 1, (2, INTERVALS_IN_A_HOLE))
        gold[generator.random(INTERVALS_IN_A_HOLE) < 0.1] = np.nan
        for cells in zip(ends, ends[1:], copper, gold):
            intervals.append("{},{},{},{:.3f},{:.3f}".format(hole, *cells).removesuffix("nan"))
    for kind, lines in zip(KINDS, (collars, surveys, intervals)):
        (folder / f"{kind}.csv").write_text("\n".join(lines), encoding="utf-8")


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    """The median seconds, and the result."""
    seconds = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        result = job()
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds), result


def with_csv_module(folder: Path) -> float:
    def read() -> None:
        for kind in KINDS:
            with open(folder / f"{kind}.csv", encoding="utf-8", newline="") as file:
                list(csv.reader(file))

    return timed(read)[0]


def with_condsim(folder: Path) -> list[float]:
    """The seconds to read and to composite, the number of composites, their gold, and their mean height."""
    from environment import load_condsim

    feedback = load_condsim().Feedback().muted()
    from condsim.core.data.holes.choices import HoleChoices
    from condsim.core.data.holes.prepare import place_composites, read_holes
    from condsim.core.data.holes.reading.units import MappedCollars
    from condsim.core.data.tables.formats.files import read_tables

    choices = HoleChoices(composite_length=COMPOSITE_LENGTH)

    def read() -> Any:
        tables = {kind: read_tables(folder / f"{kind}.csv", kind, feedback) for kind in KINDS}
        return read_holes(tables, lambda places: MappedCollars(places.coordinates, 1.0), choices, feedback)

    reading, holes = timed(read)
    compositing, result = timed(lambda: place_composites(holes, choices, feedback))
    heights = result.coordinates[:, 2]
    return [reading, compositing, len(heights), result.fields["Au"].metal_of_composites, heights.mean()]


def with_boitata(folder: Path) -> list[float]:
    """As `with_condsim`. It runs in an environment of its own."""
    import boitata

    def composite() -> Any:
        return boitata.Drillholes(*tables).composite(COMPOSITE_LENGTH, FIELDS, residual="merge")

    reading, tables = timed(lambda: [boitata.read_csv(str(folder / f"{kind}.csv")) for kind in KINDS])
    compositing, result = timed(composite)
    gold = np.nansum(np.asarray(result["Au"]) * np.asarray(result["Au_length"]))
    return [reading, compositing, len(result), float(gold), float(result.coords[:, 2].mean())]


def main(folder: Path) -> None:
    from scoring.tables import header, row

    write_tables(folder)
    figures = {"condsim, whose reading includes all checks": with_condsim(folder)}
    if python := os.environ.get("CONDSIM_BOITATA_PYTHON"):
        answer = subprocess.run([python, "-I", __file__, str(folder)], check=True, stdout=subprocess.PIPE)
        figures["boitata"] = json.loads(answer.stdout)
    header(f"{ROWS:,} intervals", "seconds to read", "to desurvey and composite", "composites", "gold", "mean z")
    row("the csv module, into lists", with_csv_module(folder), "", "", "", "")
    for name, (reading, compositing, count, gold, height) in figures.items():
        row(name, reading, compositing, f"{count:,}", f"{gold:,.3f}", f"{height:.4f}")


if __name__ == "__main__":  # in boitata's environment
    print(json.dumps(with_boitata(Path(sys.argv[1]))))
