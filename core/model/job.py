"""What a run is told, whatever its method."""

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
from .variograms import Given


@dataclass(frozen=True, eq=False)
class Job:
    """A model is built for the nodes of `box`, which is the `part` of `grid` or else all that its mask keeps.

    For validation it is built for `targets` instead, and the grid only says how rasters are read. If
    they are `left_out`, the targets are the samples themselves, each to be predicted from the others.
    """

    samples: Samples | None
    grid: Grid
    given: Given
    distribution: Distribution
    settings: Settings
    seed: int = 0
    targets: Samples | None = None
    left_out: bool = False
    part: Grid | None = None
    general: bool = False  # whether to use the general planner on the midpoint path too
    scoring: bool = True  # whether any targets are held-out samples

    @cached_property
    def box(self) -> Grid:
        return self.part or self.grid.cropped()

    @property
    def target_coordinates(self) -> np.ndarray:
        return np.empty((0, self.grid.dimensions)) if self.targets is None else self.targets.coordinates

    def coordinates(self, places: np.ndarray) -> np.ndarray:
        """Where the numbered targets are; or, without targets, the numbered nodes."""
        return self.box.coordinates(places) if self.targets is None else self.targets.coordinates[places]

    def with_known_distribution(self, parameter: str, feedback: Feedback) -> Job:
        """For a `parameter` whose method cannot give each realization its own transform."""
        if self.samples is not None and self.distribution.transform == "normal" and not self.distribution.fixed:
            feedback.note(tr("With {names}, the distribution counts as known.").format(names=parameter))
        return replace(self, distribution=replace(self.distribution, fixed=True))

    def with_settings(self, **changes: Any) -> Job:
        return replace(self, settings=replace(self.settings, **changes))
