"""The accuracy report: whether a simulation's settings are good enough, and then the evidence.

A sequential simulation draws each cell from a few *neighbours*, in the order of a *path*, so its realizations only
approximate their model. The main measure of that is η, the relative error of their covariance matrix (Emery and
Peláez, 2011). The `Findings` hold it with all else that is costly to compute, and this module puts them on a page.

The *engine* holds the Gaussian field's grid, variogram, *sites* (the places of its samples) and *design* (the settings,
with nothing left automatic). The *probe* is the cell around which the covariance is mapped. A *sweep* is a series of
*trials* of other settings, from which some are recommended.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assess.accuracy.assessment import Findings
from ..assess.accuracy.screen_effect import gandin_bounds, quadrant_losses, smallest_neighbourhood, upper_bound
from ..assess.accuracy.sweep import fastest_group_size
from ..assess.accuracy.transects import pair_departures
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.memory import format_bytes
from ..data.settings import PATHS, path_labels
from ..fields.moments import Engine
from ..variogram.covariance import Covariance
from .page import Page
from .plots import COLOURS, MODEL, SIMULATED, finish_variogram, label_plot, show_map

_BEST_GROUP_SHARE = 0.8  # of the neighbourhood: the fastest group size by the cost model of Dimitrakopoulos and Luo
# The rest are judgements.
_LEAST_ETA = 1e-4  # a smaller η is drawn here, since a logarithmic axis has no zero
_RANGES_AROUND_PROBE = 1.6  # the maps of the covariance reach so many of the longest range to each side,
_CELLS_AROUND_PROBE = 6  # and at least so many cells
_LEAST_COLOUR_SPAN = 1e-3  # relative; it keeps rounding errors pale on the maps of errors
_GANDIN_SAMPLE_COUNTS = (5, 10, 15, 20, 30)  # of nearest samples, each with a row in the table of Gandin's bounds


def accuracy_report(findings: Findings, feedback: Feedback) -> str:
    """Return the HTML of the accuracy report."""
    page = Page(tr("Accuracy of the simulation"), feedback)
    _add_verdict(page, findings)
    _add_recommendation(page, findings)
    page.warnings()
    _add_errors(page, findings)
    _add_sweep(page, findings)
    _add_variograms(page, findings, feedback)
    _add_maps(page, findings)
    _add_screen_effect(page, findings, feedback)
    probe_place = findings.moments.grid.coordinates(np.array([findings.probe]))
    _add_gandin_bounds(page, findings.moments.engine, probe_place)
    page.choices()
    return page.html()


def _add_verdict(page: Page, findings: Findings) -> None:
    """Say whether the user's settings meet the tolerance, quoting the larger of η and that of any cross covariance."""
    accuracy = findings.accuracy
    if accuracy.meets_tolerance:
        text = tr(
            "These settings are good enough. The likeness between the cells of the simulated maps (their covariance) "
            "departs from the model by η = {eta:.1%}, within the tolerance of {tolerance:.1%}."
        )
    else:
        text = tr(
            "These settings are not good enough. The likeness between the cells of the simulated maps (their "
            "covariance) departs from the model by η = {eta:.1%}, which is not safely within the tolerance of "
            "{tolerance:.1%}. So the size of patches and the intervals for areas may be wrong."
        )
    largest_eta = max(accuracy.eta, accuracy.eta_cross or 0)
    page.verdict(text.format(eta=largest_eta, tolerance=findings.tolerance), good=accuracy.meets_tolerance)


def _add_recommendation(page: Page, findings: Findings) -> None:
    """Give the recommended settings as Processing parameters, with their time and memory, if a sweep was made."""
    recommendation = findings.recommendation
    if recommendation is None:
        return
    if recommendation.is_unchanged:
        text = tr(
            "These settings are kept, since no others within the tolerance would save much time: {parameters}. With "
            "them, {count} realizations take about {seconds:.2g} s and {memory} of memory, not counting the files."
        )
    elif recommendation.suffices:
        text = tr(
            "The fastest settings within the tolerance are {parameters}. They give an error of η = {eta:.1%}, and "
            "{count} realizations take about {seconds:.2g} s and {memory} of memory, not counting the files."
        )
    else:
        text = tr(
            "None of the settings that were tried is within the tolerance. The most accurate are {parameters}. They "
            "give an error of η = {eta:.1%}, and {count} realizations take about {seconds:.2g} s and {memory} of "
            "memory, not counting the files."
        )

    settings = findings.accuracy.recommended
    # Processing takes a choice by its number, which is its index in `PATHS`.
    parameters = f"PATH={PATHS.index(settings.path)} SEPARATE_NUGGET={str(settings.separate_nugget).lower()}"
    if settings.neighbours is not None:
        parameters = f"NEIGHBOURS={settings.neighbours} {parameters}"
    text = text.format(
        parameters=parameters,
        eta=recommendation.eta,
        count=findings.realizations,
        seconds=recommendation.seconds,
        memory=format_bytes(recommendation.memory),
    )
    page.verdict(text, good=recommendation.suffices)


