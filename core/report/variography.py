"""The variogram report, and the plot that the variogram editor shares with it.

A variogram model is judged by eye against the samples' *experimental variograms*: half the mean squared difference of
pairs of samples, by their distance. A `Curve` is one of those, in one direction or in all. Its `pair` has the indices
of two variables, which are equal for a variogram and differ for a cross variogram.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..assess.variography import Curve, Variography
from ..base.feedback import Feedback
from ..base.language import tr
from ..variogram.model import Coregionalization, Variogram
from .page import Page
from .plots import COLOURS, colour_range, curve_lags, finish_variogram, label_plot, show_points

_ALL_DIRECTIONS = "#999999"  # grey, for the curve that has no line of the model


def show_curves(
    axes: Any, curves: Sequence[Curve], model: Variogram | Coregionalization | None, limit: float, title: str
) -> None:
    """Draw experimental variograms as dots, and any `model` along each one's direction as a line in the same colour.

    The `curves` are all of one pair of variables, and one for all directions can only come first. The lines reach to
    the distance `limit`, in map units.
    """
    lags = curve_lags(limit, 200)
    colours = (_ALL_DIRECTIONS, *COLOURS) if curves[0].direction is None else COLOURS
    first, second = curves[0].pair
    for curve, colour in zip(curves, colours):
        show_points(axes, curve.found, colour, curve.name)
        if model is None or curve.direction is None:
            continue
        semivariances = model.semivariance(lags[:, None] * curve.direction)
        if semivariances.ndim > 1:  # a model of several variables gives a matrix at each lag
            semivariances = semivariances[:, first, second]
        axes.plot(lags, semivariances, color=colour)
    finish_variogram(axes, title, signed=first != second)


def variography_report(variography: Variography, feedback: Feedback) -> str:
    """Return the HTML of the report: the model, and a figure that sets it beside the samples' variograms."""
    names = variography.names
    page = Page(tr("Variogram of {name}").format(name=", ".join(names)), feedback)
    page.warnings()
    page.table([(tr("Variogram"), str(variography.model)), (tr("Samples used"), variography.samples_used)])
    page.text(
        tr(
            "A variogram shows how much two samples differ, on average, by the distance between them. It starts at the "
            "nugget, the variation between close neighbours, and levels off at the sill. The distance at which it does "
            "so is the range: samples further apart say nothing about each other. A good model runs through the "
            "points, above all at short distances."
        )
    )
    pairs = sorted({curve.pair for curve in variography.curves})

    def draw(panels: Sequence[Any]) -> None:
        """Draw a panel for each variable and each two variables, and last the variogram map."""
        for axes, pair in zip(panels, pairs):
            first, second = (names[index] for index in pair)
            title = first if first == second else tr("{first} and {second}").format(first=first, second=second)
            curves = [curve for curve in variography.curves if curve.pair == pair]
            show_curves(axes, curves, variography.model, variography.limit, title)
        _show_variogram_map(panels[-1], variography)

    caption = tr(
        "Points are the samples' semivariances after the transform, larger where more pairs count, and lines are the "
        "model. In the map, values are most alike along the direction where the dark centre is longest."
    )
    page.figure(draw, len(pairs) + 1, caption, columns=2, height=4)
    page.choices()
    return page.html()


def _show_variogram_map(axes: Any, variography: Variography) -> None:
    """Draw the main variable's semivariance by the offset, east and north, between the two samples of a pair."""
    limit = variography.limit
    _, highest = colour_range(variography.map)
    image = axes.imshow(variography.map, extent=(-limit, limit, -limit, limit), cmap="viridis", vmin=0, vmax=highest)
    axes.figure.colorbar(image, ax=axes, shrink=0.8)
    label_plot(axes, tr("variogram map of {name}").format(name=variography.names[0]), tr("east"), tr("north"))
