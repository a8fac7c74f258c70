"""Directions of continuity that vary over the grid (Zanon, 2004, §3.4)."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.language import tr
from ...raster.reading import RasterSource
from ...variogram.frames import local_frames
from ...variogram.model import Structure, Variogram
from ...variogram.residuals import Residuals
from ..job import Job
from ..surface import Reader, Surface

_DEFAULT_RATIO = 0.33


@dataclass(frozen=True, eq=False)
class PlanFrames:
    """`Frames` that turn offsets about the vertical, and stretch them along `minor`."""

    variogram: Variogram
    azimuths: Surface
    stretches: Surface
    minor: np.ndarray

    def at(self, places: np.ndarray, job: Job) -> np.ndarray:
        return local_frames(self.azimuths.at(places, job), self.stretches.at(places, job), self.minor)

    def at_samples(self, count: int) -> np.ndarray:
        return local_frames(self.azimuths.at_samples(count), self.stretches.at_samples(count), self.minor)


class Anisotropy:
    """The rasters of azimuths and of ratios of the minor range to the major, one of which may be missing."""

    def __init__(self, azimuth: RasterSource | None, ratio: RasterSource | None, read: Reader) -> None:
        self._read = read
        self._azimuths = None if azimuth is None else read(azimuth, "AZIMUTH_RASTER", "azimuths")
        self._ratios = None if ratio is None else read_ratios(ratio, "RATIO_RASTER", read)

    def framed(self, residuals: Residuals) -> Residuals:
        """The residuals with each sample's own frame, so that the fit follows the directions."""
        if self._azimuths is None:
            return residuals
        count, dimensions = residuals.coordinates.shape
        ratios = np.ones(count)
        if self._ratios is not None:
            usual = float(np.nanmedian(self._read.kept(self._ratios)))
            ratios = np.nan_to_num(self._ratios.samples[:count], nan=usual)
        frames = local_frames(np.nan_to_num(self._azimuths.samples[:count]), 1 / ratios, np.eye(dimensions)[0])
        return replace(residuals, frames=frames, stretched=self._ratios is not None)

    def frames(self, variogram: Variogram) -> PlanFrames:
        """The rasters turn and stretch the last structure, and the others with it. It gives what they do not."""
        last = variogram.structures[-1] if variogram.structures else Structure("spherical", 0.0, (1.0,))
        ratio = _ratio(last)
        azimuths, ratios = Surface.constant(last.azimuth), Surface.constant(ratio)
        if self._azimuths is not None:
            azimuths = self._read.fill(self._azimuths, "AZIMUTH_RASTER", last.azimuth)
        if self._ratios is not None:
            ratios = self._read.fill(self._ratios, "RATIO_RASTER", ratio)
        elif ratio == 1 and all(_ratio(part) == 1 and not part.dip for part in variogram.structures):
            ratios = Surface.constant(_DEFAULT_RATIO)
            self._read.feedback.warn(
                tr(
                    "The variogram is isotropic, so the minor range was set to a third of the major. Give "
                    "RATIO_RASTER, or two ranges in VARIOGRAM."
                )
            )
        alike = all(
            not (part.dip or part.plunge)
            and math.isclose(_ratio(part), ratio, rel_tol=0.01)
            and part.azimuth == last.azimuth
            for part in variogram.structures
        )
        parts = [replace(part, azimuth=part.azimuth - last.azimuth) for part in variogram.structures]
        if alike:  # the plan's lattices then favour no direction
            parts, ratio = [replace(part, ranges=(*part.ranges[:1] * 2, part.ranges[-1])) for part in parts], 1.0
        minor = replace(last, azimuth=0.0).metric(3)[: self._read.job.box.dimensions, 1]
        stretches = ratios.map(lambda local: ratio / local)
        return PlanFrames(Variogram(variogram.nugget, tuple(parts)), azimuths, stretches, minor / np.linalg.norm(minor))


def _ratio(part: Structure) -> float:
    return part.ranges[:2][-1] / part.ranges[0]


def read_ratios(source: RasterSource, name: str, read: Reader) -> Surface:
    """Of a shorter range over the major."""
    ratios = read(source, name)
    low, high = np.nanmin(read.kept(ratios)), np.nanmax(read.kept(ratios))
    if low <= 0:
        raise InputError(tr("{name} must be above zero. Give the shorter range over the major.").format(name=name))
    if low >= 1 < high:
        text = tr("{name} is nowhere below 1, so it was read as the major range over the shorter.")
        read.feedback.warn(text.format(name=name))
        return ratios.map(lambda values: 1 / np.maximum(values, 1))
    return ratios.map(lambda values: np.where(values > 0, values, np.nan))
