"""How wrong a simulation will be, before it runs.

A sequential simulation draws each node from a few neighbours, so its realizations only approximate their model. They
are linear in the noise, so their *moments*, the mean and the covariance, can be computed exactly and set beside the
model's (Emery and Peláez, 2011). The main measure is η, the relative error of the covariance matrix. This module
gathers η, maps of the errors, the screen-effect loss and, from a *sweep* of other settings, a recommendation.

All is on the *box*, the grid cropped to its mask, and on the scale of the transformed variable. The *probe* is the
point around which the covariance is mapped.

The moments' `engine` holds the main Gaussian field's grid, variogram, *sites* (its samples' places) and *design* (the
settings with nothing left automatic). Their `counted_nodes` marks the nodes that are simulated.
"""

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
from .survey import EXACT_NODES, Survey, measure_eta
from .sweep import Recommendation, Trial, eta_of_other_settings, is_within_tolerance, recommend

# These are judgements. The first three bound the work of computing η from rows of the covariance matrix.
_LARGEST_EXACT_BOX = 4 * EXACT_NODES  # nodes, masked ones included
_FEWEST_ROWS, _MOST_ROWS = 32, 256
_MOST_COVARIANCES = 1.3e8  # rows times the box's nodes
_NEGLIGIBLE_VARIANCE = 1e-5  # of the largest; less is rounding at a sample


