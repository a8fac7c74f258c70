"""The parameters of the grid, in plan and in 3D. `Scene` reads them.

`warns_unless_with` and `warns_if_overruled_by` check nothing. They only word the warning for a parameter that was given
and had no effect.
"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterExtent

from ...core.base.language import tr
from .kinds import (
    choice,
    crs,
    field,
    flag,
    may_be_omitted,
    number,
    polygons,
    raster,
    warns_if_overruled_by,
    warns_unless_with,
    with_condition,
    with_help,
)
from .topics import Topic, advanced


def mask_and_cell_size() -> list[Any]:
    """Define the two things about the grid that a first run may want to choose."""
    mask = polygons(
        "MASK",
        tr("Boundary of the area"),
        tr("Only cells whose centre is inside are mapped. Samples outside still inform them."),
    )
    cell_size = number(
        "CELL_SIZE",
        tr("Cell size"),
        tr("In the units of the grid's CRS. By default a round number that gives about 250 cells on the long side."),
    )
    return [mask, warns_if_overruled_by("TEMPLATE", cell_size)]


def placing() -> list[Any]:
    """Define the other ways to say where the grid lies."""
    extent = with_help(
        QgsProcessingParameterExtent("EXTENT", tr("Extent"), optional=True),
        tr(
            "Cells are laid from its top-left corner and cover it. By default the boundary's, or else the samples' "
            "with a margin."
        ),
    )
    template = raster(
        "TEMPLATE",
        tr("Template raster"),
        tr("A raster whose grid and CRS are used, and whose NoData cells are left out."),
    )
    return [*advanced(Topic.GRID, warns_if_overruled_by("TEMPLATE", extent), template), *working_crs(Topic.GRID)]


def working_crs(topic: Topic) -> list[Any]:
    """Define the CRS in which a run measures distances. An algorithm without a grid puts it under another `topic`."""
    help_text = tr(
        "By default the template's, or else the points'. Longitude and latitude are replaced by a metric projection."
    )
    return advanced(topic, crs(tr("CRS to work in"), help_text))


def levels() -> list[Any]:
    """Define the levels of a 3D grid, and where the samples lie in height or depth."""
    thickness = number(
        "Z_STEP",
        tr("Level thickness, which turns 3D on"),
        tr("The height of a cell. Each realization then has a band for each level, from the top down."),
    )
    lowest = number(
        "Z_MIN", tr("Lowest height, or least depth"), tr("By default the lowest sample; with depths, the surface.")
    )
    highest = number(
        "Z_MAX",
        tr("Highest height, or greatest depth"),
        tr("By default the highest sample, or the ground if they reach it; with depths, the deepest bottom."),
    )
    in_3d = [
        warns_unless_with("Z_STEP", parameter) for parameter in (*_vertical_fields(), vertical_unit(), lowest, highest)
    ]
    return advanced(Topic.THREE_D, thickness, *in_3d, _ground())


def heights() -> list[Any]:
    """Define where the samples lie in height or depth, for an algorithm that has no grid."""
    return advanced(Topic.THREE_D, use_z(), *_vertical_fields(), warns_unless_with("USE_Z", vertical_unit()), _ground())


def use_z() -> Any:
    help_text = tr("Use the heights or depths of the samples. A field of either turns this on too.")
    return flag("USE_Z", tr("Work in 3D"), help_text)


def vertical_unit() -> Any:
    """Define the unit of heights and depths, which need not be that of the map."""
    unit = choice(
        "Z_UNIT",
        tr("Unit of the heights or depths"),
        tr(
            "Also of the levels and the ground. By default as the column or the layer's CRS states it, or else the "
            "unit of the map."
        ),
        [tr("Automatic"), tr("Metres"), tr("Feet"), tr("US survey feet")],
    )
    return may_be_omitted(unit)


def _vertical_fields() -> list[Any]:
    """Define the fields that give each sample's height, or its depth below the ground."""
    return [
        field(
            "Z_FIELD",
            tr("Height field"),
            tr("The height of each sample in 3D, which grows upward. By default the Z of its geometry."),
        ),
        field(
            "DEPTH_FIELD",
            tr("Depth field, or top of the interval"),
            tr(
                "The depth below the ground, in place of a height, for soil and fill that follow the surface. The "
                "levels are then depths. A layer from Prepare samples needs no field named."
            ),
        ),
        field(
            "DEPTH_TO_FIELD",
            tr("Bottom of the interval"),
            tr("The depth at which each sample ends. The sample stands at the middle of its interval."),
        ),
    ]


def _ground() -> Any:
    """Define the elevation model of the ground's surface."""
    ground = raster(
        "GROUND",
        tr("Ground surface"),
        tr(
            "An elevation model. With heights, cells above it have no data. With depths, it places sections and "
            "exports, and changes no value."
        ),
    )
    return with_condition(ground, tr("It counts only in 3D, where it cuts off the air or gives depths their heights."))
