"""A self-contained HTML page. All text is escaped here, so names from the user's data stay text."""

from __future__ import annotations

import base64
import io
import math
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, Callable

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
drawing = threading.Lock()  # Matplotlib's font cache is not safe across threads

Draw = Callable[[Sequence[Any]], None]
"""Draws on a row-major sequence of Matplotlib axes."""


def number(value: object) -> str:
    """A table cell: floats get four significant digits."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "\N{EN DASH}"
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.4g}"
    return str(value)


def _margins(size: tuple[float, float], rows: int, columns: int, labelled: bool) -> dict[str, float]:
    left, right, bottom, top = (
        (0.75, 0.2, 0.55, 0.3) if labelled else (0.05, 0.4, 0.1, 0.3)
    )  # inches, around each panel
    width, height = size[0] / columns - left - right, size[1] / rows - bottom - top
    edges = {"left": left / size[0], "right": 1 - right / size[0], "bottom": bottom / size[1], "top": 1 - top / size[1]}
    return {**edges, "wspace": (left + right) / width, "hspace": (bottom + top) / height}


class Page:
    """Where all plots have short labels, `plain_margins` saves measuring them, which takes longer than drawing."""

    def __init__(self, title: str, feedback: Feedback, plain_margins: bool = False) -> None:
        self._title, self._feedback, self._plain_margins = title, feedback, plain_margins
        self._parts = [f"<h1>{escape(title)}</h1>"]

    def heading(self, text: str) -> None:
        self._parts.append(f"<h2>{escape(text)}</h2>")

    @contextmanager
    def section(self, title: str, is_open: bool) -> Iterator[None]:
        """What is added meanwhile folds away under the `title`."""
        self._parts.append(f"<details{' open' * is_open}><summary>{escape(title)}</summary>")
        yield
        self._parts.append("</details>")

    def text(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def lead(self, text: str) -> None:
        """The answer with which a report opens, where that is neither good nor bad."""
        self._parts.append(f"<p><strong>{escape(text)}</strong></p>")

    def verdict(self, text: str, good: bool) -> None:
        labelled = self._feedback.wording.with_labels(text)
        self._parts.append(f'<p class="{"good" if good else "bad"}">{escape(labelled)}</p>')

    def table(self, rows: Iterable[Sequence[object]], header: Sequence[str] = ()) -> None:
        lines = ["".join(f"<th>{escape(name)}</th>" for name in header)] if header else []
        lines += ["".join(f"<td>{escape(number(cell))}</td>" for cell in row) for row in rows]
        self._parts.append("<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>")

    def links(self, addresses: Mapping[str, str]) -> None:
        items = (f'<li><a href="{escape(address)}">{escape(title)}</a></li>' for title, address in addresses.items())
        self._parts.append("<ul>" + "".join(items) + "</ul>")

    def warnings(self) -> None:
        for warning in self._feedback.warnings:
            self.verdict(warning, good=False)

    def choices(self) -> None:
        self.heading(tr("What was chosen, and why"))
        self._parts.append("<ul>" + "".join(f"<li>{escape(note)}</li>" for note in self._feedback.notes) + "</ul>")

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
        """Maps have no `labelled` axes. A `wide` figure fills the page, however few its columns."""
        self._feedback.check()
        if trouble := trouble_with("Matplotlib"):
            self._feedback.warn(tr("The report has no plots: {trouble}").format(trouble=trouble))
            return
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        columns = min(columns, panels)
        rows, image = -(-panels // columns), io.BytesIO()
        with drawing:
            size = 10.4 if wide or columns > 1 else 5.2, height * rows
            figure = Figure(figsize=size, dpi=90, constrained_layout=not self._plain_margins)
            canvas = FigureCanvasAgg(figure)
            if self._plain_margins:
                figure.subplots_adjust(**_margins(size, rows, columns, labelled))
            # Axes that are added one by one share no grid under Matplotlib 3.3, and their colour bars overlap.
            axes = figure.subplots(rows, columns, squeeze=False).ravel().tolist()
            for spare in axes[panels:]:
                spare.set_axis_off()
            draw(axes[:panels])
            canvas.print_png(image, pil_kwargs={"compress_level": 3})
        source = "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()
        self._parts.append(
            f'<figure><img src="{source}" alt="{escape(caption)}"><figcaption>{escape(caption)}</figcaption></figure>'
        )

    def html(self) -> str:
        head = f'<meta charset="utf-8"><title>{escape(self._title)}</title><style>{_STYLE}</style>'
        body = "\n".join([*self._parts, f"<footer>condsim {VERSION}</footer>"])
        return f"<!DOCTYPE html>\n<html><head>{head}</head><body>\n{body}\n</body></html>\n"
