"""The functions that run a computation on each realization, and summarize what comes out."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Callable, Protocol

import numpy as np

from ..assess.settling import Settling
from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.version import VERSION
from ..data.grid import Grid
from ..data.settings import require_count
from ..raster.ground import size_unit
from ..raster.stack import Stack
from ..raster.staging import Staging
from ..run.collecting import Collector, Outcome, warn_of_misreading
from ..run.origins import origin_tags
from ..run.outputs import Outputs, check_files, raster_files, refuse_files
from ..run.pairing import check_pairing, same_plan
from ..run.partial_blocks import PartialBlocks


@dataclass(frozen=True, eq=False)
class Propagation:
    """Each realization's `numbers` by name, and the name of the `main` one.

    Maps add their `mean`, and with a threshold their `area_above` it. `settled` is false if more realizations would
    still move the result.
    """

    numbers: dict[str, np.ndarray]
    main: str
    settled: bool
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


class Computation(Protocol):
    """Only `run` is called on the caller's thread. The rest overlaps with it, on one other."""

    def prepare(self, index: int, maps: list[np.ndarray]) -> Any:
        """Given a realization of each stack."""

    def run(self, index: int, prepared: Any) -> Callable[[], Outcome]: ...


@dataclass(frozen=True)
class _Function:
    function: Callable[..., Any]
    grid: Grid

    def prepare(self, index: int, maps: list[np.ndarray]) -> Any:
        return maps

    def run(self, index: int, prepared: Any) -> Callable[[], Outcome]:
        found = self.function(*prepared)
        if len(found) if isinstance(found, Mapping) else found is not None and np.ndim(found) == 0:
            named = found if isinstance(found, Mapping) else {"value": found}
            outcome = Outcome({str(name): float(number) for name, number in named.items()})
        elif np.shape(found) in (self.grid.shape, self.grid.shape[-2:]):
            grid = self.grid if np.ndim(found) == 3 else self.grid.in_plan()
            outcome = Outcome({}, grid, np.ma.filled(np.ma.array(found, dtype=np.float32, copy=True), np.nan))
        else:
            raise InputError(tr("The function must return a number, named numbers, or a value for each cell."))
        return lambda: outcome


def propagate(
    stacks: str | os.PathLike | Sequence[str | os.PathLike],
    function: Callable[..., Any],
    outputs: Outputs | None = None,
    *,
    realizations: int | None = None,
    feedback: Feedback | None = None,
) -> Propagation:
    """Call `function` with a realization of each of the `stacks`, as arrays with NaN for NoData, in bounded memory.

    It returns a number, a mapping of numbers whose first matters most, or an array on the first stack's grid.
    Arrays go to the stack and the statistics of `outputs`. By default all `realizations` are used.
    """
    opened = [Stack.open(path) for path in ([stacks] if isinstance(stacks, (str, os.PathLike)) else stacks)]
    first = opened[0].grid
    if any(one.grid.dimensions != first.dimensions or not same_plan(one.grid, first) for one in opened):
        raise InputError(tr("The stacks have different cells. Simulate them on one grid."))
    computation, title = _Function(function, first), getattr(function, "__name__", "")
    return run_over(opened, computation, title, None, outputs or Outputs(), realizations, Feedback.for_run(feedback))


def run_over(
    stacks: Sequence[Stack],
    computation: Computation,
    title: str,
    main: str | None,
    outputs: Outputs,
    realizations: int | None,
    feedback: Feedback,
) -> Propagation:
    """`main` names the number that matters, if the outcomes have no maps."""
    count = _count(stacks, realizations, feedback)
    check_pairing(stacks, feedback)
    refuse_files(outputs.pfield, outputs.extra, outputs.beyond)
    outputs.require_kind(classes=False)
    check_files(raster_files(outputs), {"OUTPUT_REPORT": outputs.report}, [one.path for one in stacks])
    tags = {"CONDSIM_VERSION": VERSION, "METHOD": "propagate", "FIELD": title, "REALIZATIONS": str(count)}
    tags.update(origin_tags(stacks))
    blocks = PartialBlocks.among(stacks, feedback)

    def prepared(index: int) -> Any:
        return computation.prepare(index, [stack.realization(index) for stack in stacks])

    with (
        Staging() as staging,
        Collector(outputs, {**(outputs.metadata or {}), **tags}, count, feedback) as collector,
        ThreadPoolExecutor(1, "condsim") as beside,
    ):
        coming, adding = beside.submit(prepared, 0), list[Future[None]]()
        for index in range(count):
            feedback.progress(0.95 * index / count)
            own, coming = coming.result(), beside.submit(prepared, index + 1) if index + 1 < count else coming
            outcome = computation.run(index, own)
            if index:
                while adding:
                    adding.pop().result()
                adding.append(beside.submit(lambda k, read: collector.add(k, read()), index, outcome))
                continue
            first = outcome()
            if first.grid is not None:
                collector.open(first.grid, blocks)
                warn_of_misreading(first, stacks[0], feedback)
            elif raster_files(outputs):
                raise InputError(
                    tr("The result is numbers, so there are no rasters to write. Leave those outputs out.")
                )
            if first.numbers:
                blocks.warn_of_numbers(feedback)
            collector.add(0, first)
        for future in adding:
            future.result()
        main = None if collector.grid else main or next(iter(collector.numbers), "")
        collector.finish(main)
        numbers, main, settling = _settled(collector, main, outputs.threshold, feedback)
        if outputs.report:
            from ..report.propagation import propagation_report  # Matplotlib is slow to load

            page = propagation_report(title, numbers, main, settling, collector, outputs, feedback)
            staging.write_text(outputs.report, page)
        feedback.progress(1)
    return Propagation(numbers, main, settling.settled, tuple(feedback.notes), tuple(feedback.warnings))


def _count(stacks: Sequence[Stack], wanted: int | None, feedback: Feedback) -> int:
    require_count("REALIZATIONS", wanted)
    counts = [one.realizations for one in stacks]
    if (wanted or max(counts)) > min(counts):
        text = tr("The stacks hold {counts} realizations. Set REALIZATIONS to {least} or fewer.")
        raise InputError(text.format(counts=", ".join(map(str, counts)), least=min(counts)))
    if (wanted or counts[0]) == 1:
        feedback.warn(tr("INPUT has a single realization, which shows no uncertainty. Give the stack of a simulation."))
    return wanted or counts[0]


def _settled(
    collector: Collector, main: str | None, threshold: float | None, feedback: Feedback
) -> tuple[dict[str, np.ndarray], str, Settling]:
    """All numbers, with those of any maps; the main one; and how far that has settled."""
    numbers, statistics, chance = dict(collector.numbers), collector.statistics, None
    if statistics is not None and collector.grid is not None:
        main, numbers["mean"] = "mean", statistics.totals.means
        if threshold is not None:
            main, numbers["area_above"] = "area_above", statistics.totals.above * abs(np.prod(collector.grid.steps))
            feedback.note(tr("The column area_above is in {unit}.").format(unit=size_unit(collector.grid)))
            chances = np.nan_to_num(statistics.exceedance)
            chance = float(chances[np.abs(chances - 0.5).argmin()])  # of the least certain cell
    values = numbers[main or ""][np.isfinite(numbers[main or ""])]
    if statistics is None and threshold is not None:
        chance = float(np.mean(values > threshold))
    settling = Settling.of(values, chance)
    if not settling.settled:
        text = tr("The result has not settled with {count} realizations. About {needed} would do.")
        feedback.warn(text.format(count=settling.count, needed=max(-(-settling.needed // 10) * 10, 20)))
    return numbers, main or "", settling
