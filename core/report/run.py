"""The run report. It draws the first realizations again, and looks at them closely."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..assess.accuracy.survey import Survey, survey
from ..base.errors import Cancelled
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..methods.simulation import Simulation, Subject
from ..raster.statistics import RunningStatistics
from .page import Page
from .plots import DATA, MODEL, colour_range, label, show_map
from .reproduction import AxisVariogram, histogram_section, relation_section, subject_variograms, variogram_section

if TYPE_CHECKING:
    from ..run.runner import Drawer

_REALIZATIONS = 20
_VALUES = 20_000_000
_ETA_ROWS = 32
_POOR_ETA = 0.1


def run_report(
    simulation: Simulation, drawer: Drawer, statistics: RunningStatistics, seconds: float, feedback: Feedback
) -> tuple[str, float | None]:
    """The page, and η if it was cheap to estimate. Drawing all realizations took `seconds`."""
    grid, box, name = drawer.grid, drawer.grid.cropped(), simulation.layers[0]
    subjects: list[tuple[Subject, list[AxisVariogram]]] = []
    count = max(min(statistics.count, _REALIZATIONS, _VALUES // grid.size), 1)
    drawn = drawer(
        range(count),
        feedback,
        inspect=lambda subject, scores: subjects.append((subject, subject_variograms(subject, scores))),
    )
    in_box = [grid.cut(layer, box).reshape(count, -1) for layer in drawn]
    eta = _quick_eta(simulation, seconds / statistics.count, max(0.9, 0.09 * seconds), feedback)

    if eta and eta.eta - 2 * eta.error > _POOR_ETA:
        feedback.warn(
            tr(
                "The realizations miss the model's covariance by {eta:.0%}. Run the accuracy report for better "
                "settings."
            ).format(eta=eta.eta)
        )
    page = Page(tr("Simulation of {name}").format(name=name), feedback)
    page.warnings()
    rows: list[tuple[str, object]] = [
        (tr("Method"), simulation.method),
        (tr("Realizations"), statistics.count),
        (tr("Samples used"), simulation.samples_used),
        (tr("Variogram"), simulation.variogram),
        (tr("Seed"), drawer.seed),
    ]
    if simulation.correlation is not None:
        rows.append((tr("Correlation"), simulation.correlation))
    if eta:
        rows.append(
            (
                tr("Error of the covariance, η"),
                tr("{eta:.3f} ± {error:.3f}; below 0.05 is good").format(eta=eta.eta, error=eta.error),
            )
        )
    page.table(rows)
    _maps(page, grid, drawn[0], statistics, subjects[0][0])
    page.choices()
    for subject, variograms in sorted(subjects, key=lambda pair: pair[0].layer):
        page.heading(tr("Checks of {name}").format(name=subject.title))
        page.text(tr("These use the first {count} realizations.").format(count=count))
        values = in_box[subject.layer]
        histogram_section(page, subject, values[:, box.active().ravel() if subject.cells is None else subject.cells])
        variogram_section(page, subject, variograms)
        _fit_at_samples(page, subject, box, values)
    for relation in simulation.relations:
        other = in_box[relation.layer or 0] if relation.nodes is None else relation.nodes[None]
        relation_section(page, name, relation, box, in_box[0], other)
    return page.html(), eta.eta if eta else None


def _quick_eta(simulation: Simulation, seconds_each: float, budget: float, feedback: Feedback) -> Survey | None:
    """η from a few rows, given up if it takes longer than `budget` seconds."""
    if simulation.moments is None or (seconds_each > 0.2 and _ETA_ROWS * seconds_each > budget):
        return None
    deadline = time.monotonic() + budget
    hurried = replace(feedback.part(1, 1), is_cancelled=lambda: feedback.is_cancelled() or time.monotonic() > deadline)
    try:
        return survey(simulation.moments(hurried), _ETA_ROWS, hurried)
    except Cancelled:
        feedback.check()
        return None


def _maps(page: Page, grid: Grid, realizations: np.ndarray, statistics: RunningStatistics, subject: Subject) -> None:
    cells = grid.locate(subject.residuals.coordinates)
    levels = cells[cells >= 0] // (grid.rows * grid.columns)
    level = int(np.bincount(levels).argmax()) if len(levels) else grid.levels // 2
    limits = colour_range(realizations[0])
    maps = [
        (tr("realization {number}").format(number=k + 1), values, "viridis", limits)
        for k, values in enumerate(realizations[:2])
    ]
    maps += [
        (tr("mean"), statistics.mean, "viridis", limits),
        (tr("standard deviation"), statistics.std, "magma", colour_range(statistics.std)),
    ]
    if statistics.threshold is not None:
        del maps[1:-2]  # the second realization makes room
        maps.append(
            (
                tr("probability above {threshold:g}").format(threshold=statistics.threshold),
                statistics.exceedance,
                "YlOrRd",
                (0, 1),
            )
        )

    def draw(panels: Sequence[Any]) -> None:
        for axes, (title, values, colours, span) in zip(panels, maps):
            show_map(axes, grid, values, title, level, colours, span)

    tall = grid.rows > 1.1 * grid.columns
    page.figure(
        draw,
        len(maps),
        tr("Each realization is one possible map. Their spread is the uncertainty."),
        4 if tall else 2,
        3.0 if tall else 3.6,
    )


def _fit_at_samples(page: Page, subject: Subject, box: Grid, values: np.ndarray) -> None:
    samples = subject.variable.samples
    cells = box.locate(samples.coordinates)
    inside = np.flatnonzero(cells >= 0)
    inside = inside[np.isfinite(values[0, cells[inside]])]
    if not len(inside):
        return
    simulated, observed = values[:, cells[inside]], samples.values[inside]
    held = np.count_nonzero(np.all(simulated == observed.astype(np.float32), axis=0))
    step = 1 + len(inside) // 2000

    def draw(panels: Sequence[Any]) -> None:
        span = [observed.min(), observed.max()]
        panels[0].plot(span, span, color=MODEL, linewidth=0.8)
        panels[0].scatter(observed[::step], simulated[0, ::step], s=10, color=DATA, linewidths=0, zorder=3)
        label(panels[0], "", tr("sample"), tr("its cell in realization 1"))

    page.figure(
        draw,
        1,
        tr(
            "{held} of the {count} samples on the grid are held exactly by their cells in every realization. A sample "
            "is not if it shares its cell with a nearer one, has a measurement error, or SNAP is off."
        ).format(held=held, count=len(inside)),
    )
