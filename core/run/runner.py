"""From a prepared simulation to realizations, in memory or in files."""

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
from ..methods.simulation import Inspect, Sampler, Simulation, uninspected
from ..plan.noise import Noise
from ..raster.statistics import ClassCounts, RunningStatistics, SampledTotals
from .class_files import ClassFiles
from .cluster import draw_on_cluster
from .files import LayerFiles, RasterFiles, field_tags, write_beyond
from .metadata import run_tags
from .outputs import Outputs
from .resources import Batching, further_outputs


@dataclass(frozen=True, eq=False)
class Drawer:
    """Draws batches on the whole grid, NaN outside its mask."""

    sampler: Sampler
    grid: Grid
    layers: int
    seed: int

    def __call__(
        self, batch: range, feedback: Feedback, out: np.ndarray | None = None, inspect: Inspect = uninspected
    ) -> np.ndarray:
        """Float32 `(layers, realizations, nodes)`."""
        grid, box = self.grid, self.grid.cropped()
        if out is None:
            out = np.empty((self.layers, len(batch), grid.size), dtype=np.float32)
        drawn = out if box.size == grid.size else np.empty((self.layers, len(batch), box.size), dtype=np.float32)
        with single_threaded_blas():
            self.sampler.draw(Noise(self.seed, batch), drawn, feedback, inspect)
        if box.is_masked:
            left_out = ~box.active().ravel()
            for layer, target in zip(drawn, out):
                np.copyto(layer, np.nan, where=left_out)
                if drawn is not out:
                    target.fill(np.nan)
                    grid.cut(target, box)[...] = layer.reshape(-1, box.rows, box.columns)
        return out


Review = Callable[[Drawer, Union[RunningStatistics, ClassCounts], Optional[SampledTotals], float], str]
"""Writes the report, given the main layer's statistics, its totals over the sampled ground if the grid goes beyond
that, and the seconds that drawing all realizations took."""


@dataclass(frozen=True, eq=False)
class Run:
    """Draws realizations on threads, or through the Dask `client`."""

    simulation: Simulation
    request: Request
    realizations: int
    client: Any

    @property
    def drawer(self) -> Drawer:
        return Drawer(self.simulation.sampler, self.request.grid, len(self.simulation.layers), self.request.seed)

    def _batches(
        self, feedback: Feedback, values: np.ndarray | None = None
    ) -> Generator[tuple[range, np.ndarray], None, None]:
        """Each batch in order. Threads draw straight into `values`, if it is given."""
        drawer, client, bytes_each = self.drawer, self.client, self.simulation.bytes_per_realization(self.request.grid)
        threads = sum(client.nthreads().values()) if client else self.request.settings.threads
        batching = Batching.of(self.realizations, bytes_each, threads)

        def draw(batch: range) -> np.ndarray:
            return drawer(batch, feedback, None if values is None else values[:, batch.start : batch.stop])

        drawn = ordered_map(draw, batching.batches, batching.threads)
        if client:
            drawn = draw_on_cluster(client, drawer, batching.batches, bytes_each * len(batching.batches[0]), feedback)
        with closing(drawn):
            for batch in batching.batches:
                yield batch, next(drawn)
                feedback.progress(batch.stop / self.realizations)

    def in_memory(self, feedback: Feedback) -> np.ndarray:
        """Float32 `(layers, realizations, *grid.shape)`."""
        grid = self.request.grid
        values = np.empty((len(self.simulation.layers), self.realizations, grid.size), dtype=np.float32)
        for batch, drawn in self._batches(feedback, values):
            if self.client:
                values[:, batch.start : batch.stop] = drawn
        return values.reshape(-1, self.realizations, *grid.shape)

    def to_files(self, outputs: Outputs, ground: SampledGround | None, review: Review, feedback: Feedback) -> None:
        simulation, request, count = self.simulation, self.request, self.realizations
        if count == 1 and any(
            (outputs.std, outputs.quantiles, outputs.exceedance, outputs.probabilities, outputs.entropy)
        ):
            feedback.warn(tr("One realization shows no uncertainty. Ask for more REALIZATIONS."))
        wanted = [outputs, *further_outputs(outputs, simulation.layers[1:], request.method.further_output)]
        tags = run_tags(request, simulation.method, simulation.summary, outputs, simulation.designs)
        started = time.perf_counter()
        with (
            RasterFiles(
                request.grid, {**tags, "SEED": str(request.seed), "REALIZATIONS": str(count)}, outputs.compress
            ) as files,
            closing(self._batches(feedback.part(0, 0.9))) as stream,
        ):
            fields = [field_tags(simulation.layers[0], request.samples), *map(field_tags, simulation.layers[1:])]
            legend = simulation.summary.legend
            sinks: list[LayerFiles | ClassFiles] = [
                ClassFiles(files, own, legend, field, count, feedback)
                if legend
                else LayerFiles(files, own, field, count)
                for field, own in zip(fields, wanted)
            ]
            sampled = None
            if outputs.report and ground is not None and ground.is_exceeded:
                sampled = SampledTotals(ground, outputs.threshold, legend.codes if legend else ())
            for batch, drawn in stream:
                for sink, layer in zip(sinks, drawn):
                    sink.add(batch.start, layer, feedback)
                if sampled:
                    sampled.add(drawn[0], feedback)
                del drawn, layer
            for sink in sinks:
                sink.finish(feedback)
            write_beyond(files, outputs, ground, feedback)
            if outputs.report and sinks[0].statistics:
                page = review(self.drawer, sinks[0].statistics, sampled, time.perf_counter() - started)
                files.staging.write_text(outputs.report, page)
            feedback.progress(1)
