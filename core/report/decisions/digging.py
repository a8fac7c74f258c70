"""The report on where to dig, and the sentences that the log shares with it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import ndimage

from ...base.feedback import Feedback
from ...base.language import tr
from ...decide.digging.outline import depths_of
from ...decide.digging.result import FEWEST_FOR_INTERVAL, DigLimits, Estimate
from ...raster.ground import length_unit
from ..page import Page
from ..plots import DATA, MODEL, SIMULATED, label, show_map

_MOST_PATCHES_LISTED = 20


def _amount(value: float) -> str:
    """Whole numbers from 100 on, and three digits below."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _about(value: float) -> str:
    """Three digits, since an estimate has no more."""
    return _amount(float(f"{value:.3g}"))


def _interval(estimate: Estimate) -> str:
    return tr("{low} to {high}").format(low=_about(estimate.low), high=_about(estimate.high))


def _judges(limits: DigLimits) -> np.ndarray:
    """Whether each realization counts in the estimates."""
    return limits.table["held_out"] == 1 if limits.promise else np.ones(len(limits.table["left"]), dtype=bool)


def answer(limits: DigLimits) -> str:
    """What to dig and what that leaves, in a few sentences."""
    footprint = limits.dig.any(axis=0) if limits.grid.dimensions == 3 else limits.dig
    places = ndimage.label(footprint)[1]
    words = {
        "target": limits.target,
        "unit": limits.unit,
        "dug": _amount(limits.dug),
        "places": places,
        "left": _about(limits.left.mean),
        "interval": _interval(limits.left),
        "percent": _about(limits.left_percent.mean),
        "clean": _about(limits.dug_clean.mean),
    }
    if not np.nanmax(limits.chances):
        return tr("Dig nothing: no realization has any {target}.").format(**words)
    if not limits.dug and limits.promise:
        sentences = [tr("Dig nothing: nearly all realizations have no {target}.")]
    elif not limits.dug:
        sentences = [tr("Dig nothing: at these costs, no {target} is likely and large enough to be worth digging.")]
    elif limits.dig[~np.isnan(limits.chances)].all():
        sentences = [tr("Dig the whole site, {dug} {unit}.")]
    elif places == 1:
        sentences = [tr("Dig {dug} {unit}, in one place.")]
    else:
        sentences = [tr("Dig {dug} {unit}, in {places} separate places.")]
    if limits.dug and limits.grid.dimensions == 3:
        words["depth"] = _length(depths_of(limits.grid, limits.dig)[footprint].max(), limits)
        sentences.append(tr("At its deepest it goes {depth} below the ground."))
    if not (limits.left.mean or limits.table["left"].any()):
        sentences.append(tr("No realization leaves any {target}."))
    elif limits.dug:
        sentences.append(
            tr("That leaves about {left} {unit} of {target} (90% interval: {interval}), or {percent}% of it.")
        )
    else:
        sentences.append(tr("About {left} {unit} of it is left (90% interval: {interval})."))
    if limits.dug_clean.mean:
        sentences.append(tr("About {clean} {unit} of what is dug is clean ground, or waste."))
    if limits.promise:
        words.update(confidence=limits.promise.confidence, most=limits.promise.most_left)
        sentences.append(tr("You can be {confidence:g}% sure that at most {most:g}% of the {target} is left."))
    return " ".join(sentence.format(**words) for sentence in sentences)


def _length(value: float, limits: DigLimits) -> str:
    return f"{value:.3g} {length_unit(limits.grid.crs) or tr('map units')}"


