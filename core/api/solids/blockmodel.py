"""`block_model`, which writes the statistics of a stack in the formats of mine planning and of 3D viewers.

Those programs cannot read a *stack*, the raster of all realizations. They take a *block model*: a list of boxes, each
with a few *figures*, such as its mean grade. The figures are computed into a scratch file first, and the chosen format
is written from that, so the model need not fit in memory.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.settings import require_finite
from ...raster.ground import Stretch
from ...raster.stack import Stack
from ...raster.staging import Staging, output_errors_named
from ...run.blockmodel import ply, tables, vtk
from ...run.blockmodel.figures import AmountFigures, ClassFigures
from ...run.blockmodel.model import BlockModel
from ...run.outputs import Outputs, check_files
from ..summary import describe_stack

# The function that writes each format, by its extension. Solids need a 3D stack.
_TABLE_WRITERS = {".csv": tables.write_csv, ".gpkg": tables.write_geopackage}
_SOLID_WRITERS = {".vtk": vtk.write_legacy, ".vtu": vtk.write_xml, ".ply": ply.write_mesh}
_READING_PROGRESS = 0.6  # a judgement of the share of the time that the figures of 100 realizations take


def block_model(
    stack: str | os.PathLike,
    output: str | os.PathLike,
    *,
    threshold: float | None = None,
    percentages: Sequence[float] = Outputs.percentages,
    feedback: Feedback | None = None,
) -> int:
    """Write the statistics of each cell of `stack` as a block model, in bounded memory.

    Each block has its `mean` and `std` over the realizations, its quantiles, and any `p_exceed`. A stack of classes
    gives the likeliest `class`, the `entropy` and each class's chance instead. Cells without data are left out, and
    depths become true heights if the stack knows the ground. For larger blocks, `summarize` the stack first; each block
    then also has the `share` of it that has data.

    Parameters
    ----------
    stack : path
        The realizations that a simulation wrote, or any raster with a realization in each band.
    output : path
        The file to write, whose extension chooses the format. A .csv or .gpkg is a table for mine planning, with each
        block's centre and sizes in map units. A .vtk or .vtu has voxels for ParaView, and a .ply is a layered mesh that
        QGIS shows. A 2D stack can be written only to the two tables, and has no z there.
    threshold : float, optional
        A limit or a cut-off, in the data's units. It adds `p_exceed`, the chance from 0 to 1 of lying strictly above
        it. Not for classes.
    percentages : sequence of float, default (10, 50, 90)
        The quantiles to write, each from 0 to 100, under names such as `p10`. It may be empty. Not for classes.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    int
        The number of blocks that were written.

    Raises
    ------
    InputError
        If `stack` cannot be read as realizations or has no data, if the format is unknown or does not suit a 2D stack,
        if a number is out of range, or if `output` may not be written or is a GeoPackage with other layers.
    OutputError
        If writing the file fails. An earlier file is then not changed.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    >>> import tempfile
    >>> import condsim
    >>> grid = condsim.Grid.from_extent((0, 40, 0, 30), cell_size=10).with_levels(0, 10, 5)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     stack = f"{folder}/stack.tif"
    ...     _ = condsim.simulate(None, grid, "1 spherical(30)", realizations=10, seed=1, outputs=Outputs(stack))
    ...     block_model(stack, f"{folder}/blocks.vtu", threshold=1, percentages=(5, 95))
    24
    """
    feedback = Feedback.for_run(feedback)
    suffix = Path(output).suffix.lower()
    write = {**_TABLE_WRITERS, **_SOLID_WRITERS}.get(suffix)
    if write is None:
        raise InputError(tr("OUTPUT must end in .csv, .gpkg, .vtk, .vtu or .ply. That chooses its format."))
    check_files({}, {"OUTPUT": output}, [stack])
    if suffix == ".gpkg":
        tables.require_no_other_layers(Path(output))

    source = Stack.open(stack)
    if suffix in _SOLID_WRITERS and source.grid.dimensions == 2:
        raise InputError(tr("INPUT is 2D, so its blocks have no height. Write .csv or .gpkg, or simulate with Z_STEP."))
    figures = _choose_figures(source, threshold, percentages, feedback)
    describe_stack(source, feedback)
    if Stretch.of(source.grid):  # `None` unless areas on the map are found to differ from those on the ground
        text = tr(
            "The CRS of INPUT distorts, so the blocks' sizes on the map do not give their true volumes. Simulate in a "
            "local projection, or take volumes from zonalrisk."
        )
        feedback.warn(text)

    with (
        Staging() as staging,
        output_errors_named(output),
        open(staging.path_for(output, keep=False), "w+b") as scratch,
    ):
        model = BlockModel.of(source, figures, scratch, feedback.part(0, _READING_PROGRESS))
        write(model, staging.path_for(output), feedback.part(_READING_PROGRESS, 1))
        feedback.progress(1)

    text = tr("{count:,} blocks have data, of {size:,}. Each has: {names}.")
    feedback.note(text.format(count=model.count, size=source.grid.size, names=", ".join(model.names)))
    if legend := source.legend:  # only a stack of classes has one
        classes = "; ".join(f"{code} = {name}" for code, name in zip(legend.codes, legend.names))
        feedback.note(tr("The codes of the classes are: {classes}.").format(classes=classes))
    return model.count


def _choose_figures(
    stack: Stack, threshold: float | None, percentages: Sequence[float], feedback: Feedback
) -> AmountFigures | ClassFigures:
    """Return which figures each block gets: those of classes if `stack` holds classes, and otherwise those of amounts.

    For amounts, raises `InputError` if `threshold` is not finite or a percentage lies outside 0 to 100. Classes use
    neither, and warn if they were given.
    """
    percentages = tuple(dict.fromkeys(percentages))  # each once, in their order
    if stack.legend:
        # `Outputs.percentages` are the default ones.
        if threshold is not None or percentages not in (Outputs.percentages, ()):
            feedback.warn(tr("INPUT holds classes, so THRESHOLD and QUANTILES have no effect. Leave them out."))
        return ClassFigures(stack.legend)

    require_finite("THRESHOLD", threshold)
    if not all(0 <= percentage <= 100 for percentage in percentages):
        raise InputError(tr("QUANTILES must be percentages from 0 to 100, such as '10,50,90'."))
    if percentages and 0 < max(percentages) < 1:
        text = tr(
            "QUANTILES are percentages, and all are below 1, so the blocks get only the very lowest values. For the "
            "median, give 50."
        )
        feedback.warn(text)
    return AmountFigures(percentages, threshold)
