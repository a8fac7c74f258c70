"""condsim:propagate: another algorithm's result for each realization, and its spread.

The slope of a mean map is not the mean slope, and it says nothing of how uncertain the slope is. So the user's
algorithm is run on each realization of a stack, a raster file that holds many, and the results are summarized. A slot
is the place among that algorithm's parameters where a stack's realizations go. The result's kind is a raster, polygons
or a number.

Here `algorithm` and `parameters` are the user's algorithm and its parameters, and `values` are those of this one.
"""

from __future__ import annotations

import os
import re
import shutil
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputBoolean, QgsProcessingOutputNumber, QgsProcessingUtils, QgsRasterLayer

from ...core.base.errors import InputError
from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import outputs
from ..parameters.kinds import (
    EditedText,
    count,
    raster_output,
    rasters,
    report_output,
    stack_input,
    table_output,
    text,
    with_help,
)
from ..parameters.topics import Topic, advanced
from ..results.styles import name_and_style_on_load
from .propagation import child

if TYPE_CHECKING:
    from ...core.api.propagation import Propagation
    from ...core.run.outputs import Outputs
    from ..inputs.values import Values
    from .propagation.running import Slot

_RASTER_OUTPUTS = ("OUTPUT", "OUTPUT_MEAN", "OUTPUT_STD", "OUTPUT_QUANTILES", "OUTPUT_EXCEEDANCE")
_DEFAULT_OUTPUTS = {child.NUMBER: "OUTPUT_TABLE", child.RASTER: "OUTPUT", child.POLYGONS: "OUTPUT_MEAN"}
_COVER_THRESHOLD = 0.5  # a map of polygons is 1 where they cover a cell and 0 elsewhere, so any value between would do


