"""The function that runs a simulation."""

from __future__ import annotations

from contextlib import nullcontext
from dataclasses import replace

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..data.samples import Samples
from ..data.settings import Settings, require_count
from ..methods.cosimulation.method import nothing_to_cosimulate
from ..methods.options import GSGS, Cosimulation, Method, PField, rasters
from ..methods.prepare import Given, Request, read_variogram
from ..plan.noise import choose_seed
from ..run.cluster import connect
from ..run.grid_choice import choose_grid
from ..run.outputs import Outputs
from ..run.resources import check_run
from ..run.runner import Result, run
from ..transform.distribution import Distribution
from ..variogram.model import Coregionalization


def simulate(
    samples: Samples | None = None,
    grid: Grid | None = None,
    variogram: Given = None,
    *,
    method: Method | None = None,
    realizations: int = 100,
    seed: int | None = None,
    distribution: Distribution | None = None,
    settings: Settings | None = None,
    outputs: Outputs | None = None,
    feedback: Feedback | None = None,
) -> Result:
    """Draw equally likely maps that honour the samples, by GSGS unless another `method` is given.

    Without `samples` the run is unconditional. `grid` is by default laid around the samples, and
    `variogram` fitted to them. With `outputs` the realizations stream to files in bounded memory;
    without, they are returned in `Result.values`.

    >>> samples = Samples([[2.5, 2.5], [7.5, 6.5]], [1.0, -1.0])
    >>> grid = Grid.from_extent((0, 10, 0, 10), cell_size=1)
    >>> result = simulate(samples, grid, "1 spherical(8)", realizations=3, distribution=Distribution("none"))
    >>> result.values[:, 7, 2].tolist()
    [1.0, 1.0, 1.0]
    """
    feedback = Feedback.for_run(feedback)
    method, settings = method or GSGS(), settings or Settings()
    require_count("REALIZATIONS", realizations)
    model, method = read_variogram(variogram, method)
    grid = choose_grid(samples, grid, feedback)
    extra = []
    if isinstance(method, Cosimulation):
        extra = [other.name for other in method.extra]
        if not extra and not len(method.secondary) and not isinstance(model, Coregionalization):
            raise nothing_to_cosimulate()
    if outputs is not None:
        method = _for_outputs(
            method, outputs, bool(extra) or (samples is None and isinstance(model, Coregionalization)), feedback
        )
    check_run(grid, realizations, outputs, extra, rasters(method))
    if seed is None:
        seed = choose_seed(None)
        feedback.note(tr("The seed drawn for this run is {seed}.").format(seed=seed))
    request = Request(samples, grid, model, method, distribution or Distribution(), settings, choose_seed(seed))
    with connect(settings.scheduler) if settings.scheduler else nullcontext() as client:
        simulation = request.prepare(feedback.part(0, 0.2))
        return run(simulation, grid, request.seed, realizations, outputs, client, feedback.part(0.2, 1))


def _for_outputs(method: Method, outputs: Outputs, has_extra: bool, feedback: Feedback) -> Method:
    if outputs.threshold is not None and not (outputs.exceedance or outputs.report):
        feedback.ignored("THRESHOLD", "OUTPUT_EXCEEDANCE", without=True)
    if outputs.extra and not has_extra:
        feedback.ignored("OUTPUT_EXTRA", "EXTRA_FIELDS", without=True)
    if has_extra and not outputs.extra:
        feedback.note(tr("The extra fields help the main one but are not saved. Give OUTPUT_EXTRA to keep them."))
    if isinstance(method, PField):
        return replace(method, keep_probabilities=bool(outputs.pfield))
    if outputs.pfield:
        raise InputError(tr("Only a p-field run has a probability field. Leave OUTPUT_PFIELD out."))
    return method
