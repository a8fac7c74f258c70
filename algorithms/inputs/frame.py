"""The one metric CRS in which a run is done."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem

from ...core.base.errors import InputError
from ...core.base.feedback import Feedback
from ...core.base.language import tr
from ...core.data.tables.coordinates.degrees import could_be_degrees, judge_width, mostly_degrees, refuse_swapped
from .projection import defined, describe, fits_only_swapped, in_plan, metric_crs, project
from .values import Values

_DEGREES_SPAN = 20


@dataclass(frozen=True, eq=False)
class Footprint:
    """Some points `(n, 2)` of what the parameter `name` gives, and their CRS, which may be invalid."""

    name: str
    points: np.ndarray
    crs: QgsCoordinateReferenceSystem


@dataclass(frozen=True, eq=False)
class Frame:
    """The run's `crs`, invalid if no layer has one. `degrees` is the geographic CRS that it replaces, if valid."""

    crs: QgsCoordinateReferenceSystem
    degrees: QgsCoordinateReferenceSystem
    transforms: Any

    @classmethod
    def choose(cls, footprints: list[Footprint], values: Values) -> Frame:
        """The CRS parameter, or else the first CRS among `footprints`."""
        footprints = [replace(footprint, crs=defined(footprint.crs)) for footprint in footprints]
        labelled = [found for found in footprints if found.crs.isValid()]
        if len(footprints) > 1 and [found.name for found in labelled] == ["EXTENT"] and labelled[0].crs.isGeographic():
            labelled = []  # beside layers without a CRS, that is only the default of the project
        crs = labelled[0].crs if labelled else QgsCoordinateReferenceSystem()
        if values.given("CRS"):
            crs = values.read("Crs", "CRS")
            if not crs.isValid():
                raise InputError(tr("CRS is not known to QGIS. Give a code such as EPSG:28992."))
        if "+proj=geocent" in crs.toProj():
            raise InputError(
                tr("{crs} is geocentric, not a map projection. Set CRS to a projected one.").format(crs=describe(crs))
            )
        sources = labelled or [replace(found, crs=crs) for found in footprints[:1]]
        for found in sources:
            if found.crs.isGeographic() and not could_be_degrees(found.points):
                refuse_swapped(found.points, found.name)
                raise InputError(
                    tr(
                        "{name} is taken to be in {crs}, but its coordinates are not degrees. Give it its true CRS."
                    ).format(name=found.name, crs=describe(found.crs))
                )
        frame = cls(in_plan(crs), QgsCoordinateReferenceSystem(), values.context.transformContext())
        if crs.isGeographic() and sources:
            first = sources[0]
            degrees = frame.projected(first.points[:: 1 + len(first.points) // 2000], first.crs, first.name)
            frame = replace(frame, crs=metric_crs(degrees), degrees=crs)
        for source in sources:
            if source.name == "INPUT" and source.crs.isGeographic():
                is_automatic = frame.degrees.isValid() and source is sources[0] and len(footprints) == 1
                judge_width(source.points, source.name, values.feedback, refuse=is_automatic)
        frame._explain(footprints, values)
        return frame

    def _explain(self, footprints: list[Footprint], values: Values) -> None:
        feedback = values.feedback
        if self.degrees.isValid():
            feedback.note(
                tr("Longitude and latitude are projected to {crs}. Cell sizes and ranges are in metres.").format(
                    crs=describe(self.crs)
                )
            )
        for found in footprints:
            assumed = self._assumed(found.points, found.crs)
            if assumed.isValid() and not found.crs.isValid() and found.name != "EXTENT":
                feedback.note(
                    tr("{name} has no CRS, and is taken to be in {crs}.").format(name=found.name, crs=describe(assumed))
                )
            if found.name == "INPUT" and fits_only_swapped(found.points, assumed, self.transforms):
                text = tr(
                    "INPUT lies outside the area of {crs}, but inside it with x and y swapped, so the map may be "
                    "mirrored and misplaced. If its X is the northing, give the easting as X_FIELD and the northing "
                    "as Y_FIELD."
                )
                feedback.warn(text.format(crs=describe(assumed)))
            if found.name == "INPUT" and not assumed.isGeographic() and _looks_like_degrees(found):
                feedback.warn(
                    tr(
                        "The coordinates of INPUT look like degrees, but its CRS is not geographic. If they are, "
                        "assign the layer EPSG:4326."
                    )
                )

    def _assumed(self, points: np.ndarray, own: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
        """What has no CRS is in the run's, unless the other layers are in degrees and it may be too."""
        if defined(own).isValid():
            return own
        return self.degrees if self.degrees.isValid() and mostly_degrees(points) else self.crs

    def projected(
        self, points: np.ndarray, crs: QgsCoordinateReferenceSystem, name: str, feedback: Feedback | None = None
    ) -> np.ndarray:
        """The points of the parameter `name` in this CRS; the very same array if they are in it already.

        With `feedback`, a minority that cannot be projected becomes NaN, and is warned of.
        """
        return project(points, self._assumed(points, crs), self.crs, self.transforms, name, feedback)

    def moves(self, footprint: Footprint) -> bool:
        """Whether its points have other coordinates in this CRS than in their own."""
        source = self._assumed(footprint.points, footprint.crs)
        return bool(source.isValid() and self.crs.isValid() and source != self.crs)


def _looks_like_degrees(found: Footprint) -> bool:
    """Small numbers are also what a local grid has, so without a CRS they must have many decimals too."""
    points = found.points
    suspect = found.crs.isValid() or np.any(points != np.round(points, 2))
    return bool(
        suspect and len(points) > 2 and np.ptp(points, axis=0).max() < _DEGREES_SPAN and could_be_degrees(points)
    )
