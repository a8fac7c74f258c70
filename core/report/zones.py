"""The reports of risk by zone: one for amounts, with the grade-tonnage plot, and one for classes.

A *zone* is a polygon, such as a field or a pit, that was measured in every realization. The pages give the median of
each figure and a range around it. P10, P50 and P90 are the percentiles over the realizations. An *extent* is an area
in 2D and a volume in 3D, and a zone's *coverage* is the share of it that has data. In 3D, the *profile* has the figures
of all zones together for each level, as if they were one zone.

A profile's `risks` has a result for each level, whose only zone has the index 0. Its `bounds` holds two arrays: the
levels' tops and then their bottoms, as depths or as heights.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..assess.classes.zones import PERCENTAGES, ClassAreas
from ..assess.zones import Levels, ZonalRisk
from ..base.feedback import Feedback
from ..base.language import tr
from .page import Page, add_percentile_terms, format_cell
from .plots import DATA, MODEL, SIMULATED, band_style, label_plot

_MOST_LISTED = 200  # zones; a judgement of what a reader can take in
_AMOUNT_PERCENTAGES = (10, 50, 90)  # the percentiles by which resources are customarily stated


def zones_report(risk: ZonalRisk, name: str, dimensions: int, density: float, feedback: Feedback) -> str:
    """Return the HTML of the report on the amount called `name`, whose grid has 2 or 3 `dimensions`.

    `density` is the factor that is already in the totals and tonnages. If it is 1, tonnages are labelled as extents.
    """
    page = Page(tr("Risk by zone: {name}").format(name=name), feedback)
    page.warnings()
    extent_name = tr("area") if dimensions == 2 else tr("volume")
    text = tr("Each {extent} is in {unit}. A total adds up each cell's value times its {extent}, times the density.")
    page.text(text.format(extent=extent_name, unit=risk.unit))
    text = tr("Each figure is the median of {count} realizations, followed by the range from P10 to P90.")
    page.text(text.format(count=risk.means.shape[1]))
    add_percentile_terms(page)

    _add_zones(page, risk, extent_name)
    tonnage_title = f"{extent_name}, {risk.unit}" if density == 1 else tr("tonnage")
    _add_grade_and_tonnage(page, risk, name, tonnage_title)
    if risk.profile:
        _add_profile(page, risk.profile, name)
    return page.html()


def _median_and_range(percentiles: Sequence[float]) -> str:
    """Write three rising `percentiles` as the middle one, with the other two in brackets."""
    low, median, high = (format_cell(float(percentile)) for percentile in percentiles)
    return f"{median} ({low} \N{EN DASH} {high})"


def _spread(values: np.ndarray, percentages: Sequence[float]) -> str:
    """Write the median and a range of one figure's `values` in the realizations, at three rising `percentages`.

    Realizations in which the figure is NaN do not count. If all are such, the text is empty.
    """
    if np.isnan(values).all():
        return ""
    return _median_and_range(np.nanpercentile(values, percentages).tolist())


def _percentile_columns(table: Mapping[str, Any], measure: str) -> np.ndarray:
    """Return P10, P50 and P90 of a `measure` ("mean", "total" or "area") from a result's `table`, as `(3, rows)`."""
    return np.array([table[f"{measure}_p{percentage}"] for percentage in _AMOUNT_PERCENTAGES])


def _add_zones(page: Page, risk: ZonalRisk, extent_name: str) -> None:
    """Add a table of the zones that have data, from the highest mean down. `extent_name` is "area" or "volume"."""
    table = risk.table()
    header = [tr("zone"), tr("share with data"), tr("mean"), tr("total")]
    measures = ["mean", "total"]
    if risk.threshold is not None:
        header.append(tr("{extent} above {threshold:g}").format(extent=extent_name, threshold=risk.threshold))
        header.append(tr("chance that the mean exceeds it"))
        measures.append("area")
    columns = [_percentile_columns(table, measure) for measure in measures]

    highest_first = np.argsort(-table["mean_p50"])
    rows = []
    for zone in highest_first[:_MOST_LISTED]:
        if risk.coverage[zone] > 0:
            row = [risk.names[zone], f"{risk.coverage[zone]:.0%}"]
            row += [_median_and_range(percentiles[:, zone].tolist()) for percentiles in columns]
            if risk.threshold is not None:
                row.append(f"{table['p_exceed'][zone]:.0%}")
            rows.append(row)
    page.table(rows, header)
    if len(highest_first) > _MOST_LISTED:
        text = tr("These are the {count} zones with the highest means. The output layer has all.")
        page.text(text.format(count=_MOST_LISTED))


