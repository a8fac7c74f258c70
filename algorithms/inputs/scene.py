"""The samples and the grid, read from their layers into one CRS."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.columns import BELOW_LIMIT, censored_sides, read_numbers
from ...core.data.grid import Grid, round_number
from ...core.data.polygons import paint
from ...core.data.samples import Samples
from ...core.data.settings import unpaired
from ...core.data.strays import without_strays
from ...core.raster.reading import grid_of, masked_by, read_layout
from ...core.run.resources import require_grid_fits
from .frame import Footprint, Frame
from .layers import Points, Shapes, read_points, read_shapes
from .projection import outline, wkt
from .values import Values

_SAMPLE_FIELDS = ("FIELD", "WEIGHT_FIELD", "ERROR_FIELD", "DOMAIN_SAMPLE_FIELD")


class Scene:
    """Reads INPUT, TEMPLATE, MASK and EXTENT."""

    def __init__(self, values: Values) -> None:
        self.values, self._feedback = values, values.feedback
        if values.given("INPUT") != values.given("FIELD"):
            raise unpaired("INPUT", "FIELD")
        without_grid = values.algorithm.parameterDefinition("USE_Z") is not None
        self.dimensions = 2 + (
            values.given("Z_STEP") | values.flag("USE_Z") | (without_grid and values.given("Z_FIELD"))
        )
        self._points = read_points(values, "INPUT", self._fields(_SAMPLE_FIELDS)) if values.given("INPUT") else None
        self._mask = read_shapes(values, "MASK")
        self._footprints = {found.name: found for found in self._read_footprints()}
        self.frame = Frame.choose(list(self._footprints.values()), values)
        values.unlabelled_crs = wkt(self.frame.degrees)

    def _fields(self, parameters: Sequence[str]) -> list[tuple[str, str]]:
        """Those of `parameters` that are given, with the fields that they name; and in 3D the heights."""
        wanted = [*parameters, *["Z_FIELD"] * (self.dimensions == 3)]
        return [(parameter, name) for parameter in wanted if (name := self.values.text(parameter))]

    @cached_property
    def _template(self) -> Grid | None:
        path = self.values.raster("TEMPLATE")
        return None if path is None else grid_of(read_layout(path, "TEMPLATE"))

    def _read_footprints(self) -> list[Footprint]:
        """Everything that has a place, in the order in which they set the grid's."""
        values, found = self.values, []
        if self._template:
            found.append(
                Footprint("TEMPLATE", outline(self._template.extent), values.read("RasterLayer", "TEMPLATE").crs())
            )
        if self._points:
            located = self._points.coordinates[np.isfinite(self._points.coordinates[:, :2]).all(axis=1), :2]
            if not len(located):
                raise InputError(
                    tr(
                        "No feature of INPUT has a location. Check how its coordinates were read, such as their "
                        "decimal mark."
                    )
                )
            found.append(Footprint("INPUT", located, self._points.crs))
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

    def projected(self, shapes: Shapes, name: str) -> list[list[list[np.ndarray]]]:
        """Each feature's polygons in the run's CRS. `name` is their parameter."""
        features = []
        for polygons in shapes.features:
            self._feedback.check()
            features.append([[self.frame.projected(ring, shapes.crs, name) for ring in rings] for rings in polygons])
        return features

    def _numbers(self, points: Points, name: str, measured: bool = False) -> np.ndarray:
        """Only a `measured` field can hold intervals. In others, such as errors, `<2` is half the limit."""
        nodata, below_limit = self.values.number("NODATA_VALUE"), self.values.choice("BELOW_LIMIT", BELOW_LIMIT)
        below_limit = "half" if below_limit == "interval" and not measured else below_limit
        return read_numbers(points.columns[name], name, self._feedback, nodata, below_limit, points.decimal_commas)

    def _measured(self, points: Points, name: str) -> dict[str, Any]:
        """The `values` of a simulated field, and which of them are `censored`."""
        rule = self.values.choice("BELOW_LIMIT", BELOW_LIMIT)
        censored = censored_sides(points.columns[name]) if rule == "interval" else None
        return {"values": self._numbers(points, name, measured=True), "censored": censored, "name": name}

    def _coordinates(self, points: Points, layer: str) -> np.ndarray:
        coordinates = self.frame.projected(points.coordinates, points.crs, layer)
        if self.dimensions == 2:
            return coordinates[:, :2]
        if heights := self.values.text("Z_FIELD"):
            return np.column_stack([coordinates[:, :2], self._numbers(points, heights)])
        if np.isnan(coordinates[:, 2]).all():
            raise InputError(
                tr("The points of {name} have no heights. Give Z_FIELD, or work in 2D.").format(name=layer)
            )
        return coordinates

    def _samples(self, points: Points, layer: str, name: str) -> Samples:
        """With the weights, errors and rock types that `points` hold."""
        weights, errors, domains = (
            own if own in points.columns else None for own in map(self.values.text, _SAMPLE_FIELDS[1:])
        )
        return Samples(
            self._coordinates(points, layer),
            **self._measured(points, name),
            weights=self._numbers(points, weights) if weights else None,
            errors=self._numbers(points, errors) if errors else None,
            domains=np.array(points.columns[domains], dtype=object) if domains else None,
        )

    @cached_property
    def samples(self) -> Samples | None:
        """Those of FIELD; none if the run is unconditional."""
        return self._samples(self._points, "INPUT", self.values.text("FIELD") or "") if self._points else None

    @property
    def main(self) -> Samples:
        """The samples, for the algorithms that need them."""
        if self.samples is None:
            raise InputError(tr("{name} is missing. Give a point layer.").format(name="INPUT"))
        return self.samples

    @cached_property
    def extra(self) -> list[Samples]:
        """The samples of each of EXTRA_FIELDS, which share the main ones' weights."""
        if self.samples is None or not (names := self.values.names("EXTRA_FIELDS")):
            return []
        points, main = read_points(self.values, "INPUT", [("EXTRA_FIELDS", name) for name in names]), self.samples
        return [Samples(main.coordinates, **self._measured(points, name), weights=main.weights) for name in names]

    def other_samples(self, layer: str, parameter: str) -> Samples:
        """The samples of another layer, whose field is named by `parameter` or else as FIELD is.

        Their errors and rock types are read if that layer has fields of the same names as INPUT's.
        """
        name, source = self.values.text(parameter) or self.main.name, self.values.source(layer)
        fields = [
            (key, field)
            for key, field in self._fields(("ERROR_FIELD", "DOMAIN_SAMPLE_FIELD"))
            if key == "Z_FIELD" or (source is not None and source.fields().lookupField(field) >= 0)
        ]
        return self._samples(read_points(self.values, layer, [(parameter, name), *fields]), layer, name)

    @cached_property
    def grid(self) -> Grid:
        values, located = self.values, None
        if self.samples is not None:
            located = self.samples.coordinates[
                np.isfinite(self.samples.coordinates).all(axis=1) & np.isfinite(self.samples.values)
            ]
            located = without_strays(located) if len(located) else np.nan_to_num(self.samples.coordinates)
        grid = self._plan(located)
        if values.given("Z_STEP"):
            low, high = values.number("Z_MIN"), values.number("Z_MAX")
            if located is not None:
                low, high = located[:, 2].min() if low is None else low, located[:, 2].max() if high is None else high
            if low is None or high is None:
                raise InputError(tr("A 3D grid without samples needs Z_MIN and Z_MAX. Give both."))
            grid = grid.with_levels(low, high, values.number("Z_STEP") or 0.0)
        require_grid_fits(grid)
        if self._mask:
            mask = np.zeros((grid.rows, grid.columns), dtype=bool)
            for polygons in self.projected(self._mask, "MASK"):
                self._feedback.check()
                paint(mask, polygons, True, grid)
            grid = replace(grid, mask=mask)
        template = values.raster("TEMPLATE")
        return grid if template is None else masked_by(grid, template)

    def _plan(self, located: np.ndarray | None) -> Grid:
        """The grid in plan, without its mask."""
        footprints = self._footprints
        name = next((name for name in ("TEMPLATE", "EXTENT", "MASK") if name in footprints), None)
        if name is None:
            if located is None:
                raise InputError(
                    tr(
                        "Without samples there is no default grid. Give INPUT and FIELD, or an EXTENT, a TEMPLATE or "
                        "a MASK."
                    )
                )
            return Grid.around(located, self.values.number("CELL_SIZE"), wkt(self.frame.crs))
        points, crs = footprints[name].points, footprints[name].crs
        moved = self.frame.projected(points, crs, name)
        (west, south), (east, north) = moved.min(axis=0), moved.max(axis=0)
        if self._template and moved is points:
            return replace(self._template, crs=wkt(self.frame.crs))
        size = self.values.number("CELL_SIZE")
        if self._template:
            size = size or round_number(np.sqrt((east - west) * (north - south) / self._template.size))
            self._feedback.note(
                tr("TEMPLATE is in another CRS, so the grid covers it with cells of {size:g}.").format(size=size)
            )
        return Grid.from_extent((west, east, south, north), size, wkt(self.frame.crs))
