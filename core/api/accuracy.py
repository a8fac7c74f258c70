"""`assess_accuracy`, which says how wrong a simulation will be before it runs.

Sequential simulation draws each cell from its nearest neighbours alone, so its realizations only approximate the model.
They are linear in the random numbers, however. So their exact mean and covariance follow from the kriging weights
(Emery and Peláez, 2011), and can be compared with the model's without drawing any.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..assess.accuracy.assessment import Accuracy, compare_with_model, probe_point
from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import single_threaded_blas
from ..data.grid import Grid
from ..data.samples import Samples
from ..data.settings import Settings, require_count, require_positive
from ..methods.base import Method
from ..methods.request import Request
from ..methods.sequential.method import GSGS
from ..model.variograms import Stated
from ..plan.noise import choose_seed
from ..run.files import RasterFiles
from ..run.grid_choice import choose_grid
from ..run.outputs import File, check_files
from ..run.resources import require_grid_fits
from ..transform.distribution import Distribution

_BYTES_PER_NODE = 250  # a judgement of what the plan, some rows of the covariance and the maps take


@dataclass(frozen=True)
class AccuracyOutputs:
    """The files to which `assess_accuracy` writes. A file that is left at `None` is not made.

    Rasters are GeoTIFF on the simulation's grid, with NaN outside its mask, and their names must end in .tif or .tiff.
    They describe the transformed variable. The paths are checked by `assess_accuracy`.

    Parameters
    ----------
    variance_ratio : path, optional
        Each cell's simulated variance over the model's, which is 1 where it is right (OUTPUT_VARIANCE_RATIO).
    covariance_error : path, optional
        Each cell's simulated covariance with the cell at the probe, less the model's (OUTPUT_COVARIANCE_ERROR).
    mean_error : path, optional
        Each cell's expected value in the simulation, less that of kriging (OUTPUT_MEAN_ERROR).
    rsea : path, optional
        The relative screen-effect loss: what each cell loses by being drawn from its neighbours alone, from 0 to 1
        (OUTPUT_RSEA).
    report : path, optional
        An HTML page with the verdict, the recommended settings and the evidence (OUTPUT_REPORT).

    Examples
    --------
    >>> import os, tempfile
    >>> grid = Grid.from_extent((0, 10, 0, 10), cell_size=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     outputs = AccuracyOutputs(rsea=f"{folder}/loss.tif")
    ...     accuracy = assess_accuracy(None, grid, "1 spherical(5)", recommend=False, seed=1, outputs=outputs)
    ...     os.listdir(folder)
    ['loss.tif']
    """

    variance_ratio: File = None
    covariance_error: File = None
    mean_error: File = None
    rsea: File = None
    report: File = None


def assess_accuracy(
    samples: Samples | None = None,
    grid: Grid | None = None,
    variogram: Stated = None,
    *,
    method: Method | None = None,
    tolerance: float = 0.05,
    probe: tuple[float, ...] | None = None,
    recommend: bool = True,
    realizations: int = 100,
    seed: int | None = None,
    distribution: Distribution | None = None,
    settings: Settings | None = None,
    outputs: AccuracyOutputs | None = None,
    feedback: Feedback | None = None,
) -> Accuracy:
    """Compare the exact mean and covariance of what `simulate` would draw with the model's.

    Give it the arguments that you would give the simulation. The main figure is (Emery and Peláez, 2011)

        η = |simulated covariance - model covariance| / |model covariance|

    where the bars are the Frobenius norm of a matrix over all cells. With samples, both covariances are conditional.
    η is exact up to 5,000 cells, and beyond is estimated from exact rows. It judges the algorithm and not the
    variogram: use `cross_validate` for that.

    Parameters
    ----------
    samples : Samples, optional
        The measurements, in the grid's CRS. Without them the simulation is unconditional, and needs a `grid` and a
        `variogram`.
    grid : Grid, optional
        The cells to simulate, in a projected CRS. By default it is a 2D grid around the samples.
    variogram : str, Variogram or Coregionalization, optional
        The model of the transformed variable, with ranges in the grid's units. By default it is fitted.
    method : GSGS, SGS, PField or Cosimulation, optional
        The method to assess, by default `GSGS()`. Self-healing and varying anisotropy have no exact covariance, so the
        run is assessed without them, with a warning.
    tolerance : float, default 0.05
        The largest η that you accept.
    probe : tuple of float, optional
        The x and y, and in 3D any z, of the point around which the error of the covariance is mapped. Coordinates that
        it lacks are those of the middle of the grid, which is the default.
    recommend : bool, default True
        Whether to try other neighbourhoods, paths and ways to add the nugget, and find the cheapest within the
        `tolerance`. That takes longer.
    realizations : int, default 100
        How many the simulation is to draw. It only sets the estimates of time and memory.
    seed : int, optional
        The simulation's seed, which decides a random path. By default one is drawn.
    distribution : Distribution, optional
        The transform, declustering and bounds, as in `simulate`. By default normal scores are inferred.
    settings : Settings, optional
        The engine's settings that are to be assessed. By default they are those that `simulate` would choose.
    outputs : AccuracyOutputs, optional
        The maps of the errors, and the report, to write. By default none is.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    Accuracy
        `eta` and the other errors, whether the run `meets_tolerance`, and the `recommended` settings for `simulate`.

    Raises
    ------
    InputError
        If `simulate` would refuse these arguments, if `probe` lies outside the grid, or if a file may not be written.
    OutputError
        If writing a file fails. No earlier file is then changed.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    >>> grid = Grid.from_extent((0, 20, 0, 20), cell_size=1)
    >>> accuracy = assess_accuracy(None, grid, "1 spherical(10)", recommend=False, seed=1)
    >>> accuracy.meets_tolerance
    True
    """
    feedback = Feedback.for_run(feedback)
    outputs = outputs or AccuracyOutputs()
    require_count("REALIZATIONS", realizations)
    require_positive("TOLERANCE", tolerance)
    method, caveats = (method or GSGS()).linearized()  # the nearest method whose covariance can be computed
    for caveat in caveats:
        feedback.warn(caveat)

    grid = choose_grid(samples, grid, feedback)
    require_grid_fits(grid, _BYTES_PER_NODE)
    map_paths = {name: path for name, path in vars(outputs).items() if name != "report"}
    paths_by_parameter = {f"OUTPUT_{name.upper()}": path for name, path in map_paths.items()}
    # No output may replace another, or a raster that the method reads.
    check_files(paths_by_parameter, {"OUTPUT_REPORT": outputs.report}, method.rasters())
    (probe_cell,) = grid.locate(probe_point(grid, probe)[None])
    if probe_cell < 0:
        raise InputError(tr("PROBE lies outside the grid. Pick a point on it, or leave PROBE out."))

    settings = settings or Settings()
    request = Request(samples, grid, variogram, method, distribution or Distribution(), settings, choose_seed(seed))
    feedback.expect(request.parameters())  # watches the given parameters, so that unused ones can be warned of
    with single_threaded_blas(), RasterFiles(grid, {"METHOD": "accuracy"}) as files:
        findings = compare_with_model(
            request, tolerance, probe, recommend, realizations, feedback, linearized=bool(caveats)
        )
        box = findings.moments.grid  # the maps cover only the bounding box of the mask
        for name, path in map_paths.items():
            on_grid = grid.embedded(findings.maps[name], box)
            files.write_map(path, name.replace("_", " "), on_grid, feedback)
        if outputs.report:
            from ..report.accuracy import accuracy_report  # Matplotlib is slow to load

            files.staging.write_text(outputs.report, accuracy_report(findings, feedback))
        feedback.progress(1)
    return findings.accuracy
