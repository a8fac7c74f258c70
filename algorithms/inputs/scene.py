"""The samples and the grid, read from their layers into one CRS."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.grid import Grid, round_number
from ...core.data.polygons import paint
from ...core.data.samples import MOST_RELATIVE_ERROR, Samples
from ...core.data.suitability.strays import strays, warn_of_strays
from ...core.data.tables.classes import holds_names
from ...core.data.tables.columns import require_same_unit
from ...core.data.tables.places import HEIGHT
from ...core.data.tables.points import Fields
from ...core.raster.levels.masks import read_template
from ...core.raster.reading import grid_of, read_layout, warn_of_pixels
from ...core.run.resources import require_grid_fits
from .frame import Footprint, Frame
from .layers import Shapes, read_shapes
from .points import LayerPoints, read_points, read_rules
from .projection import outline, wkt
from .values import Values
from .vertical.axis import VerticalAxis, stated_fields, usual_fields, warn_of_several_depths

_OTHER_FIELDS = ("WEIGHT_FIELD", "ERROR_FIELD", "DOMAIN_SAMPLE_FIELD", "QUALIFIER_FIELD")
_TEST_FIELDS = ("ERROR_FIELD", "QUALIFIER_FIELD")  # those that test samples may have under other names
_RULES = ("DETECTION_LIMIT", "NEGATIVE_LIMITS")


class Scene:
    """Reads INPUT, TEMPLATE, MASK and EXTENT. FIELD holds `classes` or amounts; with `None`, names tell classes."""

    def __init__(self, values: Values, classes: bool | None = False) -> None:
        self.values, self._feedback = values, values.feedback
        self._field = HEIGHT if values.flag("Z_AS_VALUE") else values.text("FIELD")
        if values.given("INPUT") != bool(self._field):
            text = tr(
                "INPUT and FIELD go together. Give both; or for the Z of the points, Z_AS_VALUE in place of FIELD."
            )
            raise InputError(text)
        without_grid = values.algorithm.parameterDefinition("USE_Z") is not None
        names_a_field = any(map(values.given, ("Z_FIELD", "DEPTH_FIELD", "DEPTH_TO_FIELD")))
        self.dimensions = 2 + (values.given("Z_STEP") | values.flag("USE_Z") | (without_grid and names_a_field))
        fields = [("FIELD", self._field or ""), *self._fields(_OTHER_FIELDS)]
        fields += stated_fields(values).items() if self.dimensions == 3 else []
        self._points = read_points(values, "INPUT", fields, usual=usual_fields) if values.given("INPUT") else None
        column = self._points.points.columns[self._field or ""] if self._points else None
        self.classes = bool(column and holds_names(column)) if classes is None else classes
        if column and classes is False and holds_names(column):
            text = tr("'{name}' holds names, not numbers. To simulate such classes, use the algorithm categories.")
            raise InputError(text.format(name=self._field))
        self._mask = read_shapes(values, "MASK")
        self._footprints = {found.name: found for found in self._read_footprints()}
        self.frame = Frame.choose(list(self._footprints.values()), values)
        values.unlabelled_crs = wkt(self.frame.degrees)

    def _fields(self, parameters: Sequence[str]) -> list[tuple[str, str]]:
        """Those of `parameters` that are given, with the fields that they name."""
        return [(parameter, name) for parameter in parameters if (name := self.values.text(parameter))]

    @cached_property
    def _template(self) -> Grid | None:
        path = self.values.raster("TEMPLATE")
        return None if path is None else grid_of(read_layout(path, "TEMPLATE"))

    def _read_footprints(self) -> list[Footprint]:
        """Everything that has a place, in the order in which they set the grid's."""
        values, found = self.values, []
        if self._template:
            found.append(Footprint("TEMPLATE", outline(self._template.extent), values.raster_layer("TEMPLATE").crs()))
        if self._points:
            found.append(Footprint("INPUT", self._site(self._points), self._points.crs))
        if self._mask:
            found.append(Footprint("MASK", self._mask.vertices, self._mask.crs))
        if values.given("EXTENT") and not self._template:
            box = values.read("Extent", "EXTENT")
            found.append(
                Footprint(
                    "EXTENT",
                    outline((box.xMinimum(), box.xMaximum(), box.yMinimum(), box.yMaximum())),
                    values.read("ExtentCrs", "EXTENT"),
                )
            )
        return found

    @cached_property
    def _unprojected(self) -> Samples | None:
        """The samples of FIELD, in plan and in their layer's CRS."""
        return self._samples(self._points, "INPUT", self._field or "") if self._points else None

    @cached_property
    def _strays(self) -> np.ndarray:
        """Which rows of INPUT have a value and lie far from the others, in their layer's CRS."""
        samples = self._unprojected
        if samples is None or self._points is None:
            return np.zeros(0, dtype=bool)
        plan = np.where(np.isfinite(samples.values)[:, None], samples.coordinates, np.nan)
        crs = self._points.crs
        if not crs.isValid() and self.values.given("CRS"):
            crs = self.values.read("Crs", "CRS")
        return strays(plan, in_degrees=crs.isGeographic())

    def _site(self, layer: LayerPoints) -> np.ndarray:
        """The places `(n, 2)` that may choose the CRS: those of the samples that have a value and are no strays."""
        plan = layer.points.coordinates[:, :2]
        located = np.isfinite(plan).all(axis=1)
        if not located.any() or self._unprojected is None:
            raise InputError(tr("No feature of INPUT has a location. Check its geometries, or its coordinates."))
        used = located & np.isfinite(self._unprojected.values) & ~self._strays
        return plan[used if used.any() else located]

    def _less_strays(self, layer: LayerPoints, samples: Samples) -> LayerPoints:
        """Take their places from the strays that the grid will not cover, if the layer is to be projected.

        Afterwards a lost minus sign could not be told, and a warning could not quote the layer's own coordinates.
        """
        if not self._strays.any() or not self.frame.moves(self._footprints["INPUT"]):
            return layer
        dropped = self._strays.copy()
        if cover := self._cover:
            outline_of_grid = self.frame.projected(cover.points, cover.crs, cover.name)
            plan = self.frame.projected(samples.coordinates, layer.crs, "INPUT", self._feedback.muted())
            dropped &= ~np.all((plan >= outline_of_grid.min(axis=0)) & (plan <= outline_of_grid.max(axis=0)), axis=1)
        warn_of_strays(samples, dropped, self._feedback)
        coordinates = layer.points.coordinates.copy()
        coordinates[dropped, :2] = np.nan
        return replace(layer, points=replace(layer.points, coordinates=coordinates))

    @property
    def _cover(self) -> Footprint | None:
        """What the grid is to cover, unless that is the samples."""
        names = (name for name in ("TEMPLATE", "EXTENT", "MASK") if name in self._footprints)
        return next((self._footprints[name] for name in names), None)

    def projected(self, shapes: Shapes, name: str) -> list[list[list[np.ndarray]]]:
        """Each feature's polygons in the run's CRS. `name` is their parameter."""
        features = []
        for polygons in shapes.features:
            self._feedback.check()
            features.append([[self.frame.projected(ring, shapes.crs, name) for ring in rings] for rings in polygons])
        return features

    @cached_property
    def _axis(self) -> VerticalAxis:
        """Only for a run in 3D."""
        return VerticalAxis(self.values, self.frame, self._points)

    def _plan_of(self, found: LayerPoints, layer: str) -> np.ndarray:
        return self.frame.projected(found.points.coordinates, found.crs, layer, self._feedback)[:, :2]

    def _read_other(self, layer: str, fields: Fields, if_present: Fields = ()) -> LayerPoints:
        """Read a layer other than INPUT, in 3D with any fields that hold its heights or depths."""
        if self.dimensions == 2:
            return read_points(self.values, layer, fields, if_present)
        return read_points(self.values, layer, fields, [*if_present, *self._axis.other_fields], usual_fields)

    def _coordinates(self, found: LayerPoints, layer: str) -> np.ndarray:
        """The places of a layer other than INPUT."""
        plan = self._plan_of(found, layer)
        return plan if self.dimensions == 2 else np.column_stack([plan, self._axis.of_layer(found, layer, plan)])

    def for_output(self, points: np.ndarray) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """Where an output draws some `points` of the run; and if that is in depths, their column `depth`."""
        if self.dimensions == 2 or not self._axis.in_depths:
            return points, {}
        return self._axis.true_places(points), {"depth": 0.0 - points[:, 2]}

    def _samples(self, found: LayerPoints, layer: str, name: str, renamed: Mapping[str, str] | None = None) -> Samples:
        """With the weights, errors, flags and rock types that `found` holds, some under `renamed` fields.

        They lie in plan, and in their layer's CRS.
        """
        plan = found.points.coordinates[:, :2]
        others, rules = {**dict(self._fields(_OTHER_FIELDS)), **(renamed or {})}, read_rules(self.values)
        if self.classes:
            self._feedback.expect(
                name
                for name in (*_RULES, *_OTHER_FIELDS[1:], "RELATIVE_ERROR")
                if layer == "INPUT" and self.values.changed(name)
            )
            return found.points.classes(plan, name, others.get("WEIGHT_FIELD"), rules, self._feedback)
        self._feedback.expect(name for name in _RULES if layer == "INPUT" and self.values.changed(name))
        samples = found.points.samples(plan, name, others, rules, self._feedback)
        return replace(samples, relative_errors=self._relative_error())

    def _relative_error(self) -> float | None:
        """RELATIVE_ERROR as a share."""
        percent = self.values.number("RELATIVE_ERROR")
        if percent is None:
            return None
        if not 0 <= percent <= 100 * MOST_RELATIVE_ERROR:
            text = tr("RELATIVE_ERROR is {value:g}. Give a percentage from 0 to {most:g}, such as 20.")
            raise InputError(text.format(value=percent, most=100 * MOST_RELATIVE_ERROR))
        if 0 < percent < 1:
            text = tr("RELATIVE_ERROR is in percent, so the error is only {value:g}%. For {meant:g}%, give {meant:g}.")
            self._feedback.warn(text.format(value=percent, meant=100 * percent))
        return percent / 100

    @cached_property
    def samples(self) -> Samples | None:
        """Those of FIELD; none if the run is unconditional."""
        samples = self._unprojected
        self.values.value_unit = "" if samples is None else samples.unit
        if samples is None or self._points is None:
            return None
        plan = self._plan_of(self._less_strays(self._points, samples), "INPUT")
        used = np.isfinite(samples.values) & np.isfinite(plan).all(axis=1)
        if self.dimensions == 2:
            warn_of_several_depths(self._points, used, self.values)
            return replace(samples, coordinates=plan)
        return replace(samples, coordinates=np.column_stack([plan, self._axis.of_samples(used)]))

    @property
    def main(self) -> Samples:
        """The samples, for the algorithms that need them."""
        if self.samples is None:
            raise InputError(tr("{name} is missing. Give a point layer.").format(name="INPUT"))
        return self.samples

    @cached_property
    def extra(self) -> list[Samples]:
        """The samples of each of EXTRA_FIELDS, which share the main ones' weights. DETECTION_LIMIT is not theirs."""
        if self.samples is None or not (names := self.values.names("EXTRA_FIELDS")):
            return []
        points = read_points(self.values, "INPUT", [("EXTRA_FIELDS", name) for name in names]).points
        main, rules = self.samples, replace(read_rules(self.values), detection_limit=None)
        found = (points.samples(main.coordinates, name, {}, rules, self._feedback) for name in names)
        return [replace(samples, weights=main.weights) for samples in found]

    def other_samples(self, layer: str, parameter: str) -> Samples:
        """The samples of another layer, whose field is named by `parameter` or else as FIELD is.

        Their errors, flags and rock types are read as INPUT's are, from fields of the same names. TEST_ERROR_FIELD and
        TEST_QUALIFIER_FIELD name others.
        """
        name = self.values.text(parameter) or self.main.name
        stated = {} if self.classes else {kind: self.values.text(f"TEST_{kind}") for kind in _TEST_FIELDS}
        renamed = {kind: field for kind, field in stated.items() if field}
        inherited = [(kind, field) for kind, field in self._fields(_OTHER_FIELDS[1:]) if kind not in renamed]
        required = [(parameter, name), *((f"TEST_{kind}", field) for kind, field in renamed.items())]
        found = self._read_other(layer, required, inherited)
        for kind, field in inherited:
            if kind in stated and field not in found.points.columns:
                text = tr(
                    "{layer} has no field '{field}', so {kind} does not apply to its samples. If that field has "
                    "another name there, give it as {parameter}."
                )
                self._feedback.warn(text.format(layer=layer, field=field, kind=kind, parameter=f"TEST_{kind}"))
        samples = self._samples(found, layer, name, renamed)
        require_same_unit(layer, samples.unit, self.main.unit)
        return replace(samples, coordinates=self._coordinates(found, layer))

    def places(self, layer: str) -> np.ndarray:
        """The points of another layer. In 3D their heights or depths are its fields named as INPUT's, or their Z."""
        points = self._coordinates(self._read_other(layer, []), layer)
        return points if self.dimensions == 2 else self._axis.without_air(points, layer)

    @cached_property
    def grid(self) -> Grid:
        values, rows, located = self.values, None, None
        if self.samples is not None:
            coordinates = self.samples.coordinates
            usable = np.isfinite(coordinates).all(axis=1) & np.isfinite(self.samples.values)
            rows = usable & ~strays(np.where(usable[:, None], coordinates, np.nan)) if usable.any() else ~usable
            located = np.nan_to_num(coordinates[rows])
        grid = self._masked(self._plan(located))
        if values.given("Z_STEP"):
            grid = self._axis.with_levels(self._axis.with_ground(grid), rows, located)
            require_grid_fits(grid)
        elif self.dimensions == 3:
            grid = replace(grid, in_depths=self._axis.in_depths)
        template = values.raster("TEMPLATE")
        if template is None:
            return grid
        warn_of_pixels(template, "TEMPLATE", self._feedback)
        return read_template(template, grid, feedback=self._feedback)

    def _masked(self, grid: Grid) -> Grid:
        """The grid in plan, with the cells of MASK."""
        require_grid_fits(grid)
        if not self._mask:
            return grid
        mask = np.zeros((grid.rows, grid.columns), dtype=bool)
        features = self.projected(self._mask, "MASK")
        for polygons in features:
            self._feedback.check()
            paint(mask, polygons, True, grid)
        if not mask.any():
            raise _empty_mask(features, grid)
        return replace(grid, mask=mask)

    def _plan(self, located: np.ndarray | None) -> Grid:
        """The grid in plan, without its mask."""
        cover = self._cover
        if cover is None:
            if located is None:
                raise InputError(
                    tr(
                        "Without samples there is no default grid. Give INPUT and FIELD, or an EXTENT, a TEMPLATE or "
                        "a MASK."
                    )
                )
            return Grid.around(located, self.values.number("CELL_SIZE"), wkt(self.frame.crs))
        moved = self.frame.projected(cover.points, cover.crs, cover.name)
        (west, south), (east, north) = moved.min(axis=0), moved.max(axis=0)
        if self._template and moved is cover.points:
            return replace(self._template, crs=wkt(self.frame.crs))
        size = self.values.number("CELL_SIZE")
        if self._template:
            size = size or round_number(np.sqrt((east - west) * (north - south) / self._template.size))
            self._feedback.note(
                tr("TEMPLATE is in another CRS, so the grid covers it with cells of {size:g}.").format(size=size)
            )
        return Grid.from_extent((west, east, south, north), size, wkt(self.frame.crs))


def _empty_mask(features: list[list[list[np.ndarray]]], grid: Grid) -> InputError:
    west, east, south, north = grid.extent
    rings = [polygon[0] for polygons in features for polygon in polygons]
    if any(np.all(ring.min(axis=0) < (east, north)) and np.all(ring.max(axis=0) > (west, south)) for ring in rings):
        text = tr("MASK holds the centre of no cell of {size:g}. Give a smaller CELL_SIZE, or a larger MASK.")
        return InputError(text.format(size=grid.cell_size))
    return InputError(tr("No cell is left to simulate, since MASK lies outside the grid. Check EXTENT, and each CRS."))
