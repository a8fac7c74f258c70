"""One job of the race in one tool, in that tool's environment.

Usage: race_calls.py CALL JOB [FILE.npy]. It prints the best seconds, or saves to the file the realizations that follow
from the samples on cell centres. Every call takes normal scores, conditions, transforms back, uses all cores and keeps
the realizations in memory. Imports, and making the samples, the grid and the model, are not timed.
"""

from __future__ import annotations

import logging
import sys
import time
from functools import partial
from typing import Any, Callable

import numpy as np
from environment import load_condsim
from releases import load_release

from benchmarks.rivals.race_jobs import FOLD_RATIO, JOBS, NUGGET, RANGE, SILL, VERTICAL_RATIO, Job

REPEATS = 3
ENOUGH_SECONDS = 12  # after which a call is not repeated
# boitata's default is 16 neighbours. With fewer, or with the bands' default step, the variogram's error grows.
SGS_16, SGS_24, BANDS = "SGS, 16 neighbours", "SGS, 24 neighbours", "100 turning bands"
BAND_STEP = 0.25  # cells
RELEASES = ("0.2.0", "today")
FIXED = "today, with a fixed distribution"  # as boitata and the exact realizations have it
CONDSIM_CALLS = (*RELEASES, FIXED)

Run = Callable[[], np.ndarray]


def with_condsim(call: str, job: Job, places: np.ndarray, values: np.ndarray) -> Run:
    """At the defaults, which also infer the distribution, unless the call is `FIXED`."""
    package = load_release(call) if call == "0.2.0" else load_condsim()
    distribution = package.Distribution(fixed=call == FIXED)
    grid = package.Grid(0, job.side, 1, job.side, job.side)
    ranges = f"{RANGE}"
    method = package.GSGS()
    if job.levels > 1:
        grid = grid.with_levels(0, job.levels, 1)
        ranges = f"{RANGE}, {RANGE}, {RANGE * VERTICAL_RATIO}"
    if job.folded:
        ranges = f"{RANGE}, {RANGE * FOLD_RATIO}"
        method = package.GSGS(azimuth=job.azimuths())
    model = f"{NUGGET} nugget + {SILL} spherical({ranges})"
    simulate = partial(package.simulate, package.Samples(places, values), grid, model, method=method)
    return lambda: simulate(distribution=distribution, realizations=job.realizations, seed=1).values


def with_boitata(call: str, job: Job, places: np.ndarray, values: np.ndarray) -> Run:
    import boitata

    if job.levels == 1:  # its blocks have their centres at a height of 0.5 even on a plane, so the samples go there
        places = np.column_stack([places, np.full(len(places), 0.5)])
    counts = (job.side, job.side, job.levels)[: job.dimensions]
    blocks = boitata.BlockModel(origin=[0] * job.dimensions, size=[1] * job.dimensions, count=counts)
    ratios = (1.0, VERTICAL_RATIO if job.levels > 1 else 1.0)
    model = boitata.Variogram([("spherical", SILL, RANGE)], nugget=NUGGET, ratios=ratios)
    search = boitata.Search(radius=2 * RANGE, max_samples=24 if call == SGS_24 else 16)
    options: dict[str, Any] = {"n": job.realizations, "seed": 1, "keep": True}
    if job.folded:
        angles = np.zeros((job.side**2, 3))
        angles[:, 0] = job.azimuths().ravel()
        local_ratios = np.full((job.side**2, 2), [FOLD_RATIO, 1])
        options["anisotropy"] = boitata.LocalAnisotropy(blocks.coords, angles, local_ratios)

    def run() -> np.ndarray:
        if call == BANDS:
            simulator = boitata.TurningBands(model, bands=100, step=BAND_STEP, search=search)
        else:
            simulator = boitata.SGS(model, search)
        return simulator.fit(places, values).simulate(blocks, **options).realizations

    return run


def prepare(call: str, job: Job, places: np.ndarray, values: np.ndarray) -> Run:
    with_tool = with_condsim if call in CONDSIM_CALLS else with_boitata
    return with_tool(call, job, places, values)


def best_seconds(run: Run, job: Job) -> float:
    times: list[float] = []
    while len(times) < REPEATS and sum(times) < ENOUGH_SECONDS:
        started = time.perf_counter()
        realizations = run()
        times.append(time.perf_counter() - started)
        if realizations.size != job.realizations * job.levels * job.side**2 or not np.isfinite(realizations).all():
            raise SystemExit("The call did not fill every cell of every realization.")
        del realizations
    return min(times)


def main(call: str, name: str, path: str | None = None) -> None:
    logging.disable(logging.WARNING)
    job = JOBS[name]
    if path is None:
        print(best_seconds(prepare(call, job, *job.survey()), job))
        return
    realizations = prepare(call, job, *job.survey_on_centres())()
    realizations = realizations.reshape(job.realizations, job.side, job.side)
    is_north_up = call in CONDSIM_CALLS
    np.save(path, realizations[:, ::-1] if is_north_up else realizations)


if __name__ == "__main__":
    main(*sys.argv[1:])
