"""The memory and disk that a run will take, estimated before it starts; and the size of its batches.

A run that cannot fit is refused at once, with the cure. One that can is cut into *batches* of realizations, so that its
memory does not grow with their number. A *layer* is one simulated variable, and its *stack* is the raster of all its
realizations.
"""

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

_VALUE_BYTES = 4  # Float32
_BYTES_PER_NODE = 32  # two realizations being drawn, one being written, and the statistics
_MOST_NODES = 2**31 - 2**24  # a plan numbers its rows in Int32, and needs some beyond the nodes for the samples

# These numbers are judgements.
_ADVISED_BYTES_PER_NODE = 200  # at least, so that a grid with the advised cell size fits with room to spare
_LEAST_COARSENING = 1.01  # so that the advised cell size is never the present one
_BATCH_BYTES_PER_THREAD = 320 << 20
_LARGEST_BATCH = 32  # realizations, unless they are so small that more fit in the following
_SMALL_BATCH_BYTES = 2e6
_THREADS_MEMORY_DIVISOR = 3  # one realization on each thread may take a third of the usable memory in all
_BATCHES_MEMORY_DIVISOR = 4  # batches grow beyond one realization only within a quarter of it


def require_grid_fits(grid: Grid, bytes_per_node: float = _BYTES_PER_NODE) -> None:
    """Raise `InputError` if the grid is too large for this computer, and name a cell size that would do."""
    needed_bytes = bytes_per_node * grid.size
    if grid.size > _MOST_NODES:  # it is refused whatever the memory
        needed_bytes = max(needed_bytes, 2 * usable_memory())
    advised_nodes = min(usable_memory() / max(bytes_per_node, _ADVISED_BYTES_PER_NODE), _MOST_NODES)
    require_memory(needed_bytes, _cell_size_advice(grid, advised_nodes))


def _cell_size_advice(grid: Grid, nodes: float) -> str:
    """Return a sentence that names a round cell size at which `grid`, with the same levels, has at most `nodes`."""
    coarsening = max(math.sqrt(grid.size / nodes), _LEAST_COARSENING)
    cell_size = round_number(grid.cell_size * coarsening, upward=True)
    text = tr("The grid has {count:,} cells; a CELL_SIZE of {size:g} or more would do.")
    return text.format(count=grid.size, size=cell_size)


