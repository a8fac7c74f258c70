"""Which pictures, or *panels*, the report of a vertical section shows.

A *map* is one realization or statistic of a raster, and a `Cut` holds its values by level and by *station*, a place
along the section's line. Realizations are too many to show, so they are summarized. Any other raster is shown map by
map. Each panel names the kind of colour *scale* that suits it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...raster.legend import Legend
from ...raster.stack import Stack
from ...raster.statistics import ClassCounts, RunningStatistics, entropy, most_likely
from .cut import Cut

_MOST_MAPS = 12  # a judgement: more would make the page too long to read
# The scale by a raster's CONTENT tag. Any other content, such as a standard deviation or an error, is a spread.
_SCALES = {
    "realizations": "values",
    "mean": "values",
    "quantiles": "values",
    "exceedance": "chance",
    "probabilities": "chance",
    "pfield": "chance",
    "entropy": "chance",
    "beyond the samples": "chance",
}


@dataclass(frozen=True, eq=False)
class Panel:
    """One picture, with its `title` and its `values` `(levels, stations)`.

    `scale` is "values" for the variable itself, "spread" for its uncertainty, "chance" for numbers from 0 to 1, or
    "classes" for class codes.
    """

    title: str
    values: np.ndarray
    scale: str


def scale_of(raster: Stack) -> str:
    """Return the kind of colour scale for the raster's own maps, as `Panel.scale` names it."""
    if raster.legend:
        return "classes"
    return _SCALES.get(raster.tags.get("CONTENT", ""), "spread")


def panels_of(
    raster: Stack, cut: Cut, names: Sequence[str], threshold: float | None, feedback: Feedback
) -> list[Panel]:
    """Return the panels of a raster's `cut`: the statistics of its realizations and the first one, or else its maps.

    `names` are the titles of the cut's maps. A `threshold` adds the chance of exceeding it to the statistics.
    """
    maps = [Panel(name, values, scale_of(raster)) for name, values in zip(names, cut.values)]
    if raster.tags.get("CONTENT") != "realizations" or len(maps) == 1:
        if len(maps) > _MOST_MAPS:
            text = tr("The report draws the first {shown} of the {count} maps. OUTPUT has them all.")
            feedback.note(text.format(shown=_MOST_MAPS, count=len(maps)))
        return maps[:_MOST_MAPS]
    if raster.legend:
        return [*_class_panels(cut, raster.legend, feedback), maps[0]]
    return [*_amount_panels(cut, threshold, feedback), maps[0]]


def _amount_panels(cut: Cut, threshold: float | None, feedback: Feedback) -> list[Panel]:
    """Return the mean and the standard deviation of the cut's realizations, and their share above any `threshold`."""
    shape = cut.values.shape[1:]
    statistics = RunningStatistics(cut.values[0].size, threshold)
    statistics.add(cut.values.reshape(len(cut.values), -1), feedback)
    panels = [
        Panel(tr("mean"), statistics.mean.reshape(shape), "values"),
        Panel(tr("standard deviation"), statistics.std.reshape(shape), "spread"),
    ]
    if threshold is not None:
        title = tr("chance of exceeding {threshold:g}").format(threshold=threshold)
        panels.append(Panel(title, statistics.exceedance.reshape(shape), "chance"))
    return panels


def _class_panels(cut: Cut, legend: Legend, feedback: Feedback) -> list[Panel]:
    """Return the most frequent class in the cut's realizations, and the entropy of the classes' frequencies."""
    counts = ClassCounts(cut.values[0].size, legend.codes)
    counts.add(cut.values.reshape(len(cut.values), -1), feedback)
    chances = counts.probabilities.reshape(-1, *cut.values.shape[1:])
    return [
        Panel(tr("most likely class"), most_likely(chances, legend.codes), "classes"),
        Panel(tr("entropy"), entropy(chances), "chance"),
    ]
