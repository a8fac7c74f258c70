"""The parameters of what varies over the grid: mean, variance, anisotropy and rock types."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.errors import InputError
from ...core.base.language import tr
from .kinds import (
    advanced,
    choice,
    field,
    flag,
    optional,
    polygons,
    raster,
    rasters,
    text,
)

if TYPE_CHECKING:
    from ...core.model.varying.rock_types import Domains
    from ..inputs.scene import Scene


def trend_order() -> list[Any]:
    return optional(
        choice(
            "TREND_ORDER",
            tr("Trend in the coordinates"),
            tr("A polynomial in the coordinates, height included, which joins any trend rasters."),
            [tr("None"), tr("Linear"), tr("Quadratic")],
        )
    )


def definitions() -> list[Any]:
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
        *trend_order(),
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
            "DIP_RASTER",
            tr("Local dip"),
            tr("In 3D: the major axis's angle to the level, in degrees. It is negative if it goes down the azimuth."),
        ),
        raster(
            "PLUNGE_RASTER", tr("Local plunge"), tr("In 3D: the turn about the major axis, in degrees, as in GSLIB.")
        ),
        raster(
            "VERTICAL_RATIO_RASTER",
            tr("Local vertical ratio"),
            tr("In 3D: the third range over the major, from above 0 to 1."),
        ),
        raster(
            "DOMAIN_RASTER",
            tr("Rock type raster"),
            tr(
                "Whole numbers for rock types or other classes. Each gets its own distribution and variogram. With a "
                "stack of simulated classes, each realization takes its own."
            ),
        ),
        polygons("DOMAIN_LAYER", tr("Rock type polygons"), tr("Rock types as polygons, in place of a raster.")),
        field(
            "DOMAIN_FIELD",
            tr("Rock type field"),
            tr("The type of each polygon, as a number or a name."),
            "DOMAIN_LAYER",
        ),
        field(
            "DOMAIN_SAMPLE_FIELD",
            tr("Rock type of each sample"),
            tr("As logged, in the numbers or names of the rock types. By default the type at the sample's place."),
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
                "type i informs type j. A 0 on the diagonal leaves a type out. By default all boundaries are hard, "
                "but between simulated types the samples decide."
            ),
        ),
    )


def read(scene: Scene) -> dict[str, Any]:
    """The arguments of `GSGS` and `SGS`."""
    values = scene.values
    return {
        "mean": values.raster("MEAN_RASTER"),
        "trend": values.rasters("TREND"),
        "trend_order": values.choice("TREND_ORDER", range(3)),
        "self_healing": values.flag("SELF_HEALING"),
        "variance": values.raster("VARIANCE_RASTER"),
        "proportional_effect": values.flag("PROPORTIONAL_EFFECT"),
        "azimuth": values.raster("AZIMUTH_RASTER"),
        "ratio": values.raster("RATIO_RASTER"),
        "dip": values.raster("DIP_RASTER"),
        "plunge": values.raster("PLUNGE_RASTER"),
        "vertical_ratio": values.raster("VERTICAL_RATIO_RASTER"),
        "domains": _read_domains(scene),
    }


def _read_domains(scene: Scene) -> Domains | None:
    from ...core.data.samples import class_label
    from ...core.model.varying.rock_types import ClassPolygons, Domains
    from ..inputs.layers import read_column, read_shapes

    values = scene.values
    raster = values.raster("DOMAIN_RASTER")
    shapes = read_shapes(values, "DOMAIN_LAYER") if raster is None else None
    if raster is not None:
        return Domains(raster, values.text("DOMAIN_VARIOGRAMS", ";"), values.text("BOUNDARIES"))
    if shapes is None:
        return None
    labels = [class_label(cell) for cell in read_column(values, "DOMAIN_LAYER", "DOMAIN_FIELD").cells]
    distinct = sorted(set(labels) - {""})
    if not distinct:
        raise InputError(tr("DOMAIN_FIELD is empty for every polygon. Choose another field."))
    numbered = all(label.lstrip("-").isdecimal() and len(label) < 8 for label in distinct)
    codes = {label: int(label) if numbered else index for index, label in enumerate(distinct)}
    features = zip((codes.get(label, float("nan")) for label in labels), scene.projected(shapes, "DOMAIN_LAYER"))
    names = {code: label for label, code in codes.items()}
    return Domains(
        ClassPolygons(list(features)), values.text("DOMAIN_VARIOGRAMS", ";"), values.text("BOUNDARIES"), names
    )