class Propagate(Algorithm):
    def displayName(self) -> str:
        return tr("Run an algorithm on each realization")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Runs any Processing algorithm or model on each realization, and summarizes what comes out. That gives "
                "the chance that a slope is too steep, a plot floods or an excavation is over budget."
            ),
            tr(
                "A raster result gives a stack and its statistics. Numbers give a table with a row for each "
                "realization. Polygons give, as the mean, the chance that each cell is covered."
            ),
            tr("The report shows whether the result has settled with this many realizations."),
        ]

    def definitions(self) -> list[Any]:
        return [
            stack_input(),
            with_help(
                EditedText("ALGORITHM", tr("Algorithm")),
                tr("An id such as native:slope, or the path of a model's file."),
            ),
            with_help(
                EditedText("ALGORITHM_PARAMETERS", tr("Its other parameters"), optional=True),
                tr("Text such as 'LEVEL=500; METHOD=0', or JSON. A stack among them goes in by realization too."),
            ),
            outputs.threshold(),
            *advanced(
                Topic.ALGORITHM,
                rasters(
                    "EXTRA_STACKS",
                    tr("Further stacks"),
                    tr("They go in with the first, realization by realization, as those of a cosimulation should."),
                ),
                text(
                    "ALGORITHM_INPUT",
                    tr("Its input for each stack"),
                    tr("Names of its parameters, separated by commas. By default its raster inputs, in their order."),
                ),
                text(
                    "ALGORITHM_OUTPUT",
                    tr("Its output to summarize"),
                    tr("By default its first raster, polygon layer or number. The table has all its numbers."),
                ),
                count("REALIZATIONS", tr("Number of realizations"), tr("Use only the first so many. By default all.")),
            ),
            raster_output(
                "OUTPUT",
                tr("Realizations"),
                tr("The result of each realization, if it is a map."),
                made_by_default=True,
            ),
            *outputs.summary_maps(),
            table_output(
                tr("A row for each realization, with its numbers, or its map's mean and area above."),
                made_by_default=True,
            ),
            report_output(tr("The distribution of the result, and whether it has settled.")),
            QgsProcessingOutputNumber("MEAN", tr("Mean")),
            QgsProcessingOutputNumber("STD", tr("Standard deviation")),
            QgsProcessingOutputNumber("EXCEEDANCE", tr("Probability of exceeding the threshold")),
            QgsProcessingOutputBoolean("SETTLED", tr("Whether the result has settled")),
            QgsProcessingOutputNumber("REALIZATIONS_USED", tr("Realizations used")),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        from ...core.api.propagation import run_on_realizations
        from ..results.sinks import check_sink
        from .propagation.running import ChildRuns

        algorithm = child.find_algorithm(values.text("ALGORITHM") or "")
        output = child.choose_output(algorithm, values.text("ALGORITHM_OUTPUT"))
        kind = child.usable_outputs(algorithm)[output]
        parameters = _read_parameters(algorithm, values)
        slots = _assign_slots(algorithm, parameters, values)
        title = algorithm.displayName() or output

        slot_names = ", ".join(slot.name for slot in slots)
        text = tr("{algorithm} takes each realization as {inputs}, and its {output} is summarized.")
        values.feedback.note(text.format(algorithm=title, inputs=slot_names, output=output))
        if kind == child.RASTER and algorithm.name() == "aspect":
            text = tr(
                "Aspects are directions, so their mean and quantiles mislead near north. Summarize their sine and "
                "their cosine instead, each with a model."
            )
            values.feedback.warn(text)
        files = _read_outputs(values, kind, title)
        check_sink(values, "OUTPUT_TABLE")  # it refuses a harmful destination before the work

        stacks = [slot.stack for slot in slots]
        main_number = output if kind == child.NUMBER else None
        folder = Path(QgsProcessingUtils.generateTempFilename("realizations")).parent  # QGIS makes a new one
        try:
            runs = ChildRuns(algorithm, parameters, slots, output, values, folder)
            realization_count = values.count("REALIZATIONS")
            propagation = run_on_realizations(
                stacks, runs, title, main_number, files, realization_count, values.feedback
            )
            # This refuses polygons that cover the same cells each time, and differ in their attributes.
            runs.cover.require_meaning()
        finally:
            shutil.rmtree(folder, ignore_errors=True)

        if values.given("OUTPUT_TABLE"):
            _write_numbers(values, propagation, title)
        threshold = files.threshold if kind == child.NUMBER else None  # that of a map applies to its cells
        return _returned_values(propagation, threshold)


def _read_parameters(algorithm: Any, values: Values) -> dict[str, Any]:
    """Return the parameters of ALGORITHM_PARAMETERS, and for the others what the algorithm's dialog would start with.

    Its outputs are dropped, since each run gets its own. Its input files are noted, so that none is replaced.
    """
    parameters = child.parse_parameters(values.text("ALGORITHM_PARAMETERS", ";"), algorithm)
    for definition in algorithm.parameterDefinitions():
        if definition.isDestination():
            destination = parameters.pop(definition.name(), None)
            if destination not in (None, "TEMPORARY_OUTPUT"):
                text = tr("{name} of ALGORITHM_PARAMETERS is not written. Use the outputs here.")
                values.feedback.warn(text.format(name=definition.name()))
        else:
            _complete_parameter(parameters, definition, values)

    for value in parameters.values():
        items = value if isinstance(value, list) else [value]
        for item in items:
            if isinstance(item, str):
                path = item.partition("|")[0]  # without options, such as a layer's name
                if os.path.isfile(path):
                    values.note_input(path)
    return parameters


def _complete_parameter(parameters: dict[str, Any], definition: Any, values: Values) -> None:
    """Give the input of this `definition` its dialog's first value in `parameters`, if it is left out.

    If it is given as one layer where a list belongs, it is made a list.
    """
    from ..inputs.values import is_null

    name = definition.name()
    is_required = not definition.flags() & definition.Flag.FlagOptional
    if name in parameters:
        if definition.type() == "multilayer" and not isinstance(parameters[name], list):
            parameters[name] = [parameters[name]]
    elif definition.type() == "band" and is_required:
        parameters[name] = definition.defaultValue() or 1
    elif not is_null(definition.defaultValue()):
        parameters[name] = definition.defaultValue()  # a model would take one that is left out as NULL
    elif definition.type() == "enum" and is_required:
        parameters[name] = 0
        text = tr("{name} is not given, so it is the first choice: {choice}.")
        values.feedback.note(text.format(name=name, choice=definition.options()[0]))


def _assign_slots(algorithm: Any, parameters: dict[str, Any], values: Values) -> list[Slot]:
    """Return a slot for INPUT, for each of EXTRA_STACKS, and for each stack among the algorithm's own `parameters`.

    The `parameters` are changed in place: they get room for the realizations, and their formulas refer to those.
    """
    slots = _slots_of_inputs(algorithm, parameters, values)
    slots += _slots_among_parameters(algorithm, parameters, values)
    _rename_in_formulas(parameters, slots, values)
    for slot in slots:
        if slot.stack.grid.levels > 1:
            text = tr(
                "'{name}' is 3D, so a realization has a band for each level, from the top. Most algorithms read only "
                "one band, and their result is then of that level alone. If yours has a choice of band, set it in "
                "ALGORITHM_PARAMETERS."
            )
            values.feedback.warn(text.format(name=slot.stack.name))
    return slots


def _slots_of_inputs(algorithm: Any, parameters: dict[str, Any], values: Values) -> list[Slot]:
    """Return the slots of INPUT and EXTRA_STACKS, and put `None` in their places among the `parameters`.

    In a list of layers, they come before the layers that the user has put there.
    """
    from ...core.raster.stack import Stack
    from .propagation.running import Slot

    paths = [values.raster("INPUT") or "", *values.rasters("EXTRA_STACKS")]
    stacks = [Stack.open(path) for path in paths]
    occupied_names = []
    for name, value in parameters.items():
        default = algorithm.parameterDefinition(name).defaultValue()
        if value not in (None, "", [], default):
            occupied_names.append(name)
    stated_names = list(filter(None, values.words("ALGORITHM_INPUT")))
    input_names = child.choose_inputs(algorithm, stated_names, occupied_names, len(stacks))

    slots = []
    for number, (stack, name) in enumerate(zip(stacks, input_names)):
        if child.takes_several_layers(algorithm, name):
            slots.append(Slot(stack, name, position=input_names[:number].count(name)))
            parameters[name] = [None, *(parameters.get(name) or [])]
        else:
            slots.append(Slot(stack, name))
            parameters[name] = None
    return slots


def _slots_among_parameters(algorithm: Any, parameters: dict[str, Any], values: Values) -> list[Slot]:
    """Return a slot for each stack that the `parameters` name as a raster. Without one, only its first band is read."""
    from ...core.raster.reading import open_raster
    from ...core.raster.stack import Stack
    from .propagation.running import Slot

    slots = []
    for name in child.raster_inputs(algorithm):
        value = parameters.get(name)
        sources_by_position: dict[Any, Any] = dict(enumerate(value)) if isinstance(value, list) else {None: value}
        for position, source in sources_by_position.items():
            if not isinstance(source, str):
                continue
            layer = QgsProcessingUtils.mapLayerFromString(source, values.context)
            if not isinstance(layer, QgsRasterLayer) or layer.providerType() != "gdal":
                continue
            with open_raster(layer.source(), name) as raster:
                is_stack = raster.tags().get("CONTENT") == "realizations"
            if is_stack:
                stack = Stack.open(values.raster_file(layer, name))
                slots.append(Slot(stack, name, position))
    return slots


def _rename_in_formulas(parameters: dict[str, Any], slots: list[Slot], values: Values) -> None:
    """Change the formulas among the `parameters` in place, so that they refer to a realization and not to its stack.

    A raster calculator would take `"zinc@1"` from the project's layer, and so read the same band every time. So the
    name of a stack's layer or file is replaced by that of its realizations' files. If a formula still names a layer of
    several bands, the run warns.
    """
    from .propagation.running import layer_name_of_slot

    formula_names = [name for name, value in parameters.items() if isinstance(value, str) and "@" in value]
    project = values.context.project()
    project_rasters = []
    if project and formula_names:
        project_rasters = [layer for layer in project.mapLayers().values() if isinstance(layer, QgsRasterLayer)]

    for name in formula_names:
        formula = parameters[name]
        for number, slot in enumerate(slots):
            path = os.fspath(slot.stack.path)
            layer_names = [layer.name() for layer in project_rasters if layer.source() == path]
            for stack_name in [*layer_names, Path(path).stem]:
                formula = _rename_raster(formula, stack_name, layer_name_of_slot(number))
        parameters[name] = formula

        for layer in project_rasters:
            if f'"{layer.name()}@' in formula and layer.bandCount() > 1:
                text = tr(
                    "The formula reads the same band of '{name}' every time. If it is a stack, give it in EXTRA_STACKS."
                )
                values.feedback.warn(text.format(name=layer.name()))


def _rename_raster(formula: str, old_name: str, new_name: str) -> str:
    """Return a raster calculator's `formula` with `new_name` in each reference like `"old_name@1"` or `old_name@1`."""
    escaped_name = re.escape(old_name)
    quoted_reference = rf'(?<="){escaped_name}(?=@\d+")'
    bare_reference = rf'(?<![\w"]){escaped_name}(?=@\d+(?!"))'
    return re.sub(f"{quoted_reference}|{bare_reference}", new_name, formula)


def _read_outputs(values: Values, kind: str, title: str) -> Outputs:
    """Return the files to write for a result of this `kind`. `title` names the layers that they load as."""
    values.default_output(_DEFAULT_OUTPUTS[kind])  # it is made if the run names no output
    if kind == child.POLYGONS:
        return _outputs_for_polygons(values, title)
    if kind == child.NUMBER:
        _drop_raster_outputs(values)
    else:
        outputs.add_exceedance_to_map(values)  # with a THRESHOLD, that map loads if the mean does
    return outputs.read(values, title)


def _drop_raster_outputs(values: Values) -> None:
    """Remove the raster outputs from `values`, since a result of numbers has no maps, and say so.

    The dialog asks for temporary ones by default, so only a file that the user has named draws a warning.
    """
    for name in filter(values.given, _RASTER_OUTPUTS):
        destination = values.parameters.pop(name)
        if hasattr(destination, "sink"):  # a dialog wraps the path in an object
            destination = destination.sink.staticValue()
        text = tr(
            "The result is numbers, so {name} is not written. Maps need a raster or polygons as ALGORITHM_OUTPUT."
        )
        if str(destination) == "TEMPORARY_OUTPUT":
            values.feedback.note(text.format(name=name))
        else:
            values.feedback.warn(text.format(name=name))


def _outputs_for_polygons(values: Values, title: str) -> Outputs:
    """Return the files to write for maps of cover, whose mean and exceedance are both the chance of being covered.

    A THRESHOLD is set only while they are read, so that the area above it is the area covered. The user may give none.
    """
    if values.given("THRESHOLD"):
        raise InputError(tr("Polygons cover a cell or do not, so they take no THRESHOLD. Leave it out."))
    values.parameters["THRESHOLD"] = _COVER_THRESHOLD
    files = outputs.read(values, title)
    layer_title = tr("{name}: chance of being covered").format(name=title)
    for path in (files.mean, files.exceedance):
        name_and_style_on_load(values.context, str(path or ""), layer_title, "exceedance")
    del values.parameters["THRESHOLD"]
    return replace(files, metadata={"PARAMETERS": values.as_json()})  # recorded anew, without the threshold


def _write_numbers(values: Values, propagation: Propagation, title: str) -> None:
    """Write OUTPUT_TABLE, with a row for each realization and a column for each number. `title` names its layer.

    The numbers of a model's steps, `step:NAME`, lose the step's name unless two columns would then share one.
    """
    from ..results.sinks import write_table

    column_names = [name.rpartition(":")[2] for name in propagation.numbers]
    if len(set(column_names)) < len(column_names):
        column_names = [name.replace(":", "_") for name in propagation.numbers]
    realization_count = len(propagation.numbers[propagation.main])
    columns = {"realization": list(range(1, realization_count + 1))}
    for name, numbers in zip(column_names, propagation.numbers.values()):
        columns[name] = numbers.tolist()
    write_table(values, "OUTPUT_TABLE", columns)
    name_and_style_on_load(
        values.context, values.destinations["OUTPUT_TABLE"], tr("{name}: table").format(name=title), None
    )


def _returned_values(propagation: Propagation, threshold: float | None) -> dict[str, Any]:
    """Return the outputs that are not files, by id: the statistics of the main number, where it has a value.

    EXCEEDANCE is the share of those values above `threshold`, or `None` without one.

    `propagation.numbers` has an array `(realizations,)` for each number, and `main` names the one that is summarized.
    For maps that is their area above the threshold, or without one their mean.
    """
    import numpy as np

    numbers = propagation.numbers[propagation.main]
    finite_numbers = numbers[np.isfinite(numbers)]
    lost_degrees = 1 if len(finite_numbers) > 1 else 0  # of freedom, so that a single value has a deviation of 0
    return {
        "MEAN": float(finite_numbers.mean()),
        "STD": float(finite_numbers.std(ddof=lost_degrees)),
        "EXCEEDANCE": None if threshold is None else float(np.mean(finite_numbers > threshold)),
        "SETTLED": bool(propagation.settled),
        "REALIZATIONS_USED": len(numbers),
    }
