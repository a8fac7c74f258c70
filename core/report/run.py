"""The run report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Callable

import numpy as np

from ..assess.reproduction import POOR_ETA, Reproduction
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..methods.simulation import Subject
from ..raster.ground import length_unit, size_unit
from ..raster.statistics import RunningStatistics, SampledTotals, Totals
from .page import Page, number
from .plots import MODEL, SIMULATED, colour_range, hatch_beyond, label, show_map
from .reproduction import INTERVAL, histogram_section, relation_section, samples_section, variogram_section
from .verdicts import FEWEST_FOR_INTERVAL, Verdict, account_of_means, percent, verdicts


def run_report(found: Reproduction, sampled: SampledTotals | None, feedback: Feedback, unit: str = "") -> str:
    """The page, for values in this `unit`."""
    grid, summary, statistics, eta = found.grid, found.simulation.summary, found.statistics, found.eta
    name = summary.names[0]
    page = Page(tr("Simulation of {name}").format(name=name), feedback, plain_margins=True)
    page.lead(_answer(found, unit))
    page.text(_assumptions(found))
    show_verdicts(page, verdicts(found), bool(feedback.warnings))
    page.heading(tr("The run"))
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
                tr("{eta:.1%} ± {error:.1%}; up to {limit:.0%} passes").format(
                    eta=eta.eta, error=eta.error, limit=POOR_ETA
                ),
            )
        )
    page.table(rows)
    _maps(page, grid, found.drawn[0], statistics, [checks.area.subject for checks in found.subjects], sampled)
    sampled_ground_section(page, sampled)
    _mean(page, found)
    if statistics.threshold is not None:
        _above_threshold(page, grid, statistics.totals, statistics.threshold)
    page.choices()
    for checks in found.subjects:
        page.heading(tr("Checks of {name}").format(name=checks.area.subject.title))
        page.text(tr("These use the first {count} realizations.").format(count=found.drawn.shape[1]))
        histogram_section(page, checks.area)
        variogram_section(page, checks.area.subject, checks.variograms)
        samples_section(page, checks.samples)
    for relation in found.relations:
        relation_section(page, name, relation)
    return page.html()


def _answer(found: Reproduction, unit: str) -> str:
    """How much ground is above the threshold; or without one, the mean."""
    grid, statistics, name = found.grid, found.statistics, found.simulation.layers[0]
    totals = statistics.totals

    def amount(value: float) -> str:
        return f"{number(value)} {unit}".strip()

    def extent(cells: float) -> str:
        return f"{float(f'{cells * abs(np.prod(grid.steps)):.3g}'):,.12g} {size_unit(grid)}"

    if statistics.threshold is None:
        mean = with_interval(float(totals.means.mean()), totals.means, amount)
        return tr("Over all the simulated ground, {name} averages about {mean}.").format(name=name, mean=mean)
    limit = f"{statistics.threshold:g} {unit}".strip()
    if not totals.above.any():
        return tr("In no realization does {name} exceed {limit} anywhere.").format(name=name, limit=limit)
    cells = float(np.median(totals.above))
    if not cells:
        text = tr(
            "{name} is probably nowhere above {limit}. It is in only {some} of {count} realizations, and in at most "
            "{extent}."
        )
        some, largest = np.count_nonzero(totals.above), extent(float(totals.above.max()))
        return text.format(name=name, limit=limit, some=some, count=len(totals.above), extent=largest)
    text = tr("{name} is above {limit} in about {extent}. That is the median, and {share} of the simulated ground.")
    share = percent(cells / totals.nodes)
    return text.format(name=name, limit=limit, extent=with_interval(cells, totals.above, extent), share=share)


def _assumptions(found: Reproduction) -> str:
    grid = found.grid
    if found.simulation.summary.samples_used:
        text = tr(
            "This assumes that the ground between the samples varies as they do, and that the variogram is right. A "
            "hot spot that no sample came near can be missed."
        )
    else:
        text = tr("This rests on the given model alone, since there are no samples.")
    if grid.z_step is None:
        return text
    if not grid.in_depths:
        return f"{text} {tr('Nothing above or below the levels is counted.')}"
    depth = f"{grid.levels * grid.z_step - grid.top:g} {length_unit(grid.crs)}".strip()
    return f"{text} {tr('Nothing deeper than {depth} is counted.').format(depth=depth)}"


def show_verdicts(page: Page, found: list[Verdict], warned: bool) -> None:
    """Failures first, then the run's other warnings, then the checks that passed or could not be made."""
    failed, made = [one for one in found if one.passed is False], sum(one.passed is not None for one in found)
    if failed:
        text = tr("Checks that failed: {failed} of {count}. Look into these before you use the results.")
        page.verdict(text.format(failed=len(failed), count=made), good=False)
    elif made:
        partly = tr("No check failed, but {count} could not be made.").format(count=len(found) - made)
        text = tr("Every check passed.") if made == len(found) else partly
        page.verdict(f"{text} {tr('Read the warnings below, though.')}" if warned else text, good=True)
    else:
        page.text(tr("Nothing could be checked in this run."))
    for verdict in failed:
        page.verdict(verdict.text, good=False)
    page.warnings()
    outcomes = {True: tr("passed"), None: tr("not checked")}
    page.table([(one.title, outcomes[one.passed], one.finding) for one in found if one.passed is not False])


