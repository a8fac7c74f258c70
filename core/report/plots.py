"""The colours and the pieces of plots that several reports share: labels, maps and variograms.

Each function draws on Matplotlib `axes` that it is given. Matplotlib is slow to load and may be missing, so it is
imported only inside the functions. A *node* is a cell of a grid, and arrays of nodes run level by level and row by row,
from the north-west corner. A 2D grid has the one level 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base.language import tr
from ..data.grid import Grid
from ..data.suitability.beyond import SampledGround
from ..variogram.experimental import Experimental

SIMULATED = "#4a90c2"  # blue, for realizations and predictions
DATA = "#c2571a"  # orange, for samples
MODEL = "#222222"  # near black, for models and lines of reference
COLOURS = (SIMULATED, DATA, "#2a7d4f", "#8456a8", "#a08a1f")  # for several curves in one plot
TICK_STEPS = [1, 2, 5, 10]  # the round steps between ticks, times a power of ten
_VEIL = (1.0, 1.0, 1.0, 0.6)  # white, through which the map still shows

# These are judgements of what shows in a picture a few hundred pixels wide.
_COLOURED_PERCENTILES = (1, 99)  # the ends of a colour scale, so that a few extremes do not flatten it
_MOST_FOR_PERCENTILES = 100_000  # values from which those are taken
_MOST_MAP_CELLS = 700  # along a side of a map
_MOST_HATCHED_CELLS = 350  # along a side, for the outline of the hatching
_MOST_ELONGATION = 10  # from this ratio of its sides, a map is stretched to fill its panel


def escape_for_plot(text: str) -> str:
    """Return `text` escaped so that Matplotlib shows it as it is.

    Matplotlib reads text between dollar signs as a formula, and leaves a label that starts with an underscore out of
    a legend.
    """
    if text.startswith("_"):
        text = "\N{ZERO WIDTH SPACE}" + text
    return text.replace("$", r"\$")


def stride(count: int, most: int) -> int:
    """Return a step such that every step-th of `count` things makes no more than `most` of them."""
    return 1 + count // most


def bar_count(value_count: int) -> int:
    """Return the number of bars for a histogram: the root of the number of values, and by judgement four more."""
    return round(value_count**0.5) + 4


def label_plot(axes: Any, title: str = "", x: str = "", y: str = "", legend: bool = False) -> None:
    """Give a plot its title, the names of its `x` and `y` axes and, if asked, a legend, in the reports' small type."""
    axes.set_title(
        escape_for_plot(title), fontsize=10, y=1
    )  # without a `y`, Matplotlib measures all else to place the title
    axes.set_xlabel(escape_for_plot(x), fontsize=9)
    axes.set_ylabel(escape_for_plot(y), fontsize=9)
    axes.tick_params(labelsize=8)
    if legend:
        axes.legend(fontsize=8, frameon=False)


def show_diagonal(axes: Any, low: float, high: float) -> None:
    """Draw the line on which y equals x, from `low` to `high`."""
    axes.plot([low, high], [low, high], color=MODEL, linewidth=0.8)


def colour_range(values: np.ndarray) -> tuple[float, float]:
    """Return the ends of a colour scale for `values` of any shape: about their 1st and 99th percentiles.

    Only finite values count, and without any the scale is 0 to 1. The upper end is always above the lower.
    """
    thinned_values = values.ravel()[:: stride(values.size, _MOST_FOR_PERCENTILES)]
    finite_values = thinned_values[np.isfinite(thinned_values)]
    if not len(finite_values):
        return 0.0, 1.0
    low, high = np.percentile(finite_values, _COLOURED_PERCENTILES)
    if high <= low:
        high = low + max(abs(low), 1) * 1e-3
    return float(low), float(high)


