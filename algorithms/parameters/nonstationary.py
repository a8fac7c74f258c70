"""The parameters of what varies over the grid: the mean, the variance, the direction of continuity and rock types.

`warns_unless_with` and `warns_if_overruled_by` check nothing. They only word the warning for a parameter that was given
and had no effect.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.errors import InputError
from ...core.base.language import tr
from .kinds import (
    choice,
    field,
    flag,
    may_be_omitted,
    polygons,
    raster,
    rasters,
    text,
    warns_if_overruled_by,
    warns_unless_with,
)
from .topics import Topic, advanced

if TYPE_CHECKING:
    from ...core.model.varying.rock_types import Domains
    from ..inputs.scene import Scene
    from ..inputs.values import Values

_LONGEST_CODE = 7  # characters; a Float32 cell holds every whole number of so many digits exactly


def definitions() -> list[Any]:
    """Define all that may vary, each under its topic."""
    return [
        *advanced(Topic.TREND, *_mean(), *_variance()),
        *advanced(Topic.ROCK_TYPES, *_rock_types()),
        *advanced(Topic.DIRECTION, *_anisotropy()),
    ]


def trend_order() -> Any:
    """Define the degree of a polynomial trend, which classes have too."""
    parameter = choice(
        "TREND_ORDER",
        tr("Slope or bowl across the area"),
        tr("A polynomial in the coordinates, height included, which joins any trend rasters."),
        [tr("None"), tr("Linear"), tr("Quadratic")],
    )
    return may_be_omitted(parameter)


def read_trend_order(values: Values) -> int:
    return values.choice("TREND_ORDER", (0, 1, 2))


def _mean() -> list[Any]:
    """Define the three ways to let the mean vary: related rasters, a polynomial, or a map of the mean itself."""
    return [
        rasters(
            "TREND",
            tr("Rasters that the values follow"),
            tr("The local mean is regressed on these. The variogram is that of the residuals."),
        ),
        trend_order(),
        raster(
            "MEAN_RASTER",
            tr("Local mean"),
            tr("A mean that varies over the area, in the data's units. The variogram is that of the residuals."),
        ),
    ]


def _variance() -> list[Any]:
    """Define the two ways to let the variance vary: a map of it, or in step with the mean."""
    variance = raster(
        "VARIANCE_RASTER",
        tr("Local variance"),
        tr(
            "A variance that varies over the area. With samples only its pattern counts; without, it multiplies "
            "the sill."
        ),
    )
    proportional = flag(
        "PROPORTIONAL_EFFECT",
        tr("Proportional effect"),
        tr("Let the local variance follow the local mean, as it does in the samples."),
    )
    return [variance, warns_if_overruled_by("VARIANCE_RASTER", proportional)]


def _anisotropy() -> list[Any]:
    """Define the rasters that turn and squeeze the variogram from place to place, as a fold or a channel does."""
    in_plan = [
        raster(
            "AZIMUTH_RASTER",
            tr("Local azimuth"),
            tr("The direction of greatest continuity, in degrees clockwise from the grid's north."),
        ),
        raster("RATIO_RASTER", tr("Local anisotropy ratio"), tr("The minor range over the major, from above 0 to 1.")),
    ]
    in_3d = [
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
    ]
    return [*in_plan, *(warns_unless_with("Z_STEP", parameter) for parameter in in_3d)]


def _rock_types() -> list[Any]:
    """Define where the rock types lie, and how each is modelled."""
    as_raster = raster(
        "DOMAIN_RASTER",
        tr("Raster of the types"),
        tr(
            "Whole numbers for rock types, soil types or other classes. Each gets its own distribution and variogram. "
            "With a stack of simulated classes, each realization takes its own."
        ),
    )
    as_polygons = polygons(
        "DOMAIN_LAYER", tr("Polygons of the types"), tr("Rock types as polygons, in place of a raster.")
    )
    polygon_field = field(
        "DOMAIN_FIELD",
        tr("Field of the polygons"),
        tr("The type of each polygon, as a number or a name."),
        "DOMAIN_LAYER",
    )
    details = [
        field(
            "DOMAIN_SAMPLE_FIELD",
            tr("Field of the samples"),
            tr("As logged, in the numbers or names of the rock types. By default the type at the sample's place."),
        ),
        text(
            "DOMAIN_VARIOGRAMS",
            tr("Variogram of each type"),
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
    ]
    return [
        as_raster,
        warns_if_overruled_by("DOMAIN_RASTER", as_polygons),
        polygon_field,
        *(warns_unless_with("DOMAIN_RASTER, DOMAIN_LAYER", parameter) for parameter in details),
    ]


def read(scene: Scene) -> dict[str, Any]:
    """Return the keyword arguments of `GSGS` and `SGS`."""
    values = scene.values
    return {
        "mean": values.raster("MEAN_RASTER"),
        "trend": values.rasters("TREND"),
        "trend_order": read_trend_order(values),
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
    """Return the rock types of DOMAIN_RASTER, or else of DOMAIN_LAYER, or `None` if neither is given."""
    from ...core.data.samples import class_label
    from ...core.model.varying.rock_types import ClassPolygons, Domains
    from ..inputs.layers import read_column, read_shapes

    values = scene.values
    type_raster = values.raster("DOMAIN_RASTER")
    if type_raster is not None:
        return Domains(type_raster, values.text("DOMAIN_VARIOGRAMS", ";"), values.text("BOUNDARIES"))
    shapes = read_shapes(values, "DOMAIN_LAYER")
    if shapes is None:
        return None
    # A label is text, which is the same for 3 and 3.0, and empty for NULL.
    labels = [class_label(cell) for cell in read_column(values, "DOMAIN_LAYER", "DOMAIN_FIELD").cells]
    code_of = _codes_of_types(labels)
    feature_codes = [code_of.get(label, float("nan")) for label in labels]
    type_polygons = ClassPolygons(list(zip(feature_codes, scene.projected(shapes, "DOMAIN_LAYER"))))
    names = {code: label for label, code in code_of.items()}
    return Domains(type_polygons, values.text("DOMAIN_VARIOGRAMS", ";"), values.text("BOUNDARIES"), names)


def _codes_of_types(labels: list[str]) -> dict[str, int]:
    """Return a whole number for each label that is not empty: the label's own if all are numbers, or else its rank."""
    distinct = sorted(set(labels) - {""})
    if not distinct:
        raise InputError(tr("DOMAIN_FIELD is empty for every polygon. Choose another field."))
    if all(label.lstrip("-").isdecimal() and len(label) <= _LONGEST_CODE for label in distinct):
        return {label: int(label) for label in distinct}
    return {label: rank for rank, label in enumerate(distinct)}
