"""Reading the line of a vertical section through a 3D raster, and the samples to draw beside it.

Both must be brought into the raster's CRS, and the samples also onto its vertical axis. That axis points up: it is the
height, or for a raster "in depths", whose levels follow the ground, minus the depth. The user should not have to name
the samples' columns a second time. So a column that is not named is the one that the raster's run used, as its metadata
record, or else the one with a usual name.
"""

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
from .layers import all_features
from .points import LayerPoints, read_points, read_rules
from .projection import crs_if_defined, project
from .values import Values
from .vertical.units import height_factor

_USUAL_NAMES: dict[str, tuple[str, ...]] = {  # the columns that count for a parameter that is left out, by preference
    "FIELD": (),
    "Z_FIELD": ("z",),
    "DEPTH_FIELD": ("depth_from", "depth"),
    "DEPTH_TO_FIELD": ("depth_to",),
    "GROUND": ("ground",),
    "HOLE_FIELD": ("hole", "location"),
}
_COLUMNS_IN_METRES = ("depth_from", "depth_to", "ground")  # as "Prepare samples" writes them


def read_line(values: Values, crs: QgsCoordinateReferenceSystem) -> np.ndarray:
    """Return the vertices `(n, 2)` of LINE in `crs`.

    Pieces that meet end to end are one line. Raise `InputError` if there is no line, or more than one.
    """
    source = values.source("LINE")
    geometries = [feature.geometry() for feature in all_features(source, values)] if source else []
    lines = []
    for geometry in geometries:
        if geometry.type() == QgsWkbTypes.GeometryType.LineGeometry and not geometry.isEmpty():
            straightened = QgsGeometry(geometry.constGet().segmentize())
            lines += straightened.asGeometryCollection()
    if source is None or not lines:
        raise InputError(tr("LINE has no line. Give a line layer, and check its filter and selection."))

    if len(lines) > 1:
        lines = QgsGeometry.collectGeometry(lines).mergeLines().asGeometryCollection()
    if len(lines) != 1:
        text = tr("LINE has {count} separate lines, and a section follows one. Select it, and use the selection only.")
        raise InputError(text.format(count=len(lines)))
    vertices = np.array([(point.x(), point.y()) for point in lines[0].vertices()])
    return project(vertices, crs_if_defined(source.sourceCrs()), crs, values.context.transformContext(), "LINE")


@dataclass(frozen=True, eq=False)
class _SampleColumns:
    """The columns of SAMPLES, found by their parameters, with lengths in the unit of the raster's CRS.

    `layer` is what was read from SAMPLES. `possible_names` has, for each parameter, the names of the columns that could
    stand for it, by preference.
    """

    values: Values
    layer: LayerPoints
    possible_names: dict[str, list[str]]
    raster_crs: QgsCoordinateReferenceSystem

    def name_for(self, parameter: str) -> str | None:
        """Return the first of the parameter's possible names that the layer has, or `None`."""
        return next((name for name in self.possible_names[parameter] if name in self.layer.points.columns), None)

    def heights(self, parameter: str) -> np.ndarray:
        """Return the heights in the column for Z_FIELD or GROUND, or all NaN if there is no such column.

        For Z_FIELD, the Z of the points comes before a column that merely has the usual name.
        """
        points = self.layer.points
        name = self.name_for(parameter)
        is_unnamed = name in (None, *_USUAL_NAMES[parameter]) and not self.values.given(parameter)
        if parameter == "Z_FIELD" and self.layer.has_z and is_unnamed:
            return points.coordinates[:, 2] * self._unit_factor(name, None)
        if not name:
            return np.full(len(points.coordinates), np.nan)
        numbers, metres = read_lengths(points.columns[name], read_rules(self.values), self.values.feedback)
        return numbers * self._unit_factor(name, metres)

    def depths(self) -> np.ndarray:
        """Return the depth of each sample's middle, counted downward. There must be a column for DEPTH_FIELD."""
        columns = self.layer.points.columns
        top_name = self.name_for("DEPTH_FIELD")
        bottom_name = self.name_for("DEPTH_TO_FIELD")
        rules = read_rules(self.values)
        intervals = read_intervals(columns[top_name or ""], columns.get(bottom_name or ""), rules, self.values.feedback)
        return -intervals.z * self._unit_factor(top_name, intervals.metres)  # `z` is minus the depth

    def _unit_factor(self, name: str | None, metres: float | None) -> float:
        """Return what turns the column `name` into the raster's unit. `metres` is the length of any unit it states."""
        if not metres and name in _COLUMNS_IN_METRES:
            metres = 1.0
        return height_factor(self.values, "SAMPLES", self.layer.crs, self.raster_crs, metres, self.layer.plan_unit)


