"""The figures of docs/benchmarks.md. Run benchmark.sh alone, with any of the parts that `main` lists.

Peers are optional: krigekit and geone in the Python named by CONDSIM_PEERS_PYTHON, and gstat under Rscript.
"""

from __future__ import annotations

import logging
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
from environment import MEUSE, ROOT, SHARED_DATA, QgisProcess, load_condsim
from releases import load_release
from scoring.tables import header, row

condsim = load_condsim()
MODEL = "0.1 nugget + 0.9 spherical(50)"
REPEATS = 5


def square(side: int) -> Any:
    return condsim.Grid(0, side, 1, side, side)


def field(side: int, model: str, seed: int) -> np.ndarray:
    return condsim.simulate(None, square(side), model, realizations=1, seed=seed).values[0]


def on_nodes(side: int, count: int, seed: int = 1, name: str = "z") -> Any:
    nodes = np.random.default_rng(1).choice(side * side, count, replace=False)
    return condsim.Samples(square(side).coordinates(nodes), np.random.default_rng(seed).normal(size=count), name=name)


def save(samples: Any, path: Path) -> Path:
    np.savetxt(path, np.column_stack([samples.coordinates, samples.values]), "%.6f", ",", header="x,y,z", comments="")
    return path


def reference(side: int = 500, **changes: Any) -> Callable[[], object]:
    """The reference job, with some arguments changed."""
    job = {
        "samples": on_nodes(side, 500),
        "grid": square(side),
        "variogram": MODEL,
        "distribution": condsim.Distribution("none"),
    }
    return partial(condsim.simulate, **{**job, "seed": 1, **changes})


def meuse(package: Any, folder: Path) -> Callable[[], object]:
    """Zinc at the defaults, with the files that the dialog asks for."""
    found = condsim.read_samples(MEUSE / "samples.csv", "zinc")
    outputs = package.Outputs(*(folder / f"{name}.tif" for name in "abc"), report=folder / "report.html")
    return partial(package.simulate, package.Samples(found.coordinates, found.values), seed=1, outputs=outputs)


def medians(jobs: dict[str, Callable[[], object]], repeats: int = REPEATS) -> dict[str, float]:
    """The jobs take turns, so that a busy spell slows them all alike."""
    seconds: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(repeats):
        for name, job in jobs.items():
            started = time.perf_counter()
            job()
            seconds[name].append(time.perf_counter() - started)
    return {name: statistics.median(found) for name, found in seconds.items()}


def peers(folder: Path) -> None:
    samples, python = (
        save(on_nodes(500, 500), folder / "reference.csv"),
        os.environ.get("CONDSIM_PEERS_PYTHON", sys.executable),
    )
    commands = {
        name: [python, str(Path(__file__).with_name("peers.py")), name]
        for name in ("krigekit", "krigekit-given-noise", "geone")
    }
    theirs = {}
    for name, command in {**commands, "gstat": ["Rscript", str(Path(__file__).with_name("peers.R"))]}.items():
        try:  # in the scratch folder: krigekit leaves a large file in its working directory
            theirs[name] = float(
                subprocess.run([*command, str(samples)], cwd=folder, capture_output=True, check=True).stdout.split()[-1]
            )
        except (OSError, subprocess.CalledProcessError):
            print(f"{name} did not run; scripts/benchmark.sh installs it.")
    whole = {
        "INPUT": samples,
        "FIELD": "z",
        "VARIOGRAM": MODEL,
        "TRANSFORM": 1,
        "EXTENT": "0,500,0,500",
        "CELL_SIZE": 1,
    }
    moved = condsim.Samples(
        on_nodes(500, 500).coordinates + np.random.default_rng(2).uniform(-0.5, 0.5, (500, 2)),
        np.exp(on_nodes(500, 500).values),
    )
    ours = medians(
        {
            "gsgs": reference(),
            "gsgs, samples off the nodes and normal scores": reference(
                samples=moved, distribution=None, settings=condsim.Settings(snap=False)
            ),
            "sgs": reference(method=condsim.SGS()),
            "sgs, random path, 32 neighbours": reference(
                method=condsim.SGS(), settings=condsim.Settings(path="random", neighbours=32)
            ),
            "gsgs, the whole qgis_process run": partial(
                QgisProcess.set_up(folder / "peers").run, "gsgs", {**whole, "OUTPUT": folder / "stack.tif"}
            ),
        }
    )
    plain = min((seconds for name, seconds in theirs.items() if "given" not in name), default=np.nan)
    header("job", "seconds", "times as fast as the fastest plain call", "times as fast as the fastest call")
    for name, seconds in theirs.items():
        row(name, seconds, "", "")
    for name, seconds in ours.items():
        row(name, seconds, plain / seconds, min(theirs.values(), default=np.nan) / seconds)


