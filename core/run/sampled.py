"""What a run says and writes about the ground that its samples cover."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.feedback import Feedback
from ..data.grid import Grid
from ..data.suitability.barriers import barrier_warning
from ..data.suitability.beyond import SampledGround
from ..methods.request import Request
from ..raster.ground import Stretch, length_unit
from .files import RasterFiles
from .outputs import Outputs


def find_sampled_ground(request: Request, feedback: Feedback) -> SampledGround | None:
    """The part of the grid that the samples cover; `None` without samples.

    It warns if that part is small, or if a gap in the mask is a barrier to the values.
    """
    ground = SampledGround.of(request.samples, request.grid, feedback)
    if ground is None or request.samples is None:
        return None
    ground.announce(length_unit(request.grid.crs), feedback)
    # Rock types are the cure for a barrier.
    if "DOMAIN_RASTER" not in request.parameters() and (text := barrier_warning(request.samples, ground, feedback)):
        feedback.warn(text)
    return ground


def write_beyond(files: RasterFiles, outputs: Outputs, ground: SampledGround | None, feedback: Feedback) -> None:
    """Write the map of the ground beyond the samples, if it is asked for.

    An unconditional run extrapolates from no sample, so it has no ground to set apart, and its map is 0.
    """
    if outputs.beyond:
        beyond = np.zeros(files.grid.shape, dtype=np.float32) if ground is None else ground.beyond.astype(np.float32)
        files.write_map(outputs.beyond, "beyond the samples", np.where(files.grid.active(), beyond, np.nan), feedback)


class SampledTotals:
    """Each realization's figures over the sampled `ground` alone, for the report.

    Those of amounts are the `means` and the `areas_above` a threshold. Those of classes are the `class_areas` of their
    `codes`. Areas are in cells of true size, and the `area` with values is the same in every realization.
    """

    def __init__(self, ground: SampledGround, threshold: float | None, codes: Sequence[int] = ()) -> None:
        self.ground, self.threshold, self._codes = ground, threshold, codes
        self._is_sampled = (ground.grid.active() & ~ground.beyond).ravel()
        self._sizes = _true_sizes(ground.grid)[self._is_sampled]
        self.area = 0.0
        self.means: list[float] = []
        self.areas_above: list[float] = []
        self.class_areas: list[list[float]] = []

    def add(self, batch: np.ndarray, feedback: Feedback) -> None:
        """Take in `(realizations, nodes)`."""
        for realization in batch:
            feedback.check()
            values = realization[self._is_sampled]
            has_value = ~np.isnan(values)
            self.area = self._area_of(has_value)
            if self._codes:
                self.class_areas.append([self._area_of(values == code) for code in self._codes])
                continue
            total = np.sum(values * self._sizes, where=has_value, dtype=float)
            self.means.append(float(total) / (self.area or 1))
            if self.threshold is not None:
                self.areas_above.append(self._area_of(values > np.float32(self.threshold)))

    def _area_of(self, chosen: np.ndarray) -> float:
        return float(np.sum(self._sizes * chosen, dtype=float))


def _true_sizes(grid: Grid) -> np.ndarray:
    """Each node's area on the ground over that on the map."""
    stretch = Stretch.of(grid)
    return np.ones(grid.size, dtype=np.float32) if stretch is None else stretch.at(slice(0, grid.size))
