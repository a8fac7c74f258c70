"""The parameters of the samples, the grid, the distribution and the engine, which many algorithms share."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterCrs,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
)

from ...core.base.language import tr
from ...core.data.settings import path_labels
from .kinds import (
    VariogramText,
    advanced,
    choice,
    count,
    explained,
    field,
    flag,
    number,
    points,
    polygons,
    raster,
    raster_output,
    text,
)


def samples(required: bool) -> list[Any]:
    return [
        points(
            "INPUT",
            tr("Samples"),
            tr(
                "Points with measured values. A simulation without them is unconditional, and needs a variogram and a "
                "grid."
            ),
            required,
        ),
        field(
            "FIELD", tr("Value field"), tr("The measured value. Numbers held as text are read too."), required=required
        ),
    ]


def variogram() -> Any:
    return explained(
        VariogramText("VARIOGRAM", tr("Variogram (fitted if empty)"), optional=True),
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


def threshold() -> Any:
    return number("THRESHOLD", tr("Threshold"), tr("The value whose exceedance matters, in the data's units."))


def statistics() -> list[Any]:
    return [
        threshold(),
        text(
            "QUANTILES",
            tr("Percentages for the quantiles"),
            tr("Numbers from 0 to 100, separated by commas."),
            "10,50,90",
        ),
    ]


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
            "NODATA_VALUE", tr("Code for missing values"), tr("A number such as -9999 that stands for a missing value.")
        ),
        choice(
            "BELOW_LIMIT",
            tr("Values such as '<0.5'"),
            tr("What a value below a detection limit counts as."),
            [tr("Half the limit"), tr("The limit"), tr("Zero"), tr("Left out")],
        ),
    )


def distribution() -> list[Any]:
    table = QgsProcessingParameterFeatureSource(
        "REFERENCE", tr("Reference distribution"), [QgsProcessing.SourceType.TypeVector], optional=True
    )
    return advanced(
        choice(
            "TRANSFORM",
            tr("Transform"),
            tr("How values are made Gaussian. Normal scores reproduce any histogram."),
            [tr("Normal scores"), tr("None"), tr("Logarithm")],
        ),
        flag(
            "DECLUSTER", tr("Decluster"), tr("Give clustered samples less weight in the histogram and the mean."), True
        ),
        field("WEIGHT_FIELD", tr("Weight field"), tr("Your own declustering weights, in place of the automatic ones.")),
        explained(
            table, tr("A table of values whose distribution the realizations should follow, in place of the samples'.")
        ),
        field("REFERENCE_FIELD", tr("Reference field"), tr("The values in the reference table."), "REFERENCE"),
        number(
            "MINIMUM",
            tr("Minimum"),
            tr(
                "The lowest value that the back-transform gives. By default a little below the data, and not below 0 "
                "if no sample is."
            ),
        ),
        number(
            "MAXIMUM",
            tr("Maximum"),
            tr("The highest value that the back-transform gives. By default a little above the data."),
        ),
    )


def kriging() -> list[Any]:
    return advanced(
        choice(
            "KRIGING",
            tr("Kriging type"),
            tr("Simple kriging takes the mean as known. Ordinary kriging estimates it, and carries its uncertainty."),
            [tr("Simple"), tr("Ordinary")],
        ),
        number(
            "MEAN",
            tr("Mean for simple kriging"),
            tr("The mean of the transformed variable. By default the declustered mean."),
        ),
    )


def snap(default: bool) -> Any:
    return flag(
        "SNAP",
        tr("Snap samples to cell centres"),
        tr(
            "In each cell, the sample nearest its centre moves there, so the cell holds its value. Other samples stay "
            "put and still condition."
        ),
        default,
    )


def threads() -> Any:
    return count("THREADS", tr("Threads"), tr("By default all cores. The values do not depend on it."))


def engine() -> list[Any]:
    paths = list(path_labels().values())
    return advanced(
        choice(
            "PATH",
            tr("Path"),
            tr("The order in which nodes are drawn. Midpoint is the fastest and the most accurate."),
            paths,
        ),
        count(
            "NEIGHBOURS",
            tr("Neighbours"),
            tr(
                "Earlier nodes in each kriging system. By default enough to reproduce the covariance within a few "
                "percent."
            ),
        ),
        number(
            "SEARCH_RADIUS",
            tr("Search radius"),
            tr("The major radius of a search ellipsoid shaped as the variogram. By default unlimited."),
        ),
        flag(
            "SECTORS",
            tr("Search by sectors"),
            tr("Share the neighbours among quadrants, or octants in 3D. It helps with drill holes."),
        ),
        choice(
            "CONDITIONING",
            tr("Conditioning"),
            tr(
                "Two-step uses all samples at once, and is chosen up to 5,000. Direct uses the nearest, and takes any "
                "number."
            ),
            [tr("Automatic"), tr("Two-step"), tr("Direct")],
        ),
        flag(
            "SEPARATE_NUGGET",
            tr("Add the nugget separately"),
            tr("Add the nugget as noise afterwards, which reproduces the variogram better."),
            True,
        ),
        snap(True),
        threads(),
        text(
            "SCHEDULER",
            tr("Dask scheduler address"),
            tr(
                "Draw the realizations on this Dask cluster, such as tcp://127.0.0.1:8786. Use only a cluster that "
                "you trust."
            ),
        ),
    )


def height_field() -> Any:
    return field(
        "Z_FIELD", tr("Height field"), tr("The height of each sample in 3D. By default the Z of its geometry.")
    )


def levels() -> list[Any]:
    return advanced(
        number(
            "Z_STEP",
            tr("Level thickness (turns 3D on)"),
            tr("The height of a cell. Each realization then has a band for each level, from the top down."),
        ),
        height_field(),
        number("Z_MIN", tr("Bottom of the grid"), tr("By default the lowest sample.")),
        number("Z_MAX", tr("Top of the grid"), tr("By default the highest sample.")),
    )


def heights() -> list[Any]:
    """For the algorithms that have no grid."""
    return advanced(
        flag("USE_Z", tr("Work in 3D"), tr("Use the heights of the samples. A height field turns this on too.")),
        height_field(),
    )


def job_details() -> list[Any]:
    """The advanced parameters of a simulation."""
    return [*distribution(), *kriging(), *engine(), *reading(), *levels()]


def statistic_outputs() -> list[Any]:
    return [
        raster_output("OUTPUT_MEAN", tr("Mean"), tr("The expected value of each cell."), on=True),
        raster_output("OUTPUT_STD", tr("Standard deviation"), tr("How uncertain each cell is."), on=True),
        raster_output("OUTPUT_QUANTILES", tr("Quantiles"), tr("A band for each of the percentages.")),
        raster_output(
            "OUTPUT_EXCEEDANCE", tr("Probability of exceeding the threshold"), tr("From 0 to 1. It needs a threshold.")
        ),
    ]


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
