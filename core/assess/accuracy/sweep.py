"""The cheapest settings whose η is within a tolerance, unless the given ones are and cost little more.

Neighbourhoods, paths and nugget handling are compared on a small stand-in for the job. The choice is
then checked, and corrected, on the job itself.
"""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...data.grid import Grid
from ...data.lattices import cell_lengths
from ...data.settings import Settings
from ...data.sites import Sites, place
from ...fields.gaussian import GaussianField
from ...fields.model_moments import SingleModel
from ...fields.moments import Engine, FieldMoments
from ...methods.request import Request
from ...methods.simulation import Simulation, uninspected
from ...plan.design import Design, choose_design, plan_bytes
from ...plan.noise import Noise
from ...run.resources import Batching
from ...variogram.covariance import Covariance
from .survey import EXACT_NODES, Survey, survey

_LADDER = (10, 20, 32, 50, 100, 160, 250)
_OTHER_PATHS = {"multigrid": (10, 20, 50, 100), "random": (10, 20, 50, 100), "rowwise": (10, 20, 50)}
_ROWS = 48
_RANGE_IN_CELLS = 16
_MOST_SITES = 300
_MOST_CHECKS = 4
_GROUP_SIZES = (1, 3, 12, 27, 48, 108)
_LEAST_SAVING = 1 / 3  # of the cost; less is lost in fitting and writing files, and is not worth any accuracy
_CLEARLY_BETTER = 0.97  # times another's η


@dataclass(frozen=True)
class Trial:
    design: Design
    eta: float

    @property
    def cost(self) -> float:
        return design_cost(self.design)


def design_cost(design: Design) -> float:
    """Rough nanoseconds for each node of 100 realizations: gathering, multiplying and planning."""
    size, length = design.group_size, design.neighbours + design.group_size
    drawing = 100 * (0.35 * length / size + 0.03 * length + 2.5 * bool(design.outer_nugget))
    return drawing + (0 if design.lattice else (300 * length + 12 * length**2) / size)


@dataclass(frozen=True)
class Recommendation:
    """Settings with their η on the job itself, and what the job would take. If none `suffices`, the most accurate.

    They are `kept` if they are the given ones.
    """

    settings: Settings
    eta: float
    eta_error: float
    suffices: bool
    seconds: float
    memory: float
    kept: bool = False


def stand_in(engine: Engine, probe: np.ndarray) -> tuple[Grid, Sites]:
    """The job if it is small; else a window around the point `probe`, coarsened until the range spans 16 cells."""
    grid, sites = engine.grid, engine.sites
    if grid.size > EXACT_NODES:
        shape = np.array(grid.shape)
        counts = np.minimum(shape, 65 if grid.dimensions == 2 else 17)
        ranges = [1 / cell_lengths(grid, m) for m in Covariance.of(engine.variogram, grid.dimensions).metrics]
        factors = (
            np.clip(np.max(ranges, axis=0, initial=1) / _RANGE_IN_CELLS, 1, shape / counts)
            if ranges
            else np.ones(len(shape))
        )
        first = np.clip(grid.positions(probe)[0].round() - counts * factors / 2, 0, shape - counts * factors).astype(
            int
        )
        corner, steps = grid.corner + grid.offsets(first), np.abs(grid.offsets(factors))
        grid = Grid(corner[0], corner[1], steps[0], int(counts[-1]), int(counts[-2]), cell_height=steps[1])
        if len(shape) == 3:
            grid = replace(grid, top=corner[2], z_step=steps[2], levels=int(counts[0]))
    elif len(sites) <= _MOST_SITES:
        return grid, sites
    inside = np.random.default_rng(0).permutation(np.flatnonzero(grid.locate(sites.coordinates) >= 0))[:_MOST_SITES]
    return grid, place(sites.coordinates[inside], grid, engine.design.settings.snap, sites.error_variances[inside])


def sweep(engine: Engine, probe: np.ndarray, seed: int, feedback: Feedback) -> list[Trial]:
    """η of the main field under its settings with another path, neighbourhood or nugget handling."""
    (grid, sites), settings = stand_in(engine, probe), engine.design.settings
    model, data = SingleModel.of(grid, engine.variogram, sites, settings, feedback), np.zeros((len(sites), 1))
    settings = replace(settings, conditioning="direct" if engine.design.direct else "two-step", separate_nugget=True)
    choices = [replace(settings, path="midpoint", neighbours=count) for count in _LADDER]
    if engine.variogram.nugget:
        choices += [replace(choice, separate_nugget=False) for choice in choices]
    choices += [
        replace(settings, path=path, neighbours=count) for path, counts in _OTHER_PATHS.items() for count in counts
    ]
    trials, quiet = [], feedback.muted()
    for choice in choices:
        design = choose_design(engine.variogram, grid, len(engine.sites), choice)
        field = GaussianField.prepare(design, grid, sites, seed, quiet)
        trials.append(Trial(design, survey(FieldMoments(field, model, data), _ROWS, quiet).eta))
        feedback.progress(len(trials) / len(choices))
    return trials