def _add_errors(page: Page, findings: Findings) -> None:
    """Add the table of η and the other measures of error, and say what η is."""
    accuracy = findings.accuracy
    eta_text = f"{accuracy.eta:.4f}"
    if accuracy.eta_error:
        eta_text += f" ± {accuracy.eta_error:.4f}"
    rows = [(tr("Variogram"), accuracy.variogram), (tr("Error of the covariance, η"), eta_text)]
    if accuracy.eta_cross is not None:
        rows.append((tr("Error of the cross covariance"), f"{accuracy.eta_cross:.4f}"))
    rows.append((tr("Error of the mean, in standard deviations"), f"{accuracy.mean_error:.4f}"))
    rows.append((tr("Mean relative screen-effect loss"), f"{accuracy.rsea:.4f}"))
    page.table(rows)
    page.text(
        tr(
            "To save time, a simulation takes shortcuts, such as drawing each cell from a few neighbours only. η "
            "measures the error that they cause: 0 is none, and 0.05 is 5%. It does not tell whether the model suits "
            "the ground; cross-validation does. The rest of this report is the evidence, for specialists."
        )
    )
    page.text(
        tr(
            "η is the size of the difference between the covariance matrix of the realizations and that of the model, "
            "relative to the model's (Emery and Peláez, 2011). It follows from the kriging weights, so it carries no "
            "noise from random draws."
        )
    )


def _add_sweep(page: Page, findings: Findings) -> None:
    """Plot the trials' η against their number of neighbours, with a line for each path and treatment of the nugget."""
    if not findings.trials:
        return
    points_by_line: dict[tuple[str, bool], list[tuple[int, float]]] = {}
    for trial in findings.trials:
        settings = trial.design.settings
        points = points_by_line.setdefault((settings.path, settings.separate_nugget), [])
        points.append((trial.design.neighbours, max(trial.eta, _LEAST_ETA)))
    path_names = path_labels()

    def draw(panels: Sequence[Any]) -> None:
        """Draw the trials' lines, the tolerance, and a star for the user's settings."""
        axes = panels[0]
        for (path, separate_nugget), points in points_by_line.items():
            neighbours, etas = zip(*points)
            name = path_names[path] if separate_nugget else tr("Midpoint, nugget not separate")
            style = "o-" if separate_nugget else "o--"
            colour = COLOURS[list(path_names).index(path)]
            axes.loglog(neighbours, etas, style, color=colour, markersize=4, label=name)
        axes.axhline(findings.tolerance, color=MODEL, linewidth=0.8, linestyle=":", label=tr("tolerance"))

        job_neighbours = findings.moments.engine.design.neighbours
        job_eta = max(findings.accuracy.eta, _LEAST_ETA)
        axes.plot(job_neighbours, job_eta, "*", color=MODEL, markersize=12, label=tr("this job"))

        ticks = sorted({trial.design.neighbours for trial in findings.trials})
        axes.set_xticks(ticks)
        axes.set_xticklabels(ticks)
        axes.set_xticks([], minor=True)
        label_plot(axes, x=tr("neighbours"), y="η", legend=True)

    page.heading(tr("Neighbours and paths"))
    caption = tr(
        "The error η by the number of neighbours, with a line for each path: the order in which cells are simulated. "
        "Lower is better. For a large job the lines are those of a small window with the same variogram; the "
        "recommendation is checked on the job itself."
    )
    page.figure(draw, 1, caption, height=4.2)