def methods(folder: Path) -> None:
    smooth, (rows, columns) = field(500, "1 gaussian(80)", 2), np.mgrid[:500, :500] - 249.5

    def joint(count: int) -> Callable[[], object]:
        sills = np.full((count, count), 0.5) + 0.4 * np.eye(count)
        model = condsim.Coregionalization(0.1 * np.eye(count), (sills,), condsim.parse_variogram(MODEL).structures)
        return reference(
            variogram=model,
            method=condsim.Cosimulation(extra=[on_nodes(500, 500, k, f"z{k}") for k in range(2, count + 1)]),
        )

    local = condsim.PField(mean=field(1000, "1 gaussian(80)", 2), std=np.ones((1000, 1000)))
    small = {
        "gsgs": reference(),
        "multi-collocated cosimulation": reference(method=condsim.Cosimulation([smooth], correlation=0.7)),
        "2 variables by full cokriging": joint(2),
        "3 variables by full cokriging": joint(3),
        "varying anisotropy": reference(
            method=condsim.GSGS(azimuth=np.degrees(np.arctan2(rows, columns)), ratio=np.full((500, 500), 0.3))
        ),
        "3 rock types": reference(method=condsim.GSGS(domains=condsim.Domains(np.digitize(smooth, [-0.4, 0.4])))),
    }
    large = {
        "gsgs, 1000 x 1000": reference(1000),
        "corrected p-field, 1000 x 1000, from kriging": reference(1000, method=condsim.PField()),
        "corrected p-field, 1000 x 1000, from rasters": reference(1000, method=local),
    }
    growth = {
        f"gsgs, {side} x {side}, mean alone": reference(side, outputs=condsim.Outputs(mean=folder / "mean.tif"))
        for side in (500, 1582)
    }
    places = on_nodes(500, 500).coordinates
    amounts = field(500, "1 matern(100)", 4).ravel()[square(500).locate(places)]
    kinds = np.digitize(amounts, [-0.4, 0.6])
    kinds = np.where(kinds < 2, kinds + 3 * (smooth.ravel()[square(500).locate(places)] > 0), kinds)
    fitted = {
        "gsgs, fitted": reference(samples=condsim.Samples(places, amounts), variogram=None, distribution=None),
        "5 classes, fitted": reference(
            samples=condsim.Samples.of_classes(places, kinds), variogram=None, distribution=None
        ),
    }
    small["5 classes"] = reference(
        samples=condsim.Samples.of_classes(places, kinds), variogram="1 matern(100)", distribution=None
    )
    header("job", "seconds", "times the first of its group")
    for jobs in (small, fitted, large, growth):
        found = medians(jobs)
        for name, seconds in found.items():
            row(name, seconds, seconds / next(iter(found.values())))


