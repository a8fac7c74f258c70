"""The report of a vertical section through a 3D raster: its pictures, and a plan that shows where it lies.

A `Cut` holds the raster's values along the section's line, and the height of the ground there. A `Panel` is one picture
of it, such as a realization or the mean. Its *scale* says what its numbers are: "values" of the variable, their
"spread", a "chance" from 0 to 1, or codes of "classes". `Holes` holds all the samples, and which are near the line.
"""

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
from ..plots import MODEL, colour_range, escape_for_plot, label_plot
from .drawing import LIMIT, Colours, draw_cut, draw_holes, outline_above

# These two are judgements.
_HEADROOM = 0.12  # of the section's height, left free above it for the names of the holes
_LONGEST_NAME = 24  # letters of a class's name beside the colour bar


@dataclass(frozen=True, eq=False)
class _Pictures:
    """The pictures of one section: its `panels` of the `raster`, with any `holes` and any `threshold` to outline."""

    raster: Stack
    panels: Sequence[Panel]
    holes: Holes | None
    threshold: float | None

    def colours(self, panel: Panel) -> Colours:
        """Return the colour scale of a `panel`. All panels of one scale share it, so that they can be compared.

        That of the variable's values is widened to include the threshold.
        """
        if panel.scale == "classes" and self.raster.legend:
            return Colours.of_classes(self.raster.legend)
        if panel.scale == "chance":
            return Colours("YlOrRd", 0, 1)
        values_on_scale = [other.values for other in self.panels if other.scale == panel.scale]
        low, high = colour_range(np.array(values_on_scale))
        if panel.scale == "spread":
            return Colours("magma_r", low, high)
        if self.threshold is not None:
            low, high = min(low, self.threshold), max(high, self.threshold)
        return Colours("viridis", low, high)

    def outlined_threshold(self, panel: Panel) -> float | None:
        """Return the threshold to mark on a `panel`, or `None`. Only panels of the variable's values have one."""
        return self.threshold if panel.scale == "values" else None

    def sample_values(self, holes: Holes, panel: Panel) -> np.ndarray | None:
        """Return the values by which to colour the near samples on a `panel`, or `None` if it shows something else."""
        if panel.scale == "classes" and self.raster.legend:
            return _codes_in(self.raster.legend, holes)
        if panel.scale == "values" and not holes.samples.classes:
            return holes.values
        return None

    def draw(self, cut: Cut, panel: Panel, figure_axes: Sequence[Any]) -> None:
        """Draw a `panel` with its outline, holes and colour bar on the first of the Matplotlib `figure_axes`."""
        axes = figure_axes[0]
        colours = self.colours(panel)
        threshold = self.outlined_threshold(panel)
        image = draw_cut(axes, cut, panel.values, colours, f"{self.raster.name}: {panel.title}")
        if threshold is not None:
            outline_above(axes, cut, panel.values, threshold)
        if self.holes:
            draw_holes(axes, cut, self.holes, self.sample_values(self.holes, panel), colours)

        _, _, bottom, top_of_levels = cut.plane.extent
        top = np.nanmax([top_of_levels, *cut.ground])
        axes.set_ylim(bottom, top + _HEADROOM * (top - bottom))

        bar = axes.figure.colorbar(image, ax=axes, pad=0.02)
        bar.ax.tick_params(labelsize=8)
        if colours.legend:
            bar.set_ticks(range(len(colours.legend)))
            bar.set_ticklabels([escape_for_plot(name[:_LONGEST_NAME]) for name in colours.legend.names])
        elif panel.scale != "chance":
            bar.set_label(escape_for_plot(self.raster.tags.get("UNIT", "")), fontsize=9)
        if threshold is not None:
            bar.ax.axhline(threshold, color=LIMIT)

    def caption(self, cut: Cut, panel: Panel) -> str:
        """Return a sentence for each kind of line or dot that `draw` puts on the picture of a `panel`."""
        sentences = []
        threshold = self.outlined_threshold(panel)
        if threshold is not None:
            sentences.append(tr("The red line encloses the cells above {threshold:g}.").format(threshold=threshold))
        if np.isfinite(cut.ground).any():
            sentences.append(tr("The brown line is the ground."))
        if len(cut.line.vertices) > 2:
            sentences.append(tr("The line bends, and the section unfolds it."))
        if self.holes and len(self.holes.near):
            text = tr("The dots are the samples within {width:g} of the line.")
            sentences.append(text.format(width=self.holes.width))
        return " ".join(sentences)

    def add_to(self, page: Page, cut: Cut) -> None:
        """Add a figure for each panel, at the heights that the `cut` gives its levels."""
        for panel in self.panels:
            page.figure(partial(self.draw, cut, panel), 1, self.caption(cut, panel), wide=True)


