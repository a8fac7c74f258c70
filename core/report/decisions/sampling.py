"""The page that says where to sample next, and whether that is worth it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...data.samples import Samples
from ...data.search import build_tree
from ...decide.sampling.design import CERTAIN, Design, Survey
from ...decide.sampling.result import NextSamples
from ...raster.ground import length_unit, size_unit
from ..page import Page, number
from ..plots import DATA, MODEL, SIMULATED, label, show_map

_PIXELS = 400  # on the long side of the map
_MOST_LABELS = 30
_MOST_DOTS = 5000
_NODES_PER_COLUMN = 12  # whose mean stands for all levels, where the survey has only some


def sampling_report(
    result: NextSamples,
    design: Design,
    survey: Survey,
    samples: Samples,
    feedback: Feedback,
) -> str:
    """The HTML of the page."""
    page = Page(tr("Where to sample {name} next").format(name=samples.name), feedback)
    page.verdict(result.answer, good=True)
    page.text(_figures(result, survey, samples.unit))
    page.text(_assumptions(result, design))
    page.warnings()

    def draw(panels: Sequence[Any]) -> None:
        _draw_curve(panels[0], result)
        _draw_map(panels[1], result, design, survey, samples)

    caption = tr("Left: what each further place is expected to gain. Right: the places by rank, among today's samples.")
    page.figure(draw, 2, caption, columns=2, height=4.4)
    page.heading(tr("The places"))
    page.text(_directions(result))
    page.table(*_rows(result))
    page.choices()
    return page.html()


def _percent(share: float) -> str:
    return f"{share:.1%}" if share >= 0.01 else f"{share:.2%}"


def _figures(result: NextSamples, survey: Survey, unit: str) -> str:
    if result.variance is not None:
        text = tr("A cell's standard deviation is about {now} today, and is expected to be {then} afterwards.")
        now, then = (f"{np.sqrt(variance):.3g} {unit}".strip() for variance in result.variance[[0, -1]])
        return text.format(now=now, then=then)
    if result.misjudged is None or result.misjudged_range is None or result.threshold is None:
        return ""
    threshold = f"{result.threshold:g} {unit}".strip()
    if result.misjudged[0] < CERTAIN:
        above = np.nanmean(survey.prediction.exceedance(result.threshold))
        text = tr("The model puts {share:.0%} of the ground above {threshold}, and is sure of each cell.")
        return text.format(share=above, threshold=threshold)
    grid = result.grid
    whole = np.count_nonzero(grid.active()) * float(np.abs(grid.steps).prod())

    def stated(step: int, shares: np.ndarray = result.misjudged, ranges: np.ndarray = result.misjudged_range) -> str:
        low, high = map(_percent, ranges[:, step])
        size = number(float(f"{shares[step] * whole:.3g}"))
        text = tr("{share} of the ground, or {size} {unit} (90% range: {low} to {high})")
        return text.format(share=_percent(shares[step]), size=size, unit=size_unit(grid), low=low, high=high)

    text = tr(
        "Suppose that each cell is called above or below {threshold}, whichever is likelier. It is misjudged if that "
        "is wrong. Today that is about {now}. With the new samples it would be about {then}."
    )
    return text.format(threshold=threshold, now=stated(0), then=stated(-1))


def _assumptions(result: NextSamples, design: Design) -> str:
    text = tr(
        "This assumes that the {count} present samples show how the whole site varies, and that new ones are "
        "measured as precisely. It cannot foresee a hot spot or a lens that no sample has touched."
    ).format(count=result.samples_used)
    if design.spacing is None:
        return text
    holes = tr("Each place is a vertical hole through all levels, with a sample about every {spacing}.")
    return text + " " + holes.format(spacing=f"{design.spacing:.3g} {length_unit(result.grid.crs)}".strip())


def _directions(result: NextSamples) -> str:
    text = tr(
        "Each place is the best one given those before it, so for a smaller budget take the first ones. Two rounds "
        "tend to do better than one: take half, add their results, and run this again."
    )
    if "longitude" in result.table():
        text += " " + tr("x and y are in the CRS of the map. Longitude and latitude are in WGS 84, for a GPS receiver.")
    return text


def _rows(result: NextSamples) -> tuple[list[Sequence[object]], list[str]]:
    """The rows of the table of places, and its header."""
    table = result.table()
    decimals = max(1, 2 - int(np.floor(np.log10(result.grid.cell_size))))
    columns: dict[str, Sequence[object]] = {tr("rank"): table["rank"].tolist()}
    for name in ("x", "y"):
        columns[name] = [f"{value:.{decimals}f}" for value in table[name]]
    for name, title in (("longitude", tr("longitude")), ("latitude", tr("latitude"))):
        if name in table:
            columns[title] = [f"{value:.6f}" for value in table[name]]
    unit = length_unit(result.grid.crs) or tr("map units")
    heights = {
        "ground": tr("ground, {unit}"),
        "depth_from": tr("from depth, {unit}"),
        "depth_to": tr("to depth, {unit}"),
        "z_top": tr("from height, {unit}"),
        "z_bottom": tr("to height, {unit}"),
    }
    for name, title in heights.items():
        if name in table:
            columns[title.format(unit=unit)] = [f"{value:.2f}" for value in table[name]]
    if result.variance is None:
        text = tr("{share:.1%} ({low:.1%} to {high:.1%})")
        shares = zip(table["misjudged"], table["mis_low"], table["mis_high"])
        columns[tr("misjudged after it")] = [
            text.format(share=share, low=low, high=high) for share, low, high in shares
        ]
    else:
        columns[tr("standard deviation after it")] = np.sqrt(table["variance"]).tolist()
    return list(zip(*columns.values())), list(columns)


def _draw_curve(axes: Any, result: NextSamples) -> None:
    from matplotlib.ticker import MaxNLocator

    taken = np.arange(len(result.places) + 1)
    title = tr("standard deviation of a cell")
    if result.variance is not None:
        axes.plot(taken, np.sqrt(result.variance), color=SIMULATED, label=tr("expected"))
    if result.misjudged is not None and result.misjudged_range is not None:
        title = tr("misjudged ground, %")
        axes.fill_between(
            taken, *100 * result.misjudged_range, color=SIMULATED, alpha=0.25, linewidth=0, label=tr("90% range")
        )
        axes.plot(taken, 100 * result.misjudged, color=SIMULATED, label=tr("expected"))
    axes.set_xlim(0, taken[-1])
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    label(axes, x=tr("new samples") if result.ends is None else tr("new holes"), y=title, legend=True)


def _draw_map(axes: Any, result: NextSamples, design: Design, survey: Survey, samples: Samples) -> None:
    pixels, losses = _in_plan(survey, design.losses)
    if result.variance is None:
        title, limits = tr("Chance of being misjudged today"), (0, 0.5)
        limits = limits if result.ends is None else (0, max(float(np.nanmax(losses)), 0.01))
    else:
        title, losses = tr("Standard deviation today"), np.sqrt(losses)
        limits = 0, float(np.nanmax(losses)) or 1
    if result.ends is not None:
        title = tr("{title}, over all levels").format(title=title)
    show_map(axes, pixels, losses, title, colours="Blues", limits=limits)
    axes.set_autoscale_on(False)
    present = samples.coordinates[np.isfinite(samples.values), :2]
    axes.scatter(*present[:: 1 + len(present) // _MOST_DOTS].T, s=5, color=MODEL, linewidths=0)
    axes.scatter(*result.places.T, s=45, color=DATA, edgecolors="white", linewidths=0.8, zorder=3, clip_on=False)
    backing = {"boxstyle": "round,pad=0.1", "facecolor": "white", "alpha": 0.8, "linewidth": 0}
    for rank, place in enumerate(result.places[:_MOST_LABELS], 1):
        is_high = place[1] > np.mean(pixels.extent[2:])  # its label goes below, clear of the title
        axes.annotate(
            str(rank), place, xytext=(5, -10 if is_high else 4), textcoords="offset points", fontsize=8, bbox=backing
        )


def _in_plan(survey: Survey, losses: np.ndarray) -> tuple[Grid, np.ndarray]:
    """A grid of pixels, and at each the loss of the survey's nearest node; in 3D the mean of a column of them."""
    grid = survey.grid
    step = 1 + max(grid.rows, grid.columns) // _PIXELS
    on_map = grid.active_in_plan()[::step, ::step]
    width, height = step * np.abs(grid.steps[:2])
    pixels = Grid(grid.west, grid.north, width, on_map.shape[1], on_map.shape[0], cell_height=height)
    count = min(grid.levels if survey.is_whole else min(grid.levels, _NODES_PER_COLUMN), len(losses))
    near = build_tree(grid.coordinates(survey.nodes)[:, :2]).query(pixels.coordinates(), count)[1]
    means = np.ma.masked_invalid(losses[near.reshape(pixels.size, count)]).mean(axis=1).filled(np.nan)
    return pixels, np.where(on_map.ravel(), means, np.nan)
