"""How wrong a simulation will be, before it runs."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...data.settings import Settings
from ...data.sites import Sites
from ...fields.moments import Moments
from ...kriging.points import TWO_STEP_SAMPLES
from ...methods.request import Request
from ...plan.design import Design
from ...variogram.shapes import is_smooth
from .screen_effect import Loss, plan_loss
from .screening import warn_of_poor_settings
from .survey import EXACT_NODES, Survey, survey
from .sweep import Recommendation, Trial, recommend, sweep, within


@dataclass(frozen=True, eq=False)
class Accuracy:
    """The errors of a simulation's exact moments, on the scale of the transformed variable.

    `eta` is the relative error of the covariance matrix, with its standard error `eta_error` (0 when
    exact). `mean_error` is the root mean square error of the expected value, in standard deviations.
    `rsea` is the mean relative screen-effect loss. `recommended` are the cheapest settings within the
    tolerance, or if none `suffices` the most accurate. The given ones are `kept` without a sweep, or if they
    meet the tolerance and no others save a third of the time. Their `neighbours` is then written out, unless
    no one number would repeat the run.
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
    kept: bool = False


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


def probe_point(grid: Grid, probe: tuple[float, ...] | None) -> np.ndarray:
    """`probe`, with the middle of the grid for the coordinates that it lacks."""
    middle = grid.corner + grid.offsets(np.array(grid.shape) / 2)
    return middle if probe is None else np.concatenate([probe, middle[len(probe) :]])[: grid.dimensions]


def _nearest_node(grid: Grid, kept: np.ndarray, point: np.ndarray, sites: Sites) -> int:
    """The kept node nearest to `point`, other than those that samples fix."""
    free = np.setdiff1d(np.flatnonzero(kept), grid.locate(sites.coordinates[sites.exact]))
    return int(free[np.linalg.norm(grid.coordinates(free) - point, axis=1).argmin()]) if len(free) else 0


def investigate(
    request: Request,
    tolerance: float,
    probe: tuple[float, ...] | None,
    sweeping: bool,
    realizations: int,
    feedback: Feedback,
    linearized: bool = False,
) -> Findings:
    """If the request's method is `linearized`, it only stands for the one that will be simulated."""
    simulation = request.prepare(feedback.part(0, 0.1))
    feedback.warn_of_unused()
    moments = simulation.exact_moments(feedback)
    engine = moments.engine
    box, active = moments.grid, moments.kept
    rows = (
        None if active.sum() <= EXACT_NODES and box.size <= 4 * EXACT_NODES else int(np.clip(1.3e8 / box.size, 32, 256))
    )
    if len(engine.sites) > TWO_STEP_SAMPLES:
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
    node = _nearest_node(box, active, probe_point(box, probe), engine.sites)
    simulated, wanted = (
        columns(np.array([node]), feedback)[0, :, 0] for columns in (moments.simulated, moments.wanted)
    )
    loss, mean_error = plan_loss(engine, feedback), moments.mean_error(feedback)
    maps = {
        "variance_ratio": _variance_ratio(found, box),
        "covariance_error": simulated - wanted,
        "mean_error": mean_error,
        "rsea": box.embedded(loss.relative, engine.grid),
    }
    maps = {name: np.where(active, values, np.nan) for name, values in maps.items()}

    trials, advice = [], None
    recommended = request.settings if linearized else _written_out(request.settings, simulation.designs)
    if sweeping:
        trials = sweep(engine, box.coordinates(np.array([node])), request.seed, feedback.part(0.45, 0.7))
        fitted = replace(request, variogram=simulation.summary.variogram)
        fewer_rows = rows and max(rows // 2, 32)
        advice = recommend(
            fitted, engine.design, found, trials, tolerance, fewer_rows, realizations, feedback.part(0.7, 0.95)
        )
        if not advice.kept:
            recommended = advice.settings
        if not advice.suffices:
            feedback.warn(
                tr(
                    "None of the settings tried brings η within {tolerance:g}; the best gives {eta:.3f}. Raise "
                    "TOLERANCE, or use another method."
                ).format(tolerance=tolerance, eta=advice.eta)
            )
            warn_of_poor_settings(request, simulation, feedback)  # the sweep leaves the radius and group size alone
    accuracy = Accuracy(
        found.eta,
        found.error,
        found.eta_cross,
        math.sqrt(float(np.mean(mean_error[active] ** 2)) / engine.variogram.sill),
        float(np.nanmean(loss.relative)) if np.isfinite(loss.relative).any() else 0.0,
        within(found, tolerance),
        recommended,
        advice.suffices if advice else within(found, tolerance),
        simulation.summary.variogram,
        request.seed,
        simulation.summary.samples_used,
        tuple(feedback.notes),
        tuple(feedback.warnings),
        advice is None or advice.kept,
    )
    return Findings(
        accuracy, moments, found, tolerance, realizations, node, (simulated, wanted), maps, loss, trials, advice
    )


def _written_out(settings: Settings, designs: tuple[Design, ...]) -> Settings:
    """The settings with the number of neighbours that they lead to, if all fields have the same."""
    counts = {design.neighbours for design in designs}
    return replace(settings, neighbours=counts.pop()) if len(counts) == 1 else settings


def _variance_ratio(found: Survey, box: Grid) -> np.ndarray:
    """Simulated over model variance; 1 at a sample, where both are zero."""
    varies = found.model_variances > 1e-5 * found.model_variances.max()
    ratios = np.divide(found.variances, found.model_variances, out=np.ones(len(varies)), where=varies)
    return ratios[cKDTree(box.coordinates(found.nodes)).query(box.coordinates())[1]]