def further_outputs(outputs: Outputs, names: Sequence[str], field: str = "extra") -> list[Outputs]:
    """Return the files of each layer after the main one. The layers have these `names`.

    `field` is the field of `outputs` that says where they go. "extra" is a folder, in which each layer gets a stack, a
    mean and a standard deviation, and the quantiles and exceedance if the main layer gets those. Any other field, such
    as "pfield", is the path of a stack alone. If that field is empty, the layers get no files.
    """
    if field != "extra":
        return [Outputs(stack=getattr(outputs, field)) for _ in names]
    if not outputs.extra:
        return [Outputs() for _ in names]
    folder = Path(outputs.extra)
    return [
        Outputs(
            stack=folder / f"{stem}.tif",
            mean=folder / f"{stem}_mean.tif",
            std=folder / f"{stem}_std.tif",
            quantiles=folder / f"{stem}_quantiles.tif" if outputs.quantiles else None,
            exceedance=folder / f"{stem}_exceedance.tif" if outputs.exceedance else None,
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
    """Raise `InputError` for a run that would not fit in memory or on disk, or whose files cannot be written.

    `outputs` of `None` means that all realizations are returned as an array. `extra` names the layers after the main
    one. `inputs` are the sources that no output may replace. `in_memory` is false for a run to files that works window
    by window, and so never holds a whole map.
    """
    if outputs is None:
        layers = 1 + len(extra)
        require_grid_fits(grid, _BYTES_PER_NODE + _VALUE_BYTES * realizations * layers)
        return
    if in_memory:
        require_grid_fits(grid)

    extra_outputs = further_outputs(outputs, extra)
    sizes: list[tuple[File, float]] = []
    for layer_outputs in [outputs, *extra_outputs]:
        if _stack_paths(layer_outputs):
            _require_bands_fit(grid, realizations)
        sizes += _file_sizes(layer_outputs, grid, realizations)

    rasters = raster_files(outputs)
    for layer_outputs in extra_outputs:
        for path in raster_files(layer_outputs).values():
            rasters[f"OUTPUT_EXTRA ({os.path.basename(str(path))})"] = path
    check_files(rasters, {"OUTPUT_REPORT": outputs.report}, inputs)
    check_disk(sizes, tr("Ask for fewer REALIZATIONS, or use a larger CELL_SIZE or another disk."))
    if rasters:
        backend()  # which raises if no library for rasters is installed


def _stack_paths(outputs: Outputs) -> list[File]:
    """Return the paths at which stacks are written. Quantiles without a stack need a scratch one beside them."""
    return [path for path in (outputs.stack or outputs.quantiles, outputs.pfield) if path]


def _require_bands_fit(grid: Grid, realizations: int) -> None:
    """Raise `InputError` if a stack, which has a band for each level of each realization, cannot be a GeoTIFF."""
    if realizations * grid.levels > MAXIMUM_BANDS:
        text = tr(
            "The stack would have {count:,} bands, and a GeoTIFF holds 65,535. Ask for at most {most:,} "
            "REALIZATIONS, or for the mean and standard deviation alone."
        )
        raise InputError(text.format(count=realizations * grid.levels, most=MAXIMUM_BANDS // grid.levels))


def _file_sizes(outputs: Outputs, grid: Grid, realizations: int) -> list[tuple[File, float]]:
    """Return the path of each raster of one layer, or `None` if it is not asked for, and its bytes as plain Float32."""
    map_bytes = _VALUE_BYTES * grid.size
    sizes: list[tuple[File, float]] = [(path, map_bytes * realizations) for path in _stack_paths(outputs)]
    # A file is listed once for each of its maps. The classes are not known yet, so the least number, two, is assumed.
    maps = [outputs.mean, outputs.std, outputs.exceedance]
    maps += [outputs.quantiles for _ in outputs.percentages]
    maps += [outputs.probabilities, outputs.probabilities, outputs.most_likely, outputs.entropy, outputs.beyond]
    return sizes + [(path, map_bytes) for path in maps]


@dataclass(frozen=True)
class Batching:
    """The numbers of the realizations in each of the `batches`, and how many `threads` draw one each at a time."""

    batches: list[range]
    threads: int

    @classmethod
    def of(cls, realizations: int, bytes_each: float, threads: int | None) -> Batching:
        """Cut the realizations, which take `bytes_each` while they are drawn, into nearly equal batches.

        Large batches are faster, since the plan is read once for each. So they are as large as the memory budget
        allows, and their number is a multiple of the threads where it can be, which keeps all busy to the end.
        `threads` of `None` asks for all cores; fewer are used if memory is short.
        """
        threads_that_fit = max(int(usable_memory() / _THREADS_MEMORY_DIVISOR / bytes_each), 1)
        used_threads = min(thread_count(threads), realizations, threads_that_fit)

        bytes_per_thread = min(_BATCH_BYTES_PER_THREAD, usable_memory() / _BATCHES_MEMORY_DIVISOR / used_threads)
        size_that_fits = max(int(bytes_per_thread / bytes_each), 1)
        size_that_pays = max(_LARGEST_BATCH, int(_SMALL_BATCH_BYTES / bytes_each))
        largest_size = min(size_that_fits, size_that_pays)

        rounds = math.ceil(realizations / (largest_size * used_threads))
        batch_count = min(used_threads * rounds, realizations)
        edges = [realizations * index // batch_count for index in range(batch_count + 1)]
        return cls([range(start, stop) for start, stop in zip(edges, edges[1:])], used_threads)
