"""The third coordinate of a run: each layer's heights or depths, the ground, and the grid's levels.

Samples are placed by their height, as in a mine, or by their depth below the ground, as in soil. A run "in depths" has
z = -depth, so that its levels follow the ground. That is a shear, which keeps volumes, and the core works on as it does
with heights. Depths are turned into z here, once, and all lengths into the unit of the map. A layer that has heights in
a run in depths, or the reverse, is converted by the height of the ground.

The outputs of "Prepare samples" and of "Prepare drill holes" are known by their columns, so that no field need be named
for them. An argument called `name` is the id of a layer's parameter, and "in plan" means in x and y alone.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ....core.base.errors import InputError
from ....core.base.language import tr
from ....core.data.grid import Grid
from ....core.data.tables.names import matching_columns
from ....core.data.vertical.columns import (
    Vertical,
    check_samples,
    read_heights,
    read_intervals,
    read_lengths,
    require_one_axis,
)
from ....core.data.vertical.surface import interpolate_ground
from ....core.raster.levels.masks import read_ground
from ....core.raster.reading import values_at
from ..frame import Frame
from ..points import LayerPoints, read_rules
from ..projection import crs_text
from ..values import Values
from .units import chosen_metres, height_factor, map_metres, states_height_unit

VERTICAL_PARAMETERS = ("Z_FIELD", "DEPTH_FIELD", "DEPTH_TO_FIELD")
_INTERVAL_FIELDS = {"DEPTH_FIELD": "depth_from", "DEPTH_TO_FIELD": "depth_to"}
_PREPARED_COLUMNS = ("location", "depth_from", "depth_to", "ground")  # of "Prepare samples", whose lengths are metres
_DRILLHOLE_COLUMNS = ("hole", "from", "to", "length")  # of "Prepare drill holes"
_ON_THE_GROUND = 0.5  # map units; a judgement of how far an elevation model may lie below a point on the surface
_NEAR_THE_GROUND = 0.1  # of the sampled range of heights; a judgement of when holes were drilled from the surface


def stated_fields(values: Values) -> dict[str, str]:
    """Return the fields that Z_FIELD, DEPTH_FIELD and DEPTH_TO_FIELD name, by parameter.

    Raise `InputError` if both heights and depths are named, or the bottoms of intervals without their tops.
    """
    fields = dict(values.named_fields(VERTICAL_PARAMETERS))
    require_one_axis(fields.get("Z_FIELD"), fields.get("DEPTH_FIELD"), fields.get("DEPTH_TO_FIELD"))
    return fields


def _has_fields(names: Sequence[str], required_names: Iterable[str]) -> bool:
    """Return whether each of the `required_names` matches exactly one of a layer's field `names`."""
    return all(len(matching_columns(names, required)) == 1 for required in required_names)


def usual_fields(names: Sequence[str]) -> list[tuple[str, str]]:
    """Return those of a layer's field `names` that tell of heights or depths although no parameter names them.

    Each comes in a pair, after the id of the parameter under which it is read.
    """
    fields: list[tuple[str, str]] = []
    if _has_fields(names, _INTERVAL_FIELDS.values()):
        fields += _INTERVAL_FIELDS.items()
    if _has_fields(names, _PREPARED_COLUMNS):
        fields.append(("GROUND", "ground"))
    if _has_fields(names, _DRILLHOLE_COLUMNS):
        fields.append(("Z_FIELD", "length"))
        if _has_fields(names, ["z"]):
            fields.append(("Z_FIELD", "z"))
    return fields


def warn_of_several_depths(layer: LayerPoints, is_used: np.ndarray, values: Values) -> None:
    """Warn that a run in 2D mixes depths, if its `layer` holds drill holes, or prepared samples of several intervals.

    `is_used` is true for each row that has a value and a place.
    """
    if _has_fields(layer.names, _DRILLHOLE_COLUMNS):
        has_several_depths = is_used.sum() > 1
    elif _has_fields(layer.names, _PREPARED_COLUMNS):
        columns = layer.points.columns
        # Equal cells have equal codes, so the depths need not be read as numbers.
        interval_codes = np.column_stack([columns[name].coded().codes for name in _INTERVAL_FIELDS.values()])
        has_several_depths = len(np.unique(interval_codes[is_used], axis=0)) > 1
    else:
        return
    if has_several_depths:
        switch = "Z_STEP" if values.algorithm.parameterDefinition("Z_STEP") else "USE_Z"
        text = tr(
            "The samples are of several depths, but the run is in 2D, so it mixes them all. Give {switch} to work in "
            "3D, or filter the layer to one depth."
        )
        values.feedback.warn(text.format(switch=switch))


