"""`fit_variogram`, which fits a variogram and shows it beside the samples.

A simulation fits its variogram unseen. This gives the same model by itself, so that it can be judged and edited. It is
compared with *experimental variograms*: half the mean squared difference between pairs of samples, in classes of their
distance, or *lag*.
"""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence

from ..assess.variography import Variography, compare_variograms
from ..base.feedback import Feedback
from ..data.grid import Grid
from ..data.samples import Samples
from ..data.settings import Settings, require_count, require_positive
from ..data.tables.names import escape_formula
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
    """Fit the variogram that `simulate` would, or take a given one, and compare it with the samples.

    Spherical, exponential and Matérn models with a nugget are fitted by restricted likelihood, with a second structure
    and anisotropy where the samples support them. The model and all semivariances are of the transformed variable.

    Parameters
    ----------
    samples : Samples
        The measured amounts. A fit takes at least 10.
    extra : sequence of Samples, optional
        Other measured variables, which need not share the places. The model is then a coregionalization, and the cross
        variograms are computed too.
    variogram : str, Variogram or Coregionalization, optional
        A model to compare with the samples, in place of fitting one.
    dimensions : {2, 3}, optional
        2 ignores a third coordinate. By default it is as many as the samples have.
    distribution : Distribution, optional
        The transform, declustering and bounds, as in `simulate`. By default normal scores are inferred.
    azimuth : float, optional
        The first direction of the experimental variograms, in degrees clockwise from north. By default it is the
        model's major axis. There is also one across it, one for all directions, and in 3D a vertical one.
    lags : int, default 15
        The number of distance classes in each experimental variogram, at least 2. It does not affect the fit.
    maximum_lag : float, optional
        The longest distance to show, in the coordinates' units. By default it is 40% of the samples' extent.
    report : path, optional
        An HTML page to write, with the experimental variograms, the variogram map and the model.
    map_file : path, optional
        A GeoTIFF to write, of the semivariance by east and north offset. Its coordinates are offsets, so it has no CRS.
    table : path, optional
        A CSV file to write, with the distance, the semivariance and the number of pairs in each class, for each
        direction and each pair of variables.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    Variography
        The `model`, which any other function takes as its `variogram`, with the experimental `curves` and the `map`.

    Raises
    ------
    InputError
        If the samples are too few, if they or an option cannot be used, or if a file may not be written.
    OutputError
        If writing a file fails. No earlier file is then changed.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    >>> import numpy as np
    >>> places = np.random.default_rng(1).uniform(0, 100, (30, 2))
    >>> samples = Samples(places, np.sin(places[:, 0] / 15) + np.cos(places[:, 1] / 15))
    >>> model = fit_variogram(samples, distribution=Distribution("none")).model
    >>> type(model).__name__, bool(model.sill > 0)
    ('Variogram', True)
    """
    feedback = Feedback.for_run(feedback)
    require_count("LAGS", lags, least=2)
    require_positive("MAXIMUM_LAG", maximum_lag)
    check_files({"OUTPUT_MAP": map_file}, {"OUTPUT_REPORT": report, "OUTPUT_TABLE": table})

    grid = grid_for_points(samples, dimensions)  # around the samples; a request needs one, though no cell is drawn
    request = Request(samples, grid, variogram, GSGS(), distribution or Distribution(), Settings(snap=False))
    feedback.expect(request.parameters())
    warn_of_commas(variogram, feedback)
    variography = compare_variograms(request.job, extra, azimuth, lags, maximum_lag, feedback)

    # The variogram map is a square of offsets, with a lag of zero at its middle.
    longest_lag = variography.limit
    side = len(variography.map)
    lag_grid = Grid(west=-longest_lag, north=longest_lag, cell_size=2 * longest_lag / side, columns=side, rows=side)
    with RasterFiles(lag_grid, {"METHOD": "variogram", "VARIOGRAM": str(variography.model)}) as files:
        files.write_map(map_file, "semivariance", variography.map, feedback)
        if table:
            files.staging.write_text(table, _curves_as_csv(variography))
        if report:
            from ..report.variography import variography_report  # Matplotlib is slow to load

            files.staging.write_text(report, variography_report(variography, feedback))
    return variography


def _curves_as_csv(variography: Variography) -> str:
    """Return the text of a CSV file with a row for each distance class of each experimental variogram.

    `first` and `second` name the two variables of a cross variogram, and are otherwise the same.
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["first", "second", "direction", "distance", "semivariance", "pairs"])
    names = [escape_formula(name) for name in variography.names]  # so that no spreadsheet runs a name as a formula
    for curve in variography.curves:
        first_variable, second_variable = curve.pair
        experimental = curve.found  # what the samples show, and not the model
        classes = zip(experimental.lags.tolist(), experimental.semivariances.tolist(), experimental.counts.tolist())
        for distance, semivariance, pairs in classes:
            writer.writerow([names[first_variable], names[second_variable], curve.name, distance, semivariance, pairs])
    return text.getvalue()