def _add_variograms(page: Page, findings: Findings, feedback: Feedback) -> None:
    """Plot the semivariances that the simulation gives to single east-west pairs of cells, against the model's."""
    grid = findings.moments.grid
    variogram = findings.moments.engine.variogram
    lags, departures = pair_departures(findings.moments, feedback)  # in cells, and simulated less model
    if not len(lags):
        return
    one_cell_east = np.eye(grid.dimensions)[0] * grid.cell_size
    distinct_lags = np.unique(lags)
    distances = distinct_lags * grid.cell_size

    def draw_spread(axes: Any, percentiles: np.ndarray) -> None:
        """Draw, at each distance, a thin bar, a thick bar and a dot from five rising `percentiles` `(5, distances)`."""
        lowest, lower_quartile, median, upper_quartile, highest = percentiles
        axes.vlines(distances, lowest, highest, color=SIMULATED, linewidth=1)
        axes.vlines(distances, lower_quartile, upper_quartile, color=SIMULATED, linewidth=4)
        axes.plot(distances, median, "o", color=SIMULATED, markersize=4, label=tr("simulated pairs"))

    def draw(panels: Sequence[Any]) -> None:
        """Draw the departures about the model's curve, and then by themselves."""
        variogram_axes, departure_axes = panels
        percentages = [2.5, 25, 50, 75, 97.5]
        spread = np.transpose([np.percentile(departures[lags == lag], percentages) for lag in distinct_lags])

        model_lags = np.linspace(1e-6, lags.max(), 200)
        model_curve = variogram.semivariance(model_lags[:, None] * one_cell_east)
        variogram_axes.plot(model_lags * grid.cell_size, model_curve, color=MODEL, label=tr("model"))
        draw_spread(variogram_axes, variogram.semivariance(distinct_lags[:, None] * one_cell_east) + spread)
        finish_variogram(variogram_axes, tr("east-west"))

        departure_axes.axhline(0, color=MODEL, linewidth=0.8)
        draw_spread(departure_axes, spread)
        label_plot(departure_axes, tr("simulated less model"), tr("distance"))

    page.heading(tr("The simulated variogram"))
    caption = tr(
        "Each pair of cells has its own simulated semivariance. The bars hold 50% and 95% of the pairs at each "
        "distance. With samples, each pair's departure from the conditional model is drawn about the variogram."
    )
    page.figure(draw, 2, caption)


def _add_maps(page: Page, findings: Findings) -> None:
    """Add six maps of the probe's level: three of the covariance around the probe, and three of errors everywhere."""
    grid = findings.moments.grid
    variogram = findings.moments.engine.variogram
    level = findings.probe // (grid.rows * grid.columns)
    probe_x, probe_y = grid.coordinates(np.array([findings.probe]))[0, :2]
    is_simulated = findings.moments.counted_nodes
    simulated, modelled = (np.where(is_simulated, covariances, np.nan) for covariances in findings.around_probe)

    def draw_errors(axes: Any, name: str, title: str, faultless: float) -> None:
        """Draw the map `name`, in white where it has the `faultless` value, in red above that and in blue below."""
        values = findings.maps[name]
        largest_error = float(np.nanmax(np.abs(values - faultless)))
        span = max(largest_error, _LEAST_COLOUR_SPAN * (faultless or variogram.sill))
        show_map(axes, grid, values, title, level, colours="RdBu_r", limits=(faultless - span, faultless + span))

    def draw(panels: Sequence[Any]) -> None:
        """Draw the upper row close around the probe, and the lower row on the whole grid."""
        lowest = min(float(np.nanmin(modelled)), 0)
        highest = float(np.nanmax([modelled, simulated])) or 1.0
        show_map(panels[0], grid, modelled, tr("model covariance"), level, limits=(lowest, highest))
        show_map(panels[1], grid, simulated, tr("simulated covariance"), level, limits=(lowest, highest))
        draw_errors(panels[2], "covariance_error", tr("simulated less model"), faultless=0)

        longest_range = max((structure.ranges[0] for structure in variogram.structures), default=0)
        reach = max(_RANGES_AROUND_PROBE * longest_range, _CELLS_AROUND_PROBE * grid.cell_size)
        west, east, south, north = grid.extent
        for axes in panels[:3]:
            axes.set_xlim(max(probe_x - reach, west), min(probe_x + reach, east))
            axes.set_ylim(max(probe_y - reach, south), min(probe_y + reach, north))

        draw_errors(panels[3], "variance_ratio", tr("simulated over model variance"), faultless=1)
        draw_errors(panels[4], "mean_error", tr("error of the mean"), faultless=0)
        show_map(panels[5], grid, findings.maps["rsea"], tr("relative screen-effect loss"), level, colours="magma")

    page.heading(tr("Maps"))
    caption = tr(
        "Above: the covariance between the cell at {x:.10g}, {y:.10g} and the cells around it. Below: the whole grid."
    )
    page.figure(draw, 6, caption.format(x=probe_x, y=probe_y), height=2.9)


