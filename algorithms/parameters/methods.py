"""Each method's own parameters. The accuracy report takes them all."""

from __future__ import annotations

from typing import Any

from ...core.base.language import tr
from ...core.data.settings import cokriging_labels
from .kinds import advanced, choice, count, field, flag, number, polygons, raster, rasters, text


def group_size() -> list[Any]:
    return advanced(
        count(
            "GROUP_SIZE",
            tr("Group size, ν"),
            tr("The most nodes drawn together: 1 is SGS, and all nodes is LU simulation. By default chosen for speed."),
        )
    )


def self_healing() -> list[Any]:
    return advanced(
        flag(
            "SELF_HEALING",
            tr("Self-healing"),
            tr(
                "Narrow the draws whenever the variance inflates, under a varying mean or strictly collocated "
                "cokriging. It is slower, and smooths the result."
            ),
        )
    )


def nonstationary() -> list[Any]:
    return advanced(
        raster(
            "MEAN_RASTER",
            tr("Local mean"),
            tr("A mean that varies over the area, in the data's units. The variogram is that of the residuals."),
        ),
        rasters(
            "TREND",
            tr("Trend rasters"),
            tr("The local mean is regressed on these. The variogram is that of the residuals."),
        ),
        raster(
            "VARIANCE_RASTER",
            tr("Local variance"),
            tr(
                "A variance that varies over the area. With samples only its pattern counts; without, it multiplies "
                "the sill."
            ),
        ),
        flag(
            "PROPORTIONAL_EFFECT",
            tr("Proportional effect"),
            tr("Let the local variance follow the local mean, as it does in the samples."),
        ),
        raster(
            "AZIMUTH_RASTER",
            tr("Local azimuth"),
            tr("The direction of greatest continuity, in degrees clockwise from the grid's north."),
        ),
        raster("RATIO_RASTER", tr("Local anisotropy ratio"), tr("The minor range over the major, from above 0 to 1.")),
        raster(
            "DOMAIN_RASTER",
            tr("Rock type raster"),
            tr("Whole numbers for rock types or other classes. Each gets its own distribution and variogram."),
        ),
        polygons("DOMAIN_LAYER", tr("Rock type polygons"), tr("Rock types as polygons, in place of a raster.")),
        field(
            "DOMAIN_FIELD",
            tr("Rock type field"),
            tr("The type of each polygon, as a number or a name."),
            "DOMAIN_LAYER",
        ),
        text(
            "DOMAIN_VARIOGRAMS",
            tr("Variograms of the rock types"),
            tr(
                "Text such as '1: 1 spherical(300); 2: 1 exponential(80)'. Other types take the general variogram, or "
                "a fitted one."
            ),
        ),
        text(
            "BOUNDARIES",
            tr("Boundary matrix"),
            tr(
                "Rows of zeros and ones such as '1,0; 1,1', with the types in rising order. Row i, column j is 1 if "
                "type i informs type j. A 0 on the diagonal leaves a type out. By default all boundaries are hard."
            ),
        ),
    )


def pfield() -> list[Any]:
    return [
        flag(
            "CORRECTED",
            tr("Correct the covariance"),
            tr(
                "Give the probability field the conditional correlation. Without it, realizations are too smooth near "
                "the samples."
            ),
            True,
        ),
        raster(
            "LOCAL_MEAN",
            tr("Mean of each cell's distribution"),
            tr("In the data's units. By default the distributions come from kriging."),
        ),
        raster(
            "LOCAL_STD",
            tr("Standard deviation of each cell's distribution"),
            tr("In the data's units. The distribution is normal, or lognormal if the transform is the logarithm."),
        ),
        raster(
            "LOCAL_QUANTILES",
            tr("Quantiles of each cell's distribution"),
            tr("A band for each quantile, such as a quantile forest gives."),
        ),
        text(
            "LOCAL_PROBABILITIES",
            tr("Probabilities of those quantiles"),
            tr("One for each band, as percentages or fractions, such as '5,25,50,75,95'."),
        ),
    ]


def secondary() -> list[Any]:
    return [
        rasters(
            "SECONDARY",
            tr("Secondary rasters"),
            tr("Related variables that are known everywhere, in any CRS, resolution and extent."),
        ),
        extra_fields(),
    ]


def extra_fields() -> Any:
    return field(
        "EXTRA_FIELDS",
        tr("Extra fields"),
        tr("Other measured variables, which may be missing at some samples."),
        several=True,
    )


def cokriging() -> list[Any]:
    kinds = list(cokriging_labels().values())
    return advanced(
        choice(
            "COKRIGING",
            tr("Cokriging"),
            tr(
                "Automatic is multi-collocated for rasters, and full with extra fields. The stepwise transform keeps "
                "non-linear relations."
            ),
            kinds,
        ),
        number(
            "CORRELATION",
            tr("Correlation"),
            tr("Between the transformed variable and the secondary. By default estimated from the samples."),
        ),
        raster(
            "CORRELATION_RASTER", tr("Local correlation"), tr("A correlation that varies over the area, from -1 to 1.")
        ),
    )
