"""The report on where to dig, and the answer and the warnings that the log shares with it.

Everything here puts a `DigLimits`, always called `limits`, into words and pictures. The *target* is the ground that
should be dug, such as soil above a limit, and the other ground with data is *clean*. A plan is made either for a *cost
ratio*, the cost of leaving target over that of digging it, or for a *promise* to leave at most some share of it. A
promise is planned on half of the realizations, and *judged* on the others. The *curve* shows what other cost ratios
would dig and leave, and a *patch* is one polygon of the outline.

`limits.dig` marks the cells to dig and `limits.chances` has each one's chance of being target, NaN without data, both
in the grid's shape. `limits.dug` is the area or volume to dig. An `Estimate` is a mean with the ends of its 90%
interval. `limits.table` has a row for each realization, without the estimates' allowances.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import ndimage

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...decide.digging.outline import floor_depths
from ...decide.digging.promise import Promise
from ...decide.digging.result import FEWEST_FOR_INTERVAL, DigLimits, Estimate
from ...raster.ground import length_unit, size_unit
from ..page import Page
from ..plots import DATA, MODEL, SIMULATED, label_plot, show_map

_MOST_PATCHES_LISTED = 20  # a judgement, to keep the page short
_LABEL_GAP = 0.05  # a judgement: labels on the curve would overlap if nearer than this share of the largest dig
_LIKELY = 0.5  # the chance from which a cell is more likely target than not
_HIGH_END = 95  # how sure one can be of the high end of a 90% interval, in percent


def _amount(value: float) -> str:
    """Return a figure as text: a whole number from 100 on, and three significant digits below."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _rough_amount(value: float) -> str:
    """Return an estimated figure as text, rounded to three significant digits, since an estimate has no more."""
    return _amount(float(f"{value:.3g}"))


def _interval(estimate: Estimate) -> str:
    """Return the 90% interval of an `estimate` as text. One that ends at 0 is "0", or "nearly always 0"."""
    if not estimate.high:
        return tr("nearly always 0") if estimate.mean else "0"
    return tr("{low} to {high}").format(low=_rough_amount(estimate.low), high=_rough_amount(estimate.high))


def _mean_and_interval(estimate: Estimate) -> str:
    """Return an `estimate` as text, such as "120 (40 to 260)"."""
    return f"{_rough_amount(estimate.mean)} ({_interval(estimate)})"


def _length_unit(grid: Grid) -> str:
    """Return the unit of the grid's lengths, such as "m", or "map units" if it is not known."""
    return length_unit(grid.crs) or tr("map units")


def _length(value: float, grid: Grid) -> str:
    """Return a length as text, with the grid's unit."""
    return f"{value:.3g} {_length_unit(grid)}"


def _judging_count(limits: DigLimits) -> int:
    """Return how many realizations the estimates rest on: all, or under a promise those that judged it."""
    if limits.promise:
        return int(np.count_nonzero(limits.table["held_out"] == 1))
    return len(limits.table["left"])


def answer(limits: DigLimits) -> str:
    """Return a few sentences that say what to dig, what that leaves, and any promise that it keeps."""
    if not np.nanmax(limits.chances):
        return tr("Dig nothing: no realization has any {target}.").format(target=limits.target)

    sentences = [*_say_what_to_dig(limits), *_say_what_is_left(limits)]
    if limits.dug_clean.mean:
        text = tr("About {clean} {unit} of what is dug is clean ground.")
        sentences.append(text.format(clean=_rough_amount(limits.dug_clean.mean), unit=limits.unit))
    if promise := limits.promise:
        text = tr("You can be {confidence:g}% sure that at most {most:g}% of the {target} is left.")
        sentences.append(text.format(confidence=promise.confidence, most=promise.most_left, target=limits.target))
    return " ".join(sentences)


