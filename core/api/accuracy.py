"""The function that says how wrong a simulation will be."""

from __future__ import annotations

from dataclasses import dataclass

from ..assess.accuracy.assessment import Accuracy, investigate, probe_point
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

_BYTES_PER_NODE = 250


@dataclass(frozen=True)
class AccuracyOutputs:
    """Where the accuracy rasters (GeoTIFF) and report (HTML) go; what is `None` is not made."""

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

    The covariance error is mapped around the point `probe`, by default the middle of the grid.
    `realizations` only sets the estimate of time and memory.

    >>> grid = Grid.from_extent((0, 30, 0, 30), cell_size=1)
    >>> assess_accuracy(None, grid, "1 spherical(10)", recommend=False, seed=1).meets_tolerance
    True
    """
    feedback, outputs = Feedback.for_run(feedback), outputs or AccuracyOutputs()
    require_count("REALIZATIONS", realizations)
    require_positive("TOLERANCE", tolerance)
    method, caveats = (method or GSGS()).linearized()
    for caveat in caveats:
        feedback.warn(caveat)
    grid = choose_grid(samples, grid, feedback)
    require_grid_fits(grid, _BYTES_PER_NODE)
    files = {name: path for name, path in vars(outputs).items() if name != "report"}
    check_files(
        {f"OUTPUT_{name.upper()}": path for name, path in files.items()},
        {"OUTPUT_REPORT": outputs.report},
        method.rasters(),
    )
    if grid.locate(probe_point(grid, probe)[None])[0] < 0:
        raise InputError(tr("PROBE lies outside the grid. Pick a point on it, or leave PROBE out."))
    request = Request(
        samples, grid, variogram, method, distribution or Distribution(), settings or Settings(), choose_seed(seed)
    )
    feedback.expect(request.parameters())
    with single_threaded_blas(), RasterFiles(grid, {"METHOD": "accuracy"}) as written:
        found = investigate(request, tolerance, probe, recommend, realizations, feedback, linearized=bool(caveats))
        box = found.moments.grid
        for name, path in files.items():
            whole = grid.embedded(found.maps[name], box)
            written.write_map(path, name.replace("_", " "), whole, feedback)
        if outputs.report:
            from ..report.accuracy import accuracy_report  # Matplotlib is slow to load

            written.staging.write_text(outputs.report, accuracy_report(found, feedback))
        feedback.progress(1)
    return found.accuracy
