"""The HTML page of a report, and the way in which reports write numbers.

A report must open anywhere and survive being mailed, so it is one file, with its style and its pictures inside it.
A `Page` gathers headings, paragraphs, tables and figures in the order in which they are added. All text is escaped
here, so that names from the user's data stay text.
"""

from __future__ import annotations

import base64
import io
import math
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, Callable

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.libraries import trouble_with
from ..base.version import VERSION

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; }
body { max-width: 62em; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.6em; }
h2 { font-size: 1.2em; margin-top: 1.8em; border-bottom: 1px solid #ddd; }
table { border-collapse: collapse; margin: .8em 0; }
th, td { padding: .25em .9em .25em 0; text-align: left; vertical-align: top; }
td { font-variant-numeric: tabular-nums; overflow-wrap: break-word; }
td:first-child { min-width: 8em; }
td:first-child:nth-last-child(2) { white-space: nowrap; }
tr + tr { border-top: 1px solid #eee; }
img { max-width: 100%; }
figure { margin: 1em 0; }
figcaption, footer { color: #555; font-size: .9em; }
summary { font-weight: 600; cursor: pointer; margin: .4em 0; }
footer { margin-top: 3em; }
.good, .bad { padding: .6em 1em; border-left: 5px solid #2a7d4f; background: #edf7f0; margin: .5em 0; }
.bad { border-color: #c2571a; background: #fdf3ea; }
"""
INTERVAL = (5, 95)  # the percentiles at the ends of a central 90% interval
FEWEST_FOR_INTERVAL = 10  # realizations; the range of n holds the truth (n - 1) / (n + 1) of the time, here 82%

_PAGE_WIDTH = 10.4  # inches, of a figure that fills the page: at `_DOTS_PER_INCH`, about the style's 62 em
_DOTS_PER_INCH = 90  # a judgement: sharp on a screen, and small in the file
_PNG_COMPRESSION = 3  # of 9; a judgement between the time to write and the size of the file
# The fixed margins of a panel in inches: left, right, bottom and top. They are judgements.
_MARGINS_WITH_LABELS = (0.75, 0.2, 0.55, 0.3)
_MARGINS_OF_MAPS = (0.05, 0.4, 0.1, 0.3)

drawing = threading.Lock()  # held while a figure is drawn, since Matplotlib's font cache is not safe across threads

Draw = Callable[[Sequence[Any]], None]
"""A function that draws on the panels of a figure. They are Matplotlib axes, listed row by row."""


def format_cell(value: object) -> str:
    """Return `value` as the text of a table's cell.

    A float gets four significant digits, but from 10,000 up to 10¹² it is written as a whole number with commas.
    `None` and NaN become a dash, and anything else is written as it is.
    """
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "\N{EN DASH}"
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.4g}"
    return str(value)


def percent(share: float) -> str:
    """Return a `share` from 0 to 1 in percent, with one decimal. A tiny share keeps a digit, so as not to read as 0."""
    if share >= 0.001 or not share:
        return f"{share:.1%}"
    return f"{100 * share:.1g}%"


def with_interval(centre: float, values: np.ndarray, write: Callable[[float], str]) -> str:
    """Return a figure with its 90% interval in words, such as "12 (90% interval: 9 to 16)".

    `values` holds the figure of each realization, and `centre` is their mean or median. `write` turns a number into
    text. If the values are too few for an interval, the text says so instead.
    """
    if len(values) < FEWEST_FOR_INTERVAL:
        text = tr("{value} (an interval needs {count} REALIZATIONS or more)")
        return text.format(value=write(centre), count=FEWEST_FOR_INTERVAL)
    low, high = np.percentile(values, INTERVAL).tolist()
    return tr("{value} (90% interval: {low} to {high})").format(value=write(centre), low=write(low), high=write(high))


def _margins(size: tuple[float, float], rows: int, columns: int, labelled: bool) -> dict[str, float]:
    """Return the arguments of Matplotlib's `subplots_adjust` that put fixed margins around each panel of a figure.

    `size` is the figure's width and height in inches. Panels whose axes are `labelled` get room for those labels.
    Matplotlib takes the outer edges as shares of the figure, and the gaps between panels as shares of a panel.
    """
    left, right, bottom, top = _MARGINS_WITH_LABELS if labelled else _MARGINS_OF_MAPS
    width, height = size
    panel_width = width / columns - left - right
    panel_height = height / rows - bottom - top
    return {
        "left": left / width,
        "right": 1 - right / width,
        "bottom": bottom / height,
        "top": 1 - top / height,
        "wspace": (left + right) / panel_width,
        "hspace": (bottom + top) / panel_height,
    }


def _elements(tag: str, texts: Iterable[str]) -> str:
    """Return the HTML of one element with this `tag` around each of the `texts`, which are escaped."""
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


class Page:
    """An HTML page under a `title`. Each method adds a part at its end, and `html` returns the whole.

    `feedback` holds the run's notes and warnings, which the page can list. With `plain_margins`, figures get fixed
    margins. That suits plots with short labels, and saves measuring the labels, which takes longer than drawing.
    """

    def __init__(self, title: str, feedback: Feedback, plain_margins: bool = False) -> None:
        self._title = title
        self._feedback = feedback
        self._plain_margins = plain_margins
        self._parts = [f"<h1>{escape(title)}</h1>"]

    def heading(self, text: str) -> None:
        self._parts.append(f"<h2>{escape(text)}</h2>")

    @contextmanager
    def section(self, title: str, is_open: bool) -> Iterator[None]:
        """Put all that is added within the `with` block under a `title`, by which the reader can fold it away."""
        opening = "<details open>" if is_open else "<details>"
        self._parts.append(f"{opening}<summary>{escape(title)}</summary>")
        yield
        self._parts.append("</details>")

    def text(self, text: str) -> None:
        """Add a paragraph. In the plugin, it also gets the dialog's label of each parameter that it names by its id."""
        labelled = self._feedback.wording.with_labels(text)
        self._parts.append(f"<p>{escape(labelled)}</p>")

    def lead(self, text: str) -> None:
        """Add, in bold, the answer with which a report opens, where that is neither good nor bad."""
        self._parts.append(f"<p><strong>{escape(text)}</strong></p>")

    def verdict(self, text: str, good: bool) -> None:
        """Add a paragraph in a green box if it is `good` news, and otherwise in an orange one."""
        labelled = self._feedback.wording.with_labels(text)
        style = "good" if good else "bad"
        self._parts.append(f'<p class="{style}">{escape(labelled)}</p>')

    def table(self, rows: Iterable[Sequence[object]], header: Sequence[str] = ()) -> None:
        """Add a table, whose cells are written by `format_cell`. An empty `header` means that it has none."""
        lines = [_elements("th", header)] if header else []
        lines += [_elements("td", map(format_cell, row)) for row in rows]
        self._parts.append("<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>")

    def links(self, addresses: Mapping[str, str]) -> None:
        """Add a list of links. `addresses` gives the address of each by its text."""
        items = (f'<li><a href="{escape(address)}">{escape(title)}</a></li>' for title, address in addresses.items())
        self._parts.append("<ul>" + "".join(items) + "</ul>")

    def warnings(self) -> None:
        """Add each warning that the run has given so far, in an orange box."""
        for warning in self._feedback.warnings:
            self.verdict(warning, good=False)

    def choices(self) -> None:
        """Add a heading and a list of the run's notes so far, which say what was chosen automatically."""
        self.heading(tr("What was chosen, and why"))
        self._parts.append(f"<ul>{_elements('li', self._feedback.notes)}</ul>")

    def figure(
        self,
        draw: Draw,
        panels: int,
        caption: str,
        columns: int = 3,
        height: float = 3.3,
        labelled: bool = True,
        wide: bool = False,
    ) -> None:
        """Add a picture with so many `panels`, which `draw` fills. If Matplotlib cannot be used, warn and add nothing.

        The panels stand in rows of at most `columns`, and each row is `height` inches high. A figure of one column
        takes half the page's width, unless it is `wide`. `labelled` is false for maps, whose axes need no room for
        labels; it counts only on a page with plain margins. Raises `Cancelled` if the user has asked to stop.
        """
        self._feedback.check()
        if trouble := trouble_with("Matplotlib"):
            self._feedback.warn(tr("The report has no plots: {trouble}").format(trouble=trouble))
            return
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        columns = min(columns, panels)
        rows = math.ceil(panels / columns)
        width = _PAGE_WIDTH if wide or columns > 1 else _PAGE_WIDTH / 2
        size = (width, height * rows)
        image = io.BytesIO()
        with drawing:
            figure = Figure(figsize=size, dpi=_DOTS_PER_INCH, constrained_layout=not self._plain_margins)
            canvas = FigureCanvasAgg(figure)
            if self._plain_margins:
                figure.subplots_adjust(**_margins(size, rows, columns, labelled))
            # Axes that are added one by one share no grid under Matplotlib 3.3, and their colour bars overlap.
            axes = figure.subplots(rows, columns, squeeze=False).ravel().tolist()
            for spare_axes in axes[panels:]:
                spare_axes.set_axis_off()
            draw(axes[:panels])
            canvas.print_png(image, pil_kwargs={"compress_level": _PNG_COMPRESSION})

        source = "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()
        self._parts.append(
            f'<figure><img src="{source}" alt="{escape(caption)}"><figcaption>{escape(caption)}</figcaption></figure>'
        )

    def html(self) -> str:
        """Return the text of the whole HTML file, with condsim's version at its foot."""
        head = f'<meta charset="utf-8"><title>{escape(self._title)}</title><style>{_STYLE}</style>'
        body = "\n".join([*self._parts, f"<footer>condsim {VERSION}</footer>"])
        return f"<!DOCTYPE html>\n<html><head>{head}</head><body>\n{body}\n</body></html>\n"


def add_percentile_terms(page: Page) -> None:
    """Say what P10 and P90 mean, since some trades count them from the top."""
    page.text(tr("P10 is the value below which 10% of the realizations lie, P90 that for 90%, and P50 is the median."))
