"""The function that fits a variogram and compares it with the samples."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence

from ..assess.variography import Variography, compare_variograms
from ..base.feedback import Feedback
from ..data.grid import Grid
from ..data.samples import Samples
from ..data.settings import Settings, require_count, require_positive
from ..data.tables.names import inert
from ..methods.request import Request
from ..methods.sequential.method import GSGS
from ..model.variograms import Stated
from ..run.files import RasterFiles
from ..run.grid_choice import grid_for_points
from ..run.outputs import File, check_files
from ..transform.distribution import Distribution
from ..variogram.experimental import LAGS
from ..variogram.text import warn_of_commas


def fit_variogram(
    samples: Samples,
    extra: Sequence[Samples] = (),
    *,
    variogram: Stated = None,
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
    grid = grid_for_points(samples, dimensions)
    request = Request(samples, grid, variogram, GSGS(), distribution or Distribution(), Settings(snap=False))
    feedback.expect(request.parameters())
    warn_of_commas(variogram, feedback)
    found = compare_variograms(request.job, extra, azimuth, lags, maximum_lag, feedback)
    lag_grid = Grid(-found.limit, found.limit, 2 * found.limit / len(found.map), len(found.map), len(found.map))
    with RasterFiles(lag_grid, {"METHOD": "variogram", "VARIOGRAM": str(found.model)}) as files:
        files.write_map(map_file, "semivariance", found.map, feedback)
        if table:
            files.staging.write_text(table, _table(found))
        if report:
            from ..report.variography import variography_report  # Matplotlib is slow to load

            files.staging.write_text(report, variography_report(found, feedback))
    return found


def _table(found: Variography) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["first", "second", "direction", "distance", "semivariance", "pairs"])
    names = [inert(name) for name in found.names]
    for curve in found.curves:
        for row in zip(curve.found.lags.tolist(), curve.found.semivariances.tolist(), curve.found.counts.tolist()):
            writer.writerow([names[curve.pair[0]], names[curve.pair[1]], curve.name, *row])
    return text.getvalue()