def _say_what_to_dig(limits: DigLimits) -> list[str]:
    """Return the answer's sentences on how much to dig and in how many places, and in 3D how wide and how deep."""
    if not limits.dug:
        if limits.promise:
            text = tr("Dig nothing: nearly all realizations have no {target}.")
        else:
            text = tr("Dig nothing: at these costs, no {target} is likely and large enough to be worth digging.")
        return [text.format(target=limits.target)]

    grid = limits.grid
    footprint = limits.dig.any(axis=0) if grid.dimensions == 3 else limits.dig
    _, place_count = ndimage.label(footprint)
    has_data = ~np.isnan(limits.chances)
    if limits.dig[has_data].all():
        text = tr("Dig the whole site, {dug} {unit}.")
    elif place_count == 1:
        text = tr("Dig {dug} {unit}, in one place.")
    else:
        text = tr("Dig {dug} {unit}, in {places} separate places.")
    sentences = [text.format(dug=_amount(limits.dug), unit=limits.unit, places=place_count)]

    if grid.dimensions == 3:
        area = sum(patch.area for patch in limits.patches)
        depth = floor_depths(grid, limits.dig)[footprint].max()
        text = tr("It covers {area} {square}, and at its deepest goes {depth} below the ground.")
        sentences.append(text.format(area=_amount(area), square=size_unit(grid.in_plan()), depth=_length(depth, grid)))
    return sentences


def _say_what_is_left(limits: DigLimits) -> list[str]:
    """Return the answer's sentences on the target that is left. If it is rarely any, they give the worst case."""
    left_by_realization = limits.table["left"]
    if not (limits.left.mean or left_by_realization.any()):
        return [tr("No realization leaves any {target}.").format(target=limits.target)]

    if not limits.left.high:
        text = tr("Very probably no {target} is left: fewer than one realization in twenty leaves any.")
        sentences = [text.format(target=limits.target)]
        if left_by_realization.any():
            worst = _rough_amount(left_by_realization.max())
            sentences.append(tr("The worst leaves {worst} {unit}.").format(worst=worst, unit=limits.unit))
        return sentences

    if not limits.dug:
        text = tr("On average {left} {unit} of it is left (90% interval: {interval}).")
    elif limits.promise:
        text = tr("On average that leaves {left} {unit} of {target}, or {percent}% of it.")
    else:
        text = tr("On average that leaves {left} {unit} of {target} (90% interval: {interval}), or {percent}% of it.")
    sentence = text.format(
        left=_rough_amount(limits.left.mean),
        unit=limits.unit,
        target=limits.target,
        interval=_interval(limits.left),
        percent=_rough_amount(limits.left_percent.mean),
    )
    return [sentence]


def warn_of_limits(limits: DigLimits, feedback: Feedback) -> None:
    """Warn of what the plan cannot know or cannot reach.

    The causes are too few realizations, a promise that takes all the ground, target outside the mask, and dug ground
    without data; and in 3D an unknown surface, or target that goes on below the grid.
    """
    judging_count = _judging_count(limits)
    if judging_count < FEWEST_FOR_INTERVAL:
        text = tr(
            "The intervals rest on only {count} realizations, so they hold less often than 90%, and the outline is "
            "rough. Simulate 100 or more."
        )
        feedback.warn(text.format(count=judging_count))
    if limits.promise and limits.cost_ratio == math.inf:
        text = tr(
            "Only digging all that can be dug keeps the promise of CONFIDENCE and MOST_LEFT, since the realizations "
            "that check the outline have {target} where those that drew it have none. So the dig may be far too large. "
            "Simulate more realizations, or raise MOST_LEFT."
        )
        feedback.warn(text.format(target=limits.target))
    if limits.out_of_reach.mean:
        text = tr(
            "About {size} {unit} of {target} (90% interval: {interval}) lies outside MASK. It cannot be dug, and "
            "counts as left. If you can dig there too, widen MASK."
        )
        size = _rough_amount(limits.out_of_reach.mean)
        interval = _interval(limits.out_of_reach)
        feedback.warn(text.format(size=size, unit=limits.unit, target=limits.target, interval=interval))
    if limits.dug_unknown:
        text = tr(
            "{size} {unit} of the dig has no data: it lies above the simulated cells, or in their blocks. It counts as "
            "dug, but not as clean. To learn what it holds, simulate it too."
        )
        feedback.warn(text.format(size=_amount(limits.dug_unknown), unit=limits.unit))

    if limits.grid.dimensions == 2 or not limits.dug:
        return
    if _lacks_surface(limits):
        text = tr(
            "INPUT does not give the ground's surface over all of the dig, so the top of the grid, at {top:g}, stands "
            "in for it. Depths and volumes are wrong by the difference. Simulate with GROUND to cure this."
        )
        feedback.warn(text.format(top=limits.grid.top))
    if _is_open_below(limits):
        text = tr(
            "The dig reaches the bottom of the grid, where there is likely {target}. What lies deeper is not known, "
            "and does not count as left. Sample and simulate deeper."
        )
        feedback.warn(text.format(target=limits.target))


