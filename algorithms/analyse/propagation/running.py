"""Running the algorithm on one realization after another, each in a folder that is removed afterwards."""

from __future__ import annotations

import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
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
from ....core.raster.reading import grid_of, is_north_up, opened, read_bands
from ....core.raster.stack import Stack
from ....core.raster.writing import RasterWriter
from ....core.run.collecting import Outcome
from ...inputs.values import Values
from ...results.loaded import on_main_thread
from .child import NUMBER, POLYGONS, RASTER, needs_main_thread, usable_outputs
from .cover import Cover, read_shapes
from .listener import Listener

_MOST_MESSAGES = 5  # of each kind, since they may differ in every realization and would flood the log
_NODATA = float(np.finfo(np.float32).min)  # many algorithms would take NaN for a value


@dataclass(frozen=True)
class Slot:
    """The parameter that takes a stack's realizations; in a list of layers, at `position`."""

    stack: Stack
    name: str
    position: int | None = None


def alias(number: int) -> str:
    """The name of a stack's realization, as a file and in formulas."""
    return f"condsim_realization_{'abcdefghijklmnopqrstuvwxyz'[number % 26] * (1 + number // 26)}"


class ChildRuns:
    """A `Computation`. `output` names the result that counts."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        slots: Sequence[Slot],
        output: str,
        values: Values,
        folder: Path,
    ) -> None:
        self._algorithm, self._parameters, self._slots, self._output = algorithm, parameters, slots, output
        self._values, self._feedback, self._folder = values, values.feedback, folder
        self._outputs, self._on_main_thread = usable_outputs(algorithm), needs_main_thread(algorithm)
        self._earlier = set(os.listdir(QgsProcessingUtils.tempFolder()))
        self._warnings: set[str] = set()
        self._errors: set[str] = set()
        self.cover = Cover(slots[0].stack.grid, values.feedback)

    def prepare(self, index: int, maps: list[np.ndarray]) -> dict[str, Any]:
        """The parameters, with each realization in a file of its own."""
        parameters = {name: list(one) if isinstance(one, list) else one for name, one in self._parameters.items()}
        for number, (slot, values) in enumerate(zip(self._slots, maps)):
            grid, legend = slot.stack.grid, slot.stack.legend
            path = self._folder / str(index) / f"{alias(number)}.tif"
            path.parent.mkdir(exist_ok=True)
            storage = legend.storage if legend else "float32"
            with RasterWriter(path, path, grid, [Band("")] * grid.levels, {}, False, storage, _NODATA) as writer:
                writer.write(0, values.reshape(-1, grid.rows, grid.columns), self._feedback)
                writer.finish()
            if slot.position is None:
                parameters[slot.name] = str(path)
            else:
                parameters[slot.name][slot.position] = str(path)
        for number, one in enumerate(self._algorithm.destinationParameterDefinitions()):
            if one.name() == self._output or not one.flags() & one.Flag.FlagOptional:
                suffix = {"rasterDestination": "tif", "sink": "gpkg", "vectorDestination": "gpkg"}.get(one.type())
                suffix = suffix if suffix and one.name() == self._output else one.defaultFileExtension()
                parameters[one.name()] = str(self._folder / str(index) / f"result{number}.{suffix}".rstrip("."))
        return parameters

    def run(self, index: int, prepared: dict[str, Any]) -> Callable[[], Outcome]:
        listener, work = Listener(), partial(self._run, index, prepared)
        self._values.host.canceled.connect(listener.cancel, Qt.ConnectionType.DirectConnection)
        try:
            self._feedback.check()
            found = None if self._on_main_thread else work(listener)
            while found is None:  # QGIS may be busy, and the user may cancel meanwhile
                self._feedback.check()
                found = on_main_thread(partial(work, listener), 1)
        except (QgsProcessingException, InputError) as error:
            self._feedback.check()
            raise self._failure(index, [str(error), *(listener.errors or listener.warnings)]) from None
        finally:
            self._values.host.canceled.disconnect(listener.cancel)
        self._feedback.check()
        self._pass_on(index, listener.errors, self._errors)
        self._pass_on(index, listener.warnings, self._warnings)
        return partial(self._outcome, index, *found)

    def _pass_on(self, index: int, messages: Sequence[str], earlier: set[str]) -> None:
        """Warn of the `messages` that are not among the `earlier` ones, and add them to those."""
        for message in messages:
            if message in earlier:
                continue
            if len(earlier) == _MOST_MESSAGES:
                self._feedback.warn(tr("The algorithm gave further messages, which are left out."))
                return
            earlier.add(message)
            self._feedback.warn(tr("Realization {number}: {message}").format(number=index + 1, message=message))

    def _failure(self, index: int, reasons: Sequence[str]) -> InputError:
        text = tr("{algorithm} failed on realization {number}, and no output was changed: {reason}")
        distinct = list(dict.fromkeys(filter(None, reasons)))
        reason = " ".join(distinct[:1] + distinct[1:][-_MOST_MESSAGES:])  # a program's last words name the cause
        return InputError(text.format(algorithm=self._algorithm.displayName(), number=index + 1, reason=reason))

    def _run(self, index: int, parameters: dict[str, Any], listener: Listener) -> tuple[dict[str, float], Any]:
        """The numbers, and the raster's path or the polygons. A context of its own frees the layers that it opened."""
        context = QgsProcessingContext()
        context.copyThreadSafeSettings(self._values.context)
        context.setFeedback(listener)
        results: dict[str, Any] = {}
        try:
            if not index and not (check := self._algorithm.checkParameterValues(parameters, context))[0]:
                raise InputError(f"{check[1].rstrip('.')}. {tr('Set it in ALGORITHM_PARAMETERS.')}")
            results, succeeded = self._algorithm.run(parameters, context, listener, {}, False)
            if not succeeded or listener.has_failed:
                raise InputError("")
            steps = results.get("CHILD_RESULTS") or {}
            results = {**{f"{step}:{name}": one for step in steps for name, one in steps[step].items()}, **results}
            numbers = {name: _number(results.get(name)) for name, kind in self._outputs.items() if kind == NUMBER}
            kind, result = self._outputs[self._output], results.get(self._output)
            if kind == POLYGONS:
                layer = QgsProcessingUtils.mapLayerFromString(str(result), context)
                return numbers, read_shapes(layer, self._slots[0].stack.grid, context)
            if kind == RASTER and not os.path.isfile(str(result)):
                raise InputError(tr("It wrote no raster."))
            return numbers, result
        finally:
            sip.delete(context)
            self._remove_temporaries(results)

    def _remove_temporaries(self, results: dict[str, Any]) -> None:
        """Those of a model's steps, which QGIS would keep until it quits."""
        temporary = Path(QgsProcessingUtils.tempFolder())
        for name, path in results.items():
            folder = Path(path).parent if isinstance(path, str) and name != self._output else temporary
            is_ours = folder.parent == temporary and folder.name not in self._earlier
            if is_ours and folder != Path(str(results.get(self._output))).parent:
                shutil.rmtree(folder, ignore_errors=True)

    def _outcome(self, index: int, numbers: dict[str, float], result: Any) -> Outcome:
        try:
            kind = self._outputs[self._output]
            if kind == RASTER:
                return replace(self._raster(result), numbers=numbers)
            return replace(self.cover.add(result), numbers=numbers) if kind == POLYGONS else Outcome(numbers)
        except InputError as error:
            raise self._failure(index, [str(error)]) from None
        finally:
            shutil.rmtree(self._folder / str(index), ignore_errors=True)

    def _raster(self, path: str) -> Outcome:
        """With the first stack's levels if it has as many bands, and otherwise its first band."""
        source = self._slots[0].stack.grid
        with opened(path, "ALGORITHM_OUTPUT") as dataset:
            layout, grid = dataset.layout, grid_of(dataset.layout)
            grid = replace(grid, crs=grid.crs or source.crs)
            if layout.bands == source.levels:
                grid = replace(grid, top=source.top, z_step=source.z_step, levels=source.levels)
                grid = replace(grid, in_depths=source.in_depths, ground=source.ground_on(grid))
            elif layout.bands > 1:
                text = tr("{name} has {count} bands; the first is used.")
                self._feedback.warn(text.format(name="ALGORITHM_OUTPUT", count=layout.bands))
            bands = list(range(grid.levels))
            if is_north_up(layout):
                return Outcome({}, grid, dataset.read(bands, (slice(0, layout.rows), slice(0, layout.columns))))
        return Outcome({}, grid, read_bands(path, grid, "ALGORITHM_OUTPUT", bands, "classes"))


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return np.nan
