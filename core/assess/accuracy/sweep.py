"""Finding the cheapest settings that keep η, the relative error of the realizations' covariance, within a tolerance.

Computing η for every choice on a large job would take too long. So a *sweep* tries neighbourhoods, paths and ways to
treat the nugget on a small *window* of the job. The best of those trials are then checked, and the choice corrected,
on the job itself. The user's settings are kept if they meet the tolerance and no others save much time.

A *design* is the settings with nothing left automatic. An *engine* holds the main Gaussian field's grid, variogram,
design and *sites*, which are the places of its samples. A `Survey` holds η with its standard `error`.
A design is `direct` if the samples are neighbours, and `lattice` if the fast planner of the midpoint path serves it.
With `separate_nugget`, the nugget is added as noise afterwards, with the variance `outer_nugget`.
"""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...data.grid import Grid
from ...data.settings import Settings
from ...data.sites import Sites, no_sites, place_on_grid
from ...fields.gaussian import GaussianField
from ...fields.model_moments import SingleModel
from ...fields.moments import Engine, FieldMoments
from ...methods.request import Request
from ...methods.simulation import Simulation, no_inspection
from ...plan.design import Design, choose_design, plan_bytes
from ...plan.noise import Noise
from ...run.resources import Batching
from .miniature import coarse_window, coarsening_factors
from .survey import EXACT_NODES, Survey, measure_eta

# All numbers here are judgements. First, the numbers of neighbours to try on the midpoint path, and on the others.
_MIDPOINT_NEIGHBOURS = (10, 20, 32, 50, 100, 160, 250)
_OTHER_PATHS = {"multigrid": (10, 20, 50, 100), "random": (10, 20, 50, 100), "rowwise": (10, 20, 50)}

# The window.
_WINDOW_SIDE = {2: 65, 3: 17}  # cells, by dimensions; either gives fewer than `EXACT_NODES`
_RANGE_IN_CELLS = 16
_MOST_SITES = 300
_COVARIANCE_ROWS = 48  # from which each trial's η is estimated

# The recommendation.
_MOST_CHECKS = 4  # on the job itself, each of which prepares it anew
_LEAST_SAVING = 1 / 3  # of the cost; less is lost in fitting and writing files, and is not worth any accuracy
_CLEARLY_BETTER = 0.97  # times another trial's η

# Timing.
_TIMED_REALIZATIONS = 16
_GROUP_SIZES = (1, 3, 12, 27, 48, 108)
_TIMED_SIDE_ON_LATTICE, _TIMED_SIDE = 256, 64  # cells in 2D; the lattice planner is much the faster

# Rough nanoseconds, which only serve to rank designs. In each realization it takes so long to gather one value that
# a group reads, to multiply by one weight, and to add a node's nugget.
_GATHERING, _MULTIPLYING, _ADDING_NUGGET = 0.35, 0.03, 2.5
# Planning one group takes so long for each point of its kriging system, and for each entry of its matrix.
_PLANNING_PER_POINT, _PLANNING_PER_ENTRY = 300, 12


@dataclass(frozen=True)
class Trial:
    """A `design` that the sweep tried, and its `eta` on the window."""

    design: Design
    eta: float

    @property
    def cost(self) -> float:
        return _design_cost(self.design)


@dataclass(frozen=True)
class Recommendation:
    """Some `settings`, with their `eta` on the job itself and its standard error `eta_error`.

    `suffices` says whether that is within the tolerance. The job would take about so many `seconds`, and bytes of
    `memory`, files aside. `is_unchanged` is true if these are the user's own settings.
    """

    settings: Settings
    eta: float
    eta_error: float
    suffices: bool
    seconds: float
    memory: float
    is_unchanged: bool = False


def _design_cost(design: Design) -> float:
    """Return the rough nanoseconds for each node that it takes to plan a design and to draw 100 realizations."""
    system_size = design.neighbours + design.group_size
    gathering = _GATHERING * system_size / design.group_size
    adding_nugget = _ADDING_NUGGET if design.outer_nugget else 0.0
    drawing = 100 * (gathering + _MULTIPLYING * system_size + adding_nugget)
    if design.lattice:  # its groups share a few systems, so planning takes next to nothing
        return drawing
    return drawing + (_PLANNING_PER_POINT * system_size + _PLANNING_PER_ENTRY * system_size**2) / design.group_size


def _window(engine: Engine, probe: np.ndarray) -> tuple[Grid, Sites]:
    """Return the grid and the sites on which the sweep runs.

    A small grid is used whole. A large one gives way to a window around the point `probe` `(1, dimensions)`, in cells
    made larger until a range spans few of them. Of many sites, a selection with a fixed seed is used.
    """
    grid, sites = engine.grid, engine.sites
    if grid.size > EXACT_NODES:
        shape = np.array(grid.shape)
        counts = np.minimum(shape, _WINDOW_SIDE[grid.dimensions])
        factors = coarsening_factors(grid, engine.variogram, counts, _RANGE_IN_CELLS)
        span = counts * factors  # in the job's cells
        start = np.clip(grid.positions(probe)[0].round() - span / 2, 0, shape - span).astype(int)
        grid = coarse_window(grid, start, counts, factors)
    elif len(sites) <= _MOST_SITES:
        return grid, sites
    sites_inside = np.flatnonzero(grid.locate(sites.coordinates) >= 0)
    chosen = np.random.default_rng(0).permutation(sites_inside)[:_MOST_SITES]
    return grid, place_on_grid(
        sites.coordinates[chosen], grid, engine.design.settings.snap, sites.error_variances[chosen]
    )


