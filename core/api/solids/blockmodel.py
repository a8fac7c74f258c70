"""The function that writes a stack as a block model."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.settings import require_finite
from ...raster.ground import Stretch
from ...raster.reading import warn_of_pixels
from ...raster.stack import Stack
from ...raster.staging import Staging, writing
from ...run.blockmodel import ply, tables, vtk
from ...run.blockmodel.figures import AmountFigures, ClassFigures
from ...run.blockmodel.model import BlockModel
from ...run.outputs import Outputs, check_files

_TABLES = {".csv": tables.write_csv, ".gpkg": tables.write_geopackage}
_SOLIDS = {".vtk": vtk.write_legacy, ".vtu": vtk.write_xml, ".ply": ply.write_mesh}
_READING_PROGRESS = 0.6  # about the share of the time that the figures of 100 realizations take


def block_model(
    stack: str | os.PathLike,
    output: str | os.PathLike,
    *,
    threshold: float | None = None,
    percentages: Sequence[float] = Outputs.percentages,
    feedback: Feedback | None = None,
) -> int:
    """Write the statistics of each cell of `stack` as a block model, in bounded memory; returns the number of blocks.

    The extension of `output` chooses the format: .csv, .gpkg, .vtk, .vtu, or .ply for a layered mesh. Each block has
    its `mean`, its `std`, a quantile such as `p10` for each of the `percentages`, and with a `threshold` the chance
    `p_exceed`. A stack of classes gives the likeliest `class`, the `entropy` and each class's chance instead.

    Blocks without data are left out. Depths become true heights if the stack knows the ground. For larger blocks,
    `summarize` the stack first. A 2D stack can be written to the two tables, and has no z there.
    """
    feedback = Feedback.for_run(feedback)
    suffix = Path(output).suffix.lower()
    write = {**_TABLES, **_SOLIDS}.get(suffix)
    if write is None:
        raise InputError(tr("OUTPUT must end in .csv, .gpkg, .vtk, .vtu or .ply. That chooses its format."))
    check_files({}, {"OUTPUT": output}, [stack])
    if suffix == ".gpkg":
        tables.require_no_other_layers(Path(output))
    source = Stack.open(stack)
    if suffix in _SOLIDS and source.grid.dimensions == 2:
        raise InputError(tr("INPUT is 2D, so its blocks have no height. Write .csv or .gpkg, or simulate with Z_STEP."))
    figures = _figures(source, threshold, percentages, feedback)
    _warn_of_stack(source, feedback)
    with Staging() as staging, writing(output), open(staging.path_for(output, keep=False), "w+b") as scratch:
        model = BlockModel.of(source, figures, scratch, feedback.part(0, _READING_PROGRESS))
        write(model, staging.path_for(output), feedback.part(_READING_PROGRESS, 1))
        feedback.progress(1)
    text = tr("{count:,} blocks have data, of {size:,}. Each has: {names}.")
    feedback.note(text.format(count=model.count, size=source.grid.size, names=", ".join(model.names)))
    if legend := source.legend:
        classes = "; ".join(f"{code} = {name}" for code, name in zip(legend.codes, legend.names))
        feedback.note(tr("The codes of the classes are: {classes}.").format(classes=classes))
    return model.count


def _figures(
    stack: Stack, threshold: float | None, percentages: Sequence[float], feedback: Feedback
) -> AmountFigures | ClassFigures:
    percentages = tuple(dict.fromkeys(percentages))
    if stack.legend:
        if threshold is not None or percentages not in (Outputs.percentages, ()):
            feedback.warn(tr("INPUT holds classes, so THRESHOLD and QUANTILES have no effect. Leave them out."))
        return ClassFigures(stack.legend)
    require_finite("THRESHOLD", threshold)
    if not all(0 <= percentage <= 100 for percentage in percentages):
        raise InputError(tr("QUANTILES must be percentages from 0 to 100, such as '10,50,90'."))
    if percentages and 0 < max(percentages) < 1:
        feedback.warn(tr("QUANTILES are percentages, and all are below 1. For the median, give 50."))
    return AmountFigures(percentages, threshold)


def _warn_of_stack(stack: Stack, feedback: Feedback) -> None:
    feedback.note(tr("INPUT holds {count} realizations.").format(count=stack.realizations))
    if stack.realizations == 1:
        feedback.warn(tr("INPUT has a single realization, which shows no uncertainty. Give the stack of a simulation."))
    if "CONDSIM_FORMAT" not in stack.tags:
        warn_of_pixels(stack.path, "INPUT", feedback)
    if Stretch.of(stack.grid):
        text = tr(
            "The CRS of INPUT distorts, so the blocks' sizes on the map do not give their true volumes. Simulate in a "
            "local projection, or take volumes from zonalrisk."
        )
        feedback.warn(text)