def _codes_in(legend: Legend, holes: Holes) -> np.ndarray:
    """Return the class of each near sample as its code in the raster's `legend`.

    Samples with named classes number them in their own way, so those are matched by name, whatever the case, and a name
    that the legend lacks gives NaN. The values of other samples are taken to be the legend's codes already.
    """
    if not holes.samples.classes:
        return holes.values
    legend_code_by_name = {name.casefold(): code for code, name in zip(legend.codes, legend.names)}
    legend_code_by_sample_code = {
        code: legend_code_by_name.get(name.casefold(), np.nan) for code, name in holes.samples.classes.items()
    }
    return np.array([legend_code_by_sample_code.get(code, np.nan) for code in holes.values.tolist()], dtype=float)


def _draw_plan(cut: Cut, holes: Holes | None, figure_axes: Sequence[Any]) -> None:
    """Draw the grid from above on the first of the Matplotlib `figure_axes`, with the section's line in red.

    Samples near the line are black, and the others on the grid are grey.
    """
    axes = figure_axes[0]
    west, east, south, north = cut.grid.extent
    axes.fill([west, east, east, west], [south, south, north, north], color="#eeeeee")
    if holes:
        places = holes.samples.coordinates[:, :2]
        is_on_grid = cut.grid.in_plan().locate(np.nan_to_num(places)) >= 0
        axes.plot(*places[is_on_grid].T, ".", color="#aaaaaa", markersize=2)
        axes.plot(*places[holes.near].T, ".", color=MODEL, markersize=3)
    axes.plot(*cut.line.vertices.T, color=LIMIT)
    axes.annotate("0", cut.line.vertices[0], xytext=(-8, 4), textcoords="offset points", color=LIMIT)
    axes.set_aspect("equal")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=4)
    label_plot(axes)


def section_report(
    raster: Stack, cut: Cut, panels: Sequence[Panel], holes: Holes | None, threshold: float | None, feedback: Feedback
) -> str:
    """Return the HTML of the report, with a picture for each of the `panels`, and any cells above `threshold` outlined.

    The `raster` gives the name, the unit and any legend. If the ground rises by more than all the levels are thick,
    they are too thin to read at their true heights, so each picture is shown a second time by depth.
    """
    page = Page(tr("Section through {name}").format(name=raster.name), feedback)
    page.warnings()
    text = tr(
        "Distances run along the line from its start, and are in {unit}, as heights are. The two axes have different "
        "scales, so slopes and dips are not true."
    )
    page.text(text.format(unit=length_unit(cut.grid.crs) or tr("map units")))

    pictures = _Pictures(raster=raster, panels=panels, holes=holes, threshold=threshold)
    pictures.add_to(page, cut)
    thickness = cut.grid.levels * (cut.grid.z_step or 0.0)
    if cut.follows_ground and np.nanmax(cut.ground) - np.nanmin(cut.ground) > thickness:
        page.heading(tr("By depth below the ground"))
        pictures.add_to(page, cut.by_depth())

    page.heading(tr("Where the section lies"))
    page.figure(partial(_draw_plan, cut, holes), 1, tr("The line on the grid, with its start at 0."))
    page.choices()
    return page.html()
