"""Directions of continuity that vary over the grid (Zanon, 2004, §3.4)."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.language import tr
from ..methods.options import GSGS
from ..variogram.model import Variogram
from .job import Reader

_DEFAULT_RATIO = 0.33


@dataclass(frozen=True, eq=False)
class LocalAnisotropy:
    """Each node's direction of continuity, in degrees, and its ratio of minor to major range."""

    azimuths: np.ndarray
    ratios: np.ndarray

    @classmethod
    def read(cls, local: GSGS, variogram: Variogram, read: Reader) -> LocalAnisotropy:
        """What no raster gives comes from the variogram's last structure."""
        part = variogram.structures[-1] if variogram.structures else None
        azimuth = part.azimuth if part else 0.0
        ratio = part.ranges[:2][-1] / part.ranges[0] if part else 1.0
        if local.ratio is None and ratio == 1:
            ratio = _DEFAULT_RATIO
            read.feedback.warn(
                tr(
                    "The variogram is isotropic, so the minor range was set to a third of the major. Give "
                    "RATIO_RASTER, or two ranges in VARIOGRAM."
                )
            )
        read = replace(read, coordinates=read.coordinates[:0])
        azimuths, ratios = np.full(read.box.size, azimuth, np.float32), np.full(read.box.size, ratio, np.float32)
        if local.azimuth is not None:
            azimuths = read.filled(local.azimuth, "AZIMUTH_RASTER", azimuth, "azimuths").nodes
        if local.ratio is not None:
            ratios = read.filled(local.ratio, "RATIO_RASTER", ratio).nodes
            kept = ratios[read.box.active().ravel()]
            if kept.min() <= 0:
                raise InputError(tr("RATIO_RASTER must be above zero. Give the minor range over the major."))
            if kept.min() >= 1 < kept.max():
                read.feedback.warn(
                    tr("RATIO_RASTER is nowhere below 1, so it was read as the major range over the minor.")
                )
                ratios = 1 / np.maximum(ratios, 1)
        return cls(azimuths, ratios)

    def warps(self, nodes: np.ndarray, dimensions: int) -> np.ndarray:
        """The matrices that turn offsets into a frame where the nodes' variogram is isotropic in plan."""
        angles = np.radians(self.azimuths[nodes].astype(float))
        sine, cosine, stretch = np.sin(angles), np.cos(angles), 1 / self.ratios[nodes].astype(float)
        matrices = np.tile(np.eye(dimensions), (len(nodes), 1, 1))
        matrices[:, :2, :2] = np.array([[cosine * stretch, sine], [-sine * stretch, cosine]]).transpose(2, 0, 1)
        return matrices


def isotropic_in_plan(variogram: Variogram) -> Variogram:
    """The model with its major range in every horizontal direction."""
    parts = (
        replace(part, ranges=(part.ranges[0], part.ranges[0], part.ranges[-1]), azimuth=0.0, dip=0.0, plunge=0.0)
        for part in variogram.structures
    )
    return Variogram(variogram.nugget, tuple(parts))
