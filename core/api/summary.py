"""`summarize`, which maps the statistics of a stack, for its cells or for blocks of them.

A *stack* is the raster of all realizations, and is often larger than memory. So it is read in *windows*: runs of whole
rows, with every realization. A *block* is a box of whole cells, given as its numbers of levels, rows and columns. The
stack may be one of blocks already; its *support* then records which of the original cells had data. A stack of classes
has a *legend* of their codes and names, and *tags* are a raster's metadata.
"""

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
from ..data.grid import Grid
from ..raster.legend import Legend
from ..raster.reading import warn_of_pixels
from ..raster.stack import Stack, stack_bands
from ..raster.support import CELL, Block, Support, block_tags
from ..run.class_files import ClassMaps
from ..run.files import RasterFiles, open_statistics, write_window
from ..run.origins import origin_tags
from ..run.outputs import Outputs, refuse_files
from ..run.resources import check_run

# The tags of the stack that its summaries keep.
_INHERITED_TAGS = ("FIELD", "METHOD", "SEED", "VARIOGRAM", "REALIZATIONS", "SAMPLES", "SETTINGS", "PARAMETERS", "UNIT")
_MASK_PROGRESS = 0.2  # a judgement of the share of the time that finding the cells with data takes
_SIZE_TOLERANCE = 1e-6  # relative; a judgement: a block's size this near to whole cells differs only by rounding


def summarize(
    stack: str | os.PathLike,
    outputs: Outputs,
    *,
    block_size: float | None = None,
    block_height: float | None = None,
    feedback: Feedback | None = None,
) -> int:
    """Write the mean, standard deviation, quantiles and exceedance of a stack of realizations, in bounded memory.

    So a new threshold needs no new simulation. With a block size, each realization is first averaged over the cells
    with data in each block. Blocks, such as those that a mine selects, vary less than cells.

    Parameters
    ----------
    stack : path
        The realizations that a simulation wrote, or any raster with a realization in each band.
    outputs : Outputs
        The rasters to write. Amounts give `mean`, `std`, `quantiles` and `exceedance`. Their `stack` takes the
        realizations of the blocks, with a record of their cells with data, so that partial blocks keep their true size
        in `zonal_risk` and in larger blocks. Classes give `probabilities`, `most_likely` and `entropy`; over blocks,
        these are of the share that each class is expected to have.
    block_size : float, optional
        The side of a block, in map units. It is rounded to a whole number of cells, with a warning. Blocks are laid
        from the top north-west corner. By default a block is one cell wide.
    block_height : float, optional
        For a 3D stack, the height of a block in map units, which is rounded likewise. By default it is one level.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    int
        The number of realizations in `stack`.

    Raises
    ------
    InputError
        If `stack` cannot be read as realizations, if a block would be half a cell or less, or if `outputs` asks for any
        other file or for one that may not be written.
    OutputError
        If writing a file fails. No earlier file is then changed.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    >>> import tempfile
    >>> import condsim
    >>> grid = condsim.Grid.from_extent((0, 80, 0, 40), cell_size=10)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     stack, block_std = f"{folder}/stack.tif", f"{folder}/block_std.tif"
    ...     _ = condsim.simulate(None, grid, "1 spherical(30)", realizations=20, seed=1, outputs=Outputs(stack))
    ...     count = summarize(stack, Outputs(std=block_std), block_size=20)
    ...     count, condsim.read_template(block_std).shape
    (20, (2, 4))
    """
    feedback = Feedback.for_run(feedback)
    source = Stack.open(stack)
    refuse_files(outputs.report, outputs.pfield, outputs.extra, outputs.beyond)  # raises if any of these is asked for
    outputs.require_kind(source.legend is not None)
    if source.legend and outputs.stack:
        raise InputError(tr("Classes cannot be averaged to a stack of blocks. Ask for OUTPUT_PROBABILITIES instead."))

    watched_parameters = outputs.idle_parameters()
    if block_height is not None:
        watched_parameters.append("BLOCK_HEIGHT")
    feedback.expect(watched_parameters)
    block = _block_in_cells(source.grid, block_size, block_height, feedback)
    feedback.warn_of_unused()
    grid = block_grid(source.grid, block)
    check_run(grid, source.realizations if outputs.stack else 1, outputs, (), [stack], in_memory=False)
    describe_stack(source, feedback)

    support = Support.of(source, feedback)
    tags = {name: source.tags[name] for name in _INHERITED_TAGS if name in source.tags}
    tags.update(origin_tags([source]))
    # `CELL` is the block of one cell, (1, 1, 1).
    if block != CELL or support.block != CELL or not support.exact:  # the result's pixels are blocks
        tags.update(block_tags(grid))
    with RasterFiles(grid, {**(outputs.metadata or {}), **tags, "CONDSIM_VERSION": VERSION}, outputs.compress) as files:
        if source.legend:
            class_maps = ClassMaps(files, outputs, source.legend, {}, feedback)
            _summarize_classes(source, source.legend, support, block, class_maps, feedback)
        else:
            _summarize_amounts(source, support, block, files, outputs, feedback)
    return source.realizations


def describe_stack(stack: Stack, feedback: Feedback) -> None:
    """Note how many realizations the input `stack` holds, and warn if it does not look like a simulation's.

    That is so if it has a single one, or if another program wrote it and it seems to hold classes or a code for
    missing values.
    """
    feedback.note(tr("INPUT holds {count} realizations.").format(count=stack.realizations))
    warn_of_single_realization(stack.realizations, feedback)
    if "CONDSIM_FORMAT" not in stack.tags:  # the tag marks condsim's own rasters
        warn_of_pixels(stack.path, "INPUT", feedback)


