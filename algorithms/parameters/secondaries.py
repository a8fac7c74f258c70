"""The parameters of secondary rasters and extra fields."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ...core.data.settings import COKRIGINGS, cokriging_labels
from .kinds import (
    advanced,
    choice,
    field,
    number,
    raster,
    rasters,
)

if TYPE_CHECKING:
    from ...core.methods.cosimulation.method import Cosimulation
    from ..inputs.scene import Scene


def definitions() -> list[Any]:
    return [
        rasters(
            "SECONDARY",
            tr("Secondary rasters"),
            tr("Related variables that are known everywhere, in any CRS, resolution and extent."),
        ),
        extra_fields(),
        *_cokriging(),
    ]


def extra_fields() -> Any:
    return field(
        "EXTRA_FIELDS",
        tr("Extra fields"),
        tr("Other measured variables, which may be missing at some samples."),
        several=True,
    )


def _cokriging() -> list[Any]:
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


def read(scene: Scene) -> Cosimulation:
    from ...core.methods.cosimulation.method import Cosimulation

    values = scene.values
    return Cosimulation(
        secondary=values.rasters("SECONDARY"),
        extra=scene.extra,
        cokriging=values.choice("COKRIGING", COKRIGINGS),
        correlation=values.number("CORRELATION"),
        correlation_raster=values.raster("CORRELATION_RASTER"),
        self_healing=values.flag("SELF_HEALING"),
    )
