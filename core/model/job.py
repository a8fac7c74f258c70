"""What all parts of one simulation share, and how they read rasters and place samples on its grid."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..data.samples import Sites, place
from ..data.settings import Settings
from ..raster.reading import RasterSource, Surface, read_bands, read_surface
from .variable import Residuals

_MOST_SAMPLES = 0.75


@dataclass(frozen=True, eq=False)
class Job:
    """What all parts of one simulation share. `box` is the part of `grid` that is simulated."""

    grid: Grid
    box: Grid
    settings: Settings
    seed: int
    general: bool = False  # whether to use the general planner on the midpoint path too


@dataclass(frozen=True, eq=False)
class Reader:
    """Reads rasters, or arrays on the `whole` grid, for a `box` of it and for the samples at `coordinates`."""

    whole: Grid
    box: Grid
    coordinates: np.ndarray
    feedback: Feedback

    def __call__(self, source: RasterSource, parameter: str, kind: str = "values") -> Surface:
        if not isinstance(source, np.ndarray):
            return read_surface(source, self.box, self.coordinates, parameter, self.feedback, kind)
        surface = read_surface(source, self.whole, self.coordinates, parameter, self.feedback, kind)
        return Surface(self.whole.cut(surface.nodes, self.box).ravel(), surface.samples)

    def population(self, source: RasterSource, surface: Surface, parameter: str) -> np.ndarray:
        """The raster's values over the area that it should be standardized on; `surface` is its reading.

        That is the kept cells, unless many samples lie elsewhere: a window onto a site then keeps the site's scale.
        """
        cells, active = self.box.locate(self.coordinates), self.box.active().ravel()
        if isinstance(source, np.ndarray) or np.sum(active[cells] & (cells >= 0)) >= _MOST_SAMPLES * len(cells):
            return surface.nodes[active]
        corners = np.reshape(self.box.extent, (2, 2)).T
        area = Grid.around(np.vstack([self.coordinates[:, :2], corners]), crs=self.box.crs)
        return read_bands(source, area, parameter, [0]).ravel()

    def filled(
        self, source: RasterSource, parameter: str, default: float | None = None, kind: str = "values"
    ) -> Surface:
        """The raster with its gaps counted and filled by `default`, or by its mean."""
        surface = self(source, parameter, kind)
        active = self.box.active().ravel()
        value = float(np.nanmean(surface.nodes[active])) if default is None else default
        cells, samples = np.isnan(surface.nodes[active]).sum(), np.isnan(surface.samples).sum()
        if cells or samples:
            self.feedback.warn(
                tr("{name} has no value at {cells} cells and {samples} samples, which take {value:.4g}.").format(
                    name=parameter, cells=cells, samples=samples, value=value
                )
            )
        return Surface(
            *(np.where(np.isnan(part), part.dtype.type(value), part) for part in (surface.nodes, surface.samples))
        )


def place_samples(residuals: Residuals, job: Job, feedback: Feedback) -> Sites:
    sites = place(residuals.coordinates, job.box, job.settings.snap, residuals.error_variances)
    moved = np.count_nonzero(np.any(sites.coordinates != residuals.coordinates, axis=1))
    if moved and job.settings.snap:
        feedback.note(tr("{count} samples moved to the centres of their cells.").format(count=moved))
    return sites
