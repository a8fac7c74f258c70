"""Running a Processing algorithm on one realization after another.

A stack is a raster file with many realizations, but an algorithm expects a file with one map. So each realization is
written to a folder of its own, the algorithm puts its results beside it, and the folder is removed once those have been
read. The disk thus holds only a few realizations at a time. An `index` is the number of a realization, from 0.
"""

from __future__ import annotations

import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from string import ascii_lowercase
from typing import Any, Callable

import numpy as np
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingUtils,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt

from ....core.base.errors import InputError
from ....core.base.language import tr
from ....core.raster.backend import Band
from ....core.raster.reading import grid_of, is_north_up, open_raster, read_bands
from ....core.raster.stack import Stack
from ....core.raster.writing import RasterWriter
from ....core.run.collecting import Outcome
from ...inputs.values import Values
from ...results.loaded import on_main_thread
from .child import NUMBER, POLYGONS, RASTER, needs_main_thread, usable_outputs
from .cover import Cover, read_shapes
from .listener import Listener

_MOST_MESSAGES = 5  # of each kind; a judgement, since they may differ in every realization and would flood the log
_PATIENCE = 1  # seconds of waiting for the main thread between looks at the Cancel button; a judgement
_NODATA = float(np.finfo(np.float32).min)  # many algorithms would take NaN for a value
_SUFFIXES = {"rasterDestination": "tif", "sink": "gpkg", "vectorDestination": "gpkg"}  # by the type of an output


@dataclass(frozen=True)
class Slot:
    """The place among the algorithm's parameters where the realizations of a `stack` go.

    `name` is the parameter's id. If that takes a list of layers, `position` is the index in the list, and else `None`.
    """

    stack: Stack
    name: str
    position: int | None = None


def layer_name_of_slot(number: int) -> str:
    """Return the name that the realizations of slot `number`, from 0, have as files and in formulas.

    The names end in a to z, then aa to zz, and so on.
    """
    laps, letter_index = divmod(number, len(ascii_lowercase))
    return "condsim_realization_" + ascii_lowercase[letter_index] * (1 + laps)


