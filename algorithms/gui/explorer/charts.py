"""What the explorer says and draws of a cell and of a section."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QImage, QPixmap

from ....core.assess.sections.cut import Cut
from ....core.base.language import tr
from ....core.report.page import drawing, number
from ....core.report.plots import DATA, MODEL, SIMULATED, label, plain
from ....core.report.sections.drawing import Colours, draw_cut
from .view import StackView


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


def draw_section(axes: Any, view: StackView, section: Cut, level: int) -> None:
    """In 3D, a vertical section with a dotted line along the `level`. In 2D, the profiles of some realizations."""
    colours = Colours.of_classes(view.legend) if view.legend else Colours("viridis", *view.span)
    if section.grid.dimensions == 3:
        draw_cut(axes, section, section.values[0], colours)
        heights = section.grid.heights[level] + section.lift
        axes.plot(section.distances, heights, color="white", linewidth=0.8, linestyle=":")
        return
    shown, others = section.values[0, 0], section.values[1:, 0]
    if view.legend:
        extent = 0, section.line.length, len(others) + 0.5, 0.5
        axes.imshow(colours.scaled(others), extent=extent, aspect="auto", interpolation="nearest", **colours.options)
        axes.set_yticks(range(1, len(others) + 1))
        label(axes, "", tr("distance"), tr("realizations"))
    else:
        axes.plot(section.distances, others.T, color=SIMULATED, alpha=0.3, linewidth=0.7)
        axes.plot(section.distances, shown, color=MODEL, linewidth=1.2)
        label(axes, "", tr("distance"), view.stack.name)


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
