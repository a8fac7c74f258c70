"""The report that says where to sample next, and whether that is worth it.

It shows a `NextSamples`, always called `result`. Ground is *misjudged* if it lies on the other side of a limit than the
likelier one. A cell's *loss* is its chance of that, or without a limit its variance. A `Survey` holds the nodes that
stand for the map, which may be only some of its cells, and a `Design` holds today's loss at each of those nodes.

The result has `misjudged` and its range if there is a limit, and otherwise `variance`; the others are `None`. Each
starts with today's figure, and has one more after each place. `result.ends` and `design.spacing` are `None` in 2D.
"""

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
from ...raster.ground import Stretch, length_unit, size_unit
from ..page import Page, format_cell
from ..plots import DATA, MODEL, SIMULATED, label_plot, show_map, stride

# All of these numbers are judgements.
_PIXELS = 400  # the most on the long side of the map
_MOST_LABELS = 30  # so many of the best places have their rank written on the map
_MOST_DOTS = 5000  # so many of the present samples are drawn
_NODES_PER_COLUMN = 12  # in 3D, the mean of so many nodes stands for all levels, where the survey has only some cells
_LEAST_TOP_CHANCE = 0.01  # in 3D, the map's colours run up to at least this chance, so that no trifle looks grave


def sampling_report(result: NextSamples, design: Design, survey: Survey, samples: Samples, feedback: Feedback) -> str:
    """Return the report as HTML: the answer, a curve of the gain, a map and a table of the places.

    `design` and `survey` are those that the `result` was made from, and `samples` are the present ones.
    """
    page = Page(tr("Where to sample {name} next").format(name=samples.name), feedback)
    page.verdict(result.answer, good=True)
    page.text(_explain_gain(result, survey, samples.unit))
    page.text(_explain_assumptions(result, design))
    page.warnings()

    def draw(panels: Sequence[Any]) -> None:
        _draw_curve(panels[0], result)
        _draw_map(panels[1], result, design, survey, samples)

    caption = tr("Left: what each further place is expected to gain. Right: the places by rank, among today's samples.")
    page.figure(draw, 2, caption, columns=2, height=4.4)

    page.heading(tr("The places"))
    page.text(_explain_places(result))
    rows, header = _table_of_places(result)
    page.table(rows, header)
    page.choices()
    return page.html()


def _percent(share: float) -> str:
    """Return a `share` from 0 to 1 as a percentage with one decimal, or below 1% with two."""
    return f"{share:.1%}" if share >= 0.01 else f"{share:.2%}"


def _explain_gain(result: NextSamples, survey: Survey, unit: str) -> str:
    """Return the paragraph that gives the misjudged ground, or the standard deviation, today and after the new samples.

    If no ground is in doubt, it gives the share above the limit instead. `unit` is that of the data, and may be empty.
    """
    if result.variance is not None:
        text = tr("A cell's standard deviation is about {now} today, and is expected to be {then} afterwards.")
        std_now = f"{np.sqrt(result.variance[0]):.3g} {unit}".strip()
        std_after = f"{np.sqrt(result.variance[-1]):.3g} {unit}".strip()
        return text.format(now=std_now, then=std_after)
    if result.misjudged is None or result.misjudged_range is None or result.threshold is None:
        return ""  # a result without a variance has all three, but the type checker cannot know that

    threshold = f"{result.threshold:g} {unit}".strip()
    if result.misjudged[0] < CERTAIN:
        share_above = np.nanmean(survey.prediction.exceedance(result.threshold))
        text = tr("The model puts {share:.0%} of the ground above {threshold}, and is sure of each cell.")
        return text.format(share=share_above, threshold=threshold)

    text = tr(
        "Suppose that each cell is called above or below {threshold}, whichever is likelier. It is misjudged if that "
        "is wrong. Today that is about {now}. With the new samples it would be about {then}."
    )
    whole_size = _true_size(result.grid)
    misjudged_now = _share_of_ground(result.misjudged[0], result.misjudged_range[:, 0], whole_size, result.grid)
    misjudged_after = _share_of_ground(result.misjudged[-1], result.misjudged_range[:, -1], whole_size, result.grid)
    return text.format(threshold=threshold, now=misjudged_now, then=misjudged_after)


