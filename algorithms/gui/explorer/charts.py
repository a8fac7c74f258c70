"""What the explorer says and draws of a cell and of a section."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QImage, QPixmap

from ....core.base.language import tr
from ....core.report.page import drawing, number
from ....core.report.plots import DATA, MODEL, SIMULATED, label, plain
from .view import Section, StackView


def describe_cell(view: StackView, values: np.ndarray, realization: int, threshold: float | None) -> str:
    known = values[np.isfinite(values)]
    if not len(known):
        return tr("There is no value here.")
    if view.legend:
        shares = sorted(
            ((np.mean(known == code), name) for code, name in zip(view.legend.codes, view.legend.names)), reverse=True
        )
        lines = [f"{name}: {share:.0%}" for share, name in shares[:8] if share]
    else:
        low, high = (number(float(end)) for end in np.percentile(known, [5, 95]))
        text = tr("This realization: {value}. Mean: {mean}. 90% interval: {low} to {high}.")
        lines = [
            text.format(value=number(float(values[realization])), mean=number(float(known.mean())), low=low, high=high)
        ]
        if threshold is not None:
            share = np.mean(known.astype(np.float32) > np.float32(threshold))
            lines.append(tr("Chance of exceeding {threshold:g}: {share:.0%}").format(threshold=threshold, share=share))
    if len(known) < len(values):
        lines.append(
            tr("{count} realizations have no value here, and are left out.").format(count=len(values) - len(known))
        )
    return "\n".join(lines)


def draw_cell(axes: Any, view: StackView, values: np.ndarray, realization: int, threshold: float | None) -> None:
    known = values[np.isfinite(values)]
    if not len(known):
        axes.set_axis_off()
    elif view.legend:
        counts = [np.count_nonzero(known == code) for code in view.legend.codes]
        axes.barh(
            range(len(counts)),
            counts,
            color=view.legend.colours,
            tick_label=[plain(name[:16]) for name in view.legend.names],
        )
        axes.invert_yaxis()
        label(axes, "", tr("realizations"))
    else:
        axes.axvspan(*np.percentile(known, [5, 95]), color=SIMULATED, alpha=0.15, linewidth=0)
        axes.hist(known, round(len(known) ** 0.5) + 4, color=SIMULATED)
        axes.axvline(values[realization], color=MODEL, linewidth=1)
        if threshold is not None:
            axes.axvline(threshold, color=DATA, linestyle="--")
        label(axes, "", view.stack.name, tr("realizations"))


def draw_section(axes: Any, view: StackView, section: Section, level: int) -> None:
    from matplotlib.colors import ListedColormap

    grid, legend, values, length = (
        view.stack.grid,
        view.legend,
        section.values,
        section.distances[0] + section.distances[-1],
    )
    if grid.z_step is None and not legend:
        axes.plot(section.distances, values[1:].T, color=SIMULATED, alpha=0.3, linewidth=0.7)
        axes.plot(section.distances, values[0], color=MODEL, linewidth=1.2)
        label(axes, "", tr("distance"), view.stack.name)
        return
    colours, (low, high) = "viridis", view.span
    if legend:
        values = np.where(np.isnan(values), np.nan, np.searchsorted(legend.codes, values))
        colours, low, high = ListedColormap(legend.colours), -0.5, len(legend) - 0.5
    if grid.z_step is None:
        values, heights, title = values[1:], (len(values) - 0.5, 0.5), tr("realizations")
        axes.set_yticks(range(1, len(values) + 1))
    else:
        heights, title = (grid.top - grid.levels * grid.z_step, grid.top), tr("height")
        axes.axhline(grid.heights[level], color="white", linewidth=0.8, linestyle=":")
    axes.imshow(
        values, extent=(0, length, *heights), cmap=colours, vmin=low, vmax=high, aspect="auto", interpolation="nearest"
    )
    label(axes, "", tr("distance"), title)


def picture(draw: Callable[[Any], None], size: QSize, ratio: float) -> QPixmap:
    """`ratio` is the screen's pixels for each of Qt's."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    with drawing:
        figure = Figure(figsize=(size.width() / 96, size.height() / 96), dpi=96 * ratio, constrained_layout=True)
        canvas = FigureCanvasAgg(figure)
        draw(figure.add_subplot())
        pixels, (width, height) = canvas.print_to_buffer()
    pixmap = QPixmap.fromImage(QImage(pixels, width, height, QImage.Format.Format_RGBA8888).copy())
    pixmap.setDevicePixelRatio(ratio)
    return pixmap
