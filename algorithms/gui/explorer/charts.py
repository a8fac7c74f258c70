"""What the explorer says and draws of a cell and of a section.

A stack is a raster with many realizations, which are equally likely maps. One map does not show how uncertain it is, so
these texts and plots set the realization on show among the others. A stack holds classes, such as rock types, if its
`view` has a legend, and otherwise amounts.

For a cell, `values` `(realizations,)` has each realization's value there, or NaN. `realization` is the index of the one
on show, and `threshold` is the user's, or `None`. The plots are drawn on Matplotlib's `axes`.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ....core.assess.sections.cut import Cut
from ....core.base.language import tr
from ....core.report.page import format_cell
from ....core.report.plots import DATA, MODEL, SIMULATED, escape_for_plot, label_plot
from ....core.report.sections.drawing import Colours, draw_cut
from .view import StackView

_INTERVAL = (5, 95)  # the percentiles that bound a 90% interval
_MOST_LISTED_CLASSES = 8  # a judgement of what the dock has room for
_LONGEST_CLASS_NAME = 16  # characters beside a bar; likewise a judgement
_EXTRA_BINS = 4  # beyond the square root of the count, so that few realizations still show a shape; a judgement


def describe_cell(view: StackView, values: np.ndarray, realization: int, threshold: float | None) -> str:
    """Return some lines of text on a cell's `values`.

    For classes, they give the shares of the commonest. For amounts, they give this realization's value, the mean, the
    90% interval and the chance of exceeding any `threshold`. Realizations without a value are left out, and counted.
    """
    finite_values = values[np.isfinite(values)]
    if not len(finite_values):
        return tr("There is no value here.")

    if view.legend:
        classes = zip(view.legend.codes, view.legend.names)
        shares = [(np.mean(finite_values == code), name) for code, name in classes]
        shares.sort(reverse=True)
        lines = [f"{name}: {share:.0%}" for share, name in shares[:_MOST_LISTED_CLASSES] if share > 0]
    else:
        value = float(values[realization])
        mean = float(finite_values.mean())
        low, high = np.percentile(finite_values, _INTERVAL).tolist()
        text = tr("This realization: {value}. Mean: {mean}. 90% interval: {low} to {high}.")
        lines = [
            text.format(value=format_cell(value), mean=format_cell(mean), low=format_cell(low), high=format_cell(high))
        ]
        if threshold is not None:
            # In the file's precision, so that a value which was stored as the threshold does not exceed it.
            share = np.mean(finite_values.astype(np.float32) > np.float32(threshold))
            lines.append(tr("Chance of exceeding {threshold:g}: {share:.0%}").format(threshold=threshold, share=share))

    missing_count = len(values) - len(finite_values)
    if missing_count:
        lines.append(tr("{count} realizations have no value here, and are left out.").format(count=missing_count))
    return "\n".join(lines)


def draw_cell(axes: Any, view: StackView, values: np.ndarray, realization: int, threshold: float | None) -> None:
    """Plot a cell's `values`: a bar for each class, or a histogram of amounts.

    The histogram has the 90% interval shaded, a line at this realization's value, and a dashed one at any `threshold`.
    """
    finite_values = values[np.isfinite(values)]
    if not len(finite_values):
        axes.set_axis_off()
    elif view.legend:
        counts = [np.count_nonzero(finite_values == code) for code in view.legend.codes]
        names = [escape_for_plot(name[:_LONGEST_CLASS_NAME]) for name in view.legend.names]
        axes.barh(range(len(counts)), counts, color=view.legend.colours, tick_label=names)
        axes.invert_yaxis()
        label_plot(axes, "", tr("realizations"))
    else:
        low, high = np.percentile(finite_values, _INTERVAL)
        bin_count = round(len(finite_values) ** 0.5) + _EXTRA_BINS
        axes.axvspan(low, high, color=SIMULATED, alpha=0.15, linewidth=0)
        axes.hist(finite_values, bin_count, color=SIMULATED)
        axes.axvline(values[realization], color=MODEL, linewidth=1)
        if threshold is not None:
            axes.axvline(threshold, color=DATA, linestyle="--")
        label_plot(axes, "", view.stack.name, tr("realizations"))


def draw_section(axes: Any, view: StackView, section: Cut, level: int) -> None:
    """Plot a `section`, whose first map is the realization on show, and whose others are for comparison.

    In 3D it is a vertical section of that realization, with a dotted line along the `level` (from 0 at the top) that
    the map shows. In 2D, amounts are profiles along the line, with the others faint behind the first. Classes in 2D are
    a strip of colours for each of the others.

    `section.values` is `(maps, levels, stations)`, where the stations are the points along the line.
    """
    # `span` has the ends of the map's colour scale.
    colours = Colours.of_classes(view.legend) if view.legend else Colours("viridis", *view.span)
    if section.grid.dimensions == 3:
        draw_cut(axes, section, section.values[0], colours)
        heights = section.grid.heights[level] + section.lift  # `lift` is the ground under depths, and else 0
        axes.plot(section.distances, heights, color="white", linewidth=0.8, linestyle=":")
        return

    shown_profile = section.values[0, 0]
    other_profiles = section.values[1:, 0]
    if view.legend:
        strip_count = len(other_profiles)
        extent = 0, section.line.length, strip_count + 0.5, 0.5  # left, right, bottom and top
        strips = colours.scaled(other_profiles)  # each class's code becomes its index in the legend
        axes.imshow(strips, extent=extent, aspect="auto", interpolation="nearest", **colours.options)
        axes.set_yticks(range(1, strip_count + 1))
        label_plot(axes, "", tr("distance"), tr("realizations"))
    else:
        axes.plot(section.distances, other_profiles.T, color=SIMULATED, alpha=0.3, linewidth=0.7)
        axes.plot(section.distances, shown_profile, color=MODEL, linewidth=1.2)
        label_plot(axes, "", tr("distance"), view.stack.name)
