"""Drawing a vertical section through a 3D raster, for the report and for the explorer.

A `Cut` holds the raster's values by level at *stations*, evenly spaced places along the section's line. A *map* is one
realization or statistic of the raster. Levels may be depths below an uneven ground, so a map is first set *upright*:
each station's levels are lifted to their true heights on the cut's *plane*, a 2D grid of distance by height. `Holes`
are the samples near the line, moved at right angles onto it. Everything is drawn on Matplotlib `axes`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...assess.sections.cut import Cut
from ...assess.sections.holes import Holes
from ...base.language import tr
from ...raster.legend import Legend
from ..plots import MODEL, escape_for_plot, label_plot

_GROUND = "#6b4423"  # brown
LIMIT = "#e31a1c"  # red, for a threshold and for the section's line on a map
# The numbers here are judgements.
_MOST_NAMES = 30  # of holes; more would cover each other
_MOST_VERTICES = 30  # a line with more is a curve, and marks at its bends would hide the section
_LETTER_WIDTH = 0.007  # of the section's width, in a name on the report's page


@dataclass(frozen=True, eq=False)
class Colours:
    """A colour scale: the `ramp`, a Matplotlib colour map or its name, stretched from `low` to `high`.

    With a `legend`, the values to be coloured are codes of classes, and must go through `scaled` first.
    """

    ramp: Any
    low: float
    high: float
    legend: Legend | None = None

    @classmethod
    def of_classes(cls, legend: Legend) -> Colours:
        """Return the scale on which the numbers 0, 1, 2, ... have the colours of the `legend`'s classes, in order."""
        from matplotlib.colors import ListedColormap

        return cls(ramp=ListedColormap(legend.colours), low=-0.5, high=len(legend) - 0.5, legend=legend)

    def scaled(self, values: np.ndarray) -> np.ndarray:
        """Return the numbers to colour for `values`. Amounts stay as they are.

        Codes of classes may have gaps, so each becomes its index in the legend, or NaN if the legend lacks it.
        """
        if self.legend is None:
            return values
        codes = self.legend.codes
        return np.where(np.isin(values, codes), np.searchsorted(codes, values), np.nan)

    @property
    def options(self) -> dict[str, Any]:
        """The keyword arguments that give this scale to Matplotlib's `imshow` or `scatter`."""
        return {"cmap": self.ramp, "vmin": self.low, "vmax": self.high}


def draw_cut(axes: Any, cut: Cut, values: np.ndarray, colours: Colours, title: str = "") -> Any:
    """Draw one map's `values` `(levels, stations)` at their true heights, and return Matplotlib's image of them.

    The ground is drawn where it is known, and a vertical line marks each bend of the section's line.
    """
    from matplotlib.ticker import FuncFormatter

    upright = colours.scaled(cut.upright(values))
    image = axes.imshow(upright, extent=cut.plane.extent, aspect="auto", interpolation="nearest", **colours.options)
    if np.isfinite(cut.ground).any():
        axes.plot(cut.distances, cut.ground, color=_GROUND, linewidth=1.4)
    if len(cut.line.vertices) <= _MOST_VERTICES:
        for bend_distance in cut.line.distances[1:-1]:
            axes.axvline(bend_distance, color=MODEL, linewidth=0.7, linestyle="-.")
    axes.set_xlim(0, cut.line.length)
    if cut.shows_depths:  # the axis is minus the depth; subtracting from 0.0 keeps "-0" off the ticks
        axes.yaxis.set_major_formatter(FuncFormatter(lambda height, _: f"{0.0 - height:.6g}"))
    label_plot(axes, title, x=tr("distance"), y=tr("depth") if cut.shows_depths else tr("height"))
    return image


def outline_above(axes: Any, cut: Cut, values: np.ndarray, threshold: float) -> None:
    """Outline in red the cells whose `values` `(levels, stations)` exceed the `threshold`, along the cells' own edges.

    The threshold is rounded to Float32, as the raster's values are, so that a value equal to it is not above it.
    """
    from matplotlib.collections import LineCollection

    # A border of cells that are not above closes the outline. An edge is drawn wherever two neighbours differ.
    is_above = np.pad(cut.upright(values) > np.float32(threshold), 1)
    # Each edge starts at a corner (row, column) of the plane's cells, and runs one column along or one row down.
    horizontal_starts = np.argwhere(is_above[1:, 1:-1] != is_above[:-1, 1:-1])
    vertical_starts = np.argwhere(is_above[1:-1, 1:] != is_above[1:-1, :-1])
    starts = np.concatenate([horizontal_starts, vertical_starts])
    ends = np.concatenate([horizontal_starts + np.array([0, 1]), vertical_starts + np.array([1, 0])])
    edges = cut.plane.corner + cut.plane.offsets(np.stack([starts, ends], axis=1))
    axes.add_collection(LineCollection(edges, colors=LIMIT, linewidths=1.1), autolim=False)


def draw_holes(axes: Any, cut: Cut, holes: Holes, values: np.ndarray | None, colours: Colours) -> None:
    """Draw each named hole as a line through its samples under its name, and each sample as a dot.

    `values` has one for each sample near the line, and gives its dot a colour. Where a value is NaN, or if `values` is
    `None`, the dot is small and black.
    """
    heights = holes.heights(cut)
    hole_names = [name for name in dict.fromkeys(holes.names.tolist()) if name]
    tops = {}
    for name in hole_names:
        samples = np.flatnonzero((holes.names == name) & np.isfinite(heights))
        downward = samples[np.argsort(-heights[samples])]
        axes.plot(holes.along[downward], heights[downward], color=MODEL, linewidth=0.7)
        if len(downward):
            tops[name] = (holes.along[downward[0]], heights[downward[0]])
    if len(tops) <= _MOST_NAMES:
        _name_holes(axes, tops, cut.line.length)

    scaled = np.full(len(heights), np.nan) if values is None else colours.scaled(values)
    has_value = np.isfinite(scaled)
    axes.scatter(holes.along[~has_value], heights[~has_value], s=4, color=MODEL, linewidths=0, zorder=3)

    # A coloured dot has a black and a white rim, which are larger dots under it. All the rims lie under all the
    # faces, so that close samples form one strip and do not hide each other.
    x, y = holes.along[has_value], heights[has_value]
    for rim_size, rim_colour in ((42, MODEL), (30, "white")):
        # With a colour for each, Matplotlib places the rims as it does the faces, and not on whole pixels.
        axes.scatter(x, y, s=rim_size, c=[rim_colour] * len(x), linewidths=0, zorder=3)
    axes.scatter(x, y, s=18, c=scaled[has_value], linewidths=0, zorder=4, **colours.options)


def _name_holes(axes: Any, tops: dict[str, tuple[float, float]], section_length: float) -> None:
    """Write each hole's name above its top. `tops` gives that by name, as the distance along the line and the height.

    Holes whose names would overlap share one label, with a name to a line, above the highest of them.
    """
    groups: list[list[str]] = []
    group_start = -np.inf  # the distance of the first hole in the latest group
    for name in sorted(tops, key=lambda name: tops[name]):
        distance, _ = tops[name]
        name_width = _LETTER_WIDTH * len(name) * section_length
        if distance - group_start < name_width:
            groups[-1].append(name)
        else:
            groups.append([name])
            group_start = distance

    for names in groups:
        highest_top = max((tops[name] for name in names), key=lambda top: top[1])
        text = escape_for_plot("\n".join(names))
        axes.annotate(
            text, highest_top, xytext=(0, 7), textcoords="offset points", fontsize=7, ha="center", va="bottom"
        )
