"""The parameters of related data: secondary rasters, which are known everywhere, and extra fields of the samples."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ...core.data.settings import COKRIGINGS, cokriging_labels
from .kinds import choice, field, number, raster, rasters
from .topics import Topic, advanced

if TYPE_CHECKING:
    from ...core.methods.cosimulation.method import Cosimulation
    from ..inputs.scene import Scene


def sources() -> list[Any]:
    """Define the secondary rasters and the extra fields."""
    help_text = tr("Related variables that are known everywhere, in any CRS, resolution and extent.")
    return [rasters("SECONDARY", tr("Secondary rasters"), help_text), extra_fields()]


def extra_fields() -> Any:
    help_text = tr("Other measured variables, which may be missing at some samples.")
    return field("EXTRA_FIELDS", tr("Extra fields"), help_text, several=True)


def cokriging() -> list[Any]:
    """Define how the related data inform the main variable."""
    return advanced(
        Topic.SECONDARY,
        choice(
            "COKRIGING",
            tr("Cokriging"),
            tr(
                "Automatic is multi-collocated for rasters, and full with extra fields. The stepwise transform keeps "
                "non-linear relations."
            ),
            list(cokriging_labels().values()),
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


def read(scene: Scene) -> Cosimulation:
    """Return the core's method for the parameters of `sources` and `cokriging`."""
    from ...core.methods.cosimulation.method import Cosimulation

    values = scene.values
    return Cosimulation(
        secondary=values.rasters("SECONDARY"),
        extra=scene.extra,  # the samples of each of EXTRA_FIELDS
        cokriging=values.choice("COKRIGING", COKRIGINGS),
        correlation=values.number("CORRELATION"),
        correlation_raster=values.raster("CORRELATION_RASTER"),
        self_healing=values.flag("SELF_HEALING"),
    )