def _share_of_ground(share: float, share_range: np.ndarray, whole_size: float, grid: Grid) -> str:
    """Return a `share` of the grid's kept cells in words: in percent, as an area or volume, and with its 90% range.

    `share_range` holds the low and the high end. Shares run from 0 to 1, and `whole_size` is the size of all.
    """
    size = format_cell(float(f"{share * whole_size:.3g}"))
    low, high = share_range
    text = tr("{share} of the ground, or {size} {unit} (90% range: {low} to {high})")
    return text.format(share=_percent(share), size=size, unit=size_unit(grid), low=_percent(low), high=_percent(high))


def _true_size(grid: Grid) -> float:
    """Return the area or volume of the grid's kept cells on the ground, which a projection may distort on the map."""
    plan_cells = grid.rows * grid.columns
    kept_levels = np.count_nonzero(grid.active().reshape(-1, plan_cells), axis=0)
    stretch = Stretch.of(grid)
    true_over_mapped = stretch.sizes_at(slice(0, plan_cells)) if stretch else 1.0
    return float(np.sum(kept_levels * true_over_mapped) * np.abs(grid.steps).prod())


def _explain_assumptions(result: NextSamples, design: Design) -> str:
    """Return the paragraph on what the forecast takes for granted, and in 3D on how a new hole is sampled."""
    assumptions = tr(
        "This assumes that the {count} present samples show how the whole site varies, and that new ones are "
        "measured as precisely. It cannot foresee a hot spot or a lens that no sample has touched."
    ).format(count=result.samples_used)
    if design.spacing is None:
        return assumptions
    spacing = f"{design.spacing:.3g} {length_unit(result.grid.crs)}".strip()
    holes = tr("Each place is a vertical hole through all levels, with a sample about every {spacing}.")
    return assumptions + " " + holes.format(spacing=spacing)


def _explain_places(result: NextSamples) -> str:
    """Return the paragraph on how to use the table of places."""
    text = tr(
        "Each place is the best one given those before it, so for a smaller budget take the first ones. Two rounds "
        "tend to do better than one: take half, add their results, and run this again."
    )
    if "longitude" in result.table():
        text += " " + tr("x and y are in the CRS of the map. Longitude and latitude are in WGS 84, for a GPS receiver.")
    return text


def _table_of_places(result: NextSamples) -> tuple[list[Sequence[object]], list[str]]:
    """Return the rows of the page's table, one for each place, and its header.

    A row has the rank, the coordinates, in 3D the ends of the hole, and the loss that is expected after that place.
    """
    table = result.table()
    columns: dict[str, Sequence[object]] = {tr("rank"): table["rank"].tolist()}

    decimals = max(1, 2 - int(np.floor(np.log10(result.grid.cell_size))))  # to a hundredth of a cell or finer
    for name in ("x", "y"):
        columns[name] = [f"{value:.{decimals}f}" for value in table[name]]
    for name, title in (("longitude", tr("longitude")), ("latitude", tr("latitude"))):
        if name in table:
            columns[title] = [f"{value:.6f}" for value in table[name]]

    unit = length_unit(result.grid.crs) or tr("map units")
    vertical_titles = {
        "ground": tr("ground, {unit}"),
        "depth_from": tr("from depth, {unit}"),
        "depth_to": tr("to depth, {unit}"),
        "z_top": tr("from height, {unit}"),
        "z_bottom": tr("to height, {unit}"),
    }
    for name, title in vertical_titles.items():
        if name in table:
            columns[title.format(unit=unit)] = [f"{value:.2f}" for value in table[name]]

    if result.variance is None:
        text = tr("{share:.1%} ({low:.1%} to {high:.1%})")
        shares_and_ranges = zip(table["misjudged"], table["mis_low"], table["mis_high"])
        misjudged = [text.format(share=share, low=low, high=high) for share, low, high in shares_and_ranges]
        columns[tr("misjudged after it")] = misjudged
    else:
        columns[tr("standard deviation after it")] = np.sqrt(table["variance"]).tolist()
    return list(zip(*columns.values())), list(columns)