def _maps(
    page: Page,
    grid: Grid,
    realizations: np.ndarray,
    statistics: RunningStatistics,
    subjects: list[Subject],
    sampled: SampledTotals | None,
) -> None:
    cells = grid.locate(np.vstack([np.empty((0, grid.dimensions)), *(one.residuals.coordinates for one in subjects)]))
    levels = cells[cells >= 0] // (grid.rows * grid.columns)
    level = int(np.bincount(levels).argmax()) if len(levels) else grid.levels // 2
    # Wild values beyond the samples must not flatten the colours of the sampled ground.
    coloured = ~sampled.ground.beyond.ravel() if sampled and sampled.area else slice(None)
    limits = colour_range(realizations[0][coloured])
    maps = [
        (tr("realization {number}").format(number=k + 1), values, "viridis", limits)
        for k, values in enumerate(realizations[:2])
    ]
    maps += [
        (tr("mean"), statistics.mean, "viridis", limits),
        (tr("standard deviation"), statistics.std, "magma", colour_range(statistics.std[coloured])),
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
        if sampled:
            hatch_beyond(panels, sampled.ground, level)

    tall = grid.rows > 1.1 * grid.columns
    page.figure(
        draw,
        len(maps),
        tr("Each realization is one possible map. Their spread is the uncertainty."),
        4 if tall else 2,
        3.0 if tall else 3.6,
        labelled=False,
    )


def sampled_ground_section(page: Page, sampled: SampledTotals | None, classes: Sequence[str] = ()) -> None:
    """The main figures without the ground beyond the samples, if there is any. Amounts have no names of `classes`."""
    if sampled is None:
        return
    grid = sampled.ground.grid
    page.text(f"{sampled.ground.description(length_unit(grid.crs))} {tr('It is hatched on the maps.')}")
    if not sampled.area:
        return
    page.heading(tr("The sampled ground alone"))
    page.text(tr("These figures leave out the ground beyond the samples. All others in this report include it."))
    cell_size, in_unit = abs(np.prod(grid.steps)), tr("in {unit}").format(unit=size_unit(grid))

    def extent_row(name: str, cells: np.ndarray, centre: float) -> tuple[str, str, str]:
        extent = with_interval(centre * cell_size, cells * cell_size, number)
        return name, extent, with_interval(centre / sampled.area, cells / sampled.area, percent)

    if sampled.means:
        page.table([(tr("mean"), with_interval(float(np.mean(sampled.means)), np.array(sampled.means), number))])
    rows = [(tr("all of it"), number(float(sampled.area * cell_size)), percent(1.0))]
    if sampled.areas_above:
        name = tr("above {threshold:g}").format(threshold=sampled.threshold)
        rows.append(extent_row(name, np.array(sampled.areas_above), float(np.median(sampled.areas_above))))
    rows += [extent_row(name, cells, cells.mean()) for name, cells in zip(classes, np.transpose(sampled.class_areas))]
    page.table(rows, ("", in_unit, tr("share")))


def _mean(page: Page, found: Reproduction) -> None:
    drawn, means = found.statistics.totals.means, found.means
    page.heading(tr("The mean of {name}").format(name=found.simulation.layers[0]))
    rows = [(tr("realizations"), with_interval(float(drawn.mean()), drawn, number))]
    if means:
        rows += [
            (tr("samples, over the simulated area"), number(means.by_area)),
            (tr("samples, declustered"), number(means.declustered)),
            (tr("samples, as they are"), number(means.plain)),
        ]
    page.table(rows)
    for text in account_of_means(means, drawn) if means else ():
        page.text(text)


def _above_threshold(page: Page, grid: Grid, totals: Totals, threshold: float) -> None:
    flat = grid.dimensions == 2
    title = (tr("Area above {threshold:g}") if flat else tr("Volume above {threshold:g}")).format(threshold=threshold)
    unit = tr("in {unit}").format(unit=size_unit(grid))
    extents, shares = totals.above * abs(np.prod(grid.steps)), totals.above / (totals.nodes or 1)
    page.heading(title)
    page.table(
        [
            (unit, with_interval(float(np.median(extents)), extents, number)),
            (tr("as a share of all that was simulated"), with_interval(float(np.median(shares)), shares, percent)),
        ]
    )
    if len(shares) == 1:
        return

    def draw(panels: Sequence[Any]) -> None:
        panels[0].axvspan(*np.percentile(100 * shares, INTERVAL), color=SIMULATED, alpha=0.15, linewidth=0)
        span = (100 * shares.min(), 100 * max(shares.max(), shares.min() + 1 / totals.nodes))
        panels[0].hist(100 * shares, round(len(shares) ** 0.5) + 4, range=span, color=SIMULATED)
        panels[0].axvline(100 * np.median(shares), color=MODEL, linewidth=1)
        label(panels[0], "", f"{title}, %", tr("realizations"))

    caption = tr("All {count} realizations. The line is their median, as in the table, and the shade the 90% interval.")
    page.figure(draw, 1, caption.format(count=len(shares)), height=2.2)


def with_interval(centre: float, values: np.ndarray, style: Callable[[float], str]) -> str:
    if len(values) < FEWEST_FOR_INTERVAL:
        return tr("{value} (an interval needs {count} REALIZATIONS or more)").format(
            value=style(centre), count=FEWEST_FOR_INTERVAL
        )
    low, high = (style(float(end)) for end in np.percentile(values, INTERVAL))
    return tr("{value} (90% interval: {low} to {high})").format(value=style(centre), low=low, high=high)
