"""The plots of one substance in the report on prepared samples: its map, its histogram and its duplicates.

A report may hold a hundred such figures, so they are made quick to draw: they have few ticks, and no legend or colour
bar. The histogram's bars have the colours of the map, and so serve as its key.

A *point* is one location at one depth, and several points can share a *place* on the map. A substance has a value or
NaN at each point. Its `sides` are negative for a non-detect, whose value is its detection limit. *Duplicates* are two
results for one sample.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.language import tr
from ...data.preparing.prepared import Substance
from ..page import Page, format_cell
from ..plots import MODEL, SIMULATED, TICK_STEPS, label_plot, stride

# The numbers here are judgements.
_BINS = 20  # in a histogram
_MOST_DOTS = 2000  # more would only cover each other
_SKEWED = 30  # times the lowest value that the highest must exceed for a logarithmic scale
_MOST_POWERS = 6  # of ten, that get a tick on such a scale
_FEWEST_POWERS = 3  # with fewer, three times each power gets a tick too
_LEAST_SHRINKING = 0.01  # of a degree of longitude against one of latitude; it keeps a map at a pole finite
_INK = 6000  # square points that the dots of a map share
_DOT_SIZES = (5, 36)  # the least and the most square points for one dot
_HOLLOW = "#777777"  # grey, for the outlines of non-detects


@dataclass(frozen=True, eq=False)
class Site:
    """The ground that all the maps of a report show.

    `places` `(n, 2)` are the points' distinct coordinates, and `place_of_point` has each point's index among them.
    `aspect` is how much longer a unit of y must be drawn than a unit of x, for shapes to be true.
    """

    places: np.ndarray
    place_of_point: np.ndarray
    aspect: float

    @classmethod
    def of(cls, coordinates: np.ndarray, in_degrees: bool) -> Site:
        """Return the site of points at `coordinates` `(points, 2)`, which are longitude and latitude if `in_degrees`.

        A degree of longitude shrinks with the cosine of the latitude.
        """
        places, place_of_point = np.unique(coordinates, axis=0, return_inverse=True)
        shrinking = np.cos(np.radians(places[:, 1].mean())) if in_degrees else 1.0
        return cls(places=places, place_of_point=place_of_point.ravel(), aspect=1 / max(shrinking, _LEAST_SHRINKING))


@dataclass(frozen=True)
class _Scale:
    """A linear or `logarithmic` scale that puts the value `low` at position 0 and `high` at 1, for colours and axes."""

    low: float
    high: float
    logarithmic: bool

    @classmethod
    def of(cls, values: np.ndarray) -> _Scale:
        """Return a scale that spans the `values`, ignoring NaN. It is logarithmic if they are positive and far apart.

        If all are equal, it reaches to both sides of them.
        """
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        if low == high:
            margin = abs(low) / 2 or 1.0
            return cls(low - margin, high + margin, logarithmic=False)
        return cls(low, high, logarithmic=low > 0 and high > _SKEWED * low)

    def position(self, values: np.ndarray) -> np.ndarray:
        """Return where the `values` lie on the scale, from 0 to 1."""
        if self.logarithmic:
            return np.log(values / self.low) / np.log(self.high / self.low)
        return (values - self.low) / (self.high - self.low)

    def set_ticks(self, axis: Any) -> None:
        """Label a Matplotlib `axis`, on which positions are plotted, with a few round values at their positions."""
        from matplotlib.ticker import MaxNLocator

        if self.logarithmic:
            exponents = np.arange(np.ceil(np.log10(self.low)), np.floor(np.log10(self.high)) + 1)
            ticks = 10 ** exponents[:: stride(len(exponents), _MOST_POWERS)]
            if len(exponents) < _FEWEST_POWERS:
                ticks = np.append(ticks, [0.3 * ticks[0], *(3 * ticks)])
        else:
            ticks = MaxNLocator(4, steps=TICK_STEPS).tick_values(self.low, self.high)
        ticks = ticks[(ticks >= self.low) & (ticks <= self.high)]
        axis.set_ticks(self.position(ticks))
        axis.set_ticklabels([format_cell(tick) for tick in ticks.tolist()])


def add_substance_plots(page: Page, substance: Substance, site: Site, caption: str) -> None:
    """Add a figure with the substance's map, its histogram and any duplicates. It must have been measured somewhere."""
    scale = _Scale.of(substance.values)

    def draw(panels: Sequence[Any]) -> None:
        _show_map(panels[0], substance, site, scale)
        _show_histogram(panels[1], substance, scale)
        if len(substance.duplicates):
            _show_duplicates(panels[2], substance)

    page.figure(draw, 3 if len(substance.duplicates) else 2, caption, height=3.0)