class VerticalAxis:
    """The z of a run in 3D, in the unit of its CRS, the `frame`.

    `input_points` are those of INPUT, or `None` if the run has no samples. They decide whether the run is `in_depths`,
    and every other layer follows them.
    """

    def __init__(self, values: Values, frame: Frame, input_points: LayerPoints | None) -> None:
        self._values = values
        self._feedback = values.feedback
        self._frame = frame
        self._input = input_points
        self._stated_fields = stated_fields(values)
        self._input_vertical = self._read_vertical(input_points, "INPUT") if input_points else None
        self.in_depths = bool(self._input_vertical and self._input_vertical.in_depths)
        if input_points is None:
            self._feedback.expect(self._stated_fields)  # so that the run says that they had no effect

    def _read_vertical(self, layer: LayerPoints, name: str) -> Vertical:
        """Return a layer's heights or depths, in its own unit. Raise `InputError` if it has neither.

        The result's `z` points up: it is a height, or minus the depth of a sample's middle. `lengths` are those of the
        samples, and `metres` is the length of the unit of both, or `None` if the layer states none.
        """
        fields = self._vertical_fields(layer, name)
        columns = layer.points.columns
        rules = read_rules(self._values)
        if "DEPTH_FIELD" in fields:
            top = columns[fields["DEPTH_FIELD"]]
            bottom = columns.get(fields.get("DEPTH_TO_FIELD", ""))
            vertical = read_intervals(top, bottom, rules, self._feedback)
            if _has_fields(layer.names, _PREPARED_COLUMNS) and matching_columns(_PREPARED_COLUMNS, top.name):
                vertical = replace(vertical, metres=vertical.metres or 1.0)
        elif "Z_FIELD" in fields:
            vertical = read_heights(columns[fields["Z_FIELD"]], layer.points.coordinates[:, :2], rules, self._feedback)
        else:
            vertical = Vertical.of_heights(layer.points.coordinates[:, 2])

        if np.isnan(vertical.z).all():
            text = tr("The points of {name} have no heights or depths. Give Z_FIELD or DEPTH_FIELD, or work in 2D.")
            raise InputError(text.format(name=name))
        if _has_fields(layer.names, _DRILLHOLE_COLUMNS) and not vertical.in_depths:
            lengths, _ = read_lengths(columns["length"], rules, self._feedback.muted())
            vertical = replace(vertical, lengths=lengths)
        return vertical

    def _vertical_fields(self, layer: LayerPoints, name: str) -> dict[str, str]:
        """Return the fields that hold a layer's third coordinate, by parameter; none if it is the Z of its points.

        They are those that the user named, if the layer has them. Otherwise they are guessed.
        """
        fields = {parameter: field for parameter, field in self._stated_fields.items() if field in layer.points.columns}
        depth_field = fields.get("DEPTH_FIELD", "")
        if (
            _has_fields(layer.names, _DRILLHOLE_COLUMNS)
            and layer.has_z
            and matching_columns(_DRILLHOLE_COLUMNS, depth_field)
        ):
            text = tr(
                "'{field}' is measured along the hole, and is a depth only where that is vertical. Leave DEPTH_FIELD "
                "and DEPTH_TO_FIELD out to use the true heights."
            )
            self._feedback.warn(text.format(field=fields["DEPTH_FIELD"]))

        places_points = "Z_FIELD" in fields or "DEPTH_FIELD" in fields
        # Prepared samples get their whole intervals, even if the user has named only the tops.
        lacks_bottom = _has_fields(layer.names, _PREPARED_COLUMNS) and fields == {"DEPTH_FIELD": "depth_from"}
        if places_points and not lacks_bottom:
            return fields
        return self._guess_fields(layer, name)

    def _guess_fields(self, layer: LayerPoints, name: str) -> dict[str, str]:
        """Return the fields of heights or depths that a layer has under usual names, by parameter, and note the choice.

        There are none if the Z of its points is to be used, or if it has nothing to use.
        """
        columns = layer.points.columns
        has_z = layer.has_z
        has_intervals = all(field in columns for field in _INTERVAL_FIELDS.values())
        if has_intervals and (_has_fields(layer.names, _PREPARED_COLUMNS) or not has_z):
            text = tr("The depths of {name} are taken from 'depth_from' and 'depth_to'.")
            self._feedback.note(text.format(name=name))
            return _INTERVAL_FIELDS
        if name != "INPUT" and self.in_depths and "depth" in columns:
            self._feedback.note(tr("The depths of {name} are taken from 'depth'.").format(name=name))
            return {"DEPTH_FIELD": "depth"}
        if _has_fields(layer.names, _DRILLHOLE_COLUMNS) and not has_z and "z" in columns:
            self._feedback.note(tr("The heights of {name} are taken from 'z'.").format(name=name))
            return {"Z_FIELD": "z"}
        if has_z:
            self._feedback.note(tr("The heights of {name} are the Z of its points.").format(name=name))
        return {}

    @property
    def other_fields(self) -> list[tuple[str, str]]:
        """The fields that may hold the heights or depths of a layer other than INPUT, each after its parameter."""
        fields = list(self._stated_fields.items())
        if self.in_depths:
            fields.append(("DEPTH_FIELD", "depth"))
        return fields

    @cached_property
    def _input_factor(self) -> float:
        """The factor that turns the samples' heights or depths, and the levels, into the unit of the map."""
        if self._input is None or self._input_vertical is None:
            crs = self._frame.crs
            return height_factor(self._values, "INPUT", crs, crs, column_metres=None, plan_unit="")
        return self._layer_factor(self._input, "INPUT", self._input_vertical)

    def _layer_factor(self, layer: LayerPoints, name: str, vertical: Vertical) -> float:
        """Return the factor that turns a layer's heights or depths, `vertical`, into the unit of the map."""
        return height_factor(self._values, name, layer.crs, self._frame.crs, vertical.metres, layer.plan_unit)

    def z_of_samples(self, is_used: np.ndarray) -> np.ndarray:
        """Return the z of each row of INPUT, in the unit of the map.

        The rows for which `is_used` is true are checked first, as for missing heights and very unequal lengths.
        """
        vertical = self._input_vertical
        if vertical is None:
            raise TypeError("a run without INPUT has no heights of samples")
        metres = chosen_metres(self._values) or vertical.metres  # Z_UNIT comes first
        check_samples(replace(vertical, metres=metres), is_used, self._feedback)
        if self.in_depths:
            self._feedback.note(tr("The run is in depths below the ground. An interval stands at its middle."))
        return vertical.z * self._input_factor

    def z_of_layer(self, layer: LayerPoints, name: str, plan: np.ndarray) -> np.ndarray:
        """Return the z of the points of a layer other than INPUT, which lie at `plan` `(n, 2)` in the run's CRS.

        If only one of the two layers has depths, the ground converts them, by height = ground - depth. The result is
        NaN where the ground has no value, and `InputError` is raised if nothing tells the ground.
        """
        vertical = self._read_vertical(layer, name)
        z = vertical.z * self._other_layer_factor(layer, name, vertical)
        if vertical.in_depths == self.in_depths:
            return z

        ground = self._ground_at(plan)
        if ground is None:
            text = tr(
                "One of INPUT and {name} has depths and the other heights. Give GROUND, which turns one into the "
                "other, or give both layers the same fields."
            )
            raise InputError(text.format(name=name))
        self._feedback.note(tr("The points of {name} are placed by the height of the ground.").format(name=name))
        lost_count = np.count_nonzero(np.isnan(ground) & np.isfinite(plan).all(axis=1))
        if lost_count:
            text = tr(
                "GROUND has no value at {count} points of {name}, which are left out. Give a GROUND that covers them."
            )
            self._feedback.warn(text.format(count=lost_count, name=name))
        return z + ground if vertical.in_depths else z - ground

    def _other_layer_factor(self, layer: LayerPoints, name: str, vertical: Vertical) -> float:
        """Return the factor that turns the heights or depths, `vertical`, of a layer other than INPUT into map units.

        A layer that states no unit has the samples', if it is placed as they are. Heights beside samples in depths have
        the unit of the ground.
        """
        if vertical.metres or states_height_unit(self._values, name, layer.crs):
            return self._layer_factor(layer, name, vertical)
        if vertical.in_depths == self.in_depths:
            if self._input_factor != 1:
                self._feedback.note(tr("The heights of {name} are taken to have the samples' unit.").format(name=name))
            return self._input_factor
        if vertical.in_depths:
            return self._layer_factor(layer, name, vertical)
        return self._ground_factor

    def without_air(self, points: np.ndarray, name: str) -> np.ndarray:
        """Return a layer's `points` `(n, 3)` of the run with NaN for the z of those above the ground, and warn."""
        ground = np.zeros(len(points)) if self.in_depths else self._ground_at(points[:, :2])
        if ground is None:
            return points
        in_air = points[:, 2] > ground + _ON_THE_GROUND
        if not in_air.any():
            return points
        text = tr("{count} points of {name} lie above the ground, and get no values. Check their heights, and GROUND.")
        self._feedback.warn(text.format(count=in_air.sum(), name=name))
        return np.column_stack([points[:, :2], np.where(in_air, np.nan, points[:, 2])])

    def true_places(self, points: np.ndarray) -> np.ndarray:
        """Return the run's `points` `(n, 3)` at their true heights, for an output.

        Only a run in depths changes them, and only if the ground is known at every one, so that an output never mixes
        heights with depths.
        """
        if not self.in_depths:
            return points
        ground = self._ground_at(points[:, :2])
        has_place = np.isfinite(points).all(axis=1)
        if ground is None or np.isnan(ground[has_place]).any():
            self._feedback.note(tr("The ground is not known at every point, so the output's Z is minus the depth."))
            return points
        return np.column_stack([points[:, :2], points[:, 2] + ground])

    @cached_property
    def _ground_factor(self) -> float:
        """The factor that turns the raster GROUND into the unit of the map.

        The ground is in Z_UNIT, or else in the unit of the samples' heights. Depths tell nothing of it, since they may
        be in centimetres below a ground in metres. So beside depths it is by default in the map's unit.
        """
        has_unit_of_samples = chosen_metres(self._values) or not self.in_depths
        factor = self._input_factor if has_unit_of_samples else 1.0
        if self._input_factor != 1:
            text = tr("The heights of the ground are multiplied by {factor:.6g}, into the unit of the map.")
            self._feedback.note(text.format(factor=factor))
        return factor

    def _ground_at(self, plan: np.ndarray) -> np.ndarray | None:
        """Return the height of the ground at the places `plan` `(n, 2)`, with NaN where it is unknown.

        It comes from GROUND, or else is interpolated from the samples. If neither tells it, the result is `None`.
        """
        if raster := self._values.raster("GROUND"):
            return values_at(raster, plan, crs_text(self._frame.crs), "GROUND") * self._ground_factor
        surveyed = self._surveyed_ground
        if surveyed is None:
            return None
        heights = np.full(len(plan), np.nan)
        has_place = np.isfinite(plan).all(axis=1)
        heights[has_place] = interpolate_ground(surveyed[:, :2], surveyed[:, 2], plan[has_place])
        return heights

    @cached_property
    def _surveyed_ground(self) -> np.ndarray | None:
        """The points `(n, 3)` of the ground that prepared samples state in their field `ground`, in the run's CRS.

        It is `None` unless the run is in depths, and INPUT comes from "Prepare samples" and has such heights.
        """
        layer = self._input
        if layer is None or not self.in_depths or not _has_fields(layer.names, _PREPARED_COLUMNS):
            return None
        muted = self._feedback.muted()
        heights, metres = read_lengths(layer.points.columns["ground"], read_rules(self._values), muted)
        plan = self._frame.projected(layer.points.coordinates, layer.crs, "INPUT", muted)[:, :2]
        factor = (metres or 1.0) / (map_metres(self._frame.crs, layer.plan_unit) or 1.0)
        surveyed = np.column_stack([plan, heights * factor])
        surveyed = surveyed[np.isfinite(surveyed).all(axis=1)]
        if not len(surveyed):
            return None
        text = tr(
            "Without GROUND, the surface is interpolated from the samples' field 'ground'. It places sections and "
            "exports, and changes no value."
        )
        self._feedback.note(text)
        return surveyed

    def with_ground(self, plan: Grid) -> Grid:
        """Return the 2D grid `plan` with the height of the ground in each cell, if GROUND or the samples tell it."""
        if raster := self._values.raster("GROUND"):
            return read_ground(raster, plan, factor=self._ground_factor, feedback=self._feedback)
        surveyed = self._surveyed_ground
        if surveyed is None:
            return plan
        heights = interpolate_ground(surveyed[:, :2], surveyed[:, 2], plan.coordinates())
        return replace(plan, ground=heights.reshape(plan.shape))

    def with_levels(self, plan: Grid, rows: np.ndarray | None, points: np.ndarray | None) -> Grid:
        """Return the 2D grid `plan` with levels of Z_STEP from Z_MIN to Z_MAX, which by default cover the samples.

        `rows` is true for each row of INPUT that should be covered, and `points` `(n, 3)` are the places of those. Both
        are `None` in a run without samples, which raises `InputError` unless both bounds are given.
        """
        low = self._length_in_map_units("Z_MIN")
        high = self._length_in_map_units("Z_MAX")
        step = self._length_in_map_units("Z_STEP") or 0.0
        vertical = self._input_vertical
        if vertical is not None and self.in_depths:
            bottom_depths = (vertical.lengths / 2 - vertical.z)[rows] * self._input_factor
            return self._with_depths(plan, low, high, step, bottom_depths)

        if points is not None and low is None:
            low = points[:, 2].min()
        if points is not None and high is None:
            high = self._default_top(plan, points, step)
        if low is None or high is None:
            raise InputError(tr("A 3D grid without samples needs Z_MIN and Z_MAX. Give both."))
        return plan.with_levels(low, high, step)

    def _length_in_map_units(self, parameter: str) -> float | None:
        """Return a parameter that is given in the unit of the samples' heights or depths, converted; or `None`."""
        length = self._values.number(parameter)
        return None if length is None else length * self._input_factor

    def _with_depths(
        self, plan: Grid, least: float | None, greatest: float | None, step: float, bottom_depths: np.ndarray
    ) -> Grid:
        """Return the 2D grid `plan` with levels of thickness `step`, from the `least` depth to the `greatest`.

        By default they run from the surface to the deepest of the samples' `bottom_depths`. All are in map units.
        """
        if (least is not None and least < 0) or (greatest is not None and greatest <= 0):
            raise InputError(
                tr("With depths, Z_MIN and Z_MAX count down from the ground. Give depths such as 0 and 2.")
            )
        if greatest is None:
            greatest = float(np.nanmax(bottom_depths, initial=0))
        grid = plan.with_depths(least or 0.0, greatest, step)

        top_depth = 0.0 - grid.top  # a bare minus would give -0.0 at the surface
        base_depth = grid.levels * step - grid.top
        text = tr("The {count} levels run from a depth of {least:g} to {greatest:g}, in the unit of the map.")
        self._feedback.note(text.format(count=grid.levels, least=top_depth, greatest=base_depth))
        return grid

    def _default_top(self, plan: Grid, points: np.ndarray, step: float) -> float:
        """Return the height at which levels of thickness `step` begin by default, given the samples' `points` `(n, 3)`.

        It is the highest ground on the grid `plan` if any sample lies near the surface, and else the highest sample.
        """
        heights = points[:, 2]
        highest_sample = float(heights.max())
        near_depth = step + _NEAR_THE_GROUND * np.ptp(heights)
        if plan.ground is None or not np.any(plan.ground_at(points) - heights <= near_depth):
            return highest_sample
        highest_ground = float(np.nanmax(plan.ground[plan.plan_mask]))
        if highest_ground <= heights.min():  # the run then explains that the ground lies below the samples
            return highest_sample
        text = tr("The levels begin at the highest ground, {top:g}. Z_MAX changes this.")
        self._feedback.note(text.format(top=highest_ground))
        return highest_ground
