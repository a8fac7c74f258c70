"""From a prepared simulation to realizations, in memory or in files."""

from __future__ import annotations

import json
import time
from collections.abc import Generator
from contextlib import closing
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import ordered_map, single_threaded_blas
from ..base.version import VERSION
from ..data.grid import Grid
from ..methods.simulation import Inspect, Sampler, Simulation, uninspected
from ..plan.noise import Noise
from .cluster import draw_on_cluster
from .files import LayerFiles, RasterFiles
from .outputs import Outputs
from .resources import Batching, extra_outputs


@dataclass(frozen=True, eq=False)
class Result:
    """What a simulation returns.

    If it was given no `outputs`, `values` is the Float32 stack `(realizations, *grid.shape)`, with NaN
    outside the mask, and `others` holds the extra variables, or a p-field's probabilities, by name.
    `variogram` is text. `eta` is known when a report was written and η was cheap to estimate.
    """

    grid: Grid
    values: np.ndarray | None
    variogram: str
    seed: int
    samples_used: int
    others: dict[str, np.ndarray] = field(default_factory=dict)
    eta: float | None = None
    correlation: float | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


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
        if box.mask is not None:
            for layer, target in zip(drawn, out):
                np.copyto(layer.reshape(-1, box.rows, box.columns), np.nan, where=~box.mask)
                if drawn is not out:
                    target.fill(np.nan)
                    grid.cut(target, box)[...] = layer.reshape(-1, box.rows, box.columns)
        return out


def run(
    simulation: Simulation,
    grid: Grid,
    seed: int,
    realizations: int,
    outputs: Outputs | None,
    client: Any,
    feedback: Feedback,
) -> Result:
    """Draw the realizations on threads, or through the Dask `client`."""
    layers = simulation.layers
    drawer = Drawer(simulation.sampler, grid, len(layers), seed)
    bytes_each = simulation.bytes_per_realization(grid)
    threads = sum(client.nthreads().values()) if client else simulation.design.settings.threads
    batching = Batching.of(realizations, bytes_each, threads)
    values = np.empty((len(layers), realizations, grid.size), dtype=np.float32) if outputs is None else None

    def batches(feedback: Feedback) -> Generator[tuple[range, np.ndarray], None, None]:
        def draw(batch: range) -> np.ndarray:
            return drawer(batch, feedback, None if values is None else values[:, batch.start : batch.stop])

        drawn = ordered_map(draw, batching.batches, batching.threads)
        if client:
            drawn = draw_on_cluster(client, drawer, batching.batches, bytes_each * len(batching.batches[0]), feedback)
        with closing(drawn):
            for batch in batching.batches:
                yield batch, next(drawn)
                feedback.progress(batch.stop / realizations)

    eta, stacks = None, {}
    if values is not None:
        for batch, drawn in batches(feedback):
            if client:
                values[:, batch.start : batch.stop] = drawn
        stacks = dict(zip(layers[1:], values[1:].reshape(-1, realizations, *grid.shape)))
    elif outputs is not None:
        if realizations == 1 and (outputs.std or outputs.quantiles or outputs.exceedance):
            feedback.warn(tr("One realization shows no uncertainty. Ask for more REALIZATIONS."))
        others = [Outputs(outputs.pfield)] if simulation.method == "pfield" else extra_outputs(outputs, layers[1:])
        started = time.perf_counter()
        with (
            RasterFiles(grid, _tags(simulation, seed, realizations)) as files,
            closing(batches(feedback.part(0, 0.9))) as stream,
        ):
            sinks = [LayerFiles(files, wanted, name, realizations) for name, wanted in zip(layers, [outputs, *others])]
            for batch, drawn in stream:
                for sink, layer in zip(sinks, drawn):
                    sink.add(batch.start, layer, feedback)
                del drawn, layer
            for sink in sinks:
                sink.finish(feedback)
            if outputs.report and sinks[0].statistics:
                from ..report.run import run_report  # Matplotlib is slow to load

                page, eta = run_report(simulation, drawer, sinks[0].statistics, time.perf_counter() - started, feedback)
                files.staging.write_text(outputs.report, page)
            feedback.progress(1)
    main = None if values is None else values[0].reshape(realizations, *grid.shape)
    return Result(
        grid,
        main,
        simulation.variogram,
        seed,
        simulation.samples_used,
        stacks,
        eta,
        simulation.correlation,
        tuple(feedback.notes),
        tuple(feedback.warnings),
    )


def _tags(simulation: Simulation, seed: int, realizations: int) -> dict[str, str]:
    design = simulation.design
    settings = {
        **asdict(design.settings),
        "group_size": design.group_size,
        "neighbours": design.neighbours,
        "conditioning": "direct" if design.direct else "two-step",
        **simulation.described,
    }
    del settings["threads"], settings["scheduler"]  # they do not change the values
    return {
        "CONDSIM_VERSION": VERSION,
        "METHOD": simulation.method,
        "SEED": str(seed),
        "VARIOGRAM": simulation.variogram,
        "REALIZATIONS": str(realizations),
        "SAMPLES": str(simulation.samples_used),
        "SETTINGS": json.dumps(settings, default=float),
    }
