"""`propagate`, which carries the uncertainty of a simulation through any computation.

A slope or a cost that is computed from the mean map is not the mean slope or cost, and has no uncertainty. So the
computation is run on each realization of a *stack*, the raster of all realizations. Each run's *outcome* is some named
numbers or a map, and their spread is the uncertainty. The result has *settled* if more realizations would hardly move
it.

`propagate` runs a Python function. The plugin runs a Processing algorithm, through the same `run_on_realizations`.

An `Outcome` has named `numbers`, and for a map a `grid` and `values`. A `Collector` gathers outcomes and writes their
maps. Its `grid` and `statistics` are `None` unless there are maps.
"""

from __future__ import annotations

import math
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
from .summary import warn_of_single_realization

_RUNNING_PROGRESS = 0.95  # a judgement of the share of the time before the last files and the report
# Judgements, which keep the advised number of realizations from seeming exact.
_ADVICE_STEP = 10
_LEAST_ADVISED = 20


@dataclass(frozen=True, eq=False)
class Propagation:
    """What `propagate` returns.

    Attributes
    ----------
    numbers : dict of str to numpy.ndarray
        Each number that the function gave, by name, as an array `(realizations,)` with NaN where it was missing or not
        finite. A bare number is called "value". Maps give "mean", the mean of each map. With a threshold they also give
        "area_above", the area above it in the square of the CRS's unit, or in 3D the volume.
    main : str
        The name of the number that matters most: the function's first, or for maps "area_above" or else "mean".
    settled : bool
        False if more realizations would still move the P10 or the P90 of the main number, or a chance of exceeding the
        threshold. A warning then says how many would do.
    notes : tuple of str
        What the run chose and did.
    warnings : tuple of str
        What may make the result wrong, and what to do about it.

    Examples
    --------
    >>> import tempfile
    >>> import condsim
    >>> grid = Grid.from_extent((0, 40, 0, 30), cell_size=10)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     stack = f"{folder}/stack.tif"
    ...     _ = condsim.simulate(None, grid, "1 spherical(30)", realizations=5, seed=1, outputs=Outputs(stack))
    ...     extremes = propagate(stack, lambda values: {"highest": values.max(), "lowest": values.min()})
    >>> list(extremes.numbers), extremes.main, extremes.settled
    (['highest', 'lowest'], 'highest', False)
    """

    numbers: dict[str, np.ndarray]
    main: str
    settled: bool
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


class Computation(Protocol):
    """Something to run on each realization, in three steps, so that reading and writing overlap with running.

    Only `run` is called on the caller's thread. `prepare`, and the function that `run` returns, may be called on one
    other thread, while the realization before or after is being run.
    """

    def prepare(self, index: int, maps: list[np.ndarray]) -> Any:
        """Return the input for `run`, given realization `index` of each stack as `maps`. It counts from 0."""

    def run(self, index: int, prepared: Any) -> Callable[[], Outcome]:
        """Run the computation on what was `prepared`, and return a function that fetches its outcome."""


@dataclass(frozen=True)
class _FunctionComputation:
    """The `Computation` that calls a user's `function` with an array from each stack. `grid` is the first stack's."""

    function: Callable[..., Any]
    grid: Grid

    def prepare(self, index: int, maps: list[np.ndarray]) -> Any:
        return maps

    def run(self, index: int, prepared: Any) -> Callable[[], Outcome]:
        outcome = self._as_outcome(self.function(*prepared))
        return lambda: outcome

    def _as_outcome(self, returned: Any) -> Outcome:
        """Return what the function `returned` as named numbers or as a map, or raise `InputError` if it is neither."""
        if isinstance(returned, Mapping):
            if len(returned):
                return Outcome({str(name): float(number) for name, number in returned.items()})
        elif returned is not None and np.ndim(returned) == 0:
            return Outcome({"value": float(returned)})

        # A function of a 3D stack may also return one value for each column of cells, such as a thickness.
        if np.shape(returned) not in (self.grid.shape, self.grid.shape[-2:]):
            raise InputError(tr("The function must return a number, named numbers, or a value for each cell."))
        grid = self.grid if np.ndim(returned) == 3 else self.grid.in_plan()
        # It is copied, since the function may reuse its array while this one is still being written.
        masked_values = np.ma.array(returned, dtype=np.float32, copy=True)
        return Outcome({}, grid, np.ma.filled(masked_values, np.nan))


