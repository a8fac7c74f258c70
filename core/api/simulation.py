"""The function that runs a simulation."""

from __future__ import annotations

import threading
from contextlib import nullcontext
from dataclasses import dataclass, field

import numpy as np

from ..assess.accuracy.screening import warn_of_poor_settings
from ..assess.classes.reproduction import reproduce_classes
from ..assess.reproduction import reproduce
from ..base.blas_threads import libraries
from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.libraries import trouble_with
from ..data.grid import Grid
from ..data.samples import Samples
from ..data.settings import Settings, require_count
from ..methods.base import Method
from ..methods.categories.method import Categories
from ..methods.request import Request
from ..methods.sequential.method import GSGS
from ..model.variograms import Stated
from ..plan.noise import choose_seed
from ..raster.statistics import ClassCounts, RunningStatistics, SampledTotals
from ..run.cluster import connect
from ..run.grid_choice import choose_grid, find_sampled_ground
from ..run.outputs import Outputs
from ..run.resources import check_run
from ..run.runner import Drawer, Run
from ..transform.distribution import Distribution


@dataclass(frozen=True, eq=False)
class Result:
    """What a simulation returns.

    If it was given no `outputs`, `values` is the Float32 stack `(realizations, *grid.shape)`, with NaN
    outside the mask, and `others` holds the extra variables, or a p-field's probabilities, by name.
    `variogram` is text. `eta` is known when a report was written and η was cheap or needed. If the values are codes
    of classes, `classes` has their names.
    """

    grid: Grid
    values: np.ndarray | None
    variogram: str
    seed: int
    samples_used: int
    others: dict[str, np.ndarray] = field(default_factory=dict)
    eta: float | None = None
    correlation: float | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    classes: dict[int, str] | None = None


def simulate(
    samples: Samples | None = None,
    grid: Grid | None = None,
    variogram: Stated = None,
    *,
    method: Method | None = None,
    realizations: int = 100,
    seed: int | None = None,
    distribution: Distribution | None = None,
    settings: Settings | None = None,
    outputs: Outputs | None = None,
    feedback: Feedback | None = None,
) -> Result:
    """Draw equally likely maps that honour the samples, by GSGS or as `Categories`, unless another `method` is given.

    Without `samples` the run is unconditional. `grid` is by default laid around the samples, and
    `variogram` fitted to them. With `outputs` the realizations stream to files in bounded memory;
    without, they are returned in `Result.values`.

    >>> samples = Samples([[2.5, 2.5], [7.5, 6.5]], [1.0, -1.0])
    >>> grid = Grid.from_extent((0, 10, 0, 10), cell_size=1)
    >>> result = simulate(samples, grid, "1 spherical(8)", realizations=3, seed=1, distribution=Distribution("none"))
    >>> result.values[:, 7, 2].tolist()
    [1.0, 1.0, 1.0]
    """
    feedback, settings = Feedback.for_run(feedback), settings or Settings()
    method = method or (GSGS() if samples is None or samples.classes is None else Categories())
    require_count("REALIZATIONS", realizations)
    if outputs is not None:
        outputs.require_kind(method.gives_classes)
        method = method.saving_further_layers(bool(getattr(outputs, method.further_output)))
    grid = choose_grid(samples, grid, feedback)
    request = Request(samples, grid, variogram, method, distribution or Distribution(), settings, choose_seed(seed))
    further = method.further_layers(request.job)
    feedback.expect([*request.parameters(), *_output_parameters(outputs, method, further, feedback)])
    check_run(grid, realizations, outputs, further, method.rasters())
    if not libraries().safe:
        feedback.note(tr("SciPy's BLAS cannot be kept to one thread here, so condsim itself runs on one, to be safe."))
    if seed is None:
        feedback.note(tr("The seed drawn for this run is {seed}.").format(seed=request.seed))
    ground = find_sampled_ground(request, feedback)
    values, etas = None, list[float]()

    def review(
        drawer: Drawer, statistics: RunningStatistics | ClassCounts, sampled: SampledTotals | None, seconds: float
    ) -> str:
        from ..report.classes import classes_report
        from ..report.run import run_report  # Matplotlib is slow to load
        from ..report.verdicts import verdicts

        if isinstance(statistics, ClassCounts):
            return classes_report(reproduce_classes(simulation, drawer, statistics, feedback), sampled, feedback)
        found = reproduce(simulation, request, drawer, statistics, seconds, feedback)
        etas.extend([found.eta.eta] if found.eta else [])
        page = run_report(found, sampled, feedback, request.samples.unit if request.samples else "")
        for verdict in verdicts(found):  # after the page, which would else show each failure twice
            if verdict.passed is False:
                feedback.warn(verdict.text)
        return page

    with connect(settings.scheduler) if settings.scheduler else nullcontext() as client:
        feedback.used("SCHEDULER")
        simulation = request.prepare(feedback.part(0, 0.2))
        simulation.require_enough(realizations)
        warn_of_poor_settings(request, simulation, feedback)
        feedback.warn_of_unused()
        run = Run(simulation, request, realizations, client)
        if outputs is None:
            values = run.in_memory(feedback.part(0.2, 1))
        else:
            if outputs.report:  # Matplotlib loads meanwhile, since drawing leaves the interpreter idle
                threading.Thread(target=trouble_with, args=["Matplotlib"], name="condsim").start()
            run.to_files(outputs, ground, review, feedback.part(0.2, 1))
    summary = simulation.summary
    return Result(
        grid,
        None if values is None else values[0],
        summary.variogram,
        request.seed,
        summary.samples_used,
        {} if values is None else dict(zip(simulation.layers[1:], values[1:])),
        next(iter(etas), None),
        summary.correlation,
        tuple(feedback.notes),
        tuple(feedback.warnings),
        dict(zip(summary.legend.codes, summary.legend.names)) if summary.legend else None,
    )


def _output_parameters(outputs: Outputs | None, method: Method, further: list[str], feedback: Feedback) -> list[str]:
    """Those that nothing will use."""
    if outputs is None:
        return []
    if outputs.pfield and method.further_output != "pfield":
        raise InputError(tr("Only a p-field run has a probability field. Leave OUTPUT_PFIELD out."))
    has_extra = bool(further) and method.further_output == "extra"
    if has_extra and not outputs.extra:
        feedback.note(tr("The extra fields help the main one but are not saved. Give OUTPUT_EXTRA to keep them."))
    return outputs.idle_parameters() + ["OUTPUT_EXTRA"] * bool(outputs.extra and not has_extra)
