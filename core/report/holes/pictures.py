"""The plots of the report on drill holes: the holes, and their lengths and grades before and after compositing.

A hole starts at its *collar*, and its *trace* is its line through the ground. An *assay* is the grade of one interval,
and a *composite* is a stretch of a hole with the mean grade of the assays in it. A *field* is one column of grades,
such as copper, and its *cap* is the grade to which higher composites are cut.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...base.language import tr
from ...data.holes.grading import Field
from ...data.holes.prepare import Composited
from ..page import Page
from ..plots import COLOURS, DATA, MODEL, SIMULATED, escape_for_plot, label_plot, stride

# The numbers here are judgements.
_MOST_DOTS = 20_000  # of composites; more would only cover each other
_BINS = 40  # in a histogram of lengths
_LONGEST_QUANTILE = 0.99  # of the lengths, at which such a histogram ends
_MOST_RANKS = 400  # dots in a curve of grades, which is enough for it to look smooth
_TRACE = "#999999"  # grey


def add_traces(page: Page, composited: Composited) -> None:
    """Add the holes as seen from above and from the south, where a wrong sign of dip or a wrong unit shows at once."""
    traces = list(composited.traces().values())
    midpoints = composited.coordinates[:: stride(len(composited.coordinates), _MOST_DOTS)]
    collars = np.array([trace[0] for trace in traces])

    def draw_view(axes: Any, upward: int, title: str) -> None:
        """Draw the traces, composites and collars with x across, and the coordinate `upward` (1 or 2) up the page."""
        from matplotlib.collections import LineCollection
        from matplotlib.ticker import MaxNLocator

        lines = [trace[:, [0, upward]] for trace in traces]
        axes.add_collection(LineCollection(lines, colors=_TRACE, linewidths=0.5))
        axes.plot(midpoints[:, 0], midpoints[:, upward], ".", color=SIMULATED, markersize=2)
        axes.plot(collars[:, 0], collars[:, upward], ".", color=MODEL, markersize=3)
        axes.ticklabel_format(style="plain", useOffset=False)
        axes.xaxis.set_major_locator(MaxNLocator(4))
        label_plot(axes, title, x="x", y="xyz"[upward])

    def draw(panels: Sequence[Any]) -> None:
        draw_view(panels[0], upward=1, title=tr("From above"))
        draw_view(panels[1], upward=2, title=tr("From the south"))
        panels[0].set_aspect("equal", adjustable="datalim")

    caption = tr("Collars are black, traces grey and composites blue. The side view is stretched.")
    page.figure(draw, 2, caption, height=4)


def add_length_histograms(page: Page, lengths_by_kind: Mapping[str, np.ndarray]) -> None:
    """Add a histogram of the lengths of each of up to three kinds of interval, titled by its key, on the same bins."""
    longest = max(float(np.quantile(lengths, _LONGEST_QUANTILE)) for lengths in lengths_by_kind.values())
    edges = (np.arange(_BINS + 2) - 0.5) * longest / _BINS  # round lengths then lie in the middle of a bin

    def draw(panels: Sequence[Any]) -> None:
        colours = (DATA, SIMULATED, COLOURS[2])
        for axes, (kind, lengths), colour in zip(panels, lengths_by_kind.items(), colours):
            counts, _ = np.histogram(np.minimum(lengths, longest), edges)
            axes.bar(edges[:-1], counts, width=np.diff(edges), align="edge", color=colour)
            label_plot(axes, kind, x=tr("length"), y=tr("count"))

    page.figure(draw, len(lengths_by_kind), tr("The last bar also holds all that are longer."), height=2.6)


def add_grade_curves(page: Page, fields: Sequence[Field]) -> None:
    """Add a plot for each of the `fields`, of how many assays and composites reach each grade, with any cap marked."""

    def draw(panels: Sequence[Any]) -> None:
        """Draw a panel for each field, of which only the first has a legend."""
        for axes, field in zip(panels, fields):
            # A non-detect's limit is its `high` bound. For a value over range that is infinite, and the limit is `low`.
            assay_grades = np.where(np.isinf(field.assays.high), field.assays.low, field.assays.high)
            _show_exceedance(axes, assay_grades, DATA, tr("assays"))
            _show_exceedance(axes, field.composites.values, SIMULATED, tr("composites"))
            if field.cap is not None:
                axes.axvline(field.cap, color=MODEL, linestyle="--", linewidth=0.8, label=escape_for_plot(tr("cap")))
            label_plot(axes, field.assays.name, x=field.assays.unit, y=tr("% at or above"), legend=axes is panels[0])

    caption = tr(
        "The share of values at or above each grade, with non-detects at their limit. A cap is often put where the "
        "tail breaks up."
    )
    columns = 2 if len(fields) == 4 else 3  # so that a fourth panel does not stand alone
    page.figure(draw, len(fields), caption, columns=columns, height=2.8)


def _show_exceedance(axes: Any, grades: np.ndarray, colour: str, name: str) -> None:
    """Plot the percentage of the finite `grades` that is at or above each grade, on a logarithmic scale.

    The ranks that get a dot are evenly spaced on that scale, so each of the very highest grades has its own.
    """
    descending = np.sort(grades[np.isfinite(grades)])[::-1]
    if not len(descending):
        return
    spaced_ranks = np.geomspace(1, len(descending), _MOST_RANKS)
    ranks = np.unique(spaced_ranks.round().astype(np.int64))
    percentages = 100 * ranks / len(descending)
    axes.semilogy(descending[ranks - 1], percentages, ".", color=colour, markersize=3, label=escape_for_plot(name))
