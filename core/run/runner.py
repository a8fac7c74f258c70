"""From a prepared simulation to realizations, in memory or in files.

All realizations together may be far larger than memory. So they are drawn in *batches*, on threads or on a Dask
cluster, and each batch is written, added to the statistics and dropped. A *layer* is one simulated variable, the main
one first. A *sampler* is the method's own object that draws them, on the *box*: the bounding box of the grid's mask.
"""

from __future__ import annotations

import time
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Callable, Optional, Union

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import ordered_map, single_threaded_blas
from ..data.grid import Grid
from ..data.suitability.beyond import SampledGround
from ..methods.request import Request
from ..methods.simulation import Inspect, Sampler, Simulation, no_inspection
from ..plan.noise import Noise
from ..raster.statistics import ClassCounts, RunningStatistics, SampledTotals
from .class_files import ClassFiles
from .cluster import draw_on_cluster
from .files import LayerFiles, RasterFiles, field_tags, write_beyond
from .metadata import run_tags
from .outputs import Outputs
from .resources import Batching, further_outputs

_DRAWING_PROGRESS = 0.9  # a judgement of the share of the time before the statistics and the report


@dataclass(frozen=True, eq=False)
class Drawer:
    """A function that draws any batch of a run's realizations on the whole `grid`, with NaN outside its mask.

    The `sampler` draws so many `layers`, from the noise of `seed`. It can be pickled, and sent to a Dask worker.
    """

    sampler: Sampler
    grid: Grid
    layers: int
    seed: int

    def __call__(
        self, batch: range, feedback: Feedback, out: np.ndarray | None = None, inspect: Inspect = no_inspection
    ) -> np.ndarray:
        """Return the realizations with the numbers in `batch`, as Float32 `(layers, realizations, nodes)`.

        They are written into `out` if that is given. `inspect` is shown the Gaussian fields before they are transformed
        back to the data's units.
        """
        grid = self.grid
        box = grid.cropped()
        if out is None:
            out = np.empty((self.layers, len(batch), grid.size), dtype=np.float32)
        is_cropped = box.size != grid.size
        on_box = np.empty((self.layers, len(batch), box.size), dtype=np.float32) if is_cropped else out
        with single_threaded_blas():
            self.sampler.draw(Noise(self.seed, batch), on_box, feedback, inspect)

        if box.is_masked:  # which a cropped box always is, since it keeps its part of the mask
            is_left_out = ~box.active().ravel()
            for layer_on_box, layer_on_grid in zip(on_box, out):
                np.copyto(layer_on_box, np.nan, where=is_left_out)
                if is_cropped:
                    layer_on_grid.fill(np.nan)
                    grid.cut(layer_on_grid, box)[...] = layer_on_box.reshape(-1, box.rows, box.columns)
        return out


Review = Callable[[Drawer, Union[RunningStatistics, ClassCounts], Optional[SampledTotals], float], str]
"""Returns the report's HTML. It is given the drawer, the main layer's statistics, that layer's totals over the sampled
ground if the grid goes beyond it, and the seconds that drawing and writing all realizations took."""