def propagate(
    stacks: str | os.PathLike | Sequence[str | os.PathLike],
    function: Callable[..., Any],
    outputs: Outputs | None = None,
    *,
    realizations: int | None = None,
    feedback: Feedback | None = None,
) -> Propagation:
    """Call `function` with each realization of one or more stacks, and summarize what it returns, in bounded memory.

    Parameters
    ----------
    stacks : path, or sequence of paths
        The realizations that a simulation wrote, or any raster with a realization in each band. Several stacks must
        have the same cells, and realization k of each goes into the same call.
    function : callable
        Takes one array from each stack, `(rows, columns)` or in 3D `(levels, rows, columns)`, with NaN for NoData. It
        returns a number, a mapping of names to numbers whose first matters most, or a map. A map is an array of that
        shape, or `(rows, columns)` for a 3D stack too, whose NaN or masked cells have no data.
    outputs : Outputs, optional
        The files to write, by default none. Maps go to its `stack`, `mean`, `std`, `quantiles` and `exceedance`. Its
        `report` shows the distribution of the result. Its `threshold` is in the units of what the function returns.
    realizations : int, optional
        Use only the first so many. By default all are used, and the stacks must hold equally many.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    Propagation
        Each realization's `numbers`, and whether the result has `settled`.

    Raises
    ------
    InputError
        If a stack cannot be read as realizations, if the stacks differ in their cells or hold too few realizations, if
        the function returns anything else or never a finite value, or if `outputs` asks for rasters of numbers, for any
        other file or for one that may not be written. An error that `function` raises is passed on as it is.
    OutputError
        If writing a file fails. No earlier file is then changed.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    The highest value of each realization, and then the map of the mean excess over 1:

    >>> import tempfile
    >>> import condsim
    >>> grid = Grid.from_extent((0, 40, 0, 30), cell_size=10)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     stack = f"{folder}/stack.tif"
    ...     _ = condsim.simulate(None, grid, "1 spherical(30)", realizations=10, seed=1, outputs=Outputs(stack))
    ...     highest = propagate(stack, np.nanmax)
    ...     excess = propagate(stack, lambda values: np.maximum(values - 1, 0), Outputs(mean=f"{folder}/excess.tif"))
    >>> highest.numbers["value"].shape, excess.main
    ((10,), 'mean')
    """
    paths = [stacks] if isinstance(stacks, (str, os.PathLike)) else stacks
    sources = [Stack.open(path) for path in paths]
    grid = sources[0].grid
    if any(source.grid.dimensions != grid.dimensions or not same_plan(source.grid, grid) for source in sources):
        raise InputError(tr("The stacks have different cells. Simulate them on one grid."))
    return run_on_realizations(
        sources,
        _FunctionComputation(function, grid),
        title=getattr(function, "__name__", ""),
        main=None,
        outputs=outputs or Outputs(),
        realizations=realizations,
        feedback=Feedback.for_run(feedback),
    )


def run_on_realizations(
    stacks: Sequence[Stack],
    computation: Computation,
    title: str,
    main: str | None,
    outputs: Outputs,
    realizations: int | None,
    feedback: Feedback,
) -> Propagation:
    """Run `computation` on the first so many `realizations` of the `stacks`, or on all for `None`, and write `outputs`.

    `title` names the computation in the report and in the rasters' metadata. `main` names the number that matters most,
    and `None` means the first. It is ignored if the outcomes have maps. It returns and raises what `propagate` does.
    """
    count = _realizations_to_use(stacks, realizations, feedback)
    check_pairing(stacks, feedback)
    refuse_files(outputs.pfield, outputs.extra, outputs.beyond)  # raises if any of these is asked for
    outputs.require_kind(classes=False)
    check_files(raster_files(outputs), {"OUTPUT_REPORT": outputs.report}, [stack.path for stack in stacks])
    tags = {
        **(outputs.metadata or {}),
        "CONDSIM_VERSION": VERSION,
        "METHOD": "propagate",
        "FIELD": title,
        "REALIZATIONS": str(count),
        **origin_tags(stacks),
    }
    partial_blocks = PartialBlocks.among(stacks, feedback)

    with Staging() as staging, Collector(outputs, tags, count, feedback) as collector:

        def collect(index: int, fetch_outcome: Callable[[], Outcome]) -> None:
            """Hand one outcome to the collector. The first shows whether there are maps to write."""
            outcome = fetch_outcome()
            if index == 0:
                _start_collecting(collector, outcome, stacks[0], partial_blocks, outputs, feedback)
            collector.add(index, outcome)

        _run_each(stacks, computation, count, collect, feedback)
        main_number = None if collector.grid else main or next(iter(collector.numbers), "")
        collector.finish(main_number)

        numbers, main, settling = _judge_outcomes(collector, main_number, outputs.threshold, feedback)
        if outputs.report:
            from ..report.propagation import propagation_report  # Matplotlib is slow to load

            page = propagation_report(title, numbers, main, settling, collector, outputs, feedback)
            staging.write_text(outputs.report, page)
        feedback.progress(1)
    return Propagation(numbers, main, settling.settled, tuple(feedback.notes), tuple(feedback.warnings))


