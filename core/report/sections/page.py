"""The report of a vertical section."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...assess.sections.cut import Cut
from ...assess.sections.holes import Holes
from ...assess.sections.panels import Panel
from ...base.feedback import Feedback
from ...base.language import tr
from ...raster.ground import length_unit
from ...raster.legend import Legend
from ...raster.stack import Stack
from ..page import Page
from ..plots import MODEL, colour_range, label, plain
from .drawing import LIMIT, Colours, draw_cut, draw_holes, outline_above

_HEADROOM = 0.12  # of the section's height, for the names of the holes


@dataclass(frozen=True, eq=False)
class _Drawing:
    """What the pictures of one section share."""

    raster: Stack
    panels: Sequence[Panel]
    holes: Holes | None
    threshold: float | None

    def colours(self, panel: Panel) -> Colours:
        """Panels of one scale share their colours, which reach to the threshold."""
        if panel.scale == "classes" and self.raster.legend:
            return Colours.of_classes(self.raster.legend)
        if panel.scale == "chance":
            return Colours("YlOrRd", 0, 1)
        low, high = colour_range(np.array([other.values for other in self.panels if other.scale == panel.scale]))
        if panel.scale == "spread":
            return Colours("magma_r", low, high)
        if self.threshold is not None:
            low, high = min(low, self.threshold), max(high, self.threshold)
        return Colours("viridis", low, high)

    def sample_values(self, holes: Holes, panel: Panel) -> np.ndarray | None:
        """The samples' values on the panel's scale, or `None` if it is not theirs."""
        if panel.scale == "classes" and self.raster.legend:
            return _codes_in(self.raster.legend, holes)
        return holes.values if panel.scale == "values" and not holes.samples.classes else None

    def draw(self, cut: Cut, panel: Panel, panels: Sequence[Any]) -> None:
        axes, colours = panels[0], self.colours(panel)
        image = draw_cut(axes, cut, panel.values, colours, f"{self.raster.name}: {panel.title}")
        if self.threshold is not None and panel.scale == "values":
            outline_above(axes, cut, panel.values, self.threshold)
        _, _, bottom, top = cut.plane.extent
        if self.holes:
            draw_holes(axes, cut, self.holes, self.sample_values(self.holes, panel), colours)
        top = np.nanmax([top, *cut.ground])
        axes.set_ylim(bottom, top + _HEADROOM * (top - bottom))
        bar = axes.figure.colorbar(image, ax=axes, pad=0.02)
        bar.ax.tick_params(labelsize=8)
        if colours.legend:
            bar.set_ticks(range(len(colours.legend)))
            bar.set_ticklabels([plain(name[:24]) for name in colours.legend.names])
        elif panel.scale != "chance":
            bar.set_label(plain(self.raster.tags.get("UNIT", "")), fontsize=9)
        if self.threshold is not None and panel.scale == "values":
            bar.ax.axhline(self.threshold, color=LIMIT)

    def caption(self, cut: Cut, panel: Panel) -> str:
        sentences = []
        if self.threshold is not None and panel.scale == "values":
            sentences.append(
                tr("The red line encloses the cells above {threshold:g}.").format(threshold=self.threshold)
            )
        if np.isfinite(cut.ground).any():
            sentences.append(tr("The brown line is the ground."))
        if len(cut.line.vertices) > 2:
            sentences.append(tr("The line bends, and the section unfolds it."))
        if self.holes and len(self.holes.near):
            text = tr("The dots are the samples within {width:g} of the line.")
            sentences.append(text.format(width=self.holes.width))
        return " ".join(sentences)


def _codes_in(legend: Legend, holes: Holes) -> np.ndarray:
    """The samples' classes by the legend's codes. Samples number their own classes, so the names must match."""
    if not holes.samples.classes:
        return holes.values
    codes = {name.casefold(): code for code, name in zip(legend.codes, legend.names)}
    matched = {code: codes.get(name.casefold(), np.nan) for code, name in holes.samples.classes.items()}
    return np.array([matched.get(value, np.nan) for value in holes.values.tolist()], dtype=float)


def _draw_plan(cut: Cut, holes: Holes | None, panels: Sequence[Any]) -> None:
    axes = panels[0]
    west, east, south, north = cut.grid.extent
    axes.fill([west, east, east, west], [south, south, north, north], color="#eeeeee")
    if holes:
        places = holes.samples.coordinates[:, :2]
        inside = cut.grid.in_plan().locate(np.nan_to_num(places)) >= 0
        axes.plot(*places[inside].T, ".", color="#aaaaaa", markersize=2)
        axes.plot(*places[holes.near].T, ".", color=MODEL, markersize=3)
    axes.plot(*cut.line.vertices.T, color=LIMIT)
    axes.annotate("0", cut.line.vertices[0], xytext=(-8, 4), textcoords="offset points", color=LIMIT)
    axes.set_aspect("equal")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=4)
    label(axes)


def section_report(
    raster: Stack, cut: Cut, panels: Sequence[Panel], holes: Holes | None, threshold: float | None, feedback: Feedback
) -> str:
    page = Page(tr("Section through {name}").format(name=raster.name), feedback)
    page.warnings()
    text = tr(
        "Distances run along the line from its start, and are in {unit}, as heights are. The two axes have different "
        "scales, so slopes and dips are not true."
    )
    page.text(text.format(unit=length_unit(cut.grid.crs) or tr("map units")))
    drawing = _Drawing(raster, panels, holes, threshold)
    cuts = [cut]
    thickness = cut.grid.levels * (cut.grid.z_step or 0.0)
    if cut.follows_ground and np.nanmax(cut.ground) - np.nanmin(cut.ground) > thickness:
        cuts.append(cut.by_depth())  # under such hills, the levels are too thin to read
    for shown in cuts:
        if shown is not cut:
            page.heading(tr("By depth below the ground"))
        for panel in panels:
            page.figure(partial(drawing.draw, shown, panel), 1, drawing.caption(shown, panel), wide=True)
    page.heading(tr("Where the section lies"))
    page.figure(partial(_draw_plan, cut, holes), 1, tr("The line on the grid, with its start at 0."))
    page.choices()
    return page.html()