def _lacks_surface(limits: DigLimits) -> bool:
    """Return whether the height of the ground is unknown anywhere over a 3D dig. Levels in depths do not need it."""
    grid = limits.grid
    if grid.in_depths:
        return False
    if grid.ground is None:
        return True
    footprint = limits.dig.any(axis=0)
    return bool(np.isnan(grid.ground[footprint]).any())


def _is_open_below(limits: DigLimits) -> bool:
    """Return whether any dug cell on the bottom level of a 3D grid is likely to be target."""
    return bool(np.any(limits.chances[-1][limits.dig[-1]] >= _LIKELY))


def dig_report(limits: DigLimits, name: str, feedback: Feedback) -> str:
    """Return the report as HTML. `name` is the variable's, for the title, and `limits` must have a curve."""
    page = Page(tr("Where to dig: {name}").format(name=name), feedback, plain_margins=True)
    page.verdict(answer(limits), good=True)
    page.text(_explain_assumptions(limits))
    page.text(_explain_promise(limits, limits.promise) if limits.promise else _explain_ratio(limits))
    page.warnings()
    _add_estimates(page, limits)
    _add_pictures(page, limits)
    _add_curve_table(page, limits)
    _add_patch_table(page, limits)
    page.choices()
    return page.html()


def _explain_assumptions(limits: DigLimits) -> str:
    """Return the paragraph on what the plan takes for granted about the site, the walls and the outline."""
    wall_width = _length(limits.wall_cost, limits.grid)
    sentences = [
        tr("This assumes that the realizations describe the site, and counts nothing beyond their cells."),
        tr(
            "Real sites hide more in ground that seems clean than realizations do, so the most that may be left "
            "includes an allowance for that."
        ),
        tr("A wall costs as much as digging a strip {wall} wide along it.").format(wall=wall_width),
    ]
    if limits.grid.dimensions == 3:
        sentences.append(tr("Walls are vertical, and all ground above a dug cell comes out. Slopes would add to that."))
        if limits.dig[-1].any() and not _is_open_below(limits):
            sentences.append(tr("The dig reaches the bottom level as a precaution: each cell there is probably clean."))
    sentences.append(
        tr("The outline follows whole cells, so where it stops up to half a cell short of the boundary, carry it on.")
    )
    return " ".join(sentences)


def _explain_ratio(limits: DigLimits) -> str:
    """Return the paragraph on what the cost ratio means, and how to choose it."""
    text = tr(
        "Leaving {target} is taken to cost {ratio:g} times as much as digging it, and no other outline then has a "
        "lower expected cost. To choose that ratio, divide what it would cost to deal with missed ground later by "
        "what it costs to dig it now. Or pick a row of the larger and smaller digs below, and run again with its ratio."
    )
    return text.format(target=limits.target, ratio=limits.cost_ratio)


def _explain_promise(limits: DigLimits, promise: Promise) -> str:
    """Return the paragraph on how the `promise` was kept.

    Where they apply, it explains two things that look wrong: an interval that ends above the promised share, and clean
    ground in the dig.
    """
    text = tr(
        "The outline was planned on half of the realizations, and enlarged until the other {judges}, with that "
        "allowance, bore out the promise. The figures are theirs."
    )
    sentences = [text.format(judges=_judging_count(limits))]
    if promise.confidence < _HIGH_END and not promise.allows(limits.left_percent.high):
        text = tr(
            "The table's interval ends at {high}%, above the promised {most:g}%, because its end is what you can "
            "be 95% sure of, not {confidence:g}%."
        )
        high_end = _rough_amount(limits.left_percent.high)
        sentences.append(text.format(high=high_end, most=promise.most_left, confidence=promise.confidence))
    if limits.dug_clean.mean:
        text = tr(
            "A promise also digs ground that is probably clean, even between clean samples, since many small "
            "chances add up to more than may be left. More samples there, a higher MOST_LEFT or a lower "
            "CONFIDENCE would shrink the dig."
        )
        sentences.append(text)
    return " ".join(sentences)


