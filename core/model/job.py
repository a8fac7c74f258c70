"""What a run is told, whatever its method.

A model is built either for the nodes (the cells' centres) of a grid, or for *targets*: points to predict at, such as
the held-out samples of a validation. The job says which, so that a model can treat both alike, as numbered *places*.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..data.samples import Samples
from ..data.settings import Settings
from ..transform.distribution import Distribution
from .variograms import GivenVariograms


@dataclass(frozen=True, eq=False)
class Job:
    """The inputs from which a model is built.

    Attributes
    ----------
    samples
        The main variable's samples, or `None` for an unconditional run.
    grid
        The user's whole grid. With `targets`, it only says how rasters are read.
    given_variograms
        The variograms that the user gave, if any.
    distribution
        The options for the histogram and the transform.
    settings
        The options for kriging and for the simulation.
    seed
        The seed of the run.
    targets
        The points to predict at, or `None` to predict at the nodes of `box`.
    left_out
        Whether the targets are the samples themselves, each to be predicted from the others.
    part
        A rectangle of the grid's cells to build the model for, such as that around one rock type.
    general
        Whether the simulation is to solve a kriging system for each group of nodes (the general planner), even on the
        midpoint path, whose regular lattices have a faster planner.
    scoring
        Whether the targets, if there are any, are held-out samples that the predictions are scored against.
    """

    samples: Samples | None
    grid: Grid
    given_variograms: GivenVariograms
    distribution: Distribution
    settings: Settings
    seed: int = 0
    targets: Samples | None = None
    left_out: bool = False
    part: Grid | None = None
    general: bool = False
    scoring: bool = True

    @cached_property
    def box(self) -> Grid:
        """The grid whose nodes the model numbers: `part`, or else the rectangle around all that the mask keeps."""
        return self.part or self.grid.cropped()

    @property
    def target_coordinates(self) -> np.ndarray:
        """The coordinates `(targets, dimensions)` of all targets. Without targets, the array has no rows."""
        if self.targets is None:
            return np.empty((0, self.grid.dimensions))
        return self.targets.coordinates

    def coordinates(self, places: np.ndarray) -> np.ndarray:
        """Return the coordinates of the targets numbered in `places`; or without targets, of those nodes of `box`."""
        if self.targets is None:
            return self.box.coordinates(places)
        return self.targets.coordinates[places]

    def with_known_distribution(self, parameter: str, feedback: Feedback) -> Job:
        """Return this job with its distribution fixed, for a method that cannot give each realization its own.

        If samples were to get normal scores and it was not fixed already, the log names the `parameter` that chose this
        method.
        """
        if self.samples is not None and self.distribution.transform == "normal" and not self.distribution.fixed:
            feedback.note(tr("With {names}, the distribution counts as known.").format(names=parameter))
        return replace(self, distribution=replace(self.distribution, fixed=True))

    def with_settings(self, **changes: Any) -> Job:
        """Return this job with other values for some fields of its `settings`."""
        return replace(self, settings=replace(self.settings, **changes))
