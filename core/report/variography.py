"""The variogram report, and the plot that the variogram editor shares with it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assess.variography import Curve, Variography
from ..base.feedback import Feedback
from ..base.language import tr
from ..variogram.model import Coregionalization, Variogram
from .page import Page
from .plots import COLOURS, colour_range, finish_variogram, label, show_points


def show_curves(
    axes: Any, curves: Sequence[Curve], model: Variogram | Coregionalization | None, limit: float, title: str
) -> None:
    """Experimental variograms as points, with the model along each one's direction as a line."""
    lags = np.linspace(1e-6, 1, 200) * limit
    for curve, colour in zip(curves, ("#999999", *COLOURS) if curves[0].direction is None else COLOURS):
        show_points(axes, curve.found, colour, curve.name)
        if model is not None and curve.direction is not None:
            values = model.semivariance(lags[:, None] * curve.direction)
            axes.plot(lags, values if values.ndim == 1 else values[:, curve.pair[0], curve.pair[1]], color=colour)
    finish_variogram(axes, title, signed=curves[0].pair[0] != curves[0].pair[1])


def variography_report(found: Variography, feedback: Feedback) -> str:
    page = Page(tr("Variogram of {name}").format(name=", ".join(found.names)), feedback)
    page.warnings()
    page.table([(tr("Variogram"), str(found.model)), (tr("Samples used"), found.samples_used)])
    pairs = sorted({curve.pair for curve in found.curves})

    def draw(panels: Sequence[Any]) -> None:
        for axes, pair in zip(panels, pairs):
            first, second = (found.names[index] for index in pair)
            title = first if first == second else tr("{first} and {second}").format(first=first, second=second)
            show_curves(axes, [curve for curve in found.curves if curve.pair == pair], found.model, found.limit, title)
        image = panels[-1].imshow(
            found.map, extent=(-found.limit, found.limit) * 2, cmap="viridis", vmin=0, vmax=colour_range(found.map)[1]
        )
        panels[-1].figure.colorbar(image, ax=panels[-1], shrink=0.8)
        label(panels[-1], tr("variogram map of {name}").format(name=found.names[0]), tr("east"), tr("north"))

    caption = tr(
        "Points are the samples' semivariances after the transform, larger where more pairs count, and lines are the "
        "model. In the map, values are most alike along the direction where the dark centre is longest."
    )
    page.figure(draw, len(pairs) + 1, caption, columns=2, height=4)
    page.choices()
    return page.html()
