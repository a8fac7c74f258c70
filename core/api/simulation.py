"""`simulate`, which draws many equally likely maps that honour the samples.

One best map is smoother than the ground, so it misjudges areas above a limit, totals and extremes. A simulation instead
draws many *realizations*: maps that pass through the samples, and vary from place to place as the samples do. All of
them together are a *stack*.

This file only orders the steps. It checks the request, has the method fit its model and prepare to draw, and then draws
into memory or into files. A *layer* is one simulated quantity: the main variable first, and then any further ones,
which are the extra variables of a cosimulation or the probabilities of a p-field. A method's `further_output` names the
field of `Outputs` that takes those: "extra" or "pfield".
"""

from __future__ import annotations

import threading
from contextlib import nullcontext
from dataclasses import dataclass, field

import numpy as np

from ..assess.accuracy.screening import warn_of_poor_settings
from ..assess.classes.reproduction import reproduce_classes
from ..assess.reproduction import check_reproduction
from ..base.blas_threads import blas_libraries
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
from ..methods.simulation import Simulation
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
    """What `simulate` returns.

    Attributes
    ----------
    grid : Grid
        The grid that was simulated, also if it was chosen by default.
    values : numpy.ndarray or None
        The realizations, as Float32 `(realizations, rows, columns)`, or in 3D `(realizations, levels, rows, columns)`.
        Rows run from north to south, and levels from the top down. They are in the data's units, with NaN outside the
        mask. It is `None` if the run was given `outputs`.
    variogram : str
        The variogram that was used, as text. Given back with the same `seed`, it repeats the run.
    seed : int
        The seed that was given or drawn.
    samples_used : int
        How many samples the model rests on, after unusable ones were left out and those at one place were merged.
    others : dict of str to numpy.ndarray
        The realizations of a cosimulation's extra variables, or the probabilities that a p-field was asked to keep, by
        name. Each is shaped like `values`. It is empty if the run was given `outputs`.
    eta : float or None
        η, the relative error of the realizations' covariance; below 0.05 is good. It is known only if a report was
        written, and η was quick to compute or needed. `assess_accuracy` always gives it.
    correlation : float or None
        In a cosimulation, the correlation that was used between the transformed variable and its secondary, or its
        first extra variable. It is `None` if there is no such number.
    notes : tuple of str
        What the run chose and did.
    warnings : tuple of str
        What may make the result wrong, and what to do about it.
    classes : dict of int to str, or None
        If the values are codes of classes, the name of each code. It is `None` for amounts.

    Examples
    --------
    >>> grid = Grid.from_extent((0, 40, 0, 30), cell_size=10)
    >>> result = simulate(None, grid, "1 spherical(25)", realizations=5, seed=1)
    >>> result.values.shape, result.seed, result.samples_used
    ((5, 3, 4), 1, 0)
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
    """Draw equally likely maps, called realizations, that honour the samples.

    The values are transformed to a Gaussian variable. Fields of that are drawn with the variogram, conditioned on the
    samples, and transformed back. The default method is generalized sequential Gaussian simulation (Dimitrakopoulos and
    Luo, 2004). The mean of the realizations is the best estimate, and their spread is its uncertainty.

    Parameters
    ----------
    samples : Samples, optional
        The measurements, from `read_samples` or from arrays. Their coordinates must be in the grid's CRS. They may be
        classes, from `Samples.of_classes` or `read_samples(..., classes=True)`. Without samples the run is
        unconditional, and needs a `grid` and a `variogram`.
    grid : Grid, optional
        The cells to simulate, in a projected CRS. It comes from `Grid.from_extent`, `Grid.around` or `read_template`,
        and in 3D from their `with_levels` or `with_depths`. By default it is a 2D grid around the samples.
    variogram : str, Variogram or Coregionalization, optional
        How alike values are at each distance, such as "0.1 nugget + 0.9 spherical(500)". Sills are those of the
        transformed variable, and ranges are in the grid's units. By default it is fitted, which takes 10 samples.
    method : GSGS, SGS, PField, Cosimulation or Categories, optional
        How to draw, and any trend, rock types or related data. Its rasters are files, or arrays on the grid. By default
        it is `GSGS()`, or `Categories()` for samples of classes.
    realizations : int, default 100
        How many maps to draw. Realization k is the same whatever their number.
    seed : int, optional
        A whole number of 0 or more. The same inputs and seed give the same values. By default one is drawn.
    distribution : Distribution, optional
        The transform, declustering, reference, bounds and rounding. By default the transform is to normal scores, and
        is inferred with its uncertainty; `Distribution(fixed=True)` takes the samples' histogram as known.
    settings : Settings, optional
        The engine's group size, path, neighbours, kind of kriging, conditioning and threads, and any Dask scheduler.
        A cluster gives the same values, and the files are still written on this computer. Use only one that you trust.
    outputs : Outputs, optional
        The files to write. The realizations then stream to them in bounded memory, and `Result.values` is `None`.
        `Outputs(beyond=...)` maps the ground beyond the samples. By default all realizations are returned in memory.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    Result
        The realizations unless they went to files, with the grid, the variogram and the seed that were used.

    Raises
    ------
    InputError
        If the samples, the grid or an option cannot be used, if `outputs` asks for a file that this run cannot give or
        may not write, or if the run would not fit in memory or on disk.
    OutputError
        If writing a file fails. No earlier file is then changed.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    Every realization has a sample's value in that sample's cell. Rows count from the north.

    >>> samples = Samples([[2.5, 2.5], [7.5, 6.5]], [1.0, -1.0])
    >>> grid = Grid.from_extent((0, 10, 0, 10), cell_size=1)
    >>> result = simulate(samples, grid, "1 spherical(8)", realizations=3, seed=1, distribution=Distribution("none"))
    >>> result.values.shape
    (3, 10, 10)
    >>> result.values[:, 7, 2].tolist()
    [1.0, 1.0, 1.0]
    """
    feedback = Feedback.for_run(feedback)
    settings = settings or Settings()
    method = method or default_method(samples)
    require_count("REALIZATIONS", realizations)
    if outputs is not None:
        outputs.require_kind(method.gives_classes)
        saves_further_layers = bool(getattr(outputs, method.further_output))
        method = method.saving_further_layers(saves_further_layers)

    grid = choose_grid(samples, grid, feedback)
    request = Request(samples, grid, variogram, method, distribution or Distribution(), settings, choose_seed(seed))
    further_layers = method.further_layers(request.job)
    # Any of these parameters that no step marks as `used` draws a warning at `warn_of_unused`.
    feedback.expect([*request.parameters(), *_idle_output_parameters(outputs, method, further_layers, feedback)])
    check_run(grid, realizations, outputs, further_layers, method.rasters())
    if not blas_libraries().safe:
        feedback.note(tr("SciPy's BLAS cannot be kept to one thread here, so condsim itself runs on one, to be safe."))
    if seed is None:
        feedback.note(tr("The seed drawn for this run is {seed}.").format(seed=request.seed))
    return _prepare_and_draw(request, realizations, outputs, feedback)


def default_method(samples: Samples | None) -> Method:
    """Return the method for a call that names none: `Categories` for samples of classes, and otherwise `GSGS`."""
    if samples is None or samples.classes is None:
        return GSGS()
    return Categories()


def _idle_output_parameters(
    outputs: Outputs | None, method: Method, further_layers: list[str], feedback: Feedback
) -> list[str]:
    """Return the ids of the parameters in `outputs` that were given but that this run will not use.

    `further_layers` names the layers that the `method` draws after the main one. If those are extra variables that
    will not be saved, a note says so. Raises `InputError` if a probability field is asked of a method that has none.
    """
    if outputs is None:
        return []
    if outputs.pfield and method.further_output != "pfield":
        raise InputError(tr("Only a p-field run has a probability field. Leave OUTPUT_PFIELD out."))
    has_extra_variables = bool(further_layers) and method.further_output == "extra"
    if has_extra_variables and not outputs.extra:
        feedback.note(tr("The extra fields help the main one but are not saved. Give OUTPUT_EXTRA to keep them."))

    idle_parameters = outputs.idle_parameters()
    if outputs.extra and not has_extra_variables:
        idle_parameters.append("OUTPUT_EXTRA")
    return idle_parameters


def _prepare_and_draw(request: Request, realizations: int, outputs: Outputs | None, feedback: Feedback) -> Result:
    """Fit the model of a checked `request`, and draw the `realizations` into `outputs`, or for `None` into memory."""
    sampled_ground = find_sampled_ground(request, feedback)
    scheduler = request.settings.scheduler
    values = None
    further_values = {}
    # The cluster is reached first, so that a wrong address is refused before the model is fitted.
    with connect(scheduler) if scheduler else nullcontext() as client:
        feedback.used("SCHEDULER")
        simulation = request.prepare(feedback.part(0, 0.2))
        simulation.require_enough(realizations)  # each needs its own map of rock types, if those are simulated
        warn_of_poor_settings(request, simulation, feedback)
        feedback.warn_of_unused()

        run = Run(simulation, request, realizations, client)
        reporter = _Reporter(simulation, request, feedback)
        if outputs is None:
            values, *other_layers = run.in_memory(feedback.part(0.2, 1))
            further_values = dict(zip(simulation.layers[1:], other_layers))
        else:
            if outputs.report:  # `trouble_with` loads Matplotlib meanwhile, as drawing leaves the interpreter idle
                threading.Thread(target=trouble_with, args=["Matplotlib"], name="condsim").start()
            run.to_files(outputs, sampled_ground, reporter.page, feedback.part(0.2, 1))

    summary = simulation.summary
    return Result(
        grid=request.grid,
        values=values,
        variogram=summary.variogram,
        seed=request.seed,
        samples_used=summary.samples_used,
        others=further_values,
        eta=reporter.eta,
        correlation=summary.correlation,
        notes=tuple(feedback.notes),
        warnings=tuple(feedback.warnings),
        classes=dict(zip(summary.legend.codes, summary.legend.names)) if summary.legend else None,
    )


@dataclass(eq=False)
class _Reporter:
    """Makes the report of the `simulation` that was prepared from `request`, once its realizations are written.

    `eta` is the relative error of their covariance. It stays `None` unless the report's checks compute it.
    """

    simulation: Simulation
    request: Request
    feedback: Feedback
    eta: float | None = None

    def page(
        self,
        drawer: Drawer,
        statistics: RunningStatistics | ClassCounts,
        sampled_totals: SampledTotals | None,
        seconds: float,
    ) -> str:
        """Check that the realizations reproduce the samples and the model, and return the report's HTML.

        `drawer` draws the first realizations again for the checks. `statistics` are those of all realizations of the
        main layer, and `sampled_totals` their totals over the ground that the samples cover, if the grid goes beyond
        it. `seconds` is how long drawing took. For amounts, each check that fails also becomes a warning.
        """
        from ..report.classes import classes_report  # Matplotlib is slow to load
        from ..report.run import run_report
        from ..report.verdicts import verdicts

        feedback = self.feedback
        if isinstance(statistics, ClassCounts):
            class_reproduction = reproduce_classes(self.simulation, drawer, statistics, feedback)
            return classes_report(class_reproduction, sampled_totals, feedback)

        reproduction = check_reproduction(self.simulation, self.request, drawer, statistics, seconds, feedback)
        if reproduction.eta:  # the measurement of η, or `None` if it was not made
            self.eta = reproduction.eta.eta
        unit = self.request.samples.unit if self.request.samples else ""
        page = run_report(reproduction, sampled_totals, feedback, unit)
        for verdict in verdicts(reproduction):  # after the page, which would else show each failure twice
            if verdict.passed is False:  # `None` is a check that was not made
                feedback.warn(verdict.text)
        return page
