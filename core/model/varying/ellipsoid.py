"""An ellipsoid of continuity whose three angles and two ratios vary over a 3D grid (Zanon, 2004, §3.4).

In folded layers the directions of continuity tilt as well as turn. So rasters may give each place any of the five
*terms* of the variogram's ellipsoid: its azimuth, dip and plunge in degrees, and its minor and its third range over the
major. From those the place gets a *frame*: a matrix that turns and stretches the offsets from it. One variogram then
holds everywhere.

A `Surface` holds a term at the nodes, the samples and the targets, and a `Reader` reads rasters as surfaces.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.language import tr
from ...raster.reading import RasterSource
from ...variogram.frames import ellipsoid_frames
from ...variogram.model import Structure, Variogram
from ...variogram.residuals import Residuals
from ..job import Job
from ..surface import Reader, Surface
from .anisotropy import SAME_SHAPE, at_samples_or_median, last_structure, read_ratios

_ANGLE_PARAMETERS = ("AZIMUTH_RASTER", "DIP_RASTER", "PLUNGE_RASTER")
_RATIO_PARAMETERS = ("RATIO_RASTER", "VERTICAL_RATIO_RASTER")
_TERMS_OF_A_SPHERE = (0.0, 0.0, 0.0, 1.0, 1.0)  # no angles, and equal ranges


@dataclass(frozen=True, eq=False)
class EllipsoidFrames:
    """Frames that make each place's ellipsoid a sphere, and then make that the ellipsoid of `variogram`.

    Attributes
    ----------
    variogram
        The variogram of the offsets within the frames.
    terms
        The five terms at each place.
    from_sphere
        `(3, 3)`, the matrix of the second step.
    """

    variogram: Variogram
    terms: tuple[Surface, ...]
    from_sphere: np.ndarray

    def at_places(self, places: np.ndarray, job: Job) -> np.ndarray:
        """Return the frames `(places, 3, 3)` at the job's numbered nodes or targets."""
        return _to_spheres([term.at_places(places, job) for term in self.terms]) @ self.from_sphere

    def at_samples(self, count: int) -> np.ndarray:
        """Return the frames `(count, 3, 3)` at the first `count` samples."""
        return _to_spheres([term.at_samples(count) for term in self.terms]) @ self.from_sphere


class Ellipsoid:
    """The rasters of the five terms. They are read at once, and their gaps are filled when the variogram is known."""

    def __init__(self, sources: Sequence[RasterSource | None], has_variogram: bool, read: Reader) -> None:
        """Read the `sources` of the five terms, in their order. Any of them may be `None`.

        `has_variogram` says whether the user gave a variogram, whose azimuth can stand in for a raster's. `InputError`
        is raised for a dip or a plunge without any azimuth, and for a dip beyond 90 degrees.
        """
        azimuth, dip, plunge = sources[:3]
        if azimuth is None and not has_variogram and (dip is not None or plunge is not None):
            raise InputError(
                tr("A dip or a plunge needs its direction. Give AZIMUTH_RASTER, or VARIOGRAM with an azimuth.")
            )

        self._read = read
        self._terms: list[Surface | None] = []
        for source, parameter in zip(sources[:3], _ANGLE_PARAMETERS):
            # An angle is that of the nearest pixel, as a class is: once there is a dip, a blend could point anywhere.
            self._terms.append(None if source is None else read(source, parameter, "classes"))
        for source, parameter in zip(sources[3:], _RATIO_PARAMETERS):
            self._terms.append(None if source is None else read_ratios(source, parameter, read))

        dips = self._terms[1]
        if dips is not None and np.nanmax(np.abs(read.in_kept_cells(dips))) > 90:
            raise InputError(
                tr("DIP_RASTER must lie from -90 to 90 degrees, and be negative where the major axis goes down.")
            )

    def with_sample_frames(self, residuals: Residuals) -> Residuals:
        """Return the samples' `residuals` with a frame for each, so that a fitted variogram follows the directions.

        A term without a raster is that of a sphere. In a gap, a term is the median of its raster.
        """
        count = len(residuals.values)
        terms_at_samples = []
        for term, of_sphere in zip(self._terms, _TERMS_OF_A_SPHERE):
            if term is None:
                terms_at_samples.append(np.full(count, of_sphere))
            else:
                terms_at_samples.append(at_samples_or_median(term, count, self._read))
        # `stretched` tells the fit that the frames have made the field isotropic in plan.
        has_minor_ratios = self._terms[3] is not None
        return replace(residuals, frames=_to_spheres(terms_at_samples), stretched=has_minor_ratios)

    def frames(self, variogram: Variogram) -> EllipsoidFrames:
        """Return the frames in which the last structure of `variogram` has the rasters' terms.

        The other structures turn and stretch with it. Where a raster is missing or has a gap, the last structure's own
        term holds.
        """
        model_terms = _terms_of(last_structure(variogram))
        terms = tuple(
            Surface.constant(model_term) if term is None else self._read.fill(term, parameter, model_term)
            for term, parameter, model_term in zip(self._terms, _ANGLE_PARAMETERS + _RATIO_PARAMETERS, model_terms)
        )
        if all(np.all(ratios.nodes == 1) for ratios in terms[3:]):
            text = tr(
                "The variogram is a sphere (the same in all directions), so the rasters of angles have no effect on "
                "the maps. Give VERTICAL_RATIO_RASTER, or three ranges in VARIOGRAM."
            )
            self._read.feedback.warn(text)

        if all(np.allclose(_terms_of(structure), model_terms, rtol=SAME_SHAPE) for structure in variogram.structures):
            # The frames can then hold all the anisotropy, so the simulation's lattices and its first search for
            # neighbours favour no direction.
            spheres = tuple(
                replace(structure, ranges=structure.ranges[:1], azimuth=0, dip=0, plunge=0)
                for structure in variogram.structures
            )
            return EllipsoidFrames(Variogram(variogram.nugget, spheres), terms, np.eye(3))
        model_to_sphere = _to_spheres([np.array([term]) for term in model_terms])[0]
        return EllipsoidFrames(variogram, terms, np.linalg.inv(model_to_sphere))


def _terms_of(structure: Structure) -> list[float]:
    """Return the five terms of a `structure`. If it has under three ranges, its last one stands for the missing."""
    last_range = structure.ranges[-1]
    major, minor, third = (*structure.ranges, last_range, last_range)[:3]
    return [structure.azimuth, structure.dip, structure.plunge, minor / major, third / major]


def _to_spheres(terms: Sequence[np.ndarray]) -> np.ndarray:
    """Return the matrices `(n, 3, 3)` that make spheres of n ellipsoids, given their five `terms`, each `(n,)`."""
    angles = np.array(terms[:3], dtype=float)
    ratios = np.array(terms[3:], dtype=float)
    return ellipsoid_frames(angles, ratios)
