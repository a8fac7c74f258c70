"""The parameters of how classes lie."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from .kinds import flag, optional, text

if TYPE_CHECKING:
    from ...core.methods.categories.method import Categories
    from ..inputs.values import Values


def order() -> list[Any]:
    return optional(
        flag(
            "ORDERED",
            tr("The classes are ordered"),
            tr("Each class then touches only its neighbours in sorted order, as strata or grades of drainage do."),
        ),
        text(
            "CLASS_ORDER",
            tr("Order of the classes"),
            tr("Their names, such as 'low, medium, high', if that is not their sorted order. It makes them ordered."),
        ),
    )


def depth_trend() -> list[Any]:
    help_text = tr("In 3D, let each class be commoner at the heights where the samples have more of it.")
    return optional(flag("DEPTH_TREND", tr("Proportions follow the height"), help_text, True))


def read(values: Values) -> Categories:
    from ...core.methods.categories.method import Categories

    names = values.text("CLASS_ORDER", ";")
    return Categories(
        trend=values.rasters("TREND"),
        ordered=values.flag("ORDERED"),
        order=names.split(";" if ";" in names else ",") if names else None,
        trend_order=values.choice("TREND_ORDER", range(3)),
        depth_trend=values.flag("DEPTH_TREND"),
    )