def _draw_curve(axes: Any, result: NextSamples) -> None:
    """Draw the misjudged ground with its range, or the standard deviation, against the number of new places."""
    from matplotlib.ticker import MaxNLocator

    place_counts = np.arange(len(result.places) + 1)
    x_label = tr("new samples") if result.ends is None else tr("new holes")
    y_label = tr("standard deviation of a cell")
    if result.variance is not None:
        axes.plot(place_counts, np.sqrt(result.variance), color=SIMULATED, label=tr("expected"))
    if result.misjudged is not None and result.misjudged_range is not None:
        y_label = tr("misjudged ground, %")
        low, high = 100 * result.misjudged_range
        axes.fill_between(place_counts, low, high, color=SIMULATED, alpha=0.25, linewidth=0, label=tr("90% range"))
        axes.plot(place_counts, 100 * result.misjudged, color=SIMULATED, label=tr("expected"))

    axes.set_xlim(0, place_counts[-1])
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    label_plot(axes, x=x_label, y=y_label, legend=True)


def _draw_map(axes: Any, result: NextSamples, design: Design, survey: Survey, samples: Samples) -> None:
    """Draw the present `samples` and the ranked new places, over a map of how uncertain each cell is today.

    The map shows the chance of being misjudged, or the standard deviation. In 3D it comes from the mean loss over the
    levels.
    """
    is_3d = result.ends is not None
    pixels, values = _losses_in_plan(survey, design.losses)
    if result.variance is None:
        title = tr("Chance of being misjudged today")
        # The chance is at most a half, and its mean over the levels is often far less.
        top_value = max(float(np.nanmax(values)), _LEAST_TOP_CHANCE) if is_3d else 0.5
    else:
        title = tr("Standard deviation today")
        values = np.sqrt(values)
        top_value = float(np.nanmax(values)) or 1
    if is_3d:
        title = tr("{title}, over all levels").format(title=title)
    show_map(axes, pixels, values, title, colours="Blues", limits=(0, top_value))

    axes.set_autoscale_on(False)
    present_places = samples.coordinates[np.isfinite(samples.values), :2]
    step = stride(len(present_places), _MOST_DOTS)
    axes.scatter(*present_places[::step].T, s=5, color=MODEL, linewidths=0)
    axes.scatter(*result.places.T, s=45, color=DATA, edgecolors="white", linewidths=0.8, zorder=3, clip_on=False)

    backing = {"boxstyle": "round,pad=0.1", "facecolor": "white", "alpha": 0.8, "linewidth": 0}
    middle_y = np.mean(pixels.extent[2:])
    for rank, place in enumerate(result.places[:_MOST_LABELS], 1):
        offset = (5, -10) if place[1] > middle_y else (5, 4)  # in the upper half it goes below, clear of the title
        axes.annotate(str(rank), place, xytext=offset, textcoords="offset points", fontsize=8, bbox=backing)


def _losses_in_plan(survey: Survey, losses: np.ndarray) -> tuple[Grid, np.ndarray]:
    """Return a 2D grid of pixels over the map, and the loss at each pixel, flat and with NaN off the map.

    `losses` has a value for each of the survey's nodes. A pixel takes that of the nearest node. In 3D it takes the mean
    of several nodes that are nearest in x and y, which lie on various levels.
    """
    grid = survey.grid
    cells_per_pixel = stride(max(grid.rows, grid.columns), _PIXELS)
    on_map = grid.active_in_plan()[::cells_per_pixel, ::cells_per_pixel]
    rows, columns = on_map.shape
    width, height = cells_per_pixel * np.abs(grid.steps[:2])
    pixels = Grid(grid.west, grid.north, cell_size=width, columns=columns, rows=rows, cell_height=height)

    nodes_per_pixel = min(grid.levels, len(losses))
    if not survey.is_whole:
        nodes_per_pixel = min(nodes_per_pixel, _NODES_PER_COLUMN)
    node_tree = build_tree(grid.coordinates(survey.nodes)[:, :2])
    near_nodes = node_tree.query(pixels.coordinates(), nodes_per_pixel)[1].reshape(pixels.size, nodes_per_pixel)
    means = np.ma.masked_invalid(losses[near_nodes]).mean(axis=1).filled(np.nan)
    return pixels, np.where(on_map.ravel(), means, np.nan)