def _add_estimates(page: Page, limits: DigLimits) -> None:
    """Add to the `page` the table of what is dug and left, with means and 90% intervals, and a note on their total."""

    def estimate_row(title: str, estimate: Estimate) -> tuple[str, str, str]:
        return title.format(target=limits.target), _rough_amount(estimate.mean), _interval(estimate)

    rows = [
        (tr("To dig"), _amount(limits.dug), tr("fixed by the outline")),
        estimate_row(tr("Dug: {target}"), limits.dug_target),
        estimate_row(tr("Dug: clean ground"), limits.dug_clean),
    ]
    if limits.dug_unknown:
        rows.append((tr("Dug: ground without data"), _amount(limits.dug_unknown), tr("fixed by the outline")))
    rows.append(estimate_row(tr("Left: {target}"), limits.left))
    if limits.out_of_reach.mean:
        rows.append(estimate_row(tr("Of that, outside the mask"), limits.out_of_reach))
    rows.append(estimate_row(tr("Left, in percent of all {target}"), limits.left_percent))
    rows.append(estimate_row(tr("Left in the realizations, without allowances"), Estimate.of(limits.table["left"])))

    page.heading(tr("What is dug, and what is left"))
    measure = tr("Area in {unit}") if limits.grid.dimensions == 2 else tr("Volume in {unit}")
    page.table(rows, (measure.format(unit=limits.unit), tr("mean"), tr("90% interval")))
    text = tr(
        "Dug and left together, the site holds a mean of {total} {unit} of {target}. The simulation's report gives the "
        "median, which is lower if a few realizations hold much; costs need the mean. In a mine, read waste for clean "
        "ground, and lost ore for what is left."
    )
    total = _rough_amount(limits.dug_target.mean + limits.left.mean)
    page.text(text.format(total=total, unit=limits.unit, target=limits.target))


def _add_pictures(page: Page, limits: DigLimits) -> None:
    """Add to the `page` a figure with the map and the curve, and for a 3D dig also a map of its depths."""
    has_depths = limits.grid.dimensions == 3 and limits.dug

    def draw(panels: Sequence[Any]) -> None:
        """Fill the figure's `panels`, which are Matplotlib axes."""
        _draw_map(panels[0], limits)
        _draw_curve(panels[1], limits)
        if has_depths:
            _draw_depths(panels[2], limits)

    caption = tr(
        "The outline, over the chance of {target}. The curve shows what larger and smaller digs would leave, with the "
        "90% interval, and the numbers on it are their cost ratios."
    )
    panel_count = 3 if has_depths else 2
    page.figure(draw, panel_count, caption.format(target=limits.target), columns=2, height=4.4)


def _draw_map(axes: Any, limits: DigLimits) -> None:
    """Draw the outline over a map of the chance of target. In 3D, that is the highest chance on any level."""
    from matplotlib.collections import LineCollection

    grid = limits.grid
    chances_by_level = limits.chances.reshape(-1, grid.rows, grid.columns)
    highest_chances = np.fmax.reduce(chances_by_level, axis=0)  # `fmax` passes over NaN
    title = tr("Outline and chance") if grid.dimensions == 2 else tr("Outline and highest chance at any depth")
    show_map(axes, grid.in_plan(), highest_chances, title, colours="YlOrRd", limits=(0, 1))

    rings = [ring for patch in limits.patches for ring in patch.polygon]
    line_width = 1.2 if grid.dimensions == 2 else 0.5
    axes.add_collection(LineCollection(rings, colors=MODEL, linewidths=line_width), autolim=False)


