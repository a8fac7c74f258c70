"""The report of a simulation of amounts, such as grades or concentrations.

The page opens with the answer, its assumptions and the verdicts of the checks. Maps and totals follow, and last the
plots behind the checks. It is made from a `Reproduction`, which holds the statistics of all realizations, the first few
realizations themselves, and the checks on those.

A *subject* is one Gaussian field of the run with its variable and samples, such as that of one rock type. The *sampled
ground* is the part of the grid within the samples' reach, and the rest lies *beyond* them. An *extent* is an area in 2D
and a volume in 3D. Extents arrive as numbers of cells, and get their unit here.

`statistics.totals` has each realization's mean (`means`) and extent `above` the threshold, and the whole simulated
extent (`nodes`). `reproduction.drawn` is `(variables, realizations, nodes)`, with the main variable first.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..assess.reproduction import POOR_ETA, Reproduction
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..raster.ground import length_unit, size_unit
from ..raster.statistics import SampledTotals, Totals
from .page import INTERVAL, Page, format_cell, percent, with_interval
from .plots import MODEL, SIMULATED, bar_count, colour_range, hatch_beyond, label_plot, show_map
from .reproduction import add_histogram, add_relation, add_samples_against_cells, add_variograms
from .verdicts import account_of_means, add_verdicts, join_sentences, verdicts

_TALL_GRID = 1.1  # with more rows per column than this, the maps stand in one row; a judgement


class _Map(NamedTuple):
    """A map to draw: its `title`, its `values` at the nodes, a Matplotlib colour map, and the values at its ends."""

    title: str
    values: np.ndarray
    colours: str
    limits: tuple[float, float]


def run_report(reproduction: Reproduction, sampled: SampledTotals | None, feedback: Feedback, unit: str = "") -> str:
    """Return the HTML of the report, for values in this `unit`.

    `sampled` has each realization's figures over the sampled ground alone, or is `None` if none were kept.
    """
    name = reproduction.simulation.summary.names[0]
    statistics = reproduction.statistics
    page = Page(tr("Simulation of {name}").format(name=name), feedback, plain_margins=True)
    page.lead(_answer(reproduction, unit))
    page.text(_assumptions(reproduction))
    add_terms(page)
    add_verdicts(page, verdicts(reproduction), has_warnings=bool(feedback.warnings))

    _add_settings(page, reproduction)
    _add_maps(page, reproduction, sampled)
    add_sampled_ground(page, sampled)
    _add_means(page, reproduction)
    if statistics.threshold is not None:
        _add_extent_above(page, reproduction.grid, statistics.totals, statistics.threshold)
    page.choices()

    for checks in reproduction.subjects:
        page.heading(tr("Checks of {name}").format(name=checks.area.subject.title))
        page.text(tr("These use the first {count} realizations.").format(count=reproduction.drawn.shape[1]))
        add_histogram(page, checks.area)
        add_variograms(page, checks.area.subject, checks.variograms)
        add_samples_against_cells(page, checks.samples)
    for relation in reproduction.relations:
        add_relation(page, name, relation)
    return page.html()


def cell_extent(grid: Grid) -> float:
    """Return the area of one cell, or in 3D its volume, in the unit that `size_unit` names."""
    return abs(np.prod(grid.steps))


def add_terms(page: Page) -> None:
    """Explain the three terms without which the verdicts and the tables cannot be read."""
    page.text(
        tr(
            "A realization is one of many equally likely maps, and a 90% interval holds the results of nine in ten of "
            "them. The variogram is the model of how much two places differ, by the distance between them."
        )
    )


def _answer(reproduction: Reproduction, unit: str) -> str:
    """Return the opening sentences: how much ground is above the threshold, or without a threshold, the mean."""
    grid = reproduction.grid
    name = reproduction.simulation.layers[0]
    threshold = reproduction.statistics.threshold
    totals = reproduction.statistics.totals

    def write_amount(value: float) -> str:
        return f"{format_cell(value)} {unit}".strip()

    def write_extent(cells: float) -> str:
        """Return the extent of so many `cells` to three significant digits, written out with commas and its unit."""
        rounded = float(f"{cells * cell_extent(grid):.3g}")
        return f"{rounded:,.12g} {size_unit(grid)}"

    if threshold is None:
        mean = with_interval(float(totals.means.mean()), totals.means, write_amount)
        return tr("Over all the simulated ground, {name} averages about {mean}.").format(name=name, mean=mean)

    limit = f"{threshold:g} {unit}".strip()
    if not totals.above.any():
        return tr("In no realization does {name} exceed {limit} anywhere.").format(name=name, limit=limit)
    median_cells = float(np.median(totals.above))
    if not median_cells:
        text = tr(
            "{name} is probably nowhere above {limit}. Only {some} of the {count} simulated maps exceed that anywhere, "
            "and in at most {extent}."
        )
        return text.format(
            name=name,
            limit=limit,
            some=np.count_nonzero(totals.above),
            count=len(totals.above),
            extent=write_extent(float(totals.above.max())),
        )
    text = tr(
        "{name} is above {limit} in about {extent}. That is {share} of the simulated ground. The figure is the median "
        "of all the simulated maps."
    )
    extent = with_interval(median_cells, totals.above, write_extent)
    return text.format(name=name, limit=limit, extent=extent, share=percent(median_cells / totals.nodes))


def _assumptions(reproduction: Reproduction) -> str:
    """Return what the answer rests on and, in 3D, which ground it leaves out."""
    if reproduction.simulation.summary.samples_used:
        text = tr(
            "This assumes that the ground between the samples varies as they do, and that the variogram is right. A "
            "hot spot that no sample came near can be missed."
        )
    else:
        text = tr("This rests on the given model alone, since there are no samples.")

    grid = reproduction.grid
    if grid.z_step is None:
        return text
    if not grid.in_depths:
        return join_sentences(text, tr("Nothing above or below the levels is counted."))
    depth = f"{grid.levels * grid.z_step - grid.top:g} {length_unit(grid.crs)}".strip()
    return join_sentences(text, tr("Nothing deeper than {depth} is counted.").format(depth=depth))


def _add_settings(page: Page, reproduction: Reproduction) -> None:
    """Add the table of what was run, with η, the relative error of the realizations' covariance, if that is known."""
    summary = reproduction.simulation.summary
    rows: list[tuple[str, object]] = [
        (tr("Method"), reproduction.simulation.method),
        (tr("Realizations"), reproduction.statistics.count),
        (tr("Samples used"), summary.samples_used),
        (tr("Variogram"), summary.variogram),
        (tr("Seed"), reproduction.seed),
    ]
    if summary.correlation is not None:
        rows.append((tr("Correlation"), summary.correlation))
    if estimate := reproduction.eta:
        text = tr("{eta:.1%} ± {error:.1%}; up to {limit:.0%} passes")
        text = text.format(eta=estimate.eta, error=estimate.error, limit=POOR_ETA)
        rows.append((tr("Error of the covariance, η"), text))
    page.heading(tr("The run"))
    page.table(rows)


