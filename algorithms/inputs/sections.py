"""Reading the line of a section, and the samples to draw beside it, into the frame of a 3D raster."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsWkbTypes

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.samples import Samples
from ...core.data.vertical.columns import read_intervals, read_lengths
from ...core.raster.stack import Stack
from .layers import features
from .points import LayerPoints, read_points, read_rules
from .projection import defined, project
from .values import Values
from .vertical.units import height_factor

_USUAL = {  # the columns that count for a parameter that is left out, by preference
    "Z_FIELD": ("z",),
    "DEPTH_FIELD": ("depth_from", "depth"),
    "DEPTH_TO_FIELD": ("depth_to",),
    "GROUND": ("ground",),
    "HOLE_FIELD": ("hole", "location"),
}
_IN_METRES = ("depth_from", "depth_to", "ground")  # as Prepare samples writes them


def read_line(values: Values, crs: QgsCoordinateReferenceSystem) -> np.ndarray:
    """The vertices `(n, 2)` of LINE in `crs`. Pieces that meet end to end are one line."""
    source = values.source("LINE")
    geometries = [feature.geometry() for feature in features(source, values)] if source else []
    pieces = [
        part
        for geometry in geometries
        if geometry.type() == QgsWkbTypes.GeometryType.LineGeometry and not geometry.isEmpty()
        for part in QgsGeometry(geometry.constGet().segmentize()).asGeometryCollection()
    ]
    if source is None or not pieces:
        raise InputError(tr("LINE has no line. Give a line layer, and check its filter and selection."))
    lines = pieces if len(pieces) == 1 else QgsGeometry.collectGeometry(pieces).mergeLines().asGeometryCollection()
    if len(lines) != 1:
        text = tr("LINE has {count} separate lines, and a section follows one. Select it, and use the selection only.")
        raise InputError(text.format(count=len(lines)))
    vertices = np.array([(point.x(), point.y()) for point in lines[0].vertices()])
    return project(vertices, defined(source.sourceCrs()), crs, values.context.transformContext(), "LINE")


@dataclass(frozen=True, eq=False)
class _Layer:
    """The points of SAMPLES, and for each parameter the names of the columns that could stand for it."""

    values: Values
    read: LayerPoints
    candidates: dict[str, list[str]]
    crs: QgsCoordinateReferenceSystem

    def name(self, parameter: str) -> str | None:
        return next((name for name in self.candidates[parameter] if name in self.read.points.columns), None)

    def lengths(self, parameter: str) -> np.ndarray:
        """In the raster's unit, or all NaN without such a column. For heights, the Z of the points comes first."""
        points, name = self.read.points, self.name(parameter)
        has_z = np.isfinite(points.coordinates[:, 2]).any()
        if parameter == "Z_FIELD" and has_z and name in (None, *_USUAL[parameter]) and not self.values.given(parameter):
            numbers, metres = points.coordinates[:, 2], None
        elif name:
            numbers, metres = read_lengths(points.columns[name], read_rules(self.values), self.values.feedback)
        else:
            return np.full(len(points.coordinates), np.nan)
        return numbers * self._factor(name, metres)

    def depths(self) -> np.ndarray:
        """Those of the samples' middles in the raster's unit, read as a run reads them."""
        columns, top, bottom = self.read.points.columns, self.name("DEPTH_FIELD"), self.name("DEPTH_TO_FIELD")
        rules = read_rules(self.values)
        intervals = read_intervals(columns[top or ""], columns.get(bottom or ""), rules, self.values.feedback)
        return -intervals.z * self._factor(top, intervals.metres)

    def _factor(self, name: str | None, metres: float | None) -> float:
        """What turns the column `name`, whose unit may be stated in `metres`, into the raster's unit."""
        places, metres = self.read.points.places, metres or (1.0 if name in _IN_METRES else None)
        return height_factor(self.values, "SAMPLES", self.read.crs, self.crs, metres, places.unit if places else "")


def read_holes(values: Values, raster: Stack, crs: QgsCoordinateReferenceSystem) -> tuple[Samples, list | None]:
    """SAMPLES with the raster's own third coordinate, and the name of each one's hole.

    A column that is not named is the one that the raster's run used, or else the one with a usual name.
    """
    recorded = {**_run_parameters(raster), "FIELD": raster.tags.get("FIELD")}
    if not values.given("Z_UNIT") and "Z_UNIT" in recorded:
        values.parameters["Z_UNIT"] = recorded["Z_UNIT"]
    named, guessed, candidates = list[tuple[str, str]](), list[tuple[str, str]](), {}
    for parameter, usual in {"FIELD": (), **_USUAL}.items():
        given = values.text(parameter)
        used = [str(recorded[parameter])] if recorded.get(parameter) and parameter != "GROUND" else []
        candidates[parameter] = [given] if given else [*used, *usual]
        (named if given else guessed).extend((parameter, name) for name in dict.fromkeys(candidates[parameter]))
    layer = _Layer(values, read_points(values, "SAMPLES", named, guessed), candidates, crs)
    points, feedback = layer.read.points, values.feedback
    plan = project(points.coordinates, layer.read.crs, crs, values.context.transformContext(), "SAMPLES", feedback)
    coordinates = np.column_stack([plan[:, :2], _third_coordinate(layer, raster, plan)])
    holes = layer.name("HOLE_FIELD")
    names = list(points.columns[holes].cells) if holes else None
    field = layer.name("FIELD")
    if field is None:
        feedback.note(tr("The samples are drawn without their values. To colour them, give FIELD."))
        return Samples(coordinates, np.full(len(coordinates), np.nan)), names
    feedback.note(tr("The samples are coloured by '{name}', on the scale of the section.").format(name=field))
    if raster.legend:
        return points.classes(coordinates, field, None, read_rules(values), feedback), names
    return points.samples(coordinates, field, {}, replace(read_rules(values), below_limit="interval"), feedback), names


def _run_parameters(raster: Stack) -> dict[str, object]:
    try:
        return dict(json.loads(raster.tags.get("PARAMETERS", "{}")))
    except (TypeError, ValueError):
        return {}


def _third_coordinate(layer: _Layer, raster: Stack, plan: np.ndarray) -> np.ndarray:
    """Heights, or for a raster in depths minus the depths. The ground turns one into the other."""
    grid, values = raster.grid, layer.values
    if values.given("Z_FIELD") and values.given("DEPTH_FIELD"):
        raise InputError(tr("Z_FIELD and DEPTH_FIELD both place the samples. Give one of them."))
    heights = layer.lengths("Z_FIELD")
    uses_depths = not values.given("Z_FIELD") and layer.name("DEPTH_FIELD") is not None
    uses_depths &= grid.in_depths or values.given("DEPTH_FIELD") or bool(np.isnan(heights).all())
    ground = layer.lengths("GROUND")
    ground = np.where(np.isnan(ground), grid.ground_at(plan), ground)
    if uses_depths:
        depths = layer.depths()
        third = -depths if grid.in_depths else ground - depths
    else:
        third = heights - ground if grid.in_depths else heights
    if np.isnan(third).all() and grid.in_depths:
        raise InputError(tr("INPUT is in depths, and those of SAMPLES are unknown. Give DEPTH_FIELD."))
    if np.isnan(third).all():
        raise InputError(tr("INPUT is in heights, and those of SAMPLES are unknown. Give Z_FIELD."))
    return third
