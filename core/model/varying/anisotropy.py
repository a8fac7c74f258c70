"""Directions of continuity that vary over the grid, in plan (Zanon, 2004, §3.4).

In a meandering channel or a fold, values are most alike along a direction that changes from place to place, which one
variogram cannot say. So rasters give each place an azimuth, and a ratio of the minor range to the major. From those it
gets a *frame*: a matrix that turns and stretches the offsets from that place. One variogram then holds everywhere.

A `Surface` holds such a quantity at the nodes, the samples and the targets, and a `Reader` reads rasters as surfaces.
"""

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

# The ratio of the minor range to the major, where azimuths are given and nothing gives a ratio; a judgement.
_DEFAULT_RATIO = 0.33
SAME_SHAPE = 0.01  # the relative difference up to which two structures have the same anisotropy; a judgement


@dataclass(frozen=True, eq=False)
class PlanFrames:
    """Frames that turn offsets about the vertical, and then stretch them along the minor axis.

    Attributes
    ----------
    variogram
        The variogram of the turned and stretched offsets. Its last structure's major axis points north.
    azimuths
        The direction of the major axis at each place, in degrees clockwise from north.
    stretches
        The factor on the offsets along the minor axis at each place.
    minor_axis
        `(dimensions,)`, the unit vector of that axis once the offsets are turned.
    """

    variogram: Variogram
    azimuths: Surface
    stretches: Surface
    minor_axis: np.ndarray

    def at_places(self, places: np.ndarray, job: Job) -> np.ndarray:
        """Return the frames `(places, dimensions, dimensions)` at the job's numbered nodes or targets."""
        return local_frames(
            self.azimuths.at_places(places, job), self.stretches.at_places(places, job), self.minor_axis
        )

    def at_samples(self, count: int) -> np.ndarray:
        """Return the frames `(count, dimensions, dimensions)` at the first `count` samples."""
        return local_frames(self.azimuths.at_samples(count), self.stretches.at_samples(count), self.minor_axis)


class Anisotropy:
    """The rasters of the azimuth and of the ratio of the minor range to the major, one of which may be `None`.

    They are read at once, but their gaps can be filled only when the variogram is known.
    """

    def __init__(self, azimuth: RasterSource | None, ratio: RasterSource | None, read: Reader) -> None:
        self._read = read
        self._azimuths = None if azimuth is None else read(azimuth, "AZIMUTH_RASTER", "azimuths")
        self._ratios = None if ratio is None else read_ratios(ratio, "RATIO_RASTER", read)

    def with_sample_frames(self, residuals: Residuals) -> Residuals:
        """Return the samples' `residuals` with a frame for each, so that a fitted variogram follows the directions.

        In a gap the azimuth is 0, and the ratio is the median one. Without azimuths, the residuals get no frames.
        """
        if self._azimuths is None:
            return residuals
        count, dimensions = residuals.coordinates.shape
        azimuths = np.nan_to_num(self._azimuths.samples[:count])
        ratios = np.ones(count) if self._ratios is None else at_samples_or_median(self._ratios, count, self._read)
        # A frame turns the azimuth to the north, so the minor axis then lies east. `stretched` tells the fit that the
        # frames have made the field isotropic in plan.
        east = np.eye(dimensions)[0]
        return replace(residuals, frames=local_frames(azimuths, 1 / ratios, east), stretched=self._ratios is not None)

    def frames(self, variogram: Variogram) -> PlanFrames:
        """Return the frames in which the last structure of `variogram` has the rasters' azimuths and ratios.

        The other structures turn and stretch with it. Where a raster is missing or has a gap, the last structure's own
        term holds. Azimuths would change nothing in an isotropic variogram, so that gets a ratio, with a warning.
        """
        last = last_structure(variogram)
        model_ratio = _minor_ratio(last)

        azimuths = Surface.constant(last.azimuth)
        if self._azimuths is not None:
            azimuths = self._read.fill(self._azimuths, "AZIMUTH_RASTER", last.azimuth)

        ratios = Surface.constant(model_ratio)
        if self._ratios is not None:
            ratios = self._read.fill(self._ratios, "RATIO_RASTER", model_ratio)
        elif all(_minor_ratio(structure) == 1 and not structure.dip for structure in variogram.structures):
            ratios = Surface.constant(_DEFAULT_RATIO)
            text = tr(
                "The variogram is isotropic (the same in all directions), so patches were made a third as wide as they "
                "are long, which is a guess. Give RATIO_RASTER, or two ranges in VARIOGRAM."
            )
            self._read.feedback.warn(text)

        structures = [
            replace(structure, azimuth=structure.azimuth - last.azimuth) for structure in variogram.structures
        ]
        if all(_is_level_and_like(structure, last) for structure in variogram.structures):
            # The frames can then hold all the anisotropy in plan, so the simulation's lattices favour no direction.
            structures = [_isotropic_in_plan(structure) for structure in structures]
            model_ratio = 1.0

        # The metric's columns lie along the major, the minor and the third axis.
        minor_axis = replace(last, azimuth=0.0).metric(3)[: self._read.job.box.dimensions, 1]
        return PlanFrames(
            variogram=Variogram(variogram.nugget, tuple(structures)),
            azimuths=azimuths,
            stretches=ratios.map(lambda local_ratios: model_ratio / local_ratios),
            minor_axis=minor_axis / np.linalg.norm(minor_axis),
        )


