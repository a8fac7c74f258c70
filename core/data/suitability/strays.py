"""Samples that lie far from all others, as one with a mistyped or missing coordinate does."""

from __future__ import annotations

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ..grid import Grid
from ..samples import Samples, clean, select

_FEWEST = 8
_MOST_STRAYS = 0.05  # of the samples; more are a second site
_FAR = 8.0  # times the radius of the rest


def strays(coordinates: np.ndarray) -> np.ndarray:
    """Which of the points `(n, 2 or 3)` lie, in plan, many times as far from their middle as nearly all the others."""
    if len(coordinates) < _FEWEST:
        return np.zeros(len(coordinates), dtype=bool)
    distances = np.linalg.norm(coordinates[:, :2] - np.median(coordinates[:, :2], axis=0), axis=1)
    outermost = np.sort(distances)[-max(int(_MOST_STRAYS * len(distances)), 1) - 1 :]
    # A gap must part them from the rest: samples that thin out gradually are a survey.
    gaps = np.flatnonzero((outermost[1:] > _FAR * outermost[:-1]) & (outermost[:-1] > 0))
    return distances > (outermost[gaps[0]] if len(gaps) else np.inf)


def without_strays(coordinates: np.ndarray) -> np.ndarray:
    """The points that a default grid should cover."""
    return coordinates[~strays(coordinates)]


def on_site(samples: Samples, grid: Grid, feedback: Feedback) -> Samples:
    """The cleaned samples, less strays that the grid does not cover. Any stray is warned of."""
    samples = clean(samples, grid.dimensions, feedback)
    far = strays(samples.coordinates)
    if not far.any():
        return samples
    west, east, south, north = grid.extent
    plan = samples.coordinates[:, :2]
    dropped = far & np.any((plan < (west, south)) | (plan > (east, north)), axis=1)
    text = (
        tr(
            "{count} samples lie far from all others and off the grid, and are left out. One has the value {value:g} "
            "at {x:.10g}, {y:.10g}. Check its coordinates."
        )
        if dropped.any()
        else tr(
            "{count} samples lie far from all others. One has the value {value:g} at {x:.10g}, {y:.10g}. Check its "
            "coordinates."
        )
    )
    named = np.flatnonzero(dropped if dropped.any() else far)
    feedback.warn(
        text.format(count=len(named), value=samples.values[named[0]], x=plan[named[0], 0], y=plan[named[0], 1])
    )
    return select(samples, ~dropped)
