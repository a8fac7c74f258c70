"""The accuracy report: the verdict first, then the evidence."""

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
from .plots import COLOURS, MODEL, SIMULATED, finish_variogram, label, show_map


def accuracy_report(found: Findings, feedback: Feedback) -> str:
    page, accuracy, engine = Page(tr("Accuracy of the simulation"), feedback), found.accuracy, found.moments.engine
    text = (
        tr(
            "These settings are good enough: the covariance of the realizations is off by {eta:.1%}, within the "
            "tolerance of {tolerance:.1%}."
        )
        if accuracy.meets_tolerance
        else tr(
            "These settings are not good enough: the covariance of the realizations is off by {eta:.1%}, which is not "
            "safely within the tolerance of {tolerance:.1%}."
        )
    )
    page.verdict(
        text.format(eta=max(accuracy.eta, accuracy.eta_cross or 0), tolerance=found.tolerance), accuracy.meets_tolerance
    )
    _recommendation(page, found)
    page.warnings()
    page.table(
        [
            (tr("Variogram"), accuracy.variogram),
            (
                tr("Error of the covariance, η"),
                f"{accuracy.eta:.4f}" + (f" ± {accuracy.eta_error:.4f}" if accuracy.eta_error else ""),
            ),
            *(
                [(tr("Error of the cross covariance"), f"{accuracy.eta_cross:.4f}")]
                if accuracy.eta_cross is not None
                else []
            ),
            (tr("Error of the mean, in standard deviations"), f"{accuracy.mean_error:.4f}"),
            (tr("Mean relative screen-effect loss"), f"{accuracy.rsea:.4f}"),
        ]
    )
    page.text(
        tr(
            "η is the size of the difference between the covariance matrix of the realizations and that of the model, "
            "relative to the model's (Emery and Peláez, 2011). It follows from the kriging weights, so it carries no "
            "noise from random draws."
        )
    )
    _sweep(page, found)
    _variograms(page, found, feedback)
    _maps(page, found)
    _screen_effect(page, found, feedback)
    _gandin(page, engine, found.moments.grid.coordinates(np.array([found.probe])))
    page.choices()
    return page.html()


def _recommendation(page: Page, found: Findings) -> None:
    advice = found.recommendation
    if advice is None:
        return
    settings = found.accuracy.recommended
    if advice.kept:
        text = tr(
            "These settings are kept, since no others within the tolerance would save much time: {parameters}. With "
            "them, {count} realizations take about {seconds:.2g} s and {memory}, files aside."
        )
    elif advice.suffices:
        text = tr(
            "The cheapest settings within the tolerance are {parameters}. They give η = {eta:.3f}, and {count} "
            "realizations take about {seconds:.2g} s and {memory}, files aside."
        )
    else:
        text = tr(
            "No settings suffice. The most accurate are {parameters}. They give η = {eta:.3f}, and {count} "
            "realizations take about {seconds:.2g} s and {memory}, files aside."
        )
    parameters = f"PATH={PATHS.index(settings.path)} SEPARATE_NUGGET={str(settings.separate_nugget).lower()}"
    if settings.neighbours is not None:
        parameters = f"NEIGHBOURS={settings.neighbours} {parameters}"
    values = {
        "eta": advice.eta,
        "count": found.realizations,
        "seconds": advice.seconds,
        "memory": format_bytes(advice.memory),
    }
    page.verdict(text.format(parameters=parameters, **values), advice.suffices)


def _sweep(page: Page, found: Findings) -> None:
    if not found.trials:
        return
    lines: dict[tuple[str, bool], list[tuple[int, float]]] = {}
    for trial in found.trials:
        settings = trial.design.settings
        lines.setdefault((settings.path, settings.separate_nugget), []).append(
            (trial.design.neighbours, max(trial.eta, 1e-4))
        )
    names = path_labels()

    def draw(panels: Sequence[Any]) -> None:
        axes = panels[0]
        for (path, separate), points in lines.items():
            name = names[path] if separate else tr("Midpoint, nugget not separate")
            axes.loglog(
                *zip(*points),
                "o-" if separate else "o--",
                color=COLOURS[list(names).index(path)],
                markersize=4,
                label=name,
            )
        axes.axhline(found.tolerance, color=MODEL, linewidth=0.8, linestyle=":", label=tr("tolerance"))
        axes.plot(
            found.moments.engine.design.neighbours,
            max(found.accuracy.eta, 1e-4),
            "*",
            color=MODEL,
            markersize=12,
            label=tr("this job"),
        )
        ticks = sorted({trial.design.neighbours for trial in found.trials})
        axes.set_xticks(ticks)
        axes.set_xticklabels(ticks)
        axes.set_xticks([], minor=True)
        label(axes, "", tr("neighbours"), "η", legend=True)

    page.heading(tr("Neighbours and paths"))
    page.figure(
        draw,
        1,
        tr(
            "η of the underlying field by neighbourhood and path. For a large job the lines are those of a small "
            "window with the same variogram; the recommendation is checked on the job itself."
        ),
        height=4.2,
    )