def eta_of_other_settings(engine: Engine, probe: np.ndarray, seed: int, feedback: Feedback) -> list[Trial]:
    """Return η of the main field under other paths, numbers of neighbours and treatments of the nugget.

    All other settings stay as they are. The trials run on a window around the point `probe` `(1, dimensions)`.
    `seed` draws the random paths.
    """
    grid, sites = _window(engine, probe)
    model = SingleModel.of(grid, engine.variogram, sites, engine.design.settings, feedback)
    data = np.zeros((len(sites), 1))  # the covariance does not depend on the samples' values

    conditioning = "direct" if engine.design.direct else "two-step"
    settings = replace(engine.design.settings, conditioning=conditioning, separate_nugget=True)
    choices = [replace(settings, path="midpoint", neighbours=count) for count in _MIDPOINT_NEIGHBOURS]
    if engine.variogram.nugget:
        choices += [replace(choice, separate_nugget=False) for choice in choices]
    for path, counts in _OTHER_PATHS.items():
        choices += [replace(settings, path=path, neighbours=count) for count in counts]

    quiet = feedback.muted()
    trials = []
    for choice in choices:
        design = choose_design(engine.variogram, grid, len(engine.sites), choice)
        field = GaussianField.prepare(design, grid, sites, seed, quiet)
        eta = measure_eta(FieldMoments(field, model, data), _COVARIANCE_ROWS, quiet).eta
        trials.append(Trial(design, eta))
        feedback.progress(len(trials) / len(choices))
    return trials


def recommend(
    request: Request,
    design: Design,
    errors: Survey,
    trials: list[Trial],
    tolerance: float,
    rows: int | None,
    realizations: int,
    feedback: Feedback,
) -> Recommendation:
    """Return the settings to use: the user's own, or the cheapest within `tolerance`, or else the most accurate.

    The user's settings are those of `request`. They lead to `design`, and have the `errors` on the job. `trials` come
    from `eta_of_other_settings`. Other settings are checked from so many `rows` of the job's covariance, or from all if
    that is `None`. `realizations` only sets the estimates of time and memory.
    """
    separate_trials = [trial for trial in trials if trial.design.settings.separate_nugget]
    if not is_within_tolerance(errors, tolerance):
        # The nugget is simulated with the structures only for an accuracy that cannot be had otherwise.
        best_eta = min(trial.eta for trial in separate_trials)
        candidates = separate_trials
        if best_eta > tolerance:
            eta_to_beat = _CLEARLY_BETTER * best_eta
            candidates = [trial for trial in trials if trial.design.settings.separate_nugget or trial.eta < eta_to_beat]
        return _cheapest_settings(request, candidates, tolerance, rows, realizations, feedback)

    highest_cost = (1 - _LEAST_SAVING) * _design_cost(design)
    cheaper_trials = [trial for trial in separate_trials if trial.cost <= highest_cost]
    if cheaper_trials:
        recommendation = _cheapest_settings(request, cheaper_trials, tolerance, rows, realizations, feedback)
        if recommendation.suffices:
            return recommendation
    unchanged = _check_on_job(request, tolerance, rows, realizations, feedback.muted(), errors)
    return replace(unchanged, is_unchanged=True)


def _cheapest_settings(
    request: Request, trials: list[Trial], tolerance: float, rows: int | None, realizations: int, feedback: Feedback
) -> Recommendation:
    """Check a few `trials` on the job, and return the cheapest that meets `tolerance`, or else the most accurate.

    The search moves along the trials that no cheaper one matches, from the first that passed on the window. Each check
    shows how the job's η compares with the window's, and so which trial to check next. `rows` and `realizations` are
    as in `recommend`.
    """
    front = _pareto_front(trials)
    index = _first_within(front, tolerance)
    checks: dict[int, Recommendation] = {}
    while 0 <= index < len(front) and index not in checks and len(checks) < _MOST_CHECKS:
        tried = front[index].design.settings
        settings = replace(
            request.settings, path=tried.path, neighbours=tried.neighbours, separate_nugget=tried.separate_nugget
        )
        check = _check_on_job(replace(request, settings=settings), tolerance, rows, realizations, feedback.muted())
        checks[index] = check
        feedback.progress(len(checks) / _MOST_CHECKS)

        # The job's η is taken to keep its ratio to the window's.
        job_over_window = (check.eta + 2 * check.eta_error) / max(front[index].eta, 1e-9)
        promising_index = _first_within(front, tolerance, job_over_window)
        if check.suffices:
            index = min(promising_index, index)
        elif len(checks) == _MOST_CHECKS - 1:  # the last check goes to the most accurate trial
            index = len(front) - 1
        else:
            index = max(promising_index, index + 1)

    sufficient_indices = [index for index, check in checks.items() if check.suffices]
    if sufficient_indices:
        return checks[min(sufficient_indices)]
    return min(checks.values(), key=lambda check: check.eta)


