"""The third coordinate of a run: each layer's heights or depths, the ground, and the grid's levels.

Depths are turned into z = -depth here, once. That is a shear, so it keeps volumes, and the core works on as it does
with heights.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ....core.base.errors import InputError
from ....core.base.language import tr
from ....core.data.grid import Grid
from ....core.data.tables.names import matches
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
from ..projection import wkt
from ..values import Values
from .units import chosen_metres, height_factor, map_metres, states_height_unit

_PARAMETERS = ("Z_FIELD", "DEPTH_FIELD", "DEPTH_TO_FIELD")
_INTERVAL = {"DEPTH_FIELD": "depth_from", "DEPTH_TO_FIELD": "depth_to"}
# The columns by which the outputs of `samples` and of `drillholes` are known.
_OF_SAMPLES = ("location", "depth_from", "depth_to", "ground")
_OF_DRILLHOLES = ("hole", "from", "to", "length")
_ON_THE_GROUND = 0.5  # map units; a judgement of how far an elevation model may lie below a point on the surface
_NEAR_THE_GROUND = 0.1  # of the sampled range of heights; a judgement of when holes were drilled from the surface


def stated_fields(values: Values) -> dict[str, str]:
    """Return the fields that Z_FIELD, DEPTH_FIELD and DEPTH_TO_FIELD name, by parameter."""
    stated = {parameter: name for parameter in _PARAMETERS if (name := values.text(parameter))}
    require_one_axis(*map(stated.get, _PARAMETERS))
    return stated


def _has(names: Sequence[str], wanted: Sequence[str]) -> bool:
    return all(len(matches(names, name)) == 1 for name in wanted)


def usual_fields(names: Sequence[str]) -> list[tuple[str, str]]:
    """Return those of a layer's fields that tell of heights or depths without being named, each with a parameter."""
    usual = list(_INTERVAL.items()) if _has(names, list(_INTERVAL.values())) else []
    if _has(names, _OF_SAMPLES):
        usual.append(("GROUND", "ground"))
    if _has(names, _OF_DRILLHOLES):
        usual += [("Z_FIELD", name) for name in ("length", "z") if _has(names, [name])]
    return usual


def warn_of_several_depths(layer: LayerPoints, used: np.ndarray, values: Values) -> None:
    """For a run in 2D. The rows that are `used` have a value."""
    columns = layer.points.columns
    if _has(layer.names, _OF_DRILLHOLES):
        several = used.sum() > 1
    elif _has(layer.names, _OF_SAMPLES):
        ends = np.column_stack([columns[name].coded().codes for name in _INTERVAL.values()])
        several = len(np.unique(ends[used], axis=0)) > 1
    else:
        return
    if several:
        text = tr(
            "The samples are of several depths, but the run is in 2D, so it mixes them all. Give {switch} to work in "
            "3D, or filter the layer to one depth."
        )
        values.feedback.warn(
            text.format(switch="Z_STEP" if values.algorithm.parameterDefinition("Z_STEP") else "USE_Z")
        )


