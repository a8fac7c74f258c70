"""The parameters of how classes, such as rock or soil types, lie beside each other."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from . import nonstationary
from .kinds import flag, may_be_omitted, text, warns_unless_with
from .topics import Topic, advanced

if TYPE_CHECKING:
    from ...core.methods.categories.method import Categories
    from ..inputs.values import Values


def definitions() -> list[Any]:
    """Define whether the classes are ordered, and whether their proportions change with height."""
    ordered = flag(
        "ORDERED",
        tr("They are ordered"),
        tr("Each class then touches only its neighbours in sorted order, as strata or grades of drainage do."),
    )
    order = text(
        "CLASS_ORDER",
        tr("Their order"),
        tr("Their names, such as 'low, medium, high', if that is not their sorted order. It makes them ordered."),
    )
    depth_trend = flag(
        "DEPTH_TREND",
        tr("Proportions follow the height"),
        tr("In 3D, let each class be commoner at the heights where the samples have more of it."),
        default=True,
    )
    return advanced(
        Topic.CLASSES, may_be_omitted(ordered), order, warns_unless_with("Z_STEP", may_be_omitted(depth_trend))
    )


def read(values: Values) -> Categories:
    """Return the core's method for classes. Semicolons part their names if there are any, and otherwise commas."""
    from ...core.methods.categories.method import Categories

    order = None
    if names := values.text("CLASS_ORDER", ";"):
        order = names.split(";" if ";" in names else ",")
    return Categories(
        trend=values.rasters("TREND"),
        ordered=values.flag("ORDERED"),
        order=order,
        trend_order=nonstationary.read_trend_order(values),
        depth_trend=values.flag("DEPTH_TREND"),
    )