def _most_sampled_level(reproduction: Reproduction) -> int:
    """Return the level of the grid that holds the most samples, or the middle one if the grid holds none."""
    grid = reproduction.grid
    places = [checks.area.subject.residuals.coordinates for checks in reproduction.subjects]
    no_places = np.empty((0, grid.dimensions))  # so that there is something to stack in a run without subjects
    nodes = grid.locate(np.vstack([no_places, *places]))
    levels = nodes[nodes >= 0] // (grid.rows * grid.columns)
    return int(np.bincount(levels).argmax()) if len(levels) else grid.levels // 2


def _chosen_maps(reproduction: Reproduction, sampled: SampledTotals | None) -> list[_Map]:
    """Return up to four maps of the main variable: two realizations, the mean and the standard deviation.

    With a threshold, the second realization gives way to the probability above it.
    """
    statistics = reproduction.statistics
    realizations = reproduction.drawn[0]
    # The colours are scaled to the sampled ground, so that wild values beyond the samples do not flatten them.
    scaling_nodes = ~sampled.ground.beyond.ravel() if sampled and sampled.area else slice(None)
    limits = colour_range(realizations[0][scaling_nodes])

    shown_count = 2 if statistics.threshold is None else 1
    maps = [
        _Map(tr("realization {number}").format(number=index + 1), values, "viridis", limits)
        for index, values in enumerate(realizations[:shown_count])
    ]
    maps.append(_Map(tr("mean"), statistics.mean, "viridis", limits))
    maps.append(_Map(tr("standard deviation"), statistics.std, "magma", colour_range(statistics.std[scaling_nodes])))
    if statistics.threshold is not None:
        title = tr("probability above {threshold:g}").format(threshold=statistics.threshold)
        maps.append(_Map(title, statistics.exceedance, "YlOrRd", (0, 1)))
    return maps


def _add_maps(page: Page, reproduction: Reproduction, sampled: SampledTotals | None) -> None:
    """Add a figure with the maps of the level that has the most samples, hatched beyond the samples."""
    grid = reproduction.grid
    level = _most_sampled_level(reproduction)
    maps = _chosen_maps(reproduction, sampled)

    def draw(panels: Sequence[Any]) -> None:
        for axes, (title, values, colours, limits) in zip(panels, maps):
            show_map(axes, grid, values, title, level, colours, limits)
        if sampled:
            hatch_beyond(panels, sampled.ground, level)

    columns, height = (4, 3.0) if grid.rows > _TALL_GRID * grid.columns else (2, 3.6)
    caption = tr("Each realization is one possible map. Their spread is the uncertainty.")
    page.figure(draw, len(maps), caption, columns=columns, height=height, labelled=False)