@dataclass(frozen=True, eq=False)
class Accuracy:
    """How far a simulation's realizations will be from their model, as `assess_accuracy` returns it.

    The errors are those of the Gaussian field, on the scale of the transformed variable. They follow from the kriging
    weights, so they do not depend on the number of realizations.

    Attributes
    ----------
    eta : float
        η, the Frobenius norm of the error of the covariance matrix over that of the model's matrix (Emery and Peláez,
        2011). 0 is faultless, and 0.05 is an error of 5%.
    eta_error : float
        The standard error of `eta`, which is estimated on a large grid. It is 0 if `eta` is exact.
    eta_cross : float or None
        η of the cross covariances in a cosimulation, or `None` if there are none.
    mean_error : float
        The root mean square error of the cells' expected values, in standard deviations (the root of the sill).
    rsea : float
        The mean relative screen-effect loss, from 0 to 1: the share of a cell's kriging standard deviation that using
        all earlier cells, and not only its neighbours, would remove (Dimitrakopoulos and Luo, 2004).
    meets_tolerance : bool
        Whether the given settings keep `eta` plus two standard errors, and any `eta_cross`, within the tolerance.
    recommended : Settings
        The given settings if they are `kept`. Otherwise the cheapest that were found within the tolerance, or the most
        accurate if none were.
    suffices : bool
        Whether the `recommended` settings meet the tolerance.
    variogram : str
        The variogram that was assessed, as text that can be given back.
    seed : int
        The seed, which decides a random path.
    samples_used : int
        The number of samples that condition the simulation.
    notes, warnings : tuple of str
        The messages of the assessment.
    kept : bool
        Whether the `recommended` settings are the given ones. They are if no recommendation was asked for, or if they
        meet the tolerance and no others save a third of the time. Their `neighbours` is then written out, unless no
        one number would repeat the run.

    Examples
    --------
    >>> import condsim
    >>> grid = condsim.Grid.from_extent((0, 15, 0, 15), cell_size=1)
    >>> few = condsim.Settings(neighbours=2)
    >>> accuracy = condsim.assess_accuracy(None, grid, "1 spherical(8)", settings=few, recommend=False, seed=1)
    >>> accuracy.meets_tolerance, accuracy.eta > 0.1, accuracy.eta_error
    (False, True, 0.0)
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
    """All that the accuracy report shows.

    `accuracy` is what the user gets. It comes from the `moments`, the `survey` of their covariance and the
    screen-effect `loss`. `tolerance` and `realizations` are as the user gave them. `probe` is the number of the probe's
    node, and `around_probe` holds the simulated and the model covariance of that node with every node. `maps` has a
    value for each node of the box under `variance_ratio`, `covariance_error`, `mean_error` and `rsea`, with NaN where
    nothing is simulated. Without a sweep, `trials` is empty and `recommendation` is `None`.
    """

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


def compare_with_model(
    request: Request,
    tolerance: float,
    probe: tuple[float, ...] | None,
    sweeping: bool,
    realizations: int,
    feedback: Feedback,
    linearized: bool = False,
) -> Findings:
    """Prepare the requested simulation, and compare its exact moments with its model's.

    `tolerance` is the largest η that is good enough. `probe` is a point in map units, or `None` for the middle of the
    box. With `sweeping`, other settings are tried and some recommended, with the time and memory that so many
    `realizations` would take. `linearized` says that the request's method only stands for the one that will be
    simulated, whose default number of neighbours may differ and so is not written out.
    """
    simulation = request.prepare(feedback.part(0, 0.1))
    feedback.warn_of_unused()
    moments = simulation.exact_moments(feedback)
    engine, box = moments.engine, moments.grid
    is_kept = moments.counted_nodes
    rows = _rows_to_compare(box, is_kept, len(engine.sites))
    errors = measure_eta(moments, rows, feedback.part(0.1, 0.4))
    _note_whether_exact(len(errors.nodes), is_kept, feedback)
    if any(is_smooth(structure.kind, structure.smoothness) for structure in engine.variogram.structures):
        text = tr(
            "The variogram has a Gaussian or very smooth structure, which has little screen effect: far cells still "
            "matter behind near ones. So the patches on the maps may have the wrong size. If the report's error η is "
            "above TOLERANCE, raise NEIGHBOURS."
        )
        feedback.warn(text)

    probe_node = _nearest_free_node(box, is_kept, probe_point(box, probe), engine.sites)
    # Each call gives `(variables, all nodes, nodes asked for)`, with the main variable first.
    simulated_covariance = moments.simulated(np.array([probe_node]), feedback)[0, :, 0]
    model_covariance = moments.prescribed(np.array([probe_node]), feedback)[0, :, 0]
    loss = plan_loss(engine, feedback)
    mean_error = moments.mean_error(feedback)
    maps = {
        "variance_ratio": _variance_ratio(errors, box),
        "covariance_error": simulated_covariance - model_covariance,
        "mean_error": mean_error,
        "rsea": box.embedded(loss.relative, engine.grid),  # the main field's grid may be a part of the box
    }
    maps = {name: np.where(is_kept, values, np.nan) for name, values in maps.items()}

    trials = []
    advice = None
    recommended = request.settings if linearized else _with_neighbours_stated(request.settings, simulation.designs)
    if sweeping:
        trials = eta_of_other_settings(
            engine, box.coordinates(np.array([probe_node])), request.seed, feedback.part(0.45, 0.7)
        )
        fitted = replace(request, variogram=simulation.summary.variogram)  # so that no check fits it again
        fewer_rows = None if rows is None else max(rows // 2, _FEWEST_ROWS)
        stage = feedback.part(0.7, 0.95)
        advice = recommend(fitted, engine.design, errors, trials, tolerance, fewer_rows, realizations, stage)
        if not advice.is_unchanged:
            recommended = advice.settings
        if not advice.suffices:
            text = tr(
                "None of the settings tried brings η within {tolerance:g}; the best gives {eta:.3f}. Raise "
                "TOLERANCE, or use another method."
            )
            feedback.warn(text.format(tolerance=tolerance, eta=advice.eta))
            warn_of_poor_settings(request, simulation, feedback)  # the sweep leaves the radius and group size alone

    meets_tolerance = is_within_tolerance(errors, tolerance)
    accuracy = Accuracy(
        eta=errors.eta,
        eta_error=errors.error,
        eta_cross=errors.eta_cross,
        mean_error=math.sqrt(float(np.mean(mean_error[is_kept] ** 2)) / engine.variogram.sill),
        rsea=float(np.nanmean(loss.relative)) if np.isfinite(loss.relative).any() else 0.0,
        meets_tolerance=meets_tolerance,
        recommended=recommended,
        suffices=meets_tolerance if advice is None else advice.suffices,
        variogram=simulation.summary.variogram,
        seed=request.seed,
        samples_used=simulation.summary.samples_used,
        notes=tuple(feedback.notes),
        warnings=tuple(feedback.warnings),
        kept=advice is None or advice.is_unchanged,
    )
    return Findings(
        accuracy=accuracy,
        moments=moments,
        survey=errors,
        tolerance=tolerance,
        realizations=realizations,
        probe=probe_node,
        around_probe=(simulated_covariance, model_covariance),
        maps=maps,
        loss=loss,
        trials=trials,
        recommendation=advice,
    )


def probe_point(grid: Grid, probe: tuple[float, ...] | None) -> np.ndarray:
    """Return `probe` as a point `(dimensions,)` of the grid, whose middle gives any coordinates that it lacks."""
    middle = grid.corner + grid.offsets(np.array(grid.shape) / 2)
    if probe is None:
        return middle
    return np.concatenate([probe, middle[len(probe) :]])[: grid.dimensions]


def _rows_to_compare(box: Grid, is_kept: np.ndarray, sample_count: int) -> int | None:
    """Return how many rows of the covariance matrix there is time for, or `None` for all.

    `is_kept` says which nodes of the box are simulated.
    """
    if sample_count > TWO_STEP_SAMPLES:  # each row then takes an iterative solution
        return _FEWEST_ROWS
    if is_kept.sum() <= EXACT_NODES and box.size <= _LARGEST_EXACT_BOX:
        return None
    return int(np.clip(_MOST_COVARIANCES / box.size, _FEWEST_ROWS, _MOST_ROWS))


def _note_whether_exact(rows_compared: int, is_kept: np.ndarray, feedback: Feedback) -> None:
    """Tell the user whether η comes from the rows of all simulated nodes, which `is_kept` marks, or is estimated."""
    if rows_compared == is_kept.sum():
        feedback.note(tr("η is exact: every row of the covariance was computed."))
    else:
        text = tr(
            "η is estimated from {count} exact rows of the covariance. The variance ratio is exact at those cells, "
            "and each other cell shows the nearest of them."
        )
        feedback.note(text.format(count=rows_compared))


def _nearest_free_node(grid: Grid, is_kept: np.ndarray, point: np.ndarray, sites: Sites) -> int:
    """Return the number of the simulated node nearest to `point` whose value no sample fixes; or 0 if there is none.

    `is_kept` marks the simulated nodes, and `sites` are the samples' places. A fixed node has no covariance to map.
    """
    fixed_nodes = grid.locate(sites.coordinates[sites.exact])
    free_nodes = np.setdiff1d(np.flatnonzero(is_kept), fixed_nodes)
    if not len(free_nodes):
        return 0
    distances = np.linalg.norm(grid.coordinates(free_nodes) - point, axis=1)
    return int(free_nodes[distances.argmin()])


def _with_neighbours_stated(settings: Settings, designs: tuple[Design, ...]) -> Settings:
    """Return the settings with the number of neighbours written out, if the `designs` of all fields agree on it."""
    counts = {design.neighbours for design in designs}
    return replace(settings, neighbours=counts.pop()) if len(counts) == 1 else settings


def _variance_ratio(errors: Survey, box: Grid) -> np.ndarray:
    """Return the simulated over the model variance for each node of the box, from the nearest node that was surveyed.

    The ratio is 1 at a sample, where both variances are zero.
    """
    varies = errors.model_variances > _NEGLIGIBLE_VARIANCE * errors.model_variances.max()
    ratios = np.divide(errors.variances, errors.model_variances, out=np.ones(len(varies)), where=varies)
    nearest_surveyed = cKDTree(box.coordinates(errors.nodes)).query(box.coordinates())[1]
    return ratios[nearest_surveyed]
