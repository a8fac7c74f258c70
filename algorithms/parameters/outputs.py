"""The statistics of realizations, and their files."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ..results.styles import present
from .kinds import (
    advanced,
    flag,
    number,
    optional,
    raster_output,
    text,
)

if TYPE_CHECKING:
    from ...core.run.outputs import Outputs
    from ..inputs.values import Values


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


def files() -> list[Any]:
    return [
        *advanced(
            *optional(
                flag(
                    "COMPRESS",
                    tr("Compress the rasters"),
                    tr("Without loss. It takes longer, and saves most where there is a mask."),
                )
            )
        ),
        raster_output("OUTPUT_MEAN", tr("Mean"), tr("The expected value of each cell."), on=True),
        raster_output("OUTPUT_STD", tr("Standard deviation"), tr("How uncertain each cell is."), on=True),
        raster_output("OUTPUT_QUANTILES", tr("Quantiles"), tr("A band for each of the percentages.")),
        raster_output(
            "OUTPUT_EXCEEDANCE", tr("Probability of exceeding the threshold"), tr("From 0 to 1. It needs a threshold.")
        ),
    ]


def beyond() -> Any:
    return raster_output(
        "OUTPUT_BEYOND",
        tr("Ground beyond the samples"),
        tr("1 where the maps go beyond the samples, and 0 on the sampled ground. It loads as a veil over the maps."),
        on=True,
    )


def class_files(on: bool) -> list[Any]:
    return [
        raster_output(
            "OUTPUT_PROBABILITIES",
            tr("Probabilities of the classes"),
            tr("From 0 to 1, with a band for each class in sorted order."),
            on,
        ),
        raster_output(
            "OUTPUT_MOST_LIKELY",
            tr("Most likely class"),
            tr("The best guess for each cell. It understates the area of rare classes."),
            on,
        ),
        raster_output(
            "OUTPUT_ENTROPY",
            tr("Entropy"),
            tr("How uncertain each cell's class is: 0 where it is certain, and 1 where all are equally likely."),
            on,
        ),
    ]


def read(values: Values, subject: str, classes: bool = False) -> Outputs:
    """The files of a stack and its statistics, to load styled and named after `subject`. Read the inputs first."""
    from ...core.run.outputs import Outputs

    threshold = values.number("THRESHOLD")
    shown = {
        "OUTPUT": (tr("{name}: realizations"), "values"),
        "OUTPUT_MEAN": (tr("{name}: mean"), "values"),
        "OUTPUT_STD": (tr("{name}: standard deviation"), "spread"),
        "OUTPUT_QUANTILES": (tr("{name}: quantiles"), "values"),
        "OUTPUT_EXCEEDANCE": (tr("{name}: probability above {threshold:g}"), "exceedance"),
        "OUTPUT_PFIELD": (tr("{name}: probability field"), "exceedance"),
        "OUTPUT_BEYOND": (tr("{name}: beyond the samples"), "veil"),
    }
    if classes:
        chances, doubt = (tr("{name}: probabilities"), "probabilities"), (tr("{name}: entropy"), "entropy")
        shown.update(OUTPUT_MEAN=chances, OUTPUT_PROBABILITIES=chances, OUTPUT_STD=doubt, OUTPUT_ENTROPY=doubt)
        shown["OUTPUT"] = tr("{name}: realizations"), "classes"
        shown["OUTPUT_MOST_LIKELY"] = tr("{name}: most likely class"), "classes"
    veil = values.output("OUTPUT_BEYOND")
    veiled = [veil, *(path for path in map(values.output, shown) if path and path != veil)] if veil else []
    for name, (title, kind) in shown.items():
        title = title.format(name=subject, threshold=threshold or 0)
        present(values.context, values.output(name), title, kind, veiled=veiled)
    outputs = Outputs(
        stack=values.output("OUTPUT"),
        mean=values.output("OUTPUT_MEAN"),
        std=values.output("OUTPUT_STD"),
        quantiles=values.output("OUTPUT_QUANTILES"),
        exceedance=values.output("OUTPUT_EXCEEDANCE"),
        report=values.output("OUTPUT_REPORT"),
        pfield=values.output("OUTPUT_PFIELD"),
        extra=values.output("OUTPUT_EXTRA"),
        threshold=threshold,
        percentages=values.numbers("QUANTILES") or (),
        metadata={"PARAMETERS": values.as_json()},
        compress=values.flag("COMPRESS"),
        probabilities=values.output("OUTPUT_PROBABILITIES"),
        most_likely=values.output("OUTPUT_MOST_LIKELY"),
        entropy=values.output("OUTPUT_ENTROPY"),
        beyond=values.output("OUTPUT_BEYOND"),
    )
    if outputs.quantiles and 0 < max(outputs.percentages) < 1:
        values.feedback.warn(tr("QUANTILES are percentages, and all are below 1. For the median, give 50."))
    values.protect_inputs()
    return outputs
