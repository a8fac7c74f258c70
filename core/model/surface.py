"""Quantities that vary over the area, and reading them from rasters.

A model needs a quantity such as a local mean at three kinds of place: at the *nodes* (the cells' centres) of the job's
*box*, which is the part of the grid that is modelled; at the samples; and at the *targets*, which are points to predict
at in place of the nodes. A `Surface` holds all three, so that one calculation changes them alike.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Callable

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..raster.reading import RasterSource, read_bands, read_surface
from .job import Job

_MOST_SAMPLES = 0.75  # the share of the samples that must lie in the kept cells, for those to be the site; a judgement


@dataclass(frozen=True, eq=False)
class Surface:
    """A value at each of the `nodes` (in Float32), at each of the `samples` and at each of the `targets`.

    The arrays are flat. Those of a constant surface have no axes, and hold its one value.
    """

    nodes: np.ndarray
    samples: np.ndarray
    targets: np.ndarray

    @classmethod
    def constant(cls, value: float) -> Surface:
        everywhere = np.array(value, dtype=float)
        return cls(everywhere, everywhere, everywhere)

    @property
    def varies(self) -> bool:
        """Whether each node has a value of its own. Those values may still be equal."""
        return self.nodes.ndim > 0

    def map(self, function: Callable[..., Any], *others: Surface) -> Surface:
        """Apply `function` to the arrays of this surface and of the `others`, at nodes, samples and targets in turn."""
        nodes = np.asarray(function(self.nodes, *(other.nodes for other in others)))
        samples = np.asarray(function(self.samples, *(other.samples for other in others)))
        targets = np.asarray(function(self.targets, *(other.targets for other in others)))
        if nodes.ndim:
            nodes = nodes.astype(np.float32, copy=False)
        return Surface(nodes, samples, targets)

    def plus(self, factor: float, other: Surface) -> Surface:
        """Return this surface plus `factor` times the `other`."""
        return self.map(lambda values, other_values: values + float(factor) * other_values, other)

    def standardized(self, centre: float, spread: float) -> Surface:
        return self.map(lambda values: (values - centre) / spread)

    def take(self, rows: np.ndarray | slice) -> Surface:
        """Return this surface with only the samples that `rows` selects. The nodes and the targets stay."""
        return replace(self, samples=self.samples[rows]) if self.samples.ndim else self

    def at_samples(self, count: int) -> np.ndarray:
        """Return the values `(count,)` at the first `count` samples."""
        return self.samples[:count] if self.samples.ndim else np.full(count, self.samples)

    def at_places(self, places: np.ndarray, job: Job) -> np.ndarray:
        """Return the values at the targets numbered in `places`; or, if the job has no targets, at those nodes."""
        if not self.varies:
            return np.full(len(places), self.nodes)
        values = self.nodes if job.targets is None else self.targets
        return values[places].astype(float)


@dataclass(frozen=True, eq=False)
class Reader:
    """A reader of rasters as surfaces, for the `job`'s nodes and targets and for the samples at `coordinates`.

    In its methods, a `source` is a file or an array on the job's whole grid. `parameter` is the id of the parameter
    that gave it, for messages. Reading a raster keeps that parameter from drawing the warning that it had no effect.
    """

    job: Job
    coordinates: np.ndarray
    feedback: Feedback

    def __call__(self, source: RasterSource, parameter: str, kind: str = "values") -> Surface:
        """Read a raster, with NaN in its gaps.

        `kind` says how it is resampled: `values` are averaged or interpolated, `classes` come from the nearest pixel,
        and `azimuths` are interpolated as axes.
        """
        job = self.job
        self.feedback.used(parameter)
        points = np.concatenate([self.coordinates, job.target_coordinates])
        if isinstance(source, np.ndarray):
            reading = read_surface(source, job.grid, points, parameter, self.feedback, kind)
            at_nodes = job.grid.cut(reading.nodes, job.box).ravel()
        else:
            reading = read_surface(source, job.box, points, parameter, self.feedback, kind)
            at_nodes = reading.nodes
        at_samples, at_targets = np.split(reading.samples, [len(self.coordinates)])
        return Surface(at_nodes, at_samples, at_targets)

    def in_kept_cells(self, surface: Surface) -> np.ndarray:
        """Return the values of a varying `surface` at the cells that the mask keeps."""
        return surface.nodes[self.job.box.active().ravel()]

    def population(self, source: RasterSource, surface: Surface, parameter: str) -> np.ndarray:
        """Return the values of a raster that its histogram should be made of. `surface` is that raster, already read.

        Those are its values in the kept cells. But if many samples lie elsewhere, the grid is only a window onto the
        site, and must keep the site's scale. A file's first band is then read again, over both the samples and the
        grid.
        """
        box = self.job.box
        cells = box.locate(self.coordinates)
        in_kept_cell = box.active().ravel()[cells] & (cells >= 0)
        if isinstance(source, np.ndarray) or np.sum(in_kept_cell) >= _MOST_SAMPLES * len(cells):
            return self.in_kept_cells(surface)
        # The extent is (west, east, south, north).
        corners = np.reshape(box.extent, (2, 2)).T
        site = Grid.around(np.vstack([self.coordinates[:, :2], corners]), crs=box.crs)
        return read_bands(source, site, parameter, [0]).ravel()

    def filled(self, source: RasterSource, parameter: str, default: float | None = None) -> Surface:
        """Read a raster, and fill its gaps with `default`, or else with its mean over the kept cells."""
        surface = self(source, parameter)
        if default is None:
            default = float(np.nanmean(self.in_kept_cells(surface)))
        return self.fill(surface, parameter, default)

    def fill(self, surface: Surface, parameter: str, value: float) -> Surface:
        """Return the `surface` with `value` in its gaps, and warn if any of those matter."""
        cell_count, sample_count = self.gaps(surface)
        if cell_count or sample_count:
            text = tr(
                "{name} has no value at {cells} cells and {samples} samples, which take {value:.4g}. The results "
                "there may be off. Fill the raster's gaps, or check its extent."
            )
            self.feedback.warn(text.format(name=parameter, cells=cell_count, samples=sample_count, value=value))
        return surface.map(lambda values: np.where(np.isnan(values), values.dtype.type(value), values))

    def gaps(self, surface: Surface) -> tuple[int, int]:
        """Return how many kept cells, and how many samples, have no value. If the job has targets, no cell counts."""
        cell_count = np.isnan(self.in_kept_cells(surface)).sum() if self.job.targets is None else 0
        return int(cell_count), int(np.isnan(surface.samples).sum())