@dataclass(frozen=True, eq=False)
class Run:
    """The drawing of so many `realizations` of a `simulation`, which was prepared from the user's `request`.

    They are drawn through the Dask `client`, or on this computer's threads if that is `None`.
    """

    simulation: Simulation
    request: Request
    realizations: int
    client: Any

    @property
    def drawer(self) -> Drawer:
        """The function that draws any batch of this run's realizations."""
        return Drawer(
            sampler=self.simulation.sampler,
            grid=self.request.grid,
            layers=len(self.simulation.layers),
            seed=self.request.seed,
        )

    def _batches(
        self, feedback: Feedback, values: np.ndarray | None = None
    ) -> Generator[tuple[range, np.ndarray], None, None]:
        """Yield each batch in order: the numbers of its realizations, and their values `(layers, batch, nodes)`.

        Threads draw straight into `values` `(layers, realizations, nodes)`, if that is given. A cluster leaves it
        untouched. Closing the generator stops the drawing.
        """
        drawer = self.drawer
        bytes_each = self.simulation.bytes_per_realization(self.request.grid)
        threads = sum(self.client.nthreads().values()) if self.client else self.request.settings.threads
        batching = Batching.of(self.realizations, bytes_each, threads)

        def draw(batch: range) -> np.ndarray:
            out = None if values is None else values[:, batch.start : batch.stop]
            return drawer(batch, feedback, out)

        if self.client:
            batch_bytes = bytes_each * len(batching.batches[0])
            stream = draw_on_cluster(self.client, drawer, batching.batches, batch_bytes, feedback)
        else:
            stream = ordered_map(draw, batching.batches, batching.threads)
        with closing(stream):
            for batch in batching.batches:
                yield batch, next(stream)  # unnamed, so that it is not held while the next one is drawn
                feedback.progress(batch.stop / self.realizations)

    def in_memory(self, feedback: Feedback) -> np.ndarray:
        """Return all realizations, as Float32 `(layers, realizations, *grid.shape)`."""
        grid = self.request.grid
        values = np.empty((len(self.simulation.layers), self.realizations, grid.size), dtype=np.float32)
        for batch, drawn in self._batches(feedback, values):
            if self.client:
                values[:, batch.start : batch.stop] = drawn
        return values.reshape(-1, self.realizations, *grid.shape)

    def to_files(self, outputs: Outputs, ground: SampledGround | None, review: Review, feedback: Feedback) -> None:
        """Draw all realizations, and write the files of `outputs`. They appear together, and only if nothing fails.

        `ground` is the part of the grid that the samples cover, or `None` without samples. `review` makes the report,
        and is called only if one is asked for.
        """
        simulation, request = self.simulation, self.request
        maps_of_spread = (outputs.std, outputs.quantiles, outputs.exceedance, outputs.probabilities, outputs.entropy)
        if self.realizations == 1 and any(maps_of_spread):
            feedback.warn(tr("One realization shows no uncertainty. Ask for more REALIZATIONS."))
        tags = run_tags(request, simulation.method, simulation.summary, outputs, simulation.designs)
        tags.update(SEED=str(request.seed), REALIZATIONS=str(self.realizations))

        started = time.perf_counter()
        with (
            RasterFiles(request.grid, tags, outputs.compress) as files,
            closing(self._batches(feedback.part(0, _DRAWING_PROGRESS))) as stream,
        ):
            writers = self._open_layers(files, outputs, feedback)
            sampled_totals = None
            # If about 1% of the cells or more lie beyond the samples, the report also gives totals without those.
            if outputs.report and ground is not None and ground.is_exceeded:
                legend = simulation.summary.legend
                sampled_totals = SampledTotals(ground, outputs.threshold, legend.codes if legend else ())

            for batch, drawn in stream:
                for writer, layer in zip(writers, drawn):
                    writer.add(batch.start, layer, feedback)
                if sampled_totals:
                    sampled_totals.add(drawn[0], feedback)
                del drawn, layer  # which frees this batch before the next one is waited for

            for writer in writers:
                writer.finish(feedback)
            write_beyond(files, outputs, ground, feedback)
            main_statistics = writers[0].statistics
            if outputs.report and main_statistics:
                page = review(self.drawer, main_statistics, sampled_totals, time.perf_counter() - started)
                files.staging.write_text(outputs.report, page)
            feedback.progress(1)

    def _open_layers(self, files: RasterFiles, outputs: Outputs, feedback: Feedback) -> list[LayerFiles | ClassFiles]:
        """Open each layer's rasters among `files`, and return the objects that take its batches, the main one first."""
        main_name, *further_names = self.simulation.layers
        outputs_by_layer = [outputs, *further_outputs(outputs, further_names, self.request.method.further_output)]
        tags_by_layer = [field_tags(main_name, self.request.samples), *map(field_tags, further_names)]
        legend = self.simulation.summary.legend  # which only classes have
        writers: list[LayerFiles | ClassFiles] = []
        for layer_outputs, tags in zip(outputs_by_layer, tags_by_layer):
            if legend:
                writers.append(ClassFiles(files, layer_outputs, legend, tags, self.realizations, feedback))
            else:
                writers.append(LayerFiles(files, layer_outputs, tags, self.realizations))
        return writers