def warn_of_limits(limits: DigLimits, feedback: Feedback) -> None:
    """Warn of what the plan cannot know or cannot reach."""
    grid, judges = limits.grid, int(_judges(limits).sum())
    if judges < FEWEST_FOR_INTERVAL:
        text = tr(
            "The intervals rest on only {count} realizations, so they hold less often than 90%, and the outline is "
            "rough. Simulate 100 or more."
        )
        feedback.warn(text.format(count=judges))
    if limits.promise and limits.cost_ratio == math.inf:
        text = tr(
            "Only digging all that can be dug keeps the promise, since the judging realizations have {target} where "
            "the planning ones have none. Simulate more realizations, or raise MOST_LEFT."
        )
        feedback.warn(text.format(target=limits.target))
    if limits.out_of_reach.mean:
        text = tr(
            "About {size} {unit} of {target} (90% interval: {interval}) lies outside MASK. It cannot be dug, and "
            "counts as left."
        )
        size, interval = _about(limits.out_of_reach.mean), _interval(limits.out_of_reach)
        feedback.warn(text.format(size=size, unit=limits.unit, target=limits.target, interval=interval))
    if limits.dug_unknown:
        text = tr(
            "{size} {unit} of the dig has no data: it lies above the simulated cells, or in their blocks. It counts as "
            "dug, but not as clean. To learn what it holds, simulate it too."
        )
        feedback.warn(text.format(size=_amount(limits.dug_unknown), unit=limits.unit))
    if grid.dimensions == 2 or not limits.dug:
        return
    if not grid.in_depths and (grid.ground is None or np.isnan(grid.ground[limits.dig.any(axis=0)]).any()):
        text = tr(
            "INPUT does not give the ground's surface over all of the dig, so the top of the grid, at {top:g}, stands "
            "in for it. Depths and volumes are wrong by the difference. Simulate with GROUND to cure this."
        )
        feedback.warn(text.format(top=grid.top))
    if limits.dig[-1].any():
        text = tr(
            "The dig reaches the bottom of the grid. What lies deeper is not known, and does not count as left. If "
            "the {target} may go on, sample and simulate deeper."
        )
        feedback.warn(text.format(target=limits.target))


def dig_report(limits: DigLimits, name: str, feedback: Feedback) -> str:
    page = Page(tr("Where to dig: {name}").format(name=name), feedback, plain_margins=True)
    page.verdict(answer(limits), good=True)
    page.text(_assumptions(limits))
    page.warnings()
    _add_figures(page, limits)
    _add_pictures(page, limits)
    _add_curve(page, limits)
    _add_patches(page, limits)
    page.choices()
    return page.html()


def _assumptions(limits: DigLimits) -> str:
    sentences = [tr("This assumes that the realizations describe the site, and counts nothing beyond their cells.")]
    words: dict[str, object] = {"target": limits.target, "wall": _length(limits.wall_cost, limits)}
    if limits.promise:
        percentages = limits.table["left_pct"][_judges(limits)]
        words.update(judges=len(percentages), kept=np.count_nonzero(limits.promise.allows(percentages)))
        sentences.append(
            tr(
                "The outline was planned on half of the realizations. It keeps the promise in {kept} of the other "
                "{judges}, and the figures are theirs."
            )
        )
    else:
        words.update(ratio=limits.cost_ratio)
        sentences.append(
            tr(
                "Leaving {target} costs {ratio:g} times as much as digging it: in a clean-up through the harm that it "
                "does, and in a mine as ore that is lost. No other outline has a lower expected cost."
            )
        )
    sentences.append(
        tr(
            "Real sites hide more in ground that seems clean than realizations do, so the most that may be left "
            "includes an allowance for that."
        )
    )
    sentences.append(tr("A wall costs as much as digging a strip {wall} wide along it."))
    if limits.grid.dimensions == 3:
        sentences.append(tr("Walls are vertical, and all ground above a dug cell comes out. Slopes would add to that."))
    return " ".join(sentence.format(**words) for sentence in sentences)


def _add_figures(page: Page, limits: DigLimits) -> None:
    def row(title: str, estimate: Estimate) -> tuple[str, str, str]:
        return title.format(target=limits.target), _about(estimate.mean), _interval(estimate)

    rows = [
        (tr("To dig"), _amount(limits.dug), tr("fixed by the outline")),
        row(tr("Dug: {target} (contaminated ground, or ore)"), limits.dug_target),
        row(tr("Dug: clean ground (waste, or dilution)"), limits.dug_clean),
    ]
    if limits.dug_unknown:
        rows.append((tr("Dug: ground without data"), _amount(limits.dug_unknown), tr("fixed by the outline")))
    rows.append(row(tr("Left: {target} (contamination that stays, or ore lost)"), limits.left))
    if limits.out_of_reach.mean:
        rows.append(row(tr("Of that, outside the mask"), limits.out_of_reach))
    rows.append(row(tr("Left, in percent of all {target}"), limits.left_percent))
    rows.append(row(tr("Left in the realizations, without allowances"), Estimate.of(limits.table["left"])))
    page.heading(tr("What is dug, and what is left"))
    measure = tr("Area in {unit}") if limits.grid.dimensions == 2 else tr("Volume in {unit}")
    page.table(rows, (measure.format(unit=limits.unit), tr("expected"), tr("90% interval")))


