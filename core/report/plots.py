"""The plots that several reports share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base.language import tr
from ..data.grid import Grid
from ..data.suitability.beyond import SampledGround
from ..variogram.experimental import Experimental

SIMULATED, DATA, MODEL = "#4a90c2", "#c2571a", "#222222"
_VEIL = (1.0, 1.0, 1.0, 0.6)  # white, through which the map still shows
_STEPS = [1, 2, 5, 10]  # between ticks
COLOURS = (SIMULATED, DATA, "#2a7d4f", "#8456a8", "#a08a1f")


def plain(text: str) -> str:
    """Text that Matplotlib shows as it is: not as a formula, nor left out of a legend for its leading underscore."""
    if text.startswith("_"):
        text = "\N{ZERO WIDTH SPACE}" + text
    return text.replace("$", r"\$")


def label(axes: Any, title: str = "", x: str = "", y: str = "", legend: bool = False) -> None:
    axes.set_title(plain(title), fontsize=10, y=1)  # finding its place would measure all else
    axes.set_xlabel(plain(x), fontsize=9)
    axes.set_ylabel(plain(y), fontsize=9)
    axes.tick_params(labelsize=8)
    if legend:
        axes.legend(fontsize=8, frameon=False)


def colour_range(values: np.ndarray) -> tuple[float, float]:
    some = values.ravel()[:: 1 + values.size // 100_000]
    finite = some[np.isfinite(some)]
    low, high = np.percentile(finite, [1, 99]) if len(finite) else (0, 1)
    return float(low), float(high if high > low else low + max(abs(low), 1) * 1e-3)


def show_map(
    axes: Any,
    grid: Grid,
    values: np.ndarray,
    title: str,
    level: int = 0,
    colours: Any = "viridis",
    limits: tuple[float, float] | None = None,
    with_bar: bool = True,
) -> None:
    """One level of `values`, which has a number for each node."""
    from matplotlib.ticker import MaxNLocator

    step = 1 + max(grid.rows, grid.columns) // 700
    plane = values.reshape(-1, grid.rows, grid.columns)[level, ::step, ::step]
    low, high = limits or colour_range(plane)
    thin = not 0.1 < grid.rows / grid.columns < 10
    image = axes.imshow(
        plane,
        extent=grid.extent,
        cmap=colours,
        vmin=low,
        vmax=high,
        interpolation="nearest",
        aspect="auto" if thin else "equal",
    )
    if with_bar:
        bar = axes.figure.colorbar(image, ax=axes, shrink=0.8, ticks=MaxNLocator(4, steps=_STEPS))
        bar.ax.tick_params(labelsize=8)
    axes.set_xticks([])
    axes.set_yticks([])
    label(axes, title if grid.dimensions == 2 else f"{title}, {grid.level_name(level)}")


def hatch_beyond(panels: Sequence[Any], ground: SampledGround, level: int) -> None:
    """Veil and hatch, on each of the maps in `panels`, the part of one level that lies beyond the samples."""
    grid = ground.grid
    step = 1 + max(grid.rows, grid.columns) // 350
    beyond = ground.beyond.reshape(-1, grid.rows, grid.columns)[level, ::step, ::step]
    if not beyond.any():
        return
    # A border of sampled cells closes the outline along the edge of the grid.
    framed, (west, east, south, north) = np.pad(beyond, 1).astype(float), grid.extent
    x = west + (east - west) * (np.arange(framed.shape[1]) - 0.5) / beyond.shape[1]
    y = north + (south - north) * (np.arange(framed.shape[0]) - 0.5) / beyond.shape[0]
    for axes in panels:
        axes.set_autoscale_on(False)
        axes.contourf(x, y, framed, levels=[0.5, 1.5], colors=[_VEIL], hatches=["//"])
        axes.contour(x, y, framed, levels=[0.5], colors=[MODEL], linewidths=0.6)


def show_points(axes: Any, found: Experimental, colour: str, name: str | None = None) -> None:
    """An experimental variogram; a point's area follows its number of pairs."""
    sizes = 8 + 40 * found.counts / found.counts.max(initial=1)
    axes.scatter(
        found.lags, found.semivariances, s=sizes, color=colour, label=name and plain(name), zorder=3, linewidths=0
    )


def finish_variogram(axes: Any, title: str, legend: bool = True, signed: bool = False) -> None:
    axes.set_xlim(left=0)
    if not signed:
        axes.set_ylim(bottom=0)
    label(axes, title, tr("distance"), tr("semivariance"), legend)


def show_band(axes: Any, x: np.ndarray, curves: np.ndarray, name: str) -> None:
    """The mean of `curves` `(realizations, len(x))` within their range."""
    axes.fill_between(x, curves.min(axis=0), curves.max(axis=0), color=SIMULATED, alpha=0.25, linewidth=0)
    axes.plot(x, curves.mean(axis=0), color=SIMULATED, label=name)
