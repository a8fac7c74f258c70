"""The parameters of the maps that summarize realizations, and how those maps are named and styled when they load."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ..results.stacking import stack_in_order
from ..results.styles import name_and_style_on_load
from .kinds import flag, may_be_omitted, number, raster_output, text, warns_unless_with, with_condition
from .topics import Topic, advanced

if TYPE_CHECKING:
    from ...core.run.outputs import Outputs
    from ..inputs.values import Values

# The order in the layer panel: the translucent veil, then the maps from the most telling down.
_TOP_DOWN = (
    "OUTPUT_BEYOND",
    "OUTPUT_EXCEEDANCE",
    "OUTPUT_MOST_LIKELY",
    "OUTPUT_MEAN",
    "OUTPUT_PROBABILITIES",
    "OUTPUT_QUANTILES",
    "OUTPUT_STD",
    "OUTPUT_ENTROPY",
    "OUTPUT",
    "OUTPUT_PFIELD",
)


def threshold(shown_by: str = "OUTPUT_EXCEEDANCE") -> Any:
    """Define the limit whose chance of being exceeded is wanted. `shown_by` is the output that gives that chance."""
    parameter = number(
        "THRESHOLD",
        tr("Threshold, such as a legal limit"),
        tr("A limit or a cut-off grade, in the data's units. The results then give the chance that it is exceeded."),
    )
    condition = tr("It counts only for amounts, with an output that shows their exceedance, such as {output}.")
    return with_condition(parameter, condition.format(output=shown_by))


def percentages() -> Any:
    help_text = tr("Numbers from 0 to 100, separated by commas.")
    return text("QUANTILES", tr("Percentages for the quantiles"), help_text, default="10,50,90")


def compress() -> list[Any]:
    help_text = tr("Without loss. It takes longer, and saves most where there is a mask.")
    return advanced(Topic.RESULTS, may_be_omitted(flag("COMPRESS", tr("Compress the rasters"), help_text)))


def summary_maps() -> list[Any]:
    """Define the maps of amounts, with the advanced parameters that shape them."""
    return [
        *advanced(Topic.RESULTS, warns_unless_with("OUTPUT_QUANTILES", percentages())),
        *compress(),
        raster_output("OUTPUT_MEAN", tr("Mean"), tr("The expected value of each cell."), made_by_default=True),
        raster_output("OUTPUT_STD", tr("Standard deviation"), tr("How uncertain each cell is."), made_by_default=True),
        raster_output("OUTPUT_QUANTILES", tr("Quantiles"), tr("A band for each of the percentages.")),
        raster_output(
            "OUTPUT_EXCEEDANCE",
            tr("Probability of exceeding the threshold"),
            tr("From 0 to 1. It needs a threshold. With one, a run that loads its maps loads this too."),
        ),
    ]


def unsampled_ground_map() -> Any:
    """Define the raster that marks the cells which are too far from any sample to be trusted."""
    help_text = tr(
        "1 where the maps go beyond the samples, and 0 on the sampled ground. It loads as a veil over the maps."
    )
    return raster_output("OUTPUT_BEYOND", tr("Ground beyond the samples"), help_text, made_by_default=True)


def class_maps(made_by_default: bool) -> list[Any]:
    """Define the maps of classes. If they are `made_by_default`, the dialog asks for them by default."""
    return [
        raster_output(
            "OUTPUT_PROBABILITIES",
            tr("Probabilities of the classes"),
            tr("From 0 to 1, with a band for each class in sorted order."),
            made_by_default,
        ),
        raster_output(
            "OUTPUT_MOST_LIKELY",
            tr("Most likely class"),
            tr("The best guess for each cell. It understates the area of rare classes."),
            made_by_default,
        ),
        raster_output(
            "OUTPUT_ENTROPY",
            tr("Entropy"),
            tr("How uncertain each cell's class is: 0 where it is certain, and 1 where all are equally likely."),
            made_by_default,
        ),
    ]


def read(values: Values, subject: str, classes: bool = False) -> Outputs:
    """Return the files of the realizations and their statistics, and have them load styled and named after `subject`.

    Read the inputs first, since an output that would replace one of them is refused here.
    """
    from ...core.run.outputs import Outputs

    limit = values.number("THRESHOLD")
    _present_maps(values, subject, classes, limit)
    outputs = Outputs(
        stack=values.output("OUTPUT"),  # `None` if it is not asked for, or the algorithm has no such output
        mean=values.output("OUTPUT_MEAN"),
        std=values.output("OUTPUT_STD"),
        quantiles=values.output("OUTPUT_QUANTILES"),
        exceedance=values.output("OUTPUT_EXCEEDANCE"),
        report=values.output("OUTPUT_REPORT"),
        pfield=values.output("OUTPUT_PFIELD"),
        extra=values.output("OUTPUT_EXTRA"),
        threshold=limit,
        percentages=values.numbers("QUANTILES") or (),
        metadata={"PARAMETERS": values.as_json()},
        compress=values.flag("COMPRESS"),
        probabilities=values.output("OUTPUT_PROBABILITIES"),
        most_likely=values.output("OUTPUT_MOST_LIKELY"),
        entropy=values.output("OUTPUT_ENTROPY"),
        beyond=values.output("OUTPUT_BEYOND"),
    )
    if outputs.quantiles and 0 < max(outputs.percentages) < 1:
        values.feedback.warn(
            tr(
                "QUANTILES are percentages, and all are below 1, so the maps show only the very lowest values. For the "
                "median, give 50."
            )
        )
    values.protect_inputs()
    return outputs


def add_exceedance_to_map(values: Values) -> None:
    """If a limit is given and the mean is to be loaded, make and load the chance of exceeding it too.

    That output cannot be on by default, since it needs a limit. And whoever types a limit at the top of a dialog
    should not have to find a box at its foot. A script that loads nothing gets only the outputs that it names.
    """
    if values.given("THRESHOLD") and not values.given("OUTPUT_EXCEEDANCE"):
        values.load_alongside("OUTPUT_EXCEEDANCE", "OUTPUT_MEAN")


def _present_maps(values: Values, subject: str, classes: bool, limit: float | None) -> None:
    """Give each map its layer's name and style, and its place in the layer panel."""
    for name, (title, style) in _looks_of_maps(classes).items():
        layer_name = title.format(name=subject, threshold=limit or 0)
        name_and_style_on_load(values.context, values.output(name), layer_name, style)
    paths = [values.output(name) for name in _TOP_DOWN]
    stack_in_order(values.context, [path for path in paths if path])


