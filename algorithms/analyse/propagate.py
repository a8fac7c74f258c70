"""condsim:propagate: another algorithm's result for each realization, and its spread."""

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
    explained,
    raster_output,
    rasters,
    report_output,
    stack_input,
    table_output,
    text,
)
from ..parameters.topics import Topic, advanced
from ..results.styles import present
from .propagation import child

if TYPE_CHECKING:
    from ...core.api.propagation import Propagation
    from ...core.run.outputs import Outputs
    from ..inputs.values import Values
    from .propagation.running import Slot

_RASTERS = ("OUTPUT", "OUTPUT_MEAN", "OUTPUT_STD", "OUTPUT_QUANTILES", "OUTPUT_EXCEEDANCE")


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
            explained(
                EditedText("ALGORITHM", tr("Algorithm")),
                tr("An id such as native:slope, or the path of a model's file."),
            ),
            explained(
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
            raster_output("OUTPUT", tr("Realizations"), tr("The result of each realization, if it is a map."), on=True),
            *outputs.statistics(),
            table_output(
                tr("A row for each realization, with its numbers, or its map's mean and area above."), on=True
            ),
            report_output(tr("The distribution of the result, and whether it has settled.")),
            QgsProcessingOutputNumber("MEAN", tr("Mean")),
            QgsProcessingOutputNumber("STD", tr("Standard deviation")),
            QgsProcessingOutputNumber("EXCEEDANCE", tr("Probability of exceeding the threshold")),
            QgsProcessingOutputBoolean("SETTLED", tr("Whether the result has settled")),
            QgsProcessingOutputNumber("REALIZATIONS_USED", tr("Realizations used")),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        from ...core.api.propagation import run_over
        from ..results.sinks import check_sink
        from .propagation.running import ChildRuns

        algorithm = child.find_algorithm(values.text("ALGORITHM") or "")
        output = child.choose_output(algorithm, values.text("ALGORITHM_OUTPUT"))
        kind, parameters = child.usable_outputs(algorithm)[output], _parameters(algorithm, values)
        slots, title = _slots(algorithm, parameters, values), algorithm.displayName() or output
        text = tr("{algorithm} takes each realization as {inputs}, and its {output} is summarized.")
        values.feedback.note(text.format(algorithm=title, inputs=", ".join(one.name for one in slots), output=output))
        if kind == child.RASTER and algorithm.name() == "aspect":
            values.feedback.warn(tr("Aspects are directions, so their mean and quantiles mislead near north."))
        files = _outputs(values, kind, title)
        check_sink(values, "OUTPUT_TABLE")
        folder = Path(QgsProcessingUtils.generateTempFilename("realizations")).parent
        try:
            runs = ChildRuns(algorithm, parameters, slots, output, values, folder)
            stacks, main = [one.stack for one in slots], output if kind == child.NUMBER else None
            found = run_over(stacks, runs, title, main, files, values.count("REALIZATIONS"), values.feedback)
            runs.cover.require_meaning()
        finally:
            shutil.rmtree(folder, ignore_errors=True)
        return _results(values, found, title, files.threshold if kind == child.NUMBER else None)


def _parameters(algorithm: Any, values: Values) -> dict[str, Any]:
    """Those that the user gave, less any destinations, and for the others what its dialog would start with."""
    from ..inputs.values import is_null

    parameters = child.parse_parameters(values.text("ALGORITHM_PARAMETERS", ";"), algorithm)
    for one in algorithm.parameterDefinitions():
        if one.isDestination() and parameters.pop(one.name(), None) not in (None, "TEMPORARY_OUTPUT"):
            values.feedback.warn(
                tr("{name} of ALGORITHM_PARAMETERS is not written. Use the outputs here.").format(name=one.name())
            )
        elif one.type() == "band" and not one.flags() & one.Flag.FlagOptional:
            parameters.setdefault(one.name(), one.defaultValue() or 1)
        elif one.name() not in parameters and not one.isDestination() and not is_null(one.defaultValue()):
            parameters[one.name()] = one.defaultValue()  # a model would take one that is left out as NULL
        elif one.type() == "enum" and one.name() not in parameters and not one.flags() & one.Flag.FlagOptional:
            parameters[one.name()] = 0
            text = tr("{name} is not given, so it is the first choice: {choice}.")
            values.feedback.note(text.format(name=one.name(), choice=one.options()[0]))
        elif one.type() == "multilayer" and not isinstance(parameters.get(one.name(), []), list):
            parameters[one.name()] = [parameters[one.name()]]
    for value in parameters.values():
        for path in (one for one in (value if isinstance(value, list) else [value]) if isinstance(one, str)):
            if os.path.isfile(path.partition("|")[0]):
                values.note_input(path.partition("|")[0])
    return parameters


def _slots(algorithm: Any, parameters: dict[str, Any], values: Values) -> list[Slot]:
    """Where each stack goes. Lists of layers among the `parameters` get room for theirs."""
    from ...core.raster.reading import opened
    from ...core.raster.stack import Stack
    from .propagation.running import Slot

    stacks = [Stack.open(path) for path in (values.raster("INPUT") or "", *values.rasters("EXTRA_STACKS"))]
    given = [
        name
        for name, value in parameters.items()
        if value not in (None, "", [], algorithm.parameterDefinition(name).defaultValue())
    ]
    names, slots = (
        child.choose_inputs(algorithm, list(filter(None, values.words("ALGORITHM_INPUT"))), given, len(stacks)),
        [],
    )
    for position, (stack, name) in enumerate(zip(stacks, names)):
        several = algorithm.parameterDefinition(name).type() == "multilayer"
        slots.append(Slot(stack, name, names[:position].count(name) if several else None))
        parameters[name] = [None, *(parameters.get(name) or [])] if several else None
    # The algorithm would read only the first band of a stack among its own parameters.
    for name in child.raster_inputs(algorithm):
        own = parameters.get(name)
        for place, source in enumerate(own) if isinstance(own, list) else [(None, own)]:
            layer = QgsProcessingUtils.mapLayerFromString(source, values.context) if isinstance(source, str) else None
            if isinstance(layer, QgsRasterLayer) and layer.providerType() == "gdal":
                with opened(layer.source(), name) as raster:
                    is_stack = raster.tags().get("CONTENT") == "realizations"
                slots += [Slot(Stack.open(values.raster_file(layer, name)), name, place)] if is_stack else []
    _rename_in_formulas(parameters, slots, values)
    for slot in slots:
        if slot.stack.grid.levels > 1:
            text = tr(
                "'{name}' is 3D, so a realization has a band for each level, from the top. Most algorithms read one."
            )
            values.feedback.warn(text.format(name=slot.stack.name))
    return slots


def _rename_in_formulas(parameters: dict[str, Any], slots: list[Slot], values: Values) -> None:
    """A raster calculator would take `"zinc@1"` from the project's layer, and so read one band every time."""
    from .propagation.running import alias

    project, formulas = (
        values.context.project(),
        [key for key, one in parameters.items() if isinstance(one, str) and "@" in one],
    )
    layers = [
        one for one in (project.mapLayers().values() if project and formulas else ()) if isinstance(one, QgsRasterLayer)
    ]
    for key in formulas:
        for number, slot in enumerate(slots):
            path = os.fspath(slot.stack.path)
            for name in [one.name() for one in layers if one.source() == path] + [Path(path).stem]:
                parameters[key] = re.sub(
                    rf'(?<=")({re.escape(name)})(?=@\d+")|(?<![\w"]){re.escape(name)}(?=@\d+(?!"))',
                    alias(number),
                    parameters[key],
                )
        for layer in (one for one in layers if f'"{one.name()}@' in parameters[key] and one.bandCount() > 1):
            text = tr(
                "The formula reads the same band of '{name}' every time. If it is a stack, give it in EXTRA_STACKS."
            )
            values.feedback.warn(text.format(name=layer.name()))


def _outputs(values: Values, kind: str, title: str) -> Outputs:
    values.default_output(
        "OUTPUT_TABLE" if kind == child.NUMBER else "OUTPUT" if kind == child.RASTER else "OUTPUT_MEAN"
    )
    if kind == child.NUMBER:
        for name in filter(values.given, _RASTERS):  # the dialog asks for temporary ones by default
            target = values.parameters.pop(name)
            temporary = str(target.sink.staticValue() if hasattr(target, "sink") else target) == "TEMPORARY_OUTPUT"
            text = tr("The result is numbers, so {name} is not written.").format(name=name)
            (values.feedback.note if temporary else values.feedback.warn)(text)
    if kind == child.RASTER:
        outputs.add_exceedance_to_map(values)
    if kind != child.POLYGONS:
        return outputs.read(values, title)
    if values.given("THRESHOLD"):
        raise InputError(tr("Polygons cover a cell or do not, so they take no THRESHOLD. Leave it out."))
    values.parameters["THRESHOLD"] = 0.5
    files = outputs.read(values, title)
    for path in (files.mean, files.exceedance):
        present(values.context, str(path or ""), tr("{name}: chance of being covered").format(name=title), "exceedance")
    del values.parameters["THRESHOLD"]
    return replace(files, metadata={"PARAMETERS": values.as_json()})


def _results(values: Values, found: Propagation, title: str, threshold: float | None) -> dict[str, Any]:
    import numpy as np

    from ..results.sinks import write_table

    main = found.numbers[found.main]
    if values.given("OUTPUT_TABLE"):
        short = [name.rpartition(":")[2] for name in found.numbers]
        names = short if len(set(short)) == len(short) else [name.replace(":", "_") for name in found.numbers]
        columns = {name: own.tolist() for name, own in zip(names, found.numbers.values())}
        write_table(values, "OUTPUT_TABLE", {"realization": list(range(1, len(main) + 1)), **columns})
        present(values.context, values.destinations["OUTPUT_TABLE"], tr("{name}: table").format(name=title), None)
    known = main[np.isfinite(main)]
    return {
        "MEAN": float(known.mean()),
        "STD": float(known.std(ddof=int(len(known) > 1))),
        "EXCEEDANCE": None if threshold is None else float(np.mean(known > threshold)),
        "SETTLED": bool(found.settled),
        "REALIZATIONS_USED": len(main),
    }
