"""The samples and the grid, read from their layers into one CRS."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.columns import BELOW_LIMIT, read_numbers
from ...core.data.grid import Grid, round_number
from ...core.data.polygons import paint
from ...core.data.samples import Samples
from ...core.data.settings import unpaired
from ...core.raster.reading import grid_of, masked_by, read_layout
from ...core.run.resources import require_grid_fits
from .frame import Footprint, Frame
from .layers import Points, Shapes, read_points, read_shapes
from .projection import outline, wkt
from .values import Values

_SAMPLE_FIELDS = ("FIELD", "WEIGHT_FIELD", "ERROR_FIELD", "Z_FIELD", "EXTRA_FIELDS")


class Scene:
    """Reads INPUT, TEMPLATE, MASK and EXTENT."""

    def __init__(self, values: Values) -> None:
        self.values, self._feedback = values, values.feedback
        if values.given("INPUT") != values.given("FIELD"):
            raise unpaired("INPUT", "FIELD")
        gridded = values.algorithm.parameterDefinition("Z_STEP") is not None
        self.dimensions = (
            3 if (values.given("Z_STEP") if gridded else values.flag("USE_Z") or values.given("Z_FIELD")) else 2
        )
        if self.dimensions == 2:
            values.ignored(("Z_FIELD", "Z_MIN", "Z_MAX"), "Z_STEP", without=True)
        self._points = None
        if values.given("INPUT"):
            self._points = read_points(
                values, "INPUT", [(key, name) for key in _SAMPLE_FIELDS for name in self._names(key)]
            )
        else:
            values.ignored((*_SAMPLE_FIELDS, "NODATA_VALUE", "BELOW_LIMIT", "DECLUSTER"), "INPUT", without=True)
        self._mask = read_shapes(values, "MASK")
        self._footprints = {found.name: found for found in self._read_footprints()}
        self.frame = Frame.choose(list(self._footprints.values()), values)
        values.unlabelled_crs = wkt(self.frame.degrees)

    def _names(self, key: str) -> list[str]:
        return self.values.names(key) if key == "EXTRA_FIELDS" else [name for name in [self.values.text(key)] if name]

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
        if values.given("EXTENT"):
            box = values.read("Extent", "EXTENT")
            found.append(
                Footprint(
                    "EXTENT",
                    outline((box.xMinimum(), box.xMaximum(), box.yMinimum(), box.yMaximum())),
                    values.read("ExtentCrs", "EXTENT"),
                )
            )
        return found

    def painted(self, shapes: Shapes, codes: list[float], grid: Grid, empty: np.ndarray, name: str) -> np.ndarray:
        """`empty` `(rows, columns)` with each feature's cells set to its code."""
        for polygons, code in zip(shapes.features, codes):
            self._feedback.check()
            paint(
                empty,
                [[self.frame.projected(ring, shapes.crs, name) for ring in polygon] for polygon in polygons],
                code,
                grid,
            )
        return empty

    def _numbers(self, points: Points, name: str) -> np.ndarray:
        return read_numbers(
            points.columns[name],
            name,
            self._feedback,
            self.values.number("NODATA_VALUE"),
            self.values.choice("BELOW_LIMIT", BELOW_LIMIT),
            points.decimal_commas,
        )

    def _coordinates(self, points: Points, layer: str) -> np.ndarray:
        coordinates, heights = self.frame.projected(points.coordinates, points.crs, layer), self.values.text("Z_FIELD")
        if self.dimensions == 2:
            return coordinates[:, :2]
        if heights:
            return np.column_stack([coordinates[:, :2], self._numbers(points, heights)])
        if np.isnan(coordinates[:, 2]).all():
            raise InputError(
                tr("The points of {name} have no heights. Give Z_FIELD, or work in 2D.").format(name=layer)
            )
        return coordinates

    @cached_property
    def variables(self) -> list[Samples]:
        """The samples of FIELD and of each of EXTRA_FIELDS; none if the run is unconditional."""
        points = self._points
        if points is None:
            return []
        coordinates = self._coordinates(points, "INPUT")
        weights, errors = (
            self._numbers(points, name) if name else None
            for name in map(self.values.text, ("WEIGHT_FIELD", "ERROR_FIELD"))
        )
        names = [*self._names("FIELD"), *self._names("EXTRA_FIELDS")]
        return [
            Samples(coordinates, self._numbers(points, name), weights, None if index else errors, name)
            for index, name in enumerate(names)
        ]

    @property
    def samples(self) -> Samples | None:
        return self.variables[0] if self.variables else None

    def other_samples(self, layer: str, parameter: str) -> Samples:
        """The samples of another layer, whose field is named by `parameter` or else as FIELD is."""
        name = self.values.text(parameter) or self._names("FIELD")[0]
        heights = [("Z_FIELD", height) for height in self._names("Z_FIELD")]
        points = read_points(self.values, layer, [(parameter, name), *heights])
        return Samples(self._coordinates(points, layer), self._numbers(points, name), name=name)

    def grid_around_samples(self) -> Grid:
        """A 2D grid for reading rasters at the samples, for the algorithms that have no grid of their own."""
        coordinates = self.variables[0].coordinates
        return Grid.around(coordinates[np.isfinite(coordinates[:, :2]).all(axis=1)], crs=wkt(self.frame.crs))

    @cached_property
    def grid(self) -> Grid:
        values, located = self.values, None
        if self.samples is not None:
            located = self.samples.coordinates[
                np.isfinite(self.samples.coordinates).all(axis=1) & np.isfinite(self.samples.values)
            ]
            located = located if len(located) else np.nan_to_num(self.samples.coordinates)
        grid = self._plan(located)
        if self.dimensions == 3:
            low, high = values.number("Z_MIN"), values.number("Z_MAX")
            if located is not None:
                low, high = located[:, 2].min() if low is None else low, located[:, 2].max() if high is None else high
            if low is None or high is None:
                raise InputError(tr("A 3D grid without samples needs Z_MIN and Z_MAX. Give both."))
            grid = grid.with_levels(low, high, values.number("Z_STEP") or 0.0)
        require_grid_fits(grid)
        if self._mask:
            codes = [1.0] * len(self._mask.features)
            grid = replace(
                grid,
                mask=self.painted(self._mask, codes, grid, np.zeros((grid.rows, grid.columns), dtype=bool), "MASK"),
            )
        template = values.raster("TEMPLATE")
        return grid if template is None else masked_by(grid, template)

    def _plan(self, located: np.ndarray | None) -> Grid:
        """The grid in plan, without its mask."""
        size, footprints = self.values.number("CELL_SIZE"), self._footprints
        name = next((name for name in ("TEMPLATE", "EXTENT", "MASK") if name in footprints), None)
        if name is None:
            if located is None:
                raise InputError(
                    tr(
                        "Without samples there is no default grid. Give INPUT and FIELD, or an EXTENT, a TEMPLATE or "
                        "a MASK."
                    )
                )
            return Grid.around(located, size, wkt(self.frame.crs))
        points, crs = footprints[name].points, footprints[name].crs
        moved = self.frame.projected(points, crs, name)
        (west, south), (east, north) = moved.min(axis=0), moved.max(axis=0)
        if self._template and moved is points:
            self.values.ignored(("EXTENT", "CELL_SIZE"), "TEMPLATE")
            return replace(self._template, crs=wkt(self.frame.crs))
        if self._template:
            self.values.ignored(("EXTENT",), "TEMPLATE")
            size = size or round_number(np.sqrt((east - west) * (north - south) / self._template.size))
            self._feedback.note(
                tr("TEMPLATE is in another CRS, so the grid covers it with cells of {size:g}.").format(size=size)
            )
        return Grid.from_extent((west, east, south, north), size, wkt(self.frame.crs))
