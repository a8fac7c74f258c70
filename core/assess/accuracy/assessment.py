"""How wrong a simulation will be, before it runs."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.parallel import single_threaded_blas
from ...data.grid import Grid
from ...data.samples import Samples
from ...data.settings import Settings, require_count, require_positive
from ...fields.moments import Moments
from ...kriging.points import TWO_STEP_SAMPLES
from ...methods.options import GSGS, SGS, Method, linearized, rasters
from ...methods.prepare import Given, Request
from ...plan.noise import choose_seed
from ...run.files import RasterFiles
from ...run.grid_choice import choose_grid
from ...run.outputs import File, check_files
from ...run.resources import require_grid_fits
from ...transform.distribution import Distribution
from ...variogram.shapes import is_smooth
from .screen_effect import Loss, plan_loss
from .survey import EXACT_NODES, Survey, survey
from .sweep import Recommendation, Trial, recommend, sweep, within

_BYTES_PER_NODE = 250


@dataclass(frozen=True)
class AccuracyOutputs:
    """Where the accuracy rasters (GeoTIFF) and report (HTML) go; what is `None` is not made."""

    variance_ratio: File = None
    covariance_error: File = None
    mean_error: File = None
    rsea: File = None
    report: File = None


@dataclass(frozen=True, eq=False)
class Accuracy:
    """The errors of a simulation's exact moments, on the scale of the transformed variable.

    `eta` is the relative error of the covariance matrix, with its standard error `eta_error` (0 when
    exact). `mean_error` is the root mean square error of the expected value, in standard deviations.
    `rsea` is the mean relative screen-effect loss. `recommended` are the cheapest settings within the
    tolerance, or if none `suffices` the most accurate; without a sweep, the given ones.
    """

    eta: float
    eta_error: float
    eta_cross: float | None
    mean_error: float
    rsea: float
    meets_tolerance: bool
    recommended: Settings
    suffices: bool
    variogram: str
    seed: int
    samples_used: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Findings:
    """All that the report shows. `maps` are on the simulated box; `around_probe` is simulated and wanted covariance."""

    accuracy: Accuracy
    moments: Moments
    survey: Survey
    tolerance: float
    realizations: int
    probe: int
    around_probe: tuple[np.ndarray, np.ndarray]
    maps: dict[str, np.ndarray]
    loss: Loss
    trials: list[Trial]
    recommendation: Recommendation | None


def assess_accuracy(
    samples: Samples | None = None,
    grid: Grid | None = None,
    variogram: Given = None,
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
    >>> assess_accuracy(None, grid, "1 spherical(10)", recommend=False).meets_tolerance
    True
    """
    feedback, outputs = Feedback.for_run(feedback), outputs or AccuracyOutputs()
    require_count("REALIZATIONS", realizations)
    require_positive("TOLERANCE", tolerance)
    method, caveats = linearized(method or GSGS())
    for caveat in caveats:
        feedback.warn(caveat)
    grid = choose_grid(samples, grid, feedback)
    require_grid_fits(grid, _BYTES_PER_NODE)
    files = {name: path for name, path in vars(outputs).items() if name != "report"}
    check_files(
        {f"OUTPUT_{name.upper()}": path for name, path in files.items()},
        {"OUTPUT_REPORT": outputs.report},
        rasters(method),
    )
    if grid.locate(_probe_point(grid, probe)[None])[0] < 0:
        raise InputError(tr("PROBE lies outside the grid. Pick a point on it, or leave PROBE out."))
    request = Request(
        samples, grid, variogram, method, distribution or Distribution(), settings or Settings(), choose_seed(seed)
    )
    with single_threaded_blas(), RasterFiles(grid, {"METHOD": "accuracy"}) as written:
        found = _investigate(request, tolerance, probe, recommend, realizations, feedback)
        box = found.moments.engine.grid
        for name, path in files.items():
            whole = np.full(grid.size, np.nan, dtype=np.float32)
            grid.cut(whole, box)[...] = found.maps[name].reshape(-1, box.rows, box.columns)
            written.write_map(path, name.replace("_", " "), whole, feedback)
        if outputs.report:
            from ...report.accuracy import accuracy_report  # Matplotlib is slow to load

            written.staging.write_text(outputs.report, accuracy_report(found, feedback))
        feedback.progress(1)
    return found.accuracy


def _probe_point(grid: Grid, probe: tuple[float, ...] | None) -> np.ndarray:
    """`probe`, with the middle of the grid for the coordinates that it lacks."""
    middle = grid.corner + grid.offsets(np.array(grid.shape) / 2)
    return middle if probe is None else np.concatenate([probe, middle[len(probe) :]])[: grid.dimensions]


