"""`krige`, which maps each cell's mean, standard deviation and probabilities in the data's units.

Kriging gives a Gaussian distribution for the transformed variable in each cell. Transforming only its mean back would
understate the mean of skewed data, so the whole distribution is transformed back, and the statistics are taken of that.
The model is the one that `simulate` draws from.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.feedback import Feedback
from ..base.parallel import single_threaded_blas
from ..data.grid import Grid
from ..data.samples import Samples
from ..data.settings import Settings
from ..data.suitability.beyond import SampledGround
from ..methods.base import Method
from ..methods.request import Request
from ..methods.sequential.method import GSGS
from ..model.base import Model
from ..model.variograms import Stated
from ..run.files import RasterFiles, field_tags, open_statistics, write_beyond
from ..run.grid_choice import choose_grid, find_sampled_ground
from ..run.metadata import run_tags
from ..run.outputs import Outputs, refuse_files
from ..run.resources import check_run, require_grid_fits
from ..transform.distribution import Distribution

_BYTES_PER_NODE = 1000  # a judgement; most of it holds the means under each draw of the transform


@dataclass(frozen=True, eq=False)
class KrigedMaps:
    """What `krige` returns.

    Attributes
    ----------
    grid : Grid
        The grid that was kriged, also if it was chosen by default.
    mean : numpy.ndarray
        The expected value of each cell, in the data's units, with NaN outside the mask. It is `(rows, columns)`, or in
        3D `(levels, rows, columns)`. Rows run from north to south, and levels from the top down.
    std : numpy.ndarray
        The standard deviation of each cell, in the same units and shape.
    variogram : str
        The variogram that was used, as text that any other function takes.
    samples_used : int
        How many samples the model rests on, after unusable ones were left out and those at one place were merged.
    notes : tuple of str
        What the run chose and did.
    warnings : tuple of str
        What may make the result wrong, and what to do about it.

    Examples
    --------
    The uncertainty is zero at a sample, and reaches the root of the sill at the variogram's range.

    >>> grid = Grid.from_extent((0, 3, 0, 1), cell_size=1)
    >>> maps = krige(Samples([[0.5, 0.5]], [2.0]), grid, "1 spherical(2)", mean=0, distribution=Distribution("none"))
    >>> maps.std.round(2).tolist()
    [[0.0, 0.95, 1.0]]
    """

    grid: Grid
    mean: np.ndarray
    std: np.ndarray
    variogram: str
    samples_used: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def krige(
    samples: Samples,
    grid: Grid | None = None,
    variogram: Stated = None,
    *,
    method: Method | None = None,
    kriging: str = "simple",
    mean: float | None = None,
    snap: bool = False,
    threads: int | None = None,
    distribution: Distribution | None = None,
    outputs: Outputs | None = None,
    feedback: Feedback | None = None,
) -> KrigedMaps:
    """Krige the transformed variable, and transform each cell's whole distribution back to the data's units.

    The result is what the statistics of `simulate` tend to with ever more realizations, without their random noise. It
    holds for one cell at a time: for the total or the mean of an area, simulate.

    Parameters
    ----------
    samples : Samples
        The measured amounts, with their coordinates in the grid's CRS.
    grid : Grid, optional
        The cells to map, in a projected CRS. By default it is a 2D grid around the samples.
    variogram : str, Variogram or Coregionalization, optional
        The model of the transformed variable, with ranges in the grid's units. By default it is fitted.
    method : GSGS, SGS, PField or Cosimulation, optional
        A simulation's method. Exactly its model is mapped, with its trend, rock types or related data. By default the
        model is one stationary field.
    kriging : {"simple", "ordinary"}, default "simple"
        Simple kriging takes the mean as known. Ordinary kriging estimates it and carries its uncertainty, as a trend or
        an inferred distribution always does.
    mean : float, optional
        The mean of the transformed variable, for simple kriging without a trend. By default it comes from the samples.
    snap : bool, default False
        Whether the sample nearest each cell's centre moves there, so that the cell holds its value. `simulate` does
        that by default.
    threads : int, optional
        How many threads to use, by default all cores. The values do not depend on it.
    distribution : Distribution, optional
        The transform, declustering and bounds, as in `simulate`. By default normal scores are inferred.
    outputs : Outputs, optional
        Rasters to write as well: any of `mean`, `std`, `quantiles`, `exceedance` and `beyond`. By default none is.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    KrigedMaps
        Each cell's mean and standard deviation, and the variogram that was used.

    Raises
    ------
    InputError
        If the samples, the grid or an option cannot be used, if `outputs` asks for any other file or for one that may
        not be written, or if the grid would not fit in memory.
    OutputError
        If writing a file fails. No earlier file is then changed.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    The estimate falls from the sample's value to the mean, which it reaches at the variogram's range.

    >>> grid = Grid.from_extent((0, 3, 0, 1), cell_size=1)
    >>> maps = krige(Samples([[0.5, 0.5]], [2.0]), grid, "1 spherical(2)", mean=0, distribution=Distribution("none"))
    >>> maps.mean.round(3).tolist()
    [[2.0, 0.625, 0.0]]
    """
    feedback = Feedback.for_run(feedback)
    outputs = outputs or Outputs()
    method = method or GSGS()
    refuse_files(outputs.stack, outputs.report, outputs.pfield, outputs.extra)  # raises if any of these is asked for
    outputs.require_kind(classes=False)
    settings = Settings(kriging=kriging, mean=mean, snap=snap, threads=threads)
    grid = choose_grid(samples, grid, feedback)
    require_grid_fits(grid, _BYTES_PER_NODE)
    check_run(grid, 1, outputs, (), method.rasters())  # that one map fits, and its files can be written

    request = Request(samples, grid, variogram, method, distribution or Distribution(), settings)
    model, sampled_ground = fit_model_for_map(request, feedback.part(0, 0.1), outputs.idle_parameters())
    maps = _kriged_maps(model, grid, outputs, feedback.part(0.1, 0.9))

    summary = model.summary
    with RasterFiles(grid, run_tags(request, "kriging", summary, outputs), outputs.compress) as files:
        writers = open_statistics(files, outputs, field_tags(samples.name, samples))
        for statistic, writer in writers.items():
            writer.write(0, maps[statistic].reshape(-1, grid.rows, grid.columns), feedback)  # from band 0 on
            writer.finish()
        write_beyond(files, outputs, sampled_ground, feedback)
        feedback.progress(1)
    return KrigedMaps(
        grid=grid,
        mean=maps["mean"],
        std=maps["std"],
        variogram=summary.variogram,
        samples_used=summary.samples_used,
        notes=tuple(feedback.notes),
        warnings=tuple(feedback.warnings),
    )


def fit_model_for_map(
    request: Request, feedback: Feedback, idle_parameters: Sequence[str] = ()
) -> tuple[Model, SampledGround | None]:
    """Return the model of `request`, ready to krige its grid, and the part of that grid which the samples cover.

    It warns if that part is small, if a gap in the mask is a barrier to the values, and of each given parameter that
    the model did not use. `idle_parameters` are the ids of further parameters that the caller was given and will not
    use; they are warned of too. The part is `None` if no sample has a value and a place.
    """
    feedback.expect([*request.parameters(), *idle_parameters])
    sampled_ground = find_sampled_ground(request, feedback)
    model = request.model(feedback)
    feedback.warn_of_unused()
    return model, sampled_ground


def _kriged_maps(model: Model, grid: Grid, outputs: Outputs, feedback: Feedback) -> dict[str, np.ndarray]:
    """Return the maps "mean" and "std", and also "quantiles" and "exceedance" if `outputs` asks for them.

    Each has the shape of `grid`, with NaN outside its mask. The quantiles have a first axis for the percentages.
    """
    statistics = {}
    with single_threaded_blas():
        nodes = np.flatnonzero(grid.cropped().active())  # a model numbers the nodes of the mask's bounding box
        prediction = model.predict(nodes, feedback)
        statistics["mean"], statistics["std"] = prediction.moments()
        if outputs.quantiles:
            statistics["quantiles"] = prediction.quantiles(np.divide(outputs.percentages, 100))
        if outputs.exceedance and outputs.threshold is not None:
            statistics["exceedance"] = prediction.exceedance(outputs.threshold)

    maps = {}
    for statistic, at_nodes in statistics.items():
        maps[statistic] = np.full((*at_nodes.shape[:-1], *grid.shape), np.nan)
        maps[statistic][..., grid.active()] = at_nodes
    return maps