class ChildRuns:
    """The runs of an `algorithm`, one for each realization, in the form of the core's `Computation`.

    The core calls `prepare`, then `run`, and then the function that `run` returns. The first and the last are called
    on a second thread, and overlap with the runs of other realizations.

    `parameters` are the algorithm's, but for its outputs and the `slots` that take the realizations. `output` is the id
    of the result to summarize. `values` are those of the enclosing run, and `folder` is an existing one for temporary
    files. The attribute `cover` turns a result of polygons into maps.
    """

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        slots: Sequence[Slot],
        output: str,
        values: Values,
        folder: Path,
    ) -> None:
        self._algorithm = algorithm
        self._parameters = parameters
        self._slots = slots
        self._output = output
        self._values = values
        self._feedback = values.feedback
        self._folder = folder
        self._stack_grid = slots[0].stack.grid
        self._output_kinds = usable_outputs(algorithm)
        self._needs_main_thread = needs_main_thread(algorithm)
        self._earlier_temporaries = set(os.listdir(QgsProcessingUtils.tempFolder()))
        self._shown_warnings: set[str] = set()
        self._shown_errors: set[str] = set()
        self.cover = Cover(self._stack_grid, values.feedback)

    def prepare(self, index: int, maps: list[np.ndarray]) -> dict[str, Any]:
        """Write the `maps`, one realization for each slot, to files, and return the algorithm's parameters for them.

        The result to summarize, and each output that the algorithm requires, gets a path in the same folder.
        """
        folder = self._folder / str(index)
        folder.mkdir(exist_ok=True)
        # Lists are copied, since the next realization is prepared while this one runs.
        parameters = {
            name: list(value) if isinstance(value, list) else value for name, value in self._parameters.items()
        }
        for number, (slot, realization) in enumerate(zip(self._slots, maps)):
            path = folder / f"{layer_name_of_slot(number)}.tif"
            self._write_realization(path, slot.stack, realization)
            if slot.position is None:
                parameters[slot.name] = str(path)
            else:
                parameters[slot.name][slot.position] = str(path)

        for number, destination in enumerate(self._algorithm.destinationParameterDefinitions()):
            is_summarized = destination.name() == self._output
            if not is_summarized and destination.flags() & destination.Flag.FlagOptional:
                continue
            if is_summarized and destination.type() in _SUFFIXES:
                suffix = _SUFFIXES[destination.type()]
            else:
                suffix = destination.defaultFileExtension()
            file_name = f"result{number}.{suffix}".rstrip(".")  # a folder has no suffix
            parameters[destination.name()] = str(folder / file_name)
        return parameters

    def _write_realization(self, path: Path, stack: Stack, realization: np.ndarray) -> None:
        """Write one `realization` of a `stack` as a GeoTIFF with a band for each level. Classes stay whole numbers."""
        grid = stack.grid
        storage = stack.legend.storage if stack.legend else "float32"  # only a stack of classes has a legend
        bands = [Band("")] * grid.levels
        # The path is given twice: where the file is written, and how errors name it.
        with RasterWriter(path, path, grid, bands, tags={}, compress=False, storage=storage, nodata=_NODATA) as writer:
            writer.write(0, realization.reshape(-1, grid.rows, grid.columns), self._feedback)
            writer.finish()

    def run(self, index: int, prepared: dict[str, Any]) -> Callable[[], Outcome]:
        """Run the algorithm with the parameters from `prepare`, and return a function that reads what it made.

        Its new messages are passed on as warnings. If it fails, raise `InputError` with what it said.
        """
        listener = Listener()
        run_algorithm = partial(self._run_algorithm, index, prepared, listener)
        # `host` is QGIS's own feedback of the enclosing run.
        self._values.host.canceled.connect(listener.cancel, Qt.ConnectionType.DirectConnection)
        try:
            numbers, result = self._call_on_fitting_thread(run_algorithm)
        except (QgsProcessingException, InputError) as error:
            self._feedback.check()  # a run that was cancelled has not failed
            messages = listener.errors or listener.warnings
            raise self._failure_error(index, [str(error), *messages]) from None
        finally:
            self._values.host.canceled.disconnect(listener.cancel)
        self._feedback.check()
        self._pass_on(index, listener.errors, self._shown_errors)
        self._pass_on(index, listener.warnings, self._shown_warnings)
        return partial(self._read_outcome, index, numbers, result)

    def _call_on_fitting_thread(self, function: Callable[[], Any]) -> Any:
        """Return the result of `function`, which must not be `None`; on the main thread if the algorithm needs that."""
        if not self._needs_main_thread:
            self._feedback.check()
            return function()
        result = None
        while result is None:  # QGIS may be busy, and the user may cancel meanwhile
            self._feedback.check()
            result = on_main_thread(function, _PATIENCE)  # `None` if that thread has not started on it in time
        return result

    def _pass_on(self, index: int, messages: Sequence[str], shown_messages: set[str]) -> None:
        """Warn of the `messages` that are not among the `shown_messages`, and add them to those, up to a limit."""
        for message in messages:
            if message in shown_messages:
                continue
            if len(shown_messages) == _MOST_MESSAGES:
                text = tr(
                    "The algorithm gave further messages, which are left out. To see them, run it by itself on one "
                    "realization."
                )
                self._feedback.warn(text)
                return
            shown_messages.add(message)
            self._feedback.warn(tr("Realization {number}: {message}").format(number=index + 1, message=message))

    def _failure_error(self, index: int, reasons: Sequence[str]) -> InputError:
        """Return the error for a failed realization, which quotes the first of the `reasons` and the last few."""
        distinct_reasons = list(dict.fromkeys(filter(None, reasons)))
        last_reasons = distinct_reasons[1:][-_MOST_MESSAGES:]  # a program's last words name the cause
        reason = " ".join(distinct_reasons[:1] + last_reasons)
        text = tr("{algorithm} failed on realization {number}, and no output was changed: {reason}")
        return InputError(text.format(algorithm=self._algorithm.displayName(), number=index + 1, reason=reason))

    def _run_algorithm(
        self, index: int, parameters: dict[str, Any], listener: Listener
    ) -> tuple[dict[str, float], Any]:
        """Run the algorithm once, and return all its numbers by id, and its result to summarize.

        That result is a raster's path, a list of `Shape` for polygons, or a number. The run has a context of its own,
        whose deletion closes the layers that it opened. Raise `InputError` if it fails.
        """
        context = QgsProcessingContext()
        context.copyThreadSafeSettings(self._values.context)
        context.setFeedback(listener)
        results: dict[str, Any] = {}
        try:
            if index == 0:
                are_valid, complaint = self._algorithm.checkParameterValues(parameters, context)
                if not are_valid:
                    raise InputError(f"{complaint.rstrip('.')}. {tr('Set it in ALGORITHM_PARAMETERS.')}")
            # The last argument lets exceptions through, with their messages.
            results, succeeded = self._algorithm.run(parameters, context, listener, {}, False)
            if not succeeded or listener.has_failed:
                raise InputError("")  # `run` adds what the listener heard
            results = _with_results_of_steps(results)

            number_names = [name for name, kind in self._output_kinds.items() if kind == NUMBER]
            numbers = {name: _number_or_nan(results.get(name)) for name in number_names}
            return numbers, self._collect_result(results.get(self._output), context)
        finally:
            sip.delete(context)
            self._remove_temporaries(results)

    def _collect_result(self, result: Any, context: QgsProcessingContext) -> Any:
        """Return the `result` to summarize in a form that outlives its `context`: polygons are read, a path is kept."""
        kind = self._output_kinds[self._output]
        if kind == POLYGONS:
            layer = QgsProcessingUtils.mapLayerFromString(str(result), context)
            return read_shapes(layer, self._stack_grid, context)
        if kind == RASTER and not os.path.isfile(str(result)):
            raise InputError(tr("It wrote no raster. Check ALGORITHM_PARAMETERS, or choose another ALGORITHM_OUTPUT."))
        return result

    def _remove_temporaries(self, results: dict[str, Any]) -> None:
        """Remove the temporary folders of the files among a run's `results`, which QGIS would keep until it quits.

        A model makes one for each step. The folder of the result to summarize stays, and so does any that existed
        before the first run.
        """
        temporary_root = Path(QgsProcessingUtils.tempFolder())
        summarized_folder = Path(str(results.get(self._output))).parent
        for path in results.values():
            if not isinstance(path, str):
                continue
            folder = Path(path).parent
            is_new_temporary = folder.parent == temporary_root and folder.name not in self._earlier_temporaries
            if is_new_temporary and folder != summarized_folder:
                shutil.rmtree(folder, ignore_errors=True)

    def _read_outcome(self, index: int, numbers: dict[str, float], result: Any) -> Outcome:
        """Return a run's `numbers` with any map of its `result`, and remove the realization's folder."""
        kind = self._output_kinds[self._output]
        try:
            if kind == RASTER:
                return replace(self._read_raster(result), numbers=numbers)
            if kind == POLYGONS:
                return replace(self.cover.add(result), numbers=numbers)
            return Outcome(numbers)
        except InputError as error:
            raise self._failure_error(index, [str(error)]) from None
        finally:
            shutil.rmtree(self._folder / str(index), ignore_errors=True)

    def _read_raster(self, path: str) -> Outcome:
        """Return the map in the algorithm's raster, on the raster's own grid.

        If it has a band for each level of the first stack, those are its levels. Otherwise only its first band counts.
        """
        stack_grid = self._stack_grid
        with open_raster(path, "ALGORITHM_OUTPUT") as dataset:
            layout = dataset.layout
            grid = grid_of(layout)
            grid = replace(grid, crs=grid.crs or stack_grid.crs)
            if layout.bands == stack_grid.levels:
                grid = replace(grid, top=stack_grid.top, z_step=stack_grid.z_step, levels=stack_grid.levels)
                grid = replace(grid, in_depths=stack_grid.in_depths, ground=stack_grid.ground_on(grid))
            elif layout.bands > 1:
                text = tr("{name} has {count} bands; the first is used. To use another, pick it out in a model.")
                self._feedback.warn(text.format(name="ALGORITHM_OUTPUT", count=layout.bands))
            bands = list(range(grid.levels))
            if is_north_up(layout):
                whole_raster = (slice(0, layout.rows), slice(0, layout.columns))
                return Outcome(grid=grid, values=dataset.read(bands, whole_raster))
        # A turned or flipped raster is resampled as classes are, by the nearest pixel, which invents no values.
        return Outcome(grid=grid, values=read_bands(path, grid, "ALGORITHM_OUTPUT", bands, "classes"))


def _with_results_of_steps(results: dict[str, Any]) -> dict[str, Any]:
    """Return an algorithm's `results`, and if it is a model also those of its steps, under names like `step:NAME`."""
    step_results = {}
    for step_id, outputs in (results.get("CHILD_RESULTS") or {}).items():
        for name, value in outputs.items():
            step_results[f"{step_id}:{name}"] = value
    return {**step_results, **results}


def _number_or_nan(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return np.nan
