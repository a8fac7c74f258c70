"""What a run will take, estimated before it starts; and the size of its batches."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import InputError
from ..base.language import tr
from ..base.memory import require_memory, usable_memory
from ..base.parallel import thread_count
from ..data.grid import Grid, round_number
from ..raster.backend import backend
from ..raster.writing import MAXIMUM_BANDS
from .outputs import File, Outputs, check_disk, check_files, file_names, raster_files

_BYTES_PER_NODE = 32  # two realizations being drawn, one being written, and the statistics
_BATCH_BYTES_PER_THREAD = 320 << 20
_LARGEST_BATCH = 32
_MOST_NODES = 2**31 - 2**24


def require_grid_fits(grid: Grid, bytes_per_node: float = _BYTES_PER_NODE) -> None:
    """Refuse a grid too large for this computer, naming a cell size that would do."""
    nodes = min(usable_memory() / max(bytes_per_node, 200), _MOST_NODES)
    needed = bytes_per_node * grid.size
    require_memory(max(needed, 2 * usable_memory() * (grid.size > _MOST_NODES)), _coarser(grid, nodes))


def _coarser(grid: Grid, nodes: float) -> str:
    size = round_number(grid.cell_size * max(math.sqrt(grid.size / nodes), 1.01), upward=True)
    return tr("The grid has {count:,} cells; a CELL_SIZE of {size:g} or more would do.").format(
        count=grid.size, size=size
    )


def further_outputs(outputs: Outputs, names: Sequence[str], field: str = "extra") -> list[Outputs]:
    """The files of each layer after the first, which go where the `field` of `outputs` says.

    In the folder `extra`, each gets a stack, a mean and a standard deviation, and whatever else the main one gets.
    """
    if field != "extra":
        return [Outputs(getattr(outputs, field)) for _ in names]
    if not outputs.extra:
        return [Outputs() for _ in names]
    folder = Path(outputs.extra)
    return [
        Outputs(
            folder / f"{stem}.tif",
            folder / f"{stem}_mean.tif",
            folder / f"{stem}_std.tif",
            outputs.quantiles and folder / f"{stem}_quantiles.tif",
            outputs.exceedance and folder / f"{stem}_exceedance.tif",
            threshold=outputs.threshold,
            percentages=outputs.percentages,
        )
        for stem in file_names(names)
    ]


def check_run(
    grid: Grid,
    realizations: int,
    outputs: Outputs | None,
    extra: Sequence[str],
    inputs: Sequence[object],
    in_memory: bool = True,
) -> None:
    """Refuse a run whose grid or files cannot work. `in_memory` says whether it holds whole maps."""
    if outputs is None:
        require_grid_fits(grid, _BYTES_PER_NODE + 4 * realizations * (1 + len(extra)))
        return
    if in_memory:
        require_grid_fits(grid)
    rasters = raster_files(outputs)
    sizes: list[tuple[File, float]] = []
    for number, files in enumerate([outputs, *further_outputs(outputs, extra)]):
        stacks = [path for path in (files.stack or files.quantiles, files.pfield) if path]
        if stacks and realizations * grid.levels > MAXIMUM_BANDS:
            raise InputError(
                tr(
                    "The stack would have {count:,} bands, and a GeoTIFF holds 65,535. Ask for at most {most:,} "
                    "REALIZATIONS, or for the mean and standard deviation alone."
                ).format(count=realizations * grid.levels, most=MAXIMUM_BANDS // grid.levels)
            )
        maps = [files.mean, files.std, files.exceedance, *[files.quantiles] * len(files.percentages)]
        maps += [files.probabilities, files.probabilities, files.most_likely, files.entropy, files.beyond]
        sizes += [(path, 4 * grid.size * realizations) for path in stacks] + [(path, 4 * grid.size) for path in maps]
        if number:
            rasters.update(
                {f"OUTPUT_EXTRA ({os.path.basename(str(path))})": path for path in raster_files(files).values()}
            )
    check_files(rasters, {"OUTPUT_REPORT": outputs.report}, inputs)
    check_disk(sizes, tr("Ask for fewer REALIZATIONS, or use a larger CELL_SIZE or another disk."))
    if rasters:
        backend()


@dataclass(frozen=True)
class Batching:
    """The realizations of each batch, and how many batches are drawn at once."""

    batches: list[range]
    threads: int

    @classmethod
    def of(cls, realizations: int, bytes_each: float, threads: int | None) -> Batching:
        """Equal batches, in a number that keeps every thread busy, as large as the memory budget allows."""
        count = min(thread_count(threads), realizations, max(int(usable_memory() / 3 / bytes_each), 1))
        budget = min(_BATCH_BYTES_PER_THREAD, usable_memory() / 4 / count)
        largest = min(max(int(budget / bytes_each), 1), max(_LARGEST_BATCH, int(2e6 / bytes_each)))
        number = min(count * math.ceil(realizations / (largest * count)), realizations)
        edges = [realizations * index // number for index in range(number + 1)]
        return cls([range(start, stop) for start, stop in zip(edges, edges[1:])], count)