def _add_pictures(page: Page, limits: DigLimits) -> None:
    def draw(panels: Sequence[Any]) -> None:
        _draw_map(panels[0], limits)
        _draw_curve(panels[1], limits)
        if len(panels) > 2:
            _draw_depths(panels[2], limits)

    caption = tr(
        "The outline, over the chance of {target}. The curve shows what larger and smaller digs would leave, with the "
        "90% interval, and the numbers on it are their cost ratios."
    )
    panels = 3 if limits.grid.dimensions == 3 and limits.dug else 2
    page.figure(draw, panels, caption.format(target=limits.target), columns=2, height=4.4)


def _draw_map(axes: Any, limits: DigLimits) -> None:
    from matplotlib.collections import LineCollection

    grid = limits.grid
    chances = np.fmax.reduce(limits.chances.reshape(-1, grid.rows, grid.columns), axis=0)
    title = tr("Outline and chance") if grid.dimensions == 2 else tr("Outline and highest chance at any depth")
    show_map(axes, grid.in_plan(), chances, title, colours="YlOrRd", limits=(0, 1))
    rings = [ring for patch in limits.patches for ring in patch.polygon]
    width = 1.2 if grid.dimensions == 2 else 0.5
    axes.add_collection(LineCollection(rings, colors=MODEL, linewidths=width), autolim=False)


def _draw_depths(axes: Any, limits: DigLimits) -> None:
    grid = limits.grid
    depths = np.where(limits.dig.any(axis=0), depths_of(grid, limits.dig), np.nan)
    title = tr("Depth to dig, in {unit}").format(unit=length_unit(grid.crs) or tr("map units"))
    show_map(axes, grid.in_plan(), depths, title, colours="viridis_r", limits=(0, float(np.nanmax(depths))))


def _draw_curve(axes: Any, limits: DigLimits) -> None:
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    dug = [point.dug for point in limits.curve]
    mean, low, high = np.transpose([point.left for point in limits.curve])
    axes.fill_between(dug, low, high, color=SIMULATED, alpha=0.25, linewidth=0)
    axes.plot(dug, mean, ".-", color=SIMULATED)
    axes.plot(limits.dug, limits.left.mean, "o", color=DATA, markersize=9, label=tr("this plan"), clip_on=False)
    labelled = -math.inf
    for point in limits.curve:
        if 0 < point.cost_ratio < math.inf and point.dug - labelled > 0.05 * dug[-1]:  # or labels would overlap
            place = point.dug, point.left.mean
            axes.annotate(f"{point.cost_ratio:.3g}", place, xytext=(5, 6), textcoords="offset points", fontsize=8)
            labelled = point.dug
    axes.set_xlim(0, 1.08 * dug[-1] or 1)
    axes.set_ylim(0, 1.08 * max(high.max(), mean.max()) or 1)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5))
        axis.set_major_formatter(FuncFormatter(lambda value, _: _amount(value)))
    x, y = (text.format(unit=limits.unit) for text in (tr("dug, {unit}"), tr("left, {unit}")))
    label(axes, tr("What is left against what is dug"), x, y, legend=True)


def _add_curve(page: Page, limits: DigLimits) -> None:
    rows = []
    for point in limits.curve:
        ratio = f"{point.cost_ratio:.3g}" if 0 < point.cost_ratio < math.inf else None
        clean, left = (f"{_about(one.mean)} ({_interval(one)})" for one in (point.dug_clean, point.left))
        rows.append((ratio, _amount(point.dug), clean, left))
    page.heading(tr("Larger and smaller digs, in {unit}").format(unit=limits.unit))
    page.table(rows, (tr("cost ratio"), tr("dug"), tr("clean ground dug"), tr("left")))
    page.text(
        tr(
            "An outline fits the realizations that it was planned on better than it will fit the site. So these rows "
            "and the curve were planned on half of them, and judged on the others. A run with one of these ratios "
            "plans on all and corrects for that, so its figures differ a little."
        )
    )


def _add_patches(page: Page, limits: DigLimits) -> None:
    if not limits.patches:
        return
    columns = limits.patch_table()
    titles = {
        "patch": tr("patch"),
        "area": tr("area"),
        "volume": tr("volume"),
        "depth": tr("depth"),
        "floor": tr("height of the floor"),
    }
    rows = list(zip(*columns.values()))[:_MOST_PATCHES_LISTED]
    title = tr("The largest patches: {listed} of {count}").format(listed=len(rows), count=len(limits.patches))
    with page.section(title, is_open=False):
        page.table(rows, [titles[name] for name in columns])
