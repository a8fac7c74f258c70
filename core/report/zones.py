"""The report of risk by zone, with the grade-tonnage plot."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assess.classes.zones import PERCENTAGES, ClassAreas
from ..assess.zones import Levels, ZonalRisk
from ..base.feedback import Feedback
from ..base.language import tr
from .page import Page, number
from .plots import DATA, MODEL, SIMULATED, label

_LISTED = 200


def zones_report(found: ZonalRisk, name: str, dimensions: int, density: float, feedback: Feedback) -> str:
    page, table = Page(tr("Risk by zone: {name}").format(name=name), feedback), found.table()
    extent = tr("area") if dimensions == 2 else tr("volume")
    page.warnings()
    page.text(
        tr("Each {extent} is in {unit}, and a total is the sum of value times that, times the density.").format(
            extent=extent, unit=found.unit
        )
    )
    page.text(
        tr("Each figure is the median of {count} realizations, followed by the range from P10 to P90.").format(
            count=found.means.shape[1]
        )
    )

    def spread(measure: str, zone: int) -> str:
        low, middle, high = (number(float(table[f"{measure}_p{p}"][zone])) for p in (10, 50, 90))
        return f"{middle} ({low} \N{EN DASH} {high})"

    header, order = [tr("zone"), tr("share with data"), tr("mean"), tr("total")], np.argsort(-table["mean_p50"])
    rows = [
        [found.names[zone], f"{found.coverage[zone]:.0%}", spread("mean", zone), spread("total", zone)]
        for zone in order[:_LISTED]
        if found.coverage[zone] > 0
    ]
    if found.threshold is not None:
        header += [
            tr("{extent} above {threshold:g}").format(extent=extent, threshold=found.threshold),
            tr("chance that the mean exceeds it"),
        ]
        rows = [[*row, spread("area", zone), f"{table['p_exceed'][zone]:.0%}"] for row, zone in zip(rows, order)]
    page.table(rows, header)
    if len(order) > _LISTED:
        page.text(
            tr("These are the {count} zones with the highest means. The output layer has all.").format(count=_LISTED)
        )

    def draw(panels: Sequence[Any]) -> None:
        titles = (f"{extent}, {found.unit}" if density == 1 else tr("tonnage"), tr("mean of {name}").format(name=name))
        for axes, curves, title, colour in zip(panels, (found.tonnages, found.grades), titles, (SIMULATED, DATA)):
            low, middle, high = np.percentile(curves, [10, 50, 90], axis=1)
            axes.fill_between(
                found.cutoffs, low, high, color=colour, alpha=0.3, linewidth=0, label="P10 \N{EN DASH} P90"
            )
            axes.plot(found.cutoffs, middle, color=colour, label="P50")
            if found.threshold is not None:
                axes.axvline(found.threshold, color=MODEL, linewidth=0.8, linestyle=":")
            label(axes, "", tr("cutoff"), title, legend=True)

    page.heading(tr("Grade and tonnage"))
    page.figure(
        draw,
        2,
        tr(
            "How much lies above each cutoff in all zones together, and its mean. The cells are the units of "
            "selection: summarize to blocks first for larger ones."
        ),
    )
    if found.profile:
        _show_profile(page, found.profile, name)
    return page.html()


def _spread(values: np.ndarray, percentages: Sequence[float] = (10, 50, 90)) -> str:
    """The median of one figure's realizations, and a range. Those that have no such figure do not count."""
    if np.isnan(values).all():
        return ""
    low, middle, high = (number(float(end)) for end in np.nanpercentile(values, percentages))
    return f"{middle} ({low} \N{EN DASH} {high})"


def _show_levels(page: Page, profile: Levels, header: list[str], cells: list[list[str]]) -> None:
    """A table with the `cells` of each level that has data."""
    rows = [
        [f"{top:g} \N{EN DASH} {bottom:g}", *row]
        for top, bottom, risk, row in zip(*profile.bounds.values(), profile.risks, cells)
        if risk.coverage[0] > 0
    ]
    page.table(rows, [_axis_name(profile), *header])
    page.text(tr("These are of all zones together. OUTPUT_LEVELS has each zone's figures by level."))


def _axis_name(profile: Levels) -> str:
    return tr("depth") if "depth_from" in profile.bounds else tr("height")


def _show_profile(page: Page, profile: Levels, name: str) -> None:
    table, first = profile.table(), profile.risks[0]
    titles = {"mean": tr("mean of {name}").format(name=name), "total": tr("total")}
    if first.threshold is not None:
        titles["area"] = tr("{extent} above {threshold:g}").format(extent=tr("volume"), threshold=first.threshold)
    edges = np.column_stack(list(profile.bounds.values())).ravel()

    def draw(panels: Sequence[Any]) -> None:
        for axes, (measure, title) in zip(panels, titles.items()):
            low, middle, high = (table[f"{measure}_p{percentage}"].repeat(2) for percentage in (10, 50, 90))
            axes.fill_betweenx(edges, low, high, color=SIMULATED, alpha=0.3, linewidth=0, label="P10 \N{EN DASH} P90")
            axes.plot(middle, edges, color=SIMULATED, label="P50")
            axes.set_ylim(edges[-1], edges[0])
            axes.locator_params(axis="x", nbins=4)
            label(axes, "", title, _axis_name(profile), legend=measure == "mean")

    page.heading(tr("By level"))
    page.figure(draw, len(titles), tr("Each level's figures, from the top down."))
    cells = [
        [_spread(values[0]) for values in (risk.means, risk.totals, risk.areas)[: len(titles)]]
        for risk in profile.risks
    ]
    _show_levels(page, profile, list(titles.values()), cells)


def class_areas_report(found: ClassAreas, name: str, feedback: Feedback) -> str:
    page = Page(tr("Risk by zone: {name}").format(name=name), feedback)
    page.warnings()
    text = tr("Each class's extent in {unit}: the median of {count} realizations, and the 90% interval.")
    page.text(text.format(unit=found.unit, count=found.areas.shape[2]))
    rows = []
    for zone in np.flatnonzero(found.coverage > 0)[:_LISTED]:
        spreads = (_spread(areas, PERCENTAGES) for areas in found.areas[:, zone])
        rows.append([found.names[zone], f"{found.coverage[zone]:.0%}", *spreads])
    page.table(rows, [tr("zone"), tr("share with data"), *found.classes.values()])
    if np.count_nonzero(found.coverage) > _LISTED:
        page.text(tr("These are the first {count} zones. The output layer has all.").format(count=_LISTED))
    if found.profile:
        page.heading(tr("By level"))
        cells = [[_spread(areas, PERCENTAGES) for areas in level.areas[:, 0]] for level in found.profile.risks]
        _show_levels(page, found.profile, list(found.classes.values()), cells)
    return page.html()
