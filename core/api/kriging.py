"""Kriging, with its mean, standard deviation and probabilities in the data's units."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.feedback import Feedback
from ..base.parallel import single_threaded_blas
from ..data.grid import Grid
from ..data.samples import Samples
from ..data.settings import Settings
from ..methods.base import Method
from ..methods.request import Request
from ..methods.sequential.method import GSGS
from ..model.variograms import Stated
from ..run.files import RasterFiles, field_tags, open_statistics, write_beyond
from ..run.grid_choice import choose_grid, find_sampled_ground
from ..run.metadata import run_tags
from ..run.outputs import Outputs, refuse_files
from ..run.resources import check_run, require_grid_fits
from ..transform.distribution import Distribution

_BYTES_PER_NODE = 1000  # mostly the means under each draw of the transform


@dataclass(frozen=True, eq=False)
class KrigedMaps:
    """The `mean` and `std` of each cell's distribution, in `grid.shape`, with NaN outside the mask."""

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
    """Krige the transformed variable, and transform each cell's whole distribution back.

    The result is what the statistics of `simulate` tend to with ever more realizations, under the
    model of the same `method`: its trend, rock types, secondaries and so on. Of `outputs`, the mean,
    standard deviation, quantiles, exceedance and `beyond` apply.

    >>> grid = Grid.from_extent((0, 3, 0, 1), cell_size=1)
    >>> maps = krige(Samples([[0.5, 0.5]], [2.0]), grid, "1 spherical(2)", mean=0, distribution=Distribution("none"))
    >>> maps.mean.round(3).tolist()
    [[2.0, 0.625, 0.0]]
    """
    feedback, outputs, method = Feedback.for_run(feedback), outputs or Outputs(), method or GSGS()
    refuse_files(outputs.stack, outputs.report, outputs.pfield, outputs.extra)
    outputs.require_kind(classes=False)
    settings = Settings(kriging=kriging, mean=mean, snap=snap, threads=threads)
    grid = choose_grid(samples, grid, feedback)
    require_grid_fits(grid, _BYTES_PER_NODE)
    check_run(grid, 1, outputs, (), method.rasters())
    request = Request(samples, grid, variogram, method, distribution or Distribution(), settings)
    feedback.expect([*request.parameters(), *outputs.idle_parameters()])
    ground = find_sampled_ground(request, feedback)
    model = request.model(feedback.part(0, 0.1))
    feedback.warn_of_unused()
    with single_threaded_blas():
        prediction = model.predict(np.flatnonzero(grid.cropped().active()), feedback.part(0.1, 0.9))
        found = dict(zip(("mean", "std"), prediction.moments()))
        if outputs.quantiles:
            found["quantiles"] = prediction.quantiles(np.divide(outputs.percentages, 100))
        if outputs.exceedance and outputs.threshold is not None:
            found["exceedance"] = prediction.exceedance(outputs.threshold)
    maps = {name: np.full((*values.shape[:-1], *grid.shape), np.nan) for name, values in found.items()}
    for name, values in found.items():
        maps[name][..., grid.active()] = values
    summary = model.summary
    with RasterFiles(grid, run_tags(request, "kriging", summary, outputs), outputs.compress) as files:
        for name, writer in open_statistics(files, outputs, field_tags(samples.name, samples)).items():
            writer.write(0, maps[name].reshape(-1, grid.rows, grid.columns), feedback)
            writer.finish()
        write_beyond(files, outputs, ground, feedback)
        feedback.progress(1)
    messages = tuple(feedback.notes), tuple(feedback.warnings)
    return KrigedMaps(grid, maps["mean"], maps["std"], summary.variogram, summary.samples_used, *messages)
