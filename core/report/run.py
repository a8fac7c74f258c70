"""The run report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assess.reproduction import Reproduction
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..methods.simulation import Subject
from ..raster.statistics import RunningStatistics
from .page import Page
from .plots import DATA, MODEL, colour_range, label, show_map
from .reproduction import histogram_section, relation_section, variogram_section


def run_report(found: Reproduction, feedback: Feedback) -> str:
    grid, box, summary, eta = found.grid, found.grid.cropped(), found.simulation.summary, found.eta
    name, count, statistics, subjects = summary.names[0], found.drawn.shape[1], found.statistics, found.subjects
    in_box = [grid.cut(layer, box).reshape(count, -1) for layer in found.drawn]
    page = Page(tr("Simulation of {name}").format(name=name), feedback)
    page.warnings()
    rows: list[tuple[str, object]] = [
        (tr("Method"), found.simulation.method),
        (tr("Realizations"), statistics.count),
        (tr("Samples used"), summary.samples_used),
        (tr("Variogram"), summary.variogram),
        (tr("Seed"), found.seed),
    ]
    if summary.correlation is not None:
        rows.append((tr("Correlation"), summary.correlation))
    if eta:
        rows.append(
            (
                tr("Error of the covariance, η"),
                tr("{eta:.3f} ± {error:.3f}; below 0.05 is good").format(eta=eta.eta, error=eta.error),
            )
        )
    page.table(rows)
    _maps(page, grid, found.drawn[0], statistics, [subject for subject, _ in subjects])
    page.choices()
    for subject, variograms in sorted(subjects, key=lambda pair: pair[0].layer):
        page.heading(tr("Checks of {name}").format(name=subject.title))
        page.text(tr("These use the first {count} realizations.").format(count=count))
        values = in_box[subject.layer]
        histogram_section(page, subject, values[:, box.active().ravel() if subject.cells is None else subject.cells])
        variogram_section(page, subject, variograms)
        _fit_at_samples(page, subject, box, values)
    for relation in summary.relations:
        other = in_box[relation.layer or 0] if relation.nodes is None else relation.nodes[None]
        relation_section(page, name, relation, box, in_box[0], other)
    return page.html()


def _maps(
    page: Page, grid: Grid, realizations: np.ndarray, statistics: RunningStatistics, subjects: list[Subject]
) -> None:
    cells = grid.locate(np.vstack([np.empty((0, grid.dimensions)), *(one.residuals.coordinates for one in subjects)]))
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