def measured(qgis: QgisProcess, algorithm: str, parameters: dict[str, object]) -> tuple[float, float]:
    """The seconds and the peak gigabytes of a whole run; NaN if it fails."""
    started, command = time.perf_counter(), qgis.command(algorithm, {"SEED": 1, **parameters})
    process = subprocess.Popen(command, env=qgis.environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    return (np.nan, np.nan) if status else (time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e9)


def scale(folder: Path) -> None:
    qgis, stack = QgisProcess.set_up(folder / "scale"), folder / "stack.tif"

    def measure(name: str, algorithm: str, **parameters: object) -> None:
        row(name, *measured(qgis, algorithm, parameters))

    def job(side: int, samples: Any, **more: object) -> dict[str, Any]:
        return {
            "INPUT": save(samples, folder / "samples.csv"),
            "FIELD": "z",
            "EXTENT": f"0,{side},0,{side}",
            "CELL_SIZE": 1,
            **more,
        }

    header("job, through qgis_process", "seconds", "peak GB")
    statistics = {"OUTPUT_MEAN": folder / "mean.tif", "OUTPUT_STD": folder / "std.tif"}
    measure(
        "1000 x 1000, 500 realizations, with mean and deviation",
        "gsgs",
        **job(1000, on_nodes(1000, 500), VARIOGRAM=MODEL, REALIZATIONS=500, OUTPUT=stack, **statistics),
    )
    for side, count in ((65, 36), (1000, 500)):
        measure(
            f"accuracy report, {side} x {side}",
            "accuracy",
            **job(side, on_nodes(side, count), VARIOGRAM=MODEL, OUTPUT_REPORT=folder / "report.html"),
        )
    huge = condsim.Samples(
        np.random.default_rng(1).uniform(0, 10_000, (1000, 2)), np.random.default_rng(2).lognormal(size=1000)
    )
    measure(
        "10,000 x 10,000, 1,000 samples, 2 realizations",
        "gsgs",
        **job(10_000, huge, VARIOGRAM="0.1 nugget + 0.9 spherical(500)", REALIZATIONS=2, OUTPUT=stack),
    )


def check_babbitt(assays: Path, path: Path) -> None:
    from condsim.core.data.sites import place
    from condsim.core.model.variable import Variable
    from condsim.core.raster.stack import Stack

    table, stack = np.genfromtxt(assays, delimiter=",", names=True), Stack.open(path)
    samples = condsim.Samples(np.column_stack([table[axis] for axis in "xyz"]), table["cu"])
    variable, grid = Variable.of(samples, stack.grid, condsim.Distribution(), None, condsim.Feedback()), stack.grid
    whole = slice(0, grid.rows), slice(0, grid.columns)
    values = np.stack([stack.read(level, whole) for level in range(grid.levels)], axis=1).reshape(
        stack.realizations, -1
    )
    sites, data = place(variable.samples.coordinates, grid, snap=True), variable.samples.values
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


def parcels(side: int, across: int) -> dict[str, np.ndarray]:
    """Two layouts of `across` x `across` rings over a square, each `(parcels, vertices, 2)`."""
    generator, spacing = np.random.default_rng(5), side / across
    lattice = np.moveaxis(np.indices((across + 1, across + 1)), 0, -1)
    corners = spacing * (lattice + generator.uniform(-0.3, 0.3, lattice.shape))
    tiles = np.stack([corners[:-1, :-1], corners[1:, :-1], corners[1:, 1:], corners[:-1, 1:]], axis=2)
    angles = np.arange(40) * 2 * np.pi / 40
    circle = 0.7 * spacing * np.column_stack([np.cos(angles), np.sin(angles)])
    return {
        "a tiling of irregular quadrilaterals": tiles.reshape(-1, 4, 2),
        "overlapping round buffers of 40 vertices": generator.uniform(0, side, (across**2, 1, 2)) + circle,
    }


def zones(folder: Path) -> None:
    stack, old = folder / "zones.tif", load_release("0.1.0")
    reference(1000, outputs=condsim.Outputs(stack))()
    header("10,000 parcels on 1000 x 1000 cells, 100 realizations", "seconds in 0.1.0", "seconds", "times 0.1.0's")
    for name, rings in parcels(1000, 100).items():
        jobs: dict[str, Callable[[], object]] = {
            label: partial(package.zonal_risk, stack, [package.Zone("", [[ring]]) for ring in rings], 0.5)
            for label, package in (("0.1.0", old), ("today", condsim))
        }
        before, today = medians(jobs).values()
        row(name, before, today, today / before)


def inference(folder: Path) -> None:
    truth = np.exp(field(500, MODEL, 3))
    kinds = {"lognormal": truth, "30% zeros": np.maximum(truth - np.quantile(truth, 0.3), 0)}
    header("500 x 500 cells, 100 realizations, fitted", "seconds with FIXED_DISTRIBUTION", "by default", "ratio")
    for name, values in kinds.items():
        for count in (200, 20_000):
            places = on_nodes(500, count).coordinates
            samples = condsim.Samples(places, values.ravel()[square(500).locate(places)])
            jobs = {
                str(fixed): reference(samples=samples, variogram=None, distribution=condsim.Distribution(fixed=fixed))
                for fixed in (True, False)
            }
            known, inferred = medians(jobs).values()
            row(f"{count:,} samples, {name}", known, inferred, inferred / known)


def tables(folder: Path) -> None:
    def peak(job: Callable[[], object]) -> float:
        tracemalloc.start()
        job()
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found / 1e6

    header("CSV with a fifth non-detects", "seconds", "peak MB")
    generator, path = np.random.default_rng(0), folder / "table.csv"
    for megabytes in (10, 100):
        count = megabytes * 25_000
        places, values = generator.uniform(5e5, 6e5, (count, 2)), generator.lognormal(3, 1, count)
        with open(path, "w") as file:
            file.write("id,x,y,zinc,remark\n")
            for number, ((x, y), value) in enumerate(zip(places, values)):
                file.write(f"{number},{x:.2f},{y:.2f},{'<8' if value < 8 else round(value, 2)},topsoil\n")
        job, started = partial(condsim.read_samples, path, "zinc"), time.perf_counter()
        job()
        row(f"{path.stat().st_size / 1e6:.0f} MB", time.perf_counter() - started, round(peak(job)))


def libraries(folder: Path) -> None:
    """CONDSIM_PYTHONS lists interpreters to compare, such as two that differ only in how their NumPy was built."""
    script = (
        "import sys; sys.modules['threadpoolctl'] = None; from benchmarks.timings import *; logging.disable(); "
        "print(*medians({'reference': reference(), 'meuse': meuse(condsim, Path(sys.argv[1]))}).values())"
    )
    header("Python, and the threads that BLAS starts with", "reference job, seconds", "Meuse with its report")
    for python in os.environ.get("CONDSIM_PYTHONS", sys.executable).split(os.pathsep):
        for threads in ("1", "4"):
            environment = {**os.environ, "OPENBLAS_NUM_THREADS": threads}
            command = [python, "-c", script, str(folder)]
            done = subprocess.run(command, cwd=ROOT / "scripts", env=environment, capture_output=True, check=True)
            row(f"{Path(python).parents[1].name}, {threads}", *map(float, done.stdout.split()))


def releases(folder: Path) -> None:
    """The reference job, and the dialog's default run through `qgis_process`, beside 0.1.0."""
    old = load_release("0.1.0")
    header("job", "seconds in 0.1.0", "seconds", "times as fast")
    for name in ("GSGS", "SGS"):
        found, jobs = on_nodes(500, 500), dict[str, Callable[[], object]]()
        for one in (old, condsim):
            job = one.Samples(found.coordinates, found.values), one.Grid(0, 500, 1, 500, 500), MODEL
            options = {"method": getattr(one, name)(), "distribution": one.Distribution("none"), "seed": 1}
            jobs[one.__name__] = partial(one.simulate, *job, **options)
        before, today = medians(jobs, 11).values()
        row(f"the reference job, {name.lower()}", before, today, before / today)
    files = {f"OUTPUT{name}": folder / f"a{name}.tif" for name in ("", "_MEAN", "_STD")}
    zinc = {"INPUT": MEUSE / "samples.csv", "FIELD": "zinc", "SEED": 1, **files, "OUTPUT_REPORT": folder / "a.html"}
    programs = both_releases(folder)
    jobs = {name: partial(qgis.run, "gsgs", zinc) for name, qgis in programs.items()}
    start = [programs["today"].program, "help", "condsim:gsgs"]
    jobs["start"] = partial(subprocess.run, start, env=programs["today"].environment, capture_output=True, check=True)
    before, today, starting = medians(jobs).values()
    row(
        "Meuse with its report, less QGIS's start",
        before - starting,
        today - starting,
        (before - starting) / (today - starting),
    )


def both_releases(folder: Path) -> dict[str, QgisProcess]:
    plugins = folder / "old"
    if not plugins.exists():
        plugins.mkdir()
        (plugins / "condsim").symlink_to(Path(str(load_release("0.1.0").__file__)).parent)
    found = {}
    for name, own in (("0.1.0", plugins), ("today", None)):
        qgis = QgisProcess.set_up(Path(tempfile.mkdtemp(dir=folder)), own)
        compiled = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "compiled")}  # as users have it
        found[name] = replace(qgis, environment={**qgis.environment, **compiled})
    return found


