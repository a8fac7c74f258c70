"""An ellipsoid whose three angles and two ratios vary over a 3D grid (Zanon, 2004, §3.4)."""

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
from .anisotropy import read_ratios

_NAMES = ("AZIMUTH_RASTER", "DIP_RASTER", "PLUNGE_RASTER", "RATIO_RASTER", "VERTICAL_RATIO_RASTER")


@dataclass(frozen=True, eq=False)
class EllipsoidFrames:
    """`Frames` from three angles and two ratios. `back` leads from a sphere to the ellipsoid of `variogram`."""

    variogram: Variogram
    terms: tuple[Surface, ...]
    back: np.ndarray

    def at(self, places: np.ndarray, job: Job) -> np.ndarray:
        return _frames([term.at(places, job) for term in self.terms]) @ self.back

    def at_samples(self, count: int) -> np.ndarray:
        return _frames([term.at_samples(count) for term in self.terms]) @ self.back


class Ellipsoid:
    """The rasters of the azimuth, dip, plunge, ratio and vertical ratio, any of which may be missing."""

    def __init__(self, sources: Sequence[RasterSource | None], has_variogram: bool, read: Reader) -> None:
        if sources[0] is None and not has_variogram and (sources[1] is not None or sources[2] is not None):
            raise InputError(
                tr("A dip or a plunge needs its direction. Give AZIMUTH_RASTER, or VARIOGRAM with an azimuth.")
            )
        # An angle is that of the nearest pixel: a blend of two could point anywhere, once there is a dip.
        angles = [None if one is None else read(one, name, "classes") for one, name in zip(sources[:3], _NAMES)]
        ratios = [None if one is None else read_ratios(one, name, read) for one, name in zip(sources[3:], _NAMES[3:])]
        self._read, self._terms = read, [*angles, *ratios]
        if angles[1] is not None and np.nanmax(np.abs(read.kept(angles[1]))) > 90:
            raise InputError(
                tr("DIP_RASTER must lie from -90 to 90 degrees, and be negative where the major axis goes down.")
            )

    def framed(self, residuals: Residuals) -> Residuals:
        """The residuals with each sample's own frame, so that the fit follows the directions."""
        count, terms = len(residuals.values), []
        for term, plain in zip(self._terms, (0.0, 0.0, 0.0, 1.0, 1.0)):
            usual = plain if term is None else float(np.nanmedian(self._read.kept(term)))
            terms.append(np.full(count, usual) if term is None else np.nan_to_num(term.samples[:count], nan=usual))
        return replace(residuals, frames=_frames(terms), stretched=self._terms[3] is not None)

    def frames(self, variogram: Variogram) -> EllipsoidFrames:
        """The rasters turn and stretch the last structure, and the others with it. It gives what they do not."""
        last = variogram.structures[-1] if variogram.structures else Structure("spherical", 0.0, (1.0,))
        own = _terms_of(last)
        terms = tuple(
            Surface.constant(usual) if term is None else self._read.fill(term, name, usual)
            for term, name, usual in zip(self._terms, _NAMES, own)
        )
        if not any(np.any(term.nodes != 1) for term in terms[3:]):
            text = tr(
                "The variogram is a sphere, so its angles change nothing. Give VERTICAL_RATIO_RASTER, or three ranges."
            )
            self._read.feedback.warn(text)
        if all(np.allclose(_terms_of(part), own, rtol=0.01) for part in variogram.structures):
            # As spheres, the structures give the plan's lattices and its first search no direction.
            parts = (replace(part, ranges=part.ranges[:1], azimuth=0, dip=0, plunge=0) for part in variogram.structures)
            return EllipsoidFrames(Variogram(variogram.nugget, tuple(parts)), terms, np.eye(3))
        return EllipsoidFrames(variogram, terms, np.linalg.inv(_frames([np.array([one]) for one in own])[0]))


def _terms_of(part: Structure) -> list[float]:
    major, minor, third = (part.ranges + part.ranges[-1:] * 2)[:3]
    return [part.azimuth, part.dip, part.plunge, minor / major, third / major]


def _frames(terms: Sequence[np.ndarray]) -> np.ndarray:
    return ellipsoid_frames(np.array(terms[:3], dtype=float), np.array(terms[3:], dtype=float))
