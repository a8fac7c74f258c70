"""The holes from above and from the side, and the lengths and grades before and after compositing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...base.language import tr
from ...data.holes.grading import Field
from ...data.holes.prepare import Composited
from ..page import Page
from ..plots import COLOURS, DATA, MODEL, SIMULATED, label, plain

_MOST_DOTS = 20_000  # more would only cover each other
_BINS = 40
_QUANTILES = 400  # enough for a smooth curve
_TRACE = "#999999"


def show_holes(page: Page, composited: Composited) -> None:
    """A wrong sign of dip, or a wrong unit, shows at a glance."""
    traces = list(composited.traces().values())
    points = composited.coordinates[:: 1 + len(composited.coordinates) // _MOST_DOTS]
    collars = np.array([trace[0] for trace in traces])

    def draw(panels: Sequence[Any]) -> None:
        from matplotlib.collections import LineCollection
        from matplotlib.ticker import MaxNLocator

        for axes, up, title in zip(panels, (1, 2), (tr("From above"), tr("From the south"))):
            axes.add_collection(LineCollection([trace[:, [0, up]] for trace in traces], colors=_TRACE, linewidths=0.5))
            axes.plot(points[:, 0], points[:, up], ".", color=SIMULATED, markersize=2)
            axes.plot(collars[:, 0], collars[:, up], ".", color=MODEL, markersize=3)
            axes.ticklabel_format(style="plain", useOffset=False)
            axes.xaxis.set_major_locator(MaxNLocator(4))
            label(axes, title, "x", "xyz"[up])
        panels[0].set_aspect("equal", adjustable="datalim")

    page.figure(
        draw, 2, tr("Collars are black, traces grey and composites blue. The side view is stretched."), height=4
    )


def show_lengths(page: Page, lengths: Mapping[str, np.ndarray]) -> None:
    longest = max(float(np.quantile(values, 0.99)) for values in lengths.values())
    edges = (np.arange(_BINS + 2) - 0.5) * longest / _BINS  # round lengths then lie in the middle of a bin

    def draw(panels: Sequence[Any]) -> None:
        for axes, (name, values), colour in zip(panels, lengths.items(), (DATA, SIMULATED, COLOURS[2])):
            counts = np.histogram(np.minimum(values, longest), edges)[0]
            axes.bar(edges[:-1], counts, np.diff(edges), align="edge", color=colour)
            label(axes, name, tr("length"), tr("count"))

    page.figure(draw, len(lengths), tr("The last bar also holds all that are longer."), height=2.6)


def show_grades(page: Page, fields: Sequence[Field]) -> None:
    def draw(panels: Sequence[Any]) -> None:
        for axes, field in zip(panels, fields):
            assays = np.where(np.isinf(field.assays.high), field.assays.low, field.assays.high)
            _show_exceedance(axes, assays, DATA, tr("assays"))
            _show_exceedance(axes, field.composites.values, SIMULATED, tr("composites"))
            if field.cap is not None:
                axes.axvline(field.cap, color=MODEL, linestyle="--", linewidth=0.8, label=plain(tr("cap")))
            label(axes, field.assays.name, field.assays.unit, tr("% at or above"), legend=axes is panels[0])

    caption = tr(
        "The share of values at or above each grade, with non-detects at their limit. A cap is often put where the "
        "tail breaks up."
    )
    page.figure(draw, len(fields), caption, columns=2 if len(fields) == 4 else 3, height=2.8)


def _show_exceedance(axes: Any, values: np.ndarray, colour: str, name: str) -> None:
    descending = np.sort(values[np.isfinite(values)])[::-1]
    if len(descending):
        ranks = np.unique(np.geomspace(1, len(descending), _QUANTILES).round().astype(np.int64))
        shares = 100 * ranks / len(descending)
        axes.semilogy(descending[ranks - 1], shares, ".", color=colour, markersize=3, label=plain(name))