def recommend(
    request: Request,
    design: Design,
    given: Survey,
    trials: list[Trial],
    tolerance: float,
    rows: int | None,
    realizations: int,
    feedback: Feedback,
) -> Recommendation:
    """The settings to use, where those of `request` lead to `design` and have the errors `given`."""
    # The nugget goes inside the plan only for an accuracy that cannot be had otherwise, never for speed.
    best = min(trial.eta for trial in trials if trial.design.settings.separate_nugget)
    trials = [
        trial
        for trial in trials
        if trial.design.settings.separate_nugget or (best > tolerance and trial.eta < _CLEARLY_BETTER * best)
    ]
    if not within(given, tolerance):
        return _cheapest(request, trials, tolerance, rows, realizations, feedback)
    affordable = (1 - _LEAST_SAVING) * design_cost(design)
    cheaper = [trial for trial in trials if trial.design.settings.separate_nugget and trial.cost <= affordable]
    if cheaper and (found := _cheapest(request, cheaper, tolerance, rows, realizations, feedback)).suffices:
        return found
    return replace(_check(request, tolerance, rows, realizations, feedback.muted(), given), kept=True)


def _cheapest(
    request: Request, trials: list[Trial], tolerance: float, rows: int | None, realizations: int, feedback: Feedback
) -> Recommendation:
    """Walk along the trials that no cheaper one beats, from the first that passed on the stand-in."""
    front: list[Trial] = []
    for trial in sorted(trials, key=lambda trial: trial.cost):
        if not front or trial.eta < _CLEARLY_BETTER * front[-1].eta:
            front.append(trial)
    index = next((index for index, trial in enumerate(front) if trial.eta <= tolerance), len(front) - 1)
    checked: dict[int, Recommendation] = {}
    while 0 <= index < len(front) and index not in checked and len(checked) < _MOST_CHECKS:
        chosen = front[index].design.settings
        settings = replace(
            request.settings, path=chosen.path, neighbours=chosen.neighbours, separate_nugget=chosen.separate_nugget
        )
        found = checked[index] = _check(
            replace(request, settings=settings), tolerance, rows, realizations, feedback.muted()
        )
        feedback.progress(len(checked) / _MOST_CHECKS)
        # The job's η is taken to keep its ratio to the stand-in's.
        ratio = (found.eta + 2 * found.eta_error) / max(front[index].eta, 1e-9)
        hoped = next((at for at, trial in enumerate(front) if ratio * trial.eta <= tolerance), len(front) - 1)
        if found.suffices:
            index = min(hoped, index)
        elif len(checked) == _MOST_CHECKS - 1:
            index = len(front) - 1
        else:
            index = max(hoped, index + 1)
    passed = [at for at, found in checked.items() if found.suffices]
    return checked[min(passed)] if passed else min(checked.values(), key=lambda found: found.eta)


def within(found: Survey, tolerance: float) -> bool:
    """Whether η is within the tolerance, and any cross η too, with two standard errors to spare."""
    return max(found.eta + 2 * found.error, found.eta_cross or 0) <= tolerance


def _check(
    request: Request,
    tolerance: float,
    rows: int | None,
    realizations: int,
    feedback: Feedback,
    known: Survey | None = None,
) -> Recommendation:
    """What the job takes, and its errors unless they are `known`."""
    started = time.perf_counter()
    simulation = request.prepare(feedback)
    planning = time.perf_counter() - started
    found, box = known or survey(simulation.exact_moments(feedback), rows, feedback), request.grid.cropped()
    bytes_each = simulation.bytes_per_realization(request.grid)
    batching = Batching.of(realizations, bytes_each, request.settings.threads)
    seconds = (
        planning + _seconds_each(simulation, box, len(batching.batches[0]), feedback) * realizations / batching.threads
    )
    memory = plan_bytes(simulation.designs[0], box, simulation.summary.samples_used) + bytes_each * len(
        batching.batches[0]
    ) * (batching.threads + 1)
    return Recommendation(request.settings, found.eta, found.error, within(found, tolerance), seconds, memory)


def _seconds_each(simulation: Simulation, box: Grid, batch: int, feedback: Feedback) -> float:
    out = np.empty((len(simulation.layers), min(batch, 16), box.size), dtype=np.float32)
    started = time.perf_counter()
    simulation.sampler.draw(Noise(0, range(out.shape[1])), out, feedback, uninspected)
    return (time.perf_counter() - started) / out.shape[1]


def fastest_group_size(engine: Engine, realizations: int, feedback: Feedback) -> int:
    """The group size that takes least time here with the job's neighbourhood, measured on a part of its grid."""
    side = (256 if engine.design.lattice else 64) ** (2 / engine.grid.dimensions)
    rows, columns, levels = (
        min(count, math.ceil(side)) for count in (engine.grid.rows, engine.grid.columns, engine.grid.levels)
    )
    grid = replace(engine.grid, rows=rows, columns=columns, levels=levels, mask=None)
    sites, out, seconds = place(engine.sites.coordinates[:0], grid, False), np.empty((16, grid.size), np.float32), {}
    settings = replace(engine.design.settings, path="midpoint")  # the outward path would need samples
    for size in (size for size in _GROUP_SIZES if size <= engine.design.neighbours):
        design, started = replace(engine.design, settings=settings, group_size=size, direct=False), time.perf_counter()
        field = GaussianField.prepare(design, grid, sites, 0, feedback.muted())
        planned = time.perf_counter()
        field.draw(Noise(0, range(len(out))), np.zeros((0, 1)), out, feedback)
        growth = engine.grid.size / grid.size
        drawing = (time.perf_counter() - planned) * growth * realizations / len(out)
        seconds[size] = drawing + (planned - started) * (1 if design.lattice else growth)
    return min(seconds, key=lambda size: seconds[size])