def _colours(positions: np.ndarray) -> np.ndarray:
    """Return the colours `(n, 4)`, from dark blue to yellow, of `positions` from 0 to 1 on a scale."""
    from matplotlib.cm import viridis  # type: ignore[attr-defined,unused-ignore]

    return viridis(positions)


def _thin_out(rows: np.ndarray) -> np.ndarray:
    """Return about `_MOST_DOTS` of the `rows` at most, in their order.

    Half of that number are the last rows, so that a map whose rows rise in value loses none of its highest results.
    The others are taken at even steps from the earlier rows.
    """
    half = _MOST_DOTS // 2
    earlier_rows, last_rows = rows[:-half], rows[-half:]
    return np.concatenate([earlier_rows[:: stride(len(earlier_rows), half + 1)], last_rows])


def _show_map(axes: Any, substance: Substance, site: Site, scale: _Scale) -> None:
    """Draw each place in the colour of its highest detected result, or hollow if it has only non-detects."""
    is_measured = np.isfinite(substance.values)
    is_detected = is_measured & (substance.sides >= 0)
    highest = np.full(len(site.places), -np.inf)
    np.maximum.at(highest, site.place_of_point[is_detected], substance.values[is_detected])

    detected_places = np.flatnonzero(np.isfinite(highest))
    hollow_places = _thin_out(np.setdiff1d(site.place_of_point[is_measured], detected_places))
    rising_order = np.argsort(highest[detected_places])  # the highest are drawn last, on top
    filled_places = _thin_out(detected_places[rising_order])
    colours = _colours(scale.position(highest[filled_places]))
    size = float(np.clip(_INK / len(site.places), *_DOT_SIZES))
    axes.scatter(*site.places[hollow_places].T, s=size, facecolors="none", edgecolors=_HOLLOW, linewidths=0.7)
    axes.scatter(*site.places[filled_places].T, s=size, color=colours, linewidths=0)

    # All maps show the whole site, wherever their own substance was measured.
    axes.update_datalim([np.nanmin(site.places, axis=0), np.nanmax(site.places, axis=0)])
    axes.set_aspect(site.aspect, adjustable="datalim")
    axes.set_xticks([])
    axes.set_yticks([])
    label_plot(axes, tr("map"))


def _show_histogram(axes: Any, substance: Substance, scale: _Scale) -> None:
    """Draw the histogram of the results on the `scale`: detections in colour, with non-detects hollow above them."""
    from matplotlib.collections import PolyCollection
    from matplotlib.ticker import MaxNLocator

    edges = np.linspace(0, 1, _BINS + 1)
    is_measured = np.isfinite(substance.values)
    positions = np.clip(scale.position(substance.values[is_measured]), 0, 1)
    all_counts, _ = np.histogram(positions, edges)
    detected_counts, _ = np.histogram(positions[substance.sides[is_measured] >= 0], edges)

    def bars(heights: np.ndarray) -> list[Any]:
        """Return the four corners of the bar in each bin, for a collection of polygons."""
        return [
            [(left, 0), (left, top), (right, top), (right, 0)] for left, right, top in zip(edges, edges[1:], heights)
        ]

    has_non_detects = all_counts > detected_counts
    hollow_bars = [bar for bar, is_needed in zip(bars(all_counts), has_non_detects) if is_needed]
    middles = (edges[:-1] + edges[1:]) / 2
    axes.add_collection(PolyCollection(hollow_bars, facecolors="none", edgecolors=_HOLLOW, linewidths=0.8))
    axes.add_collection(PolyCollection(bars(detected_counts), facecolors=_colours(middles)))
    axes.set(xlim=(-0.02, 1.02), ylim=(0, 1.05 * all_counts.max()))
    axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    scale.set_ticks(axes.xaxis)
    label_plot(axes, tr("histogram"), x=substance.unit, y=tr("samples"))


def _show_duplicates(axes: Any, substance: Substance) -> None:
    """Plot the second result of each pair of duplicates against the first, on a scale of their own."""
    scale = _Scale.of(substance.duplicates)
    first_positions, second_positions = scale.position(_thin_out(substance.duplicates)).T
    axes.plot([0, 1], [0, 1], color=MODEL, linewidth=0.6)
    axes.plot(first_positions, second_positions, "o", color=SIMULATED, markersize=4, linewidth=0)
    scale.set_ticks(axes.xaxis)
    scale.set_ticks(axes.yaxis)
    label_plot(axes, tr("duplicates"), x=tr("first result"), y=tr("second result"))
