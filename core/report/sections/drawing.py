"""Drawing a vertical section, for the report and for the explorer."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...assess.sections.cut import Cut
from ...assess.sections.holes import Holes
from ...base.language import tr
from ...raster.legend import Legend
from ..plots import MODEL, label, plain

_GROUND, LIMIT = "#6b4423", "#e31a1c"
_MOST_NAMES = 30  # of holes; more would cover each other
_MOST_BENDS = 30  # a line with more is a curve, whose marks would hide the section
_LETTER_WIDTH = 0.007  # of the section's width, in a name on the report's page


@dataclass(frozen=True, eq=False)
class Colours:
    """A Matplotlib colour map, from `low` to `high`. With a `legend`, the values are codes of classes."""

    ramp: Any
    low: float
    high: float
    legend: Legend | None = None

    @classmethod
    def of_classes(cls, legend: Legend) -> Colours:
        from matplotlib.colors import ListedColormap

        return cls(ListedColormap(legend.colours), -0.5, len(legend) - 0.5, legend)

    def scaled(self, values: np.ndarray) -> np.ndarray:
        """Classes are coloured by their place in the legend, since codes may have gaps."""
        if self.legend is None:
            return values
        return np.where(np.isin(values, self.legend.codes), np.searchsorted(self.legend.codes, values), np.nan)

    @property
    def options(self) -> dict[str, Any]:
        return {"cmap": self.ramp, "vmin": self.low, "vmax": self.high}


def draw_cut(axes: Any, cut: Cut, values: np.ndarray, colours: Colours, title: str = "") -> Any:
    """Draw one map's `values` `(levels, stations)` at their true heights, with the ground. Returns the image."""
    from matplotlib.ticker import FuncFormatter

    upright = colours.scaled(cut.upright(values))
    image = axes.imshow(upright, extent=cut.plane.extent, aspect="auto", interpolation="nearest", **colours.options)
    if np.isfinite(cut.ground).any():
        axes.plot(cut.distances, cut.ground, color=_GROUND, linewidth=1.4)
    for bend in cut.line.distances[1:-1] if len(cut.line.vertices) <= _MOST_BENDS else ():
        axes.axvline(bend, color=MODEL, linewidth=0.7, linestyle="-.")
    axes.set_xlim(0, cut.line.length)
    if cut.shows_depths:
        axes.yaxis.set_major_formatter(FuncFormatter(lambda height, _: f"{0.0 - height:.6g}"))
    label(axes, title, tr("distance"), tr("depth") if cut.shows_depths else tr("height"))
    return image


def outline_above(axes: Any, cut: Cut, values: np.ndarray, threshold: float) -> None:
    """Trace the edges of the cells whose `values` `(levels, stations)` exceed the threshold."""
    from matplotlib.collections import LineCollection

    is_above = np.pad(cut.upright(values) > np.float32(threshold), 1)
    tops = np.argwhere(is_above[1:, 1:-1] != is_above[:-1, 1:-1])
    sides = np.argwhere(is_above[1:-1, 1:] != is_above[1:-1, :-1])
    starts = np.concatenate([tops, sides])
    ends = np.concatenate([tops + np.array([0, 1]), sides + np.array([1, 0])])
    edges = cut.plane.corner + cut.plane.offsets(np.stack([starts, ends], axis=1))
    axes.add_collection(LineCollection(edges, colors=LIMIT, linewidths=1.1), autolim=False)


def draw_holes(axes: Any, cut: Cut, holes: Holes, values: np.ndarray | None, colours: Colours) -> None:
    """Each hole as a line under its name, with its samples in the colours of their `values`, if those are given."""
    heights = holes.heights(cut)
    tops = {}
    for name in filter(None, dict.fromkeys(holes.names.tolist())):
        members = np.flatnonzero((holes.names == name) & np.isfinite(heights))
        members = members[np.argsort(-heights[members])]
        axes.plot(holes.along[members], heights[members], color=MODEL, linewidth=0.7)
        if len(members):
            tops[name] = holes.along[members[0]], heights[members[0]]
    if len(tops) <= _MOST_NAMES:
        _name_holes(axes, tops, cut.line.length)
    scaled = np.full(len(heights), np.nan) if values is None else colours.scaled(values)
    has_value = np.isfinite(scaled)
    axes.scatter(holes.along[~has_value], heights[~has_value], s=4, color=MODEL, linewidths=0, zorder=3)
    # All the rims lie under all the faces, so that close samples form one strip and do not hide each other.
    places = holes.along[has_value], heights[has_value]
    for size, colour in ((42, MODEL), (30, "white")):
        # With a colour for each, Matplotlib places the rims as it does the faces, and not on whole pixels.
        axes.scatter(*places, s=size, c=[colour] * len(places[0]), linewidths=0, zorder=3)
    axes.scatter(*places, s=18, c=scaled[has_value], linewidths=0, zorder=4, **colours.options)


def _name_holes(axes: Any, tops: dict[str, tuple[float, float]], length: float) -> None:
    """Write each name above its hole's top. Holes too close together for that share one label."""
    groups: list[list[str]] = []
    for name in sorted(tops, key=tops.__getitem__):
        if groups and tops[name][0] - tops[groups[-1][0]][0] < _LETTER_WIDTH * len(name) * length:
            groups[-1].append(name)
        else:
            groups.append([name])
    for group in groups:
        top = max((tops[name] for name in group), key=lambda place: place[1])
        text = plain("\n".join(group))
        axes.annotate(text, top, xytext=(0, 7), textcoords="offset points", fontsize=7, ha="center", va="bottom")
