"""The samples and the grid of a run, read from their layers into one CRS.

These depend on each other. The samples help to choose the CRS, the grid covers the samples unless a layer says where it
lies, and a sample far from all others is left out unless the grid covers it. A `Scene` reads the layers and chooses the
CRS at once, and works out the rest when it is first asked for.

The frame is the run's CRS. A footprint is some points of a layer with their CRS, which show where it lies. A stray is a
sample far from all others, as a mistyped coordinate makes it. "In plan" means in x and y alone. An argument called
`layer` is the id of a layer's parameter, and `Fields` are pairs of a parameter's id and the name of its field.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.grid import Grid, round_number
from ...core.data.polygons import paint
from ...core.data.samples import MOST_RELATIVE_ERROR, Samples
from ...core.data.suitability.strays import find_strays, warn_of_strays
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
from .projection import crs_text, points_over_extent
from .values import Values
from .vertical.axis import VERTICAL_PARAMETERS, VerticalAxis, stated_fields, usual_fields, warn_of_several_depths

# The parameters of the fields that describe each sample beside its value. Test samples inherit all but the weights.
_INHERITED_FIELDS = ("ERROR_FIELD", "DOMAIN_SAMPLE_FIELD", "QUALIFIER_FIELD")
_COMPANION_FIELDS = ("WEIGHT_FIELD", *_INHERITED_FIELDS)
_RENAMABLE_FIELDS = ("ERROR_FIELD", "QUALIFIER_FIELD")  # each has a twin for test samples, such as TEST_ERROR_FIELD
_LIMIT_RULES = ("DETECTION_LIMIT", "NEGATIVE_LIMITS")


class Scene:
    """The samples of INPUT and the grid of TEMPLATE, EXTENT and MASK, in one CRS.

    The argument `classes` says whether FIELD holds classes rather than amounts. With `None`, it holds classes if its
    cells are names.

    Attributes
    ----------
    values
        The run's parameters. Their `unlabelled_crs` is set here, and their `value_unit` once `samples` is read.
    dimensions
        2 or 3.
    classes
        Whether FIELD is read as classes.
    frame
        The run's CRS.
    """

    def __init__(self, values: Values, classes: bool | None = False) -> None:
        self.values = values
        self._feedback = values.feedback
        # `HEIGHT` asks for the Z of the points as if it were a field.
        self._field = HEIGHT if values.flag("Z_AS_VALUE") else values.text("FIELD") or ""
        if values.given("INPUT") != bool(self._field):
            text = tr(
                "INPUT and FIELD go together. Give both; or for the Z of the points, Z_AS_VALUE in place of FIELD."
            )
            raise InputError(text)
        self.dimensions = _dimensions(values)
        self._input = self._read_input()
        self.classes = self._holds_classes(classes)
        self._mask = read_shapes(values, "MASK")
        self._footprints = {footprint.name: footprint for footprint in self._read_footprints()}
        self.frame = Frame.choose(list(self._footprints.values()), values)
        # Rasters without a CRS are then in any degrees that the frame replaces.
        values.unlabelled_crs = crs_text(self.frame.degrees)

    def _read_input(self) -> LayerPoints | None:
        """Read INPUT with FIELD and the fields that describe or place its samples. Without INPUT, return `None`."""
        fields = [("FIELD", self._field), *self.values.named_fields(_COMPANION_FIELDS)]
        if self.dimensions == 3:
            fields += stated_fields(self.values).items()
        if not self.values.given("INPUT"):
            return None
        return read_points(self.values, "INPUT", fields, usual=usual_fields)

    def _holds_classes(self, expects_classes: bool | None) -> bool:
        """Return `expects_classes`, or if that is `None` whether FIELD holds names. Refuse names as amounts."""
        if expects_classes:
            return True
        if self._input is None or not holds_names(self._input.points.columns[self._field]):
            return False
        if expects_classes is None:
            return True
        text = tr("'{name}' holds names, not numbers. To simulate such classes, use the algorithm categories.")
        raise InputError(text.format(name=self._field))

    @cached_property
    def _template(self) -> Grid | None:
        """The grid of TEMPLATE in its own CRS and without a mask, or `None` if it is left out."""
        path = self.values.raster("TEMPLATE")
        return None if path is None else grid_of(read_layout(path, "TEMPLATE"))

    def _read_footprints(self) -> list[Footprint]:
        """Return the footprints of all that is given, in the order in which their CRSs are preferred for the run.

        A template overrules EXTENT, which then has none. The extent is read as it was given, in its own CRS.
        """
        values = self.values
        footprints = []
        if self._template:
            template_crs = values.raster_layer("TEMPLATE").crs()
            footprints.append(Footprint("TEMPLATE", points_over_extent(self._template.extent), template_crs))
        if self._input:
            footprints.append(Footprint("INPUT", self._sampled_places(self._input), self._input.crs))
        if self._mask:
            footprints.append(Footprint("MASK", self._mask.vertices, self._mask.crs))
        if values.given("EXTENT") and not self._template:
            box = values.read("Extent", "EXTENT")
            extent = (box.xMinimum(), box.xMaximum(), box.yMinimum(), box.yMaximum())
            footprints.append(Footprint("EXTENT", points_over_extent(extent), values.read("ExtentCrs", "EXTENT")))
        return footprints

    @cached_property
    def _unprojected_samples(self) -> Samples | None:
        """The samples of FIELD, in plan and in their layer's CRS; or `None` without INPUT."""
        return self._read_samples(self._input, "INPUT", self._field) if self._input else None

    @cached_property
    def _is_stray(self) -> np.ndarray:
        """For each row of INPUT, whether it has a value and lies far from the others, in the layer's own CRS."""
        samples = self._unprojected_samples
        if samples is None or self._input is None:
            return np.zeros(0, dtype=bool)
        has_value = np.isfinite(samples.values)
        plan = np.where(has_value[:, None], samples.coordinates, np.nan)
        crs = self._input.crs if self._input.crs.isValid() else self.values.stated_crs()
        return find_strays(plan, in_degrees=crs.isGeographic())

    def _sampled_places(self, input_points: LayerPoints) -> np.ndarray:
        """Return the places `(n, 2)` of INPUT that have a say in the run's CRS, in the layer's own.

        They are those of the samples that have a value and are no strays; or if there are none, all that are known.
        """
        plan = input_points.points.coordinates[:, :2]
        has_place = np.isfinite(plan).all(axis=1)
        if not has_place.any() or self._unprojected_samples is None:
            raise InputError(tr("No feature of INPUT has a location. Check its geometries, or its coordinates."))
        is_sound = has_place & np.isfinite(self._unprojected_samples.values) & ~self._is_stray
        return plan[is_sound if is_sound.any() else has_place]

    def _without_strays(self, input_points: LayerPoints, samples: Samples) -> LayerPoints:
        """Return the points of INPUT with NaN for the x and y of the strays that the grid will not cover, and warn.

        `samples` are the same rows with their values, not yet projected. Strays are usually left to the core, so this
        acts only if INPUT is to be projected. After that, a lost minus sign could not be told, and the warning could
        not quote the layer's own coordinates.
        """
        if not self._is_stray.any() or not self.frame.moves(self._footprints["INPUT"]):
            return input_points
        is_dropped = self._is_stray.copy()
        if area := self._area_to_cover:
            area_points = self.frame.projected(area.points, area.crs, area.name)
            plan = self.frame.projected(samples.coordinates, input_points.crs, "INPUT", self._feedback.muted())
            is_covered = np.all((plan >= area_points.min(axis=0)) & (plan <= area_points.max(axis=0)), axis=1)
            is_dropped &= ~is_covered
        warn_of_strays(samples, is_dropped, self._feedback)
        coordinates = input_points.points.coordinates.copy()
        coordinates[is_dropped, :2] = np.nan
        return replace(input_points, points=replace(input_points.points, coordinates=coordinates))

    @property
    def _area_to_cover(self) -> Footprint | None:
        """The footprint that sets the grid's extent, or `None` if the samples set it."""
        for name in ("TEMPLATE", "EXTENT", "MASK"):
            if name in self._footprints:
                return self._footprints[name]
        return None

    def projected(self, shapes: Shapes, name: str) -> list[list[list[np.ndarray]]]:
        """Return each feature's polygons, as lists of rings, in the run's CRS. `name` is the id of their parameter."""
        features = []
        for polygons in shapes.features:
            self._feedback.check()
            projected_polygons = []
            for rings in polygons:
                projected_polygons.append([self.frame.projected(ring, shapes.crs, name) for ring in rings])
            features.append(projected_polygons)
        return features

    @cached_property
    def _axis(self) -> VerticalAxis:
        """The heights or depths of the run. It may be asked for only in 3D."""
        return VerticalAxis(self.values, self.frame, self._input)

    def _projected_plan(self, layer_points: LayerPoints, layer: str) -> np.ndarray:
        """Return the x and y `(n, 2)` of a layer's points in the run's CRS, with NaN for a few that cannot be moved."""
        return self.frame.projected(layer_points.points.coordinates, layer_points.crs, layer, self._feedback)[:, :2]

    def _read_other_layer(self, layer: str, fields: Fields, if_present: Fields = ()) -> LayerPoints:
        """Read a layer other than INPUT with its `fields`, and with those of `if_present` that it has.

        In 3D, any fields that may hold its heights or depths are read too.
        """
        if self.dimensions == 2:
            return read_points(self.values, layer, fields, if_present)
        return read_points(self.values, layer, fields, [*if_present, *self._axis.other_fields], usual_fields)

    def _run_coordinates(self, layer_points: LayerPoints, layer: str) -> np.ndarray:
        """Return the places `(n, dimensions)` of a layer other than INPUT, in the run's CRS and on its axis of z."""
        plan = self._projected_plan(layer_points, layer)
        if self.dimensions == 2:
            return plan
        return np.column_stack([plan, self._axis.z_of_layer(layer_points, layer, plan)])

    def for_output(self, points: np.ndarray) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """Return where an output should draw the run's `points` `(n, dimensions)`, and any columns to add for them.

        In a run in depths, z is minus the depth. The points then get their true heights if the ground is known, and a
        column `depth`. In any other run they stay as they are, and get no column.
        """
        if self.dimensions == 2 or not self._axis.in_depths:
            return points, {}
        depths = 0.0 - points[:, 2]  # a bare minus would give -0.0 at the surface
        return self._axis.true_places(points), {"depth": depths}

    def _read_samples(
        self, layer_points: LayerPoints, layer: str, field: str, renamed_fields: Mapping[str, str] | None = None
    ) -> Samples:
        """Return the samples of a layer's `field`, in plan and in the layer's own CRS.

        Classes get any weights that `layer_points` holds, and amounts also their errors, flags and rock types. Those
        fields are named as in INPUT, unless `renamed_fields` has another name for their parameter.
        """
        points = layer_points.points
        plan = points.coordinates[:, :2]
        companions = dict(self.values.named_fields(_COMPANION_FIELDS))
        companions.update(renamed_fields or {})
        rules = read_rules(self.values)

        # The run warns that these parameters had no effect, unless the reading of INPUT below says that they had.
        watched = [*_LIMIT_RULES, *_INHERITED_FIELDS, "RELATIVE_ERROR"] if self.classes else _LIMIT_RULES
        self._feedback.expect(name for name in watched if layer == "INPUT" and self.values.changed(name))

        if self.classes:
            return points.classes(plan, field, companions.get("WEIGHT_FIELD"), rules, self._feedback)
        samples = points.samples(plan, field, companions, rules, self._feedback)
        return replace(samples, relative_errors=self._relative_error())

    def _relative_error(self) -> float | None:
        """Return the percentage RELATIVE_ERROR as a share, or `None`. Warn if it seems to be given as a share."""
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
        """The samples of FIELD in the run's CRS, or `None` if the run is unconditional.

        There is one for each point of INPUT, with NaN where its value or its place is missing.
        """
        samples = self._unprojected_samples
        self.values.value_unit = "" if samples is None else samples.unit
        if samples is None or self._input is None:
            return None
        plan = self._projected_plan(self._without_strays(self._input, samples), "INPUT")
        is_used = np.isfinite(samples.values) & np.isfinite(plan).all(axis=1)
        if self.dimensions == 2:
            warn_of_several_depths(self._input, is_used, self.values)
            return replace(samples, coordinates=plan)
        return replace(samples, coordinates=np.column_stack([plan, self._axis.z_of_samples(is_used)]))

    @property
    def main(self) -> Samples:
        """The `samples`, for an algorithm that cannot do without. It raises `InputError` if there are none."""
        if self.samples is None:
            raise InputError(tr("{name} is missing. Give a point layer.").format(name="INPUT"))
        return self.samples

    @cached_property
    def extra(self) -> list[Samples]:
        """The samples of each of EXTRA_FIELDS. They share the places and weights of FIELD, but not DETECTION_LIMIT."""
        main = self.samples
        if main is None:
            return []
        names = self.values.names("EXTRA_FIELDS")
        if not names:
            return []
        points = read_points(self.values, "INPUT", [("EXTRA_FIELDS", name) for name in names]).points
        rules = replace(read_rules(self.values), detection_limit=None)
        extra_samples = []
        for name in names:
            samples = points.samples(main.coordinates, name, {}, rules, self._feedback)
            extra_samples.append(replace(samples, weights=main.weights))
        return extra_samples

    def other_samples(self, layer: str, parameter: str) -> Samples:
        """Return the test samples of another `layer`, in the run's CRS.

        `parameter` names the field of their values, and without it that is named as FIELD is. Their errors, flags and
        rock types are read as INPUT's are, from fields of the same names, unless TEST_ERROR_FIELD or
        TEST_QUALIFIER_FIELD names another. Raise `InputError` if their values have another unit than INPUT's.
        """
        value_field = self.values.text(parameter) or self.main.name
        renamable = () if self.classes else _RENAMABLE_FIELDS
        required_fields = [(parameter, value_field)]
        renamed_fields = {}
        for kind in renamable:
            if field := self.values.text(f"TEST_{kind}"):
                renamed_fields[kind] = field
                required_fields.append((f"TEST_{kind}", field))
        input_fields = self.values.named_fields(_INHERITED_FIELDS)
        inherited_fields = [(kind, field) for kind, field in input_fields if kind not in renamed_fields]

        layer_points = self._read_other_layer(layer, required_fields, if_present=inherited_fields)
        for kind, field in inherited_fields:
            if kind in renamable and field not in layer_points.points.columns:
                text = tr(
                    "{layer} has no field '{field}', so {kind} does not apply to its samples. If that field has "
                    "another name there, give it as {parameter}."
                )
                self._feedback.warn(text.format(layer=layer, field=field, kind=kind, parameter=f"TEST_{kind}"))
        samples = self._read_samples(layer_points, layer, value_field, renamed_fields)
        require_same_unit(layer, samples.unit, self.main.unit)
        return replace(samples, coordinates=self._run_coordinates(layer_points, layer))

    def places(self, layer: str) -> np.ndarray:
        """Return the points `(n, dimensions)` of another `layer`, in the run's CRS.

        In 3D, their heights or depths come from fields named as INPUT's, or else from their Z. A point above the ground
        gets NaN for its z.
        """
        points = self._run_coordinates(self._read_other_layer(layer, []), layer)
        return points if self.dimensions == 2 else self._axis.without_air(points, layer)

    @cached_property
    def grid(self) -> Grid:
        """The run's grid, without the cells that lie outside MASK or have no data in TEMPLATE.

        It has levels only if Z_STEP is given. A run in 3D without that, as of points, gets a grid in plan.
        """
        values = self.values
        sample_rows, sample_places = self._samples_to_cover()
        grid = self._with_mask(self._grid_in_plan(sample_places))
        if values.given("Z_STEP"):
            grid = self._axis.with_levels(self._axis.with_ground(grid), sample_rows, sample_places)
            require_grid_fits(grid)
        elif self.dimensions == 3:
            grid = replace(grid, in_depths=self._axis.in_depths)

        template = values.raster("TEMPLATE")
        if template is None:
            return grid
        warn_of_pixels(template, "TEMPLATE", self._feedback)
        return read_template(template, grid, feedback=self._feedback)

    def _samples_to_cover(self) -> tuple[np.ndarray | None, np.ndarray | None]:
        """Return whether a default grid should cover each row of INPUT, and the places of those that it should.

        They are the samples that have a value and a place, and are no strays. Without INPUT, both results are `None`.
        """
        if self.samples is None:
            return None, None
        coordinates = self.samples.coordinates
        is_usable = np.isfinite(coordinates).all(axis=1) & np.isfinite(self.samples.values)
        if is_usable.any():
            is_stray = find_strays(np.where(is_usable[:, None], coordinates, np.nan))
            rows = is_usable & ~is_stray
        else:
            rows = np.ones_like(is_usable)  # no sample is usable, so there is nothing to choose among
        return rows, np.nan_to_num(coordinates[rows])

    def _with_mask(self, grid: Grid) -> Grid:
        """Return a `grid` in plan with only the cells whose centre lies in any MASK. Refuse one that is too large."""
        require_grid_fits(grid)
        if not self._mask:
            return grid
        mask = np.zeros((grid.rows, grid.columns), dtype=bool)
        features = self.projected(self._mask, "MASK")
        for polygons in features:
            self._feedback.check()
            paint(mask, polygons, True, grid)
        if not mask.any():
            raise _empty_mask_error(features, grid)
        return replace(grid, mask=mask)

    def _grid_in_plan(self, sample_places: np.ndarray | None) -> Grid:
        """Return the grid in plan, without a mask.

        It is that of TEMPLATE, if that is in the run's CRS. Otherwise it covers the first that is given of TEMPLATE,
        EXTENT, MASK and the `sample_places`, with cells of CELL_SIZE or of a default size.
        """
        crs = crs_text(self.frame.crs)
        area = self._area_to_cover
        if area is None:
            if sample_places is None:
                text = tr(
                    "Without samples there is no default grid. Give INPUT and FIELD, or an EXTENT, a TEMPLATE or "
                    "a MASK."
                )
                raise InputError(text)
            return Grid.around(sample_places, self.values.number("CELL_SIZE"), crs)

        area_points = self.frame.projected(area.points, area.crs, area.name)
        is_unmoved = area_points is area.points  # `projected` returns the same array if nothing moves
        if self._template and is_unmoved:
            return replace(self._template, crs=crs)
        west, south = area_points.min(axis=0)
        east, north = area_points.max(axis=0)
        cell_size = self.values.number("CELL_SIZE")
        if self._template:
            if not cell_size:  # keep about as many cells as the template has
                cell_size = round_number(np.sqrt((east - west) * (north - south) / self._template.size))
            text = tr("TEMPLATE is in another CRS, so the grid covers it with cells of {size:g}.")
            self._feedback.note(text.format(size=cell_size))
        return Grid.from_extent((west, east, south, north), cell_size, crs)