class VerticalAxis:
    """The samples in `main` decide whether the run is `in_depths`, and every other layer follows them."""

    def __init__(self, values: Values, frame: Frame, main: LayerPoints | None) -> None:
        self._values, self._frame, self._main = values, frame, main
        self._feedback, self._stated = values.feedback, stated_fields(values)
        self._samples = self._read(main, "INPUT") if main else None
        self.in_depths = bool(self._samples and self._samples.in_depths)
        if main is None:
            self._feedback.expect(self._stated)

    def _read(self, layer: LayerPoints, name: str) -> Vertical:
        """Return a layer's heights or depths, in its own unit."""
        fields, columns, rules = self._fields_of(layer, name), layer.points.columns, read_rules(self._values)
        if "DEPTH_FIELD" in fields:
            top, bottom = columns[fields["DEPTH_FIELD"]], columns.get(fields.get("DEPTH_TO_FIELD", ""))
            vertical = read_intervals(top, bottom, rules, self._feedback)
            if _has(layer.names, _OF_SAMPLES) and matches(_OF_SAMPLES, top.name):
                vertical = replace(vertical, metres=vertical.metres or 1.0)
        elif "Z_FIELD" in fields:
            vertical = read_heights(columns[fields["Z_FIELD"]], layer.points.coordinates[:, :2], rules, self._feedback)
        else:
            vertical = Vertical.of_heights(layer.points.coordinates[:, 2])
        if np.isnan(vertical.z).all():
            text = tr("The points of {name} have no heights or depths. Give Z_FIELD or DEPTH_FIELD, or work in 2D.")
            raise InputError(text.format(name=name))
        if _has(layer.names, _OF_DRILLHOLES) and not vertical.in_depths:
            vertical = replace(vertical, lengths=read_lengths(columns["length"], rules, self._feedback.muted())[0])
        return vertical

    def _fields_of(self, layer: LayerPoints, name: str) -> dict[str, str]:
        """Return the fields that hold a layer's third coordinate, by parameter; none for the Z of its geometries."""
        columns, has_z = layer.points.columns, np.isfinite(layer.points.coordinates[:, 2]).any()
        fields = {parameter: field for parameter, field in self._stated.items() if field in columns}
        is_prepared, is_drilled = _has(layer.names, _OF_SAMPLES), _has(layer.names, _OF_DRILLHOLES)
        if is_drilled and has_z and matches(_OF_DRILLHOLES, fields.get("DEPTH_FIELD", "")):
            text = tr(
                "'{field}' is measured along the hole, and is a depth only where that is vertical. Leave DEPTH_FIELD "
                "and DEPTH_TO_FIELD out to use the true heights."
            )
            self._feedback.warn(text.format(field=fields["DEPTH_FIELD"]))
        only_top = is_prepared and fields == {"DEPTH_FIELD": "depth_from"}
        if fields.keys() - {"DEPTH_TO_FIELD"} and not only_top:
            return fields
        if all(field in columns for field in _INTERVAL.values()) and (is_prepared or not has_z):
            text = tr("The depths of {name} are taken from 'depth_from' and 'depth_to'.")
            self._feedback.note(text.format(name=name))
            return _INTERVAL
        if name != "INPUT" and self.in_depths and "depth" in columns:
            self._feedback.note(tr("The depths of {name} are taken from 'depth'.").format(name=name))
            return {"DEPTH_FIELD": "depth"}
        if is_drilled and not has_z and "z" in columns:
            self._feedback.note(tr("The heights of {name} are taken from 'z'.").format(name=name))
            return {"Z_FIELD": "z"}
        if has_z:
            self._feedback.note(tr("The heights of {name} are the Z of its points.").format(name=name))
        return {}

    @property
    def other_fields(self) -> list[tuple[str, str]]:
        """The fields to read from any other layer that has them."""
        return [*self._stated.items(), *[("DEPTH_FIELD", "depth")] * self.in_depths]

    @cached_property
    def _factor(self) -> float:
        """What turns the samples' heights or depths, and the levels, into the unit of the map."""
        if self._main is None or self._samples is None:
            return height_factor(self._values, "INPUT", self._frame.crs, self._frame.crs, None, "")
        return self._own_factor(self._main, "INPUT", self._samples)

    def _own_factor(self, layer: LayerPoints, name: str, vertical: Vertical) -> float:
        return height_factor(self._values, name, layer.crs, self._frame.crs, vertical.metres, _plan_unit(layer))

    def of_samples(self, used: np.ndarray) -> np.ndarray:
        """Return the z of each row of INPUT. Those that are `used` have a value and a place."""
        if self._samples is None:
            raise TypeError("a run without INPUT has no heights of samples")
        stated = replace(self._samples, metres=chosen_metres(self._values) or self._samples.metres)
        check_samples(stated, used, self._feedback)
        if self.in_depths:
            self._feedback.note(tr("The run is in depths below the ground. An interval stands at its middle."))
        return self._samples.z * self._factor

    def of_layer(self, layer: LayerPoints, name: str, plan: np.ndarray) -> np.ndarray:
        """Return the z of the points of another layer, which lie at `plan` in the run's CRS."""
        vertical = self._read(layer, name)
        if vertical.metres or states_height_unit(self._values, name, layer.crs):
            factor = self._own_factor(layer, name, vertical)
        elif vertical.in_depths != self.in_depths:
            factor = self._own_factor(layer, name, vertical) if vertical.in_depths else self._ground_factor
        elif (factor := self._factor) != 1:
            self._feedback.note(tr("The heights of {name} are taken to have the samples' unit.").format(name=name))
        if vertical.in_depths == self.in_depths:
            return vertical.z * factor
        ground = self._ground_at(plan)
        if ground is None:
            text = tr(
                "One of INPUT and {name} has depths and the other heights. Give GROUND, which turns one into the "
                "other, or give both layers the same fields."
            )
            raise InputError(text.format(name=name))
        self._feedback.note(tr("The points of {name} are placed by the height of the ground.").format(name=name))
        if lost := np.count_nonzero(np.isnan(ground) & np.isfinite(plan).all(axis=1)):
            text = tr("GROUND has no value at {count} points of {name}, which are left out.")
            self._feedback.warn(text.format(count=lost, name=name))
        return vertical.z * factor + (ground if vertical.in_depths else -ground)

    def without_air(self, points: np.ndarray, name: str) -> np.ndarray:
        """Return the `points` `(n, 3)` of a layer, with no z for those above the ground."""
        ground = np.zeros(len(points)) if self.in_depths else self._ground_at(points[:, :2])
        if ground is None or not np.any(in_air := points[:, 2] > ground + _ON_THE_GROUND):
            return points
        text = tr("{count} points of {name} lie above the ground, and get no values. Check their heights, and GROUND.")
        self._feedback.warn(text.format(count=in_air.sum(), name=name))
        return np.column_stack([points[:, :2], np.where(in_air, np.nan, points[:, 2])])

    def true_places(self, points: np.ndarray) -> np.ndarray:
        """Return the run's `points` `(n, 3)` for an output: with depths, at their heights if the ground is known."""
        if not self.in_depths:
            return points
        ground = self._ground_at(points[:, :2])
        if ground is None or np.isnan(ground[np.isfinite(points).all(axis=1)]).any():
            self._feedback.note(tr("The ground is not known at every point, so the output's Z is minus the depth."))
            return points
        return np.column_stack([points[:, :2], points[:, 2] + ground])

    @cached_property
    def _ground_factor(self) -> float:
        """What turns GROUND into the unit of the map. It shares the unit of heights, but not that of depths."""
        chosen = chosen_metres(self._values)
        factor = self._factor if chosen or not self.in_depths else 1.0
        if self._factor != 1:
            text = tr("The heights of the ground are multiplied by {factor:.6g}, into the unit of the map.")
            self._feedback.note(text.format(factor=factor))
        return factor

    def _ground_at(self, plan: np.ndarray) -> np.ndarray | None:
        """Return the height of the ground at places `(n, 2)`; `None` if nothing tells it."""
        if raster := self._values.raster("GROUND"):
            return values_at(raster, plan, wkt(self._frame.crs), "GROUND") * self._ground_factor
        if self._surveyed_ground is None:
            return None
        heights, placed = np.full(len(plan), np.nan), np.isfinite(plan).all(axis=1)
        heights[placed] = interpolate_ground(self._surveyed_ground[:, :2], self._surveyed_ground[:, 2], plan[placed])
        return heights

    @cached_property
    def _surveyed_ground(self) -> np.ndarray | None:
        """The points `(n, 3)` of the ground that a layer from `samples` states, if the run is in its depths."""
        if self._main is None or not self.in_depths or not _has(self._main.names, _OF_SAMPLES):
            return None
        points, muted = self._main.points, self._feedback.muted()
        heights, metres = read_lengths(points.columns["ground"], read_rules(self._values), muted)
        plan = self._frame.projected(points.coordinates, self._main.crs, "INPUT", muted)[:, :2]
        factor = (metres or 1.0) / (map_metres(self._frame.crs, _plan_unit(self._main)) or 1.0)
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
        """Return the grid `plan` with the ground, if anything tells it."""
        if raster := self._values.raster("GROUND"):
            return read_ground(raster, plan, factor=self._ground_factor, feedback=self._feedback)
        if self._surveyed_ground is None:
            return plan
        heights = interpolate_ground(self._surveyed_ground[:, :2], self._surveyed_ground[:, 2], plan.coordinates())
        return replace(plan, ground=heights.reshape(plan.shape))

    def with_levels(self, plan: Grid, rows: np.ndarray | None, points: np.ndarray | None) -> Grid:
        """Return the grid `plan` in 3D. By default it covers the `points` `(n, 3)`, which are these `rows` of INPUT."""
        stated = map(self._values.number, ("Z_MIN", "Z_MAX", "Z_STEP"))
        low, high, step = (None if length is None else length * self._factor for length in stated)
        if self._samples is not None and self.in_depths:
            bottoms = (self._samples.lengths / 2 - self._samples.z)[rows] * self._factor
            if (low is not None and low < 0) or (high is not None and high <= 0):
                text = tr("With depths, Z_MIN and Z_MAX count down from the ground. Give depths such as 0 and 2.")
                raise InputError(text)
            deepest = float(np.nanmax(bottoms, initial=0))
            grid = plan.with_depths(low or 0.0, deepest if high is None else high, step or 0.0)
            text = tr("The {count} levels run from a depth of {least:g} to {greatest:g}, in the unit of the map.")
            greatest = grid.levels * (step or 0.0) - grid.top
            self._feedback.note(text.format(count=grid.levels, least=0.0 - grid.top, greatest=greatest))
            return grid
        if points is not None:
            low = points[:, 2].min() if low is None else low
            high = self._default_top(plan, points, step or 0.0) if high is None else high
        if low is None or high is None:
            raise InputError(tr("A 3D grid without samples needs Z_MIN and Z_MAX. Give both."))
        return plan.with_levels(low, high, step or 0.0)

    def _default_top(self, plan: Grid, points: np.ndarray, step: float) -> float:
        """Return the highest ground, if the samples come near the surface, and otherwise the highest sample."""
        near = step + _NEAR_THE_GROUND * np.ptp(points[:, 2])
        if plan.ground is None or not np.any(plan.ground_at(points) - points[:, 2] <= near):
            return float(points[:, 2].max())
        top = float(np.nanmax(plan.ground[plan.plan_mask]))
        if top <= points[:, 2].min():  # the run then explains that the ground lies below the samples
            return float(points[:, 2].max())
        self._feedback.note(tr("The levels begin at the highest ground, {top:g}. Z_MAX changes this.").format(top=top))
        return top


def _plan_unit(layer: LayerPoints) -> str:
    """Return the unit that a table's header gives its coordinates."""
    return layer.points.places.unit if layer.points.places else ""
