"""Statistics of any stack of realizations, for its cells or for blocks of them, in bounded memory."""

from __future__ import annotations

import os
from dataclasses import replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import slices
from ..data.grid import Grid
from ..raster.stack import Stack, stack_bands
from ..run.files import RasterFiles, open_statistics, write_window
from ..run.outputs import Outputs, refuse_files
from ..run.resources import check_run

_VALUES_AT_ONCE = 1 << 23


def summarize(
    stack: str | os.PathLike,
    outputs: Outputs,
    *,
    block_size: float | None = None,
    block_height: float | None = None,
    feedback: Feedback | None = None,
) -> int:
    """Write the mean, standard deviation, quantiles and exceedance of a stack; returns its number of realizations.

    With `block_size`, and in 3D `block_height`, each realization is first averaged over the cells with
    data in each block. `outputs.stack` takes those block realizations.
    """
    feedback = Feedback.for_run(feedback)
    source = Stack.open(stack)
    fine, count = source.grid, source.realizations
    refuse_files(outputs.report, outputs.pfield, outputs.extra)
    if block_height is not None and fine.dimensions == 2:
        feedback.ignored("BLOCK_HEIGHT", tr("a 2D stack"))
    steps = np.abs([*fine.steps, 1.0])
    across, down = (_cells(block_size, step, "BLOCK_SIZE", feedback) for step in steps[:2])
    deep = _cells(block_height, steps[2], "BLOCK_HEIGHT", feedback) if fine.dimensions == 3 else 1
    grid = _blocks(fine, across, down, deep)
    check_run(grid, count if outputs.stack else 1, outputs, (), [stack], in_memory=False)
    feedback.note(tr("INPUT holds {count} realizations.").format(count=count))
    if count == 1:
        feedback.warn(tr("INPUT has a single realization, which shows no uncertainty. Give the stack of a simulation."))
    tags = {
        name: value
        for name, value in source.tags.items()
        if name in ("FIELD", "METHOD", "SEED", "VARIOGRAM", "REALIZATIONS")
    }
    with RasterFiles(grid, tags) as files:
        writers = open_statistics(files, outputs, {})
        blocks = (
            files.open(outputs.stack, stack_bands(grid, count), {"CONTENT": "realizations"}) if outputs.stack else None
        )
        for level, levels in enumerate(slices(fine.levels, deep)):
            for rows in source.windows(slice(0, fine.rows), slice(0, fine.columns), down):
                values = _block_means(source, levels, rows, across, down, feedback)
                write_window(writers, outputs, values, level, grid.levels, rows.start // down, feedback)
                if blocks:
                    for index, plane in enumerate(values):
                        blocks.write(index * grid.levels + level, plane[None], feedback, rows.start // down)
                feedback.progress((level + rows.stop / fine.rows) / grid.levels)
        for writer in [*writers.values(), *([blocks] if blocks else [])]:
            writer.finish()
    return count


def _cells(size: float | None, step: float, name: str, feedback: Feedback) -> int:
    if size is None:
        return 1
    if not 0.5 * step < size < np.inf:
        raise InputError(
            tr("{name} is {size:g}, less than a cell of {step:g}. Give it in map units, not in cells.").format(
                name=name, size=size, step=step
            )
        )
    count = round(size / step)
    if abs(count * step - size) > 1e-6 * size:
        feedback.warn(
            tr("{name} was rounded to {size:g}, a whole number of cells.").format(name=name, size=count * step)
        )
    return count


def _blocks(fine: Grid, across: int, down: int, deep: int) -> Grid:
    return replace(
        fine,
        cell_size=fine.cell_size * across,
        cell_height=float(-fine.steps[1] * down),
        z_step=fine.z_step and fine.z_step * deep,
        columns=-(-fine.columns // across),
        rows=-(-fine.rows // down),
        levels=-(-fine.levels // deep),
    )


def _block_means(source: Stack, levels: slice, rows: slice, across: int, down: int, feedback: Feedback) -> np.ndarray:
    """`(realizations, block rows, block columns)`, read a few realizations at a time."""
    columns, height, means = source.grid.columns, rows.stop - rows.start, []
    for some in slices(source.realizations, _VALUES_AT_ONCE // (height * columns)):
        sums: np.ndarray | float = 0.0
        for level in range(levels.start, levels.stop):
            feedback.check()
            values = source.read(level, (rows, slice(0, columns)), some)
            if across == down == levels.stop - levels.start == 1:
                sums = np.array([values, np.ones_like(values)])
                break
            known = np.isfinite(values)
            both = np.add.reduceat(np.array([np.where(known, values, 0), known]), np.arange(0, columns, across), axis=3)
            sums = sums + np.add.reduceat(both, np.arange(0, height, down), axis=2)
        totals, counts = np.asarray(sums)
        means.append(np.divide(totals, counts, out=np.full(totals.shape, np.nan), where=counts > 0).astype(np.float32))
    return np.concatenate(means)