def dense(folder: Path) -> None:
    """Many samples, fitted, with 20 realizations."""
    programs, stack, assays = both_releases(folder), folder / "stack.tif", SHARED_DATA / "babbitt" / "assays.csv"
    truth = np.exp(field(1000, "0.1 nugget + 0.9 spherical(120)", 3) / 2)

    def compare(name: str, job: dict[str, object], with_old: bool = True) -> None:
        job = {**job, "REALIZATIONS": 20, "OUTPUT": stack}
        before = measured(programs["0.1.0"], "gsgs", job)[0] if with_old else np.nan
        seconds, memory = measured(programs["today"], "gsgs", job)
        row(name, before, seconds, before / seconds, memory)

    header("job, through qgis_process", "seconds in 0.1.0", "seconds", "times as fast", "peak GB")
    for count in (50_000, 200_000, 1_000_000):  # a harvester's passes, 5 cells apart
        generator = np.random.default_rng(4)
        across = generator.integers(200, size=count) * 5 + generator.uniform(2, 3, count)
        places = np.column_stack([generator.uniform(0, 1000, count), across])
        monitor = condsim.Samples(places, truth.ravel()[square(1000).locate(places)] + generator.normal(0, 0.05, count))
        job = {"INPUT": save(monitor, folder / "samples.csv"), "FIELD": "z", "EXTENT": "0,1000,0,1000", "CELL_SIZE": 1}
        compare(f"1000 x 1000, {count:,} samples", job, count == 200_000)
    if assays.exists():
        compare("Babbitt copper", {"INPUT": assays, "FIELD": "cu", "Z_FIELD": "z", "CELL_SIZE": 100, "Z_STEP": 32})
        check_babbitt(assays, stack)