def _variograms(page: Page, found: Findings, feedback: Feedback) -> None:
    engine = found.moments.engine
    grid, (lags, departures) = found.moments.grid, pair_departures(found.moments, feedback)
    if not len(lags):
        return
    east, distinct = np.eye(grid.dimensions)[0] * grid.cell_size, np.unique(lags)

    def draw(panels: Sequence[Any]) -> None:
        curve = np.linspace(1e-6, lags.max(), 200)
        panels[0].plot(
            curve * grid.cell_size, engine.variogram.semivariance(curve[:, None] * east), color=MODEL, label=tr("model")
        )
        panels[1].axhline(0, color=MODEL, linewidth=0.8)
        spread = np.transpose([np.percentile(departures[lags == lag], [2.5, 25, 50, 75, 97.5]) for lag in distinct])
        for axes, base in zip(panels, (engine.variogram.semivariance(distinct[:, None] * east), 0)):
            axes.vlines(distinct * grid.cell_size, *(base + spread[[0, 4]]), color=SIMULATED, linewidth=1)
            axes.vlines(distinct * grid.cell_size, *(base + spread[[1, 3]]), color=SIMULATED, linewidth=4)
            axes.plot(
                distinct * grid.cell_size,
                base + spread[2],
                "o",
                color=SIMULATED,
                markersize=4,
                label=tr("simulated pairs"),
            )
        finish_variogram(panels[0], tr("east-west"))
        label(panels[1], tr("simulated less model"), tr("distance"))

    page.heading(tr("The simulated variogram"))
    page.figure(
        draw,
        2,
        tr(
            "Each pair of cells has its own simulated semivariance. The bars hold 50% and 95% of the pairs at each "
            "distance. With samples, each pair's departure from the conditional model is drawn about the variogram."
        ),
    )


def _maps(page: Page, found: Findings) -> None:
    engine = found.moments.engine
    grid, active = found.moments.grid, found.moments.kept
    level, centre = found.probe // (grid.rows * grid.columns), grid.coordinates(np.array([found.probe]))[0]
    simulated, wanted = (np.where(active, values, np.nan) for values in found.around_probe)
    half = max(1.6 * max((part.ranges[0] for part in engine.variogram.structures), default=0), 6 * grid.cell_size)
    west, east, south, north = grid.extent

    def about(values: np.ndarray, middle: float) -> tuple[float, float]:
        width = max(float(np.nanmax(np.abs(values - middle))), 1e-3 * (middle or engine.variogram.sill))
        return middle - width, middle + width

    def draw(panels: Sequence[Any]) -> None:
        span, maps = (min(float(np.nanmin(wanted)), 0), float(np.nanmax([wanted, simulated])) or 1.0), found.maps
        show_map(panels[0], grid, wanted, tr("model covariance"), level, limits=span)
        show_map(panels[1], grid, simulated, tr("simulated covariance"), level, limits=span)
        show_map(
            panels[2],
            grid,
            maps["covariance_error"],
            tr("simulated less model"),
            level,
            "RdBu_r",
            about(maps["covariance_error"], 0),
        )
        for axes in panels[:3]:
            axes.set_xlim(max(centre[0] - half, west), min(centre[0] + half, east))
            axes.set_ylim(max(centre[1] - half, south), min(centre[1] + half, north))
        show_map(
            panels[3],
            grid,
            maps["variance_ratio"],
            tr("simulated over model variance"),
            level,
            "RdBu_r",
            about(maps["variance_ratio"], 1),
        )
        show_map(
            panels[4], grid, maps["mean_error"], tr("error of the mean"), level, "RdBu_r", about(maps["mean_error"], 0)
        )
        show_map(panels[5], grid, maps["rsea"], tr("relative screen-effect loss"), level, "magma")

    page.heading(tr("Maps"))
    page.figure(
        draw,
        6,
        tr(
            "Above: the covariance between the cell at {x:.10g}, {y:.10g} and the cells around it. Below: the whole "
            "grid."
        ).format(x=centre[0], y=centre[1]),
        height=2.9,
    )


def _screen_effect(page: Page, found: Findings, feedback: Feedback) -> None:
    engine, loss = found.moments.engine, found.loss
    if not np.isfinite(loss.relative).any():
        return
    losses, inner = quadrant_losses(engine.design.inner, engine.grid), engine.design.inner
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
    none = tr("more than {count}").format(count=4 * len(losses))
    page.table(
        [
            (
                tr("Relative loss: mean, and largest"),
                f"{np.nanmean(loss.relative):.4f}, {np.nanmax(loss.relative):.4f}",
            ),
            (
                tr("Absolute loss: mean, and largest"),
                f"{np.nanmean(loss.absolute):.3g}, {np.nanmax(loss.absolute):.3g}",
            ),
            (
                tr("Upper bound of the relative loss, with one neighbour a cell away"),
                f"{upper_bound(inner, engine.grid):.3f}",
            ),
            (tr("Smallest neighbourhood for a loss of 5%"), smallest_neighbourhood(losses, 0.05) or none),
            (tr("Smallest neighbourhood for a loss of 1%"), smallest_neighbourhood(losses, 0.01) or none),
            (tr("Group size of this job"), engine.design.group_size),
            (
                tr("Group size by the paper's cost model, 80% of the neighbourhood"),
                max(round(0.8 * engine.design.neighbours), 1),
            ),
            (tr("Group size that is fastest here"), fastest_group_size(engine, found.realizations, feedback)),
        ]
    )


def _gandin(page: Page, engine: Engine, probe: np.ndarray) -> None:
    offsets = engine.sites.coordinates - probe
    if len(offsets) < 2:
        return
    offsets = offsets[
        np.argsort(np.linalg.norm(offsets @ Covariance.of(engine.variogram, offsets.shape[1]).search_metric, axis=1))
    ]
    bounds = [
        gandin_bounds(engine.variogram, offsets[:count])
        for count in sorted({min(n, len(offsets)) for n in (5, 10, 15, 20, 30)})
    ]
    page.heading(tr("Dropping the least informative sample"))
    page.text(
        tr(
            "At the same cell: how much the kriging variance rises without the sample of least weight, and Gandin's "
            "bounds on that rise (Zanon, 2004)."
        )
    )
    header = (tr("nearest samples"), tr("kriging variance"), tr("lower bound"), tr("rise"), tr("upper bound"))
    page.table([(b.samples, b.variance, b.lower, b.actual, b.upper) for b in bounds], header)
