"""Reading zones into the CRS of a stack."""

from __future__ import annotations

from ...core.assess.zones import Zone
from ...core.base.errors import InputError
from ...core.base.language import tr
from .layers import read_column, read_shapes
from .projection import project
from .values import Values


def read_zones(values: Values) -> list[Zone]:
    shapes, crs = read_shapes(values, "ZONES"), values.raster_layer("INPUT").crs()
    if shapes is None:
        return []
    if crs.isGeographic():
        raise InputError(
            tr("INPUT is in longitude and latitude, where cells have no single area. Warp it to a projected CRS first.")
        )
    names = (
        read_column(values, "ZONES", "NAME_FIELD").cells
        if values.given("NAME_FIELD")
        else range(1, len(shapes.features) + 1)
    )
    context = values.context.transformContext()
    return [
        Zone(
            "" if name is None else str(name),
            [[project(ring, shapes.crs, crs, context, "ZONES") for ring in polygon] for polygon in polygons],
        )
        for name, polygons in zip(names, shapes.features)
    ]
