"""The parameters of the samples and the grid, which `Scene` reads; and the seed, the variogram and what runs return."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterCrs,
    QgsProcessingParameterExtent,
)

from ...core.base.language import tr
from .kinds import (
    EditedText,
    advanced,
    choice,
    count,
    explained,
    field,
    flag,
    number,
    optional,
    points,
    polygons,
    raster,
    text,
)


def samples(required: bool) -> list[Any]:
    return [
        points(
            "INPUT",
            tr("Samples"),
            tr(
                "Points with measured values, or a table or workbook with their coordinates. A simulation without them "
                "is unconditional, and needs a variogram and a grid."
            ),
            required,
        ),
        field("FIELD", tr("Value field"), tr("The measured value. Text such as '<0.5', 'ND' or '12 J' is read too.")),
    ]


def variogram() -> Any:
    return explained(
        EditedText("VARIOGRAM", tr("Variogram (fitted if empty)"), optional=True),
        tr(
            "Text such as '0.1 nugget + 0.9 spherical(500, 250, azimuth=30)'. Sills are those of the transformed "
            "variable, and ranges are practical ranges in the grid's units."
        ),
    )


def grid() -> list[Any]:
    return [
        explained(
            QgsProcessingParameterExtent("EXTENT", tr("Extent"), optional=True),
            tr(
                "Cells are laid from its top-left corner and cover it. By default the mask's, or else the samples' "
                "with a margin."
            ),
        ),
        number(
            "CELL_SIZE",
            tr("Cell size"),
            tr(
                "In the units of the grid's CRS. By default a round number that gives about 250 cells on the long side."
            ),
        ),
        raster(
            "TEMPLATE",
            tr("Template raster"),
            tr("A raster whose grid and CRS are used, and whose NoData cells are left out."),
        ),
        polygons("MASK", tr("Mask"), tr("A cell is kept if its centre is inside. Samples outside still condition.")),
    ]


def draws() -> list[Any]:
    return [
        count("REALIZATIONS", tr("Number of realizations"), tr("How many equally likely maps to draw."), 100),
        seed(),
    ]


def seed() -> Any:
    return count(
        "SEED",
        tr("Random seed"),
        tr("The same inputs and seed give the same values. By default one is drawn, and returned."),
        least=0,
    )


def reading() -> list[Any]:
    return advanced(
        explained(
            QgsProcessingParameterCrs("CRS", tr("CRS of the grid"), optional=True),
            tr(
                "By default the template's, or else the points'. Longitude and latitude are replaced by a metric "
                "projection."
            ),
        ),
        field(
            "ERROR_FIELD",
            tr("Measurement error field"),
            tr(
                "The standard deviation of each measurement, in the data's units. Such a sample is not honoured "
                "exactly."
            ),
        ),
        number(
            "RELATIVE_ERROR",
            tr("Measurement error, in percent"),
            tr(
                "The standard deviation of each measurement of FIELD as a percentage of the true value, such as 20 "
                "for a laboratory's '20%'. It adds to any ERROR_FIELD."
            ),
        ),
        number(
            "NODATA_VALUE", tr("Code for missing values"), tr("A number such as -9999 that stands for a missing value.")
        ),
        choice(
            "BELOW_LIMIT",
            tr("Values such as '<0.5'"),
            tr(
                "What a value below a detection limit counts as. An unknown one is drawn anew in each realization, and "
                "so then is one such as '>10'."
            ),
            [tr("Half the limit"), tr("The limit"), tr("Zero"), tr("Left out"), tr("Unknown, below the limit")],
            default=4,
        ),
        number(
            "DETECTION_LIMIT",
            tr("Detection limit"),
            tr("The limit of a non-detect such as 'ND' that states none. By default the lowest detected value."),
        ),
        field(
            "QUALIFIER_FIELD",
            tr("Laboratory flags field"),
            tr(
                "A column of flags for the value field: U, ND or < for below the limit, > for above it, R for rejected."
            ),
        ),
        text(
            "MISSING_CODES",
            tr("Several codes for missing values"),
            tr("Numbers or words that mean that nothing was measured, such as '-99, -999, NS'."),
        ),
        *optional(
            flag(
                "NEGATIVE_LIMITS",
                tr("Negative values are detection limits"),
                tr("Read -15 as 'below 15', as some geochemical tables mean it."),
            ),
            flag("Z_AS_VALUE", tr("The points' Z is the value"), tr("In place of the value field, as for a terrain.")),
        ),
        field("X_FIELD", tr("X field"), tr("For a table without geometry. By default one named x, easting or lon.")),
        field("Y_FIELD", tr("Y field"), tr("For a table without geometry. By default one named y, northing or lat.")),
    )


def height_field() -> list[Any]:
    unit = choice(
        "Z_UNIT",
        tr("Unit of the heights or depths"),
        tr(
            "Also of the levels and the ground. By default as the column or the layer's CRS states it, or else the "
            "unit of the map."
        ),
        [tr("Automatic"), tr("Metres"), tr("Feet"), tr("US survey feet")],
    )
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
        raster(
            "GROUND",
            tr("Ground surface"),
            tr(
                "An elevation model. With heights, cells above it have no data. With depths, it places sections and "
                "exports, and changes no value."
            ),
        ),
        *optional(unit),
    ]


def levels() -> list[Any]:
    return advanced(
        number(
            "Z_STEP",
            tr("Level thickness (turns 3D on)"),
            tr("The height of a cell. Each realization then has a band for each level, from the top down."),
        ),
        *height_field(),
        number(
            "Z_MIN",
            tr("Lowest height, or least depth"),
            tr("By default the lowest sample; with depths, the surface."),
        ),
        number(
            "Z_MAX",
            tr("Highest height, or greatest depth"),
            tr("By default the highest sample, or the ground if they reach it; with depths, the deepest bottom."),
        ),
    )


def heights() -> list[Any]:
    """For the algorithms that have no grid."""
    return advanced(use_z(), *height_field())


def use_z() -> Any:
    return flag(
        "USE_Z", tr("Work in 3D"), tr("Use the heights or depths of the samples. A field of either turns this on too.")
    )


def used(with_seed: bool = True) -> list[Any]:
    """The values that chain in a model."""
    seeds = [QgsProcessingOutputNumber("SEED_USED", tr("Seed used"))] if with_seed else []
    return [
        QgsProcessingOutputString("VARIOGRAM_USED", tr("Variogram used")),
        *seeds,
        QgsProcessingOutputNumber("SAMPLES_USED", tr("Samples used")),
    ]


def eta() -> Any:
    return QgsProcessingOutputNumber("ETA", tr("Error of the covariance, η"))