def _draw_depths(axes: Any, limits: DigLimits) -> None:
    """Draw a map of how far below the ground the floor of a 3D dig lies. It is blank where nothing is dug."""
    grid = limits.grid
    depths = np.where(limits.dig.any(axis=0), floor_depths(grid, limits.dig), np.nan)
    title = tr("Depth to dig, in {unit}").format(unit=_length_unit(grid))
    show_map(axes, grid.in_plan(), depths, title, colours="viridis_r", limits=(0, float(np.nanmax(depths))))


def _draw_curve(axes: Any, limits: DigLimits) -> None:
    """Draw the target left against the ground dug for each ratio of the curve, with its interval; mark this plan."""
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    dug = [point.dug for point in limits.curve]
    largest_dig = dug[-1]
    mean, low, high = np.transpose([point.left for point in limits.curve])
    axes.fill_between(dug, low, high, color=SIMULATED, alpha=0.25, linewidth=0)
    axes.plot(dug, mean, ".-", color=SIMULATED)
    axes.plot(limits.dug, limits.left.mean, "o", color=DATA, markersize=9, label=tr("this plan"), clip_on=False)

    dug_at_last_label = -math.inf
    for point in limits.curve:
        ratio_text = _ratio_text(point.cost_ratio)
        has_room = point.dug - dug_at_last_label > _LABEL_GAP * largest_dig
        if ratio_text and has_room:
            place = point.dug, point.left.mean
            axes.annotate(ratio_text, place, xytext=(5, 6), textcoords="offset points", fontsize=8)
            dug_at_last_label = point.dug

    axes.set_xlim(0, 1.08 * largest_dig or 1)
    axes.set_ylim(0, 1.08 * max(high.max(), mean.max()) or 1)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5))
        axis.set_major_formatter(FuncFormatter(lambda value, _: _amount(value)))
    x_label = tr("dug, {unit}").format(unit=limits.unit)
    y_label = tr("left, {unit}").format(unit=limits.unit)
    label_plot(axes, tr("What is left against what is dug"), x_label, y_label, legend=True)


def _ratio_text(cost_ratio: float) -> str | None:
    """Return a cost ratio as text, or `None` for 0 and infinity, which stand for digging nothing and digging all."""
    return f"{cost_ratio:.3g}" if 0 < cost_ratio < math.inf else None


def _add_curve_table(page: Page, limits: DigLimits) -> None:
    """Add to the `page` a table of what each ratio of the curve digs and leaves, and a note on how it was judged."""
    rows = []
    for point in limits.curve:
        clean = _mean_and_interval(point.dug_clean)
        left = _mean_and_interval(point.left)
        rows.append((_ratio_text(point.cost_ratio), _amount(point.dug), clean, left))
    page.heading(tr("Larger and smaller digs, in {unit}").format(unit=limits.unit))
    page.table(rows, (tr("cost ratio"), tr("dug"), tr("clean ground dug"), tr("left")))
    page.text(
        tr(
            "An outline fits the realizations that it was planned on better than it will fit the site. So these rows "
            "and the curve were planned on half of them, and judged on the others. A run with one of these ratios "
            "plans on all and corrects for that, so its figures differ a little."
        )
    )


def _add_patch_table(page: Page, limits: DigLimits) -> None:
    """Add to the `page` a folded section that lists the largest polygons of the outline, if it has any."""
    if not limits.patches:
        return
    grid = limits.grid
    columns = limits.patch_table()
    headers = {
        "patch": tr("polygon"),
        "area": tr("area, {unit}").format(unit=size_unit(grid.in_plan())),
        "volume": tr("volume, {unit}").format(unit=limits.unit),
        "depth": tr("depth, {unit}").format(unit=_length_unit(grid)),
        "floor": tr("height of the floor, {unit}").format(unit=_length_unit(grid)),
    }
    rows = list(zip(*columns.values()))[:_MOST_PATCHES_LISTED]

    title = tr("The outline's polygons")
    if len(rows) < len(limits.patches):
        text = tr("The largest {listed} of the outline's {count} polygons")
        title = text.format(listed=len(rows), count=len(limits.patches))
    with page.section(title, is_open=False):
        if grid.dimensions == 3:
            page.text(tr("Each step in the floor is a polygon of its own, so one pit may have several."))
        page.table(rows, [headers[name] for name in columns])
