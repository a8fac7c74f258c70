"""The parameters of the values' distribution: how they are made Gaussian, and which histogram the maps follow.

`warns_unless_with` and `warns_if_overruled_by` check nothing. They only word the warning for a parameter that was given
and had no effect. TRANSFORM=0 is normal scores.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from .kinds import (
    choice,
    field,
    flag,
    may_be_omitted,
    number,
    points_or_table,
    warns_if_overruled_by,
    warns_unless_with,
)
from .topics import Topic, advanced

if TYPE_CHECKING:
    from ...core.transform.distribution import Distribution
    from ..inputs.values import Values


def definitions() -> list[Any]:
    """Define all parameters of the distribution of amounts."""
    transform = choice(
        "TRANSFORM",
        tr("Transform"),
        tr("How values are made Gaussian. Normal scores reproduce any histogram."),
        [tr("Normal scores"), tr("None"), tr("Logarithm")],
    )
    return [
        *advanced(Topic.DISTRIBUTION, transform, *_bounds()),
        *declustering(),
        *advanced(Topic.DISTRIBUTION, *_known_histogram()),
    ]


def declustering() -> list[Any]:
    """Define the weights of clustered samples, which classes have too."""
    decluster = flag(
        "DECLUSTER",
        tr("Decluster"),
        tr("Give clustered samples less weight in the histogram and the mean."),
        default=True,
    )
    weights = field(
        "WEIGHT_FIELD", tr("Weight field"), tr("Your own declustering weights, in place of the automatic ones.")
    )
    return advanced(Topic.DISTRIBUTION, warns_if_overruled_by("WEIGHT_FIELD", decluster), weights)


def _bounds() -> list[Any]:
    """Define what restricts the values that a result can take."""
    minimum = number(
        "MINIMUM",
        tr("Minimum"),
        tr(
            "No result is lower. By default 0 if the name, the unit or the samples' shape is that of an amount; a "
            "number below zero overrules that. A known histogram ends just below the data."
        ),
    )
    maximum = number(
        "MAXIMUM",
        tr("Maximum"),
        tr("No result is higher. By default the tail is open. A known histogram ends just above the data."),
    )
    rounding = choice(
        "ROUNDING",
        tr("Whole or rounded values"),
        tr(
            "Counts give whole results. A rounded measurement, such as a height in whole metres, stands for "
            "all values that round to it. By default the samples decide, and the log says how."
        ),
        [tr("Automatic"), tr("Counts"), tr("Rounded measurements"), tr("Exact measurements")],
    )
    return [minimum, maximum, may_be_omitted(rounding)]


def _known_histogram() -> list[Any]:
    """Define the ways to fix the histogram, which is otherwise inferred with its uncertainty."""
    fixed = flag(
        "FIXED_DISTRIBUTION",
        tr("Take the samples' histogram as known"),
        tr(
            "As classic SGS does. Areas and extremes then seem more certain than they are. By default the "
            "distribution is inferred, unless you give a reference, weights or a mean, or do not decluster."
        ),
    )
    table = points_or_table(
        "REFERENCE",
        tr("Reference table"),
        tr("A table of values whose distribution the realizations should follow, in place of the samples'."),
    )
    column = field("REFERENCE_FIELD", tr("Reference field"), tr("The values in the reference table."), "REFERENCE")
    return [warns_unless_with("TRANSFORM=0", may_be_omitted(fixed)), warns_unless_with("TRANSFORM=0", table), column]


def read(values: Values) -> Distribution:
    """Return the core's `Distribution` for the parameters of `definitions`."""
    from ...core.observations.support import ROUNDINGS
    from ...core.transform.distribution import TRANSFORMS, Distribution
    from ..inputs.points import read_reference

    has_reference = values.given("REFERENCE") or values.given("REFERENCE_FIELD")
    return Distribution(
        reference=read_reference(values) if has_reference else None,
        transform=values.choice("TRANSFORM", TRANSFORMS),
        decluster=values.flag("DECLUSTER"),
        minimum=values.number("MINIMUM"),
        maximum=values.number("MAXIMUM"),
        fixed=values.flag("FIXED_DISTRIBUTION"),
        rounding=values.choice("ROUNDING", ROUNDINGS),
    )