def _nearest_node(grid: Grid, point: np.ndarray, taken: np.ndarray) -> int:
    """The kept node nearest to `point`, other than those `taken` by samples."""
    free = np.setdiff1d(np.flatnonzero(grid.active()), taken)
    return int(free[np.linalg.norm(grid.coordinates(free) - point, axis=1).argmin()]) if len(free) else 0


def _investigate(
    request: Request,
    tolerance: float,
    probe: tuple[float, ...] | None,
    sweeping: bool,
    realizations: int,
    feedback: Feedback,
) -> Findings:
    simulation = request.prepare(feedback.part(0, 0.1))
    moments = simulation.exact_moments(feedback)
    engine = moments.engine
    box, active = engine.grid, engine.grid.active().ravel()
    rows = (
        None if active.sum() <= EXACT_NODES and box.size <= 4 * EXACT_NODES else int(np.clip(1.3e8 / box.size, 32, 256))
    )
    if rows and len(engine.sites) > TWO_STEP_SAMPLES:
        rows = 32
    found = survey(moments, rows, feedback.part(0.1, 0.4))
    feedback.note(
        tr("η is exact: every row of the covariance was computed.")
        if len(found.nodes) == active.sum()
        else tr(
            "η is estimated from {count} exact rows of the covariance. The variance ratio is exact at those cells, "
            "and each other cell shows the nearest of them."
        ).format(count=len(found.nodes))
    )
    if any(is_smooth(part.kind, part.smoothness) for part in engine.variogram.structures):
        feedback.warn(
            tr(
                "A Gaussian or very smooth structure has little screen effect, so its loss is high and it needs many "
                "neighbours."
            )
        )
    node = _nearest_node(box, _probe_point(box, probe), engine.sites.nodes[engine.sites.exact])
    simulated, wanted = (
        columns(np.array([node]), feedback)[0, :, 0] for columns in (moments.simulated, moments.wanted)
    )
    loss, mean_error = plan_loss(engine, feedback), moments.mean_error(feedback)
    maps = {
        "variance_ratio": _variance_ratio(found, box),
        "covariance_error": simulated - wanted,
        "mean_error": mean_error,
        "rsea": loss.relative,
    }
    maps = {name: np.where(active, values, np.nan) for name, values in maps.items()}

    trials, advice = [], None
    recommended = replace(request.settings, neighbours=engine.design.neighbours)
    if sweeping:
        settings = replace(request.settings, group_size=1) if isinstance(request.method, SGS) else request.settings
        trials = sweep(engine, settings, node, request.seed, feedback.part(0.45, 0.7))
        # A chain of variables has more models than its text holds, so it is fitted again.
        fitted = request if len(simulation.layers) > 1 else replace(request, variogram=simulation.variogram)
        advice = recommend(
            fitted, trials, tolerance, rows and max(rows // 2, 32), realizations, feedback.part(0.7, 0.95)
        )
        recommended = advice.settings
        if not advice.suffices:
            feedback.warn(
                tr(
                    "None of the settings tried brings η within {tolerance:g}; the best gives {eta:.3f}. Raise "
                    "TOLERANCE, or use another method."
                ).format(tolerance=tolerance, eta=advice.eta)
            )
    accuracy = Accuracy(
        found.eta,
        found.error,
        found.eta_cross if found.eta_cross is not None or simulation.method != "cosimulation" else 0.0,
        math.sqrt(float(np.mean(mean_error[active] ** 2)) / engine.variogram.sill),
        float(np.nanmean(loss.relative)) if np.isfinite(loss.relative).any() else 0.0,
        within(found, tolerance),
        recommended,
        advice.suffices if advice else within(found, tolerance),
        simulation.variogram,
        request.seed,
        simulation.samples_used,
        tuple(feedback.notes),
        tuple(feedback.warnings),
    )
    return Findings(
        accuracy, moments, found, tolerance, realizations, node, (simulated, wanted), maps, loss, trials, advice
    )


def _variance_ratio(found: Survey, box: Grid) -> np.ndarray:
    """Simulated over model variance; 1 at a sample, where both are zero."""
    varies = found.model_variances > 1e-5 * found.model_variances.max()
    ratios = np.divide(found.variances, found.model_variances, out=np.ones(len(varies)), where=varies)
    return ratios[cKDTree(box.coordinates(found.nodes)).query(box.coordinates())[1]]