def _looks_of_maps(classes: bool) -> dict[str, tuple[str, str]]:
    """Return the title and the kind of style of each output.

    For `classes`, the mean is their probabilities and the standard deviation is their entropy.
    """
    looks = {
        "OUTPUT": (tr("{name}: realizations"), "classes" if classes else "values"),
        "OUTPUT_MEAN": (tr("{name}: mean"), "values"),
        "OUTPUT_STD": (tr("{name}: standard deviation"), "spread"),
        "OUTPUT_QUANTILES": (tr("{name}: quantiles"), "values"),
        "OUTPUT_EXCEEDANCE": (tr("{name}: probability above {threshold:g}"), "exceedance"),
        "OUTPUT_PFIELD": (tr("{name}: probability field"), "exceedance"),
        "OUTPUT_BEYOND": (tr("{name}: beyond the samples"), "veil"),
    }
    if classes:
        looks["OUTPUT_MEAN"] = looks["OUTPUT_PROBABILITIES"] = (tr("{name}: probabilities"), "probabilities")
        looks["OUTPUT_STD"] = looks["OUTPUT_ENTROPY"] = (tr("{name}: entropy"), "entropy")
        looks["OUTPUT_MOST_LIKELY"] = (tr("{name}: most likely class"), "classes")
    return looks