def last_structure(variogram: Variogram) -> Structure:
    """Return the structure whose terms the rasters replace. A pure nugget gets an isotropic one without a sill."""
    return variogram.structures[-1] if variogram.structures else Structure("spherical", 0.0, (1.0,))


def _minor_ratio(structure: Structure) -> float:
    """Return the minor range over the major, which is 1 for a structure with a single range."""
    if len(structure.ranges) == 1:
        return 1.0
    return structure.ranges[1] / structure.ranges[0]


def _is_level_and_like(structure: Structure, other: Structure) -> bool:
    """Return whether `structure` has no dip or plunge, and has the azimuth and the minor ratio of the `other`."""
    is_level = not (structure.dip or structure.plunge)
    has_same_ratio = math.isclose(_minor_ratio(structure), _minor_ratio(other), rel_tol=SAME_SHAPE)
    return is_level and has_same_ratio and structure.azimuth == other.azimuth


def _isotropic_in_plan(structure: Structure) -> Structure:
    """Return `structure` with its major range in both horizontal directions. The vertical one stays."""
    major, vertical = structure.ranges[0], structure.ranges[-1]
    return replace(structure, ranges=(major, major, vertical))


def at_samples_or_median(surface: Surface, count: int, read: Reader) -> np.ndarray:
    """Return `surface` at the first `count` samples. One in a gap takes the median of the cells that the mask keeps."""
    median = float(np.nanmedian(read.in_kept_cells(surface)))
    return np.nan_to_num(surface.samples[:count], nan=median)


def read_ratios(source: RasterSource, parameter: str, read: Reader) -> Surface:
    """Read the raster of `parameter`, which holds a shorter range over the major one. Gaps are NaN.

    A raster that is nowhere below 1 is taken to be upside down, and is inverted with a warning. `InputError` is raised
    for a ratio of zero or less in a cell that the mask keeps.
    """
    ratios = read(source, parameter)
    lowest = np.nanmin(read.in_kept_cells(ratios))
    highest = np.nanmax(read.in_kept_cells(ratios))
    if lowest <= 0:
        text = tr("{name} must be above zero. Give the shorter range over the major.")
        raise InputError(text.format(name=parameter))
    if lowest >= 1 and highest > 1:
        text = tr(
            "{name} is nowhere below 1, so it was read as the major range over the shorter. If you meant that, the "
            "results are right. Otherwise give the shorter range over the major."
        )
        read.feedback.warn(text.format(name=parameter))
        return ratios.map(lambda values: 1 / np.maximum(values, 1))
    return ratios.map(lambda values: np.where(values > 0, values, np.nan))