def _thinned_level(grid: Grid, values: np.ndarray, level: int, most_cells: int) -> np.ndarray:
    """Return one `level` of the nodes' `values` as `(rows, columns)`, skipping cells to keep `most_cells` a side."""
    step = stride(max(grid.rows, grid.columns), most_cells)
    return values.reshape(-1, grid.rows, grid.columns)[level, ::step, ::step]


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
    """Draw one `level` of `values`, which has a number or NaN for each node of the `grid`.

    `colours` is a Matplotlib colour map or its name. `limits` are the values at its ends, and by default they suit
    the level that is shown. `with_bar` adds a colour bar. In 3D, the level's name is added to the `title`.
    """
    from matplotlib.ticker import MaxNLocator

    plane = _thinned_level(grid, values, level, _MOST_MAP_CELLS)
    low, high = limits or colour_range(plane)
    is_elongated = not 1 / _MOST_ELONGATION < grid.rows / grid.columns < _MOST_ELONGATION
    image = axes.imshow(
        plane,
        extent=grid.extent,
        cmap=colours,
        vmin=low,
        vmax=high,
        interpolation="nearest",
        aspect="auto" if is_elongated else "equal",
    )
    if with_bar:
        bar = axes.figure.colorbar(image, ax=axes, shrink=0.8, ticks=MaxNLocator(4, steps=TICK_STEPS))
        bar.ax.tick_params(labelsize=8)
    axes.set_xticks([])
    axes.set_yticks([])
    label_plot(axes, title if grid.dimensions == 2 else f"{title}, {grid.level_name(level)}")


def hatch_beyond(panels: Sequence[Any], ground: SampledGround, level: int) -> None:
    """Veil and hatch, on each of the maps in `panels`, the part of one `level` that is far from all samples."""
    is_beyond = _thinned_level(ground.grid, ground.beyond, level, _MOST_HATCHED_CELLS)
    if not is_beyond.any():
        return

    # A border of sampled cells closes the outline along the edge of the grid. `x` and `y` are the cells' centres.
    bordered = np.pad(is_beyond, 1).astype(float)
    rows, columns = is_beyond.shape
    west, east, south, north = ground.grid.extent
    x = west + (east - west) * (np.arange(columns + 2) - 0.5) / columns
    y = north + (south - north) * (np.arange(rows + 2) - 0.5) / rows
    for axes in panels:
        axes.set_autoscale_on(False)
        axes.contourf(x, y, bordered, levels=[0.5, 1.5], colors=[_VEIL], hatches=["//"])
        axes.contour(x, y, bordered, levels=[0.5], colors=[MODEL], linewidths=0.6)


def show_points(axes: Any, variogram: Experimental, colour: str, name: str) -> None:
    """Draw an experimental variogram as dots, whose areas grow with their numbers of pairs. `name` is for a legend."""
    sizes = 8 + 40 * variogram.counts / variogram.counts.max(initial=1)
    axes.scatter(
        variogram.lags,
        variogram.semivariances,
        s=sizes,
        color=colour,
        label=escape_for_plot(name),
        zorder=3,
        linewidths=0,
    )


def curve_lags(longest: float, count: int) -> np.ndarray:
    """Return so many distances up to `longest` at which to draw a variogram model.

    They start just above zero, so that the curve starts at the nugget and does not jump to it.
    """
    return np.linspace(1e-6, 1, count) * longest


def finish_variogram(axes: Any, title: str, legend: bool = True, signed: bool = False) -> None:
    """Label the plot of a variogram, and start its axes at zero. A `signed` one, a cross variogram, may go below."""
    axes.set_xlim(left=0)
    if not signed:
        axes.set_ylim(bottom=0)
    label_plot(axes, title, tr("distance"), tr("semivariance"), legend)


def show_band(axes: Any, x: np.ndarray, curves: np.ndarray, name: str) -> None:
    """Draw the mean of `curves` `(realizations, len(x))` as a line called `name`, and shade their whole range."""
    axes.fill_between(x, curves.min(axis=0), curves.max(axis=0), color=SIMULATED, alpha=0.25, linewidth=0)
    axes.plot(x, curves.mean(axis=0), color=SIMULATED, label=name)


def band_style(colour: str) -> dict[str, Any]:
    """Return the Matplotlib options for a shaded band from P10 to P90, with its name in the legend."""
    return {"color": colour, "alpha": 0.3, "linewidth": 0, "label": "P10 \N{EN DASH} P90"}