def propagation(folder: Path) -> None:
    """In a process of its own, since QGIS cannot be unloaded."""
    sys.stdout.flush()
    subprocess.run([sys.executable, "-m", "benchmarks.propagation_cost", str(folder)], cwd=ROOT / "scripts", check=True)


def laboratory(folder: Path) -> None:
    """In processes of their own, so that each has its own peak of memory."""
    sys.stdout.flush()
    subprocess.run([sys.executable, "-m", "benchmarks.laboratory", str(folder)], cwd=ROOT / "scripts", check=True)


def drillholes(folder: Path) -> None:
    sys.stdout.flush()
    subprocess.run([sys.executable, "-m", "benchmarks.drillholes", str(folder)], cwd=ROOT / "scripts", check=True)


def blockmodel(folder: Path) -> None:
    """In processes of their own, so that each has its own peak of memory."""
    sys.stdout.flush()
    subprocess.run([sys.executable, "-m", "benchmarks.blockmodel", str(folder)], cwd=ROOT / "scripts", check=True)


def digging(folder: Path) -> None:
    sys.stdout.flush()
    subprocess.run([sys.executable, "-m", "benchmarks.digging", str(folder)], cwd=ROOT / "scripts", check=True)


def sampling(folder: Path) -> None:
    sys.stdout.flush()
    subprocess.run([sys.executable, "-m", "benchmarks.sampling", str(folder)], cwd=ROOT / "scripts", check=True)


def main() -> None:
    logging.disable(logging.WARNING)
    timed = peers, methods, scale, zones, inference, tables, laboratory, libraries, releases, dense, propagation
    parts = {part.__name__: part for part in (*timed, drillholes, blockmodel, digging, sampling)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            parts[name](Path(scratch))


if __name__ == "__main__":
    main()
