"""The one CRS in which a run is done, which is called its frame.

A run's layers may have different CRSs, or none, or longitudes and latitudes, which are no lengths. Each layer is
represented by a footprint: some of its points, with its CRS. From the footprints `Frame.choose` picks a CRS, replaces
it by a projection in metres if it is geographic, and checks that the coordinates agree with their CRSs. An invalid
`QgsCoordinateReferenceSystem` stands for no CRS.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem

from ...core.base.errors import InputError
from ...core.base.feedback import Feedback
from ...core.base.language import tr
from ...core.data.tables.coordinates.degrees import could_be_degrees, judge_width, mostly_degrees, refuse_swapped
from .projection import crs_if_defined, crs_title, fits_only_swapped, in_plan, metric_crs, project
from .values import Values

_WIDEST_IN_DEGREES = 20  # a judgement: small coordinates that span more are likelier a local grid than degrees
_LOCAL_DECIMALS = 2  # a judgement: a local grid is surveyed to centimetres, and degrees need more decimals
_MOST_POINTS = 2000  # by which a metric CRS is chosen; a judgement, since they are projected one by one


@dataclass(frozen=True, eq=False)
class Footprint:
    """Where the layer or extent of the parameter `name` lies: some of its `points` `(n, 2)`, in its own `crs`."""

    name: str
    points: np.ndarray
    crs: QgsCoordinateReferenceSystem


@dataclass(frozen=True, eq=False)
class Frame:
    """The CRS of a run, and the means to bring layers into it.

    `crs` is the run's, and is invalid if nothing tells one. `degrees` is the geographic CRS that it replaces, and is
    invalid if it replaces none. `transforms` is QGIS's transform context, which holds the user's datum shifts.
    """

    crs: QgsCoordinateReferenceSystem
    degrees: QgsCoordinateReferenceSystem
    transforms: Any

    @classmethod
    def choose(cls, footprints: list[Footprint], values: Values) -> Frame:
        """Return the frame of the parameter CRS, or else of the first of the `footprints` that has a CRS.

        A geographic CRS is replaced by a metric one. What is assumed or doubtful goes to the log. Raise `InputError`
        for a CRS that is no map, and for coordinates that cannot be the degrees that their CRS makes them.
        """
        # A GeoPackage's placeholder for no CRS becomes an invalid one.
        footprints = [replace(footprint, crs=crs_if_defined(footprint.crs)) for footprint in footprints]
        labelled = _footprints_with_crs(footprints)
        crs = _preferred_crs(labelled, values)
        if footprints and not labelled:
            labelled = [replace(footprints[0], crs=crs)]
        for footprint in labelled:
            _refuse_false_degrees(footprint)

        # `in_plan` drops a vertical part that has another unit than the map.
        frame = cls(in_plan(crs), degrees=QgsCoordinateReferenceSystem(), transforms=values.context.transformContext())
        if crs.isGeographic() and labelled:
            leading = labelled[0]
            stride = 1 + len(leading.points) // _MOST_POINTS
            degrees = frame.projected(leading.points[::stride], leading.crs, leading.name)
            frame = replace(frame, crs=metric_crs(degrees), degrees=crs)

        for footprint in labelled:
            if footprint.name == "INPUT" and footprint.crs.isGeographic():
                # Samples all over the globe are refused only if they alone have chosen the projection.
                chose_projection = frame.degrees.isValid() and len(footprints) == 1
                judge_width(footprint.points, footprint.name, values.feedback, refuse=chose_projection)
        frame._report_assumptions(footprints, values.feedback)
        return frame

    def _report_assumptions(self, footprints: list[Footprint], feedback: Feedback) -> None:
        """Note the projection and each CRS that is assumed, and warn if the samples do not seem to be in theirs."""
        if self.degrees.isValid():
            text = tr("Longitude and latitude are projected to {crs}. Cell sizes and ranges are in metres.")
            feedback.note(text.format(crs=crs_title(self.crs)))
        for footprint in footprints:
            assumed_crs = self._assumed_crs(footprint.points, footprint.crs)
            if assumed_crs.isValid() and not footprint.crs.isValid() and footprint.name != "EXTENT":
                text = tr("{name} has no CRS, and is taken to be in {crs}.")
                feedback.note(text.format(name=footprint.name, crs=crs_title(assumed_crs)))
            if footprint.name != "INPUT":
                continue
            if fits_only_swapped(footprint.points, assumed_crs, self.transforms):
                text = tr(
                    "INPUT lies outside the area of {crs}, but inside it with x and y swapped, so the map may be "
                    "mirrored and misplaced. If its X is the northing, give the easting as X_FIELD and the northing "
                    "as Y_FIELD."
                )
                feedback.warn(text.format(crs=crs_title(assumed_crs)))
            if not assumed_crs.isGeographic() and _looks_like_degrees(footprint):
                text = tr(
                    "The coordinates of INPUT look like degrees, but its CRS is not geographic. If they are degrees, "
                    "all distances and areas are wrong: assign the layer EPSG:4326."
                )
                feedback.warn(text)

    def _assumed_crs(self, points: np.ndarray, layer_crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
        """Return the CRS in which a layer's `points` are taken to be, which is `layer_crs` if that is defined.

        Otherwise it is the run's; or the geographic one that the run's replaces, if the points could be degrees too.
        """
        if crs_if_defined(layer_crs).isValid():
            return layer_crs
        if self.degrees.isValid() and mostly_degrees(points):
            return self.degrees
        return self.crs

    def projected(
        self, points: np.ndarray, crs: QgsCoordinateReferenceSystem, name: str, feedback: Feedback | None = None
    ) -> np.ndarray:
        """Return the `points` `(n, 2 or 3)` of the parameter `name`, moved from their `crs` into the run's.

        If they need not move, the result is the very same array. A point that cannot be projected raises `InputError`.
        But with `feedback`, such points become NaN and are warned of, as long as they are fewer than half.
        """
        return project(points, self._assumed_crs(points, crs), self.crs, self.transforms, name, feedback)

    def moves(self, footprint: Footprint) -> bool:
        """Return whether a footprint's points have other coordinates in the run's CRS than in their own."""
        source = self._assumed_crs(footprint.points, footprint.crs)
        return bool(source.isValid() and self.crs.isValid() and source != self.crs)


def _footprints_with_crs(footprints: list[Footprint]) -> list[Footprint]:
    """Return those of the `footprints` that state a CRS.

    An EXTENT in degrees does not count beside layers that all have none, since that is only the project's default.
    """
    labelled = [footprint for footprint in footprints if footprint.crs.isValid()]
    is_extent_alone = [footprint.name for footprint in labelled] == ["EXTENT"]
    if len(footprints) > 1 and is_extent_alone and labelled[0].crs.isGeographic():
        return []
    return labelled


def _preferred_crs(labelled: list[Footprint], values: Values) -> QgsCoordinateReferenceSystem:
    """Return the parameter CRS, or else that of the first `labelled` footprint. It may be geographic, or invalid."""
    crs = values.stated_crs()
    if values.given("CRS"):
        if not crs.isValid():
            raise InputError(tr("CRS is not known to QGIS. Give a code such as EPSG:28992."))
    elif labelled:
        crs = labelled[0].crs
    if "+proj=geocent" in crs.toProj():
        text = tr("{crs} is geocentric, not a map projection. Set CRS to a projected one.")
        raise InputError(text.format(crs=crs_title(crs)))
    return crs


def _refuse_false_degrees(footprint: Footprint) -> None:
    """Raise `InputError` if a footprint's CRS is geographic, but its points cannot be longitudes and latitudes."""
    if footprint.crs.isGeographic() and not could_be_degrees(footprint.points):
        refuse_swapped(footprint.points, footprint.name)  # it raises a more telling error if x and y are swapped
        text = tr("{name} is taken to be in {crs}, but its coordinates are not degrees. Give it its true CRS.")
        raise InputError(text.format(name=footprint.name, crs=crs_title(footprint.crs)))


def _looks_like_degrees(footprint: Footprint) -> bool:
    """Return whether three or more points lie close together, in the range of longitudes and latitudes.

    A local grid has small numbers too, but no CRS. So points without a CRS must also have many decimals.
    """
    points = footprint.points
    could_be_local = not footprint.crs.isValid() and np.all(points == np.round(points, _LOCAL_DECIMALS))
    if could_be_local or len(points) <= 2:
        return False
    span = np.ptp(points, axis=0).max()
    return bool(span < _WIDEST_IN_DEGREES and could_be_degrees(points))
