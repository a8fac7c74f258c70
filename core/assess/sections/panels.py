"""What the pictures of a section show, by what its raster holds."""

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

_MOST_MAPS = 12  # of a summary; more would make the page too long to read
_SCALES = {  # by a raster's CONTENT; any other, such as a standard deviation or an error, is a spread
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
    """One picture's `values` `(levels, stations)`. Their `scale` is `values`, `spread`, `chance` or `classes`."""

    title: str
    values: np.ndarray
    scale: str


def scale_of(raster: Stack) -> str:
    """That of the raster's own maps."""
    return "classes" if raster.legend else _SCALES.get(raster.tags.get("CONTENT", ""), "spread")


def panels_of(
    raster: Stack, cut: Cut, names: Sequence[str], threshold: float | None, feedback: Feedback
) -> list[Panel]:
    """A stack is shown by its statistics and its first realization, and any other raster by its maps."""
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
    counts = ClassCounts(cut.values[0].size, legend.codes)
    counts.add(cut.values.reshape(len(cut.values), -1), feedback)
    chances = counts.probabilities.reshape(-1, *cut.values.shape[1:])
    return [
        Panel(tr("most likely class"), most_likely(chances, legend.codes), "classes"),
        Panel(tr("entropy"), entropy(chances), "chance"),
    ]
