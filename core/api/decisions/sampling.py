"""The function that says where to sample next."""

from __future__ import annotations

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.parallel import single_threaded_blas
from ...data.grid import Grid
from ...data.samples import Samples
from ...data.settings import Settings, require_count, require_finite
from ...decide.sampling.candidates import Candidates
from ...decide.sampling.design import MOST_PICKS, Survey, design_samples
from ...decide.sampling.result import NextSamples
from ...decide.sampling.thinning import stratified_nodes
from ...methods.base import Method
from ...methods.request import Request
from ...methods.sequential.method import GSGS
from ...model.errors import KrigedModel
from ...model.variograms import Stated
from ...plan.noise import choose_seed
from ...raster.staging import Staging
from ...run.grid_choice import choose_grid, find_sampled_ground
from ...run.outputs import File, check_files
from ...run.resources import require_grid_fits
from ...transform.distribution import Distribution

_SURVEYED_NODES = 30_000  # they give the misjudged share of any larger map to about a hundredth of itself


def next_samples(
    samples: Samples,
    grid: Grid | None = None,
    variogram: Stated = None,
    *,
    threshold: float | None = None,
    count: int = 10,
    candidates: np.ndarray | None = None,
    seed: int | None = None,
    method: Method | None = None,
    kriging: str = "simple",
    mean: float | None = None,
    snap: bool = False,
    threads: int | None = None,
    distribution: Distribution | None = None,
    report: File = None,
    feedback: Feedback | None = None,
) -> NextSamples:
    """Rank the places where new samples, or in 3D vertical holes, would improve the map most.

    Each place is the best given those before it, so the first few of a longer list are a good shorter one.

    Args:
        samples: The samples so far.
        grid: The map. By default a 2D one around the samples.
        variogram: As in `krige`; by default it is fitted.
        threshold: The limit, in the data's units. Ground is misjudged if it lies on the other side of the limit than
            the likelier one. Without a limit, the places lower the mean variance of the map.
        count: How many places to choose.
        candidates: The x and y `(n, 2)` of the places where one can sample. By default the centres of all kept cells.
        seed: Decides which cells and candidates stand for all, where they are many. By default one is drawn.
        method, kriging, mean, snap, threads, distribution: The model, as in `krige`.
        report: An HTML file to write.
        feedback: Receives notes, warnings and progress, and can cancel.

    Returns:
        The places, and what they are expected to gain.

    Raises:
        InputError: If no candidate lies on the map, `count` is too large, or `krige` would refuse the model.

    >>> samples = Samples([[0.5, 0.5], [8.5, 0.5]], [0.0, 2.0])
    >>> grid, plain = Grid.from_extent((0, 9, 0, 1), cell_size=1), Distribution("none")
    >>> result = next_samples(samples, grid, "1 spherical(9)", threshold=1, count=1, seed=1, distribution=plain)
    >>> result.places.tolist()
    [[4.5, 0.5]]
    """
    feedback, method = Feedback.for_run(feedback), method or GSGS()
    require_finite("THRESHOLD", threshold)
    require_count("COUNT", count)
    settings = Settings(kriging=kriging, mean=mean, snap=snap, threads=threads)
    check_files({}, {"OUTPUT_REPORT": report}, method.rasters())
    grid = choose_grid(samples, grid, feedback)
    require_grid_fits(grid)
    box = grid.cropped()
    allowed = Candidates.of(candidates, box, feedback)
    _check_count(count, len(allowed), grid.dimensions, feedback)
    seed = choose_seed(seed)
    generator = np.random.default_rng(seed)

    request = Request(samples, grid, variogram, method, distribution or Distribution(), settings)
    feedback.expect(request.parameters())
    find_sampled_ground(request, feedback)
    model = request.model(feedback.part(0, 0.3))
    feedback.warn_of_unused()
    summary = model.summary
    sampled = samples.coordinates[:, : grid.dimensions]
    is_used = np.isfinite(sampled).all(axis=1) & np.isfinite(samples.values)
    _warn_of_threshold(samples, threshold, feedback)
    with single_threaded_blas():
        nodes = stratified_nodes(box.active(), _SURVEYED_NODES, generator)
        survey = Survey(box, nodes, model.predict(nodes, feedback.part(0.3, 0.4)))
        if not isinstance(model, KrigedModel):
            raise InputError(tr("New samples can be placed for amounts, but not for classes. Give a field of numbers."))
        stage = feedback.part(0.4, 0.95)
        design = design_samples(model, survey, allowed, sampled[is_used], threshold, count, generator, threads, stage)
    result = NextSamples.of(design, survey, sampled[is_used], threshold, summary, seed, feedback)
    if report:
        from ...report.decisions.sampling import sampling_report  # Matplotlib is slow to load

        with Staging() as staging:
            page = sampling_report(result, design, survey, samples, feedback)
            staging.write_text(report, page)
    feedback.progress(1)
    return result


def _check_count(count: int, candidates: int, dimensions: int, feedback: Feedback) -> None:
    if min(count, candidates) > MOST_PICKS[dimensions]:
        text = tr(
            "COUNT is {count}, but at most {most} places can be chosen at once. Take those first, and choose the "
            "next ones with their results."
        )
        raise InputError(text.format(count=count, most=MOST_PICKS[dimensions]))
    if count > candidates:
        text = tr("COUNT is {count}, but the places to choose from number only {places}, so all of those are ranked.")
        feedback.warn(text.format(count=count, places=candidates))


def _warn_of_threshold(samples: Samples, threshold: float | None, feedback: Feedback) -> None:
    """A new sample is taken to give a number, which it will not if the laboratory cannot measure down to the limit."""
    if threshold is None or samples.censored is None:
        return
    limits = samples.values[(samples.censored < 0) & np.isfinite(samples.values)]
    if len(limits) and threshold < np.median(limits):
        text = tr(
            "THRESHOLD is {threshold:g}, below the usual detection limit of {limit:g}. New samples will help less "
            "than is stated, unless the laboratory can measure down to the threshold."
        )
        feedback.warn(text.format(threshold=threshold, limit=np.median(limits)))