def add_sampled_ground(page: Page, sampled: SampledTotals | None, class_names: Sequence[str] = ()) -> None:
    """Say how much ground lies beyond the samples, and give the main figures without it. `None` adds nothing.

    For amounts, those figures are the mean and the extent above any threshold. For classes, whose `class_names` are
    then given, they are the extent of each class.
    """
    if sampled is None:
        return
    grid = sampled.ground.grid
    page.text(join_sentences(sampled.ground.description(length_unit(grid.crs)), tr("It is hatched on the maps.")))
    if not sampled.area:
        return
    page.heading(tr("The sampled ground alone"))
    page.text(tr("These figures leave out the ground beyond the samples. All others in this report include it."))
    if sampled.means:
        page.table([(tr("mean"), with_interval(float(np.mean(sampled.means)), np.array(sampled.means), format_cell))])

    def extent_row(name: str, cells: np.ndarray, typical_cells: float) -> tuple[str, str, str]:
        """Return a row with an extent and its share of the sampled ground, from its `cells` in each realization."""
        extent = with_interval(typical_cells * cell_extent(grid), cells * cell_extent(grid), format_cell)
        share = with_interval(typical_cells / sampled.area, cells / sampled.area, percent)
        return name, extent, share

    rows = [(tr("all of it"), format_cell(float(sampled.area * cell_extent(grid))), percent(1.0))]
    if sampled.areas_above:
        name = tr("above {threshold:g}").format(threshold=sampled.threshold)
        rows.append(extent_row(name, np.array(sampled.areas_above), float(np.median(sampled.areas_above))))
    for name, cells in zip(class_names, np.transpose(sampled.class_areas)):
        rows.append(extent_row(name, cells, cells.mean()))
    page.table(rows, ("", tr("in {unit}").format(unit=size_unit(grid)), tr("share")))


def _add_means(page: Page, reproduction: Reproduction) -> None:
    """Add the realizations' mean and, if they are known, the samples' three means with the reasons why they differ."""
    realization_means = reproduction.statistics.totals.means
    sample_means = reproduction.means
    page.heading(tr("The mean of {name}").format(name=reproduction.simulation.layers[0]))
    rows = [(tr("realizations"), with_interval(float(realization_means.mean()), realization_means, format_cell))]
    paragraphs = []
    if sample_means:
        rows += [
            (tr("samples, over the simulated area"), format_cell(sample_means.by_area)),
            (tr("samples, declustered"), format_cell(sample_means.declustered)),
            (tr("samples, as they are"), format_cell(sample_means.plain)),
        ]
        paragraphs = account_of_means(sample_means, realization_means)
    page.table(rows)
    for paragraph in paragraphs:
        page.text(paragraph)


def _add_extent_above(page: Page, grid: Grid, totals: Totals, threshold: float) -> None:
    """Add the median extent above the `threshold` with its interval, and its histogram over the realizations."""
    title = tr("Area above {threshold:g}") if grid.dimensions == 2 else tr("Volume above {threshold:g}")
    title = title.format(threshold=threshold)
    extents = totals.above * cell_extent(grid)
    shares = totals.above / (totals.nodes or 1)
    page.heading(title)
    page.table(
        [
            (
                tr("in {unit}").format(unit=size_unit(grid)),
                with_interval(float(np.median(extents)), extents, format_cell),
            ),
            (tr("as a share of all that was simulated"), with_interval(float(np.median(shares)), shares, percent)),
        ]
    )
    if len(shares) == 1:
        return

    def draw(panels: Sequence[Any]) -> None:
        """Draw the histogram of the shares in percent, over a shade for their interval."""
        axes = panels[0]
        axes.axvspan(*np.percentile(100 * shares, INTERVAL), color=SIMULATED, alpha=0.15, linewidth=0)
        lowest = shares.min()
        highest = max(shares.max(), lowest + 1 / totals.nodes)  # the bars span at least one cell's share
        axes.hist(100 * shares, bar_count(len(shares)), range=(100 * lowest, 100 * highest), color=SIMULATED)
        axes.axvline(100 * np.median(shares), color=MODEL, linewidth=1)
        label_plot(axes, x=f"{title}, %", y=tr("realizations"))

    caption = tr("All {count} realizations. The line is their median, as in the table, and the shade the 90% interval.")
    page.figure(draw, 1, caption.format(count=len(shares)), height=2.2)