def _realizations_to_use(stacks: Sequence[Stack], requested: int | None, feedback: Feedback) -> int:
    """Return the `requested` number of realizations, or for `None` the number that the `stacks` all hold.

    Raises `InputError` if any stack holds fewer than were requested, or for `None` fewer than another.
    """
    require_count("REALIZATIONS", requested)
    counts = [stack.realizations for stack in stacks]
    count = requested or max(counts)
    if count > min(counts):
        text = tr("The stacks hold {counts} realizations. Set REALIZATIONS to {least} or fewer.")
        raise InputError(text.format(counts=", ".join(map(str, counts)), least=min(counts)))
    warn_of_single_realization(count, feedback)
    return count


def _run_each(
    stacks: Sequence[Stack],
    computation: Computation,
    count: int,
    collect: Callable[[int, Callable[[], Outcome]], None],
    feedback: Feedback,
) -> None:
    """Run `computation` on the first `count` realizations, and pass each one's index and result to `collect`, in order.

    While one realization runs, a helper thread collects the one before and prepares the one after. So only a few are in
    memory at a time. The first is collected on this thread, since that opens the files, and may refuse the run.
    """

    def prepare(index: int) -> Any:
        return computation.prepare(index, [stack.realization(index) for stack in stacks])

    with ThreadPoolExecutor(1, "condsim") as helper:
        preparing = helper.submit(prepare, 0)
        collecting: Future[None] | None = None
        for index in range(count):
            feedback.progress(_RUNNING_PROGRESS * index / count)
            prepared = preparing.result()
            if index + 1 < count:
                preparing = helper.submit(prepare, index + 1)
            fetch_outcome = computation.run(index, prepared)

            if collecting is not None:
                collecting.result()  # which waits, and raises any error of the helper
            if index == 0:
                collect(index, fetch_outcome)
            else:
                collecting = helper.submit(collect, index, fetch_outcome)
        if collecting is not None:
            collecting.result()


def _start_collecting(
    collector: Collector,
    first_outcome: Outcome,
    first_stack: Stack,
    partial_blocks: PartialBlocks,
    outputs: Outputs,
    feedback: Feedback,
) -> None:
    """Open the `collector`'s rasters if the first outcome has a map, and warn of what that outcome shows to be amiss.

    `partial_blocks` tells which pixels of the stacks are blocks that are only partly filled with data. Raises
    `InputError` if there is no map, and `outputs` asks for rasters.
    """
    if first_outcome.grid is not None:
        collector.open(first_outcome.grid, partial_blocks)
        warn_of_misreading(first_outcome, first_stack, feedback)
    elif raster_files(outputs):
        raise InputError(tr("The result is numbers, so there are no rasters to write. Leave those outputs out."))
    if first_outcome.numbers:
        partial_blocks.warn_of_numbers(feedback)


def _judge_outcomes(
    collector: Collector, main_number: str | None, threshold: float | None, feedback: Feedback
) -> tuple[dict[str, np.ndarray], str, Settling]:
    """Return each realization's numbers by name, the name of the main one, and how far it has settled; or warn if not.

    If the outcomes have no maps, the main one is `main_number`. Otherwise each map adds its "mean", and with a
    `threshold` its "area_above", and the last of those is the main one. With a threshold, a chance of exceeding it must
    settle too: that of the main number, or for maps that of the least certain cell.
    """
    numbers = dict(collector.numbers)
    map_statistics = collector.statistics
    main = main_number or ""
    chance = None
    if map_statistics is not None and collector.grid is not None:
        main = "mean"
        numbers[main] = map_statistics.totals.means
        if threshold is not None:
            main = "area_above"
            numbers[main] = map_statistics.totals.above * abs(np.prod(collector.grid.steps))  # `above` is in cells
            feedback.note(tr("The column area_above is in {unit}.").format(unit=size_unit(collector.grid)))
            cell_chances = np.nan_to_num(map_statistics.exceedance)
            least_certain_cell = np.abs(cell_chances - 0.5).argmin()
            chance = float(cell_chances[least_certain_cell])

    main_values = numbers[main][np.isfinite(numbers[main])]
    if map_statistics is None and threshold is not None:
        chance = float(np.mean(main_values > threshold))
    settling = Settling.of(main_values, chance)
    if not settling.settled:
        advised_count = max(math.ceil(settling.needed / _ADVICE_STEP) * _ADVICE_STEP, _LEAST_ADVISED)
        text = tr(
            "The result has not settled with {count} realizations, so another seed would give other figures. About "
            "{needed} would do."
        )
        feedback.warn(text.format(count=settling.count, needed=advised_count))
    return numbers, main, settling
