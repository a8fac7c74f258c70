"""Kriging, with its mean, standard deviation and probabilities in the data's units."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import single_threaded_blas
from ..data.grid import Grid
from ..data.samples import Samples
from ..data.settings import Settings
from ..kriging.points import LOCAL_SAMPLES, TWO_STEP_SAMPLES, krige_points
from ..methods.prepare import Given
from ..model.drift import Restoration
from ..model.job import Job, place_samples
from ..model.variable import Residuals, Variable, choose_variogram
from ..run.files import RasterFiles, open_statistics
from ..run.grid_choice import choose_grid
from ..run.outputs import Outputs, refuse_files
from ..run.resources import check_run, require_grid_fits
from ..transform import moments
from ..transform.distribution import Distribution

_BYTES_PER_NODE = 200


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
    variogram: Given = None,
    *,
    kriging: str = "simple",
    mean: float | None = None,
    snap: bool = False,
    threads: int | None = None,
    distribution: Distribution | None = None,
    outputs: Outputs | None = None,
    feedback: Feedback | None = None,
) -> KrigedMaps:
    """Krige the transformed variable, and transform each cell's whole distribution back.

    The result is what the statistics of `simulate` tend to with ever more realizations. Of `outputs`,
    the mean, standard deviation, quantiles and exceedance apply.

    >>> grid = Grid.from_extent((0, 3, 0, 1), cell_size=1)
    >>> maps = krige(Samples([[0.5, 0.5]], [2.0]), grid, "1 spherical(2)", mean=0, distribution=Distribution("none"))
    >>> maps.mean.round(3).tolist()
    [[2.0, 0.625, 0.0]]
    """
    feedback, outputs = Feedback.for_run(feedback), outputs or Outputs()
    refuse_files(outputs.stack, outputs.report, outputs.pfield, outputs.extra)
    settings = Settings(kriging=kriging, mean=mean, snap=snap, threads=threads)
    grid = choose_grid(samples, grid, feedback)
    require_grid_fits(grid, _BYTES_PER_NODE)
    check_run(grid, 1, outputs, (), ())
    with single_threaded_blas():
        variable = Variable.of(samples, grid.dimensions, distribution or Distribution(), mean, feedback)
        residuals = Residuals.of(variable, variable.mean)
        model = choose_variogram(variogram, variable, residuals, settings, feedback)
        sites, nodes = place_samples(residuals, Job(grid, grid, settings, 0), feedback), np.flatnonzero(grid.active())
        if len(sites) > TWO_STEP_SAMPLES:
            feedback.note(tr("Each cell is kriged from its nearest {count} samples.").format(count=LOCAL_SAMPLES))
        estimate, variance = krige_points(
            model,
            sites.coordinates,
            residuals.values,
            sites.error_variances,
            grid.coordinates(nodes),
            settings.ordinary,
            threads,
            feedback.part(0.1, 0.9),
        )
    local = variable.transform, estimate + variable.mean, np.sqrt(variance)
    exact = Restoration.of(variable, sites)

    def on_grid(values: np.ndarray, at_samples: np.ndarray | float) -> np.ndarray:
        result = np.full((*values.shape[:-1], grid.size), np.nan)
        result[..., exact.nodes] = at_samples
        held = np.isin(nodes, exact.nodes)
        result[..., nodes[~held]] = values[..., ~held]
        return np.where(grid.active().ravel(), result, np.nan)

    expected, spread = moments.mean_and_std(*local)
    maps = {"mean": on_grid(expected, exact.values), "std": on_grid(spread, 0.0)}
    if outputs.quantiles:
        maps["quantiles"] = on_grid(moments.quantiles(*local, np.divide(outputs.percentages, 100)), exact.values)
    if outputs.threshold is not None:
        maps["exceedance"] = on_grid(moments.exceedance(*local, outputs.threshold), exact.values > outputs.threshold)
    with RasterFiles(grid, {"METHOD": "kriging", "VARIOGRAM": str(model)}) as files:
        for name, writer in open_statistics(files, outputs, {"FIELD": samples.name}).items():
            writer.write(0, maps[name].reshape(-1, grid.rows, grid.columns), feedback)
            writer.finish()
        feedback.progress(1)
    shaped = (maps[name].reshape(grid.shape) for name in ("mean", "std"))
    return KrigedMaps(
        grid, next(shaped), next(shaped), str(model), len(sites), tuple(feedback.notes), tuple(feedback.warnings)
    )
