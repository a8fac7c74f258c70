"""A substance's map, histogram and duplicates. They have few ticks and no legend, since a report may hold a hundred."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.language import tr
from ...data.preparing.prepared import Substance
from ..page import Page, number
from ..plots import MODEL, SIMULATED, label

_BINS = 20
_MOST_DOTS = 2000  # more would only cover each other
_SKEWED = 30  # times the lowest value that the highest must be for a logarithmic scale; a judgement
_HOLLOW = "#777777"


@dataclass(frozen=True, eq=False)
class Site:
    """The distinct `places` `(n, 2)`, and the index among them of each point. `aspect` is that of a true map."""

    places: np.ndarray
    place_of_point: np.ndarray
    aspect: float

    @classmethod
    def of(cls, coordinates: np.ndarray, in_degrees: bool) -> Site:
        places, place_of_point = np.unique(coordinates, axis=0, return_inverse=True)
        shrinking = np.cos(np.radians(places[:, 1].mean())) if in_degrees else 1.0
        return cls(places, place_of_point.ravel(), 1 / max(shrinking, 0.01))


@dataclass(frozen=True)
class _Scale:
    """Lays values out from 0 to 1, for both the colours and the axes."""

    low: float
    high: float
    logarithmic: bool

    @classmethod
    def of(cls, values: np.ndarray) -> _Scale:
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        if low == high:
            margin = abs(low) / 2 or 1.0
            return cls(low - margin, high + margin, False)
        return cls(low, high, low > 0 and high > _SKEWED * low)

    def position(self, values: np.ndarray) -> np.ndarray:
        if self.logarithmic:
            return np.log(values / self.low) / np.log(self.high / self.low)
        return (values - self.low) / (self.high - self.low)

    def mark(self, axis: Any) -> None:
        """Give a Matplotlib axis a few round values."""
        from matplotlib.ticker import MaxNLocator

        if self.logarithmic:
            powers = np.arange(np.ceil(np.log10(self.low)), np.floor(np.log10(self.high)) + 1)
            ticks = 10 ** powers[:: 1 + len(powers) // 6]
            if len(powers) < 3:
                ticks = np.append(ticks, [0.3 * ticks[0], *(3 * ticks)])
        else:
            ticks = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(self.low, self.high)
        ticks = ticks[(ticks >= self.low) & (ticks <= self.high)]
        axis.set_ticks(self.position(ticks))
        axis.set_ticklabels([number(tick) for tick in ticks.tolist()])


def show_substance(page: Page, substance: Substance, site: Site, caption: str) -> None:
    """Add the substance's plots to the `page`. It must have been measured somewhere."""
    scale = _Scale.of(substance.values)

    def draw(panels: Sequence[Any]) -> None:
        _show_map(panels[0], substance, site, scale)
        _show_histogram(panels[1], substance, scale)
        if len(substance.duplicates):
            _show_duplicates(panels[2], substance)

    page.figure(draw, 3 if len(substance.duplicates) else 2, caption, height=3.0)


def _colours(positions: np.ndarray) -> np.ndarray:
    from matplotlib.cm import viridis  # type: ignore[attr-defined,unused-ignore]

    return viridis(positions)


def _thinned(rows: np.ndarray) -> np.ndarray:
    """At most `_MOST_DOTS` of the `rows`: all of the last, which on a map are the highest, and some of the rest."""
    half = _MOST_DOTS // 2
    rest, last = rows[:-half], rows[-half:]
    return np.concatenate([rest[:: 1 + len(rest) // (half + 1)], last])


def _show_map(axes: Any, substance: Substance, site: Site, scale: _Scale) -> None:
    highest = np.full(len(site.places), -np.inf)
    is_measured = np.isfinite(substance.values)
    is_detected = is_measured & (substance.sides >= 0)
    np.maximum.at(highest, site.place_of_point[is_detected], substance.values[is_detected])

    detected = np.flatnonzero(np.isfinite(highest))
    undetected = _thinned(np.setdiff1d(site.place_of_point[is_measured], detected))
    detected = _thinned(detected[np.argsort(highest[detected])])  # the highest are drawn last, on top
    size = float(np.clip(6000 / len(site.places), 5, 36))
    axes.scatter(*site.places[undetected].T, s=size, facecolors="none", edgecolors=_HOLLOW, linewidths=0.7)
    axes.scatter(*site.places[detected].T, s=size, color=_colours(scale.position(highest[detected])), linewidths=0)
    axes.update_datalim(
        [np.nanmin(site.places, axis=0), np.nanmax(site.places, axis=0)]
    )  # all maps show the same ground
    axes.set_aspect(site.aspect, adjustable="datalim")
    axes.set_xticks([])
    axes.set_yticks([])
    label(axes, tr("map"))


def _show_histogram(axes: Any, substance: Substance, scale: _Scale) -> None:
    from matplotlib.collections import PolyCollection
    from matplotlib.ticker import MaxNLocator

    edges, is_measured = np.linspace(0, 1, _BINS + 1), np.isfinite(substance.values)
    positions = np.clip(scale.position(substance.values[is_measured]), 0, 1)
    everything = np.histogram(positions, edges)[0]
    detected = np.histogram(positions[substance.sides[is_measured] >= 0], edges)[0]

    def bars(heights: np.ndarray) -> list[Any]:
        return [
            [(left, 0), (left, top), (right, top), (right, 0)] for left, right, top in zip(edges, edges[1:], heights)
        ]

    hollow = [bar for bar, has_limits in zip(bars(everything), everything > detected) if has_limits]
    axes.add_collection(PolyCollection(hollow, facecolors="none", edgecolors=_HOLLOW, linewidths=0.8))
    axes.add_collection(PolyCollection(bars(detected), facecolors=_colours((edges[:-1] + edges[1:]) / 2)))
    axes.set(xlim=(-0.02, 1.02), ylim=(0, 1.05 * everything.max()))
    axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    scale.mark(axes.xaxis)
    label(axes, tr("histogram"), substance.unit, tr("samples"))


def _show_duplicates(axes: Any, substance: Substance) -> None:
    scale = _Scale.of(substance.duplicates)
    axes.plot([0, 1], [0, 1], color=MODEL, linewidth=0.6)
    axes.plot(*scale.position(_thinned(substance.duplicates)).T, "o", color=SIMULATED, markersize=4, linewidth=0)
    scale.mark(axes.xaxis)
    scale.mark(axes.yaxis)
    label(axes, tr("duplicates"), tr("first result"), tr("second result"))
