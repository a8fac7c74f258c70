"""The parameters of the transform and its target."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessing, QgsProcessingParameterFeatureSource

from ...core.base.language import tr
from .kinds import (
    advanced,
    choice,
    explained,
    field,
    flag,
    number,
    optional,
)

if TYPE_CHECKING:
    from ...core.transform.distribution import Distribution
    from ..inputs.values import Values


def definitions() -> list[Any]:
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
        *optional(
            flag(
                "FIXED_DISTRIBUTION",
                tr("Take the samples' histogram as known"),
                tr(
                    "As classic SGS does. Areas and extremes then seem more certain than they are. By default the "
                    "distribution is inferred, unless you give a reference, weights or a mean, or do not decluster."
                ),
            )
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
                "No result is lower. By default 0 if the name, the unit or the samples' shape is that of an amount; a "
                "number below zero overrules that. A known histogram ends just below the data."
            ),
        ),
        number(
            "MAXIMUM",
            tr("Maximum"),
            tr("No result is higher. By default the tail is open. A known histogram ends just above the data."),
        ),
        *optional(
            choice(
                "ROUNDING",
                tr("Whole or rounded values"),
                tr(
                    "Counts give whole results. A rounded measurement, such as a height in whole metres, stands for "
                    "all values that round to it. By default the samples decide, and the log says how."
                ),
                [tr("Automatic"), tr("Counts"), tr("Rounded measurements"), tr("Exact measurements")],
            )
        ),
    )


def read(values: Values) -> Distribution:
    from ...core.observations.support import ROUNDINGS
    from ...core.transform.distribution import TRANSFORMS, Distribution
    from ..inputs.points import read_reference

    reference = read_reference(values) if values.given("REFERENCE") or values.given("REFERENCE_FIELD") else None
    return Distribution(
        values.choice("TRANSFORM", TRANSFORMS),
        values.flag("DECLUSTER"),
        reference,
        values.number("MINIMUM"),
        values.number("MAXIMUM"),
        values.flag("FIXED_DISTRIBUTION"),
        values.choice("ROUNDING", ROUNDINGS),
    )
