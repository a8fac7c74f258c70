"""Quantities that vary over the area, and reading them from rasters."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Callable

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..raster.reading import RasterSource, read_bands, read_surface
from .job import Job

_MOST_SAMPLES = 0.75


@dataclass(frozen=True, eq=False)
class Surface:
    """A value at each node of a job's box (Float32), at each sample and at each target; or one for all of them."""

    nodes: np.ndarray
    samples: np.ndarray
    targets: np.ndarray

    @classmethod
    def constant(cls, value: float) -> Surface:
        return cls(*[np.array(value, dtype=float)] * 3)

    @property
    def varies(self) -> bool:
        return self.nodes.ndim > 0

    def map(self, function: Callable[..., Any], *others: Surface) -> Surface:
        """`function` of this surface and the `others`, place by place."""
        nodes, samples, targets = (
            np.asarray(function(*(getattr(surface, part) for surface in (self, *others))))
            for part in ("nodes", "samples", "targets")
        )
        return Surface(nodes.astype(np.float32, copy=False) if nodes.ndim else nodes, samples, targets)

    def plus(self, factor: float, other: Surface) -> Surface:
        return self.map(lambda own, more: own + float(factor) * more, other)

    def take(self, rows: np.ndarray | slice) -> Surface:
        """This surface for some of its samples."""
        return replace(self, samples=self.samples[rows]) if self.samples.ndim else self

    def at_samples(self, count: int) -> np.ndarray:
        """At the first `count` samples."""
        return self.samples[:count] if self.samples.ndim else np.full(count, self.samples)

    def at(self, places: np.ndarray, job: Job) -> np.ndarray:
        """At the numbered targets; or, if the job has none, at the numbered nodes."""
        if not self.varies:
            return np.full(len(places), self.nodes)
        return (self.nodes if job.targets is None else self.targets)[places].astype(float)


@dataclass(frozen=True, eq=False)
class Reader:
    """Reads rasters, or arrays on the job's whole grid, for its box, its targets and the samples at `coordinates`."""

    job: Job
    coordinates: np.ndarray
    feedback: Feedback

    def __call__(self, source: RasterSource, parameter: str, kind: str = "values") -> Surface:
        job, is_array = self.job, isinstance(source, np.ndarray)
        self.feedback.used(parameter)
        points = np.concatenate([self.coordinates, job.target_coordinates])
        found = read_surface(source, job.grid if is_array else job.box, points, parameter, self.feedback, kind)
        nodes = job.grid.cut(found.nodes, job.box).ravel() if is_array else found.nodes
        return Surface(nodes, *np.split(found.samples, [len(self.coordinates)]))

    def kept(self, surface: Surface) -> np.ndarray:
        """The values at the cells that the mask keeps."""
        return surface.nodes[self.job.box.active().ravel()]

    def population(self, source: RasterSource, surface: Surface, parameter: str) -> np.ndarray:
        """The raster's values over the area that it should be standardized on; `surface` is its reading.

        That is the kept cells, unless many samples lie elsewhere: a window onto a site then keeps the site's scale.
        """
        box = self.job.box
        cells, active = box.locate(self.coordinates), box.active().ravel()
        if isinstance(source, np.ndarray) or np.sum(active[cells] & (cells >= 0)) >= _MOST_SAMPLES * len(cells):
            return self.kept(surface)
        corners = np.reshape(box.extent, (2, 2)).T
        area = Grid.around(np.vstack([self.coordinates[:, :2], corners]), crs=box.crs)
        return read_bands(source, area, parameter, [0]).ravel()

    def filled(self, source: RasterSource, parameter: str, default: float | None = None) -> Surface:
        """The raster with its gaps filled by `default`, or by its mean."""
        surface = self(source, parameter)
        return self.fill(surface, parameter, float(np.nanmean(self.kept(surface))) if default is None else default)

    def fill(self, surface: Surface, parameter: str, value: float) -> Surface:
        """Count the gaps in a warning, and set them to `value`."""
        cells, samples = self.gaps(surface)
        if cells or samples:
            self.feedback.warn(
                tr("{name} has no value at {cells} cells and {samples} samples, which take {value:.4g}.").format(
                    name=parameter, cells=cells, samples=samples, value=value
                )
            )
        return surface.map(lambda part: np.where(np.isnan(part), part.dtype.type(value), part))

    def gaps(self, surface: Surface) -> tuple[int, int]:
        """How many cells that matter, and how many samples, have no value."""
        cells = np.isnan(self.kept(surface)).sum() if self.job.targets is None else 0
        return int(cells), int(np.isnan(surface.samples).sum())