def _pareto_front(trials: list[Trial]) -> list[Trial]:
    """Return the cheapest trial and then, by rising cost, each whose η is clearly below that of the last one taken."""
    front: list[Trial] = []
    for trial in sorted(trials, key=lambda trial: trial.cost):
        if not front or trial.eta < _CLEARLY_BETTER * front[-1].eta:
            front.append(trial)
    return front


def _first_within(trials: list[Trial], tolerance: float, factor: float = 1.0) -> int:
    """Return the index of the first trial whose η times `factor` is within the tolerance, or else of the last."""
    for index, trial in enumerate(trials):
        if factor * trial.eta <= tolerance:
            return index
    return len(trials) - 1


def is_within_tolerance(errors: Survey, tolerance: float) -> bool:
    """Return whether η plus two standard errors is within the tolerance, and so is any η of the cross covariance."""
    return max(errors.eta + 2 * errors.error, errors.eta_cross or 0) <= tolerance


def _check_on_job(
    request: Request,
    tolerance: float,
    rows: int | None,
    realizations: int,
    feedback: Feedback,
    errors: Survey | None = None,
) -> Recommendation:
    """Prepare the request, and return its settings with their η and the time and memory of so many `realizations`.

    η is computed from so many `rows` of the covariance (`None` for all), unless the `errors` are already known.
    """
    started = time.perf_counter()
    simulation = request.prepare(feedback)
    planning_seconds = time.perf_counter() - started
    if errors is None:
        errors = measure_eta(simulation.exact_moments(feedback), rows, feedback)

    box = request.grid.cropped()
    bytes_each = simulation.bytes_per_realization(request.grid)
    batching = Batching.of(realizations, bytes_each, request.settings.threads)
    batch_size = len(batching.batches[0])
    drawing_seconds = _seconds_per_realization(simulation, box, batch_size, feedback) * realizations / batching.threads
    batch_bytes = bytes_each * batch_size * (batching.threads + 1)  # a batch in each thread, and one being written
    return Recommendation(
        settings=request.settings,
        eta=errors.eta,
        eta_error=errors.error,
        suffices=is_within_tolerance(errors, tolerance),
        seconds=planning_seconds + drawing_seconds,
        memory=plan_bytes(simulation.designs[0], box, simulation.summary.samples_used) + batch_bytes,
    )


def _seconds_per_realization(simulation: Simulation, box: Grid, batch_size: int, feedback: Feedback) -> float:
    """Time the drawing of a few realizations on the simulation's grid `box`, no more than `batch_size` of them."""
    count = min(batch_size, _TIMED_REALIZATIONS)
    out = np.empty((len(simulation.layers), count, box.size), dtype=np.float32)
    started = time.perf_counter()
    simulation.sampler.draw(Noise(0, range(count)), out, feedback, no_inspection)
    return (time.perf_counter() - started) / count


def fastest_group_size(engine: Engine, realizations: int, feedback: Feedback) -> int:
    """Return the group size with which this computer would plan and draw so many `realizations` in the least time.

    Each size up to the job's number of neighbours is timed without samples on a corner of the job's grid, and the
    times are scaled up to the whole grid.
    """
    side_in_2d = _TIMED_SIDE_ON_LATTICE if engine.design.lattice else _TIMED_SIDE
    side = math.ceil(side_in_2d ** (2 / engine.grid.dimensions))  # a cube has about as many cells as that square
    grid = replace(
        engine.grid,
        rows=min(engine.grid.rows, side),
        columns=min(engine.grid.columns, side),
        levels=min(engine.grid.levels, side),
        mask=None,
    )
    growth = engine.grid.size / grid.size
    sites = no_sites(grid)
    settings = replace(engine.design.settings, path="midpoint")  # the outward path would need samples
    out = np.empty((_TIMED_REALIZATIONS, grid.size), np.float32)

    seconds_by_size = {}
    for size in _GROUP_SIZES:
        if size > engine.design.neighbours:
            break
        design = replace(engine.design, settings=settings, group_size=size, direct=False)
        started = time.perf_counter()
        field = GaussianField.prepare(design, grid, sites, 0, feedback.muted())
        planned = time.perf_counter()
        field.draw(Noise(0, range(len(out))), np.zeros((0, 1)), out, feedback)
        drawing_seconds = (time.perf_counter() - planned) * growth * realizations / len(out)
        planning_seconds = planned - started
        if not design.lattice:  # the lattice planner solves about as many systems on any grid
            planning_seconds *= growth
        seconds_by_size[size] = drawing_seconds + planning_seconds
    return min(seconds_by_size, key=lambda size: seconds_by_size[size])