def _add_grade_and_tonnage(page: Page, risk: ZonalRisk, name: str, tonnage_title: str) -> None:
    """Plot how much of all zones together lies above each cutoff, and the mean of the amount `name` in that part."""

    def draw_curve(axes: Any, curves: np.ndarray, title: str, colour: str) -> None:
        """Draw P10 to P90 and the median of `curves` `(cutoffs, realizations)`, and mark any threshold."""
        low, median, high = np.percentile(curves, _AMOUNT_PERCENTAGES, axis=1)
        axes.fill_between(risk.cutoffs, low, high, **band_style(colour))
        axes.plot(risk.cutoffs, median, color=colour, label="P50")
        if risk.threshold is not None:
            axes.axvline(risk.threshold, color=MODEL, linewidth=0.8, linestyle=":")
        label_plot(axes, x=tr("cutoff"), y=title, legend=True)

    def draw(panels: Sequence[Any]) -> None:
        draw_curve(panels[0], risk.tonnages, tonnage_title, SIMULATED)
        draw_curve(panels[1], risk.grades, tr("mean of {name}").format(name=name), DATA)

    page.heading(tr("Grade and tonnage"))
    caption = tr(
        "How much lies above each cutoff in all zones together, and its mean. This takes it that single cells can be "
        "dug or treated. If only larger blocks can, summarize to blocks first."
    )
    page.figure(draw, 2, caption)


def _vertical_axis_name(profile: Levels) -> str:
    return tr("depth") if "depth_from" in profile.bounds else tr("height")


def _add_level_table(page: Page, profile: Levels, header: list[str], figures: list[list[str]]) -> None:
    """Add a table with a row for each level that has data: its top and bottom, and then its `figures`.

    `figures` has a list of texts for every level of the `profile`, and `header` names those texts.
    """
    tops, bottoms = profile.bounds.values()
    rows = []
    for top, bottom, risk, texts in zip(tops, bottoms, profile.risks, figures):
        if risk.coverage[0] > 0:
            rows.append([f"{top:g} \N{EN DASH} {bottom:g}", *texts])
    page.table(rows, [_vertical_axis_name(profile), *header])
    page.text(tr("These are of all zones together. OUTPUT_LEVELS has each zone's figures by level."))


def _add_profile(page: Page, profile: Levels, name: str) -> None:
    """Plot and list, level by level, the mean and the total of the amount `name` and any volume above a threshold."""
    table = profile.table()
    threshold = profile.risks[0].threshold
    titles = {"mean": tr("mean of {name}").format(name=name), "total": tr("total")}
    if threshold is not None:
        titles["area"] = tr("{extent} above {threshold:g}").format(extent=tr("volume"), threshold=threshold)
    tops, bottoms = profile.bounds.values()
    edges = np.column_stack([tops, bottoms]).ravel()

    def draw(panels: Sequence[Any]) -> None:
        """Draw each measure as steps: a level's figure stands at both its top and its bottom."""
        for axes, (measure, title) in zip(panels, titles.items()):
            low, median, high = _percentile_columns(table, measure).repeat(2, axis=1)
            axes.fill_betweenx(edges, low, high, **band_style(SIMULATED))
            axes.plot(median, edges, color=SIMULATED, label="P50")
            axes.set_ylim(edges[-1], edges[0])
            axes.locator_params(axis="x", nbins=4)
            label_plot(axes, x=title, y=_vertical_axis_name(profile), legend=measure == "mean")

    page.heading(tr("By level"))
    page.figure(draw, len(titles), tr("Each level's figures, from the top down."))
    figures = []
    for risk in profile.risks:
        values_by_measure = {"mean": risk.means[0], "total": risk.totals[0], "area": risk.areas[0]}
        figures.append([_spread(values_by_measure[measure], _AMOUNT_PERCENTAGES) for measure in titles])
    _add_level_table(page, profile, list(titles.values()), figures)


def class_areas_report(class_areas: ClassAreas, name: str, feedback: Feedback) -> str:
    """Return the HTML of the report on the classes of the variable `name`: each one's extent by zone and by level."""
    page = Page(tr("Risk by zone: {name}").format(name=name), feedback)
    page.warnings()
    text = tr("Each class's extent in {unit}: the median of {count} realizations, and the 90% interval.")
    page.text(text.format(unit=class_areas.unit, count=class_areas.areas.shape[2]))

    class_names = list(class_areas.classes.values())
    rows = []
    for zone in np.flatnonzero(class_areas.coverage > 0)[:_MOST_LISTED]:
        rows.append([class_areas.names[zone], f"{class_areas.coverage[zone]:.0%}", *_class_spreads(class_areas, zone)])
    page.table(rows, [tr("zone"), tr("share with data"), *class_names])
    if np.count_nonzero(class_areas.coverage) > _MOST_LISTED:
        page.text(tr("These are the first {count} zones. The output layer has all.").format(count=_MOST_LISTED))

    if class_areas.profile:
        page.heading(tr("By level"))
        figures = [_class_spreads(level, zone=0) for level in class_areas.profile.risks]
        _add_level_table(page, class_areas.profile, class_names, figures)
    return page.html()


def _class_spreads(class_areas: ClassAreas, zone: int) -> list[str]:
    """Write the median and the 90% interval of each class's extent in the zone with this index."""
    return [_spread(extents, PERCENTAGES) for extents in class_areas.areas[:, zone]]
