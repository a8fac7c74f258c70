"""The function that gives the statistics of a stack, for its cells or for blocks of them, in bounded memory."""

from __future__ import annotations

import os
from dataclasses import replace

import numpy as np

from ..assess.summary import block_grid, block_means, block_support
from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import slices
from ..base.version import VERSION
from ..raster.legend import Legend
from ..raster.reading import warn_of_pixels
from ..raster.stack import Stack, stack_bands
from ..raster.support import CELL, Block, Support, block_tags
from ..run.class_files import ClassMaps
from ..run.files import RasterFiles, open_statistics, write_window
from ..run.origins import origin_tags
from ..run.outputs import Outputs, refuse_files
from ..run.resources import check_run

_PASSED_ON = ("FIELD", "METHOD", "SEED", "VARIOGRAM", "REALIZATIONS", "SAMPLES", "SETTINGS", "PARAMETERS", "UNIT")
_MASK_PROGRESS = 0.2  # about the share of the time that finding the cells with data takes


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
    data in each block. `outputs.stack` takes those block realizations, with a record of their cells
    with data, so that partial blocks keep their true size in `zonal_risk` and in larger blocks.

    A stack of classes gives their probabilities, the most likely one and the entropy. Over blocks, these are of the
    share that each class is expected to have.
    """
    feedback = Feedback.for_run(feedback)
    source = Stack.open(stack)
    fine, count = source.grid, source.realizations
    refuse_files(outputs.report, outputs.pfield, outputs.extra, outputs.beyond)
    outputs.require_kind(source.legend is not None)
    if source.legend and outputs.stack:
        raise InputError(tr("Classes cannot be averaged to a stack of blocks. Ask for OUTPUT_PROBABILITIES instead."))
    feedback.expect([*outputs.idle_parameters(), *["BLOCK_HEIGHT"] * (block_height is not None)])
    steps = np.abs([*fine.steps, 1.0])
    across, down = (_cells(block_size, step, "BLOCK_SIZE", feedback) for step in steps[:2])
    deep = _cells(block_height, steps[2], "BLOCK_HEIGHT", feedback) if fine.dimensions == 3 else 1
    feedback.warn_of_unused()
    block = deep, down, across
    grid = block_grid(fine, block)
    check_run(grid, count if outputs.stack else 1, outputs, (), [stack], in_memory=False)
    feedback.note(tr("INPUT holds {count} realizations.").format(count=count))
    if count == 1:
        feedback.warn(tr("INPUT has a single realization, which shows no uncertainty. Give the stack of a simulation."))
    if "CONDSIM_FORMAT" not in source.tags:
        warn_of_pixels(stack, "INPUT", feedback)
    support = Support.of(source, feedback)
    tags = {name: source.tags[name] for name in _PASSED_ON if name in source.tags}
    tags.update(origin_tags([source]))
    if block != CELL or support.block != CELL or not support.exact:
        tags.update(block_tags(grid))
    with RasterFiles(grid, {**(outputs.metadata or {}), **tags, "CONDSIM_VERSION": VERSION}, outputs.compress) as files:
        if source.legend:
            _summarize_classes(
                source, source.legend, support, block, ClassMaps(files, outputs, source.legend, {}, feedback), feedback
            )
            return count
        writers, blocks = open_statistics(files, outputs, {}), None
        if outputs.stack:
            record = block_support(source, support, block, feedback.part(0, _MASK_PROGRESS)).tags(grid)
            blocks = files.open(outputs.stack, stack_bands(grid, count), {"CONTENT": "realizations", **record})
            feedback = feedback.part(_MASK_PROGRESS, 1)
        for level, levels in enumerate(slices(fine.levels, deep)):
            for rows in source.windows(slice(0, fine.rows), slice(0, fine.columns), down):
                values = block_means(source, support, levels, rows, block, feedback)
                if writers and np.any(np.isnan(values) != np.isnan(values[0])):
                    text = tr(
                        "Some cells have a value in some realizations and none in others, and get no statistics. If "
                        "NoData means zero there, as for a depth of water, fill it first."
                    )
                    feedback.warn(text)
                write_window(writers, outputs, values, level, grid.levels, rows.start // down, feedback)
                if blocks:
                    for index, plane in enumerate(values):
                        blocks.write(index * grid.levels + level, plane[None], feedback, rows.start // down)
                feedback.progress((level + rows.stop / fine.rows) / grid.levels)
        for writer in [*writers.values(), *([blocks] if blocks else [])]:
            writer.finish()
    return count


def _summarize_classes(
    source: Stack, legend: Legend, support: Support, block: Block, maps: ClassMaps, feedback: Feedback
) -> None:
    fine, (deep, down, _) = source.grid, block
    for level, levels in enumerate(slices(fine.levels, deep)):
        for rows in source.windows(slice(0, fine.rows), slice(0, fine.columns), down):
            shares = (
                block_means(replace(source, only=code), support, levels, rows, block, feedback) for code in legend.codes
            )
            maps.write(np.array([own.mean(axis=0, dtype=float) for own in shares]), level, rows.start // down, feedback)
            feedback.progress((levels.start + deep * rows.stop / fine.rows) / (fine.levels + deep - 1))
    maps.finish()


def _cells(size: float | None, step: float, name: str, feedback: Feedback) -> int:
    if size is None:
        return 1
    feedback.used(name)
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