def read_holes(values: Values, raster: Stack, crs: QgsCoordinateReferenceSystem) -> tuple[Samples, list | None]:
    """Return SAMPLES in the `crs` and on the vertical axis of the `raster`, and the name of each sample's hole.

    The names are `None` if no column holds them. The samples' values are all NaN if no column holds those.
    """
    feedback = values.feedback
    columns = _read_sample_columns(values, raster, crs)
    points = columns.layer.points
    projected = project(
        points.coordinates, columns.layer.crs, crs, values.context.transformContext(), "SAMPLES", feedback
    )
    coordinates = np.column_stack([projected[:, :2], _third_coordinate(columns, raster, projected)])
    hole_field = columns.name_for("HOLE_FIELD")
    hole_names = list(points.columns[hole_field].cells) if hole_field else None

    field = columns.name_for("FIELD")
    if field is None:
        feedback.note(tr("The samples are drawn without their values. To colour them, give FIELD."))
        return Samples(coordinates, np.full(len(coordinates), np.nan)), hole_names
    feedback.note(tr("The samples are coloured by '{name}', on the scale of the section.").format(name=field))
    rules = read_rules(values)
    if raster.legend:  # the raster holds classes
        return points.classes(coordinates, field, None, rules, feedback), hole_names
    # With "interval", a non-detect stays an unknown value below its limit.
    return points.samples(coordinates, field, {}, replace(rules, below_limit="interval"), feedback), hole_names


def _read_sample_columns(values: Values, raster: Stack, crs: QgsCoordinateReferenceSystem) -> _SampleColumns:
    """Read SAMPLES with each column that a parameter names, and for the other parameters any that could stand in.

    If Z_UNIT is left out, it is set in `values` to that of the raster's run.
    """
    recorded = {**_run_parameters(raster), "FIELD": raster.tags.get("FIELD")}
    if not values.given("Z_UNIT") and "Z_UNIT" in recorded:
        values.parameters["Z_UNIT"] = recorded["Z_UNIT"]

    possible_names = {}
    stated_fields = []
    guessed_fields = []
    for parameter, usual_names in _USUAL_NAMES.items():
        if stated_name := values.text(parameter):
            possible_names[parameter] = [stated_name]
            stated_fields.append((parameter, stated_name))
            continue
        names = list(usual_names)
        if recorded.get(parameter) and parameter != "GROUND":  # the run's GROUND was a raster, and no column
            names.insert(0, str(recorded[parameter]))
        possible_names[parameter] = names
        guessed_fields += [(parameter, name) for name in dict.fromkeys(names)]
    layer = read_points(values, "SAMPLES", stated_fields, if_present=guessed_fields)
    return _SampleColumns(values, layer, possible_names, raster_crs=crs)


def _run_parameters(raster: Stack) -> dict[str, object]:
    """Return the parameters of the run that made the `raster`, by id. There are none if its metadata lack them."""
    try:
        return dict(json.loads(raster.tags.get("PARAMETERS", "{}")))
    except (TypeError, ValueError):
        return {}


def _third_coordinate(columns: _SampleColumns, raster: Stack, places: np.ndarray) -> np.ndarray:
    """Return each sample's height, or for a raster in depths minus its depth. `places` are in the raster's CRS.

    Where the samples have the one and the raster the other, the ground converts them. Its height comes from the
    samples' own column, or else from the raster. Raise `InputError` if no sample can be placed.
    """
    grid = raster.grid
    values = columns.values
    if values.given("Z_FIELD") and values.given("DEPTH_FIELD"):
        raise InputError(tr("Z_FIELD and DEPTH_FIELD both place the samples. Give one of them."))

    heights = columns.heights("Z_FIELD")
    may_use_depths = not values.given("Z_FIELD") and columns.name_for("DEPTH_FIELD") is not None
    prefers_depths = grid.in_depths or values.given("DEPTH_FIELD") or np.isnan(heights).all()
    ground = columns.heights("GROUND")
    ground = np.where(np.isnan(ground), grid.ground_at(places), ground)
    if may_use_depths and prefers_depths:
        depths = columns.depths()
        z = -depths if grid.in_depths else ground - depths
    else:
        z = heights - ground if grid.in_depths else heights

    if np.isnan(z).all():
        if grid.in_depths:
            raise InputError(tr("INPUT is in depths, and those of SAMPLES are unknown. Give DEPTH_FIELD."))
        raise InputError(tr("INPUT is in heights, and those of SAMPLES are unknown. Give Z_FIELD."))
    return z