def _dimensions(values: Values) -> int:
    """Return 3 if Z_STEP or USE_Z turns 3D on, and otherwise 2.

    In an algorithm that offers USE_Z, naming a field of heights or depths turns it on too.
    """
    uses_z = values.flag("USE_Z")  # read in any case, so that it counts as used beside Z_STEP
    offers_use_z = values.algorithm.parameterDefinition("USE_Z") is not None
    names_vertical_field = any(map(values.given, VERTICAL_PARAMETERS))
    if values.given("Z_STEP") or uses_z or (offers_use_z and names_vertical_field):
        return 3
    return 2


def _empty_mask_error(features: list[list[list[np.ndarray]]], grid: Grid) -> InputError:
    """Return the error for a MASK that holds no cell's centre, given each of its features' polygons in the grid's CRS.

    If the bounding box of any polygon overlaps the `grid`, the cells are too large. Otherwise the mask lies elsewhere.
    """
    west, east, south, north = grid.extent
    outlines = [polygon[0] for polygons in features for polygon in polygons]
    for ring in outlines:
        overlaps_grid = np.all(ring.min(axis=0) < (east, north)) and np.all(ring.max(axis=0) > (west, south))
        if overlaps_grid:
            text = tr("MASK holds the centre of no cell of {size:g}. Give a smaller CELL_SIZE, or a larger MASK.")
            return InputError(text.format(size=grid.cell_size))
    return InputError(tr("No cell is left to simulate, since MASK lies outside the grid. Check EXTENT, and each CRS."))
