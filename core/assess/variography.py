"""Experimental variograms beside a fitted or given model."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import single_threaded_blas
from ..data.grid import Grid
from ..data.samples import Samples
from ..data.settings import Settings, require_count, require_positive
from ..methods.options import Cosimulation
from ..methods.prepare import Given
from ..model.job import Job
from ..model.joint.coregionalization import choose_coregionalization
from ..model.joint.table import Joint, prepare_variables
from ..model.variable import Residuals, choose_variogram
from ..run.files import RasterFiles
from ..run.grid_choice import choose_grid
from ..run.outputs import File, check_files
from ..transform.distribution import Distribution
from ..variogram.experimental import LAGS, Experimental, Pairs, horizontal
from ..variogram.model import Coregionalization, Variogram
from ..variogram.text import as_model


@dataclass(frozen=True, eq=False)
class Curve:
    """The experimental variogram of the variables numbered `pair`, along a unit `direction` or in all."""

    pair: tuple[int, int]
    name: str
    direction: np.ndarray | None
    found: Experimental


@dataclass(frozen=True, eq=False)
class Variography:
    """A `model` of the transformed variables `names`, their experimental `curves`, and the first one's `map`.

    The map is north up, and spans `limit` on each side of a lag of zero.
    """

    model: Variogram | Coregionalization
    names: tuple[str, ...]
    curves: tuple[Curve, ...]
    map: np.ndarray
    limit: float
    samples_used: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def directions(
    model: Variogram | Coregionalization | None, dimensions: int, azimuth: float | None = None
) -> dict[str, np.ndarray]:
    """Unit vectors by name: along `azimuth` or the model's, across it, and in 3D upward."""
    if azimuth is None:
        azimuth = model.structures[-1].azimuth if model and model.structures else 0.0
    found = {
        tr("azimuth {angle:g}°").format(angle=angle % 180): horizontal(angle, dimensions)
        for angle in (azimuth, azimuth + 90)
    }
    return found if dimensions == 2 else {**found, tr("vertical"): np.array([0.0, 0.0, 1.0])}


def fit_variogram(
    samples: Samples,
    extra: Sequence[Samples] = (),
    *,
    variogram: Given = None,
    dimensions: int | None = None,
    distribution: Distribution | None = None,
    azimuth: float | None = None,
    lags: int = LAGS,
    maximum_lag: float | None = None,
    report: File = None,
    map_file: File = None,
    table: File = None,
    feedback: Feedback | None = None,
) -> Variography:
    """Fit the model that `simulate` would, or take a given `variogram`, and compare it with the samples.

    With `extra` variables the model is a coregionalization. `dimensions` is by default that of the
    coordinates. `report` is HTML, `map_file` a GeoTIFF of the variogram map, and `table` CSV.
    """
    feedback = Feedback.for_run(feedback)
    require_count("LAGS", lags, least=2)
    require_positive("MAXIMUM_LAG", maximum_lag)
    check_files({"OUTPUT_MAP": map_file}, {"OUTPUT_REPORT": report, "OUTPUT_TABLE": table})
    dimensions = dimensions or samples.coordinates.shape[1]
    given = as_model(variogram)
    job = point_job(samples, dimensions, Settings())
    with single_threaded_blas():
        joint = Joint.of(
            prepare_variables([samples, *extra], distribution or Distribution(), job, feedback), (), job, feedback
        )
        main = joint.variables[0]
        model: Variogram | Coregionalization = (
            choose_coregionalization(joint, given, Cosimulation(), job, feedback)
            if len(extra)
            else choose_variogram(given, main, Residuals.of(main, main.mean), job.settings, feedback)
        )
    pairs, count = Pairs.among(joint.places, maximum_lag), len(joint.variables)
    ways: dict[str, np.ndarray | None] = {tr("all directions"): None, **directions(model, dimensions, azimuth)}
    curves = tuple(
        Curve((i, j), name, way, pairs.variogram(joint.scores(i), joint.scores(j), way, lags))
        for i in range(count)
        for j in range(i, count)
        for name, way in ways.items()
    )
    found = Variography(
        model,
        joint.names,
        curves,
        pairs.map(joint.scores(0)),
        pairs.limit,
        len(main.samples),
        tuple(feedback.notes),
        tuple(feedback.warnings),
    )
    lag_grid = Grid(-found.limit, found.limit, 2 * found.limit / len(found.map), len(found.map), len(found.map))
    with RasterFiles(lag_grid, {"METHOD": "variogram", "VARIOGRAM": str(model)}) as files:
        files.write_map(map_file, "semivariance", found.map, feedback)
        if table:
            files.staging.write_text(table, _table(found))
        if report:
            from ..report.variography import variography_report  # Matplotlib is slow to load

            files.staging.write_text(report, variography_report(found, feedback))
    return found


def point_job(samples: Samples, dimensions: int, settings: Settings, grid: Grid | None = None) -> Job:
    """A job for work at points, whose grid only gives the number of dimensions and somewhere to read rasters."""
    grid = choose_grid(samples, grid, Feedback().muted())
    if dimensions == 3 and grid.dimensions == 2:
        heights = samples.coordinates[:, -1]
        grid = grid.with_levels(
            np.nanmin(heights), np.nanmax(heights), float(np.nanmax(heights) - np.nanmin(heights)) or 1.0
        )
    return Job(grid, grid.cropped(), settings, 0)


def _table(found: Variography) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["first", "second", "direction", "distance", "semivariance", "pairs"])
    # A leading apostrophe keeps a spreadsheet from running a field's name as a formula.
    names = ["'" * name.lstrip().startswith(("=", "+", "-", "@")) + name for name in found.names]
    for curve in found.curves:
        for row in zip(curve.found.lags.tolist(), curve.found.semivariances.tolist(), curve.found.counts.tolist()):
            writer.writerow([names[curve.pair[0]], names[curve.pair[1]], curve.name, *row])
    return text.getvalue()