def warn_of_single_realization(realizations: int, feedback: Feedback) -> None:
    if realizations == 1:
        feedback.warn(tr("INPUT has a single realization, which shows no uncertainty. Give the stack of a simulation."))


def _block_in_cells(grid: Grid, block_size: float | None, block_height: float | None, feedback: Feedback) -> Block:
    """Return the numbers of levels, rows and columns of `grid` in a block of this size and height, in map units."""
    steps = np.abs(grid.steps)
    columns = _whole_cells(block_size, steps[0], "BLOCK_SIZE", feedback)
    rows = _whole_cells(block_size, steps[1], "BLOCK_SIZE", feedback)
    levels = _whole_cells(block_height, steps[2], "BLOCK_HEIGHT", feedback) if grid.dimensions == 3 else 1
    return levels, rows, columns


def _whole_cells(size: float | None, step: float, parameter: str, feedback: Feedback) -> int:
    """Return the nearest number of cells of length `step` to a block's `size`, or 1 for `None`.

    `parameter` is the id by which the size was given. It warns if the size had to be rounded, and raises `InputError`
    if it is infinite or would round to no cell.
    """
    if size is None:
        return 1
    feedback.used(parameter)  # so that it draws no warning of having had no effect
    if not 0.5 * step < size < np.inf:
        text = tr("{name} is {size:g}, less than a cell of {step:g}. Give it in map units, not in cells.")
        raise InputError(text.format(name=parameter, size=size, step=step))
    count = round(size / step)
    if abs(count * step - size) > _SIZE_TOLERANCE * size:
        text = tr(
            "{name} was rounded to {size:g}, a whole number of cells, so the results are for blocks of that size. For "
            "the size that you gave, simulate with cells that divide it."
        )
        feedback.warn(text.format(name=parameter, size=count * step))
    return count


def _summarize_amounts(
    source: Stack, support: Support, block: Block, files: RasterFiles, outputs: Outputs, feedback: Feedback
) -> None:
    """Average each realization of `source` over blocks, and write the statistics and any stack that `outputs` asks for.

    The rasters are opened among `files`, whose grid is that of the blocks.
    """
    fine_grid = source.grid
    grid = files.grid
    levels_per_block, rows_per_block, _ = block
    statistic_writers = open_statistics(files, outputs, {})
    stack_writer = None
    if outputs.stack:
        support_tags = block_support(source, support, block, feedback.part(0, _MASK_PROGRESS)).tags(grid)
        bands = stack_bands(grid, source.realizations)
        stack_writer = files.open(outputs.stack, bands, {"CONTENT": "realizations", **support_tags})
        feedback = feedback.part(_MASK_PROGRESS, 1)

    for level, fine_levels in enumerate(slices(fine_grid.levels, levels_per_block)):
        for fine_rows in source.windows(slice(0, fine_grid.rows), slice(0, fine_grid.columns), rows_per_block):
            means = block_means(
                source, support, fine_levels, fine_rows, block, feedback
            )  # (realizations, rows, columns)
            if statistic_writers and np.any(np.isnan(means) != np.isnan(means[0])):
                text = tr(
                    "Some cells have a value in some realizations and none in others, and get no statistics. If "
                    "NoData means zero there, as for a depth of water, fill it first."
                )
                feedback.warn(text)
            first_row = fine_rows.start // rows_per_block
            write_window(statistic_writers, outputs, means, level, grid.levels, first_row, feedback)
            if stack_writer:
                for realization, window in enumerate(means):
                    # A stack has a band for each level of each realization, one realization after another.
                    stack_writer.write(realization * grid.levels + level, window[None], feedback, first_row)
            feedback.progress((level + fine_rows.stop / fine_grid.rows) / grid.levels)

    for writer in statistic_writers.values():
        writer.finish()
    if stack_writer:
        stack_writer.finish()


def _summarize_classes(
    source: Stack, legend: Legend, support: Support, block: Block, maps: ClassMaps, feedback: Feedback
) -> None:
    """Write to `maps` the share of each block that each class of the `legend` is expected to have, and finish them.

    The stack is read once for each class, as 1 where that class lies and 0 elsewhere. The mean of that over a block is
    the class's share, and the mean of the share over the realizations is, for a single cell, its probability.
    """
    fine_grid = source.grid
    levels_per_block, rows_per_block, _ = block
    indicator_stacks = [replace(source, only_class=code) for code in legend.codes]
    for level, fine_levels in enumerate(slices(fine_grid.levels, levels_per_block)):
        for fine_rows in source.windows(slice(0, fine_grid.rows), slice(0, fine_grid.columns), rows_per_block):
            expected_shares = [
                block_means(indicator, support, fine_levels, fine_rows, block, feedback).mean(axis=0, dtype=float)
                for indicator in indicator_stacks
            ]
            maps.write(np.array(expected_shares), level, fine_rows.start // rows_per_block, feedback)
            levels_done = fine_levels.start + levels_per_block * fine_rows.stop / fine_grid.rows
            feedback.progress(levels_done / (fine_grid.levels + levels_per_block - 1))  # the last block may overhang
    maps.finish()
