"""Reading the zones of "Risk by zone": named polygons, in the CRS of the stack of realizations that they divide."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.assess.zones import Zone
from ...core.base.errors import InputError
from ...core.base.language import tr
from .layers import read_column, read_shapes
from .projection import project_polygons
from .values import Values


def read_zones(values: Values) -> list[Zone]:
    """Return a zone for each feature of ZONES, in the CRS of the raster INPUT. Without ZONES, the list is empty.

    The zones are named by NAME_FIELD, or else numbered from 1. Raise `InputError` if INPUT is in degrees.
    """
    shapes = read_shapes(values, "ZONES")
    stack_crs = values.raster_layer("INPUT").crs()
    if shapes is None:
        return []
    if stack_crs.isGeographic():
        raise InputError(
            tr("INPUT is in longitude and latitude, where cells have no single area. Warp it to a projected CRS first.")
        )

    names: Sequence[object] = range(1, len(shapes.features) + 1)
    if values.given("NAME_FIELD"):
        names = read_column(values, "ZONES", "NAME_FIELD").cells
    transforms = values.context.transformContext()
    zones = []
    for name, polygons in zip(names, shapes.features):
        projected_polygons = project_polygons(polygons, shapes.crs, stack_crs, transforms, "ZONES")
        zones.append(Zone("" if name is None else str(name), projected_polygons))
    return zones