def _add_screen_effect(page: Page, findings: Findings, feedback: Feedback) -> None:
    """Add what is lost by drawing each cell from its neighbours alone, after Dimitrakopoulos and Luo (2004).

    The table has the job's own loss, the neighbourhoods that the paper's experiment suggests for its variogram, and
    the number of cells to draw together as a group. Finding the fastest such number times some small simulations.
    """
    loss = findings.loss
    if not np.isfinite(loss.relative).any():
        return
    page.heading(tr("The screen effect"))
    page.text(
        tr(
            "A node is drawn from its neighbours rather than from all that is known. The loss is half the mean "
            "squared difference that this makes; the relative loss divides it by the node's variance (Dimitrakopoulos "
            "and Luo, 2004)."
        )
    )
    if not loss.exact:
        page.text(
            tr(
                "On this large grid, the loss is computed for each common pattern of neighbours, against the nearest "
                "several hundred earlier nodes."
            )
        )

    engine = findings.moments.engine
    design = engine.design
    # `design.inner` is the variogram without the nugget that is added after the simulation.
    losses = quadrant_losses(design.inner, engine.grid)  # with 1, 2, ... neighbours in each of the four quadrants
    too_many = tr("more than {count}").format(count=4 * len(losses))
    relative_losses = f"{np.nanmean(loss.relative):.4f}, {np.nanmax(loss.relative):.4f}"
    absolute_losses = f"{np.nanmean(loss.absolute):.3g}, {np.nanmax(loss.absolute):.3g}"
    loss_bound = upper_bound(design.inner, engine.grid)
    paper_group_size = max(round(_BEST_GROUP_SHARE * design.neighbours), 1)
    page.table(
        [
            (tr("Relative loss: mean, and largest"), relative_losses),
            (tr("Absolute loss: mean, and largest"), absolute_losses),
            (tr("Upper bound of the relative loss, with one neighbour a cell away"), f"{loss_bound:.3f}"),
            (tr("Smallest neighbourhood for a loss of 5%"), smallest_neighbourhood(losses, 0.05) or too_many),
            (tr("Smallest neighbourhood for a loss of 1%"), smallest_neighbourhood(losses, 0.01) or too_many),
            (tr("Group size of this job"), design.group_size),
            (tr("Group size by the paper's cost model, 80% of the neighbourhood"), paper_group_size),
            (tr("Group size that is fastest here"), fastest_group_size(engine, findings.realizations, feedback)),
        ]
    )


def _add_gandin_bounds(page: Page, engine: Engine, probe_place: np.ndarray) -> None:
    """Tabulate how the kriging variance at `probe_place` `(1, dimensions)` rises if one of its samples is dropped.

    Each row takes so many nearest samples, drops the one of least weight, and gives the rise with Gandin's bounds on
    it (Zanon, 2004). Nearness follows the variogram's anisotropy. With fewer than two samples, nothing is added.
    """
    offsets = engine.sites.coordinates - probe_place
    if len(offsets) < 2:
        return
    metric = Covariance.of(engine.variogram, offsets.shape[1]).search_metric
    distances = np.linalg.norm(offsets @ metric, axis=1)
    nearest_first = offsets[np.argsort(distances)]
    rows = []
    for count in sorted({min(count, len(offsets)) for count in _GANDIN_SAMPLE_COUNTS}):
        bounds = gandin_bounds(engine.variogram, nearest_first[:count])
        rows.append((bounds.samples, bounds.variance, bounds.lower, bounds.actual, bounds.upper))

    page.heading(tr("Dropping the least informative sample"))
    page.text(
        tr(
            "At the same cell: how much the kriging variance rises without the sample of least weight, and Gandin's "
            "bounds on that rise (Zanon, 2004)."
        )
    )
    header = (tr("nearest samples"), tr("kriging variance"), tr("lower bound"), tr("rise"), tr("upper bound"))
    page.table(rows, header)
