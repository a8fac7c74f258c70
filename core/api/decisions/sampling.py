"""`next_samples`, which ranks the places where new samples would tell the most.

How much a sample will lower the kriging errors around it depends on its place, and can be known before it is taken. So
the present samples are kriged, and *candidates*, the places where one can sample, are picked one by one for their gain.
The gain is judged on the *survey*: all cells of a small map, or an even selection of those of a large one.
"""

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
from ...run.grid_choice import choose_grid
from ...run.outputs import File, check_files
from ...run.resources import require_grid_fits
from ...transform.distribution import Distribution
from ..kriging import fit_model_for_map

# A judgement: so many give the misjudged share of any larger map to about a hundredth of itself.
_SURVEYED_NODES = 30_000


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

    Each place is the best given those before it, so the first few of a longer list are a good shorter one. The model is
    that of `krige`; give it the same options as the simulation. docs/methods.md has the formula for the gain.

    Parameters
    ----------
    samples : Samples
        The amounts that were measured so far, with their coordinates in the grid's CRS.
    grid : Grid, optional
        The map, in a projected CRS. By default it is a 2D grid around the samples.
    variogram : str, Variogram or Coregionalization, optional
        The model of the transformed variable, with ranges in the grid's units. By default it is fitted.
    threshold : float, optional
        A limit, in the data's units. The places then leave the least ground misjudged, that is on the other side of the
        limit than the map makes likelier. Without it, they lower the mean variance of the map.
    count : int, default 10
        How many places to choose: at most 1,000, or in 3D 200.
    candidates : array_like, optional
        The x and y `(n, 2)` of the places where one can sample. Those off the map are left out, with a warning. By
        default they are the centres of all cells in the grid's mask.
    seed : int, optional
        Decides which cells and candidates stand for all, where they are many. By default one is drawn.
    method : GSGS, SGS, PField or Cosimulation, optional
        A simulation's method, whose trend, rock types or related data are used. By default there are none.
    kriging : {"simple", "ordinary"}, default "simple"
        Simple kriging takes the mean as known. Ordinary kriging estimates it, and carries its uncertainty.
    mean : float, optional
        The mean of the transformed variable, for simple kriging without a trend. By default it comes from the samples.
    snap : bool, default False
        Whether the present sample nearest each cell's centre moves there, so that the cell holds its value.
    threads : int, optional
        How many threads to use, by default all cores. The places do not depend on it.
    distribution : Distribution, optional
        The transform, declustering and bounds, as in `simulate`. By default normal scores are inferred.
    report : path, optional
        An HTML page to write, with the gain against the number of samples, and a list for the field.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    NextSamples
        The `places`, best first; the share of the ground that is `misjudged`, or the `variance`, now and after each;
        and the `answer` to whether more samples help. Its `table()` has a row for each place.

    Raises
    ------
    InputError
        If no candidate lies on the map, if `count` is too large, if the model is one of classes or one that `krige`
        would refuse, or if the report may not be written.
    OutputError
        If writing the report fails.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    The limit is crossed somewhere between two samples, and most likely halfway.

    >>> samples = Samples([[0.5, 0.5], [8.5, 0.5]], [0.0, 2.0])
    >>> grid = Grid.from_extent((0, 9, 0, 1), cell_size=1)
    >>> as_given = Distribution("none")
    >>> result = next_samples(samples, grid, "1 spherical(9)", threshold=1, count=1, seed=1, distribution=as_given)
    >>> result.places.tolist()
    [[4.5, 0.5]]
    """
    feedback = Feedback.for_run(feedback)
    method = method or GSGS()
    require_finite("THRESHOLD", threshold)
    require_count("COUNT", count)
    settings = Settings(kriging=kriging, mean=mean, snap=snap, threads=threads)
    check_files({}, {"OUTPUT_REPORT": report}, method.rasters())
    grid = choose_grid(samples, grid, feedback)
    require_grid_fits(grid)
    box = grid.cropped()  # the bounding box of the mask, whose nodes the model numbers
    candidates_on_map = Candidates.of(candidates, box, feedback)
    _check_count(count, len(candidates_on_map), grid.dimensions, feedback)
    seed = choose_seed(seed)
    generator = np.random.default_rng(seed)

    request = Request(samples, grid, variogram, method, distribution or Distribution(), settings)
    model, _ = fit_model_for_map(request, feedback.part(0, 0.3))
    summary = model.summary
    coordinates = samples.coordinates[:, : grid.dimensions]
    sampled_places = coordinates[np.isfinite(coordinates).all(axis=1) & np.isfinite(samples.values)]
    _warn_of_undetectable_threshold(samples, threshold, feedback)

    with single_threaded_blas():
        nodes = stratified_nodes(box.active(), _SURVEYED_NODES, generator)
        survey = Survey(box, nodes, model.predict(nodes, feedback.part(0.3, 0.4)))
        if not isinstance(model, KrigedModel):  # as a model of classes is not
            raise InputError(tr("New samples can be placed for amounts, but not for classes. Give a field of numbers."))
        stage = feedback.part(0.4, 0.95)
        design = design_samples(
            model, survey, candidates_on_map, sampled_places, threshold, count, generator, threads, stage
        )
    result = NextSamples.of(design, survey, sampled_places, threshold, summary, seed, feedback)
    if report:
        from ...report.decisions.sampling import sampling_report  # Matplotlib is slow to load

        with Staging() as staging:
            staging.write_text(report, sampling_report(result, design, survey, samples, feedback))
    feedback.progress(1)
    return result


def _check_count(count: int, candidate_count: int, dimensions: int, feedback: Feedback) -> None:
    """Refuse a `count` of places that is too large to choose in one run, and warn if it exceeds the candidates."""
    if min(count, candidate_count) > MOST_PICKS[dimensions]:
        text = tr(
            "COUNT is {count}, but at most {most} places can be chosen at once. Take those first, and choose the "
            "next ones with their results."
        )
        raise InputError(text.format(count=count, most=MOST_PICKS[dimensions]))
    if count > candidate_count:
        text = tr(
            "COUNT is {count}, but the places to choose from number only {places}, so all of those are ranked. For "
            "more, add to CANDIDATES or lower CELL_SIZE."
        )
        feedback.warn(text.format(count=count, places=candidate_count))


def _warn_of_undetectable_threshold(samples: Samples, threshold: float | None, feedback: Feedback) -> None:
    """Warn if `threshold` lies below the median detection limit of the non-detects among the `samples`.

    The gain assumes that a new sample gives a number. It will not if the laboratory cannot measure so low. A non-detect
    has `censored` of -1, and its limit as its value.
    """
    if threshold is None or samples.censored is None:
        return
    detection_limits = samples.values[(samples.censored < 0) & np.isfinite(samples.values)]
    if len(detection_limits) and threshold < np.median(detection_limits):
        text = tr(
            "THRESHOLD is {threshold:g}, below the usual detection limit of {limit:g}. New samples will help less "
            "than is stated, unless the laboratory can measure down to the threshold."
        )
        feedback.warn(text.format(threshold=threshold, limit=np.median(detection_limits)))
