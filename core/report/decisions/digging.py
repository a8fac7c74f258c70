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
from ...decide.digging.promise import Promise
from ...decide.digging.result import FEWEST_FOR_INTERVAL, DigLimits, Estimate
from ...raster.ground import length_unit, size_unit
from ..page import Page
from ..plots import DATA, MODEL, SIMULATED, label, show_map

_MOST_PATCHES_LISTED = 20
_LIKELY = 0.5  # the chance from which a cell is more likely target than not
_HIGH_END = 95  # how sure one can be of the high end of a 90% interval, in percent


def _amount(value: float) -> str:
    """Whole numbers from 100 on, and three digits below."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _about(value: float) -> str:
    """Three digits, since an estimate has no more."""
    return _amount(float(f"{value:.3g}"))


def _interval(estimate: Estimate) -> str:
    if not estimate.high:
        return tr("nearly always 0") if estimate.mean else "0"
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
        words.update(area=_amount(sum(patch.area for patch in limits.patches)), square=size_unit(limits.grid.in_plan()))
        sentences.append(tr("It covers {area} {square}, and at its deepest goes {depth} below the ground."))
    if not (limits.left.mean or limits.table["left"].any()):
        sentences.append(tr("No realization leaves any {target}."))
    elif not limits.left.high:
        words["worst"] = _about(limits.table["left"].max())
        sentences.append(tr("Very probably no {target} is left: fewer than one realization in twenty leaves any."))
        if limits.table["left"].any():
            sentences.append(tr("The worst leaves {worst} {unit}."))
    elif limits.dug and limits.promise:
        sentences.append(tr("On average that leaves {left} {unit} of {target}, or {percent}% of it."))
    elif limits.dug:
        sentences.append(
            tr("On average that leaves {left} {unit} of {target} (90% interval: {interval}), or {percent}% of it.")
        )
    else:
        sentences.append(tr("On average {left} {unit} of it is left (90% interval: {interval})."))
    if limits.dug_clean.mean:
        sentences.append(tr("About {clean} {unit} of what is dug is clean ground."))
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
    if _is_open_below(limits):
        text = tr(
            "The dig reaches the bottom of the grid, where there is likely {target}. What lies deeper is not known, "
            "and does not count as left. Sample and simulate deeper."
        )
        feedback.warn(text.format(target=limits.target))


def _is_open_below(limits: DigLimits) -> bool:
    """Whether a dug cell of the bottom level is likely to be target."""
    return bool(np.any(limits.chances[-1][limits.dig[-1]] >= _LIKELY))


def dig_report(limits: DigLimits, name: str, feedback: Feedback) -> str:
    page = Page(tr("Where to dig: {name}").format(name=name), feedback, plain_margins=True)
    page.verdict(answer(limits), good=True)
    page.text(_assumptions(limits))
    page.text(_promise_explained(limits, limits.promise) if limits.promise else _ratio_explained(limits))
    page.warnings()
    _add_figures(page, limits)
    _add_pictures(page, limits)
    _add_curve(page, limits)
    _add_patches(page, limits)
    page.choices()
    return page.html()


def _assumptions(limits: DigLimits) -> str:
    sentences = [tr("This assumes that the realizations describe the site, and counts nothing beyond their cells.")]
    words = {"wall": _length(limits.wall_cost, limits)}
    sentences.append(
        tr(
            "Real sites hide more in ground that seems clean than realizations do, so the most that may be left "
            "includes an allowance for that."
        )
    )
    sentences.append(tr("A wall costs as much as digging a strip {wall} wide along it."))
    if limits.grid.dimensions == 3:
        sentences.append(tr("Walls are vertical, and all ground above a dug cell comes out. Slopes would add to that."))
        if limits.dig[-1].any() and not _is_open_below(limits):
            sentences.append(tr("The dig reaches the bottom level as a precaution: each cell there is probably clean."))
    sentences.append(
        tr("The outline follows whole cells, so where it stops up to half a cell short of the boundary, carry it on.")
    )
    return " ".join(sentence.format(**words) for sentence in sentences)


def _ratio_explained(limits: DigLimits) -> str:
    text = tr(
        "Leaving {target} is taken to cost {ratio:g} times as much as digging it, and no other outline then has a "
        "lower expected cost. To choose that ratio, divide what it would cost to deal with missed ground later by "
        "what it costs to dig it now. Or pick a row of the larger and smaller digs below, and run again with its ratio."
    )
    return text.format(target=limits.target, ratio=limits.cost_ratio)


def _promise_explained(limits: DigLimits, promise: Promise) -> str:
    sentences = [
        tr(
            "The outline was planned on half of the realizations, and enlarged until the other {judges}, with that "
            "allowance, bore out the promise. The figures are theirs."
        )
    ]
    if promise.confidence < _HIGH_END and not promise.allows(limits.left_percent.high):
        sentences.append(
            tr(
                "The table's interval ends at {high}%, above the promised {most:g}%, because its end is what you can "
                "be 95% sure of, not {confidence:g}%."
            )
        )
    if limits.dug_clean.mean:
        sentences.append(
            tr(
                "A promise also digs ground that is probably clean, even between clean samples, since many small "
                "chances add up to more than may be left. More samples there, a higher MOST_LEFT or a lower "
                "CONFIDENCE would shrink the dig."
            )
        )
    words = {"judges": _judges(limits).sum(), "high": _about(limits.left_percent.high)}
    return " ".join(sentences).format(most=promise.most_left, confidence=promise.confidence, **words)


def _add_figures(page: Page, limits: DigLimits) -> None:
    def row(title: str, estimate: Estimate) -> tuple[str, str, str]:
        return title.format(target=limits.target), _about(estimate.mean), _interval(estimate)

    rows = [
        (tr("To dig"), _amount(limits.dug), tr("fixed by the outline")),
        row(tr("Dug: {target}"), limits.dug_target),
        row(tr("Dug: clean ground"), limits.dug_clean),
    ]
    if limits.dug_unknown:
        rows.append((tr("Dug: ground without data"), _amount(limits.dug_unknown), tr("fixed by the outline")))
    rows.append(row(tr("Left: {target}"), limits.left))
    if limits.out_of_reach.mean:
        rows.append(row(tr("Of that, outside the mask"), limits.out_of_reach))
    rows.append(row(tr("Left, in percent of all {target}"), limits.left_percent))
    rows.append(row(tr("Left in the realizations, without allowances"), Estimate.of(limits.table["left"])))
    page.heading(tr("What is dug, and what is left"))
    measure = tr("Area in {unit}") if limits.grid.dimensions == 2 else tr("Volume in {unit}")
    page.table(rows, (measure.format(unit=limits.unit), tr("mean"), tr("90% interval")))
    text = tr(
        "Dug and left together, the site holds a mean of {total} {unit} of {target}. The simulation's report gives the "
        "median, which is lower if a few realizations hold much; costs need the mean. In a mine, read waste for clean "
        "ground, and lost ore for what is left."
    )
    total = _about(limits.dug_target.mean + limits.left.mean)
    page.text(text.format(total=total, unit=limits.unit, target=limits.target))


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
    length = length_unit(limits.grid.crs) or tr("map units")
    titles = {
        "patch": tr("polygon"),
        "area": tr("area, {unit}").format(unit=size_unit(limits.grid.in_plan())),
        "volume": tr("volume, {unit}").format(unit=limits.unit),
        "depth": tr("depth, {unit}").format(unit=length),
        "floor": tr("height of the floor, {unit}").format(unit=length),
    }
    rows = list(zip(*columns.values()))[:_MOST_PATCHES_LISTED]
    title = tr("The outline's polygons")
    if len(rows) < len(limits.patches):
        title = tr("The largest {listed} of the outline's {count} polygons")
    with page.section(title.format(listed=len(rows), count=len(limits.patches)), is_open=False):
        if limits.grid.dimensions == 3:
            page.text(tr("Each step in the floor is a polygon of its own, so one pit may have several."))
        page.table(rows, [titles[name] for name in columns])
